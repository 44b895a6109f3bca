//! Values over the plane, and sets of points: what a drawing can be derived from.

mod image;
mod marching_squares;
mod noise;
mod poisson_disk;
mod voronoi;

pub use image::GrayImage;
pub use marching_squares::Grid;
pub use noise::noise;
pub use poisson_disk::scatter;
pub use voronoi::{delaunay, voronoi};
