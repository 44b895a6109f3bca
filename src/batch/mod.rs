//! The command's main job: one input to its files.

mod contact_sheets;
mod frames;
mod ignored;
mod reporter;
mod seeds;
mod source;
mod summary;
mod targets;

use std::collections::BTreeSet;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use glam::DVec3;

pub use reporter::Event;

use crate::animation::Motion;
use crate::embed::Host;
use crate::error::{Error, Result, Warning};
use crate::export::Format;
use crate::export::movie::Movie;
use crate::host::{self, Input, Run, RunConfig};
use crate::limits::Budget;
use ignored::Work;
use reporter::{Reporter, Stream};
use targets::{Kind, Target};

/// Writes an input to files, just as the command does: stills, movies, a file for each seed, frame or pen, and contact
/// sheets. Each file is written whole or not at all, and the host's limits hold for the batch as a whole.
///
/// ```
/// use frond::{Batch, Event, Host, Input};
///
/// # let folder = tempfile::tempdir()?;
/// # let folder = folder.path();
/// let batch = Batch::new().output(folder.join("dot-{seed}.svg")).output(folder.join("sheet.png")).seeds(1..=4);
/// batch.run(&Host::new(), &Input::script("dot.scm", "(dot (random 1 9))"), |event| {
///     if let Event::Saved(saved) = event {
///         println!("wrote {}", saved.path.display());
///     }
/// })?;
/// assert!(folder.join("dot-4.svg").exists());
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Batch {
    outputs: Vec<PathBuf>,
    kind: Option<Kind>,
    seeds: Option<RangeInclusive<u64>>,
    motion: Motion,
    stored_flags: Option<Vec<(String, Option<String>)>>,
    stream: Option<Arc<Stream>>,
}

impl Batch {
    /// With no output, a drawing goes into the current folder, under its input's name.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, as `-o` does. Its extension picks its format. Its name may hold `{seed}`, `{frame}` and `{layer}`, or be
    /// `-` for standard output.
    pub fn output(mut self, path: impl Into<PathBuf>) -> Self {
        self.outputs.push(path.into());
        self
    }

    /// Sets the format of an output whose name does not tell it, as `--format` does.
    pub fn format(self, format: Format) -> Self {
        Self { kind: Some(Kind::still(format)), ..self }
    }

    /// The same for a movie.
    pub fn movie(self, movie: Movie) -> Self {
        Self { kind: Some(Kind::movie(movie)), ..self }
    }

    /// Hands the output that is named `-` to a function, in place of standard output.
    pub fn on_output(self, function: impl Fn(&[u8]) -> std::io::Result<()> + Send + Sync + 'static) -> Self {
        Self { stream: Some(Arc::new(function)), ..self }
    }

    /// Runs every one of these seeds, as `--seeds` does.
    pub fn seeds(self, seeds: RangeInclusive<u64>) -> Self {
        Self { seeds: Some(seeds), ..self }
    }

    /// Says what moves.
    pub fn motion(self, motion: Motion) -> Self {
        Self { motion, ..self }
    }

    /// Stores the script and the seed in each SVG and PNG, as `--embed-source` does. `flags` are those with which the command
    /// would draw it again, each with its value if it takes one.
    pub fn embed_source(self, flags: Vec<(String, Option<String>)>) -> Self {
        Self { stored_flags: Some(flags), ..self }
    }

    /// Runs the input and writes the files. `listener` may be called on any thread.
    pub fn run(&self, host: &Host, input: &Input, listener: impl Fn(Event) + Sync) -> Result<()> {
        Budget::run(&host.limits, |budget| self.render(host, input, budget, self.reporter(&listener)))
    }

    /// Writes the outputs of a run that has been made already, such as a [`Prompt`](crate::Prompt)'s drawing. They must be stills.
    pub fn write(&self, host: &Host, run: &Run, listener: impl Fn(Event) + Sync) -> Result<()> {
        let (targets, settings) = (self.stills()?, host.config()?.settings);
        Budget::run(&host.limits, |budget| {
            targets::write(run, &targets, &settings, budget, self.reporter(&listener))
        })
    }

    /// Finds out beforehand whether [`write`](Self::write) can make its files, and warns of options that they have no use for.
    pub fn check(&self, host: &Host, listener: impl Fn(Event) + Sync) -> Result<()> {
        let (targets, settings) = (self.stills()?, host.config()?.settings);
        targets.iter().try_for_each(|target| target.check(&BTreeSet::new(), &settings.options))?;
        let work = Work { has_frames: false, has_fractals: false, has_parts: true };
        let warnings = ignored::warnings(&targets, self.kind, &settings, &targets::formats(&targets), work);
        self.reporter(&listener).warn_of_all(&warnings);
        Ok(())
    }

    fn reporter<'a>(&'a self, listener: &'a (dyn Fn(Event) + Sync)) -> Reporter<'a> {
        fn print(bytes: &[u8]) -> std::io::Result<()> {
            std::io::stdout().write_all(bytes).and_then(|()| std::io::stdout().flush())
        }
        Reporter { listener, stream: self.stream.as_deref().unwrap_or(&print) }
    }

    fn targets(&self) -> Result<Vec<Target>> {
        self.outputs.iter().map(|path| Target::named(path, self.kind)).collect()
    }

    fn stills(&self) -> Result<Vec<Target>> {
        let targets = self.targets()?;
        targets.iter().try_for_each(|target| target.refuse_frames("the REPL")).map(|()| targets)
    }

    fn render(&self, host: &Host, input: &Input, budget: &Budget, reporter: Reporter) -> Result<()> {
        let (named, motion) = (self.targets()?, &self.motion);
        let (mut targets, fallback) =
            (named.clone(), Target::fallback(input.path.as_deref(), self.kind, motion.is_asked()));
        if targets.is_empty() && (motion.is_asked() || fallback.needs_frames()) {
            targets.push(fallback.clone());
        }
        let has_frames = motion.is_asked() || targets.iter().any(Target::needs_frames);
        let mut config = RunConfig { formats: targets::formats(&targets), ..host.config()? };
        let has_printed = Arc::<AtomicBool>::default();
        config.console = if has_frames || self.seeds.is_some() {
            config.console.by_lines()
        } else {
            let noted = has_printed.clone();
            config.console.wrapped(move |inner| NotingWriter { inner, has_written: noted.clone() })
        };
        let stored =
            self.stored_flags.as_ref().map(|flags| source::embedded_source(input, flags, config.seed));
        config.settings.source = stored.transpose()?;
        self.check_targets(&targets, input, &config)?;
        let uses_fps = targets.iter().any(|target| target.movie.is_some())
            || (has_frames && config.settings.options.animate.is_some());
        if motion.fps.is_some() && !uses_fps {
            let warning = Warning::new("--fps has no effect without a GIF, an APNG or a video");
            reporter.warn(&warning.note("it is for .gif, .apng, .mp4 or .webm files"));
        }
        let warn_of_ignored = |targets: &[Target], run: Option<&Run>| {
            let saved = run.map_or(&[][..], |run| &run.saved);
            let scene = run.and_then(|run| run.scene().ok()).filter(|_| saved.is_empty());
            let has_parts = scene.is_none_or(|scene| !scene.root().places_nothing());
            let work = Work { has_frames, has_fractals: run.is_none_or(Run::has_fractals), has_parts };
            let written: Vec<Format> =
                targets::formats(targets).into_iter().chain(saved.iter().map(|saved| saved.format)).collect();
            reporter.warn_of_all(&ignored::warnings(&named, self.kind, &config.settings, &written, work));
        };
        if let Some(seeds) = self.seeds.clone() {
            let targets = if targets.is_empty() { vec![fallback] } else { targets };
            warn_of_ignored(&targets, None);
            return seeds::render_seeds(input, seeds, &config, &targets, budget, reporter);
        }
        let mut targets: Vec<Target> = targets.iter().map(|target| target.for_seed(config.seed)).collect();
        if has_frames {
            warn_of_ignored(&targets, None);
            return frames::render_animation(input, motion.clone(), &config, &targets, budget, reporter);
        }
        let run = host::run(input, config.clone(), &host.stateful, budget);
        reporter.announce(&run);
        let scene = run.scene()?;
        if targets.is_empty() && run.saved.is_empty() {
            let has_moved = scene.arrow.is_some_and(|arrow| arrow.position != DVec3::ZERO);
            if !scene.is_bare() {
                targets.push(fallback);
            } else if has_moved || !has_printed.load(Relaxed) {
                reporter.warn(&targets::nothing_drawn(&run, "no file was written"));
            }
        }
        warn_of_ignored(&targets, Some(&run));
        targets::write(&run, &targets, &config.settings, budget, reporter)
    }

    /// Finds out before the work that the first file of each target cannot be written.
    fn check_targets(&self, targets: &[Target], input: &Input, config: &RunConfig) -> Result<()> {
        if self.seeds.as_ref().is_some_and(|seeds| seeds.is_empty() || self.motion.is_asked()) {
            return Err(Error::usage("a batch of seeds needs at least one, and cannot be animated"));
        }
        if self.motion.zoom_to.is_some() && config.settings.options.unit.is_some() {
            return Err(Error::usage("a zoom changes the scale, so it cannot have a unit"));
        }
        let first_seed = self.seeds.as_ref().map_or(config.seed, |seeds| *seeds.start());
        let first_frame = self.motion.only_frames.as_ref().map_or(0, |frames| *frames.start());
        for target in targets {
            if self.seeds.is_some() {
                target.refuse_frames("--seeds")?;
            }
            let first = match target.movie {
                Some(_) => target.clone(),
                None => target.for_frame(first_frame, self.motion.frames.unwrap_or(1)),
            };
            first.for_seed(first_seed).check(&input.real_paths(), &config.settings.options)?;
        }
        Ok(())
    }
}

/// Tells whether a script has printed anything.
struct NotingWriter {
    inner: Box<dyn Write>,
    has_written: Arc<AtomicBool>,
}

impl Write for NotingWriter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.has_written.store(true, Relaxed);
        self.inner.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.inner.flush()
    }
}
