//! The outline of a stroke of variable width.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec2;

use super::{Cap, ContourList, Contours};

/// The most that a rounded corner turns between two points, in radians.
const ARC_STEP: f64 = PI / 18.0;

/// One side of a step: the right-hand tangent to the discs at its ends.
struct Side {
    heading: f64,
    /// The angle by which the side leans toward the centre line, as the stroke narrows.
    lean: f64,
    length: f64,
    /// The centre and the radius of the disc at its end.
    end: (DVec2, f64),
    ends_smoothly: bool,
}

/// A ring that covers a line under the nonzero rule. Each point has a radius, and corners are round.
pub fn tapered(line: Contours<(DVec2, f64)>, [first, last]: [Cap; 2]) -> ContourList {
    let side = |from: usize, to: usize| {
        let (from, end, ends_smoothly) = (line.points[from], line.points[to], line.is_smooth(to));
        let (step, length) = (end.0 - from.0, end.0.distance(from.0));
        let lean = libm::asin(((from.1 - end.1) / length).clamp(-1.0, 1.0));
        (length > 0.0).then(|| Side {
            heading: libm::atan2(step.y, step.x),
            lean,
            length,
            end,
            ends_smoothly,
        })
    };
    let out: Vec<Side> = (1..line.points.len()).filter_map(|at| side(at - 1, at)).collect();
    let back: Vec<Side> = (1..line.points.len()).rev().filter_map(|at| side(at, at - 1)).collect();
    let mut ring = ContourList::default();
    for (sides, cap) in [(out, last), (back, first)] {
        sides.windows(2).for_each(|pair| corner(&pair[0], &pair[1], &mut ring));
        if let Some(side) = sides.last() {
            end(side, cap, &mut ring);
        }
    }
    ring
}

impl Side {
    /// The point of the disc at its end that lies `turn` further round than the side does.
    fn rim(&self, turn: f64) -> DVec2 {
        self.end.0 + direction(self.heading - FRAC_PI_2 + self.lean + turn) * self.end.1
    }

    fn round(&self, sweep: f64, ring: &mut ContourList) {
        let steps = (sweep / ARC_STEP).ceil().max(1.0);
        for step in (0..=steps as u16).map(f64::from) {
            ring.push_point(self.rim(sweep * step / steps), 0.0 < step && step < steps);
        }
    }
}

fn direction(angle: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(angle);
    DVec2::new(cos, sin)
}

fn corner(before: &Side, after: &Side, ring: &mut ContourList) {
    let turn = (after.heading - before.heading + PI).rem_euclid(2.0 * PI) - PI;
    let sweep = turn + after.lean - before.lean;
    // One point serves for a slight corner, unless its arc is longer than a step beside it.
    if sweep.abs() < ARC_STEP / 2.0 && sweep.abs() * before.end.1 < before.length.min(after.length) {
        ring.push_point(before.rim(sweep / 2.0), before.ends_smoothly);
    } else if sweep > 0.0 {
        before.round(sweep, ring);
    } else {
        // Going through the corner on its inner side keeps the whole of both steps, however short.
        ring.points.extend([before.rim(0.0), before.end.0, before.rim(sweep)]);
    }
}

fn end(side: &Side, cap: Cap, ring: &mut ContourList) {
    let (sweep, (center, radius)) = (PI - 2.0 * side.lean, side.end);
    let ahead = direction(side.heading) * radius;
    let [right, left] = [center - ahead.perp(), center + ahead.perp()];
    match cap {
        _ if radius == 0.0 => ring.points.push(center),
        Cap::Round => side.round(sweep, ring),
        Cap::Butt => ring.points.extend([right, left]),
        Cap::Square => ring.points.extend([right, right + ahead, left + ahead, left]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The area of a straight stroke of length 4.
    fn area([start, end]: [f64; 2], cap: Cap) -> f64 {
        tapered(Contours::one(&[(DVec2::ZERO, start), (DVec2::new(4.0, 0.0), end)]), [cap; 2]).view().area()
    }

    #[test]
    fn a_narrowing_stroke_with_butt_caps_is_a_trapezium() {
        // (2 + 1) / 2 × 4, and a triangle where it comes to a point.
        assert!((area([1.0, 0.5], Cap::Butt) - 6.0).abs() < 1e-12);
        assert!((area([1.0, 0.0], Cap::Butt) - 4.0).abs() < 1e-12);
    }

    #[test]
    fn square_caps_add_a_radius_at_each_end() {
        assert!((area([1.0, 1.0], Cap::Square) - 2.0 * 6.0).abs() < 1e-12);
    }

    #[test]
    fn round_caps_add_a_disc() {
        // In steps of 10°, the disc has the area 18 sin 10° = π - 0.0159.
        assert!((area([1.0, 1.0], Cap::Round) - (8.0 + PI)).abs() < 0.016);
    }
}
