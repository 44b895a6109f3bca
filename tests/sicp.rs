//! SICP's picture language, and `amb`. Expected values follow the book and Racket's manual.

use crate::harness::*;

#[test]
fn each_combinator_puts_a_painter_where_the_book_does() {
    for (painter, expected) in [
        ("line", [20, 40, 60, 160]),
        ("(flip-horiz line)", [180, 40, 140, 160]),
        ("(flip-vert line)", [20, 160, 60, 40]),
        ("(rotate90 line)", [160, 20, 40, 60]),
        ("(rotate180 line)", [180, 160, 140, 40]),
        ("(rotate270 line)", [40, 180, 160, 140]),
        ("(beside none line)", [110, 40, 130, 160]),
        ("((transform-painter (make-vect 1 0) (make-vect 0 0) (make-vect 1 1)) line)", [180, 40, 140, 160]),
        ("(below none line)", [20, 120, 60, 180]),
        ("(transform-painter line (make-vect 0 0) (make-vect 1 0) (make-vect 0 2))", [20, 80, 40, 200]),
    ] {
        let drawn = json(&format!(
            "#lang sicp\n(#%require sicp-pict)
             (define line (segments->painter (list (make-segment (make-vect .1 .2) (make-vect .3 .8)))))
             (define none (superpose)) (paint {painter})"
        ));
        let [x0, y0, x1, y1] = expected;
        assert!(
            nearly_equal(&drawn["shapes"][1]["points"], &serde_json::json!([[x0, y0], [x1, y1]])),
            "{painter}: {drawn}"
        );
    }
}

#[test]
fn a_shaded_painter_follows_its_function() {
    let drawn = picture_without_margin(
        "#lang planet neil/sicp\n(paint (procedure->painter (lambda (x y) (* 200 y)) 4))",
    );
    assert_eq!([900, 600, 400, 100].map(|y| pixel(&drawn, 500, y)[0]), [0, 50, 100, 150]);
}

#[test]
fn amb_finds_the_first_pythagorean_triple() {
    let script = "#lang sicp
        (define (from low high) (if (> low high) (amb) (amb low (from (inc low) high))))
        (let* ((a (from 1 9)) (b (from a 9)) (c (from b 9))) (if (= (+ (* a a) (* b b)) (* c c)) (display (list a b c)) (amb)))";
    assert_eq!(printed(script), "(3 4 5)");
}
