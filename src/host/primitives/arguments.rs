//! A primitive's arguments, read as the types that it expects.

use std::any::Any;
use std::ops::{Deref, Range};
use std::rc::Rc;

use crate::host::fault::{Fault, Outcome};
use crate::host::number::{self, Number};
use crate::host::value::{self, Text, Value};
use crate::scene::{Color, Degrees};

pub struct Args<'a>(pub &'a mut [Value]);

impl Deref for Args<'_> {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        self.0
    }
}

pub fn finite(value: &Value) -> Option<f64> {
    number::real(value).filter(|number| number.is_finite())
}

/// A whole number from 0 up, which may be written as a float.
#[inline]
pub fn natural(value: &Value) -> Option<usize> {
    match *value {
        Value::IntV(whole) => whole.try_into().ok(),
        _ => finite(value)
            .filter(|number| *number >= 0.0 && number.fract() == 0.0)
            .map(|number| number as usize),
    }
}

pub fn color(value: &Value) -> Option<Color> {
    value::label(value)?.parse().ok()
}

impl Args<'_> {
    #[cold]
    pub fn wrong(&self, index: usize, expected: &str) -> Fault {
        Fault::wrong(expected, &self[index], Some(index))
    }

    #[inline]
    pub fn read<'a, T>(
        &'a self,
        index: usize,
        expected: &str,
        read: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Outcome<T> {
        read(&self.0[index]).ok_or_else(|| self.wrong(index, expected))
    }

    /// Reads an argument that may have been left out.
    #[inline]
    pub fn maybe<T>(
        &self,
        index: usize,
        read: impl FnOnce(&Self, usize) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        (index < self.len()).then(|| read(self, index)).transpose()
    }

    /// Reads an argument for which the prelude passes `#f` when it was left out.
    pub fn unless_false<T>(
        &self,
        index: usize,
        read: impl FnOnce(&Self, usize) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        self[index].is_truthy().then(|| read(self, index)).transpose()
    }

    pub fn all<T>(&self, read: impl Fn(&Self, usize) -> Outcome<T>) -> Outcome<Vec<T>> {
        (0..self.len()).map(|index| read(self, index)).collect()
    }

    #[inline]
    pub fn take(&mut self, index: usize) -> Value {
        std::mem::replace(&mut self.0[index], Value::Void)
    }

    #[inline]
    pub fn numeric(&self, index: usize) -> Outcome<&Value> {
        self.read(index, "a number", |value| number::is_number(value).then_some(value))
    }

    pub fn number(&self, index: usize) -> Outcome<Number> {
        self.read(index, "a number", Number::of)
    }

    #[inline]
    pub fn float(&self, index: usize) -> Outcome<f64> {
        self.read(index, "a number", number::real)
    }

    /// A number that can be a coordinate.
    #[inline]
    pub fn real(&self, index: usize) -> Outcome<f64> {
        let number = self.float(index)?;
        if number.is_finite() { Ok(number) } else { Err(self.wrong(index, "a finite number")) }
    }

    pub fn extent(&self, index: usize) -> Outcome<f64> {
        let number = self.real(index)?;
        if (0.0..=crate::scene::FARTHEST).contains(&number) {
            Ok(number)
        } else {
            Err(self.wrong(index, "a size from 0 up"))
        }
    }

    #[inline]
    pub fn angle(&self, index: usize) -> Outcome<Degrees> {
        self.real(index).map(Degrees)
    }

    #[inline]
    pub fn natural(&self, index: usize) -> Outcome<usize> {
        self.read(index, "a whole number from 0 up", natural)
    }

    /// An index into something of this length.
    #[inline]
    pub fn index(&self, index: usize, length: usize) -> Outcome<usize> {
        match self.natural(index)? {
            at if at < length => Ok(at),
            _ if length == 0 => Err(Fault::says("got something empty, in which no index is valid")),
            _ => Err(self.wrong(index, &format!("an index from 0 to {}", length - 1))),
        }
    }

    /// The optional start and end that begin at this argument.
    pub fn range(&self, index: usize, length: usize) -> Outcome<Range<usize>> {
        let bound = |args: &Self, index| args.index(index, length + 1);
        let (start, end) =
            (self.maybe(index, bound)?.unwrap_or(0), self.maybe(index + 1, bound)?.unwrap_or(length));
        if start <= end {
            Ok(start..end)
        } else {
            Err(self.wrong(index, &format!("a start no later than the end, {end}")))
        }
    }

    pub fn char(&self, index: usize) -> Outcome<char> {
        self.read(index, "a character", |value| value.char_or_else(|| ()).ok())
    }

    pub fn byte(&self, index: usize) -> Outcome<u8> {
        self.read(index, "a whole number from 0 to 255", value::byte)
    }

    pub fn opaque<T: Any>(&self, index: usize, expected: &str) -> Outcome<Rc<T>> {
        self.read(index, expected, value::inner)
    }

    pub fn text(&self, index: usize) -> Outcome<Rc<Text>> {
        self.opaque(index, "a string")
    }

    pub fn string(&self, index: usize) -> Outcome<String> {
        self.read(index, "a string", value::text)
    }

    pub fn symbol(&self, index: usize) -> Outcome<String> {
        self.read(index, "a symbol", |value| value.as_symbol().map(|name| name.to_string()))
    }

    pub fn color(&self, index: usize) -> Outcome<Color> {
        self.read(index, "a colour, such as \"teal\", \"#ff8800\" or (rgb 1 0.5 0)", color)
    }

    pub fn list(&self, index: usize) -> Outcome<Vec<Value>> {
        self.read(index, "a list", |value| Some(value.list()?.iter().cloned().collect()))
    }

    /// A list whose items all have one type.
    pub fn list_of<T>(
        &self,
        index: usize,
        expected: &str,
        read: impl Fn(&Value) -> Option<T>,
    ) -> Outcome<Vec<T>> {
        self.read(index, expected, |value| value.list()?.iter().map(read).collect())
    }
}
