//! The main job: one input to its outputs.

use std::io::Write;

use super::args::Run;
use super::input::{Input, Kind, Product};
use super::output::{self, Target};
use super::report::{self, Console, Reporter};
use super::seeds;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Scene;

pub fn run(args: &Run) -> Result<()> {
    let (budget, reporter) = (Budget::start(args.shared.limits()), args.shared.reporter());
    report::enforce(&budget);
    let targets = args.outputs.targets()?;
    let input = Input::read(args.input.as_deref().unwrap_or("-".as_ref()), &args.fractint, &budget)?;
    if args.list && input.kind != Kind::Fractint && input.path.is_some() {
        return Err(Error::usage(format!(
            "--list is for Fractint .l files, and {} is not one",
            input.name()
        )));
    }
    if args.list || (input.kind == Kind::Fractint && args.fractint.system.is_none() && targets.is_empty()) {
        let systems = input.systems()?;
        if args.list || systems.len() > 1 {
            report::print((systems.join("\n") + "\n").as_bytes())?;
            (!args.list).then(|| reporter.note("choose one with --system NAME"));
            return Ok(());
        }
    }
    let setup = args.shared.setup();
    let first_seed = args.seeds.as_ref().map_or(setup.seed, |seeds| *seeds.start());
    let own: Vec<_> = input.path.iter().filter_map(|path| path.canonicalize().ok()).collect();
    targets.iter().try_for_each(|target| target.for_seed(first_seed).check(&own))?;
    let fallback = args.outputs.fallback(input.path.as_deref());
    reporter.with_progress(&budget, || {
        if let Some(seeds) = args.seeds.clone() {
            let targets = if targets.is_empty() { vec![fallback] } else { targets };
            return seeds::vary(&input, seeds, &setup, &targets, &budget, reporter);
        }
        let product = input.produce(setup.clone(), console(&targets), &budget);
        let scene = announce(&product, reporter)?;
        let mut targets: Vec<Target> = targets.iter().map(|target| target.for_seed(setup.seed)).collect();
        targets.extend(
            (targets.is_empty() && product.saved.is_empty() && !scene.is_empty()).then_some(fallback),
        );
        output::write(&scene, &targets, &product.inputs, &setup.options, &budget, reporter)
    })
}

/// Standard output belongs to the script, unless a picture is going there.
pub fn console(targets: &[Target]) -> Box<dyn Write> {
    if targets.iter().any(Target::is_stdout) {
        Box::new(Console(std::io::stderr()))
    } else {
        Box::new(Console(std::io::stdout()))
    }
}

/// Reports what the script did, and takes its scene.
pub fn announce(product: &Product, reporter: Reporter) -> Result<Scene> {
    product.warnings.iter().for_each(|warning| reporter.warn(warning));
    product.saved.iter().for_each(|saved| reporter.saved(saved));
    product.scene.clone()
}
