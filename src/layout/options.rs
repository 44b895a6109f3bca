//! The choices that shape an output.

use std::str::FromStr;
use std::sync::Arc;

use glam::DVec2;

use super::units::numbers;
use super::{AnimationBounds, EmbeddedSource, Image, Length, Paper, Size};
use crate::error::{Error, Result};
use crate::gcode_profile::GcodeProfile;
use crate::geometry::Rect;
use crate::scene::{Color, Degrees, FARTHEST, Scene, ViewSettings};

/// How a scene is laid out and exported. The default fits the drawing into 1000 pixels.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) size: Option<Size>,
    pub(crate) margin: Option<Length>,
    pub(crate) background: Option<Color>,
    pub(crate) view: Option<Rect>,
    /// What is set here wins over the scene's own.
    pub(crate) view_settings: ViewSettings,
    /// Whether speed matters more than the picture, as while it is turned.
    pub(crate) is_draft: bool,
    pub(crate) min_size: Option<f64>,
    pub(crate) paper: Option<Paper>,
    pub(crate) landscape: bool,
    pub(crate) pen_width: Option<Length>,
    pub(crate) dpi: Option<f64>,
    /// The length on the page of one world unit.
    pub(crate) unit: Option<Length>,
    /// The width in pixels when neither a size nor a paper is given.
    pub(crate) natural_width: Option<u32>,
    pub(crate) plot: bool,
    pub(crate) plotting: Plotting,
    pub(crate) machine: Option<Arc<GcodeProfile>>,
    pub(crate) animate: Option<f64>,
    pub(crate) show_turtle: bool,
    /// For a frame of a film, what it shares with the others, and how much of the turtle's way it shows.
    pub(crate) animation_bounds: Option<AnimationBounds>,
    pub(crate) drawn: Option<f64>,
    /// The painted cells of a contact sheet.
    pub(crate) insets: Vec<Arc<Image>>,
    /// What an SVG or a PNG is to remember.
    pub(crate) source: Option<EmbeddedSource>,
}

#[derive(Clone, Copy, Debug)]
pub struct Plotting {
    pub hatch: Hatch,
    pub tolerance: Length,
    /// Whether a stroke wider than the pen is plotted at its width.
    pub fills_strokes: bool,
}

impl Default for Plotting {
    fn default() -> Self {
        let hatch = Hatch { spacing: Length(Length::MM), angle: Degrees(45.0) };
        Self { hatch, tolerance: Length(0.05 * Length::MM), fills_strokes: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Hatch {
    pub spacing: Length,
    pub angle: Degrees,
}

impl Options {
    /// With a paper, if the output needs one and none was named: the scene's own, the machine's bed, or A4.
    pub(crate) fn on_paper(self, scene: &Scene, is_physical: bool) -> Self {
        let needs_paper = self.plot || self.landscape || (is_physical && self.unit.is_none());
        if !needs_paper || self.paper.is_some() || self.size.is_some() {
            return self;
        }
        let is_as_drawn = self.unit.is_none() && self.view.is_none() && !self.landscape;
        if let Some(own) =
            scene.paper.filter(|own| is_as_drawn && (1.0..=Length::LONGEST).contains(&own.max_element()))
        {
            return Self { paper: Some(Paper(own)), margin: self.margin.or(Some(Length(0.0))), ..self };
        }
        let bed = self.machine.as_ref().and_then(|machine| machine.bed());
        Self { paper: Some(Paper(bed.unwrap_or(DVec2::new(210.0, 297.0)) * Length::MM)), ..self }
    }

    /// With a change in what is remembered.
    pub(crate) fn remembering(&self, change: impl FnOnce(&EmbeddedSource) -> EmbeddedSource) -> Self {
        Self { source: self.source.as_ref().map(change), ..self.clone() }
    }

    /// What an SVG or a PNG says of itself, as JSON that XML can hold.
    pub(crate) fn provenance(&self, scene: &Scene) -> String {
        let mut facts = scene.provenance();
        self.source.iter().for_each(|source| source.add_to(&mut facts));
        facts.to_string().replace('\u{fffe}', "\\ufffe").replace('\u{ffff}', "\\uffff")
    }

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
        let camera = Some(format!("{azimuth},{elevation}").parse().map_err(Error::usage)?);
        Ok(Self { view_settings: ViewSettings { camera, ..self.view_settings }, ..self })
    }
}

impl FromStr for Rect {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let [x0, y0, x1, y1] = numbers(text).ok_or("expected four numbers, X0,Y0,X1,Y1")?;
        Self::view([x0, y0, x1, y1])
    }
}

impl Rect {
    /// A part of the world, from two opposite corners.
    pub fn view([x0, y0, x1, y1]: [f64; 4]) -> std::result::Result<Self, String> {
        let rect = Self::bounding(&[DVec2::new(x0, y0), DVec2::new(x1, y1)]);
        let in_reach = [x0, y0, x1, y1].iter().all(|number| number.abs() <= FARTHEST);
        if in_reach && rect.size().min_element() >= FARTHEST.recip() {
            return Ok(rect);
        }
        Err("the view needs a finite width and height, both above zero".to_owned())
    }
}
