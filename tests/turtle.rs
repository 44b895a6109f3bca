//! The turtle and its scopes.

use frond::{Format, Host, Scene};
use proptest::prelude::*;
use serde_json::json;

use crate::harness::*;

#[test]
fn the_branch_figures_match_the_reference() {
    assert_figure(&scene(&source("scripts/branch.scm")), 322, [-18.585188, -2.123638, 0.0, 5.411028]);
    assert_figure(
        &scene(&source("scripts/branch-of-branches.scm")),
        5186,
        [-28.368487, -6.539212, 0.0, 15.829742],
    );
}

#[test]
fn quarter_turns_are_exact_and_the_frame_does_not_drift() {
    assert_eq!(printed("(repeat 1000001 (left 30) (left 60)) (forward 1) (write (position))"), "(0.0 1.0)");
    let spun =
        scene("(repeat 300000 (left 1.7) (pitch-up 2.9) (roll-left 0.3)) (forward 1)").bounds().unwrap();
    let length: f64 = (0..3).map(|axis| (spun.max[axis] - spun.min[axis]).powi(2)).sum();
    assert!((length - 1.0).abs() < 1e-14);
}

#[test]
fn steps_that_continue_one_another_in_one_style_share_a_polyline() {
    let drawn = json(
        "(forward 1) (forward 1) (forward 1 #f) (pen-up) (forward 1 #t) (pen-down) (pen-color 'red) (back 1/2)",
    );
    let points: Vec<_> = drawn["shapes"].as_array().unwrap().iter().map(|shape| &shape["points"]).collect();
    assert_eq!(json!(points), json!([[[0, 0], [1, 0], [2, 0]], [[3, 0], [4, 0]], [[4, 0], [3.5, 0]]]));
}

#[test]
fn the_scale_applies_to_distances_radii_and_widths() {
    let drawn = json("(pen-width 2) (with-scale 1/4 (forward 8) (circle 4) (dot 4))");
    assert_eq!(drawn["styles"][0]["width"], 0.5);
    assert_eq!((&drawn["shapes"][1]["radius"], &drawn["shapes"][2]["radius"]), (&json!(1), &json!(0.5)));
    assert_eq!(drawn["shapes"][0]["points"][1], json!([2, 0]));
}

#[test]
fn a_fill_lies_beneath_its_strokes() {
    let drawn = json("(with-fill \"#ff000080\" (repeat 4 (forward 1) (left 90)))");
    assert_eq!(
        drawn["shapes"][0],
        json!({"type": "polygon", "style": 0, "points": [[0, 0], [1, 0], [1, 1], [0, 1]]})
    );
    assert_eq!(
        (&drawn["styles"][0]["fill"], &drawn["shapes"][1]["type"]),
        (&json!("#ff000080"), &json!("polyline"))
    );
}

#[test]
fn a_stamped_scene_is_turned_scaled_and_mirrored_with_the_turtle() {
    let hook = "(define hook (with-copy (with-scene (forward 2) (left 90) (forward 1))))";
    assert_figure(
        &scene(&format!("{hook} (move 10) (left 90) (with-scale 3 (with-mirror (draw-scene hook)))")),
        2,
        [10.0, 0.0, 13.0, 6.0],
    );
    assert_figure(&scene(&format!("{hook} hook")), 2, [0.0, 0.0, 2.0, 1.0]);
}

#[test]
fn a_shuffle_gives_each_order_equally_often() {
    let counts = printed(
        "(define seen (make-hash))
         (repeat 6000 (let ((order (shuffle '(1 2 3)))) (hash-set! seen order (+ 1 (hash-ref seen order 0)))))
         (for ((entry (hash->list seen))) (displayln (cdr entry)))",
    );
    // Each count has a standard deviation of 29.
    let is_fair = |count: &str| count.parse::<i32>().unwrap().abs_diff(1000) < 100;
    assert!(counts.lines().count() == 6 && counts.lines().all(is_fair), "{counts}");
}

#[test]
fn the_random_stream_is_the_chacha8_keystream() {
    // The first word for an all-zero key, from the cipher's published test vector.
    let word = u64::from_le_bytes([0x3e, 0x00, 0xef, 0x2f, 0x89, 0x5f, 0x40, 0xd6]);
    assert_eq!(printed("(write (random))"), format!("{}", (word >> 11) as f64 / 2_f64.powi(53)));
    assert_eq!(printed("(write (random 1000))"), format!("{}", (u128::from(word) * 1000) >> 64));
    let moments = printed(
        "(define xs (map (lambda (i) (random-normal 5 2)) (iota 20000)))
        (define (mean f) (/ (round (* 10 (/ (apply + (map f xs)) 20000))) 10))
        (write (list (mean values) (round (mean (lambda (x) (square (- x 5)))))))",
    );
    assert_eq!(moments, "(5.0 4.0)");
}

/// Drawing code in which `calls` may also appear.
pub fn drawing(calls: &'static [&'static str]) -> impl Strategy<Value = String> {
    const PLAIN: &[&str] = &[
        "(forward 1.5)",
        "(forward 2)",
        "(back 1/3)",
        "(move 1)",
        "(left 37)",
        "(right 90)",
        "(turtle-scale 0.8)",
        "(pitch-up 20)",
        "(roll-left 50)",
        "(pen-color \"red\")",
        "(pen-width 0.2)",
        "(pen-up)",
        "(pen-down)",
        "(dot 0.5)",
        "(circle 1)",
        "(arc 1 -7)",
        "(forward (random))",
    ];
    const SCOPES: &[&str] = &[
        "with-copy",
        "with-scale 0.6",
        "with-scale -1.5",
        "with-color \"#0000ff80\"",
        "with-width 0.1",
        "with-layer \"a<b\"",
        "with-mirror",
        "with-fill \"gold\"",
        "repeat 2",
    ];
    let step = prop::sample::select([PLAIN, calls].concat()).prop_map(str::to_owned);
    let form = step.prop_recursive(3, 20, 4, |inner| {
        (prop::sample::select(SCOPES), prop::collection::vec(inner, 1..5))
            .prop_map(|(scope, body)| format!("({scope} {})", body.join(" ")))
    });
    prop::collection::vec(form, 1..7).prop_map(|forms| forms.join(" "))
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn scopes_are_undone_however_the_body_ends(before in drawing(&[]), body in drawing(&["(leave)", "(with-scene (forward 1) (leave))"])) {
        // What a probe draws shows the turtle's whole state.
        let probe = "(clear-drawing) (forward 1) (left 10) (forward 1) (pitch-up 10) (forward 1 #t)";
        let run = |middle: &str| json(&format!("(require \"frond/logo\") (define clear-drawing clear) {before} {middle} {probe}"));
        let expected = run("");
        let body = body.replace("(forward (random))", "");
        for wrapper in [
            "(let ((leave void)) (with-copy @))",
            "(call/cc (lambda (k) (define (leave) (k 0)) (with-copy @ (leave))))",
            "(guard (e (#t 0)) (define (leave) (car 0)) (with-copy @ (leave)))",
            "(with-handler void (define (leave) (raise 1)) (with-scale 2 @ (leave)))",
        ] {
            prop_assert_eq!(&run(&wrapper.replace('@', &body)), &expected);
        }
    }

    #[test]
    fn a_stored_scene_gives_the_same_svg_as_its_script(body in drawing(&["(draw-scene motif)", "(canvas 9 7)", "(background \"none\")"]), seed in 0..9_u64) {
        let script = format!("(define-param n 1/3) (define motif (with-copy (with-scene (with-width 0.3 (forward 1)) (arc 1 9)))) {body}");
        let scene = Host::new().seed(seed).run_str(&script).unwrap();
        let stored = Scene::from_json(&exported(&scene, Format::Json)).unwrap();
        // Version 1 holds a curve as its steps, so there the files differ, and only the pictures can agree.
        if body.contains("arc") || body.contains("motif") {
            let small = |scene: &Scene| scene.export(Format::Svg, &frond::Options::default().size(200, 200).unwrap()).unwrap();
            let [a, b] = [&stored, &scene].map(|scene| finely_rendered(&String::from_utf8(small(scene)).unwrap()));
            prop_assert!(difference(&a, &b).1 < 12.0, "{:?}", difference(&a, &b));
        } else {
            prop_assert_eq!(exported(&stored, Format::Svg), exported(&scene, Format::Svg));
        }
    }

    #[test]
    fn the_seed_alone_decides_the_bytes(body in drawing(&[]), seed in any::<u64>()) {
        let shapes = |seed| {
            let text = exported(&Host::new().seed(seed).run_str(&format!("(forward (random)) {body}")).unwrap(), Format::Json);
            text[text.find("\"shapes\"").unwrap()..].to_owned()
        };
        prop_assert_eq!(shapes(seed), shapes(seed));
        prop_assert_ne!(shapes(seed), shapes(seed ^ 1));
    }
}

#[test]
fn pen_scopes_undo_only_what_they_set() {
    let drawn = json(
        "(guard (e (#t 0)) (with-color 'red (with-width 2 (with-layer 'x (with-mirror (move 1) (left 90) (error \"out\")))))) (left 90) (forward 1)",
    );
    assert_eq!(
        drawn["styles"],
        json!([{"stroke": "#000000", "width": null, "fill": null, "fill_rule": "nonzero", "layer": null}])
    );
    assert_eq!(drawn["shapes"][0]["points"], json!([[1, 0], [2, 0]]));
}

#[test]
fn a_small_drawing_far_from_the_origin_keeps_its_shape() {
    assert_eq!(numbers_from("(move 1e12) (pitch-up 90) (forward 1) (display (position))"), [1e12, 0.0, 1.0]);
    let folder = Folder::with("(move 100) (turtle-scale 1e-12) (filled (repeat 4 (forward 1) (left 90)))");
    folder.frond("s.scm --size 100 --margin 0 -o a.png").fails(0, "rounding distorts it");
    assert!(ink(&folder.png("a.png")) > 9500.0);
}

#[test]
fn a_roll_left_lowers_the_left_side_and_a_roll_right_lifts_it() {
    for (roll, position) in [("roll-left", "(0.0 0.0 -1.0)"), ("roll-right", "(0.0 0.0 1.0)")] {
        assert_eq!(printed(&format!("({roll} 90) (left 90) (forward 1) (display (position))")), position);
    }
}
