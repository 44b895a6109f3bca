//! What went wrong, where in the user's file, and what to do about it.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use unicode_width::UnicodeWidthStr;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A fault in a script or another input, or in writing a file.
    Input,
    /// A wrong call, such as an unknown format or parameter.
    Usage,
    /// A limit on time, memory, size or depth was reached.
    Limit,
    /// The work was cancelled.
    Interrupted,
}

/// A failure. Its `Display` form holds the message, the source excerpt and any hints.
#[derive(Clone, Debug)]
pub struct Error(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
    kind: ErrorKind,
    message: String,
    excerpt: Option<Excerpt>,
    notes: Vec<String>,
}

#[derive(Clone, Debug)]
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

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Report { kind, message, excerpt: None, notes: Vec::new() }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// A failure to `verb` a file, without the operating system's error number.
    pub(crate) fn file(verb: &str, path: &Path, cause: &std::io::Error) -> Self {
        Self::input(format!("cannot {verb} {}: {}", path.display(), plain(cause)))
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    pub(crate) fn maybe_note(mut self, note: Option<String>) -> Self {
        self.0.notes.extend(note);
        self
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.message = reword(&self.0.message);
        self
    }

    /// Points at a byte range of `text`, unless the error already points somewhere.
    pub(crate) fn at(mut self, file: &str, text: &str, range: Range<usize>) -> Self {
        self.0.excerpt.get_or_insert_with(|| Excerpt::new(file, text, range));
        self
    }

    /// Points at a line and column of `text`, both counted from 1.
    pub(crate) fn at_line(self, file: &str, text: &str, line: usize, column: usize) -> Self {
        let lines_above = text.split_inclusive('\n').take(line.saturating_sub(1));
        let start = lines_above.map(str::len).sum::<usize>() + column.saturating_sub(1);
        self.at(file, text, start..start + 1)
    }

    /// The file, the line from 1, and the characters within it from 0.
    pub(crate) fn place(&self) -> Option<(&str, usize, Range<usize>)> {
        let Excerpt { file, line, column, length, .. } = self.0.excerpt.as_ref()?;
        Some((file, *line, column - 1..column - 1 + length))
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What was wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line that the error points at, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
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
impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", printable(&self.0.message))?;
        let gutter = " ".repeat(self.line().map_or(1, |line| line.to_string().len()));
        if let Some(Excerpt { file, line, column, before, marked, after, .. }) = &self.0.excerpt {
            write!(out, "\n{gutter} ┌─ {file}:{line}:{column}\n{line} │ {before}{marked}{after}")?;
            let (indent, carets) = (" ".repeat(before.width()), "^".repeat(marked.width().max(1)));
            write!(out, "\n{gutter} │ {indent}{carets}")?;
        }
        self.0.notes.iter().try_for_each(|note| write!(out, "\n{gutter} = {}", printable(note)))
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        Self::input(format!("cannot write the output: {}", plain(&cause)))
    }
}

fn plain(cause: &std::io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// Keeps a file's control characters from steering the terminal.
fn printable(text: &str) -> String {
    text.replace('\t', "    ").replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// The line, counted from 1, that holds a byte offset.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

pub(crate) fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A count with thousands separators and its noun, such as "1,024 segments".
pub(crate) fn counted(count: impl TryInto<u128>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u128::MAX);
    if count == u128::MAX {
        return format!("over 10^38 {noun}s");
    }
    let mut digits = count.to_string();
    for at in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(at, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The known name most like `name`, if one is close enough to be a slip of the hand.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| shortened(text, 80).to_lowercase().replace('_', "-");
    let wanted = plain(name);
    let scored = known.into_iter().filter(|&other| other != name).map(|other| {
        let distance = strsim::damerau_levenshtein(&wanted, &plain(other));
        (distance, other.len().abs_diff(name.len()), other)
    });
    scored.filter(|&(distance, ..)| distance <= (wanted.len() / 3).min(3)).min().map(|best| best.2)
}
