//! Values as text: `display`, `write`, and the short descriptions in errors.

use steel::SteelVal;

use super::number::Number;
use super::numeral;
use super::primitives::{Port, Snapshot};
use super::reader::{CHARACTER_NAMES, ESCAPES, ends_token};
use super::value::{self, Bytes, EndOfFile, RecordType, Value};
use crate::error::{Result, shortened};
use crate::limits::{Budget, deeper};
use crate::lsystem::System;
use crate::scene::Scene;

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    Display,
    Write,
}

pub fn printed(value: &Value, manner: Manner, budget: &Budget) -> Result<String> {
    let text = Printer::run(value, manner, &|length| budget.afford(length, 8).is_ok());
    budget.afford(text.len(), 8).map(|()| text)
}

/// The start of the written form.
pub fn glimpse(value: &Value) -> String {
    const LENGTH: usize = 60;
    shortened(&Printer::run(value, Manner::Write, &|length| length <= 4 * LENGTH), LENGTH)
}

/// Such as `the string "10"`.
pub fn describe(value: &Value) -> String {
    let kind = match value {
        SteelVal::Void => {
            return "no value (commands such as forward, set! and display give none)".to_owned();
        }
        SteelVal::ListV(list) if list.is_empty() => return "the empty list".to_owned(),
        SteelVal::VectorV(values) => return format!("{} values at once", values.len()),
        SteelVal::BoolV(_) => return glimpse(value),
        SteelVal::CharV(_) => "character",
        SteelVal::ListV(_) => "list",
        SteelVal::Pair(_) => "pair",
        SteelVal::SymbolV(_) if value::keyword(value).is_some() => "keyword",
        SteelVal::SymbolV(_) => "symbol",
        SteelVal::MutableVector(_) => value::with_vector(value, |_| "vector").unwrap_or("record"),
        _ if value::is_procedure(value) => return "a function".to_owned(),
        _ if super::number::is_number(value) => "number",
        _ if value::is::<value::Text>(value) => "string",
        _ if value::is::<Bytes>(value) => "bytevector",
        _ => {
            return format!(
                "{} {}",
                if kind_of(value).starts_with(['e', 'L', 'o']) { "an" } else { "a" },
                kind_of(value)
            );
        }
    };
    format!("the {kind} {}", glimpse(value))
}

fn kind_of(value: &Value) -> &'static str {
    let kinds = [
        (value::is_procedure(value), "procedure"),
        (value::is::<Scene>(value), "scene"),
        (value::is::<Snapshot>(value), "snapshot"),
        (value::is::<System>(value), "L-system"),
        (value::is::<Port>(value), "port"),
        (value::is::<EndOfFile>(value), "eof"),
        (value::is::<RecordType>(value), "record-type"),
        (matches!(value, SteelVal::Void), "void"),
    ];
    kinds.iter().find(|(holds, _)| *holds).map_or("object", |(_, kind)| kind)
}

struct Printer<'a> {
    text: String,
    manner: Manner,
    /// Whether to go on, at this length.
    has_room: &'a dyn Fn(usize) -> bool,
    /// The vectors being printed, each with a label if it has been met inside itself.
    open: rustc_hash::FxHashMap<usize, Option<usize>>,
    labels: usize,
}

impl Printer<'_> {
    fn run(value: &Value, manner: Manner, has_room: &dyn Fn(usize) -> bool) -> String {
        let mut printer =
            Printer { text: String::new(), manner, has_room, open: Default::default(), labels: 0 };
        printer.value(value);
        printer.text
    }

    fn value(&mut self, value: &Value) {
        let plain = self.manner == Manner::Display;
        match value {
            SteelVal::BoolV(truth) => self.text += if *truth { "#t" } else { "#f" },
            SteelVal::CharV(c) if plain => self.text.push(*c),
            SteelVal::CharV(c) => match CHARACTER_NAMES.iter().find(|(_, other)| other == c) {
                Some((name, _)) => self.text.extend(["#\\", name]),
                None if c.is_control() => self.text += &format!("#\\x{:x}", u32::from(*c)),
                None => self.text.extend(['#', '\\', *c]),
            },
            SteelVal::SymbolV(name) if plain || !needs_bars(name) => self.text += name,
            SteelVal::SymbolV(name) => self.quoted(name, '|'),
            SteelVal::ListV(_) | SteelVal::Pair(_) => {
                let (items, tail) = value::spine(value);
                self.items("(", &items);
                if let Some(tail) = tail {
                    self.items(" . ", &[tail]);
                }
                self.text.push(')');
            }
            SteelVal::VectorV(values) => self.items("", &values.iter().cloned().collect::<Vec<Value>>()),
            SteelVal::MutableVector(vector) => self.vector(vector.as_ptr_usize(), &vector.get()),
            _ => match (Number::of(value), value::text(value), value::inner::<Bytes>(value)) {
                (Some(number), ..) => self.text += &numeral::spell(&number, 10),
                (_, Some(text), _) if plain => self.text += &text,
                (_, Some(text), _) => self.quoted(&text, '"'),
                (.., Some(bytes)) => {
                    self.text += &format!(
                        "#u8({})",
                        bytes.0.borrow().iter().map(u8::to_string).collect::<Vec<_>>().join(" ")
                    )
                }
                _ => self.text.extend(["#<", kind_of(value), ">"]),
            },
        }
    }

    fn items(&mut self, opening: &str, items: &[Value]) {
        self.text += opening;
        for (index, item) in items.iter().enumerate() {
            if !(self.has_room)(self.text.len()) {
                return;
            }
            self.text += if index == 0 { "" } else { " " };
            deeper(|| self.value(item));
        }
    }

    fn vector(&mut self, address: usize, slots: &[Value]) {
        if let Some(label) = self.open.get_mut(&address) {
            self.text += &format!("#{}#", label.get_or_insert(self.labels));
            self.labels += usize::from(*label == Some(self.labels));
            return;
        }
        self.open.insert(address, None);
        let start = self.text.len();
        if let Some(kind) = slots.first().and_then(value::inner::<RecordType>) {
            self.text.extend(["#<", &kind.name]);
            kind.fields
                .iter()
                .zip(slots[1..].chunks(1))
                .for_each(|(field, slot)| self.items(&format!(" {field}: "), slot));
            self.text.push('>');
        } else {
            self.items("#(", slots);
            self.text.push(')');
        }
        if let Some(Some(label)) = self.open.remove(&address) {
            self.text.insert_str(start, &format!("#{label}="));
        }
    }

    fn quoted(&mut self, text: &str, quote: char) {
        self.text.push(quote);
        for c in text.chars() {
            match ESCAPES.iter().find(|(_, other)| *other == c) {
                Some(&(letter, _)) => self.text.extend(['\\', letter]),
                None if c == quote || c == '\\' => self.text.extend(['\\', c]),
                None if c.is_control() => self.text += &format!("\\x{:x};", u32::from(c)),
                None => self.text.push(c),
            }
        }
        self.text.push(quote);
    }
}

/// Whether the name would read back as something else.
fn needs_bars(name: &str) -> bool {
    let odd_start = name.starts_with(['\'', '#']) && !name.starts_with("#:");
    matches!(name, "" | ".")
        || odd_start
        || name.contains(|c| ends_token(c) || c == '|')
        || !matches!(numeral::parse(name, 10), Ok(None))
}
