//! Groups: the named parts of a drawing. They change nothing that is painted.
//!
//! Each shape has a [`GroupPath`], which within a reused part starts at that part. A walk joins those paths into a
//! [`GroupTree`], in which each placement of a part has groups of its own.

mod path;
mod survey;
mod tree;

use std::fmt;
use std::sync::Arc;

pub use path::GroupPath;
pub use tree::{Content, GroupId, GroupLimits, GroupTree};

/// A group's name and data.
#[derive(Debug, PartialEq)]
pub struct Label {
    pub name: Arc<str>,
    /// No key occurs twice.
    pub data: Vec<(Arc<str>, Datum)>,
    /// If it is no group of the user's, but stands for the keys of one shape in scene JSON.
    pub shape_keys: Option<Box<ShapeKeys>>,
}

/// The `id` and the `data` that another program has given a shape.
#[derive(Debug, PartialEq)]
pub struct ShapeKeys {
    /// As they were written, each after a comma.
    pub json: String,
    /// Whether the shape places a part.
    pub is_placement: bool,
}

impl Label {
    pub fn new(name: Arc<str>, data: Vec<(Arc<str>, Datum)>) -> Self {
        Self { name, data, shape_keys: None }
    }

    /// Of pairs with one key, the first counts, as for `assoc`.
    pub fn of_pairs(name: Arc<str>, pairs: Vec<(Arc<str>, Datum)>) -> Self {
        let mut data: Vec<(Arc<str>, Datum)> = Vec::new();
        for (key, datum) in pairs {
            if data.iter().all(|(other, _)| *other != key) {
                data.push((key, datum));
            }
        }
        Self::new(name, data)
    }

    pub fn bytes(&self) -> usize {
        let text = |datum: &Datum| if let Datum::Text(text) = datum { text.len() } else { 0 };
        let data = self.data.iter().map(|entry| 2 * size_of_val(entry) + entry.0.len() + text(&entry.1));
        size_of::<Self>() + self.name.len() + data.sum::<usize>()
    }

    /// Readers of XML limit the attributes of an element.
    pub const MOST_KEYS: usize = 1000;
}

/// A number is finite.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Number(f64),
    Text(Arc<str>),
    Boolean(bool),
}

impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => {
                out.write_str(zmij::Buffer::new().format_finite(number + 0.0).trim_end_matches(".0"))
            }
            Self::Text(text) => out.write_str(text),
            Self::Boolean(boolean) => boolean.fmt(out),
        }
    }
}
