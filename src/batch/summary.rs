//! What the user is told of an animation: each warning once, and one line for all the numbered files.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::reporter::{Event, Reporter};
use super::targets;
use crate::error::{Warning, Warnings};
use crate::export::{ExportReport, RgbaImage};
use crate::host::{Run, Saved};
use crate::layout::SheetCell;

/// What one frame has given.
pub struct FrameOutput {
    pub run: Run,
    pub files: Vec<Saved>,
    pub image: Option<(RgbaImage, ExportReport)>,
    pub cell: Option<SheetCell>,
    pub is_bare: bool,
}

/// What there is to tell of all the frames.
#[derive(Default)]
pub struct AnimationSummary {
    /// Those that have been shown.
    warnings: Warnings,
    pub inputs: BTreeSet<PathBuf>,
    /// The first and the last of the frames' own files, their number and their bytes.
    files: Option<([PathBuf; 2], u64, u64)>,
    pub size: Option<String>,
    has_shapes: bool,
    /// One blank frame is no fault, but only blank ones are.
    blank_warning: Option<Warning>,
    has_ink: bool,
}

impl AnimationSummary {
    const MOST_WARNINGS: usize = 20;

    fn warn(&mut self, warning: &Warning, reporter: Reporter) {
        if warning.is_about_blank_picture {
            self.blank_warning = Some(warning.clone());
        } else if self.warnings.iter().len() < Self::MOST_WARNINGS && self.warnings.push(warning.clone()) {
            reporter.warn(warning);
        }
    }

    pub fn add_run(&mut self, run: &Run, reporter: Reporter) {
        run.warnings.iter().for_each(|warning| self.warn(warning, reporter));
        run.saved.iter().for_each(|saved| reporter.saved(saved));
        self.inputs.extend(run.inputs.iter().cloned());
    }

    pub fn add_frame(&mut self, frame: &FrameOutput, reporter: Reporter) {
        self.add_run(&frame.run, reporter);
        self.has_shapes |= !frame.is_bare;
        for Saved { path, bytes, .. } in &frame.files {
            let ([_, last], count, total) =
                self.files.get_or_insert_with(|| ([path.clone(), path.clone()], 0, 0));
            (*last, *count, *total) = (path.clone(), *count + 1, *total + bytes);
        }
        for report in
            frame.files.iter().map(|saved| &saved.report).chain(frame.image.iter().map(|(_, report)| report))
        {
            report.warnings.iter().for_each(|warning| self.warn(warning, reporter));
            self.has_ink |=
                !frame.is_bare && !report.warnings.iter().any(|warning| warning.is_about_blank_picture);
            self.size.clone_from(&report.size);
        }
    }

    pub fn finish(self, first_run: &Run, reporter: Reporter) {
        if let Some(([first, last], count, bytes)) = &self.files {
            reporter.tell(Event::SavedFrames { first, last, count: *count, bytes: *bytes });
        }
        if !self.has_shapes {
            reporter.warn(&targets::nothing_drawn(first_run, "every frame is empty"));
        }
        if !self.has_ink
            && let Some(warning) = &self.blank_warning
        {
            reporter.warn(warning);
        }
    }
}
