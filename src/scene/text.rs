//! The words of a `text`, which go with the shapes of its letters so that a file can hold them too.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::part::Item;
use super::{Builder, Part, Placement};
use crate::error::Result;
use crate::geometry::ContourList;
use crate::limits::{Budget, grow_stack};

/// Lengths are in ems, with y up.
#[derive(Default)]
pub struct Text {
    pub string: String,
    pub lines: Vec<TextLine>,
    /// In the order in which they are drawn. A text that was read from a file has none.
    pub glyphs: Vec<Glyph>,
    pub is_upright: bool,
}

pub struct TextLine {
    pub string: String,
    /// The left end of its baseline.
    pub origin: DVec2,
    /// Its characters from left to right, each with its width.
    pub letters: Vec<(char, f64)>,
}

pub struct Glyph {
    /// Its strokes or its rings. All glyphs with these share them.
    pub outline: Arc<GlyphOutline>,
    /// In the font's units, from the origin of its line.
    pub offset: DVec2,
    pub line: usize,
}

pub struct GlyphOutline {
    pub contours: ContourList,
    /// The font's units in an em.
    pub em: f64,
}

impl TextLine {
    pub fn width(&self) -> f64 {
        self.letters.iter().map(|letter| letter.1).sum()
    }
}

impl Text {
    /// From one baseline to the next.
    pub const LEADING: f64 = 1.25;

    /// Words whose letters are not known, with the first baseline from the origin, and the longest line so wide.
    pub fn evenly_spaced(string: String, width: f64) -> Self {
        let advance =
            width / string.lines().map(|line| line.chars().count()).max().unwrap_or(0).max(1) as f64;
        let line = |(row, line): (usize, &str)| TextLine {
            string: line.to_owned(),
            origin: DVec2::NEG_Y * Self::LEADING * row as f64,
            letters: line.chars().map(|letter| (letter, advance)).collect(),
        };
        Self { lines: string.lines().enumerate().map(line).collect(), string, ..Self::default() }
    }

    /// The least and the greatest x of its lines.
    pub fn span(&self) -> [f64; 2] {
        let ends = self.lines.iter().map(|line| [line.origin.x, line.origin.x + line.width()]);
        ends.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]).unwrap_or_default()
    }

    /// Where a point of a glyph's outline lies in the text.
    #[inline]
    pub fn place(&self, glyph: &Glyph, point: DVec2) -> DVec2 {
        (point + glyph.offset) / glyph.outline.em + self.lines[glyph.line].origin
    }

    /// The flips, in ems, that make an upright text read normally from above when `to_world` places it. It keeps its
    /// stretch of the x axis. `None` if it needs none.
    pub fn righting(&self, to_world: DAffine3) -> Option<DAffine3> {
        let (ahead, up) = (to_world.matrix3.x_axis.truncate(), to_world.matrix3.y_axis.truncate());
        // A vertical line reads from the bottom up.
        let is_backward = if ahead.x.abs() > 1e-9 * ahead.y.abs() { ahead.x < 0.0 } else { ahead.y < 0.0 };
        let is_mirrored = ahead.normalize_or_zero().perp_dot(up.normalize_or_zero()) < -1e-9;
        let [x, y] = [is_backward, is_backward != is_mirrored].map(|flips| if flips { -1.0 } else { 1.0 });
        let shift = DVec3::X * if is_backward { self.span().iter().sum() } else { 0.0 };
        (self.is_upright && (is_backward || is_mirrored))
            .then(|| DAffine3::from_translation(shift) * DAffine3::from_scale(DVec3::new(x, y, 1.0)))
    }
}

/// The same drawing, in which upright texts read normally though their parts have been turned or mirrored.
pub fn with_texts_upright(root: Arc<Part>, budget: &Budget) -> Result<Arc<Part>> {
    Ok(righted(&root, DAffine3::IDENTITY, budget, &mut 0)?.unwrap_or(root))
}

/// `None` if nothing in the part has to change. `cost` counts the items that have been looked at.
fn righted(part: &Part, to_world: DAffine3, budget: &Budget, cost: &mut u128) -> Result<Option<Arc<Part>>> {
    if !part.summary.has_upright_text {
        return Ok(None);
    }
    *cost += part.items.len() as u128;
    budget.check().and_then(|()| budget.check_segments(*cost))?;
    let (mut builder, mut has_changed) = (Builder::default(), false);
    for item in &part.items {
        if let Item::Placed(inner, placement) = item {
            let changed = grow_stack(|| righted(inner, to_world * placement.transform, budget, cost))?;
            has_changed |= changed.is_some();
            builder.place(changed.as_ref().unwrap_or(inner), (**placement).clone());
            continue;
        }
        let start = builder.checkpoint();
        builder.copy(part, item, item.pen().clone());
        if let Some((text, own)) = item.pen().groups.text()
            && let Some((flips, inward)) = text.righting(to_world * own).zip(Placement::affine(own).inverse())
        {
            let (end, transform) = (builder.checkpoint(), own * flips * inward.transform);
            builder.relocate(start, end, &Placement { transform, ..Placement::IDENTITY });
            has_changed = true;
        }
    }
    Ok(has_changed.then(|| builder.finish()))
}
