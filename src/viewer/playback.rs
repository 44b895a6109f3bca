//! The frames of a script that uses `frame-time`, in any order.

use std::sync::Mutex;

use crate::animation::{Frames, Timeline};
use crate::error::{ErrorKind, Result};
use crate::host::Purpose;
use crate::layout::{AnimationBounds, RenderSettings};
use crate::limits::{Budget, locked};
use crate::scene::{Scene, ViewSettings};
use crate::series::Series;

/// When the bounds of all the frames are measured again, which takes a run of each.
#[derive(Clone, Copy, PartialEq)]
pub enum CachePolicy {
    /// Always, with these very settings, as a file needs.
    Bypass,
    /// If the camera or the look has changed.
    Validate,
    /// Never, as while the picture is being turned.
    AllowStale,
}

pub struct Playback {
    pub animation: Timeline,
    /// The bounds as they were last measured, and how the frames were seen then.
    cache: Mutex<Option<(ViewSettings, Option<AnimationBounds>)>>,
}

impl Playback {
    pub fn new(animation: Timeline) -> Self {
        Self { animation, cache: Mutex::default() }
    }

    fn bounds(
        &self,
        settings: &RenderSettings,
        policy: CachePolicy,
        budget: &Budget,
    ) -> Result<Option<AnimationBounds>> {
        let (cached, view) = (*locked(&self.cache), settings.options.own_view_settings());
        match (policy, cached) {
            (CachePolicy::Bypass, _) => return self.animation.bounds(settings, budget),
            (CachePolicy::AllowStale, _) => return Ok(cached.and_then(|(_, bounds)| bounds)),
            (_, Some((cached_view, bounds))) if cached_view == view => return Ok(bounds),
            _ => {}
        }
        let bounds = self.animation.bounds(&settings.with_options(|options| options.view = None), budget);
        // After a mistake in one frame the others can still be looked at, each in its own view.
        if !bounds.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
            *locked(&self.cache) = Some((view, bounds.clone().ok().flatten()));
        }
        bounds
    }

    pub fn frame(
        &self,
        frame: u64,
        settings: RenderSettings,
        policy: CachePolicy,
        budget: &Budget,
    ) -> Result<(Scene, RenderSettings)> {
        let settings =
            &RenderSettings { animation_bounds: self.bounds(&settings, policy, budget)?, ..settings };
        let frames = Frames { animation: &self.animation, settings, purpose: Purpose::Show };
        let frame = frame.min(self.animation.count - 1);
        let (run, settings) = frames.item(frame, budget);
        Ok((run.scene.map_err(|error| frames.with_context(frame, error))?, settings))
    }
}
