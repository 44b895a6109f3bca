//! One interpreter with one turtle: one pass over a script, or a whole session.

use std::path::PathBuf;
use std::rc::Rc;

use super::catalog::DIALECT;
use super::config::RunConfig;
use super::exporter::ScriptExporter;
use super::folder_rules::{Contents, FolderRules};
use super::functions::{self, CallLog, Callback, Function, StatefulBody};
use super::input::{Input, InputKind};
use super::marshal::{object_of, objects_of, value_of};
use super::output::{Parameter, Run, Saved};
use super::prepass::single_pass_share;
use crate::builtins::{self, RunMode, World, note_assignment, scene_of};
use crate::encoding::{self, LARGEST_SCRIPT};
use crate::error::{Error, Result, Warnings};
use crate::export::Format;
use crate::limits::Budget;
use crate::options::Grouping;
use crate::platform::IN_BROWSER;
use crate::scene::{Color, Scene};
use crate::scheme::data::Object;
use crate::scheme::data::print::{PrintMode, printed};
use crate::scheme::expander::Program;
use crate::scheme::interpreter::Interpreter;
use crate::scheme::vm::Context;
use crate::turtle::{LodPolicy, Turtle};
use crate::value::Value;

/// Run sources and drop it within [`crate::scheme::vm::on_large_stack`].
pub struct Evaluator {
    interpreter: Interpreter,
    files: Rc<FolderRules>,
    exporter: Rc<ScriptExporter>,
    log: Rc<CallLog>,
    /// Where fractals end without a pre-pass, as a share of their drawing.
    pub detail: f64,
    /// The parameters that the script has to declare.
    required: Vec<String>,
    /// The latest value that could be the output.
    result: Option<Scene>,
}

impl Evaluator {
    /// `stateful` has the bodies of those of the configured functions that are not pure, if they can be called.
    pub fn start(
        config: RunConfig,
        stateful: &[(String, StatefulBody)],
        log: Rc<CallLog>,
        budget: &Budget,
    ) -> Result<Self> {
        let files = Rc::new(FolderRules::new(&config.files, config.on_read, config.contents)?);
        let exporter = Rc::new(ScriptExporter::new(files.clone(), &config.settings));
        let overrides = [config.overrides, config.swept].concat();
        let required = overrides.iter().map(|(name, _)| name.clone()).collect();
        let (mut world, options) =
            (World::new(config.seed, exporter.clone(), budget), &config.settings.options);
        (world.mode, world.time) = (config.mode, config.time);
        world.parameters.overrides = [overrides, config.ui_overrides].concat();
        let detail = single_pass_share(options);
        world.turtle.set_lod(LodPolicy::single_pass(detail));
        if options.skeleton {
            world.turtle.grow_skeleton();
        }
        let observes_calls = options.groups == Some(Grouping::Calls);
        let program = Program { observes_calls, ..Program::new(&DIALECT, files.clone()) };
        let mut context = Context::new(program, Box::new(world), (config.console.output)(), budget.clone());
        context.error_console = config.console.errors.map(|open| open());
        context.is_muted = matches!(config.mode, RunMode::Final | RunMode::Dry);
        // The playground registers nothing, and has to be a small download.
        let embedding = (!IN_BROWSER).then_some(("Embedding", functions::PRIMITIVES));
        let sections = builtins::SECTIONS.iter().copied().chain(embedding);
        let mut interpreter = Interpreter::new(context, sections, config.threshold);
        config.libraries.iter().try_for_each(|name| interpreter.use_library(name))?;
        let mut evaluator = Self { interpreter, files, exporter, log, detail, required, result: None };
        for function in config.functions {
            let body = stateful.iter().rfind(|(name, _)| *name == function.name);
            evaluator.register(function, body.map(|(_, body)| body.clone()))?;
        }
        Ok(evaluator)
    }

    pub fn register(&mut self, function: Function, stateful: Option<StatefulBody>) -> Result<()> {
        let (name, log) = (function.name.clone(), self.log.clone());
        let handle = self.interpreter.context_mut().heap.wrap(Callback {
            function,
            stateful,
            log,
            detail: self.detail,
        });
        self.interpreter.define_forwarder(&name, "%call-registered", handle)
    }

    fn world(&mut self) -> &mut World {
        World::of(self.interpreter.context_mut())
    }

    pub fn turtle(&mut self) -> &mut Turtle {
        &mut self.world().turtle
    }

    pub(super) fn mode(&mut self) -> RunMode {
        self.world().mode
    }

    fn warnings(&mut self) -> &mut Warnings {
        &mut self.interpreter.context_mut().program.warnings
    }

    pub(super) fn run_script(&mut self, script: &Input) -> Run {
        let scene =
            self.load(script).and_then(|()| self.check_overrides()).and_then(|()| self.checked_scene());
        self.output(scene)
    }

    /// Runs a whole script, and warns of what can be told only at its end.
    pub fn load(&mut self, script: &Input) -> Result<()> {
        self.evaluate(script, true)?;
        self.interpreter.warn_of_unbound_names();
        if let Some(warning) = self.world().blank_clip_warning() {
            self.warnings().push(warning);
        }
        Ok(())
    }

    /// Returns the last form's value, which is valid until code runs again.
    pub fn evaluate(&mut self, script: &Input, is_last: bool) -> Result<Object> {
        if script.kind != InputKind::Script {
            return Err(Error::usage(format!("a session runs scripts, and {} is not one", script.name)));
        }
        if script.text.len() as u64 > LARGEST_SCRIPT {
            return Err(encoding::too_large(script.name.as_ref(), LARGEST_SCRIPT));
        }
        for warning in script.warnings.iter() {
            self.warnings().push(warning.clone());
        }
        let source = script.source(self.files.enter_script(script.path.as_deref()));
        let (value, fault) = (self.interpreter.run(&source, is_last), self.turtle().take_deferred_error());
        let value = value.and_then(|value| fault.map(|()| value))?;
        let scene = scene_of(&self.interpreter.context().heap, value);
        self.result = scene.or(self.result.take().filter(|_| !is_last));
        Ok(value)
    }

    /// Hands over the warnings and the saved files that have gathered since the last output.
    pub fn output(&mut self, scene: Result<Scene>) -> Run {
        Run {
            warnings: self.take_warnings(),
            why_empty: self.world().why_empty(),
            saved: self.take_saved(),
            parameters: self.parameters(),
            reads_time: self.world().reads_time,
            reads_seed: self.world().reads_seed,
            inputs: self.files.inputs.borrow().clone(),
            ..Run::of(scene)
        }
    }

    pub fn take_warnings(&mut self) -> Warnings {
        std::mem::take(self.warnings())
    }

    pub fn take_saved(&mut self) -> Vec<Saved> {
        self.exporter.saved.take()
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        World::seen_in(self.interpreter.context()).parameters.declared.iter().map(Parameter::of).collect()
    }

    pub fn files_read(&self) -> Vec<PathBuf> {
        self.files.inputs.borrow().iter().cloned().collect()
    }

    pub(super) fn take_unsaved(&self) -> Vec<(Scene, Format)> {
        self.exporter.unsaved.take()
    }

    pub(super) fn contents(&self) -> Contents {
        self.files.contents.borrow().clone()
    }

    /// What has been drawn, or if nothing has, the scene or snapshot that was the last value.
    pub fn checked_scene(&mut self) -> Result<Scene> {
        let scene = self.scene();
        self.turtle().take_deferred_error().and_then(|()| self.turtle().budget().check()).map(|()| scene)
    }

    fn scene(&mut self) -> Scene {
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
        let known: Vec<&str> =
            world.parameters.declared.iter().map(|parameter| parameter.name.as_str()).collect();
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

/// What a session needs besides.
impl Evaluator {
    /// Makes ready for one more piece of work, which has a budget of its own.
    pub fn set_budget(&mut self, budget: &Budget) {
        self.turtle().set_budget(budget.clone());
        self.interpreter.context_mut().budget = budget.clone();
    }

    /// Makes what follows independent of earlier calls, but for their definitions and their drawing.
    pub fn begin_call(&mut self) {
        let (detail, world) = (self.detail, self.world());
        world.calls_by_host += 1;
        world.turtle.restart_counting(detail);
    }

    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Object> {
        let value = self.interpreter.call(name, |heap| objects_of(heap, arguments));
        let fault = self.turtle().take_deferred_error();
        value.and_then(|value| fault.map(|()| value))
    }

    pub fn reseed(&mut self, seed: u64) {
        self.world().reseed(seed);
    }

    pub fn get(&mut self, name: &str) -> Result<Object> {
        self.interpreter.get(name)
    }

    pub fn set(&mut self, name: &str, value: &Value) -> Result<()> {
        let object = self.interpreter.set(name, |heap| object_of(heap, value))?;
        note_assignment(name, object, self.interpreter.context_mut())
    }

    pub fn value(&self, object: Object) -> Result<Value> {
        let Context { heap, budget, .. } = self.interpreter.context();
        value_of(heap, object, budget)
    }

    /// As the prompt shows it.
    pub fn written(&self, object: Object) -> Result<Option<String>> {
        let Context { heap, budget, .. } = self.interpreter.context();
        (object != Object::VOID).then(|| printed(heap, object, PrintMode::Write, budget)).transpose()
    }

    /// After an error, leaves what is still open. That may run more of the script.
    pub fn recover(&mut self) {
        self.interpreter.recover();
        self.turtle().unwind(0);
        // The first error is the one to report.
        let _ = self.turtle().take_deferred_error();
    }

    pub fn start_over(&mut self) {
        self.forget_result();
        self.turtle().start_over();
    }

    pub fn collect(&mut self) {
        self.interpreter.collect();
    }

    pub fn collections(&self) -> u64 {
        self.interpreter.context().heap.collections()
    }

    pub fn has_exited(&self) -> bool {
        self.interpreter.has_exited()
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
