//! An animation: the run and the settings of any of its frames.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::options::{MOST_FRAMES, Motion, Sweep};
use crate::error::{Error, ErrorKind, Result, Warning, Warnings, counted};
use crate::host::{FrameRequest, Purpose, Run, RunConfig};
use crate::layout::{AnimationBounds, RenderSettings};
use crate::limits::Budget;
use crate::options::Options;
use crate::scene::{Degrees, Scene};
use crate::series::Series;
use crate::value::Value;

const DEFAULT_FRAMES: u64 = 60;

pub struct Timeline {
    pub options: Motion,
    pub count: u64,
    /// The run of frame 0, and its scene.
    first_run: Run,
    pub(super) first_scene: Scene,
    /// Whether each frame has a scene of its own.
    pub(super) varies: bool,
    /// For each sweep, whether its values are rounded.
    rounds: Vec<bool>,
}

impl Timeline {
    /// `first_run` is that of frame 0. A script that has not asked for the time there cannot ask in any frame.
    pub fn new(first_run: &Run, options: Motion, picture: &Options) -> Result<Self> {
        let rounds: Vec<bool> =
            options.sweeps.iter().map(|sweep| is_rounded(sweep, first_run)).collect::<Result<_>>()?;
        let varies = first_run.reads_time || !options.sweeps.is_empty();
        let moves_smoothly = first_run.reads_time || options.turntable || options.zoom_to.is_some();
        let default_count = match (&options.sweeps[..], &rounds[..]) {
            // One frame for each value of a short sweep of whole numbers.
            ([sweep], [true]) if !moves_smoothly && sweep.range() < DEFAULT_FRAMES as f64 => {
                sweep.range() as u64 + 1
            }
            _ if varies || moves_smoothly => DEFAULT_FRAMES,
            _ => 1,
        };
        let to_draw = picture.animate.map(|seconds| (seconds * options.rate()).round().max(1.0) as u64);
        let count = options.frames.or(to_draw).unwrap_or(default_count);
        if count > MOST_FRAMES {
            let (count, most) = (counted(count, "frame"), counted(MOST_FRAMES, "frame"));
            return Err(Error::usage(format!(
                "--animate would take {count}, and an animation has at most {most}"
            )));
        }
        let first_scene = first_run.scene.clone()?;
        Ok(Self { options, count, first_run: first_run.clone(), first_scene, varies, rounds })
    }

    /// A warning for each of the options that is unlikely to move things as the user expects.
    pub fn warnings(&self, config: &RunConfig) -> Warnings {
        let mut warnings = Warnings::default();
        let Motion { sweeps, turntable, zoom_to, .. } = &self.options;
        for (sweep @ Sweep { name, ends: [from, to], .. }, &rounds) in sweeps.iter().zip(&self.rounds) {
            if rounds && (0..self.count).any(|frame| sweep.value(self.progress(frame)).fract() != 0.0) {
                let warning =
                    Warning::new(format!("{name} is a whole number, so its sweep goes in whole steps"));
                warnings
                    .push(warning.note(format!("for a smooth one, write --sweep {name}={from:?}..{to:?}")));
            }
        }
        let mut named: HashSet<&String> = config.overrides.iter().map(|(name, _)| name).collect();
        for name in sweeps.iter().map(|sweep| &sweep.name).filter(|name| !named.insert(name)) {
            warnings.push(Warning::new(format!("{name} is set more than once, and its last sweep counts")));
        }
        if !(self.varies || *turntable || zoom_to.is_some() || config.settings.options.animate.is_some()) {
            let cure = "use (frame-time) in the script, or --sweep, --turntable, --zoom-to or --animate";
            warnings.push(Warning::new("nothing moves").note(cure));
        }
        warnings
    }

    /// Those that are to be written.
    pub fn chosen_frames(&self) -> Result<RangeInclusive<u64>> {
        let last = self.count - 1;
        let frames = self.options.only_frames.clone().unwrap_or(0..=last);
        if *frames.end() <= last {
            return Ok(frames);
        }
        let message = format!("--only-frames goes up to {}, but the frames are 0 to {last}", frames.end());
        Err(Error::usage(message).note("--frames gives the number in the whole animation"))
    }

    /// What `frame-time` gives. It stops short of 1, so that a loop closes.
    fn time(&self, frame: u64) -> f64 {
        frame as f64 / self.count as f64
    }

    /// How far sweeps and zooms have come. It is 1 in the last frame.
    fn progress(&self, frame: u64) -> f64 {
        frame as f64 / (self.count - 1).max(1) as f64
    }

    fn swept(&self, frame: u64) -> impl Iterator<Item = (String, String)> {
        self.options.sweeps.iter().zip(&self.rounds).map(move |(sweep, &rounds)| {
            let value = sweep.value(self.progress(frame));
            sweep.assignment(if rounds { value.round() } else { value })
        })
    }

    /// Moves the camera of a turntable to where it is in a frame.
    fn turn(&self, frame: u64, picture: &mut Options) {
        if self.options.turntable {
            let mut camera = picture.view_settings(&self.first_scene).camera();
            camera.azimuth = Degrees(camera.azimuth.0 + 360.0 * self.time(frame));
            picture.camera = Some(camera);
        }
    }

    /// Sets the view of a zoom, and how much the turtle has drawn, to what they are in a frame.
    fn advance(&self, frame: u64, shared: &RenderSettings, own: &mut RenderSettings) {
        if let Some((zoom, start)) = self.options.zoom_to.zip(shared.options.view) {
            let first = shared.with_options(|picture| self.turn(0, picture));
            let cameras = [&first, own].map(|settings| settings.options.own_view_settings().camera().axes());
            let view = zoom.view(start, self.progress(frame));
            own.options.view = Some(AnimationBounds::followed(shared.animation_bounds, view, cameras));
        }
        own.draw_progress = own.options.animate.take().map(|seconds| {
            let last = (seconds * self.options.rate()).round().min(self.count as f64) - 1.0;
            if last > 0.0 { frame as f64 / last } else { 1.0 }
        });
    }
}

/// An animation's frames, for one purpose.
pub struct Frames<'a> {
    pub animation: &'a Timeline,
    /// What all frames start from, as [`Timeline::shared_settings`] gives it.
    pub settings: &'a RenderSettings,
    pub purpose: Purpose,
}

impl Series for Frames<'_> {
    fn item(&self, frame: u64, budget: &Budget) -> (Run, RenderSettings) {
        let Self { animation, purpose, .. } = *self;
        let mut settings = self.settings.with_options(|picture| animation.turn(frame, picture));
        if purpose != Purpose::Measure {
            animation.advance(frame, self.settings, &mut settings);
        }
        let (time, swept) = (animation.time(frame), animation.swept(frame).collect());
        let (is_zoomed, is_turned) = (animation.options.zoom_to.is_some(), animation.options.turntable);
        let request = FrameRequest { purpose, time, swept, is_zoomed, is_turned };
        (animation.first_run.frame(request, &settings, budget), settings)
    }

    fn with_context(&self, frame: u64, error: Error) -> Error {
        let animation = self.animation;
        if error.kind() == ErrorKind::Interrupted || animation.count == 1 {
            return error;
        }
        let swept: String =
            animation.swept(frame).map(|(name, value)| format!(" and {name} is {value}")).collect();
        error.note(format!("in frame {frame}, where (frame-time) is {}{swept}", animation.time(frame) as f32))
    }
}

/// A whole number stays one, as on the live page, unless an end is written with a point.
fn is_rounded(sweep: &Sweep, first: &Run) -> Result<bool> {
    let Some(parameter) = first.parameters.iter().find(|parameter| parameter.name == sweep.name) else {
        return Ok(false);
    };
    let (name, last) = (&sweep.name, sweep.ends[1]);
    let fault = match (parameter.min, parameter.max) {
        _ if !matches!(parameter.default, Value::Integer(_) | Value::Number(_)) => {
            format!("--sweep moves a number, and {name} is not one")
        }
        (Some(min), _) if last < min => {
            format!("the parameter {name} must be at least {min}, but its sweep ends at {last}")
        }
        (_, Some(max)) if last > max => {
            format!("the parameter {name} must be at most {max}, but its sweep ends at {last}")
        }
        _ => return Ok(parameter.is_whole && sweep.is_whole),
    };
    Err(Error::usage(fault))
}
