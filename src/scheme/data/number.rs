//! The numeric tower in full: integers of any size, fractions and floats.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use super::external::Foreign;
use super::fault::{Fallible, Fault};
use super::object::Kind;
use crate::error::Error;
use crate::limits::Budget;

/// The most bits in an exact number. An operation cannot be interrupted, and on more it would take too long.
pub const MOST_BITS: u64 = 1 << 22;

/// An integer of up to this many bits is safely within the range of a float, which ends at 2¹⁰²⁴.
const FLOAT_RANGE_BITS: u64 = 1000;

#[derive(Clone, PartialEq)]
pub enum Number {
    Whole(BigInt),
    /// Never a whole number.
    Fraction(BigRational),
    Float(f64),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// Halves go to the even neighbour.
    Nearest,
}

impl Rounding {
    #[inline]
    pub fn of_float(self, float: f64) -> f64 {
        match self {
            Self::Floor => float.floor(),
            Self::Ceiling => float.ceil(),
            Self::Truncate => float.trunc(),
            Self::Nearest => float.round_ties_even(),
        }
    }

    /// Whether a fraction rounds up, by its floor's sign and parity, and how the rest compares with a half.
    pub fn goes_up(self, is_negative: bool, is_odd: bool, to_half: Ordering) -> bool {
        match self {
            Self::Floor => false,
            Self::Ceiling => true,
            Self::Truncate => is_negative,
            Self::Nearest => to_half.is_gt() || (to_half.is_eq() && is_odd),
        }
    }
}

pub fn division_by_zero() -> Fault {
    Fault::says("cannot divide by zero")
}

fn too_large() -> Fault {
    Error::limit("this makes an exact number of over a million digits")
        .note("a float, such as 2.0, keeps numbers short")
        .into()
}

impl Operation {
    #[inline]
    pub fn on_floats(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
        }
    }
}

/// The quotient, rounded down or toward zero, and what is left.
pub fn float_division(a: f64, b: f64, floor: bool) -> [f64; 2] {
    let rest = a % b;
    let rest = if floor && rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest };
    // A tiny negative number wraps to exactly b, which is out of range.
    [((a - rest) / b).round(), if rest == b { 0.0 } else { rest + 0.0 }]
}

impl Number {
    pub fn ratio(ratio: BigRational) -> Self {
        if ratio.is_integer() { Self::Whole(ratio.into_raw().0) } else { Self::Fraction(ratio) }
    }

    /// The exact value, which infinities and NaN lack.
    pub fn exact(&self) -> Option<BigRational> {
        match self {
            Self::Whole(whole) => Some(whole.clone().into()),
            Self::Fraction(fraction) => Some(fraction.clone()),
            Self::Float(float) => BigRational::from_float(*float),
        }
    }

    pub fn whole(&self) -> Option<BigInt> {
        self.exact().filter(BigRational::is_integer).map(|ratio| ratio.into_raw().0)
    }

    pub fn float(&self) -> f64 {
        match self {
            Self::Whole(whole) => whole.to_f64(),
            Self::Fraction(fraction) => fraction.to_f64(),
            Self::Float(float) => Some(*float),
        }
        .unwrap_or(f64::NAN)
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self, Self::Float(_))
    }

    /// As a float, unless `exact`.
    pub fn exact_if(self, exact: bool) -> Self {
        if exact { self } else { Self::Float(self.float()) }
    }

    fn bits(&self) -> u64 {
        match self {
            Self::Whole(whole) => whole.bits(),
            // Reducing a fraction takes quadratic time, so its digits count for more.
            Self::Fraction(fraction) => 16 * fraction.numer().bits().max(fraction.denom().bits()),
            Self::Float(_) => 0,
        }
    }

    pub fn combine(self, operation: Operation, other: Self) -> Fallible<Self> {
        if self.bits().max(other.bits()) > MOST_BITS {
            return Err(too_large());
        }
        Ok(match (operation, self, other) {
            (Operation::Divide, _, Self::Whole(b)) if b.is_zero() => return Err(division_by_zero()),
            (_, a, b) if !(a.is_exact() && b.is_exact()) => {
                Self::Float(operation.on_floats(a.float(), b.float()))
            }
            (Operation::Add, Self::Whole(a), Self::Whole(b)) => Self::Whole(a + b),
            (Operation::Subtract, Self::Whole(a), Self::Whole(b)) => Self::Whole(a - b),
            (Operation::Multiply, Self::Whole(a), Self::Whole(b)) => Self::Whole(a * b),
            (_, a, b) => {
                let [(p, q), (r, s)] = [a, b].map(|number| number.exact().unwrap_or_default().into_raw());
                match operation {
                    Operation::Add => Self::reduced(p * &s + r * &q, q * s),
                    Operation::Subtract => Self::reduced(p * &s - r * &q, q * s),
                    Operation::Multiply => Self::reduced(p * r, q * s),
                    Operation::Divide => Self::reduced(p * s, q * r),
                }?
            }
        })
    }

    /// The denominator must not be zero.
    pub fn reduced(numerator: BigInt, denominator: BigInt) -> Fallible<Self> {
        let common = gcd(&numerator, &denominator)? * denominator.signum();
        Ok(Self::ratio(BigRational::new_raw(numerator / &common, denominator / common)))
    }

    pub fn rounded(self, rounding: Rounding) -> Self {
        match self {
            Self::Whole(_) => self,
            Self::Float(float) => Self::Float(rounding.of_float(float)),
            Self::Fraction(fraction) => {
                let (below, excess) = fraction.numer().div_mod_floor(fraction.denom());
                let to_half = (excess * 2_u8).cmp(fraction.denom());
                let up = rounding.goes_up(below.is_negative(), below.is_odd(), to_half);
                Self::Whole(below + u8::from(up))
            }
        }
    }

    /// The quotient, rounded down or toward zero, and what is left.
    pub fn divided(self, by: Self, floor: bool) -> Fallible<(Self, Self)> {
        if by.float() == 0.0 && !matches!(by, Self::Fraction(_)) {
            return Err(division_by_zero());
        }
        if let (Self::Whole(a), Self::Whole(b)) = (&self, &by) {
            let (quotient, rest) = if floor { a.div_mod_floor(b) } else { a.div_rem(b) };
            return Ok((Self::Whole(quotient), Self::Whole(rest)));
        }
        if self.is_exact() && by.is_exact() {
            let rounding = if floor { Rounding::Floor } else { Rounding::Truncate };
            let quotient = self.clone().combine(Operation::Divide, by.clone())?.rounded(rounding);
            let product = quotient.clone().combine(Operation::Multiply, by)?;
            return Ok((quotient, self.combine(Operation::Subtract, product)?));
        }
        Ok(float_division(self.float(), by.float(), floor).map(Self::Float).into())
    }

    /// Exact for an exact base and a whole exponent, and 1 for an exact exponent of 0.
    pub fn power(self, exponent: Self) -> Fallible<Self> {
        let (base, times) = match (self.exact(), &exponent) {
            (Some(base), Self::Whole(times)) if self.is_exact() => (base, times),
            (_, Self::Whole(times)) if times.is_zero() => return Ok(Self::Whole(BigInt::one())),
            _ => return Ok(Self::Float(libm::pow(self.float(), exponent.float()))),
        };
        let unit = base.is_integer() && base.numer().bits() <= 1;
        let count = if unit {
            // For 0, 1 and -1, an exponent above 3 can stand as 2 or 3: only its parity matters.
            times.bits().min(2) + u64::from(times.bits() > 1 && times.is_odd())
        } else {
            times.magnitude().to_u64().unwrap_or(u64::MAX)
        };
        if !unit && (self.bits() - 1).saturating_mul(count) > MOST_BITS {
            return Err(too_large());
        }
        if times.is_negative() && base.is_zero() {
            return Err(division_by_zero());
        }
        let power = Pow::pow(base, count);
        Ok(Self::ratio(if times.is_negative() { power.recip() } else { power }))
    }

    /// Exact where the root is.
    pub fn square_root(&self) -> Self {
        let root = |whole: &BigInt| Some(whole.sqrt()).filter(|root| root * root == *whole);
        let root_of_ratio = |ratio: BigRational| Some((root(ratio.numer())?, root(ratio.denom())?));
        let exact = self.exact().filter(|ratio| self.is_exact() && !ratio.is_negative());
        match (exact.and_then(root_of_ratio), self) {
            (Some((top, bottom)), _) => Self::ratio(BigRational::new_raw(top, bottom)),
            (None, Self::Whole(whole)) if whole.bits() > FLOAT_RANGE_BITS && whole.is_positive() => {
                Self::Whole(whole.sqrt()).exact_if(false)
            }
            _ => Self::Float(self.float().sqrt()),
        }
    }

    /// The natural logarithm, also of a number too large for a float.
    pub fn logarithm(&self) -> f64 {
        let log = |whole: &BigInt| {
            let shift = whole.bits().saturating_sub(FLOAT_RANGE_BITS);
            libm::log(Self::Whole(whole >> shift).float()) + shift as f64 * std::f64::consts::LN_2
        };
        match self {
            Self::Whole(whole) => log(whole),
            Self::Fraction(fraction) if !self.float().is_normal() => {
                log(fraction.numer()) - log(fraction.denom())
            }
            _ => libm::log(self.float()),
        }
    }
}

/// Euclid's method, with Lehmer's short cut while the two are of like size. It can take seconds, so it polls.
pub fn gcd(a: &BigInt, b: &BigInt) -> Fallible<BigInt> {
    const SLOW_BITS: u64 = 1 << 14;
    let (mut a, mut b) = (a.abs(), b.abs());
    while !b.is_zero() {
        if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
            return Ok(a.gcd(&b).into());
        }
        if b.bits() > SLOW_BITS {
            Budget::check_current()?;
        }
        (b, a) = match leading_steps(&a, &b) {
            [_, 0, _, _] => (a % &b, b),
            [p, q, r, s] => (&a * r + &b * s, a * p + b * q),
        };
    }
    Ok(a)
}

/// As many of Euclid's steps as the leading bits decide, as a matrix by rows.
fn leading_steps(a: &BigInt, b: &BigInt) -> [i64; 4] {
    let shift = a.bits().max(b.bits()).saturating_sub(62);
    let [mut x, mut y] = [a, b].map(|whole| (whole >> shift).to_i64().unwrap_or(0));
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r != 0 && y + s != 0 && (x + p) / (y + r) == (x + q) / (y + s) {
        let quotient = (x + p) / (y + r);
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    [p, q, r, s]
}

impl Foreign for Number {
    fn noun(&self) -> &'static str {
        "number"
    }

    fn weight(&self) -> usize {
        size_of::<Self>() + self.bits() as usize / 8
    }

    fn kind(&self) -> Kind {
        Kind::Big
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole(integer: i64) -> Number {
        Number::Whole(BigInt::from(integer))
    }

    #[test]
    fn floored_division_leaves_the_sign_of_the_divisor_and_truncated_that_of_the_dividend() {
        // -7 = -4 × 2 + 1 = -3 × 2 - 1
        assert_eq!(float_division(-7.0, 2.0, true), [-4.0, 1.0]);
        assert_eq!(float_division(-7.0, 2.0, false), [-3.0, -1.0]);
    }

    #[test]
    fn a_tiny_negative_heading_wraps_to_0_and_not_to_360() {
        assert_eq!(float_division(-1e-20, 360.0, true)[1], 0.0);
    }

    #[test]
    fn the_gcd_of_mersenne_numbers_follows_that_of_their_exponents() {
        // gcd(2ᵃ - 1, 2ᵇ - 1) = 2ᵍ - 1, where g = gcd(a, b).
        let mersenne = |bits: usize| (BigInt::one() << bits) - BigInt::one();
        assert_eq!(gcd(&mersenne(300), &mersenne(210)).ok(), Some(mersenne(30)));
    }

    #[test]
    fn minus_one_can_be_raised_to_a_power_that_is_too_large_for_two() {
        assert!(whole(-1).power(whole(i64::MAX)).ok() == Some(whole(-1)));
        assert!(whole(-1).power(whole(i64::MAX - 1)).ok() == Some(whole(1)));
        assert!(whole(2).power(whole(i64::MAX)).is_err());
    }

    #[test]
    fn an_integer_beyond_the_floats_has_a_logarithm() {
        let huge = Number::Whole(BigInt::one() << 2000_usize);
        assert!((huge.logarithm() - 2000.0 * std::f64::consts::LN_2).abs() < 1e-12);
    }
}
