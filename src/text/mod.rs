//! Lays out text as single strokes or as a font's outlines.
//! Lengths are in ems, with y up from the first baseline.

mod outlines;
mod strokes;

use glam::DVec2;

pub use outlines::Font;

use crate::error::Result;
use crate::geometry::ContourList;
use crate::limits::Budget;

/// From one baseline to the next.
const LEADING: f64 = 1.25;

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Center,
    Right,
}

#[derive(Default)]
pub struct TextLayout {
    /// The strokes of each glyph, or its rings if there is a font.
    pub glyphs: Vec<ContourList>,
    /// The characters that the font lacks.
    pub missing: Vec<char>,
}

impl TextLayout {
    /// With no font, it is in single strokes.
    pub fn new(text: &str, font: Option<&Font>, align: Align, budget: &Budget) -> Result<Self> {
        const BYTES_IN_GLYPH: usize = 2000;
        budget.check_allocation(text.len(), BYTES_IN_GLYPH)?;
        let mut layout = Self::default();
        for (row, line) in text.replace('\t', "    ").lines().enumerate() {
            let first = layout.glyphs.len();
            let width = match font {
                Some(font) => font.set(line, &mut layout, budget)?,
                None => strokes::set(line, &mut layout),
            };
            let before = match align {
                Align::Left => 0.0,
                Align::Center => width / 2.0,
                Align::Right => width,
            };
            let shift = DVec2::new(before, LEADING * row as f64);
            let points = layout.glyphs[first..].iter_mut().flat_map(|glyph| &mut glyph.points);
            points.for_each(|point| *point -= shift);
            budget.check()?;
        }
        layout.missing.sort_unstable();
        layout.missing.dedup();
        Ok(layout)
    }
}
