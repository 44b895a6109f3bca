//! A `Session`, and the values that cross into it and out.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use frond::{ErrorKind, Files, Handle, Host, Input, Scene, Serde, Session, Value};
use proptest::prelude::*;
use serde::{Deserialize, Serialize};

use crate::harness::*;

fn session(script: &str) -> Session {
    let mut session = Host::new().session().unwrap();
    session.exec(script).unwrap();
    session
}

#[test]
fn calls_draw_what_one_script_draws() {
    let definition = "(define (tree d) (when (> d 0) (forward (random 1.0 2.0)) (with-scale 0.7 (left 30) (tree (- d 1))) (right 9)))";
    let mut session = session(definition);
    (1..40).for_each(|depth| session.call::<()>("tree", (depth,)).unwrap());
    let whole = scene(&format!("{definition} (for ((d (in-range 1 40))) (tree d))"));
    assert_eq!(session.take_scene().unwrap().shapes().unwrap(), whole.shapes().unwrap());
    assert!(session.take_scene().unwrap().is_empty());
    assert_eq!(session.eval::<[f64; 2]>("(position)").unwrap(), [0.0, 0.0]);
}

#[test]
fn a_global_that_is_set_reaches_native_code_and_reused_shapes() {
    let mut session = Host::new().jit_after(Some(0)).session().unwrap();
    session
        .exec("(define size 1) (define-shape (step) (forward size)) (define (walk) (repeat 3 (step)) size)")
        .unwrap();
    for size in 1..5 {
        session.set("size", size).unwrap();
        assert_eq!(session.call::<u8>("walk", ()).unwrap(), size);
        assert_figure(&session.take_scene().unwrap(), 3, [0.0, 0.0, 3.0 * f64::from(size), 0.0]);
    }
}

#[test]
fn parameters_follow_the_host_and_later_assignments() {
    let mut session = Host::new().define("age", 4).session().unwrap();
    session.exec("(define-param age 2 #:min 1 #:max 9)").unwrap();
    let age = session.parameters().remove(0);
    assert_eq!((&*age.name, age.text.as_str(), age.min, age.max), ("age", "4", Some(1.0), Some(9.0)));
    session.set("age", 7).unwrap();
    assert_eq!((session.parameters()[0].text.as_str(), session.get::<u8>("age").unwrap()), ("7", 7));
}

#[test]
fn it_goes_on_after_an_error_with_its_scopes_closed() {
    let mut session = session(
        "(define left-it #f) (define (bad) (dynamic-wind list (lambda () (with-scale 5 (forward 1) (car 1))) (lambda () (set! left-it #t))))",
    );
    assert_eq!(session.call::<()>("bad", ()).unwrap_err().kind(), ErrorKind::Input);
    assert!(session.get::<bool>("left-it").unwrap());
    session.call::<()>("forward", (1,)).unwrap();
    assert_figure(&session.take_scene().unwrap(), 2, [0.0, 0.0, 5.0, 0.0]);
}

#[test]
fn it_goes_on_after_each_limit() {
    let host = Host::new().max_memory(32 << 20).max_segments(1000);
    for (host, body, flag) in [
        (host.clone().timeout(Duration::from_millis(500)), "(let loop () (loop))", "--timeout"),
        (host.clone(), "(let loop ((all '())) (loop (cons 1 all)))", "--max-memory"),
        (host, "(while #t (forward 1) (left 1))", "--max-segments"),
    ] {
        let mut session = host.session().unwrap();
        session
            .exec(&format!(
                "(define (bad) {body}) (define (good) (repeat 900 (forward 1)) (length (iota 200000)))"
            ))
            .unwrap();
        for _ in 0..2 {
            let error = session.call::<()>("bad", ()).unwrap_err();
            assert!(error.kind() == ErrorKind::Limit && error.message().contains(flag), "{error}");
            assert_eq!(session.call::<u32>("good", ()).unwrap(), 200_000);
            assert_eq!(session.take_scene().unwrap().segment_count(), 900);
        }
    }
}

#[test]
fn many_calls_stay_within_limits_that_suit_one() {
    let mut session = Host::new().max_memory(8 << 20).max_segments(10).session().unwrap();
    session.exec("(define-shape (twig x) (forward x) (left 1)) (define (tree x) (twig x) (twig x))").unwrap();
    let mut kept = Vec::new();
    for call in 0..30_000 {
        session.call::<()>("tree", (1.0 + f64::from(call) / 7.0,)).unwrap();
        kept.push(session.take_scene().unwrap());
    }
    assert!(kept.iter().all(|scene| scene.segment_count() == 2));
}

#[test]
fn a_reload_reads_required_files_again_and_forgets_old_names() {
    let folder = Folder::with("(require \"size.scm\") (define old 1)");
    folder.write("size.scm", "(define size 1)");
    let mut session = Host::new().session().unwrap();
    session.register_fn("twice", |x: i64| 2 * x).unwrap();
    session.load_file(folder.path("s.scm")).unwrap();
    assert!(session.files_read().iter().any(|path| path.ends_with("size.scm")));
    folder.write("size.scm", "(define size (twice 2))").write("s.scm", "(require \"size.scm\")");
    session.reload_file(folder.path("s.scm")).unwrap();
    assert_eq!(session.get::<i32>("size").unwrap(), 4);
    assert!(session.get::<i32>("old").is_err());
    folder.write("s.scm", "(require \"missing.scm\")");
    assert!(session.reload_file(folder.path("s.scm")).is_err());
    assert!(session.files_read().iter().any(|path| path.ends_with("missing.scm")));
}

#[test]
fn a_wrong_call_says_what_is_wrong() {
    let mut session = session("(define (tree age) \"oak\") (define size 3)");
    let mut message = |name, arguments| session.call::<f64>(name, arguments).unwrap_err().to_string();
    assert!(message("tre", vec![]).contains("did you mean tree?"));
    assert!(message("tree", vec![]).contains("tree takes 1 argument, but got 0"));
    assert!(message("size", vec![]).contains("size"));
    assert!(
        message("tree", vec![Value::Integer(1)])
            .contains("the result of tree should be a number, but got the string \"oak\"")
    );
}

#[test]
fn values_keep_their_kinds() {
    let mut session = session("(define (written value) (with-output-to-string (lambda () (write value))))");
    let mut written = |value| session.call::<String>("written", vec![value]).unwrap();
    let several =
        vec![Value::Integer(1), Value::Number(1.0), Value::Text("a".into()), Value::Symbol("a".into())];
    assert_eq!(written(Value::List(several.clone())), "(1 1.0 \"a\" a)");
    assert_eq!(written(Value::Vector(several)), "#(1 1.0 \"a\" a)");
    assert_eq!(session.call::<u64>("identity", (u64::MAX,)).unwrap(), u64::MAX);
    assert_eq!(session.call::<Option<i8>>("identity", (None::<i8>,)).unwrap(), None);
    let table = HashMap::from([("a".to_owned(), vec![1, 2])]);
    assert_eq!(session.call::<Vec<u8>>("hash-ref", (table.clone(), "a")).unwrap(), [1, 2]);
    assert_eq!(session.call::<HashMap<String, Vec<i32>>>("identity", (table.clone(),)).unwrap(), table);
    for unfit in ["256", "-1", "1.5", "1/2", "+nan.0"] {
        assert!(session.eval::<u8>(unfit).is_err(), "{unfit}");
    }
}

#[test]
fn a_scene_crosses_between_sessions() {
    let leaf: Scene = session("").eval("(with-scene (forward 2))").unwrap();
    let mut other = session("(define (stamp leaf) (left 90) (draw-scene leaf))");
    other.call::<()>("stamp", (leaf,)).unwrap();
    assert_figure(&other.take_scene().unwrap(), 1, [0.0, 0.0, 0.0, 2.0]);
}

#[test]
fn a_cycle_or_a_vast_value_is_an_error() {
    let mut session = Host::new().max_memory(32 << 20).session().unwrap();
    let cycle = session.eval::<Value>("(let ((v (vector 1))) (vector-set! v 0 v) v)");
    assert!(cycle.unwrap_err().message().contains("cycle"));
    let doubled = session.eval::<Value>("(for/fold ((x 1)) ((i 60)) (list x x))");
    assert_eq!(doubled.unwrap_err().kind(), ErrorKind::Limit);
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Organ {
    Bud,
    Leaf(f64),
    Pair(i64, String),
    Shoot { age: Option<u32>, organs: Vec<Organ>, traits: BTreeMap<String, bool> },
}

fn organs() -> impl Strategy<Value = Organ> {
    let simple = prop_oneof![
        Just(Organ::Bud),
        prop::num::f64::NORMAL.prop_map(Organ::Leaf),
        (any::<i64>(), ".{0,5}").prop_map(|(number, text)| Organ::Pair(number, text)),
    ];
    simple.prop_recursive(3, 12, 3, |inner| {
        (any::<Option<u32>>(), prop::collection::vec(inner, 0..3), any::<BTreeMap<String, bool>>())
            .prop_map(|(age, organs, traits)| Organ::Shoot { age, organs, traits })
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn what_serde_describes_comes_back_the_same(organ in organs()) {
        let Serde(back): Serde<Organ> = session("").call("identity", (Serde(&organ),)).unwrap();
        prop_assert_eq!(back, organ);
    }
}

#[test]
fn a_record_reads_as_a_struct() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Plant {
        height: f64,
        top: Organ,
    }
    let mut session = session("(struct plant (height top))");
    let Serde(plant): Serde<Plant> = session.eval("(plant 2 '(Leaf 1/2))").unwrap();
    assert_eq!(plant, Plant { height: 2.0, top: Organ::Leaf(0.5) });
    let error = session.eval::<Serde<Plant>>("(plant 'tall 'Bud)").map(drop).unwrap_err();
    assert!(error.message().contains("height"), "{error}");
}

#[test]
fn deep_work_fits_a_small_thread() {
    let work = || {
        let svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg'>{}<path d='M0 0H9V9'/>{}</svg>",
            "<g opacity='.99'>".repeat(490),
            "</g>".repeat(490)
        );
        let mut session = Host::new().files(Files::none().insert("deep.svg", svg)).session().unwrap();
        let script = "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))
                      (define (nested n) (eval (for/fold ((x 0)) ((i n)) (list '+ x 1))))";
        session.load(&Input::script("deep.scm", script)).unwrap();
        assert_eq!(session.call::<u64>("sum", (100_000,)).unwrap(), 5_000_050_000);
        assert_eq!(session.call::<u64>("nested", (1500,)).unwrap(), 1500);
        assert!(!session.call::<Scene>("load-svg", ("deep.svg",)).unwrap().is_empty());
    };
    for kibibytes in [256, 1200] {
        std::thread::Builder::new().stack_size(kibibytes << 10).spawn(work).unwrap().join().unwrap();
    }
}

/// Whenever that comes, the result must be the same.
fn cancel_after(handle: &Handle, microseconds: u64) -> std::thread::JoinHandle<()> {
    let handle = handle.clone();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_micros(microseconds));
        handle.cancel();
    })
}

#[test]
fn built_ins_work_after_a_stop_at_any_point_of_their_loading() {
    let text = "(fold + 0 (sort (filter odd? (list-tabulate 6 identity)) <))";
    for microseconds in (0..3000).step_by(50) {
        let handle = Handle::new();
        let mut session = Host::new().handle(&handle).session().unwrap();
        let canceller = cancel_after(&handle, microseconds);
        let _ = session.exec(text);
        canceller.join().unwrap();
        handle.reset();
        assert_eq!(session.eval::<i32>(text).unwrap(), 9);
    }
}

#[test]
fn memory_that_the_script_lets_go_of_is_free_again() {
    let mut session = Host::new().max_memory(16 << 20).session().unwrap();
    session.exec("(define all '()) (define (hoard) (set! all (cons 1 all)) (hoard)) (define (drop!) (set! all '()))").unwrap();
    assert_eq!(session.call::<()>("hoard", ()).unwrap_err().kind(), ErrorKind::Limit);
    session.call::<()>("drop!", ()).unwrap();
    session.exec("(repeat 4 (forward 1) (left 90))").unwrap();
    assert_eq!(session.take_scene().unwrap().segment_count(), 4);
}

#[test]
fn scenes_that_have_been_taken_cost_the_session_nothing() {
    let mut session = Host::new().max_memory(8 << 20).session().unwrap();
    session
        .exec(
            "(define (flake) (with-symmetry 6 (draw-scene (with-scene (repeat 2000 (forward 1) (left 1))))))",
        )
        .unwrap();
    let take = |_| session.call::<()>("flake", ()).and_then(|()| session.take_scene()).unwrap();
    assert!(Vec::from_iter((0..300).map(take)).iter().all(|scene| scene.segment_count() == 12_000));
}

#[test]
fn a_hash_map_arrives_in_the_order_of_its_keys() {
    let (mut session, map) = (
        session("(define (keys table) (map car (hash->list table)))"),
        HashMap::<u8, u8>::from_iter((0..30).zip(0..)),
    );
    assert_eq!(session.call::<Vec<u8>>("keys", (Serde(&map),)).unwrap(), Vec::from_iter(0..30));
    assert_eq!(session.call::<Vec<u8>>("keys", (map,)).unwrap(), Vec::from_iter(0..30));
}

#[test]
fn a_parameter_object_has_its_old_value_after_a_stop_at_any_point() {
    let mut session = Host::new().max_segments(0).session().unwrap();
    session.exec("(define p (make-parameter 1))").unwrap();
    assert!(session.exec("(parameterize ((p 2)) (forward 1))").is_err());
    assert_eq!(session.call::<u8>("p", ()).unwrap(), 1);

    let handle = Handle::new();
    let mut session = Host::new().handle(&handle).session().unwrap();
    session
        .exec("(define p (make-parameter 1)) (define (spin n) (parameterize ((p 2)) n) (spin (+ n 1)))")
        .unwrap();
    for microseconds in 200..260 {
        let canceller = cancel_after(&handle, microseconds);
        assert!(session.call::<()>("spin", (0,)).is_err());
        canceller.join().unwrap();
        handle.reset();
        assert_eq!(session.call::<u8>("p", ()).unwrap(), 1);
    }
}

#[test]
fn kept_code_stops_at_the_limit_and_leaves_calls_working() {
    let mut session = Host::new().max_memory(4 << 20).session().unwrap();
    session.exec("(define (step) (forward 1) 7)").unwrap();
    let error = (0..100_000).find_map(|_| session.exec("(+ 1 2)").err()).unwrap();
    assert!(error.to_string().contains("is kept"), "{error}");
    assert!((0..100).all(|_| session.exec("(+ 1 2)").is_err()));
    assert_eq!(session.call::<u8>("step", ()).unwrap(), 7);
}
