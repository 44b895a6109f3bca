//! What the frames of an animation have in common, so that the view, the perspective and the ground hold still.

use glam::{DMat3, DVec3};

use crate::geometry::{Aabb3, Rect};
use crate::scene::{Reach, Scene};

#[derive(Clone, Copy, Debug)]
pub struct AnimationBounds {
    /// The bounding box of all the ink.
    pub(super) space: Aabb3,
    /// The height of the lowest point, pen widths aside.
    pub(super) floor: f64,
    pub(super) is_flat: bool,
    /// The bounding box of all that the camera sees, measured from the centre of `space`, about which a turntable turns.
    seen: Option<Rect>,
}

impl AnimationBounds {
    /// `None` for an empty scene.
    pub fn of(scene: &Scene) -> Option<Self> {
        let [x, y, z] = DVec3::AXES.map(|axis| scene.span(axis, Reach::Ink));
        let ([x, y, z], floor) = ([x?, y?, z?], scene.aabb()?.min.y);
        let [min, max] = [0, 1].map(|end| DVec3::new(x[end], y[end], z[end]));
        Some(Self { space: Aabb3 { min, max }, floor, is_flat: scene.is_flat(), seen: None })
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            space: self.space.union(other.space),
            floor: self.floor.min(other.floor),
            is_flat: self.is_flat && other.is_flat,
            seen: None,
        }
    }

    /// Makes room for a box in a camera's view.
    pub fn showing(self, rect: Rect, camera: DMat3) -> Self {
        let rect = self.moved(rect, camera, -1.0);
        Self { seen: Some(self.seen.map_or(rect, |seen| seen.union(rect))), ..self }
    }

    /// The view in which a second camera has the same point in the centre as the first. That point is as far away as
    /// the one round which the cameras turn.
    pub fn followed(bounds: Option<Self>, view: Rect, [from, to]: [DMat3; 2]) -> Rect {
        if from == to {
            return view;
        }
        let pivot =
            bounds.filter(|bounds| bounds.seen.is_some()).map_or(DVec3::ZERO, |bounds| bounds.space.center());
        let point = from * view.center().extend(pivot.dot(from.z_axis));
        let offset = (to.transpose() * point).truncate() - view.center();
        Rect { min: view.min + offset, max: view.max + offset }
    }

    pub(super) fn seen(&self, camera: DMat3) -> Option<Rect> {
        self.seen.map(|seen| self.moved(seen, camera, 1.0))
    }

    fn moved(&self, rect: Rect, camera: DMat3, sense: f64) -> Rect {
        let offset = (camera.transpose() * self.space.center()).truncate() * sense;
        Rect { min: rect.min + offset, max: rect.max + offset }
    }
}
