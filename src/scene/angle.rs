//! Angles in degrees, whose quarter turns are exact.

use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Degrees(pub f64);

impl Degrees {
    /// Curves are flattened in steps of at most this: the error is 0.08 px on a 1000 px circle.
    pub const ARC_STEP: Self = Self(2.0);

    /// The same direction, in [0, 360).
    #[inline]
    pub fn wrapped(self) -> Self {
        if (0.0..360.0).contains(&self.0) {
            return self;
        }
        let turned = if self.0.abs() < 360.0 { self.0 + 360.0 } else { self.0.rem_euclid(360.0) };
        Self(if turned < 360.0 { turned + 0.0 } else { 0.0 })
    }

    /// Sine and cosine, with the same bits on every platform.
    #[inline]
    pub fn sin_cos(self) -> (f64, f64) {
        // Most turns are by whole degrees.
        static WHOLE: LazyLock<[(f64, f64); 360]> =
            LazyLock::new(|| std::array::from_fn(|degrees| Degrees::computed_sin_cos(degrees as f64)));
        let degrees = self.wrapped().0;
        let whole = degrees as u16;
        if f64::from(whole) == degrees { WHOLE[usize::from(whole)] } else { Self::computed_sin_cos(degrees) }
    }

    fn computed_sin_cos(degrees: f64) -> (f64, f64) {
        let quarter = (degrees / 90.0 + 0.5) as u8;
        let rest = degrees - 90.0 * f64::from(quarter);
        let (sin, cos) = libm::sincos(rest.to_radians());
        let sin = if rest.abs() == 30.0 { 0.5_f64.copysign(rest) } else { sin };
        match quarter % 4 {
            0 => (sin, cos),
            1 => (cos, 0.0 - sin),
            2 => (0.0 - sin, -cos),
            _ => (-cos, sin),
        }
    }
}

impl std::ops::Neg for Degrees {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quarter_turns_and_the_sine_of_thirty_degrees_are_exact() {
        let turns = [90.0, 180.0, -90.0, 720.0].map(|degrees| Degrees(degrees).sin_cos());
        assert_eq!(turns, [(1.0, 0.0), (0.0, -1.0), (-1.0, 0.0), (0.0, 1.0)]);
        assert_eq!((Degrees(30.0).sin_cos().0, Degrees(60.0).sin_cos().1), (0.5, 0.5));
    }

    #[test]
    fn a_tiny_negative_angle_wraps_to_zero_and_not_to_a_full_turn() {
        assert_eq!(Degrees(-1e-20).wrapped(), Degrees(0.0));
    }
}
