//! Gradients, and opacities too faint for 8 bits.

use resvg::tiny_skia::Pixmap;
use serde_json::json;

use crate::harness::*;

const RAMP: &str = "(linear-gradient 100 '(\"black\" \"white\"))";

/// The script's picture in each format that keeps gradients, and as those read back. A unit is a pixel.
fn in_each_format(script: &str) -> Vec<(&'static str, Pixmap)> {
    let folder = Folder::with(&format!("(canvas 100 100) (pen-up) {script}"));
    let run = folder.frond("s.scm --size 100 --margin 0 -o a.png -o a.svg -o a.pdf -o a.json").ok();
    assert!(!run.err.contains("warning"), "{run:?}");
    let read = |input: &str| {
        let run = folder.frond(&format!("{input} --size 100 --margin 0 -o b.png")).ok();
        assert!(!run.err.contains("warning"), "{run:?}");
        folder.png("b.png")
    };
    let mut pictures = vec![
        ("PNG", folder.png("a.png")),
        ("SVG", rendered(&folder.text("a.svg"))),
        ("SVG, imported", read("a.svg")),
        ("JSON", read("a.json")),
    ];
    if installed("pdftoppm") {
        folder.tool("pdftoppm", "-png -singlefile -scale-to 100 a.pdf pdf");
        pictures.push(("PDF", folder.png("pdf.png")));
    }
    pictures
}

/// `grey` gives the right value, from 0 to 1, at a point of the world.
#[track_caller]
fn assert_greys(script: &str, grey: impl Fn(f64, f64) -> f64) {
    for (format, picture) in in_each_format(script) {
        for (x, y) in (5..100).step_by(15).flat_map(|x| (5..100).step_by(15).map(move |y| (x, y))) {
            let expected = 255.0 * grey(f64::from(x) - 49.5, 49.5 - f64::from(y)).clamp(0.0, 1.0);
            let found = pixel(&picture, x, y)[1];
            // Poppler samples a pixel at its corner.
            let slack = if format == "PDF" { 7.0 } else { 2.0 };
            assert!(
                (f64::from(found) - expected).abs() < slack,
                "{format} has {found} at {x},{y}: {expected}"
            );
        }
    }
}

#[test]
fn a_linear_gradient_runs_along_the_heading_from_the_turtle() {
    let (sin, cos) = 30.0_f64.to_radians().sin_cos();
    let expected = |x: f64, y: f64| (x * cos + y * sin + 20.0) / 100.0;
    assert_greys(&format!("(left 30) (move -20) (with-fill {RAMP} (rectangle 400 400))"), expected);
    assert_greys(
        &format!("(left 30) (move -20) (background {RAMP}) (jump 48 48) (filled (circle 1))"),
        expected,
    );
}

#[test]
fn a_radial_gradient_has_its_stops_at_their_radii() {
    let script = "(move 10) (with-fill (radial-gradient 80 '((0.25 \"black\") (1 \"white\"))) (circle 200))";
    assert_greys(script, |x, y| ((x - 10.0).hypot(y) - 20.0) / 60.0);
}

#[test]
fn a_gradient_is_stretched_skewed_and_stamped_with_its_shape() {
    let stamp = format!("(define s (with-scene (with-fill {RAMP} (rectangle 900 900))))");
    assert_greys(&format!("{stamp} (with-skew 45 (draw-scene s))"), |x, y| (x - y) / 100.0);
    let glow = "(with-fill (radial-gradient 50 '(\"black\" \"white\")) (circle 200))";
    assert_greys(&format!("(with-stretch 2 1 {glow})"), |x, y| (x / 2.0).hypot(y) / 50.0);
}

#[test]
fn a_fade_keeps_its_hue_and_takes_the_scopes_opacity() {
    let script = "(background 'black) (move -50)
        (with-opacity 0.8 (with-fill (linear-gradient 100 '(\"transparent\" \"white\")) (rectangle 400 400)))";
    assert_greys(script, |x, _| 0.8 * (x + 50.0) / 100.0);
}

#[test]
fn json_plots_and_meshes_have_the_average_colour() {
    // Red holds for the first half, and is half of the second.
    let folder = Folder::with(
        "(pen-up) (with-fill (linear-gradient 2 '((0.5 \"red\") (1 \"blue\"))) (rectangle 4 4))",
    );
    folder.frond("s.scm -o a.json -o a.obj").ok();
    let scene = folder.json("a.json");
    assert_eq!((&scene["version"], &scene["styles"][0]["fill"]), (&json!(1), &json!("#bf0040")));
    assert_eq!(scene["styles"][0]["gradient"]["axes"], json!([[2.0, 0.0], [0.0, 2.0]]));
    folder.frond("s.scm --plot -o plot.svg").ok();
    assert!(folder.text("plot.svg").contains("#bf0040") && !folder.text("plot.svg").contains("Gradient"));
    let obj = folder.text("a.obj");
    let vertex = obj.lines().find(|line| line.starts_with("v ")).unwrap();
    let color: Vec<f64> = vertex.split(' ').skip(4).map(|word| word.parse().unwrap()).collect();
    assert!((color[0] - 0.75).abs() < 0.01 && (color[2] - 0.25).abs() < 0.01, "{vertex}");
}

#[test]
fn imported_gradients_look_as_in_resvg() {
    let stops = "<stop stop-color='gold'/><stop offset='.4' stop-color='teal' stop-opacity='.5'/><stop offset='1' stop-color='navy'/>";
    for (element, attributes, paint) in [
        ("linearGradient", "x2='.6' y2='.9'", "fill"),
        ("linearGradient", "x1='.4' x2='.6' spreadMethod='reflect' gradientTransform='skewX(20)'", "fill"),
        ("radialGradient", "r='.2' spreadMethod='repeat'", "fill"),
        ("radialGradient", "fx='.3' fy='.4' fr='.1'", "fill"),
        ("radialGradient", "gradientUnits='userSpaceOnUse' cx='20' cy='30' r='70'", "fill='none' stroke"),
    ] {
        let svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 100 100' width='100' height='100'>
             <{element} id='g' {attributes}>{stops}</{element}>
             <rect x='15' y='25' width='70' height='50' transform='rotate(5)' stroke-width='12' {paint}='url(#g)'/></svg>"
        );
        let folder = Folder::new();
        let run = folder.write("m.svg", &svg).frond("m.svg --size 100 --background none -o a.png").ok();
        let (mean, largest) = difference(&finely_rendered(&svg), &folder.png("a.png"));
        assert!(
            mean < 1.0 && largest < 25.0 && !run.err.contains("warning"),
            "{mean} {largest} {attributes} {run:?}"
        );
    }
}

#[test]
fn a_bad_gradient_is_an_error_at_the_call() {
    for (call, words) in [
        ("(linear-gradient 1 '())", "a list of stops"),
        ("(radial-gradient 0 '(\"red\"))", "a size above 0"),
        ("(linear-gradient 1 '((1 \"red\") (0 \"blue\")))", "in order"),
        ("(linear-gradient 1 '((2 \"red\")))", "from 0 to 1"),
        ("(linear-gradient 1 '(\"red\" \"blu\"))", "a colour in each stop"),
        ("(pen-color (linear-gradient 1 '(\"red\")))", "with-fill and background"),
    ] {
        Folder::with(&format!("(dot 1)\n{call}")).frond("s.scm").fails(1, words).fails(1, "s.scm:2");
    }
}

#[test]
fn a_thousand_faint_coats_add_up_in_a_png_and_get_a_warning_elsewhere() {
    for coat in ["(with-color (rgb 0 0 0 0.001) (dot 1))", "(with-opacity 0.001 (dot 1))"] {
        let folder = Folder::with(&format!("(repeat 1000 {coat})"));
        assert!(!folder.frond("s.scm --size 20 -o a.png -o a.json").ok().err.contains("warning"));
        folder.frond("a.json --size 20 -o b.png").ok();
        for name in ["a.png", "b.png"] {
            let found = f64::from(pixel(&folder.png(name), 10, 10)[0]);
            assert!((found - 255.0 * 0.999_f64.powi(1000)).abs() < 1.0, "{found}");
        }
        folder.frond("s.scm -o a.svg -o a.pdf").fails(0, "SVG viewers cannot").fails(0, "PDF viewers cannot");
    }
    let single = Folder::with("(dot 1) (with-opacity 0.001 (dot 2))").frond("s.scm -o a.svg").ok();
    assert!(!single.err.contains("warning"), "{single:?}");
}

#[test]
fn hsb_follows_the_hexcone() {
    assert_eq!(
        printed("(display (list (hsb 0 1 1) (hsb 120 0.5 0.8) (hsb -120 1 0.4)))"),
        "(#ff0000 #66cc66 #000066)"
    );
}
