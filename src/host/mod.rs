//! Frond as a whole: the Scheme and the vocabulary set up together, under the folder rules.

mod advice;
pub mod catalog;
mod embed;
mod files;
mod registered;
mod rehearsal;
mod session;

pub use embed::Host;
pub use registered::Value;
#[cfg(feature = "cli")]
pub use {
    crate::scheme::machine::on_large_stack,
    files::protect,
    rehearsal::{Outcome, perform, redraw},
    session::{Session, Setup},
};
