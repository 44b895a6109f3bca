//! The command line.

mod args;
mod docs;
mod editor;
mod gallery;
mod live;
mod manual;
mod memory;
mod motion_args;
mod option_args;
mod raw_args;
mod repl;
mod report;
mod run;
mod search;
mod source;
mod usage_hints;
mod values;
mod watch;

use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::CommandFactory;
use frond::{Error, ErrorKind};

pub use memory::Allocator;

use args::{Cli, Command};
use raw_args::Flag;

type Result<T, E = Error> = std::result::Result<T, E>;

fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

/// Suggests a name that is like the unknown one, or else the command that lists them.
fn advised<'a>(error: Error, name: &str, known: impl IntoIterator<Item = &'a str>, listing: &str) -> Error {
    let error = error.suggest(name, known);
    if error.diagnostic().hints.is_empty() { error.note(format!("{listing} lists them all")) } else { error }
}

/// Locks even after a panic on another thread, which has only ended that thread's request.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    // A write past the limit on a file's size then fails, rather than killing the process.
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGXFSZ).thread_block();
    let (cli, flags) = usage_hints::parse();
    memory::heed_container();
    match dispatch(cli, &flags) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => report::failure(&error).into(),
    }
}

fn dispatch(cli: Cli, flags: &[Flag]) -> Result<()> {
    match cli.command {
        None => run::run(&cli.run, flags),
        Some(Command::Watch(watch)) => watch::watch(&watch, flags),
        Some(Command::Repl(repl)) => repl::repl(&repl),
        Some(Command::Doc { markdown: true, .. }) => report::print(docs::reference().as_bytes()),
        Some(Command::Doc { words, .. }) => {
            report::print(docs::help((!words.is_empty()).then(|| words.join(" ")).as_deref())?.as_bytes())
        }
        Some(Command::Examples { name }) => report::print(gallery::examples(name.as_deref())?.as_bytes()),
        Some(Command::Source { file }) => report::print(source::recall(&file)?.as_bytes()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "frond", &mut script);
            report::print(&script)
        }
    }
}
