//! The `frond` command. It is a crate of its own, so it has only what any embedder has.

mod cli;
mod preview;
mod steel_home;

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> std::process::ExitCode {
    // No other engine shares this process, so Steel need not touch a home that the user has.
    steel_home::choose(steel_home::NOWHERE.as_ref());
    cli::main()
}
