//! `with-group` and `--groups calls`.

use frond::{Format, Scene};
use roxmltree::{Document, Node};
use serde_json::{Value, json};

use crate::harness::*;

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// The classes of an SVG's groups, such as `ash(leaf leaf) oak`.
pub fn outline(svg: &str) -> String {
    fn within(node: Node) -> String {
        let described = |child: Node| match (child.attribute("class"), within(child)) {
            (Some(class), inner) if !inner.is_empty() => format!("{class}({inner})"),
            (Some(class), _) => class.to_owned(),
            (None, inner) => inner,
        };
        node.children().map(described).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
    }
    within(Document::parse(svg).unwrap().root_element())
}

/// For each group that a scene's shapes are in, in their order, the way to it. Repeats in a row count once.
pub fn paths(scene: &Value) -> Vec<String> {
    let group = |index: &Value| Some(&scene["groups"][index.as_u64()? as usize]);
    let mut indices: Vec<&Value> =
        scene["shapes"].as_array().unwrap().iter().map(|shape| &shape["group"]).collect();
    indices.dedup();
    let path = |index| {
        let outward = std::iter::successors(group(index), |inner| group(&inner["parent"]));
        outward
            .map(|it| it["name"].as_str().or(it["text"].as_str()).unwrap())
            .collect::<Vec<_>>()
            .join(" in ")
    };
    indices.into_iter().map(path).collect()
}

fn svg(script: &str) -> String {
    exported(&scene(script), Format::Svg)
}

/// The SVG with `--groups calls`, and what the command said.
fn with_calls(script: &str) -> (String, String) {
    let folder = Folder::with(script);
    let said = folder.frond("s.scm --groups calls -o a.svg").ok().err;
    (folder.text("a.svg"), said)
}

fn attributes(svg: &str, name: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let groups = document.descendants().filter(|node| node.has_attribute("class"));
    groups.filter_map(|node| node.attribute(name)).map(str::to_owned).collect()
}

const SPRIG: &str =
    "(define (sprig) (forward 10) (with-group 'leaf (with-copy (left 40) (forward 5))) (forward 10))";

#[test]
fn groups_nest_and_have_ids_that_other_drawing_leaves_alone() {
    let plants = "(with-group 'ash (sprig) (sprig)) (jump 0 10) (with-group 'oak (sprig))";
    let ids = ["ash", "ash__leaf", "ash__leaf_2", "oak", "oak__leaf"];
    assert_eq!(outline(&svg(&format!("{SPRIG} {plants}"))), "ash(leaf leaf) oak(leaf)");
    assert_eq!(attributes(&svg(&format!("{SPRIG} {plants}")), "id"), ids);
    assert_eq!(
        attributes(&svg(&format!("{SPRIG} (with-group 'elm (sprig)) (dot 1) {plants}")), "id")[2..],
        ids
    );
}

#[test]
fn each_copy_has_groups_of_its_own() {
    for (script, expected) in [
        ("(with-group 'a (with-symmetry 3 (sprig)))", "a(leaf leaf leaf)"),
        (
            "(define s (with-scene (sprig))) (with-group 'a (draw-scene s) (left 9) (draw-scene s))",
            "a(leaf leaf)",
        ),
        (
            "(define-shape (s) (with-group 'b (sprig))) (with-group 'a (s) (s)) (s)",
            "a(b(leaf) b(leaf)) b(leaf)",
        ),
        (
            "(define-shape (s) (with-group 'b (sprig) (position) (sprig))) (with-group 'a (s))",
            "a(b(leaf leaf))",
        ),
        ("(with-group 'a (sprig) (scene-bounds) (sprig))", "a(leaf leaf)"),
        ("(with-group 'a (with-clip (with-scene (circle 12)) (with-symmetry 2 (sprig))))", "a(leaf leaf)"),
        ("(with-group 'a (with-stretch 2 1 (with-smooth (sprig))))", "a(leaf)"),
        ("(draw-scene (scene-restyle (with-scene (with-group 'a (sprig))) #:color 'red))", "a(leaf)"),
        ("(with-group 'a (push-turtle)) (pop-turtle) (with-group 'b (reset-turtle) (sprig))", "b(leaf)"),
        ("(guard (e (#t (sprig))) (with-group 'a (dot 1) (raise 1)))", "a leaf"),
        (
            "(define k #f) (with-group 'a (dot 1) (call/cc (lambda (c) (set! k c))) (sprig)) (when k (let ((c k)) (set! k #f) (c 0)))",
            "a(leaf leaf)",
        ),
        ("(define-fractal (f) (with-group 'a (forward 1) (with-scale 0.001 (f)))) (f)", "a(a)"),
    ] {
        assert_eq!(outline(&svg(&format!("{SPRIG} {script}"))), expected, "{script}");
    }
}

#[test]
fn paint_order_cuts_a_group_only_where_it_must() {
    let plant = |x: i32, z: i32| {
        format!(
            "(jump {x} 0) (with-group 'p (with-order {z} (with-color 'red (dot 2))) (with-order 5 (dot 1)))"
        )
    };
    assert_eq!(outline(&svg(&[plant(0, 0), plant(90, 1)].concat())), "p p");
    assert_eq!(attributes(&svg(&[plant(0, 0), plant(0, 1)].concat()), "id"), ["p", "p_2", "p_p2", "p_2_p2"]);
    assert_eq!(outline(&svg("(with-group 'a (dot 1) (move 5) (with-layer 'ash (dot 1)))")), "a ash(a)");
}

#[test]
fn a_group_that_is_drawn_in_one_go_stays_whole_where_part_of_it_covers_a_layer() {
    let map =
        "(pen-up) (with-group 'title (dot 1)) (with-layer 'roads (jump 20 0) (with-color 'blue (dot 8)))";
    for (sign, expected) in [
        ("(with-group 'sign (dots 10 20 30))", "title roads sign"),
        ("(with-group 'sign (dots 20 30))", "title roads sign"),
        (
            "(with-group 'signs (with-group 'a (dots 10)) (with-group 'b (dots 30 20)))",
            "title roads signs(a b)",
        ),
        ("(with-group 'sign (dots 10 30))", "title sign roads"),
    ] {
        // The last dot has to stay on top of the sign, wherever that has gone.
        let drawn = scene(&format!(
            "(canvas 80 80) (define (dots . xs) (for ((x xs)) (jump x 0) (with-color 'red (dot 4))))
             {map} {sign} (with-layer 'roads (jump 10 0) (with-color 'blue (dot 3)))"
        ));
        let svg = drawn.export(Format::Svg, &frond::Options::default().size(200, 200).unwrap()).unwrap();
        let svg = String::from_utf8(svg).unwrap();
        assert!(outline(&svg).starts_with(expected) && !svg.contains("_p2"), "{}", outline(&svg));
        assert!(difference(&picture_of(&drawn), &finely_rendered(&svg)).1 < 6.0, "{sign}");
    }
}

#[test]
fn a_line_that_would_show_its_joint_stays_whole_with_a_warning() {
    let written = |pen: &str| {
        let folder = Folder::with(&format!(
            "(pen-width 1) {pen} (with-group 'a (forward 5)) (left 90) (with-group 'b (forward 5))"
        ));
        let warns = folder.frond("s.scm -o a.svg").ok().err.contains("from the group \"a\" into another");
        (outline(&folder.text("a.svg")), warns)
    };
    assert_eq!(written(""), ("a b".to_owned(), false));
    assert_eq!(
        ["(pen-color \"#0008\")", "(pen-join 'miter)"].map(written),
        [(); 2].map(|()| ("a".to_owned(), true))
    );
}

#[test]
fn a_taper_stays_an_area_where_a_group_holds_an_even_piece_of_it() {
    // Up to x = 5 it is a band of 5 × 2, and half a disc.
    let left_half = |wrapper: &str| {
        let folder = Folder::with(&format!(
            "(define stem (with-scene (with-taper (pen-width 2) ({wrapper} (forward 10)) (pen-width 1) (forward 10))))
             (reset-turtle)
             (display (scene-area (scene-intersection stem (with-scene (rectangle 10 10)))))"
        ));
        folder.frond("s.scm -o a.json").ok().out.parse::<f64>().unwrap()
    };
    for wrapper in ["begin", "with-group 'a"] {
        let area = left_half(wrapper);
        assert!((area - (10.0 + std::f64::consts::FRAC_PI_2)).abs() < 0.02, "{wrapper}: {area}");
    }
}

#[test]
fn a_fill_joins_its_outline_in_an_inner_group() {
    let square = "(define (side) (forward 5) (left 90)) (define (square) (repeat 4 (forward 5) (left 90)))";
    let (svg, _) = with_calls(&format!("{square} (with-fill 'red (square))"));
    assert_eq!(svg.matches("<path").count(), 1);
    assert!(svg.find("class=\"square\"").unwrap() < svg.find("<path").unwrap());
    let (svg, _) = with_calls(&format!("{square} (with-fill 'red (repeat 4 (side)))"));
    assert_eq!(svg.matches("<path").count(), 5);
    assert!(svg.find("<path").unwrap() < svg.find("class=\"side\"").unwrap());
}

#[test]
fn names_and_data_stay_text_in_every_file_and_read_back() {
    const NAME: &str = "a\"><b c='&amp;]]> é\n";
    let script = format!(
        "(title {NAME:?}) (with-group 'view (dot 1)) (with-group 'layer1 (dot 1)) (with-layer 'x (dot 1))
         (with-group {NAME:?} #:data '(({NAME:?} . 1) (title . {NAME:?}) (Age . 1/2) (age #t) (kind . ash)) (dot 1))"
    );
    let drawn = scene(&script);
    let (text, stored) = (exported(&drawn, Format::Svg), exported(&drawn, Format::Json));
    let document = Document::parse(&text).unwrap();
    let group = document.descendants().find(|node| node.attribute("class") == Some(NAME)).unwrap();
    assert_eq!(
        [group.attribute((INKSCAPE, "label")), group.first_element_child().unwrap().text()],
        [Some(NAME); 2]
    );
    assert_eq!(
        ["data-age", "data-age-4", "data-kind"].map(|key| group.attribute(key).unwrap()),
        ["0.5", "true", "ash"]
    );
    assert_eq!(document.root_element().first_element_child().unwrap().text(), Some(NAME));
    assert_eq!(attributes(&text, "id"), ["view_1", "layer1_1", "layer1", "a-b-c-amp-é"]);
    let data = json!({ NAME: 1, "title": NAME, "Age": 0.5, "age": true, "kind": "ash" });
    assert_eq!(
        serde_json::from_str::<Value>(&stored).unwrap()["groups"][2],
        json!({ "name": NAME, "data": data, "parent": null })
    );
    assert_eq!(exported(&Scene::from_json(&stored).unwrap(), Format::Svg), text);
}

#[test]
fn bad_data_is_an_error_at_the_call() {
    for data in ["5", "'(a 1)", "'((a 1 2))", "(list (cons 'a car))", "'((a . +nan.0))"] {
        Folder::with(&format!("\n(with-group 'a #:data {data} (dot 1))"))
            .frond("s.scm")
            .fails(1, "s.scm:2")
            .fails(1, "#:data");
    }
}

#[test]
fn other_programs_may_mean_something_else_by_the_keys() {
    for groups in ["5", r#"[{"name": "a", "parent": 0}]"#, r#"[{"id": 1}]"#, "[]"] {
        let scene = format!(
            r##"{{"format": "frond-scene", "version": 1, "groups": {groups}, "styles": [{{"stroke": "#000000"}}],
                "shapes": [{{"type": "polyline", "style": 0, "group": 0, "points": [[0, 0], [1, 1]]}}]}}"##
        );
        assert_eq!(outline(&exported(&Scene::from_json(&scene).unwrap(), Format::Svg)), "");
    }
}

#[test]
fn an_imported_file_keeps_its_named_groups() {
    let folder = Folder::with("(with-group 'copy (draw-scene (load-svg \"in.svg\")))");
    let dot = "<circle cx='5' cy='5' r='2'/>";
    folder.write(
        "in.svg",
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' xmlns:i='{INKSCAPE}' viewBox='0 0 10 10'>
               <g id='g12' i:label='Ash tree' data-age='3'><g id='g13'><g class='leaf'><title>Hi</title>{dot}</g></g></g>
               <g id='Oak_x20_1' data-name='Oak 1'>{dot}</g><g id='elm' class='st0'>{dot}</g><g class='cls-1'>{dot}</g></svg>"
        ),
    );
    folder.frond("s.scm -o a.svg").ok();
    assert_eq!(outline(&folder.text("a.svg")), "copy(Ash tree(leaf) Oak 1 elm)");
    assert_eq!(
        ["data-age", "data-title"].map(|key| attributes(&folder.text("a.svg"), key).concat()),
        ["3", "Hi"]
    );
}

#[test]
fn plots_ignore_groups() {
    let folder = Folder::with(&tree("define", 5));
    folder.frond("s.scm --plot -o a.svg -o a.gcode").ok();
    folder.frond("s.scm --plot -o b.svg -o b.gcode --groups calls").ok();
    assert!(folder.text("a.svg") == folder.text("b.svg") && folder.text("a.gcode") == folder.text("b.gcode"));
}

#[test]
fn the_tree_of_groups_is_the_tree_of_calls() {
    for definer in ["define", "define-shape"] {
        let (svg, said) = with_calls(&tree(definer, 3));
        assert_eq!(outline(&svg), "tree(tree(tree tree) tree(tree tree))");
        assert_eq!(attributes(&svg, "data-d").concat(), "3211211");
        assert!(!said.contains("warning"), "{said}");
    }
    let fractal = with_calls("(define-fractal (f) (forward 1) (turtle-scale 0.001) (f)) (f)");
    assert_eq!(outline(&fractal.0), "f(f)");
}

#[test]
fn a_call_has_its_line_and_its_simple_arguments() {
    let script = "(define (size) 2)
        (define (mark line items #:kind (kind 'round)) (move 3) (dot (size)))
        (mark 7 '(1))
        (for-each mark '(\"a\" #t) (list car cdr))";
    let (svg, _) = with_calls(script);
    assert_eq!(outline(&svg), "mark mark mark");
    let found = ["line", "line-argument", "kind", "items"]
        .map(|key| attributes(&svg, &format!("data-{key}")).join(" "));
    assert_eq!(found, ["3 4 4", "7 a true", "round round round", ""]);
}

#[test]
fn a_call_of_itself_in_tail_position_is_a_loop() {
    let body = "(when (> n 0) (step) (walk (- n 1)))";
    for walk in [
        format!("(define (walk n) {body})"),
        format!("(define-shape (walk n) {body})"),
        "(define (walk n) (cond ((and (> n 0) (begin (step) (- n 1))) => walk)))".to_owned(),
        format!("(define (walk m) (let-values (((n rest) (floor/ m 1))) {body}))"),
    ] {
        assert_eq!(
            outline(&with_calls(&format!("(define (step) (forward 1)) {walk} (walk 2)")).0),
            "walk(step step)"
        );
    }
    let named_let =
        "(let branch ((n 1)) (forward 1) (when (> n 0) (with-copy (branch 0)) (left 9) (branch 0)))";
    assert_eq!(outline(&with_calls(named_let).0), "branch(branch)");
    // Tail calls of other functions nest, but take no more room than without groups.
    let (svg, said) =
        with_calls("(define (a n) (if (> n 0) (b (- n 1)) (dot 1))) (define (b n) (a n)) (a 6000000)");
    assert!(outline(&svg).starts_with("a(b(a(") && said.contains("more than 40 deep are merged"), "{said}");
}

#[test]
fn an_error_reads_the_same_with_groups() {
    let folder =
        Folder::with("(define (f n)\n (when (> n 0) (with-copy (f (- n 1))))\n (forward \"x\"))\n(f 3)");
    assert_eq!(
        folder.frond("s.scm -o a.svg --groups calls").fails(1, "s.scm:3").err,
        folder.frond("s.scm -o a.svg").err
    );
}
