//! What the user has given to be drawn: a script, or a file that is imported.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::config::RunConfig;
use crate::encoding::{self, LARGEST_SCRIPT};
use crate::error::{Diagnostic, Error, Result, Warnings};
use crate::export::Format;
use crate::import;
use crate::limits::Budget;
use crate::lsystem::FractintFile;
use crate::options::Options;
use crate::scene::{Color, Scene};
use crate::source::Source;
use crate::turtle::Turtle;

/// What an [`Input`] holds.
/// See [`Input`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputKind {
    /// A script in Scheme.
    Script,
    /// Scene JSON, in any version.
    Scene,
    /// An SVG picture.
    Svg,
    /// L-systems in Fractint's notation.
    Fractint,
}

/// Something to be drawn: a script, an SVG, scene JSON or a Fractint file. [`Host::read`](crate::Host::read) makes one
/// from a file.
///
/// ```
/// use frond::{Host, Input, InputKind};
///
/// let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><path d="M1 1H5V5" fill="none" stroke="red"/></svg>"#;
/// let run = Host::new().run(&Input::new(InputKind::Svg, "upload.svg", svg));
/// assert_eq!(run.scene()?.segment_count(), 2);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) path: Option<PathBuf>,
    pub(crate) kind: InputKind,
    /// Whether the kind comes from a look at the text.
    is_guessed: bool,
    pub(crate) text: String,
    /// Those that came up in decoding it. Each of its runs starts with them.
    pub(super) warnings: Warnings,
    /// Which system of a Fractint file is drawn, and how far it is grown.
    system: Option<String>,
    order: Option<u64>,
}

impl InputKind {
    fn of_path(path: &Path) -> Result<Self> {
        let has_extension = |own: &str| path.extension().is_some_and(|other| other.eq_ignore_ascii_case(own));
        match Format::of(path) {
            Ok(Format::Json) => Ok(Self::Scene),
            Ok(Format::Svg) => Ok(Self::Svg),
            Ok(_) => {
                let error = Error::usage(format!(
                    "{} is in a format that Frond only writes, and the input must be a script, an .svg, a scene .json or a Fractint .l",
                    path.display()
                ));
                Err(error.note("an output goes after -o"))
            }
            Err(_) if has_extension("l") || has_extension("lpy") => Ok(Self::Fractint),
            Err(_) => Ok(Self::Script),
        }
    }

    /// For a stream, which has no extension to go by.
    fn of_text(text: &str) -> Self {
        let text = text.trim_start();
        if text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            Self::Scene
        } else if ["<svg", "<?xml", "<!"].iter().any(|start| text.starts_with(start)) {
            Self::Svg
        } else {
            Self::Script
        }
    }
}

/// The most bytes in a scene or an SVG.
fn largest(budget: &Budget) -> u64 {
    (budget.most_memory() / 2).max(LARGEST_SCRIPT)
}

impl std::fmt::Debug for Input {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Input").field("name", &self.name).field("kind", &self.kind).finish_non_exhaustive()
    }
}

impl Input {
    /// Text of any kind. Messages call it by the `name`.
    pub fn new(kind: InputKind, name: &str, text: impl Into<String>) -> Self {
        let (path, is_guessed, warnings, system, order) = Default::default();
        let text = encoding::normalized(text.into());
        Self { name: name.to_owned(), path, kind, is_guessed, text, warnings, system, order }
    }

    /// A script that is no file. It reads files as if it were in the current folder.
    pub fn script(name: &str, text: impl Into<String>) -> Self {
        Self::new(InputKind::Script, name, text)
    }

    /// Gives it another name for messages.
    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// Chooses the system of a Fractint file, as `--system` does.
    pub fn system(self, name: &str) -> Self {
        let kind =
            if self.is_guessed && self.kind == InputKind::Script { InputKind::Fractint } else { self.kind };
        Self { kind, system: Some(name.to_owned()), ..self }
    }

    /// Sets how many times that system is rewritten, as `--order` does.
    pub fn order(self, order: u64) -> Self {
        Self { order: Some(order), ..self }
    }

    /// The names of the systems in a Fractint file.
    pub fn systems(&self) -> Result<Vec<String>> {
        Ok(FractintFile::read(self.source(PathBuf::new()))?.names().into_iter().map(str::to_owned).collect())
    }

    /// What it holds.
    pub fn kind(&self) -> InputKind {
        self.kind
    }

    /// Its text, in which every line ends with a line feed.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Doubts about its encoding. They are among the warnings of its runs too.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.diagnostics()
    }

    /// The script in a file, whatever its extension.
    pub(crate) fn script_file(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let mut warnings = Warnings::default();
        let text = encoding::decode(bytes, path, &mut warnings)?;
        Ok(Self { path: Some(path.to_owned()), warnings, text, ..Self::script(&path.to_string_lossy(), "") })
    }

    pub(crate) fn read_script(path: &Path) -> Result<Self> {
        Self::script_file(path, encoding::read_file(path, LARGEST_SCRIPT)?)
    }

    pub(crate) fn read(path: &Path, budget: &Budget) -> Result<Self> {
        let kind = InputKind::of_path(path)?;
        let most =
            if matches!(kind, InputKind::Scene | InputKind::Svg) { largest(budget) } else { LARGEST_SCRIPT };
        Ok(Self { kind, ..Self::script_file(path, encoding::read_file(path, most)?)? })
    }

    pub(crate) fn read_stream(name: &Path, stream: impl Read, budget: &Budget) -> Result<Self> {
        let input = Self::script_file(name, encoding::read_bytes(stream, name, largest(budget))?)?;
        Ok(Self { path: None, kind: InputKind::of_text(&input.text), is_guessed: true, ..input })
    }

    pub(super) fn source(&self, folder: PathBuf) -> Rc<Source> {
        Source::new(&self.name, self.text.clone(), folder)
    }

    /// Where its file really is, if it has one.
    pub(crate) fn real_paths(&self) -> BTreeSet<PathBuf> {
        self.path.iter().filter_map(|path| path.canonicalize().ok()).collect()
    }

    /// Refuses options that are for another kind of input.
    pub(super) fn check(&self, config: &RunConfig) -> Result<()> {
        let Self { name, system, order, .. } = self;
        if self.kind != InputKind::Fractint && (system.is_some() || order.is_some()) {
            return Err(Error::usage(format!(
                "--system and --order are for Fractint .l files, and {name} is not one"
            )));
        }
        if self.kind != InputKind::Script && !(config.overrides.is_empty() && config.swept.is_empty()) {
            return Err(Error::usage(format!(
                "-D and --sweep set a script's parameters, and {name} is not a script"
            )));
        }
        Ok(())
    }

    /// The scene of an input that is no script.
    pub(super) fn import(
        &self,
        options: &Options,
        budget: &Budget,
        warnings: &mut Warnings,
    ) -> Result<Scene> {
        match self.kind {
            InputKind::Scene => import::read_json(&self.text, &self.name, budget, warnings),
            InputKind::Svg => {
                import::read_svg(&self.text, &self.name, import::ViewBoxMode::Canvas, budget, warnings)
            }
            _ => self.draw_fractint(options, budget),
        }
    }

    fn draw_fractint(&self, options: &Options, budget: &Budget) -> Result<Scene> {
        let file = FractintFile::read(self.source(PathBuf::new()))?;
        let name = match (&self.system, &file.names()[..]) {
            (Some(name), _) => name.as_str(),
            (None, &[only]) => only,
            (None, names) => {
                let message =
                    format!("{} holds {} systems: choose one with --system", self.name, names.len());
                return Err(Error::usage(message).note(names.join(", ")));
            }
        };
        let system = Rc::new(file.system(name)?);
        let order = self.order.map_or_else(|| system.good_order(budget), Ok)?;
        let mut turtle = Turtle::new(budget.clone());
        if options.skeleton {
            turtle.grow_skeleton();
        }
        let mut scene = system.picture(order, options.background.unwrap_or(Color::WHITE), turtle)?;
        scene.parameters.extend([("system".to_owned(), name.into()), ("order".to_owned(), order.into())]);
        Ok(scene)
    }
}
