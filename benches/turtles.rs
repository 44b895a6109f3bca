//! The peers' tree without Frond's Scheme: in a stock Steel engine, and in plain Rust.

use frond::{Error, Host, Options, Turtle};
use steel::steel_vm::engine::Engine;

use crate::measure::{Cost, measure, read};

/// With this and `steel` or `rust`, the benchmark draws that tree alone, as a process of its own.
pub const PART: &str = "--turtle-part=";

/// The tree goes to `a.svg`. Steel runs the script in `s.scm`.
pub fn cost_in(language: &str) -> Cost {
    let this = std::env::current_exe().expect("the benchmark has a path");
    measure(&this.to_string_lossy(), &format!("{PART}{language}"))
}

pub fn run_part(language: &str) {
    let scene = if language == "steel" {
        let mut engine = Engine::new();
        let turtle = frond::steel::register(&mut engine, &Host::new()).expect("the module loads");
        engine.run(format!("(require \"frond/turtle\") {}", read("s.scm"))).expect("the script runs");
        turtle.take_scene()
    } else {
        let mut turtle = Turtle::new();
        tree(&mut turtle, 20).and_then(|()| turtle.take_scene())
    };
    scene.and_then(|scene| scene.save("a.svg", &Options::default())).expect("the tree is drawn and saved");
}

fn tree(turtle: &mut Turtle, depth: u32) -> Result<(), Error> {
    if depth > 0 {
        turtle.forward(1.0)?;
        turtle.scale(0.7)?;
        turtle.with_copy(|turtle| turtle.left(25.0).and_then(|()| tree(turtle, depth - 1)))?;
        turtle.with_copy(|turtle| turtle.right(35.0).and_then(|()| tree(turtle, depth - 1)))?;
    }
    Ok(())
}
