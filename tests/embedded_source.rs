//! `--embed-source` and `frond source`.

use crate::harness::*;

const SCRIPT: &str = "; </frond></metadata> ]]> &amp; \"é\" \u{1b}[2J \u{ffff}\n\
    (define-param label \"\") (define-param n 3) (repeat n (forward (random 9.0)) (left (+ 50 (frame-time))))\n";

/// The command in the comment that ends what `frond source` prints.
fn command_of(printed: &str) -> &str {
    printed.lines().last().unwrap().strip_prefix("; frond ").unwrap()
}

#[test]
fn a_picture_gives_back_its_script_and_a_command_that_draws_it_again() {
    for name in ["a.svg", "a.png"] {
        let folder = Folder::with(SCRIPT);
        folder
            .frond(&format!(
                "s.scm --embed-source --seed random -D n=5 --view -9,-9,9,9 --size=80 --show-turtle -o {name}"
            ))
            .ok();
        let printed = folder.frond(&format!("source {name}")).ok().out;
        assert!(printed.starts_with(SCRIPT), "{printed}");
        let again = Folder::with(SCRIPT);
        again.frond(&format!("{} --embed-source", command_of(&printed))).ok();
        assert!(again.bytes(name) == folder.bytes(name), "{printed}");
    }
}

#[test]
fn the_svg_still_shows_the_same() {
    let folder = Folder::with(SCRIPT);
    folder.frond("s.scm -o plain.svg").ok();
    folder.frond("s.scm --embed-source -o a.svg").ok();
    assert!(rendered(&folder.text("a.svg")) == rendered(&folder.text("plain.svg")));
    folder.frond("source plain.svg").fails(1, "holds no script");
}

#[test]
fn each_seed_and_each_frame_remembers_its_own_picture() {
    for (options, one) in
        [("--seeds 1..3 -o a{seed}.svg", "a2.svg"), ("--frames 3 -o a{frame}.svg", "a0002.svg")]
    {
        let (folder, again) = (Folder::with(SCRIPT), Folder::with(SCRIPT));
        folder.frond(&format!("s.scm --embed-source {options}")).ok();
        again.frond(command_of(&folder.frond(&format!("source {one}")).ok().out)).ok();
        assert!(rendered(&again.text(one)) == rendered(&folder.text(one)), "{options}");
    }
}

#[test]
fn no_folder_is_named() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("private")).unwrap();
    folder.write("private/s.scm", SCRIPT).write("private/m.toml", source("src/gcode_profile/servo.toml"));
    folder
        .frond(
            "private/s.scm --embed-source -D label=private/m.toml --machine private/m.toml -o private/a.svg",
        )
        .ok();
    assert!(!folder.text("private/a.svg").contains("private"));
    let printed = folder.frond("source private/a.svg").ok().out;
    assert_eq!(command_of(&printed), "s.scm -D label=m.toml --machine m.toml -o a.svg");
}

#[test]
fn a_value_that_is_no_file_is_kept_and_a_saved_scene_needs_no_output() {
    let folder = Folder::with(&format!("{SCRIPT} (save-scene \"a.svg\")"));
    folder.frond("s.scm --embed-source -D label=./").ok();
    assert_eq!(command_of(&folder.frond("source a.svg").ok().out), "s.scm -D label=./");
}

#[test]
fn a_value_stays_one_word_of_one_comment() {
    let folder = Folder::with(SCRIPT);
    finish(folder.command(FROND, "s.scm --embed-source -o a.png -D").arg("label=it's\n(exit 1)"), "").ok();
    assert_eq!(
        command_of(&folder.frond("source a.png").ok().out),
        r"s.scm -D $'label=it\x27s\x0a(exit 1)' -o a.png"
    );
}

#[test]
fn what_cannot_be_stored_or_read_is_explained() {
    let folder = Folder::with(SCRIPT);
    folder.frond("s.scm --embed-source -o a.png -o a.json").ok();
    assert!(folder.frond("s.scm --embed-source -o a.pdf").ok().err.contains("--embed-source has no effect"));
    folder.frond("a.json --embed-source -o b.svg").fails(2, "a.json is not one");
    folder
        .write("cut.png", &folder.bytes("a.png")[..90])
        .frond("source cut.png")
        .fails(1, "cannot read cut.png");
    folder.frond("source a.pdf").fails(1, "it is in another format");
}
