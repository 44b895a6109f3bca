//! How the camera sees the world, and how much of it there is to see.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::{AnimationBounds, Light};
use crate::geometry::Rect;
use crate::scene::{Degrees, Fov, Reach, Scene};

/// Without it the view is orthographic. Things keep their size in the plane through the scene's centre, which the eye looks at.
#[derive(Clone, Copy, Debug)]
pub struct Perspective {
    /// Along the camera's axes.
    pub center: DVec3,
    pub distance: f64,
}

impl Perspective {
    /// The eye stands where the sphere round the scene takes up the field of view.
    pub fn new(scene: &Scene, shared: Option<AnimationBounds>, camera: DMat3, fov: Fov) -> Option<Self> {
        let bounds = (fov.degrees() > 1e-3).then(|| shared.or_else(|| AnimationBounds::of(scene)))?;
        let space = bounds.filter(|bounds| !(bounds.is_flat && camera == DMat3::IDENTITY))?.space;
        let distance = space.size().length() / 2.0 / Degrees(fov.degrees() / 2.0).sin_cos().0;
        distance.is_normal().then(|| Self { center: camera.transpose() * space.center(), distance })
    }

    /// Of what lies at this height above the page. Only a shadow can reach the eye.
    #[inline]
    pub fn magnification(&self, z: f64) -> f64 {
        self.distance / (self.distance + self.center.z - z).max(self.distance / 100.0)
    }

    /// Planes stay planes, and what is in front stays so.
    #[inline]
    pub fn project(&self, seen: DVec3) -> DVec3 {
        self.center + (seen - self.center) * self.magnification(seen.z)
    }
}

/// The bounding box of the ink and its shadow, in perspective if there is any.
pub(super) fn seen_box(
    scene: &Scene,
    camera: DMat3,
    perspective: Option<Perspective>,
    light: Option<Light>,
) -> Option<Rect> {
    /// Each searches the scene once.
    const SECANT_STEPS: usize = 6;
    /// A step along a flatter slope would overshoot by far.
    const FLATTEST_SLOPE: f64 = -0.02;
    let of_ink = |direction: DVec3| {
        direction.try_normalize().map_or(0.0, |unit| scene.farthest(unit, Reach::Bodies) * direction.length())
    };
    let shadow = light.and_then(|light| light.framed_shadow(camera));
    let farthest = |direction: DVec3| {
        let of_shadow =
            |cast: DAffine3| of_ink(cast.matrix3.transpose() * direction) + cast.translation.dot(direction);
        shadow.map_or(f64::MIN, of_shadow).max(of_ink(direction))
    };
    let side = |toward: DVec2| {
        let axis = camera * toward.extend(0.0);
        let Some(Perspective { center, distance }) = perspective else { return farthest(axis) };
        // How far the scene sticks out of the plane through the eye that meets the page `offset` from its centre.
        let excess = |offset: f64| {
            let direction = axis + camera.z_axis * (offset / distance);
            farthest(direction) - direction.dot(camera * center) - offset
        };
        // The secant method finds the offset at which the plane just touches the scene.
        let (mut last_offset, mut last_excess) = (0.0, excess(0.0));
        let mut offset = last_excess;
        for _ in 0..SECANT_STEPS {
            let now = excess(offset);
            let slope = (now - last_excess) / (offset - last_offset);
            if now.abs() < 1e-9 * distance || slope.is_nan() || slope > FLATTEST_SLOPE {
                break;
            }
            (last_offset, last_excess, offset) = (offset, now, offset - now / slope);
        }
        toward.dot(center.truncate()) + offset
    };
    (!scene.is_empty()).then(|| Rect {
        min: -DVec2::new(side(DVec2::NEG_X), side(DVec2::NEG_Y)),
        max: DVec2::new(side(DVec2::X), side(DVec2::Y)),
    })
}
