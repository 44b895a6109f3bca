//! Flattens circles and arcs to polygons, by halving each arc until it is within a tolerance.

use glam::DVec2;

use super::Rect;

/// How closely a polygon follows a curve.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub max_error: f64,
    /// Outside this the curve may be coarse, so that one far larger than the page costs little.
    pub within: Rect,
}

impl Tolerance {
    pub fn everywhere(tolerance: f64) -> Self {
        Self { max_error: tolerance, within: Rect::EVERYTHING }
    }

    /// A circle as a counter-clockwise polygon.
    pub fn circle(self, center: DVec2, radius: f64) -> Vec<DVec2> {
        let mut points = Vec::new();
        for from in [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y] {
            points.push(center + from * radius);
            self.arc(center, radius, [from, from.perp()], &mut points);
        }
        points
    }

    /// Adds the points between two directions that are at most a quarter turn apart.
    pub(super) fn arc(self, center: DVec2, radius: f64, [from, to]: [DVec2; 2], out: &mut Vec<DVec2>) {
        let chord = from.midpoint(to);
        let sagitta = radius * (1.0 - chord.length());
        let bounds = Rect::bounding(&[center + from * radius, center + to * radius]).inflate(sagitta);
        // The lower limit ends the halving at the precision of an f64. The upper one makes even the smallest
        // circle an octagon, whose sagitta is 0.076 of its radius.
        if sagitta > self.max_error.clamp(radius * 1e-15, radius * 0.1) && bounds.overlaps(self.within) {
            let middle = chord.normalize();
            self.arc(center, radius, [from, middle], out);
            out.push(center + middle * radius);
            self.arc(center, radius, [middle, to], out);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sides_double_until_they_are_within_the_tolerance() {
        // The sagitta of an n-gon is 1 - cos(π / n): 0.0192 for 16 sides, and 0.0048 for 32.
        let ring = Tolerance::everywhere(0.01).circle(DVec2::ONE, 1.0);
        assert_eq!(ring.len(), 32);
        assert!(ring.iter().all(|point| (point.distance(DVec2::ONE) - 1.0).abs() < 1e-12));
    }

    #[test]
    fn the_smallest_circle_is_an_octagon() {
        assert_eq!(Tolerance::everywhere(1.0).circle(DVec2::ZERO, 1e-3).len(), 8);
    }

    #[test]
    fn a_circle_out_of_view_is_not_refined() {
        let tolerance = Tolerance { max_error: 1e-6, within: Rect::from_size(DVec2::ONE) };
        assert_eq!(tolerance.circle(DVec2::splat(100.0), 1.0).len(), 4);
    }
}
