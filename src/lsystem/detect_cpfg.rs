//! Recognises the files of cpfg and L-Py, so that they are not misread as Fractint's.

use crate::error::{Error, Result};

/// Refuses a file of cpfg or L-Py, at the line that gives it away.
pub fn refuse_foreign(name: &str, text: &str) -> Result<()> {
    let has = |keyword: &str| {
        text.lines().position(|line| {
            line.trim_start().get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword))
        })
    };
    let (program, line) = match (has("axiom:"), has("production:")) {
        (axiom, _) if name.to_lowercase().ends_with(".lpy") => ("an L-Py", axiom.unwrap_or(0)),
        (Some(_), Some(line)) => ("an L-Py", line),
        (Some(_), None) if let Some(line) = has("lsystem:").or(has("derivation length:")) => ("a cpfg", line),
        _ => return Ok(()),
    };
    let error = Error::input(format!("{name} is {program} file, which Frond does not run"));
    Err(error
        .at_line(name, text, line + 1, 1)
        .note("\"From cpfg and L-Py\" in docs/reference/l-systems.md translates its notation"))
}
