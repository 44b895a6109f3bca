//! Where a part is placed, and the circles that are placed with it.

use glam::{DAffine3, DVec3};

use super::{Degrees, Pen};

/// Where, how large and with which pen a part is placed.
#[derive(Clone, Debug)]
pub struct Placement {
    /// A similarity: a rotation or reflection, a uniform scaling and a translation.
    pub transform: DAffine3,
    /// The transform's scale factor, never negative.
    pub scale: f64,
    pub pen: Pen,
}

impl Placement {
    pub const IDENTITY: Self = Self { transform: DAffine3::IDENTITY, scale: 1.0, pen: Pen::INHERITED };

    /// The placement of something that is placed at `inner` within this one.
    #[inline]
    pub fn then(&self, inner: &Self) -> Self {
        Self {
            transform: self.transform * inner.transform,
            scale: self.scale * inner.scale,
            pen: inner.pen.within(&self.pen),
        }
    }

    #[inline]
    pub fn point(&self, point: DVec3) -> DVec3 {
        self.transform.transform_point3(point)
    }

    /// With a pen that inherits everything. `None` if the scale is 0.
    pub fn inverse(&self) -> Option<Self> {
        // The matrix is orthogonal times the scale, so its transpose inverts it but for the scale squared.
        let axes = self.transform.matrix3.transpose() / self.scale / self.scale;
        let transform = DAffine3::from_mat3_translation(axes, -(axes * self.transform.translation));
        transform.is_finite().then(|| Self { transform, scale: self.scale.recip(), pen: Pen::INHERITED })
    }
}

/// A circle. With a fill and no stroke it is a dot, which looks round from every side.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub center: DVec3,
    pub radius: f64,
    pub normal: DVec3,
}

impl Disc {
    pub fn flat(center: DVec3, radius: f64) -> Self {
        Self { center, radius, normal: DVec3::Z }
    }

    pub(super) fn placed(&self, placement: &Placement) -> Self {
        let normal = placement.transform.transform_vector3(self.normal).normalize_or(DVec3::Z);
        Self { center: placement.point(self.center), radius: self.radius * placement.scale, normal }
    }

    /// The rim as a closed polyline.
    pub fn rim(&self) -> Vec<DVec3> {
        // Any axis that is rarely a normal will do; it only has to vary smoothly with the normal.
        let across = DVec3::new(1.0, 0.0, 0.012_345).reject_from_normalized(self.normal);
        let across = across.try_normalize().unwrap_or_else(|| self.normal.any_orthonormal_vector());
        let (x, y) = (across * self.radius, self.normal.cross(across) * self.radius);
        let steps = (360.0 / Degrees::ARC_STEP.0) as u16;
        let turns = (0..=steps).map(|step| Degrees(f64::from(step) * Degrees::ARC_STEP.0).sin_cos());
        turns.map(|(sin, cos)| self.center + x * cos + y * sin).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::DMat3;

    #[test]
    fn the_inverse_undoes_a_turn_a_scaling_and_a_move() {
        let axes = DMat3::from_cols(DVec3::Y, -DVec3::X, DVec3::Z) * 2.0;
        let transform = DAffine3::from_mat3_translation(axes, DVec3::X * 10.0);
        let placement = Placement { transform, scale: 2.0, pen: Pen::INHERITED };
        let (inner, outer) = (DVec3::new(3.0, 1.0, 0.0), DVec3::new(8.0, 6.0, 0.0));
        assert_eq!((placement.point(inner), placement.inverse().unwrap().point(outer)), (outer, inner));
    }
}
