//! Scheme that is compiled into the binary. Starting up only notes where each definition is; one is
//! read and compiled when a script first needs it.
//!
//! A definition starts at the left margin. It is public if an [`Entry`] stands right above it, in a
//! comment of two semicolons. A comment of three names a section of the manual.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::entry::Entry;
use crate::encoding::normalized;
use crate::scheme::syntax::DialectFlags;
use crate::source::Place;

pub struct Library {
    /// What a script requires it by, such as `frond/logo`.
    pub path: &'static str,
    /// Other names that it is required by.
    pub aliases: &'static [&'static str],
    /// As it was checked out, perhaps with Windows' line ends.
    raw_text: &'static str,
    /// One that is loaded before it, and whose names it may use or replace.
    pub base: Option<&'static Library>,
    pub dialect_flags: DialectFlags,
    index: OnceLock<Index>,
}

pub struct Definition {
    pub name: &'static str,
    /// Where it is in the library's text.
    pub range: Range<usize>,
    pub section: &'static str,
    pub entry: Option<Entry>,
}

struct Index {
    text: &'static str,
    definitions: Vec<Definition>,
    by_name: FxHashMap<&'static str, usize>,
}

impl Library {
    pub const fn new(path: &'static str, aliases: &'static [&'static str], text: &'static str) -> Self {
        Self {
            path,
            aliases,
            raw_text: text,
            base: None,
            dialect_flags: DialectFlags::STANDARD,
            index: OnceLock::new(),
        }
    }

    pub const fn upon(mut self, base: &'static Self) -> Self {
        self.base = Some(base);
        self
    }

    pub const fn with(mut self, dialect_flags: DialectFlags) -> Self {
        self.dialect_flags = dialect_flags;
        self
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::of(self.raw_text))
    }

    pub fn text(&self) -> &'static str {
        self.index().text
    }

    pub fn definitions(&self) -> &[Definition] {
        &self.index().definitions
    }

    pub fn definition(&self, name: &str) -> Option<&Definition> {
        self.index().by_name.get(name).map(|&at| &self.definitions()[at])
    }

    pub fn exports(&self, name: &str) -> bool {
        self.definition(name).is_some_and(|definition| definition.entry.is_some())
    }
}

impl Index {
    fn of(raw_text: &'static str) -> Self {
        let text = if raw_text.contains('\r') { normalized(raw_text.to_owned()).leak() } else { raw_text };
        let mut index = Self { text, definitions: Vec::new(), by_name: FxHashMap::default() };
        let (mut section, mut comment_start, mut at) = ("", None, 0);
        for line in text.split_inclusive('\n') {
            if let Some(title) = line.strip_prefix(";;; ") {
                section = title.trim();
            } else if line.starts_with(";; ") {
                comment_start.get_or_insert(at);
            } else if let (Some((_, rest)), comment) =
                (line.split_once(' ').filter(|_| line.starts_with('(')), comment_start.take())
            {
                let name = rest.trim_start_matches('(').split([' ', ')', '\n']).next().unwrap_or_default();
                let entry = comment.map(|start| Entry { comment: &text[start..at], margin: ";; " });
                for name in entry.iter().flat_map(Entry::names).chain([name]) {
                    index.by_name.insert(name, index.definitions.len());
                }
                index.definitions.push(Definition { name, range: at..text.len(), section, entry });
                if let [.., before, _] = &mut index.definitions[..] {
                    before.range.end = at;
                }
            }
            at += line.len();
        }
        index
    }
}

/// A library's position in its dialect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LibraryId(pub usize);

impl LibraryId {
    /// The one that every script has.
    pub const CORE: Self = Self(0);
}

/// What the embedding program makes of the language.
pub struct Dialect {
    /// The core comes first.
    pub libraries: &'static [&'static Library],
    /// The public names of the core and of these libraries, for "did you mean".
    pub public_names: fn(&[LibraryId]) -> Vec<&'static str>,
    /// Advice on a name that is not defined, given its place and whether it is called.
    pub advice: fn(&str, &Place, bool) -> Option<String>,
}

impl Dialect {
    pub fn library(&self, LibraryId(at): LibraryId) -> &'static Library {
        self.libraries[at]
    }

    pub fn flags_of(&self, libraries: impl Iterator<Item = LibraryId>) -> DialectFlags {
        libraries
            .map(|library| self.library(library).dialect_flags)
            .fold(DialectFlags::STANDARD, DialectFlags::union)
    }

    /// All but the core.
    pub fn optional(&self) -> impl Iterator<Item = (LibraryId, &'static Library)> + use<> {
        self.libraries.iter().enumerate().skip(1).map(|(at, &library)| (LibraryId(at), library))
    }

    /// What stands before the `/` in a path may be left out.
    pub fn named(&self, name: &str) -> Option<LibraryId> {
        let is_named = |library: &Library| {
            library.path == name
                || library.path.rsplit('/').next() == Some(name)
                || library.aliases.contains(&name)
        };
        self.optional().find(|(_, library)| is_named(library)).map(|(id, _)| id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_reads_the_same_with_either_line_end() {
        const UNIX: &str =
            ";;; Turtle\n;; (hop|skip n)\n;; > (hop 1)\n(define-syntax hop\n  1)\n(define %two \"a\nb\")\n";
        for text in [UNIX, UNIX.replace('\n', "\r\n").leak()] {
            let library = Library::new("test", &[], text);
            let source = |name| &library.text()[library.definition(name).unwrap().range.clone()];
            assert_eq!(
                [source("skip"), source("%two")],
                ["(define-syntax hop\n  1)\n", "(define %two \"a\nb\")\n"]
            );
            assert_eq!((library.definitions()[0].name, library.definitions()[0].section), ("hop", "Turtle"));
        }
    }
}
