//! Frond's own primitives: the turtle, scopes, scenes, fields, L-systems and randomness.

mod arguments;
mod colors;
mod fields;
mod gradients;
mod groups;
mod lsystem_define;
mod lsystem_draw;
mod marks;
pub mod parameter_list;
mod parameters;
mod points;
mod random;
mod regions;
mod restyle;
mod scenes;
mod scopes;
mod shapes;
mod sicp;
mod snapshots;
mod solids;
mod text;
mod turtle;
mod world;

pub use parameters::note_assignment;
#[cfg(not(target_family = "wasm"))]
pub use random::random_number;
pub use scenes::scene_of;
pub use world::{Exporter, JsonOptions, RunMode, World};

use crate::scheme::vm::Section;

pub static SECTIONS: &[Section] = &[
    ("Turtle", turtle::PRIMITIVES),
    ("Marks", marks::PRIMITIVES),
    ("Marks", text::PRIMITIVES),
    ("Colours", colors::PRIMITIVES),
    ("Colours", gradients::PRIMITIVES),
    ("Scopes", scopes::PRIMITIVES),
    ("Scopes", groups::PRIMITIVES),
    ("Scopes", shapes::PRIMITIVES),
    ("Scopes", shapes::fractals::PRIMITIVES),
    ("Scenes", scenes::PRIMITIVES),
    ("Scenes", restyle::PRIMITIVES),
    ("Scenes", snapshots::PRIMITIVES),
    ("Scenes", sicp::PRIMITIVES),
    ("Scenes", parameters::PRIMITIVES),
    ("Scenes as geometry", regions::PRIMITIVES),
    ("Fields", fields::PRIMITIVES),
    ("Points", points::PRIMITIVES),
    ("3D", solids::PRIMITIVES),
    ("Randomness", random::PRIMITIVES),
    ("L-systems", lsystem_define::PRIMITIVES),
    ("L-systems", lsystem_draw::PRIMITIVES),
];
