//! Primitives on characters.

use crate::scheme::data::{Fallible, Fault, Kind, Object};
use crate::scheme::vm::primitives;

primitives!(
    /// (char? value)
    /// Whether the value is a character.
    /// > (char? #\F)  => #t
    fn is_char(value: Object) -> bool {
        value.is(Kind::Char)
    }

    /// (char->integer char)
    /// The character's Unicode number.
    /// > (char->integer #\A)  => 65
    fn char_to_integer(character: char) -> usize {
        character as usize
    }

    /// (integer->char number)
    /// The character with this Unicode number.
    /// > (integer->char 955)  => #\λ
    fn integer_to_char(number: Object) -> Fallible<char> {
        let character = number.as_small().and_then(|code| char::from_u32(code.try_into().ok()?));
        character.ok_or_else(|| Fault::wrong("a Unicode character's number", number))
    }

    /// (char-upcase char)
    /// The capital letter.
    /// > (char-upcase #\a)  => #\A
    fn upcase(character: char) -> char {
        single(character.to_uppercase()).unwrap_or(character)
    }

    /// (char-downcase|char-foldcase char)
    /// The small letter.
    /// > (char-downcase #\A)  => #\a
    fn downcase(character: char) -> char {
        single(character.to_lowercase()).unwrap_or(character)
    }

    /// (char-alphabetic? char)
    /// Whether it is a letter.
    /// > (char-alphabetic? #\+)  => #f
    fn is_alphabetic(character: char) -> bool {
        character.is_alphabetic()
    }

    /// (char-numeric? char)
    /// Whether it is a digit.
    /// > (char-numeric? #\7)  => #t
    fn is_numeric(character: char) -> bool {
        digit_value(character).is_some()
    }

    /// (char-whitespace? char)
    /// Whether it is a space, a tab, a line end or the like.
    /// > (char-whitespace? #\space)  => #t
    fn is_whitespace(character: char) -> bool {
        character.is_whitespace()
    }

    /// (char-upper-case? char)
    /// Whether it is a capital letter.
    /// > (char-upper-case? #\F)  => #t
    fn is_upper_case(character: char) -> bool {
        character.is_uppercase()
    }

    /// (char-lower-case? char)
    /// Whether it is a small letter.
    /// > (char-lower-case? #\F)  => #f
    fn is_lower_case(character: char) -> bool {
        character.is_lowercase()
    }

    /// (digit-value char)
    /// The digit's value, or `#f`.
    /// > (digit-value #\7)  => 7
    fn digit_value(character: char) -> Option<usize> {
        // ASCII, Arabic, Thai, Lao, Tibetan and the full-width forms; then the Indic scripts.
        let zeros = [0x30, 0x660, 0x6f0, 0xe50, 0xed0, 0xf20, 0xff10];
        let zeros = zeros.into_iter().chain((0x966..=0xde6).step_by(0x80));
        zeros.filter_map(|zero| (character as usize).checked_sub(zero)).find(|offset| *offset < 10)
    }
);

/// In the form in which case is ignored.
pub fn folded(chars: &[char]) -> Vec<char> {
    chars.iter().flat_map(|c| c.to_uppercase()).flat_map(char::to_lowercase).collect()
}

fn single(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}
