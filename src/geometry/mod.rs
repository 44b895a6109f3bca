//! Plane geometry that knows nothing of scenes or pages.

mod arc;
mod clip;
mod contours;
mod cover;
mod dash;
mod rect;
mod region;
mod simplify;
mod stroke;
mod taper;

pub use arc::Fineness;
pub use clip::{Clip, Share};
pub use contours::{ContourList, Contours, closed, edges, flattened, is_closed, length_of, side_of};
pub use cover::Cover;
pub use dash::Dashes;
pub use rect::Rect;
pub use region::Region;
pub use simplify::simplified;
pub use stroke::{Cap, Join, Nib};
pub use taper::tapered;
