//! Roots, logarithms and trigonometry, with the same bits on every platform. Angles are radians,
//! as the standard has them.

use super::{Args, Table};
use crate::host::fault::{Fault, Outcome};
use crate::host::number::Number;
use crate::host::value::Value;

pub static TRANSCENDENTAL: Table = primitives! {
    "(sqrt number)", "The square root, exact where it can be.", "(sqrt 9/4)  => 3/2" => |_, a| if a.float(0)? < 0.0 { Err(complex(&a)) } else { Ok(a.number(0)?.square_root()) };
    "(exp number)", "e to that power.", "(exp 1)  => 2.718281828459045" => |_, a| a.float(0).map(|x| if x == 1.0 { std::f64::consts::E } else { libm::exp(x) });
    "(log number [base])", "The logarithm, natural unless a base is given.", "(log 8 2)  => 3.0" => |_, a| {
        if a.all(Args::float)?.iter().any(|number| *number < 0.0) {
            return Err(complex(&a));
        }
        Ok(a.number(0)?.logarithm() / a.maybe(1, Args::number)?.as_ref().map_or(1.0, Number::logarithm))
    };
    "(sin radians)", "The sine.", "(sin 1/2)  => 0.479425538604203" => |_, a| through(&a, 0, 0, libm::sin);
    "(cos radians)", "The cosine.", "(cos pi)  => -1.0" => |_, a| through(&a, 0, 1, libm::cos);
    "(tan radians)", "The tangent.", "(tan 0)  => 0" => |_, a| through(&a, 0, 0, libm::tan);
    "(asin number)", "The angle with this sine.", "(asin 1)  => 1.5707963267948966" => |_, a| if a.float(0)?.abs() > 1.0 { Err(complex(&a)) } else { through(&a, 0, 0, libm::asin) };
    "(acos number)", "The angle with this cosine.", "(acos -1)  => 3.141592653589793" => |_, a| if a.float(0)?.abs() > 1.0 { Err(complex(&a)) } else { through(&a, 1, 0, libm::acos) };
    "(atan y [x])", "The angle with this tangent, or the direction of the point x, y.", "(atan 1 -1)  => 2.356194490192345" => |_, a| match a.maybe(1, Args::float)? {
        Some(x) => Ok(Value::NumV(libm::atan2(a.float(0)?, x))),
        None => through(&a, 0, 0, libm::atan),
    };
    "(%math name number [other])" => |_, a| {
        let (x, y) = (a.float(1)?, a.maybe(2, Args::float)?.unwrap_or(0.0));
        let result = match a.symbol(0)?.as_str() {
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
            _ => x.copysign(y),
        };
        if result.is_nan() && !x.is_nan() { Err(a.wrong(1, "a number for which the answer is real")) } else { Ok(result) }
    };
};

pub fn complex(args: &Args) -> Fault {
    args.wrong(0, "a number for which the answer is real, since Frond has no complex numbers")
}

/// A function that takes the exact number `from` to the exact number `to`, and all else to floats.
#[inline]
fn through(args: &Args, from: isize, to: isize, function: fn(f64) -> f64) -> Outcome<Value> {
    Ok(if args[0].as_isize() == Some(from) { Value::IntV(to) } else { Value::NumV(function(args.float(0)?)) })
}
