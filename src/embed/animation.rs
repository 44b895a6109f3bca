//! The frames of an animation, one at a time or as a movie.

use std::io::Write;

use super::host::Host;
use crate::animation::{Frames, Motion, Timeline};
use crate::error::{Diagnostic, Error, Result, Warnings};
use crate::export::movie::Movie;
use crate::export::{ExportReport, Format, Job, Pixels};
use crate::host::{self, Input, Purpose, RunConfig};
use crate::layout::RenderSettings;
use crate::limits::{Budget, Limits};
use crate::scene::Scene;
use crate::series::Series;

/// The frames of a script, all in one view. It may be shared between threads.
///
/// Only the first frame prints and saves. Each frame, and each movie as a whole, has the host's limits.
///
/// ```
/// use frond::{Host, Input, Motion, Movie, Options};
///
/// let script = Input::script("hand.scm", "(right (* 360 (frame-time))) (forward 1)");
/// let host = Host::new().options(Options::default().size(40, 40)?);
/// let animation = host.animate(&script, &Motion::new().frames(4)?)?;
/// assert_eq!(animation.frame(2)?.scene().bounds().map(|bounds| bounds.min[0]), Some(-1.0));
/// assert_eq!(animation.frame(2)?.pixels()?.width, 40);
///
/// let mut gif = Vec::new();
/// animation.write(Movie::Gif, &mut gif)?;
/// # Ok::<(), frond::Error>(())
/// ```
pub struct Animation {
    timeline: Timeline,
    settings: RenderSettings,
    limits: Limits,
    warnings: Warnings,
}

/// One frame of an [`Animation`].
/// See [`Animation`] for an example.
pub struct Frame {
    scene: Scene,
    settings: RenderSettings,
}

impl Host {
    /// Runs the first frame of an [`Animation`]. If the view is fitted to the drawing, it measures all the others too.
    pub fn animate(&self, input: &Input, motion: &Motion) -> Result<Animation> {
        let config = RunConfig { swept: motion.first_swept(), ..self.config()? };
        Budget::run(&self.limits, |budget| {
            let first = host::run(input, config.clone(), &self.stateful, budget);
            first.scene()?;
            let (timeline, mut warnings) =
                (Timeline::new(&first, motion.clone(), &config.settings.options)?, first.warnings);
            for warning in timeline.warnings(&config).iter() {
                warnings.push(warning.clone());
            }
            let settings = timeline.shared_settings(&config.settings, budget)?;
            Ok(Animation { timeline, settings, limits: self.limits.clone(), warnings })
        })
    }
}

impl Animation {
    /// The number of its frames.
    pub fn frame_count(&self) -> u64 {
        self.timeline.count
    }

    /// The warnings of its first frame, and those about its motion.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.diagnostics()
    }

    /// One frame, counted from 0. The script is run again if it depends on the frame.
    pub fn frame(&self, number: u64) -> Result<Frame> {
        if number >= self.frame_count() {
            return Err(Error::usage(format!(
                "there is no frame {number}: they are 0 to {}",
                self.frame_count() - 1
            )));
        }
        Budget::run(&self.limits, |budget| {
            let (run, settings) = self.frames().item(number, budget);
            let scene = run.scene.map_err(|error| self.frames().with_context(number, error))?;
            Ok(Frame { scene: scene.limited(budget.remaining_limits()), settings })
        })
    }

    /// Draws the frames on all cores, and writes them as one movie.
    pub fn write(&self, movie: Movie, mut out: impl Write) -> Result<()> {
        Budget::run(&self.limits, |budget| self.frames().write_movie(movie, &mut out, budget))
    }

    fn frames(&self) -> Frames<'_> {
        Frames { animation: &self.timeline, settings: &self.settings, purpose: Purpose::Show }
    }
}

impl Frame {
    /// All that its script has drawn. The frame's view and camera are no part of that.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// As [`Scene::pixels`], in the animation's view.
    pub fn pixels(&self) -> Result<Pixels> {
        self.scene
            .within_limits(|budget| Job::new(&self.scene, Format::Png, &self.settings, budget)?.pixels())
    }

    /// As [`Scene::write`], in the animation's view.
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<ExportReport> {
        self.scene.within_limits(|budget| {
            Job::new(&self.scene, format, &self.settings, budget)?.write_buffered(&mut out)
        })
    }
}
