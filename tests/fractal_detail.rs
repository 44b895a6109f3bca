//! Where a fractal ends: by all that is left of it, and however its scene comes into the picture.

use crate::harness::*;

const TREE: &str = "(define-fractal (w) (forward 2) (turtle-scale 0.55) (left 35) (w) (right 70) (w))";

/// The number in the summary of a picture of 300 by 300 pixels.
fn segments(script: &str) -> u64 {
    let run = Folder::with(script).frond("s.scm --size 300x300 -o a.png").ok();
    let count = run.err.split_once("a.png: ").unwrap().1.split_once(" segments").unwrap().0;
    count.replace(',', "").parse().unwrap()
}

#[test]
fn steps_too_short_to_see_still_add_up_to_the_whole_line() {
    for (body, length) in [
        ("(define-fractal (line) (forward 1) (turtle-scale 0.999) (line)) (line)", 1000.0),
        ("(define-fractal (line size) (forward size) (line (* size 0.998))) (line 1)", 500.0),
        ("(define-fractal (line) (forward 1) (with-stretch 0.99 0.9 (line))) (line)", 100.0),
    ] {
        let folder = Folder::with(body);
        folder.frond("s.scm --size 200 -o a.json").ok();
        let found = folder.json("a.json")["bounds"]["max"][0].as_f64().unwrap();
        // A pixel is a 190th of the line.
        assert!((0.0..length / 150.0).contains(&(length - found)), "{found} of {length}");
    }
}

#[test]
fn calls_that_only_move_do_not_end_it_early() {
    let script = "(define least 1)
        (define (quarters) (repeat 4 (with-copy (move 1/4) (sidestep 1/4) (turtle-scale 1/2) (cell)) (left 90)))
        (define-fractal (cell)
          (one-of (1 (set! least (min least (current-scale))) (filled (rectangle 0.9 0.9))) (4 (quarters))))
        (canvas 1 1) (quarters) (display (* 0.9 100 least))";
    // The sides halve from 45 pixels, so the last that is not under a quarter is 45/128.
    assert_eq!(Folder::with(script).frond("s.scm --size 100 --seed 2 -o a.png").ok().out, "0.3515625");
}

#[test]
fn a_scene_has_the_same_detail_at_any_scale_whatever_is_done_with_it() {
    for usage in [
        "(with-clip wide (draw-scene s))",
        "(draw-scene s) (pitch-up 30) (circle 1)",
        "(draw-scene (scene-restyle s #:color 'red))",
        "(draw-scene (scene-difference s small))",
        "(with-stretch 1 0.9 (draw-scene s))",
    ] {
        let scenes = "(define wide (with-scene (circle 3.8))) (define small (with-scene (circle 1))) (define s (with-scene (w)))";
        let counts = [1.0, 100.0, 0.001]
            .map(|scale| segments(&format!("{TREE} {scenes} (turtle-scale {scale}) {usage}")));
        assert!(counts[0] > 500 && counts == [counts[0]; 3], "{usage}: {counts:?}");
    }
    let fitted = format!("{TREE} (draw-scene (scene-fit (with-scene (w)) 900 900))");
    assert_eq!(segments(&fitted), segments(&format!("{TREE} (w)")));
}

#[test]
fn one_that_branches_faster_than_it_shrinks_is_refused_with_the_reason() {
    let script = "(define-fractal (b) (forward 1) (turtle-scale 0.95) (left (random-between 10 30)) (b) (right 40) (b)) (b)";
    capped(&Folder::with(script), "s.scm --size 300 -o a.png")
        .fails(3, "b branches faster than it shrinks")
        .fails(3, "a factor under 0.71");
    for turn in ["20", "(random 20)"] {
        let stretched = format!(
            "(define-fractal (b) (forward 1) (with-stretch 0.9 0.8 (left {turn}) (b) (right 40) (b))) (b)"
        );
        Folder::with(&stretched)
            .frond("s.scm --size 200 -o a.png")
            .fails(3, "b branches faster than it shrinks");
    }
}

#[test]
fn a_chain_may_shrink_far_before_its_first_mark() {
    let from = |first: u32| {
        segments(&format!(
            "(define-fractal (a n) (when (> n {first}) (forward 1)) (turtle-scale 0.7) (a (+ n 1))) (a 0)"
        ))
    };
    // Either is fitted to the picture, so they are the same line.
    assert_eq!(from(40), from(0));
}

#[test]
fn the_size_is_of_use_to_scene_json_only_with_a_fractal() {
    let warns =
        |script: &str| Folder::with(script).frond("s.scm --size 50 -o a.json").ok().err.contains("no effect");
    assert_eq!([warns(&format!("{TREE} (w)")), warns("(forward 1)")], [false, true]);
}
