//! Boolean operations and offsets of polygons, by i_overlay. It quantises points to about a billionth of
//! the extent of its input. Once the thread's budget has been stopped, a result may be empty: check that before it is kept.

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::crossings::is_offset_affordable;
use super::{ContourList, Contours, are_affordable};

type Rings = Vec<Vec<[f64; 2]>>;

/// Rings that do not cross. Outer ones run counter-clockwise where y is up, and holes clockwise.
#[derive(Clone, Default)]
pub struct Region {
    rings: Rings,
    /// How many rings each connected piece has.
    pieces: Vec<usize>,
}

impl Region {
    /// What a fill of these rings covers.
    pub fn of(rings: Contours, even_odd: bool) -> Self {
        let rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        Self::overlay(&arrays(rings), &Rings::new(), OverlayRule::Subject, rule)
    }

    /// The intersection of two fills if `inside`, and otherwise their difference. Both use the nonzero rule.
    pub fn combine(first: Contours, second: Contours, inside: bool) -> Self {
        let rule = if inside { OverlayRule::Intersect } else { OverlayRule::Difference };
        Self::overlay(&arrays(first), &arrays(second), rule, FillRule::NonZero)
    }

    fn overlay(first: &Rings, second: &Rings, rule: OverlayRule, fill_rule: FillRule) -> Self {
        if !are_affordable(first.iter().chain(second)) {
            return Self::default();
        }
        Self::from_pieces(first.overlay(second, rule, fill_rule))
    }

    fn from_pieces(pieces: Vec<Rings>) -> Self {
        Self { pieces: pieces.iter().map(Vec::len).collect(), rings: pieces.into_iter().flatten().collect() }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self::overlay(&self.rings, &other.rings, OverlayRule::Intersect, FillRule::NonZero)
    }

    pub fn difference(&self, other: &Self) -> Self {
        Self::overlay(&self.rings, &other.rings, OverlayRule::Difference, FillRule::NonZero)
    }

    /// The region with its edge moved outward by `distance`, or inward if that is negative.
    pub fn offset(&self, distance: f64) -> Self {
        /// The angle between the points of a rounded corner, in radians.
        const STEP: f64 = 0.05;
        if !is_offset_affordable(&self.rings, distance, STEP) {
            return Self::default();
        }
        Self::from_pieces(self.rings.outline(&OutlineStyle::new(distance).line_join(LineJoin::Round(STEP))))
    }

    pub fn area(&self) -> f64 {
        self.rings().view().area()
    }

    pub fn is_empty(&self) -> bool {
        self.rings.is_empty()
    }

    pub fn rings(&self) -> ContourList {
        listed(&self.rings)
    }

    /// Each outer ring with its holes.
    pub fn pieces(&self) -> impl Iterator<Item = ContourList> {
        let mut rest = &self.rings[..];
        self.pieces.iter().filter_map(move |&count| rest.split_off(..count).map(listed))
    }
}

fn listed(rings: &[Vec<[f64; 2]>]) -> ContourList {
    rings.iter().map(|ring| ring.iter().copied().map(DVec2::from)).collect()
}

fn arrays(contours: Contours) -> Rings {
    contours.iter().map(|contour| contour.iter().map(DVec2::to_array).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(ranges: &[[f64; 2]], even_odd: bool) -> Region {
        let corners = |&[a, b]: &[f64; 2]| [[a, a], [b, a], [b, b], [a, b]].map(DVec2::from);
        let rings: ContourList = ranges.iter().map(corners).collect();
        Region::of(rings.view(), even_odd)
    }

    #[test]
    fn squares_that_overlap_share_their_common_corner() {
        let (a, b) = (squares(&[[0.0, 2.0]], false), squares(&[[1.0, 3.0]], false));
        assert!((a.intersection(&b).area() - 1.0).abs() < 1e-6);
        assert!((a.difference(&b).area() - 3.0).abs() < 1e-6);
    }

    #[test]
    fn a_nested_ring_is_a_hole_only_under_the_even_odd_rule() {
        let nested = [[0.0, 4.0], [1.0, 3.0]];
        assert!((squares(&nested, true).area() - 12.0).abs() < 1e-6);
        assert!((squares(&nested, false).area() - 16.0).abs() < 1e-6);
    }

    #[test]
    fn a_hole_stays_with_its_outer_ring() {
        let region = squares(&[[0.0, 4.0], [1.0, 3.0], [5.0, 6.0]], true);
        let mut rings: Vec<usize> = region.pieces().map(|piece| piece.view().iter().count()).collect();
        rings.sort_unstable();
        assert_eq!(rings, [1, 2]);
    }

    #[test]
    fn an_offset_adds_the_perimeter_and_a_disc() {
        // Steiner's formula: area + perimeter × d + πd². The disc is a polygon, so a little is missing.
        let area = squares(&[[0.0, 2.0]], false).offset(1.0).area();
        assert!((area - (4.0 + 8.0 + std::f64::consts::PI)).abs() < 0.01);
    }
}
