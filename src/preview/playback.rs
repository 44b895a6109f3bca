//! The frames of a script that uses `frame-time`, in any order.

use std::sync::Mutex;

use crate::animation::{Animation, AnimationFrame};
use crate::error::{ErrorKind, Result};
use crate::export::movie::{Movie, Recorder, RgbaImage};
use crate::export::{Format, Job};
use crate::host::{map_in_order, on_large_stack};
use crate::layout::{AnimationBounds, Options};
use crate::limits::{Budget, locked};
use crate::platform::Scratch;
use crate::scene::ViewSettings;

/// How the view that fits all the frames is found.
#[derive(Clone, Copy, PartialEq)]
pub enum BoundsPolicy {
    /// For these very options, as a file needs.
    Exact,
    /// As it was last found with this staging.
    Kept,
    /// As it was last found, if it has been.
    Hasty,
}

pub struct Playback {
    pub animation: Animation,
    /// What fitted all the frames, as they were last seen.
    known: Mutex<Option<(ViewSettings, Option<AnimationBounds>)>>,
}

impl Playback {
    pub fn of(animation: Animation) -> Self {
        Self { animation, known: Mutex::default() }
    }

    pub fn shot(
        &self,
        frame: u64,
        options: &Options,
        fit: BoundsPolicy,
        budget: &Budget,
    ) -> Result<AnimationFrame> {
        let (known, frame) = (*locked(&self.known), frame.min(self.animation.count - 1));
        let animation_bounds = match known {
            _ if fit == BoundsPolicy::Exact => self.animation.animation_bounds(options, budget)?,
            Some((view_settings, animation_bounds))
                if fit == BoundsPolicy::Hasty || view_settings == options.view_settings =>
            {
                animation_bounds
            }
            None if fit == BoundsPolicy::Hasty => None,
            _ => {
                let animation_bounds = self.animation.animation_bounds(
                    &Options { view: None, animation_bounds: None, ..options.clone() },
                    budget,
                );
                // After a mistake in one frame the others can still be looked at, each in its own view.
                if !animation_bounds.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
                    *locked(&self.known) =
                        Some((options.view_settings, animation_bounds.clone().ok().flatten()));
                }
                animation_bounds?
            }
        };
        on_large_stack(|| {
            self.animation.frame(frame, &Options { animation_bounds, ..options.clone() }, None, budget)
        })
        .map_err(|error| self.animation.with_frame_context(frame, error))
    }

    /// All the frames, as one file.
    pub fn movie(&self, movie: Movie, options: &Options, budget: &Budget) -> Result<Scratch> {
        let (animation, fps) = (&self.animation, self.animation.animation_options.timing.fps());
        let framing = movie.check(fps).and_then(|()| animation.frame_options(options, budget))?;
        let mut recorder = Recorder::new(|first: &RgbaImage| {
            Ok(vec![movie.encoder(first, animation.count, fps, budget)?])
        });
        let paint = |frame: u64| {
            let AnimationFrame { scene, options, .. } = animation.frame(frame, &framing, None, budget)?;
            Job::new(&scene, Format::Png, &options, budget)?.raster()
        };
        let named = |frame: u64| paint(frame).map_err(|error| animation.with_frame_context(frame, error));
        map_in_order(0..=animation.count - 1, budget, named, |_, (raster, _)| recorder.add(&raster))?;
        Ok(recorder.finish()?.remove(0))
    }
}
