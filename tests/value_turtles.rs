//! `frond/value-turtles`.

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

#[test]
fn a_snapshots_angle_in_radians_gets_a_warning() {
    for (angle, warnings) in [("(/ pi 2)", 1), ("3.14", 1), ("90", 0), ("2.5", 0)] {
        let script = format!("(require graphics/value-turtles) (draw 5 (turtles 99 99 9 9 {angle}))");
        assert_eq!(
            Folder::with(&script).frond("s.scm").ok().err.matches("looks like radians").count(),
            warnings
        );
    }
}
