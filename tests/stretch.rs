//! `with-stretch` and `with-skew`.

use std::f64::consts::PI;

use crate::harness::*;

fn area(body: &str) -> String {
    format!("(scene-area (with-scene (with-copy {body})))")
}

#[test]
fn an_area_is_multiplied_by_the_determinant() {
    // A circle is measured as a polygon of 180 sides.
    let circle = 90.0 * (PI / 90.0).sin();
    let cases = [
        ("(with-stretch 3 0.5 (rectangle 2 4))", 12.0),
        ("(with-stretch -3 0.5 (rectangle 2 4))", 12.0),
        ("(with-skew 60 (rectangle 2 4))", 8.0),
        ("(with-stretch 2 3 (circle 1))", 6.0 * circle),
        (
            "(with-stretch 2 1 (left 33) (with-skew -40 (left 12) (with-stretch 0.5 -5 (dot 2))))",
            5.0 * circle,
        ),
        ("(with-stretch 2 0 (circle 1))", 0.0),
    ];
    assert_numbers(&cases.map(|(body, _)| area(body)).join(" "), &cases.map(|(_, area)| area), 0.004);
}

#[test]
fn a_negative_scale_turns_a_stretch_round_in_a_shape_that_cannot_be_reused() {
    let shape = "(define-shape (f) (with-stretch 2 1 (forward 3) (position) (left 90) (forward 1)))";
    assert_figure(&scene(&format!("{shape} (with-scale -1 (f))")), 2, [-6.0, -1.0, 0.0, 0.0]);
    let nested = "(define-shape (g) (with-stretch 1 3 (f)))";
    assert_figure(&scene(&format!("{shape} {nested} (with-scale -1 (g))")), 2, [-6.0, -3.0, 0.0, 0.0]);
}

#[test]
fn the_ink_of_a_wide_line_is_stretched_with_it() {
    // A ring between the radii 1.5 and 2.5 has an area of 4π. There are 10 pixels to a unit, less the margin.
    let inked = |scope: &str| {
        let folder = Folder::with(&format!("(canvas 20 20) (pen-width 1) (left 20) ({scope} (circle 2))"));
        folder.frond("s.scm --size 200 --margin 0 -o a.png -o a.svg").ok();
        [ink(&folder.png("a.png")), ink(&finely_rendered(&folder.text("a.svg")))]
    };
    for (scope, determinant) in [("with-stretch 3 0.5", 1.5), ("with-skew 50", 1.0)] {
        for found in inked(scope) {
            assert!((found / (400.0 * PI * determinant) - 1.0).abs() < 0.005, "{scope}: {found}");
        }
    }
}

#[test]
fn points_go_where_the_map_takes_them_and_the_turtle_comes_back() {
    let tangent = 30.0_f64.to_radians().tan();
    assert_numbers(
        "(with-skew 30 (move 1) (sidestep 2) (position))
         (with-copy (left 90) (with-stretch 2 -3 (move 1) (sidestep 1) (position)))
         (with-stretch 2 1 (left 90) (with-stretch 5 1 (move 1) (sidestep 1) (position)))
         (with-stretch 1 3 (left 45) (tan (* (heading) (/ pi 180))))
         (with-stretch 2 3 (goto 4 5) (position))
         (position) (heading) (current-scale)",
        &[1.0 + 2.0 * tangent, 2.0, 3.0, 2.0, -2.0, 5.0, 3.0, 4.0, 5.0, 0.0, 0.0, 0.0, 1.0],
        1e-9,
    );
    assert_figure(&scene("(left 45) (with-stretch 3 1 (circle 1)) (forward 0)"), 1, {
        let reach = 5.0_f64.sqrt();
        [-reach, -reach, reach, reach]
    });
}

#[test]
fn a_stretch_ends_however_its_body_does() {
    for escape in ["(guard (e (#t 0)) @(raise 1)))", "(call/cc (lambda (out) @(out 1))))"] {
        let script = escape.replace('@', "(with-stretch 2 5 (forward 1) ") + "(left 90) (forward 3)";
        assert_figure(&scene(&script), 2, [0.0, 0.0, 2.0, 3.0]);
    }
}

#[test]
fn a_plot_follows_the_middle_of_a_stretched_line() {
    let folder = Folder::with("(pen-width 1) (with-skew 45 (left 90) (forward 4))");
    let run = folder.frond("s.scm --unit 1cm -o a.hpgl").ok();
    assert_eq!(folder.text("a.hpgl").matches("PD").count(), 1);
    assert!(run.err.contains("56.6 mm"), "{run:?}");
}

#[test]
fn a_vast_shape_stays_reused_within_a_stretch() {
    let script =
        tree("define-shape", 40).replace("(tree 40)", "(with-skew 20 (with-stretch 1 0.5 (tree 40)))");
    Folder::with(&script).frond("s.scm --size 100 -o a.png").fails(0, "1,099,511,627,775 segments");
}

#[test]
fn barnsleys_fern_ends_by_itself_at_the_fixed_point_of_its_largest_map() {
    let folder = Folder::with(
        "(define-fractal (fern)
           (with-copy (move 0.44) (right 50) (with-stretch 0.37 -0.3 (fern)))
           (forward 1.6) (with-copy (left 49) (with-stretch 0.34 0.3 (fern)))
           (right 2.7) (with-stretch 0.85 0.85 (fern)))
         (fern)",
    );
    folder.frond("s.scm --size 100x100 -o a.json").ok();
    // The tip z is where z = 1.6 + 0.85 e^(-2.7° i) z.
    let (sin, cos) = 2.7_f64.to_radians().sin_cos();
    let (real, imaginary) = (1.0 - 0.85 * cos, 0.85 * sin);
    let tip = 1.6 * real / (real * real + imaginary * imaginary);
    let found = folder.json("a.json")["bounds"]["max"][0].as_f64().unwrap();
    assert!((found - tip).abs() < tip / 100.0, "{found} is not {tip}");
}

#[test]
fn a_bad_argument_is_an_error_at_the_call() {
    for (call, words) in [
        ("(with-skew 90 (dot 1))", "between -90 and 90"),
        ("(with-skew -270 (dot 1))", "between -90 and 90"),
        ("(with-stretch +nan.0 1 (dot 1))", "a finite number"),
        ("(with-stretch 1e200 1 (dot 1))", "scale"),
        ("(with-stretch 1 0 (goto 1 1))", "a stretch by 0"),
    ] {
        Folder::with(&format!("(dot 1)\n{call}")).frond("s.scm").fails(1, words).fails(1, "s.scm:2");
    }
}

#[test]
fn a_stretched_tube_fits_its_picture() {
    for mark in ["(forward 5)", "(with-taper (forward 0) (pen-width 1) (forward 5))"] {
        let picture = picture(&format!("(camera 30 20) (left 90) (pen-width 2) (with-stretch 1 3 {mark})"));
        let rim = (0..picture.width()).flat_map(|x| [0, picture.height() - 1].map(|y| pixel(&picture, x, y)));
        assert!(ink(&picture) > 100.0 && rim.into_iter().all(|color| color == [255; 4]), "{mark}");
    }
}
