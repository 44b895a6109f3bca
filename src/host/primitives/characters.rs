//! Characters, and the ordering of characters and strings.

use std::cmp::Ordering;

use super::{Args, Table};
use crate::host::fault::Outcome;
use crate::host::value::Value;

pub static CHARACTERS: Table = primitives! {
    "(char? value)", "Whether the value is a character.", "(char? #\\F)  => #t" => |_, a| Ok(matches!(a[0], Value::CharV(_)));
    "(char->integer char)", "The character's Unicode number.", "(char->integer #\\A)  => 65" => |_, a| Ok(a.char(0)? as usize);
    "(integer->char number)", "The character with this Unicode number.", "(integer->char 955)  => #\\λ"
        => |_, a| a.read(0, "a Unicode character's number", |number| char::from_u32(number.as_isize()?.try_into().ok()?));
    "(char-upcase char)", "The capital letter.", "(char-upcase #\\a)  => #\\A" => |_, a| a.char(0).map(|c| single(c.to_uppercase()).unwrap_or(c));
    "(char-downcase|char-foldcase char)", "The small letter.", "(char-downcase #\\A)  => #\\a" => |_, a| a.char(0).map(|c| single(c.to_lowercase()).unwrap_or(c));
    "(char-alphabetic? char)", "Whether it is a letter.", "(char-alphabetic? #\\+)  => #f" => |_, a| a.char(0).map(char::is_alphabetic);
    "(char-numeric? char)", "Whether it is a digit.", "(char-numeric? #\\7)  => #t" => |_, a| Ok(digit(a.char(0)?).is_some());
    "(char-whitespace? char)", "Whether it is a space, a tab, a line end or the like.", "(char-whitespace? #\\space)  => #t" => |_, a| a.char(0).map(char::is_whitespace);
    "(char-upper-case? char)", "Whether it is a capital letter.", "(char-upper-case? #\\F)  => #t" => |_, a| a.char(0).map(char::is_uppercase);
    "(char-lower-case? char)", "Whether it is a small letter.", "(char-lower-case? #\\F)  => #f" => |_, a| a.char(0).map(char::is_lowercase);
    "(digit-value char)", "The digit's value, or `#f`.", "(digit-value #\\7)  => 7" => |_, a| a.char(0).map(digit);
};

macro_rules! comparisons {
    ($($sign:literal $meaning:literal $holds:ident $answer:literal;)*) => {
        primitives! {$(
            concat!("(char", $sign, "? a more ...)"), concat!("Whether each character ", $meaning, " the next."),
                concat!("(char", $sign, "? #\\a #\\b)  => ", $answer) => |_, a| ordered(a.all(Args::char)?, Ordering::$holds);
            concat!("(char-ci", $sign, "? a more ...)"), "The same, ignoring case.",
                concat!("(char-ci", $sign, "? #\\a #\\B)  => ", $answer) => |_, a| ordered(a.all(|a, at| Ok(folded(&a.char(at)?.to_string())))?, Ordering::$holds);
            concat!("(string", $sign, "? a more ...)"), concat!("Whether each string ", $meaning, " the next."),
                concat!("(string", $sign, "? \"a\" \"b\")  => ", $answer) => |_, a| ordered(a.all(Args::string)?, Ordering::$holds);
            concat!("(string-ci", $sign, "? a more ...)"), "The same, ignoring case.",
                concat!("(string-ci", $sign, "? \"a\" \"B\")  => ", $answer) => |_, a| ordered(a.all(|a, at| Ok(folded(&a.string(at)?)))?, Ordering::$holds);
        )*}
    };
}

pub static COMPARISONS: Table = comparisons! {
    "=" "equals" is_eq "#f";
    "<" "comes before" is_lt "#t";
    ">" "comes after" is_gt "#f";
    "<=" "does not come after" is_le "#t";
    ">=" "does not come before" is_ge "#f";
};

fn ordered<T: Ord>(items: Vec<T>, holds: fn(Ordering) -> bool) -> Outcome<bool> {
    Ok(items.windows(2).all(|pair| holds(pair[0].cmp(&pair[1]))))
}

pub fn folded(text: &str) -> String {
    text.to_uppercase().chars().flat_map(char::to_lowercase).collect()
}

fn single(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

/// The digits of ASCII, Arabic, the Indic scripts, Thai, Lao, Tibetan and the full-width forms.
fn digit(c: char) -> Option<usize> {
    let zeros =
        [0x30, 0x660, 0x6f0, 0xe50, 0xed0, 0xf20, 0xff10].into_iter().chain((0x966..=0xde6).step_by(0x80));
    zeros.filter_map(|zero| (c as usize).checked_sub(zero)).find(|offset| *offset < 10)
}
