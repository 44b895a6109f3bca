//! The engine, and what it draws.

use frond::{Host, Scene};
use steel::rvals::Custom;
use steel::steel_vm::engine::Engine;
use steel::steel_vm::register_fn::RegisterFn;

#[derive(Clone)]
struct Species {
    angle: f64,
    ratio: f64,
    blossom: String,
}

impl Custom for Species {}

pub fn draw() -> Result<Scene, Box<dyn std::error::Error>> {
    let mut engine = Engine::new();
    let turtle = frond::steel::register(&mut engine, &Host::new().seed(2))?;

    // A Steel module sees what the program puts into a built-in module.
    let mut species = steel::steel_vm::builtin::BuiltInModule::new("orchard/species");
    species.register_type::<Species>("species?");
    species.register_fn("species-angle", |species: &Species| species.angle);
    species.register_fn("species-ratio", |species: &Species| species.ratio);
    species.register_fn("species-blossom", |species: &Species| species.blossom.clone());
    engine.register_module(species);
    engine.register_steel_module("orchard/trees".to_owned(), include_str!("trees.scm").to_owned());
    engine.register_external_value(
        "cherry",
        Species { angle: 24.0, ratio: 0.8, blossom: "#ee9db8".to_owned() },
    )?;

    let program =
        r##"(require "frond/turtle" "orchard/trees") (background "#f4f6fa") (left 90) (tree cherry 9)"##;
    engine.run(program).inspect_err(|error| engine.raise_error(error.clone()))?;
    Ok(turtle.take_scene()?)
}
