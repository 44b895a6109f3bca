//! The main job: one input to its outputs.

use glam::DVec3;

use super::args::RunArgs;
use super::output::{self, Target};
use super::raw_args::Flag;
use super::{animation, ignored, report, seeds, source, usage_hints};
use crate::error::{Error, Result, Warning};
use crate::export::Format;
use crate::host::{self, Input, InputKind, RunConfig, RunOutput};
use crate::limits::Budget;
use crate::options::Options;

pub fn run(args: &RunArgs, flags: &[Flag]) -> Result<()> {
    usage_hints::check_input(args)?;
    let (budget, reporter) = (Budget::start(args.common.limits()), args.common.reporter());
    report::enforce(&budget);
    let (mut targets, motion) = (args.outputs.targets()?, args.animation.clone());
    let input = Input::read(args.input.as_deref().unwrap_or("-".as_ref()), args.fractint.clone(), &budget)?;
    if list_systems(args, &input)? {
        return Ok(());
    }
    let fallback = args.outputs.fallback(input.path.as_deref(), motion.is_asked());
    if targets.is_empty() && (motion.is_asked() || fallback.needs_frames()) {
        targets.push(fallback.clone());
    }
    let has_frames = motion.is_asked() || targets.iter().any(Target::needs_frames);
    let console = output::console(&targets, has_frames || args.seeds.is_some());
    let mut config = RunConfig { formats: output::formats(&targets), console, ..args.common.config()? };
    config.settings.source =
        args.embed_source.then(|| source::embedded_source(&input, flags, config.seed)).transpose()?;
    check_targets(args, &targets, &input, config.seed, &config.settings.options)?;
    let uses_fps = targets.iter().any(|target| target.movie.is_some())
        || (has_frames && config.settings.options.animate.is_some());
    if motion.timing.fps.is_some() && !uses_fps {
        let warning = Warning::new("--fps has no effect without a movie");
        reporter.warn(&warning.note("it is for .gif, .apng, .mp4 or .webm files"));
    }
    let warn_of_ignored = |targets: &[Target], run: Option<&RunOutput>| {
        let saved = run.map_or(&[][..], |run| &run.saved);
        let has_fractals = run.is_none_or(RunOutput::has_fractals);
        let scene = run.and_then(|run| run.scene().ok()).filter(|_| saved.is_empty());
        let has_parts = scene.is_none_or(|scene| !scene.root().places_nothing());
        let written: Vec<Format> =
            output::formats(targets).into_iter().chain(saved.iter().map(|saved| saved.format)).collect();
        let warnings = ignored::warnings(
            flags,
            &args.outputs,
            &config.settings,
            &written,
            ignored::Work { has_frames, has_fractals, has_parts },
        );
        reporter.warn_of_all(&warnings);
    };
    reporter.with_progress(&budget, || {
        if let Some(seeds) = args.seeds.clone() {
            let targets = if targets.is_empty() { vec![fallback] } else { targets };
            warn_of_ignored(&targets, None);
            return seeds::render_seeds(&input, seeds, &config, &targets, &budget, reporter);
        }
        let mut targets: Vec<Target> = targets.iter().map(|target| target.for_seed(config.seed)).collect();
        if has_frames {
            warn_of_ignored(&targets, None);
            return animation::render_animation(&input, motion, &config, &targets, &budget, reporter);
        }
        let run = host::run(&input, config.clone(), &[], &budget);
        reporter.announce(&run);
        let scene = run.scene()?;
        if targets.is_empty() && run.saved.is_empty() {
            let has_moved = scene.arrow.is_some_and(|arrow| arrow.position != DVec3::ZERO);
            if !scene.is_bare() {
                targets.push(fallback);
            } else if has_moved || !report::has_printed() {
                reporter.warn(&output::nothing_drawn(&run, "no file was written"));
            }
        }
        warn_of_ignored(&targets, Some(&run));
        output::write(&run, &targets, &config.settings, &budget, reporter)
    })
}

/// Lists the systems of a Fractint file, if that was asked for or one has to be chosen. Returns whether it did.
fn list_systems(args: &RunArgs, input: &Input) -> Result<bool> {
    let is_fractint = input.kind == InputKind::Fractint;
    if args.list && !is_fractint && input.path.is_some() {
        return Err(Error::usage(format!("--list is for Fractint .l files, and {} is not one", input.name)));
    }
    let is_undecided = is_fractint && args.fractint.system.is_none() && args.outputs.files.is_empty();
    let systems = if args.list || is_undecided { input.systems()? } else { Vec::new() };
    if !args.list && systems.len() <= 1 {
        return Ok(false);
    }
    report::print((systems.join("\n") + "\n").as_bytes())?;
    if !args.list {
        args.common.reporter().note("choose one with --system NAME");
    }
    Ok(true)
}

/// Finds out before the work that the first file of each target cannot be written.
fn check_targets(
    args: &RunArgs,
    targets: &[Target],
    input: &Input,
    seed: u64,
    options: &Options,
) -> Result<()> {
    let first_seed = args.seeds.as_ref().map_or(seed, |seeds| *seeds.start());
    let first_frame = args.animation.only_frames.as_ref().map_or(0, |frames| *frames.start());
    for target in targets {
        if args.seeds.is_some() {
            target.refuse_frames("--seeds")?;
        }
        let first = match target.movie {
            Some(_) => target.clone(),
            None => target.for_frame(first_frame, args.animation.timing.frames.unwrap_or(1)),
        };
        first.for_seed(first_seed).check(&input.real_paths(), options)?;
    }
    Ok(())
}
