//! From an input's frames to movies, numbered files and contact sheets.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::PathBuf;

use super::contact_sheets::ContactSheets;
use super::reporter::{Event, Reporter};
use super::summary::{AnimationSummary, FrameOutput};
use super::targets::{self, Target};
use crate::animation::{Frames, Motion, Timeline};
use crate::builtins::RunMode;
use crate::error::Result;
use crate::export::movie::Recorder;
use crate::export::{AtomicFile, Format, Job, RgbaImage};
use crate::host::{self, Input, Purpose, Run, RunConfig, protect};
use crate::layout::{ContactSheet, RenderSettings};
use crate::limits::Budget;
use crate::platform::Scratch;
use crate::series::Series;

pub fn render_animation(
    input: &Input,
    options: Motion,
    config: &RunConfig,
    targets: &[Target],
    budget: &Budget,
    reporter: Reporter,
) -> Result<()> {
    let (movies, stills): (Vec<Target>, Vec<Target>) =
        targets.iter().cloned().partition(|target| target.movie.is_some());
    let (kinds, fps) = (Vec::from_iter(movies.iter().flat_map(|target| target.movie)), options.rate());
    kinds.iter().try_for_each(|movie| movie.check(fps))?;
    let mut summary = AnimationSummary::default();
    let (mut first, animation) = start(input, options, config, &mut summary, budget, reporter)?;
    let numbers = animation.chosen_frames()?;
    let (start, count) = (*numbers.start(), numbers.end() - numbers.start() + 1);
    let (per_frame, others): (Vec<Target>, Vec<Target>) =
        stills.into_iter().partition(|target| target.is_per_frame() || count == 1);
    // Beside a movie, a still shows frame 0, unless an option has asked for frames.
    let (sheets, posters) =
        if animation.options.is_asked() { (others, Vec::new()) } else { (Vec::new(), others) };
    let sheets = ContactSheets::new(sheets, count, "frame", &config.settings.options, reporter)?;
    let settings = &animation.shared_settings(&config.settings, budget)?;

    let export = |frame: u64, mut run: Run, settings: &RenderSettings| {
        let settings =
            settings.with_source(|all| all.with("--frames", animation.count).with("--only-frames", frame));
        let files = Vec::from_iter(per_frame.iter().map(|target| target.for_frame(frame, animation.count)));
        run.inputs.extend(first.inputs.iter().cloned());
        let (files, scene) =
            (targets::write_quietly(&run, &files, &settings, budget, reporter)?, run.scene()?);
        let paint = || Job::new(scene, Format::Png, &settings, budget)?.raster();
        let image = (!movies.is_empty()).then(paint).transpose()?;
        let (cell, is_bare) = (sheets.cell(scene, &settings, budget)?, scene.is_bare());
        // The scene is freed here, and does not wait for its turn with the rest.
        run.drop_scene();
        Ok(FrameOutput { run, files, image, cell, is_bare })
    };
    let mut recorder = Recorder::new(|first: &RgbaImage| {
        kinds.iter().map(|movie| movie.encoder(first, count, fps, budget)).collect()
    });
    let mut sheet = ContactSheet::new(count as usize);
    let frames = Frames { animation: &animation, settings, purpose: Purpose::Write };
    budget.report_frames("drawing", 0, count);
    frames.for_each(numbers, budget, export, |frame, output| {
        summary.add_frame(&output, reporter);
        if let Some((image, _)) = &output.image {
            recorder.add(image).map_err(|error| frames.with_context(frame, error))?;
        }
        if let Some(cell) = output.cell {
            sheet.add(cell, frame);
        }
        budget.report_frames("drawing", frame - start + 1, count);
        budget.check()
    })?;

    let files = recorder.finish()?;
    first.inputs.clone_from(&summary.inputs);
    targets::write(&first, &posters, &config.settings, budget, reporter)?;
    let still = config.settings.with_options(|options| options.animate = None);
    sheets.write(sheet, first.inputs.clone(), &still, budget, reporter)?;
    for (target, file) in movies.iter().zip(files) {
        let (bytes, size) =
            (publish(file, target, &first.inputs, reporter)?, summary.size.as_deref().unwrap_or_default());
        reporter.tell(Event::SavedMovie { path: &target.path, bytes, frames: count, fps, size });
    }
    summary.finish(&first, reporter);
    Ok(())
}

/// Runs frame 0, which shows what moves. It prints and saves now, if it is among the chosen frames.
fn start(
    input: &Input,
    options: Motion,
    config: &RunConfig,
    summary: &mut AnimationSummary,
    budget: &Budget,
    reporter: Reporter,
) -> Result<(Run, Timeline)> {
    let is_chosen = options.only_frames.as_ref().is_none_or(|frames| frames.contains(&0));
    let mode = if is_chosen { RunMode::Normal } else { RunMode::Dry };
    let first =
        host::run(input, RunConfig { mode, swept: options.first_swept(), ..config.clone() }, &[], budget);
    summary.add_run(&first, reporter);
    first.scene().map_err(|error| error.maybe_note(options.is_asked().then(|| "in frame 0".to_owned())))?;
    let animation = Timeline::new(&first, options, &config.settings.options)?;
    reporter.warn_of_all(&animation.warnings(config));
    Ok((first, animation))
}

/// Puts a finished movie in its place, and returns its size.
fn publish(
    mut movie: Scratch,
    target: &Target,
    inputs: &BTreeSet<PathBuf>,
    reporter: Reporter,
) -> Result<u64> {
    if target.is_stdout() {
        let (mut chunk, mut bytes) = (Vec::new(), 0);
        while Read::by_ref(&mut movie).take(1 << 20).read_to_end(&mut chunk)? > 0 {
            bytes += chunk.len() as u64;
            reporter.print(&std::mem::take(&mut chunk))?;
        }
        return Ok(bytes);
    }
    let mut file = protect(inputs, &target.path).and_then(|()| AtomicFile::new(&target.path))?;
    let bytes = file.write(|out| Ok(std::io::copy(&mut movie, out)?))?;
    file.publish().map(|()| bytes)
}
