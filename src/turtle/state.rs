//! The turtle's state: its pose, scale and pen, which each copy of it has for itself.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::Pose;
use crate::geometry::Dashes;
use crate::scene::{Color, Degrees, Oklch, Pen, Placement};

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub pose: Pose,
    pub scale: f64,
    pub mirrored: bool,
    /// The pen's width is before scaling. It has no groups, since those belong to the drawing.
    pub pen: Pen,
    /// The pen's colour before rounding, once it has been shifted.
    pub(super) exact_color: Option<Oklch>,
    pub down: bool,
    /// The turtle draws each dash for itself, so a scene has no pattern. Lengths are before scaling.
    pub dashes: Option<Arc<Dashes>>,
    /// How far the line has come through the pattern.
    pub dash_offset: f64,
    /// The step of the pending path that led here.
    pub(super) last_step: Option<usize>,
    /// The contour of a fill that its steps add to.
    pub(super) contour: u32,
    /// The length of the steps that have changed its z. Only they can have left rounding noise in that.
    pub(super) sloping_travel: f64,
}

impl State {
    pub const START: Self = Self {
        pose: Pose::START,
        scale: 1.0,
        mirrored: false,
        pen: Pen::PLAIN,
        exact_color: None,
        down: true,
        dashes: None,
        dash_offset: 0.0,
        last_step: None,
        contour: 0,
        sloping_travel: 0.0,
    };

    /// A clone that is written in place. One that is made first and then moved is far slower.
    #[inline]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.copy_numbers(other);
        self.pen.layer.clone_from(&other.pen.layer);
        self.dashes.clone_from(&other.dashes);
    }

    /// The same for a state that is about to be dropped, so that no reference need be counted.
    #[inline]
    pub(super) fn take_from(&mut self, other: &mut Self) {
        self.copy_numbers(other);
        std::mem::swap(&mut self.pen.layer, &mut other.pen.layer);
        std::mem::swap(&mut self.dashes, &mut other.dashes);
    }

    #[inline]
    fn copy_numbers(&mut self, other: &Self) {
        let Self {
            pose,
            scale,
            mirrored,
            pen,
            exact_color,
            down,
            dashes: _,
            dash_offset,
            last_step,
            contour,
            sloping_travel,
        } = other;
        let Pen { color, width, cap, join, layer: _, opacity, z_index, groups: _, node } = pen;
        (self.pose, self.scale, self.mirrored, self.exact_color, self.down) =
            (*pose, *scale, *mirrored, *exact_color, *down);
        (self.dash_offset, self.last_step, self.contour) = (*dash_offset, *last_step, *contour);
        (self.sloping_travel, self.pen.color, self.pen.width) = (*sloping_travel, *color, *width);
        (self.pen.cap, self.pen.join, self.pen.opacity, self.pen.z_index) = (*cap, *join, *opacity, *z_index);
        self.pen.node = *node;
    }

    /// What a turtle within a stretch inherits from this one: its pen, and the sign of its scale.
    pub(super) fn within_stretch(&self) -> Self {
        Self {
            scale: self.scale.signum(),
            pen: self.pen.clone(),
            exact_color: self.exact_color,
            ..Self::START
        }
    }

    /// Whether its z is more than rounding noise.
    pub fn has_left_plane(&self) -> bool {
        let at = self.pose.position.abs();
        at.z > 1e-12 * at.max_element().min(self.sloping_travel * 1e3)
    }

    /// Its x and y, and its z if it has left the plane.
    pub fn coordinates(&self) -> Vec<f64> {
        (self.pose.position + 0.0).to_array()[..if self.has_left_plane() { 3 } else { 2 }].to_vec()
    }

    pub fn distance_to(&self, point: DVec2) -> f64 {
        let way = point.extend(0.0) - self.pose.position;
        libm::hypot(libm::hypot(way.x, way.y), way.z)
    }

    pub fn set_color(&mut self, color: Color) {
        (self.pen.color, self.exact_color) = (Some(color), None);
    }

    /// Turns left, or right in a mirror.
    #[inline]
    pub fn turn(&mut self, angle: Degrees) {
        self.pose.turn(if self.mirrored { -angle } else { angle });
    }

    /// Rolls right, or left in a mirror.
    pub fn roll(&mut self, angle: Degrees) {
        self.pose.roll(if self.mirrored { -angle } else { angle });
    }

    /// The turtle's own coordinates: x ahead, y to its left and z up, at its scale.
    pub fn placement(&self) -> Placement {
        let mut axes = self.pose.axes() * self.scale;
        if self.mirrored {
            axes.y_axis = DVec3::ZERO - axes.y_axis;
        }
        let transform = DAffine3::from_mat3_translation(axes, self.pose.position);
        Placement { transform, scale: self.scale.abs(), is_stretched: false, pen: self.pen.clone() }
    }

    /// A state given in this one's own coordinates, seen from outside.
    pub(super) fn then(&self, inner: &Self) -> Self {
        let mut pose = self.pose;
        pose.position = self.placement().point(inner.pose.position);
        pose.follow(&inner.pose, self.mirrored);
        let step = pose.position - self.pose.position;
        let sloping =
            inner.sloping_travel * self.scale.abs() + if step.z == 0.0 { 0.0 } else { step.length() };
        Self {
            pose,
            scale: self.scale * inner.scale,
            mirrored: self.mirrored != inner.mirrored,
            pen: inner.pen.within(&self.pen),
            exact_color: if inner.pen.color.is_some() { inner.exact_color } else { self.exact_color },
            down: inner.down,
            dashes: inner.dashes.clone(),
            dash_offset: inner.dash_offset,
            last_step: inner.last_step,
            contour: if inner.contour == 0 { self.contour } else { inner.contour },
            sloping_travel: self.sloping_travel + sloping,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_state_is_scaled_mirrored_and_turned_by_the_outer() {
        let (mut outer, mut inner) = (State { scale: 2.0, mirrored: true, ..State::START }, State::START);
        outer.pose.turn(Degrees(90.0));
        inner.pose.position = DVec3::new(3.0, 1.0, 0.0);
        inner.turn(Degrees(30.0));
        // 6 ahead is north, 2 to a mirrored left is east, and the left turn becomes a right one.
        let pose = outer.then(&inner).pose;
        assert_eq!((pose.position, pose.bearing()), (DVec3::new(2.0, 6.0, 0.0), Degrees(60.0)));
    }
}
