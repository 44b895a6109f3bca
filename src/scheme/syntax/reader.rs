//! Reads Scheme source into syntax.

use std::ops::Range;
use std::rc::Rc;

use num_traits::ToPrimitive;

use super::DialectFlags;
use super::form::{Atom, Datum, Ident, Syntax};
use crate::error::{Error, Result, line_of, shortened};
use crate::limits::{RunningCharge, grow_stack};
use crate::scheme::data::number::Number;
use crate::scheme::data::spelling::{CHARACTER_NAMES, ESCAPES, ends_token, is_space};
use crate::scheme::data::{Bytes, Name, Text, numeral};
use crate::source::{Place, Source};

/// The deepest nesting of brackets and quotes. It bounds the stack that a syntax tree needs.
pub const DEEPEST: usize = 2000;

/// What starts a comment or a header that runs to the end of its line.
const SKIPPED_LINES: [&str; 6] = [";", "#reader", "#!/", "#! ", "#!r6rs", "#!r7rs"];

pub fn too_deep() -> Error {
    Error::limit("parentheses are nested more than 2,000 deep")
}

pub struct Reader<'a> {
    source: &'a Rc<Source>,
    pub at: usize,
    pub dialect_flags: DialectFlags,
    /// What follows `#lang`.
    pub language: Option<Place>,
    /// The fault of each closing bracket that was passed over.
    pub strays: Vec<Error>,
    /// Whether reading failed because the text ended too soon, so that more of it could help.
    unfinished: Option<Unfinished>,
    charge: RunningCharge,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Rc<Source>, at: usize) -> Self {
        Self {
            source,
            at,
            dialect_flags: DialectFlags::STANDARD,
            language: None,
            strays: Vec::new(),
            unfinished: None,
            charge: RunningCharge::default(),
        }
    }

    pub fn read_all(&mut self) -> Result<Vec<Syntax>> {
        std::iter::from_fn(|| self.read().transpose()).collect()
    }

    pub fn read(&mut self) -> Result<Option<Syntax>> {
        const MOST_STRAYS: usize = 20;
        self.skip(0)?;
        while self.dialect_flags.is_berkeley && self.eat(")") {
            if self.strays.len() < MOST_STRAYS {
                self.strays.push(self.stray(self.at - 1));
            }
            self.skip(0)?;
        }
        if self.rest().is_empty() { Ok(None) } else { self.datum(0).map(Some) }
    }

    fn stray(&self, at: usize) -> Error {
        self.error(at..at + 1, format!("this {} has nothing to close", &self.source.text[at..=at]))
            .note("remove it, or look above for a parenthesis that closes too early")
    }

    fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    fn error(&self, range: Range<usize>, message: impl Into<String>) -> Error {
        self.source.place(range).error(message)
    }

    fn unclosed(&mut self, range: Range<usize>, message: impl Into<String>) -> Error {
        let is_list = self.source.text[range.start..].starts_with(['(', '[', '{']);
        self.unfinished =
            Some(if is_list { Unfinished::List { start: range.start } } else { Unfinished::Other });
        self.error(range, message)
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn take_until(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(ends).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    /// Passes over spaces, comments and header lines.
    fn skip(&mut self, depth: usize) -> Result<()> {
        loop {
            self.take_until(|c| !is_space(c));
            let start = self.at;
            if !self.rest().starts_with([';', '#']) {
                return Ok(());
            } else if self.eat("#!fold-case") || self.eat("#!no-fold-case") {
                self.dialect_flags.folds_case = self.at - start == "#!fold-case".len();
            } else if self.rest().starts_with("#reader(lib\"read.ss\"\"wxme\")") {
                let message = "this file is in DrRacket's own format, which holds images or boxes";
                let error = self.error(start..start + "#reader".len(), message);
                return Err(error.note("in DrRacket, choose File, Save Other, Save Definitions As Text"));
            } else if self.eat("#lang ") {
                let line = self.take_until(|c| matches!(c, '\n' | ';')).len();
                self.language = Some(self.source.place(self.at - line..self.at));
            } else if SKIPPED_LINES.iter().any(|opening| self.eat(opening)) {
                self.take_until(|c| c == '\n');
            } else if self.eat("#|") {
                self.block_comment(start)?;
            } else if self.eat("#;") {
                self.prefixed(start, depth)?;
            } else {
                return Ok(());
            }
        }
    }

    fn block_comment(&mut self, start: usize) -> Result<()> {
        let mut open = 1;
        while open > 0 {
            if self.eat("|#") {
                open -= 1;
            } else if self.eat("#|") {
                open += 1;
            } else if self.next_char().is_none() {
                return Err(self.unclosed(start..start + 2, "this comment is never closed with |#"));
            }
        }
        Ok(())
    }

    /// The datum after a quote mark or the like.
    fn prefixed(&mut self, start: usize, depth: usize) -> Result<Syntax> {
        let mark = start..self.at;
        if depth >= DEEPEST {
            return Err(self.source.place(mark).locate(too_deep()));
        }
        grow_stack(|| self.skip(depth + 1))?;
        if self.rest().is_empty() || self.rest().starts_with([')', ']', '}']) {
            self.unfinished = self.rest().is_empty().then_some(Unfinished::Other);
            return Err(self.error(mark.clone(), format!("nothing follows this {}", &self.source.text[mark])));
        }
        grow_stack(|| self.datum(depth + 1))
    }

    fn datum(&mut self, depth: usize) -> Result<Syntax> {
        const QUOTES: [(&str, &str); 4] =
            [("'", "quote"), ("`", "quasiquote"), (",@", "unquote-splicing"), (",", "unquote")];
        self.charge.add(Syntax::BYTES)?;
        let start = self.at;
        let datum = match self.rest().as_bytes()[0] {
            b'(' | b'[' | b'{' => {
                let (items, tail) = self.items(depth)?;
                Datum::joined(items, tail)
            }
            b')' | b']' | b'}' => return Err(self.stray(start)),
            b'"' => {
                let text = self.quoted_text('"')?;
                let place = Some(self.source.place(start..self.at));
                Datum::Atom(Atom::Text(Rc::new(Text { place, ..Text::new(text.chars()) })))
            }
            b'|' => Datum::Ident(Ident::Plain(self.quoted_text('|')?.into())),
            b'#' => self.hash(depth)?,
            _ => match QUOTES.iter().find(|(mark, _)| self.eat(mark)) {
                Some(&(_, name)) => {
                    let place = self.source.place(start..self.at);
                    let keyword = Syntax { datum: Datum::Ident(Ident::Plain(name.into())), place };
                    Datum::List([keyword, self.prefixed(start, depth)?].into())
                }
                None => self.token()?,
            },
        };
        Ok(Syntax { datum, place: self.source.place(start..self.at) })
    }

    fn items(&mut self, depth: usize) -> Result<(Vec<Syntax>, Option<Syntax>)> {
        let start = self.at;
        let (open, close) = match self.next_char() {
            Some('[') => ('[', ']'),
            Some('{') => ('{', '}'),
            _ => ('(', ')'),
        };
        if depth >= DEEPEST {
            return Err(self.source.place(start..start + 1).locate(too_deep()));
        }
        let (mut items, mut tail) = (Vec::new(), None);
        loop {
            self.skip(depth + 1)?;
            let here = self.at;
            match self.rest().chars().next() {
                None => {
                    let error = self.unclosed(start..start + 1, format!("this {open} is never closed"));
                    return Err(error.note(self.closing_hint(start, &items, close)));
                }
                Some(found @ (')' | ']' | '}')) if found != close => {
                    let line = line_of(&self.source.text, start);
                    let message =
                        format!("this {found} does not match the {open} on line {line}, which needs {close}");
                    return Err(self.error(here..here + 1, message));
                }
                Some(found) if found == close => {
                    self.at += 1;
                    return Ok((items, tail));
                }
                _ if tail.is_some() => {
                    return Err(self.error(here..here + 1, "only one item may follow the dot in a pair"));
                }
                Some('.') if !items.is_empty() && self.rest()[1..].chars().next().is_none_or(ends_token) => {
                    self.at += 1;
                    tail = Some(self.prefixed(here, depth)?);
                }
                _ => items.push(grow_stack(|| self.datum(depth + 1))?),
            }
        }
    }

    /// Indentation shows where the author thought the form had ended.
    fn closing_hint(&self, start: usize, items: &[Syntax], close: char) -> String {
        let text = &self.source.text;
        let line_start = |at: usize| text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let column = start - line_start(start);
        let outdented = |&at: &usize| {
            let indent = &text[text.floor_char_boundary(at.saturating_sub(column + 1))..at];
            indent.trim_end_matches([' ', '\t']).ends_with('\n')
        };
        match items.iter().map(|item| item.place.range().start).find(outdented) {
            Some(at) => format!("a {close} is probably missing before line {}", line_of(text, at)),
            None => format!("add a {close} where the form ends"),
        }
    }

    fn quoted_text(&mut self, quote: char) -> Result<String> {
        let (start, mut text) = (self.at, String::new());
        self.at += 1;
        loop {
            text.push_str(self.take_until(|c| c == quote || c == '\\'));
            let escape = self.at;
            match self.next_char() {
                Some('\\') => text.extend(self.escape(escape)?),
                Some(_) => return Ok(text),
                None if text.lines().next().is_some_and(|line| line.contains(['“', '”'])) => {
                    let message =
                        "this string ends with a curly quote, ”, where Scheme needs a straight one, \"";
                    return Err(self.error(start..start + 1, message));
                }
                None => return Err(self.unclosed(start..start + 1, format!("this {quote} is never closed"))),
            }
        }
    }

    fn escape(&mut self, start: usize) -> Result<Option<char>> {
        let indentation = |c: char| !matches!(c, ' ' | '\t');
        if self.rest().trim_start_matches([' ', '\t']).starts_with('\n') {
            self.take_until(indentation);
            self.at += 1;
            self.take_until(indentation);
            return Ok(None);
        }
        let Some(letter) = self.next_char() else { return Ok(None) };
        let meaning = match letter {
            '\\' | '"' | '|' | '\'' => Some(letter),
            'x' => from_hex(self.take_until(|c| !c.is_ascii_hexdigit())).filter(|_| self.eat(";")),
            _ => ESCAPES.iter().find(|&&(other, _)| other == letter).map(|&(_, meaning)| meaning),
        };
        meaning.map(Some).ok_or_else(|| {
            let message = format!("{} means nothing in a string", &self.source.text[start..self.at]);
            let error = self.error(start..self.at, message);
            error.note("for a backslash itself, as in an L-system's roll, write two: \\\\")
        })
    }

    fn hash(&mut self, depth: usize) -> Result<Datum> {
        let start = self.at;
        if self.eat("#\\") {
            self.next_char();
            self.take_until(ends_token);
            let name = &self.source.text[start + 2..self.at];
            let unknown = || format!("there is no character named #\\{}", shortened(name, 40));
            let character = character_named(name).ok_or_else(|| self.error(start..self.at, unknown()))?;
            return Ok(Datum::Atom(Atom::Plain(character.into())));
        }
        if let Some(atom) = self.label(depth)? {
            return Ok(Datum::Atom(atom));
        }
        let token = self.take_until(ends_token);
        if matches!(token, "#" | "#u8") && self.rest().starts_with('(') {
            let (items, None) = self.items(depth)? else {
                return Err(self.error(start..self.at, "a vector cannot have a dot in it"));
            };
            if token == "#" {
                return Ok(Datum::Vector(items.into()));
            }
            let byte = |item: &Syntax| {
                byte_of(item).ok_or_else(|| item.error("a bytevector holds whole numbers from 0 to 255"))
            };
            let bytes = items.iter().map(byte).collect::<Result<_>>()?;
            return Ok(Datum::Atom(Atom::Bytes(Rc::new(Bytes::new(bytes)))));
        }
        let atom = match token.to_ascii_lowercase().as_str() {
            "#t" | "#true" => Some(Atom::Plain(true.into())),
            "#f" | "#false" => Some(Atom::Plain(false.into())),
            _ if token.len() > 2 && token.starts_with("#:") => Some(Atom::Keyword(token.into())),
            _ if token.starts_with("#%") => return Ok(Datum::Ident(Ident::Plain(token.into()))),
            _ => self.number(token)?,
        };
        atom.map(Datum::Atom).ok_or_else(|| {
            let message = format!("{} is not something that Frond can read", shortened(token, 40));
            let error = self.error(start..self.at, message);
            let is_hex = |text: &str| from_hex(text).is_some() || text.chars().all(|c| c.is_ascii_hexdigit());
            match token.len() {
                // The lengths of #rgb, #rrggbb and #rrggbbaa.
                4 | 7 | 9 if is_hex(&token[1..]) => error.note(format!("a colour is a string: \"{token}\"")),
                1 => error.note("a comment starts with a semicolon"),
                _ => error,
            }
        })
    }

    /// `#1=datum` or `#1#`, if one of them comes next.
    fn label(&mut self, depth: usize) -> Result<Option<Atom>> {
        let (start, rest) = (self.at, &self.rest()[1..]);
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &rest[..rest.len() - after.len()];
        let (Ok(label), true) = (digits.parse(), after.starts_with(['=', '#'])) else { return Ok(None) };
        self.at += digits.len() + 2;
        if after.starts_with('#') {
            return Ok(Some(Atom::Reference(label)));
        }
        Ok(Some(Atom::Labelled(label, Rc::new(self.prefixed(start, depth)?))))
    }

    fn number(&self, token: &str) -> Result<Option<Atom>> {
        let number = numeral::parse(token, 10).map_err(|flaw| {
            self.error(self.at - token.len()..self.at, format!("the number {} {flaw}", shortened(token, 40)))
        })?;
        Ok(number.map(|number| Atom::Number(Rc::new(number))))
    }

    fn token(&mut self) -> Result<Datum> {
        let start = self.at;
        let token = self.take_until(ends_token);
        let pasted = |(at, c): (usize, char)| {
            let (name, plain) = match c {
                '“' | '”' | '„' => ("curly quote", "a straight one, \""),
                '‘' | '’' => ("curly quote", "a straight one, '"),
                '−' | '–' | '—' => ("typeset dash", "a plain minus, -"),
                _ => return None,
            };
            let message = format!("this is a {name}, {c}, where Scheme needs {plain}");
            let error = self.error(start + at..start + at + c.len_utf8(), message);
            Some(error.note("these come with text copied from a web page or a word processor: type it again"))
        };
        if let Some(error) = token.char_indices().find_map(pasted) {
            return Err(error);
        }
        if token == "." {
            let message = "a dot belongs only before the last item of a pair, as in (a . b)";
            return Err(self.error(start..self.at, message));
        }
        if let Some(number) = self.number(token)? {
            return Ok(Datum::Atom(number));
        }
        let DialectFlags { folds_case, is_berkeley, .. } = self.dialect_flags;
        let name: Name = if folds_case { token.to_lowercase().into() } else { token.into() };
        Ok(match &*name {
            "nil" if is_berkeley => Datum::List([].into()),
            "true" | "false" if is_berkeley => Datum::Atom(Atom::Plain((&*name == "true").into())),
            _ => Datum::Ident(Ident::Plain(name)),
        })
    }
}

/// What follows `#\`: the character itself, its name, or `x` and its code.
fn character_named(name: &str) -> Option<char> {
    let named = CHARACTER_NAMES.iter().find(|(other, _)| other.eq_ignore_ascii_case(name));
    name.parse().ok().or(named.map(|&(_, c)| c)).or_else(|| from_hex(name.strip_prefix('x')?))
}

fn from_hex(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

fn byte_of(item: &Syntax) -> Option<u8> {
    let Atom::Number(number) = item.atom()? else { return None };
    if let Number::Whole(whole) = &**number { whole.to_u8() } else { None }
}

/// The innermost thing that a text stops in the middle of.
#[derive(Clone, Copy)]
pub enum Unfinished {
    List { start: usize },
    Other,
}

/// `None` unless the prompt should ask for more.
pub fn unfinished(text: &str) -> Option<Unfinished> {
    let source = Source::new("", text.to_owned(), "");
    let mut reader = Reader::new(&source, 0);
    reader.read_all().err().and(reader.unfinished)
}

/// The words of an entry such as `(help forward)`, with or without its brackets.
pub fn entry_words(text: &str) -> Option<Vec<String>> {
    let forms = Reader::new(&Source::new("", text.to_owned(), ""), 0).read_all().ok()?;
    let items = if let [form] = &forms[..] { form.list().unwrap_or(&forms) } else { &forms };
    let word = |item: &Syntax| item.place.text().trim_matches(['\'', '"']).to_owned();
    Some(items.iter().map(word).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_entry_points_at_its_innermost_open_bracket() {
        assert!(matches!(unfinished("(a (b c) (d"), Some(Unfinished::List { start: 9 })));
        assert!(matches!(unfinished("(a \"b"), Some(Unfinished::Other)));
    }

    #[test]
    fn a_mistake_that_more_text_cannot_mend_is_not_unfinished() {
        assert!(unfinished("(a))").is_none());
        assert!(unfinished("(a]").is_none());
    }

    #[test]
    fn a_character_is_given_by_itself_by_name_or_by_code() {
        let expected = [Some('x'), Some(' '), Some('A'), None];
        assert_eq!(["x", "Space", "x41", "spice"].map(character_named), expected);
    }
}
