//! From an input of any kind to a scene.

use std::io::Write;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::prepass::{self, Outcome};
use super::session::RunConfig;
use crate::builtins::{Parameter, Saved};
use crate::encoding::{self, LARGEST_SCRIPT, folder_of};
use crate::error::{Error, Result, Warnings};
use crate::export::Format;
use crate::import;
use crate::layout::Options;
use crate::limits::Budget;
use crate::lsystem::FractintFile;
use crate::scene::{Color, Scene};
use crate::scheme::vm::on_large_stack;
use crate::source::Source;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Script,
    Scene,
    Svg,
    Fractint,
}

#[derive(Clone)]
pub struct Input {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub kind: Kind,
    text: String,
    /// About its encoding.
    warnings: Warnings,
    fractint: FractintSelection,
}

/// Which system of a Fractint file is drawn, and how far it is grown.
#[derive(Clone, Default)]
pub struct FractintSelection {
    pub system: Option<String>,
    pub order: Option<u64>,
}

/// Draws a script's fractals again, with the detail that other options show.
pub type Redraw = Arc<dyn Fn(&Options, Format, &Budget) -> Result<Scene> + Send + Sync>;

/// What came of one run, whether or not it gave a scene.
pub struct RunOutput {
    pub scene: Result<Scene>,
    pub warnings: Warnings,
    pub saved: Vec<Saved>,
    pub parameters: Vec<Parameter>,
    /// The files that were read, which no output may replace.
    pub inputs: Vec<PathBuf>,
    pub redraw: Option<Redraw>,
    pub reads_time: bool,
    pub reads_seed: bool,
}

impl RunOutput {
    pub fn of(scene: Result<Scene>) -> Self {
        let (warnings, saved, parameters, inputs) = Default::default();
        Self {
            scene,
            warnings,
            saved,
            parameters,
            inputs,
            redraw: None,
            reads_time: false,
            reads_seed: false,
        }
    }
}

impl Input {
    pub fn read(path: &Path, fractint: &FractintSelection, budget: &Budget) -> Result<Self> {
        let largest_scene = (budget.limits().memory / 2).max(LARGEST_SCRIPT);
        let kind = match Format::of(path) {
            Ok(Format::Json) => Kind::Scene,
            Ok(Format::Svg) => Kind::Svg,
            Ok(_) => {
                let error = Error::usage(format!(
                    "{} is in a format that Frond only writes, and the input must be a script, an .svg, a scene .json or a Fractint .l",
                    path.display()
                ));
                return Err(error.note("an output goes after -o"));
            }
            Err(_)
                if path.extension().is_some_and(|extension| {
                    ["l", "lpy"].iter().any(|own| extension.eq_ignore_ascii_case(own))
                }) =>
            {
                Kind::Fractint
            }
            Err(_) => Kind::Script,
        };
        let mut warnings = Warnings::default();
        if path != Path::new("-") {
            let most = if matches!(kind, Kind::Scene | Kind::Svg) { largest_scene } else { LARGEST_SCRIPT };
            let text = encoding::read_file(path, most, &mut warnings)?;
            return Ok(Self {
                path: Some(path.to_owned()),
                kind,
                text,
                warnings,
                fractint: fractint.clone(),
            });
        }
        let name = Path::new("standard input");
        let text = encoding::decode(
            encoding::read_bytes(std::io::stdin(), name, largest_scene)?,
            name,
            &mut warnings,
        )?;
        let is_json =
            text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
        let kind = if is_json {
            Kind::Scene
        } else if ["<svg", "<?xml", "<!"].iter().any(|start| text.trim_start().starts_with(start)) {
            Kind::Svg
        } else if fractint.system.is_some() {
            Kind::Fractint
        } else {
            Kind::Script
        };
        Ok(Self { path: None, kind, text, warnings, fractint: fractint.clone() })
    }

    /// A script that is on no disk.
    #[cfg(target_family = "wasm")]
    pub fn of_script(name: PathBuf, bytes: Vec<u8>) -> Result<Self> {
        let mut warnings = Warnings::default();
        let text = encoding::decode(bytes, &name, &mut warnings)?;
        Ok(Self {
            path: Some(name),
            kind: Kind::Script,
            text,
            warnings,
            fractint: FractintSelection::default(),
        })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn name(&self) -> String {
        self.path.as_deref().map_or("<stdin>".into(), Path::to_string_lossy).into_owned()
    }

    fn source(&self) -> Rc<Source> {
        Source::new(self.name(), self.text.clone(), self.path.as_deref().map_or(Path::new("."), folder_of))
    }

    pub fn systems(&self) -> Result<Vec<String>> {
        Ok(FractintFile::read(self.source())?.names().into_iter().map(str::to_owned).collect())
    }

    pub fn produce(&self, config: RunConfig, console: Box<dyn Write>, budget: &Budget) -> RunOutput {
        let mut output = self.run(config, console, budget);
        std::mem::replace(&mut output.warnings, self.warnings.clone())
            .iter()
            .for_each(|later| output.warnings.push(later.clone()));
        output
    }

    fn run(&self, config: RunConfig, console: Box<dyn Write>, budget: &Budget) -> RunOutput {
        let inputs = self.path.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let plain = |scene| RunOutput { inputs, ..RunOutput::of(scene) };
        if self.kind != Kind::Fractint && (self.fractint.system.is_some() || self.fractint.order.is_some()) {
            return plain(Err(Error::usage(format!(
                "--system and --order are for Fractint .l files, and {} is not one",
                self.name()
            ))));
        }
        if self.kind != Kind::Script && !config.overrides.is_empty() {
            return plain(Err(Error::usage(format!(
                "-D and --sweep set a script's parameters, and {} is not a script",
                self.name()
            ))));
        }
        match self.kind {
            Kind::Scene => plain(import::read_json(&self.text, &self.name(), budget)),
            Kind::Svg => {
                let mut warnings = Warnings::default();
                let scene =
                    import::read_svg(&self.text, &self.name(), import::Edge::Frames, budget, &mut warnings);
                RunOutput { warnings, ..plain(scene) }
            }
            Kind::Fractint => {
                plain(self.draw_fractint(config.options.background.unwrap_or(Color::WHITE), budget))
            }
            Kind::Script => self
                .run_script(RunConfig { script: self.path.clone(), ..config }, console, budget)
                .unwrap_or_else(|error| plain(Err(error))),
        }
    }

    fn run_script(&self, config: RunConfig, console: Box<dyn Write>, budget: &Budget) -> Result<RunOutput> {
        let Outcome { mut session, scene, prepass } =
            prepass::perform(&config, &self.source(), console, budget, |_| Ok(()))?;
        let redraw = prepass.map(|prepass| -> Redraw {
            let (input, config) =
                (self.clone(), RunConfig { on_read: None, contents: session.contents(), ..config });
            Arc::new(move |options, format, budget| {
                let config = RunConfig { options: options.clone(), formats: vec![format], ..config.clone() };
                on_large_stack(|| prepass::redraw(config, &input.source(), &prepass, budget))
            })
        });
        let (warnings, inputs, world) = (take(session.warnings()), session.inputs(), session.world());
        let (saved, parameters) = (take(&mut world.saved), take(&mut world.parameters));
        Ok(RunOutput {
            scene,
            warnings,
            saved,
            parameters,
            inputs,
            redraw,
            reads_time: world.reads_time,
            reads_seed: world.reads_seed,
        })
    }

    fn draw_fractint(&self, background: Color, budget: &Budget) -> Result<Scene> {
        let catalogue = FractintFile::read(self.source())?;
        let name = match (&self.fractint.system, &catalogue.names()[..]) {
            (Some(name), _) => name.as_str(),
            (None, &[only]) => only,
            (None, names) => {
                return Err(Error::usage(format!(
                    "{} holds {} systems: choose one with --system",
                    self.name(),
                    names.len()
                ))
                .note(names.join(", ")));
            }
        };
        let system = Rc::new(catalogue.system(name)?);
        let order = self.fractint.order.map_or_else(|| system.good_order(budget), Ok)?;
        let mut scene = system.picture(order, background, budget)?;
        scene.parameters.extend([("system".to_owned(), name.into()), ("order".to_owned(), order.into())]);
        Ok(scene)
    }
}
