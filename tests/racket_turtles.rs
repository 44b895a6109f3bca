//! Racket's `graphics/turtles`. Expected values follow Racket's manual.

use crate::harness::*;

#[test]
fn rackets_turtles_split_and_come_back() {
    let turtles =
        |body: &str| scene(&format!("#lang racket\n(require graphics/turtles) (turtles #t) {body}"));
    assert_figure(&turtles("(split (turn 90)) (split (turn 180)) (draw 10)"), 4, [-10.0, -10.0, 10.0, 10.0]);
    assert_figure(&turtles("(split* (move 1) (turn/radians (/ pi 2))) (draw 2)"), 2, [0.0, 0.0, 3.0, 2.0]);
    assert_figure(&turtles("(tprompt (split (turn 90)) (move 9)) (draw 1)"), 1, [0.0, 0.0, 1.0, 0.0]);
    assert_figure(
        &turtles("(call/cc (lambda (k) (tprompt (move 9) (k 0)))) (draw 1)"),
        1,
        [0.0, 0.0, 1.0, 0.0],
    );
    assert_figure(&turtles("(turn 30) (move-offset 1 1) (draw-offset 2 3)"), 1, [1.0, -4.0, 3.0, -1.0]);
}
