//! Orders and reverses paths to shorten the travel between them, and keeps the pen down across
//! gaps within the tolerance.

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Path;
use crate::error::Result;
use crate::limits::Budget;

/// A path's turn: where the pen enters and leaves it, and which of its ends the entry is.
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
    for _ in 0..2 {
        untangle(&mut tour, tolerance, budget)?;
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

/// From the top left corner, always on to the nearest end of a path not yet drawn.
fn nearest_first(paths: &[Path], budget: &Budget) -> Result<Vec<Visit>> {
    let end = |end: usize| GeomWithData::new(paths[end / 2].ends()[end % 2].to_array(), end);
    let mut waiting = RTree::bulk_load((0..paths.len() * 2).map(end).collect());
    let (mut tour, mut at) = (Vec::with_capacity(paths.len()), [0.0; 2]);
    while let Some(entry) = waiting.pop_nearest_neighbor(at) {
        budget.check()?;
        let exit = end(entry.data ^ 1);
        waiting.remove(&exit);
        at = *exit.geom();
        tour.push(Visit { ends: [(*entry.geom()).into(), at.into()], entry: entry.data });
    }
    Ok(tour)
}

/// Reverses each short run of the tour whose reversal shortens it (2-opt).
fn untangle(tour: &mut [Visit], tolerance: f64, budget: &Budget) -> Result<()> {
    const LONGEST_RUN: usize = 40;
    // A gap that the pen need not lift for is worth keeping.
    let cost = |from: DVec2, to: DVec2| {
        Some(from.distance(to)).filter(|&gap| gap > tolerance).map_or(0.0, |gap| gap + 20.0 * tolerance)
    };
    for first in 0..tour.len() {
        budget.check()?;
        for last in first..tour.len().min(first + LONGEST_RUN) {
            let (before, after) = (
                first.checked_sub(1).map(|at| tour[at].ends[1]),
                tour.get(last + 1).map(|next| next.ends[0]),
            );
            let through = |entry, exit| {
                before.map_or(0.0, |from| cost(from, entry)) + after.map_or(0.0, |to| cost(exit, to))
            };
            let (entry, exit) = (tour[first].ends[0], tour[last].ends[1]);
            if through(exit, entry) < through(entry, exit) - 1e-9 {
                tour[first..=last].reverse();
                tour[first..=last].iter_mut().for_each(Visit::turn_round);
            }
        }
    }
    Ok(())
}
