//! A name's place in the manual, read from the comment above its definition.

/// A usage line, with `|` between synonyms; the doc; perhaps `Search:` and other words that people know it by; and after
/// `>`, an example, perhaps with `=>` and what `write` prints for its last value. One with no example is private.
#[derive(Clone, Copy)]
pub struct Entry {
    pub comment: &'static str,
    /// What each of the comment's lines starts with.
    pub margin: &'static str,
}

const SEARCH: &str = "Search: ";

impl Entry {
    fn lines(&self) -> impl Iterator<Item = &'static str> + use<> {
        let margin = self.margin;
        self.comment.lines().map(move |line| line.strip_prefix(margin).unwrap_or(line))
    }

    /// Such as `(forward|fd distance [draw?])`, or a bare name for a variable.
    pub fn usage(&self) -> &'static str {
        self.lines().next().unwrap_or_default()
    }

    fn head(&self) -> &'static str {
        self.usage().trim_start_matches('(').split([' ', ')']).next().unwrap_or_default()
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.head().split('|')
    }

    pub fn name(&self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    pub fn is_public(&self) -> bool {
        self.lines().any(|line| line.starts_with("> "))
    }

    /// The usage under its first name.
    pub fn form(&self) -> String {
        self.usage().replacen(self.head(), self.name(), 1)
    }

    /// Whether it is a function that can be called with no arguments.
    pub fn is_command(&self) -> bool {
        self.usage() == format!("({})", self.head())
    }

    pub fn usage_note(&self) -> Option<String> {
        self.is_public().then(|| format!("it is used as {}", self.form()))
    }

    pub fn summary(&self) -> String {
        self.lines()
            .skip(1)
            .take_while(|line| !line.starts_with("> ") && !line.starts_with(SEARCH))
            .collect::<Vec<&str>>()
            .join(" ")
    }

    pub fn keywords(&self) -> Vec<&'static str> {
        self.lines().filter_map(|line| line.strip_prefix(SEARCH)).flat_map(|line| line.split(", ")).collect()
    }

    /// The example's code, and its value if it states one.
    pub fn example(&self) -> (String, Option<String>) {
        let lines = self.lines().skip_while(|line| !line.starts_with("> "));
        let example = lines.map(|line| line.get(2..).unwrap_or_default()).collect::<Vec<&str>>().join("\n");
        match example.rsplit_once("  => ") {
            Some((code, value)) => (code.trim_end().to_owned(), Some(value.to_owned())),
            None => (example, None),
        }
    }
}
