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
    ] {
        let found = found(words);
        assert!(found.iter().take(5).any(|hit| hit == name), "{words}: {found:?}");
    }
}

#[test]
fn a_word_is_not_taken_for_one_that_looks_like_it() {
    assert!(found("fill").iter().all(|name| !name.contains("file")));
}

#[test]
fn a_name_is_explained_and_leads_on_to_its_relatives() {
    let text = Folder::new().frond("doc circle").ok().out;
    assert!(text.starts_with("(circle radius)\n") && text.contains("(circle 2)"), "{text}");
    let text = Folder::new().frond("doc color").ok().out;
    assert!(text.split_once("See also").unwrap().1.contains("pen-color"), "{text}");
}

#[test]
fn every_word_has_to_match() {
    for words in ["xylophone", "fill xylophone", "%%%"] {
        Folder::new().frond(&format!("doc {words}")).fails(2, "no name or option matches");
    }
}
