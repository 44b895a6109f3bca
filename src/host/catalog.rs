//! Every public name with its usage, doc and example. `frond doc`, completion, "did you mean" and
//! the reference page all come from here.

use super::expand::SPECIALS;
use super::library::Library;
use super::primitives::TABLES;

#[derive(Clone, Copy)]
pub struct Entry {
    /// Such as `(forward|fd distance [draw?])`, or a bare name for a variable.
    pub usage: &'static str,
    pub doc: &'static str,
    /// Code, and perhaps `=>` and what `write` prints for its last value.
    pub example: &'static str,
}

impl Entry {
    fn head(&self) -> &'static str {
        self.usage.trim_start_matches('(').split([' ', ')']).next().unwrap_or_default()
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.head().split('|')
    }

    pub fn name(&self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    pub fn is_public(&self) -> bool {
        !self.doc.is_empty()
    }

    /// The usage under its first name.
    pub fn form(&self) -> String {
        self.usage.replacen(self.head(), self.name(), 1)
    }

    pub fn usage_note(&self) -> Option<String> {
        self.is_public().then(|| format!("it is used as {}", self.form()))
    }

    pub fn summary(&self) -> String {
        self.doc.replace("\n;; ", " ")
    }

    /// The example's code, and its value if it states one.
    pub fn example(&self) -> (String, Option<&'static str>) {
        let (code, value) = self
            .example
            .rsplit_once("  => ")
            .map_or((self.example, None), |(code, value)| (code, Some(value)));
        (code.replace("\n;;   ", "\n"), value)
    }
}

/// One topic of one library.
pub struct Section {
    pub library: Library,
    pub title: &'static str,
    pub entries: Vec<Entry>,
}

/// The core's sections, in the manual's order.
const ORDER: [&str; 18] = [
    "Turtle",
    "Colours",
    "Scopes",
    "Scenes",
    "Randomness",
    "L-systems",
    "Definitions",
    "Conditions and loops",
    "Control",
    "Records",
    "Numbers",
    "Symbols and equality",
    "Lists",
    "Characters and strings",
    "Vectors",
    "Hash tables",
    "Input and output",
    "From other courses",
];

pub fn sections() -> Vec<Section> {
    let primitives = TABLES
        .iter()
        .flat_map(|(title, table)| table.iter().map(|primitive| (Library::Core, *title, primitive.entry)));
    let specials = SPECIALS.iter().map(|special| (Library::Core, special.section, special.entry));
    let written = [Library::Core].into_iter().chain(Library::OPTIONAL).flat_map(|library| {
        library
            .index()
            .definitions
            .iter()
            .filter_map(move |definition| Some((library, definition.section, definition.entry?)))
    });
    let mut sections: Vec<Section> = Vec::new();
    for (library, title, entry) in
        specials.chain(primitives).chain(written).filter(|(.., entry)| entry.is_public())
    {
        match sections.iter_mut().find(|section| (section.library, section.title) == (library, title)) {
            Some(section) => section.entries.push(entry),
            None => sections.push(Section { library, title, entries: vec![entry] }),
        }
    }
    sections.sort_by_key(|section| {
        (section.library as usize, ORDER.iter().position(|title| *title == section.title))
    });
    sections
}

/// The public names of the core and of `libraries`.
pub fn names(libraries: &[Library]) -> Vec<&'static str> {
    let wanted = sections()
        .into_iter()
        .filter(|section| section.library == Library::Core || libraries.contains(&section.library));
    wanted.flat_map(|section| section.entries).flat_map(|entry| entry.names()).collect()
}
