//! A supersampling rasteriser. Each pixel has 64 samples, and a coverage mask of those that are inked.
//!
//! tiny-skia and vello_cpu reduce a shape to one coverage a pixel and then blend, as if no two shapes
//! were related. A line drawn twice then grows darker, lines that together fill a pixel leave it pale, and
//! neighbours show a seam. Recursive drawings are full of all three.

mod canvas;
mod fill;
mod paint;
mod samples;
mod sprite;
mod stroke;

pub use canvas::{Brush, Canvas, premultiplied, unpremultiplied};
pub use paint::{GradientPaint, Paint};
pub use sprite::{Impostor, Sprite};
