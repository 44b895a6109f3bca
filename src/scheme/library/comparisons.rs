//! The ordering of characters and strings.

use std::cmp::Ordering;
use std::rc::Rc;

use super::characters::folded;
use crate::scheme::data::Text;
use crate::scheme::vm::primitives;

/// Each row has a sign, what it means, its test, its answer for a and b, and four functions' names.
macro_rules! comparisons {
    ($($sign:literal $meaning:literal $holds:ident $answer:literal
       $chars:ident $folded_chars:ident $strings:ident $folded_strings:ident;)*) => {
        primitives!($(
            #[doc = concat!(" (char", $sign, "? a more ...)")]
            #[doc = concat!(" Whether each character ", $meaning, " the next.")]
            #[doc = concat!(" > (char", $sign, "? #\\a #\\b)  => ", $answer)]
            fn $chars(first: char, more: Vec<char>) -> bool {
                ordered(first, more, Ordering::$holds, char::cmp)
            }

            #[doc = concat!(" (char-ci", $sign, "? a more ...)")]
            /// The same, ignoring case.
            #[doc = concat!(" > (char-ci", $sign, "? #\\a #\\B)  => ", $answer)]
            fn $folded_chars(first: char, more: Vec<char>) -> bool {
                ordered(first, more, Ordering::$holds, |&a, &b| folded(&[a]).cmp(&folded(&[b])))
            }

            #[doc = concat!(" (string", $sign, "? a more ...)")]
            #[doc = concat!(" Whether each string ", $meaning, " the next.")]
            #[doc = concat!(" > (string", $sign, "? \"a\" \"b\")  => ", $answer)]
            fn $strings(first: Rc<Text>, more: Vec<Rc<Text>>) -> bool {
                ordered(first, more, Ordering::$holds, |a, b| a.chars.cmp(&b.chars))
            }

            #[doc = concat!(" (string-ci", $sign, "? a more ...)")]
            /// The same, ignoring case.
            #[doc = concat!(" > (string-ci", $sign, "? \"a\" \"B\")  => ", $answer)]
            fn $folded_strings(first: Rc<Text>, more: Vec<Rc<Text>>) -> bool {
                let key = |text: &Text| folded(&text.chars.borrow());
                ordered(first, more, Ordering::$holds, |a, b| key(a).cmp(&key(b)))
            }
        )*);
    };
}

comparisons! {
    "=" "equals" is_eq "#f" char_eq char_ci_eq string_eq string_ci_eq;
    "<" "comes before" is_lt "#t" char_lt char_ci_lt string_lt string_ci_lt;
    ">" "comes after" is_gt "#f" char_gt char_ci_gt string_gt string_ci_gt;
    "<=" "does not come after" is_le "#t" char_le char_ci_le string_le string_ci_le;
    ">=" "does not come before" is_ge "#f" char_ge char_ci_ge string_ge string_ci_ge;
}

fn ordered<T>(
    first: T,
    more: Vec<T>,
    holds: fn(Ordering) -> bool,
    compare: impl Fn(&T, &T) -> Ordering,
) -> bool {
    [&first].into_iter().chain(&more).zip(&more).all(|(a, b)| holds(compare(a, b)))
}
