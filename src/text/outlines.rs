//! Sets text in the outlines of a TrueType or OpenType font, shaped by harfrust.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;
use harfrust::font::glyph::outline::{DrawMemory, DrawOptions, PathElement};
use harfrust::{Buffer, Direction, GlyphId, ShapeOptions, ShaperFont};
use kurbo::{PathEl, Point};
use rustc_hash::FxHashMap;
use unicode_bidi::ParagraphBidiInfo;
use unicode_script::{Script, UnicodeScript};

use super::TextLayout;
use crate::error::{Error, Result};
use crate::geometry::{ContourList, Region, flattened};
use crate::limits::Budget;
use crate::scene::GlyphOutline;

pub struct Font {
    font: harfrust::Font,
    name: String,
    /// By the glyph's id.
    outlines: RefCell<FxHashMap<u32, Arc<GlyphOutline>>>,
}

impl Font {
    /// Of a collection, the first font is taken.
    pub fn read(bytes: Vec<u8>, name: &str) -> Result<Self> {
        let refused = |cause: &str| Error::input(format!("{name} is not a font that Frond can use: {cause}"));
        if bytes.starts_with(b"wOF") {
            return Err(refused("it is packed for the web").note("use the font's .ttf or .otf file"));
        }
        let font = harfrust::Font::new(bytes, 0).ok_or_else(|| refused("it is not a TTF or OTF file"))?;
        if font.outline_glyphs().is_empty() || font.units_per_em() == 0 {
            return Err(refused("it has no outlines, or it is damaged"));
        }
        Ok(Self { font, name: name.to_owned(), outlines: RefCell::default() })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The height of its H in ems, or the usual one if it has none.
    pub(super) fn cap_height(&self) -> Result<f64> {
        let capital = self.font.charmap().map_unicode('H').map(|id| self.outline(id.to_u32())).transpose()?;
        let top =
            capital.and_then(|it| it.contours.points.iter().map(|point| point.y / it.em).reduce(f64::max));
        Ok(top.unwrap_or(super::strokes::CAP_HEIGHT))
    }

    fn outline(&self, glyph: u32) -> Result<Arc<GlyphOutline>> {
        if let Some(known) = self.outlines.borrow().get(&glyph) {
            return Ok(known.clone());
        }
        let em = f64::from(self.font.units_per_em());
        let outline = Arc::new(GlyphOutline { contours: self.rings(glyph, em)?, em });
        Ok(self.outlines.borrow_mut().entry(glyph).or_insert(outline).clone())
    }

    /// Adds one line, and returns its width.
    pub(super) fn set(&self, line: &str, layout: &mut TextLayout, budget: &Budget) -> Result<f64> {
        let (shaper, em, mut width) = (ShaperFont::new(&self.font), f64::from(self.font.units_per_em()), 0.0);
        for (run, direction) in runs(line) {
            let (run, mut buffer) = (&line[run], Buffer::new());
            buffer.push_str(run);
            buffer.set_direction(direction);
            buffer.guess_segment_properties();
            harfrust::shape(&shaper, &mut buffer, ShapeOptions::new())
                .map_err(|cause| self.damaged(cause))?;
            for (glyph, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
                budget.check()?;
                if glyph.glyph_id == 0 {
                    let cluster = run.get(glyph.cluster as usize..).unwrap_or_default().chars();
                    let lacks = |&letter: &char| self.font.charmap().map_unicode(letter).is_none();
                    layout.missing.extend(cluster.take(8).find(lacks));
                }
                let offset = DVec2::new(width + f64::from(place.x_offset), place.y_offset.into());
                layout.add(self.outline(glyph.glyph_id)?, offset);
                width += f64::from(place.x_advance);
            }
            let places = buffer.glyph_infos().iter().zip(buffer.glyph_positions());
            let advances =
                places.map(|(glyph, place)| (glyph.cluster as usize, f64::from(place.x_advance) / em));
            layout.letters.extend(letters(run, advances, direction == Direction::RightToLeft));
        }
        Ok(width / em)
    }

    /// In the font's units. Overlaps, which variable fonts have, are merged, as a pen would show them.
    fn rings(&self, glyph: u32, em: f64) -> Result<ContourList> {
        let mut path: Vec<PathElement> = Vec::new();
        if let Some(outline) = self.font.outline_glyphs().get(GlyphId::new(glyph)) {
            let drawn = outline.draw(&DrawOptions::new(), DrawMemory::default(), &mut path);
            drawn.map_err(|cause| self.damaged(cause))?;
        }
        let at = |x: f32, y: f32| Point::new(x.into(), y.into());
        let elements = path.into_iter().map(|element| match element {
            PathElement::MoveTo { x, y } => PathEl::MoveTo(at(x, y)),
            PathElement::LineTo { x, y } => PathEl::LineTo(at(x, y)),
            PathElement::QuadTo { cx0, cy0, x, y } => PathEl::QuadTo(at(cx0, cy0), at(x, y)),
            PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                PathEl::CurveTo(at(cx0, cy0), at(cx1, cy1), at(x, y))
            }
            PathElement::Close => PathEl::ClosePath,
        });
        let lines = flattened(elements, em / 5000.0);
        Ok(Region::of(lines.view(), false).rings().with_curves_of(lines.view()))
    }

    fn damaged(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("the font {} is damaged: {cause}", self.name))
    }
}

/// The characters of a run from left to right. Those of one cluster share its width. `advances` has the start of each
/// glyph's cluster, and the glyph's width.
fn letters(run: &str, advances: impl Iterator<Item = (usize, f64)>, is_reversed: bool) -> Vec<(char, f64)> {
    let mut widths = BTreeMap::new();
    advances.for_each(|(start, advance)| *widths.entry(start).or_insert(0.0) += advance);
    let ends = widths.keys().skip(1).copied().chain([run.len()]);
    let clusters = widths.iter().zip(ends).flat_map(|((&start, width), end)| {
        let cluster = run.get(start..end).unwrap_or_default();
        let share = width / cluster.chars().count() as f64;
        cluster.chars().map(move |letter| (letter, share))
    });
    let mut letters: Vec<(char, f64)> = clusters.collect();
    if is_reversed {
        letters.reverse();
    }
    letters
}

/// The stretches of one direction and one script, from left to right.
fn runs(line: &str) -> Vec<(Range<usize>, Direction)> {
    if line.is_empty() {
        return Vec::new();
    }
    let (levels, ranges) = ParagraphBidiInfo::new(line, None).visual_runs(0..line.len());
    let by_script = |range: Range<usize>| {
        let (mut starts, mut last) = (vec![range.start], None);
        for (at, letter) in line[range.clone()].char_indices() {
            let script = letter.script();
            let is_shared = matches!(script, Script::Common | Script::Inherited | Script::Unknown);
            if !is_shared && last.replace(script).is_some_and(|last| last != script) {
                starts.push(range.start + at);
            }
        }
        starts.push(range.end);
        let is_reversed = levels[range.start].is_rtl();
        let direction = if is_reversed { Direction::RightToLeft } else { Direction::LeftToRight };
        let mut runs: Vec<_> = starts.windows(2).map(|ends| (ends[0]..ends[1], direction)).collect();
        if is_reversed {
            runs.reverse();
        }
        runs
    };
    ranges.into_iter().flat_map(by_script).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_splits_where_its_script_changes() {
        // A space stays with the script before it, and a Greek letter takes two bytes.
        let ranges: Vec<Range<usize>> = runs("ab αβ").into_iter().map(|(range, _)| range).collect();
        assert_eq!(ranges, [0..3, 3..7]);
    }
}
