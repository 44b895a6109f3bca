//! The numbers that the turtle's commands take, each with its range. Scripts and Rust programs get the same checks.

use crate::scene::{Degrees, FARTHEST};

pub trait Quantity: Sized {
    /// What an error says that it should have been.
    const EXPECTED: &'static str;

    /// `None` if the number is out of range.
    fn new(number: f64) -> Option<Self>;
}

/// A size from 0 up.
pub struct Extent(pub f64);

impl Quantity for Extent {
    const EXPECTED: &'static str = "a size from 0 up";

    #[inline]
    fn new(size: f64) -> Option<Self> {
        (0.0..=FARTHEST).contains(&size).then_some(Self(size))
    }
}

/// A number from 0 to 1.
pub struct Fraction(pub f64);

impl Quantity for Fraction {
    const EXPECTED: &'static str = "a number from 0 to 1, such as 0.5 for half";

    /// Rounding may leave a computed share a hair outside its range.
    #[inline]
    fn new(fraction: f64) -> Option<Self> {
        (-1e-6..=1.0 + 1e-6).contains(&fraction).then(|| Self(fraction.clamp(0.0, 1.0)))
    }
}

/// The width or the height of a picture, or any other size above 0.
pub struct Side(pub f64);

impl Quantity for Side {
    const EXPECTED: &'static str = "a size above 0";

    fn new(side: f64) -> Option<Self> {
        (FARTHEST.recip()..FARTHEST).contains(&side).then_some(Self(side))
    }
}

/// The tangent of a skew's angle.
pub struct Slant(pub f64);

impl Quantity for Slant {
    const EXPECTED: &'static str = "an angle between -90 and 90 degrees";

    fn new(angle: f64) -> Option<Self> {
        (angle.abs() < 90.0).then(|| Degrees(angle).sin_cos()).map(|(sin, cos)| Self(sin / cos))
    }
}

/// How often a symmetry repeats.
pub struct Turns(pub usize);

impl Quantity for Turns {
    const EXPECTED: &'static str = "a whole number from 1 up";

    fn new(turns: f64) -> Option<Self> {
        (turns >= 1.0 && turns.fract() == 0.0).then_some(Self(turns as usize))
    }
}
