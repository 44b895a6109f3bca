//! Ports. Input comes from strings and permitted files; output goes to the console and to strings.
//! A binary port holds each byte as the character with that number.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::scheme::data::{Bytes, Fallible, Fault, Foreign, Heap, Object};
use crate::scheme::vm::{Context, Register, arguments, primitives, returned};
use crate::source::Source;

pub struct Port {
    pub channel: Channel,
    pub is_binary: bool,
    is_open: Cell<bool>,
}

/// An optional port argument. Without it, a primitive uses the current input or output port.
pub type GivenPort = Option<Rc<Port>>;

pub enum Channel {
    /// The text, and how much of it has been read.
    Input(Rc<Source>, Cell<usize>),
    Collector(RefCell<String>),
    Console,
    Errors,
}

impl Foreign for Port {
    fn noun(&self) -> &'static str {
        "port"
    }

    fn weight(&self) -> usize {
        match &self.channel {
            Channel::Input(source, _) => source.text.len(),
            Channel::Collector(text) => text.borrow().len(),
            Channel::Console | Channel::Errors => 0,
        }
    }

    fn progress(&self) -> u64 {
        if let Channel::Input(_, read) = &self.channel { read.get() as u64 } else { 0 }
    }
}

impl Port {
    fn new(channel: Channel, is_binary: bool) -> Self {
        Self { channel, is_binary, is_open: Cell::new(true) }
    }

    fn reading(text: String, is_binary: bool) -> Self {
        Self::new(Channel::Input(Source::new("<string>", text, ""), Cell::new(0)), is_binary)
    }

    fn is_input(&self) -> bool {
        matches!(self.channel, Channel::Input(..))
    }

    /// The given port or the standard one, if it is of the right kind.
    pub fn usable(heap: &Heap, given: GivenPort, is_input: bool, is_binary: bool) -> Fallible<Rc<Self>> {
        let standard = if is_input { Register::InputPort } else { Register::OutputPort };
        let port = given.or_else(|| heap.shared(heap.slot(standard.slot())));
        let suits = |port: &Rc<Self>| {
            port.is_open.get() && (port.is_input(), port.is_binary) == (is_input, is_binary)
        };
        port.filter(suits).ok_or_else(|| {
            let kind = if is_binary { "binary" } else { "textual" };
            let way = if is_input { "input" } else { "output" };
            Fault::says(format!("needs an open {kind} {way} port"))
        })
    }
}

/// Standard input is empty, so that a script never waits for it.
pub fn reset_ports(heap: &mut Heap) {
    for (register, port) in [
        (Register::InputPort, Port::reading(String::new(), false)),
        (Register::OutputPort, Port::new(Channel::Console, false)),
        (Register::ErrorPort, Port::new(Channel::Errors, false)),
    ] {
        let port = heap.wrap(port);
        heap.set_slot(register.slot(), port);
    }
}

pub fn widened(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub fn narrowed(text: &str) -> Bytes {
    Bytes::new(text.chars().map(|c| c as u8).collect())
}

arguments! {
    Rc<Port>, "a port", Heap::shared;
}

returned! {
    Port, Heap::wrap;
}

primitives!(
    /// (open-input-string string)
    /// A port that reads from a string.
    /// > (read (open-input-string "(a 1)"))  => (a 1)
    fn open_input_string(text: String) -> Port {
        Port::reading(text, false)
    }

    /// (open-input-bytevector bytes)
    /// A port that reads from a bytevector.
    /// > (binary-port? (open-input-bytevector #u8()))  => #t
    fn open_input_bytevector(bytes: Rc<Bytes>) -> Port {
        Port::reading(widened(&bytes.0.borrow()), true)
    }

    /// (open-input-file path)
    /// A port that reads a text file under the script's folder or the current one.
    /// > (string? (read-line (open-input-file "leaf.scm")))  => #t
    fn open_input_file(context: &mut Context, path: String) -> Fallible<Port> {
        let source = context.read_file(&path)?;
        Ok(Port::new(Channel::Input(source, Cell::new(0)), false))
    }

    /// (open-binary-input-file path)
    /// The same, for bytes.
    /// > (read-u8 (open-binary-input-file "leaf.svg"))  => 60
    fn open_binary_input_file(context: &Context, path: String) -> Fallible<Port> {
        Ok(Port::reading(widened(&context.program.files.read_bytes(&path, &context.folder()?)?), true))
    }

    /// (file-exists? path)
    /// Whether there is such a file, under the script's folder or the current one.
    /// > (file-exists? "missing.txt")  => #f
    fn file_exists(context: &Context, path: String) -> Fallible<bool> {
        let files = &context.program.files;
        Ok(files.exists(&files.locate(&path, &context.folder()?)?))
    }

    /// (open-output-string)
    /// A port that collects text.
    /// > (output-port? (open-output-string))  => #t
    fn open_output_string() -> Port {
        Port::new(Channel::Collector(RefCell::default()), false)
    }

    /// (open-output-bytevector)
    /// A port that collects bytes.
    /// > (textual-port? (open-output-bytevector))  => #f
    fn open_output_bytevector() -> Port {
        Port::new(Channel::Collector(RefCell::default()), true)
    }

    /// (get-output-string port)
    /// The text that the port has collected.
    /// > (define p (open-output-string)) (write 'a p) (get-output-string p)  => "a"
    fn get_output_string(heap: &Heap, port: Object) -> Fallible<String> {
        collected(heap, port, false).ok_or_else(|| Fault::wrong("a port from open-output-string", port))
    }

    /// (get-output-bytevector port)
    /// The bytes that the port has collected.
    /// > (define p (open-output-bytevector)) (write-u8 7 p) (get-output-bytevector p)  => #u8(7)
    fn get_output_bytevector(heap: &Heap, port: Object) -> Fallible<Bytes> {
        let bytes = collected(heap, port, true).map(|text| narrowed(&text));
        bytes.ok_or_else(|| Fault::wrong("a port from open-output-bytevector", port))
    }

    /// (port? value)
    /// Whether the value is a port.
    /// > (port? (current-output-port))  => #t
    fn is_port(heap: &Heap, value: Object) -> bool {
        heap.get::<Port>(value).is_some()
    }

    /// (input-port? value)
    /// Whether it is a port to read from.
    /// > (input-port? (current-input-port))  => #t
    fn is_input_port(heap: &Heap, value: Object) -> bool {
        heap.get(value).is_some_and(Port::is_input)
    }

    /// (output-port? value)
    /// Whether it is a port to write to.
    /// > (output-port? (current-error-port))  => #t
    fn is_output_port(heap: &Heap, value: Object) -> bool {
        heap.get::<Port>(value).is_some_and(|port| !port.is_input())
    }

    /// (textual-port? value)
    /// Whether it is a port for characters.
    /// > (textual-port? (current-output-port))  => #t
    fn is_textual_port(heap: &Heap, value: Object) -> bool {
        heap.get::<Port>(value).is_some_and(|port| !port.is_binary)
    }

    /// (binary-port? value)
    /// Whether it is a port for bytes.
    /// > (binary-port? (current-output-port))  => #f
    fn is_binary_port(heap: &Heap, value: Object) -> bool {
        heap.get::<Port>(value).is_some_and(|port| port.is_binary)
    }

    /// (input-port-open? port)
    /// Whether the port can still be read.
    /// > (input-port-open? (open-input-string ""))  => #t
    fn is_open_for_input(port: Rc<Port>) -> bool {
        port.is_input() && port.is_open.get()
    }

    /// (output-port-open? port)
    /// Whether the port can still be written.
    /// > (output-port-open? (open-output-string))  => #t
    fn is_open_for_output(port: Rc<Port>) -> bool {
        !port.is_input() && port.is_open.get()
    }

    /// (close-port|close-input-port|close-output-port port)
    /// Closes a port.
    /// > (define p (open-output-string)) (close-port p) (output-port-open? p)  => #f
    fn close(port: Rc<Port>) {
        port.is_open.set(false);
    }
);

fn collected(heap: &Heap, port: Object, is_binary: bool) -> Option<String> {
    let port = heap.get::<Port>(port).filter(|port| port.is_binary == is_binary)?;
    if let Channel::Collector(text) = &port.channel { Some(text.borrow().clone()) } else { None }
}
