//! Lays out text as single strokes or as a font's outlines.
//! Lengths are in ems, with y up.

mod outlines;
mod strokes;

use std::sync::Arc;

use glam::DVec2;

pub use outlines::Font;

use crate::error::Result;
use crate::limits::Budget;
use crate::scene::{Glyph, GlyphOutline, Text, TextLine};

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Center,
    Right,
}

/// The height in a text that lies at y = 0.
#[derive(Clone, Copy)]
pub enum Level {
    /// That of the first line.
    Baseline,
    /// Halfway between the top and the last baseline.
    Middle,
    /// That of the first line's capitals.
    Top,
}

#[derive(Default)]
pub struct TextLayout {
    /// Its glyphs are strokes, or rings if there is a font.
    pub text: Text,
    /// The characters that the font lacks.
    pub missing: Vec<char>,
    /// Those of the line that is being set.
    letters: Vec<(char, f64)>,
}

impl TextLayout {
    /// With no font, it is in single strokes.
    pub fn new(
        string: String,
        font: Option<&Font>,
        (align, level): (Align, Level),
        budget: &Budget,
    ) -> Result<Self> {
        const BYTES_IN_GLYPH: usize = 2000;
        budget.check_allocation(string.len(), BYTES_IN_GLYPH)?;
        let top = || font.map_or(Ok(strokes::CAP_HEIGHT), Font::cap_height);
        let drop = match level {
            Level::Baseline => 0.0,
            Level::Middle => (top()? - Text::LEADING * string.lines().skip(1).count() as f64) / 2.0,
            Level::Top => top()?,
        };
        let mut layout = Self::default();
        for (row, line) in string.replace('\t', "    ").lines().enumerate() {
            let width = match font {
                Some(font) => font.set(line, &mut layout, budget)?,
                None => strokes::set(line, &mut layout),
            };
            let before = match align {
                Align::Left => 0.0,
                Align::Center => width / 2.0,
                Align::Right => width,
            };
            let origin = -DVec2::new(before, Text::LEADING * row as f64 + drop);
            let letters = std::mem::take(&mut layout.letters);
            layout.text.lines.push(TextLine { string: line.to_owned(), origin, letters });
            budget.check()?;
        }
        layout.text.string = string;
        layout.missing.sort_unstable();
        layout.missing.dedup();
        Ok(layout)
    }

    /// Adds a glyph to the line that is being set. The offset is in the font's units.
    fn add(&mut self, outline: Arc<GlyphOutline>, offset: DVec2) {
        if !outline.contours.is_empty() {
            self.text.glyphs.push(Glyph { outline, offset, line: self.text.lines.len() });
        }
    }
}
