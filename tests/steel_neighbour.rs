//! Frond beside a program's own Steel engine. Steel chooses its home once in a process, so each case is a process.

use std::process::Command;

use frond::Host;
use steel::steel_vm::engine::Engine;
use steel::steel_vm::register_fn::RegisterFn;

use crate::harness::*;

const STEPS: &str = "FROND_NEIGHBOUR_STEPS";
const PACKAGE: &str = "(provide answer) (define answer 42)";

/// Takes the steps in a process of its own, whose home is this folder, and gives the lines that they print.
fn after(steps: &str, home: &Folder, variables: &[(&str, &str)]) -> Vec<String> {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", "steel_neighbour::steps_in_a_process_of_their_own", "--ignored", "--nocapture"]);
    command.env(STEPS, steps).env_remove("STEEL_HOME").env_remove("XDG_DATA_HOME");
    command.env("HOME", home.path("")).env("USERPROFILE", home.path(""));
    command.envs(variables.iter().map(|(name, path)| (name, home.path(path))));
    let run = finish(&mut command, "").ok();
    let complaints = run.err.lines().map(|line| format!("complaint: {line}"));
    run.out
        .lines()
        .filter_map(|line| Some(line.split_once("says ")?.1.to_owned()))
        .chain(complaints)
        .collect()
}

#[test]
#[ignore = "the other tests of this file start it"]
fn steps_in_a_process_of_their_own() {
    let environment = || Vec::from_iter(std::env::vars_os());
    let before = environment();
    for step in std::env::var(STEPS).unwrap_or_default().split_whitespace() {
        let ask = |question: &'static str| Engine::new().run(question).unwrap().pop().unwrap();
        match step {
            "frond" => assert_eq!(scene("(forward 1)").segment_count(), 1),
            "home" => println!("says {}", ask("(steel-home-location)")),
            _ => println!("says {}", ask("(require \"kit/kit.scm\") answer")),
        }
    }
    assert_eq!(environment(), before);
}

#[test]
fn an_engine_finds_its_packages_whichever_starts_first() {
    let mut places = vec![(".steel", vec![]), ("own", vec![("STEEL_HOME", "own")])];
    if cfg!(unix) {
        places.extend([(".local/share/steel", vec![]), ("data/steel", vec![("XDG_DATA_HOME", "data")])]);
    }
    for (place, variables) in places {
        let home = Folder::new();
        home.write(&format!("{place}/cogs/kit/kit.scm"), PACKAGE);
        assert_eq!(after("frond package", &home, &variables), ["42"], "{place}");
        assert_eq!(after("package frond package", &home, &variables), ["42", "42"], "{place}");
    }
}

#[test]
fn a_missing_home_is_not_made_and_is_still_the_one_that_steel_would_choose() {
    for variables in [&[][..], &[("XDG_DATA_HOME", "")]] {
        let home = Folder::new();
        let beside_frond = after("frond home", &home, variables);
        assert_eq!(home.path("").read_dir().unwrap().count(), 0);
        assert_eq!(beside_frond, after("home", &home, variables)[..1]);
    }
}

#[test]
fn the_command_leaves_even_a_home_that_exists_alone() {
    let (folder, home) = (Folder::with("(forward 1)"), Folder::new());
    home.write(".steel/cogs/kit/kit.scm", PACKAGE);
    let mut command = folder.command(FROND, "s.scm -o a.svg");
    finish(command.env("HOME", home.path("")).env_remove("STEEL_HOME"), "").ok();
    assert_eq!(home.path(".steel").read_dir().unwrap().count(), 1);
}

#[test]
fn each_can_call_the_other() {
    let mut engine = Engine::new();
    engine.register_fn("segments", |script: String| scene(&script).segment_count() as usize);
    let sum = engine.run("(+ (segments \"(repeat 3 (forward 1))\") (segments \"(forward 1)\"))").unwrap();
    assert_eq!(sum[0].to_string(), "4");

    let in_steel = move |code: String| engine.run(code).unwrap()[0].to_string();
    let drawn = Host::new()
        .register_fn("in-steel", in_steel)
        .run_str("(forward (string->number (in-steel \"(* 6 7)\")))");
    assert_figure(&drawn.unwrap(), 1, [0.0, 0.0, 42.0, 0.0]);
}
