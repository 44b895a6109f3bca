//! Errors and warnings as data, for the embedder.

use std::fmt;

use super::report::{Note, Report};

/// An error or a warning, as data. It displays as the command prints it.
///
/// ```
/// use frond::{Host, Severity};
///
/// let error = Host::new().run_str("(define (stem) (froward 1))\n(stem)").unwrap_err();
/// let diagnostic = error.diagnostic();
/// assert_eq!(diagnostic.severity, Severity::Error);
/// assert_eq!(diagnostic.place.as_ref().map(|place| (place.line, place.column)), Some((1, 17)));
/// assert_eq!(diagnostic.hints, ["did you mean forward?"]);
/// assert_eq!((diagnostic.calls[0].function.as_str(), diagnostic.calls[0].line), ("stem", 2));
/// assert!(diagnostic.to_string().starts_with("error: "));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stopped the work.
    pub severity: Severity,
    /// What was wrong, in one sentence.
    pub message: String,
    /// What it points at, if anything.
    pub place: Option<Place>,
    /// What to do about it, and other notes.
    pub hints: Vec<String>,
    /// The innermost few of the script's calls in progress, the innermost first.
    pub calls: Vec<Call>,
    text: String,
}

/// The kind of a [`Diagnostic`].
/// See [`Diagnostic`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// It stopped the work.
    Error,
    /// It is seldom meant, but the work went on.
    Warning,
}

/// The characters within one line of a file that a [`Diagnostic`] points at.
/// See [`Diagnostic`] for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's path, or the name that the text was given.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// In characters, at most to the end of the line.
    pub length: usize,
}

/// A call that was in progress when a [`Diagnostic`] came up.
/// See [`Diagnostic`] for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The function that was called.
    pub function: String,
    /// The file that holds the call.
    pub file: String,
    /// The line of the call, counted from 1.
    pub line: usize,
    /// How many calls from that line were in progress, as in a recursion.
    pub times: usize,
}

impl Diagnostic {
    pub(super) fn new(severity: Severity, report: &Report) -> Self {
        let (mut hints, mut calls) = (Vec::new(), Vec::new());
        for note in report.notes.iter().cloned() {
            match note {
                Note::Hint(hint) => hints.push(hint),
                Note::Call(call) => calls.push(call),
            }
        }
        let (message, place, text) = (report.message.clone(), report.place().cloned(), report.to_string());
        Self { severity, message, place, hints, calls, text }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let label = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(out, "{label}: {}", self.text)
    }
}
