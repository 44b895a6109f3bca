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
pub use config::{Console, RunConfig};
pub use embed::Host;
pub use files::protect;
pub use input::{FractintSelection, Input, InputKind};
pub use output::{RunOutput, Saved};
pub use registered::Value;
pub use runner::{FrameRequest, Purpose, run};
pub use session::Session;
