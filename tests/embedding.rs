//! The Rust API.

use std::time::Duration;

use frond::{ErrorKind, Host, Options, Value};

use crate::harness::*;

#[test]
fn values_pass_both_ways_through_a_registered_function() {
    let host = Host::new()
        .register("reversed", |arguments| Ok(Value::List(arguments.iter().rev().cloned().collect())));
    let script = "(assert (equal? (reversed 1/2 'a \"b\" #t #(1)) '((1.0) #t \"b\" \"a\" 0.5))) (forward 1)";
    assert_eq!(host.run_str(script).unwrap().segment_count(), 1);
}

#[test]
fn a_registered_functions_error_points_at_the_call() {
    let error =
        Host::new().register("soil", |_| Err("too dry".to_owned())).run_str("\n\n(soil 1)").unwrap_err();
    assert_eq!((error.kind(), error.message(), error.line()), (ErrorKind::Input, "soil: too dry", Some(3)));
}

#[test]
fn hosts_do_not_disturb_each_other_on_one_thread_or_several() {
    let nested = Host::new().register("inner", |_| {
        Ok(Value::Number(scene("(define x 9) (left 90) (repeat x (forward 1))").segment_count() as f64))
    });
    assert_figure(
        &nested.run_str("(define x 2) (forward (inner)) (forward x)").unwrap(),
        2,
        [0.0, 0.0, 11.0, 0.0],
    );
    let threads: Vec<_> =
        (10..14).map(|depth| (depth, std::thread::spawn(move || scene(&tree("define", depth))))).collect();
    threads
        .into_iter()
        .for_each(|(depth, thread)| assert_eq!(thread.join().unwrap().segment_count(), (1 << depth) - 1));
}

#[test]
fn limits_and_wrong_calls_have_their_own_kinds() {
    let kind = |host: Host, script| host.run_str(script).unwrap_err().kind();
    assert_eq!(
        kind(Host::new().timeout(Duration::from_millis(50)), "(let loop () (loop))"),
        ErrorKind::Limit
    );
    assert_eq!(kind(Host::new().max_segments(3), "(repeat 4 (forward 1))"), ErrorKind::Limit);
    assert_eq!(kind(Host::new().max_memory(1 << 30), "(make-vector 100000000000)"), ErrorKind::Limit);
    assert_eq!(kind(Host::new().define("nope", 1), "1"), ErrorKind::Usage);
    assert_eq!(Options::default().view([0.0, 0.0, 0.0, 1.0]).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_scene_saves_with_the_options_of_the_command_line() {
    let folder = Folder::with(&source("scripts/hilbert-3d.scm"));
    let options = Options::default()
        .size(300, 200)
        .and_then(|o| o.margin(7.0)?.background("pink")?.camera(30.0, 20.0))
        .unwrap();
    Host::new().run_file(folder.path("s.scm")).unwrap().save(folder.path("api.svg"), &options).unwrap();
    folder.frond("s.scm --size 300x200 --margin 7 --background pink --camera 30,20 -o cli.svg").ok();
    assert_eq!(folder.text("api.svg"), folder.text("cli.svg"));
}

#[test]
fn no_nan_from_the_host_is_taken_for_another_kind_of_value() {
    let host = Host::new().register("odd", |_| Ok(frond::Value::Number(f64::from_bits(u64::MAX))));
    assert_eq!(host.run_str("(when (nan? (odd)) (forward 1))").unwrap().segment_count(), 1);
}
