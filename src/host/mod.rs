//! Running scripts: the Scheme and the built-ins set up together, under the folder rules.

mod advice;
mod catalog;
mod config;
mod evaluator;
mod exporter;
mod files;
mod folder_rules;
mod functions;
mod input;
mod marshal;
mod output;
mod prepass;
mod runner;

pub use crate::scheme::vm::{on_enough_stack, on_large_stack};
pub use catalog::{CatalogEntry, catalog};
pub use config::{Console, RunConfig};
pub use evaluator::Evaluator;
pub use files::Files;
pub use folder_rules::protect;
pub use functions::{Function, StatefulBody};
pub use input::{Input, InputKind};
pub use output::{Parameter, Run, Saved};
pub use runner::{FrameRequest, Purpose, run};
