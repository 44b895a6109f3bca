//! Motion: from an input's frames to movies, numbered files and contact sheets.

mod ffmpeg;
mod summary;

use std::fs::File;
use std::io::{LineWriter, Read, Write, sink};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use indicatif::HumanBytes;

use super::contact_sheets::ContactSheets;
use super::output::{self, Target};
use super::report::{self, Reporter};
use crate::animation::{Animation, AnimationFrame, AnimationOptions};
use crate::error::{Error, Result, counted};
use crate::export::movie::{Movie, Recorder, RgbaImage};
use crate::export::{AtomicFile, ExportReport, Format, Job};
use crate::host::{Input, RunConfig, map_in_order, protect};
use crate::layout::{ContactSheet, Options};
use crate::limits::Budget;
use ffmpeg::Ffmpeg;
use summary::{AnimationSummary, FrameOutput, RunDiagnostics};

pub fn render_animation(
    input: &Input,
    animation_options: &AnimationOptions,
    config: &RunConfig,
    targets: &[Target],
    budget: &Budget,
    reporter: Reporter,
) -> Result<()> {
    let (movies, stills): (Vec<Target>, Vec<Target>) =
        targets.iter().cloned().partition(|target| target.movie.is_some());
    let (kinds, fps) =
        (Vec::from_iter(movies.iter().flat_map(|target| target.movie)), animation_options.timing.fps());
    kinds
        .iter()
        .try_for_each(|&movie| if movie.needs_ffmpeg() { Ffmpeg::check(movie) } else { movie.check(fps) })?;
    // Each frame prints and saves once. For frame 0 that is now.
    let console = || Box::new(LineWriter::new(output::console(targets))) as Box<dyn Write>;
    let is_dry = animation_options.only_frames.as_ref().is_some_and(|frames| !frames.contains(&0));
    let opening = RunConfig { is_dry, ..Animation::first_frame_config(config, animation_options) };
    let mut first = input.produce(opening, if is_dry { Box::new(sink()) } else { console() }, budget);
    let mut account = AnimationSummary::default();
    account.note_run(&RunDiagnostics::of(&mut first), reporter);
    if let Err(error) = first.scene {
        return Err(error.maybe_note(animation_options.is_asked().then(|| "in frame 0".to_owned())));
    }
    let animation = Animation::new(input, config, animation_options, &first)?;
    animation.warnings().iter().for_each(|warning| reporter.warn(warning));
    let frames = chosen(&animation)?;
    let (start, count) = (*frames.start(), frames.end() - frames.start() + 1);
    let (series, others): (Vec<Target>, Vec<Target>) =
        stills.into_iter().partition(|target| target.is_series() || count == 1);
    let (sheets, posters) =
        if animation_options.is_asked() { (others, Vec::new()) } else { (Vec::new(), others) };
    let sheets = ContactSheets::new(sheets, count, "frame", &config.options, reporter)?;
    let (framing, inputs) = (animation.frame_options(&config.options, budget)?, &first.inputs);
    let take = |frame: u64| {
        let AnimationFrame { scene, options, output } =
            animation.frame(frame, &framing, (frame > 0).then(console), budget)?;
        let options = options.remembering(|source| animation.embedded_source(source, frame));
        let files: Vec<Target> =
            series.iter().map(|target| target.for_frame(frame, animation.count)).collect();
        let inputs = [&inputs[..], output.as_ref().map_or(&[], |output| &output.inputs)].concat();
        Ok(FrameOutput {
            files: output::write_quietly(&scene, &files, &inputs, &options, budget)?,
            raster: (!movies.is_empty())
                .then(|| Job::new(&scene, Format::Png, &options, budget)?.raster())
                .transpose()?,
            cell: sheets.cell(&scene, &options, budget)?,
            run: output.map(|mut output| RunDiagnostics::of(&mut output)),
            is_bare: scene.is_bare(),
        })
    };
    let encoder = |movie: Movie, first: &RgbaImage| match movie.needs_ffmpeg() {
        true => Ok(Box::new(Ffmpeg::new(movie, first, fps, budget)?) as _),
        false => movie.encoder(first, count, fps, budget),
    };
    let mut recorder =
        Recorder::new(|first: &RgbaImage| kinds.iter().map(|&movie| encoder(movie, first)).collect());
    let mut sheet = ContactSheet::new(count as usize);
    budget.report_frames("drawing", 0, count);
    let gather = |frame: u64, take: FrameOutput| {
        account.note(&take, reporter);
        if let Some((raster, _)) = &take.raster {
            recorder.add(raster).map_err(|error| animation.with_frame_context(frame, error))?;
        }
        take.cell.into_iter().for_each(|cell| sheet.add(cell, frame));
        budget.report_frames("drawing", frame - start + 1, count);
        budget.check()
    };
    map_in_order(
        frames,
        budget,
        |frame| take(frame).map_err(|error| animation.with_frame_context(frame, error)),
        gather,
    )?;
    let (files, inputs) = (recorder.finish()?, Vec::from_iter(account.inputs.clone()));
    output::write(&animation.first, &posters, &inputs, &config.options, budget, reporter)?;
    sheets.write(sheet, &inputs, &Options { animate: None, ..config.options.clone() }, budget, reporter)?;
    for (target, file) in movies.iter().zip(files) {
        let (bytes, size) =
            (HumanBytes(publish(file, target, &inputs)?), account.size.as_deref().unwrap_or_default());
        let name = report::name_of(&target.path);
        reporter
            .note(&format!("wrote {name}: {} at {fps} a second, {size}, {bytes}", counted(count, "frame")));
    }
    account.close(&animation, reporter);
    Ok(())
}

/// The frames that are to be rendered.
fn chosen(animation: &Animation) -> Result<RangeInclusive<u64>> {
    let last = animation.count - 1;
    let frames = animation.animation_options.only_frames.clone().unwrap_or(0..=last);
    if *frames.end() <= last {
        return Ok(frames);
    }
    let message = format!("--only-frames goes up to {}, but the frames are 0 to {last}", frames.end());
    Err(Error::usage(message).note("--frames gives the number in the whole film"))
}

/// Returns its size.
fn publish(mut movie: File, target: &Target, inputs: &[PathBuf]) -> Result<u64> {
    let bytes = movie.metadata()?.len();
    if target.is_stdout() {
        let mut chunk = Vec::new();
        while Read::by_ref(&mut movie).take(1 << 20).read_to_end(&mut chunk)? > 0 {
            report::print(&std::mem::take(&mut chunk))?;
        }
        return Ok(bytes);
    }
    let mut draft = protect(inputs, &target.path).and_then(|()| AtomicFile::new(&target.path))?;
    draft.write(|out| Ok(std::io::copy(&mut movie, out).map(|_| ExportReport::default())?))?;
    draft.publish().map(|()| bytes)
}
