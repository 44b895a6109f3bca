//! Division with a remainder, divisors, and the parts of a fraction.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::scheme::data::number::{self, Number};
use crate::scheme::data::{Fallible, Fault, Heap, Object};
use crate::scheme::vm::{Argument, Numeric, arguments, primitives};

/// A whole number, and whether it was an exact one.
struct Whole(BigInt, bool);

/// Whether a whole number is even.
struct Parity(bool);

/// The numerator and the denominator of a finite number, and whether it was an exact one.
struct Terms([BigInt; 2], bool);

arguments! {
    Whole, "a whole number", |heap, object| {
        heap.as_number(object).and_then(|number| Some(Whole(number.whole()?, number.is_exact())))
    };
    Parity, "a whole number", |heap, object| match heap.as_integer(object) {
        Some(integer) => Some(Parity(integer % 2 == 0)),
        None => Some(Parity(heap.as_number(object)?.whole()?.is_even())),
    };
    Terms, "a finite number", |heap, object| {
        let number = heap.as_number(object)?;
        Some(Terms(number.exact()?.into_raw().into(), number.is_exact()))
    };
}

primitives!(
    /// (even? integer)
    /// Whether the integer is even.
    /// > (even? 4)  => #t
    fn is_even(parity: Parity) -> bool {
        parity.0
    }

    /// (odd? integer)
    /// Whether the integer is odd.
    /// > (odd? 4)  => #f
    fn is_odd(parity: Parity) -> bool {
        !parity.0
    }

    /// (quotient|truncate-quotient a b)
    /// Divides, and rounds toward 0.
    /// > (quotient -7 2)  => -3
    fn quotient(heap: &mut Heap, a: Numeric, b: Numeric) -> Fallible<Object> {
        Ok(truncate_both(heap, a, b)?.0)
    }

    /// (remainder|truncate-remainder a b)
    /// What `quotient` leaves. It has the sign of `a`.
    /// > (remainder -7 2)  => -1
    fn remainder(heap: &mut Heap, a: Numeric, b: Numeric) -> Fallible<Object> {
        Ok(truncate_both(heap, a, b)?.1)
    }

    /// (floor-quotient a b)
    /// Divides, and rounds down.
    /// > (floor-quotient -7 2)  => -4
    fn floor_quotient(heap: &mut Heap, a: Numeric, b: Numeric) -> Fallible<Object> {
        Ok(floor_both(heap, a, b)?.0)
    }

    /// (modulo|floor-remainder a b)
    /// What `floor-quotient` leaves. It has the sign of `b`, and works on any numbers, so it wraps
    /// headings.
    /// Search: mod
    /// > (modulo -22.5 360)  => 337.5
    fn modulo(heap: &mut Heap, a: Numeric, b: Numeric) -> Fallible<Object> {
        Ok(floor_both(heap, a, b)?.1)
    }

    /// (floor/ a b)
    /// Both `floor-quotient` and `modulo`.
    /// > (call-with-values (lambda () (floor/ -7 2)) list)  => (-4 1)
    fn floor_both(heap: &mut Heap, a: Numeric, b: Numeric) -> Fallible<(Object, Object)> {
        heap.divided(a.0, b.0, true).map(Into::into)
    }

    /// (truncate/ a b)
    /// Both `quotient` and `remainder`.
    /// > (call-with-values (lambda () (truncate/ -7 2)) list)  => (-3 -1)
    fn truncate_both(heap: &mut Heap, a: Numeric, b: Numeric) -> Fallible<(Object, Object)> {
        heap.divided(a.0, b.0, false).map(Into::into)
    }

    /// (gcd integer ...)
    /// The greatest common divisor.
    /// > (gcd 12 -18)  => 6
    fn gcd(heap: &mut Heap, integers: &[Object]) -> Fallible<Object> {
        let of_small = integers.iter().try_fold(0, |divisor: i64, next| Some(divisor.gcd(&next.as_small()?)));
        if let Some(divisor) = of_small {
            return Ok(heap.integer(divisor));
        }
        let whole = |&got| Whole::read(heap, got).map_err(|expected| Fault::wrong(expected, got));
        let integers = integers.iter().map(whole).collect::<Fallible<_>>()?;
        Ok(heap.number(common(integers, 0, |a, b| number::gcd(&a, &b))?))
    }

    /// (lcm integer ...)
    /// The least common multiple.
    /// > (lcm 4 6)  => 12
    fn lcm(integers: Vec<Whole>) -> Fallible<Number> {
        common(integers, 1, |a, b| Ok(if a.is_zero() { a } else { (&a / number::gcd(&a, &b)? * b).abs() }))
    }

    /// (numerator number)
    /// The top of the number as a fraction in lowest terms.
    /// > (numerator 6/4)  => 3
    fn numerator(terms: Terms) -> Number {
        let Terms([top, _], is_exact) = terms;
        Number::Whole(top).exact_if(is_exact)
    }

    /// (denominator number)
    /// The bottom of the number as a fraction in lowest terms.
    /// > (denominator 0.5)  => 2.0
    fn denominator(terms: Terms) -> Number {
        let Terms([_, bottom], is_exact) = terms;
        Number::Whole(bottom).exact_if(is_exact)
    }

    /// (exact-integer-sqrt integer)
    /// The whole part of the square root, and what is left.
    /// > (call-with-values (lambda () (exact-integer-sqrt 17)) list)  => (4 1)
    fn exact_integer_sqrt(heap: &mut Heap, number: Numeric) -> Fallible<(Object, Object)> {
        match heap.to_number(number.0) {
            Number::Whole(whole) if !whole.is_negative() => {
                let root = whole.sqrt();
                let rest = whole - &root * &root;
                Ok((heap.number(Number::Whole(root)), heap.number(Number::Whole(rest))))
            }
            _ => Err(Fault::wrong("an exact whole number from 0 up", number.0)),
        }
    }
);

fn common(
    integers: Vec<Whole>,
    unit: u8,
    combine: fn(BigInt, BigInt) -> Fallible<BigInt>,
) -> Fallible<Number> {
    let all_exact = integers.iter().all(|Whole(_, is_exact)| *is_exact);
    Ok(Number::Whole(integers.into_iter().map(|whole| whole.0).try_fold(unit.into(), combine)?)
        .exact_if(all_exact))
}
