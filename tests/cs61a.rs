//! CS 61A's Scheme. Expected values follow the course's specification and its `abstract_turtle`.

use crate::harness::*;

fn berkeley(script: &str) -> String {
    printed(&format!("(require \"frond/cs61a\") {script}"))
}

#[test]
fn a_mu_sees_its_callers_variables() {
    let script = "(define n 'global)
        (define get (mu () (cond (#f 0) (else n))))
        (define relay (mu () (get)))
        (define (bound n) (list (get) (relay) (map (mu (k) (+ n (identity k))) '(1 2))))
        (define (made n) (mu () n))
        (print (bound 10) (get) ((made 5)))";
    assert_eq!(berkeley(script), "(10 10 (11 12)) global global\n");
    let script = "(define bump (mu () (set! n 1))) (define (f n) (bump)) (f 0)";
    Folder::with(script).frond("s.scm --use cs61a").fails(1, "a mu cannot set n");
}

#[test]
fn berkeleys_numbers_are_pythons_in_every_tier() {
    let script = "(print (* 2 1.5) (+ 0.25 0.5) (- 0.0) (/ 1 4) (/ 6 3) (expt 2 -1) (expt 2 70) (* 1e10 1e10) (equal? '(1) '(1.0)))";
    for tier in ["--no-jit", "--jit-after 0"] {
        assert_eq!(
            Folder::with(script).frond(&format!("s.scm --use cs61a {tier}")).ok().out,
            "3 0.75 0 0.25 2 0.5 1180591620717411303424 100000000000000000000 #t\n"
        );
    }
    Folder::with("(/ 1.5 0.0)").frond("s.scm --use cs61a").fails(1, "divide by zero");
}

#[test]
fn berkeleys_notation_is_read_from_its_require_on() {
    let script = "(define (rest a (variadic more)) more) (PRINT () '(nil true) (rest 1 2) \"s\")";
    assert_eq!(berkeley(script), "() (() #t) (2) \"s\"\n");
    let run = Folder::with("(require \"frond/cs61a\")\n(print 1))\n(print 2)").frond("s.scm").ok();
    assert!(
        run.out == "1\n2\n" && run.err.matches("warning: this ) has nothing to close").count() == 1,
        "{run:?}"
    );
}

#[test]
fn berkeleys_canvas_counts_pixels_from_its_centre_and_clips() {
    let drawn = picture_without_margin(
        "(require \"frond/cs61a\") (pixelsize 10) (pixel -1 0 \"red\") (rt 90) (pu) (fd 400) (pd) (fd 900)",
    );
    assert_eq!((drawn.width(), drawn.height()), (1000, 1000));
    assert_eq!(
        [(490, 491), (499, 500), (500, 500), (499, 501)].map(|(x, y)| pixel(&drawn, x, y)[1]),
        [0, 0, 255, 255]
    );
    let run = Folder::with("(pixel -1 0 \"red\") (pixel -2 0 \"red\")").frond("s.scm --use logo").ok();
    assert_eq!(run.err.matches("use frond/cs61a").count(), 1);
    let row = |from: i32| {
        Folder::with(&format!("(for ((x 1000)) (pixel (+ x {from}) 0 \"red\"))")).frond("s.scm --use cs61a")
    };
    assert_eq!([0, -9].map(|from| row(from).ok().err.matches("use frond/logo").count()), [1, 0]);
}

#[test]
fn berkeleys_fill_covers_what_was_drawn_within_it() {
    let script = "(begin_fill) (pixelsize 10) (pixel 1 1 \"blue\") (repeat 4 (fd 50) (rt 90)) (color \"red\") (end_fill)";
    assert_eq!(
        pixel(&picture_without_margin(&format!("(require \"frond/cs61a\") {script}")), 515, 485),
        [255, 0, 0, 255]
    );
}
