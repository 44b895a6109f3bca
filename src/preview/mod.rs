//! What the live page and the playground share: the report of a run, and the pictures that a page asks of it.
//! `page/` is their common HTML and JavaScript.

mod pictures;
mod playback;
mod query;
mod report;

pub use pictures::Preview;
pub use query::Query;
pub use report::report;
