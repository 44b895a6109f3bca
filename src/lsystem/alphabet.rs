//! Symbols with names of several characters. Each is stored as one character from a private plane of Unicode.

const FIRST: u32 = 0xf0000;
const MOST: usize = 0xfffe;

/// What a module asks for, which it is told after each step.
#[derive(Clone, Copy, PartialEq)]
pub enum Query {
    Position,
    Heading,
    Environment,
}

impl Query {
    const ALL: [(&str, Self); 3] = [("?P", Self::Position), ("?H", Self::Heading), ("?E", Self::Environment)];
}

#[derive(Clone, Default)]
pub struct Alphabet {
    /// The longest come first.
    names: Vec<String>,
}

fn is_subscript(letter: char) -> bool {
    matches!(letter, '\u{2080}'..='\u{209c}' | '\u{1d62}'..='\u{1d6a}' | '\u{2c7c}')
}

/// Each character that has subscripts after it, with them.
fn subscripted(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().collect();
    let names = letters.chunk_by(|_, &next| is_subscript(next)).filter(|name| name.len() > 1);
    names.map(String::from_iter).collect()
}

impl Alphabet {
    /// Subscripts and queries are names too, unless the predecessors show that their characters are meant
    /// one by one.
    pub fn new(declared: &[String], predecessors: &[&str], texts: &[&str]) -> Self {
        let mut names: Vec<String> =
            declared.iter().filter(|name| name.chars().count() > 1).cloned().collect();
        if predecessors.iter().any(|predecessor| !subscripted(predecessor).is_empty()) {
            names.extend(texts.iter().flat_map(|text| subscripted(text)));
        }
        for (name, query) in Query::ALL {
            let is_split = predecessors.iter().any(|&other| other == &name[..1] || other == &name[1..]);
            let is_used = texts.iter().any(|text| {
                let opening = format!("{name}(");
                text.split(&opening).skip(1).any(|rest| query == Query::Environment || rest.contains(','))
            });
            names.extend((is_used && !is_split).then(|| name.to_owned()));
        }
        names.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        names.dedup();
        names.truncate(MOST);
        Self { names }
    }

    /// Takes a symbol from the front of `text`.
    pub fn take(&self, text: &mut &str) -> Option<char> {
        let start = text.trim_start();
        let named = self.names.iter().position(|name| start.starts_with(name));
        let symbol = named.map_or(start.chars().next(), |index| char::from_u32(FIRST + index as u32))?;
        *text = &start[self.name(symbol).map_or(symbol.len_utf8(), str::len)..];
        Some(symbol)
    }

    /// The symbol that is spelled so.
    pub fn symbol(&self, mut name: &str) -> Option<char> {
        if let Ok(symbol) = name.parse() {
            return Some(symbol);
        }
        self.take(&mut name).filter(|_| name.is_empty())
    }

    #[inline]
    fn name(&self, symbol: char) -> Option<&str> {
        self.names.get(u32::from(symbol).checked_sub(FIRST)? as usize).map(String::as_str)
    }

    /// The text with its symbols' names written out.
    pub fn spelled(&self, text: &str) -> String {
        let mut spelled = String::with_capacity(text.len());
        for symbol in text.chars() {
            spelled.push_str(self.name(symbol).unwrap_or(symbol.encode_utf8(&mut [0; 4])));
        }
        spelled
    }

    /// The symbol as which the turtle reads one: a subscript makes no difference.
    #[inline]
    pub fn meaning(&self, symbol: char) -> char {
        let Some(mut letters) = self.name(symbol).map(str::chars) else { return symbol };
        letters.next().filter(|_| letters.all(is_subscript)).unwrap_or(symbol)
    }

    pub fn query(&self, symbol: char) -> Option<Query> {
        let name = self.name(symbol)?;
        Query::ALL.iter().find(|(other, _)| *other == name).map(|&(_, query)| query)
    }
}
