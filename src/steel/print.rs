//! Writes Steel's values for messages. Steel's own printer may never end on a value that is cyclic or much shared, and it
//! calls the embedder's code.

use steel::SteelVal;

use crate::error::shortened;

/// As an error shows it.
pub fn shown(value: &SteelVal) -> String {
    written(value, 60)
}

/// In at most about so many characters.
pub fn written(value: &SteelVal, length: usize) -> String {
    let mut text = String::new();
    write(value, length, &mut text);
    shortened(&text, length).to_string()
}

/// Each level writes something, so the length limits the depth too.
fn write(value: &SteelVal, length: usize, text: &mut String) {
    let mut sequence = |open: &str, separator: &str, items: &mut dyn Iterator<Item = &SteelVal>| {
        text.push_str(open);
        for (index, item) in items.enumerate() {
            if text.len() > length {
                return;
            }
            text.push_str(if index > 0 { separator } else { "" });
            write(item, length, text);
        }
        text.push(')');
    };
    match value {
        SteelVal::ListV(list) => sequence("(", " ", &mut list.iter()),
        SteelVal::VectorV(vector) => sequence("#(", " ", &mut vector.iter()),
        SteelVal::MutableVector(vector) => sequence("#(", " ", &mut vector.get().iter()),
        SteelVal::Pair(pair) => sequence("(", " . ", &mut [pair.car_ref(), pair.cdr_ref()].into_iter()),
        SteelVal::BoolV(truth) => text.push_str(if *truth { "#t" } else { "#f" }),
        SteelVal::NumV(_)
        | SteelVal::IntV(_)
        | SteelVal::BigNum(_)
        | SteelVal::Rational(_)
        | SteelVal::BigRational(_)
        | SteelVal::Complex(_)
        | SteelVal::CharV(_)
        | SteelVal::StringV(_)
        | SteelVal::SymbolV(_)
        | SteelVal::Void => text.push_str(&value.to_string()),
        SteelVal::HashMapV(_) => text.push_str("#<hash>"),
        SteelVal::CustomStruct(_) => text.push_str("#<struct>"),
        _ if value.is_function() => text.push_str("#<function>"),
        _ => text.push_str("#<value>"),
    }
}
