//! Frond's own words, as primitives: the turtle, scopes, scenes, fields, L-systems and randomness.

mod arguments;
mod colors;
mod fields;
mod findings;
mod grammars;
mod lettering;
mod marks;
mod parameters;
mod pictures;
mod points;
mod random;
mod regions;
mod scenes;
mod scopes;
mod shapes;
mod snapshots;
mod solids;
mod systems;
mod turtle;
mod world;

pub use findings::{Findings, Pass};
pub use scenes::scene_of;
pub use world::World;
pub use world::{Parameter, Saved};

use crate::scheme::machine::Section;

pub static SECTIONS: &[Section] = &[
    ("Turtle", turtle::PRIMITIVES),
    ("Marks", marks::PRIMITIVES),
    ("Marks", lettering::PRIMITIVES),
    ("Colours", colors::PRIMITIVES),
    ("Scopes", scopes::PRIMITIVES),
    ("Scopes", shapes::PRIMITIVES),
    ("Scopes", shapes::fractals::PRIMITIVES),
    ("Scenes", scenes::PRIMITIVES),
    ("Scenes", snapshots::PRIMITIVES),
    ("Scenes", pictures::PRIMITIVES),
    ("Scenes", parameters::PRIMITIVES),
    ("Scenes as geometry", regions::PRIMITIVES),
    ("Fields", fields::PRIMITIVES),
    ("Points", points::PRIMITIVES),
    ("3D", solids::PRIMITIVES),
    ("Randomness", random::PRIMITIVES),
    ("L-systems", grammars::PRIMITIVES),
    ("L-systems", systems::PRIMITIVES),
];
