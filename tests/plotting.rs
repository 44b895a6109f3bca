//! `--plot`.

use glam::DVec2;
use proptest::prelude::*;
use usvg::tiny_skia_path::PathSegment;

use crate::harness::*;

/// A canvas of 100 units on a page of 100 mm, so that a unit is a millimetre.
pub fn plotted(script: &str, arguments: &str) -> (Folder, String) {
    let folder = Folder::with(&format!(
        "(canvas 100 100) (define (box side) (repeat 4 (forward side) (left 90))) {script}"
    ));
    let summary =
        folder.frond(&format!("s.scm --page 100x100mm --margin 0 --plot -o a.svg {arguments}")).ok().err;
    (folder, summary)
}

/// The pen's strokes, in millimetres from the centre with y up.
pub fn strokes(folder: &Folder) -> Vec<Vec<DVec2>> {
    fn collect(group: &usvg::Group, strokes: &mut Vec<Vec<DVec2>>) {
        let place = |point: usvg::tiny_skia_path::Point| {
            DVec2::new(f64::from(point.x) * 25.4 / 96.0 - 50.0, 50.0 - f64::from(point.y) * 25.4 / 96.0)
        };
        for node in group.children() {
            match node {
                usvg::Node::Group(inner) => collect(inner, strokes),
                usvg::Node::Path(path) if path.fill().is_none() => {
                    path.data().segments().for_each(|segment| match segment {
                        PathSegment::MoveTo(to) => strokes.push(vec![place(to)]),
                        PathSegment::LineTo(to) => strokes.last_mut().unwrap().push(place(to)),
                        PathSegment::Close => strokes.last_mut().unwrap().extend_from_within(..1),
                        other => panic!("a plot has only straight lines: {other:?}"),
                    })
                }
                other => panic!("a plot has only strokes: {other:?}"),
            }
        }
    }
    let mut found = Vec::new();
    collect(
        usvg::Tree::from_str(&folder.text("a.svg"), &usvg::Options::default(), &usvg::Resolvers::default())
            .unwrap()
            .root(),
        &mut found,
    );
    found
}

pub fn segments(strokes: &[Vec<DVec2>]) -> Vec<[DVec2; 2]> {
    strokes.iter().flat_map(|stroke| stroke.windows(2)).map(|ends| [ends[0], ends[1]]).collect()
}

pub fn labels(svg: &str) -> Vec<&str> {
    svg.split("inkscape:label=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[track_caller]
fn assert_ink(script: &str, arguments: &str, millimetres: f64) {
    let ink: f64 =
        segments(&strokes(&plotted(script, arguments).0)).iter().map(|[from, to]| from.distance(*to)).sum();
    assert!((ink - millimetres).abs() < 0.002 * millimetres, "{ink}");
}

#[test]
fn a_grid_of_separate_squares_plots_with_the_ink_of_22_lines() {
    let grid = "(dotimes (i 100) (pen-up) (goto (- (* 8 (modulo i 10)) 40) (- (* 8 (quotient i 10)) 40)) (pen-down) (box 8))";
    assert_ink(grid, "", 22.0 * 80.0);
    // The 36 points where three lines meet force 18 strokes.
    let (folder, summary) = plotted(grid, "");
    assert!(summary.contains("ink 3200.0 → 1760.0 mm") && strokes(&folder).len() == 18, "{summary}");
}

#[test]
fn overlaps_merge_touching_strokes_join_and_needless_points_go() {
    let (folder, _) = plotted(
        "(repeat 20 (forward 1)) (back 5) (forward 9) (move 0.03) (forward 6) (pen-up) (goto 2 0.02) (pen-down) (forward 3)",
        "",
    );
    assert!(
        matches!(&strokes(&folder)[..], [only] if only.len() == 2 && (only[0].distance(only[1]) - 30.03).abs() < 0.01)
    );
}

#[test]
fn fills_become_hatching_and_opaque_ones_hide_what_is_beneath() {
    let line = "(with-copy (pen-up) (goto -10 5) (pen-down) (forward 40))";
    assert_ink("(pen-up) (with-fill 'red (box 20))", "--hatch 2mm,0", 20.0 * 10.0 + 2.0 * 9.0);
    assert_ink(&format!("{line} (with-fill 'white (box 20))"), "", 20.0 + 80.0);
    assert_ink(&format!("(with-fill 'white (box 20)) {line}"), "", 40.0 + 80.0);
    assert_ink(
        &format!("{line} (pen-up) (with-fill \"#ff000080\" (box 20))"),
        "--hatch 2,0",
        40.0 + 20.0 * 5.0 + 4.0 * 510.0 / 128.0,
    );
    assert_ink(
        "(forward 500) (goto 0 0) (circle 50.0001)",
        "--view -50,0,50,100 --tolerance 0.001",
        50.0 + 50.0 * std::f64::consts::PI,
    );
}

#[test]
fn paths_are_ordered_and_reversed_to_shorten_travel() {
    let (_, summary) =
        plotted("(dotimes (i 11) (pen-up) (goto -40 (* 4 (modulo (* i 7) 11))) (pen-down) (forward 80))", "");
    assert!(summary.contains("→ 40.0 mm, pen lifts 11 → 11"), "{summary}");
}

#[test]
fn more_colours_than_anyone_has_pens_get_a_warning() {
    let said =
        |count| plotted(&format!("(dotimes (i {count}) (pen-color (hsl (* 9 i) 1 0.5)) (forward 1))"), "").1;
    assert!(said(30).contains("warning: the plot needs 30 pens") && !said(8).contains("warning"));
}

#[test]
fn vpype_reads_the_page_and_one_layer_for_each_pen() {
    let (folder, _) = plotted(
        "(repeat 2 (with-layer \"stem 9\" (forward 5) (with-color 'blue (forward 5))) (with-color 'red (forward 5)) (forward 5))",
        "--page a4",
    );
    let svg = folder.text("a.svg");
    assert_eq!(labels(&svg), ["1 stem 9", "2 #ff0000", "3 #000000"]);
    if installed("vpype") {
        let stats = folder.tool("vpype", "read a.svg stat").out;
        assert!(
            stats.contains("Current page size: (793.70")
                && stats.contains(", 1122.5")
                && stats.contains("Layer count: 3")
                && stats.contains("Layer 3"),
            "{stats}"
        );
    }
}

#[test]
fn hatching_is_one_stroke_that_stays_within_its_fill() {
    for (pen, count) in [("(pen-up)", 1), ("", 2)] {
        assert_eq!(strokes(&plotted(&format!("{pen} (with-fill 'black (box 40))"), "").0).len(), count);
    }
    let outlined = strokes(&plotted("(with-fill 'gold (box 40))", "").0);
    assert!(outlined[0].iter().all(|at| (*at - 20.0).abs().max_element() < 19.71));
    let notched = "(pen-up) (with-fill 'black (goto 30 0) (goto 30 30) (goto 16 30) (goto 16 5) (goto 14 5) (goto 14 30) (goto 0 30))";
    let found = strokes(&plotted(notched, "--hatch 1,20").0);
    let is_within =
        |at: DVec2| (at - 15.0).abs().max_element() < 15.06 && ((at.x - 15.0).abs() > 0.94 || at.y < 5.06);
    assert!(
        segments(&found)
            .iter()
            .all(|[from, to]| (0..=50).all(|step| is_within(from.lerp(*to, f64::from(step) / 50.0))))
    );
    assert!(found.len() <= 4, "{}", found.len());
}

#[test]
fn a_wide_stroke_in_the_papers_colour_hides_and_is_no_pen() {
    let erased = "(forward 20) (pen-up) (goto 10 -5) (pen-down) (pen-color 'white) (pen-width 4) (goto 10 5)";
    assert_ink(erased, "", 16.0);
    assert!(
        plotted(&format!("(forward 1) (with-layer 'gel (pen-color 'white) (pen-width 2) {erased})"), "")
            .1
            .contains("erases and is no pen")
    );
    assert_ink(erased, "--background ivory", 30.0);
    assert_ink("(pen-color 'white) (forward 20)", "", 20.0);
    assert_ink("(forward 20) (with-layer 'gel (pen-color 'white) (left 90) (forward 5))", "", 25.0);
}

#[test]
fn a_filled_stroke_is_plotted_at_its_width() {
    let folder = Folder::with("(canvas 40 40) (pen-width 3) (move -10) (repeat 4 (forward 15) (left 90))");
    let paper = "s.scm --page 40x40mm --margin 0 --dpi 254";
    folder.frond(&format!("{paper} -o picture.png")).ok();
    folder.frond(&format!("{paper} --plot --fill-strokes --tolerance 0.3 -o plot.png")).ok();
    let inked: f64 =
        folder.png("plot.png").pixels().iter().map(|pixel| f64::from(pixel.alpha()) / 255.0).sum();
    assert!((inked / ink(&folder.png("picture.png")) - 1.0).abs() < 0.03, "{inked}");
}

#[test]
fn layer_codes_stay_and_other_layers_take_the_free_numbers() {
    let names = ["stem", "1 red", "2+S30 black", "%guides", "!pause", "leaf"];
    let (folder, _) = plotted(
        &names.map(|name| format!("(with-layer \"{name}\" (forward 5))")).concat(),
        "-o pen-{layer}.svg",
    );
    assert_eq!(
        labels(&folder.text("a.svg")),
        ["3 stem", "1 red", "2+S30 black", "%guides", "!pause", "5 leaf"]
    );
    assert_eq!((labels(&folder.text("pen-2-S30-black.svg")), folder.files().len()), (vec!["2+S30 black"], 8));
    folder.frond("s.scm -o {layer}.svg").fails(2, "add --plot");
}

#[test]
fn points_survive() {
    let (folder, _) = plotted("(dotimes (i 10) (forward 0) (move 4))", "");
    assert!(
        segments(&strokes(&folder))
            .iter()
            .filter(|[from, to]| (0.01..0.05).contains(&from.distance(*to)))
            .count()
            == 10
    );
    if installed("vpype") {
        assert!(folder.tool("vpype", "read a.svg stat").out.contains("Path count: 10"));
    }
}

#[test]
fn a_unit_has_its_length_and_an_overflow_gets_a_warning() {
    assert_ink("(forward 30)", "--unit 0.5mm", 15.0);
    assert!(!plotted("(forward 30)", "--unit 1").1.contains("warning"));
    assert!(
        plotted("(forward 30)", "--unit 1in")
            .1
            .contains("overflows the page of 100.0 × 100.0 mm, and needs 1524.0")
    );
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn plotting_neither_adds_nor_loses_ink_beyond_the_tolerance(
        lines in prop::collection::vec(prop::collection::vec((0..4, 0..3, -0.3..0.3_f64, -0.3..0.3_f64, any::<bool>()), 2..7), 1..10),
    ) {
        let point = |&(x, y, dx, dy, exact): &(i32, i32, f64, f64, bool)| DVec2::new(x.into(), y.into()) * 6.0 + if exact { DVec2::ZERO } else { DVec2::new(dx, dy) };
        let lines: Vec<Vec<DVec2>> = lines.iter().map(|line| line.iter().map(point).collect()).collect();
        let script: String = lines.iter().flat_map(|line| line.iter().enumerate()).map(|(at, to)| format!("({}) (goto {:?} {:?})", if at == 0 { "pen-up" } else { "pen-down" }, to.x, to.y)).collect();
        let (drawn, plot) = (segments(&lines), segments(&strokes(&plotted(&script, "--tolerance 0.25").0)));
        let gap = |point: DVec2, [from, to]: [DVec2; 2]| point.distance(from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to).max(1e-30)).clamp(0.0, 1.0)));
        for (these, those) in [(&drawn, &plot), (&plot, &drawn)] {
            for point in these.iter().flat_map(|[from, to]| (0..=40).map(|step| from.lerp(*to, f64::from(step) / 40.0))) {
                // The file's digits add up to 0.002 mm.
                prop_assert!(those.iter().any(|&other| gap(point, other) <= 0.252), "{point}");
            }
        }
    }
}
