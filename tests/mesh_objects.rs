//! The names, materials and bones of GLB and OBJ.

use serde_json::{Value, json};

use crate::harness::*;

struct Glb {
    json: Value,
    data: Vec<u8>,
}

impl Glb {
    fn of(script: &str, flags: &str) -> Self {
        let folder = Folder::with(script);
        folder.frond(&format!("s.scm -o a.glb {flags}")).ok();
        let bytes = folder.bytes("a.glb");
        let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        Self { json: serde_json::from_slice(&bytes[20..end]).unwrap(), data: bytes[end + 8..].to_vec() }
    }

    fn list(&self, name: &str) -> &[Value] {
        self.json[name].as_array().unwrap()
    }

    fn entry(&self, list: &str, index: &Value) -> &Value {
        &self.json[list][index.as_u64().unwrap() as usize]
    }

    /// The names from a node down. One with a mesh has a star.
    fn outline(&self, node: &Value) -> String {
        let children: Vec<String> = node["children"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|at| self.outline(self.entry("nodes", at)))
            .collect();
        let star = if node["mesh"].is_null() { "" } else { "*" };
        let children = if children.is_empty() { String::new() } else { format!("({})", children.join(", ")) };
        format!("{}{star}{children}", node["name"].as_str().unwrap())
    }

    /// The first bytes of an attribute, for each vertex of the first primitive.
    fn attribute<const N: usize>(&self, name: &str) -> Vec<[u8; N]> {
        let accessor = self.entry("accessors", &self.json["meshes"][0]["primitives"][0]["attributes"][name]);
        let [start, count, stride] =
            [&accessor["byteOffset"], &accessor["count"], &self.json["bufferViews"][0]["byteStride"]]
                .map(|number| number.as_u64().unwrap() as usize);
        (0..count).map(|vertex| self.data[start + vertex * stride..][..N].try_into().unwrap()).collect()
    }
}

fn outline(script: &str) -> String {
    let glb = Glb::of(script, "");
    glb.outline(&glb.json["nodes"][0])
}

fn obj_names(script: &str) -> Vec<String> {
    let obj = exported(&scene(script), frond::Format::Obj);
    obj.lines().filter(|line| line.starts_with(['o', 'u'])).map(str::to_owned).collect()
}

#[test]
fn layers_and_groups_are_named_objects() {
    let script = "(title \"Ash\") (with-layer \"wood\" (forward 1) (with-group \"twig\" (forward 1) (with-group \"bud\" (dot 1))))
        (with-layer \"leaves\" (forward 1) (draw-scene (curved-leaf)))";
    assert_eq!(outline(script), "Ash(wood*(twig*(bud*)), leaves*)");
    let names = [
        "o wood",
        "usemtl wood",
        "o wood_twig",
        "usemtl wood",
        "o wood_bud",
        "usemtl wood",
        "o leaves",
        "usemtl leaves",
    ];
    assert_eq!(obj_names(script), names);
}

#[test]
fn the_groups_of_a_reused_shape_are_objects_in_each_place() {
    let script = "(define-shape (flower) (with-group 'stalk (forward 1)) (with-group 'head (dot 1))) (flower) (flower)";
    assert_eq!(outline(script), "drawing(stalk*, head*, stalk*, head*)");
}

#[test]
fn a_group_round_a_reused_part_is_one_node_with_the_shared_mesh() {
    let glb = Glb::of("(define s (curved-leaf)) (repeat 2 (left 9) (with-group 'leaf (draw-scene s)))", "");
    assert_eq!(
        (glb.outline(&glb.json["nodes"][0]).as_str(), glb.list("meshes").len()),
        ("drawing(leaf*, leaf*)", 1)
    );
}

#[test]
fn a_part_with_very_many_places_is_one_object() {
    let script = |count: u32| {
        format!(
            "(define s (with-scene (filled (rectangle 1 1)))) (with-layer 'tiles (repeat {count} (move 2) (draw-scene s)))"
        )
    };
    assert_eq!([9000, 11_000].map(|count| Glb::of(&script(count), "").list("nodes").len()), [2 + 9000, 2]);
}

#[test]
fn a_name_stays_one_word_in_an_obj() {
    let names = obj_names("(repeat 2 (with-group \"a b\\nf 1 2 3 #\\\\\" (dot 1)))");
    assert_eq!([&names[0], &names[2]], ["o a_b_f_1_2_3___", "o a_b_f_1_2_3___.2"]);
}

#[test]
fn only_what_is_translucent_is_blended() {
    let script = "(dot 4) (move 9) (with-opacity 0.5 (block 1 1 1))";
    let glb = Glb::of(script, "");
    let described = |primitive: &Value| {
        json!([
            glb.entry("materials", &primitive["material"])["alphaMode"],
            glb.entry("accessors", &primitive["indices"])["count"]
        ])
    };
    let primitives: Value =
        glb.json["meshes"][0]["primitives"].as_array().unwrap().iter().map(described).collect();
    // A ball has 6 bands and 2 fans of 12 sides, and a block has 12 triangles.
    assert_eq!(primitives, json!([["OPAQUE", 3 * 14 * 12], ["BLEND", 3 * 12]]));
    assert_eq!(obj_names(script), ["o drawing", "usemtl opaque", "usemtl translucent"]);
}

#[test]
fn a_glb_is_in_metres_and_its_instances_turn_with_it() {
    let glb = Glb::of(
        "(define s (with-scene (block 1 1 1))) (left 90) (repeat 2 (move 10) (draw-scene s))",
        "--unit 10cm --up z",
    );
    assert!(nearly_equal(&glb.json["accessors"][0]["max"], &json!([0.05, 0.05, 0.05])));
    let matrix = &glb.list("nodes").last().unwrap()["matrix"];
    assert!(nearly_equal(matrix, &json!([0, 0, 1, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 2, 1])), "{matrix}");
}

#[test]
fn each_step_of_a_small_tree_is_a_bone_that_carries_its_leaf() {
    // The mitred stem and branch are one line.
    for pen in ["", "(pen-join 'miter)"] {
        let glb = Glb::of(
            &format!(
                "{pen} (pen-width 0.1) (forward 1) (with-copy (left 90) (forward 1) (move 2) (dot 1)) (forward 1)"
            ),
            "--skeleton",
        );
        assert_eq!(glb.outline(&glb.json["nodes"][0]), "root(bone 1(bone 2, bone 3))");
        for (position, [bone]) in
            glb.attribute::<8>("POSITION").into_iter().zip(glb.attribute::<1>("JOINTS_0"))
        {
            let [x, y] = [0, 1].map(|axis| f32::from_le_bytes(position.as_chunks().0[axis]));
            let expected =
                [(x < 0.5, 1), (y > 0.5, 2), (x > 1.9, 3)].into_iter().find(|(is_there, _)| *is_there);
            assert!(expected.is_none_or(|(_, expected)| bone == expected), "{pen}: {x} {y} has {bone}");
        }
    }
}

#[test]
fn a_large_tree_has_at_most_64_bones_and_uses_most_of_them() {
    let bones =
        Glb::of(&tree("define", 10), "--skeleton").json["skins"][0]["joints"].as_array().unwrap().len();
    assert!((48..=64).contains(&bones), "{bones}");
}

#[test]
fn no_two_objects_of_an_obj_have_one_name() {
    let names = obj_names("(for ((name '(a a a.2))) (with-group name (dot 1)))");
    assert_eq!([&names[0], &names[2], &names[4]], ["o a", "o a.2", "o a.2.2"]);
}

/// The bones that have vertices.
fn bones_in_use(script: &str, flags: &str) -> Vec<u8> {
    let mut bones = Glb::of(script, &format!("--skeleton {flags}")).attribute::<1>("JOINTS_0").concat();
    bones.sort_unstable();
    bones.dedup();
    bones
}

#[test]
fn a_straight_stem_keeps_its_bones_at_low_detail() {
    assert_eq!(bones_in_use("(pen-width 0.3) (repeat 4 (forward 1))", "--mesh-detail low"), [1, 2, 3, 4]);
}

#[test]
fn a_twig_after_a_move_hangs_on_its_stem_and_an_outlined_leaf_has_no_bones() {
    let script = "(forward 1) (move 0.1) (forward 1) (with-fill 'green (repeat 3 (left 120) (forward 1)))";
    let glb = Glb::of(script, "--skeleton");
    assert_eq!(
        (glb.outline(&glb.json["nodes"][0]).as_str(), bones_in_use(script, "")),
        ("root(bone 1(bone 2))", vec![1, 2])
    );
}

#[test]
fn a_translucent_taper_bends_with_each_of_its_bones() {
    let script =
        "(with-opacity 0.5 (with-taper (dotimes (i 3) (pen-width (- 0.3 (* i 0.1))) (forward 1) (left 5))))";
    assert_eq!(bones_in_use(script, ""), [1, 2, 3]);
}

#[test]
fn a_flat_name_has_its_layer_though_they_begin_alike() {
    assert_eq!(obj_names("(with-layer 'leaf (with-group 'leaflet (dot 1)))")[0], "o leaf_leaflet");
}
