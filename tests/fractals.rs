//! `define-fractal`, and the words that go with it.

use std::collections::BTreeSet;

use frond::{Host, Options};

use crate::harness::*;

/// Steps of 1, 1/2, 1/4 and so on, which reach 2.
const HALVING: &str = "(define-fractal (line) (forward 1) (turtle-scale 1/2) (line))";

const RANDOM: &str = "(define-fractal (tree) (forward (random-between 0.6 1))
    (one-of (1 (left (random-normal 0 9)) (turtle-scale 0.8) (tree))
            (2 (turtle-scale 0.55) (left (random 50.0)) (tree) (right 60) (tree))))";

/// The ends of every step that a run draws.
fn steps(folder: &Folder, flags: &str) -> BTreeSet<[i64; 4]> {
    folder.frond(&format!("s.scm -o a.json {flags}")).ok();
    let rounded =
        |point: &serde_json::Value, axis: usize| (point[axis].as_f64().unwrap() * 1e11).round() as i64;
    let of_line = |shape: &serde_json::Value| -> Vec<[i64; 4]> {
        let ends = shape["points"].as_array().unwrap().windows(2);
        ends.map(|ends| {
            [rounded(&ends[0], 0), rounded(&ends[0], 1), rounded(&ends[1], 0), rounded(&ends[1], 1)]
        })
        .collect()
    };
    folder.json("a.json")["shapes"].as_array().unwrap().iter().flat_map(of_line).collect()
}

fn count(script: &str, flags: &str) -> u64 {
    let report = Folder::with(script).frond(&format!("s.scm -o a.svg {flags}")).ok().err;
    report.rsplit_once("a.svg: ").unwrap().1.split(' ').next().unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn it_ends_at_the_least_size_in_the_picture_whatever_the_units() {
    // 2 units are 960 px, so step n is 480 / 2ⁿ px: 0.47 px for n = 10, and 0.23 px for n = 11.
    let line = |scale: &str| format!("{HALVING} (turtle-scale {scale}) (line)");
    assert_eq!(["1", "1e-9", "1e30"].map(|scale| count(&line(scale), "--min-size 0.3")), [11; 3]);
    assert_eq!(count(&line("1"), "--min-size 0.3 --size 4000"), 13);
    assert_eq!(count(&line("1"), "--min-size 5"), 7);
    assert_eq!(count(&line("1"), "--size 800"), 11);
    let options = Options::default().size(3200, 3200).unwrap();
    assert_eq!(Host::new().options(options).run_str(&line("1")).unwrap().segment_count(), 13);
}

#[test]
fn the_whole_picture_counts_and_so_does_a_stamps_scale() {
    // 128 units are 960 px, so step n is 7.5 / 2ⁿ px.
    assert_eq!(count(&format!("{HALVING} (line) (move 127) (forward 1)"), "--min-size 0.3"), 5 + 1);
    let stamped = "(define s (with-scene (line))) (forward 128) (home) (with-scale 64 (draw-scene s))";
    assert_eq!(count(&format!("{HALVING} {stamped}"), "--min-size 0.3"), 11 + 2);
}

#[test]
fn it_ends_when_it_shrinks_by_an_argument_or_draws_after_its_calls() {
    for (script, steps) in [
        ("(define-fractal (f size) (forward size) (f (/ size 2))) (f 1)", 12),
        ("(define-fractal (f) (with-copy (move 1) (turtle-scale 1/2) (f)) (forward 1)) (f)", 11),
        ("(define-fractal (f) (with-scale 1/2 (left 90) (f)) (forward 1)) (f)", 12),
        ("(define-fractal (a) (forward 1) (b)) (define-fractal (b) (turtle-scale 1/2) (a)) (a)", 11),
    ] {
        assert_eq!(count(script, "--min-size 0.3"), steps, "{script}");
    }
}

#[test]
fn it_draws_its_own_stopping_case_and_counts_what_other_fractals_draw_for_it() {
    let gasket = "(define-fractal (g n) (if (= n 0) (forward 1) (repeat 3 (with-scale 0.5 (move 2) (g (- n 1))) (left 120))))";
    assert_eq!(count(&format!("{gasket} (g 7)"), ""), 3_u64.pow(7));
    let nest = "(@ (bar) (forward 100)) (define-fractal (n) (with-copy (bar)) (move 0.1) (left 90) (turtle-scale 0.5) (n)) (n)";
    assert_eq!(count(&nest.replace('@', "define-fractal"), ""), count(&nest.replace('@', "define"), ""));
}

#[test]
fn marks_that_are_small_by_chance_do_not_end_it() {
    // The spiral is under 20 across, so steps of 1 stay above the least size for over 500 calls.
    let spiral = "(define-fractal (s) (with-copy (forward (expt (random) 6))) (move 1) (left 10) (turtle-scale 0.99) (s)) (s)";
    assert!((1..5).all(|seed| count(spiral, &format!("--seed {seed}")) > 450));
}

#[test]
fn shrinking_by_an_argument_goes_one_step_further_than_by_scale() {
    let by_scale = count("(define-fractal (f) (forward 1) (turtle-scale 1/5) (f)) (f)", "");
    assert_eq!(count("(define-fractal (f size) (forward size) (f (/ size 5))) (f 1)", ""), by_scale + 1);
}

#[test]
fn a_prepass_neither_fails_a_sound_script_nor_leaves_a_file() {
    let tips = "(define tips '()) (define-fractal (t) (forward 1) (when (< (current-scale) 0.01) (set! tips (cons 1 tips)))
        (turtle-scale 1/2) (t)) (t) (display (car tips))";
    assert_eq!(printed(tips), "1");
    let folder = Folder::with(&format!(
        "{RANDOM} (tree) (save-scene \"a.png\") (display (image-width (load-image \"a.png\")))"
    ));
    folder.frond("s.scm --max-segments 3000").fails(3, "--min-size");
    assert_eq!(folder.files(), ["s.scm"]);
    assert_eq!(folder.frond("s.scm --size 90").ok().out, "90");
}

#[test]
fn a_canvas_or_a_clip_skips_what_lies_outside() {
    for frame in
        ["(canvas 0.01 0.01) (move -0.5) (tree)", "(with-clip (with-scene (circle 0.01)) (move -0.5) (tree))"]
    {
        Folder::with(&format!("{RANDOM} {frame}")).frond("s.scm -o a.png --max-segments 200000").ok();
    }
}

#[test]
fn a_call_leaves_the_turtle_alone_and_prints_once() {
    let script = format!("(display 'a) {HALVING} (display (eq? (line) (void))) (display (position))");
    assert_eq!(printed(&script), "a#t(0.0 0.0)");
    let run = Folder::with(&format!("{HALVING} (line) (display 'here) (car 1)")).frond("s.scm");
    assert_eq!(run.fails(1, "car").out, "here");
}

#[test]
fn a_seed_gives_the_same_picture_at_every_size_only_finer() {
    let folder = Folder::with(&format!("{RANDOM} (tree) (left 90) (tree) (left (random 90.0)) (forward 1)"));
    let [coarse, fine] = ["100", "600"].map(|size| steps(&folder, &format!("--size {size}")));
    assert!(coarse.is_subset(&fine) && fine.len() > 5 * coarse.len(), "{} {}", coarse.len(), fine.len());
    assert!(coarse.is_disjoint(&steps(&folder, "--size 100 --seed 1")));
}

#[test]
fn a_view_has_all_that_a_large_picture_has_there_and_skips_the_rest() {
    for drawing in ["(tree)", "(with-symmetry 3 #:mirror #t (tree))"] {
        let folder = Folder::with(&format!("{RANDOM} {drawing}"));
        let whole = steps(&folder, "--size 2000 --min-size 1");
        let [.., x, y] = *whole.iter().nth(whole.len() / 9).unwrap();
        let (half, view) = (2e9 as i64, |half: f64| {
            [x, y, x, y].map(|at| at as f64 / 1e11).into_iter().zip([-half, -half, half, half])
        });
        let flag = |half: f64| {
            format!(
                "--view={}",
                view(half).map(|(at, by)| (at + by).to_string()).collect::<Vec<_>>().join(",")
            )
        };
        let near = steps(&folder, &format!("{} --size 200", flag(0.02)));
        let is_in_view = |step: &&[i64; 4]| (step[2] - x).abs() < half && (step[3] - y).abs() < half;
        assert!(whole.iter().filter(is_in_view).all(|step| near.contains(step)));
        assert!(near.iter().filter(is_in_view).count() > 5 * whole.iter().filter(is_in_view).count());
        // Drawn whole at this scale, it would have thousands of millions.
        folder.frond(&format!("s.scm -o a.png {} --max-segments 1000000", flag(1e-5))).ok();
    }
}

#[test]
fn a_body_with_no_randomness_is_reused_and_draws_the_same() {
    let tree = |extra: &str, factor: f64| {
        format!(
            "(define-fractal (t) {extra} (forward 1) (shift-color #:hue 9) (turtle-scale {factor})
               (with-copy (left 30) (shift-color #:lightness 0.02) (t)) (with-scale 0.9 (right 40) (t))) (pen-color 'teal) (t)"
        )
    };
    assert!(nearly_equal(&json(&tree("", 0.5)), &json(&tree("(random)", 0.5))));
    let vast = Host::new().max_segments(100_000).run_str(&tree("", 0.88)).unwrap();
    assert!(vast.segment_count() > 1_000_000_000);
}

#[test]
fn reusing_a_shape_does_not_change_the_streams_of_later_fractals() {
    let script = format!("{HALVING} {RANDOM} (@ (s) (line) (move 1)) (s) (s) (with-scale 4 (s)) (tree)");
    assert!(nearly_equal(&json(&script.replace('@', "define")), &json(&script.replace('@', "define-shape"))));
}

#[test]
fn one_that_never_shrinks_is_an_error() {
    for body in [
        "(forward 1) (f) (f)",
        "(forward 1) (turtle-scale 1.1) (f)",
        "(f) (f) (dot 1)",
        "(forward 1) (left (random 9)) (f)",
    ] {
        let folder = Folder::with(&format!("(define-fractal (f)\n {body})\n(f)"));
        capped(&folder, "s.scm").fails(3, "f never shrinks").fails(3, "s.scm:1");
    }
    Folder::with(&format!("{HALVING} (line)")).frond("s.scm --min-size 0").fails(2, "never ends");
}

#[test]
fn the_prompt_ends_a_fractal_at_a_share_of_its_drawing() {
    // A 4,000th of 2 lies between steps 10 and 11.
    assert_eq!(
        Folder::new().piped("repl -q", &format!("{HALVING} (line) (scene-segment-count)")).out,
        "11\n"
    );
}

#[test]
fn one_of_chooses_in_proportion_to_the_weights() {
    let shares = "(let ((all (for/list ((i 20000)) (one-of (1 0) (0 1) (2.5 2) ((/ 3 2) 3)))))
        (map (lambda (n) (/ (count (lambda (x) (= x n)) all) 20000.0)) (iota 4)))";
    // Four standard deviations.
    assert_numbers(shares, &[0.2, 0.0, 0.5, 0.3], 0.014);
    Folder::with("(one-of (0 1))").frond("s.scm").fails(1, "weight is above 0");
    Folder::with("(one-of (-1 1) (2 2))").frond("s.scm").fails(1, "weight from 0 up");
}

#[test]
fn shifts_of_colour_are_those_of_oklch_and_do_not_drift() {
    let script = "(define (same a b) (unless (equal? a b) (display (list a b))))
        (for* ((r 6) (g 6) (b 6))
          (pen-color (rgb (/ r 5) (/ g 5) (/ b 5)))
          (repeat 90 (shift-color #:hue 4))
          (same (current-color) (rgb (/ r 5) (/ g 5) (/ b 5))))
        (pen-color 'black)
        (repeat 100000 (shift-color #:lightness 6e-6 #:chroma 1e-6 #:hue 0.002 #:opacity -4e-6))
        (same (current-color) (oklch 0.6 0.1 200 0.6))
        (with-color 'red (shift-color #:hue 50))
        (shift-color #:hue 100)
        (same (current-color) (oklch 0.6 0.1 300 0.6))
        (shift-color #:lightness 5 #:opacity 5)
        (display (current-color))";
    assert_eq!(printed(script), "#ffffff");
}

#[test]
fn a_fractal_replaces_a_built_in_macro_in_functions_above_it() {
    let script = "(define (go) (repeat 1)) (define-fractal (repeat n) (forward n)) (go)";
    assert_figure(&scene(script), 1, [0.0, 0.0, 1.0, 0.0]);
}
