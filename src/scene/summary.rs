//! Sums up a part, so that its counts, bounds and widths are known without expanding it.

use glam::DVec3;

use super::{Counts, Disc, Fill, Pen, Placement, Style, Width};
use crate::geometry::{Aabb3, StrokeStyle};

/// Facts about a part with everything in it expanded.
#[derive(Default)]
pub struct Summary {
    pub counts: Counts,
    /// Steps in lines, edges of areas, and circles: what counts against the segment limit.
    pub weight: u128,
    /// The binary logarithm of the weight, once that is too large for its type.
    pub(super) log2_of_vast_weight: f64,
    /// The total length of the lines, and the size of the other shapes.
    pub length: f64,
    /// With `radius`, a bounding sphere.
    pub center: DVec3,
    pub radius: f64,
    /// Stretched parts within it may have made the radius up to this many times too large.
    pub(super) sphere_excess: f64,
    /// The exact bounding box, if the part has nothing but lines and areas.
    pub(super) bounds: Option<Aabb3>,
    /// The widest stroke of a fixed width, and the largest multiple of the placing pen's width.
    widest_fixed: f64,
    widest_inherited: f64,
    pub(super) widest_taper: f64,
    has_own_hairlines: bool,
    /// Whether anything in it has another colour than that of the pen which places it.
    pub has_own_colors: bool,
    pub(super) has_z_index: bool,
    /// Text counts as a group too.
    pub has_groups: bool,
    /// Whether anything in it names the node of a skeleton.
    pub(super) has_nodes: bool,
    pub has_text: bool,
    pub(super) has_upright_text: bool,
    /// The farthest that the part's own caps and joins reach from a line, in half widths, or 0 if all are round.
    own_reach: f64,
    /// From the start of the first shape to the end of the last, in the last one's style.
    pub(super) chord: Option<(Style, [DVec3; 2])>,
    /// Whether the part is one unbroken line in one style.
    pub is_one_line: bool,
}

impl Summary {
    /// Unlike the weight itself, this has no greatest value.
    #[inline]
    pub fn log2_weight(&self) -> f64 {
        if self.weight == u128::MAX { self.log2_of_vast_weight } else { libm::log2(self.weight as f64) }
    }

    /// Whether so many `copies` of it weigh no more than `whole`. Their number is a power of two.
    #[inline]
    pub fn fits_into(&self, whole: &Self, copies: u128) -> bool {
        match whole.weight {
            u128::MAX => self.log2_weight() + f64::from(copies.ilog2()) <= whole.log2_weight(),
            weight => self.weight <= weight / copies,
        }
    }

    /// The widest stroke, in the part's units, when it is placed by a pen of width `outer`.
    pub fn widest(&self, outer: Width) -> f64 {
        self.widest_fixed.max(self.widest_inherited * outer.fixed().unwrap_or(0.0))
    }

    #[inline]
    pub fn has_hairlines(&self, outer: Width) -> bool {
        self.has_own_hairlines || (self.widest_inherited > 0.0 && outer == Width::Hairline)
    }

    /// How far ink can lie from a line, in half widths, when the part is placed by `pen`.
    #[inline]
    pub fn ink_reach(&self, pen: &Pen) -> f64 {
        self.own_reach.max(pen.stroke_style().max_extent())
    }

    /// Whether the part sets any but round caps and joins.
    pub fn has_sharp_strokes(&self) -> bool {
        self.own_reach > 0.0
    }

    #[inline]
    pub(super) fn add_line(&mut self, style: &Style, steps: u128, length: f64) {
        self.counts.add_segments(steps);
        self.count(steps.max(1), length);
        self.note_stroke_style(style.pen.stroke_style());
        self.note_style(style);
    }

    #[inline]
    pub(super) fn add_area(&mut self, style: &Style, corners: u128, length: f64) {
        self.counts.add_area(style);
        self.count(corners, length);
        self.note_style(style);
    }

    pub(super) fn add_disc(&mut self, style: &Style, disc: &Disc) {
        self.counts.add_disc(style);
        self.count(1, disc.radius);
        self.note_style(style);
    }

    /// Adds a placed part, whose own summary is `inner`.
    pub(super) fn add_placed(&mut self, inner: &Self, placement @ Placement { scale, pen, .. }: &Placement) {
        let excess = if placement.is_stretched { (scale / placement.mean_scale()).powi(3) } else { 1.0 };
        self.sphere_excess = self.sphere_excess.max(inner.sphere_excess.max(1.0) * excess);
        self.counts.add(&inner.counts);
        self.count(inner.weight, inner.length * scale);
        self.note_width(Width::Fixed(inner.widest_fixed * scale));
        if inner.widest_inherited > 0.0 {
            self.note_width(pen.width.times(inner.widest_inherited * scale));
        }
        self.widest_taper = self.widest_taper.max(inner.widest_taper * scale);
        self.has_z_index |= inner.has_z_index;
        self.has_groups |= inner.has_groups;
        self.has_nodes |= inner.has_nodes;
        self.has_text |= inner.has_text;
        self.has_upright_text |= inner.has_upright_text;
        self.has_own_hairlines |= inner.has_own_hairlines;
        self.has_own_colors |= inner.has_own_colors || pen.color.is_some();
        self.note_stroke_style(pen.stroke_style());
        self.own_reach = self.own_reach.max(inner.own_reach);
    }

    #[inline]
    pub(super) fn note_pen(&mut self, pen: &Pen) {
        self.has_z_index |= pen.z_index.is_some();
        self.has_nodes |= pen.node.is_some();
        self.has_groups |= !pen.groups.is_root();
        if let Some((text, _)) = pen.groups.text() {
            (self.has_text, self.has_upright_text) = (true, self.has_upright_text || text.is_upright);
        }
    }

    #[inline]
    fn note_stroke_style(&mut self, stroke_style: StrokeStyle) {
        if stroke_style != StrokeStyle::ROUND {
            self.own_reach = self.own_reach.max(stroke_style.max_extent());
        }
    }

    #[inline]
    fn note_style(&mut self, style: &Style) {
        self.has_own_colors |= style.pen.color.is_some() || matches!(style.fill, Fill::Color(_));
        if style.stroked {
            self.note_width(style.pen.width);
        }
    }

    fn note_width(&mut self, width: Width) {
        match width {
            Width::Hairline => self.has_own_hairlines = true,
            Width::Fixed(width) => self.widest_fixed = self.widest_fixed.max(width),
            Width::Inherited(multiple) => self.widest_inherited = self.widest_inherited.max(multiple),
        }
    }

    #[inline]
    fn count(&mut self, weight: u128, length: f64) {
        self.weight = self.weight.saturating_add(weight);
        self.length += length;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_are_compared_exactly_and_past_their_range() {
        let of = |weight, log2_of_vast_weight| Summary { weight, log2_of_vast_weight, ..Summary::default() };
        assert_eq!(
            [10_000, 10_001].map(|weight| of(weight, 0.0).fits_into(&of(2_560_000, 0.0), 256)),
            [true, false]
        );
        assert_eq!(
            [192.0, 193.0].map(|log| of(u128::MAX, log).fits_into(&of(u128::MAX, 200.0), 256)),
            [true, false]
        );
    }
}
