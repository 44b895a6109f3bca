//! Running scripts from a Rust program.

use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use super::config::RunConfig;
use super::input::Input;
use super::registered::{Callback, Value};
use super::runner;
use crate::encoding::{self, LARGEST_SCRIPT};
use crate::error::Result;
use crate::layout::RenderSettings;
use crate::limits::{Budget, Limits};
use crate::options::Options;
use crate::scene::Scene;
use crate::scheme::vm::on_large_stack;

/// Runs scripts. Every run starts afresh, with its own turtle and its own definitions.
///
/// The first run in a process sets the environment variable `STEEL_HOME` for a moment, to keep the
/// interpreter from making folders. No C code should be reading the environment on another thread then.
#[derive(Clone, Default)]
pub struct Host {
    config: RunConfig,
    options: Options,
    limits: Limits,
    functions: Vec<Callback>,
}

impl Host {
    /// A host with seed 0 and the command line's default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed of the random stream, as `--seed` does.
    pub fn seed(mut self, seed: u64) -> Self {
        self.config.seed = seed;
        self
    }

    /// Overrides a `define-param`, as `-D name=value` does.
    pub fn define(mut self, name: &str, value: impl ToString) -> Self {
        self.config.overrides.push((name.to_owned(), value.to_string()));
        self
    }

    /// Says how the scene will be exported, so that `define-fractal` draws the detail that will show.
    /// `save-scene` uses these options too.
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// Stops a run that takes longer than this, as `--timeout` does.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Stops a run that stores more segments than this, as `--max-segments` does.
    pub fn max_segments(mut self, segments: u64) -> Self {
        self.limits.segments = segments;
        self
    }

    /// Stops a run during which the process grows by more bytes than this, as `--max-memory` does.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Lets scripts call `function` by `name`. An `Err` becomes an error at the script's call. A script
    /// with fractals is run twice, and so makes its calls twice.
    pub fn register(
        mut self,
        name: &str,
        function: impl Fn(&[Value]) -> std::result::Result<Value, String> + 'static,
    ) -> Self {
        self.functions.push(Callback { name: name.to_owned(), function: Rc::new(function) });
        self
    }

    /// Runs the script in a file. What it prints goes to standard output.
    pub fn run_file(&self, path: impl AsRef<Path>) -> Result<Scene> {
        let path = path.as_ref();
        self.run(&Input::script_file(path, encoding::read_file(path, LARGEST_SCRIPT)?)?)
    }

    /// Runs a script given as text, as if it were a file in the current folder.
    pub fn run_str(&self, script: &str) -> Result<Scene> {
        self.run(&Input::script("<script>", encoding::normalized(script.to_owned())))
    }

    fn run(&self, input: &Input) -> Result<Scene> {
        let config =
            RunConfig { settings: RenderSettings::new(self.options.clone())?, ..self.config.clone() };
        on_large_stack(|| runner::run(input, config, &self.functions, &Budget::start(self.limits)).scene)
    }
}
