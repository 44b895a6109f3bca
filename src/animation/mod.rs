//! Animations: what moves, the scene and the settings of each frame, and the one view that fits them all.

mod bounds;
mod frames;
mod options;

pub use frames::{Animation, Frames};
pub use options::{AnimationOptions, FrameTiming, MOST_FRAMES, Sweep, Zoom};
