//! Rectangles, and cutting lines and areas down to one.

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
    pub const EVERYTHING: Self = Self { min: DVec2::NEG_INFINITY, max: DVec2::INFINITY };

    pub fn from_size(size: DVec2) -> Self {
        Self { min: DVec2::ZERO, max: size }
    }

    #[inline]
    pub fn bounding(points: &[DVec2]) -> Self {
        let nothing = Self { min: DVec2::MAX, max: DVec2::MIN };
        points
            .iter()
            .fold(nothing, |rect, &point| Self { min: rect.min.min(point), max: rect.max.max(point) })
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

    /// The box round both.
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
            runs.last_mut().into_iter().for_each(|last| last.extend(&first[1..]));
        }
        runs
    }

    pub fn clip_polylines(self, runs: Contours) -> ContourList {
        runs.iter().flat_map(|run| self.clip_polyline(run)).collect()
    }

    pub fn clip_polygons(self, rings: Contours) -> ContourList {
        rings.iter().map(|ring| self.clip_polygon(ring)).collect()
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
