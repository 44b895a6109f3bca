//! The live page: what it shows, shared between the script's thread and the server's.

mod http;
mod routes;

use std::collections::BTreeSet;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use frond::{Options, Run, Viewer, Viewport};
use serde_json::{Value as Json, json};

use super::args::ServerArgs;
use super::report::Reporter;
use super::{Result, locked, usage};
use crate::preview;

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
    /// What the page shows at first.
    start: Viewport,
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
    viewer: Option<(Arc<Viewer>, u64)>,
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
        options: &Options,
        server: &ServerArgs,
    ) -> Result<Arc<Self>> {
        let (controls, command) = controlled.unzip();
        let state = Mutex::new(State { controls: controls.unwrap_or_default(), ..State::default() });
        let page =
            Arc::new(Self { title, command, start: Viewport::of(options), state, changed: Condvar::new() });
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

    pub fn finish(&self, number: u64, run: Option<&Run>, viewer: Result<Viewer>) {
        self.change(number, |state| {
            (state.running, state.report) = (false, preview::report(run, viewer.as_ref().err()));
            state
                .declared
                .extend(run.into_iter().flat_map(Run::parameters).map(|parameter| parameter.name.clone()));
            if let Ok(viewer) = viewer {
                state.viewer = Some((Arc::new(viewer), number));
            }
        });
    }

    pub fn viewer(&self) -> Result<Arc<Viewer>> {
        let viewer = self.state().viewer.clone();
        viewer.map(|(viewer, _)| viewer).ok_or_else(|| usage("there is no picture yet"))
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
            "picture": state.viewer.as_ref().map(|(viewer, run)| preview::describe(viewer, *run)),
            "report": state.report,
            "output": state.output,
            "seed": seed.to_string(),
            "overrides": overrides,
            "command": self.command,
            "plot": self.start.plot,
            "view": self.start.view,
            "camera": self.start.camera,
        })
    }
}
