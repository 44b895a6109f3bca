//! Strings: mutable, and indexed by character in constant time.

use std::rc::Rc;

use super::characters::folded;
use crate::scheme::data::{Fallible, Heap, Kind, Object, Text};
use crate::scheme::vm::{Context, Index, List, Span, arguments, primitives};

struct Separator(String);

arguments! {
    Separator, "a string", |heap, object| {
        object.as_char().map(String::from).or(heap.text(object)).map(Separator)
    };
}

primitives!(
    /// (string? value)
    /// Whether the value is a string.
    /// > (string? "F")  => #t
    fn is_string(value: Object) -> bool {
        value.is(Kind::Text)
    }

    /// (string char ...)
    /// A string of the characters.
    /// > (string #\F #\+)  => "F+"
    fn string(chars: Vec<char>) -> Text {
        Text::new(chars)
    }

    /// (make-string count [char])
    /// A string of one character many times.
    /// > (make-string 3 #\F)  => "FFF"
    fn make_string(context: &Context, count: usize, character: Option<char>) -> Fallible<Text> {
        context.budget.check_allocation(count, size_of::<char>())?;
        Ok(Text::new(vec![character.unwrap_or(' '); count]))
    }

    /// (string-length string)
    /// The number of characters.
    /// > (string-length "F+F")  => 3
    fn length(text: Rc<Text>) -> usize {
        text.chars.borrow().len()
    }

    /// (string-ref string index)
    /// The character at that index, counted from 0.
    /// > (string-ref "F+F" 1)  => #\+
    fn string_ref(text: Rc<Text>, index: Index) -> Fallible<char> {
        let chars = text.chars.borrow();
        Ok(chars[index.below(chars.len())?])
    }

    /// (string-set! string index char)
    /// Changes one character.
    /// > (define s (make-string 2 #\a)) (string-set! s 0 #\b) s  => "ba"
    fn string_set(heap: &mut Heap, text: Rc<Text>, index: Index, character: char) -> Fallible<()> {
        let mut chars = text.chars.borrow_mut();
        heap.note_change();
        index.below(chars.len()).map(|at| chars[at] = character)
    }

    /// (substring|string-copy string [start] [end])
    /// A new string of the characters from start up to end.
    /// > (substring "leaflet" 0 4)  => "leaf"
    fn substring(text: Rc<Text>, span: Span) -> Fallible<Text> {
        piece(&text, span).map(Text::new)
    }

    /// (string-append string ...)
    /// The strings joined into one.
    /// > (string-append "F" "+F")  => "F+F"
    fn append(context: &Context, texts: Vec<Rc<Text>>) -> Fallible<Text> {
        let count = texts.iter().map(|text| text.chars.borrow().len()).sum();
        context.budget.check_allocation(count, 2 * size_of::<char>())?;
        let mut chars = Vec::with_capacity(count);
        texts.iter().for_each(|text| chars.extend_from_slice(&text.chars.borrow()));
        Ok(Text::new(chars))
    }

    /// (string-join strings [separator])
    /// The strings with a space, or the separator, between them.
    /// > (string-join '("a" "b") "-")  => "a-b"
    fn join(context: &Context, texts: List<Rc<Text>>, separator: Option<Rc<Text>>) -> Fallible<Text> {
        let separator = separator.unwrap_or_else(|| Rc::new(Text::new([' '])));
        append(context, texts.iter().flat_map(|text| [&separator, text]).skip(1).cloned().collect())
    }

    /// (string-split string [separator])
    /// The pieces between spaces, or between separators.
    /// > (string-split "1,2" ",")  => ("1" "2")
    fn split(context: &Context, text: String, separator: Option<Separator>) -> Fallible<Vec<String>> {
        let pieces = || -> Box<dyn Iterator<Item = &str>> {
            match &separator {
                Some(Separator(separator)) => Box::new(text.split(separator)),
                None => Box::new(text.split_whitespace()),
            }
        };
        context.budget.check_allocation(pieces().count(), 2 * size_of::<Text>())?;
        Ok(pieces().map(str::to_owned).collect())
    }

    /// (string->list string [start] [end])
    /// The characters, as a list.
    /// > (string->list "F+")  => (#\F #\+)
    fn string_to_list(context: &Context, text: Rc<Text>, span: Span) -> Fallible<Vec<char>> {
        context.budget.check_allocation(text.chars.borrow().len(), 3 * size_of::<Object>())?;
        piece(&text, span)
    }

    /// (list->string chars)
    /// A string of the characters in a list.
    /// > (list->string '(#\F #\+))  => "F+"
    fn list_to_string(chars: List<char>) -> Text {
        Text::new(chars.0)
    }

    /// (string-copy! target at source [start] [end])
    /// Copies characters into the target, from that index on.
    /// > (define s (make-string 3 #\a)) (string-copy! s 1 "bc") s  => "abc"
    fn copy_into(heap: &mut Heap, target: Rc<Text>, at: Index, source: Rc<Text>, span: Span) -> Fallible<()> {
        let (copied, mut chars) = (piece(&source, span)?, target.chars.borrow_mut());
        heap.note_change();
        at.room_for(copied.len(), chars.len()).map(|room| chars[room].copy_from_slice(&copied))
    }

    /// (string-fill! string char [start] [end])
    /// Sets every character from start up to end.
    /// > (define s (make-string 2 #\a)) (string-fill! s #\b) s  => "bb"
    fn fill(heap: &mut Heap, text: Rc<Text>, character: char, span: Span) -> Fallible<()> {
        let mut chars = text.chars.borrow_mut();
        heap.note_change();
        span.within(chars.len()).map(|range| chars[range].fill(character))
    }

    /// (string-upcase string)
    /// In capital letters.
    /// > (string-upcase "fern")  => "FERN"
    fn upcase(text: String) -> String {
        text.to_uppercase()
    }

    /// (string-downcase string)
    /// In small letters.
    /// > (string-downcase "Fern")  => "fern"
    fn downcase(text: String) -> String {
        text.to_lowercase()
    }

    /// (string-foldcase string)
    /// In the form in which case is ignored.
    /// > (string-foldcase "Maß")  => "mass"
    fn foldcase(text: Rc<Text>) -> Text {
        Text::new(folded(&text.chars.borrow()))
    }
);

pub fn piece(text: &Text, span: Span) -> Fallible<Vec<char>> {
    Ok(span.of(&text.chars.borrow())?.to_vec())
}
