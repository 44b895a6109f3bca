//! Level of detail: the one stroke or dot that stands for a part below the minimum size. To give it as much ink as
//! the part, the part is painted as a sprite and measured.

use std::cell::RefCell;
use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::impostor::{BUCKETS_PER_OCTAVE, SpriteKey, inverse_of};
use super::{Layout, Medium, Page};
use crate::scene::{Color, Disc, Instance, LodProxy};

/// The measurements of one picture, memoised.
#[derive(Default)]
pub struct CoverageCache(RefCell<FxHashMap<SpriteKey, Option<InkCoverage>>>);

/// A part's ink, in its own coordinates.
#[derive(Clone, Copy)]
struct InkCoverage {
    area: f64,
    color: Color,
    center: DVec3,
}

/// The width w at which a stroke with round caps covers as much as a disc: length × w + π w² / 4 = π r².
/// This form of the quadratic's root loses no precision when the stroke is long and thin.
fn width_with_equal_ink(length: f64, radius_squared: f64) -> f64 {
    let length = length / PI;
    2.0 * radius_squared / ((length * length + radius_squared).sqrt() + length)
}

impl Layout<'_> {
    /// `None` if the part's chord will do as it is.
    pub(super) fn lod_proxy(&self, instance: &Instance) -> Option<LodProxy> {
        let is_degenerate =
            || !self.scale_of(instance).is_normal() || self.page_bounds(instance).size().x < 1e-9;
        if self.medium == Medium::Pen || is_degenerate() {
            return None;
        }
        // A part that is all in the pen's colour is measured once for every colour of one opacity.
        let own_color = instance.placement.pen.color.filter(|_| !instance.part.summary.has_own_colors);
        let mut key = self.sprite_key(instance, 0.0);
        key.color = own_color.map(|own| own.with_rgb([0; 3])).or(key.color);
        let known = self.coverages.0.borrow().get(&key).copied();
        let InkCoverage { area, color, center } = known.unwrap_or_else(|| {
            let coverage = self.ink_coverage(instance);
            *self.coverages.0.borrow_mut().entry(key).or_insert(coverage)
        })?;
        let ((last, [start, end]), placement) = (instance.chord()?, &instance.placement);
        let color = own_color.map_or(color, |own| color.with_rgb(own.rgb()));
        // The square of the radius of a disc with that much ink.
        let radius_squared = area * placement.scale * placement.scale / PI;
        if instance.part.summary.counts.segments == 0 {
            return Some(LodProxy::Dot(color, Disc::flat(placement.point(center), radius_squared.sqrt())));
        }
        let length = self.page.direction(end - start).length() / self.page.scale;
        let width = width_with_equal_ink(length, radius_squared);
        let own = last.width.unwrap_or(self.page.hairline / self.page.scale);
        // Within about one step of the quantisation below, the chord's own width is as good.
        if last.stroke == Some(color) && (width / own - 1.0).abs() < 0.04 {
            return None;
        }
        // Quantised, since neighbours of one width merge into one line.
        let rounded = libm::exp2((libm::log2(width) * BUCKETS_PER_OCTAVE).round() / BUCKETS_PER_OCTAVE);
        Some(LodProxy::Stroke(color, if radius_squared > 0.0 { rounded } else { 0.0 }))
    }

    fn ink_coverage(&self, instance: &Instance) -> Option<InkCoverage> {
        /// Less ink than this many square pixels is measured again, larger.
        const ENOUGH: f64 = 8.0;
        let budget = self.budget.check().ok().map(|()| self.budget.with_segments(10_000_000))?;
        let page = Page { perspective: None, ..self.page.clone() };
        let whole = Layout { page, min_size: 0.0, budget: &budget, medium: Medium::Picture, ..self.clone() };
        let measured = |side: f64| {
            let painted = whole.paint_sprite(instance, side / whole.page_bounds(instance).size().x).ok()?;
            Some((painted.sprite.measure_ink(), painted))
        };
        let ((area, color, center), painted) =
            measured(16.0).filter(|((area, ..), _)| *area >= ENOUGH).or_else(|| measured(128.0))?;
        let offset = if area > 0.0 { (center - painted.side / 2.0) / painted.scale } else { DVec2::ZERO };
        let center = instance.part.summary.center + inverse_of(painted.axes, offset);
        Some(InkCoverage { area: area / (painted.scale * painted.scale), color, center })
            .filter(|coverage| coverage.area.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stroke_of_no_length_is_as_wide_as_the_disc() {
        assert_eq!(width_with_equal_ink(0.0, 9.0), 6.0);
    }

    #[test]
    fn a_stroke_covers_its_rectangle_and_its_caps() {
        // 10 long and 2 wide, it covers 20 + π.
        assert!((width_with_equal_ink(10.0, (20.0 + PI) / PI) - 2.0).abs() < 1e-12);
    }
}
