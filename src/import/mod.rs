//! Reads scenes from files: scene JSON and SVG.

mod json;
mod svg;

pub use json::read_json;
pub use svg::{ViewBoxMode, read_svg};

/// What scene JSON calls itself.
pub const FORMAT: &str = "frond-scene";
