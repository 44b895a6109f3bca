//! Values over the plane, and sets of points: what a drawing can be derived from.

mod cells;
mod levels;
mod noise;
mod photo;
mod scatter;

pub use cells::{delaunay, voronoi};
pub use levels::Grid;
pub use noise::noise;
pub use photo::Photo;
pub use scatter::scatter;
