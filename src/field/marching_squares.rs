//! Contour lines, by marching squares. The contour crate closes each one along the border, where a map
//! wants it to end.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec2;

use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::Budget;

/// Samples of a field, row by row from the least y. One that is not finite leaves a hole.
pub struct Grid {
    pub bounds: Rect,
    pub columns: usize,
    pub values: Vec<f64>,
}

/// Two neighbouring samples, the lower index first.
type Side = [usize; 2];

impl Grid {
    /// So many levels, evenly spaced between the least and the greatest value.
    pub fn even_levels(&self, count: usize) -> Vec<f64> {
        let finite = self.values.iter().copied().filter(|value| value.is_finite());
        let (least, most) = (finite.clone().fold(f64::MAX, f64::min), finite.fold(f64::MIN, f64::max));
        let level = |step: usize| least + (most - least) * step as f64 / (count + 1) as f64;
        (1..=count).filter(|_| least < most).map(level).collect()
    }

    /// Each line has the higher ground on its left, and a closed one ends at its start.
    pub fn lines(&self, level: f64, budget: &Budget) -> Result<Vec<Vec<DVec2>>> {
        let mut next: BTreeMap<Side, Side> = BTreeMap::new();
        for first in (0..self.values.len() - self.columns).filter(|first| (first + 1) % self.columns != 0) {
            budget.check()?;
            self.cross([first, first + 1, first + 1 + self.columns, first + self.columns], level, &mut next);
        }
        // Open lines are followed first, from their starts. All that is then left is loops.
        let reached: BTreeSet<Side> = next.values().copied().collect();
        let mut open: Vec<Side> = next.keys().rev().copied().filter(|side| !reached.contains(side)).collect();
        let mut lines = Vec::new();
        while let Some(start) = open.pop().or_else(|| next.keys().next().copied()) {
            let sides = std::iter::successors(Some(start), |side| next.remove(side));
            let mut line: Vec<DVec2> = sides.map(|side| self.crossing(side, level)).collect();
            line.dedup();
            lines.extend(Some(line).filter(|line| line.len() > 1));
        }
        Ok(lines)
    }

    /// Notes the ways through one square, whose corners are given counter-clockwise.
    fn cross(&self, corners: [usize; 4], level: f64, next: &mut BTreeMap<Side, Side>) {
        let values = corners.map(|corner| self.values[corner]);
        let is_high = |corner: usize| values[corner % 4] > level;
        let side = |from: usize| {
            let [a, b] = [from, from + 1].map(|corner| corners[corner % 4]);
            [a.min(b), a.max(b)]
        };
        for entry in (0..4).filter(|&from| is_high(from) && !is_high(from + 1)) {
            // At a saddle, the middle of the square decides which corners are joined.
            let turns = if values.iter().sum::<f64>() / 4.0 > level { [1, 2, 3] } else { [3, 2, 1] };
            let exit =
                turns.map(|turn| entry + turn).into_iter().find(|&from| !is_high(from) && is_high(from + 1));
            if let Some(exit) = exit
                && values.iter().all(|value| value.is_finite())
            {
                next.insert(side(entry), side(exit));
            }
        }
    }

    fn crossing(&self, side: Side, level: f64) -> DVec2 {
        let steps = DVec2::new((self.columns - 1) as f64, (self.values.len() / self.columns - 1) as f64);
        let place = |at: usize| DVec2::new((at % self.columns) as f64, (at / self.columns) as f64) / steps;
        // Halved, so that the difference cannot overflow.
        let [from, to] = side.map(|at| self.values[at] / 2.0);
        self.bounds.min
            + self.bounds.size() * place(side[0]).lerp(place(side[1]), (level / 2.0 - from) / (to - from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Contours, is_closed};
    use crate::limits::Limits;

    fn grid(columns: usize, values: &[f64]) -> Grid {
        Grid { bounds: Rect::from_size(DVec2::splat(4.0)), columns, values: values.to_vec() }
    }

    fn lines(grid: &Grid, level: f64) -> Vec<Vec<DVec2>> {
        grid.lines(level, &Budget::unwatched(Limits::default())).unwrap()
    }

    #[test]
    fn even_levels_leave_out_the_extremes() {
        assert_eq!(grid(2, &[0.0, 8.0, 3.0, f64::NAN]).even_levels(3), [2.0, 4.0, 6.0]);
    }

    #[test]
    fn a_peak_is_circled_counter_clockwise() {
        // A diamond whose corners are half way to the neighbouring samples, so 1 from the peak.
        let found = lines(&grid(3, &[0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0]), 1.0);
        assert!(found.len() == 1 && is_closed(&found[0]));
        assert_eq!(Contours::one(&found[0]).area(), 2.0);
    }

    #[test]
    fn the_mean_of_a_saddle_decides_which_corners_are_cut_off() {
        // The mean is 2. Below it the low corner (4, 0) is cut off, and above it the high corner (0, 0).
        let saddle = grid(2, &[4.0, 0.0, 0.0, 4.0]);
        assert!(lines(&saddle, 1.0).contains(&vec![DVec2::new(3.0, 0.0), DVec2::new(4.0, 1.0)]));
        assert!(lines(&saddle, 3.0).contains(&vec![DVec2::X, DVec2::Y]));
    }
}
