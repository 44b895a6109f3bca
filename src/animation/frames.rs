//! An input in motion: the scene and the options for any frame.

use std::collections::HashSet;
use std::io::{Write, sink};

use super::options::{MOST_FRAMES, Motion, Sweep};
use crate::error::{Error, ErrorKind, Result, counted};
use crate::export::Format;
use crate::host::{Input, Product, Redraw, Setup};
use crate::layout::{Options, Page, Recipe, Steady};
use crate::limits::Budget;
use crate::scene::{Degrees, Scene, Staging};

const USUAL_FRAMES: u64 = 60;

pub struct Reel {
    input: Input,
    pub setup: Setup,
    pub motion: Motion,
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
pub struct Shot {
    pub scene: Scene,
    pub options: Options,
    /// What else came of the script's run, if there was one.
    pub product: Option<Product>,
}

impl Reel {
    /// How the script is run for frame 0.
    pub fn opening(setup: &Setup, motion: &Motion) -> Setup {
        let swept = motion.sweeps.iter().map(|sweep| sweep.assignment(sweep.ends[0]));
        Setup { overrides: setup.overrides.iter().cloned().chain(swept).collect(), ..setup.clone() }
    }

    /// `first` is what came of that run. A script that has not asked for the time there cannot ask in any frame.
    pub fn new(input: &Input, setup: &Setup, motion: &Motion, first: &Product) -> Result<Self> {
        let rounds: Vec<bool> =
            motion.sweeps.iter().map(|sweep| is_rounded(sweep, first)).collect::<Result<_>>()?;
        let varies = first.reads_time || !motion.sweeps.is_empty();
        let moves = first.reads_time || motion.turntable || motion.zoom_to.is_some();
        let drawing =
            setup.options.animate.map(|seconds| (seconds * motion.pace.fps()).round().max(1.0) as u64);
        let count = motion.pace.frames.or(drawing).unwrap_or(match (&motion.sweeps[..], &rounds[..]) {
            ([Sweep { ends: [from, to], .. }], [true])
                if !moves && (to - from).abs() < USUAL_FRAMES as f64 =>
            {
                (to - from).abs() as u64 + 1
            }
            _ if varies || moves => USUAL_FRAMES,
            _ => 1,
        });
        if count > MOST_FRAMES {
            let (count, most) = (counted(count, "frame"), counted(MOST_FRAMES, "frame"));
            return Err(Error::usage(format!("--animate would take {count}, and a film has at most {most}")));
        }
        let (input, setup, motion, redraw) =
            (input.clone(), setup.clone(), motion.clone(), first.redraw.clone());
        Ok(Self { input, setup, motion, count, first: first.scene.clone()?, redraw, varies, rounds })
    }

    pub fn warnings(&self) -> Vec<Error> {
        let Motion { sweeps, turntable, zoom_to, .. } = &self.motion;
        let loses =
            |sweep: &Sweep| (0..self.count).any(|frame| sweep.value(self.progress(frame)).fract() != 0.0);
        let rounded = sweeps.iter().zip(&self.rounds).filter(|(sweep, rounds)| **rounds && loses(sweep));
        let warning = |(Sweep { name, ends: [from, to], .. }, _): (&Sweep, _)| {
            Error::usage(format!("{name} is a whole number, so its sweep goes in whole steps"))
                .note(format!("for a smooth one, write --sweep {name}={from:?}..{to:?}"))
        };
        let is_still =
            !(self.varies || *turntable || zoom_to.is_some() || self.setup.options.animate.is_some());
        let stillness = Error::usage("nothing moves")
            .note("use (frame-time) in the script, or --sweep, --turntable, --zoom-to or --animate");
        let mut named: HashSet<&String> = self.setup.overrides.iter().map(|(name, _)| name).collect();
        let twice = sweeps.iter().map(|sweep| &sweep.name).filter(|name| !named.insert(name));
        let overruled =
            |name| Error::usage(format!("{name} is set more than once, and its last sweep counts"));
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
        self.motion.sweeps.iter().zip(&self.rounds).map(move |(sweep, &rounds)| {
            let value = sweep.value(self.progress(frame));
            sweep.assignment(if rounds { value.round() } else { value })
        })
    }

    /// How one frame is made alone.
    pub fn recipe(&self, film: &Recipe, frame: u64) -> Recipe {
        film.with("--frames", Some(&self.count.to_string())).with("--only-frames", Some(&frame.to_string()))
    }

    /// Says in which frame an error came up.
    pub fn blame(&self, frame: u64, error: Error) -> Error {
        let swept: String =
            self.swept(frame).map(|(name, value)| format!(" and {name} is {value}")).collect();
        let place = format!("in frame {frame}, where (frame-time) is {}{swept}", self.time(frame) as f32);
        let is_worth_it = error.kind() != ErrorKind::Interrupted && self.count > 1;
        error.maybe_note(is_worth_it.then_some(place))
    }

    /// The options with the turntable's camera.
    pub fn turned(&self, frame: u64, options: &Options) -> Options {
        let mut camera = options.staging.or(self.first.staging).camera();
        camera.azimuth = Degrees(camera.azimuth.0 + 360.0 * self.time(frame));
        let camera = self.motion.turntable.then_some(camera).or(options.staging.camera);
        Options { staging: Staging { camera, ..options.staging }, ..options.clone() }
    }

    /// With no console, the run prints and saves nothing.
    pub fn run(
        &self,
        frame: u64,
        options: &Options,
        console: Option<Box<dyn Write>>,
        budget: &Budget,
    ) -> Product {
        let setup = Setup {
            time: self.time(frame),
            overrides: self.setup.overrides.iter().cloned().chain(self.swept(frame)).collect(),
            options: options.clone(),
            is_dry: console.is_none(),
            ..self.setup.clone()
        };
        self.input.produce(setup, console.unwrap_or_else(|| Box::new(sink())), budget)
    }

    /// `options` are those of [`Reel::framing`].
    pub fn shot(
        &self,
        frame: u64,
        options: &Options,
        console: Option<Box<dyn Write>>,
        budget: &Budget,
    ) -> Result<Shot> {
        let cameras = [0, frame].map(|frame| self.turned(frame, options).staging.camera().axes());
        let mut options = self.turned(frame, options);
        if let Some((zoom, start)) = self.motion.zoom_to.zip(options.view) {
            let view = zoom.view(start, self.progress(frame));
            options.view = Some(Steady::followed(options.steady, view, cameras));
        }
        options.drawn = options.animate.take().map(|seconds| {
            let last = (seconds * self.motion.pace.fps()).round().min(self.count as f64) - 1.0;
            if last > 0.0 { frame as f64 / last } else { 1.0 }
        });
        if self.varies {
            let product = self.run(frame, &options, console, budget);
            return Ok(Shot { scene: product.scene.clone()?, options, product: Some(product) });
        }
        // A fractal leaves out what lies outside a fixed frame.
        let is_moved = self.motion.zoom_to.is_some()
            || (self.motion.turntable && Page::frame(&self.first, &options).is_some());
        let scene = match self.redraw.as_ref().filter(|_| is_moved) {
            Some(redraw) => {
                redraw(&options, self.setup.formats.first().copied().unwrap_or(Format::Png), budget)?
            }
            None => self.first.clone(),
        };
        Ok(Shot { scene, options, product: None })
    }
}

/// A whole number stays one, as on the live page, unless an end is written with a point.
fn is_rounded(sweep: &Sweep, first: &Product) -> Result<bool> {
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
