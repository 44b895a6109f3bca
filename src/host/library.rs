//! The Scheme that is compiled into the binary. Starting up only notes where each definition is;
//! one is read and compiled when a script first needs it.
//!
//! A definition starts at the left margin. It is public if a doc comment stands right above it:
//! a usage line, with `|` between synonyms; the doc; and after `>`, an example.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::catalog::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Library {
    Core,
    ValueTurtles,
    Logo,
    Linden,
}

pub struct Definition {
    pub name: &'static str,
    /// Where it is in [`Library::text`].
    pub range: Range<usize>,
    pub section: &'static str,
    pub entry: Option<Entry>,
}

pub struct Index {
    pub definitions: Vec<Definition>,
    by_name: FxHashMap<&'static str, usize>,
}

macro_rules! prelude {
    ($($file:literal),*) => { concat!($(include_str!(concat!("../../prelude/", $file, ".scm")), "\n"),*) };
}

impl Library {
    pub const OPTIONAL: [Self; 3] = [Self::ValueTurtles, Self::Logo, Self::Linden];

    pub fn path(self) -> &'static str {
        ["frond/core", "frond/value-turtles", "frond/logo", "frond/linden"][self as usize]
    }

    /// The `frond/` may be left out.
    pub fn named(name: &str) -> Option<Self> {
        let name =
            if name == "linden-scheme" { "linden" } else { name.strip_prefix("frond/").unwrap_or(name) };
        Self::OPTIONAL.into_iter().find(|library| library.path()["frond/".len()..] == *name)
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Core => prelude!(
                "scopes",
                "systems",
                "syntax",
                "control",
                "records",
                "lists",
                "sequences",
                "tables",
                "ports",
                "courses"
            ),
            Self::ValueTurtles => prelude!("lib/value-turtles"),
            Self::Logo => prelude!("lib/logo"),
            Self::Linden => prelude!("lib/linden"),
        }
    }

    pub fn index(self) -> &'static Index {
        static INDICES: [OnceLock<Index>; 4] = [const { OnceLock::new() }; 4];
        INDICES[self as usize].get_or_init(|| Index::of(self.text()))
    }

    pub fn definition(self, name: &str) -> Option<&'static Definition> {
        let index = self.index();
        index.by_name.get(name).map(|&at| &index.definitions[at])
    }

    pub fn exports(self, name: &str) -> bool {
        self.definition(name).is_some_and(|definition| definition.entry.is_some())
    }
}

impl Index {
    fn of(text: &'static str) -> Self {
        let mut index = Self { definitions: Vec::new(), by_name: FxHashMap::default() };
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
                let entry = comment.and_then(|start| entry(&text[start..at]));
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

fn entry(comment: &'static str) -> Option<Entry> {
    let (usage, rest) = comment[3..].split_once("\n;; ")?;
    let (doc, example) = rest.split_once("\n;; > ")?;
    Some(Entry { usage, doc, example: example.trim_end() })
}
