//! A typed setter for each option. One whose values are narrower than their type hands over to its parser, so that there
//! is one check.

use std::path::PathBuf;
use std::time::Duration;

use super::{Grouping, Length, MeshDetail, Options, Paper, SceneVersion, Size, UpAxis};
use crate::error::{Error, Result};
use crate::geometry::Rect;
use crate::scene::{AzimuthElevation, Color, Look};

impl Options {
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

    /// Sets the width in pixels, and lets the height follow the drawing, as `--size W` does.
    pub fn width(self, width: u32) -> Result<Self> {
        Ok(Self { size: Some(Size::new(width, None).map_err(Error::usage)?), ..self })
    }

    /// Sets the background to this red, green, blue and alpha.
    pub fn background_rgba(self, color: [u8; 4]) -> Self {
        Self { background: Some(Color::from_bytes(color)), ..self }
    }

    /// Gives a 3D scene perspective, with this field of view, as `--fov` does.
    pub fn fov(self, degrees: f64) -> Result<Self> {
        self.set("fov", &degrees.to_string())
    }

    /// Draws in flat colours, lit by a sun, or in outlines, as `--look` does.
    pub fn look(self, value: Look) -> Self {
        Self { look: Some(value), ..self }
    }

    /// Ends fractals at marks this small, as `--min-size` does.
    pub fn min_size(self, pixels: f64) -> Result<Self> {
        self.set("min-size", &pixels.to_string())
    }

    /// Shows the turtle drawing for this long, in a movie or an SVG, as `--animate` does.
    pub fn animate(self, time: Duration) -> Result<Self> {
        self.set("animate", &time.as_secs_f64().to_string())
    }

    /// Makes groups besides those of `with-group`, as `--groups` does. Give it to the host too.
    pub fn groups(self, value: Grouping) -> Self {
        Self { groups: Some(value), ..self }
    }

    /// Shows the turtle as an arrow, as `--show-turtle` does.
    pub fn show_turtle(self, value: bool) -> Self {
        Self { show_turtle: value, ..self }
    }

    /// Chooses the version of scene JSON, as `--scene-version` does.
    pub fn scene_version(self, value: SceneVersion) -> Self {
        Self { scene_version: Some(value), ..self }
    }

    /// Rounds the numbers of scene JSON to this many decimal places, as `--precision` does.
    pub fn precision(self, digits: u8) -> Result<Self> {
        self.set("precision", &digits.to_string())
    }

    /// Keeps the tree of the turtle's steps, as `--skeleton` does. Give it to the host too.
    pub fn skeleton(self, value: bool) -> Self {
        Self { skeleton: value, ..self }
    }

    /// Sets how fine a mesh is, as `--mesh-detail` does.
    pub fn mesh_detail(self, value: MeshDetail) -> Self {
        Self { mesh_detail: Some(value), ..self }
    }

    /// Chooses the axis of a mesh along which the scene's y runs, as `--up` does.
    pub fn up(self, value: UpAxis) -> Self {
        Self { up: Some(value), ..self }
    }

    /// Puts the drawing on paper, as `--page` does.
    pub fn page(self, value: Paper) -> Self {
        Self { page: Some(value), ..self }
    }

    /// Turns the page on its side, as `--landscape` does.
    pub fn landscape(self, value: bool) -> Self {
        Self { landscape: value, ..self }
    }

    /// Sets the width of hairlines, as `--pen-width` does.
    pub fn pen_width(self, width: Length) -> Result<Self> {
        self.set("pen-width", &format!("{}px", width.0))
    }

    /// Sets the resolution of a PNG of a page, as `--dpi` does.
    pub fn dpi(self, dots: f64) -> Result<Self> {
        self.set("dpi", &dots.to_string())
    }

    /// Makes paths that are ready for a pen plotter, as `--plot` does.
    pub fn plot(self, value: bool) -> Self {
        Self { plot: value, ..self }
    }

    /// Sets the hatching of fills in a plot, as `--hatch` does.
    pub fn hatch(self, spacing: Length, degrees: f64) -> Result<Self> {
        self.set("hatch", &format!("{}px,{degrees}", spacing.0))
    }

    /// Sets how far a plot may stray from the drawing, as `--tolerance` does.
    pub fn tolerance(self, length: Length) -> Result<Self> {
        self.set("tolerance", &format!("{}px", length.0))
    }

    /// Plots strokes that are wider than the pen at their width, as `--fill-strokes` does.
    pub fn fill_strokes(self, value: bool) -> Self {
        Self { fill_strokes: value, ..self }
    }

    /// Makes one turtle unit this long, instead of fitting the drawing, as `--unit` does.
    pub fn unit(self, length: Length) -> Result<Self> {
        self.set("unit", &format!("{}px", length.0))
    }

    /// Says what G-code is for, as `--machine` does: `"z-axis"`, `"servo"`, `"laser"`, or the path of a profile.
    pub fn machine(self, profile: impl Into<PathBuf>) -> Self {
        Self { machine: Some(profile.into()), ..self }
    }
}
