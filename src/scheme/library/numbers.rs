//! Arithmetic that keeps exact numbers exact.

use std::cmp::Ordering;

use crate::scheme::data::number::{Number, Operation, Rounding};
use crate::scheme::data::{Fallible, Fault, Heap, Kind, Object, numeral};
use crate::scheme::vm::{Finite, Numbers, Numeric, arguments, primitives};

const ZERO: Object = Object::count(0);
const ONE: Object = Object::count(1);

struct Radix(u32);

arguments! {
    Radix, "a radix from 2 to 36", |_, radix| {
        radix.as_byte().filter(|radix| (2..=36).contains(radix)).map(|radix| Radix(radix.into()))
    };
}

primitives!(
    /// (+ number ...)
    /// The sum.
    /// > (+ 1 1/2)  => 3/2
    fn add(heap: &mut Heap, numbers: Numbers) -> Fallible<Object> {
        let Some((&first, more)) = numbers.0.split_first() else { return Ok(ZERO) };
        fold(heap, Operation::Add, first, more)
    }

    /// (- number more ...)
    /// The first number less the others, or the negative of one.
    /// > (- 10 1 2)  => 7
    fn subtract(heap: &mut Heap, first: Numeric, more: Numbers) -> Fallible<Object> {
        match (first.0.as_float(), more.0) {
            (Some(float), []) => Ok((-float).into()),
            (None, []) => heap.apply(Operation::Subtract, ZERO, first.0),
            (_, more) => fold(heap, Operation::Subtract, first.0, more),
        }
    }

    /// (* number ...)
    /// The product.
    /// > (* 2 0.5)  => 1.0
    fn multiply(heap: &mut Heap, numbers: Numbers) -> Fallible<Object> {
        let Some((&first, more)) = numbers.0.split_first() else { return Ok(ONE) };
        fold(heap, Operation::Multiply, first, more)
    }

    /// (/ number more ...)
    /// The first number divided by the others, or the reciprocal of one. Whole numbers give an exact
    /// fraction.
    /// > (/ 6 4)  => 3/2
    fn divide(heap: &mut Heap, first: Numeric, more: Numbers) -> Fallible<Object> {
        match more.0 {
            [] => heap.apply(Operation::Divide, ONE, first.0),
            more => fold(heap, Operation::Divide, first.0, more),
        }
    }

    /// (= a more ...)
    /// Whether the numbers are all equal.
    /// > (= 1/2 0.5)  => #t
    fn equal(heap: &Heap, first: Numeric, more: Numbers) -> bool {
        ordered(heap, first, more, Ordering::is_eq)
    }

    /// (< a more ...)
    /// Whether the numbers rise.
    /// > (< 1 2 3)  => #t
    fn less(heap: &Heap, first: Numeric, more: Numbers) -> bool {
        ordered(heap, first, more, Ordering::is_lt)
    }

    /// (> a more ...)
    /// Whether the numbers fall.
    /// > (> 1 2)  => #f
    fn greater(heap: &Heap, first: Numeric, more: Numbers) -> bool {
        ordered(heap, first, more, Ordering::is_gt)
    }

    /// (<= a more ...)
    /// Whether the numbers never fall.
    /// > (<= 1 1 2)  => #t
    fn at_most(heap: &Heap, first: Numeric, more: Numbers) -> bool {
        ordered(heap, first, more, Ordering::is_le)
    }

    /// (>= a more ...)
    /// Whether the numbers never rise.
    /// > (>= 2 2 1)  => #t
    fn at_least(heap: &Heap, first: Numeric, more: Numbers) -> bool {
        ordered(heap, first, more, Ordering::is_ge)
    }

    /// (zero? number)
    /// Whether the number is 0.
    /// > (zero? 0.0)  => #t
    fn is_zero(heap: &Heap, number: Numeric) -> bool {
        heap.compare(number.0, ZERO) == Some(Ordering::Equal)
    }

    /// (positive? number)
    /// Whether the number is above 0.
    /// > (positive? 0)  => #f
    fn is_positive(heap: &Heap, number: Numeric) -> bool {
        heap.compare(number.0, ZERO) == Some(Ordering::Greater)
    }

    /// (negative? number)
    /// Whether the number is below 0.
    /// > (negative? -1/2)  => #t
    pub fn is_negative(heap: &Heap, number: Numeric) -> bool {
        heap.compare(number.0, ZERO) == Some(Ordering::Less)
    }

    /// (min a more ...)
    /// The least, as a float if any is one.
    /// > (min 1 2.5)  => 1.0
    fn min(heap: &Heap, first: Numeric, more: Numbers) -> Object {
        extreme(heap, first, more, Ordering::Less)
    }

    /// (max a more ...)
    /// The greatest, as a float if any is one.
    /// > (max 1 3 2)  => 3
    fn max(heap: &Heap, first: Numeric, more: Numbers) -> Object {
        extreme(heap, first, more, Ordering::Greater)
    }

    /// (abs number)
    /// The number without its sign.
    /// > (abs -7/2)  => 7/2
    fn abs(heap: &mut Heap, number: Numeric) -> Fallible<Object> {
        match number.0.as_float() {
            Some(float) => Ok(float.abs().into()),
            None if is_negative(heap, number) => heap.apply(Operation::Subtract, ZERO, number.0),
            None => Ok(number.0),
        }
    }

    /// (square|sqr number)
    /// The number times itself. Scripts often define a `square` of their own instead.
    /// > (square 5)  => 25
    fn square(heap: &mut Heap, number: Numeric) -> Fallible<Object> {
        heap.apply(Operation::Multiply, number.0, number.0)
    }

    /// (add1|1+ number)
    /// One more.
    /// > (add1 4)  => 5
    fn add1(heap: &mut Heap, number: Numeric) -> Fallible<Object> {
        heap.apply(Operation::Add, number.0, ONE)
    }

    /// (sub1|1- number)
    /// One less.
    /// > (sub1 4)  => 3
    fn sub1(heap: &mut Heap, number: Numeric) -> Fallible<Object> {
        heap.apply(Operation::Subtract, number.0, ONE)
    }

    /// (floor number)
    /// Rounds down.
    /// > (floor -2.5)  => -3.0
    fn floor(heap: &mut Heap, number: Numeric) -> Object {
        heap.rounded(number.0, Rounding::Floor)
    }

    /// (ceiling number)
    /// Rounds up.
    /// > (ceiling 5/2)  => 3
    fn ceiling(heap: &mut Heap, number: Numeric) -> Object {
        heap.rounded(number.0, Rounding::Ceiling)
    }

    /// (truncate number)
    /// Rounds toward 0.
    /// > (truncate -2.7)  => -2.0
    fn truncate(heap: &mut Heap, number: Numeric) -> Object {
        heap.rounded(number.0, Rounding::Truncate)
    }

    /// (round number)
    /// Rounds to the nearest integer, and halves to the even one.
    /// > (round 2.5)  => 2.0
    fn round(heap: &mut Heap, number: Numeric) -> Object {
        heap.rounded(number.0, Rounding::Nearest)
    }

    /// (exact|inexact->exact number)
    /// The number as an integer or a fraction.
    /// > (exact 2.5)  => 5/2
    fn exact(heap: &mut Heap, number: Numeric) -> Fallible<Object> {
        heap.exact(number.0).ok_or_else(|| Fault::wrong("a finite number", number.0))
    }

    /// (%exact-if-whole number)
    fn exact_if_whole(heap: &mut Heap, number: Numeric) -> Object {
        let is_whole = number.0.as_float().is_some_and(|float| float.fract() == 0.0);
        is_whole.then(|| heap.exact(number.0)).flatten().unwrap_or(number.0)
    }

    /// (inexact|exact->inexact number)
    /// The nearest float.
    /// > (inexact 1/4)  => 0.25
    fn inexact(number: f64) -> f64 {
        number
    }

    /// (number?|real?|complex? value)
    /// Whether the value is a number.
    /// > (number? "1")  => #f
    fn is_number(value: Object) -> bool {
        value.is_number()
    }

    /// (rational? value)
    /// Whether the value is a finite number.
    /// > (rational? 0.5)  => #t
    fn is_rational(value: Object) -> bool {
        value.is_number() && is_finite(Numeric(value))
    }

    /// (integer? value)
    /// Whether the value is a whole number.
    /// > (integer? 2.0)  => #t
    fn is_integer(heap: &Heap, value: Object) -> bool {
        value.as_float().map_or_else(|| is_exact_integer(heap, value), |float| float - float.trunc() == 0.0)
    }

    /// (exact-integer? value)
    /// Whether the value is a whole number and not a float.
    /// > (exact-integer? 2.0)  => #f
    fn is_exact_integer(heap: &Heap, value: Object) -> bool {
        matches!(value.kind(), Kind::Small | Kind::Wide) || matches!(heap.get(value), Some(Number::Whole(_)))
    }

    /// (exact? number)
    /// Whether the number is an integer or a fraction.
    /// > (exact? 1/3)  => #t
    fn is_exact(number: Numeric) -> bool {
        number.0.as_float().is_none()
    }

    /// (inexact? number)
    /// Whether the number is a float.
    /// > (inexact? 1.0)  => #t
    fn is_inexact(number: Numeric) -> bool {
        number.0.as_float().is_some()
    }

    /// (finite? number)
    /// Whether the number is neither infinite nor NaN.
    /// > (finite? +inf.0)  => #f
    fn is_finite(number: Numeric) -> bool {
        number.0.as_float().is_none_or(f64::is_finite)
    }

    /// (infinite? number)
    /// Whether the number is infinite.
    /// > (infinite? (/ 1 0.0))  => #t
    fn is_infinite(number: Numeric) -> bool {
        number.0.as_float().is_some_and(f64::is_infinite)
    }

    /// (nan? number)
    /// Whether the number is NaN.
    /// > (nan? +nan.0)  => #t
    fn is_nan(number: Numeric) -> bool {
        number.0.as_float().is_some_and(f64::is_nan)
    }

    /// (number->string number [radix])
    /// The number as text.
    /// > (number->string 255 16)  => "ff"
    fn number_to_string(heap: &Heap, number: Numeric, radix: Option<Radix>) -> String {
        match (number.0.as_small(), radix) {
            (Some(small), None) => small.to_string(),
            (_, radix) => numeral::spell(&heap.to_number(number.0), radix.map_or(10, |radix| radix.0)),
        }
    }

    /// (string->number string [radix])
    /// The number that the text spells, or `#f`.
    /// > (string->number "1e2")  => 100.0
    fn string_to_number(text: String, radix: Option<Radix>) -> Option<Number> {
        numeral::parse(&text, radix.map_or(10, |radix| radix.0)).ok().flatten()
    }

    /// (%times count)
    fn rounds(count: Finite) -> i64 {
        times(count.0)
    }
);

/// How often `repeat` goes round. A count that is a hair under a whole number is that number.
pub fn times(count: f64) -> i64 {
    (count * (1.0 + 1e-12)).clamp(0.0, 1e18) as i64
}

#[inline(always)]
fn fold(heap: &mut Heap, operation: Operation, first: Object, more: &[Object]) -> Fallible<Object> {
    more.iter().try_fold(first, |result, &next| heap.apply(operation, result, next))
}

#[inline(always)]
fn ordered(heap: &Heap, first: Numeric, more: Numbers, holds: impl Fn(Ordering) -> bool) -> bool {
    let mut previous = first.0;
    more.0.iter().all(|&next| heap.compare(std::mem::replace(&mut previous, next), next).is_some_and(&holds))
}

#[inline]
fn extreme(heap: &Heap, first: Numeric, more: Numbers, wanted: Ordering) -> Object {
    let (mut best, mut has_float) = (first.0, is_inexact(first));
    for &next in more.0 {
        has_float |= is_inexact(Numeric(next));
        match heap.compare(next, best) {
            Some(order) if order == wanted => best = next,
            Some(_) => {}
            None => return f64::NAN.into(),
        }
    }
    if has_float { heap.as_real(best).map_or(best, Object::from) } else { best }
}
