//! Opacity, order, symmetry, smoothing, tapers and clips.

use std::f64::consts::PI;

use crate::harness::*;

fn fills(script: &str) -> Vec<String> {
    styled_shapes(&json(script))
        .iter()
        .map(|shape| shape["style"]["fill"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn opacity_multiplies_and_reaches_fills_and_stamps() {
    let script = "(define s (with-scene (dot 1)))
        (with-opacity 0.8 (pen-color 'red) (dot 1) (with-opacity 1/2 (draw-scene s) (with-fill \"#0000ff80\" (circle 1)))) (dot 1)";
    assert_eq!(fills(script), ["#ff0000cc", "#00000066", "#0000ff33", "#ff0000"]);
}

#[test]
fn a_higher_order_is_painted_later_also_across_reused_parts() {
    let script = "(define (mark color) (with-color color (dot 1)))
        (define-shape (s) (with-order 2 (mark \"#000002\")) (mark \"#000001\") (with-order 0 (mark \"#000000\")))
        (s) (with-order 1.5 (s)) (with-order -1e9 (mark \"#000009\"))";
    let last: String = fills(script).iter().map(|fill| &fill[6..]).collect();
    assert_eq!(last, "9100122");
    let vast = "(define-shape (t n) (with-order n (forward 1)) (when (> n 0) (t (- n 1)) (left 9) (t (- n 1)))) (t 50)";
    assert_eq!(scene(vast).segment_count(), (1 << 51) - 1);
}

#[test]
fn a_symmetry_repeats_one_drawing_round_the_turtle() {
    assert_figure(&scene("(move 5) (with-symmetry 4 (forward 2)) (forward 9)"), 5, [3.0, -2.0, 14.0, 2.0]);
    assert_figure(&scene("(left 90) (with-symmetry 1 #:mirror #t (goto 3 1))"), 2, [-3.0, 0.0, 3.0, 1.0]);
    let lengths = numbers_from(&format!(
        "(define r 0) (display ({LENGTH} (with-scene (with-symmetry 5 (set! r (random)) (forward r))))) (display (list r))"
    ));
    assert!((lengths[0] - 5.0 * lengths[1]).abs() < 1e-12);
    let triangles = "(with-scene (pen-up) (with-fill 'red (with-symmetry 3 (goto 1 0) (goto 1 1))))";
    assert_numbers(&format!("(scene-area {triangles})"), &[1.5], 1e-6);
    Folder::with("(with-symmetry 2 #:mirrored #t (dot 1))")
        .frond("s.scm")
        .fails(0, "#:mirrored is no option here");
    Folder::with("(with-symmetry 0 (dot 1))").frond("s.scm").fails(1, "from 1 up");
    capped(&Folder::with("(with-symmetry 1e15 (dot 1))"), "s.scm").fails(3, "s.scm:1");
}

#[test]
fn a_smooth_regular_polygon_is_its_circle_as_a_line_a_fill_and_dashes() {
    let hexagon = "(repeat 6 (forward 1) (left 60))";
    let corners = "(for/list ((i 6)) (list (cos (* i pi 1/3)) (sin (* i pi 1/3))))";
    let measures = format!(
        "({LENGTH} (with-scene (with-copy (with-smooth {hexagon}))))
         (scene-area (with-scene (with-copy (pen-up) (with-fill 'red (with-smooth {hexagon})))))
         (scene-area (with-scene (with-copy (pen-up) (with-smooth (with-fill 'red (polygon {corners}))))))
         ({LENGTH} (with-scene (pen-dash (list (/ pi 8))) (with-smooth {hexagon})))"
    );
    assert_numbers(&measures, &[2.0 * PI, PI, PI, PI], 0.001);
}

#[test]
fn a_smooth_line_meets_every_corner_and_turns_gently_through_changes_of_pen() {
    let script = "(with-smooth (forward 3) (left 100) (pen-color 'red) (forward 1) (right 120) (goto 7 1) (goto 7 1) (goto 9 4))";
    let point =
        |point: &serde_json::Value| glam::DVec2::new(point[0].as_f64().unwrap(), point[1].as_f64().unwrap());
    let mut points: Vec<glam::DVec2> = styled_shapes(&json(script))
        .iter()
        .flat_map(|shape| shape["points"].as_array().unwrap().iter().map(point).collect::<Vec<_>>())
        .collect();
    points.dedup();
    assert!(
        [[0.0, 0.0], [3.0, 0.0], [7.0, 1.0], [9.0, 4.0]]
            .iter()
            .all(|&corner| points.contains(&corner.into()))
    );
    assert!(points.windows(3).all(|three| (three[1] - three[0]).angle_to(three[2] - three[1]).abs() < 0.15));
}

#[test]
fn a_smooth_line_crosses_its_own_start_and_forks_alike_at_every_heading() {
    let eight = |points: &str| format!("({LENGTH} (with-scene (with-smooth (polygon '({points})))))");
    let (east, west) = ("(14 10) (20 0) (14 -10)", "(-14 10) (-20 0) (-14 -10)");
    let lengths = [format!("(0 0) {east} (0 0) {west}"), format!("{east} (0 0) {west} (0 0)")];
    assert_numbers(&format!("(- {} {})", eight(&lengths[0]), eight(&lengths[1])), &[0.0], 1e-9);
    for heading in (0..90).step_by(10) {
        let fork = "(with-smooth (forward 5) (with-copy (left 90) (forward 5)) (right 90) (forward 5))";
        assert_eq!(scene(&format!("(left {heading}) {fork}")).segment_count(), 3);
    }
}

#[test]
fn a_taper_spreads_along_an_arc_and_goes_on_into_a_symmetry() {
    let area = |body: &str| {
        format!(
            "(scene-area (with-scene (with-copy (pen-cap 'butt) (with-taper (pen-width 2) (forward 0) (pen-width 0) {body}))))"
        )
    };
    // Half of the width times the length, and half of the disc where the line enters the symmetry.
    assert_numbers(
        &(area("(arc 100 90)") + &area("(with-symmetry 1 (forward 100))")),
        &[50.0 * PI, 100.0 + PI / 2.0],
        0.1,
    );
}

#[test]
fn a_long_translucent_line_keeps_one_tone_and_its_area_when_clipped() {
    let line = "(pen-width 0.5) (pen-cap 'square) (pen-join 'miter) (pen-color \"#00000080\") (jump -3 -3) (repeat 300 (forward 6) (left 91))";
    let clipped = picture(&format!("(canvas 6 6) (with-clip (with-scene (rectangle 6 6)) {line})"));
    assert!(difference(&clipped, &picture(&format!("(canvas 6 6) {line}"))).1 < 3.0);
}

#[test]
fn a_taper_covers_the_hull_of_its_two_ends_and_a_plot_follows_its_middle() {
    let cone = |cap: &str| {
        format!("(pen-cap '{cap}) (with-taper (pen-width 4) (forward 0) (pen-width 2) (forward 10))")
    };
    let lean = 0.1_f64.asin();
    let hull = 3.0 * 99.0_f64.sqrt() + 4.0 * (PI / 2.0 + lean) + (PI / 2.0 - lean);
    let area = |cap| format!("(scene-area (with-scene (with-copy {})))", cone(cap));
    assert_numbers(&(area("round") + &area("butt")), &[hull, 30.0], 0.05);
    let folder = Folder::with(&cone("round"));
    folder.frond("s.scm --unit 1cm -o a.hpgl").ok();
    assert_eq!(folder.text("a.hpgl").matches("PD").count(), 1);
}

#[test]
fn a_tapered_branch_starts_as_wide_as_its_own_stem() {
    let tree = "(define s (with-scene (with-taper (pen-width 2) (forward 5) (pen-width 0)
        (with-copy (left 90) (forward 10)) (with-copy (right 90) (forward 10)))))";
    let script = format!(
        "{tree} (for ((x '(5.45 5.55 5.45 5.55)) (y '(5 5 -5 -5))) (display (scene-contains? s x y)))"
    );
    assert_eq!(printed(&script), "#t#f#t#f");
    let tube = json("(with-taper (pen-width 2) (forward 1) (pitch-up 90) (pen-width 1) (forward 1))");
    let widths: Vec<f64> =
        styled_shapes(&tube).iter().map(|shape| shape["style"]["width"].as_f64().unwrap()).collect();
    assert!(
        widths.windows(2).all(|pair| (0.0..0.11).contains(&(pair[0] - pair[1])))
            && widths[widths.len() - 1] < 1.06
    );
}

#[test]
fn a_clip_cuts_lines_fills_and_wide_strokes_exactly() {
    let clipped =
        |body: &str| format!("(with-scene (with-copy (with-clip (box 4) (with-clip (box 9) {body}))))");
    let measures = format!(
        "({LENGTH} {}) (scene-area {}) (scene-area {}) (scene-area {})",
        clipped("(left 45) (forward 9)"),
        clipped("(jump 2 2) (dot 2)"),
        clipped("(pen-width 1) (jump -9 2) (forward 18)"),
        clipped("(jump 9 9) (dot 2)"),
    );
    assert_numbers(&measures, &[8.0_f64.sqrt(), PI / 4.0, 2.0, 0.0], 0.001);
    let script = "(define s (with-scene (rectangle 2 2))) (jump 5 5) (left 45) (turtle-scale 2) (with-clip s (forward 9))";
    assert_figure(&scene(script), 1, [5.0, 5.0, 5.0 + 2.0_f64.sqrt(), 5.0 + 2.0_f64.sqrt()]);
    Folder::with("(with-clip (with-scene (circle 1))\n (pitch-up 9) (forward 1))")
        .frond("s.scm")
        .fails(1, "s.scm:1");
    Folder::with("(with-clip (with-scene (forward 1)) (dot 1))").frond("s.scm").fails(0, "no closed shape");
    Folder::with("(jump 30 0) (with-clip (with-scene (circle 5)) (dot 9))")
        .frond("s.scm")
        .fails(0, "at the origin");
    assert_eq!(
        printed("(guard (e (#t (display 1))) (with-clip (with-scene (dot 5)) (pitch-up 9) (forward 1)))"),
        "1"
    );
}

#[test]
fn a_clip_opens_only_the_parts_at_its_edge() {
    let grid = "(define-shape (g n) (if (= n 0) (dot 1) (repeat 4 (with-scale 1/2 (move 1) (left 90) (move 1) (g (- n 1))) (left 90))))";
    let run =
        Folder::with(&format!("{grid} (with-clip (with-scene (circle 0.9)) (g 10)) (display 'done) (clear)"));
    assert_eq!(run.frond("s.scm --max-segments 900000").ok().out, "done");
}

#[test]
fn an_effect_is_applied_however_its_body_ends_and_shows_in_the_scene_so_far() {
    for escape in ["(guard (e (#t 0)) @(raise 1)))", "(call/cc (lambda (out) @(out 1))))"] {
        let script = escape.replace('@', "(with-symmetry 2 (forward 1) ") + "(left 90) (forward 3)";
        assert_figure(&scene(&script), 3, [-1.0, 0.0, 1.0, 3.0]);
    }
    let script = "(forward 1) (with-symmetry 3 (with-smooth (forward 1) (display (scene-segment-count)) (clear) (forward 1)))
        (display (scene-segment-count))";
    assert_eq!(printed(script), "43");
}

#[test]
fn a_clip_of_many_pieces_holds_what_they_hold() {
    let tiles = "(define tiles (with-scene (with-copy (dotimes (i 400) (jump (* 2 (modulo i 20)) (* 2 (quotient i 20))) (rectangle 1 1)))))";
    let wrong = "(count (lambda (_) (let ((x (random-between -2 40)) (y (random-between -2 40)))
        (not (eq? (scene-contains? tiles x y) (every (lambda (v) (and (< -0.5 v 38.5) (even? (exact (round v))))) (list x y)))))) (iota 3000))";
    let line = "(with-scene (with-copy (with-clip tiles (jump -1 10.2) (forward 50))))";
    let found = numbers_from(&format!("{tiles} (display (list {wrong} ({LENGTH} {line})))"));
    assert!(found[0] == 0.0 && (found[1] - 20.0).abs() < 1e-4, "{found:?}");
}

#[test]
fn a_jump_within_a_fill_starts_a_new_contour() {
    let squares = "(dotimes (i 3) (jump (* 5 i) (* i i)) (repeat 4 (forward 1) (left 90)))";
    let boxes = "(dotimes (i 3) (jump (* 5 i) (* i i)) (rectangle 1 1))";
    let area = |body| format!("(scene-area (with-scene (with-copy (filled {body}))))");
    assert_numbers(&[squares, boxes].map(area).join(" "), &[3.0, 3.0], 1e-6);
    Folder::with("(filled (jump 0 0) (jump 1 0) (jump 0 1))").frond("s.scm").fails(0, "goto");
}

#[test]
fn a_jump_within_one_fill_does_not_cut_a_later_one() {
    for square in [
        "(filled (forward 2) (left 90) (forward 2) (position) (left 90) (forward 2))",
        "(filled (forward 2) (left 90) (with-stretch 2 1 (forward 1) (position)) (move 2) (left 90) (forward 2))",
    ] {
        let script = format!("(define-shape (tile) {square}) (filled (jump 0 0)) (tile)");
        let shapes = styled_shapes(&json(&script));
        assert_eq!(shapes.len(), 1, "{square}");
        assert!(shapes[0]["contours"].is_null() && shapes[0]["points"][0] == serde_json::json!([0, 0]));
    }
    let popped = "(push-turtle) (filled (jump 4 0)) (filled (left 90) (forward 4) (pop-turtle) (forward 4))";
    assert_numbers(&format!("(scene-area (with-scene {popped}))"), &[8.0], 1e-6);
}

#[test]
fn filled_has_the_pens_colour_and_no_outline() {
    let script = "(pen-color 'navy) (filled (repeat 3 (forward 1) (left 120))) (sidestep 2) (forward 1)";
    let shapes = styled_shapes(&json(script));
    assert_eq!(shapes.len(), 2);
    assert!(shapes[0]["style"]["fill"] == "#000080" && shapes[0]["style"]["stroke"].is_null());
    assert!(nearly_equal(&shapes[1]["points"], &serde_json::json!([[0, 2], [1, 2]])));
}

#[test]
fn an_order_can_be_relative_to_the_callers_also_in_a_reused_shape() {
    let script =
        "(define-shape (berry) (dot 3) (with-order (- (current-order) 0.1) (with-color 'black (dot 4))))
        (pen-color 'red) (with-order 1 (berry)) (with-order 0.5 (with-color 'blue (dot 3))) (berry)";
    assert_eq!(fills(script), ["#000000", "#ff0000", "#0000ff", "#000000", "#ff0000"]);
}
