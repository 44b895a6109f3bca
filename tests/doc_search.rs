//! `frond doc WORD`.

use crate::harness::*;

/// The names and options that a search lists with their summaries, in order.
fn found(words: &str) -> Vec<String> {
    let text = Folder::new().frond(&format!("doc {words}")).ok().out;
    let usages = text.lines().filter(|line| line.starts_with(['(', '-']));
    usages.map(|usage| usage.trim_start_matches('(').split([' ', ')']).next().unwrap().to_owned()).collect()
}

#[test]
fn the_fields_words_find_their_names_among_the_first_few() {
    for (words, name) in [
        ("fill", "with-fill"),
        ("union", "scene-union"),
        ("scale", "with-scale"),
        ("boolean", "scene-union"),
        ("perlin", "noise"),
        ("Poisson-disk", "scatter"),
        ("z-index", "with-order"),
        ("animation", "frame-time"),
        ("base case", "define-fractal"),
        ("instancing", "define-shape"),
        ("memoisation", "define-shape"),
        ("stochastic", "one-of"),
        ("bezier", "curve"),
        ("clipping", "with-clip"),
        ("pen colours", "pen-color"),
        ("ray tracing", "--look"),
        ("axidraw", "--plot"),
        ("--plot", "--plot"),
        ("gcode", "--machine"),
        ("a4", "--page"),
        ("copies", "with-copy"),
        ("how to fill a shape", "with-fill"),
        ("turn", "left"),
    ] {
        let found = found(words);
        assert!(found.iter().take(5).any(|hit| hit == name), "{words}: {found:?}");
    }
}

#[test]
fn a_word_is_not_taken_for_one_that_looks_like_it() {
    assert!(found("fill").iter().all(|name| !name.contains("file")));
    assert!(found("ring").iter().all(|name| !name.contains("string")));
}

#[test]
fn a_name_is_explained_and_leads_on_to_its_relatives() {
    let text = Folder::new().frond("doc circle").ok().out;
    assert!(text.starts_with("(circle radius)\n") && text.contains("(circle 2)"), "{text}");
    let text = Folder::new().frond("doc random").ok().out;
    assert!(text.split_once("See also").unwrap().1.contains("random-between"), "{text}");
}

#[test]
fn the_gallery_the_subcommands_and_the_manual_are_searched_too() {
    for (word, line) in [
        ("sunflower", "frond examples sunflower"),
        ("repl", "frond repl"),
        ("blender", "docs/guides/plant-3d.md"),
    ] {
        let text = Folder::new().frond(&format!("doc {word}")).ok().out;
        assert!(text.lines().any(|other| other.ends_with(line)), "{text}");
    }
}

#[test]
fn every_page_that_explains_something_is_searched() {
    let searched = source("src/cli/manual.rs");
    for folder in ["guides", "concepts", "reference"] {
        for page in repository("docs").join(folder).read_dir().unwrap() {
            let name = page.unwrap().path().file_stem().unwrap().display().to_string();
            assert!(
                searched.contains(&format!("\"{folder}/{name}\"")) || ["names", "options"].contains(&&*name),
                "{name}"
            );
        }
    }
}

#[test]
fn a_search_that_finds_nothing_is_a_usage_error() {
    for words in ["xylophone", "%%%"] {
        Folder::new().frond(&format!("doc {words}")).fails(2, "nothing matches");
    }
}
