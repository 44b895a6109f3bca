//! `scene-restyle` and `scene-fit`, and the warnings for a style that a stamped scene does not take.

use serde_json::{Value, json};

use crate::harness::*;

const MOTIF: &str =
    "(define s (with-scene (with-copy (with-color 'green (forward 3)) (with-fill 'red (circle 1)))))";

fn styles(script: &str, key: &str) -> Vec<Value> {
    styled_shapes(&json(&format!("{MOTIF} {script}")))
        .iter()
        .map(|shape| shape["style"][key].clone())
        .collect()
}

#[test]
fn restyling_changes_what_is_named_and_nothing_else() {
    let restyled = |options: &str| format!("(draw-scene (scene-restyle s {options}))");
    assert_eq!(styles(&restyled("#:color 'blue"), "stroke"), ["#0000ff"; 2]);
    assert_eq!(styles(&restyled("#:color 'blue"), "fill"), [json!(null), json!("#ff0000")]);
    assert_eq!(styles(&restyled("#:fill 'blue"), "fill"), [json!(null), json!("#0000ff")]);
    assert_eq!(styles(&restyled("#:fill 'blue"), "stroke"), ["#008000", "#000000"]);
    assert_eq!(styles(&restyled("#:width 0.5"), "width"), [0.5; 2]);
    assert_eq!(styles(&restyled("#:layer \"top\""), "layer"), ["top"; 2]);
    assert_eq!(styles("(scene-restyle s #:color 'blue) (draw-scene s)", "stroke"), ["#008000", "#000000"]);
}

#[test]
fn a_region_takes_a_fill_and_keeps_its_hole() {
    let ring = "(scene-difference (with-scene (rectangle 10 10)) (with-scene (rectangle 5 5)))";
    let filled = picture_without_margin(&format!("(draw-scene (scene-restyle {ring} #:fill 'black))"));
    assert!((ink(&filled) / f64::from(filled.width() * filled.height()) - 0.75).abs() < 0.005);
}

#[test]
fn a_vast_scene_is_restyled_and_fitted_without_being_written_out() {
    let script = tree("define-shape", 40).replace(
        "(tree 40)",
        "(display (scene-segment-count (scene-fit (scene-restyle (with-scene (tree 40)) #:color 'red) 1 1)))",
    );
    assert_eq!(printed(&script), ((1_u64 << 40) - 1).to_string());
}

#[test]
fn a_fitted_scene_is_centred_and_keeps_its_proportions() {
    assert_numbers(
        "(scene-bounds (scene-fit (with-scene (with-copy (jump 9 5) (rectangle 2 1))) 10 10))
         (scene-bounds (scene-fit (box 40) 8 2))
         (scene-bounds (scene-fit (with-scene (forward 3)) 8 2))",
        &[-5.0, -2.5, 5.0, 2.5, -1.0, -1.0, 1.0, 1.0, -4.0, 0.0, 4.0, 0.0],
        1e-9,
    );
    Folder::with("(scene-fit (with-scene (dot 1)) 0 1)").frond("s.scm").fails(1, "above 0");
}

#[test]
fn a_style_round_nothing_but_stamps_gets_a_warning_that_names_the_cure() {
    let run = |script: &str| Folder::with(&format!("{MOTIF} {script}")).frond("s.scm").ok();
    for (scope, keyword) in
        [("with-color 'blue", "color"), ("with-width 2", "width"), ("with-fill 'red", "fill")]
    {
        run(&format!("({scope} (draw-scene s))")).fails(0, &format!("(scene-restyle scene #:{keyword} "));
    }
    assert!(!run("(with-color 'red (forward 1) (draw-scene s))").err.contains("warning"));
    assert_eq!(styles("(with-color 'red (draw-scene s))", "stroke"), ["#008000", "#000000"]);
}

#[test]
fn the_fill_of_a_walked_loop_has_its_layer_and_opacity() {
    let square = "(with-scene (with-layer \"a\" (with-opacity 0.2 (repeat 4 (forward 1) (left 90)))))";
    let script = format!("(draw-scene (scene-restyle {square} #:fill \"red\"))");
    assert_eq!(
        [&styles(&script, "fill")[0], &styles(&script, "layer")[0]],
        [&json!("#ff000033"), &json!("a")]
    );
}

#[test]
fn an_intersection_keeps_open_lines_whichever_scene_has_them() {
    let scenes = "(define a (with-scene (with-copy (move -5) (forward 10) (jump 20 0) (circle 1))))
        (define b (with-scene (circle 1)))";
    let counts =
        "(display (map scene-segment-count (list (scene-intersection a b) (scene-intersection b a))))";
    assert_eq!(printed(&format!("{scenes} {counts}")), "(1 1)");
}

#[test]
fn a_cut_that_repaints_shapes_gets_a_warning() {
    let warns = |shapes: &str| {
        let script = format!("(scene-difference (with-scene {shapes}) (with-scene (rectangle 1 9)))");
        Folder::with(&script).frond("s.scm").ok().err.contains("painted in several ways")
    };
    assert!(warns("(circle 3) (dot 0.5)") && warns("(with-fill 'gold (circle 3)) (dot 0.5)"));
    assert!(!warns("(circle 3) (circle 1)") && !warns("(with-fill 'gold (circle 3) (rectangle 8 1))"));
}

#[test]
fn a_gradient_goes_with_its_shape_through_a_warp() {
    let disc = "(with-scene (with-fill (radial-gradient 1 '(\"red\" \"blue\")) (circle 1)))";
    let warped = picture(&format!("(scene-warp {disc} (lambda (x y) (list (+ x 5) (* 2 y))))"));
    let [red, _, blue, _] = pixel(&warped, warped.width() / 2, warped.height() / 2);
    assert!(red > 245 && blue < 10, "{red} {blue}");
}
