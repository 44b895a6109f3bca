//! One interpreter with one turtle: one pass over a script, or all the entries at the prompt.

use std::io::Write;
use std::path::Path;
use std::rc::Rc;

use super::catalog::DIALECT;
use super::config::RunConfig;
use super::exporter::ScriptExporter;
use super::files::{Contents, FolderRules};
use super::input::Input;
use super::output::RunOutput;
use super::prepass::unfitted_lod;
use super::registered::{self, Callback};
use crate::builtins::{self, RunMode, World, scene_of};
use crate::encoding::{self, LARGEST_SCRIPT};
use crate::error::{Error, Result, Warnings};
use crate::export::Format;
use crate::limits::Budget;
use crate::options::Grouping;
use crate::scene::{Color, Scene};
use crate::scheme::data::Object;
use crate::scheme::expander::Program;
use crate::scheme::interpreter::Interpreter;
use crate::scheme::vm::Context;
use crate::source::Source;
use crate::turtle::Turtle;

/// Make it, use it and drop it within [`crate::scheme::vm::on_large_stack`].
pub struct Session {
    interpreter: Interpreter,
    files: Rc<FolderRules>,
    exporter: Rc<ScriptExporter>,
    /// The parameters that the script has to declare.
    required: Vec<String>,
    /// The latest value that could be the output.
    result: Option<Scene>,
}

impl Session {
    pub fn start(
        script: Option<&Path>,
        config: RunConfig,
        functions: &[Callback],
        budget: &Budget,
    ) -> Result<Self> {
        let files = Rc::new(FolderRules::new(script, config.on_read, config.contents));
        let exporter = Rc::new(ScriptExporter::new(files.clone(), &config.settings));
        let overrides = [config.overrides, config.swept].concat();
        let required = overrides.iter().map(|(name, _)| name.clone()).collect();
        let mut world = World::new(config.seed, exporter.clone(), budget);
        (world.mode, world.time) = (config.mode, config.time);
        world.overrides = [overrides, config.ui_overrides].concat();
        world.turtle.set_lod(unfitted_lod(&config.settings.options));
        if config.settings.options.skeleton {
            world.turtle.grow_skeleton();
        }
        let observes_calls = config.settings.options.groups == Some(Grouping::Calls);
        let program = Program { observes_calls, ..Program::new(&DIALECT, files.clone()) };
        let mut context = Context::new(program, Box::new(world), config.console.open(), budget.clone());
        context.is_muted = matches!(config.mode, RunMode::Final | RunMode::Dry);
        let sections = builtins::SECTIONS.iter().copied().chain([("Embedding", registered::PRIMITIVES)]);
        let mut interpreter = Interpreter::new(context, sections, config.threshold);
        config.libraries.iter().try_for_each(|name| interpreter.use_library(name))?;
        for function in functions {
            let handle = interpreter.context_mut().heap.wrap(function.clone());
            interpreter.define_forwarder(&function.name, "%call-registered", handle)?;
        }
        Ok(Self { interpreter, files, exporter, required, result: None })
    }

    fn world(&mut self) -> &mut World {
        World::of(self.interpreter.context_mut())
    }

    pub fn turtle(&mut self) -> &mut Turtle {
        &mut self.world().turtle
    }

    fn warnings(&mut self) -> &mut Warnings {
        &mut self.interpreter.context_mut().program.warnings
    }

    pub(super) fn run_script(&mut self, script: &Input) -> RunOutput {
        *self.warnings() = script.warnings.clone();
        let scene = self.evaluate_script(&script.source());
        self.output(scene)
    }

    fn evaluate_script(&mut self, source: &Rc<Source>) -> Result<Scene> {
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
        self.turtle().take_deferred_error().map(|()| scene)
    }

    fn evaluate(&mut self, source: &Rc<Source>, is_last: bool) -> Result<Object> {
        let (value, fault) = (self.interpreter.run(source, is_last), self.turtle().take_deferred_error());
        let value = value.and_then(|value| fault.map(|()| value))?;
        let scene = scene_of(&self.interpreter.context().heap, value);
        self.result = scene.or(self.result.take().filter(|_| !is_last));
        Ok(value)
    }

    /// Hands over the warnings and the saved files that have gathered since the last output.
    pub fn output(&mut self, scene: Result<Scene>) -> RunOutput {
        RunOutput {
            warnings: std::mem::take(self.warnings()),
            why_empty: self.world().why_empty(),
            saved: self.exporter.saved.take(),
            parameters: self.world().parameters.clone(),
            reads_time: self.world().reads_time,
            reads_seed: self.world().reads_seed,
            inputs: self.files.inputs.borrow().clone(),
            ..RunOutput::of(scene)
        }
    }

    pub(super) fn take_unsaved(&self) -> Vec<(Scene, Format)> {
        self.exporter.unsaved.take()
    }

    pub(super) fn contents(&self) -> Contents {
        self.files.contents.borrow().clone()
    }

    /// What has been drawn, or if nothing has, the scene or snapshot that was the last value.
    pub fn scene(&mut self) -> Scene {
        let (result, world) = (self.result.clone(), self.world());
        world.turtle.unwind(0);
        let drawn = world.turtle.scene_for_output();
        let mut scene = result.filter(|_| drawn.is_empty()).unwrap_or(drawn);
        if scene.background == Color::WHITE && scene.background_gradient.is_none() {
            scene.background_gradient = world.turtle.settings().background_gradient.clone();
            scene.background = world.turtle.settings().background;
        }
        scene.title = world.turtle.settings().title.clone().or(scene.title);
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

/// What the prompt needs besides.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
impl Session {
    /// Runs one entry at the prompt. Beside the output it returns the entry's value as text, if it has one.
    /// Whatever happens, the definitions and the drawing stay, and no scope is left open. The output's scene is
    /// empty, since taking a large one is slow: ask [`Session::scene`] for it.
    pub fn run_entry(&mut self, source: &Rc<Source>, budget: &Budget) -> (RunOutput, Option<String>) {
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
        self.turtle().unwind(0);
        let value = shown.clone().ok().flatten();
        (self.output(shown.map(|_| Scene::empty())), value)
    }

    fn set_budget(&mut self, budget: &Budget) {
        self.turtle().set_budget(budget.clone());
        self.interpreter.context_mut().budget = budget.clone();
    }

    pub fn has_exited(&self) -> bool {
        self.interpreter.has_exited()
    }

    pub fn console(&mut self) -> &mut dyn Write {
        &mut self.interpreter.context_mut().console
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
