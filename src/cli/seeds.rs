//! Variations: the same script with many seeds, on all cores.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::contact_sheets::ContactSheets;
use super::output::{self, Target};
use super::report::Reporter;
use crate::error::{Error, Result, counted};
use crate::host::{Input, RunConfig, map_in_order};
use crate::layout::ContactSheet;
use crate::limits::Budget;

const MOST_SEEDS: u64 = 100_000;

pub fn run_seeds(
    input: &Input,
    seeds: RangeInclusive<u64>,
    config: &RunConfig,
    targets: &[Target],
    budget: &Budget,
    reporter: Reporter,
) -> Result<()> {
    let (singles, sheets): (Vec<Target>, Vec<Target>) = targets.iter().cloned().partition(Target::varies);
    let count = (seeds.end() - seeds.start()).saturating_add(1);
    let sheets = ContactSheets::new(sheets, count, "seed", &config.options, reporter)?;
    if count > MOST_SEEDS {
        return Err(Error::usage(format!("--seeds runs at most {} at a time", counted(MOST_SEEDS, "seed")))
            .note("split the range over several runs"));
    }
    let one = |seed: u64| {
        let console = Box::new(std::io::LineWriter::new(output::console(targets)));
        let options =
            config.options.remembering(|all| all.without("--seeds").with("--seed", Some(&seed.to_string())));
        let output =
            input.produce(RunConfig { seed, options: options.clone(), ..config.clone() }, console, budget);
        let scene = reporter.announce(&output)?;
        let singles: Vec<Target> = singles.iter().map(|target| target.for_seed(seed)).collect();
        output::write(&scene, &singles, &output.inputs, &options, budget, reporter)?;
        Ok((sheets.cell(&scene, &config.options, budget)?, output.inputs))
    };
    let (mut sheet, mut inputs) = (ContactSheet::new(count as usize), BTreeSet::new());
    let named = |seed: u64| one(seed).map_err(|error: Error| error.note(format!("with --seed {seed}")));
    map_in_order(seeds, budget, named, |seed, (cell, read)| {
        cell.into_iter().for_each(|cell| sheet.add(cell, seed));
        inputs.extend(read);
        Ok(())
    })?;
    sheets.write(sheet, &Vec::from_iter(inputs), &config.options, budget, reporter)
}
