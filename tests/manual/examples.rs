//! The pages' examples run, and each that draws is followed by its picture.
//!
//! - A script's picture is a PNG or a GIF, and its title may hold more options.
//! - The picture after a block of commands has the name of one of their outputs as its title.
//! - The picture after Rust has the name of its function, which is also in `rust_examples.rs`.
//! - A page's commands share a folder. It starts empty, and gets each script whose first line is a file's name.

#[path = "../../examples/steel/orchard.rs"]
mod orchard;
#[path = "../../examples/turtle/tree.rs"]
mod rust_tree;

use frond::{Format, Options};
use rayon::prelude::*;

use super::pages::{Block, Page};
use super::pictures::{keep, shown};
use super::{rust_examples, stocked};
use crate::harness::*;

#[test]
fn every_script_runs_and_is_followed_by_its_picture() {
    let pages = Page::all();
    let scripts =
        Vec::from_iter(pages.iter().flat_map(Page::blocks).filter(|block| block.language == "scheme"));
    let fault = |Block { code, picture, .. }: &Block| {
        let Some((path, options)) = picture else { return Some(format!("no picture follows {code}")) };
        let (name, size) = match path.extension().is_some_and(|kind| kind == "gif") {
            true => ("a.gif", "--size 240x170 --frames 20 --fps 12"),
            false => ("a.png", "--size 400x280 --margin 12px"),
        };
        let folder = stocked();
        let run = folder.write("s.scm", code).frond(format!("s.scm -o {name} {size} {options}").trim_end());
        if run.status != 0 || run.err.contains("warning") {
            return Some(format!("{code}: {run:?}"));
        }
        keep(path, &shown(&folder, name))
    };
    let faults: Vec<String> = scripts.par_iter().filter_map(fault).collect();
    assert!(scripts.len() > 50 && faults.is_empty(), "{}", faults.join("\n"));
}

/// Those of cargo need the repository, and `.ci/run` tries them.
#[test]
#[cfg(unix)]
fn every_command_runs_from_an_empty_folder_and_is_followed_by_its_picture() {
    let of_page = |page: &Page| {
        let (folder, mut faults) = (Folder::new(), Vec::new());
        for Block { language, code, picture } in page.blocks() {
            let name = code
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("; "))
                .filter(|name| name.ends_with(".scm"));
            // The tutorial has its reader replace one script at each step.
            if let Some(name) = name
                .or(page.path.ends_with("tutorial.md").then_some("plant.scm"))
                .filter(|_| language == "scheme")
            {
                folder.write(name, code);
            }
            if language != "sh" {
                continue;
            }
            let commands = Vec::from_iter(code.lines().filter(|line| !line.starts_with("cargo ")));
            faults.extend(commands.iter().map(|line| run_in_shell(&folder, line)));
            let draws = |output: &str| {
                [".png", ".svg", ".gif"].iter().any(|kind| output.split(' ').next().unwrap().ends_with(kind))
            };
            faults.push(match picture {
                Some((path, output)) => keep(&path, &shown(&folder, output)),
                None => commands
                    .iter()
                    .any(|line| line.split(" -o ").skip(1).any(draws))
                    .then(|| format!("no picture follows {code}")),
            });
        }
        faults
    };
    let results: Vec<Option<String>> = Page::all().par_iter().flat_map(of_page).collect();
    let faults = Vec::from_iter(results.iter().flatten().cloned());
    assert!(results.len() > 40 && faults.is_empty(), "{}", faults.join("\n"));
}

/// Says what went wrong.
#[cfg(unix)]
fn run_in_shell(folder: &Folder, line: &str) -> Option<String> {
    use std::io::BufRead;
    let path = format!(
        "{}:{}",
        std::path::Path::new(FROND).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = folder.command("sh", "-c");
    shell.env("PATH", path).env("XDG_STATE_HOME", folder.path(""));
    if !line.starts_with("frond watch") {
        let run = finish(shell.arg(line), "");
        return (run.status != 0 || run.err.contains("warning")).then(|| format!("{line}: {run:?}"));
    }
    shell.arg(format!("exec {} --no-open", line.split('#').next().unwrap()));
    let mut server = shell.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let first = std::io::BufReader::new(server.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    server.kill().and_then(|()| server.wait()).unwrap();
    (!first.contains("http://127.0.0.1:")).then(|| format!("{line}: {first}"))
}

#[test]
fn the_rust_examples_draw_their_pictures() {
    let mut drawn = vec![
        (repository("docs/pictures/example-turtle.png"), rust_tree::draw().unwrap()),
        (repository("docs/pictures/example-steel.png"), orchard::draw().unwrap()),
    ];
    for Block { code, picture, .. } in
        Page::all().iter().flat_map(Page::blocks).filter(|block| block.language == "rust")
    {
        let Some((path, name)) = picture else { continue };
        assert!(source("tests/manual/rust_examples.rs").contains(code), "{code}");
        let scene = match name {
            "star" => rust_examples::star().unwrap(),
            "flower" => rust_examples::flower().unwrap(),
            "arms" => rust_examples::arms().unwrap(),
            _ => panic!("no Rust example is named {name}"),
        };
        drawn.push((path, scene));
    }
    for (path, scene) in drawn {
        let png = scene.export(Format::Png, &Options::default().size(400, 280).unwrap()).unwrap();
        assert_eq!(keep(&path, &shown(Folder::new().write("a.png", png), "a.png")), None);
    }
}

#[test]
fn the_python_reader_reads_a_scene() {
    if installed("python3") {
        let page = Page::at(repository("docs/reference/scene-json.md"));
        let reader = page.blocks().into_iter().find(|block| block.language == "python").unwrap().code;
        let folder = Folder::with("(forward 2) (left 90) (forward 1) (circle 3)");
        folder.write("read.py", reader).frond("s.scm -o a.json").ok();
        assert_eq!(
            folder.tool("python3", "read.py a.json").out,
            "%!PS\nnewpath 0 0 moveto 2 0 lineto 2 1 lineto stroke\nnewpath 2 1 3 0 360 arc closepath stroke\nshowpage\n"
        );
    }
}
