//! Which points a fill covers, for asking many times.

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::Line;

use super::contours::chained;
use super::{Contours, Rect, edges};

pub struct PolygonIndex {
    edges: RTree<Line<[f64; 2]>>,
    pub bounds: Rect,
    even_odd: bool,
}

impl PolygonIndex {
    pub fn new(rings: Contours, even_odd: bool) -> Self {
        let lines = rings.iter().flat_map(edges).filter(|[from, to]| from != to);
        let lines = lines.map(|[from, to]| Line::new(from.into(), to.into()));
        Self { edges: RTree::bulk_load(lines.collect()), bounds: Rect::bounding(rings.points), even_odd }
    }

    fn edges_in(&self, rect: Rect) -> impl Iterator<Item = [DVec2; 2]> {
        self.edges
            .locate_in_envelope_intersecting(rect.envelope())
            .map(|line| [line.from.into(), line.to.into()])
    }

    /// Whether an edge may pass through the box.
    pub fn has_edge_in(&self, rect: Rect) -> bool {
        self.edges_in(rect).any(|edge| rect.clip_segment(edge).is_some())
    }

    /// Where edges cross a segment's line within the segment, as fractions of it, in order.
    pub fn crossings(&self, [from, to]: [DVec2; 2]) -> Vec<f64> {
        let step = to - from;
        let crossings = self.edges_in(Rect::bounding(&[from, to])).filter_map(|[a, b]| {
            let turn = step.perp_dot(b - a);
            let (here, there) = ((a - from).perp_dot(b - a) / turn, (a - from).perp_dot(step) / turn);
            ((-1e-9..=1.0 + 1e-9).contains(&there) && 0.0 < here && here < 1.0).then_some(here)
        });
        let mut crossings: Vec<f64> = crossings.collect();
        crossings.sort_unstable_by(f64::total_cmp);
        crossings
    }

    /// The runs of a line that lie where `holds` says, or within `slack` of the edge.
    pub(super) fn cut_line(
        &self,
        points: &[DVec2],
        slack: f64,
        holds: impl Fn(DVec2) -> bool,
    ) -> Vec<Vec<DVec2>> {
        let shows = |&[from, to]: &[DVec2; 2]| {
            self.has_edge_in(Rect::bounding(&[from.midpoint(to)]).inflate(slack)) || holds(from.midpoint(to))
        };
        chained(points.windows(2).flat_map(|ends| self.split([ends[0], ends[1]])).filter(shows))
    }

    /// The parts of a segment that lie outside.
    pub fn outside(&self, ends: [DVec2; 2]) -> Vec<[DVec2; 2]> {
        let parts =
            chained(self.split(ends).into_iter().filter(|[from, to]| !self.holds(from.midpoint(*to))));
        parts.iter().map(|part| [part[0], part[part.len() - 1]]).collect()
    }

    /// A segment, cut wherever an edge crosses it.
    fn split(&self, [from, to]: [DVec2; 2]) -> Vec<[DVec2; 2]> {
        let cuts = self.crossings([from, to]).into_iter().map(|at| from.lerp(to, at));
        let stops: Vec<DVec2> = [from].into_iter().chain(cuts).chain([to]).collect();
        stops.windows(2).map(|piece| [piece[0], piece[1]]).collect()
    }

    pub fn holds(&self, point: DVec2) -> bool {
        let ray = Rect { min: point, max: DVec2::new(self.bounds.max.x.max(point.x), point.y) };
        let winding = winding(self.edges_in(ray), point);
        if self.even_odd { winding % 2 != 0 } else { winding != 0 }
    }
}

/// How often edges wind round a point. Those that a ray from it along x does not meet may be left out.
pub(super) fn winding(edges: impl Iterator<Item = [DVec2; 2]>, point: DVec2) -> i32 {
    let turns = edges.map(|[from, to]| {
        let side = (to - from).perp_dot(point - from);
        i32::from(from.y <= point.y && point.y < to.y && side > 0.0)
            - i32::from(to.y <= point.y && point.y < from.y && side < 0.0)
    });
    turns.sum()
}
