//! What a stretch makes of round things: ellipses of circles, ellipsoids of dots, and areas of wide lines.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use super::{Degrees, Disc, Placement};
use crate::geometry::{ContourList, Contours, Ellipse, StrokeStyle, Tolerance};

/// How many sides keep a polygon within `tolerance` of a circle. It is a multiple of 4, and at most that of an arc.
fn sides(radius: f64, tolerance: f64) -> u16 {
    // A side strays by r (1 - cos(π / n)), which is under r π² / 2n².
    let needed = PI * (radius / (2.0 * tolerance).max(f64::MIN_POSITIVE)).sqrt();
    ((needed / 4.0).ceil() * 4.0).clamp(8.0, 360.0 / Degrees::ARC_STEP.0) as u16
}

/// The corners of a placed circle.
pub(super) fn ellipse(disc: &Disc, placement: &Placement, tolerance: f64) -> Vec<DVec3> {
    let rim = disc.rim_in(sides(disc.radius * placement.scale, tolerance));
    rim[1..].iter().map(|&point| placement.point(point)).collect()
}

/// The corners of a placed dot in a flat scene, where it is the outline of its ball.
pub(super) fn flat_dot(disc: &Disc, placement: &Placement, tolerance: f64) -> Vec<DVec3> {
    let (shape, center) = (Ellipse::of(placement.transform.matrix3), placement.point(disc.center));
    let rim = Disc::flat(DVec3::ZERO, disc.radius).rim_in(sides(disc.radius * shape.radii()[0], tolerance));
    rim[1..].iter().map(|point| center + (shape.from_circle * point.truncate()).extend(0.0)).collect()
}

/// The triangles of a placed ball. Each shares an edge with an earlier one, so that they make one smooth surface.
pub(super) fn ellipsoid(disc: &Disc, placement: &Placement, tolerance: f64, facets: f64) -> Vec<[DVec3; 3]> {
    /// The triangles grow as the square of the sides, and smooth shading hides them, so they may stray further.
    const COARSER: f64 = 25.0;
    let around =
        (f64::from(sides(disc.radius * placement.scale, tolerance * COARSER).min(64)) * facets) as u16;
    let point = |row: u16, column: u16| {
        let [(width, height), (sin, cos)] = [row, column % around]
            .map(|steps| Degrees(360.0 * f64::from(steps) / f64::from(around)).sin_cos());
        placement.point(disc.center + DVec3::new(width * cos, width * sin, height) * disc.radius)
    };
    let is_mirrored = placement.transform.matrix3.determinant() < 0.0;
    let quads = (0..around / 2).flat_map(|row| (0..around).map(move |column| (row, column)));
    let halves = quads.flat_map(|(row, column)| {
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(down, on)| point(row + down, column + on));
        [[a, c, d], [a, b, c]]
    });
    // At a pole, one half of each quad has no area.
    let triangles = halves.filter(|[a, b, c]| a != b && b != c && c != a);
    triangles.map(|[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] }).collect()
}

impl Placement {
    /// The width of a round tube as thick as a placed one of width 1 that runs along `step`, in the part's coordinates.
    pub fn tube_scale(&self, step: DVec3) -> f64 {
        if !self.is_stretched {
            return self.scale;
        }
        if step == DVec3::ZERO {
            // Its ball must not stick out of a tube that starts there.
            return DVec3::AXES.map(|axis| self.tube_scale(axis)).into_iter().fold(f64::MAX, f64::min);
        }
        // The volume is the cross-section times the length.
        let lengthening = self.transform.transform_vector3(step).length() / step.length();
        let mean = self.mean_scale();
        Some(mean * (mean / lengthening).sqrt()).filter(|scale| scale.is_finite()).unwrap_or(mean)
    }
}

/// The area that an elliptical pen covers along flat lines. `pen` maps a round one of width 1 to it.
pub(super) fn stroke_outline(
    runs: Contours<DVec3>,
    pen: Ellipse,
    stroke_style: StrokeStyle,
    tolerance: f64,
) -> ContourList<DVec3> {
    let (Some(to_circle), Some(&origin)) = (pen.to_circle(), runs.points.first()) else {
        return ContourList::default();
    };
    // In these coordinates the pen is round, and has a width of 1.
    let own = ContourList::mapped(runs, |point| to_circle * (point - origin).truncate()).with_ends_met(1e-6);
    let tolerance = Tolerance::everywhere((tolerance / pen.radii()[0]).max(1e-4));
    let placed = |point: DVec2| origin + (pen.from_circle * point).extend(0.0);
    ContourList::mapped(stroke_style.outline(own.view(), 1.0, tolerance).view(), placed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::{DAffine3, DMat3};

    fn stretch(along: f64, across: f64) -> Placement {
        Placement::affine(DAffine3::from_mat3(DMat3::from_diagonal(DVec3::new(along, across, across))))
    }

    #[test]
    fn a_tube_keeps_its_width_when_it_is_only_made_longer() {
        assert!((stretch(4.0, 1.0).tube_scale(DVec3::X) - 1.0).abs() < 1e-12);
        // Across the stretch its section is an ellipse of 4 by 1, which has the area of a circle of 2.
        assert!((stretch(4.0, 1.0).tube_scale(DVec3::Y) - 2.0).abs() < 1e-12);
    }

    #[test]
    fn an_ellipsoid_is_closed_and_faces_outward() {
        for along in [3.0, -3.0] {
            let triangles = ellipsoid(&Disc::flat(DVec3::ZERO, 1.0), &stretch(along, 1.0), 0.0, 1.0);
            let volume: f64 = triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0).sum();
            // Of 4πabc / 3, facets of 5.6° miss 0.4%.
            assert!((volume / (4.0 * PI) - 0.996).abs() < 0.001, "{volume}");
        }
    }
}
