//! The source's imports go one way.

use std::path::{Path, PathBuf};

use crate::harness::*;

/// Paths under `src`. In each row, a part may use only those before it.
const FLOORS: &[&[&str]] = &[
    &["scheme", "builtins", "host", "animation", "preview", "cli"],
    &["scheme/data", "scheme/syntax", "scheme/expander", "scheme/vm", "scheme/library", "scheme/interpreter"],
    &["preview/playback", "preview/pictures", "preview/run"],
    &[
        "cli/values",
        "cli/animation_args",
        "cli/args",
        "cli/contact_sheets",
        "cli/seeds",
        "cli/animation",
        "cli/live",
        "cli/run",
    ],
    &["export/svg/document", "export/svg/animate"],
    &["turtle/scope", "turtle/reuse"],
];

fn files_of(part: &Path) -> Vec<PathBuf> {
    match part.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_of(&entry.unwrap().path())).collect(),
        Err(_) if part.extension().is_some_and(|extension| extension != "rs") => Vec::new(),
        Err(_) => vec![part.with_extension("rs")],
    }
}

/// Every path that starts with `crate` or `super` in the code of `module`, from the root, with each
/// member of a group in braces on its own.
fn paths_in(code: &str, module: &str) -> Vec<String> {
    let (mut paths, mut open, mut path) = (Vec::new(), Vec::<String>::new(), String::new());
    let code: Vec<&str> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    for letter in code.join("\n").chars() {
        match letter {
            _ if letter.is_alphanumeric() || "_:".contains(letter) => path.push(letter),
            '{' if path.ends_with("::") => open.push(std::mem::take(&mut path)),
            _ => {
                paths.push(open.concat() + &std::mem::take(&mut path));
                open.truncate(open.len().saturating_sub(usize::from(letter == '}')));
            }
        }
    }
    let from_root = |path: &String| {
        let (mut base, steps): (Vec<&str>, Vec<&str>) =
            (module.split('/').collect(), path.split("::").collect());
        let ups = steps.iter().take_while(|step| **step == "super").count();
        base.truncate(if steps[0] == "crate" { 0 } else { base.len().saturating_sub(ups) });
        (ups > 0 || steps[0] == "crate").then(|| [&base, &steps[ups.max(1)..]].concat().join("/"))
    };
    paths.iter().filter_map(from_root).collect()
}

/// The files of `part` that use `other`.
fn users(part: &str, other: &str) -> Vec<PathBuf> {
    let uses = |file: &PathBuf| {
        let module = file.strip_prefix(repository("src")).unwrap().with_extension("");
        let module = module.to_str().unwrap().replace('\\', "/");
        let paths = paths_in(&std::fs::read_to_string(file).unwrap(), module.trim_end_matches("/mod"));
        paths.iter().any(|path| Path::new(path).starts_with(other))
    };
    files_of(&repository("src").join(part)).into_iter().filter(uses).collect()
}

#[test]
fn each_floor_uses_only_those_beneath_it() {
    for floors in FLOORS {
        for (level, lower) in floors.iter().enumerate() {
            for upper in &floors[level + 1..] {
                assert_eq!(users(lower, upper), [] as [PathBuf; 0], "{lower} uses {upper}");
            }
        }
        assert!(!users(floors[1], floors[0]).is_empty(), "{} does not use {}", floors[1], floors[0]);
    }
}

#[test]
fn the_scheme_knows_nothing_of_drawing() {
    let modules = repository("src").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for module in modules.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()) {
        let is_shared =
            ["scheme", "error", "limits", "platform", "encoding", "source"].contains(&module.as_str());
        assert!(is_shared || users("scheme", &module).is_empty(), "the Scheme uses {module}");
    }
}
