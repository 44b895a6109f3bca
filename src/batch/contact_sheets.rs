//! The contact sheets that were asked for, of seeds or of frames.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::reporter::Reporter;
use super::targets::{self, Target};
use crate::error::{Error, Result, Warning, counted};
use crate::export::{Format, Job};
use crate::host::Run;
use crate::layout::{ContactSheet, RenderSettings, SheetCell};
use crate::limits::Budget;
use crate::options::Options;
use crate::scene::{Look, Scene};

const MOST_CELLS: u64 = 2500;

pub struct ContactSheets(Vec<Target>);

impl ContactSheets {
    /// `noun` is what a cell shows, and in braces the placeholder that would give each a file.
    pub fn new(
        targets: Vec<Target>,
        cells: u64,
        noun: &str,
        options: &Options,
        reporter: Reporter,
    ) -> Result<Self> {
        let cure = format!("with {{{noun}}} in the output's name, each gets a file");
        if !targets.is_empty() && cells > MOST_CELLS {
            return Err(Error::usage(format!("a contact sheet holds at most {}", counted(MOST_CELLS, noun)))
                .note(cure));
        }
        if !targets.is_empty() && options.unit.is_some() {
            reporter.warn(&Warning::new("--unit has no effect on a contact sheet").note(cure));
        }
        Ok(Self(targets))
    }

    /// `None` if there is no sheet.
    pub fn cell(
        &self,
        scene: &Scene,
        settings: &RenderSettings,
        budget: &Budget,
    ) -> Result<Option<SheetCell>> {
        let is_picture =
            |target: &Target| Format::PICTURES.contains(&target.format) && !settings.options.plot;
        if self.0.is_empty() {
            Ok(None)
        } else if settings.options.view_settings(scene).look() == Look::Lit && self.0.iter().all(is_picture) {
            let (image, _) =
                Job::new(scene, Format::Png, &ContactSheet::cell_settings(settings), budget)?.raster()?;
            Ok(Some(SheetCell::Pixels(image.pixels)))
        } else {
            ContactSheet::cell(scene, settings, budget).map(Some)
        }
    }

    pub fn write(
        &self,
        sheet: ContactSheet,
        inputs: BTreeSet<PathBuf>,
        settings: &RenderSettings,
        budget: &Budget,
        reporter: Reporter,
    ) -> Result<()> {
        let (scene, settings) = sheet.finish(settings);
        let mut run = Run::of(Ok(scene));
        run.inputs = inputs;
        targets::write(&run, &self.0, &settings, budget, reporter)
    }
}
