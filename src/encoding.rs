//! Text files as people save them: any common encoding, any line ends.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, HasReport, Result, Warning, Warnings};

/// The size limit of a script, a Fractint file or an imported SVG.
pub const LARGEST_SCRIPT: u64 = 16 << 20;

/// Reads a whole stream, refusing it once it passes `most` bytes.
pub fn read_bytes(stream: impl Read, name: &Path, most: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = stream.take(most.saturating_add(1)).read_to_end(&mut bytes);
    read.map_err(|cause| Error::file("read", name, &cause))?;
    if bytes.len() as u64 > most {
        return Err(too_large(name, most));
    }
    Ok(bytes)
}

pub fn too_large(name: &Path, most: u64) -> Error {
    Error::limit(format!("{} is larger than the limit of {} MiB", name.display(), most >> 20))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn read_file(path: &Path, most: u64) -> Result<Vec<u8>> {
    let file = std::fs::File::open(path).map_err(|cause| Error::file("read", path, &cause))?;
    read_bytes(file, path, most)
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and makes every line end a line feed.
pub fn decode(bytes: Vec<u8>, name: &Path, warnings: &mut Warnings) -> Result<String> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (text, is_guess) = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => (encoding.decode(&bytes).0.into_owned(), false),
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(other) => (WINDOWS_1252.decode(other.as_bytes()).0.into_owned(), true),
        },
    };
    if text.contains('\0') {
        return Err(Error::input(format!("{} is not a text file", name.display()))
            .note("save it as plain text, in UTF-8 if there is a choice"));
    }
    let text = normalized(text);
    if is_guess && let Some(range) = unlikely_in_western_text(&text) {
        let mut warning =
            Warning::new("this file is not UTF-8, so it was read as Windows-1252, and this part looks wrong");
        warning.report_mut().point_at(&name.to_string_lossy(), &text, range);
        warnings.push(warning.note("save it as UTF-8"));
    }
    Ok(text)
}

/// Western text has accented letters one or two at a time within words, and a few marks. Other
/// encodings, read as if they were it, give runs of letters, or letters mixed with rare marks.
fn unlikely_in_western_text(text: &str) -> Option<Range<usize>> {
    const MARKS: &str = "‘’“”„«»–—…°×÷±·•§©®™€£¥¿¡²³½¼¾µªº\u{a0}";
    let is_letter = |c: char| c.is_alphabetic() && !"ƒˆªºµ".contains(c);
    let is_unlikely = |run: &str, before: Option<char>| {
        let letters = run.chars().filter(|&c| is_letter(c)).count();
        let is_misread_utf8 = std::str::from_utf8(&WINDOWS_1252.encode(run).0).is_ok();
        let is_capital_in_word =
            before.is_some_and(char::is_lowercase) && run.starts_with(char::is_uppercase);
        letters > 2
            || is_misread_utf8
            || is_capital_in_word
            || run.chars().any(|c| !is_letter(c) && !MARKS.contains(c))
    };
    let runs = text.split(|c: char| c.is_ascii()).filter(|run| !run.is_empty());
    let mut ranges = runs.map(|run| (run.as_ptr().addr() - text.as_ptr().addr(), run));
    ranges
        .find(|&(start, run)| is_unlikely(run, text[..start].chars().next_back()))
        .map(|(start, run)| start..start + run.len())
}

/// Drops byte-order marks and the Ctrl-Z with which DOS closes a file, and unifies line ends.
pub fn normalized(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.trim_end().ends_with('\u{1a}') {
        text.truncate(text.trim_end().trim_end_matches('\u{1a}').len());
    }
    text
}

/// Source text is mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(2048);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| zeros(side) * 4 > pairs().count())
        .map(|(_, encoding)| encoding)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accents_within_words_look_western() {
        assert_eq!(unlikely_in_western_text("café, naïve, 20 °C, «Größe»"), None);
    }

    #[test]
    fn cyrillic_read_as_windows_1252_does_not() {
        // "лист" in Windows-1251 is EB E8 F1 F2: four accented letters in a row, of two bytes each in UTF-8.
        assert_eq!(unlikely_in_western_text("; ëèñò"), Some(2..10));
    }

    #[test]
    fn every_line_end_becomes_a_line_feed() {
        assert_eq!(normalized("\u{feff}a\r\nb\rc\r\r\nd\n\u{1a}".to_owned()), "a\nb\nc\nd\n");
    }
}
