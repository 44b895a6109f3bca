//! G-code, HP-GL and DXF, read back by other people's programs.

use glam::DVec2;

use crate::harness::*;
use crate::plotting::{plotted, segments, strokes};

const DRAWING: &str = "(with-layer \"stems\" (with-fill 'green (box 12)) (left 30) (forward 500))
    (with-layer \"7 red\" (with-color 'red (pen-up) (goto -20 -10) (pen-down) (circle 9) (move 15) (forward 0)))";

/// Prints each straight line that is drawn, as four numbers.
const READERS: &str = "
import sys
def show(points):
    for a, b in zip(points, points[1:]): print(a[0], a[1], b[0], b[1])
if sys.argv[1].endswith('.dxf'):
    import ezdxf, ezdxf.path
    document = ezdxf.readfile(sys.argv[1])
    audit = document.audit()
    assert document.units == ezdxf.units.MM and not audit.has_errors and not audit.has_fixes
    for entity in document.modelspace():
        assert document.layers.has_entry(entity.dxf.layer)
        print(entity.dxf.layer, entity.dxftype(), file=sys.stderr)
        show(list(ezdxf.path.make_path(entity).flattening(0.001)))
else:
    import pygcode
    machine = pygcode.Machine()
    for text in open(sys.argv[1]):
        before = machine.pos.vector
        machine.process_block(pygcode.Line(text).block)
        after = machine.pos.vector
        if before.z == after.z == 0 and before != after: show([before, after])
";

fn numbers(line: &str) -> Vec<f64> {
    line.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

fn read_back(folder: &Folder, name: &str) -> (Vec<[DVec2; 2]>, String) {
    let run = folder.write("read.py", READERS).tool("python3", &format!("read.py {name}"));
    let line = |line: &str| [0, 2].map(|at| DVec2::from_slice(&numbers(line)[at..]) - 50.0);
    (run.out.lines().map(line).collect(), run.err)
}

#[track_caller]
fn assert_same_steps(found: &[[DVec2; 2]], expected: &[[DVec2; 2]], slack: f64) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().flatten().zip(expected.iter().flatten()) {
        assert!(found.abs_diff_eq(*expected, slack), "{found} is not {expected}");
    }
}

#[test]
fn gcode_and_dxf_have_the_lines_of_the_plots_svg() {
    let (folder, _) = plotted(DRAWING, "-o a.gcode -o a.dxf");
    if python_has("ezdxf, pygcode") {
        for name in ["a.gcode", "a.dxf"] {
            assert_same_steps(&read_back(&folder, name).0, &segments(&strokes(&folder)), 0.003);
        }
    }
}

#[test]
fn hpgl_has_the_lines_of_the_plots_svg() {
    // hp2xx writes no line for a point.
    let (folder, _) = plotted(&DRAWING.replace("(forward 0)", ""), "-o a.hpgl");
    assert!(folder.text("a.hpgl").contains("SP1;") && folder.text("a.hpgl").contains("SP7;"));
    if installed("hp2xx") {
        // It moves the drawing into the corner, and writes each stroke as a paragraph of points.
        folder.tool("hp2xx", "-q -t -m gpt -f a.txt a.hpgl");
        let (text, expected) = (folder.text("a.txt"), segments(&strokes(&folder)));
        let corner = expected.iter().flatten().copied().fold(DVec2::MAX, DVec2::min);
        let points = |stroke: &str| {
            stroke
                .lines()
                .filter(|line| !line.starts_with('#') && !line.is_empty())
                .map(|line| DVec2::from_slice(&numbers(line)))
                .collect()
        };
        let found = segments(&text.split("\n\n").map(points).collect::<Vec<Vec<DVec2>>>());
        let shift = corner - found.iter().flatten().copied().fold(DVec2::MAX, DVec2::min);
        assert_same_steps(
            &found.iter().map(|ends| ends.map(|end| end + shift)).collect::<Vec<_>>(),
            &expected,
            0.03,
        );
    }
}

#[test]
fn a_dxf_without_plot_has_true_circles_closed_outlines_and_the_units_that_were_asked_for() {
    let folder = Folder::with(
        "(with-layer \"cut\" (with-fill 'red (repeat 4 (forward 30) (left 90)))) (move 10) (circle 5)",
    );
    folder.frond("s.scm --unit 1cm --margin 0 -o a.dxf").ok();
    if python_has("ezdxf, pygcode") {
        let (lines, entities) = read_back(&folder, "a.dxf");
        let length: f64 = lines.iter().map(|[from, to]| from.distance(*to)).sum();
        assert_eq!(entities, "cut POLYLINE\n#000000 CIRCLE\n");
        assert!((length - 1200.0 - 100.0 * std::f64::consts::PI).abs() < 0.1, "{length}");
    }
}

#[test]
fn a_layers_name_stays_text() {
    let name = r#"a)\nM3 S9;PD0,0;!~?é/\n0\nEOF"#;
    let (folder, _) = plotted(
        &format!("(with-layer \"{name}\" (forward 9))"),
        "-o a.gcode -o a.hpgl -o a.dxf -o {layer}.svg",
    );
    let gcode = folder.text("a.gcode");
    assert!(gcode.contains("\n(layer 1 a__M3 S9_PD0_0_______0_EOF)\n") && gcode.is_ascii(), "{gcode}");
    assert_eq!(folder.text("a.hpgl"), "IN;PA;\nPU;SP1;\nPU2000,2000;\nPD2360,2000;\nPU;SP0;\n");
    assert_eq!(folder.files()[0], "1-a-M3-S9-PD0-0-é-0-EOF.svg");
    if python_has("ezdxf, pygcode") {
        assert_eq!(read_back(&folder, "a.dxf").1, "1 a)_M3 S9_PD0_0_!~_\\U+00E9__0_EOF POLYLINE\n");
    }
}

#[test]
fn gcode_pauses_between_pens_and_leaves_notes_out() {
    let layers = ["1 a", "1 b", "%notes", "2 c", "!2 d"]
        .map(|name| format!("(with-layer \"{name}\" (forward 5)) (move 2)"));
    let gcode = plotted(&layers.concat(), "-o a.gcode").0.text("a.gcode");
    let events: Vec<&str> =
        gcode.lines().filter(|line| line.starts_with("(layer") || *line == "M0").collect();
    assert_eq!(events, ["(layer 1 a)", "(layer 1 b)", "(layer 2 c)", "M0", "(layer _2 d)", "M0"]);
}

#[test]
fn a_laser_is_off_for_every_travel_and_pause_and_nothing_leaves_the_bed() {
    let folder = Folder::with(&format!(
        "(canvas 100 100) (define (box side) (repeat 4 (forward side) (left 90))) {DRAWING}"
    ));
    folder.write("m.toml", "laser = true\npen_up = ''\npen_down = 'M3 S80'\nfeed = 900\nbed = [60, 40]");
    for (machine, bed) in [("laser", DVec2::new(210.0, 297.0)), ("m.toml", DVec2::new(60.0, 40.0))] {
        folder.frond(&format!("s.scm --machine {machine} --margin 0 -o a.gcode")).ok();
        let (mut is_on, mut cuts) = (false, 0);
        for line in folder.text("a.gcode").lines() {
            let words: Vec<&str> = line.split(' ').collect();
            match words[0] {
                "M3" | "M4" | "M5" => is_on = words[0] != "M5",
                "G0" | "M0" | "M2" => assert!(!is_on, "{line}"),
                _ => cuts += usize::from(is_on),
            }
            for (letter, most) in [('X', bed.x), ('Y', bed.y)] {
                let at = words.iter().find_map(|word| word.strip_prefix(letter)?.parse::<f64>().ok());
                assert!(at.is_none_or(|at| (0.0..=most).contains(&at)), "{line}");
            }
        }
        assert!(cuts > 10);
    }
    folder.frond("s.scm --machine m.toml --page a4 -o b.gcode").fails(2, "would leave the bed of 60 × 40 mm");
    assert!(!folder.path("b.gcode").exists());
}

#[test]
fn a_faulty_machine_is_refused_at_its_line() {
    let folder = Folder::with("(forward 1)");
    for (line, words) in [
        ("fed = 3", "unknown field `fed`"),
        ("bed = [0, 10]", "from 1 to"),
        ("start = 5", "G-code in quotes"),
        ("start = 'g0x0m04 s9'\nlaser = true", "only pen_down may turn a laser on"),
    ] {
        folder.write("m.toml", format!("pen_up = 'M5'\npen_down = 'M3'\nfeed = 100\n{line}"));
        folder.frond("s.scm --machine m.toml -o a.gcode").fails(1, words).fails(1, "m.toml:4");
    }
    folder.frond("s.scm --machine lazer -o a.gcode").fails(2, "did you mean laser?");
}

#[test]
fn a_machine_homes_first_and_lowers_its_pen_at_the_drawing_feed() {
    let folder = Folder::with("(forward 10)");
    folder.write(
        "m.toml",
        "pen_up = 'G0 Z2'\npen_down = 'G1 Z0'\nfeed = 300\ntravel_feed = 6000\nstart = ['$H', 'G92 X0 Y0']",
    );
    folder.frond("s.scm --machine m.toml -o a.gcode").ok();
    let gcode = folder.text("a.gcode");
    assert!(
        gcode.contains(")\n$H\nG21 G90 G17 G94\nG92") && gcode.contains("F6000\nG1 F300\nG1 Z0\n"),
        "{gcode}"
    );
    assert!(plotted("(with-layer \"%notes\" (forward 5))", "-o a.gcode").1.contains("the plot has no lines"));
}
