//! `frond doc`.

use std::collections::HashSet;
use std::fmt::Write;

use frond::{CatalogEntry, catalog};

use super::search::{Hit, Query, in_library};
use super::{Result, advised, usage};

fn topics(entries: &[CatalogEntry]) -> impl Iterator<Item = &[CatalogEntry]> {
    entries.chunk_by(|one, next| (one.library, one.topic) == (next.library, next.topic))
}

/// A name's entries, or what a search for the words finds. With no query, all the names by topic.
pub fn help(query: Option<&str>) -> Result<String> {
    let all = catalog();
    let Some(query) = query else { return Ok(topics(&all).map(listed).collect::<Vec<String>>().join("\n")) };
    let entries = Vec::from_iter(all.iter().filter(|entry| entry.names.contains(&query)));
    let words = Query::new(query);
    let mut hits = words.hits(&all);
    hits.retain(|hit| entries.iter().all(|entry| entry.names[0] != hit.name));
    let mut parts = Vec::from_iter(entries.iter().map(|entry| explained(entry)));
    if entries.is_empty() {
        parts.extend(found(&hits));
        let pages = words.pages();
        parts.extend((!pages.is_empty()).then(|| in_manual(&pages)));
    } else if entries.iter().all(|entry| entry.library.is_some()) {
        // Someone who has loaded no library is looking for one of these.
        hits.retain(|hit| hit.is_close() && !hit.needs_library);
        parts.splice(..0, found(&hits));
    } else {
        let others = names(hits.iter().filter(|hit| hit.is_close()).take(MOST_HITS));
        parts.extend((!others.is_empty()).then(|| format!("See also\n{}\n", wrapped(others.into_iter()))));
    }
    if parts.is_empty() {
        let error = usage(format!("nothing matches {query}"));
        return Err(advised(error, query, all.iter().flat_map(|entry| entry.names.clone()), "frond doc"));
    }
    Ok(parts.join("\n"))
}

const MOST_HITS: usize = 10;

/// Each once, though several libraries may have it.
fn names<'a>(hits: impl Iterator<Item = &'a Hit>) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    hits.map(|hit| hit.name.as_str()).filter(|name| seen.insert(*name)).collect()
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

/// The best with their summaries, and some more by name.
fn found(hits: &[Hit]) -> Option<String> {
    let (best, rest) = hits.split_at(hits.len().min(MOST_HITS));
    let mut text: String =
        best.iter().map(|hit| format!("{}\n{}\n", hit.usage, wrapped(hit.summary.split(' ')))).collect();
    if !rest.is_empty() {
        let _ = writeln!(
            text,
            "\nOther matches\n{}",
            wrapped(names(rest.iter().take(2 * MOST_HITS)).into_iter())
        );
    }
    (!hits.is_empty()).then_some(text)
}

fn in_manual(pages: &[(&str, &str)]) -> String {
    let lines = pages.iter().take(3).map(|(path, title)| format!("  {title}: {path}\n"));
    format!("In the manual\n{}", lines.collect::<String>())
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
