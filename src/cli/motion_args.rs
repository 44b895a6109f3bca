//! The flags that make frames.

use std::ops::RangeInclusive;

use clap::Args;
use frond::Motion;

use super::Result;
use super::values::{Parsed, number, range};

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Animation")]
pub struct TimingArgs {
    /// The number of frames. The script runs for each, with (frame-time) going from 0 toward 1 [default: 60 in an animation, or as many as --animate needs]
    #[arg(long, value_name = "N", value_parser = frames)]
    frames: Option<u64>,
    /// The speed, in frames per second [default: 30]
    #[arg(long, value_name = "RATE", value_parser = rate)]
    fps: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Animation")]
pub struct MotionArgs {
    #[command(flatten)]
    timing: TimingArgs,
    /// Move a define-param from A in the first frame to B in the last. Repeatable
    #[arg(long = "sweep", value_name = "NAME=A..B", value_parser = sweep)]
    sweeps: Vec<(String, Ends)>,
    /// Take the camera once around the scene
    #[arg(long)]
    turntable: bool,
    /// Zoom in on a point, until it is magnified by the factor
    #[arg(long, value_name = "X,Y,FACTOR", value_parser = zoom, allow_hyphen_values = true, conflicts_with = "unit")]
    zoom_to: Option<([f64; 2], f64)>,
    /// Render only these frames, which count from 0, in the view that fits them all
    #[arg(long, value_name = "A..B", value_parser = frame_range)]
    only_frames: Option<RangeInclusive<u64>>,
}

#[derive(Clone, Copy)]
enum Ends {
    Whole(i64, i64),
    Smooth(f64, f64),
}

impl TimingArgs {
    pub fn motion(self) -> Result<Motion> {
        let motion = self.frames.into_iter().try_fold(Motion::new(), Motion::frames)?;
        self.fps.into_iter().try_fold(motion, Motion::fps)
    }
}

impl MotionArgs {
    pub fn motion(&self) -> Result<Motion> {
        let mut motion = self.timing.motion()?.turntable(self.turntable);
        for (name, ends) in &self.sweeps {
            motion = match *ends {
                Ends::Whole(first, last) => motion.sweep_whole(name, first, last),
                Ends::Smooth(first, last) => motion.sweep(name, first, last)?,
            };
        }
        if let Some((target, factor)) = self.zoom_to {
            motion = motion.zoom_to(target, factor)?;
        }
        self.only_frames.clone().into_iter().try_fold(motion, Motion::only_frames)
    }
}

fn frames(text: &str) -> Parsed<u64> {
    let count = text.parse().ok().filter(|&count| Motion::new().frames(count).is_ok());
    count.ok_or("expected a whole number from 1 to 100000".to_owned())
}

fn rate(text: &str) -> Parsed<f64> {
    number(text)
        .filter(|&rate| Motion::new().fps(rate).is_ok())
        .ok_or("expected a number from 0.1 to 240".to_owned())
}

fn sweep(text: &str) -> Parsed<(String, Ends)> {
    let read = || {
        let (name, range) = text.split_once('=').filter(|(name, _)| !name.trim().is_empty())?;
        let (first, last) = range.split_once("..").filter(|(_, last)| !last.starts_with('.'))?;
        let ends = match (first.trim().parse(), last.trim().parse()) {
            (Ok(first), Ok(last)) => Ends::Whole(first, last),
            _ => Ends::Smooth(number(first)?, number(last)?),
        };
        Some((name.trim().to_owned(), ends))
    };
    read().ok_or("expected a parameter and two numbers, such as angle=10..40".to_owned())
}

fn zoom(text: &str) -> Parsed<([f64; 2], f64)> {
    match text.split(',').map(number).collect::<Vec<Option<f64>>>()[..] {
        [Some(x), Some(y), Some(factor)] if Motion::new().zoom_to([x, y], factor).is_ok() => {
            Ok(([x, y], factor))
        }
        _ => Err("expected a point and a factor from 1e-12 to 1e12, such as 0.5,1,100".to_owned()),
    }
}

fn frame_range(text: &str) -> Parsed<RangeInclusive<u64>> {
    range(text)
        .or_else(|| range(&format!("{text}..{text}")))
        .ok_or("expected two frames with the lower first, such as 0..59".to_owned())
}
