//! `frond doc` and `frond examples`.

use std::fmt::Write;

use frond::{CatalogEntry, Error, Input, catalog};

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
    found
        .map(|(_, text)| Input::script(name, *text).text().to_owned())
        .ok_or_else(|| unknown("example", name, GALLERY.iter().map(|(file, _)| stem(file)), "frond examples"))
}

fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>, listing: &str) -> Error {
    let error = usage(format!("there is no {kind} named {name}")).suggest(name, known);
    if error.diagnostic().hints.is_empty() { error.note(format!("{listing} lists them all")) } else { error }
}

fn topics(entries: &[CatalogEntry]) -> impl Iterator<Item = &[CatalogEntry]> {
    entries.chunk_by(|one, next| (one.library, one.topic) == (next.library, next.topic))
}

/// One name's entries, or with no name, all the names by topic.
pub fn help(name: Option<&str>) -> Result<String> {
    let (mut text, all) = (String::new(), catalog());
    let names =
        |entries: &[CatalogEntry]| Vec::from_iter(entries.iter().flat_map(|entry| entry.names.clone()));
    for topic in topics(&all) {
        let library = topic[0].library.map(|path| format!(", in {path}")).unwrap_or_default();
        let Some(name) = name else {
            text += &format!("{}{library}\n{}\n\n", topic[0].topic, wrapped(names(topic).into_iter()));
            continue;
        };
        for entry in topic.iter().filter(|entry| entry.names.contains(&name)) {
            let value = entry.value.as_ref().map(|value| format!("  => {value}")).unwrap_or_default();
            let _ = writeln!(
                text,
                "{}{library}\n{}\n\n    {}{value}\n",
                entry.usage,
                wrapped(description(entry).split(' ')),
                entry.example.replace('\n', "\n    ")
            );
        }
    }
    match name {
        Some(name) if text.is_empty() => Err(unknown("built-in", name, names(&all), "frond doc")),
        _ => Ok(text.trim_end().to_owned() + "\n"),
    }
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

/// The reference page of the manual.
pub fn reference() -> String {
    let mut page = String::from(
        "# Reference\n\nEvery name that a script can use. `frond doc NAME` prints one entry, \
         and `frond doc --markdown` makes this page.\n\
         In a usage, `[x]` is optional and `...` repeats what stands before it.\n",
    );
    let cell = |text: &str| text.replace('|', "\\|").replace('\n', " ");
    let code = |text: &str| {
        if text.contains('`') { format!("`` {} ``", cell(text)) } else { format!("`{}`", cell(text)) }
    };
    for topic in topics(&catalog()) {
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
