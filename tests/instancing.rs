//! Parts that are drawn once and placed many times.

use proptest::prelude::*;

use crate::harness::*;
use crate::turtle::drawing;

proptest! {
    #![proptest_config(seeded(192))]

    #[test]
    fn define_shape_draws_and_steers_as_define_does(
        inner in drawing(&["(goto 1 2)", "(set-heading 10)", "(push-turtle)"]),
        outer in drawing(&["(inner 1)", "(inner 1)", "(inner 2)", "(inner n)"]),
        main in drawing(&["(outer 1)", "(outer 1)", "(outer 2)", "(inner 1)", "(outer 1)"]),
    ) {
        let run = |definer: &str| json(&format!(
            "({definer} (inner n) (forward n) {inner}) ({definer} (outer n) {outer}) (outer 1) {main} (outer 1)
             (forward 1) (left 10) (pitch-up 10) (forward 1 #t)"
        ));
        let (plain, reused) = (run("define"), run("define-shape"));
        prop_assert!(nearly_equal(&plain, &reused), "{plain}\n{reused}");
    }

    #[test]
    fn define_shape_follows_closures_vectors_records_and_globals(
        body in drawing(&[
            "(forward (f))", "(circle (vector-ref v 0))", "(left (pod-size r))", "(forward (car size))", "(dot (wide))",
            "(vector-set! v 0 (+ 1 (vector-ref v 0)))", "(set-pod-size! r 3)", "(set! size (list 2))",
        ]),
        main in drawing(&[
            "(part f v r)", "(part f v r)", "(part f v r)", "(part f (vector 1) (pod 1))", "(part (fixed 2) v r)",
            "(part (fixed 3) v r)", "(set! f (counter))", "(vector-set! v 0 4)", "(set-pod-size! r 40)",
            "(set-car! size 5)", "(parameterize ((wide 3)) (part f v r))", "(set! v (part f v r))",
        ]),
    ) {
        let run = |definer: &str| json(&format!(
            "(define-record-type seed-pod (pod size) pod? (size pod-size set-pod-size!))
             (define (fixed n) (lambda () n)) (define (counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
             (define size (list 1)) (define wide (make-parameter 1))
             ({definer} (part f v r) {body} (vector 2))
             (define f (fixed 1)) (define v (vector 1)) (define r (pod 1))
             (part f v r) {main} (part f v r) (forward (+ (f) (vector-ref v 0) (pod-size r) (car size)))"
        ));
        let (plain, reused) = (run("define"), run("define-shape"));
        prop_assert!(nearly_equal(&plain, &reused), "{plain}\n{reused}");
    }
}

#[test]
fn the_body_runs_once_for_each_distinct_list_of_arguments() {
    let script = "(define-shape (s a [b 0]) (display \"*\") (forward 1) a) (for-each (lambda (a) (write (s a))) '(1 1 1.0 (x \"y\") (x \"y\")))";
    assert_eq!(printed(script), "*11*1.0*(x \"y\")(x \"y\")");
    assert_eq!(
        printed(
            "(define-shape (s) (display 1) (left (random))) (define-shape (t) (display 2) (heading)) (s) (s) (t) (t)"
        ),
        "1122"
    );
}

#[test]
fn a_replay_keeps_effects_and_the_identity_of_results() {
    let cases = [
        "(define n 0) (@ (f x) (forward x) (set! n x)) (f 1) (f 2) (f 1) (forward n)",
        "(@ (f x) x) (define a (make-vector 200 1)) (define b (make-vector 200 1)) (f a) (vector-set! (f b) 0 9) (forward (vector-ref a 0))",
        "(@ (f x) (cdr x)) (define a (iota 200)) (define b (iota 200)) (f a) (set-car! (f b) 9) (forward (cadr a))",
        "(@ (f x y) (forward (if (eq? x y) 1 5))) (define a (iota 200)) (define b (iota 200)) (f a a) (f b b) (f a b)",
        "(define g (list 1)) (@ (f) g) (f) (set! g (list 1)) (set-car! (f) 7) (forward (car g))",
        "(@ (f) (make-hash)) (define a (f)) (define b (f)) (hash-set! a 0 0) (forward (+ 1 (hash-count b)))",
        "(@ (f) (make-vector 2000 1)) (define a (f)) (define b (f)) (vector-set! a 0 9) (forward (vector-ref b 0))",
        "(@ (f) (string #\\1)) (string-set! (f) 0 #\\9) (forward (string->number (f)))",
        "(@ (f c) (background c) (forward 1)) (f 'red) (f 'blue) (f 'red)",
        "(define g 1) (@ (f) (forward (eval 'g))) (f) (set! g 5) (f)",
        "(@ (f) (forward (raise-continuable 0))) (with-exception-handler add1 f) (with-exception-handler sub1 f)",
        "(@ (f) (forward (digit-value (read-char)))) (parameterize ((current-input-port (open-input-string \"12\"))) (f) (f))",
    ];
    for script in cases {
        let [plain, reused] = ["define", "define-shape"].map(|definer| json(&script.replace('@', definer)));
        assert!(nearly_equal(&plain, &reused), "{script}");
    }
}

#[test]
fn a_shape_that_counts_its_calls_warns_ends_and_is_exact_again_afterwards() {
    let script = "(define step 1) (define calls 0)
        (define-shape (t d) (set! calls (+ calls 1)) (if (= d 0) (forward step) (begin (t (- d 1)) (t (- d 1)))))
        (t 40) (clear) (set! step 5) (t 1) (display (position))";
    let run = Folder::with(script).frond("s.scm").ok();
    assert!(run.out == "(10.0 0.0)" && run.err.contains("by its arguments alone"), "{run:?}");
}

#[test]
fn counts_and_bounds_come_without_expanding_anything() {
    let koch = scene(
        "(draw-system (make-l-system \"F\" '((\"F\" . \"F+F--F+F\"))) 30 #:angle-step 60 #:step-width (expt 1/3 30))",
    );
    assert_figure(&koch, 4_u128.pow(30), [0.0, 0.0, 1.0, 3_f64.sqrt() / 6.0]);
    assert_eq!(scene(&tree("define-shape", 100)).segment_count(), 2_u128.pow(100) - 1);
}

#[test]
fn a_culled_png_looks_like_the_full_one() {
    for (script, arguments) in [
        (source("scripts/dragon.scm"), "-D order=21 --size 300"),
        (source("scripts/dragon.scm"), "-D order=40 --size 300 --view=-220,-220,220,220"),
        (tree("define-shape", 19), "--size 400"),
    ] {
        let folder = Folder::with(&script);
        folder.frond(&format!("s.scm {arguments} -o culled.png")).ok();
        folder.frond(&format!("s.scm {arguments} --min-size 0 -o full.png")).ok();
        let (mean, _) = difference(&folder.png("culled.png"), &folder.png("full.png"));
        assert!(mean < 1.0, "{mean}");
    }
}

#[test]
fn a_huge_scene_is_a_png_whole_or_zoomed_but_is_refused_as_vectors() {
    let folder = Folder::with(&source("scripts/dragon.scm"));
    folder.frond("s.scm -D order=40 --size 200 -o whole.png").ok();
    folder.frond("s.scm -D order=40 --view -5,-5,5,5 -o near.svg").ok();
    // The dragon's first steps are the same at every order.
    folder.frond("s.scm -D order=16 --view -5,-5,5,5 -o small.svg").ok();
    assert_eq!(difference(&rendered(&folder.text("near.svg")), &rendered(&folder.text("small.svg"))).1, 0.0);
    for name in ["big.svg", "big.json"] {
        folder
            .frond(&format!("s.scm -D order=40 -o {name}"))
            .fails(3, "1,099,511,627,776 segments")
            .fails(3, "--min-size");
    }
    folder.frond("s.scm -D order=40 --min-size 20 -o coarse.svg").ok();
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    let folder = Folder::with(&source("scripts/tree.scm"));
    for threads in ["1", "5"] {
        finish(
            folder.command(FROND, &format!("s.scm -o {threads}.png")).env("RAYON_NUM_THREADS", threads),
            "",
        )
        .ok();
    }
    assert!(folder.bytes("1.png") == folder.bytes("5.png"));
}

#[test]
fn the_bounds_of_a_figure_with_countless_near_ties_still_come() {
    let bush = "(define-shape (t d) (when (> d 0) (forward 1) (turtle-scale 0.97)
        (with-copy (left 25.123) (t (- d 1))) (with-copy (pitch-up 35.7) (t (- d 1))))) (t 200)";
    // No path is longer than the geometric series of its steps.
    assert!((1.0..1.0 / 0.03).contains(&scene(bush).bounds().unwrap().max[0]));
}

#[test]
fn a_count_past_128_bits_is_exact_and_its_picture_is_that_of_a_shallower_tree() {
    let deep = tree("define-shape", 200);
    assert_eq!(
        printed(&format!("{deep} (display (= (scene-segment-count) (- (expt 2 200) 1))) (clear)")),
        "#t"
    );
    let shallow = picture(&tree("define-shape", 100).replace("0.7", "0.6"));
    assert!(difference(&picture(&deep.replace("0.7", "0.6")), &shallow).0 < 0.1);
}

#[test]
fn a_scale_is_out_of_range_only_if_it_is_so_in_the_world() {
    let script = "(define-shape (f) (with-scale 1e100 (with-scale 1e100 (forward 1)))) (with-scale 1e-100 (with-scale 1e-100 (f)))";
    assert_figure(&scene(script), 1, [0.0, 0.0, 1.0, 0.0]);
}
