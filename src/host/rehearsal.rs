//! Runs a script, and if it has fractals runs it again, now that the size of its picture is known.
//!
//! What the script prints appears once: the rehearsal falls silent at its first fractal, and the second run
//! speaks from there on.

use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;

use super::session::{Session, Setup};
use crate::error::{ErrorKind, Result};
use crate::limits::Budget;
use crate::scene::Scene;
use crate::text::Source;
use crate::vocabulary::Findings;

pub struct Performance {
    pub session: Session,
    pub scene: Result<Scene>,
    /// What is needed to draw its fractals again for other options, if it has any.
    pub findings: Option<Arc<Findings>>,
}

/// `prepare` is done to each session before the script runs.
pub fn perform(
    setup: &Setup,
    source: &Rc<Source>,
    console: Box<dyn Write>,
    budget: &Budget,
    prepare: impl Fn(&mut Session) -> Result<()>,
) -> Result<Performance> {
    let run = |console, findings: Option<&Findings>| -> Result<Performance> {
        let mut session = Session::start(setup.clone(), console, budget)?;
        prepare(&mut session)?;
        session.begin_run(findings)?;
        let scene = session.run_script(source);
        Ok(Performance { session, scene, findings: None })
    };
    let Performance { mut session, scene, .. } = run(console, None)?;
    let Some(findings) = session.world().findings(scene.as_ref().ok()) else {
        return Ok(Performance { session, scene, findings: None });
    };
    let second = match scene {
        Err(error) if error.kind() != ErrorKind::Input || budget.is_stopped() => {
            Performance { session, scene: Err(error), findings: None }
        }
        // A mistake is made again, so that what the script prints on the way to it is seen.
        _ => run(session.into_console(), Some(&findings))?,
    };
    let scene = second.scene.map_err(|error| match budget.is_exhausted_by(&error) {
        true => error.note(
            "a fractal ends sooner with a larger --min-size, fewer branches, or ones that shrink faster",
        ),
        false => error,
    });
    Ok(Performance { session: second.session, scene, findings: Some(Arc::new(findings)) })
}

/// The scene for other options than it was performed with. Nothing is printed or saved.
#[cfg(feature = "cli")]
pub fn redraw(setup: Setup, source: &Rc<Source>, findings: &Findings, budget: &Budget) -> Result<Scene> {
    let mut session = Session::start(setup, Box::new(std::io::sink()), budget)?;
    session.begin_run(Some(findings))?;
    session.world().is_redrawing = true;
    session.run_script(source)
}
