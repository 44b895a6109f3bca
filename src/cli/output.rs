//! The outputs that were asked for. None takes its place until all have been written.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::args::OutputArgs;
use super::report::{self, Reporter};
use crate::builtins::Saved;
use crate::encoding::folder_of;
use crate::error::{Error, Result, Warning};
use crate::export::movie::Movie;
use crate::export::{AtomicFile, Format, Job};
use crate::host::protect;
use crate::layout::Options;
use crate::limits::Budget;
use crate::plot::Pen;
use crate::scene::Scene;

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

impl OutputArgs {
    pub fn targets(&self) -> Result<Vec<Target>> {
        let target = |path: &PathBuf| {
            let movie = path.extension().and_then(|extension| Movie::named(extension.to_str()?));
            let (format, movie) = match (Format::of(path), self.format) {
                _ if movie.is_some() => (Format::Png, movie),
                (Ok(format), _) => (format, None),
                (_, Some(given)) => given,
                _ if path == Path::new("-") => {
                    return Err(Error::usage("-o - needs --format, since there is no extension to go by"));
                }
                (Err(error), None) => return Err(error),
            };
            Ok(Target { path: path.clone(), format, movie })
        };
        self.files.iter().map(target).collect()
    }

    /// Where a drawing goes when no output was named.
    pub fn fallback(&self, input: Option<&Path>, moves: bool) -> Target {
        let (format, movie) =
            self.format.unwrap_or(if moves { (Format::Png, Some(Movie::Gif)) } else { (Format::Svg, None) });
        let mut name = input.and_then(Path::file_stem).unwrap_or("stdin".as_ref()).to_owned();
        name.push(format!(".{}", movie.map_or(format.extension(), Movie::extension)));
        Target { path: name.into(), format, movie }
    }
}

impl Target {
    pub fn is_stdout(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn varies(&self) -> bool {
        self.path.to_string_lossy().contains(SEED)
    }

    pub fn for_seed(&self, seed: u64) -> Self {
        self.filled(SEED, &seed.to_string())
    }

    pub fn is_series(&self) -> bool {
        self.path.to_string_lossy().contains(FRAME)
    }

    /// Whether it needs frames.
    pub fn moves(&self) -> bool {
        self.movie.is_some() || self.is_series()
    }

    pub fn for_frame(&self, frame: u64, count: u64) -> Self {
        self.filled(FRAME, &format!("{frame:00$}", (count - 1).to_string().len().max(4)))
    }

    fn filled(&self, placeholder: &str, value: &str) -> Self {
        let name = self.path.to_string_lossy();
        Self {
            path: if name.contains(placeholder) {
                name.replace(placeholder, value).into()
            } else {
                self.path.clone()
            },
            ..*self
        }
    }

    /// For the prompt and for `--seeds`, which make no frames.
    pub fn refuse_motion(&self, by: &str) -> Result<()> {
        match self.moves() {
            true => {
                Err(Error::usage(format!("{} needs frames, and {by} makes only stills", self.path.display())))
            }
            false => Ok(()),
        }
    }

    fn is_split(&self) -> bool {
        self.path.to_string_lossy().contains(LAYER)
    }

    /// Finds out before the work, rather than after it, that the file cannot be written.
    pub fn check(&self, inputs: &[PathBuf], options: &Options) -> Result<()> {
        if self.movie.is_some() && (self.is_series() || self.is_split()) {
            let message = format!("{} is a movie, which is one file", self.path.display());
            return Err(Error::usage(message).note(format!("{FRAME} and {LAYER} are for the other formats")));
        }
        if self.is_split() && !self.format.is_plot(options) {
            let message = format!(
                "{LAYER} gives a file for each pen of a plot, and {} is not one",
                self.path.display()
            );
            return Err(Error::usage(message).note("add --plot to a picture or a .dxf"));
        }
        if self.is_stdout() || folder_of(&self.path).to_string_lossy().contains(LAYER) {
            return Ok(());
        }
        protect(inputs, &self.path).and_then(|()| AtomicFile::new(&self.path).map(drop))
    }

    /// The files to write, and the pens that go in each.
    fn files<'a>(&self, pens: Vec<&'a Pen>) -> Result<Vec<(PathBuf, Vec<&'a Pen>)>> {
        if !self.is_split() {
            return Ok(vec![(self.path.clone(), pens)]);
        }
        if pens.is_empty() {
            return Err(Error::input(format!(
                "the plot has no lines, so there is no pen for {}",
                self.path.display()
            )));
        }
        if pens.len() > MOST_LAYER_FILES {
            let message = format!(
                "{LAYER} gives at most {MOST_LAYER_FILES} files, and the plot has {} pens",
                pens.len()
            );
            return Err(
                Error::limit(message).note("use fewer colours, or name each pen's share with with-layer")
            );
        }
        let mut taken = BTreeSet::new();
        let file = |pen: &'a Pen| {
            // Only letters and digits, so that a layer's name cannot lead into another folder.
            let words: Vec<&str> =
                pen.label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
            let mut name: String =
                if words.is_empty() { "layer".into() } else { words.join("-").chars().take(40).collect() };
            while !taken.insert(name.to_lowercase()) {
                name = format!("{name}-{}", taken.len() + 1);
            }
            (self.path.to_string_lossy().replace(LAYER, &name).into(), vec![pen])
        };
        Ok(pens.into_iter().map(file).collect())
    }
}

pub fn write(
    scene: &Scene,
    targets: &[Target],
    inputs: &[PathBuf],
    options: &Options,
    budget: &Budget,
    reporter: Reporter,
) -> Result<()> {
    let saved = write_quietly(scene, targets, inputs, options, budget)?;
    if scene.is_bare() && !targets.is_empty() {
        reporter.warn(&nothing_drawn(scene, "the picture is empty"));
    }
    saved.iter().for_each(|saved| reporter.saved(saved));
    Ok(())
}

pub fn write_quietly(
    scene: &Scene,
    targets: &[Target],
    inputs: &[PathBuf],
    options: &Options,
    budget: &Budget,
) -> Result<Vec<Saved>> {
    let (mut drafts, mut printed, mut saved) = (Vec::new(), Vec::new(), Vec::new());
    for target in targets {
        let job = Job::new(scene, target.format, options, budget)?;
        for (path, pens) in target.files(job.pens())? {
            let (report, bytes) = if target.is_stdout() {
                (job.write(&mut printed)?, printed.len() as u64)
            } else {
                let mut draft = protect(inputs, &path).and_then(|()| AtomicFile::new(&path))?;
                let written = (draft.write(|out| job.write_pens(&pens, out))?, draft.bytes());
                drafts.push(draft);
                written
            };
            saved.push(Saved { path, bytes, format: target.format, counts: scene.counts(), report });
        }
    }
    budget.check()?;
    drafts.into_iter().try_for_each(AtomicFile::publish)?;
    report::print(&printed).map(|()| saved)
}

pub fn nothing_drawn(scene: &Scene, outcome: &str) -> Warning {
    let usual = "a function must be called, as in (square 100), an L-system needs draw-system, and the pen must be down";
    Warning::new(format!("nothing was drawn, so {outcome}")).note(scene.why_empty.as_deref().unwrap_or(usual))
}

/// Standard output belongs to the script, unless a picture is going there.
pub fn console(targets: &[Target]) -> Box<dyn std::io::Write> {
    if targets.iter().any(Target::is_stdout) {
        Box::new(report::Console(std::io::stderr()))
    } else {
        Box::new(report::Console(std::io::stdout()))
    }
}
