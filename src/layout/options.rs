//! The choices that shape an output.

use super::{Camera, Length, Paper, Rect, Size};
use crate::error::{Error, Result};
use crate::scene::{Color, Degrees};

/// How a scene is laid out and exported. The default fits the drawing into 1000 pixels.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) size: Option<Size>,
    pub(crate) margin: Option<Length>,
    pub(crate) background: Option<Color>,
    pub(crate) view: Option<Rect>,
    pub(crate) camera: Camera,
    pub(crate) min_size: Option<f64>,
    pub(crate) paper: Option<Paper>,
    pub(crate) landscape: bool,
    pub(crate) pen_width: Option<Length>,
    pub(crate) dpi: Option<f64>,
    pub(crate) plot: Option<Plotting>,
    pub(crate) animate: Option<f64>,
    pub(crate) show_turtle: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Plotting {
    pub hatch: Hatch,
    pub tolerance: Length,
}

#[derive(Clone, Copy, Debug)]
pub struct Hatch {
    pub spacing: Length,
    pub angle: Degrees,
}

impl Options {
    /// Sets the output's size in pixels, as `--size WxH` does.
    pub fn size(self, width: u32, height: u32) -> Result<Self> {
        Ok(Self { size: Some(format!("{width}x{height}").parse().map_err(Error::usage)?), ..self })
    }

    /// Sets the margin in pixels, as `--margin` does.
    pub fn margin(self, pixels: f64) -> Result<Self> {
        Ok(Self { margin: Some(pixels.to_string().parse().map_err(Error::usage)?), ..self })
    }

    /// Sets the background to a CSS colour, or to `"none"`, as `--background` does.
    pub fn background(self, color: &str) -> Result<Self> {
        Ok(Self { background: Some(color.parse().map_err(Error::usage)?), ..self })
    }

    /// Shows the part of the world between the corners x0, y0 and x1, y1, as `--view` does.
    pub fn view(self, corners: [f64; 4]) -> Result<Self> {
        Ok(Self { view: Some(Rect::view(corners).map_err(Error::usage)?), ..self })
    }

    /// Looks at a 3D scene from these angles in degrees, as `--camera` does.
    pub fn camera(self, azimuth: f64, elevation: f64) -> Result<Self> {
        Ok(Self { camera: format!("{azimuth},{elevation}").parse().map_err(Error::usage)?, ..self })
    }
}
