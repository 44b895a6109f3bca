//! Every link leads somewhere, and every page and picture has a link.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::pages::{Page, files_under};
use crate::harness::*;

/// As GitHub makes them of headings.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let kept = heading.chars().filter(|letter| letter.is_alphanumeric() || " -_".contains(*letter));
        kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
    };
    Page::at(page.to_owned()).prose().lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

/// The files that a page links to, each with its anchor.
fn targets(page: &Page) -> Vec<(PathBuf, String)> {
    let target = |link: &String| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let file = if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
        (file.canonicalize().unwrap_or(file), anchor.to_owned())
    };
    page.links().iter().filter(|link| !link.contains("://")).map(target).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let (mut broken, mut count) = (Vec::new(), 0);
    for page in Page::all().into_iter().chain([Page::at(repository("examples/readers/README.md"))]) {
        for (file, anchor) in targets(&page) {
            if !(file.exists() && (anchor.is_empty() || anchors(&file).contains(&anchor))) {
                broken.push(format!("{}: {}#{anchor}", page.path.display(), file.display()));
            }
            count += 1;
        }
    }
    assert!(count > 300 && broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_index_lists_every_page() {
    let listed = BTreeSet::from_iter(
        targets(&Page::at(repository("docs/README.md"))).into_iter().map(|(file, _)| file),
    );
    for page in Page::all().iter().filter(|page| !page.path.ends_with("README.md")) {
        assert!(listed.contains(&page.path.canonicalize().unwrap()), "{}", page.path.display());
    }
}

#[test]
fn every_picture_is_shown_and_together_they_are_small() {
    let shown = BTreeSet::from_iter(Page::all().iter().flat_map(targets).map(|(file, _)| file));
    let pictures = files_under(&repository("docs/pictures").canonicalize().unwrap());
    let unused = Vec::from_iter(pictures.iter().filter(|picture| !shown.contains(*picture)));
    assert!(unused.is_empty(), "delete {unused:#?}");
    assert!(pictures.iter().map(|picture| picture.metadata().unwrap().len()).sum::<u64>() < 4_000_000);
}

#[test]
fn the_pages_that_the_source_names_exist() {
    let sources =
        files_under(&repository("src")).into_iter().map(|path| std::fs::read_to_string(path).unwrap());
    let named = |text: String| {
        Vec::from_iter(
            text.split("docs/").skip(1).filter_map(|rest| Some(rest.split_once(".md")?.0.to_owned())),
        )
    };
    let pages = Vec::from_iter(sources.flat_map(named).filter(|page| !page.contains('$')));
    assert!(
        pages.len() > 2 && pages.iter().all(|page| repository(&format!("docs/{page}.md")).exists()),
        "{pages:?}"
    );
}
