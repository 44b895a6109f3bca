//! What errors and warnings have in common: a message, an excerpt of the user's file, and notes.

use std::fmt;
use std::ops::Range;
use std::panic::Location;

use unicode_width::UnicodeWidthStr;

use super::diagnostic::{Call, Place};
use super::wording::{counted, line_of, shortened};

/// An error or a warning, for code that only adds to one.
pub trait HasReport {
    fn report_mut(&mut self) -> &mut Report;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub message: String,
    excerpt: Option<Excerpt>,
    pub(super) notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Note {
    Hint(String),
    Call(Call),
}

#[derive(Clone, Debug, PartialEq)]
struct Excerpt {
    place: Place,
    /// The line: before the mark, within it and after it. Rust's source has none to show.
    pieces: Option<[String; 3]>,
}

impl Report {
    pub(super) fn bytes(&self) -> usize {
        let text = |note: &Note| if let Note::Hint(hint) = note { hint.len() } else { size_of::<Call>() };
        let shown = self.excerpt.iter().flat_map(|excerpt| excerpt.pieces.iter().flatten().map(String::len));
        size_of::<Self>() + self.message.len() + self.notes.iter().map(text).chain(shown).sum::<usize>()
    }

    pub(super) fn new(message: String) -> Self {
        Self { message, excerpt: None, notes: Vec::new() }
    }

    /// Points at a byte range of `text`, unless it already points somewhere.
    pub fn point_at(&mut self, file: &str, text: &str, range: Range<usize>) {
        self.excerpt.get_or_insert_with(|| Excerpt::new(file, text, range));
    }

    /// The same for a place in a Rust program.
    pub(super) fn point_at_code(&mut self, code: &Location) {
        let (line, column) = (code.line() as usize, code.column() as usize);
        let place = Place { file: code.file().to_owned(), line, column, length: 0 };
        self.excerpt.get_or_insert(Excerpt { place, pieces: None });
    }

    pub fn add_call(&mut self, call: Call) {
        self.notes.push(Note::Call(call));
    }

    pub(super) fn place(&self) -> Option<&Place> {
        self.excerpt.as_ref().map(|excerpt| &excerpt.place)
    }

    pub(super) fn line(&self) -> Option<usize> {
        self.place().map(|place| place.line)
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
        let (line, length) = (line_of(text, start), text[start..end].chars().count());
        Self {
            place: Place { file: file.to_owned(), line, column: column + 1, length },
            pieces: Some([
                printable(&if hidden > 0 { format!("…{before}") } else { before }),
                printable(&shortened(&text[start..end], Self::REACH)),
                printable(&shortened(&text[end..line_end], Self::REACH)),
            ]),
        }
    }
}

// An excerpt is cut to size here, after which a diagnostics crate would only lay out three lines. For a
// fault in a 1.2 MB line, codespan-reporting 0.11 prints 1.8 MB.
impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", printable(&self.message))?;
        let gutter = " ".repeat(self.line().map_or(1, |line| line.to_string().len()));
        if let Some(Excerpt { place: Place { file, line, column, .. }, pieces }) = &self.excerpt {
            write!(out, "\n{gutter} ┌─ {file}:{line}:{column}")?;
            if let Some([before, marked, after]) = pieces {
                let (indent, carets) = (" ".repeat(before.width()), "^".repeat(marked.width().max(1)));
                write!(out, "\n{line} │ {before}{marked}{after}\n{gutter} │ {indent}{carets}")?;
            }
        }
        self.notes.iter().try_for_each(|note| write!(out, "\n{gutter} = {}", printable(&note.text())))
    }
}

impl Note {
    fn text(&self) -> String {
        match self {
            Self::Hint(hint) => hint.clone(),
            Self::Call(Call { function, file, line, times }) => {
                let times =
                    if *times > 1 { format!(" ({})", counted(*times, "time")) } else { String::new() };
                format!("in {function}, called from {file}:{line}{times}")
            }
        }
    }
}

/// Keeps a file's control characters from steering the terminal.
fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
