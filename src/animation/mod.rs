//! Animations: what moves, the scene and the settings of each frame, and the one view that fits them all.

mod bounds;
mod frames;
mod options;

pub use frames::{Reel, Shot};
pub use options::{MOST_FRAMES, Motion, Pace, Sweep, Zoom};
