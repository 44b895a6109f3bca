//! What moves from frame to frame. The comments on the options are the command's help.

use std::ops::RangeInclusive;

use glam::DVec2;

use crate::geometry::Rect;

pub const MOST_FRAMES: u64 = 100_000;

#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Motion"))]
pub struct FrameTiming {
    /// Run the script this often, with (frame-time) going from 0 toward 1. At most 100,000 [default: 60 where there is motion]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = super::values::frames))]
    pub frames: Option<u64>,
    /// Frames a second [default: 30]
    #[cfg_attr(feature = "cli", arg(long, value_name = "RATE", value_parser = super::values::rate))]
    pub fps: Option<f64>,
}

#[derive(Clone, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Motion"))]
pub struct AnimationOptions {
    #[cfg_attr(feature = "cli", command(flatten))]
    pub timing: FrameTiming,
    /// Move a define-param from A in the first frame to B in the last. Repeatable
    #[cfg_attr(feature = "cli", arg(long = "sweep", value_name = "NAME=A..B", value_parser = super::values::sweep))]
    pub sweeps: Vec<Sweep>,
    /// Orbit the scene once
    #[cfg_attr(feature = "cli", arg(long))]
    pub turntable: bool,
    /// Dive toward a point, and end there magnified by the factor
    #[cfg_attr(feature = "cli", arg(long, value_name = "X,Y,FACTOR", value_parser = super::values::zoom))]
    #[cfg_attr(feature = "cli", arg(allow_hyphen_values = true, conflicts_with = "unit"))]
    pub zoom_to: Option<Zoom>,
    /// Render only these frames, which count from 0, in the view that fits them all
    #[cfg_attr(feature = "cli", arg(long, value_name = "A..B", value_parser = super::values::frame_range))]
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
    pub target: DVec2,
    pub factor: f64,
}

impl FrameTiming {
    pub fn fps(self) -> f64 {
        self.fps.unwrap_or(30.0)
    }
}

#[cfg_attr(not(feature = "cli"), allow(dead_code))]
impl AnimationOptions {
    /// Whether an option asks for frames.
    pub fn is_asked(&self) -> bool {
        self.timing.frames.is_some()
            || !self.sweeps.is_empty()
            || self.turntable
            || self.zoom_to.is_some()
            || self.only_frames.is_some()
    }

    /// The values of the swept parameters in frame 0.
    pub fn first_swept(&self) -> Vec<(String, String)> {
        self.sweeps.iter().map(|sweep| sweep.assignment(sweep.ends[0])).collect()
    }
}

impl Sweep {
    /// The distance between its ends.
    pub fn range(&self) -> f64 {
        (self.ends[1] - self.ends[0]).abs()
    }

    pub fn value(&self, progress: f64) -> f64 {
        let [first, last] = self.ends;
        // Twelve digits of the range are kept, so that a third of the way from 0 to 3 is 1.
        let grid = libm::exp10(12.0 - libm::log10(self.range()).ceil());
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_meets_whole_numbers_exactly() {
        // In floating point, 49 × (1 / 49) is a little less than 1.
        let sweep = Sweep { name: "n".to_owned(), ends: [0.0, 49.0], is_whole: true };
        assert!((0..=49).all(|step| sweep.value(f64::from(step) / 49.0) == f64::from(step)));
    }

    #[test]
    fn a_zoom_magnifies_evenly_and_ends_on_its_target() {
        let zoom = Zoom { target: DVec2::new(3.0, 0.0), factor: 4.0 };
        let start = Rect { min: DVec2::splat(-8.0), max: DVec2::splat(8.0) };
        // Halfway it has magnified by √4. The fixed point is x = 4, so the centres are 4 - 4/2 and 4 - 4/4.
        let [half, end] = [0.5, 1.0].map(|progress| zoom.view(start, progress));
        assert_eq!([half.size().x, half.center().x, end.size().x, end.center().x], [8.0, 2.0, 4.0, 3.0]);
    }
}
