//! Animations: what moves, the scene and the settings of each frame, and the one view that fits them all.

mod bounds;
mod frames;
mod movie;
mod options;

pub use frames::{Frames, Timeline};
pub use options::Motion;
