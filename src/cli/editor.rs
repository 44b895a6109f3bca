//! Reading entries from a terminal, with completion, history, and indentation.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use crate::error::{Error, Result};
use crate::scheme::syntax::{Unfinished, unfinished};

const PROMPT: &str = "frond> ";
const CONTINUATION: &str = "  ...> ";

pub struct Editor {
    lines: rustyline::Editor<Names, FileHistory>,
    history: Option<PathBuf>,
}

fn failed(cause: ReadlineError) -> Error {
    Error::input(format!("cannot use the terminal: {cause}"))
}

impl Editor {
    pub fn new() -> Result<Self> {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let (mut lines, history) = (rustyline::Editor::with_config(config).map_err(failed)?, history_file());
        // The prompt works without a history.
        let _ = history.as_ref().map(|file| lines.load_history(file));
        Ok(Self { lines, history })
    }

    /// Asks for lines until their brackets close. Ctrl-C gives an empty entry, and Ctrl-D none.
    pub fn entry(&mut self, names: BTreeSet<String>) -> Result<Option<String>> {
        self.lines.set_helper(Some(Names(names)));
        let (mut entry, mut indent) = (String::new(), 0);
        loop {
            let prompt = if entry.is_empty() { PROMPT } else { CONTINUATION };
            match self.lines.readline_with_initial(prompt, (&" ".repeat(indent), "")) {
                Ok(line) => entry += &line,
                Err(ReadlineError::Eof) if entry.is_empty() => return Ok(None),
                Err(ReadlineError::Interrupted | ReadlineError::Eof) => return Ok(Some(String::new())),
                Err(cause) => return Err(failed(cause)),
            }
            indent = match unfinished(&entry) {
                Some(Unfinished::List { start }) => indentation(&entry, start),
                Some(Unfinished::Other) => 0,
                None => break,
            };
            entry.push('\n');
        }
        let _ = self.lines.add_history_entry(&entry);
        let _ = self.history.as_ref().map(|file| self.lines.append_history(file));
        Ok(Some(entry))
    }
}

/// A body goes two columns past its bracket, and a list of lists one.
fn indentation(entry: &str, bracket: usize) -> usize {
    let column = entry[..bracket].chars().rev().take_while(|&c| c != '\n').count();
    column + if entry[bracket + 1..].starts_with(['(', '[']) { 1 } else { 2 }
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    std::fs::create_dir_all(state.join("frond")).ok().map(|()| state.join("frond/history"))
}

struct Names(BTreeSet<String>);

impl rustyline::completion::Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, at: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let start =
            line[..at].trim_end_matches(|c: char| !c.is_whitespace() && !"()[]'`,\"".contains(c)).len();
        Ok((
            start,
            self.0.iter().filter(|name| start < at && name.starts_with(&line[start..at])).cloned().collect(),
        ))
    }
}

impl rustyline::validate::Validator for Names {}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}

impl rustyline::Helper for Names {}
