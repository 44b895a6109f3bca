//! The skeleton of `--skeleton`.

use serde_json::{Value, json};

use crate::harness::*;

fn skeleton(script: &str) -> Value {
    json_with("--skeleton", script)["skeleton"].take()
}

fn numbers(list: &Value) -> Vec<i64> {
    list.as_array().unwrap().iter().map(|number| number.as_i64().unwrap()).collect()
}

#[track_caller]
fn assert_tree(script: &str, parents: &[i64], depths: &[i64]) {
    let skeleton = skeleton(script);
    assert_eq!(
        (numbers(&skeleton["parents"]), numbers(&skeleton["depths"])),
        (parents.to_vec(), depths.to_vec()),
        "{script}"
    );
}

/// How many nodes there are at each depth.
fn levels(skeleton: &Value) -> Vec<usize> {
    let depths = numbers(&skeleton["depths"]);
    (0..=*depths.iter().max().unwrap())
        .map(|level| depths.iter().filter(|&&depth| depth == level).count())
        .collect()
}

fn nodes(scene: &Value) -> Value {
    scene["shapes"].as_array().unwrap().iter().map(|shape| shape["node"].clone()).collect()
}

#[test]
fn the_manuals_stem_and_branch_have_the_manuals_skeleton() {
    let page = source("docs/reference/scene-json.md");
    let blocks: Vec<&str> = page.split_once("### The skeleton").unwrap().1.split("```").collect();
    let expected: Value = serde_json::from_str(&blocks[3]["json".len()..]).unwrap();
    for version in ["1", "2"] {
        let scene = json_with(&format!("--skeleton --scene-version {version}"), &blocks[1]["scheme".len()..]);
        assert_eq!((&scene["skeleton"], nodes(&scene)), (&expected, json!([1, 2, 3])));
    }
}

#[test]
fn a_binary_tree_doubles_at_each_depth_however_it_is_drawn() {
    let plain = skeleton(&tree("define", 6));
    // The root is at depth 0 too.
    assert_eq!(levels(&plain), [2, 2, 4, 8, 16, 32]);
    let system =
        "(define-l-system s \"A(1)\" (\"A(s)\" -> \"F(s)[+(25)A(s*0.7)][-(35)A(s*0.7)]\")) (draw-system s 6)";
    let stamped = format!("(draw-scene (with-copy (with-scene {})))", tree("define", 6));
    let pushed = "(define (tree d size) (when (> d 0) (forward size)
        (push-turtle) (left 25) (tree (- d 1) (* 0.7 size)) (pop-turtle) (push-turtle) (right 35) (tree (- d 1) (* 0.7 size)) (pop-turtle))) (tree 6 1)";
    for script in [&tree("define-shape", 6), system, &stamped, pushed] {
        assert!(nearly_equal(&skeleton(script), &plain), "{script}");
    }
}

#[test]
fn a_bracketed_system_has_the_counts_of_its_growth_matrix() {
    // Each F becomes three at its own depth and two one deeper, so the counts are those of (3 + 2x)³, and the root.
    let skeleton =
        skeleton("(define-l-system s \"F\" (\"F\" -> \"F[+F]F[-F]F\")) (draw-system s 3 #:angle-step 25)");
    assert_eq!(levels(&skeleton), [27 + 1, 54, 36, 8]);
}

#[test]
fn a_fractal_has_a_node_for_each_segment() {
    let folder =
        Folder::with("(define-fractal (t) (forward 1) (turtle-scale 0.4) (left 30) (t) (right 60) (t)) (t)");
    folder.frond("s.scm --skeleton -o a.json").ok();
    let levels = levels(&folder.json("a.json")["skeleton"]);
    assert!(
        levels.len() > 6 && levels[1..].iter().zip(0..).all(|(&count, depth)| count == 1 << depth),
        "{levels:?}"
    );
}

#[test]
fn scopes_that_open_at_one_node_count_once() {
    assert_tree(
        "(forward 1) (with-copy (left 9) (with-scale 2 (forward 1) (with-copy (forward 1))))",
        &[-1, 0, 1, 2],
        &[0, 0, 1, 2],
    );
}

#[test]
fn branches_from_the_start_share_their_root() {
    assert_tree(
        "(move 1) (with-copy (with-copy (forward 1)) (left 90) (forward 1)) (back 1)",
        &[-1, 0, 0, 0],
        &[0, 1, 1, 0],
    );
}

#[test]
fn a_step_after_a_move_starts_at_a_new_root() {
    assert_tree(
        "(forward 1) (with-copy (move 1) (forward 1)) (forward 1)",
        &[-1, 0, -1, 2, 1],
        &[0, 0, 1, 1, 0],
    );
}

#[test]
fn a_symmetry_repeats_the_nodes_round_one_root() {
    let scene = json_with("--skeleton", "(with-symmetry 2 (forward 1) (dot 1))");
    let expected = json!({"points": [[0, 0], [1, 0], [-1, 0]], "parents": [-1, 0, 0], "radii": [0, 0, 0], "depths": [0, 1, 1]});
    assert_eq!((&scene["skeleton"], nodes(&scene)), (&expected, json!([1, 1, 2, 2])));
}

#[test]
fn nodes_and_radii_are_in_the_world() {
    let skeleton = skeleton("(pen-width 1) (with-scale 2 (with-stretch 3 1 (forward 1)))");
    assert!(
        nearly_equal(&json!([skeleton["points"][1], skeleton["radii"]]), &json!([[6, 0], [1, 1]])),
        "{skeleton}"
    );
}

#[test]
fn a_stamp_grows_from_the_turtles_node() {
    let twig = "(define twig (with-copy (with-scene (with-copy (forward 1)) (forward 2))))";
    assert_tree(
        &format!("{twig} (forward 1) (draw-scene twig) (with-copy (draw-scene twig))"),
        &[-1, 0, 1, 1, 1, 1],
        &[0, 0, 1, 0, 1, 1],
    );
}

#[test]
fn a_leaf_stays_one_part_and_names_its_twig() {
    for leaf in [
        "(define s (curved-leaf)) (define (leaf) (draw-scene s))",
        "(define-shape (leaf) (with-copy (move 1) (dot 1)))",
    ] {
        let scene = json_with(
            "--skeleton --scene-version 2",
            &format!("{leaf} (repeat 2 (forward 1) (with-copy (move 1) (leaf)))"),
        );
        assert_eq!(
            (scene["parts"].as_array().unwrap().len(), nodes(&scene)),
            (1, json!([1, 1, 2, 2])),
            "{leaf}"
        );
    }
}

#[test]
fn each_step_of_a_translucent_line_has_its_node_and_continues_the_line() {
    let scene = json_with(
        "--skeleton --scene-version 2",
        "(with-opacity 0.5 (forward 1) (with-copy (left 90) (forward 1)) (forward 1))",
    );
    let continues: Vec<bool> =
        scene["shapes"].as_array().unwrap().iter().map(|shape| shape["continues"] == true).collect();
    assert_eq!((nodes(&scene), continues), (json!([1, 2, 3]), vec![false, true, false]));
}

#[test]
fn clearing_the_drawing_and_making_a_scene_leave_no_nodes() {
    assert_tree(
        "(forward 1) (with-copy (clear)) (with-copy (with-scene (forward 5))) (forward 1)",
        &[-1, 0],
        &[0, 0],
    );
}

#[test]
fn a_stored_skeleton_survives_conversion_and_load_scene() {
    let folder = Folder::with(&tree("define", 4));
    folder.frond("s.scm --skeleton -o a.json").ok();
    folder.frond("a.json --scene-version 2 -o b.json").ok();
    folder.write("t.scm", "(draw-scene (load-scene \"b.json\"))").frond("t.scm --skeleton -o c.json").ok();
    assert_eq!(folder.json("c.json"), folder.json("a.json"));
    folder.frond("t.scm -o d.json").ok();
    assert!(!folder.text("d.json").contains("node"));
}

#[test]
fn a_drawing_without_steps_gets_a_warning() {
    Folder::with("(dot 1)").frond("s.scm --skeleton -o a.json").fails(0, "the skeleton is empty");
}

#[test]
fn a_vast_skeleton_obeys_the_limit() {
    let doubled = "(define (twice s) (with-scene (draw-scene s) (with-copy (move 1) (draw-scene s))))
        (draw-scene (let loop ((s (with-scene (with-copy (forward 1)))) (n 60)) (if (= n 0) s (loop (twice s) (- n 1)))))";
    for script in [&tree("define-shape", 60), doubled] {
        capped(&Folder::with(script), "s.scm --skeleton --scene-version 2 --max-segments 20000 -o a.json")
            .fails(3, "--max-segments");
    }
}

#[test]
fn a_root_moves_with_the_node_that_the_turtle_moved_from_but_not_after_a_jump() {
    let scene = json_with("--skeleton", "(forward 1) (move 1) (forward 1) (jump 0 5) (dot 1) (forward 1)");
    assert_eq!(numbers(&scene["skeleton"]["carriers"]), [-1, 0, 1, 2, -1, 4]);
    assert_eq!(nodes(&scene), json!([1, 3, null, 5]));
}

#[test]
fn a_fill_and_its_outline_name_the_node_where_it_began() {
    let scene = json_with(
        "--skeleton",
        "(pen-color 'red) (forward 1) (pen-color 'blue) (with-fill 'green (repeat 3 (forward 1) (left 120)))",
    );
    assert_eq!(
        (numbers(&scene["skeleton"]["parents"]), nodes(&scene)),
        (vec![-1, 0, 1, 2, 3], json!([1, 1, 1]))
    );
}

#[test]
fn a_pushed_state_keeps_its_node_only_in_its_own_drawing() {
    assert_tree(
        "(forward 1) (push-turtle) (with-scene (clear) (forward 3)) (pop-turtle) (forward 1)",
        &[-1, 0, 1],
        &[0; 3],
    );
    let scene =
        json_with("--skeleton", "(forward 1) (with-scene (forward 1) (push-turtle)) (pop-turtle) (dot 1)");
    assert_eq!(nodes(&scene), json!([1, null]));
}

#[test]
fn a_scope_that_a_continuation_enters_again_counts_again() {
    let script = "(let ((k #f) (n 0)) (forward 1) (with-copy (left 90) (forward 1) (call/cc (lambda (c) (set! k c))) (forward 1))
        (forward 1) (set! n (+ n 1)) (when (< n 2) (k 0)))";
    assert_eq!(numbers(&skeleton(script)["depths"]), [0, 0, 1, 1, 0, 1, 0]);
}

#[test]
fn a_jump_within_a_scope_stays_with_the_node_where_that_opened() {
    let scene = json_with("--skeleton", "(forward 1) (with-copy (left 90) (forward 1) (jump 5 5) (dot 1))");
    assert_eq!(nodes(&scene), json!([1, 2, 1]));
}

#[test]
fn a_turtle_that_walks_or_jumps_back_to_a_fork_goes_on_from_it() {
    for way_back in ["(move -1)", "(jump 1 0)"] {
        assert_tree(
            &format!("(forward 1) (left 30) (forward 1) {way_back} (right 60) (forward 1)"),
            &[-1, 0, 1, 1],
            &[0; 4],
        );
    }
}

#[test]
fn what_follows_a_walk_back_to_a_fork_moves_with_the_fork() {
    let back = "(forward 1) (left 40) (forward 1) (move -1)";
    for leaf in [
        "(dot 1)",
        "(filled (forward 1) (left 90) (forward 1))",
        "(with-copy (right 80) (forward 1) (jump 5 5) (dot 1))",
    ] {
        let nodes = numbers(&nodes(&json_with("--skeleton", &format!("{back} {leaf}"))));
        assert_eq!(nodes.last(), Some(&1), "{leaf}");
    }
    let beside = skeleton(&format!("{back} (right 40) (move 0.1) (forward 1)"));
    assert_eq!(numbers(&beside["carriers"]), [-1, 0, 1, 1, 3]);
    assert_tree(
        &format!("{back} (with-copy (right 80) (forward 1) (move -1) (right 30) (with-copy (forward 1)))"),
        &[-1, 0, 1, 1, 1],
        &[0, 0, 0, 1, 1],
    );
}

#[test]
fn a_turtle_that_walks_back_and_out_again_goes_on_from_the_tip() {
    for way_out in ["(move 1) (move 1)", "(jump 3 0)"] {
        assert_tree(
            &format!("(forward 1) (forward 1) (forward 1) (move -1) (move -1) {way_out} (forward 1)"),
            &[-1, 0, 1, 2, 3],
            &[0; 5],
        );
    }
}

#[test]
fn a_faulty_skeleton_in_version_1_gets_a_warning() {
    let (folder, scene) = (Folder::new(), json_with("--skeleton", "(forward 1)").to_string());
    folder
        .write("a.json", scene.replace("[-1,0]", "[-1,7]"))
        .frond("a.json -o b.json")
        .fails(0, "parents[1] is 7");
}
