//! What the user can ask of a picture. What Frond works out from that is in `layout::RenderSettings`.

mod data_formats;
mod table;
mod units;
#[cfg(feature = "cli")]
pub mod values;
mod view;

use std::path::PathBuf;

use glam::DVec2;

pub use data_formats::{MeshDetail, Precision, SceneVersion, UpAxis};
pub(crate) use table::with_option_table;
#[cfg(feature = "cli")]
pub use units::split_unit;
pub use units::{Length, Paper, Size, numbers};

use crate::error::{Error, Result};
use crate::geometry::Rect;
use crate::scene::{AzimuthElevation, Color, Degrees, Fov, Look, Scene, ViewSettings};

macro_rules! declare_options {
    ($($heading:literal { $($(#[$attribute:meta])* $name:ident: $type:ty => $used_by:expr,)* })*) => {
        /// How a scene is laid out and exported. The default fits the drawing into 1000 pixels.
        #[derive(Clone, Debug, Default)]
        pub struct Options {
            $($(pub(crate) $name: $type,)*)*
        }
    };
}

with_option_table!(declare_options);

/// What makes groups, besides `with-group`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grouping {
    Calls,
}

impl std::str::FromStr for Grouping {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        (text == "calls").then_some(Self::Calls).ok_or("expected calls")
    }
}

/// Parallel lines that stand for a fill.
#[derive(Clone, Copy, Debug)]
pub struct Hatch {
    pub spacing: Length,
    pub angle: Degrees,
}

impl Hatch {
    pub const DEFAULT: Self = Self { spacing: Length(Length::MM), angle: Degrees(45.0) };

    /// The direction of the lines on the page, where y is down.
    pub fn heading(self) -> DVec2 {
        let (sin, cos) = self.angle.sin_cos();
        DVec2::new(cos, -sin)
    }
}

impl Options {
    /// The look, the camera and the field of view that were asked for.
    pub(crate) fn own_view_settings(&self) -> ViewSettings {
        ViewSettings { look: self.look, camera: self.camera, fov: self.fov, ..ViewSettings::default() }
    }

    /// How a scene is seen: an option wins over what its script has set.
    pub(crate) fn view_settings(&self, scene: &Scene) -> ViewSettings {
        self.own_view_settings().or(scene.view_settings)
    }

    /// The part of the camera's view that is shown, unless the page is fitted to the drawing.
    pub(crate) fn fixed_view(&self, scene: &Scene) -> Option<Rect> {
        self.view.or(scene.canvas)
    }

    pub(crate) fn hatch(&self) -> Hatch {
        self.hatch.unwrap_or(Hatch::DEFAULT)
    }

    /// In pixels.
    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance.map_or(0.05 * Length::MM, |tolerance| tolerance.0)
    }

    /// Sets the output's size in pixels, as `--size WxH` does.
    pub fn size(self, width: u32, height: u32) -> Result<Self> {
        Ok(Self { size: Some(Size::new(width, Some(height)).map_err(Error::usage)?), ..self })
    }

    /// Sets the margin in pixels, as `--margin` does.
    pub fn margin(self, pixels: f64) -> Result<Self> {
        Ok(Self { margin: Some(Length::new(pixels).map_err(Error::usage)?), ..self })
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
        let camera = AzimuthElevation::checked([azimuth, elevation]).map_err(Error::usage)?;
        Ok(Self { camera: Some(camera), ..self })
    }
}
