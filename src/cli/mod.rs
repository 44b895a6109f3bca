//! The command line. This module is the binary's, and not part of the library's promise.

mod animation;
mod args;
mod contact_sheets;
mod docs;
mod editor;
mod ignored;
mod live;
mod memory;
mod option_args;
mod output;
mod raw_args;
mod repl;
mod report;
mod run;
mod seeds;
mod source;
mod usage_hints;
mod values;
mod watch;

use std::process::ExitCode;

use clap::CommandFactory;

pub use memory::Allocator;

use crate::error::Result;
use crate::host::on_large_stack;
use crate::limits::catch_panic;
use args::{Cli, Command};
use raw_args::Flag;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    // A write past the limit on a file's size then fails, rather than killing the process.
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGXFSZ).thread_block();
    let (cli, flags) = usage_hints::parse();
    let result = catch_panic(|| {
        on_large_stack(|| {
            memory::heed_container();
            dispatch(cli, &flags)
        })
    });
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => report::failure(&error).into(),
    }
}

fn dispatch(cli: Cli, flags: &[Flag]) -> Result<()> {
    match cli.command {
        None => run::run(&cli.run, flags),
        Some(Command::Watch(watch)) => watch::watch(&watch, flags),
        Some(Command::Repl(repl)) => repl::repl(&repl, flags),
        Some(Command::Doc { markdown: true, .. }) => report::print(docs::reference().as_bytes()),
        Some(Command::Doc { name, .. }) => report::print(docs::help(name.as_deref())?.as_bytes()),
        Some(Command::Examples { name }) => report::print(docs::examples(name.as_deref())?.as_bytes()),
        Some(Command::Source { file }) => report::print(source::recall(&file)?.as_bytes()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "frond", &mut script);
            report::print(&script)
        }
    }
}
