//! Every mark within every scope. Scripts are built from random pairs and triples of them, and each is drawn in ways
//! that must give the same picture.
//!
//! A new mark or scope is a line in one of the tables. A new way of drawing is a test that calls [`assert_agree`].

use frond::{Format, Scene};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rayon::prelude::*;
use resvg::tiny_skia::Pixmap;

use crate::harness::*;

/// What the marks and scopes refer to. `@` stands for `define` or `define-shape`.
const DEFINITIONS: &str = "
    (pen-width 0.2) (pen-color 'red)
    (define window (with-scene (ellipse 2.5 1.5)))
    (define motif (with-scene (with-copy (with-fill 'teal (rectangle 1 2)) (forward 2) (dot 0.6))))
    (@ (inner) (shift-color #:hue 30) (with-order 2 (forward 1)) (left 30))
    (define-fractal (sprig) (forward 1) (turtle-scale 0.4) (left 40) (sprig) (right 80) (sprig))
    (define-fractal (frond) (forward 1) (left 30) (with-stretch 0.5 0.3 (frond)))
    (define-l-system weed \"F\" (\"F\" -> \"F[+F]-F\"))";

pub const MARKS: &[&str] = &[
    "(forward 2)",
    "(left 70) (forward 1)",
    "(right 100) (move 1)",
    "(sidestep 1)",
    "(arc 1 120)",
    "(dot 1)",
    "(circle 1)",
    "(ellipse 1.5 0.5)",
    "(rectangle 2 1)",
    "(polygon '((0 0) (2 0) (1 2)))",
    "(polyline '((0 0) (1 1) (2 0)))",
    "(curve 1 2 2 -2 3 0)",
    "(text \"a\" #:size 3)",
    "(text \"by\" #:size 2 #:valign 'middle #:upright #t)",
    "(turtle-scale 0.8)",
    "(pen-width 0.4)",
    "(pen-color 'navy)",
    "(pen-cap 'square) (pen-join 'miter)",
    "(pen-dash '(0.47 0.33))",
    "(shift-color #:hue 70 #:lightness 0.1)",
    "(with-order (- (current-order) 0.5) (dot 1.5))",
    "(position)",
    "(push-turtle) (left 45) (forward 1) (pop-turtle)",
    "(inner)",
    "(sprig)",
    "(frond)",
    "(draw-system weed 2 #:angle-step 40 #:step-width 0.5)",
    "(draw-scene motif)",
    "(draw-scene (scene-restyle motif #:color 'purple #:fill 'orange #:width 0.1))",
    "(draw-scene (scene-fit motif 2 2))",
    "(draw-scene (scene-difference motif window))",
    "(along window 3 (lambda () (circle 0.3)))",
];

/// Marks that name places in the world, so that it matters where they are drawn.
pub const ABSOLUTE_MARKS: &[&str] =
    &["(goto 2 3)", "(jump -1 2) (forward 1)", "(set-heading 100) (forward 1)"];

/// Marks that leave the plane, which a clip refuses.
pub const SOLID_MARKS: &[&str] =
    &["(pitch-up 40) (forward 1) (circle 0.7)", "(roll-left 50) (block 1 0.5 0.8)"];

pub const SCOPES: &[&str] = &[
    "with-copy",
    "with-scale 0.7",
    "with-scale -0.9",
    "with-stretch 1.4 0.6",
    "with-stretch -0.8 1.2",
    "with-skew 30",
    "with-mirror",
    "with-smooth",
    "with-taper",
    "with-opacity 0.6",
    "with-order 1",
    "with-order -1",
    "with-symmetry 3",
    "with-symmetry 2 #:mirror #t",
    "with-clip window",
    "with-color (hsb 200 0.8 0.7)",
    "with-width 0.5",
    "with-layer \"second\"",
    "with-group \"part\"",
    "with-fill 'gold",
    "with-fill (linear-gradient 2 '(\"gold\" \"blue\"))",
    "with-fill (radial-gradient 2 '((0.2 \"green\") (1 \"transparent\")))",
    "filled",
];

/// Drawings with two or three scopes, one within the other, and marks at each level.
fn drawings(marks: &[&[&'static str]]) -> Vec<String> {
    const COUNT: usize = 150;
    let level = (select(SCOPES), vec(select(marks.concat()), 2));
    let nested = vec(level, 2..=3).prop_map(|levels| {
        let wrap = |inner, (scope, marks): (&str, Vec<&str>)| {
            format!("({scope} (forward 1) (left 60) {} {inner} {} (forward 1))", marks[0], marks[1])
        };
        levels.into_iter().fold(String::new(), wrap)
    });
    let is_refused =
        |body: &str| body.contains("with-clip") && SOLID_MARKS.iter().any(|it| body.contains(it));
    samples(nested.prop_filter("a clip needs a flat drawing", move |body| !is_refused(body)), COUNT)
}

fn drawn(definer: &str, code: &str) -> Scene {
    scene(&format!("(canvas 16 16) {} {code}", DEFINITIONS.replace('@', definer)))
}

fn plainly(code: &str) -> Pixmap {
    picture_of(&drawn("define", code))
}

/// `slack` is the most by which a block of pixels may differ, out of 255.
#[track_caller]
fn assert_agree(bodies: Vec<String>, slack: f64, pictures: impl Fn(&str) -> [Pixmap; 2] + Sync) {
    let compare = |body: &String| {
        let [a, b] = pictures(body);
        (difference(&a, &b).1, a.pixels().iter().any(|pixel| *pixel != a.pixels()[0]))
    };
    let results: Vec<(f64, bool)> = bodies.par_iter().map(compare).collect();
    let failed = bodies.iter().zip(&results).filter(|(_, (gap, _))| *gap > slack);
    let report: Vec<String> = failed.map(|(body, (gap, _))| format!("{gap:.0}: {body}")).collect();
    assert!(report.is_empty(), "{} differ:\n{}", report.len(), report.join("\n"));
    assert!(results.iter().filter(|(_, has_ink)| *has_ink).count() > bodies.len() * 9 / 10);
}

#[test]
fn a_stamped_scene_looks_like_the_drawing_itself() {
    const PLACE: &str = "(jump 2 -1) (left 50) (turtle-scale 1.3)";
    assert_agree(drawings(&[MARKS, SOLID_MARKS]), 6.0, |body| {
        // A clip cuts letters where they are, before a stamp turns them over.
        let body =
            &if body.contains("with-clip") { body.replace("#:upright #t", "") } else { body.to_owned() };
        let stamped = format!("(define s (with-scene (with-copy {body}))) {PLACE} (draw-scene s)");
        [plainly(&format!("{PLACE} {body}")), plainly(&stamped)]
    });
}

#[test]
fn define_shape_draws_what_define_does() {
    assert_agree(drawings(&[MARKS, ABSOLUTE_MARKS, SOLID_MARKS]), 6.0, |body| {
        ["define", "define-shape"].map(|definer| {
            let calls = "(filled (jump 0 0) (dot 0.5)) (with-copy (s)) (with-copy (jump 3 3) (left 50) (s))
                (with-scale -0.6 (s))
                (with-scale 0.7 (jump -4 2) (pen-width 0.4) (with-mirror (s)))
                (with-stretch 0.6 1.1 (move -6) (s)) (jump 0 -4) (pen-color 'green) (s)";
            picture_of(&drawn(definer, &format!("({definer} (s) {body}) {calls}")))
        })
    });
}

#[test]
fn the_units_do_not_matter() {
    assert_agree(drawings(&[MARKS, SOLID_MARKS]), 6.0, |body| {
        let scale = if body.len() % 2 == 0 { 1000.0 } else { 0.001 };
        [plainly(body), plainly(&format!("(canvas {0} {0}) (turtle-scale {scale}) {body}", 16.0 * scale))]
    });
}

#[test]
fn stretches_that_cancel_change_nothing() {
    assert_agree(drawings(&[MARKS, ABSOLUTE_MARKS]), 6.0, |body| {
        let undone =
            format!("(with-stretch 2 -0.5 (with-skew 20 (with-skew -20 (with-stretch 0.5 -2 {body}))))");
        [plainly(body), plainly(&undone)]
    });
}

#[test]
fn scene_json_reads_back_as_the_same_picture() {
    // A stretched dot in 3D is stored as facets, of which the JSON has more than a small picture needs.
    assert_agree(drawings(&[MARKS, ABSOLUTE_MARKS, SOLID_MARKS]), 12.0, |body| {
        let scene = drawn("define-shape", body);
        [picture_of(&scene), picture_of(&Scene::from_json(&exported(&scene, Format::Json)).unwrap())]
    });
}

/// The PNG and the version 2 JSON that the command writes.
fn written(body: &str, flags: &str) -> (Pixmap, String) {
    let folder = Folder::with(&format!("(canvas 16 16) {} {body}", DEFINITIONS.replace('@', "define-shape")));
    folder.frond(&format!("s.scm --size 200x200 --scene-version 2 -o a.png -o a.json {flags}")).ok();
    (folder.png("a.png"), folder.text("a.json"))
}

#[test]
fn version_2_reads_back_as_the_same_picture() {
    assert_agree(drawings(&[MARKS, ABSOLUTE_MARKS, SOLID_MARKS]), 1.0, |body| {
        let (picture, json) = written(&format!("(define-shape (s) {body}) (s) (pen-color 'green) (s)"), "");
        [picture, picture_of(&Scene::from_json(&json).unwrap())]
    });
}

#[test]
fn a_skeleton_changes_no_picture_and_does_not_depend_on_reuse() {
    // A taper is split into its steps. In one piece, it can miss a sliver of a corner beside a very short step.
    assert_agree(drawings(&[MARKS, ABSOLUTE_MARKS, SOLID_MARKS]), 12.0, |body| {
        let script = |definer: &str| format!("({definer} (s) {body}) (with-copy (s)) (left 90) (s)");
        let [drawn, reused] =
            ["define", "define-shape"].map(|definer| written(&script(definer), "--skeleton").1);
        let skeleton =
            |json: &str| serde_json::from_str::<serde_json::Value>(json).unwrap()["skeleton"].take();
        assert!(nearly_equal(&skeleton(&drawn), &skeleton(&reused)), "{body}");
        [written(&script("define"), "").0, picture_of(&Scene::from_json(&reused).unwrap())]
    });
}

#[test]
fn the_svg_shows_what_the_png_does() {
    assert_agree(drawings(&[MARKS, ABSOLUTE_MARKS, SOLID_MARKS]), 16.0, |body| {
        let scene = drawn("define-shape", body);
        [picture_of(&scene), picture_of_svg(&scene)]
    });
}

fn picture_of_svg(scene: &Scene) -> Pixmap {
    let svg = scene.export(Format::Svg, &frond::Options::default().size(200, 200).unwrap()).unwrap();
    finely_rendered(&String::from_utf8(svg).unwrap())
}

/// With a group round each turn and the step before it, which cuts through lines, fills, tapers and dashes.
fn grouped(body: &str) -> String {
    let body = body.replace("(forward 1) (left 60)", "(with-group 'a (forward 1) (left 60))");
    let body = body.replace(" (forward 1))", " (with-group 'b (forward 1)))");
    assert!(body.contains("'a") && body.contains("'b"), "{body}");
    body
}

#[test]
fn groups_change_no_pixel() {
    for (picture, slack) in [(picture_of as fn(&Scene) -> Pixmap, 1.0), (picture_of_svg, 8.0)] {
        assert_agree(drawings(&[MARKS, ABSOLUTE_MARKS, SOLID_MARKS]), slack, |body| {
            let plain = body.replace("with-group \"part\"", "begin");
            [plain, grouped(body)]
                .map(|body| picture(&drawn("define-shape", &format!("(define-shape (s) {body}) (s)"))))
        });
    }
}

#[test]
fn groups_are_the_same_whether_drawn_reused_or_read_back() {
    let names = |scene: &Scene| crate::groups::outline(&exported(scene, Format::Svg));
    drawings(&[MARKS, ABSOLUTE_MARKS]).iter().take(60).for_each(|body| {
        let [drawn, reused] = ["define", "define-shape"].map(|definer| {
            let calls = "(with-group 'one (with-copy (s))) (with-group 'two (jump 40 0) (s))";
            scene(&format!("{} ({definer} (s) {}) {calls}", DEFINITIONS.replace('@', definer), grouped(body)))
        });
        let listed = |scene: &Scene| {
            crate::groups::paths(&serde_json::from_str(&exported(scene, Format::Json)).unwrap())
        };
        assert_eq!(listed(&drawn), listed(&reused), "{body}");
        let read_back = Scene::from_json(&exported(&reused, Format::Json)).unwrap();
        assert_eq!(listed(&read_back), listed(&reused), "{body}");
        assert!(names(&read_back).contains("one") || body.contains("with-clip"), "{body}");
    });
}
