//! The one kind of result that every run gives.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value as Json;

use super::config::RunConfig;
use super::folder_rules::Contents;
use super::functions::Outcome;
use super::input::Input;
use super::prepass::PrepassResult;
use crate::builtins::parameter_list;
use crate::error::{Diagnostic, Result, Warnings};
use crate::export::{ExportReport, Format};
use crate::scene::Scene;
use crate::value::Value;

/// All that came of a run, whether or not it gave a scene. It may cross threads.
///
/// ```
/// use frond::{Host, Input};
///
/// let run = Host::new().run(&Input::script("a.scm", "(define-param size 3) (forward size) (define (f) (lfet 9))"));
/// assert_eq!(run.scene()?.segment_count(), 1);
/// assert_eq!(run.parameters()[0].name, "size");
/// assert_eq!(run.warnings()[0].hints, ["did you mean left?"]);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone)]
pub struct Run {
    pub(crate) scene: Result<Scene>,
    pub(crate) warnings: Warnings,
    /// The likely reason, should the scene be empty.
    pub(crate) why_empty: Option<String>,
    pub(crate) saved: Vec<Saved>,
    pub(crate) parameters: Vec<Parameter>,
    /// The files that were read or looked for, which no output may replace.
    pub(crate) inputs: BTreeSet<PathBuf>,
    pub(crate) reads_time: bool,
    pub(crate) reads_seed: bool,
    /// `None` unless there is a script that can be run again.
    pub(super) origin: Option<Arc<Origin>>,
}

/// All that is needed to run a script again.
pub struct Origin {
    pub input: Input,
    pub config: RunConfig,
    /// The files as a watched run found them.
    pub contents: Contents,
    /// What the host's functions gave before the first fractal.
    pub outcomes: Vec<Outcome>,
    /// `None` if the script has no fractals.
    pub prepass: Option<PrepassResult>,
}

/// A `define-param`, as the script has declared it. See [`Run`] for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its value. Anything but a number or a boolean comes as [`Value::Text`].
    pub value: Value,
    /// Its value as [`Host::define`](crate::Host::define) takes it.
    pub text: String,
    /// Its default, in the same form as its value.
    pub default: Value,
    /// Whether its default and its range are whole numbers, so that a slider should move in whole steps.
    pub is_whole: bool,
    /// Its `#:min`.
    pub min: Option<f64>,
    /// Its `#:max`.
    pub max: Option<f64>,
}

impl Parameter {
    pub(crate) fn of(declared: &parameter_list::Parameter) -> Self {
        let value_of = |json: &Json| {
            let plain = json.as_i64().map(|integer| Value::Integer(integer.into()));
            let plain = plain.or(json.as_f64().map(Value::Number)).or(json.as_bool().map(Value::Bool));
            plain.unwrap_or_else(|| Value::Text(json.as_str().unwrap_or_default().to_owned()))
        };
        let parameter_list::Parameter { name, value, text, default, whole, min, max } = declared.clone();
        Self { name, value: value_of(&value), text, default: value_of(&default), is_whole: whole, min, max }
    }
}

/// A file that has been written, by `save-scene` or by a [`Batch`](crate::Batch).
/// See [`Batch`](crate::Batch) for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved {
    /// Where it is.
    pub path: PathBuf,
    /// Its size.
    pub bytes: u64,
    /// Its format.
    pub format: Format,
    /// What it holds, as [`Scene::summary`] has it.
    pub summary: String,
    /// What the export had to tell.
    pub report: ExportReport,
}

impl Run {
    /// A scene or an error, and nothing else to tell.
    pub(crate) fn of(scene: Result<Scene>) -> Self {
        let (warnings, why_empty, saved, parameters, inputs, reads_time, reads_seed, origin) =
            Default::default();
        Self { scene, warnings, why_empty, saved, parameters, inputs, reads_time, reads_seed, origin }
    }

    pub(crate) fn has_fractals(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.prepass.is_some())
    }

    /// Frees the scene, and keeps what there is to tell.
    pub(crate) fn drop_scene(&mut self) {
        (self.scene, self.origin) = (Ok(Scene::empty()), None);
    }

    /// What was drawn, or the error that ended the run.
    pub fn scene(&self) -> Result<&Scene> {
        self.scene.as_ref().map_err(Clone::clone)
    }

    /// Its warnings, in order.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.diagnostics()
    }

    /// The parameters that the script declared before it ended.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The files that the script wrote.
    pub fn saved(&self) -> &[Saved] {
        &self.saved
    }

    /// The real locations of the input, and of every file that it read or looked for.
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().map(PathBuf::as_path)
    }

    /// Whether another seed could give another picture.
    pub fn reads_seed(&self) -> bool {
        self.reads_seed
    }

    /// Whether the script asked for `frame-time`, and so is an animation.
    pub fn reads_time(&self) -> bool {
        self.reads_time
    }
}

impl std::fmt::Debug for Run {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Run").field("scene", &self.scene).finish_non_exhaustive()
    }
}
