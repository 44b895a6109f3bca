//! One interpreter with one turtle: a script's run, or a whole sitting at the prompt.

use std::io::Write;
use std::path::PathBuf;
use std::rc::Rc;

use super::catalog::DIALECT;
use super::files::{Contents, FolderRules, OnRead};
use super::registered::{self, Callback};
use crate::builtins::{self, Pass, PrepassResult, World, scene_of};
use crate::encoding::{self, LARGEST_SCRIPT};
use crate::error::{Error, Result, Warnings};
use crate::export::Format;
use crate::layout::Options;
use crate::limits::Budget;
use crate::scene::{Color, Scene};
use crate::scheme::data::Object;
use crate::scheme::expander::Program;
use crate::scheme::interpreter::Interpreter;
use crate::scheme::vm::{Context, JitThreshold};
use crate::source::Source;

/// How a script is to be run.
#[derive(Clone, Default)]
pub struct RunConfig {
    pub script: Option<PathBuf>,
    pub seed: u64,
    pub time: f64,
    /// Whether the run is only for its scene, and saves nothing.
    pub is_dry: bool,
    /// Values for `define-param`, as they were typed.
    pub overrides: Vec<(String, String)>,
    /// Those from a page's controls. An edit may remove their parameters, so that is no error.
    pub ui_overrides: Vec<(String, String)>,
    pub libraries: Vec<String>,
    /// What `save-scene` exports with. Fractals are drawn for these, and for outputs in these formats.
    pub options: Options,
    pub formats: Vec<Format>,
    /// Files as an earlier run found them.
    pub contents: Contents,
    pub on_read: Option<OnRead>,
    pub threshold: JitThreshold,
}

/// Make it, use it and drop it within [`crate::scheme::vm::on_large_stack`].
pub struct Session {
    interpreter: Interpreter,
    files: Rc<FolderRules>,
    /// The parameters that the script has to declare.
    required: Vec<String>,
    /// The latest value that could be the output.
    result: Option<Scene>,
}

impl Session {
    pub fn start(config: RunConfig, console: Box<dyn Write>, budget: &Budget) -> Result<Self> {
        let files = Rc::new(FolderRules::new(config.script.as_deref(), config.on_read, config.contents));
        let required = config.overrides.iter().map(|(name, _)| name.clone()).collect();
        let mut world =
            World::new(config.seed, [config.overrides, config.ui_overrides].concat(), config.options, budget);
        (world.time, world.is_dry) = (config.time, config.is_dry);
        let context =
            Context::new(Program::new(&DIALECT, files.clone()), Box::new(world), console, budget.clone());
        let sections = builtins::SECTIONS.iter().copied().chain([("Embedding", registered::PRIMITIVES)]);
        let mut interpreter = Interpreter::new(context, sections, config.threshold);
        config.libraries.iter().try_for_each(|name| interpreter.use_library(name))?;
        Ok(Self { interpreter, files, required, result: None })
    }

    pub fn world(&mut self) -> &mut World {
        World::of(self.interpreter.context_mut())
    }

    pub(super) fn register(&mut self, callback: Callback) -> Result<()> {
        let name = callback.name.clone();
        let handle = self.interpreter.context_mut().heap.wrap(callback);
        self.interpreter.define_forwarder(&name, "%call-registered", handle)
    }

    pub(super) fn begin_run(
        &mut self,
        pass: Pass,
        prepass: Option<&PrepassResult>,
        formats: &[Format],
    ) -> Result<()> {
        self.interpreter.context_mut().is_muted = pass != Pass::Rough;
        self.world().begin_run(pass, prepass, formats)
    }

    pub(super) fn take_console(&mut self) -> Box<dyn Write> {
        std::mem::replace(&mut self.interpreter.context_mut().console, Box::new(std::io::sink()))
    }

    /// Runs a whole script, and returns its picture.
    pub(super) fn run_script(&mut self, source: &Rc<Source>) -> Result<Scene> {
        if source.text.len() as u64 > LARGEST_SCRIPT {
            return Err(encoding::too_large(source.name.as_ref(), LARGEST_SCRIPT));
        }
        self.evaluate(source, true)?;
        self.interpreter.warn_of_unbound_names();
        if let Some(warning) = self.world().blank_clip_warning() {
            self.warnings().push(warning);
        }
        self.check_overrides()?;
        let scene = self.scene();
        self.world().turtle.take_fault().map(|()| scene)
    }

    fn evaluate(&mut self, source: &Rc<Source>, is_last: bool) -> Result<Object> {
        let (value, fault) = (self.interpreter.run(source, is_last), self.world().turtle.take_fault());
        let value = value.and_then(|value| fault.map(|()| value))?;
        let scene = scene_of(&self.interpreter.context().heap, value);
        self.result = scene.or(self.result.take().filter(|_| !is_last));
        Ok(value)
    }

    /// What has been drawn, or if nothing has, the scene or snapshot that was the last value.
    pub fn scene(&mut self) -> Scene {
        let (result, world) = (self.result.clone(), self.world());
        world.turtle.unwind(0);
        let drawn = world.turtle.picture();
        let mut scene = result.filter(|_| drawn.is_empty()).unwrap_or(drawn);
        if scene.background == Color::WHITE {
            scene.background = world.turtle.settings().background;
        }
        scene.view_settings = scene.view_settings.or(world.turtle.settings().view);
        world.with_provenance(scene)
    }

    fn check_overrides(&mut self) -> Result<()> {
        let world = World::of(self.interpreter.context_mut());
        let known: Vec<&str> = world.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        let Some(name) = self.required.iter().find(|name| !known.contains(&name.as_str())) else {
            return Ok(());
        };
        let note = if known.is_empty() {
            "it has no define-param".to_owned()
        } else {
            format!("its parameters are {}", known.join(", "))
        };
        Err(Error::usage(format!("the script has no parameter named {name}")).note(note))
    }
}

/// What the command line and the prompt need besides.
impl Session {
    /// Runs one entry at the prompt, and returns its value as text if it has one. Whatever
    /// happens, the definitions and the drawing stay, and no scope is left open.
    pub fn run_entry(&mut self, source: &Rc<Source>, budget: &Budget) -> Result<Option<String>> {
        use crate::scheme::data::print::{PrintMode, printed};
        self.set_budget(budget);
        let shown = self.evaluate(source, false).and_then(|value| match value {
            Object::VOID => Ok(None),
            value => printed(&self.interpreter.context().heap, value, PrintMode::Write, budget).map(Some),
        });
        if shown.is_err() {
            self.set_budget(&Budget::start(budget.limits()));
            self.interpreter.recover();
        }
        self.world().turtle.unwind(0);
        shown
    }

    fn set_budget(&mut self, budget: &Budget) {
        self.world().turtle.set_budget(budget.clone());
        self.interpreter.context_mut().budget = budget.clone();
    }

    pub fn has_exited(&self) -> bool {
        self.interpreter.has_exited()
    }

    pub fn console(&mut self) -> &mut dyn Write {
        &mut self.interpreter.context_mut().console
    }

    pub fn warnings(&mut self) -> &mut Warnings {
        &mut self.interpreter.context_mut().program.warnings
    }

    /// The script, and every file that it has read or looked for.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.files.inputs.borrow().clone()
    }

    pub fn contents(&self) -> Contents {
        self.files.contents.borrow().clone()
    }

    /// Whether the script has a definition of this name.
    pub fn defines(&self, name: &str) -> bool {
        self.interpreter.context().program.global_names.contains(name)
    }

    /// Every name that the script could use now.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let program = &self.interpreter.context().program;
        let built_in: Vec<&str> = super::catalog::names(&program.libraries);
        built_in.into_iter().chain(program.global_names.iter().map(|name| &**name))
    }

    /// Forgets a scene that was only a value.
    pub fn forget_result(&mut self) {
        self.result = None;
    }
}
