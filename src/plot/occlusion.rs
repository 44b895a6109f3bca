//! Removes what later opaque fills cover. A line along a fill's edge stays.

use glam::DVec2;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::Path;
use crate::error::Result;
use crate::geometry::{PolygonIndex, Rect, length_of};
use crate::limits::Budget;

/// Closer than this many pixels counts as touching.
const TOUCH: f64 = 1e-5;

/// An opaque fill, or an erasing stroke.
pub struct Occluder(pub PolygonIndex);

impl Occluder {
    /// The stretches of a segment that stay visible, out of those that were, as fractions of it.
    fn leave(&self, [from, to]: [DVec2; 2], visible: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let step = to - from;
        let cuts = self.0.crossings([from, to]);
        let aside = step.perp().normalize_or(DVec2::X) * TOUCH;
        let mut left: Vec<[f64; 2]> = Vec::new();
        for &[start, end] in visible {
            let stops: Vec<f64> = [start]
                .into_iter()
                .chain(cuts.iter().copied().filter(|&cut| start < cut && cut < end))
                .chain([end])
                .collect();
            for piece in stops.windows(2) {
                let middle = from + step * ((piece[0] + piece[1]) / 2.0);
                match left.last_mut() {
                    _ if self.0.holds(middle + aside) && self.0.holds(middle - aside) => {}
                    Some(last) if last[1] == piece[0] => last[1] = piece[1],
                    _ => left.push([piece[0], piece[1]]),
                }
            }
        }
        left.retain(|[start, end]| end - start == 1.0 || (end - start) * step.length() > 10.0 * TOUCH);
        left
    }
}

pub struct Occluders {
    occluders: Vec<Occluder>,
    index: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl Occluders {
    pub fn new(occluders: Vec<Occluder>) -> Self {
        let boxes = occluders
            .iter()
            .enumerate()
            .map(|(at, occluder)| GeomWithData::new(occluder.0.bounds.envelope().into(), at));
        Self { index: RTree::bulk_load(boxes.collect()), occluders }
    }

    /// Each path comes with the number of screens beneath it.
    pub(super) fn hide(&self, paths: Vec<(Path, usize)>, budget: &Budget) -> Result<Vec<Path>> {
        if self.occluders.is_empty() {
            return Ok(paths.into_iter().map(|(path, _)| path).collect());
        }
        let pieces: Vec<Vec<Path>> = paths
            .par_iter()
            .map(|(path, beneath)| budget.check().map(|()| self.visible(path, *beneath)))
            .collect::<Result<_>>()?;
        Ok(pieces.into_iter().flatten().collect())
    }

    /// The paths of which nothing is hidden.
    pub(super) fn untouched(&self, paths: Vec<(Path, usize)>, budget: &Budget) -> Result<Vec<Path>> {
        let is_whole = |path: &Path, beneath: usize| {
            let shown: f64 = self.visible(path, beneath).iter().map(|piece| length_of(&piece.points)).sum();
            shown > length_of(&path.points) - TOUCH
        };
        let kept =
            paths.into_par_iter().filter(|(path, beneath)| !budget.is_stopped() && is_whole(path, *beneath));
        let kept = kept.map(|(path, _)| path).collect();
        budget.check().map(|()| kept)
    }

    fn visible(&self, path: &Path, beneath: usize) -> Vec<Path> {
        let mut pieces = Vec::new();
        for ends in path.points.windows(2) {
            let mut visible = vec![[0.0, 1.0]];
            let near = self.index.locate_in_envelope_intersecting(Rect::bounding(ends).envelope());
            for entry in near.filter(|entry| entry.data >= beneath) {
                visible = self.occluders[entry.data].leave([ends[0], ends[1]], &visible);
                if visible.is_empty() {
                    break;
                }
            }
            pieces.extend(
                visible.into_iter().map(|range| Path::new(range.map(|at| ends[0].lerp(ends[1], at)))),
            );
        }
        pieces
    }
}
