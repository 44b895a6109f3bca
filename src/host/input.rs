//! What the user has given to be drawn: a script, or a file that is imported.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::config::RunConfig;
use crate::encoding::{self, LARGEST_SCRIPT, folder_of};
use crate::error::{Error, Result, Warnings};
use crate::export::Format;
use crate::import;
use crate::limits::Budget;
use crate::lsystem::FractintFile;
use crate::options::Options;
use crate::scene::{Color, Scene};
use crate::source::Source;
use crate::turtle::Turtle;

#[derive(Clone, Copy, PartialEq)]
pub enum InputKind {
    Script,
    Scene,
    Svg,
    Fractint,
}

#[derive(Clone)]
pub struct Input {
    /// What messages call it.
    pub name: String,
    /// `None` if it is no file.
    pub path: Option<PathBuf>,
    pub kind: InputKind,
    pub text: String,
    /// Those that came up in decoding it. Each of its runs starts with them.
    pub(super) warnings: Warnings,
    fractint: FractintSelection,
}

// Which system of a Fractint file is drawn, and how far it is grown. The comments within are the command's help.
#[derive(Clone, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Fractint files"))]
pub struct FractintSelection {
    /// The system to draw
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub system: Option<String>,
    /// How many times to rewrite it [default: as many as still look clear]
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", allow_negative_numbers = true, value_parser = crate::options::values::order))]
    pub order: Option<u64>,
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

    /// For standard input, which has no extension to go by.
    fn of_text(text: &str, fractint: &FractintSelection) -> Self {
        let text = text.trim_start();
        if text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            Self::Scene
        } else if ["<svg", "<?xml", "<!"].iter().any(|start| text.starts_with(start)) {
            Self::Svg
        } else if fractint.system.is_some() {
            Self::Fractint
        } else {
            Self::Script
        }
    }
}

impl Input {
    /// A script that is no file, and reads files as if it were in the current folder.
    pub fn script(name: &str, text: String) -> Self {
        let (path, warnings, fractint) = Default::default();
        Self { name: name.to_owned(), path, kind: InputKind::Script, text, warnings, fractint }
    }

    /// The script in a file, whatever its extension.
    pub fn script_file(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let mut warnings = Warnings::default();
        let text = encoding::decode(bytes, path, &mut warnings)?;
        Ok(Self { path: Some(path.to_owned()), warnings, ..Self::script(&path.to_string_lossy(), text) })
    }

    /// Reads a file of any kind, or for `-` standard input.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub fn read(path: &Path, fractint: FractintSelection, budget: &Budget) -> Result<Self> {
        let largest_scene = (budget.limits().memory / 2).max(LARGEST_SCRIPT);
        if path == Path::new("-") {
            let name = Path::new("standard input");
            let input =
                Self::script_file(name, encoding::read_bytes(std::io::stdin(), name, largest_scene)?)?;
            let kind = InputKind::of_text(&input.text, &fractint);
            return Ok(Self { name: "<stdin>".to_owned(), path: None, kind, fractint, ..input });
        }
        let kind = InputKind::of_path(path)?;
        let most =
            if matches!(kind, InputKind::Scene | InputKind::Svg) { largest_scene } else { LARGEST_SCRIPT };
        Ok(Self { kind, fractint, ..Self::script_file(path, encoding::read_file(path, most)?)? })
    }

    pub(super) fn source(&self) -> Rc<Source> {
        Source::new(&self.name, self.text.clone(), self.path.as_deref().map_or(Path::new("."), folder_of))
    }

    /// Where its file really is, if it has one.
    pub fn real_paths(&self) -> Vec<PathBuf> {
        self.path.iter().filter_map(|path| path.canonicalize().ok()).collect()
    }

    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub fn systems(&self) -> Result<Vec<String>> {
        Ok(FractintFile::read(self.source())?.names().into_iter().map(str::to_owned).collect())
    }

    /// Refuses options that are for another kind of input.
    pub(super) fn check(&self, config: &RunConfig) -> Result<()> {
        let (name, FractintSelection { system, order }) = (&self.name, &self.fractint);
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
        let file = FractintFile::read(self.source())?;
        let name = match (&self.fractint.system, &file.names()[..]) {
            (Some(name), _) => name.as_str(),
            (None, &[only]) => only,
            (None, names) => {
                let message =
                    format!("{} holds {} systems: choose one with --system", self.name, names.len());
                return Err(Error::usage(message).note(names.join(", ")));
            }
        };
        let system = Rc::new(file.system(name)?);
        let order = self.fractint.order.map_or_else(|| system.good_order(budget), Ok)?;
        let mut turtle = Turtle::new(budget.clone());
        if options.skeleton {
            turtle.grow_skeleton();
        }
        let mut scene = system.picture(order, options.background.unwrap_or(Color::WHITE), turtle)?;
        scene.parameters.extend([("system".to_owned(), name.into()), ("order".to_owned(), order.into())]);
        Ok(scene)
    }
}
