//! Regions of the plane, by i_overlay. It rounds points to about a billionth of the extent of its input.

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::{ContourList, Contours};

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
        Self::from_pieces(arrays(rings).overlay(&Rings::new(), OverlayRule::Subject, rule))
    }

    /// What the first rings cover, by the nonzero rule, `inside` the second or outside them.
    pub fn between(first: Contours, second: Contours, inside: bool) -> Self {
        let rule = if inside { OverlayRule::Intersect } else { OverlayRule::Difference };
        Self::from_pieces(arrays(first).overlay(&arrays(second), rule, FillRule::NonZero))
    }

    fn from_pieces(pieces: Vec<Rings>) -> Self {
        Self { pieces: pieces.iter().map(Vec::len).collect(), rings: pieces.into_iter().flatten().collect() }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self::from_pieces(self.rings.overlay(&other.rings, OverlayRule::Intersect, FillRule::NonZero))
    }

    pub fn difference(&self, other: &Self) -> Self {
        Self::from_pieces(self.rings.overlay(&other.rings, OverlayRule::Difference, FillRule::NonZero))
    }

    /// With its edge moved outward by `distance`, or inward if that is negative.
    pub fn offset(&self, distance: f64) -> Self {
        /// The angle between the points of a rounded corner, in radians.
        const STEP: f64 = 0.05;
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
