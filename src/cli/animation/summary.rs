//! What the user is told of a film: each warning once, and one line for all the numbered files.

use std::collections::BTreeSet;
use std::path::PathBuf;

use indicatif::HumanBytes;

use crate::animation::Reel;
use crate::builtins::Saved;
use crate::cli::output;
use crate::cli::report::{self, Reporter};
use crate::error::{Error, counted};
use crate::export::Receipt;
use crate::export::movie::Raster;
use crate::host::Product;
use crate::layout::Cell;

/// What one frame has given.
pub struct Take {
    pub run: Option<Remarks>,
    pub files: Vec<Saved>,
    pub raster: Option<(Raster, Receipt)>,
    pub cell: Option<Cell>,
    pub is_bare: bool,
}

/// What there is to tell of a script's run, without its scene.
pub struct Remarks {
    warnings: Vec<Error>,
    saved: Vec<Saved>,
    inputs: Vec<PathBuf>,
}

impl Remarks {
    pub fn of(product: &mut Product) -> Self {
        let (warnings, saved) = (std::mem::take(&mut product.warnings), std::mem::take(&mut product.saved));
        Self { warnings, saved, inputs: product.inputs.clone() }
    }
}

/// What there is to tell of all the frames.
#[derive(Default)]
pub struct Account {
    warnings: BTreeSet<String>,
    pub inputs: BTreeSet<PathBuf>,
    /// The first and the last of the frames' own files, their number and their bytes.
    files: Option<([PathBuf; 2], u64, u64)>,
    pub size: Option<String>,
    has_shapes: bool,
    /// One blank frame is no fault, but only blank ones are.
    blankness: Option<Error>,
    has_ink: bool,
}

impl Account {
    const MOST_WARNINGS: usize = 20;

    fn warn(&mut self, warning: &Error, reporter: Reporter) {
        if self.warnings.len() < Self::MOST_WARNINGS && self.warnings.insert(warning.to_string()) {
            reporter.warn(warning);
        }
    }

    pub fn note_run(&mut self, run: &Remarks, reporter: Reporter) {
        run.warnings.iter().for_each(|warning| self.warn(warning, reporter));
        run.saved.iter().for_each(|saved| reporter.saved(saved));
        self.inputs.extend(run.inputs.iter().cloned());
    }

    pub fn note(&mut self, take: &Take, reporter: Reporter) {
        take.run.iter().for_each(|run| self.note_run(run, reporter));
        self.has_shapes |= !take.is_bare;
        for Saved { path, bytes, .. } in &take.files {
            let ([_, last], count, total) =
                self.files.get_or_insert_with(|| ([path.clone(), path.clone()], 0, 0));
            (*last, *count, *total) = (path.clone(), *count + 1, *total + bytes);
        }
        for receipt in take
            .files
            .iter()
            .map(|saved| &saved.receipt)
            .chain(take.raster.iter().map(|(_, receipt)| receipt))
        {
            receipt.warnings.iter().for_each(|warning| self.warn(warning, reporter));
            self.has_ink |= receipt.blankness.is_none() && !take.is_bare;
            self.blankness = receipt.blankness.clone().or(self.blankness.take());
            self.size.clone_from(&receipt.size);
        }
    }

    pub fn close(self, reel: &Reel, reporter: Reporter) {
        if let Some(([first, last], count, bytes)) = &self.files {
            let [first, last] = [first, last].map(|path| report::name_of(path));
            let names = if *count == 1 { first } else { format!("{first} to {last}") };
            reporter.note(&format!("wrote {names}: {}, {}", counted(*count, "file"), HumanBytes(*bytes)));
        }
        if !self.has_shapes {
            reporter.warn(&output::nothing_drawn(&reel.first, "every frame is empty"));
        }
        self.blankness.iter().filter(|_| !self.has_ink).for_each(|warning| reporter.warn(warning));
    }
}
