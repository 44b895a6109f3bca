//! The docs and the gallery run as written.

use rayon::prelude::*;

use crate::harness::*;

/// With the files that the examples mention.
fn stocked() -> Folder {
    let folder = Folder::new();
    folder
        .write("leaf.scm", "(define (leaf) (dot 1))")
        .write("leaf.svg", source("scripts/leaf.svg"))
        .write("curves.l", source("scripts/curves.l"));
    folder
}

fn files_in(folder: &str, extension: &str) -> Vec<String> {
    let names = std::fs::read_dir(repository(folder))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(extension)).map(|name| format!("{folder}/{name}")).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn every_public_name_has_an_example_that_gives_the_stated_value() {
    let reference = Folder::new().frond("doc --markdown").ok().out;
    let mut examples = Vec::new();
    for section in reference.split("\n## ").skip(1) {
        let library = section
            .strip_prefix('`')
            .map_or(String::new(), |rest| format!("--use {}", rest.split('`').next().unwrap()));
        let code = |cell: &str| cell.trim().trim_matches('`').trim().replace("\\|", "|");
        for cell in section
            .lines()
            .filter(|row| row.starts_with("| `"))
            .map(|row| row.trim_end_matches(" |").rsplit(" | ").next().unwrap())
        {
            examples.push((
                library.clone(),
                code(cell.split('⇒').next().unwrap()),
                cell.split_once('⇒').map(|(_, value)| code(value)),
            ));
        }
    }
    let failing: Vec<_> = examples
        .par_iter()
        .map(|example| (example, stocked().piped(&format!("repl -q {}", example.0), &example.1)))
        .filter(|((.., value), run)| {
            !run.err.is_empty() || value.as_ref().is_some_and(|value| run.out.lines().last() != Some(value))
        })
        .collect();
    assert!(examples.len() > 450 && failing.is_empty(), "{failing:#?}");
}

#[test]
fn the_reference_page_is_what_the_binary_prints() {
    assert!(
        source("docs/reference.md") == Folder::new().frond("doc --markdown").out,
        "run: frond doc --markdown > docs/reference.md"
    );
}

#[test]
fn every_gallery_script_is_in_the_binary_draws_and_has_its_picture() {
    let (folder, listing, page) =
        (stocked(), Folder::new().frond("examples").ok().out, source("docs/gallery.md"));
    files_in("scripts", ".scm").par_iter().for_each(|file| {
        let name = &file["scripts/".len()..file.len() - ".scm".len()];
        let script = folder.frond(&format!("examples {name}")).ok().out;
        assert!(script == source(file) && listing.lines().any(|line| line.starts_with(&format!("{name} "))));
        let is_lit = script.contains("(look 'lit)");
        let output = if is_lit { format!("--size 60 -o {name}.png") } else { format!("-o {name}.svg") };
        let run = folder.write(&format!("{name}.scm"), script).frond(&format!("{name}.scm {output}")).ok();
        let has_ink = match is_lit {
            true => {
                folder
                    .png(&format!("{name}.png"))
                    .pixels()
                    .windows(2)
                    .filter(|pair| pair[0] != pair[1])
                    .count()
                    > 300
            }
            false => folder.text(&format!("{name}.svg")).contains("<path"),
        };
        assert!(!run.err.contains("warning") && has_ink, "{run:?}");
        let is_shown =
            |picture: String| page.contains(&picture) && repository(&format!("docs/{picture}")).exists();
        assert!(
            ["png", "gif"].iter().any(|kind| is_shown(format!("gallery/{name}.{kind}"))),
            "run docs/make-gallery"
        );
    });
}

#[test]
fn the_scheme_in_the_docs_runs_and_their_links_lead_somewhere() {
    let mut count = 0;
    for name in files_in("docs", ".md").into_iter().chain(["README.md".to_owned()]) {
        let page = source(&name);
        for script in blocks(&page, "scheme") {
            assert_eq!(
                stocked()
                    .write("s.scm", script)
                    .frond("s.scm -o a.png --size 100")
                    .ok()
                    .err
                    .matches("warning")
                    .count(),
                0,
                "{script}"
            );
            count += 1;
        }
        let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| link.contains('.') && !link.contains(['"', ' ', ':'])) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let file = repository(&name).parent().unwrap().join(file);
            assert!(file.exists() && (anchor.is_empty() || has_anchor(&file, anchor)), "{name}: {link}");
        }
    }
    assert!(count > 10 && source("scripts/tree.scm").ends_with(blocks(&source("README.md"), "scheme")[0]));
}

/// A page's commands share a folder. It starts empty, and gets only the scripts that the tutorial has its
/// reader save. Those of cargo need the repository, and `.ci/run` tries them.
#[test]
#[cfg(unix)]
fn every_shell_command_in_the_docs_runs_from_an_empty_folder() {
    let path = format!(
        "{}:{}",
        std::path::Path::new(FROND).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    for name in files_in("docs", ".md").into_iter().chain(["README.md".to_owned()]) {
        let (folder, page) = (Folder::new(), source(&name));
        for (language, block) in
            page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            if language == "scheme" && page.contains("`first.scm`") {
                folder.write("first.scm", block);
            }
            for line in block.lines().filter(|line| language == "sh" && !line.starts_with("cargo ")) {
                let mut shell = folder.command("sh", "-c");
                let shell = shell.env("PATH", &path).env("XDG_STATE_HOME", folder.path(""));
                if line.starts_with("frond watch") {
                    assert_serves(shell.arg(format!("exec {} --no-open", line.split('#').next().unwrap())));
                } else {
                    let run = finish(shell.arg(line), "");
                    assert!(run.status == 0 && !run.err.contains("warning"), "{name}: {line}: {run:?}");
                }
                count += 1;
            }
        }
    }
    assert!(count > 15);
}

#[cfg(unix)]
fn assert_serves(command: &mut std::process::Command) {
    use std::io::BufRead;
    let mut server = command.stderr(std::process::Stdio::piped()).spawn().unwrap();
    let first = std::io::BufReader::new(server.stderr.take().unwrap()).lines().next();
    server.kill().and_then(|()| server.wait()).unwrap();
    assert!(first.unwrap().unwrap().contains("http://127.0.0.1:"));
}

#[test]
fn the_python_consumer_in_the_docs_reads_a_scene() {
    if installed("python3") {
        let folder = Folder::with("(forward 2) (left 90) (forward 1) (circle 3)");
        folder
            .write("read.py", blocks(&source("docs/scene-format.md"), "python")[0])
            .frond("s.scm -o a.json")
            .ok();
        assert_eq!(
            folder.tool("python3", "read.py a.json").out,
            "%!PS\nnewpath 0 0 moveto 2 0 lineto 2 1 lineto stroke\nnewpath 2 1 3 0 360 arc closepath stroke\nshowpage\n"
        );
    }
}

fn has_anchor(page: &std::path::Path, anchor: &str) -> bool {
    let of_heading = |heading: &str| {
        let kept = heading.chars().filter(|c| c.is_alphanumeric() || " -".contains(*c));
        kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
    };
    std::fs::read_to_string(page)
        .unwrap()
        .lines()
        .any(|line| line.starts_with('#') && of_heading(line) == anchor)
}
