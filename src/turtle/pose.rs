//! Where the turtle is and which way it faces.

use glam::{DMat3, DVec3};

use crate::scene::Degrees;

/// The orientation is a turn of `yaw` within a plane. Flat drawing never changes the plane, so its
/// headings are sums of degrees, and 30° + 60° is exactly north.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub position: DVec3,
    /// Heading, left and up when `yaw` is 0.
    plane: DMat3,
    yaw: Degrees,
    heading: DVec3,
}

impl Pose {
    pub const START: Self =
        Self { position: DVec3::ZERO, plane: DMat3::IDENTITY, yaw: Degrees(0.0), heading: DVec3::X };

    #[inline]
    pub fn heading(&self) -> DVec3 {
        self.heading
    }

    pub fn up(&self) -> DVec3 {
        self.plane.z_axis
    }

    /// The columns are heading, left and up.
    pub fn axes(&self) -> DMat3 {
        DMat3::from_cols(self.heading, self.up().cross(self.heading), self.up())
    }

    /// The direction of travel as seen from above, counter-clockwise from east.
    pub fn bearing(&self) -> Degrees {
        if self.plane == DMat3::IDENTITY {
            return self.yaw;
        }
        Degrees(libm::atan2(self.heading.y, self.heading.x).to_degrees()).wrapped()
    }

    /// Lays the turtle flat, facing `bearing`.
    pub fn set_bearing(&mut self, bearing: Degrees) {
        *self = Self { position: self.position, ..Self::START };
        self.turn(bearing);
    }

    /// Positive is left.
    #[inline]
    pub fn turn(&mut self, angle: Degrees) {
        let angle = if angle.0.abs() < 360.0 { angle } else { angle.wrapped() };
        self.yaw = Degrees(self.yaw.0 + angle.0).wrapped();
        let (sin, cos) = self.yaw.sin_cos();
        self.heading = self.plane.x_axis * cos + self.plane.y_axis * sin;
    }

    /// Positive is up.
    pub fn pitch(&mut self, angle: Degrees) {
        let (sin, cos) = angle.sin_cos();
        self.orient(self.heading * cos + self.up() * sin, self.up() * cos - self.heading * sin);
    }

    /// Positive lifts the left side.
    pub fn roll(&mut self, angle: Degrees) {
        let (sin, cos) = angle.sin_cos();
        self.orient(self.heading, self.up() * cos - self.axes().y_axis * sin);
    }

    /// Squares the axes up again, so that rounding cannot accumulate over many turns.
    pub fn orient(&mut self, heading: DVec3, up: DVec3) {
        self.heading = heading.normalize();
        let left = up.cross(self.heading).normalize();
        self.plane = DMat3::from_cols(self.heading, left, self.heading.cross(left));
        self.yaw = Degrees(0.0);
    }

    /// Turns as a turtle did that went from [`Pose::START`] to `end`, or as its mirror image did.
    pub fn follow(&mut self, end: &Self, mirrored: bool) {
        let side = if mirrored { -1.0 } else { 1.0 };
        if end.plane != DMat3::IDENTITY {
            let to_world = |local: DVec3| self.axes() * DVec3::new(local.x, local.y * side, local.z);
            self.orient(to_world(end.plane.x_axis), to_world(end.plane.z_axis));
        }
        self.turn(Degrees(end.yaw.0 * side));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirty_and_sixty_degrees_make_exactly_north() {
        let mut pose = Pose::START;
        pose.turn(Degrees(30.0));
        pose.turn(Degrees(60.0));
        assert_eq!(pose.heading(), DVec3::Y);
    }

    #[test]
    fn pitching_up_a_quarter_turn_heads_along_z() {
        let mut pose = Pose::START;
        pose.pitch(Degrees(90.0));
        assert_eq!((pose.heading(), pose.up()), (DVec3::Z, -DVec3::X));
    }
}
