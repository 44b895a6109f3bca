//! Geometry that knows nothing of scenes or pages.

mod aabb3;
mod arc;
mod boolean;
mod clip;
mod contours;
mod dash;
mod hatch;
mod point_in_polygon;
mod rect;
mod simplify;
mod stroke;
mod taper;

pub use aabb3::Aabb3;
pub use arc::Tolerance;
pub use boolean::Region;
pub use clip::{Clip, Containment};
pub use contours::{
    ContourList, Contours, clip_to_half_plane, closed, edges, flattened, is_closed, length_of,
};
pub use dash::Dashes;
pub use hatch::hatch;
pub use point_in_polygon::PolygonIndex;
pub use rect::Rect;
pub use simplify::simplified;
pub use stroke::{Cap, Join, StrokeStyle};
pub use taper::tapered;
