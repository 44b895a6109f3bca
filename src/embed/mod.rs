//! What a Rust program runs scripts and draws with.

mod animation;
mod host;
mod prompt;
mod session;
mod turtle;

pub use animation::{Animation, Frame};
pub use host::Host;
pub use prompt::{Prompt, Reply};
pub use session::Session;
#[cfg(not(target_family = "wasm"))]
pub use turtle::Opening;
pub use turtle::{Color, IntoColor, IntoPaint, Paint, TextStyle, Turtle};
