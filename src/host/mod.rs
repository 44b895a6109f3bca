//! Running scripts: the Scheme and the built-ins set up together, under the folder rules.

mod advice;
pub mod catalog;
mod config;
mod embed;
mod exporter;
mod files;
mod input;
mod output;
mod prepass;
mod registered;
mod runner;
mod session;

pub use crate::scheme::vm::on_large_stack;
pub use config::RunConfig;
pub use embed::Host;
pub use output::RunOutput;
pub use registered::Value;
pub use runner::{FrameRequest, Purpose};
#[cfg(any(feature = "cli", feature = "playground"))]
pub use {config::Console, input::Input, runner::run};
#[cfg(feature = "cli")]
pub use {files::protect, input::FractintSelection, input::InputKind, output::Saved, session::Session};
