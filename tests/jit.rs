//! A script cannot tell whether its code has been compiled.

use proptest::prelude::*;

use crate::differential::stateful_programs;
use crate::harness::*;
use crate::scheme::{arithmetic, conformance_suite};

/// Compiled at the first call with no guesses, after a few with rash ones, and as usual.
const TIERS: [&str; 3] = ["--jit-after 0", "--jit-after 2", ""];

/// What the script does on Steel alone, after checking that it does the same in every other way.
#[track_caller]
fn in_every_tier(folder: &Folder, arguments: &str) -> Run {
    let plain = folder.frond(&format!("s.scm --no-jit {arguments}"));
    for tier in TIERS {
        let run = folder.frond(&format!("s.scm {tier} {arguments}"));
        assert_eq!((run.status, &run.err), (plain.status, &plain.err), "with {tier:?}");
        assert!(run.out == plain.out, "with {tier:?}:\n{}\n{}", run.out, plain.out);
    }
    plain
}

#[test]
fn the_conformance_suite_passes_in_every_tier() {
    let (folder, count) = conformance_suite();
    assert_eq!(in_every_tier(&folder, "").ok().out, count);
}

#[test]
fn generated_programs_with_state_give_the_same() {
    let (folder, programs) = stateful_programs(5);
    let plain = folder.frond("s.scm --no-jit").ok().out;
    for tier in TIERS {
        assert_same_lines(&programs, &folder.frond(&format!("s.scm {tier}")).ok().out, &plain);
    }
}

#[test]
fn arithmetic_gives_the_same_bits_and_errors_at_every_boundary() {
    let leaf = prop::sample::select(&["x", "y", "x", "y", "2", "-1", "0", "0.5", "1000003"][..]);
    let expressions = samples(arithmetic(leaf.prop_map(str::to_owned)), 60);
    let header = "(define (exact-integer-sqrt* n) (call-with-values (lambda () (exact-integer-sqrt n)) +))
        (define (around n) (list (- n 1) n (- n) (- -1 n)))
        (define whole (append '(3 -5 8 0 1) (append-map around (map (lambda (n) (expt 2 n)) '(47 53 63)))))
        (define floats '(1.5 -2.5 7.0 0.0 -0.0 9007199254740992.0 1e300 +inf.0 +nan.0))
        (define (try f xs ys)
          (for-each (lambda (x y) (write (guard (e (#t (error-object-message e))) (f x y))) (display \" \")) xs ys))
        (define (show make)
          (let ((f (make)))
            (for-each (lambda (first) (try f first (reverse first)) (try f first first)) (make 'order))
            (try f whole floats) (try f floats (reverse whole)) (try f '(1/2 a) '(3 1)) (newline)))";
    let line = |(number, code)| {
        let order = ["whole floats", "floats whole"][number % 2];
        format!("(show (case-lambda (() (lambda (x y) {code})) ((_) (list {order}))))\n")
    };
    let folder =
        Folder::with(&[header, &expressions.iter().enumerate().map(line).collect::<String>()].concat());
    let plain = folder.frond("s.scm --no-jit").ok().out;
    for tier in TIERS {
        assert_same_lines(&expressions, &folder.frond(&format!("s.scm {tier}")).ok().out, &plain);
    }
}

#[test]
fn hot_code_meets_surprises_with_the_right_answer() {
    let cases = [
        ("(define (f n p) (if (= n 0) p (f (- n 1) (* p 3)))) (display (= (f 3000 1) (expt 3 3000)))", "#t"),
        ("(display (do ((i 0 (+ i 1)) (s 0 (+ s (if (< i 4000) 1 1/2)))) ((= i 4001) s)))", "8001/2"),
        (
            "(define (g) 1) (define s 0) (dotimes (i 6000) (when (= i 5000) (set! g (lambda () 2))) (set! s (+ s (g)))) (display s)",
            "7000",
        ),
        (
            "(define k 1) (define (f) (do ((i 0 (+ i 1)) (s 0 (+ s k))) ((= i 5000) s))) (f) (define k 2) (display (f))",
            "10000",
        ),
        (
            "(define (f n) (do ((i 0 (+ i 1)) (s 0 (+ s (abs n)))) ((= i 5000) s))) (f 1) (set! abs -) (display (f 1))",
            "-5000",
        ),
        (
            "(define k 1) (define (f i) (when (= i 3000) (eval '(define k 0))) k) (display (apply + (map f (iota 5000))))",
            "3000",
        ),
        ("(define (down n) (if (= n 0) 0 (+ 1 (down (- n 1))))) (display (down 200000))", "200000"),
        (
            "(define (ping n) (if (= n 0) 'done (pong (- n 1)))) (define (pong n) (apply ping (list n))) (display (ping 100000))",
            "done",
        ),
        (
            "(define fs (do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs))) ((= i 5000) fs))) (display (apply + (map (lambda (f) (f)) fs)))",
            "12497500",
        ),
    ];
    for (script, expected) in cases {
        assert_eq!(in_every_tier(&Folder::with(script), "").ok().out, expected, "{script}");
    }
}

#[test]
fn errors_in_hot_code_have_the_same_line_and_trace() {
    let cases = [
        (
            "(define (f x)\n(car x))\n(define (g i) (+ 1 (f (if (< i 5000) '(1) i))))\n(dotimes (i 9999) (g i))",
            1,
            "in g, called from",
        ),
        (
            "(define v (make-vector 3000 0))\n(for-each (lambda (i)\n(vector-set! v i i)) (iota 3001))",
            1,
            "s.scm:3:1",
        ),
        ("(define (f n)\n(/ 1.5 n))\n(let loop ((n 4000)) (f n) (loop (- n 1)))", 1, "s.scm:2:1"),
        ("(define (f n) (if (= n 0) (f) (f (- n 1))))\n(f 5000)", 1, "s.scm:1:27"),
        ("(define (f n) (if (= n 0) 0 (+ 1 (f n))))\n(f 1)", 3, "in f, called from"),
    ];
    for (script, status, words) in cases {
        in_every_tier(&Folder::with(script), "").fails(status, words);
    }
}

#[test]
fn drawings_and_their_limits_are_the_same() {
    let folder = Folder::with(&tree("define", 12));
    in_every_tier(&folder, "--max-segments 3000 -o a.svg").fails(3, "3,000 segments");
    let drawn = |tier: &str| {
        folder.frond(&format!("s.scm {tier} -o a.json")).ok();
        folder.text("a.json")
    };
    let plain = drawn("--no-jit");
    assert!(TIERS.iter().all(|tier| drawn(tier) == plain));
}

#[test]
fn a_compiled_loop_that_makes_only_wide_integers_is_collected() {
    let script = "(define n (expt 2 60)) (do ((i 0 (+ i 1))) ((= i 20000000)) (set! n (+ n 1))) (display (- n (expt 2 60)))";
    assert_eq!(Folder::with(script).frond("s.scm --max-memory 100M").ok().out, "20000000");
}

#[test]
fn a_compiled_loop_obeys_the_clock_and_the_memory_limit() {
    Folder::with("(let loop ((x 0.0)) (loop (+ x 1)))").frond("s.scm --timeout 0.5").fails(3, "s.scm:1:");
    Folder::with("(let loop ((x '())) (loop (cons x x)))")
        .frond("s.scm --max-memory 200M")
        .fails(3, "memory");
}
