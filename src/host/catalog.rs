//! Frond's libraries, and every public name with its usage, doc and example. `frond doc`,
//! completion, "did you mean" and the reference page all come from here.

use super::advice::advice;
use crate::scheme::expander::{Dialect, Entry, Library, LibraryId, SPECIALS};
use crate::scheme::syntax::DialectFlags;
use crate::scheme::vm::Arity;
use crate::{builtins, scheme};

macro_rules! prelude {
    ($($file:literal)*) => { concat!($(include_str!(concat!("../../prelude/", $file, ".scm")), "\n"),*) };
}

const CORE_TEXT: &str = prelude!(
    "scopes" "shapes" "marks" "geometry" "solids" "systems" "syntax" "loops" "control" "exceptions" "records" "lists" "sequences" "ports" "courses"
);

const BERKELEY: DialectFlags = DialectFlags { folds_case: true, defines_in_frames: true, is_berkeley: true };

static CORE: Library = Library::new("frond/core", &[], CORE_TEXT);
static VALUE_TURTLES: Library = Library::new("frond/value-turtles", &[], prelude!("lib/value-turtles"));
static LOGO: Library = Library::new("frond/logo", &[], prelude!("lib/logo"))
    .with(DialectFlags { is_berkeley: false, ..BERKELEY });
static CS61A: Library = Library::new("frond/cs61a", &[], prelude!("lib/cs61a")).upon(&LOGO).with(BERKELEY);
static LINDEN: Library = Library::new("frond/linden", &["linden-scheme"], prelude!("lib/linden"));
static TURTLES: Library = Library::new("frond/turtles", &[], prelude!("lib/turtles"));
static SICP: Library = Library::new("frond/sicp", &[], prelude!("lib/sicp"));
static SICP_PICT: Library = Library::new("frond/sicp-pict", &[], prelude!("lib/frames" "lib/painters"));

pub static DIALECT: Dialect = Dialect {
    libraries: &[&CORE, &VALUE_TURTLES, &LOGO, &CS61A, &LINDEN, &TURTLES, &SICP, &SICP_PICT],
    public_names: names,
    advice,
};

/// One topic of one library.
struct Topic {
    /// Its path, unless it is the core.
    library: Option<&'static str>,
    title: &'static str,
    entries: Vec<Entry>,
}

/// The core's topics, in the manual's order.
const ORDER: [&str; 23] = [
    "Turtle",
    "Marks",
    "Colours",
    "Scopes",
    "Scenes",
    "Scenes as geometry",
    "Fields",
    "Points",
    "3D",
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

fn topics() -> Vec<Topic> {
    let specials = SPECIALS.iter().map(|special| (None, special.section, special.entry));
    let sections = scheme::library::SECTIONS.iter().chain(builtins::SECTIONS);
    for primitive in sections.clone().flat_map(|(_, all)| *all) {
        let usage = primitive.entry.usage();
        debug_assert_eq!(shown_arity(usage), primitive.arity, "{usage} is not what its function takes");
    }
    let primitives =
        sections.flat_map(|(title, all)| all.iter().map(|primitive| (None, *title, primitive.entry)));
    let written = DIALECT.libraries.iter().flat_map(|library| {
        let path = Some(library.path).filter(|path| *path != CORE.path);
        library.definitions().iter().filter_map(move |defined| Some((path, defined.section, defined.entry?)))
    });
    let mut topics: Vec<Topic> = Vec::new();
    for (library, title, entry) in
        specials.chain(primitives).chain(written).filter(|(.., entry)| entry.is_public())
    {
        match topics.iter_mut().find(|topic| (topic.library, topic.title) == (library, title)) {
            Some(topic) => topic.entries.push(entry),
            None => topics.push(Topic { library, title, entries: vec![entry] }),
        }
    }
    topics.sort_by_key(|topic| ORDER.iter().position(|title| *title == topic.title).unwrap_or(ORDER.len()));
    topics
}

/// The public names of the core and of `libraries`.
pub fn names(libraries: &[LibraryId]) -> Vec<&'static str> {
    let is_loaded = |path: &str| libraries.iter().any(|&library| DIALECT.library(library).path == path);
    let wanted = topics().into_iter().filter(|topic| topic.library.is_none_or(is_loaded));
    wanted.flat_map(|topic| topic.entries).flat_map(|entry| entry.names()).collect()
}

/// One entry of the [`catalog`]: a function, a special form or a variable.
/// See [`catalog`] for an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CatalogEntry {
    /// Its name, and then its synonyms.
    pub names: Vec<&'static str>,
    /// How it is written, such as `(dot [size])`.
    pub usage: String,
    /// What it does, in Markdown.
    pub summary: String,
    /// Other words that people know it by, for a search.
    pub keywords: Vec<&'static str>,
    /// Code that uses it.
    pub example: String,
    /// The example's value as `write` prints it, if the entry states one.
    pub value: Option<String>,
    /// The heading that it stands under in the reference.
    pub topic: &'static str,
    /// The library that a script must require for it, if any.
    pub library: Option<&'static str>,
}

/// Every name that Frond gives to scripts, in the order of the reference, for help and completion.
///
/// ```
/// let entry = frond::catalog().into_iter().find(|entry| entry.names.contains(&"fd")).unwrap();
/// assert_eq!((entry.names[0], entry.topic), ("forward", "Turtle"));
/// ```
pub fn catalog() -> Vec<CatalogEntry> {
    let of_topic = |Topic { library, title: topic, entries }| {
        entries.into_iter().map(move |entry| {
            let (names, (example, value)) = (entry.names().collect(), entry.example());
            CatalogEntry {
                names,
                usage: entry.form(),
                summary: entry.summary(),
                keywords: entry.keywords(),
                example,
                value,
                topic,
                library,
            }
        })
    };
    topics().into_iter().flat_map(of_topic).collect()
}

/// The arguments that a usage such as `(dot [size])` shows.
fn shown_arity(usage: &str) -> Arity {
    usage.split(' ').skip(1).fold(Arity::NONE, |arity, word| match word.as_bytes()[0] {
        b'.' => Arity { least: arity.least - 1, most: usize::MAX },
        b'[' => arity.and(Arity { least: 0, most: 1 }),
        _ => arity.and(Arity::ONE),
    })
}
