//! Draws duplicate and overlapping collinear strokes once.
//!
//! Segments are taken longest first, and each gives up what lies along a piece already kept.
//! Candidates are found by place, direction and distance from the page's corner together, so that
//! long crossing or parallel lines do not all have to be compared.

use std::f64::consts::PI;
use std::ops::Range;

use glam::DVec2;
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashSet;

use super::Path;
use super::join::spot;
use crate::error::Result;
use crate::layout::Rect;
use crate::limits::Budget;

/// Strokes at a wider angle than this, in radians, cross rather than overlap.
const WIDEST_ANGLE: f64 = 0.1;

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
    // A box in x, y, direction and offset.
    let key = |segment: &Segment, angle: f64, slack: f64, swing: f64| {
        let rect = Rect::around(&segment.ends).grown(slack);
        let (offset, shift) = (DVec2::from_angle(angle).perp_dot(segment.ends[0]), slack + swing * reach);
        AABB::from_corners(
            [rect.min.x, rect.min.y, (angle - swing) * reach, offset - shift],
            [rect.max.x, rect.max.y, (angle + swing) * reach, offset + shift],
        )
    };
    let boxes = segments.iter().enumerate().map(|(rank, segment)| {
        GeomWithData::new(Rectangle::from(key(segment, segment.angle, 0.0, 0.0)), rank)
    });
    let index = RTree::bulk_load(boxes.collect());
    // The longer segments that this one lies along.
    let rivals = |rank: usize| {
        let (segments, segment) = (&segments, &segments[rank]);
        let swing = (2.1 * tolerance / segment.length).min(WIDEST_ANGLE) + 1e-9;
        let angles = [segment.angle, segment.angle - PI, segment.angle + PI].into_iter();
        let angles = angles.filter(move |angle| (-swing..=PI + swing).contains(angle));
        let index = &index;
        let near = angles.flat_map(move |angle| {
            index.locate_in_envelope_intersecting(key(segment, angle, tolerance + 1e-9, swing))
        });
        near.map(|entry| entry.data)
            .filter(move |&other| other < rank && overlap(segment, segments[other].ends, tolerance).is_some())
    };
    let mut ranks = vec![0; segments.len()];
    segments.iter().enumerate().for_each(|(rank, segment)| ranks[segment.drawn] = rank);
    // Most segments have none, which is quickest to find out in parallel and in drawing order.
    let contested: Vec<bool> = ranks
        .par_iter()
        .map(|&rank| budget.check().map(|()| rivals(rank).next().is_some()))
        .collect::<Result<_>>()?;
    let mut kept: Vec<Path> = Vec::with_capacity(segments.len());
    let mut pieces: Vec<Range<usize>> = Vec::with_capacity(segments.len());
    let mut covered: Vec<[f64; 2]> = Vec::new();
    for (rank, segment) in segments.iter().enumerate() {
        budget.check()?;
        covered.clear();
        let rivals = contested[segment.drawn].then(|| rivals(rank));
        for piece in rivals.into_iter().flatten().flat_map(|other| pieces[other].clone()) {
            if let Some((range, gap)) = overlap(segment, kept[piece].ends(), tolerance) {
                kept[piece].strayed = kept[piece].strayed.max(gap);
                covered.push(range);
                if range == [0.0, 1.0] {
                    break;
                }
            }
        }
        let start = kept.len();
        kept.extend(uncovered(segment, &mut covered));
        pieces.push(start..kept.len());
    }
    let order = ranks.into_iter().flat_map(|rank| pieces[rank].clone());
    Ok(order.map(|piece| std::mem::replace(&mut kept[piece], Path::new(Vec::new()))).collect())
}

/// The segments without exact repeats, longest first.
fn distinct(paths: &[Path]) -> Vec<Segment> {
    let mut seen = FxHashSet::default();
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
    segments.sort_by(|a, b| b.length.total_cmp(&a.length));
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
    if covered.is_empty() {
        return vec![Path::new(segment.ends.to_vec())];
    }
    covered.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    covered.push([1.0, 1.0]);
    let mut reached: f64 = 0.0;
    let gaps = covered.iter().filter_map(|&[start, end]| {
        let gap = [reached, start];
        reached = reached.max(end);
        ((gap[1] - gap[0]) * segment.length > 1e-7).then_some(gap)
    });
    gaps.map(|gap| Path::new(gap.map(|at| segment.ends[0].lerp(segment.ends[1], at)).to_vec())).collect()
}
