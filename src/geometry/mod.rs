//! Plane geometry that knows nothing of scenes or pages.

mod arc;
mod contours;
mod cover;
mod dash;
mod rect;
mod region;
mod simplify;
mod stroke;

pub use arc::Fineness;
pub use contours::{ContourList, Contours, closed, edges, is_closed, length_of};
pub use cover::Cover;
pub use dash::Dashes;
pub use rect::Rect;
pub use region::Region;
pub use simplify::simplified;
pub use stroke::{Cap, Join, Nib};
