//! Arithmetic on objects. Floats, and integers and fractions of up to 64 bits, are worked on as they
//! are. Anything larger goes through [`Number`]. Each number has only one form: the smallest.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::fault::Fallible;
use super::heap::Heap;
use super::number::{Number, Operation, Rounding, division_by_zero, float_division};
use super::object::{Kind, Object};

/// Integers up to this size are floats exactly.
pub const EXACT_AS_FLOAT: u64 = 1 << 53;

impl Heap {
    #[inline]
    pub fn integer(&mut self, integer: i64) -> Object {
        Object::small(integer).unwrap_or_else(|| self.raw(Kind::Wide, [integer]))
    }

    /// An exact integer, if it fits.
    #[inline]
    pub fn as_integer(&self, object: Object) -> Option<i64> {
        object.as_small().or_else(|| object.is(Kind::Wide).then(|| self.word(object, 1).bits() as i64))
    }

    /// The numerator and denominator of an exact number, if they fit.
    #[inline]
    fn as_ratio(&self, object: Object) -> Option<(i64, i64)> {
        if object.is(Kind::Ratio) {
            return Some((self.word(object, 1).bits() as i64, self.word(object, 2).bits() as i64));
        }
        self.as_integer(object).map(|integer| (integer, 1))
    }

    /// Any number as the nearest float.
    #[inline]
    pub fn as_real(&self, object: Object) -> Option<f64> {
        object.as_float().or(object.as_small().map(|small| small as f64)).or_else(|| self.rare_real(object))
    }

    fn rare_real(&self, object: Object) -> Option<f64> {
        match self.as_ratio(object) {
            Some((top, 1)) => Some(top as f64),
            Some((top, bottom)) if top.unsigned_abs().max(bottom as u64) < EXACT_AS_FLOAT => {
                Some(top as f64 / bottom as f64)
            }
            _ => self.as_number(object).map(|number| number.float()),
        }
    }

    #[inline]
    pub fn as_finite(&self, object: Object) -> Option<f64> {
        self.as_real(object).filter(|real| real.is_finite())
    }

    /// A whole number from 0 up, which may be written as a float.
    #[inline]
    pub fn as_natural(&self, object: Object) -> Option<usize> {
        match object.as_small() {
            Some(small) => (small >= 0).then(|| small.try_into().unwrap_or(usize::MAX)),
            None => self.as_finite(object).filter(|x| *x >= 0.0 && x.fract() == 0.0).map(|x| x as usize),
        }
    }

    pub fn as_number(&self, object: Object) -> Option<Number> {
        match (object.as_float(), self.as_ratio(object)) {
            (Some(float), _) => Some(Number::Float(float)),
            (_, Some((top, bottom))) => Some(Number::ratio(BigRational::new_raw(top.into(), bottom.into()))),
            _ => self.get::<Number>(object).cloned(),
        }
    }

    /// For an object that is known to be a number.
    pub fn to_number(&self, object: Object) -> Number {
        self.as_number(object).unwrap_or(Number::Float(f64::NAN))
    }

    pub fn number(&mut self, number: Number) -> Object {
        let fitting = match &number {
            Number::Float(float) => return Object::from(*float),
            Number::Whole(whole) => whole.to_i64().map(|whole| (whole, 1)),
            Number::Fraction(fraction) => fraction.numer().to_i64().zip(fraction.denom().to_i64()),
        };
        match fitting {
            Some((top, bottom)) => self.lowest_terms(top, bottom),
            None => self.wrap(number),
        }
    }

    #[inline]
    fn lowest_terms(&mut self, top: i64, bottom: i64) -> Object {
        if bottom == 1 { self.integer(top) } else { self.raw(Kind::Ratio, [top, bottom]) }
    }

    /// The denominator must not be zero.
    fn fraction(&mut self, top: i128, bottom: i128) -> Object {
        let (top, bottom) = if bottom < 0 { (-top, -bottom) } else { (top, bottom) };
        match (i64::try_from(top), i64::try_from(bottom)) {
            (Ok(top), Ok(1)) => self.integer(top),
            (Ok(top), Ok(bottom)) => {
                let common = (top.unsigned_abs() % bottom as u64).gcd(&(bottom as u64)) as i64;
                self.lowest_terms(top / common, bottom / common)
            }
            _ => {
                let common = top.gcd(&bottom);
                self.number(Number::ratio(num_rational::BigRational::new_raw(
                    BigInt::from(top / common),
                    BigInt::from(bottom / common),
                )))
            }
        }
    }

    /// Both objects must be numbers.
    #[inline]
    pub fn apply(&mut self, operation: Operation, a: Object, b: Object) -> Fallible<Object> {
        if let (Some(a), Some(b)) = (a.as_float(), b.as_float()) {
            return Ok(operation.on_floats(a, b).into());
        }
        let whole = a.as_small().zip(b.as_small()).and_then(|(a, b)| match operation {
            Operation::Add => Some(a + b),
            Operation::Subtract => Some(a - b),
            Operation::Multiply => a.checked_mul(b),
            Operation::Divide => None,
        });
        match whole {
            Some(whole) => Ok(self.integer(whole)),
            None => self.apply_to_mixed(operation, a, b),
        }
    }

    fn apply_to_mixed(&mut self, operation: Operation, a: Object, b: Object) -> Fallible<Object> {
        if operation == Operation::Divide && b == Object::count(0) {
            return Err(division_by_zero());
        }
        if a.as_float().is_some() || b.as_float().is_some() {
            let [a, b] = [a, b].map(|number| self.as_real(number).unwrap_or(f64::NAN));
            return Ok(operation.on_floats(a, b).into());
        }
        let Some(((p, q), (r, s))) = self.as_ratio(a).zip(self.as_ratio(b)) else {
            let result = self.to_number(a).combine(operation, self.to_number(b))?;
            return Ok(self.number(result));
        };
        // Denominators are below 2⁶³, so no sum of two products overflows.
        let [p, q, r, s] = [p, q, r, s].map(i128::from);
        Ok(match operation {
            Operation::Add => self.fraction(p * s + r * q, q * s),
            Operation::Subtract => self.fraction(p * s - r * q, q * s),
            Operation::Multiply => self.fraction(p * r, q * s),
            Operation::Divide => self.fraction(p * s, q * r),
        })
    }

    /// Compares two numbers exactly. There is no order if either is NaN.
    #[inline]
    pub fn compare(&self, a: Object, b: Object) -> Option<Ordering> {
        let quick = |number: Object| number.as_float().or(number.as_small().map(|small| small as f64));
        match (quick(a), quick(b)) {
            (Some(a), Some(b)) => a.partial_cmp(&b),
            _ => self.compare_mixed(a, b),
        }
    }

    fn compare_mixed(&self, a: Object, b: Object) -> Option<Ordering> {
        if let Some(((p, q), (r, s))) = self.as_ratio(a).zip(self.as_ratio(b)) {
            return Some((i128::from(p) * i128::from(s)).cmp(&(i128::from(r) * i128::from(q))));
        }
        match (a.as_float(), b.as_float()) {
            (Some(a), _) if !a.is_finite() => return a.partial_cmp(&0.0),
            (_, Some(b)) if !b.is_finite() => return 0.0.partial_cmp(&b),
            _ => {}
        }
        // Rounding keeps the order of numbers that it does not make equal, so only a tie needs exact work.
        let rounded_order = self.as_real(a)?.partial_cmp(&self.as_real(b)?);
        rounded_order.filter(|order| order.is_ne()).or_else(|| {
            let [(p, q), (r, s)] = [a, b].map(|x| self.to_number(x).exact().unwrap_or_default().into_raw());
            Some((p * s).cmp(&(r * q)))
        })
    }

    #[inline]
    pub fn rounded(&mut self, number: Object, rounding: Rounding) -> Object {
        if let Some(float) = number.as_float() {
            return rounding.of_float(float).into();
        }
        match self.as_ratio(number) {
            Some((_, 1)) => number,
            Some((top, bottom)) => {
                let (below, excess) = top.div_mod_floor(&bottom);
                let up = rounding.goes_up(below < 0, below.is_odd(), excess.cmp(&(bottom - excess)));
                self.integer(below + i64::from(up))
            }
            None => self.number(self.to_number(number).rounded(rounding)),
        }
    }

    /// The quotient, rounded down or toward zero, and what is left.
    #[inline]
    pub fn divided(&mut self, a: Object, b: Object, floor: bool) -> Fallible<[Object; 2]> {
        if let (Some(a), Some(b @ 1..)) = (self.as_integer(a), self.as_integer(b)) {
            let (quotient, rest) = if floor { a.div_mod_floor(&b) } else { a.div_rem(&b) };
            return Ok([self.integer(quotient), self.integer(rest)]);
        }
        if a.as_float().is_some() || b.as_float().is_some() {
            let [x, y] = [a, b].map(|number| self.as_real(number).unwrap_or(f64::NAN));
            if y != 0.0 {
                return Ok(float_division(x, y, floor).map(Object::from));
            }
        }
        let (quotient, rest) = self.to_number(a).divided(self.to_number(b), floor)?;
        Ok([self.number(quotient), self.number(rest)])
    }

    /// `None` for an infinity or NaN.
    #[inline]
    pub fn exact(&mut self, number: Object) -> Option<Object> {
        match number.as_float() {
            None => Some(number),
            Some(float) if float as i64 as f64 == float && float.abs() < EXACT_AS_FLOAT as f64 => {
                Some(self.integer(float as i64))
            }
            Some(float) => Some(self.number(Number::ratio(BigRational::from_float(float)?))),
        }
    }

    pub fn power(&mut self, base: Object, exponent: Object) -> Fallible<Object> {
        if exponent != Object::count(0) && (base.as_float().is_some() || exponent.as_float().is_some()) {
            let [base, exponent] = [base, exponent].map(|number| self.as_real(number).unwrap_or(f64::NAN));
            return Ok(libm::pow(base, exponent).into());
        }
        if let Some(times) = exponent.as_small().and_then(|times| u32::try_from(times).ok())
            && let Some((top, bottom)) = self.as_ratio(base)
            && let (Some(top), Some(bottom)) = (top.checked_pow(times), bottom.checked_pow(times))
        {
            return Ok(self.lowest_terms(top, bottom));
        }
        self.to_number(base).power(self.to_number(exponent)).map(|power| self.number(power))
    }

    /// Exact where the root is. The number must not be negative.
    pub fn square_root(&mut self, number: Object) -> Object {
        if let Some(float) = number.as_float() {
            return float.sqrt().into();
        }
        let root = |whole: i64| {
            let root = (whole as f64).sqrt().round() as i64;
            (root.checked_mul(root) == Some(whole)).then_some(root)
        };
        match self.as_ratio(number).map(|(top, bottom)| root(top).zip(root(bottom))) {
            Some(Some((top, bottom))) => self.lowest_terms(top, bottom),
            Some(None) => self.as_real(number).map_or(f64::NAN, f64::sqrt).into(),
            None => self.number(self.to_number(number).square_root()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_of_fractions_is_in_lowest_terms() {
        let heap = &mut Heap::new();
        let (sixth, third) = (heap.fraction(1, 6), heap.fraction(1, 3));
        let sum = heap.apply(Operation::Add, sixth, third).ok();
        assert_eq!(sum.and_then(|sum| heap.as_ratio(sum)), Some((1, 2)));
    }

    #[test]
    fn an_integer_takes_the_smallest_representation_that_holds_it() {
        let heap = &mut Heap::new();
        // 2²³ squared has 47 bits, 2³¹ squared has 63, and 2³² squared has 65.
        for (bits, kind) in [(23, Kind::Small), (31, Kind::Wide), (32, Kind::Big)] {
            let root = heap.integer(1_i64 << bits);
            assert_eq!(heap.apply(Operation::Multiply, root, root).ok().map(Object::kind), Some(kind));
        }
    }

    #[test]
    fn an_exact_number_differs_from_the_float_that_it_rounds_to() {
        let heap = &mut Heap::new();
        let odd = heap.integer((1 << 53) + 1);
        assert_eq!(heap.compare(odd, Object::from(EXACT_AS_FLOAT as f64)), Some(Ordering::Greater));
        // The float 0.1 is 0.100000000000000005...
        let tenth = heap.fraction(1, 10);
        assert_eq!(heap.compare(tenth, Object::from(0.1_f64)), Some(Ordering::Less));
    }

    #[test]
    fn halves_round_to_the_even_neighbour() {
        let heap = &mut Heap::new();
        for (halves, nearest) in [(5, 2), (7, 4), (-5, -2), (-7, -4)] {
            let fraction = heap.fraction(halves, 2);
            assert_eq!(heap.rounded(fraction, Rounding::Nearest).as_small(), Some(nearest));
        }
    }
}
