//! `frond/linden`.

use crate::harness::*;

fn linden(script: &str) -> String {
    printed(&using("linden", script))
}

#[test]
fn the_crocus_matches_the_reference() {
    let expected = "(crocus (stem 4) (branch (pitch -30) (leaf 4)) (roll 138) (stem 4) (branch (pitch -30) (leaf 3)) (roll 138) (stem 20) (flower 2))";
    assert_eq!(
        printed(&(source("scripts/crocus.scm") + "(write (step-l-system-times 5 (crocus)))")),
        expected
    );
}

#[test]
fn rules_are_looked_up_by_class_then_supers_in_order_then_no_class() {
    let script = "(define-l-system root ()) (define-l-system left (root)) (define-l-system right ())
        (define-l-system leaf (left right) (a) (b) (c) (d) (e) (f))
        (define-rule leaf (a) '((old))) (define-rule leaf (a) '((own))) (define-rule left (a) '((no)))
        (define-rule left (b) '((left))) (define-rule right (b) '((no)))
        (define-rule root (c) '((root))) (define-rule right (c) '((no)))
        (define-rule right (d) '((right))) (define-rule (d) '((no)))
        (define-rule (e) '((none))) (define-rule (f) '())
        (write (step-l-system (leaf)))";
    assert_eq!(linden(script), "(leaf (own) (left) (root) (right) (none))");
}

#[test]
fn context_reaches_across_branches_on_both_sides() {
    let script = "(define-l-system s () (m 1) (branch (m 2) (m 3)) (branch (m 4)) (m 5))
        (define-rule (m n) (context (((m b) *) `((after ,b)))))
        (write (step-l-system (s)))
        (define (next wanted) (define-rule (m n) (context ((* (other x) : (car 0)) 0) ((* (m a) : (= a wanted)) '((hit))) (else '((-))))) (write (step-l-system (s))))
        (next 4) (next 5) (next 3)";
    let expected = [
        "(s (m 1) (branch (after 1) (after 2)) (branch (after 1)) (after 1))",
        "(s (hit) (branch (-) (-)) (branch (-)) (-))",
        "(s (hit) (branch (-) (-)) (branch (-)) (-))",
        "(s (-) (branch (hit) (-)) (branch (-)) (-))",
    ];
    assert_eq!(linden(script), expected.concat());
}

#[test]
fn state_and_the_turtle_follow_branches_and_are_restored() {
    let script = "(define-state 'age 0)
        (define-l-system s () (older) (branch (older) (grow 3) (turn 90) (move-forward 2) (look)) (look))
        (define-render-rule (older) (set-state 'age (+ 1 (get-state 'age))))
        (define-render-rule (look) (render-target (cons (list (get-state 'age) (thickness) (vector-ref (get-state 'transform-matrix) 12)) (render-target))) (forward 1))
        (write (render-l-system (s) '())) (write (list (get-state 'age) (thickness) (position)))";
    assert_eq!(linden(script), "((1 1 0.0) (2 3 -2.0))(0 1 (0.0 0.0))");
    let drawn = json(&using(
        "linden",
        script
            .rsplit_once("(write (render")
            .map(|(start, _)| format!("{start} (render-l-system (s) '())"))
            .unwrap()
            .as_str(),
    ));
    assert_eq!([&drawn["styles"][0]["width"], &drawn["styles"][1]["width"]], [6.0, 2.0]);
}

#[test]
fn a_million_modules_step_and_render() {
    let script = "(define-l-system s ()) (define-rule (a) (context (((a) *) '((b) (branch (b)))))) (define-render-rule (b) (render-target (+ 1 (render-target))))
        (display (render-l-system (step-l-system (cons 's (make-list 500001 '(a)))) 0))";
    assert_eq!(linden(script), "1000000");
}

#[test]
fn faults_in_rules_and_classes_name_the_rule_and_its_line() {
    for (script, words) in [
        ("(define-rule (a n) '(a 2))", "the rule for a must give a list of modules"),
        ("(define-rule (a n) '((branch 5)))", "the rule for a must give a list of modules"),
        ("(define-rule (a) '())", "the rule for a does not take"),
        ("(define-rule shrub (a n) '())", "the rule for a belongs to the unknown class shrub"),
        ("(define-l-system s (shrub) (a 1))", "unknown super shrub"),
        ("(step-l-system '(shrub (a 1)))", "unknown class shrub"),
        ("(step-l-system-times -1 (s))", "a whole number from 0 up"),
        ("(probability (-1 'a))", "probabilities from 0 up"),
    ] {
        Folder::with(&using(
            "linden",
            &format!("(define-l-system s () (a 1))\n{script}\n(step-l-system (s))"),
        ))
        .frond("s.scm")
        .fails(1, words)
        .fails(1, "s.scm:3:");
    }
}
