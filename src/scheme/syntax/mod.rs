//! Source code: where it comes from, how it is read, and how it turns into data and back.

mod dialect_flags;
mod files;
mod form;
mod quotation;
mod reader;

pub use dialect_flags::DialectFlags;
pub use files::Files;
pub use form::{Alias, Atom, Datum, Ident, Spine, Syntax};
pub use reader::Reader;
pub use reader::{Unfinished, entry_words, unfinished};
