//! Flattens the cubic Bézier curve that one step of a smooth line takes.

use glam::DVec3;

use crate::geometry::on_cubic;
use crate::scene::Degrees;

/// How a curve passes through one end of a step.
#[derive(Clone, Copy)]
pub(super) struct Tangent {
    /// A unit vector.
    pub heading: DVec3,
    /// The length of the step beyond that end.
    pub neighbour: f64,
}

/// The points of a cubic from one end to the other, without the first. Where a line ends, or turns right
/// back, there is no tangent. Through the corners of a regular polygon it follows the circle.
pub(super) fn curve([from, to]: [DVec3; 2], tangents: [Option<Tangent>; 2]) -> Vec<DVec3> {
    let Some(ahead) = (to - from).try_normalize() else { return vec![to] };
    let length = from.distance(to);
    // For an arc, a handle is 2/3 of the chord over 1 + the cosine of its angle with the chord.
    let handle = |tangent: Option<Tangent>| {
        let Tangent { heading, neighbour } = tangent.filter(|tangent| tangent.heading.dot(ahead) > 0.0)?;
        // A long step beside a short one would otherwise swing wide.
        let span = length * (neighbour / length).sqrt().min(1.0);
        // A turn of more than a right angle keeps some of its point.
        let (cosine, square) = (heading.dot(ahead), std::f64::consts::FRAC_1_SQRT_2);
        Some(heading * (span * 2.0 / 3.0 / (1.0 + cosine.max(square)) * (cosine / square).min(1.0)))
    };
    let [first, second] = match tangents.map(handle) {
        [Some(start), Some(end)] => [from + start, to - end],
        [Some(start), None] => [from + start, to.midpoint(from + start)],
        [None, Some(end)] => [from.midpoint(to - end), to - end],
        [None, None] => return vec![to],
    };
    // One segment for each `ARC_STEP` that the control polygon turns, with no extra one for rounding.
    let legs = [first - from, second - first, to - second].map(DVec3::normalize_or_zero);
    let turning: f64 = legs.windows(2).map(|legs| libm::acos(legs[0].dot(legs[1]).clamp(-1.0, 1.0))).sum();
    let count = (turning.to_degrees() / Degrees::ARC_STEP.0 - 1e-3).ceil().max(1.0);
    (1..count as u16)
        .map(|step| on_cubic([from, first, second, to], f64::from(step) / count))
        .chain([to])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_side_of_a_square_becomes_a_quarter_of_its_circle() {
        let tangent = |heading| Some(Tangent { heading, neighbour: std::f64::consts::SQRT_2 });
        let points = curve([DVec3::X, DVec3::Y], [tangent(DVec3::Y), tangent(-DVec3::X)]);
        // 90° in steps of 2°. The usual cubic strays from a quarter circle by 0.027% of the radius.
        assert_eq!(points.len(), 45);
        assert!(points.iter().all(|point| (point.length() - 1.0).abs() < 2.8e-4));
    }

    #[test]
    fn a_step_without_tangents_is_straight() {
        assert_eq!(curve([DVec3::ZERO, DVec3::X], [None, None]), [DVec3::X]);
    }
}
