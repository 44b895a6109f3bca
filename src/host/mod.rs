//! The only module that knows Steel: reading, expanding and running Scheme, and the primitives.

pub mod catalog;
mod embed;
mod emit;
mod expand;
mod fault;
mod files;
mod hint;
mod library;
mod machine;
mod number;
mod numeral;
mod primitives;
mod print;
mod reader;
mod session;
mod syntax;
mod trace;
mod tree;
mod value;
mod world;

pub use embed::{Host, Value};
pub use files::{folder_of, protect};
pub use library::Library;
pub use machine::{contained, on_large_stack};
pub use session::{Session, entry_words, is_unfinished};
pub use world::{Parameter, Saved, Setup};
