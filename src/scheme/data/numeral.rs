//! Parses and formats numbers in Scheme's notation.

use num_bigint::BigInt;
use num_traits::{Pow, Zero};

use super::number::Number;

/// The most characters in a number. Reading digits takes quadratic time.
const LONGEST: usize = 100_000;

/// `None` if the text is not a number. An error finishes the sentence "the number ...".
pub fn parse(text: &str, mut radix: u32) -> Result<Option<Number>, &'static str> {
    let (mut digits, mut exact) = (text, None);
    while let [b'#', letter, ..] = digits.as_bytes() {
        match letter.to_ascii_lowercase() {
            b'b' => radix = 2,
            b'o' => radix = 8,
            b'd' => radix = 10,
            b'x' => radix = 16,
            letter @ (b'e' | b'i') => exact = Some(letter == b'e'),
            _ => return Ok(None),
        }
        digits = &digits[2..];
    }
    let unsigned = digits.strip_prefix(['+', '-']).unwrap_or(digits);
    let is_named = |(name, _): &(&str, f64)| unsigned.eq_ignore_ascii_case(name);
    let special = [("inf.0", f64::INFINITY), ("nan.0", f64::NAN)].into_iter().find(is_named);
    // These need a sign, and have no exact value.
    if let Some((_, float)) = special
        && unsigned != digits
        && exact != Some(true)
    {
        return Ok(Some(Number::Float(if digits.starts_with('-') { -float } else { float })));
    }
    if !unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|c: char| c.is_digit(radix)) {
        return Ok(None);
    }
    if digits.len() > LONGEST {
        return Err("has too many digits");
    }
    let natural = |text: &str| {
        BigInt::parse_bytes(text.as_bytes(), radix).filter(|_| text.chars().all(|c| c.is_digit(radix)))
    };
    let sign = if digits.starts_with('-') { -1 } else { 1 };
    let (top, bottom) = unsigned.split_once('/').unwrap_or((unsigned, "1"));
    let number = match (natural(top).zip(natural(bottom)), digits.parse::<f64>()) {
        (Some((_, bottom)), _) if bottom.is_zero() => return Err("divides by zero"),
        (Some((top, bottom)), _) => {
            Number::reduced(top * sign, bottom).or(Err("has too many digits"))?.exact_if(exact != Some(false))
        }
        (None, Ok(_)) if radix == 10 && exact == Some(true) => {
            exact_decimal(digits).ok_or("has too many digits")?
        }
        (None, Ok(float)) if radix == 10 => Number::Float(float),
        _ => return Ok(None),
    };
    Ok(Some(number))
}

fn exact_decimal(text: &str) -> Option<Number> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i16>().ok()?) - fraction.len() as i64;
    let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
    let power: BigInt = Pow::pow(BigInt::from(10), exponent.unsigned_abs());
    if exponent < 0 { Number::reduced(digits, power).ok() } else { Some(Number::Whole(digits * power)) }
}

/// A float is always written in decimal.
pub fn spell(number: &Number, radix: u32) -> String {
    match number {
        Number::Whole(whole) => whole.to_str_radix(radix),
        Number::Fraction(fraction) => {
            format!("{}/{}", fraction.numer().to_str_radix(radix), fraction.denom().to_str_radix(radix))
        }
        Number::Float(float) if float.is_nan() => "+nan.0".to_owned(),
        Number::Float(float) if float.is_infinite() => {
            format!("{}inf.0", if *float > 0.0 { '+' } else { '-' })
        }
        Number::Float(float) => format!("{float:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn respelt(text: &str) -> Option<String> {
        parse(text, 10).unwrap().map(|number| spell(&number, 10))
    }

    #[test]
    fn prefixes_set_the_radix_and_the_exactness() {
        for (text, value) in
            [("#xff", "255"), ("#b-101", "-5"), ("#e1.25", "5/4"), ("#e1e3", "1000"), ("#i1/4", "0.25")]
        {
            assert_eq!(respelt(text).as_deref(), Some(value));
        }
    }

    #[test]
    fn an_infinity_needs_a_sign_and_cannot_be_exact() {
        assert_eq!(respelt("-inf.0").as_deref(), Some("-inf.0"));
        assert_eq!(respelt("inf.0"), None);
        assert_eq!(respelt("#e+inf.0"), None);
    }

    #[test]
    fn names_that_start_like_numbers_are_not_numbers() {
        for name in ["+", "-", "...", "1+", "1/2/3", "1_000"] {
            assert_eq!(respelt(name), None);
        }
    }

    #[test]
    fn a_denominator_of_zero_is_an_error() {
        assert_eq!(parse("1/0", 10).err(), Some("divides by zero"));
    }
}
