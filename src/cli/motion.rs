//! The options that make frames.

use std::ops::RangeInclusive;

use clap::Args;
use glam::DVec2;

use crate::geometry::Rect;
use crate::layout::numbers;

pub const MOST_FRAMES: u64 = 100_000;

#[derive(Args, Clone, Copy, Default)]
pub struct Pace {
    /// Run the script this often, with (frame-time) going from 0 toward 1. At most 100,000 [default: 60 where there is motion]
    #[arg(long, value_name = "N", value_parser = frames, help_heading = "Motion")]
    pub frames: Option<u64>,
    /// Frames a second [default: 30]
    #[arg(long, value_name = "RATE", value_parser = rate, help_heading = "Motion")]
    pub fps: Option<f64>,
}

#[derive(Args, Clone, Default)]
pub struct Motion {
    #[command(flatten)]
    pub pace: Pace,
    /// Move a define-param from A in the first frame to B in the last. Repeatable
    #[arg(long = "sweep", value_name = "NAME=A..B", value_parser = sweep, help_heading = "Motion")]
    pub sweeps: Vec<Sweep>,
    /// Orbit the scene once
    #[arg(long, help_heading = "Motion")]
    pub turntable: bool,
    /// Dive toward a point, and end there magnified by the factor
    #[arg(long, value_name = "X,Y,FACTOR", value_parser = zoom, allow_hyphen_values = true, conflicts_with = "unit", help_heading = "Motion")]
    pub zoom_to: Option<Zoom>,
    /// Render only these frames, which count from 0, in the view that fits them all
    #[arg(long, value_name = "A..B", value_parser = share, help_heading = "Motion")]
    pub only_frames: Option<RangeInclusive<u64>>,
}

#[derive(Clone)]
pub struct Sweep {
    pub name: String,
    pub ends: [f64; 2],
    /// Whether both were written as whole numbers.
    pub is_whole: bool,
}

#[derive(Clone, Copy)]
pub struct Zoom {
    target: DVec2,
    factor: f64,
}

impl Pace {
    pub fn fps(self) -> f64 {
        self.fps.unwrap_or(30.0)
    }
}

impl Motion {
    /// Whether an option asks for frames.
    pub fn is_asked(&self) -> bool {
        self.pace.frames.is_some()
            || !self.sweeps.is_empty()
            || self.turntable
            || self.zoom_to.is_some()
            || self.only_frames.is_some()
    }
}

impl Sweep {
    pub fn value(&self, progress: f64) -> f64 {
        let [first, last] = self.ends;
        // Twelve digits of the range are kept, so that a third of the way from 0 to 3 is 1.
        let grid = libm::exp10(12.0 - libm::log10((last - first).abs()).ceil());
        let value = first * (1.0 - progress) + last * progress;
        let tidy = (value * grid).round() / grid;
        if tidy.is_finite() && 0.0 < progress && progress < 1.0 {
            tidy.clamp(first.min(last), first.max(last))
        } else {
            value
        }
    }

    /// As `-D` would give it.
    pub fn assignment(&self, value: f64) -> (String, String) {
        (self.name.clone(), if self.is_whole { (value + 0.0).to_string() } else { format!("{value:?}") })
    }
}

impl Zoom {
    /// Each frame magnifies the last by as much, about the one point that leaves the target in the centre at the end.
    pub fn view(self, start: Rect, progress: f64) -> Rect {
        let (size, last) = (libm::pow(self.factor, -progress), self.factor.recip());
        let way_left = if (1.0 - last).abs() < 1e-9 { 1.0 - progress } else { (size - last) / (1.0 - last) };
        let (center, half) =
            (self.target + (start.center() - self.target) * way_left, start.size() * size / 2.0);
        Rect { min: center - half, max: center + half }
    }
}

type Parsed<T> = Result<T, String>;

fn frames(text: &str) -> Parsed<u64> {
    text.parse()
        .ok()
        .filter(|count| (1..=MOST_FRAMES).contains(count))
        .ok_or("expected a whole number from 1 to 100000".to_owned())
}

fn rate(text: &str) -> Parsed<f64> {
    let rate = numbers(text).map(|[rate]| rate).filter(|rate| (0.1..=240.0).contains(rate));
    rate.ok_or("expected a number from 0.1 to 240".to_owned())
}

fn sweep(text: &str) -> Parsed<Sweep> {
    let read = || {
        let (name, range) = text.split_once('=').filter(|(name, _)| !name.trim().is_empty())?;
        let (first, last) = range.split_once("..").filter(|(_, last)| !last.starts_with('.'))?;
        let ([from], [to]) = numbers(first).zip(numbers(last))?;
        let is_whole = [first, last].iter().all(|end| end.trim().parse::<i64>().is_ok());
        Some(Sweep { name: name.trim().to_owned(), ends: [from, to], is_whole })
    };
    read().ok_or("expected a parameter and two numbers, such as angle=10..40".to_owned())
}

fn zoom(text: &str) -> Parsed<Zoom> {
    let given = numbers(text)
        .filter(|[x, y, factor]| x.abs().max(y.abs()) < 1e100 && (1e-12..=1e12).contains(factor));
    given
        .map(|[x, y, factor]| Zoom { target: DVec2::new(x, y), factor })
        .ok_or("expected a point and a factor from 1e-12 to 1e12, such as 0.5,1,100".to_owned())
}

fn share(text: &str) -> Parsed<RangeInclusive<u64>> {
    range(text)
        .or_else(|| range(&format!("{text}..{text}")))
        .ok_or("expected two frames with the lower first, such as 0..59".to_owned())
}

/// Both ends are in it.
pub fn range(text: &str) -> Option<RangeInclusive<u64>> {
    let (first, last) = text.split_once("..")?;
    Some(first.trim().parse().ok()?..=last.trim().parse().ok()?).filter(|range| !range.is_empty())
}
