//! Searches the names, the options, the gallery and the manual, for `frond doc`.

use std::cmp::Reverse;

use clap::CommandFactory;
use frond::CatalogEntry;

use super::args::Cli;
use super::{gallery, manual};

/// A name, an option, a subcommand or a script of the gallery that has been found.
pub struct Hit {
    pub name: String,
    /// How it is written, and the library that it needs.
    pub usage: String,
    pub summary: String,
    pub needs_library: bool,
    score: u32,
}

/// What a word is worth, by where it is found.
const IN_NAME: u32 = 60;
const IN_KEYWORDS: u32 = 50;
const AT_START_OF_NAME: u32 = 20;
const IN_SUMMARY: u32 = 10;
const IN_TOPIC: u32 = 4;

impl Hit {
    /// Whether its names or keywords match, and not only its description.
    pub fn is_close(&self) -> bool {
        self.score >= IN_KEYWORDS
    }
}

/// The stems of the words to search for.
pub struct Query(Vec<String>);

impl Query {
    pub fn new(text: &str) -> Self {
        let fillers = stems("a an the how do i to of in on with for my is can");
        let (words, fillers): (Vec<String>, Vec<String>) =
            stems(text).into_iter().partition(|word| !fillers.contains(word));
        Self(if words.is_empty() { fillers } else { words })
    }

    /// The best first.
    pub fn hits(&self, entries: &[CatalogEntry]) -> Vec<Hit> {
        let command = Cli::command();
        let options = command.get_arguments().filter_map(|option| self.in_option(option));
        let subcommands = command.get_subcommands().filter_map(|subcommand| {
            self.in_command(
                &format!("frond {}", subcommand.get_name()),
                subcommand.get_name(),
                &subcommand.get_about()?.to_string(),
            )
        });
        let scripts = gallery::scripts().filter_map(|(name, subject)| {
            // They come after the names that match as well.
            self.in_command(&format!("frond examples {name}"), name, subject)
                .map(|hit| Hit { score: hit.score / 2, ..hit })
        });
        let mut hits = Vec::from_iter(
            entries
                .iter()
                .filter_map(|entry| self.in_entry(entry))
                .chain(options)
                .chain(subcommands)
                .chain(scripts),
        );
        // Most scripts load no library, so its names come after the other close matches.
        hits.sort_by_key(|hit| {
            Reverse(if hit.needs_library { hit.score.min(IN_KEYWORDS) / 2 } else { hit.score })
        });
        hits
    }

    /// The path and the title of each page that has all the words, by how often it has the rarest.
    pub fn pages(&self) -> Vec<(&'static str, &'static str)> {
        let counted = |&(path, text): &(&'static str, &'static str)| {
            let (title, words) = (text.lines().next()?.trim_start_matches("# "), stems(text));
            let times =
                self.0.iter().map(|word| words.iter().filter(|other| *other == word).count()).min()?;
            let is_in_title = self.0.iter().all(|word| stems(title).contains(word));
            (times > 0).then_some((Reverse((is_in_title, times)), path, title))
        };
        let mut pages = Vec::from_iter(manual::PAGES.iter().filter_map(counted));
        pages.sort_by_key(|page| page.0);
        pages.into_iter().map(|(_, path, title)| (path, title)).collect()
    }

    fn in_entry(&self, entry: &CatalogEntry) -> Option<Hit> {
        let [names, keywords] = [&entry.names, &entry.keywords].map(|words| words.join(" "));
        Some(Hit {
            score: self.score([&names, &keywords, &entry.summary, entry.topic])?,
            name: entry.names[0].to_owned(),
            usage: entry.usage.clone() + &in_library(entry),
            summary: entry.summary.split_inclusive(". ").next()?.trim_end().to_owned(),
            needs_library: entry.library.is_some(),
        })
    }

    fn in_option(&self, option: &clap::Arg) -> Option<Hit> {
        let short = || option.get_short().map(|short| format!("-{short}"));
        let name = option
            .get_long()
            .map(|long| format!("--{long}"))
            .or_else(short)
            .filter(|_| !option.is_hide_set())?;
        let summary = option.get_help()?.to_string();
        let names = format!("{name} {}", short().unwrap_or_default());
        // An option has no keywords, so its short help stands for them.
        let score = self.score([&names, &summary, "", option.get_help_heading().unwrap_or_default()])?;
        let values =
            option.get_value_names().filter(|_| option.get_action().takes_values()).unwrap_or_default();
        let usage = values.iter().fold(name.clone(), |usage, value| format!("{usage} {value}"));
        Some(Hit { name, usage, summary, needs_library: false, score })
    }

    fn in_command(&self, usage: &str, name: &str, summary: &str) -> Option<Hit> {
        let score = self.score([name, "", summary, ""])?;
        Some(Hit {
            name: format!("`{usage}`"),
            usage: usage.to_owned(),
            summary: summary.to_owned(),
            needs_library: false,
            score,
        })
    }

    /// `None` unless all the words are somewhere, or one is a close match.
    fn score(&self, [names, keywords, summary, topic]: [&str; 4]) -> Option<u32> {
        let places = [(names, IN_NAME), (keywords, IN_KEYWORDS), (summary, IN_SUMMARY), (topic, IN_TOPIC)];
        let places = places.map(|(text, worth)| (stems(text), worth));
        let worth = |word: &String| {
            let whole = places.iter().filter(|(stems, _)| stems.contains(word)).map(|(_, worth)| *worth);
            let starts_name = word.len() >= 5 && places[0].0.iter().any(|name| name.starts_with(word));
            whole.chain(starts_name.then_some(AT_START_OF_NAME)).max()
        };
        let worths = Vec::from_iter(self.0.iter().filter_map(worth));
        (worths.iter().max()? >= &IN_KEYWORDS || worths.len() == self.0.len()).then(|| worths.iter().sum())
    }
}

pub fn in_library(entry: &CatalogEntry) -> String {
    entry.library.map(|path| format!(", in {path}")).unwrap_or_default()
}

/// The words of a text, such that "colours", "colored" and "color" come out alike.
fn stems(text: &str) -> Vec<String> {
    const SPELLINGS: [(&str, &str); 9] = [
        ("colour", "color"),
        ("centre", "center"),
        ("grey", "gray"),
        ("isation", "ization"),
        ("é", "e"),
        ("metre", "meter"),
        ("g-code", "gcode"),
        ("hp-gl", "hpgl"),
        ("optimis", "optimiz"),
    ];
    let text = SPELLINGS.iter().fold(text.to_lowercase(), |text, (from, to)| text.replace(from, to));
    let stem = |word: &str| {
        let shorter =
            |word: &'_ str, end: &str| word.strip_suffix(end).filter(|rest| rest.len() >= 3).map(str::len);
        let ends = ["s", "ing", "ion", "ed", "e", "i", "y"];
        let stem = ends.iter().fold(word, |word, end| &word[..shorter(word, end).unwrap_or(word.len())]);
        // "Clipping" doubles the last letter of "clip", but "fill" is not "file".
        let is_doubled =
            matches!(stem.as_bytes(), [_, _, .., one, other] if one == other && b"bdgmnpt".contains(one));
        stem[..stem.len() - usize::from(is_doubled)].to_owned()
    };
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(stem).collect()
}
