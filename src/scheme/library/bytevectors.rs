//! Primitives on bytevectors.

use std::rc::Rc;

use super::strings::piece;
use crate::scheme::data::{Bytes, Fallible, Fault, Heap, Kind, Object, Text};
use crate::scheme::vm::{Context, Index, Span, primitives};

primitives!(
    /// (bytevector? value)
    /// Whether the value is a bytevector.
    /// > (bytevector? #u8(1))  => #t
    fn is_bytevector(value: Object) -> bool {
        value.is(Kind::Bytes)
    }

    /// (bytevector byte ...)
    /// A bytevector of the bytes.
    /// > (bytevector 1 2)  => #u8(1 2)
    fn bytevector(bytes: Vec<u8>) -> Bytes {
        Bytes::new(bytes)
    }

    /// (make-bytevector count [byte])
    /// A bytevector of one byte many times.
    /// > (make-bytevector 2 7)  => #u8(7 7)
    fn make_bytevector(context: &Context, count: usize, byte: Option<u8>) -> Fallible<Bytes> {
        context.budget.check_allocation(count, 1)?;
        Ok(Bytes::new(vec![byte.unwrap_or(0); count]))
    }

    /// (bytevector-length bytes)
    /// The number of bytes.
    /// > (bytevector-length #u8(1 2))  => 2
    fn length(bytes: Rc<Bytes>) -> usize {
        bytes.0.borrow().len()
    }

    /// (bytevector-u8-ref bytes index)
    /// The byte at that index.
    /// > (bytevector-u8-ref #u8(5 6) 1)  => 6
    fn byte_ref(bytes: Rc<Bytes>, index: Index) -> Fallible<u8> {
        let bytes = bytes.0.borrow();
        Ok(bytes[index.below(bytes.len())?])
    }

    /// (bytevector-u8-set! bytes index byte)
    /// Changes one byte.
    /// > (define b (bytevector 1)) (bytevector-u8-set! b 0 9) b  => #u8(9)
    fn byte_set(heap: &mut Heap, bytes: Rc<Bytes>, index: Index, byte: u8) -> Fallible<()> {
        let mut bytes = bytes.0.borrow_mut();
        heap.note_change();
        index.below(bytes.len()).map(|at| bytes[at] = byte)
    }

    /// (bytevector-copy bytes [start] [end])
    /// A new bytevector of the bytes from start up to end.
    /// > (bytevector-copy #u8(1 2 3) 1)  => #u8(2 3)
    fn copy(bytes: Rc<Bytes>, span: Span) -> Fallible<Bytes> {
        some_bytes(&bytes, span).map(Bytes::new)
    }

    /// (bytevector-copy! target at source [start] [end])
    /// Copies bytes into the target, from that index on.
    /// > (define b (bytevector 1 2)) (bytevector-copy! b 1 #u8(9)) b  => #u8(1 9)
    fn copy_into(
        heap: &mut Heap,
        target: Rc<Bytes>,
        at: Index,
        source: Rc<Bytes>,
        span: Span,
    ) -> Fallible<()> {
        let (copied, mut bytes) = (some_bytes(&source, span)?, target.0.borrow_mut());
        heap.note_change();
        at.room_for(copied.len(), bytes.len()).map(|room| bytes[room].copy_from_slice(&copied))
    }

    /// (bytevector-append bytes ...)
    /// The bytevectors joined into one.
    /// > (bytevector-append #u8(1) #u8(2))  => #u8(1 2)
    fn append(context: &Context, pieces: Vec<Rc<Bytes>>) -> Fallible<Bytes> {
        context.budget.check_allocation(pieces.iter().map(|bytes| bytes.0.borrow().len()).sum(), 3)?;
        Ok(Bytes::new(pieces.iter().flat_map(|bytes| bytes.0.borrow().clone()).collect()))
    }

    /// (utf8->string bytes [start] [end])
    /// The text that the bytes encode.
    /// > (utf8->string #u8(206 187))  => "λ"
    fn utf8_to_string(bytes: Rc<Bytes>, span: Span) -> Fallible<String> {
        String::from_utf8(some_bytes(&bytes, span)?)
            .map_err(|_| Fault::says("expects bytes that are valid UTF-8"))
    }

    /// (string->utf8 string [start] [end])
    /// The text, encoded.
    /// > (string->utf8 "λ")  => #u8(206 187)
    fn string_to_utf8(text: Rc<Text>, span: Span) -> Fallible<Bytes> {
        Ok(Bytes::new(String::from_iter(piece(&text, span)?).into_bytes()))
    }
);

fn some_bytes(bytes: &Bytes, span: Span) -> Fallible<Vec<u8>> {
    Ok(span.of(&bytes.0.borrow())?.to_vec())
}
