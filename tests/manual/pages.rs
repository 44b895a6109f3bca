//! Reads the manual's Markdown.

use std::path::{Path, PathBuf};

use crate::harness::*;

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

pub struct Page {
    pub path: PathBuf,
    pub text: String,
}

/// A fenced block of code.
pub struct Block<'a> {
    pub language: &'a str,
    pub code: &'a str,
    /// The image that follows it, and that image's title.
    pub picture: Option<(PathBuf, &'a str)>,
}

impl Page {
    /// The README and the manual.
    pub fn all() -> Vec<Self> {
        let paths = files_under(&repository("docs")).into_iter().chain([repository("README.md")]);
        paths.filter(|path| path.extension().is_some_and(|kind| kind == "md")).map(Self::at).collect()
    }

    pub fn at(path: PathBuf) -> Self {
        Self { text: std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n"), path }
    }

    pub fn blocks(&self) -> Vec<Block<'_>> {
        let pieces = Vec::from_iter(self.text.split("```").skip(1));
        let picture = |after| {
            let (_, link) = str::trim_start(after).strip_prefix("![")?.lines().next()?.split_once("](")?;
            let (file, title) =
                link.strip_suffix(')').map(|link| link.split_once(' ').unwrap_or((link, "")))?;
            Some((self.path.with_file_name(file), title.trim_matches('"')))
        };
        let blocks = pieces.chunks(2).map(|pair| {
            let (language, code) = pair[0].split_once('\n').unwrap();
            Block { language, code, picture: picture(pair[1]) }
        });
        blocks.collect()
    }

    /// The text that is not code.
    pub fn prose(&self) -> String {
        self.text.split("```").step_by(2).collect()
    }

    /// What its links and images point at, in Markdown and in HTML.
    pub fn links(&self) -> Vec<String> {
        let prose = self.prose();
        // Code spans hold such things as F[+X](1).
        let text: String = prose
            .replace("``", "")
            .lines()
            .map(|line| line.split('`').step_by(2).collect::<String>() + "\n")
            .collect();
        let after = |start: &'static str| {
            text.split(start).skip(1).map(|rest| rest.split([')', ' ', '"']).next().unwrap())
        };
        ["](", "href=\"", "src=\""].into_iter().flat_map(after).map(String::from).collect()
    }
}
