//! Circles and arcs as polygons.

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

    pub fn ring(self, center: DVec2, radius: f64) -> Vec<DVec2> {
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
        let bulge = radius * (1.0 - chord.length());
        let reach = Rect::bounding(&[center + from * radius, center + to * radius]).inflate(bulge);
        // However small, a circle is at least an octagon.
        if bulge > self.max_error.clamp(radius * 1e-15, radius * 0.1) && reach.overlaps(self.within) {
            let middle = chord.normalize();
            self.arc(center, radius, [from, middle], out);
            out.push(center + middle * radius);
            self.arc(center, radius, [middle, to], out);
        }
    }
}
