//! Version 2 of the scene format, rounding, and converting between the versions.

use frond::{Format, Scene};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::harness::*;

const VERSION_2: &str = "--scene-version 2";

fn count(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

fn with_shapes(keys: Value) -> String {
    let mut scene = json!({"format": "frond-scene", "version": 2, "shapes": []});
    scene.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    scene.to_string()
}

fn placing(part: usize, matrix: [f64; 6]) -> Value {
    json!({"type": "part", "part": part, "matrix": matrix})
}

#[test]
fn a_version_2_scene_opens_whole() {
    let (folder, fixture) = (Folder::new(), source("tests/fixtures/scene-v2.json"));
    folder.write("a.json", &fixture).frond("a.json --scene-version 2 -o b.json").ok();
    assert_eq!(folder.text("b.json"), fixture);
}

#[test]
fn every_gallery_script_passes_the_schema_and_reads_back_as_the_same_picture() {
    let folder = Folder::new();
    let listing = folder.frond("examples").ok().out;
    let names: Vec<&str> =
        listing.lines().take_while(|line| !line.is_empty()).flat_map(|line| line.split(' ').next()).collect();
    names.par_iter().for_each(|name| {
        let script = repository(&format!("scripts/{name}.scm"));
        let folder_of_its_own = Folder::new();
        folder_of_its_own
            .write("s.scm", std::fs::read(script).unwrap())
            .write("leaf.svg", source("scripts/leaf.svg"));
        let run = |arguments: &str| {
            folder_of_its_own.write("curves.l", source("scripts/curves.l")).frond(arguments).ok()
        };
        run("s.scm --size 48 --scene-version 2 -o a.json -o a.png");
        run("a.json --size 48 -o b.png");
        assert!(folder_of_its_own.png("a.png") == folder_of_its_own.png("b.png"), "{name}");
        // The validator takes a minute for a few megabytes, so of each long list it gets a sample.
        folder.write(&format!("{name}.json"), sampled(folder_of_its_own.json("a.json")).to_string());
    });
    assert!(names.len() > 50);
    if installed("jsonschema") {
        let instances: String = names.iter().map(|name| format!("-i {name}.json ")).collect();
        folder
            .write("fixture.json", source("tests/fixtures/scene-v2.json"))
            .write("schema", source("docs/scene-2.schema.json"));
        folder.tool("jsonschema", &format!("{instances} -i fixture.json schema"));
    }
}

fn sampled(value: Value) -> Value {
    match value {
        Value::Array(items) => {
            let stride = if items.len() > 16 { items.len() / 8 } else { 1 };
            items.into_iter().step_by(stride).map(sampled).collect()
        }
        Value::Object(keys) => keys.into_iter().map(|(key, value)| (key, sampled(value))).collect(),
        plain => plain,
    }
}

#[test]
fn the_schema_refuses_a_matrix_or_a_point_of_the_wrong_size() {
    if !installed("jsonschema") {
        return;
    }
    let (folder, fixture) = (Folder::new(), source("tests/fixtures/scene-v2.json"));
    folder.write("schema", source("docs/scene-2.schema.json"));
    for (from, to) in [
        ("\"matrix\":[", "\"matrix\":[0,"),
        ("[[0,0],[1,1]]", "[[0,0],[1,1,1]]"),
        ("\"lines\":[[[", "\"lines\":[[[0,"),
    ] {
        finish(&mut folder.command("jsonschema", "schema"), &fixture.replacen(from, to, 1))
            .fails(1, "is too long");
    }
}

#[test]
fn a_reused_part_is_stored_once_and_placed_by_a_matrix() {
    let script = "(define-shape (tick) (polyline '((0 0) (1 0))))
        (repeat 1000 (shift-color #:hue 7) (tick)) (jump 3 4) (left 90) (turtle-scale 2) (tick)";
    let scene = json_with(VERSION_2, script);
    assert_eq!([&scene["parts"], &scene["parts"][0]["shapes"], &scene["shapes"]].map(count), [1, 1, 1001]);
    assert_eq!(scene["shapes"][1000]["matrix"], json!([0, 2, -2, 0, 3, 4]));
}

#[test]
fn the_dragon_of_order_40_is_small_and_reads_back_as_the_same_png() {
    let folder = Folder::with(&source("scripts/dragon.scm"));
    folder.frond("s.scm -D order=40 --scene-version 2 --size 200 -o a.json -o a.png").ok();
    folder.frond("a.json --size 200 -o b.png").ok().fails(0, "1,099,511,627,776 segments");
    assert!(folder.bytes("a.json").len() < 20_000 && folder.png("a.png") == folder.png("b.png"));
    folder.frond("a.json -o b.json").fails(3, "past the limit").fails(3, "--scene-version 2");
}

#[test]
fn widths_and_colours_do_not_multiply_the_styles() {
    let scene = json_with(
        VERSION_2,
        "(dotimes (i 100) (pen-width (+ i 1)) (pen-color (rgb (/ i 255) 0 0)) (forward 1))",
    );
    let lines = &scene["shapes"][0];
    assert_eq!([&scene["styles"], &scene["shapes"], &lines["lines"]].map(count), [1, 1, 100]);
    assert_eq!(
        json!([lines["widths"][99], lines["colors"][99], lines["lines"][99]]),
        json!([100, "#630000", [[99, 0], [100, 0]]])
    );
}

#[test]
fn a_quarter_circle_is_one_bezier() {
    let scene = json_with(VERSION_2, "(arc 1 90)");
    let curves = &scene["shapes"][0]["contours"][0]["curves"];
    // The handles of the usual approximation are 4 (√2 − 1) / 3 radii long.
    let handle = curves[0]["controls"][0][0].as_f64().unwrap();
    assert!(count(curves) == 1 && (handle - 4.0 * (2.0_f64.sqrt() - 1.0) / 3.0).abs() < 1e-3, "{curves}");
}

#[test]
fn a_curve_without_points_of_its_own_is_followed() {
    let curves = json!([{"from": 0, "to": 1, "controls": [[0, 4], [2, 4]]}]);
    let arch = json!({"shapes": [{"type": "polyline", "contours": [{"points": [[0, 0], [2, 0]], "curves": curves}]}]});
    // Half way, a cubic is at three quarters of the height of its controls.
    assert_figure(&Scene::from_json(&with_shapes(arch)).unwrap(), 64, [0.0, 0.0, 2.0, 3.0]);
}

#[test]
fn a_line_continues_into_the_next_part_only_if_a_split_would_show() {
    let continues = |pen: &str| {
        let scene = json_with(
            VERSION_2,
            &format!(
                "(define-shape (side) (forward 1) (left 60)) (pen-width 0.1) {pen} (side) (side) (move 1) (side)"
            ),
        );
        scene["shapes"].as_array().unwrap().iter().map(|shape| shape["continues"] == true).collect::<Vec<_>>()
    };
    assert_eq!(["", "(pen-join 'miter)"].map(continues), [[false; 3], [false, true, false]]);
}

#[test]
fn a_flat_drawing_of_tilted_parts_has_three_dimensions() {
    let script = "(define-shape (s) (pitch-up 90) (forward 1)) (roll-left 90) (with-copy (s)) (move 1) (s)";
    let (folder, scene) = (Folder::new(), json_with(VERSION_2, script));
    folder.write("a.json", scene.to_string()).frond("a.json -o b.json").ok();
    assert!(scene["dimensions"] == 3 && nearly_equal(&folder.json("b.json"), &json(script)));
}

#[test]
fn precision_rounds_either_version() {
    for (flags, points) in [("", "/shapes/0/points"), (VERSION_2, "/shapes/0/contours/0/points")] {
        let scene = json_with(&format!("--precision 2 {flags}"), "(left 30) (forward 10)");
        assert_eq!(scene.pointer(points), Some(&json!([[0, 0], [8.66, 5]])));
    }
}

#[test]
fn a_rounded_part_is_as_exact_as_its_magnification_needs() {
    let script = "(define tiny (with-scene (with-copy (left 30) (forward 0.001)))) (with-scale 10000 (draw-scene tiny))";
    let scene = json_with("--precision 2 --scene-version 2", script);
    let max = Scene::from_json(&scene.to_string()).unwrap().bounds().unwrap().max;
    assert!((max[0] - 75.0_f64.sqrt()).abs() <= 0.005 && (max[1] - 5.0).abs() <= 0.005, "{max:?}");
}

#[test]
fn rounding_that_would_show_gets_a_warning() {
    Folder::with("(forward 0.01)").frond("s.scm --precision 3 -o a.json").fails(0, "a width by 48.0 pixels");
}

#[test]
fn a_large_version_1_file_says_that_version_2_is_smaller() {
    let folder = Folder::with(
        "(define leaf (curved-leaf)) (repeat 1500 (roll-left 137) (move 0.1) (draw-scene leaf))",
    );
    folder.frond("s.scm -o a.json").fails(0, "MB in version 2");
    assert!(folder.bytes("a.json").len() > 20_000_000);
    assert!(!folder.frond("s.scm --scene-version 1 -o a.json").ok().err.contains("warning"));
}

#[test]
fn a_shapes_id_and_data_survive_both_versions_and_reach_the_svg() {
    let data = json!({"species": "<Fraxinus>", "rings": [1, {"year": null}]});
    let shape =
        json!({"type": "polyline", "style": 0, "id": "stem", "data": data, "points": [[0, 0], [1, 1]]});
    let (folder, scene) = (
        Folder::new(),
        with_shapes(json!({"version": 1, "styles": [{"stroke": "#000000"}], "shapes": [shape]})),
    );
    folder.write("a.json", scene).frond("a.json --scene-version 2 -o b.json").ok();
    folder.frond("b.json -o c.json -o c.svg").ok();
    assert_eq!(folder.json("b.json")["shapes"][0]["data"], data);
    assert!(folder.json("c.json")["shapes"] == json!([shape]) && folder.json("c.json")["groups"].is_null());
    assert!(
        folder
            .text("c.svg")
            .contains(r#"class="stem" inkscape:label="stem" data-species="&lt;Fraxinus&gt;""#)
    );
}

#[test]
fn a_line_of_no_width_is_clear_in_version_1_and_keeps_its_colour() {
    let scene = json(
        "(pen-color \"#ff000080\") (pen-width 1) (with-taper (forward 0) (pen-width 0.05) (forward 10))",
    );
    let spine = &styled_shapes(&scene)[1]["style"];
    assert!(spine["role"] == "spine" && spine["stroke"] == "#ff000000", "{spine}");
    let read_back = Scene::from_json(&scene.to_string()).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&exported(&read_back, Format::Json)).unwrap(), scene);
}

#[test]
fn a_script_saves_and_loads_either_version() {
    let folder = Folder::with(
        "(define mark (with-scene (with-copy (pen-color 'red) (forward 1/3))))
         (save-scene mark \"one.json\") (save-scene mark \"two.json\" #:version 2 #:precision 4)
         (pen-color 'blue) (draw-scene (load-scene \"one.json\")) (left 90) (draw-scene (load-scene \"two.json\"))",
    );
    folder.frond("s.scm -o a.json").ok();
    assert_eq!(["one.json", "two.json"].map(|name| folder.json(name)["version"].clone()), [1, 2]);
    let shapes = styled_shapes(&folder.json("a.json"));
    assert_eq!(
        [&shapes[0]["points"][1], &shapes[1]["points"][1]],
        [&json!([1.0 / 3.0, 0]), &json!([0, 0.3333])]
    );
    assert!(shapes.iter().all(|shape| shape["style"]["stroke"] == "#ff0000"));
}

#[test]
fn load_scene_obeys_the_folder_rules() {
    Folder::with("(load-scene \"../a.json\")").frond("s.scm").fails(1, "may not read");
}

#[test]
fn a_faulty_scene_gets_its_line_its_place_and_its_cause() {
    let fixture = source("tests/fixtures/scene-v2.json");
    for (from, to, words) in [
        ("\"part\":1", "\"part\":7", "in shapes[6], there is no part 7: the scene has 2 parts"),
        ("\"dot\",\"style\":0", "\"dot\",\"style\":9", "in parts[0].shapes[0], there is no style 9"),
        ("\"group\":1", "\"group\":2", "there is no group 2"),
        ("\"node\":6", "\"node\":7", "there is no node 7"),
        (
            "\"type\":\"dot\"",
            "\"type\":\"part\",\"part\":0",
            "in parts[0].shapes[0], part 0 is placed within itself",
        ),
        ("[-2,0,0,-1,4,2]", "[-2,0,0,-1,4]", "the matrix has 5 numbers"),
        ("[-2,0,0,-1,4,2]", "[1e200,0,0,-1,4,2]", "past the limit"),
        ("\"from\":0,\"to\":5", "\"from\":0,\"to\":50", "curves[0] goes from 0 to 50"),
        ("\"widths\":[0.01,", "\"widths\":[", "each of the \"lines\" needs"),
        ("\"butt\"", "\"flat\"", "in styles[2], the cap is \"flat\""),
        (
            "\"age\":2},\"parent\":null",
            "\"age\":2},\"parent\":0",
            "in groups[0], the parent is not an earlier group",
        ),
    ] {
        let line = fixture[..fixture.find(from).unwrap()].lines().count();
        let folder = Folder::new();
        folder
            .write("a.json", fixture.replacen(from, to, 1))
            .frond("a.json")
            .fails(1, words)
            .fails(1, &format!("a.json:{line}:"));
    }
    let broken = Scene::from_json(&fixture.replace("[-1,0,1,", "[-1,1,1,")).unwrap_err();
    assert!(broken.message().contains("parents[1] is 1"));
}

#[test]
fn a_small_file_that_unfolds_to_a_vast_drawing_obeys_the_limits() {
    let mut parts = vec![json!({"shapes": [{"type": "dot", "center": [0, 0], "radius": 1}]})];
    parts.extend((0..200).map(|part| json!({"shapes": [placing(part, [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]), placing(part, [0.0, 1.0, -1.0, 0.0, 1.0, 0.0])]})));
    let folder = Folder::new();
    folder.write(
        "a.json",
        with_shapes(json!({"parts": parts, "shapes": [placing(200, [1.0, 0.0, 0.0, 1.0, 0.0, 0.0])]})),
    );
    for output in ["b.json", "b.svg", "b.glb"] {
        capped(&folder, &format!("a.json -o {output}")).fails(3, "--max-segments");
    }
}

#[test]
fn parts_may_nest_deeply_and_come_in_any_order() {
    const DEPTH: usize = 20_000;
    let step = |part: usize| json!({"shapes": [placing(part + 1, [1.0, 0.0, 0.0, 1.0, 1.0, 0.0])]});
    let last = json!({"shapes": [{"type": "polyline", "contours": [{"points": [[0, 0], [0, 1]]}]}]});
    let parts: Vec<Value> = (0..DEPTH).map(step).chain([last]).collect();
    let scene = with_shapes(json!({"parts": parts, "shapes": [placing(0, [1.0, 0.0, 0.0, 1.0, 0.0, 0.0])]}));
    assert_figure(&Scene::from_json(&scene).unwrap(), 1, [DEPTH as f64, 0.0, DEPTH as f64, 1.0]);
}

#[test]
fn rounding_does_not_break_a_line_that_runs_through_parts() {
    let script = "(define-shape (side) (forward 100) (left 72)) (pen-width 20) (pen-cap 'butt) (pen-join 'miter) (repeat 5 (side))";
    let rounded =
        Scene::from_json(&json_with("--scene-version 2 --precision 3", script).to_string()).unwrap();
    assert!(picture_of(&rounded) == picture(script));
}

#[test]
fn a_shape_with_an_id_stays_in_its_text() {
    let text = json!({"text": "I", "origin": [0, 0], "axes": [[1, 0], [0, 1]], "width": 1});
    let stroke = |id: &str| json!({"type": "polyline", "group": 0, "id": id, "contours": [{"points": [[0, 0], [0, 1]]}]});
    let scene =
        Scene::from_json(&with_shapes(json!({"groups": [text], "shapes": [stroke("a"), stroke("b")]})))
            .unwrap();
    let (written, svg): (Value, String) =
        (serde_json::from_str(&exported(&scene, Format::Json)).unwrap(), exported(&scene, Format::Svg));
    assert_eq!(
        (count(&written["groups"]), &written["shapes"][1]["group"], &written["shapes"][1]["id"]),
        (1, &json!(0), &json!("b"))
    );
    assert!(svg.matches(">I</text>").count() == 1 && svg.contains("class=\"b\""), "{svg}");
}

#[test]
fn dashes_stay_one_line_with_the_first_id_and_a_warning_for_another() {
    for (id, warns) in [(json!(null), false), (json!("a"), false), (json!("b"), true)] {
        let first = json!({"type": "polyline", "style": 0, "id": "a", "points": [[0, 0], [5, 5]]});
        let second =
            json!({"type": "polyline", "style": 0, "id": id, "continues": true, "points": [[0, 5], [5, 0]]});
        let scene =
            json!({"version": 1, "styles": [{"stroke": "#ff000080", "width": 1}], "shapes": [first, second]});
        let folder = Folder::new();
        let said = folder.write("a.json", with_shapes(scene)).frond("a.json -o b.json").ok().err;
        let second = &folder.json("b.json")["shapes"][1];
        assert!(
            second["continues"] == true && second["id"] == "a" && said.contains("is dropped") == warns,
            "{said}"
        );
    }
}

#[test]
fn a_width_scale_applies_to_a_list_of_lines() {
    let lines = json!({"type": "lines", "lines": [[[0, 0], [1, 0]]], "colors": ["#ff0000"], "widths": [2], "width_scale": 3});
    let scene = Scene::from_json(&with_shapes(json!({"shapes": [lines]}))).unwrap();
    assert!(exported(&scene, Format::Json).contains("\"width\":6.0"));
}
