//! How a script wants its scene to be seen: the look, the camera and the light.

use glam::{DMat3, DVec3};

use super::Degrees;

/// How a picture is drawn, for [`Options::look`](crate::Options::look).
/// See [`Options`](crate::Options) for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Look {
    /// In flat colours.
    #[default]
    Flat,
    /// Lit by a sun, with shadows.
    Lit,
    /// In outlines, with hidden lines removed.
    Ink,
}

impl Look {
    pub(crate) const ALL: [Self; 3] = [Self::Flat, Self::Lit, Self::Ink];

    pub(crate) fn name(self) -> &'static str {
        ["flat", "lit", "ink"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|look| look.name() == name)
    }
}

/// Where the eye or the sun is. Azimuth swings it from +z toward +x, and elevation lifts it toward +y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AzimuthElevation {
    pub azimuth: Degrees,
    pub elevation: Degrees,
}

impl AzimuthElevation {
    /// The columns are the viewer's right, up, and the direction toward the viewer.
    pub fn axes(self) -> DMat3 {
        let ((sin, cos), (rise, level)) = (self.azimuth.sin_cos(), self.elevation.sin_cos());
        let (right, toward) = (DVec3::new(cos, 0.0, -sin), DVec3::new(sin * level, rise, cos * level));
        DMat3::from_cols(right, toward.cross(right), toward)
    }

    pub fn angles(self) -> [f64; 2] {
        [self.azimuth.0, self.elevation.0]
    }
}

impl From<[f64; 2]> for AzimuthElevation {
    fn from([azimuth, elevation]: [f64; 2]) -> Self {
        Self { azimuth: Degrees(azimuth), elevation: Degrees(elevation) }
    }
}

/// The field of view: the angle that the scene takes up in the eye. 0 is an orthographic view.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fov(Degrees);

impl Fov {
    pub const EXPECTED: &str = "a field of view from 0 to 150 degrees";

    pub fn new(degrees: f64) -> Option<Self> {
        (0.0..=150.0).contains(&degrees).then_some(Self(Degrees(degrees)))
    }

    pub fn degrees(self) -> f64 {
        self.0.0
    }
}

/// What is `None` has not been asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ViewSettings {
    pub look: Option<Look>,
    pub camera: Option<AzimuthElevation>,
    pub fov: Option<Fov>,
    pub sun: Option<AzimuthElevation>,
    pub has_ground: bool,
}

impl ViewSettings {
    pub fn or(self, other: Self) -> Self {
        Self {
            look: self.look.or(other.look),
            camera: self.camera.or(other.camera),
            fov: self.fov.or(other.fov),
            sun: self.sun.or(other.sun),
            has_ground: self.has_ground || other.has_ground,
        }
    }

    pub fn has_perspective(&self) -> bool {
        self.fov.is_some_and(|fov| fov.degrees() > 0.0)
    }

    pub fn look(&self) -> Look {
        self.look.unwrap_or_default()
    }

    /// By default it looks straight on, or a little from above if there is a shadow on the ground to be seen.
    pub fn camera(&self) -> AzimuthElevation {
        let shows_ground = self.has_ground && self.look() == Look::Lit;
        self.camera.unwrap_or([0.0, if shows_ground { 15.0 } else { 0.0 }].into())
    }

    /// Unless it is aimed, it shines over the viewer's left shoulder.
    pub fn sun(&self) -> AzimuthElevation {
        self.sun.unwrap_or([self.camera().azimuth.0 - 50.0, 52.0].into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_viewer_on_the_x_axis_has_minus_z_to_the_right() {
        let axes = AzimuthElevation::from([90.0, 0.0]).axes();
        assert_eq!(axes, DMat3::from_cols(-DVec3::Z, DVec3::Y, DVec3::X));
    }
}
