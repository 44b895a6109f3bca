//! The parsers of the options' values, for those that are narrower than their types too.

use std::str::FromStr;

use super::{Hatch, Length, numbers};
use crate::scene::Degrees;

pub type Parsed<T> = Result<T, String>;

pub fn parsed<T: FromStr<Err: ToString>>(text: &str) -> Parsed<T> {
    text.parse().map_err(|cause: T::Err| cause.to_string())
}

pub fn switch(text: &str) -> Parsed<bool> {
    text.parse().or(Err("expected true or false".to_owned()))
}

pub fn pixels(text: &str) -> Parsed<f64> {
    text.parse().map(|Length(pixels)| pixels)
}

pub fn positive(text: &str) -> Parsed<f64> {
    numbers(text)
        .map(|[number]| number)
        .filter(|number| *number > 0.0 && *number <= 1e9)
        .ok_or("expected a number above 0".to_owned())
}

pub fn millimetres(text: &str) -> Parsed<Length> {
    Length::parse(text, Some(Length::MM))
}

pub fn pen_width(text: &str) -> Parsed<Length> {
    Some(millimetres(text)?).filter(|width| width.0 > 0.0).ok_or("a pen needs a width above 0".to_owned())
}

pub fn unit(text: &str) -> Parsed<Length> {
    Some(millimetres(text)?).filter(|unit| unit.0 > 1e-150).ok_or("a unit needs a length above 0".to_owned())
}

pub fn hatch(text: &str) -> Parsed<Hatch> {
    /// 0.01 mm, less a little for rounding.
    const FINEST: f64 = 0.00999;
    let (spacing, angle) = match text.split_once(',') {
        Some((spacing, angle)) => (millimetres(spacing)?, numbers(angle).map(|[degrees]| Degrees(degrees))),
        None => (millimetres(text)?, Some(Hatch::DEFAULT.angle)),
    };
    match angle {
        Some(angle) if spacing.millimetres() >= FINEST => Ok(Hatch { spacing, angle }),
        _ => Err("expected a spacing of 0.01mm or more and perhaps an angle, such as 0.8mm,30".to_owned()),
    }
}
