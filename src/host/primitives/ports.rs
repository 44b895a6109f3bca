//! Ports. Input comes from strings and permitted files; output goes to the console and to strings.
//! A binary port holds each byte as the character with that number.

use std::cell::{Cell, RefCell};
use std::io::Write;
use std::rc::Rc;

use super::{Args, Returned, Table, vectors};
use crate::error::Error;
use crate::host::fault::{Fault, Outcome};
use crate::host::print::{self, Manner};
use crate::host::reader::Reader;
use crate::host::value::{self, EndOfFile, Value};
use crate::host::world::World;
use crate::text::Source;

pub struct Port {
    channel: Channel,
    binary: bool,
    open: Cell<bool>,
}

enum Channel {
    /// The text, and how much of it has been read.
    Input(Rc<Source>, Cell<usize>),
    Collector(RefCell<String>),
    Console,
    Errors,
}

impl Port {
    /// Standard input is empty, so that a script never waits for it.
    pub fn standard() -> [Rc<Self>; 3] {
        [input(String::new()), Channel::Console, Channel::Errors]
            .map(|channel| Rc::new(Self { channel, binary: false, open: Cell::new(true) }))
    }

    fn is_input(&self) -> bool {
        matches!(self.channel, Channel::Input(..))
    }
}

pub static PORTS: Table = primitives! {
    "(display value [port])", "Prints a value for people: strings and characters as they are.", "(display \"hello\")" => |w, a| show(w, &a, Manner::Display);
    "(write|write-simple|write-shared value [port])", "Prints a value as Scheme would read it back.", "(write \"hello\")" => |w, a| show(w, &a, Manner::Write);
    "(newline [port])", "Ends the line.", "(newline)" => |w, a| put(w, &a, 0, "\n", false);
    "(write-char char [port])", "Prints one character.", "(write-char #\\F)" => |w, a| put(w, &a, 1, &a.char(0)?.to_string(), false);
    "(write-string string [port] [start] [end])", "Prints a string, or part of one.", "(write-string \"hello\")" => |w, a| {
        let chars = a.text(0)?.chars.borrow().clone();
        put(w, &a, 1, &String::from_iter(&chars[a.range(2, chars.len())?]), false)
    };
    "(write-u8 byte [port])", "Writes one byte.", "(write-u8 7 (open-output-bytevector))" => |w, a| put(w, &a, 1, &widened(&[a.byte(0)?]), true);
    "(write-bytevector bytes [port] [start] [end])", "Writes bytes.", "(write-bytevector #u8(1 2) (open-output-bytevector))" => |w, a| {
        let bytes = vectors::bytes(&a, 0)?.0.borrow().clone();
        put(w, &a, 1, &widened(&bytes[a.range(2, bytes.len())?]), true)
    };
    "(flush-output-port|flush-output [port])", "Sends on what has been printed.", "(flush-output-port)" => |w, _| Ok(w.console.flush().map_err(Error::from)?);
    "(read-char [port])", "The next character, or the end-of-file object.", "(read-char (open-input-string \"ab\"))  => #\\a"
        => |w, a| take(w, &a, 0, false, |text| text.chars().next().map(|c| (c, c.len_utf8())));
    "(peek-char [port])", "The next character, which stays to be read.", "(peek-char (open-input-string \"ab\"))  => #\\a"
        => |w, a| take(w, &a, 0, false, |text| text.chars().next().map(|c| (c, 0)));
    "(read-line [port])", "The rest of the line.", "(read-line (open-input-string \"one\\ntwo\"))  => \"one\""
        => |w, a| take(w, &a, 0, false, |text| text.split_inclusive('\n').next().map(|line| (line.trim_end_matches(['\n', '\r']).to_owned(), line.len())));
    "(read-string count [port])", "At most that many characters.", "(read-string 2 (open-input-string \"abc\"))  => \"ab\""
        => |w, a| a.natural(0).and_then(|count| take(w, &a, 1, false, |text| leading(text, count).map(|piece| (piece.to_owned(), piece.len()))));
    "(read-u8 [port])", "The next byte.", "(read-u8 (open-input-bytevector #u8(7)))  => 7" => |w, a| take(w, &a, 0, true, |text| text.chars().next().map(|c| (c as usize, c.len_utf8())));
    "(peek-u8 [port])", "The next byte, which stays to be read.", "(peek-u8 (open-input-bytevector #u8(7)))  => 7" => |w, a| take(w, &a, 0, true, |text| text.chars().next().map(|c| (c as usize, 0)));
    "(read-bytevector count [port])", "At most that many bytes.", "(read-bytevector 5 (open-input-bytevector #u8(1 2)))  => #u8(1 2)"
        => |w, a| a.natural(0).and_then(|count| take(w, &a, 1, true, |text| leading(text, count).map(|piece| (narrowed(piece), piece.len()))));
    "(char-ready?|u8-ready? [port])", "Always `#t`: no port ever waits.", "(char-ready?)  => #t" => |_, a| a.maybe(0, port).map(|_| true);
    "(eof-object)", "The end-of-file object.", "(eof-object)  => #<eof>" => |_, _| Ok(value::wrap(EndOfFile));
    "(eof-object? value)", "Whether the value is the end-of-file object.", "(eof-object? (read-char (open-input-string \"\")))  => #t" => |_, a| Ok(value::is::<EndOfFile>(&a[0]));
    "(open-input-string string)", "A port that reads from a string.", "(read (open-input-string \"(a 1)\"))  => (a 1)" => |_, a| Ok(opened(input(a.string(0)?), false));
    "(open-input-bytevector bytes)", "A port that reads from a bytevector.", "(binary-port? (open-input-bytevector #u8()))  => #t"
        => |_, a| Ok(opened(input(widened(&vectors::bytes(&a, 0)?.0.borrow())), true));
    "(open-output-string)", "A port that collects text.", "(output-port? (open-output-string))  => #t" => |_, _| Ok(opened(Channel::Collector(RefCell::default()), false));
    "(open-output-bytevector)", "A port that collects bytes.", "(textual-port? (open-output-bytevector))  => #f" => |_, _| Ok(opened(Channel::Collector(RefCell::default()), true));
    "(get-output-string port)", "The text that the port has collected.", "(define p (open-output-string)) (write 'a p) (get-output-string p)  => \"a\"" => |_, a| collected(&a, false);
    "(get-output-bytevector port)", "The bytes that the port has collected.", "(define p (open-output-bytevector)) (write-u8 7 p) (get-output-bytevector p)  => #u8(7)"
        => |_, a| Ok(narrowed(&collected(&a, true)?));
    "(port? value)", "Whether the value is a port.", "(port? (current-output-port))  => #t" => |_, a| Ok(is(&a, |_| true));
    "(input-port? value)", "Whether it is a port to read from.", "(input-port? (current-input-port))  => #t" => |_, a| Ok(is(&a, Port::is_input));
    "(output-port? value)", "Whether it is a port to write to.", "(output-port? (current-error-port))  => #t" => |_, a| Ok(is(&a, |port| !port.is_input()));
    "(textual-port? value)", "Whether it is a port for characters.", "(textual-port? (current-output-port))  => #t" => |_, a| Ok(is(&a, |port| !port.binary));
    "(binary-port? value)", "Whether it is a port for bytes.", "(binary-port? (current-output-port))  => #f" => |_, a| Ok(is(&a, |port| port.binary));
    "(input-port-open? port)", "Whether the port can still be read.", "(input-port-open? (open-input-string \"\"))  => #t" => |_, a| port(&a, 0).map(|port| port.is_input() && port.open.get());
    "(output-port-open? port)", "Whether the port can still be written.", "(output-port-open? (open-output-string))  => #t" => |_, a| port(&a, 0).map(|port| !port.is_input() && port.open.get());
    "(close-port|close-input-port|close-output-port port)", "Closes a port.", "(define p (open-output-string)) (close-port p) (output-port-open? p)  => #f" => |_, a| port(&a, 0).map(|port| port.open.set(false));

    "(%open-file path binary?)" => |w, a| Ok(match (a.string(0)?, a[1].is_truthy()) {
        (path, true) => opened(input(widened(&w.files.read_bytes(&path, &w.folder())?.1)), true),
        (path, false) => opened(Channel::Input(w.files.read(&path, &w.folder())?, Cell::new(0)), false),
    });
    "(%file-exists? path)" => |w, a| Ok(w.files.find(&a.string(0)?, &w.folder())?.1.exists());
    "(%standard-port index [port])" => |w, a| {
        let (index, new) = (a.index(0, 3)?, a.maybe(1, port)?);
        let old = w.ports[index].clone();
        w.ports[index] = new.unwrap_or(old.clone());
        Ok(value::share(old))
    };
    "(%read port)" => |w, a| {
        let port = usable(w, &a, 0, true, false)?;
        let Channel::Input(source, at) = &port.channel else { return Err(a.wrong(0, "a port to read from")) };
        let mut reader = Reader::new(source, at.get(), false);
        let form = reader.read().map_err(|error| Fault::says(format!("found a fault in its input: {}", error.message())))?;
        at.set(reader.at);
        Ok(form.map_or(Ok(value::wrap(EndOfFile)), |form| form.quoted(&mut false, w.budget()))?)
    };
};

fn input(text: String) -> Channel {
    Channel::Input(Source::new("<string>", text, ""), Cell::new(0))
}

fn opened(channel: Channel, binary: bool) -> Value {
    value::wrap(Port { channel, binary, open: Cell::new(true) })
}

fn widened(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn narrowed(text: &str) -> Value {
    value::bytevector(text.chars().map(|c| c as u8).collect())
}

fn leading(text: &str, count: usize) -> Option<&str> {
    (!text.is_empty() || count == 0)
        .then(|| &text[..text.char_indices().nth(count).map_or(text.len(), |(end, _)| end)])
}

fn port(args: &Args, index: usize) -> Outcome<Rc<Port>> {
    args.opaque(index, "a port")
}

fn is(args: &Args, holds: fn(&Port) -> bool) -> bool {
    value::inner::<Port>(&args[0]).is_some_and(|port| holds(&port))
}

/// The port at `index`, or the standard one, if it is of the right kind.
fn usable(world: &World, args: &Args, index: usize, reading: bool, binary: bool) -> Outcome<Rc<Port>> {
    let port = args.maybe(index, port)?.unwrap_or_else(|| world.ports[usize::from(!reading)].clone());
    if port.open.get() && port.is_input() == reading && port.binary == binary {
        return Ok(port);
    }
    Err(Fault::says(format!(
        "needs an open {} {} port",
        if binary { "binary" } else { "textual" },
        if reading { "input" } else { "output" }
    )))
}

fn collected(args: &Args, binary: bool) -> Outcome<String> {
    match &*port(args, 0)? {
        Port { channel: Channel::Collector(text), binary: kind, .. } if *kind == binary => {
            Ok(text.borrow().clone())
        }
        _ => Err(args.wrong(
            0,
            if binary { "a port from open-output-bytevector" } else { "a port from open-output-string" },
        )),
    }
}

fn show(world: &mut World, args: &Args, manner: Manner) -> Outcome<()> {
    let text = print::printed(&args[0], manner, world.budget())?;
    put(world, args, 1, &text, false)
}

fn put(world: &mut World, args: &Args, index: usize, text: &str, binary: bool) -> Outcome<()> {
    match &usable(world, args, index, false, binary)?.channel {
        Channel::Collector(collected) => collected.borrow_mut().push_str(text),
        Channel::Errors => std::io::stderr().write_all(text.as_bytes()).map_err(Error::from)?,
        _ => world.console.write_all(text.as_bytes()).map_err(Error::from)?,
    }
    Ok(())
}

/// `read` gives what it finds at the front of the unread text, and how many bytes to pass.
fn take<T: Returned>(
    world: &World,
    args: &Args,
    index: usize,
    binary: bool,
    read: impl FnOnce(&str) -> Option<(T, usize)>,
) -> Outcome<Value> {
    if let Channel::Input(source, at) = &usable(world, args, index, true, binary)?.channel
        && let Some((found, length)) = read(&source.text[at.get()..])
    {
        at.set(at.get() + length);
        return Ok(found.value());
    }
    Ok(value::wrap(EndOfFile))
}
