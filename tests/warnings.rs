//! Slips that do not stop a run, and what the summary says.

use crate::harness::*;

#[test]
fn each_slip_gets_one_warning_with_its_cure() {
    let slips: &[(&str, &str)] = &[
        ("(define (hop) pen-up (forward 1))\n(hop)", ""),
        ("(repeat 2 (forward 1) pen-up)", ""),
        ("(define (side) (forward 1))\n(side)\nside", ""),
        ("(with-fill \"red\")\n(forward 1)", ""),
        ("(with-fill \"red\" (forward 1))", ""),
        ("(repeat 4)\n(forward 1)", ""),
        ("(forward (length '(1, 2)))", ""),
        ("(dot 1)\n(draw-system (make-l-system \"A\" '((\"A\" . \"A+B\"))) 3)", ""),
        ("(define (side) (forward 1))", ""),
        ("(pen-up) (forward 1) (display 1)", ""),
        ("(define-l-system s \"FX\" (\"x\" -> \"x+F\")) (draw-system s 3)", ""),
        ("(forward 1)", "-o a.png --dpi 600"),
        ("(pen-color \"white\") (forward 1)", ""),
        ("(forward 1)", "--background black"),
        ("(canvas 10 10) (move 100) (forward 1)", ""),
        ("(forward 1)", "--view 5,5,6,6"),
        ("(pen-width 0) (forward 1)", ""),
        ("(forward 1)", "-o a.png --animate 2"),
        ("(forward 1)", "-o a.json -o a.glb --size 100"),
        ("(forward 1)", "-o a.svg --format png"),
    ];
    let report = |(script, arguments): &(&str, &str)| {
        let run = Folder::with(script).frond(&format!("s.scm {arguments}")).ok();
        assert_eq!(run.err.matches("warning:").count(), 1, "{script}: {run:?}");
        let said = run.err.lines().filter(|line| !line.starts_with("wrote")).map(|line| format!("{line}\n"));
        format!("# {} {arguments}\n{}\n", script.replace('\n', " "), said.collect::<String>())
    };
    insta::assert_snapshot!(slips.iter().map(report).collect::<String>());
}

#[test]
fn what_only_looks_like_a_slip_gets_none() {
    for (script, arguments) in [
        ("(background \"navy\")", "-o a.svg"),
        ("(display 1)", ""),
        ("(define (choose up?) (if up? pen-up pen-down)) ((choose #f)) (forward 1)", ""),
        ("(define (make) (dot 1) forward) (define size 2) size ((make) size)", ""),
        ("(with-fill \"red\" (circle 1)) (with-fill \"red\" (forward 1))", ""),
        ("(pen-color \"white\") (forward 1)", "--plot"),
        ("(with-color \"white\" (forward 1)) (forward 1)", "--animate 2 -o a.png -o a.svg"),
        ("(forward 1) (save-scene \"a.png\")", "--dpi 100 --size 99"),
    ] {
        let run = Folder::with(script).frond(&format!("s.scm {arguments}")).ok();
        assert!(!run.err.contains("warning"), "{script}: {run:?}");
    }
}

#[test]
fn the_summary_counts_each_kind_of_shape() {
    let script = "(define-shape (bud) (circle 1) (dot 1) (dot 2) (with-fill \"red\" (forward 1) (left 90) (forward 1)))
        (repeat 3 (bud))";
    assert!(
        Folder::with(script).frond("s.scm").ok().err.contains(": 6 segments, 3 circles, 6 dots, 3 fills, ")
    );
    assert!(Folder::with("(circle 1)").frond("s.scm").ok().err.contains("s.svg: 1 circle, 1000 "));
}

#[test]
fn the_suggested_least_size_gives_a_file_of_ordinary_size() {
    let folder = Folder::with(&source("scripts/dragon.scm"));
    let said = folder.frond("s.scm -D order=40").fails(3, "--min-size").err;
    let size = said.split("--min-size ").nth(1).unwrap().split(' ').next().unwrap();
    folder.frond(&format!("s.scm -D order=40 --min-size {size}")).ok();
    assert!((100_000..20_000_000).contains(&folder.bytes("s.svg").len()));
}

#[test]
fn text_that_is_probably_not_windows_1252_gets_a_warning() {
    let said = |comment: &[u8]| {
        let folder = Folder::with("(require \"other.scm\")");
        folder.write("other.scm", [b"(dot 1)\n; ", comment].concat()).frond("s.scm").ok().err
    };
    for (encoding, text) in [
        (encoding_rs::WINDOWS_1251, "Привет"),
        (encoding_rs::SHIFT_JIS, "木を描く"),
        (encoding_rs::GBK, "画一棵树"),
        (encoding_rs::MACINTOSH, "café"),
    ] {
        assert!(said(&encoding.encode(text).0).contains("other.scm:2:"), "{text}");
    }
    assert!(said(&["é ".as_bytes(), b"\xe9"].concat()).contains("Windows-1252"));
    assert!(
        !said(&encoding_rs::WINDOWS_1252.encode("“Größe” – façade, ação, à 90°, Öl…").0).contains("warning")
    );
}

#[test]
fn words_that_people_try_work_or_say_what_does() {
    let folder = Folder::with("(dot 1)");
    assert_eq!(folder.frond("help").ok().out, folder.frond("--help").out);
    assert_eq!(folder.frond("help watch").ok().out, folder.frond("watch --help").out);
    assert_eq!(folder.frond("help forward").ok().out, folder.frond("doc forward").out);
    folder.frond("run s.scm").fails(2, "enough: frond s.scm");
    folder.frond("wacth s.scm").fails(2, "did you mean frond watch?");
    folder.frond("s.scm a.png").fails(2, "frond s.scm -o a.png");
    folder.frond("s").fails(1, "did you mean s.scm?");
    folder.frond("fern").fails(1, "frond examples fern > fern.scm");
    folder.frond("s.scm size=2").fails(2, "-D size=2");
    folder.frond("s.scm --depth 3").fails(2, "-D depth=VALUE");
    folder.frond("s.scm --png").fails(2, "-o picture.png");
    assert!(folder.piped("repl", "pen-up").ok().err.contains("(pen-up)"));
    assert_eq!(folder.piped("repl", "help").ok().out, folder.piped("repl", "(help)").out);
    assert!(folder.piped("repl", "forward 10").ok().err.contains("(forward distance"));
    for word in ["exit", "quit", "(quit)"] {
        assert_eq!(folder.piped("repl", &format!("1\n{word}\n2")).ok().out, "1\n");
    }
}

#[test]
fn a_flood_of_slips_does_not_hide_an_undefined_name() {
    let script = "pen-down\n".repeat(150) + "(define (g) (nosuch 1)) (forward 1)";
    assert!(Folder::with(&script).frond("s.scm").ok().err.contains("nosuch is not defined"));
}

#[test]
fn one_message_with_two_cures_is_given_with_each() {
    let folder = Folder::with("(define-param n 4) (forward n)");
    let said = folder.frond("s.scm --sweep n=3..6 --sweep n=4..9 --frames 3 --size 20").ok().err;
    assert!(said.contains("--sweep n=3.0..6.0") && said.contains("--sweep n=4.0..9.0"), "{said}");
}

#[test]
fn a_frame_that_is_only_measured_prints_nothing_to_either_port() {
    let script = r#"(display "out;") (display "err;" (current-error-port)) (forward (+ 1 (frame-time)))"#;
    let run = Folder::with(script).frond("s.scm --frames 3 --size 20 -o a.gif").ok();
    assert_eq!((run.out.matches("out;").count(), run.err.matches("err;").count()), (3, 3));
}
