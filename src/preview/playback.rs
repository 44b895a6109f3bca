//! The frames of a script that uses `frame-time`, in any order.

use std::sync::Mutex;

use crate::animation::{Reel, Shot};
use crate::error::{ErrorKind, Result};
use crate::export::movie::{Movie, Raster, Recorder};
use crate::export::{Format, Job};
use crate::host::{in_order, on_large_stack};
use crate::layout::{Options, Steady};
use crate::limits::{Budget, locked};
use crate::platform::Scratch;
use crate::scene::Staging;

/// How the view that fits all the frames is found.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    /// For these very options, as a file needs.
    Exact,
    /// As it was last found with this staging.
    Kept,
    /// As it was last found, if it has been.
    Hasty,
}

pub struct Playback {
    pub reel: Reel,
    /// What fitted all the frames, as they were last seen.
    known: Mutex<Option<(Staging, Option<Steady>)>>,
}

impl Playback {
    pub fn of(reel: Reel) -> Self {
        Self { reel, known: Mutex::default() }
    }

    pub fn shot(&self, frame: u64, options: &Options, fit: Fit, budget: &Budget) -> Result<Shot> {
        let (known, frame) = (*locked(&self.known), frame.min(self.reel.count - 1));
        let steady = match known {
            _ if fit == Fit::Exact => self.reel.steady(options, budget)?,
            Some((staging, steady)) if fit == Fit::Hasty || staging == options.staging => steady,
            None if fit == Fit::Hasty => None,
            _ => {
                let steady =
                    self.reel.steady(&Options { view: None, steady: None, ..options.clone() }, budget);
                // After a mistake in one frame the others can still be looked at, each in its own view.
                if !steady.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
                    *locked(&self.known) = Some((options.staging, steady.clone().ok().flatten()));
                }
                steady?
            }
        };
        on_large_stack(|| self.reel.shot(frame, &Options { steady, ..options.clone() }, None, budget))
            .map_err(|error| self.reel.blame(frame, error))
    }

    /// All the frames, as one file.
    pub fn movie(&self, movie: Movie, options: &Options, budget: &Budget) -> Result<Scratch> {
        let (reel, fps) = (&self.reel, self.reel.motion.pace.fps());
        let framing = movie.check(fps).and_then(|()| reel.framing(options, budget))?;
        let mut recorder =
            Recorder::new(|first: &Raster| Ok(vec![movie.encoder(first, reel.count, fps, budget)?]));
        let paint = |frame: u64| {
            let Shot { scene, options, .. } = reel.shot(frame, &framing, None, budget)?;
            Job::new(&scene, Format::Png, &options, budget)?.raster()
        };
        let named = |frame: u64| paint(frame).map_err(|error| reel.blame(frame, error));
        in_order(0..=reel.count - 1, budget, named, |_, (raster, _)| recorder.add(&raster))?;
        Ok(recorder.finish()?.remove(0))
    }
}
