//! Lists of contours in one buffer: the rings of a polygon, or the runs (unbroken stretches) of a polyline.
//!
//! Curves are stored as their points, like all else. A point within a curve is flagged as *smooth*, so that SVG and PDF
//! can fit Béziers through it. Code that drops the flags gives the same picture, in straight steps.

use std::ops::Range;

use glam::{DVec2, DVec3};
use kurbo::PathEl;

#[derive(Clone, Copy)]
pub struct Contours<'a, P = DVec2> {
    pub points: &'a [P],
    /// Where in `points` each contour after the first begins.
    pub breaks: &'a [u32],
    /// Whether each point is smooth. Those past its end are not.
    pub smooth: &'a [bool],
}

impl<'a, P: Copy> Contours<'a, P> {
    #[inline]
    pub fn one(points: &'a [P]) -> Self {
        Self { points, breaks: &[], smooth: &[] }
    }

    #[inline]
    pub fn is_smooth(self, index: usize) -> bool {
        self.smooth.get(index) == Some(&true)
    }

    pub fn without_curves(self) -> Self {
        Self { smooth: &[], ..self }
    }

    /// The same contours through other points.
    pub fn through<Q>(self, points: &'a [Q]) -> Contours<'a, Q> {
        Contours { points, breaks: self.breaks, smooth: self.smooth }
    }

    /// Some points of one contour.
    #[inline]
    pub fn slice(&self, Range { start, end }: Range<usize>) -> Self {
        let smooth = &self.smooth[start.min(self.smooth.len())..end.min(self.smooth.len())];
        Self { points: &self.points[start..end], breaks: &[], smooth }
    }

    /// Each contour by itself.
    #[inline]
    pub fn each(self) -> impl Iterator<Item = Self> + Clone {
        let stop = move |index: usize| self.breaks.get(index).map_or(self.points.len(), |&at| at as usize);
        let count = if self.points.is_empty() { 0 } else { self.breaks.len() + 1 };
        (0..count).map(move |index| self.slice(index.checked_sub(1).map_or(0, stop)..stop(index)))
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = &'a [P]> + Clone {
        self.each().map(|contour| contour.points)
    }

    /// Its rings as lines that end where they began.
    pub fn closed(self) -> ContourList<P> {
        let mut lines = ContourList::default();
        for ring in self.each() {
            lines.append(ring);
            lines.push_point(ring.points[0], ring.is_smooth(0));
        }
        lines
    }

    /// The number of segments, if the contours are open.
    pub fn steps(self) -> usize {
        self.points.len().saturating_sub(self.breaks.len() + 1)
    }
}

impl Contours<'_> {
    /// One line without a last point that repeats its first.
    pub fn as_ring(self) -> Self {
        let repeats_first = self.points.len() > 1 && self.points.first() == self.points.last();
        self.slice(0..self.points.len() - usize::from(repeats_first))
    }

    /// The signed area, by the shoelace formula. A clockwise ring counts as negative.
    pub fn area(self) -> f64 {
        let twice = |ring: &[DVec2]| {
            edges(ring).map(|[from, to]| (from - ring[0]).perp_dot(to - ring[0])).sum::<f64>()
        };
        self.iter().map(twice).sum::<f64>() / 2.0
    }
}

/// Contours that own their points. None is empty.
#[derive(Clone, Debug)]
pub struct ContourList<P = DVec2> {
    pub points: Vec<P>,
    pub breaks: Vec<u32>,
    pub smooth: Vec<bool>,
}

impl<P> Default for ContourList<P> {
    fn default() -> Self {
        Self { points: Vec::new(), breaks: Vec::new(), smooth: Vec::new() }
    }
}

impl<P> ContourList<P> {
    #[inline]
    pub fn view(&self) -> Contours<'_, P> {
        Contours { points: &self.points, breaks: &self.breaks, smooth: &self.smooth }
    }

    /// One contour, all of whose points are smooth.
    pub fn smooth(points: Vec<P>) -> Self {
        Self { smooth: vec![true; points.len()], points, breaks: Vec::new() }
    }

    /// Adds a point to the last contour.
    #[inline]
    pub fn push_point(&mut self, point: P, is_smooth: bool) {
        self.points.push(point);
        if is_smooth {
            self.smooth.resize(self.points.len() - 1, false);
            self.smooth.push(true);
        }
    }

    #[inline]
    pub fn append_mapped<Q: Copy>(&mut self, contours: Contours<Q>, place: impl Fn(Q) -> P) {
        let start = self.points.len();
        self.push(contours.points.iter().map(|&point| place(point)));
        self.breaks.extend(contours.breaks.iter().map(|at| start as u32 + at));
        if !contours.smooth.is_empty() {
            self.smooth.resize(start, false);
            self.smooth.extend_from_slice(contours.smooth);
        }
    }

    #[inline]
    pub fn append(&mut self, contours: Contours<P>)
    where
        P: Copy,
    {
        self.append_mapped(contours, |point| point);
    }

    #[inline]
    pub fn push(&mut self, contour: impl IntoIterator<Item = P>) {
        let start = self.points.len();
        self.points.extend(contour);
        if start > 0 && self.points.len() > start {
            self.breaks.push(start as u32);
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.points.clear();
        self.breaks.clear();
        self.smooth.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    pub fn mapped<Q: Copy>(contours: Contours<Q>, place: impl Fn(Q) -> P) -> Self {
        let points = contours.points.iter().copied().map(place).collect();
        Self { points, breaks: contours.breaks.to_vec(), smooth: contours.smooth.to_vec() }
    }
}

impl ContourList {
    /// Adds a segment, to the last run if it starts where that ends.
    pub fn extend_line(&mut self, ends: [DVec2; 2]) {
        if self.points.last() == Some(&ends[0]) { self.points.push(ends[1]) } else { self.push(ends) }
    }

    /// Closes each run whose ends miss each other only by rounding, unless it is a mere point.
    #[inline]
    pub fn with_ends_met(mut self, slack: f64) -> Self {
        let mut first = 0;
        for stop in self.breaks.iter().map(|&at| at as usize).chain([self.points.len()]) {
            if let [start, between @ .., end] = &mut self.points[first..stop]
                && start.abs_diff_eq(*end, slack)
                && between.iter().any(|point| !start.abs_diff_eq(*point, slack))
            {
                *end = *start;
            }
            first = stop;
        }
        self
    }
}

impl<P, C: IntoIterator<Item = P>> FromIterator<C> for ContourList<P> {
    fn from_iter<I: IntoIterator<Item = C>>(contours: I) -> Self {
        let mut list = Self::default();
        contours.into_iter().for_each(|contour| list.push(contour));
        list
    }
}

impl<'a, P: Copy> Extend<Contours<'a, P>> for ContourList<P> {
    fn extend<I: IntoIterator<Item = Contours<'a, P>>>(&mut self, contours: I) {
        contours.into_iter().for_each(|contour| self.append(contour));
    }
}

/// A closed ring's edges, the closing one included.
pub fn edges(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> + Clone {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// Clips a ring to the half-plane in which the linear function `height` is not negative.
pub fn clip_to_half_plane(ring: &[DVec2], height: impl Fn(DVec2) -> f64) -> Vec<DVec2> {
    let mut kept = Vec::with_capacity(ring.len() + 1);
    for [from, to] in edges(ring) {
        let [start, end] = [from, to].map(&height);
        kept.extend((start >= 0.0).then_some(from));
        if start.min(end) < 0.0 && start.max(end) > 0.0 {
            kept.push(from.lerp(to, start / (start - end)));
        }
    }
    kept
}

/// A ring as a line that ends where it began.
pub fn closed<P: Copy>(ring: &[P]) -> Vec<P> {
    ring.iter().chain(ring.first()).copied().collect()
}

/// Whether a line returns to its start, where its stroke then has a join in place of two caps.
#[inline]
pub fn is_closed(line: &[DVec2]) -> bool {
    line.len() > 2 && line[0] == line[line.len() - 1] && line.iter().any(|&point| point != line[0])
}

/// Whether a line of two points or more ends where it began, but for rounding.
pub fn ends_meet(line: &[DVec3]) -> bool {
    line.len() > 1 && line[0].distance(line[line.len() - 1]) <= 1e-6 * line[0].distance(line[1])
}

pub fn length_of(points: &[DVec2]) -> f64 {
    points.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
}

/// A path's subpaths as polylines. A closed one ends at its start.
pub fn flattened(path: impl IntoIterator<Item = PathEl>, tolerance: f64) -> ContourList {
    let (mut lines, mut line) = (ContourList::default(), ContourList::default());
    let point = |at: kurbo::Point| DVec2::new(at.x, at.y);
    for element in path.into_iter().chain([PathEl::MoveTo(kurbo::Point::ZERO)]) {
        match (element, &line.points[..]) {
            (PathEl::MoveTo(to), points) => {
                lines.extend((points.len() > 1).then(|| line.view()));
                line.clear();
                line.points.push(point(to));
            }
            (PathEl::ClosePath, &[first] | &[first, .., _]) => line
                .points
                .extend((line.points.len() == 1 || line.points.last() != Some(&first)).then_some(first)),
            (_, &[.., from]) => {
                kurbo::flatten([PathEl::MoveTo((from.x, from.y).into()), element], tolerance, |step| {
                    if let PathEl::LineTo(to) = step {
                        line.push_point(point(to), Some(to) != element.end_point());
                    }
                });
            }
            (_, []) => {}
        }
    }
    lines
}

/// Joins segments into runs. A run goes on while each segment starts where the last one ended.
pub(super) fn chained(segments: impl IntoIterator<Item = [DVec2; 2]>) -> Vec<Vec<DVec2>> {
    let mut runs: Vec<Vec<DVec2>> = Vec::new();
    for [from, to] in segments {
        match runs.last_mut() {
            Some(run) if run.last() == Some(&from) => run.push(to),
            _ => runs.push(vec![from, to]),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    /// Counter-clockwise, with sides of 4, 5 and 3.
    const TRIANGLE: [DVec2; 3] = [DVec2::ZERO, dvec2(4.0, 0.0), dvec2(0.0, 3.0)];

    #[test]
    fn area_is_signed_by_the_direction_of_the_ring() {
        let [a, b, c] = TRIANGLE;
        assert_eq!(Contours::one(&[a, b, c]).area(), 6.0);
        assert_eq!(Contours::one(&[c, b, a]).area(), -6.0);
    }

    #[test]
    fn closing_a_ring_adds_its_last_side() {
        assert_eq!([length_of(&TRIANGLE), length_of(&closed(&TRIANGLE))], [9.0, 12.0]);
        assert!(is_closed(&closed(&TRIANGLE)) && !is_closed(&TRIANGLE) && !is_closed(&[DVec2::ONE; 3]));
    }

    #[test]
    fn a_half_plane_cuts_off_a_similar_triangle() {
        // Half as wide, so a quarter of the area.
        assert_eq!(Contours::one(&clip_to_half_plane(&TRIANGLE, |point| point.x - 2.0)).area(), 1.5);
    }

    #[test]
    fn a_list_leaves_out_empty_contours() {
        let list: ContourList<u8> = [vec![], vec![1, 2], vec![], vec![3, 4, 5]].into_iter().collect();
        assert_eq!(list.breaks, [2]);
        assert_eq!(list.view().steps(), 3);
    }

    #[test]
    fn ends_meet_only_within_the_slack() {
        let run = |gap: f64| [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::Y * gap];
        let runs: ContourList = [run(0.1), run(1e-9)].into_iter().collect();
        let runs = runs.with_ends_met(1e-6);
        assert_eq!(runs.view().iter().map(is_closed).collect::<Vec<_>>(), [false, true]);
    }
}
