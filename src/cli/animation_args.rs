//! The options that make frames.

use std::ops::RangeInclusive;

use clap::Args;
use glam::DVec2;

use crate::animation::{AnimationOptions, FrameTiming, MOST_FRAMES, Sweep, Zoom};
use crate::options::numbers;
use crate::options::values::{Parsed, range};

#[derive(Args, Clone, Copy)]
pub struct TimingArgs {
    /// Run the script this often, with (frame-time) going from 0 toward 1. At most 100,000 [default: 60 where there is motion]
    #[arg(long, value_name = "N", value_parser = frames, help_heading = "Motion")]
    pub frames: Option<u64>,
    /// Frames a second [default: 30]
    #[arg(long, value_name = "RATE", value_parser = rate, help_heading = "Motion")]
    pub fps: Option<f64>,
}

#[derive(Args, Clone)]
pub struct AnimationArgs {
    #[command(flatten)]
    pub timing: TimingArgs,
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
    #[arg(long, value_name = "A..B", value_parser = frame_range, help_heading = "Motion")]
    pub only_frames: Option<RangeInclusive<u64>>,
}

impl TimingArgs {
    pub fn timing(self) -> FrameTiming {
        FrameTiming { frames: self.frames, fps: self.fps }
    }
}

impl AnimationArgs {
    pub fn options(&self) -> AnimationOptions {
        let Self { timing, sweeps, turntable, zoom_to, only_frames } = self.clone();
        AnimationOptions { timing: timing.timing(), sweeps, turntable, zoom_to, only_frames }
    }
}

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

fn frame_range(text: &str) -> Parsed<RangeInclusive<u64>> {
    range(text)
        .or_else(|| range(&format!("{text}..{text}")))
        .ok_or("expected two frames with the lower first, such as 0..59".to_owned())
}
