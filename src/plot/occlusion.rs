//! Hidden-line removal: drops what later opaque fills cover. A line along a fill's edge stays.

use glam::DVec2;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::Path;
use crate::error::Result;
use crate::geometry::{PolygonIndex, Rect, length_of};
use crate::limits::{Budget, least_share};

/// Closer than this many pixels counts as touching.
const TOUCH: f64 = 1e-5;

/// An opaque fill, or an erasing stroke.
pub struct Occluder(pub PolygonIndex);

impl Occluder {
    /// The stretches of a segment that stay visible, out of those that were, as fractions of it.
    fn subtract_from(&self, [from, to]: [DVec2; 2], visible: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let step = to - from;
        let cuts = self.0.crossings([from, to]);
        let aside = step.perp().normalize_or(DVec2::X) * TOUCH;
        let mut left: Vec<[f64; 2]> = Vec::new();
        for &[start, end] in visible {
            let within = cuts.iter().copied().filter(|&cut| start < cut && cut < end);
            let stops: Vec<f64> = [start].into_iter().chain(within).chain([end]).collect();
            for piece in stops.windows(2) {
                let middle = from + step * ((piece[0] + piece[1]) / 2.0);
                // A piece is hidden only if it is covered on both sides, which one along the edge is not.
                match left.last_mut() {
                    _ if self.0.contains(middle + aside) && self.0.contains(middle - aside) => {}
                    Some(last) if last[1] == piece[0] => last[1] = piece[1],
                    _ => left.push([piece[0], piece[1]]),
                }
            }
        }
        // Slivers that a cut has left are dropped, but an uncut segment stays however short it is.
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
        let envelopes = occluders.iter().map(|occluder| occluder.0.bounds.envelope());
        let boxes = envelopes.enumerate().map(|(at, envelope)| GeomWithData::new(envelope.into(), at));
        Self { index: RTree::bulk_load(boxes.collect()), occluders }
    }

    /// Each path comes with the number of occluders beneath it, which cannot hide it.
    pub(super) fn hide(&self, paths: Vec<(Path, usize)>, budget: &Budget) -> Result<Vec<Path>> {
        if self.occluders.is_empty() {
            return Ok(paths.into_iter().map(|(path, _)| path).collect());
        }
        let visible = |(path, beneath): &(Path, usize)| budget.check().map(|()| self.visible(path, *beneath));
        let pieces: Vec<Vec<Path>> =
            paths.par_iter().with_min_len(least_share()).map(visible).collect::<Result<_>>()?;
        Ok(pieces.into_iter().flatten().collect())
    }

    /// The paths of which nothing is hidden.
    pub(super) fn untouched(&self, paths: Vec<(Path, usize)>, budget: &Budget) -> Result<Vec<Path>> {
        let is_whole = |path: &Path, beneath: usize| {
            let shown: f64 = self.visible(path, beneath).iter().map(|piece| length_of(&piece.points)).sum();
            shown > length_of(&path.points) - TOUCH
        };
        let kept = paths
            .into_par_iter()
            .with_min_len(least_share())
            .filter(|(path, beneath)| !budget.is_stopped() && is_whole(path, *beneath));
        let kept = kept.map(|(path, _)| path).collect();
        budget.check().map(|()| kept)
    }

    fn visible(&self, path: &Path, beneath: usize) -> Vec<Path> {
        let mut pieces = Vec::new();
        for ends in path.points.windows(2) {
            let mut visible = vec![[0.0, 1.0]];
            let near = self.index.locate_in_envelope_intersecting(Rect::bounding(ends).envelope());
            for entry in near.filter(|entry| entry.data >= beneath) {
                visible = self.occluders[entry.data].subtract_from([ends[0], ends[1]], &visible);
                if visible.is_empty() {
                    break;
                }
            }
            let point = |at: f64| ends[0].lerp(ends[1], at);
            pieces.extend(visible.into_iter().map(|range| Path::new(range.map(point))));
        }
        pieces
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Contours;

    /// What the unit square leaves of the line from x = -1 to 3 at a height.
    fn left_at(y: f64) -> Vec<[f64; 2]> {
        let square = PolygonIndex::new(Contours::one(&Rect::from_size(DVec2::ONE).corners()), false);
        Occluder(square).subtract_from([DVec2::new(-1.0, y), DVec2::new(3.0, y)], &[[0.0, 1.0]])
    }

    #[test]
    fn a_fill_hides_the_stretch_that_crosses_it() {
        assert_eq!(left_at(0.5), [[0.0, 0.25], [0.5, 1.0]]);
    }

    #[test]
    fn a_line_along_the_edge_stays_whole() {
        assert_eq!(left_at(0.0), [[0.0, 1.0]]);
    }
}
