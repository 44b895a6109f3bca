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

/// The side of a text that lies at the turtle. See [`TextStyle`](crate::TextStyle) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Align {
    /// Its start.
    Left,
    /// Its middle.
    Center,
    /// Its end.
    Right,
}

impl Align {
    pub(crate) const EXPECTED: &str = "'left, 'center or 'right after #:align";

    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "left" => Some(Self::Left),
            "center" | "centre" => Some(Self::Center),
            "right" => Some(Self::Right),
            _ => None,
        }
    }
}

/// The height in a text that lies on the turtle's line. See [`TextStyle`](crate::TextStyle) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VerticalAlign {
    /// The baseline of its first line.
    Baseline,
    /// Halfway between the top and the last baseline.
    Middle,
    /// The top of the first line's capitals.
    Top,
}

impl VerticalAlign {
    pub(crate) const EXPECTED: &str = "'baseline, 'middle or 'top after #:valign";

    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "baseline" => Some(Self::Baseline),
            "middle" => Some(Self::Middle),
            "top" => Some(Self::Top),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct TextLayout {
    /// Its glyphs are strokes, or rings if there is a font.
    pub text: Text,
    /// The characters that the font lacks.
    missing: Vec<char>,
    /// Those of the line that is being set.
    letters: Vec<(char, f64)>,
}

impl TextLayout {
    /// With no font, it is in single strokes.
    pub fn new(
        string: String,
        font: Option<&Font>,
        (align, level): (Align, VerticalAlign),
        budget: &Budget,
    ) -> Result<Self> {
        const BYTES_IN_GLYPH: usize = 2000;
        budget.check_allocation(string.len(), BYTES_IN_GLYPH)?;
        let top = || font.map_or(Ok(strokes::CAP_HEIGHT), Font::cap_height);
        let drop = match level {
            VerticalAlign::Baseline => 0.0,
            VerticalAlign::Middle => (top()? - Text::LEADING * string.lines().skip(1).count() as f64) / 2.0,
            VerticalAlign::Top => top()?,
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

    /// Says which characters the font lacks, if any.
    pub fn lacking(&self, font: Option<&Font>) -> Option<String> {
        const SHOWN: usize = 5;
        let named = |&letter: &char| format!("{letter:?} (U+{:04X})", u32::from(letter));
        let letters: Vec<String> = self.missing.iter().take(SHOWN).map(named).collect();
        let unshown = self.missing.len() - letters.len();
        let more = if unshown > 0 { format!(" and {unshown} more") } else { String::new() };
        let name = font.map_or("the single-stroke font", Font::name);
        (!letters.is_empty()).then(|| format!("{name} has no glyph for {}{more}", letters.join(", ")))
    }

    /// Adds a glyph to the line that is being set. The offset is in the font's units.
    fn add(&mut self, outline: Arc<GlyphOutline>, offset: DVec2) {
        if !outline.contours.is_empty() {
            self.text.glyphs.push(Glyph { outline, offset, line: self.text.lines.len() });
        }
    }
}
