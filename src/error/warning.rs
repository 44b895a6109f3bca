//! Warnings: what is seldom meant, but does not stop the work.

use super::report::{HasReport, Note, Report};
use super::{Diagnostic, Error, Severity};

#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    report: Report,
    /// Whether it says that nothing shows in a picture, which is no fault in one frame of an animation.
    pub is_about_blank_picture: bool,
}

impl Warning {
    pub fn new(message: impl Into<String>) -> Self {
        Self { report: Report::new(message.into()), is_about_blank_picture: false }
    }

    pub fn blank_picture(cause: &str) -> Self {
        Self { is_about_blank_picture: true, ..Self::new(format!("the picture is blank, because {cause}")) }
    }

    /// For a fault that would stop the work elsewhere, but is harmless here.
    pub fn instead_of(error: Error) -> Self {
        Self { report: error.0.report, is_about_blank_picture: false }
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        self.maybe_note(Some(note.into()))
    }

    pub fn maybe_note(mut self, note: Option<String>) -> Self {
        self.report.notes.extend(note.map(Note::Hint));
        self
    }

    pub fn diagnostic(&self) -> Diagnostic {
        Diagnostic::new(Severity::Warning, &self.report)
    }
}

impl HasReport for Warning {
    fn report_mut(&mut self) -> &mut Report {
        &mut self.report
    }
}

/// The sink that all warnings go to. It keeps them in order, and each only once.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    /// More from a running script would bury the first, which is usually the cause of the others.
    const MOST: usize = 100;

    /// Whether a running script may add it, which could do so without end. There must be room, and its message must
    /// be new, or new for the line that it points at.
    pub fn admits(&self, Warning { report, .. }: &Warning) -> bool {
        fn line(report: &Report) -> Option<(&str, usize)> {
            report.place().map(|place| (place.file.as_str(), place.line))
        }
        let is_repeated_by_it = |Warning { report: earlier, .. }: &Warning| {
            earlier.message == report.message && (line(report).is_none() || line(earlier) == line(report))
        };
        self.0.len() < Self::MOST && !self.0.iter().any(is_repeated_by_it)
    }

    /// Returns whether it was new.
    pub fn push(&mut self, warning: Warning) -> bool {
        let is_new = !self.0.contains(&warning);
        if is_new {
            self.0.push(warning);
        }
        is_new
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Warning> {
        self.0.iter()
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.iter().map(Warning::diagnostic).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(offset: usize, message: &str) -> Warning {
        let mut warning = Warning::new(message);
        warning.report.point_at("a.scm", "one\ntwo\n", offset..offset + 1);
        warning
    }

    fn kept(all: impl IntoIterator<Item = Warning>) -> usize {
        let mut warnings = Warnings::default();
        for warning in all {
            if warnings.admits(&warning) {
                warnings.push(warning);
            }
        }
        warnings.iter().count()
    }

    #[test]
    fn a_message_is_kept_once_for_each_line() {
        // Offsets 0 and 1 are on the first line, and 4 is on the second.
        assert_eq!(kept([at(0, "odd"), at(1, "odd"), at(4, "odd"), at(4, "other")]), 3);
    }

    #[test]
    fn a_message_with_no_place_repeats_any_like_it() {
        assert_eq!(kept([at(0, "odd"), Warning::new("odd")]), 1);
    }

    #[test]
    fn pushing_drops_only_an_exact_repeat() {
        let mut warnings = Warnings::default();
        let are_new = ["this", "that", "this"].map(|cure| warnings.push(Warning::new("odd").note(cure)));
        assert_eq!((are_new, warnings.iter().len()), ([true, true, false], 2));
    }

    #[test]
    fn a_flood_is_cut_off() {
        assert_eq!(kept((0..500).map(|number| Warning::new(number.to_string()))), 100);
    }
}
