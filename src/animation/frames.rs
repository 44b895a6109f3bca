//! An input in motion: the scene and the options for any frame.

use std::collections::HashSet;
use std::io::{Write, sink};

use super::options::{AnimationOptions, MOST_FRAMES, Sweep};
use crate::error::{Error, ErrorKind, Result, Warning, counted};
use crate::export::Format;
use crate::host::{Input, Redraw, RunConfig, RunOutput};
use crate::layout::{AnimationBounds, EmbeddedSource, Options, Page};
use crate::limits::Budget;
use crate::scene::{Degrees, Scene, ViewSettings};

const USUAL_FRAMES: u64 = 60;

pub struct Animation {
    input: Input,
    pub config: RunConfig,
    pub animation_options: AnimationOptions,
    pub count: u64,
    /// The scene of frame 0, and what draws its fractals for another view.
    pub first: Scene,
    redraw: Option<Redraw>,
    /// Whether each frame has a scene of its own.
    pub varies: bool,
    /// For each sweep, whether its values are rounded.
    rounds: Vec<bool>,
}

/// One frame, ready to be exported.
pub struct AnimationFrame {
    pub scene: Scene,
    pub options: Options,
    /// What else came of the script's run, if there was one.
    pub output: Option<RunOutput>,
}

impl Animation {
    /// How the script is run for frame 0.
    pub fn first_frame_config(config: &RunConfig, animation_options: &AnimationOptions) -> RunConfig {
        let swept = animation_options.sweeps.iter().map(|sweep| sweep.assignment(sweep.ends[0]));
        RunConfig { overrides: config.overrides.iter().cloned().chain(swept).collect(), ..config.clone() }
    }

    /// `first` is what came of that run. A script that has not asked for the time there cannot ask in any frame.
    pub fn new(
        input: &Input,
        config: &RunConfig,
        animation_options: &AnimationOptions,
        first: &RunOutput,
    ) -> Result<Self> {
        let rounds: Vec<bool> =
            animation_options.sweeps.iter().map(|sweep| is_rounded(sweep, first)).collect::<Result<_>>()?;
        let varies = first.reads_time || !animation_options.sweeps.is_empty();
        let moves = first.reads_time || animation_options.turntable || animation_options.zoom_to.is_some();
        let drawing = config
            .options
            .animate
            .map(|seconds| (seconds * animation_options.timing.fps()).round().max(1.0) as u64);
        let count = animation_options.timing.frames.or(drawing).unwrap_or(
            match (&animation_options.sweeps[..], &rounds[..]) {
                ([Sweep { ends: [from, to], .. }], [true])
                    if !moves && (to - from).abs() < USUAL_FRAMES as f64 =>
                {
                    (to - from).abs() as u64 + 1
                }
                _ if varies || moves => USUAL_FRAMES,
                _ => 1,
            },
        );
        if count > MOST_FRAMES {
            let (count, most) = (counted(count, "frame"), counted(MOST_FRAMES, "frame"));
            return Err(Error::usage(format!("--animate would take {count}, and a film has at most {most}")));
        }
        let (input, config, animation_options, redraw) =
            (input.clone(), config.clone(), animation_options.clone(), first.redraw.clone());
        Ok(Self {
            input,
            config,
            animation_options,
            count,
            first: first.scene.clone()?,
            redraw,
            varies,
            rounds,
        })
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let AnimationOptions { sweeps, turntable, zoom_to, .. } = &self.animation_options;
        let loses =
            |sweep: &Sweep| (0..self.count).any(|frame| sweep.value(self.progress(frame)).fract() != 0.0);
        let rounded = sweeps.iter().zip(&self.rounds).filter(|(sweep, rounds)| **rounds && loses(sweep));
        let warning = |(Sweep { name, ends: [from, to], .. }, _): (&Sweep, _)| {
            Warning::new(format!("{name} is a whole number, so its sweep goes in whole steps"))
                .note(format!("for a smooth one, write --sweep {name}={from:?}..{to:?}"))
        };
        let is_still =
            !(self.varies || *turntable || zoom_to.is_some() || self.config.options.animate.is_some());
        let stillness = Warning::new("nothing moves")
            .note("use (frame-time) in the script, or --sweep, --turntable, --zoom-to or --animate");
        let mut named: HashSet<&String> = self.config.overrides.iter().map(|(name, _)| name).collect();
        let twice = sweeps.iter().map(|sweep| &sweep.name).filter(|name| !named.insert(name));
        let overruled =
            |name| Warning::new(format!("{name} is set more than once, and its last sweep counts"));
        rounded.map(warning).chain(twice.map(overruled)).chain(is_still.then_some(stillness)).collect()
    }

    /// It stops short of 1, so that a loop closes.
    fn time(&self, frame: u64) -> f64 {
        frame as f64 / self.count as f64
    }

    /// It is 1 in the last frame.
    fn progress(&self, frame: u64) -> f64 {
        frame as f64 / (self.count - 1).max(1) as f64
    }

    fn swept(&self, frame: u64) -> impl Iterator<Item = (String, String)> {
        self.animation_options.sweeps.iter().zip(&self.rounds).map(move |(sweep, &rounds)| {
            let value = sweep.value(self.progress(frame));
            sweep.assignment(if rounds { value.round() } else { value })
        })
    }

    /// How one frame is made alone.
    pub fn embedded_source(&self, film: &EmbeddedSource, frame: u64) -> EmbeddedSource {
        film.with("--frames", Some(&self.count.to_string())).with("--only-frames", Some(&frame.to_string()))
    }

    /// Says in which frame an error came up.
    pub fn with_frame_context(&self, frame: u64, error: Error) -> Error {
        let swept: String =
            self.swept(frame).map(|(name, value)| format!(" and {name} is {value}")).collect();
        let place = format!("in frame {frame}, where (frame-time) is {}{swept}", self.time(frame) as f32);
        let is_worth_it = error.kind() != ErrorKind::Interrupted && self.count > 1;
        error.maybe_note(is_worth_it.then_some(place))
    }

    /// The options with the turntable's camera.
    pub fn turned(&self, frame: u64, options: &Options) -> Options {
        let mut camera = options.view_settings.or(self.first.view_settings).camera();
        camera.azimuth = Degrees(camera.azimuth.0 + 360.0 * self.time(frame));
        let camera = self.animation_options.turntable.then_some(camera).or(options.view_settings.camera);
        Options { view_settings: ViewSettings { camera, ..options.view_settings }, ..options.clone() }
    }

    /// With no console, the run prints and saves nothing.
    pub fn run(
        &self,
        frame: u64,
        options: &Options,
        console: Option<Box<dyn Write>>,
        budget: &Budget,
    ) -> RunOutput {
        let config = RunConfig {
            time: self.time(frame),
            overrides: self.config.overrides.iter().cloned().chain(self.swept(frame)).collect(),
            options: options.clone(),
            is_dry: console.is_none(),
            ..self.config.clone()
        };
        self.input.produce(config, console.unwrap_or_else(|| Box::new(sink())), budget)
    }

    /// `options` are those of [`Animation::framing`].
    pub fn frame(
        &self,
        frame: u64,
        options: &Options,
        console: Option<Box<dyn Write>>,
        budget: &Budget,
    ) -> Result<AnimationFrame> {
        let cameras = [0, frame].map(|frame| self.turned(frame, options).view_settings.camera().axes());
        let mut options = self.turned(frame, options);
        if let Some((zoom, start)) = self.animation_options.zoom_to.zip(options.view) {
            let view = zoom.view(start, self.progress(frame));
            options.view = Some(AnimationBounds::followed(options.animation_bounds, view, cameras));
        }
        options.drawn = options.animate.take().map(|seconds| {
            let last = (seconds * self.animation_options.timing.fps()).round().min(self.count as f64) - 1.0;
            if last > 0.0 { frame as f64 / last } else { 1.0 }
        });
        if self.varies {
            let output = self.run(frame, &options, console, budget);
            return Ok(AnimationFrame { scene: output.scene.clone()?, options, output: Some(output) });
        }
        // A fractal leaves out what lies outside a fixed frame.
        let is_moved = self.animation_options.zoom_to.is_some()
            || (self.animation_options.turntable && Page::fixed_view(&self.first, &options).is_some());
        let scene = match self.redraw.as_ref().filter(|_| is_moved) {
            Some(redraw) => {
                redraw(&options, self.config.formats.first().copied().unwrap_or(Format::Png), budget)?
            }
            None => self.first.clone(),
        };
        Ok(AnimationFrame { scene, options, output: None })
    }
}

/// A whole number stays one, as on the live page, unless an end is written with a point.
fn is_rounded(sweep: &Sweep, first: &RunOutput) -> Result<bool> {
    let Some(parameter) = first.parameters.iter().find(|parameter| parameter.name == sweep.name) else {
        return Ok(false);
    };
    let (name, last) = (&sweep.name, sweep.ends[1]);
    let fault = match (parameter.min, parameter.max) {
        _ if !parameter.default.is_number() => format!("--sweep moves a number, and {name} is not one"),
        (Some(min), _) if last < min => {
            format!("the parameter {name} must be at least {min}, but its sweep ends at {last}")
        }
        (_, Some(max)) if last > max => {
            format!("the parameter {name} must be at most {max}, but its sweep ends at {last}")
        }
        _ => return Ok(parameter.whole && sweep.is_whole),
    };
    Err(Error::usage(fault))
}
