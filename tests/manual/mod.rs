//! The manual's examples run as written, and its pictures and generated pages are what they make.
//!
//! `docs/make-pictures` runs these tests with `FROND_UPDATE_MANUAL` set. They then write whatever is missing or stale.

mod examples;
mod gallery;
mod generated;
mod links;
mod pages;
mod pictures;
mod rust_examples;

use crate::harness::*;

/// With the files that the examples mention.
fn stocked() -> Folder {
    let folder = Folder::new();
    folder
        .write("leaf.scm", "(define (leaf) (dot 1))")
        .write("leaf.svg", source("scripts/leaf.svg"))
        .write("curves.l", source("scripts/curves.l"));
    folder
}
