//! Orders and reverses paths to shorten the travel between them, and keeps the pen down across
//! gaps within the tolerance.

use glam::{DVec2, Vec4};
use rayon::prelude::*;

use super::Path;
use super::index::{Aabb4, Entry, Index};
use crate::error::Result;
use crate::limits::{Budget, least_share};

/// A path's place in the tour: where the pen enters and leaves it, and which of its ends the entry is.
#[derive(Clone, Copy)]
struct Visit {
    ends: [DVec2; 2],
    entry: usize,
}

impl Visit {
    fn turn_round(&mut self) {
        self.ends.reverse();
        self.entry ^= 1;
    }
}

pub(super) fn order(mut paths: Vec<Path>, tolerance: f64, budget: &Budget) -> Result<Vec<Path>> {
    let mut tour = nearest_first(&paths, budget)?;
    // Stretches of so many visits are improved in parallel. The second length moves their boundaries.
    for stretch in [5000, 7001] {
        let last = tour.len().saturating_sub(1) / stretch;
        let stretches = tour.par_chunks_mut(stretch).with_min_len(least_share()).enumerate();
        stretches.try_for_each(|(at, tour)| two_opt(tour, [at > 0, at < last], tolerance, budget))?;
    }
    let mut ordered: Vec<Path> = Vec::new();
    for Visit { ends, entry } in tour {
        let mut path = std::mem::replace(&mut paths[entry / 2], Path::new(Vec::new()));
        if entry % 2 == 1 {
            path.points.reverse();
        }
        match ordered.last_mut().map(|last| (last.ends()[1].distance(ends[0]), last)) {
            Some((gap, last)) if gap <= tolerance + 1e-9 => {
                last.strayed = last.strayed.max(path.strayed).max(gap / 2.0);
                last.points.extend(path.points);
            }
            _ => ordered.push(path),
        }
    }
    Ok(ordered)
}

/// A greedy tour: from the top left corner, always on to the nearest end of a path not yet drawn.
fn nearest_first(paths: &[Path], budget: &Budget) -> Result<Vec<Visit>> {
    let ends: Vec<DVec2> = paths.iter().flat_map(Path::ends).collect();
    let point = |end: usize| ends[end].as_vec2().extend(0.0).extend(0.0);
    let entry = |end: usize| Entry {
        own: Aabb4 { min: point(end), max: point(end) },
        search: Vec4::ONE,
        value: end as u32,
    };
    let (mut waiting, mut places) = (Index::new((0..ends.len()).map(entry).collect()), vec![0; ends.len()]);
    waiting.entries.iter().enumerate().for_each(|(place, entry)| places[entry.value as usize] = place);
    let (mut tour, mut at) = (Vec::with_capacity(paths.len()), Vec4::ZERO);
    while let Some(entry) = waiting.nearest(at).map(|end| end as usize) {
        budget.check()?;
        [entry, entry ^ 1].into_iter().for_each(|end| waiting.remove(places[end]));
        at = point(entry ^ 1);
        tour.push(Visit { ends: [ends[entry], ends[entry ^ 1]], entry });
    }
    Ok(tour)
}

/// Reverses each short run of the tour whose reversal shortens it (2-opt). `pinned` says whether its first
/// and its last visit must stay as they are.
fn two_opt(tour: &mut [Visit], pinned: [bool; 2], tolerance: f64, budget: &Budget) -> Result<()> {
    /// In visits. Longer runs would find more savings, and the time grows in proportion.
    const LONGEST_RUN: usize = 40;
    /// What lifting the pen counts as, in tolerances of travel: 1 mm at the default tolerance.
    const LIFT: f64 = 20.0;
    let cost = |from: DVec2, to: DVec2| {
        let gap = from.distance(to);
        if gap > tolerance { gap + LIFT * tolerance } else { 0.0 }
    };
    for first in usize::from(pinned[0])..tour.len() {
        budget.check()?;
        for last in first..(tour.len() - usize::from(pinned[1])).min(first + LONGEST_RUN) {
            let before = first.checked_sub(1).map(|at| tour[at].ends[1]);
            let after = tour.get(last + 1).map(|next| next.ends[0]);
            let through = |entry, exit| {
                before.map_or(0.0, |from| cost(from, entry)) + after.map_or(0.0, |to| cost(exit, to))
            };
            let (entry, exit) = (tour[first].ends[0], tour[last].ends[1]);
            let is_nearer = |from: Option<DVec2>, new: DVec2, old: DVec2| {
                from.is_some_and(|from| from.distance_squared(new) < from.distance_squared(old))
            };
            // A reversal cannot pay unless one gap shrinks, and that test needs no square root.
            if (is_nearer(before, exit, entry) || is_nearer(after, entry, exit))
                && through(exit, entry) < through(entry, exit) - 1e-9
            {
                tour[first..=last].reverse();
                tour[first..=last].iter_mut().for_each(Visit::turn_round);
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    /// The ends of each stroke, for segments along the x axis.
    fn ordered(segments: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let paths = segments.iter().map(|ends| Path::new(ends.map(|x| DVec2::X * x))).collect();
        let paths = order(paths, 0.1, &Budget::unwatched(Limits::default())).unwrap();
        paths.iter().map(|path| path.ends().map(|end| end.x)).collect()
    }

    #[test]
    fn paths_are_sorted_and_reversed_to_shorten_travel() {
        assert_eq!(ordered(&[[5.0, 4.0], [0.0, 1.0], [3.0, 2.0]]), [[0.0, 1.0], [2.0, 3.0], [4.0, 5.0]]);
    }

    #[test]
    fn the_pen_stays_down_across_a_gap_within_the_tolerance() {
        assert_eq!(ordered(&[[0.0, 1.0], [1.05, 2.0]]), [[0.0, 2.0]]);
    }

    #[test]
    fn two_opt_undoes_a_detour() {
        let mut tour = [0.0, 2.0, 1.0, 3.0].map(|x| Visit { ends: [DVec2::new(x, 0.0); 2], entry: 0 });
        two_opt(&mut tour, [true; 2], 0.1, &Budget::unwatched(Limits::default())).unwrap();
        assert_eq!(tour.map(|visit| visit.ends[0].x), [0.0, 1.0, 2.0, 3.0]);
    }
}
