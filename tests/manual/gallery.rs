//! The gallery's scripts, its page and its pictures.

use std::hash::Hasher;
use std::path::Path;

use rayon::prelude::*;

use super::pages::files_under;
use super::pictures::{is_updating, keep};
use super::stocked;
use crate::harness::*;

#[test]
fn every_script_is_in_the_binary_and_draws() {
    let (folder, listing) = (stocked(), Folder::new().frond("examples").ok().out);
    let files = files_under(&repository("scripts"));
    files.par_iter().filter_map(|file| file.file_name()?.to_str()?.strip_suffix(".scm")).for_each(|name| {
        let script = folder.frond(&format!("examples {name}")).ok().out;
        assert!(
            script == source(&format!("scripts/{name}.scm"))
                && listing.lines().any(|line| line.starts_with(&format!("{name} ")))
        );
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
    });
}

/// Of a picture, and of all that it was made from.
fn hash(script: &str, options: &str, picture: &Path) -> String {
    let files = ["leaf.svg", "curves.l"].iter().filter(|name| script.contains(*name));
    let read: String = files.map(|name| source(&format!("scripts/{name}"))).collect();
    let mut hasher = siphasher::sip::SipHasher::new();
    hasher.write(format!("{script}{read}{options}").replace("\r\n", "\n").as_bytes());
    hasher.write(&std::fs::read(picture).unwrap_or_default());
    format!("{:016x} {}", hasher.finish(), picture.file_name().unwrap().display())
}

/// These take minutes to draw. So `hashes.txt` has the hash of each, and one is drawn again only when that changes.
#[test]
fn each_picture_was_made_from_its_script_as_that_is_now() {
    let known = std::fs::read_to_string(repository("docs/gallery/hashes.txt")).unwrap_or_default();
    let mut page = "# Gallery\n\n`frond examples NAME` prints any of these scripts, for you to change.\n\n| Picture | Script |\n| --- | --- |\n".to_owned();
    let (listing, mut hashes, mut size) = (Folder::new().frond("examples").ok().out, String::new(), "480");
    for (name, subject) in listing.lines().map_while(|line| line.split_once(' ')) {
        // The finished pieces come before the first lesson, and are shown larger.
        size = if name == "square" { "260x260" } else { size };
        // An animation's first line has its options.
        let animated =
            subject.split_once("Try ").and_then(|(_, rest)| rest.split_once(&format!(" -o {name}.gif")));
        let (picture, options) = match animated {
            Some((options, _)) => (format!("{name}.gif"), format!("--size 300 {options}")),
            None => (format!("{name}.png"), format!("--size {size}")),
        };
        let (script, path) =
            (source(&format!("scripts/{name}.scm")), repository(&format!("docs/gallery/{picture}")));
        let options = format!("{options} --pen-width 0.7px");
        if !known.lines().any(|line| line == hash(&script, &options, &path)) {
            assert!(is_updating(), "{picture} is missing or stale: run docs/make-pictures");
            let folder = stocked();
            folder.write("s.scm", &script).frond(&format!("s.scm {options} -o {picture}")).ok();
            assert_eq!(keep(&path, &folder.bytes(&picture)), None);
        }
        hashes += &(hash(&script, &options, &path) + "\n");
        page += &format!(
            "| ![{name}](gallery/{picture}) | [{name}.scm](../scripts/{name}.scm): {} |\n",
            subject.trim()
        );
    }
    assert_eq!(keep(&repository("docs/gallery/hashes.txt"), hashes.as_bytes()), None);
    assert_eq!(keep(&repository("docs/gallery.md"), page.as_bytes()), None);
}
