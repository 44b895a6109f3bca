//! `frond/logo`.

use serde_json::json;

use crate::harness::*;

fn logo(script: &str) -> serde_json::Value {
    let folder = Folder::with(script);
    folder.frond("s.scm --use logo -o a.json").ok();
    folder.json("a.json")
}

#[test]
fn programs_in_students_styles_run_unchanged() {
    let drawn = logo(
        "(define (draw) (SPEED 0) (square 10) (define size 5) (Square size) (exitonclick))
         (define (square n) 'replaced-below)
         (define (square n) (repeat 4 (lambda () (fd n) (rt 90))))
         (define (repeat k fn) (if (> k 0) (begin (fn) (repeat (- k 1) fn)) nil))
         (begin_fill) (draw)",
    );
    let points = json!([[0, 0], [0, 10], [10, 10], [10, 0], [0, 0], [0, 5], [5, 5], [5, 0], [0, 0]]);
    assert_eq!(drawn["shapes"], json!([{"type": "polyline", "style": 0, "points": points}]));
    assert_eq!(
        (&drawn["styles"][0]["width"], &drawn["canvas"]["max"]),
        (&json!(1.0), &json!([500.0, 500.0]))
    );
    assert_eq!(
        printed(&using("logo", "(DEFINE-MACRO (twice E) `(begin ,e ,e)) (twice (Print (/ 1 2) 'A))")),
        "0.5 a\n0.5 a\n"
    );
}

#[test]
fn the_classroom_turtle_follows_pythons() {
    for (call, end) in [
        ("10 90", "(-10.0 10.0)270.0"),
        ("-10 90", "(10.0 10.0)90.0"),
        ("10 -90", "(-10.0 -10.0)90.0"),
        ("-10 -90", "(10.0 -10.0)270.0"),
    ] {
        assert_eq!(
            printed(&using("logo", &format!("(circle {call}) (display (position)) (display (heading))"))),
            end
        );
    }
    let drawn = logo(
        "(bgcolor \"gray40\") (color \"Sky Blue\") (begin_fill) (fd 700) (setpos 5 5) (color \"SteelBlue3\") (end_fill)",
    );
    assert_eq!(
        [&drawn["background"], &drawn["styles"][0]["fill"], &drawn["styles"][1]["stroke"]],
        ["#666666", "#4f94cd", "#87ceeb"]
    );
    assert_eq!(drawn["styles"][0]["fill_rule"], "evenodd");
    assert!(drawn["canvas"]["max"][1].as_f64() >= Some(700.0) && drawn["canvas"]["max"][0] == 500.0);
}

#[test]
fn a_define_in_a_branch_binds_in_the_frame_and_only_once_it_is_reached() {
    let script = "(define x 'outer)
        (define (parameter x) (cond ((> x 0) (define x 7))) x)
        (define (fresh c) (if c (define x 'inner)) x)
        (define (closure c) (define (get) x) (if c (begin (define x 'inner))) (get))
        (define (assigned c) (if c (define x 1)) (set! x 2) x)
        (define (twice c) (if c (define y 1) (define y 2)) (define y (* y 10)) y)
        (define (enclosed) (let ((a 1)) (if #t (define x a))) x)
        (define-macro (def name value) (list 'define name value))
        (define (by-macro) (if #t (def z 3)) z)
        (if #t (define top 4))
        (print (parameter 1) (parameter 0) (fresh #t) (fresh #f) (closure #t) (closure #f) (twice #f) (enclosed))
        (print (by-macro) top (assigned #t) x (assigned #f) x)";
    for library in ["logo", "cs61a"] {
        let run = Folder::with(script).frond(&format!("s.scm --use {library}")).ok();
        assert_eq!((&*run.out, &*run.err), ("7 0 inner outer inner outer 20 outer\n3 4 2 outer 2 2\n", ""));
    }
    Folder::with("(define (f) (if #t (define x 1)))").frond("s.scm").fails(1, "cannot stand here");
}

#[test]
fn definitions_in_a_branch_see_one_another() {
    for script in [
        "(define (h) 0) (define (f a) (list (begin (define (g) (h)) (define (h) 1) (g)))) (display (car (f 1)))",
        "(define (f) (let* ((a 1) (b (cond (a (define x 1) x)))) b)) (display (f))",
        "(cond (#t (define-syntax one (syntax-rules () ((_) 1))) (define y (one)) (display y)))",
    ] {
        assert_eq!(Folder::with(script).frond("s.scm --use logo").ok().out, "1");
    }
}

#[test]
fn a_function_in_a_file_that_is_loaded_later_replaces_while_but_not_repeat() {
    let folder =
        Folder::with("(define (f) (repeat 1 (while #f (lambda () (display 'ran))))) (load \"own.scm\") (f)");
    assert_eq!(
        folder.write("own.scm", "(define (while a b) (b)) (define (repeat) 0)").frond("s.scm").ok().out,
        "ran"
    );
}

#[test]
fn the_screen_is_as_large_as_the_canvas() {
    let script =
        using("logo", "(canvas 680 630) (pixelsize 2) (display (list (screen_width) (screen_height)))");
    assert_eq!(printed(&script), "(340 315)");
}
