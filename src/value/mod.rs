//! Values that pass between Rust and Scheme, and Rust's types and closures in terms of them.

mod convert;
mod deserialize;
mod function;
mod serialize;

use std::fmt;

pub use convert::{FromValue, IntoArguments, IntoValue, Serde};
pub use function::{CallError, HostFunction, PureFunction, untyped};

use crate::error::shortened;
use crate::scene::Scene;

/// Any value that passes between Rust and a script. It is a copy, so a change on one side does not show on the other.
///
/// Most programs never name it, since [`FromValue`] and [`IntoValue`] convert to Rust's own types.
///
/// ```
/// use frond::{Host, Value};
///
/// let value: Value = Host::new().session()?.eval("(list 1 2.5 'up)")?;
/// assert_eq!(value, Value::List(vec![Value::Integer(1), Value::Number(2.5), Value::Symbol("up".into())]));
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    Nothing,
    /// `#t` or `#f`.
    Bool(bool),
    /// Any number that is no `Integer`, as the nearest float.
    Number(f64),
    /// A string. A character arrives as one.
    Text(String),
    /// A list.
    List(Vec<Value>),
    /// An exact whole number of up to 128 bits.
    Integer(i128),
    /// A symbol, or with `#:` before its name, a keyword.
    Symbol(String),
    /// A vector. A bytevector arrives as one.
    Vector(Vec<Value>),
    /// A hash table's keys and values, in order. A record arrives as one, with symbols for keys.
    Table(Vec<(Value, Value)>),
    /// A scene.
    Scene(Box<Scene>),
    /// The description of something that cannot leave the script, such as a function. It cannot be handed back.
    Other(String),
}

impl Value {
    /// Such as `the string "10"`.
    fn description(&self) -> String {
        const LENGTH: usize = 60;
        match self {
            Self::Nothing => "no value".to_owned(),
            Self::Bool(truth) => if *truth { "#t" } else { "#f" }.to_owned(),
            Self::Number(number) => format!("the number {number:?}"),
            Self::Integer(integer) => format!("the number {integer}"),
            Self::Text(text) => format!("the string {:?}", shortened(text, LENGTH)),
            Self::Symbol(name) => format!("the symbol {}", shortened(name, LENGTH)),
            Self::List(items) => format!("a list of length {}", items.len()),
            Self::Vector(items) => format!("a vector of length {}", items.len()),
            Self::Table(_) => "a hash table".to_owned(),
            Self::Scene(_) => "a scene".to_owned(),
            Self::Other(description) => description.clone(),
        }
    }
}

/// Puts a map's entries in the order of their keys. That of a `HashMap` would change a picture from one run to the next.
fn sort_entries(entries: &mut [(Value, Value)]) {
    entries.sort_by_cached_key(|(key, _)| match key {
        Value::Integer(integer) => (*integer, String::new()),
        Value::Text(text) | Value::Symbol(text) => (i128::MAX, text.clone()),
        other => (i128::MAX, format!("{other:?}")),
    });
}

/// A value that is not what a Rust type needs. See [`FromValue`] for an example.
#[derive(Clone, Debug)]
pub struct TypeError {
    /// Such as `a number, but got #f`.
    expectation: String,
}

impl TypeError {
    /// `expected` finishes the sentence "this function expects …", as "a positive number" does.
    pub fn new(expected: &str, got: &Value) -> Self {
        Self { expectation: format!("{expected}, but got {}", got.description()) }
    }

    /// Says where in a larger value it is, such as `item 2`.
    fn within(self, place: impl fmt::Display) -> Self {
        Self { expectation: format!("{} in {place}", self.expectation) }
    }

    pub(crate) fn expectation(&self) -> &str {
        &self.expectation
    }
}

impl fmt::Display for TypeError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "expected {}", self.expectation)
    }
}

impl std::error::Error for TypeError {}
