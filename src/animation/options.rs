//! What moves from frame to frame.

use std::ops::RangeInclusive;

use glam::DVec2;

use crate::error::{Error, Result};
use crate::geometry::Rect;

pub const MOST_FRAMES: u64 = 100_000;

/// What moves in an [`Animation`](crate::Animation), and how many frames it has. Each setter does as the command's flag
/// of that name. A script that reads `frame-time` moves with the default.
///
/// ```
/// let motion = frond::Motion::new().frames(48)?.fps(24.0)?.sweep("angle", 10.0, 40.0)?.turntable(true);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Motion {
    pub(crate) frames: Option<u64>,
    pub(crate) fps: Option<f64>,
    pub(crate) sweeps: Vec<Sweep>,
    pub(crate) turntable: bool,
    pub(crate) zoom_to: Option<Zoom>,
    pub(crate) only_frames: Option<RangeInclusive<u64>>,
}

#[derive(Clone, Debug)]
pub struct Sweep {
    pub name: String,
    pub ends: [f64; 2],
    /// Whether both were written as whole numbers.
    pub is_whole: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Zoom {
    pub target: DVec2,
    pub factor: f64,
}

fn require(holds: bool, rule: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::usage(rule)) }
}

impl Motion {
    /// Nothing but the script's own use of `frame-time`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of frames. Where something moves, the default is 60.
    pub fn frames(self, count: u64) -> Result<Self> {
        require((1..=MOST_FRAMES).contains(&count), "an animation has from 1 to 100,000 frames")?;
        Ok(Self { frames: Some(count), ..self })
    }

    /// Sets the frames a second. The default is 30.
    pub fn fps(self, rate: f64) -> Result<Self> {
        require((0.1..=240.0).contains(&rate), "an animation has from 0.1 to 240 frames a second")?;
        Ok(Self { fps: Some(rate), ..self })
    }

    /// Moves a `define-param` smoothly from its value in the first frame to that in the last.
    pub fn sweep(mut self, name: &str, first: f64, last: f64) -> Result<Self> {
        require(first.is_finite() && last.is_finite(), "a sweep needs finite ends")?;
        self.sweeps.push(Sweep { name: name.to_owned(), ends: [first, last], is_whole: false });
        Ok(self)
    }

    /// The same between whole numbers. A parameter that is a whole number then stays one.
    pub fn sweep_whole(mut self, name: &str, first: i64, last: i64) -> Self {
        self.sweeps.push(Sweep { name: name.to_owned(), ends: [first as f64, last as f64], is_whole: true });
        self
    }

    /// Orbits the scene once.
    pub fn turntable(self, turns: bool) -> Self {
        Self { turntable: turns, ..self }
    }

    /// Dives toward a point, and ends there magnified by the factor.
    pub fn zoom_to(self, [x, y]: [f64; 2], factor: f64) -> Result<Self> {
        let is_sound = x.abs() < 1e100 && y.abs() < 1e100 && (1e-12..=1e12).contains(&factor);
        require(is_sound, "a zoom needs a finite point, and a factor from 1e-12 to 1e12")?;
        Ok(Self { zoom_to: Some(Zoom { target: DVec2::new(x, y), factor }), ..self })
    }

    /// Writes only these frames, which count from 0, in the view that fits them all.
    pub fn only_frames(self, frames: RangeInclusive<u64>) -> Result<Self> {
        require(!frames.is_empty(), "the first frame must not come after the last")?;
        Ok(Self { only_frames: Some(frames), ..self })
    }

    pub(crate) fn rate(&self) -> f64 {
        self.fps.unwrap_or(30.0)
    }

    /// Whether an option asks for frames.
    pub(crate) fn is_asked(&self) -> bool {
        self.frames.is_some()
            || !self.sweeps.is_empty()
            || self.turntable
            || self.zoom_to.is_some()
            || self.only_frames.is_some()
    }

    /// The values of the swept parameters in frame 0.
    pub(crate) fn first_swept(&self) -> Vec<(String, String)> {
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
