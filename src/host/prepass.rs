//! Runs a script, and if it has fractals runs it again, now that the size of its picture is known.
//!
//! What the script prints appears once: a rehearsal falls silent at its first fractal, and the final run
//! speaks from there on.

use std::io::{Write, sink};
use std::rc::Rc;
use std::sync::Arc;

use super::session::{RunConfig, Session};
use crate::builtins::{Pass, PrepassResult};
use crate::error::{ErrorKind, Result};
use crate::limits::Budget;
use crate::scene::Scene;
use crate::source::Source;
use crate::turtle::LodPolicy;

/// A session that has run a script.
pub struct Outcome {
    pub session: Session,
    pub scene: Result<Scene>,
    /// What is needed to draw its fractals again for other options, if it has any.
    pub prepass: Option<Arc<PrepassResult>>,
}

/// `prepare` is done to each session before the script runs.
pub fn perform(
    config: &RunConfig,
    source: &Rc<Source>,
    console: Box<dyn Write>,
    budget: &Budget,
    prepare: impl Fn(&mut Session) -> Result<()>,
) -> Result<Outcome> {
    let run = |console, pass: Pass, prepass: Option<Arc<PrepassResult>>| -> Result<Outcome> {
        let mut session = Session::start(config.clone(), console, budget)?;
        prepare(&mut session)?;
        session.begin_run(pass, prepass.as_deref(), &config.formats)?;
        let scene = session.run_script(source);
        let prepass = prepass.or_else(|| session.world().prepass(scene.as_ref().ok()).map(Arc::new));
        Ok(Outcome { session, scene, prepass })
    };
    let mut outcome = run(console, Pass::Rough, None)?;
    let Some(rough) = outcome.prepass.clone() else { return Ok(outcome) };
    let is_cut_short = |outcome: &Outcome| {
        budget.is_stopped() || outcome.scene.as_ref().is_err_and(|error| error.kind() != ErrorKind::Input)
    };
    let console = outcome.session.take_console();
    // The script may need more detail than that to draw at all, or to get by without a mistake.
    if !rough.has_pictures() && !is_cut_short(&outcome) {
        outcome = run(Box::new(sink()), Pass::Fine, None)?;
    }
    // A true mistake is made once more, so that what the script prints on the way to it is seen.
    if !is_cut_short(&outcome) {
        let prepass = outcome.prepass.take().unwrap_or(rough);
        drop(outcome);
        outcome = run(console, Pass::Final, Some(prepass))?;
    }
    let scene = outcome.scene.map_err(|error| {
        let is_exhausted = error.exceeded().is_some();
        error.maybe_note(is_exhausted.then(|| LodPolicy::WAY_TO_END.to_owned()))
    });
    Ok(Outcome { scene, ..outcome })
}

/// The scene for other options than it was performed with. Nothing is printed or saved.
pub fn redraw(
    config: RunConfig,
    source: &Rc<Source>,
    prepass: &PrepassResult,
    budget: &Budget,
) -> Result<Scene> {
    let formats = config.formats.clone();
    let mut session = Session::start(config, Box::new(sink()), budget)?;
    session.begin_run(Pass::Redraw, Some(prepass), &formats)?;
    session.run_script(source)
}
