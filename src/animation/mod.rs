//! Animations: what moves, the scene and the settings of each frame, and the one view that fits them all.

mod bounds;
mod frames;
mod options;

pub use frames::{Animation, Frames};
pub use options::{AnimationOptions, FrameTiming};
#[cfg(feature = "cli")]
pub use options::{MOST_FRAMES, Sweep, Zoom};
