//! Fractional orders: no jump at either end, and lengths that mathematics gives between.

use frond::{Format, Options};
use proptest::prelude::*;
use resvg::tiny_skia::Pixmap;

use crate::harness::*;

/// A system's clauses, and further options for drawing it.
const SYSTEMS: [(&str, &str); 11] = [
    (
        r#""!(0.5)A+F(5)" ("A" -> "RF(3)A")"#,
        "#:commands (list (cons \"R\" (lambda () (turtle-scale 0.6) (shift-color #:lightness 0.25))))",
    ),
    (r#""F" ("F" -> "F+F--F+F")"#, "#:angle-step 60"),
    (r#""FX" ("X" -> "X+YF+") ("Y" -> "-FX-Y")"#, ""),
    (
        r#""X" ("X" -> "F-[[X]+X]+F[+FX]-X") ("F" -> "FF")"#,
        "#:angle-step 22 #:tropism '(0 1) #:elasticity 0.2",
    ),
    (r#""F" ("F" -> "F[+F]F" 1) ("F" -> "F[-F]f" 1) ("F" -> "[+F]G|F|" 1)"#, "#:angle-step 30"),
    (
        r#""!(0.3)F(2)A(3)" ("A(l)" -> "!(0.2)'F(l)[&(40)$A(l*ran(1))]/(130)[&(30)A(l*0.7)]") ("!(w)" -> "!(w*1.5)") ("F(l)" -> "F(l*1.2)")"#,
        "",
    ),
    (
        r#""F(2)A" ("A" -> "F(2)[+(50)~L(1)]B(0)A") ("L(s)" -> "L(s+1)") ("B(n) : n < 1" -> "B(n+1)") #:interpret '(("A" . "[-(40)~L(2)]"))"#,
        "#:surfaces (list (cons \"L\" (curved-leaf))) #:commands (list (cons \"B\" (lambda (n) (dot (+ n 0.5)))))",
    ),
    (r#""F[+C(0)FF[-F]F]F" ("C(n) : n < 1" -> "C(n+1)") ("C(n) : n = 1" -> "%") ("F" -> "FF")"#, ""),
    (r#""BFAFAFA" ("B < A" -> "[+F]B") ("B" -> "F") #:ignore "F""#, ""),
    (r#""A?P(x,y)" ("A > ?P(x,y) : x < 5" -> "F(2)[+(30)A?P(x,y)][-(50)A?P(x,y)]")"#, ""),
    (r#""A" ("A" -> "F[+(40){f+(120)f+(120)f}]-(20)F(2)A") ("f" -> "ff")"#, ""),
];

fn picture((system, options): (&str, &str), order: f64) -> Pixmap {
    let scene = scene(&format!("(define-l-system s {system}) (draw-system s {order:?} {options})"));
    let options = Options::default()
        .size(160, 160)
        .and_then(|options| options.view([-6.0, -10.0, 14.0, 10.0]))
        .unwrap();
    Pixmap::decode_png(&scene.export(Format::Png, &options).unwrap()).unwrap()
}

#[test]
fn there_is_no_jump_at_a_whole_order() {
    for (system, order) in SYSTEMS.into_iter().flat_map(|system| [1.0, 2.0].map(|order| (system, order))) {
        let [before, at, after, later] = [-1e-5, 0.0, 1e-5, 1.0].map(|more| picture(system, order + more));
        // A hairline that is just born is a dot of one pixel.
        let jump = difference(&before, &at).1.max(difference(&at, &after).1);
        assert!(jump < 13.0 && difference(&at, &later).1 > 30.0, "{jump} at {order}: {system:?}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn nor_between_two(system in proptest::sample::select(&SYSTEMS), order in 0.01..2.99) {
        prop_assert!(difference(&picture(system, order), &picture(system, order + 1e-4)).1 < 5.0);
    }

    #[test]
    fn old_steps_stretch_and_new_ones_grow_in_proportion(share in 0.01..0.99_f64) {
        let script = format!("(define-l-system s \"F\" (\"F\" -> \"F[+F]F\")) (draw-system s {share})");
        assert_figure(&scene(&script), 3, [0.0, 0.0, 1.0 + share, share]);
        prop_assert!((json(&script)["shapes"][0]["points"][1][0].as_f64().unwrap() - (1.0 + share) / 2.0).abs() < 1e-9);
    }
}

#[test]
fn what_cannot_be_blended_is_explained() {
    let run = |rest: &str| {
        let folder = Folder::with(&format!("(define-l-system s \"A\" (\"A\" -> \"FTA\")) {rest}"));
        folder.write("a.l", "Shrinking { Angle 4\nAxiom X\nX=F@0.5+X\n}").frond("s.scm")
    };
    run("(draw-system s 1.5 #:commands (list (cons \"T\" (lambda () (left 9)))))")
        .fails(1, "a command that turns the turtle");
    run("(draw-system (load-fractint \"a.l\" \"Shrinking\") 1.5)").fails(1, "Fractint's @");
    run("(grow-system s 1.5)").fails(1, "a word has a whole order");
    assert!(
        run("(draw-system s 1.5 #:commands (list (cons \"T\" (lambda () (dot (random))))))")
            .ok()
            .err
            .contains("will jump")
    );
}

#[test]
fn a_lit_stem_keeps_its_taper_when_it_splits() {
    let [whole, split] = [0.0, 1e-5]
        .map(|order| picture((r#""!(4)F(8)!(1)F(4)" ("F(l)" -> "F(l/2)F(l/2)")"#, ") (look 'lit"), order));
    assert!(difference(&whole, &split).1 < 3.0);
}
