//! The source's imports go one way.

use std::path::{Path, PathBuf};

use crate::harness::*;

/// What all may use, the Scheme included.
const BASICS: &str = "error platform steel_home limits encoding source";
/// What both the making and the showing of a scene use.
const SCENES: &str = "random geometry scene value options text field import";
const MAKING: &str = "scheme turtle lsystem builtins";
const SHOWING: &str = "gcode_profile raster solid layout plot export shapes";
const RUNNING: &str = "host series animation embed steel batch viewer preview cli playground fuzzing";

/// Modules within a folder. Each may use only those before it.
const INNER_LAYERS: &[(&str, &str)] = &[
    ("scheme", "data syntax expander vm library interpreter"),
    ("scene", "placement summary part"),
    ("turtle", "scope reuse"),
    ("export", "png movie"),
    ("export/svg", "document animate"),
    ("host", "files folder_rules marshal functions config input prepass output exporter evaluator runner"),
    ("animation", "options frames bounds"),
    ("embed", "host session prompt turtle"),
    ("steel", "print handle arguments function commands"),
    ("batch", "reporter targets contact_sheets seeds frames"),
    ("cli", "values args live run"),
];

fn words(text: &str) -> Vec<&str> {
    text.split(' ').collect()
}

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
    let code: Vec<&str> = code.lines().flat_map(|line| line.split("//").next()).collect();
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

/// The path itself, or if its folder's `mod.rs` only re-exports that name, the module that it comes from.
fn resolved(path: String) -> String {
    let steps: Vec<&str> = path.split('/').collect();
    let source_of = |depth: usize| {
        let folder = steps[..depth].join("/");
        let index = std::fs::read_to_string(repository("src").join(&folder).join("mod.rs")).ok()?;
        let exports = index.split("pub use ").skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
        let exported = paths_in(
            &exports.map(|list| format!("super::{list};")).collect::<String>(),
            &format!("{folder}/mod"),
        );
        exported.into_iter().find(|path| path.ends_with(&format!("/{}", steps[depth])))
    };
    (1..steps.len()).find_map(source_of).unwrap_or(path)
}

/// Each file of a module, with each path that it uses.
fn imports_of(module: &str) -> Vec<(PathBuf, String)> {
    let of_file = |file: PathBuf| {
        let module = file.strip_prefix(repository("src")).unwrap().with_extension("");
        let module = module.to_str().unwrap().replace('\\', "/");
        let text = std::fs::read_to_string(&file).unwrap();
        let outside_tests = text.split("mod tests {").next().unwrap();
        let paths = paths_in(outside_tests, module.trim_end_matches("/mod"));
        paths.into_iter().map(move |path| (file.clone(), resolved(path)))
    };
    files_of(&repository("src").join(module)).into_iter().flat_map(of_file).collect()
}

#[track_caller]
fn assert_uses_none(module: &str, forbidden: &[impl AsRef<Path>]) {
    for (file, path) in imports_of(module) {
        assert!(
            !forbidden.iter().any(|other| Path::new(&path).starts_with(other)),
            "{} uses {path}",
            file.display()
        );
    }
}

#[track_caller]
fn assert_layered(layers: &[impl AsRef<str> + AsRef<Path>]) {
    for (level, lower) in layers.iter().enumerate() {
        assert_uses_none(lower.as_ref(), &layers[level + 1..]);
    }
}

#[test]
fn every_top_module_uses_only_those_before_it() {
    let layers = [BASICS, SCENES, MAKING, SHOWING, RUNNING].map(words).concat();
    for entry in repository("src").read_dir().unwrap() {
        let name = entry.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned();
        assert!(
            layers.contains(&name.as_str()) || ["lib", "main"].contains(&name.as_str()),
            "{name} is in no layer"
        );
    }
    assert_layered(&layers);
}

#[test]
fn modules_within_a_folder_use_only_those_before_them() {
    for (folder, modules) in INNER_LAYERS {
        assert_layered(&Vec::from_iter(words(modules).iter().map(|module| format!("{folder}/{module}"))));
    }
}

#[test]
fn the_scheme_knows_nothing_of_drawing() {
    assert_uses_none("scheme", &words(SCENES));
}

#[test]
fn layout_and_export_know_nothing_of_scripts() {
    words(SHOWING).iter().for_each(|module| assert_uses_none(module, &words(MAKING)));
}

#[test]
fn an_import_is_seen_through_braces_and_re_exports() {
    let paths =
        paths_in("use super::{Part, style::Pen}; // crate::cli\nuse crate::error::Error;", "scene/walk");
    let modules = Vec::from_iter(paths.into_iter().map(resolved));
    for expected in ["scene/part/Part", "scene/style/Pen", "error/Error"] {
        assert!(modules.iter().any(|path| path == expected), "{expected} in {modules:?}");
    }
    assert!(!modules.iter().any(|path| path.starts_with("cli")));
}
