//! Where a part is placed, and the circles that are placed with it.

use glam::{DAffine3, DVec3};

use super::{Degrees, Pen};
use crate::geometry::largest_stretch;

/// Where, how large and with which pen a part is placed.
#[derive(Clone, Debug)]
pub struct Placement {
    pub transform: DAffine3,
    /// The most by which the transform lengthens anything. It is never negative.
    pub scale: f64,
    /// Whether it scales some directions more than others. Otherwise the transform is a similarity: a rotation or
    /// reflection, a uniform scaling and a translation.
    pub is_stretched: bool,
    pub pen: Pen,
}

impl Placement {
    pub const IDENTITY: Self =
        Self { transform: DAffine3::IDENTITY, scale: 1.0, is_stretched: false, pen: Pen::INHERITED };

    /// Whether it places a part just as that is.
    pub fn is_identity(&self) -> bool {
        self.transform == Self::IDENTITY.transform && self.pen == Self::IDENTITY.pen
    }

    /// By any affine map, and with a pen that inherits everything.
    pub fn affine(transform: DAffine3) -> Self {
        let scale = largest_stretch(transform.matrix3);
        let is_stretched = scale.is_normal() && (transform.matrix3 / scale).determinant().abs() < 1.0 - 1e-9;
        Self { transform, scale, is_stretched, pen: Pen::INHERITED }
    }

    /// The placement of something that is placed at `inner` within this one.
    #[inline]
    pub fn then(&self, inner: &Self) -> Self {
        let (transform, pen) = (self.transform * inner.transform, inner.pen.within(&self.pen));
        if self.is_stretched && inner.is_stretched {
            // The two may stretch different directions most, or undo each other.
            return Self { pen, ..Self::affine(transform) };
        }
        let is_stretched = self.is_stretched || inner.is_stretched;
        Self { transform, scale: self.scale * inner.scale, is_stretched, pen }
    }

    /// The scale of a similarity that changes volumes as this does.
    pub fn mean_scale(&self) -> f64 {
        match self.is_stretched && self.scale.is_normal() {
            true => self.scale * libm::cbrt((self.transform.matrix3 / self.scale).determinant().abs()),
            false => self.scale,
        }
    }

    #[inline]
    pub fn point(&self, point: DVec3) -> DVec3 {
        self.transform.transform_point3(point)
    }

    /// With a pen that inherits everything. `None` if it flattens things, or the scale is 0.
    pub fn inverse(&self) -> Option<Self> {
        let unit = self.transform.matrix3 / self.scale;
        let axes = match self.is_stretched {
            true => unit.try_inverse()? / self.scale,
            false => unit.transpose() / self.scale,
        };
        let transform = DAffine3::from_mat3_translation(axes, -(axes * self.transform.translation));
        transform.is_finite().then(|| match self.is_stretched {
            true => Self::affine(transform),
            false => Self { transform, scale: self.scale.recip(), ..Self::IDENTITY },
        })
    }
}

/// A size as a key for hash tables. The order in which scales were multiplied must not matter, so the last 20 of the 52
/// bits are rounded off.
#[inline]
pub fn size_key(size: f64) -> u64 {
    (size.abs().to_bits() + (1 << 19)) >> 20
}

/// A circle. Its style says whether it is a dot, which looks round from every side.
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

    /// Whether it is parallel to the xy plane.
    #[inline]
    pub fn is_level(&self) -> bool {
        self.normal.truncate().length() < 1e-9
    }

    /// The corners of the rim as a polygon.
    pub fn ring(&self) -> Vec<DVec3> {
        let mut rim = self.rim();
        rim.remove(0);
        rim
    }

    /// The placement must not be stretched.
    pub(super) fn placed(&self, placement: &Placement) -> Self {
        let normal = placement.transform.transform_vector3(self.normal).normalize_or(DVec3::Z);
        Self { center: placement.point(self.center), radius: self.radius * placement.scale, normal }
    }

    /// The rim as a closed polyline.
    pub fn rim(&self) -> Vec<DVec3> {
        self.rim_in((360.0 / Degrees::ARC_STEP.0) as u16)
    }

    /// The same in so many steps.
    pub(super) fn rim_in(&self, steps: u16) -> Vec<DVec3> {
        // Any axis that is rarely a normal will do; it only has to vary smoothly with the normal.
        let across = DVec3::new(1.0, 0.0, 0.012_345).reject_from_normalized(self.normal);
        let across = across.try_normalize().unwrap_or_else(|| self.normal.any_orthonormal_vector());
        let (x, y) = (across * self.radius, self.normal.cross(across) * self.radius);
        let turns = (0..=steps).map(|step| Degrees(360.0 * f64::from(step) / f64::from(steps)).sin_cos());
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
        let placement = Placement { transform, scale: 2.0, ..Placement::IDENTITY };
        let (inner, outer) = (DVec3::new(3.0, 1.0, 0.0), DVec3::new(8.0, 6.0, 0.0));
        assert_eq!((placement.point(inner), placement.inverse().unwrap().point(outer)), (outer, inner));
    }

    #[test]
    fn stretches_that_undo_each_other_make_a_similarity() {
        let stretch = Placement::affine(DAffine3::from_scale(DVec3::new(4.0, 1.0, 1.0)));
        let both = stretch.then(&stretch.inverse().unwrap());
        assert!(stretch.is_stretched && !both.is_stretched && (both.scale - 1.0).abs() < 1e-12);
    }
}
