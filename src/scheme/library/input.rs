//! Primitives that read from ports.

use super::port::{Channel, GivenPort, Port, narrowed};
use crate::error::Error;
use crate::scheme::data::{Fallible, Fault, Object};
use crate::scheme::syntax::Reader;
use crate::scheme::vm::{Context, Returned, primitives};

primitives!(
    /// (read [port])
    /// The next datum.
    /// > (read (open-input-string "#(1 a)"))  => #(1 a)
    fn read(context: &mut Context, port: GivenPort) -> Fallible<Object> {
        let port = Port::usable(&context.heap, port, true, false)?;
        let Channel::Input(source, at) = &port.channel else { return Ok(Object::END_OF_FILE) };
        let faulty =
            |error: Error| Error::input(format!("read found a fault in its input: {}", error.message()));
        let mut reader = Reader::new(source, at.get());
        let form = reader.read().map_err(faulty)?;
        at.set(reader.at);
        context.heap.note_change();
        context.host.note_unrepeatable();
        let datum = form.map(|form| form.quoted(&mut context.heap, &context.budget));
        datum.unwrap_or(Ok(Object::END_OF_FILE)).map_err(|error| Fault::from(faulty(error)))
    }

    /// (read-char [port])
    /// The next character, or the end-of-file object.
    /// > (read-char (open-input-string "ab"))  => #\a
    fn read_char(context: &mut Context, port: GivenPort) -> Fallible<Object> {
        take(context, port, false, |text| text.chars().next().map(|c| (c, c.len_utf8())))
    }

    /// (peek-char [port])
    /// The next character, which stays to be read.
    /// > (peek-char (open-input-string "ab"))  => #\a
    fn peek_char(context: &mut Context, port: GivenPort) -> Fallible<Object> {
        take(context, port, false, |text| text.chars().next().map(|c| (c, 0)))
    }

    /// (read-line [port])
    /// The rest of the line.
    /// > (read-line (open-input-string "one\ntwo"))  => "one"
    fn read_line(context: &mut Context, port: GivenPort) -> Fallible<Object> {
        take(context, port, false, |text| {
            let line = text.split_inclusive(['\n', '\r']).next()?;
            let has_both_ends = line.ends_with('\r') && text[line.len()..].starts_with('\n');
            Some((line.trim_end_matches(['\n', '\r']).to_owned(), line.len() + usize::from(has_both_ends)))
        })
    }

    /// (read-string count [port])
    /// At most that many characters.
    /// > (read-string 2 (open-input-string "abc"))  => "ab"
    fn read_string(context: &mut Context, count: usize, port: GivenPort) -> Fallible<Object> {
        take(context, port, false, |text| leading(text, count).map(|piece| (piece.to_owned(), piece.len())))
    }

    /// (read-u8 [port])
    /// The next byte.
    /// > (read-u8 (open-input-bytevector #u8(7)))  => 7
    fn read_byte(context: &mut Context, port: GivenPort) -> Fallible<Object> {
        take(context, port, true, |text| text.chars().next().map(|c| (c as u8, c.len_utf8())))
    }

    /// (peek-u8 [port])
    /// The next byte, which stays to be read.
    /// > (peek-u8 (open-input-bytevector #u8(7)))  => 7
    fn peek_byte(context: &mut Context, port: GivenPort) -> Fallible<Object> {
        take(context, port, true, |text| text.chars().next().map(|c| (c as u8, 0)))
    }

    /// (read-bytevector count [port])
    /// At most that many bytes.
    /// > (read-bytevector 5 (open-input-bytevector #u8(1 2)))  => #u8(1 2)
    fn read_bytes(context: &mut Context, count: usize, port: GivenPort) -> Fallible<Object> {
        take(context, port, true, |text| leading(text, count).map(|piece| (narrowed(piece), piece.len())))
    }

    /// (char-ready?|u8-ready? [port])
    /// Always `#t`: no port ever waits.
    /// > (char-ready?)  => #t
    fn is_ready(_port: GivenPort) -> bool {
        true
    }

    /// (eof-object)
    /// The end-of-file object.
    /// > (eof-object)  => #<eof>
    fn end_of_file() -> Object {
        Object::END_OF_FILE
    }

    /// (eof-object? value)
    /// Whether the value is the end-of-file object.
    /// > (eof-object? (read-char (open-input-string "")))  => #t
    fn is_end_of_file(value: Object) -> bool {
        value == Object::END_OF_FILE
    }
);

fn leading(text: &str, count: usize) -> Option<&str> {
    (!text.is_empty() || count == 0)
        .then(|| &text[..text.char_indices().nth(count).map_or(text.len(), |(end, _)| end)])
}

/// `read` gives what it finds at the front of the unread text, and how many bytes to pass.
fn take<T: Returned>(
    context: &mut Context,
    port: GivenPort,
    is_binary: bool,
    read: impl FnOnce(&str) -> Option<(T, usize)>,
) -> Fallible<Object> {
    if let Channel::Input(source, at) = &Port::usable(&context.heap, port, true, is_binary)?.channel
        && let Some((found, length)) = read(&source.text[at.get()..])
    {
        at.set(at.get() + length);
        context.heap.note_change();
        context.host.note_unrepeatable();
        return found.object(&mut context.heap);
    }
    Ok(Object::END_OF_FILE)
}
