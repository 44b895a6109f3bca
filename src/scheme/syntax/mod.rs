//! Source code: where it comes from, how it is read, and how it turns into data and back.

mod customs;
mod files;
mod form;
mod quotation;
mod reader;

pub use customs::Customs;
pub use files::Files;
pub use form::{Alias, Atom, Datum, Ident, Syntax};
pub use reader::Reader;
pub use reader::{Unfinished, entry_words, unfinished};
