//! One picture in every format, against a reference that asks of each of many points what covers it.

use std::f64::consts::PI;

use glam::{DAffine2, DVec2, DVec4};
use proptest::prelude::*;
use resvg::tiny_skia::Pixmap;

use crate::harness::*;

const SIDE: u32 = 24;
/// Points of the reference, and pixels of the viewers' pictures, along the side of one of Frond's pixels.
const FINE: u32 = 24;

#[derive(Clone, Debug)]
enum Form {
    Line { points: Vec<DVec2>, cap: &'static str, join: &'static str },
    Ring(f64),
    Dot(f64),
    Fill(Vec<DVec2>),
}

#[derive(Clone, Debug)]
struct Figure {
    form: Form,
    width: f64,
    color: [u8; 4],
}

fn winds(ring: &[DVec2], point: DVec2) -> bool {
    let turn = |(&from, &to): (&DVec2, &DVec2)| {
        let side = (to - from).perp_dot(point - from);
        i32::from(from.y <= point.y && point.y < to.y && side > 0.0)
            - i32::from(to.y <= point.y && point.y < from.y && side < 0.0)
    };
    ring.iter().zip(ring.iter().cycle().skip(1)).map(turn).sum::<i32>() != 0
}

impl Figure {
    /// By SVG's definition of a stroke: a band for each step, a cap at each end, and a join at each corner.
    fn covers(&self, point: DVec2) -> bool {
        let half = self.width / 2.0;
        let (points, cap, join) = match &self.form {
            Form::Ring(radius) => return (point.length() - radius).abs() < half,
            Form::Dot(radius) => return point.length() < *radius,
            Form::Fill(ring) => return winds(ring, point),
            Form::Line { points, cap, join } => (points, *cap, *join),
        };
        let heading = |from: DVec2, to: DVec2| (to - from).normalize();
        let within = |from: DVec2, heading: DVec2, length: f64| {
            (0.0..length).contains(&heading.dot(point - from)) && heading.perp_dot(point - from).abs() < half
        };
        let last = points.len() - 1;
        let in_cap = |end: DVec2, before: DVec2| match cap {
            "round" => point.distance(end) < half && heading(before, end).dot(point - end) >= 0.0,
            "square" => within(end, heading(before, end), half),
            _ => false,
        };
        let in_join = |three: &[DVec2]| {
            let (at, before, after) = (three[1], heading(three[0], three[1]), heading(three[1], three[2]));
            let [a, b] =
                [before, after].map(|heading| -heading.perp() * half * before.perp_dot(after).signum());
            let ratio = 1.0 / ((1.0 + before.dot(after)) / 2.0).sqrt();
            match join {
                "round" => {
                    point.distance(at) < half && before.dot(point - at) >= 0.0 && after.dot(point - at) <= 0.0
                }
                "miter" if ratio <= 4.0 => {
                    winds(&[at, at + a, at + (a + b).normalize() * half * ratio, at + b], point)
                }
                _ => winds(&[at, at + a, at + b], point),
            }
        };
        points.windows(2).any(|ends| within(ends[0], heading(ends[0], ends[1]), ends[0].distance(ends[1])))
            || (in_cap(points[0], points[1]) || in_cap(points[last], points[last - 1]))
            || points.windows(3).any(in_join)
    }

    fn script(&self) -> String {
        let walk = |points: &[DVec2]| {
            points.iter().map(|to| format!("(goto {:?} {:?})", to.x, to.y)).collect::<String>()
        };
        let color = format!("\"#{:08x}\"", u32::from_be_bytes(self.color));
        let drawing = match &self.form {
            Form::Line { points, cap, join } => format!(
                "(pen-cap '{cap}) (pen-join '{join}) (pen-up) {} (pen-down) {}",
                walk(&points[..1]),
                walk(&points[1..])
            ),
            Form::Ring(radius) => format!("(circle {radius:?})"),
            Form::Dot(radius) => format!("(dot {:?})", 2.0 * radius),
            Form::Fill(ring) => {
                format!("(pen-up) {} (with-fill {color} {})", walk(&ring[..1]), walk(&ring[1..]))
            }
        };
        format!("(with-copy (pen-color {color}) (pen-width {:?}) {drawing})", self.width)
    }
}

fn figure() -> impl Strategy<Value = Figure> {
    let points = |least| prop::collection::vec((-10.0..10.0, -10.0..10.0).prop_map(DVec2::from), least..6);
    let (caps, joins) = (
        prop::sample::select(&["round", "round", "butt", "square"]),
        prop::sample::select(&["round", "round", "miter", "bevel"]),
    );
    let form = prop_oneof![
        4 => (points(2), caps, joins).prop_map(|(points, cap, join)| Form::Line { points, cap, join }),
        1 => (0.1..9.0).prop_map(Form::Ring),
        1 => (0.1..5.0).prop_map(Form::Dot),
        1 => points(3).prop_map(Form::Fill),
    ];
    let (digits, alpha) = (prop_oneof![-3.0..1.7, -0.5..0.8], prop_oneof![Just(255), 20..255_u8]);
    (form, digits, any::<[u8; 3]>(), alpha).prop_map(|(form, digits, [red, green, blue], alpha)| Figure {
        form,
        width: 10_f64.powf(digits),
        color: [red, green, blue, alpha],
    })
}

/// Each pixel's mean over a grid of points, of the three colours from 0 to 255.
fn averaged(color_at: impl Fn(u32, u32) -> DVec4) -> Vec<DVec4> {
    let sum = |x: u32, y: u32| {
        (0..FINE * FINE).map(|at| color_at(x * FINE + at % FINE, y * FINE + at / FINE)).sum::<DVec4>()
    };
    (0..SIDE * SIDE).map(|at| sum(at % SIDE, at / SIDE).with_w(0.0) / f64::from(FINE * FINE)).collect()
}

fn color_in(picture: &Pixmap, x: u32, y: u32) -> DVec4 {
    pixel(picture, x, y).map(f64::from).into()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn png_svg_and_pdf_agree_with_a_supersampled_reference(
        figures in prop::collection::vec(figure(), 1..4),
        places in prop::collection::vec((-6.0..6.0_f64, -6.0..6.0_f64, 0.0..360.0_f64, 0.4..1.5_f64), 1..3),
        zoom in prop_oneof![Just(0.0), 0.0..1.0_f64, 0.0..7.0_f64],
    ) {
        // The view closes in on the edge of the first figure.
        let frames: Vec<DAffine2> = places.iter().map(|&(x, y, turn, scale)| DAffine2::from_scale_angle_translation(DVec2::splat(scale), turn * PI / 180.0, DVec2::new(x, y))).collect();
        let focus = frames[0].transform_point2(match &figures[0].form {
            Form::Line { points, .. } => points[0].midpoint(points[1]) + (points[1] - points[0]).normalize().perp() * figures[0].width / 2.0,
            Form::Ring(radius) => DVec2::X * (radius + figures[0].width / 2.0),
            Form::Dot(radius) => DVec2::X * radius,
            Form::Fill(ring) => ring[0],
        });
        let half = f64::from(SIDE) / 2.0 / 10_f64.powf(zoom);
        let stamps: String = places.iter().map(|(x, y, turn, scale)| format!("(with-scale {scale:?} (pen-up) (goto {x:?} {y:?}) (left {turn:?}) (draw-scene part))")).collect();
        let folder = Folder::with(&format!("(define part (with-scene {})) {stamps}", figures.iter().map(Figure::script).collect::<String>()));
        let view = format!("--size {SIDE}x{SIDE} --view={:?},{:?},{:?},{:?}", focus.x - half, focus.y - half, focus.x + half, focus.y + half);
        folder.frond(&format!("s.scm {view} -o a.png -o a.svg -o a.pdf")).ok();
        let inward: Vec<DAffine2> = frames.iter().map(DAffine2::inverse).collect();
        let reference = averaged(|x, y| {
            // Each point has its own place in its square, or a level edge would be rounded.
            let offset = DVec2::new(f64::from(x) + (f64::from(y) * 0.618).fract(), f64::from(y) + (f64::from(x) * 0.618).fract());
            let point = focus + (offset / f64::from(SIDE * FINE) * 2.0 - 1.0) * DVec2::new(half, -half);
            let covering = inward.iter().flat_map(|inward| figures.iter().filter(move |figure| figure.covers(inward.transform_point2(point))));
            covering.fold(DVec4::splat(255.0), |below, Figure { color, .. }| below.lerp(color.map(f64::from).into(), f64::from(color[3]) / 255.0))
        });
        let (png, svg) = (folder.png("a.png"), enlarged(&folder.text("a.svg"), FINE));
        // Three colours that meet in one pixel of the PNG are approximate, and poppler widens thin lines.
        let mut pictures = vec![
            ("png", averaged(|x, y| color_in(&png, x / FINE, y / FINE)), 1.5, 28.0),
            ("svg", averaged(|x, y| color_in(&svg, x, y)), 1.2, 8.0),
        ];
        if installed("pdftocairo") {
            folder.tool("pdftocairo", &format!("-r {} -png -singlefile a.pdf pdf", 96 * FINE));
            let pdf = folder.png("pdf.png");
            pictures.push(("pdf", averaged(|x, y| color_in(&pdf, x, y)), 2.0, 28.0));
        }
        for (format, picture, mean, most) in pictures {
            let gaps: Vec<f64> = picture.iter().zip(&reference).map(|(a, b)| (a - b).abs().max_element()).collect();
            let found = (gaps.iter().sum::<f64>() / gaps.len() as f64, gaps.iter().copied().fold(0.0, f64::max));
            prop_assert!(found.0 < mean && found.1 < most, "{format}: {found:?}\n{}\n{view}", folder.text("s.scm"));
        }
    }
}

fn drawn(script: &str, arguments: &str) -> Folder {
    let folder = Folder::with(script);
    folder.frond(&format!("s.scm -o a.png {arguments}")).ok();
    folder
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() < share, "{found} is not within {share} of {expected}");
}

#[test]
fn strokes_far_thinner_than_a_pixel_cover_their_share_and_no_more_when_drawn_again() {
    let band = "(canvas 100 20) (pen-width 0.003)
        (repeat 3 (dotimes (i 500) (pen-up) (goto -40 (* i 0.01)) (pen-down) (forward 80)))";
    assert_near(ink(&drawn(band, "--size 100").png("a.png")), 80.0 * 500.0 * 0.003, 0.02);
}

#[test]
fn a_line_has_the_same_ink_at_every_angle_and_in_steps_of_any_length() {
    for (angle, steps) in [(0, 1), (45, 1), (26, 7), (45, 4000), (90, 4000)] {
        for width in [0.1, 1.0, 6.0] {
            let script = format!(
                "(canvas 200 200) (pen-width {width}) (left {angle}) (move -90) (repeat {steps} (forward (/ 180 {steps})))"
            );
            assert_near(
                ink(&drawn(&script, "--size 200").png("a.png")),
                180.0 * width + PI * width * width / 4.0,
                0.04,
            );
        }
    }
}

#[test]
fn a_viewer_finds_the_ink_of_very_short_steps() {
    let [stepped, round] = ["(repeat 36000 (forward 1) (left 0.01))", "(circle 1)"]
        .map(|script| ink(&rendered(&drawn(script, "--size 200 -o a.svg").text("a.svg"))));
    assert_near(stepped, round, 0.05);
}

#[test]
fn fills_that_abut_show_no_seam() {
    let fan = "(canvas 40 40) (pen-up) (repeat 36 (with-copy (with-fill 'black (forward 50) (left 95) (forward (* 100 (sin (/ pi 36)))))) (left 10))";
    let tiles = "(canvas 40 40) (pen-up) (dotimes (i 3600) (goto (- (* 2/3 (modulo i 60)) 20) (- (* 2/3 (quotient i 60)) 20)) (with-fill 'black (repeat 4 (forward 2/3) (left 90))))";
    assert_eq!([fan, tiles].map(|script| ink(&drawn(script, "--size 40").png("a.png"))), [1600.0; 2]);
}

#[test]
fn a_translucent_line_has_one_tone_however_long_and_wherever_it_goes() {
    let circling =
        "(define-shape (s n) (if (= n 0) (begin (forward 0.001) (left 0.005)) (repeat 2 (s (- n 1)))))";
    for (script, arguments) in [
        ("(pen-width 20) (repeat 7200 (forward 0.5) (left 0.2))".to_owned(), ""),
        ("(pen-width 3) (repeat 200 (forward 100) (left 179))".to_owned(), "--view 40,-10,60,10"),
        ("(repeat 200 (forward 100) (left 179))".to_owned(), ""),
        ("(pen-width 3) (pen-dash '(5 1)) (repeat 9 (forward 50) (left 160))".to_owned(), ""),
        (format!("{circling} (pen-width 2) (s 17)"), "--view -5,-3,5,3"),
        (format!("{circling} (pen-width 2) (s 19)"), ""),
    ] {
        let folder = drawn(
            &format!("(pen-color (rgb 0 0 0 0.4)) {script}"),
            &format!("--size 80 -o a.svg {arguments}"),
        );
        for picture in [folder.png("a.png"), rendered(&folder.text("a.svg"))] {
            let darkest = picture.pixels().iter().map(|pixel| pixel.red()).min().unwrap();
            assert!(darkest.abs_diff(153) <= 1, "{darkest} {script}");
        }
    }
}

const GASKET: &str = "(define-shape (s n) (if (= n 0) (with-fill 'black (repeat 3 (forward 1) (left 120)))
    (repeat 3 (with-scale 0.5 (s (- n 1))) (move 1) (left 120)))) (canvas 2 2) (pen-up)";

#[test]
fn a_gasket_has_the_ink_of_its_triangles_at_any_depth() {
    for (depth, arguments) in [(8, ""), (13, ""), (16, ""), (13, "--min-size 1 -o a.svg")] {
        let folder = drawn(&format!("{GASKET} (s {depth})"), &format!("--size 400 {arguments}"));
        let area = 3_f64.sqrt() / 4.0 * 200.0 * 200.0 * 0.75_f64.powi(depth);
        assert_near(ink(&folder.png("a.png")), area, 0.05);
        if !arguments.is_empty() {
            assert_near(ink(&enlarged(&folder.text("a.svg"), 6)) / 36.0, area, 0.15);
        }
    }
}

#[test]
fn a_culled_part_has_the_ink_and_the_colour_of_the_whole_one() {
    let koch = |pen: &str, leaf: &str| {
        format!(
            "(define-shape (k n) (if (= n 0) {leaf} (begin (turtle-scale 1/3) (k (- n 1)) (left 60) (k (- n 1)) (right 120)
               (k (- n 1)) (left 60) (k (- n 1)) (turtle-scale 3)))) {pen} (k 10)"
        )
    };
    let two_colours = "(begin (with-color 'red (forward 0.8)) (with-color 'blue (forward 0.2)))";
    for script in
        [koch("(pen-width 2)", "(forward 1)"), koch("", "(forward 1)"), koch("(pen-width 3)", two_colours)]
    {
        let lacks = |arguments: &str| {
            let picture = drawn(&script, &format!("--size 300 {arguments}")).png("a.png");
            picture
                .pixels()
                .iter()
                .map(|pixel| DVec2::new((255 - pixel.red()).into(), (255 - pixel.blue()).into()))
                .sum::<DVec2>()
        };
        let whole = lacks("--min-size 0");
        for culled in [lacks(""), lacks("--min-size 1")] {
            assert!(
                (culled - whole).abs().max_element() < 0.15 * whole.max_element(),
                "{culled} {whole} {script}"
            );
        }
    }
}

#[test]
fn parts_that_overlap_a_million_million_times_are_painted_or_refused_with_advice_that_works() {
    let crowd = |depth: u32| {
        format!(
            "(define-shape (t n) (when (> n 0) (forward 1) (with-scale 0.9 (left 21) (t (- n 1))) (with-scale 0.9 (right 33) (t (- n 1))))) (canvas 20 20) (t {depth})"
        )
    };
    let [shallow, impostors, deep] = [(20, "--min-size 0"), (20, ""), (40, "")]
        .map(|(depth, more)| drawn(&crowd(depth), &format!("--size 100 {more}")).png("a.png"));
    assert!(difference(&shallow, &impostors).0 < 0.5);
    // A deeper tree holds the shallower one.
    assert!(
        ink(&deep) > ink(&shallow)
            && deep
                .pixels()
                .iter()
                .zip(shallow.pixels())
                .all(|(deep, shallow)| deep.red() < 128 || shallow.red() > 0)
    );
    let folder = Folder::with(&crowd(40));
    let refusal = folder.frond("s.scm -o a.svg --max-segments 20000").fails(3, "--min-size ").err;
    let advice = refusal.split("--min-size ").nth(1).unwrap().split(' ').next().unwrap();
    folder.frond(&format!("s.scm -o a.svg --max-segments 20000 --min-size {advice}")).ok();
}

#[test]
fn an_animation_keeps_the_turtles_order() {
    let folder =
        Folder::with("(dotimes (i 5) (pen-up) (goto i 0) (dot 0.8)) (goto 0 -2) (pen-down) (forward 3)");
    folder.frond("s.scm --animate 4 -o a.svg").ok();
    let svg = folder.text("a.svg");
    let seconds = |rest: &str| rest.split('s').next().unwrap().parse::<f64>().unwrap();
    let shown: Vec<f64> = svg.split(r#"to="hidden" begin="0s" dur=""#).skip(1).map(seconds).collect();
    // Each dot takes as long as its rim, and the line starts when the last has appeared.
    let expected = [1.0, 2.0, 3.0, 4.0, 5.0, 5.0].map(|dots| 4.0 * dots * 0.8 * PI / (4.0 * PI + 3.0));
    assert!(shown.len() == 6 && shown.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{shown:?}");
}

#[test]
fn a_vast_translucent_line_of_impostors_has_one_tone() {
    let dragon = "(pen-color (rgb 0 0 0 0.4)) (define-shape (d n s) (if (= n 0) (forward 1) (begin (d (- n 1) 1) (left (* s 90)) (d (- n 1) -1)))) (d 40 1)";
    assert_eq!(
        drawn(dragon, "--size 100").png("a.png").pixels().iter().map(|pixel| pixel.red()).min(),
        Some(153)
    );
}
