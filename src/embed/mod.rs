//! What a Rust program runs scripts with.

mod animation;
mod host;
mod prompt;
mod session;

pub use animation::{Animation, Frame};
pub use host::Host;
pub use prompt::{Prompt, Reply};
pub use session::Session;
