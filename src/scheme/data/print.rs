//! Objects as text: `display`, `write`, and the short descriptions in errors.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::external::{Bytes, Text};
use super::heap::Heap;
use super::numeral;
use super::object::{Kind, Object};
use super::spelling::{CHARACTER_NAMES, ESCAPES, ends_token};
use crate::error::{Result, shortened};
use crate::limits::{Budget, grow_stack};

#[derive(Clone, Copy, PartialEq)]
pub enum PrintMode {
    Display,
    Write,
    /// Labels everything that occurs twice, and not only cycles.
    WriteShared,
}

pub fn printed(heap: &Heap, object: Object, mode: PrintMode, budget: &Budget) -> Result<String> {
    let text = print(heap, object, mode, usize::MAX, &|length| budget.check_allocation(length, 8).is_ok());
    budget.check_allocation(text.len(), 8).map(|()| text)
}

/// The start of the written form.
pub fn glimpse(heap: &Heap, object: Object) -> String {
    const LENGTH: usize = 60;
    // A character takes up to four bytes.
    shortened(&print(heap, object, PrintMode::Write, 4 * LENGTH, &|length| length <= 4 * LENGTH), LENGTH)
}

/// Whether to go on printing, when the text has this many bytes.
type HasRoom<'a> = &'a dyn Fn(usize) -> bool;

/// The search for cycles looks at no more than `steps` objects.
fn print(heap: &Heap, object: Object, mode: PrintMode, steps: usize, has_room: HasRoom) -> String {
    let labels = needing_labels(heap, object, mode, steps);
    let mut printer = Printer { heap, text: String::new(), mode, has_room, labels, labels_written: 0 };
    printer.object(object);
    printer.text
}

/// Such as `the string "10"`.
pub fn describe(heap: &Heap, object: Object) -> String {
    let noun = match object.kind() {
        _ if object == Object::VOID => {
            return "no value (commands such as forward, set! and display give none)".to_owned();
        }
        _ if object == Object::NULL => return "the empty list".to_owned(),
        _ if object.as_bool().is_some() => return glimpse(heap, object),
        _ if object.is_procedure() => return "a function".to_owned(),
        _ if object.is_number() => "number",
        Kind::Values => return format!("{} values at once", heap.items(object).len()),
        Kind::Char => "character",
        Kind::Pair => {
            let mut pairs = heap.pairs(object);
            pairs.by_ref().for_each(drop);
            match pairs.rest {
                Object::NULL => "list",
                rest if rest.is(Kind::Pair) => "circular list",
                _ => "pair",
            }
        }
        Kind::Symbol if heap.keyword(object).is_some() => "keyword",
        Kind::Symbol => "symbol",
        Kind::Vector => "vector",
        Kind::Record => "record",
        Kind::Text | Kind::Bytes => noun_of(heap, object),
        _ => return with_article(noun_of(heap, object)),
    };
    format!("the {noun} {}", glimpse(heap, object))
}

pub fn with_article(noun: &str) -> String {
    let sounds_like_a_vowel = noun.starts_with(['a', 'e', 'i', 'o', 'u']) || noun.starts_with("L-");
    format!("{} {noun}", if sounds_like_a_vowel { "an" } else { "a" })
}

/// For an object that has no written form.
fn noun_of(heap: &Heap, object: Object) -> &'static str {
    match object {
        Object::END_OF_FILE => "eof",
        Object::VOID => "void",
        _ if object.is_procedure() => "procedure",
        _ if object.is(Kind::RecordType) => "record-type",
        _ => heap.external(object).map_or("object", |external| external.noun()),
    }
}

/// The objects that get a label, each with its number once it has been written.
type Labels = FxHashMap<Object, Option<usize>>;

fn shown_parts(heap: &Heap, object: Object) -> &[Object] {
    match object.kind() {
        Kind::Pair | Kind::Vector | Kind::Record | Kind::Values => heap.parts(object),
        _ => &[],
    }
}

/// Searches depth first, through at most `steps` objects, for those that are met inside themselves.
fn needing_labels(heap: &Heap, root: Object, mode: PrintMode, steps: usize) -> Labels {
    let (mut labels, mut is_open) = (Labels::default(), FxHashMap::default());
    if shown_parts(heap, root).is_empty() {
        return labels;
    }
    is_open.insert(root, true);
    let mut path = vec![(root, shown_parts(heap, root).iter())];
    for _ in 0..steps {
        let Some((object, parts)) = path.last_mut() else { break };
        match parts.next() {
            None => {
                is_open.insert(*object, false);
                path.pop();
            }
            Some(&part) if shown_parts(heap, part).is_empty() => {}
            Some(&part) => match is_open.get(&part) {
                Some(false) if mode != PrintMode::WriteShared => {}
                Some(_) => _ = labels.insert(part, None),
                None => {
                    is_open.insert(part, true);
                    path.push((part, shown_parts(heap, part).iter()));
                }
            },
        }
    }
    labels
}

struct Printer<'a> {
    heap: &'a Heap,
    text: String,
    mode: PrintMode,
    has_room: HasRoom<'a>,
    labels: Labels,
    labels_written: usize,
}

impl Printer<'_> {
    fn object(&mut self, object: Object) {
        match self.labels.get_mut(&object) {
            Some(Some(label)) => return self.text += &format!("#{label}#"),
            Some(label) => {
                self.text += &format!("#{}=", label.insert(self.labels_written));
                self.labels_written += 1;
            }
            None => {}
        }
        let heap = self.heap;
        if object.is(Kind::Pair) {
            self.list(object);
        } else if let Some(items) = heap.items_of(Kind::Vector, object) {
            self.items("#(", items);
            self.text.push(')');
        } else if let Some(values) = heap.items_of(Kind::Values, object) {
            self.items("", values);
        } else if let Some((kind, fields)) = heap.record(object) {
            self.text.extend(["#<", &kind.name]);
            for (name, field) in kind.fields.iter().zip(fields.chunks(1)) {
                self.items(&format!(" {name}: "), field);
            }
            self.text.push('>');
        } else {
            self.atom(object);
        }
    }

    fn atom(&mut self, object: Object) {
        let (heap, plain) = (self.heap, self.mode == PrintMode::Display);
        if let Some(truth) = object.as_bool() {
            self.text += if truth { "#t" } else { "#f" };
        } else if object == Object::NULL {
            self.text += "()";
        } else if let Some(integer) = object.as_small() {
            self.text += itoa::Buffer::new().format(integer);
        } else if let Some(number) = heap.as_number(object) {
            self.text += &numeral::spell(&number, 10);
        } else if let Some(c) = object.as_char() {
            match CHARACTER_NAMES.iter().find(|(_, other)| *other == c) {
                _ if plain => self.text.push(c),
                Some((name, _)) => self.text.extend(["#\\", name]),
                None if c.is_control() => self.text += &format!("#\\x{:x}", u32::from(c)),
                None => self.text.extend(['#', '\\', c]),
            }
        } else if let Some(name) = heap.symbol_name(object) {
            if plain || !needs_bars(name) { self.text += name } else { self.quoted(name, '|') }
        } else if let Some(text) = heap.get::<Text>(object) {
            if plain {
                self.text.extend(text.chars.borrow().iter())
            } else {
                self.quoted(&text.string(), '"')
            }
        } else if let Some(Bytes(bytes)) = heap.get(object) {
            let bytes: Vec<Object> = bytes.borrow().iter().map(|&byte| Object::count(byte.into())).collect();
            self.items("#u8(", &bytes);
            self.text.push(')');
        } else {
            self.text.extend(["#<", noun_of(heap, object), ">"]);
        }
    }

    fn list(&mut self, mut rest: Object) {
        let mut opening = "(";
        while let Some((item, after)) = self.heap.pair(rest) {
            if !(self.has_room)(self.text.len()) {
                return;
            }
            self.items(opening, &[item]);
            (opening, rest) = (" ", after);
            if self.labels.contains_key(&rest) {
                break;
            }
        }
        if rest != Object::NULL {
            self.items(" . ", &[rest]);
        }
        self.text.push(')');
    }

    fn items(&mut self, opening: &str, items: &[Object]) {
        self.text += opening;
        for (index, &item) in items.iter().enumerate() {
            if !(self.has_room)(self.text.len()) {
                return;
            }
            self.text += if index == 0 { "" } else { " " };
            grow_stack(|| self.object(item));
        }
    }

    fn quoted(&mut self, text: &str, quote: char) {
        self.text.push(quote);
        for c in text.chars() {
            match ESCAPES.iter().find(|(_, other)| *other == c) {
                Some(&(letter, _)) => self.text.extend(['\\', letter]),
                None if c == quote || c == '\\' => self.text.extend(['\\', c]),
                None if c.is_control() => drop(write!(self.text, "\\x{:x};", u32::from(c))),
                None => self.text.push(c),
            }
        }
        self.text.push(quote);
    }
}

/// Whether the name would read back as something else, here or in a Scheme with complex numbers.
fn needs_bars(name: &str) -> bool {
    let odd_start = name.starts_with(['\'', '#']) && !name.starts_with("#:");
    let signed = name.strip_prefix(['+', '-']).map(str::to_ascii_lowercase);
    matches!(name, "" | ".")
        || odd_start
        || signed.is_some_and(|rest| rest == "i" || rest.starts_with("inf.0") || rest.starts_with("nan.0"))
        || name.contains(|c| ends_token(c) || c == '|' || c == '\\')
        || !matches!(numeral::parse(name, 10), Ok(None))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_gets_a_label_and_other_sharing_only_on_request() {
        let heap = &mut Heap::new();
        let inner = heap.list(&[Object::count(1)]);
        let outer = heap.list(&[inner, inner]);
        assert_eq!(glimpse(heap, outer), "((1) (1))");
        assert_eq!(print(heap, outer, PrintMode::WriteShared, usize::MAX, &|_| true), "(#0=(1) #0#)");
        heap.set_word(inner, 1, inner);
        assert_eq!(glimpse(heap, inner), "#0=(1 . #0#)");
    }

    #[test]
    fn a_symbol_gets_bars_if_it_would_read_back_as_something_else() {
        assert!(["", ".", "12", "+i", "two words", "#t"].into_iter().all(needs_bars));
        assert!(!["+", "1+", "...", "#:key", "a.b"].into_iter().any(needs_bars));
    }
}
