//! Geometry that knows nothing of scenes or pages.

mod aabb3;
mod arc;
mod boolean;
mod clip;
mod contours;
mod crossings;
mod curve_fit;
mod dash;
mod hatch;
mod linear;
mod point_in_polygon;
mod rect;
mod simplify;
mod smooth;
mod stroke;
mod taper;

pub use aabb3::Aabb3;
pub use arc::Tolerance;
pub use boolean::Region;
pub use clip::{Clip, Containment};
pub use contours::{
    ContourList, Contours, clip_to_half_plane, closed, edges, ends_meet, flattened, is_closed, length_of,
};
pub use crossings::are_affordable;
pub use curve_fit::{PathStep, on_cubic};
pub use dash::Dashes;
pub use hatch::hatch;
pub use linear::{Ellipse, largest_stretch, nearest_affine, plane_stretches};
pub use point_in_polygon::PolygonIndex;
pub use rect::Rect;
pub use simplify::simplified;
pub use smooth::Curves;
pub use stroke::{Cap, Join, MiterLimit, StrokeStyle, covering_width};
pub use taper::tapered;
