//! `frond doc` and `frond examples`.

use std::collections::HashSet;
use std::fmt::Write;

use frond::{CatalogEntry, Error, Input, catalog};

use super::search::{Hit, search};
use super::{Result, usage};

macro_rules! gallery {
    ($($file:literal)*) => { &[$(($file, include_str!(concat!("../../scripts/", $file)))),*] };
}

/// Pieces to frame, and then the others in the order in which they teach. Each opens with a line on what it shows.
const GALLERY: &[(&str, &str)] = gallery!(
    "wind.scm" "willow.scm" "oak.scm" "growth.scm" "posy.scm" "endless.scm"
    "poster.scm" "lily.scm" "coral.scm" "veins.scm" "mandala.scm" "island.scm" "ampersand.scm" "sunrise.scm"
    "truchet.scm" "stipple.scm" "sunflower.scm" "meadow.scm" "topiary.scm" "engraving.scm" "barnsley.scm" "balloons.scm"
    "herbarium.scm"
    "square.scm" "spirals.scm" "snowflake.scm" "branch.scm" "branch-of-branches.scm" "tree.scm" "fern.scm"
    "koch-curve.scm" "koch-snowflake.scm" "koch-island.scm" "dragon.scm" "sierpinski.scm" "hilbert.scm"
    "hilbert-3d.scm" "kolam.scm" "grass.scm" "bush.scm" "plant.scm" "stochastic-plant.scm" "hogeweg.scm"
    "tree-3d.scm" "leafy-plant.scm" "crocus.scm" "square-limit.scm" "course-koch.scm" "logo-rosette.scm" "two-pens.scm"
    "imported-leaf.scm" "leaf.svg" "curves.l"
);

pub fn examples(name: Option<&str>) -> Result<String> {
    let stem = |file: &'static str| file.trim_end_matches(".scm");
    let Some(name) = name else {
        let scripts = GALLERY
            .iter()
            .filter(|(file, _)| file.ends_with(".scm"))
            .filter_map(|(file, text)| Some((stem(file), text.lines().next()?.strip_prefix("; ")?)));
        let lines: String = scripts.map(|(name, subject)| format!("{name:20}{subject}\n")).collect();
        return Ok(lines + "\nTo try one: frond examples tree > tree.scm && frond tree.scm -o tree.png\n");
    };
    let found = GALLERY.iter().find(|(file, _)| name == *file || name == stem(file));
    found.map(|(_, text)| Input::script(name, *text).text().to_owned()).ok_or_else(|| {
        let error = usage(format!("there is no example named {name}"));
        advised(error, name, GALLERY.iter().map(|(file, _)| stem(file)), "frond examples")
    })
}

fn advised<'a>(error: Error, name: &str, known: impl IntoIterator<Item = &'a str>, listing: &str) -> Error {
    let error = error.suggest(name, known);
    if error.diagnostic().hints.is_empty() { error.note(format!("{listing} lists them all")) } else { error }
}

fn topics(entries: &[CatalogEntry]) -> impl Iterator<Item = &[CatalogEntry]> {
    entries.chunk_by(|one, next| (one.library, one.topic) == (next.library, next.topic))
}

/// A name's entries, or what a search for the words finds. With no query, all the names by topic.
pub fn help(query: Option<&str>) -> Result<String> {
    let all = catalog();
    let Some(query) = query else { return Ok(topics(&all).map(listed).collect::<Vec<String>>().join("\n")) };
    let entries = Vec::from_iter(all.iter().filter(|entry| entry.names.contains(&query)));
    let hits = search(query, &all);
    if !entries.is_empty() {
        let mut parts = Vec::from_iter(entries.iter().map(|entry| explained(entry)));
        let others = names(
            hits.iter().filter(|hit| hit.is_close && entries.iter().all(|entry| entry.names[0] != hit.name)),
        );
        if !others.is_empty() {
            parts.push(format!("See also\n{}\n", wrapped(others.into_iter().take(MOST_HITS))));
        }
        return Ok(parts.join("\n"));
    }
    if hits.is_empty() {
        let error = usage(format!("no name or option matches {query}"));
        return Err(advised(error, query, all.iter().flat_map(|entry| entry.names.clone()), "frond doc"));
    }
    Ok(found(&hits))
}

const MOST_HITS: usize = 12;

/// Each once, though several libraries may have it.
fn names<'a>(hits: impl Iterator<Item = &'a Hit>) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    hits.map(|hit| hit.name.as_str()).filter(|name| seen.insert(*name)).collect()
}

fn in_library(entry: &CatalogEntry) -> String {
    entry.library.map(|path| format!(", in {path}")).unwrap_or_default()
}

fn listed(topic: &[CatalogEntry]) -> String {
    let names = topic.iter().flat_map(|entry| entry.names.clone());
    format!("{}{}\n{}\n", topic[0].topic, in_library(&topic[0]), wrapped(names))
}

fn explained(entry: &CatalogEntry) -> String {
    let value = entry.value.as_ref().map(|value| format!("  => {value}")).unwrap_or_default();
    let (about, example) = (wrapped(description(entry).split(' ')), entry.example.replace('\n', "\n    "));
    format!("{}{}\n{about}\n\n    {example}{value}\n", entry.usage, in_library(entry))
}

/// Each with the first sentence of its summary.
fn found(hits: &[Hit]) -> String {
    let mut text = String::new();
    for Hit { usage, summary, .. } in hits.iter().take(MOST_HITS) {
        let _ = writeln!(
            text,
            "{usage}\n{}",
            wrapped(summary.split_inclusive(". ").take(1).flat_map(str::split_whitespace))
        );
    }
    if let Some(rest) = hits.get(MOST_HITS..).filter(|rest| !rest.is_empty()) {
        let _ = writeln!(text, "\nOther matches\n{}", wrapped(names(rest.iter()).into_iter()));
    }
    text + "\nfrond doc NAME explains a name, with an example.\n"
}

/// Its summary and its synonyms.
fn description(entry: &CatalogEntry) -> String {
    let others: Vec<String> = entry.names.iter().skip(1).map(|name| format!("`{name}`")).collect();
    if others.is_empty() {
        entry.summary.clone()
    } else {
        format!("{} Also {}.", entry.summary, others.join(", "))
    }
}

fn wrapped<'a>(words: impl Iterator<Item = &'a str>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < 90) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(format!("  {word}")),
        }
    }
    lines.join("\n")
}

/// The manual's page of all names, without its pictures.
pub fn reference() -> String {
    let mut page = String::from(
        "# All names\n\nEvery name that a script can use. `frond doc NAME` prints one entry, and `frond doc WORD` searches them.\n\
         In a usage, `[x]` is optional, and `...` repeats what stands before it. ⇒ leads to an example's value.\n\n",
    );
    let all = catalog();
    let core = topics(&all).filter(|topic| topic[0].library.is_none());
    let link = |title: &str| format!("[{title}](#{})", title.to_lowercase().replace(' ', "-"));
    page += &Vec::from_iter(core.map(|topic| topic[0].topic).chain(["Libraries"]).map(link)).join(" · ");
    page += "\n";
    let cell = |text: &str| text.replace('|', "\\|").replace('\n', " ");
    let code = |text: &str| {
        if text.contains('`') { format!("`` {} ``", cell(text)) } else { format!("`{}`", cell(text)) }
    };
    let first_of_libraries = all.iter().find(|entry| entry.library.is_some());
    for topic in topics(&all) {
        if topic.first() == first_of_libraries {
            page += "\n## Libraries\n\nThe names below need their library. Load it with `(require \"frond/NAME\")` or `--use NAME`.\n";
        }
        let library = topic[0].library.map(|path| format!("`{path}`: ")).unwrap_or_default();
        let _ = write!(
            page,
            "\n## {library}{}\n\n| Usage | Meaning | Example |\n| --- | --- | --- |\n",
            topic[0].topic
        );
        for entry in topic {
            let value = entry.value.as_ref().map(|value| format!(" ⇒ {}", code(value))).unwrap_or_default();
            let _ = writeln!(
                page,
                "| {} | {} | {}{value} |",
                code(&entry.usage),
                cell(&description(entry)),
                code(&entry.example)
            );
        }
    }
    page
}
