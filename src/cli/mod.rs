//! The command line. This module is the binary's, and not part of the library's promise.

mod args;
mod docs;
mod film;
mod input;
mod live;
mod memory;
mod motion;
mod output;
mod relay;
mod repl;
mod report;
mod run;
mod seeds;
mod sheets;
mod slips;
mod watch;

use std::process::ExitCode;

use clap::CommandFactory;

pub use memory::Allocator;

use crate::error::Result;
use crate::host::on_large_stack;
use crate::limits::contained;
use args::{Cli, Command};

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    // A write past the limit on a file's size then fails, rather than killing the process.
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGXFSZ).thread_block();
    let cli = slips::parse();
    let result = contained(|| {
        on_large_stack(|| {
            memory::heed_container();
            dispatch(cli)
        })
    });
    match result.unwrap_or_else(|panic| Err(report::internal(&panic))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => report::failure(&error).into(),
    }
}

fn dispatch(cli: Cli) -> Result<()> {
    match cli.command {
        None => run::run(&cli.run),
        Some(Command::Watch(watch)) => watch::watch(&watch),
        Some(Command::Repl(repl)) => repl::repl(&repl),
        Some(Command::Doc { markdown: true, .. }) => report::print(docs::reference().as_bytes()),
        Some(Command::Doc { name, .. }) => report::print(docs::help(name.as_deref())?.as_bytes()),
        Some(Command::Examples { name }) => report::print(docs::examples(name.as_deref())?.as_bytes()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "frond", &mut script);
            report::print(&script)
        }
    }
}
