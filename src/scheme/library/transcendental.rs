//! Powers, logarithms and trigonometry, with the same bits on every platform. Angles are radians,
//! as the standard has them.

use super::numbers::is_negative;
use crate::scheme::data::{Fallible, Fault, Heap, Object};
use crate::scheme::vm::{Numeric, Symbol, primitives};

primitives!(
    /// (expt base exponent)
    /// The base to that power, exact if the base is and the exponent is whole.
    /// Search: pow
    /// > (expt 2/3 3)  => 8/27
    fn expt(heap: &mut Heap, base: Numeric, exponent: Numeric) -> Fallible<Object> {
        let power = heap.power(base.0, exponent.0)?;
        let is_nan = |number: Object| number.as_float().is_some_and(f64::is_nan);
        let is_complex = is_nan(power) && is_negative(heap, base) && !is_nan(exponent.0);
        if is_complex { Err(complex(base)) } else { Ok(power) }
    }

    /// (sqrt number)
    /// The square root, exact where it can be.
    /// > (sqrt 9/4)  => 3/2
    fn sqrt(heap: &mut Heap, number: Numeric) -> Fallible<Object> {
        if is_negative(heap, number) { Err(complex(number)) } else { Ok(heap.square_root(number.0)) }
    }

    /// (exp number)
    /// e to that power.
    /// > (exp 1)  => 2.718281828459045
    fn exp(power: f64) -> f64 {
        if power == 1.0 { std::f64::consts::E } else { libm::exp(power) }
    }

    /// (log number [base])
    /// The logarithm, natural unless a base is given.
    /// > (log 8 2)  => 3.0
    fn log(heap: &Heap, number: Numeric, base: Option<Numeric>) -> Fallible<f64> {
        let natural = |number: Numeric| match number.0.as_float().or(number.0.as_small().map(|x| x as f64)) {
            _ if is_negative(heap, number) => Err(complex(number)),
            Some(float) => Ok(libm::log(float)),
            None => Ok(heap.to_number(number.0).logarithm()),
        };
        Ok(natural(number)? / base.map_or(Ok(1.0), natural)?)
    }

    /// (sin radians)
    /// The sine of an angle in radians.
    /// > (sin 1/2)  => 0.479425538604203
    fn sin(heap: &Heap, radians: Numeric) -> Object {
        through(heap, radians, [0, 0], libm::sin)
    }

    /// (cos radians)
    /// The cosine of an angle in radians.
    /// > (cos pi)  => -1.0
    fn cos(heap: &Heap, radians: Numeric) -> Object {
        through(heap, radians, [0, 1], libm::cos)
    }

    /// (tan radians)
    /// The tangent of an angle in radians.
    /// > (tan 0)  => 0
    fn tan(heap: &Heap, radians: Numeric) -> Object {
        through(heap, radians, [0, 0], libm::tan)
    }

    /// (asin number)
    /// The angle with this sine.
    /// > (asin 1)  => 1.5707963267948966
    fn asin(heap: &Heap, sine: Numeric) -> Fallible<Object> {
        Ok(through(heap, within_one(heap, sine)?, [0, 0], libm::asin))
    }

    /// (acos number)
    /// The angle with this cosine.
    /// > (acos -1)  => 3.141592653589793
    fn acos(heap: &Heap, cosine: Numeric) -> Fallible<Object> {
        Ok(through(heap, within_one(heap, cosine)?, [1, 0], libm::acos))
    }

    /// (atan y [x])
    /// The angle with this tangent, or the direction of the point x, y.
    /// > (atan 1 -1)  => 2.356194490192345
    fn atan(heap: &Heap, y: Numeric, x: Option<f64>) -> Object {
        match x {
            Some(x) => libm::atan2(real(heap, y), x).into(),
            None => through(heap, y, [0, 0], libm::atan),
        }
    }

    /// (%math name number [other])
    /// The functions of floats that only libraries offer.
    fn math(heap: &Heap, name: Symbol, number: Numeric, other: Option<f64>) -> Fallible<f64> {
        let (x, y) = (real(heap, number), other.unwrap_or(0.0));
        let result = match &*name.0 {
            "sinh" => libm::sinh(x),
            "cosh" => libm::cosh(x),
            "tanh" => libm::tanh(x),
            "asinh" => libm::asinh(x),
            "acosh" => libm::acosh(x),
            "atanh" => libm::atanh(x),
            "log2" => libm::log2(x),
            "log10" => libm::log10(x),
            "log1p" => libm::log1p(x),
            "hypot" => libm::hypot(x, y),
            // The sign of a NaN depends on the processor.
            _ => x.copysign(if y.is_nan() { 1.0 } else { y }),
        };
        if result.is_nan() && !x.is_nan() {
            return Err(Fault::wrong("a number for which the answer is real", number.0));
        }
        Ok(result)
    }
);

fn complex(number: Numeric) -> Fault {
    Fault::wrong("a number for which the answer is real, since Frond has no complex numbers", number.0)
}

#[inline]
fn real(heap: &Heap, number: Numeric) -> f64 {
    heap.as_real(number.0).unwrap_or(f64::NAN)
}

fn within_one(heap: &Heap, number: Numeric) -> Fallible<Numeric> {
    if real(heap, number).abs() > 1.0 { Err(complex(number)) } else { Ok(number) }
}

/// A function that takes the exact number `from` to the exact number `to`, and all else to floats.
#[inline]
fn through(heap: &Heap, number: Numeric, [from, to]: [usize; 2], function: fn(f64) -> f64) -> Object {
    if number.0 == Object::count(from) { Object::count(to) } else { function(real(heap, number)).into() }
}
