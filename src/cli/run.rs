//! The main job: one input to its outputs.

use std::path::Path;

use frond::{Handle, Input, InputKind};

use super::args::RunArgs;
use super::raw_args::Flag;
use super::{Result, report, source, usage, usage_hints};

pub fn run(args: &RunArgs, flags: &[Flag]) -> Result<()> {
    usage_hints::check_input(args)?;
    let (handle, reporter) = (Handle::new(), args.common.reporter());
    report::enforce(&handle);
    let (reader, path) = (
        args.common.bare_host().handle(&handle),
        args.input.as_deref().filter(|path| *path != Path::new("-")),
    );
    let input = args.fractint.apply(match path {
        Some(path) => reader.read(path)?,
        None => reader.read_from("standard input", std::io::stdin())?.named("<stdin>"),
    });
    if list_systems(args, path, &input)? {
        return Ok(());
    }
    let to_stderr = args.outputs.takes_stdout();
    let host = args.common.host().handle(&handle).print_to(move || report::ScriptPrinter::new(to_stderr));
    let host = host.print_errors_to(std::io::stderr);
    let mut batch =
        args.seeds.clone().into_iter().fold(args.outputs.batch(), |batch, seeds| batch.seeds(seeds));
    if args.embed_source {
        batch = batch.embed_source(source::stored_flags(flags));
    }
    let batch = batch.motion(args.motion.motion()?);
    reporter.with_progress(&handle, || batch.run(&host, &input, |event| reporter.tell(event)))
}

/// Lists the systems of a Fractint file, if that was asked for or one has to be chosen. Returns whether it did.
fn list_systems(args: &RunArgs, path: Option<&Path>, input: &Input) -> Result<bool> {
    let is_fractint = input.kind() == InputKind::Fractint;
    if let Some(path) = path.filter(|_| args.list && !is_fractint) {
        return Err(usage(format!("--list is for Fractint .l files, and {} is not one", path.display())));
    }
    let is_undecided = is_fractint && args.fractint.system.is_none() && args.outputs.files.is_empty();
    let systems = if args.list || is_undecided { input.systems()? } else { Vec::new() };
    if !args.list && systems.len() <= 1 {
        return Ok(false);
    }
    report::print((systems.join("\n") + "\n").as_bytes())?;
    if !args.list {
        args.common.reporter().note("choose one with --system NAME");
    }
    Ok(true)
}
