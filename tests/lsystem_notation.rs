//! The rest of the book's notation.

use crate::harness::*;

#[test]
fn epsilon_is_the_empty_word_unless_it_has_a_rule() {
    assert_eq!(grown(r#""SF" ("S < F" -> "FS") ("S" -> "ε")"#, 1), "FS");
    assert_eq!(grown(r#""S" ("S" -> "ε") ("ε" -> "FF")"#, 2), "FF");
}

#[test]
fn constants_and_weights_may_be_formulas() {
    assert_eq!(grown(r#""A" ("A" -> "F(q)") #:constants '((p . 0.25) (q . "1-p"))"#, 1), "F(0.75)");
    let coin = grown(
        r#""A(11)" ("A(n) : n > 0" -> "A(n-1)A(n-1)") ("A(n)" -> "X" "p*(n+1)") ("A(n)" -> "Y" "1-p") #:constants '((p . 0.2))"#,
        12,
    );
    // A fifth of 2,048, to within four standard deviations.
    assert!(coin.len() == 2048 && coin.matches('X').count().abs_diff(410) < 73);
    Folder::with(r#"(define-l-system s "A(1)" ("A(n)" -> "B" "-n")) (grow-system s)"#)
        .frond("s.scm")
        .fails(1, "has the weight -1");
    Folder::with(r#"(define-l-system s "A" #:constants '((q . "r")))"#)
        .frond("s.scm")
        .fails(1, "the constant q uses r");
}

#[test]
fn ran_is_uniform_and_nran_is_normal_and_both_draw_as_they_grow() {
    let system = r#""A(11)" ("A(n) : n > 0" -> "A(n-1)A(n-1)") ("A(n)" -> "F(ran(2),nran(5,3))")"#;
    let numbers: Vec<f64> =
        grown(system, 12).split(['F', '(', ')', ',']).filter_map(|number| number.parse().ok()).collect();
    let mean = |offset: usize, of: fn(f64) -> f64| {
        numbers.iter().skip(offset).step_by(2).map(|&x| of(x)).sum::<f64>() / 2048.0
    };
    assert!((mean(0, |x| x) - 1.0).abs() < 0.06 && (mean(1, |x| x) - 5.0).abs() < 0.27);
    assert!((mean(1, |x| (x - 5.0).powi(2)) - 9.0).abs() < 1.2);
    let reach =
        numbers_from(&format!("(define-l-system s {system}) (draw-system s 12) (display (position))"))[0];
    assert!((reach - 2048.0 * mean(0, |x| x)).abs() < 1e-6);
    assert_eq!(grown(r#""AAAAAAAA" ("A : ran(1) < 0.5" -> "B")"#, 60), "BBBBBBBB");
}

#[test]
fn words_and_subscripts_are_single_symbols() {
    assert_eq!(
        grown(
            r#""plant" ("plant" -> "F[leaf(1)]plant") ("leaf(x)" -> "leaf(x+1)") #:words '("plant" "leaf")"#,
            2
        ),
        "F[leaf(2)]F[leaf(1)]plant"
    );
    Folder::with(r#"(define-l-system s "plant" ("plant" -> "F"))"#)
        .frond("s.scm")
        .fails(1, r#"#:words '("plant")"#);
    let dragon = |left: &str, right: &str| {
        json(&format!(
            r#"(define-l-system s "{left}" ("{left}" -> "{left}+{right}+") ("{right}" -> "-{left}-{right}")) (draw-system s 6)"#
        ))
    };
    assert_eq!(dragon("Fₗ", "Fᵣ"), dragon("F", "G"));
    assert_eq!(grown(r#""Fₗ" ("F" -> "FF")"#, 1), "FFₗ");
}

#[test]
fn interpretation_is_only_drawn_and_decomposition_comes_at_once() {
    let system =
        r#"(define-l-system s "L" ("L" -> "LL") #:interpret '(("L" . "F+M") ("M" . "F-") ("F" . "FF")))"#;
    assert_eq!(printed(&format!("{system} (display (grow-system s 2))")), "LLLL");
    assert_figure(&scene(&format!("{system} (draw-system s 2)")), 16, [0.0, 0.0, 8.0, 8.0]);
    assert_eq!(scene(&format!("{system} (draw-system s 40)")).segment_count(), 4 << 40);
    assert_figure(
        &scene(r#"(draw-system (make-l-system "L" '()) 0 #:interpret '(("L" . "F+F")))"#),
        2,
        [0.0, 0.0, 1.0, 1.0],
    );
    assert_eq!(
        grown(r#""D(2)" ("F" -> "D(1)G") #:decompose '(("D(n) : n > 0" . "FD(n-1)") ("D(n)" . ""))"#, 1),
        "FGFG"
    );
    capped(
        &Folder::with(
            r#"(draw-system (make-l-system "A(1)" '() #:interpret '(("A(n) : n > 0" . "A(n+1)"))) 0)"#,
        ),
        "s.scm",
    )
    .fails(1, "without end");
}

#[test]
fn queries_are_told_the_position_the_heading_and_the_environment() {
    // Prusinkiewicz, James and Měch's first example of a query.
    assert_eq!(
        grown(r#""A" ("A" -> "F(1)?P(x,y)-A") ("F(k)" -> "F(k+1)")"#, 3),
        "F(3)?P(3,0)-F(2)?P(3,-2)-F(1)?P(2,-2)-A"
    );
    assert_eq!(grown(r#""[^?H(x,y,z)]+?H(x,y)""#, 0), "[^?H(0,0,1)]+?H(0,1)");
    assert_eq!(grown(r#""F(2)?E(10)" #:environment (lambda (v) (+ v (car (position))))"#, 2), "F(2)?E(16)");
    let pruned = r#"(define-l-system s "A?P(x,y)" ("A > ?P(x,y) : y < 9" -> "FA")) (draw-system s 50 #:angle 90 #:step-width 2)"#;
    assert_figure(&scene(pruned), 5, [0.0, 0.0, 0.0, 10.0]);
    let unasked = r#"(display (grow-system (make-l-system "F?E(1)?E(2,3)" '(("F" . "FF"))) 2))"#;
    let run = Folder::with(unasked).frond("s.scm").ok();
    assert_eq!((run.out.trim(), run.err.matches("no #:environment").count()), ("FFFF?E(1)?E(2,3)", 1));
}

#[test]
fn a_surface_is_stamped_at_its_size_and_a_polygon_can_be_outlined() {
    let surfaces = r#"#:surfaces (list (cons "L" (with-scene (with-copy (forward 1)))))"#;
    assert_figure(
        &scene(&format!(r#"(draw-system (make-l-system "F+~L(3)-F" '()) 0 {surfaces})"#)),
        3,
        [0.0, 0.0, 2.0, 3.0],
    );
    let shapes = styled_shapes(&json(r#"(draw-system (make-l-system "{f+f+f}" '()) 0 #:outline "red")"#));
    assert!(shapes[1]["style"]["stroke"] == "#ff0000" && shapes[1]["points"].as_array().unwrap().len() == 5);
}

#[test]
fn warnings_name_the_missing_surface_the_silent_modules_and_the_width_scale() {
    let warned = |script: &str| Folder::with(script).frond("s.scm").ok().err;
    let bare = warned(r#"(draw-system (make-l-system "~L(1)" '()) 0)"#);
    assert!(bare.contains("~L has no surface") && !bare.contains("must be called"), "{bare}");
    assert!(warned(r#"(draw-system (make-l-system "F~L" '()) 0)"#).contains("~L has no surface"));
    assert!(warned(r#"(draw-system (make-l-system "AB" '(("X" . "F"))) 2)"#).contains("draw nothing: A, B"));
    let tree = r#"(define-l-system s "A(1,10)" ("A(l,w)" -> "!(w)F(l)[+(40)A(l*0.7,w*0.7)]A(l*0.9,w*0.7)")) (draw-system s 6 @)"#;
    assert!(warned(&tree.replace('@', "")).contains("#:width-scale"));
    assert!(!warned(&tree.replace('@', "#:width-scale 0.02")).contains("warning"));
    assert_eq!(json(&tree.replace('@', "#:width-scale 0.02"))["styles"][0]["width"], 0.2);
}

#[test]
fn files_of_cpfg_and_l_py_are_told_what_they_are() {
    let folder = Folder::new();
    folder
        .write("a.l", "#define N 3\nLsystem: 1\nderivation length: N\nAxiom: A\nA --> {.F.}A\nendlsystem\n");
    folder.write("a.lpy", "Axiom: A\nproduction:\nA --> F A\n");
    folder.frond("a.l -o a.svg").fails(1, "a.l is a cpfg file").fails(1, "From cpfg and L-Py");
    folder.frond("a.lpy").fails(1, "a.lpy is an L-Py file");
    assert!(source("docs/reference/l-systems.md").contains("## From cpfg and L-Py"));
}

#[test]
fn what_does_nothing_in_a_system_gets_a_warning() {
    let said = |system: &str| {
        Folder::with(&format!("(define-l-system s {system}) (draw-system s 1)")).frond("s.scm").ok().err
    };
    for (system, words) in [
        (r#""F" ("F" -> "FF") ("F" -> "F+F")"#, "never applies, since the rule \"F\" -> \"FF\" comes first"),
        (r#""F(1)" ("F(x)" -> "FF") ("F(x) : x > 1" -> "F")"#, "put the narrower one first"),
        (r#""F(1)" ("F(x) : x > 0" -> "FF") ("F(y) : y > 0" -> "F")"#, "give each a weight"),
        (r#""F" ("F" -> "FF") ("B" -> "F")"#, "nothing makes B"),
        (r#""F(1)" ("F" -> "F+F")"#, "nothing makes F with 0 parameters"),
        (r#""F" ("F" -> "FF" 0.3)"#, "a weight such as 0.7"),
        (r#""_(0.2);(2)F@O(0.5)""#, "mean nothing here: _ ; @"),
    ] {
        assert!(said(system).contains(words), "{system}: {}", said(system));
    }
    for system in [
        r#""F" ("F" -> "FF" 0.3) ("F" -> "F+F" 0.7)"#,
        r#""F(1)" ("F(x) : x > 1" -> "FF") ("F(x) : x < 1" -> "F") ("F(x)" -> "F")"#,
        r#""FF" ("F" -> "FF") ("F < F" -> "F+F")"#,
        r#""F_" ("_" -> "F")"#,
    ] {
        assert!(!said(system).contains("warning"), "{system}: {}", said(system));
    }
}
