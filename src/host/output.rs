//! The one kind of result that every run gives.

use std::path::PathBuf;
use std::sync::Arc;

use super::config::RunConfig;
use super::files::Contents;
use super::input::Input;
use super::prepass::PrepassResult;
use crate::builtins::Parameter;
use crate::error::{Result, Warnings};
use crate::export::{ExportReport, Format};
use crate::scene::{Counts, Scene};

/// What came of a run, whether or not it gave a scene.
#[derive(Clone)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct RunOutput {
    pub scene: Result<Scene>,
    pub warnings: Warnings,
    /// The likely reason, should the scene be empty.
    pub why_empty: Option<String>,
    pub saved: Vec<Saved>,
    pub parameters: Vec<Parameter>,
    /// The files that were read or looked for, which no output may replace.
    pub inputs: Vec<PathBuf>,
    pub reads_time: bool,
    /// Whether another seed could give another picture.
    pub reads_seed: bool,
    /// `None` unless there is a script that can be run again.
    pub origin: Option<Arc<Origin>>,
}

/// All that is needed to run a script again.
pub struct Origin {
    pub(super) input: Input,
    pub(super) config: RunConfig,
    /// The files as a watched run found them.
    pub(super) contents: Contents,
    /// `None` if the script has no fractals.
    pub(super) prepass: Option<PrepassResult>,
}

/// A file that has been written.
#[derive(Clone)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Saved {
    pub path: PathBuf,
    pub bytes: u64,
    pub format: Format,
    pub counts: Counts,
    pub report: ExportReport,
}

impl RunOutput {
    /// A scene or an error, and nothing else to tell.
    pub fn of(scene: Result<Scene>) -> Self {
        let (warnings, why_empty, saved, parameters, inputs, reads_time, reads_seed, origin) =
            Default::default();
        Self { scene, warnings, why_empty, saved, parameters, inputs, reads_time, reads_seed, origin }
    }

    #[cfg(feature = "cli")]
    pub fn has_fractals(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.prepass.is_some())
    }

    pub fn scene(&self) -> Result<&Scene> {
        self.scene.as_ref().map_err(Clone::clone)
    }
}
