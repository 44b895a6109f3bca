//! Animations: what moves, the scene and the settings of each frame, and the one view that fits them all.

mod bounds;
mod frames;
mod options;
#[cfg(feature = "cli")]
mod values;

pub use frames::{Animation, Frames};
pub use options::{AnimationOptions, FrameTiming};
