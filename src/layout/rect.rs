//! Rectangles, and cutting lines and areas down to one.

use std::str::FromStr;

use glam::DVec2;

use super::units::numbers;
use crate::scene::FARTHEST;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub min: DVec2,
    pub max: DVec2,
}

impl Rect {
    pub fn sized(size: DVec2) -> Self {
        Self { min: DVec2::ZERO, max: size }
    }

    #[inline]
    pub fn around(points: &[DVec2]) -> Self {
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

    pub fn corners(self) -> [DVec2; 4] {
        [self.min, DVec2::new(self.max.x, self.min.y), self.max, DVec2::new(self.min.x, self.max.y)]
    }

    #[inline]
    pub fn grown(self, by: f64) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    #[inline]
    pub fn holds(self, other: Self) -> bool {
        self.min.cmple(other.min).all() && other.max.cmple(self.max).all()
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// The piece of a segment that lies inside. An end that is inside is returned unchanged.
    pub fn cut_segment(self, mut ends: [DVec2; 2]) -> Option<[DVec2; 2]> {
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
    pub fn cut_line(self, points: &[DVec2]) -> Vec<Vec<DVec2>> {
        let mut runs: Vec<Vec<DVec2>> = Vec::new();
        for [from, to] in points.windows(2).filter_map(|ends| self.cut_segment([ends[0], ends[1]])) {
            match runs.last_mut() {
                Some(run) if run.last() == Some(&from) => run.push(to),
                _ => runs.push(vec![from, to]),
            }
        }
        runs
    }

    /// The outline of the part of a polygon that lies inside, by Sutherland and Hodgman's method.
    pub fn cut_area(self, points: &[DVec2]) -> Vec<DVec2> {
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

impl FromStr for Rect {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let [x0, y0, x1, y1] = numbers(text).ok_or("expected four numbers, X0,Y0,X1,Y1")?;
        Self::view([x0, y0, x1, y1])
    }
}

impl Rect {
    /// A part of the world, from two opposite corners.
    pub fn view([x0, y0, x1, y1]: [f64; 4]) -> Result<Self, String> {
        let rect = Self::around(&[DVec2::new(x0, y0), DVec2::new(x1, y1)]);
        let in_reach = [x0, y0, x1, y1].iter().all(|number| number.abs() <= FARTHEST);
        if in_reach && rect.size().min_element() >= FARTHEST.recip() {
            return Ok(rect);
        }
        Err("the view needs a finite width and height, both above zero".to_owned())
    }
}

/// A closed ring's edges, the closing one included.
pub fn edges(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> + Clone {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

pub fn length_of(points: &[DVec2]) -> f64 {
    points.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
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
