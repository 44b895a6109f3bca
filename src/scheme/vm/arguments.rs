//! Converts a primitive's arguments from Scheme objects to Rust types, and its result back.

use std::ops::{Deref, Range};
use std::rc::Rc;

use super::context::Context;
use super::primitive::{ArgumentCursor, Arity};
use crate::scheme::data::number::Number;
use crate::scheme::data::{Bytes, Cause, Fallible, Fault, Heap, Kind, Name, Object, Table, Text, Transfer};

/// What one argument can be read as.
pub trait Argument: Sized {
    /// The error finishes the sentence "this function expects ...".
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str>;
}

/// An argument, an optional one, the rest of them, or a borrow of the context or of a part of it.
pub trait Parameter<'a>: Sized {
    const ARITY: Arity;
    type Read;

    fn read(context: &Context, cursor: &mut ArgumentCursor<'a>) -> Fallible<Self::Read>;

    /// Comes after all the reading. Only one parameter can take the context.
    fn lend(read: Self::Read, context: &mut Option<&'a mut Context>) -> Self;
}

impl<'a> ArgumentCursor<'a> {
    #[inline(always)]
    fn take<T: Argument>(&mut self, heap: &Heap) -> Fallible<T> {
        let (got, position) = (self.arguments[self.next], Some(self.next));
        self.next += 1;
        T::read(heap, got).map_err(|expected| wrong_at(expected, got, position))
    }

    #[inline(always)]
    fn take_if_given<T: Argument>(&mut self, heap: &Heap) -> Fallible<Option<T>> {
        (self.next < self.arguments.len()).then(|| self.take(heap)).transpose()
    }
}

#[cold]
fn wrong_at(expected: &str, got: Object, position: Option<usize>) -> Fault {
    Cause::Wrong { expected: expected.to_owned(), got, position }.into()
}

/// Implements `Parameter` for types that borrow nothing from the context.
macro_rules! parameters {
    ($([$($generics:tt)*] $type:ty, $arity:expr, |$heap:pat_param, $cursor:ident| $read:expr;)*) => {$(
        impl<'a, $($generics)*> Parameter<'a> for $type {
            const ARITY: Arity = $arity;
            type Read = Self;

            #[inline(always)]
            fn read(Context { heap: $heap, .. }: &Context, $cursor: &mut ArgumentCursor<'a>) -> Fallible<Self> {
                $read
            }

            #[inline(always)]
            fn lend(read: Self, _: &mut Option<&'a mut Context>) -> Self {
                read
            }
        }
    )*};
}

parameters! {
    [T: Argument] T, Arity::ONE, |heap, cursor| cursor.take(heap);
    [T: Argument] Option<T>, Arity { least: 0, most: 1 }, |heap, cursor| cursor.take_if_given(heap);
    [] &'a [Object], Arity::ANY, |_, cursor| Ok(&cursor.arguments[cursor.next..]);
    [T: Argument] Vec<T>, Arity::ANY, |heap, cursor| {
        (cursor.next..cursor.arguments.len()).map(|_| cursor.take(heap)).collect()
    };
    [] Numbers<'a>, Arity::ANY, |heap, cursor| {
        let numbers = &cursor.arguments[cursor.next..];
        numbers.iter().try_for_each(|_| cursor.take::<Numeric>(heap).map(drop))?;
        Ok(Numbers(numbers))
    };
    [] Span, Arity { least: 0, most: 2 }, |heap, cursor| {
        Ok(Span { start: cursor.take_if_given(heap)?, end: cursor.take_if_given(heap)? })
    };
}

/// Makes references into the context usable as parameters.
macro_rules! borrowed_params {
    ($($type:ty, |$context:ident| $part:expr;)*) => {$(
        impl<'a> $crate::scheme::vm::Parameter<'a> for $type {
            const ARITY: $crate::scheme::vm::Arity = $crate::scheme::vm::Arity::NONE;
            type Read = ();

            #[inline(always)]
            fn read(_: &Context, _: &mut $crate::scheme::vm::ArgumentCursor) -> $crate::scheme::data::Fallible<()> {
                Ok(())
            }

            #[inline(always)]
            fn lend((): (), context: &mut Option<&'a mut Context>) -> Self {
                let $context = context.take().expect("only one parameter borrows the context");
                $part
            }
        }
    )*};
}

pub(crate) use borrowed_params;

borrowed_params! {
    &'a mut Context, |context| context;
    &'a Context, |context| context;
    &'a mut Heap, |context| &mut context.heap;
    &'a Heap, |context| &context.heap;
}

/// Any number, as it is.
#[derive(Clone, Copy)]
pub struct Numeric(pub Object);

/// The rest of the arguments, all of them numbers.
pub struct Numbers<'a>(pub &'a [Object]);

/// A number that can be a coordinate.
#[derive(Clone, Copy)]
pub struct Finite(pub f64);

pub struct Symbol(pub Name);

#[derive(Clone, Copy)]
pub struct Pair {
    pub object: Object,
    pub car: Object,
    pub cdr: Object,
}

#[derive(Clone, Copy)]
pub struct Vector(pub Object);

/// A proper list. For items of another type than `Object`, see [`List::of`].
pub struct List<T = Object>(pub Vec<T>);

/// For an option of the prelude's, which passes `#f` when it was left out.
pub struct OrFalse<T>(pub Option<T>);

/// A position that is still to be checked against a length.
#[derive(Clone, Copy)]
pub struct Index {
    pub position: usize,
    pub object: Object,
}

/// An optional start, and an optional end.
#[derive(Clone, Copy)]
pub struct Span {
    start: Option<Index>,
    end: Option<Index>,
}

impl<T> List<T> {
    /// A list whose items all have one type.
    pub fn of(heap: &Heap, list: Object, read: impl Fn(Object) -> Option<T>) -> Option<Self> {
        Some(Self(heap.list_items(list)?.into_iter().map(read).collect::<Option<_>>()?))
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl Index {
    #[inline]
    pub fn below(self, length: usize) -> Fallible<usize> {
        if self.position < length { Ok(self.position) } else { Err(self.beyond(length)) }
    }

    #[cold]
    pub fn beyond(self, length: usize) -> Fault {
        match length.checked_sub(1) {
            Some(last) => Fault::wrong(format!("an index from 0 to {last}"), self.object),
            None => Fault::says("got something empty, in which no index is valid"),
        }
    }

    /// Where `count` items go from here on, in a target of this length.
    pub fn room_for(self, count: usize, length: usize) -> Fallible<Range<usize>> {
        match self.below(length + 1)? {
            at if at + count <= length => Ok(at..at + count),
            at => Err(Fault::says(format!("has {count} to copy, but room for only {}", length - at))),
        }
    }
}

impl Span {
    pub fn within(self, length: usize) -> Fallible<Range<usize>> {
        let bound = |index: Option<Index>, default| index.map_or(Ok(default), |at| at.below(length + 1));
        match (bound(self.start, 0)?, bound(self.end, length)?, self.start) {
            (start, end, Some(given)) if start > end => {
                Err(Fault::wrong(format!("a start no later than the end, {end}"), given.object))
            }
            (start, end, _) => Ok(start..end),
        }
    }

    pub fn of<T>(self, items: &[T]) -> Fallible<&[T]> {
        Ok(&items[self.within(items.len())?])
    }
}

/// Makes types readable as arguments. Each row has the type, what a function that takes it expects,
/// and how to read it.
macro_rules! arguments {
    ($($type:ty, $expected:expr, $read:expr;)*) => {$(
        impl $crate::scheme::vm::Argument for $type {
            #[inline(always)]
            fn read(
                heap: &$crate::scheme::data::Heap,
                object: $crate::scheme::data::Object,
            ) -> ::std::result::Result<Self, &'static str> {
                let read: fn(&$crate::scheme::data::Heap, $crate::scheme::data::Object) -> Option<Self> = $read;
                read(heap, object).ok_or($expected)
            }
        }
    )*};
}

pub(crate) use arguments;

const NATURAL: &str = "a whole number from 0 up";

arguments! {
    Object, "a value", |_, object| Some(object);
    bool, "#t or #f", |_, object| object.as_bool();
    char, "a character", |_, object| object.as_char();
    u8, "a whole number from 0 to 255", |_, object| object.as_byte();
    usize, NATURAL, Heap::as_natural;
    Index, NATURAL, |heap, object| Some(Index { position: heap.as_natural(object)?, object });
    f64, "a number", Heap::as_real;
    Number, "a number", Heap::as_number;
    Numeric, "a number", |_, object| object.is_number().then_some(Numeric(object));
    String, "a string", Heap::text;
    Rc<Text>, "a string", Heap::shared;
    Rc<Bytes>, "a bytevector", Heap::shared;
    Rc<Table>, "a hash-table", Heap::shared;
    Symbol, "a symbol", |heap, object| heap.symbol_name(object).cloned().map(Symbol);
    Vector, "a vector", |_, object| object.is(Kind::Vector).then_some(Vector(object));
    List, "a list", |heap, object| Some(List(heap.list_items(object)?));
    List<char>, "a list of characters", |heap, object| List::of(heap, object, Object::as_char);
    List<Rc<Text>>, "a list of strings", |heap, object| List::of(heap, object, |item| heap.shared(item));
    Pair, "a pair or a list that is not empty", |heap, object| {
        heap.pair(object).map(|(car, cdr)| Pair { object, car, cdr })
    };
}

impl Argument for Finite {
    #[inline(always)]
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str> {
        let number = <f64 as Argument>::read(heap, object)?;
        if number.is_finite() { Ok(Self(number)) } else { Err("a finite number") }
    }
}

impl<T: Argument> Argument for OrFalse<T> {
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str> {
        object.is_true().then(|| T::read(heap, object)).transpose().map(Self)
    }
}

/// What a primitive may return.
pub trait Returned {
    fn object(self, heap: &mut Heap) -> Fallible<Object>;
}

/// Makes types returnable. Each row has the type, and how it becomes an object.
macro_rules! returned {
    ($($type:ty, $convert:expr;)*) => {$(
        impl $crate::scheme::vm::Returned for $type {
            #[inline(always)]
            fn object(
                self,
                heap: &mut $crate::scheme::data::Heap,
            ) -> $crate::scheme::data::Fallible<$crate::scheme::data::Object> {
                let convert: fn(&mut $crate::scheme::data::Heap, Self) -> $crate::scheme::data::Object = $convert;
                Ok(convert(heap, self))
            }
        }
    )*};
}

pub(crate) use returned;

returned! {
    Object, |_, object| object;
    (), |_, ()| Object::VOID;
    bool, |_, truth| truth.into();
    char, |_, character| character.into();
    f64, |_, float| float.into();
    u8, |_, byte| Object::count(byte.into());
    i64, Heap::integer;
    usize, |heap, count| heap.integer(count as i64);
    Number, Heap::number;
    String, |heap, text| heap.string(&text);
    Text, Heap::wrap;
    Bytes, Heap::wrap;
    Table, Heap::wrap;
    (Object, Object), |heap, (first, second)| heap.block(Kind::Values, &[first], &[second]);
}

impl Returned for Transfer {
    fn object(self, _: &mut Heap) -> Fallible<Object> {
        Err(self.into())
    }
}

impl Returned for Fault {
    fn object(self, _: &mut Heap) -> Fallible<Object> {
        Err(self)
    }
}

/// A list.
impl<T: Returned> Returned for Vec<T> {
    fn object(self, heap: &mut Heap) -> Fallible<Object> {
        self.into_iter().rev().try_fold(Object::NULL, |tail, item| {
            let item = item.object(heap)?;
            Ok(heap.cons(item, tail))
        })
    }
}

/// `None` becomes `#f`.
impl<T: Returned> Returned for Option<T> {
    #[inline(always)]
    fn object(self, heap: &mut Heap) -> Fallible<Object> {
        self.map_or(Ok(Object::FALSE), |value| value.object(heap))
    }
}

impl<T: Returned, E: Into<Fault>> Returned for Result<T, E> {
    #[inline(always)]
    fn object(self, heap: &mut Heap) -> Fallible<Object> {
        self.map_err(E::into)?.object(heap)
    }
}
