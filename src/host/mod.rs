//! Frond as a whole: the Scheme and the vocabulary set up together, under the folder rules.

mod advice;
pub mod catalog;
mod embed;
mod files;
mod input;
mod prepass;
mod registered;
mod series;
mod session;

pub use crate::scheme::vm::on_large_stack;
pub use embed::Host;
pub use files::protect;
pub use input::{FractintSelection, Input, Kind, Redraw, RunOutput};
pub use registered::Value;
pub use series::map_in_order;
pub use session::{RunConfig, Session};
