//! The turtle's state: its pose, scale and pen, which each copy of it has for itself.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::Pose;
use crate::geometry::Dashes;
use crate::scene::{Color, Degrees, Oklch, Pen, Placement};

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub pose: Pose,
    pub scale: f64,
    pub mirrored: bool,
    /// The pen's width is before scaling.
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
    };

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
        Placement { transform, scale: self.scale.abs(), pen: self.pen.clone() }
    }

    /// A state given in this one's own coordinates, seen from outside.
    pub(super) fn then(&self, inner: &Self) -> Self {
        let mut pose = self.pose;
        pose.position = self.placement().point(inner.pose.position);
        pose.follow(&inner.pose, self.mirrored);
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
