//! `load-svg`.

use serde_json::json;

use crate::harness::*;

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
    let points: Vec<f64> = drawn["shapes"][0]["points"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|point| [round(&point[0]), round(&point[1])])
        .collect();
    assert_eq!(points, [2.0, 9.0, 8.0, 9.0, 8.0, 7.0]);
    assert_eq!(
        (&drawn["styles"][0]["stroke"], round(&drawn["styles"][0]["width"])),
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
        ["gradients", "filters", "text", "images", "other files"].iter().all(|what| run.err.contains(what)),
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
