//! The live page: what it shows, shared between the script's thread and the server's.

mod http;
mod routes;

use std::collections::BTreeSet;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde_json::{Value as Json, json};

use super::args::ServerArgs;
use super::report::Reporter;
use crate::error::{Error, Result};
use crate::host::RunOutput;
use crate::layout::RenderSettings;
use crate::limits::{Limits, locked};
use crate::preview::{self, Preview};
use crate::scene::AzimuthElevation;

/// What the page may change.
#[derive(Clone, Default, PartialEq)]
pub struct Controls {
    pub seed: u64,
    pub overrides: Vec<(String, String)>,
}

pub struct LivePage {
    title: String,
    /// The start of a command that draws the same, as the words of each option. The prompt has none, and no controls.
    command: Option<Vec<Vec<String>>>,
    pub settings: RenderSettings,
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
    preview: Option<(Arc<Preview>, u64)>,
    /// Of the last run that has ended.
    report: Json,
    output: String,
    /// The parameters that any run has had.
    declared: BTreeSet<String>,
    controls: Controls,
}

impl LivePage {
    const MOST_OUTPUT: usize = 1 << 16;

    /// Starts the server, and says where it is.
    pub fn open(
        title: String,
        controlled: Option<(Controls, Vec<Vec<String>>)>,
        settings: RenderSettings,
        limits: Limits,
        server: &ServerArgs,
    ) -> Result<Arc<Self>> {
        let (controls, command) = controlled.unzip();
        let state = Mutex::new(State { controls: controls.unwrap_or_default(), ..State::default() });
        let page = Arc::new(Self { title, command, settings, limits, state, changed: Condvar::new() });
        let served = page.clone();
        let address = http::serve(server.port, move |request| routes::answer(&served, request))?;
        let always = Reporter { quiet: false };
        always.note(&format!("showing {} at {address}", page.title));
        if !server.no_open && open::that_detached(&address).is_err() {
            always.note("no browser could be started: open that address yourself");
        }
        Ok(page)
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

    pub fn print(&self, run: u64, text: &str) {
        self.change(run, |state| {
            state.output += text;
            if state.output.len() > 2 * Self::MOST_OUTPUT {
                let cut = state.output.ceil_char_boundary(state.output.len() - Self::MOST_OUTPUT);
                state.output.replace_range(..cut, "…");
            }
        });
    }

    pub fn finish(&self, number: u64, run: &RunOutput, preview: Result<Preview>) {
        self.change(number, |state| {
            (state.running, state.report) = (false, preview::report(run, preview.as_ref().err()));
            state.declared.extend(run.parameters.iter().map(|parameter| parameter.name.clone()));
            if let Ok(preview) = preview {
                state.preview = Some((Arc::new(preview), number));
            }
        });
    }

    pub fn preview(&self) -> Result<Arc<Preview>> {
        let preview = self.state().preview.clone();
        preview.map(|(preview, _)| preview).ok_or_else(|| Error::usage("there is no picture yet"))
    }

    /// The `State` of `page/types.d.ts`, once that differs from the revision that the page has.
    fn describe(&self, known: Option<u64>) -> Json {
        let waited = self
            .changed
            .wait_timeout_while(self.state(), Duration::from_secs(20), |state| Some(state.revision) == known);
        let state = waited.unwrap_or_else(PoisonError::into_inner).0;
        let Controls { seed, overrides } = &state.controls;
        json!({
            "revision": state.revision,
            "title": self.title,
            "running": state.running,
            "picture": state.preview.as_ref().map(|(preview, run)| preview.describe(*run)),
            "report": state.report,
            "output": state.output,
            "seed": seed.to_string(),
            "overrides": overrides,
            "command": self.command,
            "plot": self.settings.options.plot,
            "view": self.settings.options.view.map(|view| [view.min.x, view.min.y, view.max.x, view.max.y]),
            "camera": self.settings.options.camera.map(AzimuthElevation::angles),
        })
    }
}
