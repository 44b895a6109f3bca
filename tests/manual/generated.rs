//! The pages that come from the command: all names, with the pictures of their examples, and the options.

use frond::{CatalogEntry, catalog};
use rayon::prelude::*;

use super::pictures::{encoded, keep};
use super::stocked;
use crate::harness::*;

/// Runs an entry's example, checks its value, and gives its picture if it draws one.
fn tried(entry: &CatalogEntry) -> Result<Option<Vec<u8>>, String> {
    let (folder, library) =
        (stocked(), entry.library.map(|path| format!(" --use {path}")).unwrap_or_default());
    let repl = |options: &str| folder.piped(&format!("repl -q{library} {options}"), &entry.example);
    let run = repl("--scene-version 2 -o drawn.json");
    if !run.err.is_empty() || entry.value.as_ref().is_some_and(|value| run.out.lines().last() != Some(value))
    {
        return Err(format!("{}: {run:?}", entry.example));
    }
    let scene = folder.json("drawn.json");
    if scene["bounds"].is_null() {
        return Ok(None);
    }
    let mut options = "--size 120x80 --margin 12px --pen-width 1.5px -o drawn.png".to_owned();
    if entry.topic == "Turtle" {
        options += " --show-turtle";
    }
    // A course's canvas is far larger than its examples.
    if entry.library.is_some() && !scene["canvas"].is_null() {
        let [x0, y0, x1, y1] = [("min", 0), ("min", 1), ("max", 0), ("max", 1)]
            .map(|(end, axis)| scene["bounds"][end][axis].as_f64().unwrap());
        options += &format!(" --view={},{},{},{}", x0 - 2.0, y0 - 2.0, x1 + 2.0, y1 + 2.0);
    }
    repl(&options).ok();
    Ok(Some(encoded(&folder.png("drawn.png"))))
}

/// One that every file system takes.
fn picture_name(entry: &CatalogEntry) -> String {
    let spelt = [("->", "-to-"), ("?", "-p"), ("*", "-star"), ("!", ""), ("/", "-")];
    let name = spelt.iter().fold(entry.names[0].to_owned(), |name, (sign, word)| name.replace(sign, word));
    format!(
        "pictures/names/{}{name}.png",
        entry.library.map(|path| format!("{}-", &path["frond/".len()..])).unwrap_or_default()
    )
}

#[test]
fn every_name_has_an_example_that_gives_its_stated_value_and_its_picture() {
    let entries = catalog();
    let cell = |entry: &CatalogEntry| {
        let Some(picture) = tried(entry)? else { return Ok(None) };
        let name = picture_name(entry);
        keep(&repository(&format!("docs/{name}")), &picture)
            .map_or(Ok(Some(format!("![What the example draws](../{name})"))), Err)
    };
    let cells: Vec<Result<Option<String>, String>> = entries.par_iter().map(cell).collect();
    let faults = Vec::from_iter(cells.iter().filter_map(|cell| cell.clone().err()));
    assert!(entries.len() > 450 && faults.is_empty(), "{}", faults.join("\n"));

    // A table with any picture gains a column.
    let (plain, mut cells) = (Folder::new().frond("doc --markdown").ok().out, cells.into_iter().flatten());
    let with_pictures = |paragraph: &str| {
        let rows = paragraph.lines().filter(|row| row.starts_with("| `")).count();
        let own = Vec::from_iter(cells.by_ref().take(rows));
        if own.iter().all(Option::is_none) {
            return paragraph.trim_end().to_owned();
        }
        let column = ["Picture", "---"]
            .map(String::from)
            .into_iter()
            .chain(own.into_iter().map(Option::unwrap_or_default));
        Vec::from_iter(paragraph.lines().zip(column).map(|(row, cell)| format!("{row} {cell} |"))).join("\n")
    };
    let page = Vec::from_iter(plain.split("\n\n").map(with_pictures)).join("\n\n") + "\n";
    assert_eq!((keep(&repository("docs/reference/names.md"), page.as_bytes()), cells.next()), (None, None));
}

#[test]
fn the_page_of_options_is_the_commands_help() {
    let help = Folder::new().frond("--help").ok().out;
    let mut page = "# Options\n\nThese are the options of `frond`, as `frond --help` lists them. [Inputs and outputs](command-line.md) explains their units and\n\
                    defaults. `frond watch` and `frond repl` take most of them, and also `--port` and `--no-open`.\n"
        .to_owned();
    for section in help
        .split("\n\n")
        .filter(|section| section.lines().nth(1).is_some_and(|line| line.trim_start().starts_with('-')))
    {
        let (heading, lines) = section.split_once(":\n").unwrap();
        page += &format!(
            "\n## {}\n\n| Option | Meaning |\n| --- | --- |",
            heading.replace("Options", "Outputs and help")
        );
        for line in lines.replace('|', "\\|").lines() {
            // An option is indented by 2 or 6, and the rest of its text by more.
            let is_option = line.trim_start().starts_with('-') && line.len() - line.trim_start().len() <= 6;
            page = match line.trim().split_once("  ").unwrap_or((line.trim(), "")) {
                (option, meaning) if is_option => format!("{page}\n| `{option}` | {} |", meaning.trim()),
                _ => format!("{} {} |", page.trim_end_matches([' ', '|']), line.trim()),
            };
        }
        page += "\n";
    }
    assert_eq!(
        page.matches("\n| `").count(),
        help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --")).count()
    );
    assert_eq!(keep(&repository("docs/reference/options.md"), page.as_bytes()), None);
}
