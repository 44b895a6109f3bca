//! Reading the values of the flags that only the command has.

use std::ops::RangeInclusive;

use crate::export::Format;
use crate::export::movie::Movie;
use crate::options::values::{Parsed, range};
use crate::options::{numbers, split_unit};

#[derive(Clone, Copy)]
pub enum Seed {
    Fixed(u64),
    Random,
}

pub fn format(text: &str) -> Parsed<(Format, Option<Movie>)> {
    let movie = Movie::named(text);
    movie
        .map_or(Format::named(text), |_| Ok(Format::Png))
        .map(|format| (format, movie))
        .map_err(|error| error.to_string())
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
    let number = numbers(&text.replace(['_', ','], ""))
        .map(|[number]| number)
        .filter(|number| *number >= 0.0 && number.fract() == 0.0);
    number.map(|number| number as u64).ok_or("expected a whole number, such as 500000 or 1e9".to_owned())
}

pub fn memory(text: &str) -> Parsed<u64> {
    let (number, unit) = split_unit(text);
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|prefix| *prefix == unit.trim_end_matches('b').trim_end_matches('i'));
    let bytes = numbers(number).zip(power).map(|([number], power)| number * 1024_f64.powi(power as i32));
    bytes
        .filter(|bytes| *bytes >= f64::from(1 << 20))
        .map(|bytes| bytes as u64)
        .ok_or("expected a size of 1M or more, such as 500M or 8G".to_owned())
}
