//! Axis-aligned bounding boxes, and the clipping of lines and polygons to one.

use glam::DVec2;
use rstar::AABB;

use super::contours::chained;
use super::{ContourList, Contours, edges, is_closed};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub min: DVec2,
    pub max: DVec2,
}

impl Rect {
    /// The least x and y, then the greatest.
    pub fn to_array(self) -> [f64; 4] {
        [self.min.x, self.min.y, self.max.x, self.max.y]
    }

    pub const EVERYTHING: Self = Self { min: DVec2::NEG_INFINITY, max: DVec2::INFINITY };

    pub fn from_size(size: DVec2) -> Self {
        Self { min: DVec2::ZERO, max: size }
    }

    /// The bounding box. With no points it is inside out, so that it leaves a union unchanged.
    #[inline]
    pub fn bounding(points: &[DVec2]) -> Self {
        let nothing = Self { min: DVec2::MAX, max: DVec2::MIN };
        points.iter().fold(nothing, |rect, &point| rect.union(Self { min: point, max: point }))
    }

    pub fn size(self) -> DVec2 {
        self.max - self.min
    }

    pub fn center(self) -> DVec2 {
        self.min / 2.0 + self.max / 2.0
    }

    pub fn envelope(self) -> AABB<[f64; 2]> {
        AABB::from_corners(self.min.into(), self.max.into())
    }

    pub fn corners(self) -> [DVec2; 4] {
        [self.min, DVec2::new(self.max.x, self.min.y), self.max, DVec2::new(self.min.x, self.max.y)]
    }

    #[inline]
    pub fn inflate(self, by: f64) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    /// The bounding box of both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersect(self, other: Self) -> Option<Self> {
        self.overlaps(other).then(|| Self { min: self.min.max(other.min), max: self.max.min(other.max) })
    }

    #[inline]
    pub fn contains_rect(self, other: Self) -> bool {
        self.min.cmple(other.min).all() && other.max.cmple(self.max).all()
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// The piece of a segment that lies inside. An end that is inside is returned unchanged.
    pub fn clip_segment(self, mut ends: [DVec2; 2]) -> Option<[DVec2; 2]> {
        for side in self.sides() {
            match ends.map(|end| side.keeps(end)) {
                [true, true] => {}
                [false, false] => return None,
                [first_kept, _] => ends[usize::from(first_kept)] = side.crossing(ends[0], ends[1]),
            }
        }
        Some(ends)
    }

    /// The runs of a polyline that lie inside.
    pub fn clip_polyline(self, points: &[DVec2]) -> Vec<Vec<DVec2>> {
        let mut runs = chained(points.windows(2).filter_map(|ends| self.clip_segment([ends[0], ends[1]])));
        // A closed line keeps the corner at its start.
        if runs.len() > 1 && is_closed(points) && runs[0][0] == points[0] {
            let first = runs.remove(0);
            let last = runs.len() - 1;
            runs[last].extend(&first[1..]);
        }
        runs
    }

    pub fn clip_polylines(self, runs: Contours) -> ContourList {
        runs.iter().flat_map(|run| self.clip_polyline(run)).collect::<ContourList>().with_curves_of(runs)
    }

    pub fn clip_polygons(self, rings: Contours) -> ContourList {
        rings.iter().map(|ring| self.clip_polygon(ring)).collect::<ContourList>().with_curves_of(rings)
    }

    /// The outline of the part of a polygon that lies inside, by Sutherland and Hodgman's method.
    pub fn clip_polygon(self, points: &[DVec2]) -> Vec<DVec2> {
        self.sides().into_iter().fold(points.to_vec(), |ring, side| {
            let mut kept = Vec::with_capacity(ring.len());
            for [from, to] in edges(&ring) {
                if side.keeps(from) {
                    kept.push(from);
                }
                if side.keeps(from) != side.keeps(to) {
                    kept.push(side.crossing(from, to));
                }
            }
            kept
        })
    }

    fn sides(self) -> [Side; 4] {
        let side = |axis, corner: DVec2, inward| Side { axis, at: corner[axis], inward };
        [side(0, self.min, 1.0), side(0, self.max, -1.0), side(1, self.min, 1.0), side(1, self.max, -1.0)]
    }
}

/// A half-plane: the points whose coordinate on `axis` is `at`, or beyond it in the direction `inward` (±1).
#[derive(Clone, Copy)]
struct Side {
    axis: usize,
    at: f64,
    inward: f64,
}

impl Side {
    fn keeps(self, point: DVec2) -> bool {
        (point[self.axis] - self.at) * self.inward >= 0.0
    }

    /// Measured from the nearer end, since the other may be too far off to subtract exactly.
    fn crossing(self, a: DVec2, b: DVec2) -> DVec2 {
        let gap = |point: DVec2| (point[self.axis] - self.at).abs();
        let (near, far) = if gap(a) <= gap(b) { (a, b) } else { (b, a) };
        let mut point = near + (far - near) * (gap(near) / (gap(near) + gap(far)));
        point[self.axis] = self.at;
        point
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    const SQUARE: Rect = Rect { min: DVec2::ZERO, max: DVec2::splat(4.0) };

    #[test]
    fn a_bounding_box_takes_each_axis_apart() {
        let bounds = Rect::bounding(&[dvec2(1.0, 5.0), dvec2(3.0, -2.0), dvec2(2.0, 0.0)]);
        assert_eq!(bounds, Rect { min: dvec2(1.0, -2.0), max: dvec2(3.0, 5.0) });
        assert_eq!(Rect::bounding(&[]).union(SQUARE), SQUARE);
    }

    #[test]
    fn a_segment_is_cut_where_it_crosses_the_sides() {
        // The line y = 1 + x / 2.
        let clipped = SQUARE.clip_segment([dvec2(-2.0, 0.0), dvec2(6.0, 4.0)]).unwrap();
        assert!(clipped[0].abs_diff_eq(dvec2(0.0, 1.0), 1e-12));
        assert!(clipped[1].abs_diff_eq(dvec2(4.0, 3.0), 1e-12));
    }

    #[test]
    fn a_segment_that_passes_a_corner_is_dropped() {
        assert_eq!(SQUARE.clip_segment([dvec2(-2.0, 1.0), dvec2(1.0, -2.0)]), None);
    }

    #[test]
    fn a_distant_end_costs_no_precision() {
        let [from, _] = SQUARE.clip_segment([dvec2(-1e30, -1e30), dvec2(1.0, 2.0)]).unwrap();
        assert!(from.abs_diff_eq(dvec2(0.0, 1.0), 1e-12));
    }

    #[test]
    fn a_closed_line_keeps_the_corner_at_its_start() {
        let line = [[2.0, 2.0], [6.0, 2.0], [6.0, 6.0], [2.0, 6.0], [2.0, 2.0]].map(DVec2::from);
        assert_eq!(SQUARE.clip_polyline(&line), [[dvec2(2.0, 4.0), dvec2(2.0, 2.0), dvec2(4.0, 2.0)]]);
    }

    #[test]
    fn a_clipped_polygon_has_the_area_of_the_overlap() {
        // x + y ≤ 6 takes a triangle of area 2 from the square.
        let ring = SQUARE.clip_polygon(&[DVec2::ZERO, dvec2(6.0, 0.0), dvec2(0.0, 6.0)]);
        assert!((Contours::one(&ring).area() - 14.0).abs() < 1e-12);
    }
}
