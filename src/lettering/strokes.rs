//! The single-stroke font: NewStroke, by Vladimir Uryvaev, which is in the public domain (CC0).

use glam::DVec2;
use unicode_normalization::UnicodeNormalization;
use vector_text_core::{Point, Renderer};
use vector_text_newstroke::NewstrokeRenderer;

use super::Lettering;
use crate::geometry::ContourList;

/// The font's units in an em, which makes a capital 0.7 high, and its baseline. Its y is down.
const EM: f64 = 30.0;
const BASELINE: f64 = 9.0;
/// The crate's table ends here, and it does not check.
const END_OF_TABLE: char = '\u{27ff}';

/// Adds one line, and returns its width. A box stands for what is missing.
pub(super) fn set(line: &str, lettering: &mut Lettering) -> f64 {
    let mut width = 0.0;
    for letter in line.nfc() {
        let (points, advance) = glyph(letter).unwrap_or_else(|| {
            lettering.missing.push(letter);
            let corners = [(3, 9), (15, 9), (15, -12), (3, -12), (3, 9)].into_iter().enumerate();
            (corners.map(|(at, (x, y))| Point { x, y, pen: at > 0 }).collect(), 18.0)
        });
        let place =
            |point: &Point| DVec2::new(width + f64::from(point.x), BASELINE - f64::from(point.y)) / EM;
        let strokes = points.chunk_by(|_, next| next.pen).map(|stroke| stroke.iter().map(place));
        lettering.glyphs.push(strokes.collect::<ContourList>());
        width += advance;
    }
    width / EM
}

/// Its points, and how far it moves the next glyph along, which shows in where a bar after it lands.
fn glyph(letter: char) -> Option<(Vec<Point>, f64)> {
    let drawn = |text: &str| NewstrokeRenderer::render_text(text, ());
    if letter >= END_OF_TABLE || letter.is_control() {
        return None;
    }
    let (bar, mut points) = (drawn("|"), drawn(&format!("{letter}|")));
    let advance = points.split_off(points.len() - bar.len())[0].x - bar[0].x;
    (advance != 0 || !points.is_empty()).then_some((points, advance.into()))
}
