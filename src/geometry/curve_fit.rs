//! Fits cubic Béziers through the smooth points of a contour. Every other point stays a node.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::Contours;

/// One step of a path, from where the last one ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PathStep {
    Line(DVec2),
    /// Two control points and the end.
    Cubic([DVec2; 3]),
}

/// The point of a cubic Bézier at a parameter from 0 to 1, by de Casteljau's algorithm.
pub fn on_cubic([a, b, c, d]: [DVec3; 4], share: f64) -> DVec3 {
    let [e, f, g] = [a.lerp(b, share), b.lerp(c, share), c.lerp(d, share)];
    e.lerp(f, share).lerp(f.lerp(g, share), share)
}

impl Contours<'_> {
    /// The steps of one open contour, after its first point. Its curves pass within `tolerance` of their points.
    pub fn fit_curves(self, tolerance: f64, mut emit: impl FnMut(PathStep)) {
        let mut start = 0;
        for end in (1..self.points.len()).filter(|&at| !self.is_smooth(at) || at + 1 == self.points.len()) {
            match &self.points[start..=end] {
                &[_, end] => emit(PathStep::Line(end)),
                curve if let Some(Cubic([_, rest @ ..])) = Cubic::sampled_by(curve) => {
                    emit(PathStep::Cubic(rest))
                }
                curve => fit_between_cusps(curve, tolerance, &mut emit),
            }
            start = end;
        }
    }
}

fn fit_between_cusps(points: &[DVec2], tolerance: f64, emit: &mut impl FnMut(PathStep)) {
    /// The cosine of the sharpest turn that can be part of a curve, which is a little over an octagon's.
    const SHARPEST: f64 = 0.65;
    /// A step this many times as long as its neighbour is straight, and the turn between them must not bend it.
    const UNEVEN: f64 = 2.0;
    let is_node = |&at: &usize| {
        let [before, point, after, ..] = points[at - 1..] else { return true };
        let (a, b) = (point - before, after - point);
        let (lengths, turn) =
            (DVec2::new(a.length(), b.length()), a.normalize_or_zero().distance(b.normalize_or_zero()));
        let bends_long_step = lengths.max_element() > UNEVEN * lengths.min_element()
            && lengths.max_element() * turn / 4.0 > tolerance;
        a.dot(b) <= SHARPEST * lengths.element_product() || bends_long_step
    };
    let mut start = 0;
    for end in (1..points.len()).filter(is_node) {
        if let curve @ &[a, b, c, ..] = &points[start..=end] {
            let [x, y, z] = [3, 2, 1].map(|back| curve[curve.len() - back]);
            fit(curve, [end_tangent([a, b, c]), -end_tangent([z, y, x])], tolerance, emit)
        } else {
            emit(PathStep::Line(points[end]))
        }
        start = end;
    }
}

/// The direction, at the middle one, of the circle through three points.
fn tangent([a, b, c]: [DVec2; 3]) -> DVec2 {
    ((b - a) * (c - b).length_squared() + (c - b) * (b - a).length_squared()).normalize_or_zero()
}

/// Its direction at the first one.
fn end_tangent(points @ [a, b, _]: [DVec2; 3]) -> DVec2 {
    -tangent(points).reflect((b - a).normalize_or_zero())
}

/// Halves the points until one cubic fits each piece. `tangents` are unit vectors along the curve, at its ends.
fn fit(points: &[DVec2], tangents: [DVec2; 2], tolerance: f64, emit: &mut impl FnMut(PathStep)) {
    /// The cosine of the most that one cubic turns: a little over a right angle, so that an ellipse takes four.
    const WIDEST: f64 = -0.2;
    let (start, end) = (points[0], points[points.len() - 1]);
    let chord = start.distance(end);
    if points.len() > 2
        && points.iter().all(|&point| (end - start).perp_dot(point - start).abs() < 1e-6 * chord * chord)
    {
        return emit(PathStep::Line(end));
    }
    // A shape of less than a pixel must keep its area too.
    let allowed = tolerance.min(chord / 100.0);
    let fits = |cubic: &Cubic| cubic.passes_near(points, allowed);
    let is_gentle = tangents[0].dot(tangents[1]) > WIDEST
        && tangents.iter().all(|tangent| tangent.dot(end - start) > 0.0);
    let plain = Cubic([start, start + tangents[0] * chord / 3.0, end - tangents[1] * chord / 3.0, end]);
    let found = match points.len() {
        2 => Some(plain),
        _ if !is_gentle => None,
        _ => {
            let guess = Cubic::like_conic(points, tangents).unwrap_or(plain);
            Some(guess).filter(fits).or_else(|| guess.refined(points).filter(fits))
        }
    };
    if let Some(Cubic([_, rest @ ..])) = found {
        return emit(PathStep::Cubic(rest));
    }
    let middle = points.len() / 2;
    let between = tangent([points[middle - 1], points[middle], points[middle + 1]]);
    fit(&points[..=middle], [tangents[0], between], tolerance, emit);
    fit(&points[middle..], [between, tangents[1]], tolerance, emit);
}

#[derive(Clone, Copy)]
struct Cubic([DVec2; 4]);

impl Cubic {
    /// The cubic that has these points at even steps of t, as those of `curve` and of a smooth line do.
    fn sampled_by(points: &[DVec2]) -> Option<Self> {
        // Some cubic goes through any four points.
        let last = Some(points.len() - 1).filter(|&last| last >= 4)?;
        let (start, end) = (points[0], points[last]);
        // At two inner points: the weights of the control points, and the sum that those have to make.
        let [(a, b, p), (c, d, q)] = [last / 3, last - last / 3].map(|at| {
            let (t, s) = (at as f64 / last as f64, (last - at) as f64 / last as f64);
            (3.0 * s * s * t, 3.0 * s * t * t, points[at] - start * (s * s * s) - end * (t * t * t))
        });
        let cubic = Self([start, (p * d - q * b) / (a * d - b * c), (q * a - p * c) / (a * d - b * c), end]);
        let slack = 1e-7 * start.distance(points[last / 2]);
        let is_on =
            |(at, point): (usize, &DVec2)| cubic.at(at as f64 / last as f64).0.abs_diff_eq(*point, slack);
        points.iter().enumerate().all(is_on).then_some(cubic)
    }

    /// The cubic whose handles go the same share of the way to where the tangents meet, and which bulges as far as the
    /// points do. That is the usual one for an arc of a circle or an ellipse, and exact for a parabola.
    fn like_conic(points: &[DVec2], [leaving, arriving]: [DVec2; 2]) -> Option<Self> {
        let (start, end) = (points[0], points[points.len() - 1]);
        let chord = end - start;
        let reaches =
            DVec2::new(chord.perp_dot(arriving), leaving.perp_dot(chord)) / leaving.perp_dot(arriving);
        let height = |point: DVec2| chord.perp_dot(point - start).abs();
        let bulge = points.iter().fold(0.0, |most, &point| height(point).max(most));
        // At t = 1/2 such a cubic has 3/4 of its handles' height.
        let handles = reaches * (bulge / height(start + leaving * reaches.x) / 0.75);
        (handles.is_finite() && handles.min_element() > 0.0)
            .then(|| Self([start, start + leaving * handles.x, end - arriving * handles.y, end]))
    }

    /// Moves the control points by least squares, with the Gauss–Newton method.
    fn refined(mut self, points: &[DVec2]) -> Option<Self> {
        const ROUNDS: usize = 6;
        const SAMPLES: usize = 8;
        let last = points.len() - 1;
        let sampled = (1..last).step_by(last.div_ceil(SAMPLES));
        let mut samples: Vec<(DVec2, f64)> =
            sampled.map(|at| (points[at], at as f64 / last as f64)).collect();
        for round in 0..ROUNDS {
            // The small start keeps the control points where they are if too few points decide them.
            let (mut matrix, mut sums) = (DMat4::IDENTITY * 1e-7, DVec4::ZERO);
            // Points are mostly spaced evenly in t, so that is tried first. After that they may slide along the curve.
            let along = if round == 0 { 1.0 } else { 1e-4 };
            for (point, t) in &mut samples {
                *t = if round == 0 { *t } else { self.nearest(*point, *t) };
                let (place, velocity) = self.at(*t);
                let (heading, pull) = (velocity.normalize_or(DVec2::X), 3.0 * *t * (1.0 - *t));
                for (axis, weight) in [(heading.perp(), 1.0), (heading, along)] {
                    let row = DVec4::from((axis * (1.0 - *t), axis * *t)) * pull;
                    matrix += DMat4::from_cols(row * row.x, row * row.y, row * row.z, row * row.w) * weight;
                    sums += row * (axis.dot(*point - place) * weight);
                }
            }
            let moves = matrix.try_inverse()? * sums;
            self.0[1] += DVec2::new(moves.x, moves.y);
            self.0[2] += DVec2::new(moves.z, moves.w);
        }
        Some(self)
    }

    /// The point and the derivative.
    #[inline]
    fn at(&self, t: f64) -> (DVec2, DVec2) {
        let [a, b, c] = [0, 1, 2].map(|index| self.0[index].lerp(self.0[index + 1], t));
        let (from, to) = (a.lerp(b, t), b.lerp(c, t));
        (from.lerp(to, t), (to - from) * 3.0)
    }

    /// The parameter of its point that is nearest to another, by two steps of Newton's method from `t`.
    #[inline]
    fn nearest(&self, point: DVec2, mut t: f64) -> f64 {
        for _ in 0..2 {
            let (place, velocity) = self.at(t);
            let step = (point - place).dot(velocity) / velocity.length_squared().max(f64::MIN_POSITIVE);
            t = (t + step.clamp(-0.5, 0.5)).clamp(0.0, 1.0);
        }
        t
    }

    fn passes_near(&self, points: &[DVec2], tolerance: f64) -> bool {
        /// Over this much of t, it could swing out between two points.
        const LONG: f64 = 0.1;
        let ([start, first, second, end], last) = (self.0, points.len() - 1);
        // Other handles could make a loop, or carry it past its ends.
        let is_taut = [first - start, end - second]
            .iter()
            .all(|handle| handle.dot(end - start) > 0.0 && handle.length() < 1.2 * start.distance(end));
        let (mut t, mut stride) = (0.0, (last as f64).recip());
        is_taut
            && (1..=last).all(|at| {
                let next = if at == last { 1.0 } else { self.nearest(points[at], (t + stride).min(1.0)) };
                (t, stride) = (next, next - t);
                let is_by_step =
                    |share: f64| is_by_step(self.at(t - stride * share).0, points, at, tolerance);
                self.at(t).0.distance_squared(points[at]) <= tolerance * tolerance
                    && (stride.abs() < LONG || [0.25, 0.5, 0.75].into_iter().all(is_by_step))
            })
    }
}

/// Whether a place is as near to the step that ends at `points[at]` as the curve through the points can be.
fn is_by_step(place: DVec2, points: &[DVec2], at: usize, tolerance: f64) -> bool {
    let (from, step) = (points[at - 1], points[at] - points[at - 1]);
    let heading = step.normalize_or_zero();
    let turn = |ends: &[DVec2]| (ends[1] - ends[0]).normalize_or(heading).distance(heading);
    let sharpest =
        points[at.saturating_sub(2)..points.len().min(at + 2)].windows(2).map(turn).fold(0.0, f64::max);
    // An arc strays from its chord by an eighth of the length times the angle.
    heading.perp_dot(place - from).abs() <= tolerance + step.length() * sharpest / 8.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::ContourList;
    use glam::dvec2;

    fn fitted(points: impl Iterator<Item = DVec2>) -> Vec<PathStep> {
        let mut steps = Vec::new();
        ContourList::smooth(points.collect()).view().fit_curves(0.05, |step| steps.push(step));
        steps
    }

    #[test]
    fn an_ellipse_is_four_of_the_usual_cubics() {
        let point = |step| DVec2::from_angle((f64::from(step) * 2.0).to_radians()) * dvec2(60.0, 20.0);
        let steps = fitted((0..=180).map(point));
        // The handles are 4 (√2 - 1) / 3 = 0.5523 of a radius.
        let expected = [dvec2(60.0, 11.046), dvec2(33.137, 20.0), dvec2(0.0, 20.0)];
        let PathStep::Cubic(first) = steps[0] else { panic!("{steps:?}") };
        assert_eq!(steps.len(), 4);
        assert!(first.iter().zip(expected).all(|(found, point)| found.distance(point) < 0.05), "{first:?}");
    }

    #[test]
    fn a_flattened_cubic_gets_its_control_points_back() {
        let cubic = Cubic([DVec2::ZERO, dvec2(300.0, 200.0), dvec2(350.0, -100.0), dvec2(900.0, 100.0)]);
        let [PathStep::Cubic(found)] = fitted((0..=16).map(|step| cubic.at(f64::from(step) / 16.0).0))[..]
        else {
            panic!("it takes one cubic")
        };
        assert!(
            found.iter().zip(&cubic.0[1..]).all(|(found, point)| found.distance(*point) < 0.01),
            "{found:?}"
        );
    }

    #[test]
    fn a_turn_into_short_steps_does_not_bend_a_long_one() {
        let points = [DVec2::ZERO, dvec2(60.0, 0.0), dvec2(61.0, 0.3), dvec2(62.0, 0.8)];
        assert_eq!(fitted(points.into_iter())[0], PathStep::Line(points[1]));
    }

    #[test]
    fn points_in_a_row_are_one_line() {
        assert_eq!(
            fitted([0.0, 1.0, 9.0].map(DVec2::splat).into_iter()),
            [PathStep::Line(DVec2::splat(9.0))]
        );
    }

    #[test]
    fn a_cusp_stays_a_node() {
        let corner = dvec2(2.0, 0.0);
        let steps = fitted([DVec2::ZERO, corner, DVec2::Y].into_iter());
        assert_eq!(steps, [PathStep::Line(corner), PathStep::Line(DVec2::Y)]);
    }
}
