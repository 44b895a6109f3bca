//! Point-in-polygon and crossing tests against an R-tree of a polygon's edges, for repeated queries.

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
        let lines = self.edges.locate_in_envelope_intersecting(rect.envelope());
        lines.map(|line| [line.from.into(), line.to.into()])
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
            let on_segment = (a - from).perp_dot(b - a) / turn;
            let on_edge = (a - from).perp_dot(step) / turn;
            // The margin keeps a crossing at a vertex from slipping between its two edges.
            let crosses = (-1e-9..=1.0 + 1e-9).contains(&on_edge) && 0.0 < on_segment && on_segment < 1.0;
            crosses.then_some(on_segment)
        });
        let mut crossings: Vec<f64> = crossings.collect();
        crossings.sort_unstable_by(f64::total_cmp);
        crossings
    }

    /// The runs of a line that lie where `holds` says, or within `slack` of the edge.
    pub(super) fn clip_polyline(
        &self,
        points: &[DVec2],
        slack: f64,
        holds: impl Fn(DVec2) -> bool,
    ) -> Vec<Vec<DVec2>> {
        let shows = |&[from, to]: &[DVec2; 2]| {
            self.has_edge_in(Rect::bounding(&[from.midpoint(to)]).inflate(slack)) || holds(from.midpoint(to))
        };
        // Where a line goes through a corner of the polygon, it meets two edges in one place.
        let pieces = |ends: &[DVec2]| {
            let mut pieces = self.split([ends[0], ends[1]]);
            pieces.dedup_by(|next, last| {
                let is_sliver = [&*last, &*next].iter().any(|[from, to]| from.distance(*to) < 2.0 * slack);
                last[1] = if is_sliver { next[1] } else { last[1] };
                is_sliver
            });
            pieces
        };
        chained(points.windows(2).flat_map(pieces).filter(shows))
    }

    /// The parts of a segment that lie outside.
    pub fn outside(&self, ends: [DVec2; 2]) -> Vec<[DVec2; 2]> {
        let is_outside = |&[from, to]: &[DVec2; 2]| !self.contains(from.midpoint(to));
        let parts = chained(self.split(ends).into_iter().filter(is_outside));
        parts.iter().map(|part| [part[0], part[part.len() - 1]]).collect()
    }

    /// A segment, cut wherever an edge crosses it.
    fn split(&self, [from, to]: [DVec2; 2]) -> Vec<[DVec2; 2]> {
        let cuts = self.crossings([from, to]).into_iter().map(|at| from.lerp(to, at));
        let stops: Vec<DVec2> = [from].into_iter().chain(cuts).chain([to]).collect();
        stops.windows(2).map(|piece| [piece[0], piece[1]]).collect()
    }

    pub fn contains(&self, point: DVec2) -> bool {
        let ray = Rect { min: point, max: DVec2::new(self.bounds.max.x.max(point.x), point.y) };
        let winding = winding(self.edges_in(ray), point);
        if self.even_odd { winding % 2 != 0 } else { winding != 0 }
    }
}

/// The winding number of a point. Edges that a ray from it along x does not meet may be left out.
pub(super) fn winding(edges: impl Iterator<Item = [DVec2; 2]>, point: DVec2) -> i32 {
    let turns = edges.map(|[from, to]| {
        let side = (to - from).perp_dot(point - from);
        i32::from(from.y <= point.y && point.y < to.y && side > 0.0)
            - i32::from(to.y <= point.y && point.y < from.y && side < 0.0)
    });
    turns.sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    const DIAMOND: [DVec2; 4] = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];

    #[test]
    fn a_ray_through_a_vertex_counts_once() {
        assert_eq!(winding(edges(&DIAMOND), DVec2::ZERO), 1);
        assert_eq!(winding(edges(&DIAMOND), dvec2(-2.0, 0.0)), 0);
    }

    #[test]
    fn a_point_wound_twice_is_inside_only_under_the_nonzero_rule() {
        let twice = DIAMOND.repeat(2);
        assert!(PolygonIndex::new(Contours::one(&twice), false).contains(DVec2::ZERO));
        assert!(!PolygonIndex::new(Contours::one(&twice), true).contains(DVec2::ZERO));
    }

    #[test]
    fn a_segment_is_split_where_it_enters_and_leaves() {
        // At y = 0.5 the diamond spans x from -0.5 to 0.5.
        let (index, at) = (PolygonIndex::new(Contours::one(&DIAMOND), false), |x: f64| dvec2(x, 0.5));
        assert_eq!(index.crossings([at(-1.0), at(1.0)]), [0.25, 0.75]);
        assert_eq!(index.outside([at(-1.0), at(1.0)]), [[at(-1.0), at(-0.5)], [at(0.5), at(1.0)]]);
    }
}
