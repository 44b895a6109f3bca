//! Curves and whole shapes in SVG and PDF. kurbo reads the files, and the true curves come from their formulas.

use std::f64::consts::TAU;

use frond::{Format, Options};
use kurbo::{BezPath, CubicBez, ParamCurve, ParamCurveNearest, PathSeg, Point};
use proptest::prelude::*;

use crate::harness::*;

/// The paths of a drawing on a canvas whose units are pixels, in the world's coordinates.
fn paths(script: &str) -> Vec<BezPath> {
    let options = Options::default().size(4000, 4000).unwrap();
    let svg = scene(&format!("(canvas 4000 4000) {script}")).export(Format::Svg, &options).unwrap();
    read(&String::from_utf8(svg).unwrap(), kurbo::Affine::new([1.0, 0.0, 0.0, -1.0, -2000.0, 2000.0]))
}

fn read(svg: &str, transform: kurbo::Affine) -> Vec<BezPath> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let data = document.descendants().filter_map(|node| node.attribute("d"));
    data.map(|data| transform * BezPath::from_svg(data).unwrap()).collect()
}

/// The numbers of cubics and of lines.
fn counts(paths: &[BezPath]) -> [usize; 2] {
    let cubics =
        paths.iter().flat_map(BezPath::segments).filter(|it| matches!(it, PathSeg::Cubic(_))).count();
    [cubics, paths.iter().flat_map(BezPath::segments).count() - cubics]
}

/// The farthest that a true curve, from t = 0 to 1, lies from a path.
fn gap(path: &BezPath, curve: impl Fn(f64) -> Point) -> f64 {
    let distance =
        |point| path.segments().map(|it| it.nearest(point, 1e-6).distance_sq).fold(f64::MAX, f64::min);
    (0..=997).map(|step| distance(curve(f64::from(step) / 997.0))).fold(0.0, f64::max).sqrt()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn an_ellipse_is_within_a_tenth_of_a_pixel(along in 1.0..1900.0, share in 0.05..1.0) {
        let across = along * share;
        for script in [format!("(ellipse {along} {across})"), format!("(with-stretch 1 {share} (filled (circle {along})))")] {
            let paths = paths(&script);
            let gap = gap(&paths[0], |t| Point::new(along * (t * TAU).cos(), across * (t * TAU).sin()));
            prop_assert!(gap < 0.1, "{script}: {gap}");
            prop_assert!(counts(&paths)[0] <= 32 && counts(&paths)[1] <= 4, "{script}: {:?}", counts(&paths));
        }
    }

    #[test]
    fn a_curve_is_within_a_tenth_of_a_pixel([a, b, c, d, e, f] in proptest::array::uniform6(-900.0..900.0_f64)) {
        let paths = paths(&format!("(curve {a} {b} {c} {d} {e} {f})"));
        let gap = gap(&paths[0], |t| CubicBez::new((0.0, 0.0), (a, b), (c, d), (e, f)).eval(t));
        prop_assert!(gap < 0.1 && counts(&paths) == [1, 0], "{gap} {:?}", counts(&paths));
    }
}

#[test]
fn each_kind_of_curve_has_few_nodes_and_a_walked_polygon_keeps_its_corners() {
    for (script, expected) in [
        ("(ellipse 60 40)", [4, 0]),
        ("(forward 50) (arc 50 90) (forward 50)", [1, 2]),
        ("(with-smooth (repeat 5 (forward 100) (left 72)))", [5, 0]),
        ("(define-shape (s) (arc 50 90)) (s) (s)", [2, 0]),
        ("(repeat 360 (forward 1) (left 1))", [0, 360]),
        ("(repeat 90 (forward 1) (left 1)) (arc 57.3 90)", [1, 90]),
        ("(with-clip (with-scene (move 50) (rectangle 100 200)) (filled (ellipse 60 40)))", [2, 1]),
        ("(draw-scene (scene-difference (with-scene (rectangle 400 400)) (with-scene (circle 50))))", [4, 4]),
    ] {
        assert_eq!(counts(&paths(script)), expected, "{script}");
    }
    let [cubics, lines] =
        counts(&paths("(pen-width 40) (with-taper (forward 0) (pen-width 10) (arc 300 90))"));
    assert!(cubics <= 14 && lines <= 2, "{cubics} {lines}");
}

#[test]
fn an_imported_curve_comes_back() {
    let folder = Folder::new();
    let curve = CubicBez::new((100.0, 500.0), (300.0, 200.0), (600.0, 250.0), (900.0, 400.0));
    let path = "<path d='M100 500C300 200 600 250 900 400' stroke='red' fill='none'/>";
    folder.write(
        "in.svg",
        format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 1000 1000'>{path}</svg>"),
    );
    folder.frond("in.svg -o a.svg").ok();
    let paths = read(&folder.text("a.svg"), kurbo::Affine::IDENTITY);
    assert!(matches!(counts(&paths), [1 | 2, 0]) && gap(&paths[0], |t| curve.eval(t)) < 0.1, "{paths:?}");
}

#[test]
fn a_pdf_has_the_same_curves() {
    if installed("pdftocairo") {
        let folder = Folder::with("(background \"none\") (ellipse 6 4) (move 9) (arc 2 90) (forward 1)");
        folder.frond("s.scm -o a.pdf --size 200").ok();
        folder.tool("pdftocairo", "-svg a.pdf a.svg");
        assert_eq!(folder.text("a.svg").matches(" C ").count(), 5);
    }
}

#[test]
fn a_shape_is_one_element_with_its_fill_and_its_outline() {
    let painted = |body: &str| {
        let svg = exported(
            &scene(&format!("(define (s) (with-fill 'olive {body})) (with-copy (s)) (move 40) (s)")),
            Format::Svg,
        );
        let document = roxmltree::Document::parse(&svg).unwrap();
        let paths = document.descendants().filter(|node| node.has_tag_name("path"));
        paths.map(|path| ["fill", "stroke"].map(|paint| path.has_attribute(paint))).collect::<Vec<_>>()
    };
    for body in [
        "(polygon '((0 0) (2 1) (5 0) (2 -1)))",
        "(repeat 3 (forward 5) (left 120))",
        "(forward 5) (left 90) (forward 5) (right 90)",
        "(pen-width 1) (pen-join 'miter) (pen-color \"#0008\") (rectangle 3 3)",
        "(repeat 5000 (forward 0.02) (left 0.072))",
        "(circle 1)",
    ] {
        assert_eq!(painted(body), [[true; 2]; 2], "{body}");
    }
    assert_eq!(painted("(forward 5) (left 90) (move 5) (left 90) (forward 5) (left 180)")[0], [true, false]);
}

#[test]
fn the_straight_sides_of_a_stretched_stroke_do_not_bulge() {
    for (heading, turn, length) in [(30, 20, 4), (120, 30, 1), (40, 20, 1)] {
        let drawn = scene(&format!(
            "(canvas 16 16) (pen-width 0.2) (pen-join 'miter)
             (with-stretch 1.4 0.6 (left {heading}) (forward 4) (left {turn}) (forward {length}))"
        ));
        let svg = drawn.export(Format::Svg, &Options::default().size(200, 200).unwrap()).unwrap();
        let gap = difference(&picture_of(&drawn), &finely_rendered(&String::from_utf8(svg).unwrap())).1;
        assert!(gap < 12.0, "{heading}, {turn}: {gap}");
    }
}
