//! Reading entries from a terminal, with completion, history, and indentation.

use std::collections::BTreeSet;
use std::path::PathBuf;

use frond::{Error, ErrorKind, Prompt};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use super::Result;

const PROMPT: &str = "frond> ";
const CONTINUATION: &str = "  ...> ";

pub struct Editor {
    lines: rustyline::Editor<Names, FileHistory>,
    history: Option<PathBuf>,
}

fn failed(cause: ReadlineError) -> Error {
    Error::new(ErrorKind::Input, format!("cannot use the terminal: {cause}"))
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
            let Some(spaces) = Prompt::unfinished(&entry) else { break };
            indent = spaces;
            entry.push('\n');
        }
        let _ = self.lines.add_history_entry(&entry);
        let _ = self.history.as_ref().map(|file| self.lines.append_history(file));
        Ok(Some(entry))
    }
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
