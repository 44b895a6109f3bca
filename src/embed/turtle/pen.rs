//! The pen, and the settings of the whole picture.

use super::{Color, IntoColor, IntoPaint, Turtle, all_finite, ranged};
use crate::error::{Error, Result};
use crate::geometry::{self, Dashes, MiterLimit};
use crate::scene::{self, Degrees, Oklch, Width};
use crate::shapes::{Cap, Join};
use crate::turtle::{Extent, Framing, Side};

/// The pen.
impl Turtle {
    /// Stops drawing.
    pub fn pen_up(&mut self) {
        self.inner.local_state_mut().down = false;
    }

    /// Draws again.
    pub fn pen_down(&mut self) {
        self.inner.local_state_mut().down = true;
    }

    /// Sets the colour of lines and dots.
    #[track_caller]
    pub fn pen_color(&mut self, color: impl IntoColor) -> Result<()> {
        self.command(|turtle| color.into_color().map(|color| turtle.local_state_mut().set_color(color.0)))
    }

    /// The pen's colour.
    pub fn current_color(&self) -> Color {
        Color(self.inner.local_state().pen.color.unwrap_or(scene::Color::BLACK))
    }

    /// Adds to the pen's colour in Oklch. Shifts too small to see still add up. All but the hue stop at their ends.
    #[track_caller]
    pub fn shift_color(&mut self, hue: f64, lightness: f64, chroma: f64, opacity: f64) -> Result<()> {
        self.command(|turtle| {
            all_finite([hue, lightness, chroma, opacity])?;
            turtle.shift_color(Oklch { hue: Degrees(hue), lightness, chroma, opacity });
            Ok(())
        })
    }

    /// Sets the width of lines, in the turtle's units. `None` brings back the hairline, which is one pixel wide at any size.
    #[track_caller]
    pub fn pen_width(&mut self, width: impl Into<Option<f64>>) -> Result<()> {
        self.command(|turtle| width_of(width.into()).map(|width| turtle.local_state_mut().pen.width = width))
    }

    /// Sets how lines end.
    pub fn pen_cap(&mut self, cap: Cap) {
        self.inner.local_state_mut().pen.cap = Some(match cap {
            Cap::Round => geometry::Cap::Round,
            Cap::Butt => geometry::Cap::Butt,
            Cap::Square => geometry::Cap::Square,
        });
    }

    /// Sets how lines turn. A miter's limit is from 1 to 255 widths, and a script's is 4.
    #[track_caller]
    pub fn pen_join(&mut self, join: Join) -> Result<()> {
        self.command(|turtle| {
            turtle.local_state_mut().pen.join = Some(match join {
                Join::Round => geometry::Join::Round,
                Join::Miter(limit @ 1.0..=255.0) => geometry::Join::Miter(MiterLimit::new(limit)),
                Join::Miter(limit) => return Err(super::unexpected("a miter's limit from 1 to 255", limit)),
                Join::Bevel => geometry::Join::Bevel,
            });
            Ok(())
        })
    }

    /// Dashes lines, with up to 100 lengths of ink and of gap in turn. With none, the line is solid.
    #[track_caller]
    pub fn pen_dash(&mut self, lengths: &[f64]) -> Result<()> {
        self.command(|turtle| {
            if lengths.len() > Dashes::MOST_LENGTHS {
                return Err(Error::usage(format!("expected up to 100 lengths, but got {}", lengths.len())));
            }
            lengths.iter().try_for_each(|&length| ranged::<Extent>(length).map(drop))?;
            turtle.set_dashes(Dashes::new(lengths));
            Ok(())
        })
    }
}

/// The whole picture.
impl Turtle {
    /// Sets the background. `"none"` is transparent.
    #[track_caller]
    pub fn background(&mut self, paint: impl IntoPaint) -> Result<()> {
        self.command(|turtle| paint.into_paint().map(|paint| turtle.set_background(paint.0)))
    }

    /// Fixes the picture's frame, centred on the origin, instead of fitting it to the drawing.
    #[track_caller]
    pub fn canvas(&mut self, width: f64, height: f64) -> Result<()> {
        self.command(|turtle| {
            let size = [ranged::<Side>(width)?.0, ranged::<Side>(height)?.0];
            turtle.settings_mut().framing = Framing::Fixed(size.into());
            Ok(())
        })
    }

    /// Names the document: the title of an SVG, a PDF, a PNG or scene JSON.
    pub fn title(&mut self, title: &str) {
        self.inner.settings_mut().title = Some(title.into());
    }
}

pub(super) fn width_of(width: Option<f64>) -> Result<Width> {
    width.map_or(Ok(Width::Hairline), |width| Ok(Width::Fixed(ranged::<Extent>(width)?.0)))
}
