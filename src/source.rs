//! A script's text, and the places in it that diagnostics point at.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use crate::error::{Error, HasReport, line_of};

/// A text, and the name by which errors call it.
pub struct Source {
    pub name: String,
    pub text: String,
    /// The folder in which the paths that it names are looked for.
    pub folder: PathBuf,
    /// Whether it is part of Frond, so that no error may point into it.
    pub built_in: bool,
}

impl Source {
    pub fn new(name: impl Into<String>, text: String, folder: impl Into<PathBuf>) -> Rc<Self> {
        Rc::new(Self { name: name.into(), text, folder: folder.into(), built_in: false })
    }

    pub fn built_in(name: &str, text: &str) -> Rc<Self> {
        Rc::new(Self { name: name.to_owned(), text: text.to_owned(), folder: PathBuf::new(), built_in: true })
    }

    pub fn place(self: &Rc<Self>, range: Range<usize>) -> Place {
        Place { source: self.clone(), range: range.start as u32..range.end as u32 }
    }
}

/// A span of a source.
#[derive(Clone)]
pub struct Place {
    pub source: Rc<Source>,
    range: Range<u32>,
}

impl Place {
    pub fn range(&self) -> Range<usize> {
        self.range.start as usize..self.range.end as usize
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.range()]
    }

    /// The source's text before it and after it.
    pub fn text_around(&self) -> (&str, &str) {
        (&self.source.text[..self.range().start], &self.source.text[self.range().end..])
    }

    /// The number of its first line, from 1.
    pub fn line(&self) -> usize {
        line_of(&self.source.text, self.range().start)
    }

    /// Makes a diagnostic point here, unless it already points somewhere.
    pub fn locate<D: HasReport>(&self, mut diagnostic: D) -> D {
        if !self.source.built_in {
            diagnostic.report_mut().point_at(&self.source.name, &self.source.text, self.range());
        }
        diagnostic
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.locate(Error::input(message))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.source.name, self.line())
    }
}
