//! The live page: what it shows, shared between the script's thread and the server's.

mod http;
mod playback;
mod routes;

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde_json::json;

use super::args::Serving;
use super::film::Reel;
use super::input::{Product, Redraw};
use super::report::Reporter;
use crate::error::{ErrorKind, Result};
use crate::layout::Options;
use crate::limits::{Budget, Limits, locked};
use crate::scene::{Bearing, Look, Scene};
use crate::vocabulary::Parameter;
use playback::Playback;

/// What the page may change.
#[derive(Clone, Default, PartialEq)]
pub struct Controls {
    pub seed: u64,
    pub overrides: Vec<(String, String)>,
}

pub struct Stage {
    title: String,
    /// The start of a command that draws the same. The prompt has none, and no controls.
    command: Option<Vec<String>>,
    options: Options,
    limits: Limits,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// Rises with every change.
    revision: u64,
    /// The latest run's number, and whether it is still going.
    run: u64,
    running: bool,
    /// The last good picture, and the run that drew it.
    scene: Option<(Scene, u64)>,
    redraw: Option<Redraw>,
    playback: Option<Arc<Playback>>,
    /// What stops the picture that is being painted.
    painting: Option<Budget>,
    error: Option<String>,
    warnings: Vec<String>,
    output: String,
    parameters: Vec<Parameter>,
    controls: Controls,
    /// The overrides that came from the page.
    tuned: Vec<String>,
}

impl Stage {
    const MOST_OUTPUT: usize = 1 << 16;

    /// Starts the server, and says where it is.
    pub fn open(
        title: String,
        controlled: Option<(Controls, Vec<String>)>,
        options: Options,
        limits: Limits,
        serving: &Serving,
    ) -> Result<Arc<Self>> {
        let (controls, command) = controlled.unzip();
        let state = Mutex::new(State { controls: controls.unwrap_or_default(), ..State::default() });
        let stage = Arc::new(Self { title, command, options, limits, state, changed: Condvar::new() });
        let served = stage.clone();
        let address = http::serve(serving.port, move |request| routes::answer(&served, request))?;
        let always = Reporter { quiet: false };
        always.note(&format!("showing {} at {address}", stage.title));
        if !serving.no_open && open::that_detached(&address).is_err() {
            always.note("no browser could be started: open that address yourself");
        }
        Ok(stage)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
    }

    /// Applies a change on behalf of a run, unless a later one has begun.
    fn change(&self, run: u64, change: impl FnOnce(&mut State)) {
        let mut state = self.state();
        if run >= state.run {
            change(&mut state);
            state.revision += 1;
            self.changed.notify_all();
        }
    }

    pub fn controls(&self) -> Controls {
        self.state().controls.clone()
    }

    /// Returns the new run's number.
    pub fn begin(&self) -> u64 {
        let run = self.state().run + 1;
        self.change(run, |state| (state.run, state.running, state.output) = (run, true, String::new()));
        run
    }

    /// The page asks for another picture only when it has no more use for the last.
    fn begin_painting(&self) -> Budget {
        let budget = Budget::start(self.limits);
        self.state().painting.replace(budget.clone()).iter().for_each(Budget::interrupt);
        budget
    }

    pub fn print(&self, run: u64, text: &str) {
        self.change(run, |state| {
            state.output += text;
            if state.output.len() > 2 * Self::MOST_OUTPUT {
                state.output.replace_range(
                    ..state.output.ceil_char_boundary(state.output.len() - Self::MOST_OUTPUT),
                    "…",
                );
            }
        });
    }

    pub fn finish(
        &self,
        run: u64,
        Product { scene, warnings, parameters, redraw, .. }: Product,
        reel: Option<Reel>,
    ) {
        self.change(run, |state| {
            // An edit may remove a parameter that the page has set, or narrow its range.
            if scene.as_ref().is_err_and(|error| error.kind() == ErrorKind::Usage) {
                let (tuned, count) = (std::mem::take(&mut state.tuned), state.controls.overrides.len());
                state.controls.overrides.retain(|(name, _)| {
                    !tuned.contains(name) || parameters.iter().any(|known| known.name == *name)
                });
                state.tuned = tuned;
                if state.controls.overrides.len() < count {
                    return;
                }
            }
            state.running = false;
            state.warnings = warnings.iter().map(|warning| format!("warning: {warning}")).collect();
            state.error = scene.as_ref().err().map(|error| format!("error: {error}"));
            if scene.is_ok() || parameters.len() > state.parameters.len() {
                state.parameters = parameters;
            }
            if let Ok(scene) = scene {
                (state.scene, state.redraw) = (Some((scene, run)), redraw);
                state.playback = reel.map(|reel| Arc::new(Playback::of(reel)));
            }
        });
    }

    /// What the page shows, once that differs from the revision that it has.
    fn describe(&self, known: Option<u64>) -> serde_json::Value {
        let waited = self
            .changed
            .wait_timeout_while(self.state(), Duration::from_secs(20), |state| Some(state.revision) == known);
        let state = waited.unwrap_or_else(PoisonError::into_inner).0;
        let Controls { seed, overrides } = &state.controls;
        let command = self.command.as_ref().map(|words| {
            let seed = ["--seed".to_owned(), seed.to_string()].into_iter().filter(|_| *seed != 0);
            let overrides =
                overrides.iter().flat_map(|(name, value)| ["-D".to_owned(), format!("{name}={value}")]);
            words.iter().cloned().chain(seed).chain(overrides).collect::<Vec<String>>()
        });
        json!({
            "revision": state.revision,
            "title": self.title,
            "running": state.running,
            "picture": state.scene.as_ref().map(|(scene, run)| {
                let staging = self.options.staging.or(scene.staging);
                json!({
                    "run": run, "flat": scene.is_flat() && staging.look() == Look::Flat,
                    "camera": staging.camera().angles(), "segments": scene.counts().to_string(),
                    "film": state.playback.as_ref().map(|playback| {
                        json!({ "frames": playback.reel.count, "fps": playback.reel.motion.pace.fps() })
                    }),
                })
            }),
            "error": state.error,
            "warnings": state.warnings,
            "output": state.output,
            "parameters": state.parameters,
            "seed": seed.to_string(),
            "command": command,
            "view": self.options.view.map(|view| [view.min.x, view.min.y, view.max.x, view.max.y]),
            "camera": self.options.staging.camera.map(Bearing::angles),
        })
    }
}
