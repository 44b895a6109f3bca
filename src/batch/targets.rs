//! The outputs that were asked for. None takes its place until all have been written.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::reporter::Reporter;
use crate::encoding::folder_of;
use crate::error::{Error, Result, Warning};
use crate::export::movie::Movie;
use crate::export::{AtomicFile, Format, Job};
use crate::host::{Run, Saved, protect};
use crate::layout::RenderSettings;
use crate::limits::Budget;
use crate::options::Options;
use crate::plot::PenLayer;

const SEED: &str = "{seed}";
const FRAME: &str = "{frame}";
const LAYER: &str = "{layer}";
/// Each file is held open until all are ready.
const MOST_LAYER_FILES: usize = 200;

#[derive(Clone)]
pub struct Target {
    pub path: PathBuf,
    /// A movie's is that of its frames.
    pub format: Format,
    pub movie: Option<Movie>,
}

/// A format or a kind of movie.
#[derive(Clone, Copy)]
pub struct Kind {
    /// A movie's is that of its frames.
    pub format: Format,
    pub movie: Option<Movie>,
}

impl Kind {
    pub fn still(format: Format) -> Self {
        Self { format, movie: None }
    }

    pub fn movie(movie: Movie) -> Self {
        Self { format: Format::Png, movie: Some(movie) }
    }

    pub fn extension(self) -> &'static str {
        self.movie.map_or(self.format.extension(), Movie::extension)
    }
}

impl Target {
    /// `given` is its kind, should its name not tell.
    pub fn named(path: &Path, given: Option<Kind>) -> Result<Self> {
        let movie = path.extension().and_then(|extension| Movie::named(extension.to_str()?));
        let Kind { format, movie } = match (movie, Format::of(path), given) {
            (Some(movie), ..) => Kind::movie(movie),
            (_, Ok(format), _) => Kind::still(format),
            (_, _, Some(given)) => given,
            _ if path == Path::new("-") => {
                return Err(Error::usage("-o - needs --format, since there is no extension to go by"));
            }
            (_, Err(error), None) => return Err(error),
        };
        Ok(Self { path: path.to_owned(), format, movie })
    }

    /// Where a drawing goes when no output was named.
    pub fn fallback(input: Option<&Path>, given: Option<Kind>, has_frames: bool) -> Self {
        let kind =
            given.unwrap_or(if has_frames { Kind::movie(Movie::Gif) } else { Kind::still(Format::Svg) });
        let mut name = input.and_then(Path::file_stem).unwrap_or("stdin".as_ref()).to_owned();
        name.push(format!(".{}", kind.extension()));
        Self { path: name.into(), format: kind.format, movie: kind.movie }
    }

    pub fn is_stdout(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn is_per_seed(&self) -> bool {
        self.path.to_string_lossy().contains(SEED)
    }

    pub fn for_seed(&self, seed: u64) -> Self {
        self.filled(SEED, &seed.to_string())
    }

    pub fn is_per_frame(&self) -> bool {
        self.path.to_string_lossy().contains(FRAME)
    }

    pub fn needs_frames(&self) -> bool {
        self.movie.is_some() || self.is_per_frame()
    }

    pub fn for_frame(&self, frame: u64, count: u64) -> Self {
        self.filled(FRAME, &format!("{frame:00$}", (count - 1).to_string().len().max(4)))
    }

    fn filled(&self, placeholder: &str, value: &str) -> Self {
        let name = self.path.to_string_lossy();
        let path = if name.contains(placeholder) {
            name.replace(placeholder, value).into()
        } else {
            self.path.clone()
        };
        Self { path, ..*self }
    }

    /// For the prompt and for `--seeds`, which make no frames.
    pub fn refuse_frames(&self, by: &str) -> Result<()> {
        if self.needs_frames() {
            return Err(Error::usage(format!(
                "{} needs frames, and {by} makes only stills",
                self.path.display()
            )));
        }
        Ok(())
    }

    fn is_per_layer(&self) -> bool {
        self.path.to_string_lossy().contains(LAYER)
    }

    /// Finds out before the work, rather than after it, that the file cannot be written.
    pub fn check(&self, inputs: &BTreeSet<PathBuf>, options: &Options) -> Result<()> {
        let name = self.path.display();
        if self.movie.is_some() && (self.is_per_frame() || self.is_per_layer()) {
            let message = format!("{name} is an animation, which is one file");
            return Err(Error::usage(message).note(format!("{FRAME} and {LAYER} are for the other formats")));
        }
        if self.is_per_layer() && !self.format.is_plot(options) {
            let message = format!("{LAYER} gives a file for each pen of a plot, and {name} is not one");
            return Err(Error::usage(message).note("add --plot to a picture or a .dxf"));
        }
        if self.is_stdout() || folder_of(&self.path).to_string_lossy().contains(LAYER) {
            return Ok(());
        }
        protect(inputs, &self.path).and_then(|()| AtomicFile::new(&self.path).map(drop))
    }

    /// The files to write, and the indices of the pens that go in each.
    fn files(&self, pens: &[PenLayer]) -> Result<Vec<(PathBuf, Range<usize>)>> {
        let (name, count) = (self.path.display(), pens.len());
        if !self.is_per_layer() {
            return Ok(vec![(self.path.clone(), 0..count)]);
        }
        if pens.is_empty() {
            return Err(Error::input(format!("the plot has no lines, so there is no pen for {name}")));
        }
        if count > MOST_LAYER_FILES {
            let message =
                format!("{LAYER} gives at most {MOST_LAYER_FILES} files, and the plot has {count} pens");
            return Err(
                Error::limit(message).note("use fewer colours, or name each pen's share with with-layer")
            );
        }
        let mut taken = BTreeSet::new();
        let file = |(index, pen): (usize, &PenLayer)| {
            // Only letters and digits, so that a layer's name cannot lead into another folder.
            let words: Vec<&str> =
                pen.label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
            let mut name: String =
                if words.is_empty() { "layer".into() } else { words.join("-").chars().take(40).collect() };
            while !taken.insert(name.to_lowercase()) {
                name = format!("{name}-{}", taken.len() + 1);
            }
            (self.path.to_string_lossy().replace(LAYER, &name).into(), index..index + 1)
        };
        Ok(pens.iter().enumerate().map(file).collect())
    }
}

pub fn formats(targets: &[Target]) -> Vec<Format> {
    targets.iter().map(|target| target.format).collect()
}

/// Writes a run's scene, and reports on each file.
pub fn write(
    run: &Run,
    targets: &[Target],
    settings: &RenderSettings,
    budget: &Budget,
    reporter: Reporter,
) -> Result<()> {
    let saved = write_quietly(run, targets, settings, budget, reporter)?;
    if run.scene()?.is_bare() && !targets.is_empty() {
        reporter.warn(&nothing_drawn(run, "the picture is empty"));
    }
    saved.iter().for_each(|saved| reporter.saved(saved));
    Ok(())
}

pub fn write_quietly(
    run: &Run,
    targets: &[Target],
    settings: &RenderSettings,
    budget: &Budget,
    reporter: Reporter,
) -> Result<Vec<Saved>> {
    let (scene, mut files, mut printed, mut saved) = (run.scene()?, Vec::new(), Vec::new(), Vec::new());
    for target in targets {
        let job = Job::new(scene, target.format, settings, budget)?;
        for (path, pens) in target.files(job.pens())? {
            let (report, bytes) = if target.is_stdout() {
                (job.write(&mut printed)?, printed.len() as u64)
            } else {
                let mut file = protect(&run.inputs, &path).and_then(|()| AtomicFile::new(&path))?;
                let written = (file.write(|out| job.write_pens(pens, out))?, file.bytes());
                files.push(file);
                written
            };
            saved.push(Saved { path, bytes, format: target.format, summary: scene.summary(), report });
        }
    }
    budget.check()?;
    files.into_iter().try_for_each(AtomicFile::publish)?;
    reporter.print(&printed).map(|()| saved)
}

pub fn nothing_drawn(run: &Run, outcome: &str) -> Warning {
    let usual = "a function must be called, as in (square 100), an L-system needs draw-system, and the pen must be down";
    Warning::new(format!("nothing was drawn, so {outcome}")).note(run.why_empty.as_deref().unwrap_or(usual))
}
