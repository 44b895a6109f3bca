//! How a script is to be run.

use std::io::Write;
use std::sync::Arc;

use super::files::Files;
use super::folder_rules::{Contents, OnRead};
use super::functions::Function;
use crate::builtins::RunMode;
use crate::export::Format;
use crate::layout::RenderSettings;
use crate::scheme::vm::JitThreshold;

#[derive(Clone, Default)]
pub struct RunConfig {
    /// `Normal` or `Dry`. The runner chooses the others, for a script with fractals.
    pub mode: RunMode,
    pub console: Console,
    pub seed: u64,
    /// What `frame-time` gives.
    pub time: f64,
    /// Values for `define-param`, as they were typed. Of several for one name, the last counts.
    pub overrides: Vec<(String, String)>,
    /// Those that sweeps give in this frame.
    pub swept: Vec<(String, String)>,
    /// Those from a page's controls. An edit may remove their parameters, so that is no error.
    pub ui_overrides: Vec<(String, String)>,
    pub libraries: Vec<String>,
    pub functions: Vec<Function>,
    /// What `save-scene` exports with. Fractals get the detail that shows with these, in outputs of these formats.
    pub settings: RenderSettings,
    pub formats: Vec<Format>,
    pub files: Files,
    /// Files as an earlier run found them, which are read from here and not from the disk.
    pub contents: Contents,
    pub on_read: Option<OnRead>,
    pub threshold: JitThreshold,
}

type Opener = Arc<dyn Fn() -> Box<dyn Write> + Send + Sync>;

/// Where a script's printing goes. Each run opens writers of its own, on its own thread.
#[derive(Clone)]
pub struct Console {
    pub output: Opener,
    /// For the error port, unless that goes to the output too.
    pub errors: Option<Opener>,
}

impl Console {
    pub fn opener<W: Write + 'static>(open: impl Fn() -> W + Send + Sync + 'static) -> Opener {
        Arc::new(move || Box::new(open()))
    }

    /// The same, with each output passed through a writer of another kind.
    pub fn wrapped<W: Write + 'static>(
        &self,
        wrap: impl Fn(Box<dyn Write>) -> W + Send + Sync + 'static,
    ) -> Self {
        let output = self.output.clone();
        Self { output: Self::opener(move || wrap(output())), errors: self.errors.clone() }
    }

    /// For runs in parallel, which must print whole lines.
    pub fn by_lines(&self) -> Self {
        self.wrapped(std::io::LineWriter::new)
    }
}

impl Default for Console {
    fn default() -> Self {
        Self { output: Self::opener(std::io::stdout), errors: Some(Self::opener(std::io::stderr)) }
    }
}
