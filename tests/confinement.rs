//! The limits and the choice of files, as a service needs them.

use std::sync::{Arc, Barrier, Mutex};
use std::time::Duration;

use frond::{Error, ErrorKind, Files, Format, Handle, Host, Input, InputKind, Options};

use crate::harness::*;

fn assert_limit<T>(result: Result<T, Error>, flag: &str, work: &str) {
    let error = result.err().unwrap_or_else(|| panic!("{work} was not stopped"));
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(flag), "{work}: {error}");
}

#[test]
fn every_way_out_of_a_scene_obeys_its_hosts_limits() {
    let (script, options) = (tree("define-shape", 40), Options::default());
    let few_segments = Host::new().max_segments(10_000).run_str(&script).unwrap();
    for format in [Format::Svg, Format::Json, Format::Pdf, Format::Glb, Format::Gcode] {
        assert_limit(few_segments.export(format, &options), "--max-segments", format.extension());
    }
    assert_limit(few_segments.shapes(), "--max-segments", "shapes");

    let little_memory = Host::new().max_memory(8 << 20).run_str(&tree("define-shape", 18)).unwrap();
    assert_limit(little_memory.export(Format::Json, &options), "--max-memory", "JSON");
    assert_limit(little_memory.shapes(), "--max-memory", "shapes");
    assert_limit(little_memory.plot(&options), "--max-memory", "a plot");
    assert_limit(little_memory.pixels(&options.clone().size(9000, 9000).unwrap()), "--max-memory", "pixels");

    let little_time =
        Host::new().max_segments(u64::MAX).timeout(Duration::from_millis(100)).adopt(few_segments);
    assert_limit(little_time.write(Format::Json, &options, std::io::sink()), "--timeout", "a stream");
}

#[test]
fn whatever_a_script_makes_large_counts_against_its_memory() {
    let host = Host::new().max_memory(12 << 20).timeout(Duration::from_secs(60)).on_print(|_| {});
    for script in include_str!("fixtures/greedy.txt").lines() {
        let drawn = host.run_str(script).and_then(|scene| scene.pixels(&Options::default().size(64, 64)?));
        assert_limit(drawn, "memory", script);
    }
}

#[test]
fn reading_obeys_the_limits() {
    let host = Host::new().max_memory(8 << 20);
    assert!(host.read_from("upload", std::io::repeat(b' ')).is_err());
    let svg =
        format!("<svg xmlns='http://www.w3.org/2000/svg'>{}</svg>", "<path d='M0 0H9V9'/>".repeat(50_000));
    let svg = Input::new(InputKind::Svg, "a.svg", svg);
    assert_limit(host.run(&svg).scene(), "--max-memory", "an SVG");
    let twice = |level| format!("<g id='a{level}'><use href='#a{0}'/><use href='#a{0}'/></g>", level - 1);
    let copies = format!("<path id='a0' d='M0 0H9V9'/>{}", String::from_iter((1..40).map(twice)));
    let copies = Input::new(
        InputKind::Svg,
        "b.svg",
        format!("<svg xmlns='http://www.w3.org/2000/svg'>{copies}</svg>"),
    );
    assert_limit(host.run(&copies).scene(), "--max-memory", "copies in an SVG");
    assert_limit(Host::new().max_segments(100).run(&svg).scene(), "--max-segments", "an SVG");
}

#[test]
fn one_runs_memory_does_not_stop_another() {
    // The small run is under way from before the large one takes its memory until after that.
    let barrier = Arc::new(Barrier::new(2));
    let start = |mebibytes: u64, script: &'static str| {
        let barrier = barrier.clone();
        let meet = move || barrier.wait().is_leader();
        std::thread::spawn(move || {
            Host::new().max_memory(mebibytes << 20).register_fn("meet", meet).run_str(script)
        })
    };
    let runs = [
        start(1024, "(meet) (define v (make-vector 20000000 1)) (meet) (meet) (forward (vector-ref v 5))"),
        start(64, "(meet) (meet) (repeat 300 (iota 10000)) (meet) (forward 1)"),
    ];
    assert_eq!(runs.map(|run| run.join().unwrap().unwrap().segment_count()), [1, 1]);
}

#[test]
fn a_handle_cancels_a_call_and_an_export_from_another_thread() {
    let handle = Handle::new();
    let cancel_once_begun = || {
        let handle = handle.clone();
        std::thread::spawn(move || {
            while handle.progress().is_none() {
                std::thread::yield_now();
            }
            handle.cancel();
        })
    };
    let mut session = Host::new().handle(&handle).max_segments(u64::MAX).session().unwrap();
    session
        .exec(&format!("(define (spin n) (if (< n 0) 0 (spin (+ n 1)))) {}", tree("define-shape", 40)))
        .unwrap();
    cancel_once_begun();
    assert_eq!(session.call::<()>("spin", (0,)).unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(Host::new().run_str("(forward 1)").unwrap().segment_count(), 1);
    handle.reset();
    let vast = session.take_scene().unwrap();
    cancel_once_begun();
    let written = vast.write(Format::Json, &Options::default(), std::io::sink());
    assert_eq!(written.unwrap_err().kind(), ErrorKind::Interrupted);
}

/// Each way to read a file, with `@` for the folder.
const READS: [&str; 9] = [
    "(load \"@/b.scm\")",
    "(require \"@/b.scm\")",
    "(include \"@/b.scm\")",
    "(open-input-file \"@/b.scm\")",
    "(open-binary-input-file \"@/b.scm\")",
    "(load-svg \"@/b.svg\")",
    "(load-scene \"@/b.json\")",
    "(load-image \"@/b.png\")",
    "(assert (file-exists? \"@/b.scm\"))",
];

fn folder_of_files() -> Folder {
    let folder = Folder::with("(dot 1)");
    folder.write("in/b.scm", "1").frond("s.scm --size 9 -o in/b.svg -o in/b.json -o in/b.png").ok();
    folder
}

#[test]
fn no_files_keeps_a_script_from_its_own_folder() {
    let folder = folder_of_files();
    for script in READS.into_iter().chain(["(dot 1) (save-scene \"@/settings.json\")"]) {
        folder.write("s.scm", script.replace('@', "in"));
        folder.frond("s.scm --no-files -o a.svg").fails(1, "s.scm:1");
        assert!(!folder.path("in/settings.json").exists());
        folder.frond("s.scm -o a.svg").ok();
    }
    folder.write("s.scm", "(dot 1)").frond("s.scm --no-files -o dot.svg").ok();
    assert!(folder.text("dot.svg").contains("<path"));
}

#[test]
fn a_script_reaches_only_the_files_that_it_was_given() {
    let folder = folder_of_files();
    folder.write("out/keep", "");
    let in_memory = ["b.scm", "b.svg", "b.json", "b.png"]
        .into_iter()
        .fold(Files::none(), |files, name| files.insert(name, folder.bytes(&format!("in/{name}"))));
    let inside = folder.path("in").display().to_string();
    for script in READS {
        let runs =
            |files: Files, place: &str| Host::new().files(files).run_str(&script.replace('@', place)).is_ok();
        assert!(runs(Files::none().read(&inside), ".") && runs(in_memory.clone(), "."), "{script}");
        assert!(!runs(Files::none(), &inside) && !runs(in_memory.clone(), &inside), "{script}");
        assert!(!runs(Files::none().write(folder.path("out")), "../in"), "{script}");
    }
    let host = Host::new().files(Files::none().read(&inside).write(folder.path("out")));
    host.run_str("(dot 1) (save-scene \"dot.svg\")").unwrap();
    let error = host.run_str("(dot 1) (save-scene \"none/dot.svg\")").unwrap_err();
    assert_eq!(error.message(), "cannot write none/dot.svg: there is no folder none");
    assert!(host.run_str("(dot 1) (save-scene \"../in/dot.svg\")").is_err());
    assert_eq!(["out/dot.svg", "in/dot.svg"].map(|name| folder.path(name).exists()), [true, false]);
}

#[test]
fn printing_goes_to_the_embedder_once() {
    let printed = Arc::new(Mutex::new(String::new()));
    let seen = printed.clone();
    let script = "(display 1) (define-fractal (f) (forward 1) (turtle-scale 0.5) (f)) (f) (display 2 (current-error-port)) (display 'é)";
    Host::new().on_print(move |text| seen.lock().unwrap().push_str(text)).run_str(script).unwrap();
    assert_eq!(*printed.lock().unwrap(), "12é");
}
