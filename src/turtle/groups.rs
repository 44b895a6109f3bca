//! Opens groups, and draws text in a group of its own kind.
//!
//! The open groups belong to the buffer, not to the turtle's state. Their path starts at the innermost recording or
//! effect, whose drawing is then placed within the groups round that.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::Turtle;
use super::scope::Scope;
use crate::error::Result;
use crate::geometry::ContourList;
use crate::scene::{GroupPath, Label, Pen, Text};

impl Turtle {
    pub fn with_group(&mut self, label: Arc<Label>) -> usize {
        self.shared_charges.add(&label, label.bytes(), &self.budget);
        self.with_groups(self.buffer.groups.with_group(label))
    }

    fn with_groups(&mut self, groups: GroupPath) -> usize {
        let outer = std::mem::replace(&mut self.buffer.groups, groups);
        self.open(Scope::Groups(outer))
    }

    /// About how many groups are open. Those round a reused part or an effect do not count.
    pub fn group_depth(&self) -> u32 {
        self.buffer.groups.depth()
    }

    /// The pen for a new shape.
    #[inline]
    pub(super) fn pen(&self) -> Pen {
        Pen { groups: self.buffer.groups.clone(), node: self.carrier(), ..self.state.pen.clone() }
    }

    /// Writes along the heading, with an em of `size`. Glyphs are areas if `has_outlines`, and otherwise lines.
    pub fn text(&mut self, text: Text, size: f64, has_outlines: bool) -> Result<()> {
        let flips = if text.is_upright { text.righting(self.world_transform()) } else { None };
        let own = DAffine3::from_scale(DVec3::splat(size)) * flips.unwrap_or_default();
        let (text, transform) = (Arc::new(text), self.placement_for(size).transform * own);
        let depth = self.with_groups(self.buffer.groups.with_text(text.clone(), transform));
        let drawn = text.glyphs.iter().try_for_each(|glyph| {
            let place = |point| own.transform_point3(text.place(glyph, point).extend(0.0)).truncate();
            let contours = ContourList::mapped(glyph.outline.contours.view(), place);
            if has_outlines { self.solid(contours.view()) } else { self.strokes(contours.view()) }
        });
        self.unwind(depth);
        drawn
    }
}
