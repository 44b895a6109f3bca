//! Contour lines, by marching squares. The contour crate closes each one along the frame, where a map
//! wants it to end.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec2;

use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::Budget;

/// Samples of a field, row by row from the least y. One that is not finite leaves a hole.
pub struct Grid {
    pub frame: Rect,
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
            next.extend(
                exit.filter(|_| values.iter().all(|value| value.is_finite()))
                    .map(|exit| (side(entry), side(exit))),
            );
        }
    }

    fn crossing(&self, side: Side, level: f64) -> DVec2 {
        let steps = DVec2::new((self.columns - 1) as f64, (self.values.len() / self.columns - 1) as f64);
        let place = |at: usize| DVec2::new((at % self.columns) as f64, (at / self.columns) as f64) / steps;
        let [from, to] = side.map(|at| self.values[at] / 2.0);
        self.frame.min
            + self.frame.size() * place(side[0]).lerp(place(side[1]), (level / 2.0 - from) / (to - from))
    }
}
