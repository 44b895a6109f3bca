//! Draws duplicate and overlapping collinear strokes once.
//!
//! Segments are taken longest first, and each gives up what lies along a piece already kept.
//! Candidates are found by place, direction and distance from the page's corner together, so that
//! long crossing or parallel lines do not all have to be compared.

use std::f64::consts::PI;
use std::ops::Range;

use glam::{DVec2, DVec4};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Path;
use super::index::{Aabb4, Entry, Index};
use super::join::spot;
use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::Budget;

/// Strokes at a wider angle than this, in radians, cross rather than overlap.
const WIDEST_ANGLE: f64 = 0.1;

const FEW: usize = 8;
type OverlapCandidates = SmallVec<[u32; FEW]>;

struct Segment {
    ends: [DVec2; 2],
    length: f64,
    /// From 0 to π.
    angle: f64,
    drawn: usize,
}

/// Returns single segments, in the order in which they were drawn.
pub(super) fn dedupe(paths: &[Path], tolerance: f64, budget: &Budget) -> Result<Vec<Path>> {
    let segments = distinct(paths);
    let reach = segments
        .iter()
        .map(|segment| segment.ends[0].length().max(segment.ends[1].length()))
        .fold(1.0, f64::max);
    // A box in x, y, direction and offset, with room for its rounding to single precision.
    let key = |segment: &Segment, angle: f64, slack: f64, swing: f64| {
        let (rect, slack) = (Rect::bounding(&segment.ends), slack + 1e-6 * reach);
        let offset = DVec2::from_angle(angle).perp_dot(segment.ends[0]);
        let corner = |point: DVec2| point.extend(angle * reach).extend(offset);
        let room = slack + DVec4::new(0.0, 0.0, 1.0, 1.0) * swing * reach;
        Aabb4 { min: (corner(rect.min) - room).as_vec4(), max: (corner(rect.max) + room).as_vec4() }
    };
    let swing = |segment: &Segment| (2.1 * tolerance / segment.length).min(WIDEST_ANGLE) + 1e-9;
    let entry = |(rank, segment): (usize, &Segment)| {
        let search = key(segment, segment.angle, tolerance, swing(segment));
        Entry {
            own: key(segment, segment.angle, 0.0, 0.0),
            search: search.max - search.min,
            value: rank as u32,
        }
    };
    let index = Index::new(segments.par_iter().enumerate().map(entry).collect());
    // Visits the longer segments that this one lies along, until one gives true.
    let any_rival = |rank: usize, visit: &mut dyn FnMut(usize) -> bool| {
        let (segment, swing) = (&segments[rank], swing(&segments[rank]));
        let is_rival =
            |other: usize| other < rank && overlap(segment, segments[other].ends, tolerance).is_some();
        let angles = [segment.angle, segment.angle - PI, segment.angle + PI].into_iter();
        angles.filter(|angle| (-swing..=PI + swing).contains(angle)).any(|angle| {
            index.any(key(segment, angle, tolerance, swing), &mut |other| {
                is_rival(other as usize) && visit(other as usize)
            })
        })
    };
    // Most segments have a few at most, which are quickest to find in parallel and in the index's order.
    let first_rivals = |&Entry { value: rank, .. }: &Entry| {
        let mut found = OverlapCandidates::new();
        let has_more = !budget.is_stopped()
            && any_rival(rank as usize, &mut |other| {
                found.push(other as u32);
                found.len() == FEW
            });
        (!found.is_empty()).then_some((rank as usize, found, has_more))
    };
    let mut contested: Vec<(usize, OverlapCandidates, bool)> =
        index.entries.par_iter().filter_map(first_rivals).collect();
    contested.par_sort_unstable_by_key(|(rank, ..)| *rank);
    let mut contested = contested.into_iter().peekable();
    let mut kept: Vec<Path> = Vec::with_capacity(segments.len());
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
        match contested.next_if(|(own, ..)| *own == rank) {
            Some((_, _, true)) => any_rival(rank, &mut yields_to),
            Some((_, rivals, false)) => rivals.into_iter().any(|other| yields_to(other as usize)),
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
        let [a, b] = ends.map(spot);
        seen.insert([a.min(b), a.max(b)])
    });
    let segment = |(drawn, ends): (usize, [DVec2; 2])| {
        let step = ends[1] - ends[0];
        Segment { ends, length: step.length(), angle: libm::atan2(step.y, step.x).rem_euclid(PI), drawn }
    };
    let mut segments: Vec<Segment> = fresh.enumerate().map(segment).collect();
    segments.par_sort_by(|a, b| b.length.total_cmp(&a.length));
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
    ((a - b).abs() * segment.length > 1e-7).then_some(([a.min(b), a.max(b)], gap))
}

fn uncovered(segment: &Segment, covered: &mut Vec<[f64; 2]>) -> Vec<Path> {
    covered.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    covered.push([1.0, 1.0]);
    let mut reached: f64 = 0.0;
    let gaps = covered.iter().filter_map(|&[start, end]| {
        let gap = [reached, start];
        reached = reached.max(end);
        ((gap[1] - gap[0]) * segment.length > 1e-7).then_some(gap)
    });
    gaps.map(|gap| Path::new(gap.map(|at| segment.ends[0].lerp(segment.ends[1], at)))).collect()
}
