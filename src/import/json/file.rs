//! Parses pieces of a scene's text, and points at their faults.

use serde::Deserialize;

use crate::error::{Error, Result};
use crate::limits::Budget;

pub struct File<'a> {
    pub text: &'a str,
    pub name: &'a str,
    pub budget: &'a Budget,
}

impl<'a> File<'a> {
    /// `piece` is a slice of the text. `place` names it, as `parts[2]` does, or is empty.
    pub fn parse<T: Deserialize<'a>>(&self, piece: &'a str, place: impl std::fmt::Display) -> Result<T> {
        serde_json::from_str(piece).map_err(|cause| self.malformed(piece, place, &cause))
    }

    pub fn malformed(&self, piece: &str, place: impl std::fmt::Display, cause: &serde_json::Error) -> Error {
        let message = cause.to_string();
        let message = message.split(" at line ").next().unwrap_or_default();
        let lines_above = piece.split_inclusive('\n').take(cause.line().saturating_sub(1));
        let offset = lines_above.map(str::len).sum::<usize>() + cause.column().saturating_sub(1);
        self.fault_at(
            self.start_of(piece) + offset,
            place,
            &message.replace("EOF while parsing", "the file ends inside"),
        )
    }

    /// An error that points at the start of a piece.
    pub fn fault(&self, piece: &str, place: impl std::fmt::Display, message: &str) -> Error {
        self.fault_at(self.start_of(piece), place, message)
    }

    pub fn bad_key(&self, key: &str, message: String) -> Error {
        let start = self.text.find(&format!("\"{key}\"")).unwrap_or(0);
        Error::input(message).at(self.name, self.text, start..start + key.len() + 2)
    }

    fn start_of(&self, piece: &str) -> usize {
        piece.as_ptr().addr().saturating_sub(self.text.as_ptr().addr())
    }

    fn fault_at(&self, start: usize, place: impl std::fmt::Display, message: &str) -> Error {
        let place = Some(place.to_string()).filter(|place| !place.is_empty());
        let place = place.map(|place| format!("in {place}, ")).unwrap_or_default();
        let error = Error::input(format!("{} is not a valid scene: {place}{message}", self.name));
        error.at(self.name, self.text, start..start + 1)
    }
}
