//! Starts every run of an input, and decides when a script is run again. There are three reasons for that:
//!
//! - **The pre-pass.** Fractals end where their marks get too small for the picture, whose size is known only once
//!   the script has run. So a script that turns out to have fractals is run a second time.
//! - **Frames.** A script that depends on the frame is run for each, to measure it and then to draw it.
//! - **Another view.** Fractals are drawn again for a view that shows other detail.

use std::rc::Rc;
use std::sync::Arc;

use super::config::RunConfig;
use super::evaluator::Evaluator;
use super::functions::{CallLog, StatefulBody};
use super::input::{Input, InputKind};
use super::output::{Origin, Run};
use super::prepass::{PrepassResult, single_pass_share, unfitted_lod};
use crate::builtins::RunMode;
use crate::error::{ErrorKind, Result, Warning};
use crate::export::Format;
use crate::layout::RenderSettings;
use crate::limits::Budget;
use crate::scene::Scene;
use crate::scheme::vm::on_large_stack;
use crate::turtle::LodPolicy;

/// `functions` are the bodies of the configured functions that have state.
pub fn run(input: &Input, config: RunConfig, functions: &[(String, StatefulBody)], budget: &Budget) -> Run {
    let mut run = on_large_stack(|| run_here(input, config, functions, budget));
    run.scene = run.scene.map(|scene| scene.limited(budget.remaining_limits()));
    run
}

fn run_here(input: &Input, config: RunConfig, functions: &[(String, StatefulBody)], budget: &Budget) -> Run {
    let mut warnings = input.warnings.clone();
    let scene = match input.check(&config) {
        Ok(()) if input.kind == InputKind::Script => {
            match (Runner { input, functions, log: Rc::default(), budget }).run(config) {
                Ok(output) => return output,
                Err(error) => Err(error),
            }
        }
        Ok(()) => input.import(&config.settings.options, budget, &mut warnings),
        Err(error) => Err(error),
    };
    Run { warnings, inputs: input.real_paths(), ..Run::of(scene) }
}

struct Runner<'a> {
    input: &'a Input,
    functions: &'a [(String, StatefulBody)],
    log: Rc<CallLog>,
    budget: &'a Budget,
}

/// One pass over a script.
struct Pass {
    output: Run,
    evaluator: Evaluator,
}

impl Runner<'_> {
    fn run(&self, config: RunConfig) -> Result<Run> {
        let unless_dry = |mode| if config.mode == RunMode::Dry { RunMode::Dry } else { mode };
        let prepass_lod = |is_rough| unfitted_lod(&config.settings.options).for_prepass(is_rough);
        let mut pass = self.pass(&config, unless_dry(RunMode::Prepass), prepass_lod(true))?;
        let mut prepass = pass.prepass_result();
        // The script may need more detail than a rough pass has to draw at all, or to get by without a mistake.
        if prepass.as_ref().is_some_and(|rough| !rough.has_pictures()) && !self.is_cut_short(&pass) {
            pass = self.pass(&config, RunMode::Dry, prepass_lod(false))?;
            prepass = pass.prepass_result().or(prepass);
        }
        if let Some(function) = self.log.abandoned_for.take() {
            drop(pass);
            let lod = LodPolicy::single_pass(single_pass_share(&config.settings.options));
            (pass, prepass) = (self.pass(&config, RunMode::Final, lod)?, None);
            if config.settings.options.view.is_some() {
                let message = format!(
                    "fractals are not fitted to the view, since {function} is called after one has begun"
                );
                let cure = "if it has no state of its own, register it with register_pure";
                pass.output.warnings.push(Warning::new(message).note(cure));
            }
        } else if let Some(prepass) = &prepass
            && !self.is_cut_short(&pass)
        {
            // A true mistake is made once more, so that what the script prints on the way to it is seen.
            drop(pass);
            let lod = prepass.lod(&config.settings, &config.formats)?;
            pass = self.pass(&config, unless_dry(RunMode::Final), lod)?;
        }
        let Pass { mut output, evaluator } = pass;
        output.scene = output.scene.map_err(|error| match error.exceeded() {
            Some(_) if prepass.is_some() => error.note(LodPolicy::HOW_TO_END),
            Some(_) if config.settings.options.skeleton => {
                error.note("--skeleton needs a node for every step, so steps are not reused")
            }
            _ => error,
        });
        let outcomes = if prepass.is_some() { self.log.outcomes.take() } else { Vec::new() };
        let origin =
            Origin { input: self.input.clone(), config, contents: evaluator.contents(), outcomes, prepass };
        Ok(Run { origin: Some(Arc::new(origin)), ..output })
    }

    fn pass(&self, config: &RunConfig, mode: RunMode, lod: LodPolicy) -> Result<Pass> {
        let config = RunConfig { mode, ..config.clone() };
        self.log.rewind();
        let mut evaluator = Evaluator::start(config, self.functions, self.log.clone(), self.budget)?;
        evaluator.turtle().set_lod(lod);
        Ok(Pass { output: evaluator.run_script(self.input), evaluator })
    }

    /// Whether another pass would be no use.
    fn is_cut_short(&self, pass: &Pass) -> bool {
        self.budget.is_stopped()
            || pass.output.scene.as_ref().is_err_and(|error| error.kind() != ErrorKind::Input)
    }
}

impl Pass {
    /// `None` if it met no fractal, or has turned into the only pass.
    fn prepass_result(&mut self) -> Option<PrepassResult> {
        let is_rough = self.evaluator.mode() != RunMode::Normal;
        let (unsaved, lod) = (self.evaluator.take_unsaved(), self.evaluator.turtle().lod());
        (is_rough && lod.stats.has_fractals())
            .then(|| PrepassResult::new(lod, unsaved, self.output.scene.as_ref().ok()))
    }
}

/// What a frame is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Only its bounds count.
    Measure,
    /// It is drawn, but its script prints and saves nothing.
    Show,
    Write,
}

/// How a frame differs from frame 0.
pub struct FrameRequest {
    pub purpose: Purpose,
    pub time: f64,
    pub swept: Vec<(String, String)>,
    pub is_zoomed: bool,
    pub is_turned: bool,
}

impl Run {
    /// Any frame of the animation of which this is frame 0. The script is run only if that could give another scene.
    pub(crate) fn frame(&self, frame: FrameRequest, settings: &RenderSettings, budget: &Budget) -> Self {
        let FrameRequest { purpose, time, swept, is_zoomed, is_turned } = frame;
        let (Some(origin), Ok(scene)) = (&self.origin, &self.scene) else {
            return Self::of(self.scene.clone());
        };
        let (is_first, varies) = (time == 0.0, self.reads_time || !swept.is_empty());
        if varies && !(is_first && purpose == Purpose::Measure) {
            // Each frame prints and saves once, and frame 0 has done so.
            let mode = if purpose == Purpose::Write && !is_first { RunMode::Normal } else { RunMode::Dry };
            let config = RunConfig { mode, time, swept, settings: settings.clone(), ..origin.config.clone() };
            return run(&origin.input, config, &[], budget);
        }
        // Fractals leave out what lies outside a fixed view.
        let is_view_moved = is_zoomed || (is_turned && settings.options.fixed_view(scene).is_some());
        if is_view_moved && purpose != Purpose::Measure {
            let format = origin.config.formats.first().copied().unwrap_or(Format::Png);
            return Self::of(self.redrawn(settings, format, budget));
        }
        Self::of(self.scene.clone())
    }

    /// The scene for other settings than those of the run, such as a page asks for.
    pub(crate) fn scene_for(
        &self,
        settings: &RenderSettings,
        format: Format,
        budget: &Budget,
    ) -> Result<Scene> {
        let Some(origin) = &self.origin else { return self.scene.clone() };
        let (old, new) = (&origin.config.settings.options, &settings.options);
        let is_same_view =
            old.view.or(new.view).is_none() && old.own_view_settings() == new.own_view_settings();
        let involves_paper = new.page.is_some() || old.plot || format.is_plot(new) || format == Format::Dxf;
        if is_same_view && !involves_paper {
            self.scene.clone()
        } else {
            self.redrawn(settings, format, budget)
        }
    }

    /// The scene, with its fractals drawn again if it has any. The pre-pass still holds, so that takes one dry run.
    fn redrawn(&self, settings: &RenderSettings, format: Format, budget: &Budget) -> Result<Scene> {
        let Some(Origin { input, config, contents, outcomes, prepass: Some(prepass) }) =
            self.origin.as_deref()
        else {
            return self.scene.clone();
        };
        let lod = prepass.lod(settings, &[format])?;
        let (settings, contents) = (settings.clone(), contents.clone());
        let config = RunConfig { settings, contents, on_read: None, ..config.clone() };
        let runner = Runner { input, functions: &[], log: Rc::new(CallLog::of(outcomes.clone())), budget };
        let scene = on_large_stack(|| runner.pass(&config, RunMode::Dry, lod)?.output.scene)?;
        Ok(scene.limited(budget.remaining_limits()))
    }
}
