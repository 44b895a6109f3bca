//! Caps, joins and dashes.

use frond::{Format, Scene};
use serde_json::{Value, json};

use crate::harness::*;

fn points(script: &str) -> Value {
    json(script)["shapes"].as_array().unwrap().iter().map(|shape| shape["points"].clone()).collect()
}

#[test]
fn a_closed_line_has_a_join_at_its_start_and_closes_with_z() {
    let frame = |join: &str| {
        format!(
            "(canvas 100 100) (pen-width 10) (pen-cap 'butt) (pen-join '{join}) (repeat 4 (forward 30) (left 90))"
        )
    };
    for (join, corners) in [("miter", 100.0), ("bevel", 50.0), ("round", 25.0 * std::f64::consts::PI)] {
        let folder = Folder::with(&frame(join));
        folder.frond("s.scm --size 100 -o a.png -o a.svg").ok();
        assert!((ink(&folder.png("a.png")) - (1100.0 + corners)).abs() < 0.5, "{join}");
        assert!(folder.text("a.svg").contains(r#"d="M50 50l30 0 0-30-30 0z""#));
    }
}

#[test]
fn a_fitted_picture_has_room_for_its_miters() {
    let folder = Folder::with("(pen-width 1) (pen-join 'miter) (repeat 3 (forward 1) (left 120))");
    folder.frond("s.scm --size 200 --margin 0 -o a.png").ok();
    // The stroke covers a triangle that fills the picture's width.
    assert!((ink(&folder.png("a.png")) / (3_f64.sqrt() / 4.0 * 200.0 * 200.0) - 1.0).abs() < 0.01);
}

#[test]
fn dashes_run_round_corners_scale_with_the_turtle_and_start_again_after_a_move() {
    let found =
        points("(turtle-scale 2) (pen-dash '(3 1)) (forward 2) (left 90) (forward 3) (move 1) (forward 4)");
    assert!(
        nearly_equal(&found, &json!([[[0, 0], [4, 0], [4, 2]], [[4, 4], [4, 6]], [[4, 8], [4, 14]]])),
        "{found}"
    );
    assert!(nearly_equal(
        &points("(pen-dash '(0 1)) (forward 1.5)"),
        &json!([[[0, 0], [0, 0]], [[1, 0], [1, 0]]])
    ));
    assert_eq!(points("(pen-dash '(1)) (forward 3)"), points("(pen-dash '(1 1)) (forward 3)"));
}

#[test]
fn the_styles_are_scoped_and_reach_into_reused_parts() {
    let styled = "(pen-width 0.1) (pen-cap 'square) (pen-join 'miter) (pen-dash '(0.3 0.2))";
    assert_eq!(json(&format!("(with-copy {styled}) (forward 1)")), json("(forward 1)"));
    let script = format!(
        "(@ (hook) (forward 1) (left 60) (forward 1)) (@ (own) (pen-dash '(0.5 0.1)) (pen-cap 'butt) (hook))
         (hook) (with-copy {styled} (hook) (hook) (pen-dash #f) (hook)) (hook) (own) (hook) (pen-dash '()) (own) (circle 1)"
    );
    let [plain, reused] = ["define", "define-shape"].map(|definer| json(&script.replace('@', definer)));
    assert!(nearly_equal(&plain, &reused), "{plain}\n{reused}");
}

#[test]
fn wrong_styles_and_countless_dashes_are_refused() {
    for (script, status, words) in [
        ("(pen-cap 'flat)", 1, "'round, 'butt or 'square"),
        ("(pen-join 3)", 1, "'round, 'miter or 'bevel"),
        ("(pen-dash '(1 -1))", 1, "lengths from 0 up"),
        ("(pen-dash '(1e-12)) (forward 1)", 3, "--max-segments"),
    ] {
        Folder::with(script).frond("s.scm").fails(status, words).fails(status, "s.scm:1");
    }
}

#[test]
fn json_keeps_the_styles_and_looks_right_to_a_reader_that_ignores_the_optional_keys() {
    let script =
        "(canvas 60 60) (pen-width 4) (pen-join 'miter) (pen-cap 'butt) (repeat 3 (forward 20) (left 120))
        (left 180) (move 9) (pen-cap 'square) (pen-dash '(2 7)) (arc 9 200)";
    let text = exported(&scene(script), Format::Json);
    assert_eq!(exported(&Scene::from_json(&text).unwrap(), Format::Json), text);
    let folder = Folder::with(script);
    let plain = ["line", "contours", "continues", "cap", "join"]
        .iter()
        .fold(text, |text, key| text.replace(&format!("\"{key}\":"), &format!("\"other-{key}\":")));
    folder.write("plain.json", plain).frond("plain.json --size 240 -o plain.png").ok();
    folder.frond("s.scm --size 240 -o a.png").ok();
    assert!(
        folder.json("plain.json")["version"] == 1
            && difference(&folder.png("plain.png"), &folder.png("a.png")).1 < 3.0
    );
}

#[test]
fn corners_between_reused_parts_survive_impostors_and_views() {
    let sharp =
        "(pen-cap 'butt) (pen-join 'miter) (@ (side n) (if (= n 0) (forward 1) (repeat 2 (side (- n 1)))))";
    for (drawing, arguments) in [
        ("(pen-width 64000) (repeat 4 (side 17) (left 90))", ""),
        ("(pen-width 1) (repeat 12 (side 3) (left 30))", "--view=-1,-1,1,1"),
    ] {
        let [plain, reused] = ["define", "define-shape"].map(|definer| {
            let folder = Folder::with(&format!("{} {drawing}", sharp.replace('@', definer)));
            folder.frond(&format!("s.scm --size 24 -o a.png {arguments}")).ok();
            ink(&folder.png("a.png"))
        });
        assert!((plain - reused).abs() < 0.1, "{plain} {reused}");
    }
}

#[test]
fn square_dots_turn_with_their_line_and_translucent_dashes_appear_in_turn() {
    let dotted = json("(pen-width 2) (pen-cap 'square) (pen-dash '(0 5)) (left 45) (repeat 2 (forward 5))");
    assert!(
        dotted["shapes"].as_array().unwrap().len() == 3
            && nearly_equal(&dotted["shapes"][0]["points"][3], &json!([0, 2_f64.sqrt()])),
        "{dotted}"
    );
    let folder = Folder::with("(pen-color \"#0008\") (pen-dash '(1 1)) (forward 5)");
    folder.frond("s.scm --animate 3 -o a.svg").ok();
    let svg = folder.text("a.svg");
    assert!(svg.matches("<g opacity").count() == 1 && svg.contains(r#"begin="2s" dur="1s""#), "{svg}");
}
