//! Scalar fields and point sets to draw from: noise, images, contours, Poisson disk samples and Voronoi cells.

mod image;
mod marching_squares;
mod noise;
mod poisson_disk;
mod voronoi;

pub use image::RasterImage;
pub use marching_squares::Grid;
pub use noise::noise;
pub use poisson_disk::poisson_disk;
pub use voronoi::{delaunay, voronoi};
