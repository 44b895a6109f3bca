//! Draws duplicate and overlapping collinear strokes once.
//!
//! Segments are taken longest first, and each gives up what lies along a piece already kept.
//! Candidates are found by place, direction and distance from the page's corner together, so that
//! long crossing or parallel lines do not all have to be compared.

use std::cmp::Reverse;
use std::f64::consts::PI;
use std::ops::Range;

use glam::{DVec2, DVec4};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Path;
use super::index::{Aabb4, Entry, Index};
use super::join::quantise;
use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::{Budget, least_share, sort_by_key};

/// Strokes at a wider angle than this, in radians, cross rather than overlap.
const WIDEST_ANGLE: f64 = 0.1;

/// In pixels. A shorter overlap, or a shorter gap between overlaps, comes from rounding.
const SLIVER: f64 = 1e-7;

/// The candidates that are stored for a segment. One that has this many is searched for again.
const FEW: usize = 8;
type OverlapCandidates = SmallVec<[u32; FEW]>;

struct Segment {
    ends: [DVec2; 2],
    length: f64,
    /// From 0 to π.
    angle: f64,
    /// Its place in the order of drawing.
    drawn: usize,
}

impl Segment {
    /// The widest angle to a line that both its ends are within `tolerance` of. That is about
    /// 2 × tolerance / length, and the rest is a margin.
    fn swing(&self, tolerance: f64) -> f64 {
        (2.1 * tolerance / self.length).min(WIDEST_ANGLE) + 1e-9
    }

    /// Its bounding box in x, y, direction and offset, widened by `slack` pixels and `swing` radians, and
    /// for its rounding to single precision.
    fn key(&self, angle: f64, slack: f64, swing: f64, radius: f64) -> Aabb4 {
        let (rect, slack) = (Rect::bounding(&self.ends), slack + 1e-6 * radius);
        let offset = DVec2::from_angle(angle).perp_dot(self.ends[0]);
        let corner = |point: DVec2| point.extend(angle * radius).extend(offset);
        let room = slack + DVec4::new(0.0, 0.0, 1.0, 1.0) * swing * radius;
        Aabb4 { min: (corner(rect.min) - room).as_vec4(), max: (corner(rect.max) + room).as_vec4() }
    }
}

/// Finds the longer segments that a segment lies along. A segment's rank is its place in `segments`.
struct OverlapIndex<'a> {
    segments: &'a [Segment],
    index: Index,
    tolerance: f64,
    /// How far the farthest point is from the origin. It turns angles into lengths.
    radius: f64,
}

impl<'a> OverlapIndex<'a> {
    fn new(segments: &'a [Segment], tolerance: f64) -> Self {
        let radius = segments.iter().flat_map(|segment| segment.ends).map(DVec2::length).fold(1.0, f64::max);
        let entry = |(rank, segment): (usize, &Segment)| {
            let own = segment.key(segment.angle, 0.0, 0.0, radius);
            let search = segment.key(segment.angle, tolerance, segment.swing(tolerance), radius);
            Entry { own, search: search.max - search.min, value: rank as u32 }
        };
        let index =
            Index::new(segments.par_iter().with_min_len(least_share()).enumerate().map(entry).collect());
        Self { segments, index, tolerance, radius }
    }

    /// Visits the longer segments that this one lies along, until one gives true.
    fn any_under(&self, rank: usize, visit: &mut dyn FnMut(usize) -> bool) -> bool {
        let Self { segments, tolerance, radius, .. } = *self;
        let (segment, swing) = (&segments[rank], segments[rank].swing(tolerance));
        let is_under =
            |other: usize| other < rank && overlap(segment, segments[other].ends, tolerance).is_some();
        // Directions wrap round at 0 and π.
        let angles = [segment.angle, segment.angle - PI, segment.angle + PI].into_iter();
        angles.filter(|angle| (-swing..=PI + swing).contains(angle)).any(|angle| {
            let search = segment.key(angle, tolerance, swing, radius);
            self.index.any(search, &mut |other| is_under(other as usize) && visit(other as usize))
        })
    }

    /// By rank, each segment that lies along others, with the first [`FEW`] of those. Most have no more,
    /// and they are quickest to find in parallel and in the index's order.
    fn candidates(&self, budget: &Budget) -> Vec<(usize, OverlapCandidates)> {
        let first_few = |&Entry { value: rank, .. }: &Entry| {
            let mut found = OverlapCandidates::new();
            if !budget.is_stopped() {
                self.any_under(rank as usize, &mut |other| {
                    found.push(other as u32);
                    found.len() == FEW
                });
            }
            (!found.is_empty()).then_some((rank as usize, found))
        };
        let mut candidates: Vec<_> =
            self.index.entries.par_iter().with_min_len(least_share()).filter_map(first_few).collect();
        sort_by_key(&mut candidates, |(rank, _)| *rank);
        candidates
    }
}

/// Returns single segments, in the order in which they were drawn.
pub(super) fn dedupe(paths: &[Path], tolerance: f64, budget: &Budget) -> Result<Vec<Path>> {
    let segments = distinct(paths);
    let index = OverlapIndex::new(&segments, tolerance);
    let mut candidates = index.candidates(budget).into_iter().peekable();
    let mut kept: Vec<Path> = Vec::with_capacity(segments.len());
    // For each rank, which of `kept` are left of that segment.
    let mut pieces: Vec<Range<usize>> = Vec::with_capacity(segments.len());
    let mut covered: Vec<[f64; 2]> = Vec::new();
    for (rank, segment) in segments.iter().enumerate() {
        budget.check()?;
        covered.clear();
        let mut give_way = |piece: usize| {
            let Some((range, gap)) = overlap(segment, kept[piece].ends(), tolerance) else { return false };
            kept[piece].strayed = kept[piece].strayed.max(gap);
            covered.push(range);
            range == [0.0, 1.0]
        };
        let mut yields_to = |other: usize| pieces[other].clone().any(&mut give_way);
        match candidates.next_if(|(own, _)| *own == rank) {
            Some((_, found)) if found.len() == FEW => index.any_under(rank, &mut yields_to),
            Some((_, found)) => found.into_iter().any(|other| yields_to(other as usize)),
            None => false,
        };
        let start = kept.len();
        if covered.is_empty() {
            kept.push(Path::new(segment.ends));
        } else {
            kept.extend(uncovered(segment, &mut covered));
        }
        pieces.push(start..kept.len());
    }
    let mut ranks = vec![0; segments.len()];
    segments.iter().enumerate().for_each(|(rank, segment)| ranks[segment.drawn] = rank);
    let order = ranks.into_iter().flat_map(|rank| pieces[rank].clone());
    Ok(order.map(|piece| std::mem::replace(&mut kept[piece], Path::new(Vec::new()))).collect())
}

/// The segments without exact repeats, longest first.
fn distinct(paths: &[Path]) -> Vec<Segment> {
    let mut seen = FxHashSet::default();
    seen.reserve(paths.iter().map(|path| path.points.len() - 1).sum());
    let all = paths.iter().flat_map(|path| path.points.windows(2)).map(|ends| [ends[0], ends[1]]);
    let fresh = all.filter(|ends| {
        let [a, b] = ends.map(quantise);
        seen.insert([a.min(b), a.max(b)])
    });
    let segment = |(drawn, ends): (usize, [DVec2; 2])| {
        let step = ends[1] - ends[0];
        Segment { ends, length: step.length(), angle: libm::atan2(step.y, step.x).rem_euclid(PI), drawn }
    };
    let mut segments: Vec<Segment> = fresh.enumerate().map(segment).collect();
    // The bits of a length are in its order.
    sort_by_key(&mut segments, |segment| (Reverse(segment.length.to_bits()), segment.drawn));
    segments
}

/// The stretch of `segment` that lies along `piece`, as fractions of it, and how far off it lies.
fn overlap(segment: &Segment, piece: [DVec2; 2], tolerance: f64) -> Option<([f64; 2], f64)> {
    let along = (piece[1] - piece[0]).try_normalize()?;
    let [from, to] =
        segment.ends.map(|end| DVec2::new(along.dot(end - piece[0]), along.perp_dot(end - piece[0])));
    let (gap, length) = (from.y.abs().max(to.y.abs()), piece[0].distance(piece[1]));
    if gap > tolerance + 1e-9 {
        return None;
    }
    if from.x == to.x {
        return (0.0..=length).contains(&from.x).then_some(([0.0, 1.0], gap));
    }
    let [a, b] = [0.0, length].map(|x| ((x - from.x) / (to.x - from.x)).clamp(0.0, 1.0));
    // A curve's next step touches this one without retracing it.
    ((a - b).abs() * segment.length > SLIVER).then_some(([a.min(b), a.max(b)], gap))
}

/// The pieces of a segment between the `covered` stretches.
fn uncovered(segment: &Segment, covered: &mut Vec<[f64; 2]>) -> Vec<Path> {
    covered.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    covered.push([1.0, 1.0]);
    let mut reached: f64 = 0.0;
    let gaps = covered.iter().filter_map(|&[start, end]| {
        let gap = [reached, start];
        reached = reached.max(end);
        ((gap[1] - gap[0]) * segment.length > SLIVER).then_some(gap)
    });
    gaps.map(|gap| Path::new(gap.map(|at| segment.ends[0].lerp(segment.ends[1], at)))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    fn deduped(segments: &[[[f64; 2]; 2]]) -> Vec<[[f64; 2]; 2]> {
        let paths: Vec<Path> = segments.iter().map(|ends| Path::new(ends.map(DVec2::from))).collect();
        let kept = dedupe(&paths, 0.1, &Budget::unwatched(Limits::default())).unwrap();
        kept.iter().map(|path| path.ends().map(|end| end.to_array())).collect()
    }

    const LONG: [[f64; 2]; 2] = [[0.0, 0.0], [8.0, 0.0]];

    #[test]
    fn the_shorter_segment_gives_up_the_overlap() {
        assert_eq!(deduped(&[[[6.0, 0.0], [10.0, 0.0]], LONG]), [[[8.0, 0.0], [10.0, 0.0]], LONG]);
    }

    #[test]
    fn a_segment_yields_to_more_than_a_few_others() {
        // Each is 20 long and starts 1 further on, so together they cover 0 to 31.
        let staggered = Vec::from_iter((0..12).map(f64::from).map(|x| [[x, 0.0], [x + 20.0, 0.0]]));
        let length: f64 = deduped(&staggered).iter().map(|[from, to]| to[0] - from[0]).sum();
        assert!((length - 31.0).abs() < 1e-9, "{length}");
    }

    #[test]
    fn a_parallel_segment_is_dropped_only_within_the_tolerance() {
        let at = |y: f64| [[2.0, y], [6.0, y]];
        assert_eq!(deduped(&[LONG, at(0.05), at(0.2)]), [LONG, at(0.2)]);
    }

    #[test]
    fn directions_on_either_side_of_the_x_axis_are_alike() {
        // Its angle is π - 0.005, and that of the long one is 0.
        assert_eq!(deduped(&[LONG, [[2.0, 0.01], [6.0, -0.01]]]), [LONG]);
    }
}
