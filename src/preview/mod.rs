//! What the live page and the playground share: the report of a run, and the pictures that a page asks of it.
//! `page/` is their common HTML and JavaScript.
//!
//! It is part of both the command and the playground's module, and uses only the library's public items.

mod pictures;
mod query;
mod report;

pub use pictures::{describe, download, picture};
pub use query::Query;
pub use report::report;

type Result<T> = std::result::Result<T, frond::Error>;
