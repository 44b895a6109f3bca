//! Diagnostics: what went wrong, where in the user's file, and what to do about it.

mod diagnostic;
mod report;
mod warning;
mod wording;

use std::fmt;
use std::ops::Range;
use std::path::Path;

pub use diagnostic::{Call, Diagnostic, Place, Severity};
pub use report::HasReport;
use report::{Note, Report};
pub use warning::{Warning, Warnings};
pub use wording::{counted, line_of, nearest, shortened};

/// The broad cause of an [`Error`].
///
/// ```
/// let error = frond::Host::new().max_segments(1).run_str("(repeat 2 (forward 1))").unwrap_err();
/// assert_eq!(error.kind(), frond::ErrorKind::Limit);
/// ```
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

/// A limit that work has run into while under way. Work that is refused beforehand has none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Time,
    Memory,
    Segments,
}

/// A failure. Its `Display` form holds the message, the source excerpt and any hints.
///
/// ```
/// let error = frond::Host::new().run_str("(forward 1)\n(froward 1)").unwrap_err();
/// assert_eq!((error.message(), error.line()), ("froward is not defined", Some(2)));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<ErrorData>);

#[derive(Clone, Debug)]
struct ErrorData {
    kind: ErrorKind,
    exceeded: Option<Limit>,
    report: Report,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error of the embedder's own, which displays as Frond's do.
    ///
    /// ```
    /// use frond::{Error, ErrorKind};
    ///
    /// let error = Error::new(ErrorKind::Usage, "there is no species oka").suggest("oka", ["oak", "ash"]);
    /// assert_eq!(error.note("see the list").diagnostic().hints, ["did you mean oak?", "see the list"]);
    /// ```
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(ErrorData { kind, exceeded: None, report: Report::new(message.into()) }))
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

    pub(crate) fn exceeding(mut self, limit: Limit) -> Self {
        self.0.exceeded = Some(limit);
        self
    }

    pub(crate) fn exceeded(&self) -> Option<Limit> {
        self.0.exceeded
    }

    /// A failure to `verb` a file, such as "cannot read a.scm: permission denied".
    pub fn file(verb: &str, path: &Path, cause: &std::io::Error) -> Self {
        Self::input(format!("cannot {verb} {}: {}", path.display(), plain(cause)))
    }

    /// Adds a hint.
    pub fn note(self, note: impl Into<String>) -> Self {
        self.maybe_note(Some(note.into()))
    }

    /// Adds the hint "did you mean", if `name` looks like a slip for one of the known names.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        self.maybe_note(nearest(name, known).map(|near| format!("did you mean {near}?")))
    }

    pub(crate) fn maybe_note(mut self, note: Option<String>) -> Self {
        self.0.report.notes.extend(note.map(Note::Hint));
        self
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.report.message = reword(&self.0.report.message);
        self
    }

    /// Points at a byte range of `text`, unless the error already points somewhere.
    pub(crate) fn at(mut self, file: &str, text: &str, range: Range<usize>) -> Self {
        self.0.report.point_at(file, text, range);
        self
    }

    /// Points at a line and column of `text`, both counted from 1.
    pub(crate) fn at_line(self, file: &str, text: &str, line: usize, column: usize) -> Self {
        let lines_above = text.split_inclusive('\n').take(line.saturating_sub(1));
        let start = lines_above.map(str::len).sum::<usize>() + column.saturating_sub(1);
        self.at(file, text, start..start + 1)
    }

    /// Points at the Rust code that called the outermost function with `#[track_caller]`.
    #[cold]
    #[track_caller]
    pub(crate) fn at_caller(mut self) -> Self {
        self.0.report.point_at_code(std::panic::Location::caller());
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What was wrong, in one sentence.
    pub fn message(&self) -> &str {
        &self.0.report.message
    }

    /// The line that the error points at, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.report.line()
    }

    /// All of it as data: its place, its hints and the calls in progress.
    pub fn diagnostic(&self) -> Diagnostic {
        Diagnostic::new(Severity::Error, &self.0.report)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.report.bytes()
    }
}

impl HasReport for Error {
    fn report_mut(&mut self) -> &mut Report {
        &mut self.0.report
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.report.fmt(out)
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
