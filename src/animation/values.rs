//! Parsers for the flags that make frames.

use std::ops::RangeInclusive;

use glam::DVec2;

use super::options::{MOST_FRAMES, Sweep, Zoom};
use crate::options::numbers;
use crate::options::values::{Parsed, range};

pub fn frames(text: &str) -> Parsed<u64> {
    text.parse()
        .ok()
        .filter(|count| (1..=MOST_FRAMES).contains(count))
        .ok_or("expected a whole number from 1 to 100000".to_owned())
}

pub fn rate(text: &str) -> Parsed<f64> {
    let rate = numbers(text).map(|[rate]| rate).filter(|rate| (0.1..=240.0).contains(rate));
    rate.ok_or("expected a number from 0.1 to 240".to_owned())
}

pub fn sweep(text: &str) -> Parsed<Sweep> {
    let read = || {
        let (name, range) = text.split_once('=').filter(|(name, _)| !name.trim().is_empty())?;
        let (first, last) = range.split_once("..").filter(|(_, last)| !last.starts_with('.'))?;
        let ([from], [to]) = numbers(first).zip(numbers(last))?;
        let is_whole = [first, last].iter().all(|end| end.trim().parse::<i64>().is_ok());
        Some(Sweep { name: name.trim().to_owned(), ends: [from, to], is_whole })
    };
    read().ok_or("expected a parameter and two numbers, such as angle=10..40".to_owned())
}

pub fn zoom(text: &str) -> Parsed<Zoom> {
    let given = numbers(text)
        .filter(|[x, y, factor]| x.abs().max(y.abs()) < 1e100 && (1e-12..=1e12).contains(factor));
    given
        .map(|[x, y, factor]| Zoom { target: DVec2::new(x, y), factor })
        .ok_or("expected a point and a factor from 1e-12 to 1e12, such as 0.5,1,100".to_owned())
}

pub fn frame_range(text: &str) -> Parsed<RangeInclusive<u64>> {
    range(text)
        .or_else(|| range(&format!("{text}..{text}")))
        .ok_or("expected two frames with the lower first, such as 0..59".to_owned())
}
