//! Strings: mutable, and indexed by character in constant time.

use super::vectors::{copy_into, filled};
use super::{Args, Table, characters};
use crate::host::fault::Outcome;
use crate::host::value::{self, Text};

pub static STRINGS: Table = primitives! {
    "(string? value)", "Whether the value is a string.", "(string? \"F\")  => #t" => |_, a| Ok(value::is::<Text>(&a[0]));
    "(string char ...)", "A string of the characters.", "(string #\\F #\\+)  => \"F+\"" => |_, a| a.all(Args::char).map(value::characters);
    "(make-string count [char])", "A string of one character many times.", "(make-string 3 #\\F)  => \"FFF\""
        => |w, a| filled(w, &a, a.maybe(1, Args::char)?.unwrap_or(' ')).map(value::characters);
    "(string-length string)", "The number of characters.", "(string-length \"F+F\")  => 3" => |_, a| Ok(a.text(0)?.chars.borrow().len());
    "(string-ref string index)", "The character at that index, counted from 0.", "(string-ref \"F+F\" 1)  => #\\+" => |_, a| {
        let text = a.text(0)?;
        let chars = text.chars.borrow();
        Ok(chars[a.index(1, chars.len())?])
    };
    "(string-set! string index char)", "Changes one character.", "(define s (make-string 2 #\\a)) (string-set! s 0 #\\b) s  => \"ba\"" => |_, a| {
        let text = a.text(0)?;
        let at = a.index(1, text.chars.borrow().len())?;
        a.char(2).map(|c| text.chars.borrow_mut()[at] = c)
    };
    "(substring|string-copy string [start] [end])", "A new string of the characters from start up to end.", "(substring \"leaflet\" 0 4)  => \"leaf\""
        => |_, a| piece(&a, 0).map(value::characters);
    "(string-append string ...)", "The strings joined into one.", "(string-append \"F\" \"+F\")  => \"F+F\"" => |w, a| {
        let texts = a.all(Args::text)?;
        w.budget().afford(texts.iter().map(|text| text.chars.borrow().len()).sum(), 2 * size_of::<char>())?;
        let mut chars = Vec::new();
        texts.iter().for_each(|text| chars.extend_from_slice(&text.chars.borrow()));
        Ok(value::characters(chars))
    };
    "(string-join strings [separator])", "The strings with a space, or the separator, between them.", "(string-join '(\"a\" \"b\") \"-\")  => \"a-b\""
        => |_, a| Ok(a.list_of(0, "a list of strings", value::text)?.join(a.maybe(1, Args::string)?.as_deref().unwrap_or(" ")));
    "(string-split string [separator])", "The pieces between spaces, or between separators.", "(string-split \"1,2\" \",\")  => (\"1\" \"2\")" => |_, a| {
        let (text, separator) = (a.string(0)?, a.maybe(1, |a, at| a.char(at).map(String::from).or_else(|_| a.string(at)))?);
        Ok::<Vec<String>, _>(separator.map_or_else(|| text.split_whitespace().map(str::to_owned).collect(), |at| text.split(&at).map(str::to_owned).collect()))
    };
    "(string->list string [start] [end])", "The characters, as a list.", "(string->list \"F+\")  => (#\\F #\\+)" => |w, a| {
        w.budget().afford(a.text(0)?.chars.borrow().len(), 32)?;
        piece(&a, 0)
    };
    "(list->string chars)", "A string of the characters in a list.", "(list->string '(#\\F #\\+))  => \"F+\""
        => |_, a| a.list_of(0, "a list of characters", |item| item.char_or_else(|| ()).ok()).map(value::characters);
    "(string-copy! target at source [start] [end])", "Copies characters into the target, from that index on.",
        "(define s (make-string 3 #\\a)) (string-copy! s 1 \"bc\") s  => \"abc\"" => |_, a| {
        let (target, chars) = (a.text(0)?, piece(&a, 2)?);
        let length = target.chars.borrow().len();
        copy_into(&a, length, chars.len()).map(|range| target.chars.borrow_mut()[range].copy_from_slice(&chars))
    };
    "(string-fill! string char [start] [end])", "Sets every character from start up to end.", "(define s (make-string 2 #\\a)) (string-fill! s #\\b) s  => \"bb\"" => |_, a| {
        let text = a.text(0)?;
        let range = a.range(2, text.chars.borrow().len())?;
        a.char(1).map(|c| text.chars.borrow_mut()[range].fill(c))
    };
    "(string-upcase string)", "In capital letters.", "(string-upcase \"fern\")  => \"FERN\"" => |_, a| Ok(a.string(0)?.to_uppercase());
    "(string-downcase string)", "In small letters.", "(string-downcase \"Fern\")  => \"fern\"" => |_, a| Ok(a.string(0)?.to_lowercase());
    "(string-foldcase string)", "In the form in which case is ignored.", "(string-foldcase \"Maß\")  => \"mass\"" => |_, a| Ok(characters::folded(&a.string(0)?));
};

/// The characters of a string argument, within the start and end that may follow it.
pub fn piece(args: &Args, index: usize) -> Outcome<Vec<char>> {
    let text = args.text(index)?;
    let chars = text.chars.borrow();
    Ok(chars[args.range(index + 1, chars.len())?].to_vec())
}
