//! `frond/value-turtles` and `frond/logo`.

use serde_json::json;

use crate::harness::*;

#[test]
fn a_snapshot_stays_usable_and_saves_in_its_own_frame() {
    let drawn = json(&using(
        "value-turtles",
        "(define start (draw 10 (turtles 200 100 20 30 90))) (draw 99 start) (draw 5 (turn -90 start))",
    ));
    assert_eq!(
        drawn["shapes"],
        json!([{"type": "polyline", "style": 0, "points": [[-80, 20], [-80, 30], [-75, 30]]}])
    );
    assert_eq!(drawn["canvas"], json!({"min": [-100.0, -50.0], "max": [100.0, 50.0]}));
    assert_eq!(scene(&source("scripts/course-koch.scm")).segment_count(), 4_u128.pow(4) + 4 * 8_u128.pow(3));
}

#[test]
fn a_million_draws_work_and_can_be_dropped() {
    let script = "(define (long) (do ((i 0 (+ i 1)) (s (turtles 9 9) (draw 1 s))) ((= i 1000000) s))) (display (scene-segment-count (long)))";
    assert_eq!(printed(&using("value-turtles", script)), "1000000");
}

#[test]
fn drracket_headers_are_passed_over_and_a_failed_check_names_its_line() {
    let header = ";; The first three lines of this file were inserted by DrRacket.\n#reader(lib \"htdp-advanced-reader.ss\" \"lang\")((modname a) (teachpacks ()))\n";
    let folder = Folder::with(&format!(
        "{header}(check-expect (twice 2) 4)\n(check-within (twice 1) 3 0.5)\n(define (twice x) (* 2 x))"
    ));
    folder
        .frond("s.scm --use value-turtles")
        .fails(1, "check-within failed: it got 2, and expected 3")
        .fails(1, "s.scm:4:");
}

fn logo(script: &str) -> serde_json::Value {
    let folder = Folder::with(script);
    folder.frond("s.scm --use logo -o a.json").ok();
    folder.json("a.json")
}

#[test]
fn programs_in_students_styles_run_unchanged() {
    let drawn = logo(
        "(define (draw) (SPEED 0) (square 10) (define size 5) (Square size) (exitonclick))
         (define (square n) 'replaced-below)
         (define (square n) (repeat 4 (lambda () (fd n) (rt 90))))
         (define (repeat k fn) (if (> k 0) (begin (fn) (repeat (- k 1) fn)) nil))
         (begin_fill) (draw)",
    );
    let points = json!([[0, 0], [0, 10], [10, 10], [10, 0], [0, 0], [0, 5], [5, 5], [5, 0], [0, 0]]);
    assert_eq!(drawn["shapes"], json!([{"type": "polyline", "style": 0, "points": points}]));
    assert_eq!(
        (&drawn["styles"][0]["width"], &drawn["canvas"]["max"]),
        (&json!(1.0), &json!([500.0, 500.0]))
    );
    assert_eq!(
        printed(&using("logo", "(DEFINE-MACRO (twice E) `(begin ,e ,e)) (twice (Print (/ 1 2) 'A))")),
        "0.5 a\n0.5 a\n"
    );
}

#[test]
fn the_classroom_turtle_follows_pythons() {
    for (call, end) in [
        ("10 90", "(-10.0 10.0)270.0"),
        ("-10 90", "(10.0 10.0)90.0"),
        ("10 -90", "(-10.0 -10.0)90.0"),
        ("-10 -90", "(10.0 -10.0)270.0"),
    ] {
        assert_eq!(
            printed(&using("logo", &format!("(circle {call}) (display (position)) (display (heading))"))),
            end
        );
    }
    let drawn = logo(
        "(bgcolor \"gray40\") (color \"Sky Blue\") (begin_fill) (fd 700) (setpos 5 5) (color \"SteelBlue3\") (end_fill)",
    );
    assert_eq!(
        [&drawn["background"], &drawn["styles"][0]["fill"], &drawn["styles"][1]["stroke"]],
        ["#666666", "#4f94cd", "#87ceeb"]
    );
    assert_eq!(drawn["styles"][0]["fill_rule"], "evenodd");
    assert!(drawn["canvas"]["max"][1].as_f64() >= Some(700.0) && drawn["canvas"]["max"][0] == 500.0);
}
