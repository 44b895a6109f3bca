//! The direction from which a scene is seen.

use std::str::FromStr;

use glam::{DMat3, DVec3};

use super::units::numbers;
use crate::scene::Degrees;

/// An orthographic view. Azimuth swings the eye from +z toward +x, and elevation lifts it toward +y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Camera {
    pub azimuth: Degrees,
    pub elevation: Degrees,
}

impl Camera {
    /// The columns are the viewer's right, up, and the direction toward the viewer.
    pub fn axes(self) -> DMat3 {
        let ((sin, cos), (rise, level)) = (self.azimuth.sin_cos(), self.elevation.sin_cos());
        let (right, toward) = (DVec3::new(cos, 0.0, -sin), DVec3::new(sin * level, rise, cos * level));
        DMat3::from_cols(right, toward.cross(right), toward)
    }
}

impl FromStr for Camera {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let [azimuth, elevation] = numbers(text).ok_or("expected two angles in degrees, such as 30,20")?;
        Ok(Self { azimuth: Degrees(azimuth), elevation: Degrees(elevation) })
    }
}
