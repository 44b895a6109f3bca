//! Arithmetic that keeps exact numbers exact.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Args, Returned, Table};
use crate::host::fault::{Fault, Outcome};
use crate::host::number::{self, Number, Operation, Rounding};
use crate::host::numeral;
use crate::host::value::{self, Value};

pub static ARITHMETIC: Table = primitives! {
    "(+ number ...)", "The sum.", "(+ 1 1/2)  => 3/2" => |_, a| fold(&a, Operation::Add, 0);
    "(- number more ...)", "The first number less the others, or the negative of one.", "(- 10 1 2)  => 7" => |_, a| match a[..] {
        [Value::NumV(float)] => Ok(Value::NumV(-float)),
        _ => fold(&a, Operation::Subtract, 0),
    };
    "(* number ...)", "The product.", "(* 2 0.5)  => 1.0" => |_, a| fold(&a, Operation::Multiply, 1);
    "(/ number more ...)", "The first number divided by the others, or the reciprocal of one. Whole numbers give an exact fraction.", "(/ 6 4)  => 3/2"
        => |_, a| fold(&a, Operation::Divide, 1);
    "(= a more ...)", "Whether the numbers are all equal.", "(= 1/2 0.5)  => #t" => |_, a| ordered(&a, Ordering::is_eq);
    "(< a more ...)", "Whether the numbers rise.", "(< 1 2 3)  => #t" => |_, a| ordered(&a, Ordering::is_lt);
    "(> a more ...)", "Whether the numbers fall.", "(> 1 2)  => #f" => |_, a| ordered(&a, Ordering::is_gt);
    "(<= a more ...)", "Whether the numbers never fall.", "(<= 1 1 2)  => #t" => |_, a| ordered(&a, Ordering::is_le);
    "(>= a more ...)", "Whether the numbers never rise.", "(>= 2 2 1)  => #t" => |_, a| ordered(&a, Ordering::is_ge);
    "(zero? number)", "Whether the number is 0.", "(zero? 0.0)  => #t" => |_, a| Ok(sign(&a)? == Some(Ordering::Equal));
    "(positive? number)", "Whether the number is above 0.", "(positive? 0)  => #f" => |_, a| Ok(sign(&a)? == Some(Ordering::Greater));
    "(negative? number)", "Whether the number is below 0.", "(negative? -1/2)  => #t" => |_, a| Ok(sign(&a)? == Some(Ordering::Less));
    "(even? integer)", "Whether the integer is even.", "(even? 4)  => #t" => |_, a| is_even(&a);
    "(odd? integer)", "Whether the integer is odd.", "(odd? 4)  => #f" => |_, a| is_even(&a).map(|even| !even);
    "(min a more ...)", "The least, as a float if any is one.", "(min 1 2.5)  => 1.0" => |_, a| extreme(&a, Ordering::Less);
    "(max a more ...)", "The greatest, as a float if any is one.", "(max 1 3 2)  => 3" => |_, a| extreme(&a, Ordering::Greater);
    "(abs number)", "The number without its sign.", "(abs -7/2)  => 7/2" => |_, a| match a[0] {
        Value::NumV(float) => Ok(Value::NumV(float.abs())),
        _ if sign(&a)? == Some(Ordering::Less) => Operation::Subtract.apply(&Value::IntV(0), &a[0]),
        _ => Ok(a[0].clone()),
    };
    "(square|sqr number)", "The number times itself. Scripts often define a `square` of their own instead.", "(square 5)  => 25"
        => |_, a| Operation::Multiply.apply(a.numeric(0)?, &a[0]);
    "(add1|1+ number)", "One more.", "(add1 4)  => 5" => |_, a| Operation::Add.apply(a.numeric(0)?, &Value::IntV(1));
    "(sub1|1- number)", "One less.", "(sub1 4)  => 3" => |_, a| Operation::Subtract.apply(a.numeric(0)?, &Value::IntV(1));
    "(quotient|truncate-quotient a b)", "Divides, and rounds toward 0.", "(quotient -7 2)  => -3" => |_, a| Ok(divide(&a, false)?.0);
    "(remainder|truncate-remainder a b)", "What `quotient` leaves. It has the sign of `a`.", "(remainder -7 2)  => -1" => |_, a| Ok(divide(&a, false)?.1);
    "(floor-quotient a b)", "Divides, and rounds down.", "(floor-quotient -7 2)  => -4" => |_, a| Ok(divide(&a, true)?.0);
    "(modulo|floor-remainder a b)", "What `floor-quotient` leaves. It has the sign of `b`, and works on any numbers, so it wraps headings.",
        "(modulo -22.5 360)  => 337.5" => |_, a| Ok(divide(&a, true)?.1);
    "(floor/ a b)", "Both `floor-quotient` and `modulo`.", "(call-with-values (lambda () (floor/ -7 2)) list)  => (-4 1)" => |_, a| divide(&a, true).map(both);
    "(truncate/ a b)", "Both `quotient` and `remainder`.", "(call-with-values (lambda () (truncate/ -7 2)) list)  => (-3 -1)" => |_, a| divide(&a, false).map(both);
    "(gcd integer ...)", "The greatest common divisor.", "(gcd 12 -18)  => 6" => |_, a| common(&a, 0, |a, b| number::gcd(&a, &b));
    "(lcm integer ...)", "The least common multiple.", "(lcm 4 6)  => 12"
        => |_, a| common(&a, 1, |a, b| if a.is_zero() || b.is_zero() { BigInt::ZERO } else { (&a / number::gcd(&a, &b) * b).abs() });
    "(numerator number)", "The top of the number as a fraction in lowest terms.", "(numerator 6/4)  => 3" => |_, a| part(&a, |top, _| top);
    "(denominator number)", "The bottom of the number as a fraction in lowest terms.", "(denominator 0.5)  => 2.0" => |_, a| part(&a, |_, bottom| bottom);
    "(floor number)", "Rounds down.", "(floor -2.5)  => -3.0" => |_, a| Ok(a.number(0)?.rounded(Rounding::Floor));
    "(ceiling number)", "Rounds up.", "(ceiling 5/2)  => 3" => |_, a| Ok(a.number(0)?.rounded(Rounding::Ceiling));
    "(truncate number)", "Rounds toward 0.", "(truncate -2.7)  => -2.0" => |_, a| Ok(a.number(0)?.rounded(Rounding::Truncate));
    "(round number)", "Rounds to the nearest integer, and halves to the even one.", "(round 2.5)  => 2.0" => |_, a| Ok(a.number(0)?.rounded(Rounding::Nearest));
    "(exact|inexact->exact number)", "The number as an integer or a fraction.", "(exact 2.5)  => 5/2"
        => |_, a| a.number(0)?.exact().map(Number::ratio).ok_or_else(|| a.wrong(0, "a finite number"));
    "(inexact|exact->inexact number)", "The nearest float.", "(inexact 1/4)  => 0.25" => |_, a| a.float(0);
    "(expt base exponent)", "The base to that power, exact if the base is and the exponent is whole.", "(expt 2/3 3)  => 8/27" => |_, a| {
        let power = a.number(0)?.power(a.number(1)?)?;
        if power.float().is_nan() && a.float(0)? < 0.0 && !a.float(1)?.is_nan() { Err(super::transcendental::complex(&a)) } else { Ok(power) }
    };
    "(exact-integer-sqrt integer)", "The whole part of the square root, and what is left.", "(call-with-values (lambda () (exact-integer-sqrt 17)) list)  => (4 1)"
        => |_, a| match a.number(0)? {
        Number::Whole(whole) if !whole.is_negative() => Ok(both((Number::Whole(whole.sqrt()).into(), Number::Whole(&whole - whole.sqrt().pow(2)).into()))),
        _ => Err(a.wrong(0, "an exact whole number from 0 up")),
    };
    "(number?|real?|complex? value)", "Whether the value is a number.", "(number? \"1\")  => #f" => |_, a| Ok(number::is_number(&a[0]));
    "(rational? value)", "Whether the value is a finite number.", "(rational? 0.5)  => #t" => |_, a| Ok(Number::of(&a[0]).is_some_and(|number| number.exact().is_some()));
    "(integer? value)", "Whether the value is a whole number.", "(integer? 2.0)  => #t" => |_, a| Ok(Number::of(&a[0]).is_some_and(|number| number.whole().is_some()));
    "(exact-integer? value)", "Whether the value is a whole number and not a float.", "(exact-integer? 2.0)  => #f" => |_, a| Ok(matches!(a[0], Value::IntV(_) | Value::BigNum(_)));
    "(exact? number)", "Whether the number is an integer or a fraction.", "(exact? 1/3)  => #t" => |_, a| Ok(a.number(0)?.is_exact());
    "(inexact? number)", "Whether the number is a float.", "(inexact? 1.0)  => #t" => |_, a| Ok(!a.number(0)?.is_exact());
    "(finite? number)", "Whether the number is neither infinite nor NaN.", "(finite? +inf.0)  => #f" => |_, a| Ok(a.number(0)?.is_exact() || a.float(0)?.is_finite());
    "(infinite? number)", "Whether the number is infinite.", "(infinite? (/ 1 0.0))  => #t" => |_, a| Ok(!a.number(0)?.is_exact() && a.float(0)?.is_infinite());
    "(nan? number)", "Whether the number is NaN.", "(nan? +nan.0)  => #t" => |_, a| Ok(a.float(0)?.is_nan());
    "(number->string number [radix])", "The number as text.", "(number->string 255 16)  => \"ff\"" => |_, a| Ok(numeral::spell(&a.number(0)?, radix(&a)?));
    "(string->number string [radix])", "The number that the text spells, or `#f`.", "(string->number \"1e2\")  => 100.0"
        => |_, a| Ok(numeral::parse(&a.string(0)?, radix(&a)?).ok().flatten());
};

#[inline(always)]
fn fold(args: &Args, operation: Operation, unit: isize) -> Outcome<Value> {
    match args.len() {
        0 => Ok(Value::IntV(unit)),
        1 if matches!(operation, Operation::Add | Operation::Multiply) => args.numeric(0).cloned(),
        1 => operation.apply(&Value::IntV(unit), args.numeric(0)?),
        count => (2..count)
            .try_fold(operation.apply(args.numeric(0)?, args.numeric(1)?)?, |result, index| {
                operation.apply(&result, args.numeric(index)?)
            }),
    }
}

#[inline(always)]
fn ordered(args: &Args, holds: impl Fn(Ordering) -> bool) -> Outcome<bool> {
    let (mut previous, mut all) = (args.numeric(0)?, true);
    for index in 1..args.len() {
        let next = args.numeric(index)?;
        all &= number::compare(previous, next).is_some_and(&holds);
        previous = next;
    }
    Ok(all)
}

#[inline]
fn sign(args: &Args) -> Outcome<Option<Ordering>> {
    Ok(number::compare(args.numeric(0)?, &Value::IntV(0)))
}

fn whole(args: &Args, index: usize) -> Outcome<BigInt> {
    args.read(index, "a whole number", |given| Number::of(given)?.whole())
}

fn is_even(args: &Args) -> Outcome<bool> {
    args[0].as_isize().map_or_else(|| whole(args, 0).map(|whole| whole.is_even()), |small| Ok(small % 2 == 0))
}

fn all_exact(args: &Args) -> bool {
    !args.iter().any(|given| matches!(given, Value::NumV(_)))
}

fn extreme(args: &Args, wanted: Ordering) -> Outcome<Value> {
    let mut best = args.numeric(0)?;
    for index in 1..args.len() {
        match number::compare(args.numeric(index)?, best) {
            Some(order) if order == wanted => best = &args[index],
            Some(_) => {}
            None => return Ok(Value::NumV(f64::NAN)),
        }
    }
    Ok(if all_exact(args) { best.clone() } else { number::real(best).value() })
}

#[inline]
fn divide(args: &Args, floor: bool) -> Outcome<(Value, Value)> {
    if let [Value::IntV(a), Value::IntV(b @ 1..)] = args[..] {
        let (quotient, rest) = if floor { a.div_mod_floor(&b) } else { a.div_rem(&b) };
        return Ok((Value::IntV(quotient), Value::IntV(rest)));
    }
    args.number(0)?.divided(args.number(1)?, floor).map(|(quotient, rest)| (quotient.into(), rest.into()))
}

fn both((first, second): (Value, Value)) -> Value {
    value::bundle(vec![first, second])
}

fn common(args: &Args, unit: u8, combine: fn(BigInt, BigInt) -> BigInt) -> Outcome<Number> {
    Ok(Number::Whole(args.all(whole)?.into_iter().fold(unit.into(), combine)).exact_if(all_exact(args)))
}

fn part(args: &Args, pick: fn(BigInt, BigInt) -> BigInt) -> Outcome<Number> {
    let (top, bottom) = args.number(0)?.exact().ok_or_else(|| args.wrong(0, "a finite number"))?.into_raw();
    Ok(Number::Whole(pick(top, bottom)).exact_if(all_exact(args)))
}

fn radix(args: &Args) -> Result<u32, Fault> {
    let radix = args.maybe(1, |args, index| {
        args.read(index, "a radix from 2 to 36", |radix| {
            value::byte(radix).filter(|radix| (2..=36).contains(radix))
        })
    })?;
    Ok(radix.unwrap_or(10).into())
}
