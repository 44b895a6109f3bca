//! Primitives that write to ports.

use std::io::Write;
use std::rc::Rc;

use super::port::{Channel, GivenPort, Port, widened};
use super::strings::piece;
use crate::error::{Error, Result};
use crate::scheme::data::print::{self, PrintMode};
use crate::scheme::data::{Bytes, Fallible, Fault, Object, Text};
use crate::scheme::vm::{Context, List, Span, primitives};

primitives!(
    /// (display value [port])
    /// Prints a value for people: strings and characters as they are.
    /// Search: print, debug
    /// > (display "hello")
    fn display(context: &mut Context, value: Object, port: GivenPort) -> Fallible<()> {
        show(context, value, PrintMode::Display, port)
    }

    /// (write|write-simple value [port])
    /// Prints a value as Scheme would read it back. A cycle gets a label.
    /// > (write "hello")
    fn write(context: &mut Context, value: Object, port: GivenPort) -> Fallible<()> {
        show(context, value, PrintMode::Write, port)
    }

    /// (write-shared value [port])
    /// The same, with a label for every pair or vector that occurs twice.
    /// > (let ((x (list 1))) (with-output-to-string (lambda () (write-shared (list x x)))))
    ///     => "(#0=(1) #0#)"
    fn write_shared(context: &mut Context, value: Object, port: GivenPort) -> Fallible<()> {
        show(context, value, PrintMode::WriteShared, port)
    }

    /// (newline [port])
    /// Ends the line.
    /// > (newline)
    fn newline(context: &mut Context, port: GivenPort) -> Fallible<()> {
        put(context, "\n", port, false)
    }

    /// (write-char char [port])
    /// Prints one character.
    /// > (write-char #\F)
    fn write_char(context: &mut Context, character: char, port: GivenPort) -> Fallible<()> {
        put(context, character.encode_utf8(&mut [0; 4]), port, false)
    }

    /// (write-string string [port] [start] [end])
    /// Prints a string, or part of one.
    /// > (write-string "hello")
    fn write_string(context: &mut Context, text: Rc<Text>, port: GivenPort, span: Span) -> Fallible<()> {
        put(context, &String::from_iter(piece(&text, span)?), port, false)
    }

    /// (write-u8 byte [port])
    /// Writes one byte.
    /// > (write-u8 7 (open-output-bytevector))
    fn write_byte(context: &mut Context, byte: u8, port: GivenPort) -> Fallible<()> {
        put(context, &widened(&[byte]), port, true)
    }

    /// (write-bytevector bytes [port] [start] [end])
    /// Writes bytes.
    /// > (write-bytevector #u8(1 2) (open-output-bytevector))
    fn write_bytes(context: &mut Context, bytes: Rc<Bytes>, port: GivenPort, span: Span) -> Fallible<()> {
        put(context, &widened(span.of(&bytes.0.borrow())?), port, true)
    }

    /// (flush-output-port|flush-output [port])
    /// Sends on what has been printed.
    /// > (flush-output-port)
    fn flush(context: &mut Context, _port: Option<Object>) -> Result<()> {
        Ok(context.flush()?)
    }

    /// (%format text values)
    fn format(context: &Context, text: String, values: List) -> Fallible<String> {
        let (mut filled, mut chars, mut values) = (String::new(), text.chars().peekable(), values.iter());
        while let Some(character) = chars.next() {
            match chars.next_if(|_| character == '~') {
                None => filled.push(character),
                Some('~') => filled.push('~'),
                Some('%' | 'n') => filled.push('\n'),
                Some(letter) => {
                    let too_few = || Fault::says("has fewer values than its text has places for");
                    let value = *values.next().ok_or_else(too_few)?;
                    let is_written = matches!(letter, 's' | 'S' | 'v');
                    let mode = if is_written { PrintMode::Write } else { PrintMode::Display };
                    filled += &print::printed(&context.heap, value, mode, &context.budget)?;
                }
            }
        }
        values.next().map_or(Ok(filled), |_| Err(Fault::says("has more values than its text has places for")))
    }
);

fn show(context: &mut Context, value: Object, mode: PrintMode, port: GivenPort) -> Fallible<()> {
    let text = print::printed(&context.heap, value, mode, &context.budget)?;
    put(context, &text, port, false)
}

fn put(context: &mut Context, text: &str, port: GivenPort, is_binary: bool) -> Fallible<()> {
    match &Port::usable(&context.heap, port, false, is_binary)?.channel {
        Channel::Collector(collected) => {
            collected.borrow_mut().push_str(text);
            context.heap.charge(text.len());
        }
        _ if context.is_muted => {}
        channel => {
            let own = context.error_console.as_mut().filter(|_| matches!(channel, Channel::Errors));
            own.unwrap_or(&mut context.console).write_all(text.as_bytes()).map_err(Error::from)?
        }
    }
    Ok(())
}
