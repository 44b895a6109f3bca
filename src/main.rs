//! The `frond` command. It is a crate of its own, so it has only what any embedder has.

mod cli;
mod preview;

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> std::process::ExitCode {
    cli::main()
}
