//! What errors and warnings have in common: a message, an excerpt of the user's file, and notes.

use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::wording::{line_of, shortened};

/// An error or a warning, for code that only adds to one or shows it.
pub trait Diagnostic: fmt::Display {
    fn report(&self) -> &Report;

    fn report_mut(&mut self) -> &mut Report;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub message: String,
    excerpt: Option<Excerpt>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
struct Excerpt {
    file: String,
    line: usize,
    column: usize,
    /// In characters, up to the line's end.
    length: usize,
    before: String,
    marked: String,
    after: String,
}

impl Report {
    pub(super) fn new(message: String) -> Self {
        Self { message, excerpt: None, notes: Vec::new() }
    }

    /// Points at a byte range of `text`, unless it already points somewhere.
    pub fn point_at(&mut self, file: &str, text: &str, range: Range<usize>) {
        self.excerpt.get_or_insert_with(|| Excerpt::new(file, text, range));
    }

    /// The file, the line from 1, and the characters within it from 0.
    pub fn place(&self) -> Option<(&str, usize, Range<usize>)> {
        let Excerpt { file, line, column, length, .. } = self.excerpt.as_ref()?;
        Some((file, *line, column - 1..column - 1 + length))
    }

    pub(super) fn line(&self) -> Option<usize> {
        self.place().map(|(_, line, _)| line)
    }
}

impl Excerpt {
    /// Characters shown on each side of the mark: a minified file is one enormous line.
    const REACH: usize = 70;

    fn new(file: &str, text: &str, range: Range<usize>) -> Self {
        let start = text.floor_char_boundary(range.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.ceil_char_boundary(range.end.clamp(start, line_end));
        let column = text[line_start..start].chars().count();
        let hidden = column.saturating_sub(Self::REACH);
        let before: String = text[line_start..start].chars().skip(hidden).collect();
        Self {
            file: file.to_owned(),
            line: line_of(text, start),
            column: column + 1,
            length: text[start..end].chars().count(),
            before: printable(&if hidden > 0 { format!("…{before}") } else { before }),
            marked: printable(&shortened(&text[start..end], Self::REACH)),
            after: printable(&shortened(&text[end..line_end], Self::REACH)),
        }
    }
}

// An excerpt is cut to size here, after which a diagnostics crate would only lay out three lines. For a
// fault in a 1.2 MB line, codespan-reporting 0.11 prints 1.8 MB.
impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", printable(&self.message))?;
        let gutter = " ".repeat(self.line().map_or(1, |line| line.to_string().len()));
        if let Some(Excerpt { file, line, column, before, marked, after, .. }) = &self.excerpt {
            write!(out, "\n{gutter} ┌─ {file}:{line}:{column}\n{line} │ {before}{marked}{after}")?;
            let (indent, carets) = (" ".repeat(before.width()), "^".repeat(marked.width().max(1)));
            write!(out, "\n{gutter} │ {indent}{carets}")?;
        }
        self.notes.iter().try_for_each(|note| write!(out, "\n{gutter} = {}", printable(note)))
    }
}

/// Keeps a file's control characters from steering the terminal.
fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
