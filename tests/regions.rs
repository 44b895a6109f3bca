//! Marks, and scenes as geometry.

use std::f64::consts::PI;

use proptest::prelude::*;

use crate::harness::*;

#[test]
fn areas_agree_with_mathematics() {
    let ring = "(scene-difference (with-scene (circle 2)) (with-scene (dot 2)))";
    assert_numbers(
        &format!(
            "(scene-area (with-scene (ellipse 2 1))) (scene-area {ring}) (scene-area (scene-offset {ring} 1)) (scene-area (scene-offset (box 2) 1))"
        ),
        &[2.0 * PI, 3.0 * PI, 9.0 * PI, 12.0 + PI],
        0.01,
    );
    // A parabola's segment is two thirds of its box.
    assert_numbers("(scene-area (with-scene (with-fill 'red (curve 1 2 2 2 3 0))))", &[3.0], 0.001);
}

#[test]
fn degenerate_scenes_cover_what_they_should() {
    let areas = [
        "",
        "(forward 1)",
        "(polygon '((0 0) (1 1) (2 2) (2 2)))",
        "(polygon '((0 0) (2 2) (2 0) (0 2)))",
        "(circle 0)",
    ]
    .map(|drawing| format!("(scene-area (scene-offset (scene-union (with-scene {drawing})) 0))"));
    assert_numbers(
        &format!("{} (scene-area (scene-offset (box 2) -1e200))", areas.concat()),
        &[0.0, 0.0, 0.0, 2.0, 0.0, 0.0],
        1e-6,
    );
    Folder::with("(pitch-up 9) (forward 1) (scene-area (current-scene))")
        .frond("s.scm")
        .fails(1, "flat scene");
    Folder::with("(scene-hatch (with-scene (circle 1)) 1e-12 0)").frond("s.scm").fails(3, "s.scm:1");
}

#[test]
fn marks_are_in_the_turtles_frame_and_leave_it_where_it_is() {
    let script = "(jump 10 0) (face 10 5) (turtle-scale 2) (with-mirror (polyline '((0 0) (1 1)))) (display (list (scene-bounds) (position) (distance-to 13 4)))";
    assert_eq!(numbers_from(script), [10.0, 0.0, 12.0, 2.0, 10.0, 0.0, 5.0]);
    let body = "(@ (s) (with-fill 'red (rectangle 2 1) (ellipse 1 2)) (curve 1 0 2 1 1 3) (polygon '((0 0) (1 0) (1 1)))) (s) (with-mirror (s)) (turtle-scale 2) (s)";
    assert!(nearly_equal(&json(&body.replace('@', "define")), &json(&body.replace('@', "define-shape"))));
}

#[test]
fn hatching_stops_and_warps_have_their_lengths() {
    let hatched = "(apply + (map (lambda (ends) (apply hypot (map - (car ends) (cadr ends)))) (scene-paths (scene-hatch (box 10) 0.01 30))))";
    assert_numbers(hatched, &[100.0 / 0.01], 1.0);
    assert_numbers(
        "(scene-paths (scene-hatch (box 1) 9 45)) (map (lambda (ends) (apply / (map - (car ends) (cadr ends)))) (scene-paths (scene-hatch (box 4) 4 45)))",
        &[1.0, 1.0],
        1e-6,
    );
    let stops = "(along (with-scene (with-copy (forward 2) (left 90) (forward 1))) 1.5 (lambda () (display (list (position) (heading)))))";
    assert_eq!(numbers_from(stops), [0.0, 0.0, 0.0, 1.5, 0.0, 0.0, 2.0, 1.0, 90.0]);
    // Polar coordinates take this square to a ring's sector.
    assert_numbers(
        "(scene-area (scene-warp (box 1) (lambda (x y) (list (* (+ x 2) (cos y)) (* (+ x 2) (sin y))))))",
        &[2.0],
        1e-4,
    );
}

#[test]
fn polygon_operations_agree_with_shapely() {
    if !python_has("shapely") {
        return;
    }
    // Corners in order of their angle make a simple polygon, and whole numbers make edges that coincide.
    let polygon = (prop::collection::vec(2..9, 4..9), -4..5).prop_map(|(radii, shift): (Vec<i32>, i32)| {
        let corner = |(at, &radius): (usize, &i32)| {
            let way = glam::DVec2::from_angle(2.0 * PI * at as f64 / radii.len() as f64) * f64::from(radius);
            format!("({}, {}),", (2.0 * way.x).round() + f64::from(shift), (2.0 * way.y).round())
        };
        format!("({})", radii.iter().enumerate().map(corner).collect::<String>())
    });
    let cases = samples(
        (polygon.clone(), polygon, -2.0..2.0_f64).prop_map(|(a, b, by)| format!("({a}, {b}, {by:.3}),")),
        60,
    )
    .concat();
    let found = numbers_from(&format!(
        "(for-each (lambda (case) (let ((a (with-scene (polygon (car case)))) (b (with-scene (polygon (cadr case)))))
           (display (map scene-area (list (scene-union a b) (scene-intersection a b) (scene-difference a b) (scene-offset a (caddr case)))))
           (display (list (if (scene-contains? a 3.1 4.13) 1 0))))) '({}))",
        cases.replace(',', " ")
    ));
    let program = format!(
        "from shapely import Point, Polygon\nfor a, b, by in [{cases}]:\n a, b = Polygon(a), Polygon(b)\n \
         print((a | b).area, (a & b).area, (a - b).area, a.buffer(by, 64).area, int(a.contains(Point(3.1, 4.13))))"
    );
    let expected = Folder::new().write("s.py", program).tool("python3", "s.py").out;
    assert_eq!(found.len(), 300);
    for (at, (found, expected)) in found.iter().zip(expected.split_whitespace()).enumerate() {
        let slack = if at % 5 == 3 { 0.02 } else { 1e-5 };
        assert!((found - expected.parse::<f64>().unwrap()).abs() < slack, "{at}: {found} is not {expected}");
    }
}

#[test]
fn a_loop_covers_its_area_however_its_line_is_drawn_and_a_filled_edge_is_one_path() {
    let loops = [
        "(repeat 4 (forward 3) (dot 0) (left 90))",
        "(repeat 4 (pen-color (rgb (random) 0 0)) (forward 3) (left 90))",
        "(back 1) (forward 1) (repeat 4 (forward 3) (left 90)) (back 2)",
        "(repeat 4 (forward 3) (left 90)) (left 90) (repeat 4 (forward 2) (right 90))",
    ];
    assert_numbers(
        &loops.map(|body| format!("(scene-area (with-scene (with-copy {body})))")).concat(),
        &[9.0; 4],
        1e-6,
    );
    let paths = ["(with-fill 'red (forward 3) (left 90) (forward 3))", "(rectangle 2 2) (rectangle 2 2)"];
    assert_numbers(
        &paths.map(|body| format!("(length (scene-paths (with-scene {body})))")).concat(),
        &[1.0, 2.0],
        0.0,
    );
    Folder::with("(scene-warp (with-scene (forward 1)) (lambda (x y) 7))")
        .frond("s.scm")
        .fails(1, "scene-warp expects its function to give a point");
}

#[test]
fn open_lines_are_cut_like_areas() {
    let length = |operation: &str| {
        format!("({LENGTH} ({operation} (with-scene (polyline '((-10 0) (10 0)))) (box 6)))")
    };
    assert_numbers(&["scene-difference", "scene-intersection"].map(length).join(" "), &[14.0, 6.0], 1e-6);
}

#[test]
fn a_cutter_that_covers_nothing_gets_a_warning_with_its_cause() {
    let cut = |setup: &str, cutter: &str| {
        let script =
            format!("{setup} (scene-difference (with-scene (filled (circle 10))) (with-scene {cutter}))");
        Folder::with(&script).frond("s.scm")
    };
    cut("(pen-up)", "(circle 5)").fails(0, "because the pen is up");
    cut("", "(forward 5)").fails(0, "an open line covers nothing");
    assert!(!cut("", "(circle 5)").ok().err.contains("warning"));
}
