//! The choices that scene JSON and meshes offer.

use std::str::FromStr;

/// The version of scene JSON, for [`Options::scene_version`](crate::Options::scene_version).
///
/// ```
/// let options = frond::Options::default().scene_version(frond::SceneVersion::Two);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SceneVersion {
    /// Every reused part is written out.
    #[default]
    One = 1,
    /// Each reused part is stored once.
    Two = 2,
}

impl SceneVersion {
    pub(crate) const NEWEST: Self = Self::Two;

    pub(crate) fn numbered(number: u64) -> Option<Self> {
        [Self::One, Self::Two].into_iter().find(|&version| version as u64 == number)
    }
}

impl FromStr for SceneVersion {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().ok().and_then(Self::numbered).ok_or("expected 1 or 2")
    }
}

/// A number of decimal places.
#[derive(Clone, Copy, Debug)]
pub struct Precision(pub i32);

impl Precision {
    pub const EXPECTED: &str = "a whole number from 0 to 20";

    pub fn new(digits: u64) -> Option<Self> {
        (digits <= 20).then_some(Self(digits as i32))
    }
}

impl FromStr for Precision {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().ok().and_then(Self::new).ok_or_else(|| format!("expected {}", Self::EXPECTED))
    }
}

/// How fine a mesh is, for [`Options::mesh_detail`](crate::Options::mesh_detail).
///
/// ```
/// let options = frond::Options::default().mesh_detail(frond::MeshDetail::Low);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshDetail {
    /// Usually a quarter of the triangles, or fewer.
    Low,
    /// The default.
    #[default]
    Medium,
    /// Round things have twice the sides.
    High,
}

impl MeshDetail {
    /// How many sides round things have, as a multiple of the usual number.
    pub(crate) fn fineness(self) -> f64 {
        [0.5, 1.0, 2.0][self as usize]
    }
}

impl FromStr for MeshDetail {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "low" => Ok(Self::Low),
            "medium" => Ok(Self::Medium),
            "high" => Ok(Self::High),
            _ => Err("expected low, medium or high"),
        }
    }
}

/// The axis of a mesh along which the scene's y runs, for [`Options::up`](crate::Options::up).
///
/// ```
/// let options = frond::Options::default().up(frond::UpAxis::Z);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpAxis {
    /// As in glTF and most game engines.
    #[default]
    Y,
    /// As in 3D printing.
    Z,
}

impl FromStr for UpAxis {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "y" | "Y" => Ok(Self::Y),
            "z" | "Z" => Ok(Self::Z),
            _ => Err("expected y or z"),
        }
    }
}
