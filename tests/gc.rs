//! Sharing, memory and continuations, where a Scheme can go wrong without a word.

use crate::harness::*;

#[track_caller]
fn assert_printed(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        let run = Folder::with(script).frond("s.scm --max-memory 150M --quiet").ok();
        assert_eq!((run.out.as_str(), run.err.as_str()), (*expected, ""), "{script}");
    }
}

#[test]
fn each_case_prints_what_its_first_line_says() {
    let cases = Vec::from_iter(repository("tests/cases").read_dir().unwrap());
    assert!(cases.len() >= 17, "{cases:?}");
    for case in cases {
        let script = std::fs::read_to_string(case.unwrap().path()).unwrap();
        let (_, expected) = script.lines().next().unwrap().split_once("Prints: ").unwrap();
        let out = Folder::with(&script).frond("s.scm --max-memory 150M").ok().out;
        assert_eq!(out.trim().replace('\n', " "), expected, "{script}");
    }
}

#[test]
fn pairs_are_shared_and_cycles_are_safe() {
    assert_printed(&[
        ("(define a (iota 9)) (define b (cons 0 a)) (set-car! a 'x) (write (list (eq? a (cdr b)) (cadr b)))", "(#t x)"),
        ("(write (list (eq? (list 1) (list 1)) (eqv? (string #\\a) (string #\\a))))", "(#f #f)"),
        (
            "(define (ring . items) (set-cdr! (last-pair items) items) items)
             (write (list (list? (ring 1)) (equal? (ring 1 2) (ring 1 2 1 2)) (equal? (ring 1 2) (ring 1 2 1)) (ring 1 2)))",
            "(#f #t #f #0=(1 2 . #0#))",
        ),
        ("(define a (list 1)) (set-car! a a) (write a)", "#0=(#0#)"),
    ]);
}

/// Each would need gigabytes, or years, if sharing were lost or garbage were kept.
#[test]
fn memory_and_time_follow_the_live_objects() {
    assert_printed(&[
        ("(define long (iota 50000)) (display (length (map (lambda (i) (vector (cons i long))) long)))", "50000"),
        ("(dotimes (i 3000) (make-vector 50000 i)) (dotimes (i 3000) (make-string 100000)) (display 'ok)", "ok"),
        (
            "(define (doubled) (fold (lambda (_ t) (cons t t)) '() (iota 80))) (define t (doubled))
             (dotimes (i 3000) (make-vector 5000 t)) (display (equal? t (doubled)))",
            "#t",
        ),
        (
            "(define (down n) (if (= n 0) 0 (+ (call/cc (lambda (k) (k 1))) (guard (e (#t 1)) (car n)) (down (- n 1)))))
             (display (down 100000))",
            "200000",
        ),
    ]);
}

#[test]
fn a_table_keeps_its_order_and_its_keys_through_collections() {
    assert_printed(&[(
        "(struct key (n)) (define keys (map key (iota 500))) (define t (make-hash))
         (for-each (lambda (k) (make-vector 20000) (hash-set! t k (key-n k))) keys)
         (display (map (lambda (ns) (equal? ns (iota 500))) (list (map cdr (hash->list t)) (map (lambda (k) (hash-ref t k)) keys))))",
        "(#t #t)",
    )]);
}

#[test]
fn list_functions_share_tails_and_stop_early_on_cycles() {
    assert_printed(&[(
        "(define a (list 1 2 3)) (set-car! (take-right a 1) 4) (set-cdr! (cddr a) a)
         (write (list (take a 4) (take-while odd? a) (any > a (cdr a)) (every < a (cdr a)) (list-index > a (cdr a))))",
        "((1 2 4 1) (1) #t #f 2)",
    )]);
}

/// gcd(F(m), F(n)) is F(gcd(m, n)), and gcd(2^m - 1, 2^n - 1) is 2^gcd(m, n) - 1.
#[test]
fn large_common_divisors_are_exact() {
    assert_printed(&[(
        "(define (fib n) (do ((i 0 (+ i 1)) (a 0 b) (b 1 (+ a b))) ((= i n) a))) (define (ones n) (- (expt 2 n) 1))
         (define (holds? f) (every (lambda (m n) (= (gcd (f m) (f n)) (f (gcd m n)))) (iota 60 60 15) (iota 60 900 -12)))
         (write (map holds? (list fib ones)))",
        "(#t #t)",
    )]);
}

#[test]
fn a_continuation_keeps_its_own_scopes() {
    assert_printed(&[
        (
            "(define back #f) (define (main)
               (define first? (with-scale 3 (let ((first? (call/cc (lambda (k) (set! back k) #t)))) (display (current-scale)) first?)))
               (display (current-scale))
               (when first? (with-scale 7 (back #f))))
             (main)",
            "3.01.03.01.0",
        ),
        (
            "(define (main) (define k (call/cc values))
               (when k (with-scale 5 (with-copy (forward 1) (k #f))))
               (display (list (position) (current-scale))))
             (main)",
            "((0.0 0.0) 1.0)",
        ),
    ]);
}

#[test]
fn a_late_definition_of_a_built_in_name_fails_in_fronds_words() {
    let script = "(define (f) (abs 3))\n(define-values (abs other) (values (lambda (a b) a) 0))\n(f)";
    Folder::with(script).frond("s.scm").fails(1, "s.scm:1:13").fails(1, "2 arguments");
}
