//! Tells which points of a contour are smooth, where the code that made the contour could not say.

use glam::{DVec2, I64Vec2};
use rustc_hash::FxHashMap;

use super::{ContourList, Contours, Rect};

/// The index of each point of some rings, and the steps that lead into it and out of it.
fn turns(rings: Contours<'_>) -> impl Iterator<Item = (usize, [DVec2; 2])> {
    let turns = rings.iter().flat_map(|ring| {
        let point = |at: usize| ring[at % ring.len()];
        (0..ring.len()).map(move |at| [ring[at] - point(at + ring.len() - 1), point(at + 1) - ring[at]])
    });
    turns.enumerate()
}

/// The smooth points of some contours, by their places, to be found again in what is cut from those.
#[derive(Default)]
pub struct Curves {
    /// The steps into each point and out of it, by its cell of a grid.
    turns: FxHashMap<I64Vec2, [DVec2; 2]>,
    origin: DVec2,
    cell_size: f64,
}

impl Curves {
    pub fn of(source: Contours) -> Self {
        if source.smooth.is_empty() {
            return Self::default();
        }
        // Boolean operations move points by about a billionth of the whole.
        let bounds = Rect::bounding(source.points);
        let grid =
            Self { origin: bounds.min, cell_size: bounds.size().max_element() * 1e-6, ..Self::default() };
        let smooth = turns(source).filter(|&(at, _)| source.is_smooth(at));
        Self { turns: smooth.map(|(at, steps)| (grid.cell(source.points[at]), steps)).collect(), ..grid }
    }

    fn cell(&self, point: DVec2) -> I64Vec2 {
        ((point - self.origin) / self.cell_size).floor().as_i64vec2()
    }

    /// A point becomes smooth if it was so, and the way through it is still the same.
    pub fn restored(&self, mut contours: ContourList) -> ContourList {
        let is_along = |a: DVec2, b: DVec2| a.normalize_or_zero().dot(b.normalize_or_zero()) > 0.9999;
        let is_smooth = |(at, [into, out]): (usize, [DVec2; 2])| {
            let near = Rect::bounding(&[contours.points[at]]).inflate(self.cell_size / 4.0).corners();
            let mut known = near.into_iter().filter_map(|corner| self.turns.get(&self.cell(corner)));
            known.any(|&[a, b]| {
                (is_along(into, a) && is_along(out, b)) || (is_along(into, -b) && is_along(out, -a))
            })
        };
        if !self.turns.is_empty() {
            contours.smooth = turns(contours.view()).map(is_smooth).collect();
        }
        contours
    }
}

impl ContourList {
    /// For contours that were cut from `source`.
    pub fn with_curves_of(self, source: Contours) -> Self {
        if self.is_empty() { self } else { Curves::of(source).restored(self) }
    }

    /// For rings that have no corners to keep. A point is smooth if a curve through it would stay within `tolerance`.
    pub fn with_gentle_turns_smooth(mut self, tolerance: f64) -> Self {
        // An arc strays from its chord by an eighth of the length times the angle.
        let is_gentle = |(_, [into, out]): (usize, [DVec2; 2])| {
            let angle = into.normalize_or_zero().distance(out.normalize_or_zero());
            into.length().max(out.length()) * angle / 8.0 <= tolerance
        };
        self.smooth = turns(self.view()).map(is_gentle).collect();
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Region, Tolerance};

    #[test]
    fn half_a_disc_has_two_corners_though_they_were_smooth_points() {
        let disc = ContourList::smooth(Tolerance::everywhere(0.01).circle(DVec2::ZERO, 1.0));
        let cutter = Rect { min: DVec2::new(0.0, -2.0), max: DVec2::splat(2.0) }.corners();
        let half =
            Region::combine(disc.view(), Contours::one(&cutter), true).rings().with_curves_of(disc.view());
        let corners = (0..half.points.len()).filter(|&at| !half.view().is_smooth(at));
        let corners: Vec<DVec2> = corners.map(|at| half.points[at].abs().round()).collect();
        assert_eq!((corners, half.points.len()), (vec![DVec2::Y; 2], 17));
    }
}
