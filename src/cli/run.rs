//! The main job: one input to its outputs.

use glam::DVec3;

use super::args::Run;
use super::output::{self, Target};
use super::raw_args::Flag;
use super::report;
use super::{animation, ignored, seeds, source, usage_hints};
use crate::builtins::Saved;
use crate::error::{Error, Result, Warning};
use crate::export::Format;
use crate::host::{Input, Kind, RunConfig};
use crate::layout::Options;
use crate::limits::Budget;

pub fn run(args: &Run, flags: &[Flag]) -> Result<()> {
    usage_hints::check_input(args)?;
    let (budget, reporter) = (Budget::start(args.shared.limits()), args.shared.reporter());
    report::enforce(&budget);
    let (mut targets, animation_options) =
        (args.outputs.targets()?, args.animation_options.animation_options());
    let input =
        Input::read(args.input.as_deref().unwrap_or("-".as_ref()), &args.fractint.selection(), &budget)?;
    if args.list && input.kind != Kind::Fractint && input.path.is_some() {
        return Err(Error::usage(format!(
            "--list is for Fractint .l files, and {} is not one",
            input.name()
        )));
    }
    if args.list || (input.kind == Kind::Fractint && args.fractint.system.is_none() && targets.is_empty()) {
        let systems = input.systems()?;
        if args.list || systems.len() > 1 {
            report::print((systems.join("\n") + "\n").as_bytes())?;
            (!args.list).then(|| reporter.note("choose one with --system NAME"));
            return Ok(());
        }
    }
    let fallback = args.outputs.fallback(input.path.as_deref(), animation_options.is_asked());
    if targets.is_empty() && (animation_options.is_asked() || fallback.moves()) {
        targets.push(fallback.clone());
    }
    let moves = animation_options.is_asked() || targets.iter().any(Target::moves);
    let mut config =
        RunConfig { formats: targets.iter().map(|target| target.format).collect(), ..args.shared.config()? };
    config.options.source =
        args.embed_source.then(|| source::embedded_source(&input, flags, config.seed)).transpose()?;
    let first_seed = args.seeds.as_ref().map_or(config.seed, |seeds| *seeds.start());
    let own: Vec<_> = input.path.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let first_frame = animation_options.only_frames.as_ref().map_or(0, |frames| *frames.start());
    for target in &targets {
        args.seeds.iter().try_for_each(|_| target.refuse_motion("--seeds"))?;
        let first = if target.movie.is_some() {
            target.clone()
        } else {
            target.for_frame(first_frame, animation_options.timing.frames.unwrap_or(1))
        };
        first.for_seed(first_seed).check(&own, &config.options)?;
    }
    if animation_options.timing.fps.is_some()
        && targets.iter().all(|target| target.movie.is_none())
        && !(moves && config.options.animate.is_some())
    {
        reporter.warn(
            &Warning::new("--fps has no effect without a movie")
                .note("it is for .gif, .apng, .mp4 or .webm files"),
        );
    }
    let options = Options { animate: config.options.animate.filter(|_| !moves), ..config.options.clone() };
    let warn_of_ignored = |targets: &[Target], saved: &[Saved]| {
        let formats =
            targets.iter().map(|target| target.format).chain(saved.iter().map(|saved| saved.format));
        ignored::warn_of_ignored_options(
            &args.shared,
            &options,
            &args.outputs,
            &formats.collect::<Vec<Format>>(),
        );
    };
    reporter.with_progress(&budget, || {
        if let Some(seeds) = args.seeds.clone() {
            let targets = if targets.is_empty() { vec![fallback] } else { targets };
            warn_of_ignored(&targets, &[]);
            return seeds::run_seeds(&input, seeds, &config, &targets, &budget, reporter);
        }
        let mut targets: Vec<Target> = targets.iter().map(|target| target.for_seed(config.seed)).collect();
        if moves {
            warn_of_ignored(&targets, &[]);
            return animation::render_animation(
                &input,
                &animation_options,
                &config,
                &targets,
                &budget,
                reporter,
            );
        }
        let output = input.produce(config.clone(), output::console(&targets), &budget);
        let scene = reporter.announce(&output)?;
        if targets.is_empty() && output.saved.is_empty() {
            if !scene.is_bare() {
                targets.push(fallback);
            } else if !report::has_printed() || scene.arrow.is_some_and(|arrow| arrow.position != DVec3::ZERO)
            {
                reporter.warn(&output::nothing_drawn(&scene, "no file was written"));
            }
        }
        warn_of_ignored(&targets, &output.saved);
        output::write(&scene, &targets, &output.inputs, &config.options, &budget, reporter)
    })
}
