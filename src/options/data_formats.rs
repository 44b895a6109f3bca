//! The choices that scene JSON and meshes offer.

use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum SceneVersion {
    #[default]
    One = 1,
    Two = 2,
}

impl SceneVersion {
    pub const NEWEST: Self = Self::Two;

    pub fn numbered(number: u64) -> Option<Self> {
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

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum MeshDetail {
    Low,
    #[default]
    Medium,
    High,
}

impl MeshDetail {
    /// How many sides round things have, as a multiple of the usual number.
    pub fn fineness(self) -> f64 {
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

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum UpAxis {
    #[default]
    Y,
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
