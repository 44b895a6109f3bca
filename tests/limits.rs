//! Limits and trust. Every run here is under the shell's caps on memory and processor time, so a
//! guard that fails takes only its own process down.
#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::harness::*;

#[test]
fn each_limit_stops_the_run_and_names_itself() {
    let doubling = "(make-l-system \"A\" '((\"A\" . \"AA\")))";
    for (script, arguments, words) in [
        ("(let loop () (forward 1) (loop))".to_owned(), "--max-segments 1000", "--max-segments"),
        ("(arc 1 1e15)".to_owned(), "", "--max-segments"),
        (
            "(pen-dash '(0.001 0.001)) (with-smooth (repeat 400 (with-group 'a (forward 100) (left 1))))"
                .to_owned(),
            "--max-segments 1e5 --max-memory 300M",
            "--max-segments",
        ),
        (
            "(let loop () (guard (e (#t 0)) (let spin () (spin))) (loop))".to_owned(),
            "--timeout 0.2",
            "--timeout",
        ),
        ("(let loop () (eval 1) (loop))".to_owned(), "--timeout 0.2", "--timeout"),
        ("(define-macro (m) (let spin () (spin))) (m)".to_owned(), "--timeout 0.2", "--timeout"),
        ("(gcd (expt 3 2000000) (+ 1 (expt 7 1000000)))".to_owned(), "--timeout 0.2", "--timeout"),
        (
            "(let loop ((l '())) (loop (cons (make-string 1000) l)))".to_owned(),
            "--max-memory 100M",
            "--max-memory",
        ),
        (
            "(let loop ((s \"ab\")) (loop (string-append s s)))".to_owned(),
            "--max-memory 100M",
            "--max-memory",
        ),
        ("(make-vector 1e12)".to_owned(), "", "--max-memory"),
        ("(iota 1e12)".to_owned(), "", "--max-memory"),
        ("(dot 1)".to_owned(), "--size 900000x900000 -o a.png", "--max-memory"),
        ("(expt 7 (expt 10 12))".to_owned(), "", "million digits"),
        (format!("(grow-system {doubling} 100)"), "", "--max-memory"),
        (
            "(grow-system (make-l-system \"A(1)\" '((\"A(x) : x > 0\" . \"A(x)A(x)\"))) 100)".to_owned(),
            "--max-memory 100M",
            "--max-memory",
        ),
        (format!("(draw-system {doubling} 100 #:tropism '(0 1))"), "", "--max-segments"),
        (
            "(grow-system (make-l-system \"F\" '((\"F\" . \"F\"))) 1e15)".to_owned(),
            "--max-segments 1e5",
            "--max-segments",
        ),
        ("(define (f) (+ 1 (f))) (guard (e (#t 0)) (f))".to_owned(), "", "the recursion in f"),
        (
            "(define-syntax m (syntax-rules () ((_ x) (list (m (x x)))))) (m 1)".to_owned(),
            "",
            "does not come to an end",
        ),
        ("(display 1)".to_owned() + &"(".repeat(20_000), "", "2,000 deep"),
        ("'".repeat(20_000) + "a", "", "2,000 deep"),
        (" ".repeat(17 << 20), "", "16 MiB"),
    ] {
        let run = capped(&Folder::with(&script), &format!("s.scm {arguments}")).fails(3, words);
        assert!(run.out.is_empty() && run.err.lines().count() < 12, "{run:?}");
    }
}

#[test]
fn deep_data_and_deep_code_within_the_limits_work() {
    let script = format!(
        "(define (nest wrap) (do ((i 0 (+ i 1)) (x '() (wrap x))) ((= i 1000000) x)))
         (define (paired x) (cons x 0))
         (display (equal? (nest paired) (nest paired))) (nest list) (nest (lambda (x) (lambda () x)))
         (define-shape (spiral n) (when (> n 0) (forward 1) (left 1) (spiral (- n 1)))) (spiral 100000)
         (display {}0{})",
        "(+ 1 ".repeat(1990),
        ")".repeat(1990)
    );
    assert_eq!(capped(&Folder::with(&script), "s.scm").ok().out, "#t1990");
}

#[test]
fn ctrl_c_stops_the_script_and_keeps_the_earlier_file() {
    let folder = Folder::with("(forward 1) (displayln 'started) (let loop () (loop))");
    let mut child = folder
        .write("a.svg", "earlier")
        .command(FROND, "s.scm -o a.svg --timeout 60")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    finish(folder.command("sh", "-c").arg(format!("kill -INT {}", child.id())), "").ok();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((folder.text("a.svg"), folder.files().len()), ("earlier".to_owned(), 2));
}

#[test]
fn no_route_leads_to_the_interpreters_own_library() {
    for script in [
        "(command \"touch\" '(\"made\"))",
        "(require-builtin steel/process)",
        "(require \"steel/process\")",
        "(#%prim.command \"touch\" '(\"made\"))",
        "(eval '(require-builtin steel/filesystem))",
        "(eval (list (string->symbol \"%open-file\") \"s.scm\" #f))",
        "(define-macro (m) (open-output-file \"made\")) (m)",
        "(%module-get% 1 2)",
        "(|0| 1)",
        "(get-environment-variable \"HOME\")",
        "(delete-file \"s.scm\")",
    ] {
        let folder = Folder::with(script);
        let run = capped(&folder, "s.scm");
        assert!(
            run.status == 1 && (run.err.contains("is not defined") || run.err.contains("cannot read")),
            "{script}: {run:?}"
        );
        assert_eq!(folder.files(), ["s.scm"]);
    }
}

#[test]
fn files_outside_the_permitted_folders_are_neither_read_nor_written() {
    let outer = Folder::new();
    outer
        .write("secret.scm", "(display 'secret)")
        .write("kept.svg", "earlier")
        .write("work/notes.txt", "notes")
        .write("work/leaf.svg", source("scripts/leaf.svg"));
    for (target, link) in [
        ("../secret.scm", "work/link.scm"),
        ("..", "work/up"),
        ("../kept.svg", "work/link.svg"),
        ("notes.txt", "work/notes.svg"),
    ] {
        std::os::unix::fs::symlink(target, outer.path(link)).unwrap();
    }
    let attempt = |script: String| {
        finish(
            outer
                .write("work/s.scm", script)
                .command(FROND, "s.scm --timeout 20")
                .current_dir(outer.path("work")),
            "",
        )
    };
    let absolute = outer.path("secret.scm").display().to_string();
    for path in
        ["../secret.scm", "link.scm", "up/secret.scm", "missing/../../secret.scm", "../absent.scm", &absolute]
    {
        for form in [
            "(load @)",
            "(require @)",
            "(include @)",
            "(open-input-file @)",
            "(file-exists? @)",
            "(load-svg @)",
            "(load-fractint @ 'a)",
            "(define-macro (m) (load @)) (m)",
        ] {
            assert_eq!(attempt(form.replace('@', &format!("{path:?}"))).fails(1, "may not read").out, "");
        }
    }
    for path in ["../kept.svg", "link.svg", "up/new.svg", "notes.svg"] {
        attempt(format!("(dot 1) (save-scene {path:?})")).fails(1, "may not write");
    }
    attempt("(save-scene (load-svg \"leaf.svg\") \"leaf.svg\")".to_owned())
        .fails(1, "will not be overwritten");
    assert_eq!(
        (outer.text("kept.svg"), outer.text("work/notes.txt"), outer.files().len()),
        ("earlier".to_owned(), "notes".to_owned(), 3)
    );
}
