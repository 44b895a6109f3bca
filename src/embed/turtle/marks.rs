//! Marks that leave the turtle where it is: shapes, text and stamps.

use glam::{DVec2, DVec3};

use super::{Turtle, all_finite, finite, ranged};
use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::text::{Align, TextLayout, VerticalAlign};
use crate::turtle::Extent;

/// How [`Turtle::text`] writes. By default it is of size 10, and starts at the turtle, on its baseline.
///
/// ```
/// use frond::{Align, TextStyle, Turtle, VerticalAlign};
///
/// let mut turtle = Turtle::new();
/// turtle.text("H", TextStyle::default().size(30.0).align(Align::Center).valign(VerticalAlign::Top))?;
/// let bounds = turtle.take_scene()?.bounds().unwrap();
/// assert!((bounds.min[0] + bounds.max[0]).abs() < 1e-9 && bounds.max[1].abs() < 1e-9);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TextStyle {
    size: f64,
    align: Align,
    valign: VerticalAlign,
    is_upright: bool,
}

impl Default for TextStyle {
    fn default() -> Self {
        Self { size: 10.0, align: Align::Left, valign: VerticalAlign::Baseline, is_upright: false }
    }
}

impl TextStyle {
    /// Sets its size, of which a capital is about 0.7.
    pub fn size(self, size: f64) -> Self {
        Self { size, ..self }
    }

    /// Chooses the side that lies at the turtle.
    pub fn align(self, align: Align) -> Self {
        Self { align, ..self }
    }

    /// Chooses the height that lies on the turtle's line.
    pub fn valign(self, valign: VerticalAlign) -> Self {
        Self { valign, ..self }
    }

    /// Flips it where it would be upside down or mirrored.
    pub fn upright(self, is_upright: bool) -> Self {
        Self { is_upright, ..self }
    }
}

/// Marks, which leave the turtle where it is. Points have x along the heading and y to the left. Within a fill, closed
/// shapes are filled.
impl Turtle {
    /// Puts a round spot of the pen's colour under the turtle, even if the pen is up. In 3D it is a ball.
    #[track_caller]
    pub fn dot(&mut self, diameter: f64) -> Result<()> {
        self.command(|turtle| turtle.dot(finite(diameter)?))
    }

    /// Draws a circle round the turtle.
    #[track_caller]
    pub fn circle(&mut self, radius: f64) -> Result<()> {
        self.command(|turtle| turtle.circle(finite(radius)?))
    }

    /// Draws an ellipse round the turtle, with these two radii.
    #[track_caller]
    pub fn ellipse(&mut self, along: f64, across: f64) -> Result<()> {
        self.command(|turtle| turtle.ellipse(all_finite([along, across])?.into()))
    }

    /// Draws a rectangle round the turtle, with its width along the heading.
    #[track_caller]
    pub fn rectangle(&mut self, width: f64, height: f64) -> Result<()> {
        self.command(|turtle| turtle.rectangle(all_finite([width, height])?.into()))
    }

    /// Puts a box of the pen's colour round the turtle, even if the pen is up. Its length is along the heading.
    #[track_caller]
    pub fn block(&mut self, length: f64, width: f64, height: f64) -> Result<()> {
        self.command(|turtle| turtle.block(DVec3::from(all_finite([length, width, height])?).abs()))
    }

    /// Draws a line through the points.
    #[track_caller]
    pub fn polyline(&mut self, points: &[[f64; 2]]) -> Result<()> {
        self.command(|turtle| turtle.polyline(&checked(points)?, false))
    }

    /// The same, closed.
    #[track_caller]
    pub fn polygon(&mut self, points: &[[f64; 2]]) -> Result<()> {
        self.command(|turtle| turtle.polyline(&checked(points)?, true))
    }

    /// Writes along the heading in the single-stroke font, even if the pen is up. It fails if the font lacks a character.
    #[track_caller]
    pub fn text(&mut self, words: &str, style: TextStyle) -> Result<()> {
        self.command(|turtle| {
            let size: Extent = ranged(style.size)?;
            let mut layout =
                TextLayout::new(words.to_owned(), None, (style.align, style.valign), turtle.budget())?;
            if let Some(lacking) = layout.lacking(None) {
                return Err(Error::usage(lacking));
            }
            layout.text.is_upright = style.is_upright;
            turtle.text(layout.text, size.0, false)
        })
    }

    /// Stamps a scene with its origin at the turtle, turned and scaled with it. The scene keeps its own colours and widths. It is
    /// stored once, however often it is stamped.
    #[track_caller]
    pub fn draw_scene(&mut self, scene: &Scene) -> Result<()> {
        self.command(|turtle| turtle.stamp(scene))
    }
}

fn checked(points: &[[f64; 2]]) -> Result<Vec<DVec2>> {
    points.iter().map(|&point| all_finite(point).map(DVec2::from)).collect()
}
