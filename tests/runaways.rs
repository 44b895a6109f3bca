//! Scripts that would never end, and runs that are ended from outside.
#![cfg(unix)]

use std::path::PathBuf;
use std::process::Stdio;

use crate::harness::*;

#[test]
fn a_missing_stopping_case_is_named() {
    for (script, words) in [
        ("(define (spiral n) (forward n) (left 20) (spiral (* n 0.7))) (spiral 10)", "spiral seems to lack"),
        ("(define (f) (define (zig) (forward 1) (zig)) (zig) 1) (f)", "zig seems to lack"),
        ("(define (zig) (forward 1) (zag)) (define (zag) (left 9) (zig)) (zig)", "seems to lack"),
        ("(define i 0) (while (< i 4) (forward 10) (left 90))", "this loop never reaches a base case"),
        ("(define (half n) (when (> n 0) (forward n) (half (/ n 2)))) (half 1)", "half seems never to reach"),
        ("(define (ring) (while #t (forward 1) (left 1))) (ring)", "the loop in ring seems to lack"),
        (
            "(define (coil n) (when (> n 0) (forward n) (coil (* n 0.7)))) (coil 1)",
            "coil never reaches a base case",
        ),
    ] {
        capped(&Folder::with(script), "s.scm").fails(3, words);
    }
    let script = "(define (odd n) (unless (= n 0) (forward n) (odd (- n 2)))) (odd 7)";
    capped(&Folder::with(script), "s.scm --max-segments 1000").fails(3, "odd calls itself");
}

/// Each holds enough memory to be looked at, for long enough.
#[test]
fn a_long_run_that_can_end_is_left_alone() {
    for ending in [
        "(define (f n) (when (< n 3e7) (f (+ n 1)))) (f 0)",
        "(define (f) (define n 0) (define (tick) (set! n (+ n 1)) (when (> n 2e7) (set! go void))) (define (go) (tick) (go)) (go)) (f)",
        "(pen-up) (while (< (car (position)) 3e6) (forward 1))",
        "(pen-up) (while (< (heading) 300) (left 5e-5))",
        "(pen-up) (repeat 1e7 (forward 0))",
        "(define (f n) (when (> n 3e7) (exit)) (f (+ n 1))) (f 0)",
        "(call/cc (lambda (k) (let f ((n 0)) (when (> n 3e7) (k 0)) (f (+ n 1)))))",
        "(define (f n) (f (+ n 1))) (define step f) (define (f n) (when (< n 3e7) (step n))) (f 0)",
        "(define (f n) (when (> n 3e7) (set! f void)) (f (+ n 1))) (f 0)",
    ] {
        let script = format!(
            "(define ballast (make-bytevector 300000000 1)) (repeat 9 (gcd (expt 3 90000) (expt 7 50000))) {ending}"
        );
        capped(&Folder::with(&script), "s.scm").ok();
    }
}

#[test]
fn an_exploding_system_is_refused_before_it_fills_the_memory() {
    for (rules, order) in [
        (r#""A(1)" ("A(x)" -> "F(x)[+A(x*0.9+1)][-A(x*0.8)]")"#, "60"),
        (r#""F" ("F" -> "F+F" 1) ("F" -> "F-FF" 1)"#, "60"),
        (r#""F" ("F" -> "F+F")"#, "1e9"),
        (r#""FB" ("F<B" -> "B")"#, "1e9"),
    ] {
        let script = format!("(define-l-system s {rules}) (draw-system s {order})");
        capped(&Folder::with(&script), "s.scm --max-memory 250M").fails(3, "try a lower order");
    }
    let finite = r#"(define-l-system s "A(5)" ("A(n) : n > 0" -> "FA(n-1)")) (draw-system s 1e9)"#;
    assert_eq!(scene(finite).segment_count(), 5);
}

#[test]
fn a_cap_on_address_space_gives_a_message() {
    for kilobytes in [150_000, 400_000] {
        let folder = Folder::with("(let grow ((l '(1))) (when (pair? l) (grow (append l l))))");
        under(&folder, &format!("ulimit -v {kilobytes}"), "s.scm").fails(3, "out of memory");
    }
}

#[test]
fn the_number_of_seeds_is_limited() {
    Folder::with("(dot 1)").frond("s.scm --seeds 0..100000 -o {seed}.svg").fails(2, "at most 100,000 seeds");
}

const LARGE: &str = "(define-l-system s \"F\" (\"F\" -> \"F+F-F\")) (draw-system s 16 #:angle-step 120)";

#[test]
fn a_limit_on_file_size_leaves_the_earlier_file_and_no_other() {
    let folder = Folder::with(LARGE);
    under(folder.write("a.svg", "earlier"), "ulimit -f 100", "s.scm -o a.svg")
        .fails(1, "a.svg: file too large");
    assert_eq!((folder.text("a.svg"), folder.files().len()), ("earlier".to_owned(), 2));
}

#[test]
#[cfg(target_os = "linux")]
fn no_signal_leaves_a_draft_behind() {
    for signal in ["TERM", "HUP", "KILL"] {
        let folder = Folder::with(LARGE);
        let mut child = folder.command(FROND, "s.scm -o a.svg").stderr(Stdio::null()).spawn().unwrap();
        let real = folder.path("").canonicalize().unwrap();
        let is_writing = || {
            let open = std::fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten();
            let is_in_folder =
                |file: &PathBuf| file.read_link().is_ok_and(|target| target.starts_with(&real));
            open.map(|file| file.path())
                .filter(is_in_folder)
                .any(|file| file.metadata().is_ok_and(|file| file.len() > 1000))
        };
        while !is_writing() {
            assert_eq!(folder.files(), ["s.scm"]);
        }
        finish(folder.command("sh", "-c").arg(format!("kill -{signal} {}", child.id())), "").ok();
        // Under nohup the child ignores HUP, and must be ended some other way.
        std::thread::sleep(std::time::Duration::from_millis(200));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
        assert_eq!(folder.files(), ["s.scm"]);
    }
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_a_new_one_has_the_usual_ones() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::with("(dot 1)");
    std::fs::set_permissions(folder.write("old.svg", "").path("old.svg"), PermissionsExt::from_mode(0o600))
        .unwrap();
    under(&folder, "umask 022", "s.scm -o old.svg -o new.svg").ok();
    let mode = |name| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("old.svg"), mode("new.svg"), folder.files().len()), (0o600, 0o644, 3));
}
