//! Reading the values of the flags that only the command has.

use std::ops::RangeInclusive;

use frond::{Format, Movie};

pub type Parsed<T> = Result<T, String>;

#[derive(Clone, Copy)]
pub enum Seed {
    Fixed(u64),
    Random,
}

#[derive(Clone, Copy)]
pub enum OutputKind {
    Still(Format),
    Movie(Movie),
}

pub fn format(text: &str) -> Parsed<OutputKind> {
    let still = || Format::named(text).map(OutputKind::Still).map_err(|error| error.to_string());
    Movie::named(text).map_or_else(still, |movie| Ok(OutputKind::Movie(movie)))
}

/// A finite one.
pub fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn positive(text: &str) -> Parsed<f64> {
    number(text)
        .filter(|number| *number > 0.0 && *number <= 1e9)
        .ok_or("expected a number above 0".to_owned())
}

pub fn order(text: &str) -> Parsed<u64> {
    text.parse().or(Err("an order is a whole number from 0 up".to_owned()))
}

/// Both ends are in it.
pub fn range(text: &str) -> Option<RangeInclusive<u64>> {
    let (first, last) = text.split_once("..")?;
    Some(first.trim().parse().ok()?..=last.trim().parse().ok()?).filter(|range| !range.is_empty())
}

pub fn seed(text: &str) -> Parsed<Seed> {
    if text == "random" {
        Ok(Seed::Random)
    } else {
        text.parse().map(Seed::Fixed).or(Err("expected a whole number from 0 up, or random".to_owned()))
    }
}

pub fn seeds(text: &str) -> Parsed<RangeInclusive<u64>> {
    range(text).ok_or("expected two seeds with the lower first, such as 1..25".to_owned())
}

pub fn assignment(text: &str) -> Parsed<(String, String)> {
    let pair = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
    pair.map(|(name, value)| (name.trim().to_owned(), value.to_owned()))
        .ok_or("expected NAME=VALUE, such as depth=9".to_owned())
}

pub fn count(text: &str) -> Parsed<u64> {
    let number =
        number(&text.replace(['_', ','], "")).filter(|number| *number >= 0.0 && number.fract() == 0.0);
    number.map(|number| number as u64).ok_or("expected a whole number, such as 500000 or 1e9".to_owned())
}

pub fn memory(text: &str) -> Parsed<u64> {
    let text = text.trim().to_ascii_lowercase();
    let (digits, unit) = text.split_at(text.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|prefix| *prefix == unit.trim_end_matches('b').trim_end_matches('i'));
    let bytes = number(digits).zip(power).map(|(number, power)| number * 1024_f64.powi(power as i32));
    bytes
        .filter(|bytes| *bytes >= f64::from(1 << 20))
        .map(|bytes| bytes as u64)
        .ok_or("expected a size of 1M or more, such as 500M or 8G".to_owned())
}
