//! Rust closures that scripts call.

use std::cell::RefCell;
use std::rc::Rc;

use frond::{Error, Host, Input, Motion, Options, Scene, Value};

use crate::harness::*;

const FRACTAL: &str = "(define-fractal (f) (forward 0.001) (turtle-scale 0.5) (f)) (f)";

/// With `(next)`, which counts from 1, and `(log! n)`, whose arguments are collected.
fn counting() -> (Host, Rc<RefCell<Vec<i64>>>) {
    let (mut count, logged) = (0, Rc::new(RefCell::new(Vec::new())));
    let log = logged.clone();
    let next = move || {
        count += 1;
        count
    };
    (
        Host::new().register_fn("next", next).register_fn("log!", move |n: i64| log.borrow_mut().push(n)),
        logged,
    )
}

#[test]
fn an_integer_stays_one() {
    let host = Host::new().register_fn("echo", |value: Value| value);
    assert_eq!(
        host.session().unwrap().eval::<String>("(case (echo 1) ((1) 'one) (else 'other))").unwrap(),
        "one"
    );
}

#[test]
fn a_fault_is_an_error_at_the_call() {
    let host = Host::new()
        .register_fn(
            "grow",
            |x: f64, name: &str| if x > 0.0 { Ok(x) } else { Err(format!("{name} is dead")) },
        )
        .register_fn("boom", || -> f64 { panic!("out of water") });
    for (call, message) in [
        ("(grow \"a\" \"b\")", "grow expects a number, but got the string \"a\""),
        ("(grow 1)", "grow takes 2 arguments, but got 1"),
        ("(grow 0 'oak)", "grow: oak is dead"),
        ("(boom)", "boom panicked: out of water"),
    ] {
        let error: Error = host.run_str(&format!("(forward 1)\n  {call}")).unwrap_err();
        let place = error.diagnostic().place.unwrap();
        assert_eq!((error.message(), place.line, place.column), (message, 2, 3));
        assert!(!error.to_string().contains("fault in Frond"));
    }
    assert_eq!(host.run_str("(forward (guard (e (#t 2)) (grow 0 'oak)))").unwrap().segment_count(), 1);
}

#[test]
fn a_shape_does_not_cache_a_call() {
    for script in [
        "(define-shape (step) (forward (next)))",
        "(define (far) (next)) (define-shape (inner) (forward (far))) (define-shape (step) (inner))",
    ] {
        assert_figure(
            &counting().0.run_str(&format!("{script} (repeat 3 (step))")).unwrap(),
            3,
            [0.0, 0.0, 6.0, 0.0],
        );
    }
}

#[test]
fn a_script_with_a_fractal_makes_each_call_once() {
    for script in [
        format!("(define n (next)) (log! n) (forward n) {FRACTAL}"),
        format!("{FRACTAL} (define n (next)) (log! n) (forward n)"),
        format!("(define n (next)) {FRACTAL} (log! n) (forward n)"),
    ] {
        let (host, logged) = counting();
        let reach = host.run_str(&script).unwrap().bounds().unwrap().max[0];
        assert_eq!(*logged.borrow(), [1], "{script}");
        assert!(reach < 1.003, "{script} reaches {reach}");
    }
}

#[test]
fn more_calls_than_can_be_replayed_are_still_made_once() {
    let (host, logged) = counting();
    host.run_str(&format!("(repeat 150000 (next)) {FRACTAL} (log! (next))")).unwrap();
    assert_eq!(*logged.borrow(), [150_001]);
}

#[test]
fn a_pure_function_leaves_a_fractal_as_a_scheme_function_does() {
    let script = "(define-fractal (coil) (forward 1) (left (bend)) (turtle-scale 0.9) (coil)) (coil)";
    let host = Host::new().options(Options::default().view([0.0, 1.0, 1.0, 2.0]).unwrap());
    let plain = host.run_str(&format!("(define (bend) 40) {script}")).unwrap();
    let pure = host.register_pure("bend", || 40).run_str(script).unwrap();
    let ([left, bottom, _], [right, top, _]) = plain.bounds().map(|bounds| (bounds.min, bounds.max)).unwrap();
    assert_figure(&pure, plain.segment_count(), [left, bottom, right, top]);
}

#[test]
fn frames_call_only_pure_functions() {
    let (script, motion) =
        (Input::script("a.scm", "(forward (+ (next) (frame-time)))"), Motion::new().frames(2).unwrap());
    let error = counting().0.animate(&script, &motion).and_then(|animation| animation.frame(1)).unwrap_err();
    assert!(error.to_string().contains("register_pure"), "{error}");
    let animation = Host::new().register_pure("next", || 3).animate(&script, &motion).unwrap();
    assert_figure(animation.frame(1).unwrap().scene(), 1, [0.0, 0.0, 3.5, 0.0]);
}

#[test]
fn a_function_takes_and_gives_scenes() {
    let host = Host::new()
        .register_fn("leaf", || scene("(forward 2)"))
        .register_fn("reach", |scene: Scene| scene.bounds().map(|bounds| bounds.max[0]));
    assert_figure(&host.run_str("(forward (reach (leaf)))").unwrap(), 1, [0.0, 0.0, 2.0, 0.0]);
}

#[test]
fn the_arguments_of_a_call_count_against_the_memory_together() {
    let host = Host::new().max_memory(16 << 20).register_fn("count", |all: &[Value]| all.len());
    let error = host.run_str("(apply count (make-list 100 (make-string 500000)))").unwrap_err();
    assert!(error.message().contains("--max-memory"), "{error}");
}
