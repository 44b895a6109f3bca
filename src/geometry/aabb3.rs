//! The axis-aligned bounding box in three dimensions.

use glam::DVec3;

use super::Rect;

/// The default holds the origin alone. To gather boxes, start from [`Aabb3::EMPTY`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Aabb3 {
    pub min: DVec3,
    pub max: DVec3,
}

impl Aabb3 {
    /// Its union with any box is that box.
    pub const EMPTY: Self = Self { min: DVec3::MAX, max: DVec3::MIN };

    #[inline]
    pub fn of_sphere(center: DVec3, radius: f64) -> Self {
        Self { min: center - radius, max: center + radius }
    }

    /// Each sphere is a centre and a radius.
    pub fn of_spheres(spheres: impl IntoIterator<Item = (DVec3, f64)>) -> Self {
        let boxes = spheres.into_iter().map(|(center, radius)| Self::of_sphere(center, radius));
        boxes.fold(Self::EMPTY, Self::union)
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub fn include(&mut self, other: Self) {
        *self = self.union(other);
    }

    /// Zero for the empty box.
    #[inline]
    pub fn size(self) -> DVec3 {
        (self.max - self.min).max(DVec3::ZERO)
    }

    /// As seen along the z axis.
    pub fn rect(self) -> Rect {
        Rect { min: self.min.truncate(), max: self.max.truncate() }
    }

    pub fn center(self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// The distance from a point to the farthest corner. Zero for the empty box.
    pub fn farthest_from(self, point: DVec3) -> f64 {
        (self.max - point).max(point - self.min).max(DVec3::ZERO).length()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_box_of_two_spheres_touches_both() {
        let bounds = Aabb3::of_spheres([(DVec3::ZERO, 1.0), (DVec3::new(5.0, 0.0, 0.0), 2.0)]);
        assert_eq!((bounds.size(), bounds.center()), (DVec3::new(8.0, 4.0, 4.0), DVec3::new(3.0, 0.0, 0.0)));
    }

    #[test]
    fn the_farthest_corner_of_a_box_is_across_its_diagonal() {
        // 2² + 3² + 6² = 7².
        let bounds = Aabb3 { min: DVec3::ZERO, max: DVec3::new(2.0, 3.0, 6.0) };
        assert_eq!(bounds.farthest_from(DVec3::ZERO), 7.0);
    }

    #[test]
    fn the_empty_box_has_no_size_and_no_reach() {
        assert_eq!((Aabb3::EMPTY.size(), Aabb3::EMPTY.farthest_from(DVec3::ONE)), (DVec3::ZERO, 0.0));
    }
}
