//! A Scheme implementation that knows nothing of drawing. Each layer imports only those listed before it:
//! `data`, `syntax`, `expander`, `vm`, `library`, `interpreter`.
//!
//! A program that embeds it adds primitives and libraries, [`data::Foreign`] values, and
//! [`vm::HostState`] that continuations save and restore, and hands it a budget.

pub mod data;
pub mod expander;
pub mod interpreter;
pub mod library;
pub mod syntax;
pub mod vm;
