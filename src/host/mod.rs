//! Frond as a whole: the Scheme and the vocabulary set up together, under the folder rules.

mod advice;
pub mod catalog;
mod embed;
mod files;
mod registered;
mod rehearsal;
mod session;

pub use crate::scheme::machine::on_large_stack;
pub use embed::Host;
pub use files::protect;
pub use registered::Value;
pub use rehearsal::{Outcome, perform, redraw};
pub use session::{Session, Setup};
