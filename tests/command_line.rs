//! Options, outputs and exit statuses.

use crate::harness::*;

const CORNER: &str = "(define-param side 20 #:min 1 #:max 50) (define-param name \"x\") (display name) (forward side) (left 90) (forward 10)";

#[test]
fn the_main_job_writes_each_file_and_leaves_nothing_stray() {
    let (folder, home) = (Folder::with(CORNER), Folder::new());
    let mut command = folder.command(FROND, "s.scm -o a.svg -o b.PNG -o c.json");
    let run = finish(command.env("HOME", home.path("")).env("XDG_DATA_HOME", home.path("")), "").ok();
    assert_eq!(run.out, "x");
    assert!(
        run.err.lines().count() == 3 && run.err.lines().all(|line| line.starts_with("wrote ")),
        "{run:?}"
    );
    assert_eq!(
        (folder.files(), home.files()),
        (["a.svg", "b.PNG", "c.json", "s.scm"].map(String::from).to_vec(), vec![])
    );
    assert_eq!(folder.frond("s.scm -q -o a.svg").ok().err, "");
}

#[test]
fn with_no_output_named_only_an_unsaved_drawing_gives_a_file() {
    for (script, files) in [
        ("(forward 1)", &["s.scm", "s.svg"][..]),
        ("(display 1)", &["s.scm"]),
        ("(dot 1) (save-scene \"d.png\")", &["d.png", "s.scm"]),
    ] {
        let folder = Folder::with(script);
        folder.frond("s.scm").ok();
        assert_eq!(folder.files(), files);
    }
}

#[test]
fn a_picture_on_standard_output_moves_the_scripts_printing_aside() {
    let run =
        Folder::new().piped("- -o - --format json -D side=1/2e0 -q", CORNER).fails(2, "must be a number");
    assert_eq!(run.out, "");
    let run = Folder::new().piped("- -o - --format json -D side=3 -D name=(exit) -q", CORNER).ok();
    assert_eq!(run.err, "(exit)");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&run.out).unwrap()["parameters"],
        serde_json::json!({"side": 3, "name": "(exit)"})
    );
    assert!(Folder::new().piped("- -o - --format svg", &run.out).ok().out.contains("<path"));
}

#[test]
fn size_margin_background_and_view_shape_the_picture() {
    let folder = Folder::with(CORNER);
    let picture = |arguments: &str| {
        folder.frond(&format!("s.scm -o a.png {arguments}")).ok();
        folder.png("a.png")
    };
    let size = |arguments| (picture(arguments).width(), picture(arguments).height());
    assert_eq!(
        [size("--margin 0"), size("--size 400 --margin 10"), size("--size 50x70")],
        [(1000, 500), (400, 210), (50, 70)]
    );
    assert_eq!(size("--margin 1in"), (1000, 596));
    assert_eq!(
        [pixel(&picture("--background none"), 0, 0)[3], pixel(&picture("--background red"), 0, 0)[1]],
        [0, 0]
    );
    // The view is the middle third of the page, and the line that enters it from the left is cut there.
    let viewed = picture("--view 5,-5,15,5 --size 303x101");
    assert_eq!([pixel(&viewed, 150, 50), pixel(&viewed, 95, 50)], [[0, 0, 0, 255], [255; 4]]);
}

#[test]
fn a_dot_a_flat_line_and_nothing_at_all_fit_sensibly() {
    let picture = |script: &str| {
        let folder = Folder::with(script);
        (
            folder.frond("s.scm -o a.png -o a.svg -o a.json -o a.pdf -o a.glb -o a.obj").ok().err,
            folder.png("a.png"),
        )
    };
    let (_, dot) = picture("(move 1e6) (dot 1e-3)");
    assert_eq!(
        (dot.width(), dot.height(), pixel(&dot, 500, 500), pixel(&dot, 5, 5)),
        (1000, 1000, [0, 0, 0, 255], [255; 4])
    );
    let (_, line) = picture("(forward 5)");
    assert!(
        line.width() == 1000
            && (20..300).contains(&line.height())
            && pixel(&line, 500, line.height() / 2)[0] < 200
    );
    assert!(picture("(define (never) (forward 1))").0.contains("warning: nothing was drawn"));
    assert_eq!(picture("(forward 0)").1.width(), 1000);
}

#[test]
fn a_wrong_call_or_a_bad_file_gets_one_clear_message() {
    let folder = Folder::with(CORNER);
    folder.write("scene.json", "{}").write("folder.svg/x", "");
    for (arguments, status, words) in [
        ("missing.scm", 1, "cannot read missing.scm: no such file"),
        ("s.scm -o a.jpg", 2, "cannot tell the format of a.jpg"),
        ("s.scm -o nowhere/a.svg", 1, "there is no folder nowhere"),
        ("s.scm -o folder.svg", 1, "it is a folder"),
        ("s.scm -o -", 2, "needs --format"),
        ("s.scm -D sid=3", 2, "its parameters are side, name"),
        ("s.scm -D side=99", 2, "at least 1 and at most 50"),
        ("s.scm --size 0", 2, "whole pixels"),
        ("s.scm --view 0,0,0,1", 2, "width and height"),
        ("s.scm --margin 600", 2, "leaves no room"),
        ("s.scm --use lgo", 2, "there is no library lgo"),
        ("s.scm --order 3", 2, "for Fractint"),
        ("scene.json -o ./scene.json", 2, "will not be overwritten"),
        ("doc forwad", 2, "did you mean forward?"),
    ] {
        assert_eq!(folder.frond(arguments).fails(status, words).err.matches("error:").count(), 1);
    }
    assert_eq!(folder.files(), ["folder.svg", "s.scm", "scene.json"]);
}

#[test]
fn a_failed_run_leaves_every_earlier_file_as_it_was() {
    let folder = Folder::with(&tree("define-shape", 40));
    folder.write("a.png", "earlier").write("b.svg", "earlier");
    folder.frond("s.scm --size 50 -o a.png -o b.svg").fails(3, "--max-segments");
    assert_eq!(
        (folder.text("a.png"), folder.text("b.svg"), folder.files().len()),
        ("earlier".to_owned(), "earlier".to_owned(), 3)
    );
}

#[test]
fn a_random_seed_is_printed_so_that_the_run_can_be_repeated() {
    let folder = Folder::with("(forward (random))");
    let said = folder.frond("s.scm --seed random -o a.json").ok().err;
    folder.frond(&format!("s.scm --{} -o b.json", said.lines().next().unwrap())).ok();
    assert_eq!(folder.text("a.json"), folder.text("b.json"));
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    assert!(Folder::new().frond("--help").ok().out.contains("frond watch tree.scm"));
    assert!(Folder::new().frond("completions bash").ok().out.contains("--max-segments"));
}
