//! Motion: from an input's frames to movies, numbered files and contact sheets.

mod ffmpeg;
mod summary;

use std::fs::File;
use std::io::{LineWriter, Read, Write, sink};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use indicatif::HumanBytes;

use super::contact_sheets::Sheets;
use super::output::{self, Target};
use super::report::{self, Reporter};
use crate::animation::{Motion, Reel, Shot};
use crate::error::{Error, Result, counted};
use crate::export::movie::{Movie, Raster, Recorder};
use crate::export::{Draft, Format, Job, Receipt};
use crate::host::{Input, Setup, in_order, protect};
use crate::layout::{ContactSheet, Options};
use crate::limits::Budget;
use ffmpeg::Ffmpeg;
use summary::{Account, Remarks, Take};

pub fn shoot(
    input: &Input,
    motion: &Motion,
    setup: &Setup,
    targets: &[Target],
    budget: &Budget,
    reporter: Reporter,
) -> Result<()> {
    let (movies, stills): (Vec<Target>, Vec<Target>) =
        targets.iter().cloned().partition(|target| target.movie.is_some());
    let (kinds, fps) = (Vec::from_iter(movies.iter().flat_map(|target| target.movie)), motion.pace.fps());
    kinds
        .iter()
        .try_for_each(|&movie| if movie.needs_ffmpeg() { Ffmpeg::check(movie) } else { movie.check(fps) })?;
    // Each frame prints and saves once. For frame 0 that is now.
    let console = || Box::new(LineWriter::new(output::console(targets))) as Box<dyn Write>;
    let is_dry = motion.only_frames.as_ref().is_some_and(|frames| !frames.contains(&0));
    let opening = Setup { is_dry, ..Reel::opening(setup, motion) };
    let mut first = input.produce(opening, if is_dry { Box::new(sink()) } else { console() }, budget);
    let mut account = Account::default();
    account.note_run(&Remarks::of(&mut first), reporter);
    if let Err(error) = first.scene {
        return Err(error.maybe_note(motion.is_asked().then(|| "in frame 0".to_owned())));
    }
    let reel = Reel::new(input, setup, motion, &first)?;
    reel.warnings().iter().for_each(|warning| reporter.warn(warning));
    let frames = chosen(&reel)?;
    let (start, count) = (*frames.start(), frames.end() - frames.start() + 1);
    let (series, others): (Vec<Target>, Vec<Target>) =
        stills.into_iter().partition(|target| target.is_series() || count == 1);
    let (sheets, posters) = if motion.is_asked() { (others, Vec::new()) } else { (Vec::new(), others) };
    let sheets = Sheets::new(sheets, count, "frame", &setup.options, reporter)?;
    let (framing, inputs) = (reel.framing(&setup.options, budget)?, &first.inputs);
    let take = |frame: u64| {
        let Shot { scene, options, product } =
            reel.shot(frame, &framing, (frame > 0).then(console), budget)?;
        let options = options.remembering(|source| reel.recipe(source, frame));
        let files: Vec<Target> = series.iter().map(|target| target.for_frame(frame, reel.count)).collect();
        let inputs = [&inputs[..], product.as_ref().map_or(&[], |product| &product.inputs)].concat();
        Ok(Take {
            files: output::write_quietly(&scene, &files, &inputs, &options, budget)?,
            raster: (!movies.is_empty())
                .then(|| Job::new(&scene, Format::Png, &options, budget)?.raster())
                .transpose()?,
            cell: sheets.cell(&scene, &options, budget)?,
            run: product.map(|mut product| Remarks::of(&mut product)),
            is_bare: scene.is_bare(),
        })
    };
    let encoder = |movie: Movie, first: &Raster| match movie.needs_ffmpeg() {
        true => Ok(Box::new(Ffmpeg::new(movie, first, fps, budget)?) as _),
        false => movie.encoder(first, count, fps, budget),
    };
    let mut recorder =
        Recorder::new(|first: &Raster| kinds.iter().map(|&movie| encoder(movie, first)).collect());
    let mut sheet = ContactSheet::new(count as usize);
    budget.report_frames("drawing", 0, count);
    let gather = |frame: u64, take: Take| {
        account.note(&take, reporter);
        if let Some((raster, _)) = &take.raster {
            recorder.add(raster).map_err(|error| reel.blame(frame, error))?;
        }
        take.cell.into_iter().for_each(|cell| sheet.add(cell, frame));
        budget.report_frames("drawing", frame - start + 1, count);
        budget.check()
    };
    in_order(frames, budget, |frame| take(frame).map_err(|error| reel.blame(frame, error)), gather)?;
    let (files, inputs) = (recorder.finish()?, Vec::from_iter(account.inputs.clone()));
    output::write(&reel.first, &posters, &inputs, &setup.options, budget, reporter)?;
    sheets.write(sheet, &inputs, &Options { animate: None, ..setup.options.clone() }, budget, reporter)?;
    for (target, file) in movies.iter().zip(files) {
        let (bytes, size) =
            (HumanBytes(publish(file, target, &inputs)?), account.size.as_deref().unwrap_or_default());
        let name = report::name_of(&target.path);
        reporter
            .note(&format!("wrote {name}: {} at {fps} a second, {size}, {bytes}", counted(count, "frame")));
    }
    account.close(&reel, reporter);
    Ok(())
}

/// The frames that are to be rendered.
fn chosen(reel: &Reel) -> Result<RangeInclusive<u64>> {
    let last = reel.count - 1;
    let frames = reel.motion.only_frames.clone().unwrap_or(0..=last);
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
    let mut draft = protect(inputs, &target.path).and_then(|()| Draft::new(&target.path))?;
    draft.write(|out| Ok(std::io::copy(&mut movie, out).map(|_| Receipt::default())?))?;
    draft.publish().map(|()| bytes)
}
