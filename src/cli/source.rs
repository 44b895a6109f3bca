//! `--embed-source` and `frond source`: the command that a picture remembers.

use std::io::IsTerminal;
use std::path::Path;

use frond::EmbeddedSource;

use super::Result;
use super::raw_args::{self, Flag};

/// These change nothing in the picture, or the picture's own name or seed says it better.
const UNSTORED: [&str; 9] = [
    "--output",
    "--format",
    "--seed",
    "--quiet",
    "--embed-source",
    "--no-jit",
    "--jit-after",
    "--port",
    "--no-open",
];

pub fn stored_flags(flags: &[Flag]) -> Vec<Flag> {
    flags.iter().filter(|(flag, _)| !UNSTORED.contains(&flag.as_str())).cloned().collect()
}

/// The script that a picture stores, and after it, as a comment, the command that draws the picture again.
pub fn recall(picture: &Path) -> Result<String> {
    let EmbeddedSource { name, options, script, is_saved, .. } = EmbeddedSource::read(picture)?;
    let output = picture.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let here = |name: String| if name.starts_with('-') { format!("./{name}") } else { name };
    let words = [here(name)].into_iter().chain(options.iter().flat_map(raw_args::words));
    let words: Vec<String> =
        words.chain(["-o".to_owned(), here(output)].into_iter().filter(|_| !is_saved)).map(quoted).collect();
    let text = format!("{}\n\n; frond {}\n", script.trim_end_matches('\n'), words.join(" "));
    // A stranger's picture must not steer the terminal.
    let steers = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    Ok(if std::io::stdout().is_terminal() { text.replace(steers, "\u{fffd}") } else { text })
}

/// One word for a shell, on one line.
fn quoted(word: String) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_@%+=:,./-".contains(c)) {
        return word;
    }
    if !word.contains(char::is_control) {
        return format!("'{}'", word.replace('\'', "'\\''"));
    }
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if !b"'\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    format!("$'{}'", word.bytes().map(escaped).collect::<String>())
}
