//! The scene format.

use frond::{Format, Scene};

use crate::harness::*;

#[test]
fn a_version_1_scene_opens_whole() {
    let fixture = source("tests/fixtures/scene-v1.json");
    assert_eq!(exported(&Scene::from_json(&fixture).unwrap(), Format::Json), fixture);
}

#[test]
fn what_frond_writes_passes_the_schema_and_a_broken_scene_does_not() {
    if !installed("jsonschema") {
        return;
    }
    let folder = Folder::new();
    folder.write("schema.json", source("docs/scene.schema.json"));
    let validated = |scene: &serde_json::Value| {
        finish(&mut folder.command("jsonschema", "schema.json"), &scene.to_string())
    };
    let mut scenes = ["branch", "logo-rosette", "tree-3d", "two-pens"]
        .map(|name| json(&source(&format!("scripts/{name}.scm"))))
        .to_vec();
    scenes.extend([json(""), serde_json::from_str(&source("tests/fixtures/scene-v1.json")).unwrap()]);
    scenes.push(json(
        "(background (linear-gradient 9 '(\"red\" \"blue\"))) (with-fill (radial-gradient 1 '(\"red\" \"blue\")) (circle 1))
         (with-opacity 0.001 (dot 1) (forward 1)) (pen-width 1) (with-taper (forward 0) (pen-width 0) (forward 1))",
    ));
    scenes.push(json("(pitch-up 30) (filled (circle 1))"));
    scenes.iter().for_each(|scene| drop(validated(scene).ok()));
    scenes[0]["dimensions"] = 3.into();
    validated(&scenes[0]).fails(1, "is too short");
    let mut mitred = json("(pen-width 1) (pen-join 'miter) (forward 1)");
    mitred["shapes"][0]["line"]["points"][0] = serde_json::json!([0, 0, 0]);
    validated(&mitred).fails(1, "is too long");
}

#[test]
fn a_miter_limit_need_not_be_whole() {
    // The miter of a right angle is √2 widths long. It covers a square of 1 by 1, and a bevel half of that.
    let inked = |limit: f64| {
        let text = format!(
            r##"{{"format": "frond-scene", "version": 1, "canvas": {{"min": [-5, -5], "max": [15, 15]}},
            "styles": [{{"stroke": "#000000", "width": 2, "join": "miter", "miter_limit": {limit}}}],
            "shapes": [{{"type": "polyline", "style": 0, "points": [[0, 0], [10, 0], [10, 10]]}}]}}"##
        );
        let scene = Scene::from_json(&text).unwrap();
        [ink(&picture_of(&scene)) / 100.0, ink(&rendered(&exported(&scene, Format::Svg))) / 2500.0]
    };
    let (pointed, bevelled) = (inked(1.45), inked(1.4));
    assert!((0..2).all(|at| (pointed[at] - bevelled[at] - 0.5).abs() < 0.02), "{pointed:?} {bevelled:?}");
}

#[test]
fn another_programs_scene_may_order_omit_and_add_keys() {
    let text = r#"{"shapes": [{"points": [[0, 0], [3e0, 4]], "id": 1, "style": 0.0, "type": "polyline"}],
        "by": {"tool": []}, "styles": [{"stroke": "Red"}], "version": 1.0, "format": "frond-scene"}"#;
    assert_figure(&Scene::from_json(text).unwrap(), 1, [0.0, 0.0, 3.0, 4.0]);
}

#[test]
fn a_faulty_scene_gets_its_line_and_cause() {
    let fixture = source("tests/fixtures/scene-v1.json");
    for (from, to, line, words) in [
        ("\"version\": 1", "\"version\": 3", 2, "version 3, and this Frond reads up to version 2"),
        ("frond-scene", "other", 2, "not a Frond scene"),
        ("\"style\":1,\"center\"", "\"style\":9,\"center\"", 14, "uses style 9"),
        (",\"radius\":1", "", 14, "needs a \"center\" and a \"radius\""),
        ("\"radius\":1", "\"radius\":-1", 14, "cannot be a width or a radius"),
        ("[10,5]]", "[10,5,1]]", 12, "\"dimensions\" is 2"),
        ("[10,5]]", "[1e300,5]]", 12, "past the limit"),
        ("\"circle\"", "\"blob\"", 14, "blob"),
        ("#008000", "greeen", 8, "not a CSS colour"),
        ("[20.0,10.0]", "[20.0,-10.0]", 4, "max above its min"),
        ("\n  ]\n}\n", "", 15, "the file ends inside"),
    ] {
        let folder = Folder::new();
        folder
            .write("a.json", fixture.replacen(from, to, 1))
            .frond("a.json")
            .fails(1, words)
            .fails(1, &format!("a.json:{line}:"));
    }
}
