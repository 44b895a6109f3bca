//! How a script is to be run.

use std::io::Write;
use std::sync::Arc;

use super::files::{Contents, OnRead};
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
    /// What `save-scene` exports with. Fractals get the detail that shows with these, in outputs of these formats.
    pub settings: RenderSettings,
    pub formats: Vec<Format>,
    /// Files that are read from here, and not from the disk.
    pub contents: Contents,
    pub on_read: Option<OnRead>,
    pub threshold: JitThreshold,
}

/// Where a script's printing goes. Each run opens a writer of its own, on its own thread.
#[derive(Clone)]
pub struct Console(Arc<dyn Fn() -> Box<dyn Write> + Send + Sync>);

impl Console {
    pub fn new<W: Write + 'static>(open: impl Fn() -> W + Send + Sync + 'static) -> Self {
        Self(Arc::new(move || Box::new(open())))
    }

    /// One that hands each piece of printing to a function, as the pages need.
    #[cfg(any(feature = "cli", feature = "playground"))]
    pub fn calling(print: impl Fn(&[u8]) + Clone + Send + Sync + 'static) -> Self {
        struct Calling<F>(F);
        impl<F: Fn(&[u8])> Write for Calling<F> {
            fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
                self.0(bytes);
                Ok(bytes.len())
            }

            fn flush(&mut self) -> std::io::Result<()> {
                Ok(())
            }
        }
        Self::new(move || Calling(print.clone()))
    }

    pub fn open(&self) -> Box<dyn Write> {
        self.0()
    }
}

impl Default for Console {
    fn default() -> Self {
        Self::new(std::io::stdout)
    }
}
