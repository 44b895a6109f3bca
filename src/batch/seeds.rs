//! Variations: the same script with many seeds, on all cores.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::contact_sheets::ContactSheets;
use super::reporter::Reporter;
use super::targets::{self, Target};
use crate::error::{Error, Result, counted};
use crate::host::{self, Input, Run, RunConfig};
use crate::layout::{ContactSheet, RenderSettings};
use crate::limits::Budget;
use crate::series::Series;

const MOST_SEEDS: u64 = 100_000;

struct Seeds<'a> {
    input: &'a Input,
    config: &'a RunConfig,
}

impl Series for Seeds<'_> {
    fn item(&self, seed: u64, budget: &Budget) -> (Run, RenderSettings) {
        let settings = self.config.settings.with_source(|all| all.without("--seeds").with("--seed", seed));
        let config = RunConfig { seed, settings: settings.clone(), ..self.config.clone() };
        (host::run(self.input, config, &[], budget), settings)
    }

    fn with_context(&self, seed: u64, error: Error) -> Error {
        error.note(format!("with --seed {seed}"))
    }
}

pub fn render_seeds(
    input: &Input,
    seeds: RangeInclusive<u64>,
    config: &RunConfig,
    targets: &[Target],
    budget: &Budget,
    reporter: Reporter,
) -> Result<()> {
    let (per_seed, sheets): (Vec<Target>, Vec<Target>) =
        targets.iter().cloned().partition(Target::is_per_seed);
    let count = (seeds.end() - seeds.start()).saturating_add(1);
    let sheets = ContactSheets::new(sheets, count, "seed", &config.settings.options, reporter)?;
    if count > MOST_SEEDS {
        return Err(Error::usage(format!("--seeds runs at most {} at a time", counted(MOST_SEEDS, "seed")))
            .note("split the range over several runs"));
    }
    let export = |seed: u64, run: Run, settings: &RenderSettings| {
        reporter.announce(&run);
        let files: Vec<Target> = per_seed.iter().map(|target| target.for_seed(seed)).collect();
        targets::write(&run, &files, settings, budget, reporter)?;
        Ok((sheets.cell(run.scene()?, settings, budget)?, run.inputs))
    };
    let (mut sheet, mut inputs) = (ContactSheet::new(count as usize), BTreeSet::new());
    Seeds { input, config }.for_each(seeds, budget, export, |seed, (cell, read)| {
        if let Some(cell) = cell {
            sheet.add(cell, seed);
        }
        inputs.extend(read);
        Ok(())
    })?;
    sheets.write(sheet, inputs, &config.settings, budget, reporter)
}
