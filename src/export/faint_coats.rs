//! Tells whether a picture builds a tone up from marks that are too faint for the viewers of SVG and PDF.
//!
//! Viewers round to eight bits after each mark. A coat that changes a channel by only a level or two is then off by
//! half of its strength, and many such coats come out in the wrong hue, or not at all. One by itself does no harm.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use crate::error::{Warning, Warnings};
use crate::geometry::{Rect, edges, length_of};
use crate::layout::{Mark, Shape};
use crate::scene::Color;

pub struct FaintCoats {
    cell_size: f64,
    /// A difference array: the opacity in a cell is the sum of the entries above it and to its left. So a mark of any
    /// size changes four entries. It is empty until there is a faint mark.
    changes: Vec<f64>,
}

impl FaintCoats {
    const SIDE: usize = 256;
    /// Under this opacity a mark is faint: it moves a channel by at most five levels.
    const FAINT: f64 = 0.0195;
    /// Faint marks matter where their opacities add up to this.
    const PLAIN_TO_SEE: f64 = 0.1;

    pub fn new(page: DVec2) -> Self {
        Self { cell_size: page.max_element() / Self::SIDE as f64, changes: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, mark: Mark) {
        if !(mark.style.fill.is_none_or(Color::is_opaque) && mark.style.stroke.is_none_or(Color::is_opaque)) {
            self.add_translucent(mark);
        }
    }

    fn add_translucent(&mut self, mark: Mark) {
        let [fill, stroke] = [mark.style.fill, mark.style.stroke]
            .map(|color| color.map(|color| color.opacity()).filter(|&opacity| opacity < Self::FAINT));
        if fill.is_some() || stroke.is_some() {
            let (area, length) = area_and_length(mark.shape);
            let ink = fill.unwrap_or(0.0) * area + stroke.unwrap_or(0.0) * length * mark.style.width;
            self.spread(ink, mark.bounds());
        }
    }

    /// Spreads so many square pixels of opaque ink evenly over the cells that a box touches.
    fn spread(&mut self, ink: f64, Rect { min, max }: Rect) {
        const ROW: usize = FaintCoats::SIDE + 1;
        let cell = |at: f64| ((at / self.cell_size) as usize).min(Self::SIDE - 1);
        let ([left, top], [right, bottom]) =
            ([min.x, min.y].map(cell), [max.x, max.y].map(|at| cell(at) + 1));
        let touched = DVec2::new((right - left) as f64, (bottom - top) as f64) * self.cell_size;
        let opacity = ink / touched.max(max - min).element_product();
        self.changes.resize(ROW * ROW, 0.0);
        for (x, y, sign) in [(left, top, 1.0), (right, top, -1.0), (left, bottom, -1.0), (right, bottom, 1.0)]
        {
            self.changes[y * ROW + x] += sign * opacity;
        }
    }

    /// The greatest sum of opacities in any cell.
    fn thickest(&self) -> f64 {
        let (mut columns, mut thickest) = (vec![0.0; Self::SIDE + 1], 0.0_f64);
        for row in self.changes.chunks(Self::SIDE + 1) {
            let mut along = 0.0;
            for (column, change) in columns.iter_mut().zip(row) {
                along += change;
                *column += along;
                thickest = thickest.max(*column);
            }
        }
        thickest
    }

    pub fn warn(&self, format: &str, warnings: &mut Warnings) {
        if self.thickest() >= Self::PLAIN_TO_SEE {
            let message = format!(
                "{format} viewers cannot add up opacities under 0.02, so they will show wrong colours"
            );
            warnings.push(Warning::new(message).note("write a PNG, or use fewer coats with more opacity"));
        }
    }
}

/// The area within a shape, and the length of its line.
fn area_and_length(shape: Shape) -> (f64, f64) {
    match shape {
        Shape::Line { runs, .. } => (0.0, runs.iter().map(length_of).sum()),
        Shape::Area(rings) => {
            (rings.area().abs(), rings.iter().flat_map(edges).map(|[from, to]| from.distance(to)).sum())
        }
        Shape::Circle { radius, .. } => (PI * radius * radius, TAU * radius),
        Shape::Image(_) | Shape::Impostor(_) => (0.0, 0.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coats_add_up_only_where_they_overlap() {
        let mut coats = FaintCoats::new(DVec2::splat(256.0));
        // Each is a square of 9.5 within 10 by 10 cells, with an ink of 1.
        for corner in [0.0, 5.0, 100.0] {
            coats.spread(1.0, Rect { min: DVec2::splat(corner), max: DVec2::splat(corner + 9.5) });
        }
        assert!((coats.thickest() - 2.0 / 100.0).abs() < 1e-12);
    }
}
