//! Views, cameras and looks as people write them.

use std::str::FromStr;

use glam::DVec2;

use super::numbers;
use crate::geometry::Rect;
use crate::scene::{AzimuthElevation, FARTHEST, Fov, Look};

impl FromStr for Rect {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::view(numbers(text).ok_or("expected four numbers, X0,Y0,X1,Y1")?)
    }
}

impl Rect {
    /// A part of the world, from two opposite corners.
    pub fn view([x0, y0, x1, y1]: [f64; 4]) -> Result<Self, String> {
        let rect = Self::bounding(&[DVec2::new(x0, y0), DVec2::new(x1, y1)]);
        let in_reach = [x0, y0, x1, y1].iter().all(|number| number.abs() <= FARTHEST);
        if in_reach && rect.size().min_element() >= FARTHEST.recip() {
            return Ok(rect);
        }
        Err("the view needs a finite width and height, both above zero".to_owned())
    }
}

impl FromStr for AzimuthElevation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::checked(numbers(text).unwrap_or([f64::NAN; 2]))
    }
}

impl AzimuthElevation {
    pub(super) fn checked(angles: [f64; 2]) -> Result<Self, String> {
        let is_finite = angles.iter().all(|angle| angle.is_finite());
        is_finite
            .then(|| angles.into())
            .ok_or_else(|| "expected two angles in degrees, such as 30,20".to_owned())
    }
}

impl FromStr for Fov {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        numbers(text)
            .and_then(|[degrees]| Self::new(degrees))
            .ok_or_else(|| format!("expected {}", Self::EXPECTED))
    }
}

impl FromStr for Look {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::named(&text.to_lowercase()).ok_or_else(|| "expected flat, lit or ink".to_owned())
    }
}
