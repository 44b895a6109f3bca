//! Vectors and bytevectors.

use std::ops::Range;
use std::rc::Rc;

use steel::primitives::vectors::mut_vec_set;

use super::{Args, Table, strings};
use crate::host::fault::{Fault, Outcome};
use crate::host::value::{self, Bytes, Value};
use crate::host::world::World;

pub static VECTORS: Table = primitives! {
    "(vector? value)", "Whether the value is a vector.", "(vector? #(1 2))  => #t" => |_, a| Ok(value::with_vector(&a[0], |_| ()).is_some());
    "(vector item ...)", "A vector of the items.", "(vector 1 'a)  => #(1 a)" => @vector |_, a| Ok(a.to_vec());
    "(make-vector count [item])", "A vector of one item many times: 0, if not given.", "(make-vector 2 'x)  => #(x x)"
        => @vector |w, a| filled(w, &a, a.get(1).cloned().unwrap_or(Value::IntV(0)));
    "(vector-length vector)", "The number of items.", "(vector-length #(a b))  => 2" => |_, a| length(&a);
    "(vector-ref vector index)", "The item at that index, counted from 0.", "(vector-ref #(a b) 1)  => b"
        => |_, a| a.read(0, "a vector", |vector| value::with_vector(vector, |items| Ok(items[a.index(1, items.len())?].clone())))?;
    "(vector-set! vector index item)", "Changes one item.", "(define v (vector 1 2)) (vector-set! v 0 'a) v  => #(a 2)"
        => |_, mut a| a.index(1, length(&a)?).map(|at| (a.take(2), at)).map(|(item, at)| store(&a[0], [(at, item)]));
    "(vector->list vector [start] [end])", "The items, as a list.", "(vector->list #(1 2 3) 1)  => (2 3)" => |_, a| items(&a, 0);
    "(list->vector list)", "A vector of a list's items.", "(list->vector '(1 2))  => #(1 2)" => @vector |_, a| a.list(0);
    "(vector-copy vector [start] [end])", "A new vector of the items from start up to end.", "(vector-copy #(1 2 3) 0 2)  => #(1 2)" => @vector |_, a| items(&a, 0);
    "(vector-append vector ...)", "The vectors joined into one.", "(vector-append #(1) #(2))  => #(1 2)" => @vector |w, a| {
        w.budget().afford(a.iter().filter_map(|vector| value::with_vector(vector, <[Value]>::len)).sum(), 3 * size_of::<Value>())?;
        Ok(a.all(|a, at| a.read(at, "a vector", |vector| value::with_vector(vector, <[Value]>::to_vec)))?.concat())
    };
    "(vector-fill! vector item [start] [end])", "Sets every item from start up to end.", "(define v (vector 1 2)) (vector-fill! v 0) v  => #(0 0)"
        => |_, a| a.range(2, length(&a)?).map(|range| store(&a[0], range.zip(std::iter::repeat(a[1].clone()))));
    "(vector-copy! target at source [start] [end])", "Copies items into the target, from that index on.", "(define v (vector 1 2 3)) (vector-copy! v 1 #(a b)) v  => #(1 a b)" => |_, a| {
        let items = items(&a, 2)?;
        copy_into(&a, length(&a)?, items.len()).map(|range| store(&a[0], range.zip(items)))
    };
    "(string->vector string [start] [end])", "The characters, as a vector.", "(string->vector \"ab\")  => #(#\\a #\\b)"
        => @vector |_, a| Ok(strings::piece(&a, 0)?.into_iter().map(Value::CharV).collect());
    "(vector->string vector [start] [end])", "A string of the characters in a vector.", "(vector->string #(#\\a #\\b))  => \"ab\"" => |_, a| {
        let chars: Option<Vec<char>> = items(&a, 0)?.iter().map(|item| item.char_or_else(|| ()).ok()).collect();
        chars.map(value::characters).ok_or_else(|| a.wrong(0, "a vector of characters"))
    };

    "(bytevector? value)", "Whether the value is a bytevector.", "(bytevector? #u8(1))  => #t" => |_, a| Ok(value::is::<Bytes>(&a[0]));
    "(bytevector byte ...)", "A bytevector of the bytes.", "(bytevector 1 2)  => #u8(1 2)" => |_, a| a.all(Args::byte).map(value::bytevector);
    "(make-bytevector count [byte])", "A bytevector of one byte many times.", "(make-bytevector 2 7)  => #u8(7 7)"
        => |w, a| filled(w, &a, a.maybe(1, Args::byte)?.unwrap_or(0)).map(value::bytevector);
    "(bytevector-length bytes)", "The number of bytes.", "(bytevector-length #u8(1 2))  => 2" => |_, a| Ok(bytes(&a, 0)?.0.borrow().len());
    "(bytevector-u8-ref bytes index)", "The byte at that index.", "(bytevector-u8-ref #u8(5 6) 1)  => 6" => |_, a| {
        let given = bytes(&a, 0)?;
        let given = given.0.borrow();
        Ok(usize::from(given[a.index(1, given.len())?]))
    };
    "(bytevector-u8-set! bytes index byte)", "Changes one byte.", "(define b (bytevector 1)) (bytevector-u8-set! b 0 9) b  => #u8(9)" => |_, a| {
        let given = bytes(&a, 0)?;
        let at = a.index(1, given.0.borrow().len())?;
        a.byte(2).map(|byte| given.0.borrow_mut()[at] = byte)
    };
    "(bytevector-copy bytes [start] [end])", "A new bytevector of the bytes from start up to end.", "(bytevector-copy #u8(1 2 3) 1)  => #u8(2 3)"
        => |_, a| some_bytes(&a, 0).map(value::bytevector);
    "(bytevector-copy! target at source [start] [end])", "Copies bytes into the target, from that index on.", "(define b (bytevector 1 2)) (bytevector-copy! b 1 #u8(9)) b  => #u8(1 9)" => |_, a| {
        let (target, source) = (bytes(&a, 0)?, some_bytes(&a, 2)?);
        let length = target.0.borrow().len();
        copy_into(&a, length, source.len()).map(|range| target.0.borrow_mut()[range].copy_from_slice(&source))
    };
    "(bytevector-append bytes ...)", "The bytevectors joined into one.", "(bytevector-append #u8(1) #u8(2))  => #u8(1 2)" => |w, a| {
        let all = a.all(bytes)?;
        w.budget().afford(all.iter().map(|bytes| bytes.0.borrow().len()).sum(), 3)?;
        Ok(value::bytevector(all.iter().flat_map(|bytes| bytes.0.borrow().clone()).collect()))
    };
    "(utf8->string bytes [start] [end])", "The text that the bytes encode.", "(utf8->string #u8(206 187))  => \"λ\""
        => |_, a| String::from_utf8(some_bytes(&a, 0)?).map_err(|_| a.wrong(0, "bytes that are valid UTF-8"));
    "(string->utf8 string [start] [end])", "The text, encoded.", "(string->utf8 \"λ\")  => #u8(206 187)"
        => |_, a| Ok(value::bytevector(String::from_iter(strings::piece(&a, 0)?).into_bytes()));
};

/// As many copies as the first argument asks for, if they fit in memory.
pub fn filled<T: Clone>(world: &World, args: &Args, item: T) -> Outcome<Vec<T>> {
    world.budget().afford(args.natural(0)?, size_of::<T>())?;
    Ok(vec![item; args.natural(0)?])
}

/// Where `count` items go in a target of this length, from the index in the second argument.
pub fn copy_into(args: &Args, length: usize, count: usize) -> Outcome<Range<usize>> {
    match args.index(1, length + 1)? {
        at if at + count <= length => Ok(at..at + count),
        at => Err(Fault::says(format!("has {count} to copy, but room for only {}", length - at))),
    }
}

fn length(args: &Args) -> Outcome<usize> {
    args.read(0, "a vector", |vector| value::with_vector(vector, <[Value]>::len))
}

fn items(args: &Args, index: usize) -> Outcome<Vec<Value>> {
    args.read(index, "a vector", |vector| {
        value::with_vector(vector, |items| Ok(items[args.range(index + 1, items.len())?].to_vec()))
    })?
}

/// The indices have been checked.
fn store(vector: &Value, items: impl IntoIterator<Item = (usize, Value)>) {
    if let Value::MutableVector(slots) = vector {
        items.into_iter().for_each(|(at, item)| drop(mut_vec_set(slots, at, item)));
    }
}

pub fn bytes(args: &Args, index: usize) -> Outcome<Rc<Bytes>> {
    args.opaque(index, "a bytevector")
}

fn some_bytes(args: &Args, index: usize) -> Outcome<Vec<u8>> {
    let given = bytes(args, index)?;
    let given = given.0.borrow();
    Ok(given[args.range(index + 1, given.len())?].to_vec())
}
