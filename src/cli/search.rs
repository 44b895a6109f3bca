//! Searches the names and the options, for `frond doc`.

use std::cmp::Reverse;

use clap::CommandFactory;
use frond::CatalogEntry;

use super::args::Cli;

/// A name or an option that has been found.
pub struct Hit {
    pub name: String,
    /// How it is written, and the library that it needs.
    pub usage: String,
    pub summary: String,
    /// Whether its names or keywords have the words, and not only its description.
    pub is_close: bool,
}

/// What a word is worth, by where it is found.
const IN_NAME: u32 = 60;
const IN_KEYWORDS: u32 = 50;
const WITHIN_NAME: u32 = 20;
const IN_SUMMARY: u32 = 10;
const IN_TOPIC: u32 = 4;

/// All that has every word of the query, the best first.
pub fn search(query: &str, entries: &[CatalogEntry]) -> Vec<Hit> {
    let query = stems(query);
    let of_entry = |entry: &CatalogEntry| {
        let [names, keywords] = [&entry.names, &entry.keywords].map(|words| words.join(" "));
        let score = score(&query, [&names, &keywords, &entry.summary, entry.topic])?;
        let usage = entry.library.map_or(entry.usage.clone(), |path| format!("{}, in {path}", entry.usage));
        let hit =
            Hit { name: entry.names[0].to_owned(), usage, summary: entry.summary.clone(), is_close: false };
        // Most scripts load no library, so those come after the core's own close matches.
        Some((if entry.library.is_some() { score.min(IN_KEYWORDS - 1) * 2 / 3 } else { score }, score, hit))
    };
    let of_option = |option: &clap::Arg| {
        let name = option
            .get_long()
            .map(|long| format!("--{long}"))
            .or(option.get_short().map(|short| format!("-{short}")))?;
        let summary = option.get_help()?.to_string();
        let score = score(&query, [&name, "", &summary, option.get_help_heading().unwrap_or_default()])?;
        let values =
            option.get_value_names().filter(|_| option.get_action().takes_values()).unwrap_or_default();
        let usage = values.iter().fold(name.clone(), |usage, value| format!("{usage} {value}"));
        Some((score, score, Hit { name, usage, summary, is_close: false }))
    };
    let command = Cli::command();
    let options = command.get_arguments().filter(|option| !option.is_hide_set()).filter_map(of_option);
    let mut hits = Vec::from_iter(entries.iter().filter_map(of_entry).chain(options));
    hits.sort_by_key(|(rank, ..)| Reverse(*rank));
    let close = IN_KEYWORDS * query.len() as u32;
    hits.into_iter().map(|(_, score, hit)| Hit { is_close: score >= close, ..hit }).collect()
}

/// `None` unless each word is somewhere.
fn score(query: &[String], [names, keywords, summary, topic]: [&str; 4]) -> Option<u32> {
    let places = [(names, IN_NAME), (keywords, IN_KEYWORDS), (summary, IN_SUMMARY), (topic, IN_TOPIC)];
    let places = places.map(|(text, worth)| (stems(text), worth));
    let worth = |word: &String| {
        let whole = places.iter().filter(|(stems, _)| stems.contains(word)).map(|(_, worth)| *worth);
        whole.chain((word.len() >= 4 && names.contains(word)).then_some(WITHIN_NAME)).max()
    };
    query.iter().map(worth).sum::<Option<u32>>().filter(|_| !query.is_empty())
}

/// The words of a text, such that "colours", "colored" and "color" come out alike.
fn stems(text: &str) -> Vec<String> {
    const SPELLINGS: [(&str, &str); 6] = [
        ("colour", "color"),
        ("centre", "center"),
        ("grey", "gray"),
        ("isation", "ization"),
        ("é", "e"),
        ("metre", "meter"),
    ];
    let text = SPELLINGS.iter().fold(text.to_lowercase(), |text, (from, to)| text.replace(from, to));
    let stem = |word: &str| {
        let shorter =
            |word: &'_ str, end: &str| word.strip_suffix(end).filter(|rest| rest.len() >= 3).map(str::len);
        let ends = ["s", "ing", "ion", "ed", "e"];
        let stem = ends.iter().fold(word, |word, end| &word[..shorter(word, end).unwrap_or(word.len())]);
        // "Clipping" doubles the last letter of "clip", but "fill" is not "file".
        let is_doubled =
            matches!(stem.as_bytes(), [_, _, .., one, other] if one == other && b"bdgmnpt".contains(one));
        stem[..stem.len() - usize::from(is_doubled)].to_owned()
    };
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(stem).collect()
}
