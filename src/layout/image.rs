//! Squares drawn by `pixel` are gathered into an image, since anti-aliased squares show seams.

use glam::{DVec2, I64Vec2};

use super::PageStyle;
use crate::geometry::Rect;
use crate::scene::Color;

#[derive(Debug)]
pub struct Image {
    pub rect: Rect,
    pub columns: usize,
    /// Row by row from the top.
    pub cells: Vec<Color>,
}

impl Image {
    pub fn rows(&self) -> usize {
        self.cells.len() / self.columns
    }

    /// With each cell repeated until it is about a pixel, because some viewers blur what they enlarge.
    pub fn sharpened(&self) -> Self {
        let most = (2048 / self.columns.max(self.rows())).max(1);
        let factor = ((self.rect.size().x / self.columns as f64 - 1e-6).ceil() as usize).clamp(1, most);
        let rows = self.cells.chunks(self.columns).flat_map(|row| std::iter::repeat_n(row, factor));
        let cells = rows.flatten().flat_map(|&cell| std::iter::repeat_n(cell, factor)).collect();
        Self { rect: self.rect, columns: self.columns * factor, cells }
    }
}

/// A run of upright squares of one size, on one grid and one layer.
pub(super) struct PixelRun {
    origin: DVec2,
    side: f64,
    /// It has the layer, and the group of the first square.
    pub style: PageStyle,
    cells: Vec<(I64Vec2, Color)>,
    min: I64Vec2,
    max: I64Vec2,
}

impl PixelRun {
    /// The most cells in one image. Its PNG then fits the longest attribute that librsvg reads.
    const LARGEST: i64 = 1_500_000;

    /// The square that `corners` outline, if they outline an upright one.
    pub fn square(corners: &[DVec2]) -> Option<Rect> {
        let rect = Rect::bounding(corners);
        let (size, slack) = (rect.size(), rect.size().x * 1e-6);
        let on_corner =
            |point: &DVec2| ((*point - rect.center()).abs() - size / 2.0).abs().max_element() < slack;
        (corners.len() == 4 && (size.x - size.y).abs() < slack && corners.iter().all(on_corner))
            .then_some(rect)
    }

    pub fn new(square: Rect, color: Color, style: &PageStyle) -> Self {
        let (origin, side, zero) = (square.min, square.size().x, I64Vec2::ZERO);
        Self { origin, side, style: style.unpainted(), cells: vec![(zero, color)], min: zero, max: zero }
    }

    /// Returns whether the square belongs to this run.
    pub fn add(&mut self, square: Rect, color: Color, style: &PageStyle) -> bool {
        let place = (square.min - self.origin) / self.side;
        let aligned = (place - place.round()).abs().max_element() < 1e-3 && place.abs().max_element() < 1e6;
        if !aligned || (square.size().x / self.side - 1.0).abs() > 1e-6 || style.layer != self.style.layer {
            return false;
        }
        let place = place.round().as_i64vec2();
        // Squares that touch stay in one image, whatever their groups, so that they meet without seams.
        let is_apart = place.cmplt(self.min - 1).any() || place.cmpgt(self.max + 1).any();
        if is_apart && style.group != self.style.group {
            return false;
        }
        let (min, max) = (self.min.min(place), self.max.max(place));
        if (max - min + 1).element_product() > 16 * Self::LARGEST {
            return false;
        }
        (self.min, self.max) = (min, max);
        self.cells.push((place, color));
        true
    }

    /// One image, or for a very large one, strips that overlap by a row.
    pub fn images(&self) -> Vec<Image> {
        let extent = self.max - self.min + 1;
        let (columns, rows) = (extent.x as usize, extent.y as usize);
        let mut cells = vec![Color::CLEAR; columns * rows];
        for &(place, color) in &self.cells {
            let cell = &mut cells[((place.y - self.min.y) * extent.x + place.x - self.min.x) as usize];
            *cell = color.over(*cell);
        }
        let strip = (Self::LARGEST / extent.x).max(1) as usize;
        let image = |top: usize| {
            let bottom = (top + strip + 1).min(rows);
            let corner = |x: usize, y: usize| {
                self.origin + (self.min.as_dvec2() + DVec2::new(x as f64, y as f64)) * self.side
            };
            let rect = Rect { min: corner(0, top), max: corner(columns, bottom) };
            Image { rect, columns, cells: cells[top * columns..bottom * columns].to_vec() }
        };
        (0..rows).step_by(strip).map(image).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square_at(x: f64, y: f64) -> Rect {
        Rect { min: DVec2::new(x, y), max: DVec2::new(x, y) + 2.0 }
    }

    #[test]
    fn a_run_takes_only_squares_on_its_grid() {
        let mut run = PixelRun::new(square_at(0.0, 0.0), Color::BLACK, &PageStyle::default());
        assert!(run.add(square_at(2.0, 2.0), Color::WHITE, &PageStyle::default()));
        assert!(!run.add(square_at(3.0, 0.0), Color::WHITE, &PageStyle::default()));
        assert_eq!(run.images()[0].cells, [Color::BLACK, Color::CLEAR, Color::CLEAR, Color::WHITE]);
    }

    #[test]
    fn a_diamond_is_not_a_pixel() {
        assert_eq!(PixelRun::square(&[DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y]), None);
    }
}
