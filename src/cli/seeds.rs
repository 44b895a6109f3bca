//! Variations: the same script with many seeds, on all cores.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

use super::input::Input;
use super::output::{self, Target};
use super::report::{self, Reporter};
use crate::error::{Error, Result, counted};
use crate::host::{Setup, on_large_stack};
use crate::layout::ContactSheet;
use crate::limits::{Budget, contained, locked};

const MOST_SEEDS: u64 = 100_000;
const MOST_CELLS: u64 = 2500;

pub fn vary(
    input: &Input,
    seeds: RangeInclusive<u64>,
    setup: &Setup,
    targets: &[Target],
    budget: &Budget,
    reporter: Reporter,
) -> Result<()> {
    let (singles, sheets): (Vec<Target>, Vec<Target>) = targets.iter().cloned().partition(Target::varies);
    if !sheets.is_empty() && seeds.end() - seeds.start() >= MOST_CELLS {
        return Err(Error::usage(format!("a contact sheet holds at most {MOST_CELLS} seeds"))
            .note("with {seed} in the output's name, each gets a file"));
    }
    if seeds.end() - seeds.start() >= MOST_SEEDS {
        return Err(Error::usage(format!("--seeds runs at most {} at a time", counted(MOST_SEEDS, "seed")))
            .note("split the range over several runs"));
    }
    if !sheets.is_empty() && setup.options.unit.is_some() {
        let warning = Error::usage("--unit has no effect on a contact sheet");
        reporter.warn(&warning.note("with {seed} in the output's name, each gets a file"));
    }
    let one = |seed: u64| {
        let product = input.produce(
            Setup { seed, ..setup.clone() },
            Box::new(std::io::LineWriter::new(output::console(targets))),
            budget,
        );
        let scene = product.announce(reporter)?;
        let singles: Vec<Target> = singles.iter().map(|target| target.for_seed(seed)).collect();
        output::write(&scene, &singles, &product.inputs, &setup.options, budget, reporter)?;
        (!sheets.is_empty())
            .then(|| Ok((ContactSheet::cell(&scene, &setup.options, budget)?, product.inputs)))
            .transpose()
    };
    let (waiting, results) = (Mutex::new(Some(seeds)), Mutex::new(BTreeMap::new()));
    let waiting = || locked(&waiting);
    let next = || waiting().as_mut()?.next();
    let work = || {
        while let Some(seed) = next() {
            let result = contained(|| one(seed)).unwrap_or_else(|panic| Err(report::internal(&panic)));
            waiting().take_if(|_| result.is_err());
            if let Some(result) = result.transpose() {
                locked(&results).insert(seed, result);
            }
        }
    };
    std::thread::scope(|scope| {
        (0..rayon::current_num_threads()).for_each(|_| drop(scope.spawn(|| on_large_stack(work))))
    });
    let results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    let (mut sheet, mut inputs) = (ContactSheet::new(results.len()), Vec::new());
    for (seed, result) in results {
        let (cell, read) = result.map_err(|error| error.note(format!("with --seed {seed}")))?;
        sheet.add(&cell, seed);
        inputs.extend(read);
    }
    let (scene, options) = sheet.finish(&setup.options);
    output::write(&scene, &sheets, &inputs, &options, budget, reporter)
}
