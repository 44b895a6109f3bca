//! The part of the standard library that is written in Rust. The rest is in `prelude/`.

mod bits;
mod bytevectors;
mod characters;
mod comparisons;
mod control;
mod cxr;
mod input;
mod integers;
mod lists;
mod numbers;
mod output;
mod port;
mod records;
mod strings;
mod symbols;
mod tables;
mod transcendental;
mod vectors;

#[cfg(not(target_family = "wasm"))]
pub use numbers::times;
pub use port::reset_ports;

use super::vm::Section;

pub static SECTIONS: &[Section] = &[
    ("Control", control::PRIMITIVES),
    ("Records", records::PRIMITIVES),
    ("Symbols and equality", symbols::PRIMITIVES),
    ("Numbers", numbers::PRIMITIVES),
    ("Numbers", integers::PRIMITIVES),
    ("Numbers", bits::PRIMITIVES),
    ("Numbers", transcendental::PRIMITIVES),
    ("Lists", lists::PRIMITIVES),
    ("Lists", cxr::PRIMITIVES),
    ("Characters and strings", characters::PRIMITIVES),
    ("Characters and strings", comparisons::PRIMITIVES),
    ("Characters and strings", strings::PRIMITIVES),
    ("Vectors", vectors::PRIMITIVES),
    ("Vectors", bytevectors::PRIMITIVES),
    ("Hash tables", tables::PRIMITIVES),
    ("Input and output", output::PRIMITIVES),
    ("Input and output", input::PRIMITIVES),
    ("Input and output", port::PRIMITIVES),
];
