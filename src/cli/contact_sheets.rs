//! The contact sheets that were asked for, of seeds or of frames.

use std::path::PathBuf;

use super::output::{self, Target};
use super::report::Reporter;
use crate::error::{Error, Result, Warning, counted};
use crate::export::{Format, Job};
use crate::layout::{Cell, ContactSheet, Options};
use crate::limits::Budget;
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
    pub fn cell(&self, scene: &Scene, options: &Options, budget: &Budget) -> Result<Option<Cell>> {
        let is_picture = |target: &Target| Format::PICTURES.contains(&target.format) && !options.plot;
        if self.0.is_empty() {
            Ok(None)
        } else if options.view_settings.or(scene.view_settings).look() == Look::Lit
            && self.0.iter().all(is_picture)
        {
            let (raster, _) =
                Job::new(scene, Format::Png, &ContactSheet::cell_options(options), budget)?.raster()?;
            Ok(Some(Cell::Pixels(raster.pixels)))
        } else {
            ContactSheet::cell(scene, options, budget).map(Some)
        }
    }

    pub fn write(
        &self,
        sheet: ContactSheet,
        inputs: &[PathBuf],
        options: &Options,
        budget: &Budget,
        reporter: Reporter,
    ) -> Result<()> {
        let (scene, options) = sheet.finish(options);
        output::write(&scene, &self.0, inputs, &options, budget, reporter)
    }
}
