//! What to tell the user of a picture that is too large to write, or in which nothing shows.

use super::{Layout, Mark, Medium, Shape};
use crate::error::{Error, Result, Warning};
use crate::geometry::Rect;
use crate::options::Length;
use crate::scene::{Color, Instance, Reach, Width};

/// About as many segments as a viewer opens with ease.
const COMFORTABLE: u64 = 1_000_000;

/// Ends the search for a visible mark: one has been found, or there is too much to look through.
struct MayShow;

impl From<Error> for MayShow {
    fn from(_: Error) -> Self {
        Self
    }
}

impl Layout<'_> {
    /// A way to write a scene that has too many segments. A size is suggested only once it has been tried.
    pub(super) fn way_to_fit(&self) -> String {
        let trial = self.budget.with_segments(COMFORTABLE.min(self.budget.most_segments()));
        let fits = |&min_size: &f64| {
            let coarser = Layout { min_size, budget: &trial, ..self.for_medium(Medium::Pen) };
            self.budget.is_stopped() || coarser.figures(|_, _| Ok(())).is_ok()
        };
        // From 512 px down to a quarter, halving for as long as it fits.
        match (-2..10).rev().map(|power| 2_f64.powi(power)).take_while(fits).last() {
            Some(size) => {
                format!("--min-size {size} draws each reused part under that many pixels as one mark")
            }
            None if self.drawn().is_some_and(|drawn| !self.shown().contains_rect(drawn)) => {
                "draw fewer levels of the recursion".to_owned()
            }
            None => "draw less, show a part of it with --view, or raise --max-segments".to_owned(),
        }
    }

    /// A warning if the scene has shapes and none of them shows. A pen shows whatever its colour.
    pub fn blank_warning(&self, is_plot: bool) -> Result<Option<Warning>> {
        let (background, mut points) = (self.page.background, 0);
        let shows = |color: &Color| {
            color.is_visible()
                && (is_plot
                    || self.page.background_gradient.is_some()
                    || !background.is_opaque()
                    || color.rgb() != background.rgb())
        };
        let mut has_marks = false;
        let looked = self.for_medium(if is_plot { Medium::Pen } else { Medium::Picture }).marks_of(
            &Instance::whole(self.scene.root()),
            |Mark { style: ink, shape, .. }| {
                has_marks = true;
                let is_seen = match shape {
                    Shape::Image(image) => image.cells.iter().any(shows),
                    Shape::Impostor(impostor) => impostor.sprite.colors.iter().any(shows),
                    _ if ink.gradient.is_some() => true,
                    _ => ink.stroke.iter().chain(&ink.fill).any(shows),
                };
                points += if let Shape::Line { runs, .. } = shape { runs.points.len() as u64 } else { 1 };

                if is_seen || points > COMFORTABLE { Err(MayShow) } else { Ok(()) }
            },
        );
        self.budget.check()?;
        if looked.is_err() || self.scene.is_empty() {
            return Ok(None);
        }
        let blank = Warning::blank_picture;
        Ok(Some(if has_marks {
            let contrast =
                if background.rgb().iter().all(|&channel| channel < 128) { "white" } else { "black" };
            blank(&format!("all of it has the background's colour, {background}"))
                .note(format!("change the background, or the pen: (pen-color \"{contrast}\")"))
        } else if let Some(Rect { min, max }) =
            self.drawn().filter(|&drawn| !self.shown().contains_rect(drawn))
        {
            let [x0, y0, x1, y1] = [min.x, min.y, max.x, max.y].map(|side| side as f32 + 0.0);
            blank("all of the drawing lies outside the canvas or the view").note(format!(
                "it reaches from ({x0}, {y0}) to ({x1}, {y1}): move it, or widen the canvas or --view"
            ))
        } else {
            blank("its ink is transparent, or its pen has a width of 0")
                .note("give the pen an opacity and a width above 0")
        }))
    }

    /// A warning if a fixed unit makes the drawing larger than its page.
    pub fn overflow(&self) -> Option<Warning> {
        let [needed, page] = [self.page.overflow?, self.page.size].map(|size| match self.page.density {
            Some(_) => format!("{:.1} × {:.1} mm", size.x / Length::MM, size.y / Length::MM),
            None => format!("{:.0} × {:.0} px", size.x, size.y),
        });
        let warning = Warning::new(format!(
            "at this --unit the drawing overflows the page of {page}, and needs {needed}"
        ));
        Some(warning.note("what lies outside is cut off: give a smaller --unit or a larger page"))
    }

    /// A warning if the whole picture is so small, for where it lies, that its coordinates have too few digits.
    pub fn lost_precision(&self) -> Option<Warning> {
        /// Neighbouring numbers differ by up to 2.2e-16 of their size, which is a thousandth of such a drawing.
        const SMALLEST: f64 = 2e-13;
        let bounds = self.scene.aabb()?;
        let (size, distance) = (bounds.size().max_element(), bounds.center().abs().max_element());
        let is_one_point = size == 0.0 && self.scene.segment_count() < 2;
        let has_width = self.scene.root().summary.widest(Width::Hairline) > distance * SMALLEST;
        (size < distance * SMALLEST && !is_one_point && !has_width).then(|| {
            Warning::new("the drawing is too small for its distance from the origin, so rounding distorts it")
                .note("draw it larger, or nearer the origin")
        })
    }

    /// The bounding box of the drawing, as the camera sees it.
    fn drawn(&self) -> Option<Rect> {
        let [x, y] = [self.page.camera.x_axis, self.page.camera.y_axis]
            .map(|axis| self.scene.span(axis, Reach::Shapes));
        Some(Rect { min: [x?[0], y?[0]].into(), max: [x?[1], y?[1]].into() })
    }

    fn shown(&self) -> Rect {
        let half = (self.page.window.size() / 2.0 + 1.0) / self.page.scale;
        Rect { min: self.page.focus - half, max: self.page.focus + half }
    }
}
