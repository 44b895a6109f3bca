//! `load-svg`, and an SVG as the input.

use serde_json::json;

use crate::harness::*;
use crate::plotting::labels;

fn imported(attributes: &str, body: &str) -> (Folder, Run) {
    let folder = Folder::with("(load-svg \"m.svg\")");
    folder.write("m.svg", format!("<svg xmlns='http://www.w3.org/2000/svg' {attributes}>\n{body}\n</svg>"));
    let run = folder.frond("s.scm -o a.json -o a.png --size 100x100 --margin 0");
    (folder, run)
}

#[test]
fn a_motif_is_upright_and_in_its_own_units() {
    let (folder, _) = imported(
        "width='10cm' height='5cm' viewBox='0 0 20 10'",
        "<g transform='translate(2 1) scale(2)'><path d='M0 0h3v1' fill='none' stroke='red' stroke-width='0.25' opacity='0.5'/></g>",
    );
    let round = |value: &serde_json::Value| (value.as_f64().unwrap() * 1e4).round() / 1e4;
    let drawn = folder.json("a.json");
    let points: Vec<f64> = drawn["shapes"][0]["line"]["points"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|point| [round(&point[0]), round(&point[1])])
        .collect();
    assert_eq!(points, [2.0, 9.0, 8.0, 9.0, 8.0, 7.0]);
    assert_eq!(
        (&drawn["styles"][1]["stroke"], round(&drawn["styles"][1]["width"])),
        (&json!("#ff000080"), 0.5)
    );
}

#[test]
fn curves_are_round_and_holes_stay_holes() {
    for ring in ["fill-rule='evenodd' d='M0 0h10v10H0zM3 3h4v4H3z'", "d='M0 0h10v10H0zM3 3v4h4V3z'"] {
        let picture = imported("viewBox='0 0 10 10'", &format!("<path fill='blue' {ring}/>")).0.png("a.png");
        assert_eq!(
            [pixel(&picture, 50, 50), pixel(&picture, 15, 15), pixel(&picture, 85, 50)],
            [[255; 4], [0, 0, 255, 255], [0, 0, 255, 255]]
        );
    }
    let disc = imported("viewBox='0 0 10 10'", "<circle cx='5' cy='5' r='5'/>").0.png("a.png");
    let area: f64 = disc.pixels().iter().map(|pixel| 1.0 - f64::from(pixel.red()) / 255.0).sum();
    assert!((area / (std::f64::consts::PI * 2500.0) - 1.0).abs() < 0.005, "{area}");
}

#[test]
fn what_cannot_be_carried_over_is_named_and_no_linked_file_is_read() {
    let body = "<linearGradient id='g'><stop stop-color='#000'/><stop offset='1' stop-color='#888'/></linearGradient><filter id='f'><feGaussianBlur/></filter>
        <rect width='5' height='5' fill='url(#g)' filter='url(#f)'/><text>hi</text><image href='other.svg' width='9' height='9'/><use href='other.svg#a'/>";
    let (folder, _) = imported("viewBox='0 0 10 10'", body);
    let run = folder.write("other.svg", source("scripts/leaf.svg")).frond("s.scm -o a.json").ok();
    assert!(
        ["filters", "text", "images", "other files"].iter().all(|what| run.err.contains(what)),
        "{run:?}"
    );
    assert_eq!(
        (
            folder.json("a.json")["shapes"].as_array().unwrap().len(),
            &folder.json("a.json")["styles"][0]["fill"]
        ),
        (1, &json!("#444444"))
    );
}

#[test]
fn a_malformed_svg_gets_a_clear_error() {
    imported("", "<path d='M0 0'>").1.fails(1, "m.svg is not a valid SVG").fails(1, "m.svg:3:");
    imported("", &"<g>".repeat(100_000)).1.fails(1, "nested");
}

const SQUARE: &str = "viewBox='0 0 100 100' width='100' height='100'";

#[test]
fn strokes_clips_and_the_edge_of_the_view_box_look_as_in_resvg() {
    for body in [
        "<path d='M20 20H80V80' fill='none' stroke='black' stroke-width='20'/>",
        "<path d='M20 20L50 80 60 20M60 20H90' fill='none' stroke='teal' stroke-width='8' stroke-miterlimit='10' stroke-linecap='square'/>",
        "<path d='M20 20H80V80H20z' fill='none' stroke='red' stroke-width='6' stroke-dasharray='20 5 7' stroke-dashoffset='9'/>",
        "<path d='M20 20H80V80H20z' fill='none' stroke='red' stroke-width='16' stroke-dasharray='0 20' stroke-linecap='round'/>",
        "<path d='M10 50H90M50 10V90' stroke='blue' stroke-opacity='.5' stroke-width='15'/>",
        "<path transform='scale(10 1)' d='M1 20H9V80H1z' fill='none' stroke='black' stroke-linejoin='round'/>",
        "<circle cx='90' cy='50' r='40' fill='gold' stroke='navy' stroke-width='9'/><rect x='400' width='50' height='50'/>",
        "<clipPath id='c' transform='rotate(10)'><circle cx='50' cy='40' r='30'/><rect width='30' height='30'/></clipPath>
         <g clip-path='url(#c)'><rect width='60' height='100' fill='green'/><path d='M0 50H99' stroke='red' stroke-width='12'/></g>",
    ] {
        let (folder, _) = imported(SQUARE, body);
        let expected = finely_rendered(&folder.text("m.svg"));
        // The motif goes on a larger canvas, where anything past its edge would show.
        folder.write("s.scm", "(canvas 400 400) (draw-scene (load-svg \"m.svg\"))");
        for (input, name) in [("s.scm --view 0,0,100,100", "motif"), ("m.svg", "input")] {
            let run = folder.frond(&format!("{input} --size 100 --background none -o {name}.png")).ok();
            let (mean, largest) = difference(&expected, &folder.png(&format!("{name}.png")));
            assert!(mean < 0.2 && largest < 8.0 && !run.err.contains("warning"), "{mean} {largest} {run:?} {body}");
        }
        assert!(folder.json("a.json")["bounds"]["max"][0].as_f64().unwrap() < 100.001);
    }
}

#[test]
fn a_loss_gets_a_warning_only_if_it_changes_the_picture() {
    let discs = |apart: u32| {
        format!(
            "<g opacity='.5'><circle cx='20' cy='50' r='20' fill='red'/><circle cx='{}' cy='50' r='20'/></g>",
            20 + apart
        )
    };
    let blend = |x: u32| {
        format!(
            "<rect width='40' height='70' fill='#ff0'/><rect x='{x}' width='40' height='70' fill='#0ff' style='mix-blend-mode:multiply'/>"
        )
    };
    let ramp = "<linearGradient id='g'><stop stop-color='#fff'/><stop offset='.02'/></linearGradient><rect width='90' height='90' fill='url(#g)'/>";
    let cone = "<radialGradient id='g' r='.2' fx='0'><stop stop-color='#fff'/><stop offset='1'/></radialGradient><rect width='90' height='90' fill='url(#g)'/>";
    for (word, shows, hidden) in [
        ("opacity", discs(20), discs(50)),
        ("blend", blend(20), blend(50)),
        ("gradients", cone.to_owned(), format!("{cone}<rect width='100' height='100' fill='red'/>")),
        (
            "text",
            "<text>a</text><rect width='5' height='5'/>".to_owned(),
            "<defs><text>a</text></defs><text> </text><rect width='5' height='5'/>".to_owned(),
        ),
    ] {
        assert!(imported(SQUARE, &shows).1.ok().err.contains(word), "{shows}");
        assert!(!imported(SQUARE, &hidden).1.ok().err.contains("warning"), "{hidden}");
    }
    assert_eq!(imported(SQUARE, ramp).0.json("a.json")["styles"][0]["fill"], "#030303");
}

#[test]
fn an_svg_plots_at_its_own_size_with_its_layers_and_no_bridges_between_contours() {
    let layer = |label: &str, body: &str| format!("<g i:groupmode='layer' i:label='{label}'>{body}</g>");
    let specks = layer("1 dots", "<path d='M10 20.1h.1v.1h-.1z M90.1 20.3h.1v.1h-.1z M50 90.2h.1v.1h-.1z'/>");
    let line = layer(
        "%notes",
        "<clipPath id='c'><circle cx='50' cy='50' r='20'/></clipPath><path clip-path='url(#c)' d='M0 50H100' stroke='red' stroke-width='4'/>",
    );
    let attributes = "xmlns:i='http://www.inkscape.org/namespaces/inkscape' viewBox='0 0 100 100' width='10cm' height='100mm'";
    let (folder, _) = imported(attributes, &(specks + &line));
    for input in ["m.svg", "a.json --unit 1mm --page 100x100mm"] {
        let summary =
            folder.frond(&format!("{input} --plot --tolerance 0.001 --hatch 30,0 -o plot.svg")).ok().err;
        assert!(summary.contains("100 × 100 mm") && summary.contains("ink 41."), "{summary}");
        assert_eq!(labels(&folder.text("plot.svg")), ["1 dots", "%notes"]);
    }
}

#[test]
fn a_hole_is_a_contour_of_its_own_from_end_to_end() {
    let (folder, _) =
        imported(SQUARE, "<path fill-rule='evenodd' d='M0 0h90v90H0zM10 10h20v20H10zM50 50h20v20H50z'/>");
    folder.frond("a.json -o b.json -o b.svg -o b.obj").ok();
    assert_eq!(
        (&folder.json("a.json")["shapes"][0]["contours"], folder.text("b.json")),
        (&json!([4, 4, 4]), folder.text("a.json"))
    );
    assert_eq!(folder.text("b.svg").matches('z').count(), 3);
    // A polygon of 12 corners and 2 holes has 14 triangles.
    assert_eq!(folder.text("b.obj").matches("\nf ").count(), 14);
}

#[test]
fn a_plot_keeps_lines_along_an_edge_and_dots_under_a_clip_and_leaves_out_the_backdrop() {
    let clip = "<clipPath id='c'><circle cx='50' cy='50' r='30'/></clipPath>";
    for (body, ink, lifts) in [
        ("<rect width='100' height='100' fill='ivory'/><rect width='100' height='100' fill='none' stroke='red'/>".to_owned(), 400.0, 1),
        (format!("{clip}<circle cx='50' cy='50' r='30' fill='none' stroke='red' stroke-width='3' clip-path='url(#c)'/>"), 188.5, 1),
        (format!("{clip}<path d='M2 50H98' stroke='red' stroke-dasharray='0 5' stroke-linecap='round' clip-path='url(#c)'/>"), 0.0, 12),
    ] {
        let summary = imported("viewBox='0 0 100 100' width='100mm'", &body).0.frond("m.svg --plot -o p.svg").ok().err;
        let after: Vec<f64> = summary.split("→ ").skip(1).map(|rest| rest.split_whitespace().next().unwrap().parse().unwrap()).collect();
        assert!((after[0] - ink).abs() < 0.3 && after[2] == f64::from(lifts) && !summary.contains("warning"), "{summary}");
    }
}

#[test]
fn a_colour_in_newer_css_falls_back_or_gets_a_warning() {
    let (folder, run) =
        imported(SQUARE, "<rect width='5' height='5' style='fill:#00f;fill:color(display-p3 0 0 1)'/>");
    assert!(folder.json("a.json")["styles"][0]["fill"] == "#0000ff" && !run.err.contains("warning"));
    assert!(
        imported(SQUARE, "<rect width='5' height='5' fill='oklch(.5 .1 9)'/>")
            .1
            .err
            .contains("colours cannot be read")
    );
}
