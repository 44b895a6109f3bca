//! Rust's own types, to and from a [`Value`].

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::deserialize::Reader;
use super::serialize::Writer;
use super::{TypeError, Value};
use crate::scene::Scene;

type Converted<T> = Result<T, TypeError>;

/// A type that a script's value can be read as: a host function's argument, or the result of a call.
///
/// | Rust | Scheme |
/// | --- | --- |
/// | `f64`, `f32` | Any number |
/// | `i64`, `u8` and the others | A whole number in range, such as `3` or `3.0` |
/// | `bool` | `#t` or `#f` |
/// | `String` | A string, a symbol or a character |
/// | `Vec`, an array, a tuple | A list or a vector |
/// | `HashMap`, `BTreeMap` | A hash table or a record |
/// | `Option` | `#f` or no value for `None`. An `Option<bool>` keeps `#f` as `Some(false)`. |
/// | [`Scene`] | A scene |
/// | [`Serde`] | Whatever serde's description of the type needs |
/// | [`Value`], `()` | Anything |
///
/// ```
/// use frond::{FromValue, Host, TypeError, Value};
///
/// struct Age(f64);
///
/// impl FromValue for Age {
///     fn from_value(value: &Value) -> Result<Self, TypeError> {
///         let years = f64::from_value(value).ok().filter(|years| *years >= 0.0);
///         years.map(Age).ok_or_else(|| TypeError::new("an age", value))
///     }
/// }
///
/// let host = Host::new().register_fn("height", |Age(years): Age| years.sqrt());
/// let error = host.run_str("(height -1)").unwrap_err();
/// assert_eq!(error.message(), "height expects an age, but got the number -1");
/// ```
pub trait FromValue: Sized {
    /// Whether the value need not even be copied out of the script.
    #[doc(hidden)]
    const IGNORES_VALUE: bool = false;
    /// Whether a call may leave it out.
    #[doc(hidden)]
    const IS_OPTION: bool = false;

    /// Reads the value, or says what was expected.
    fn from_value(value: &Value) -> Result<Self, TypeError>;
}

/// A type that can be handed to a script: an argument of a call, or a host function's result.
///
/// It is the reverse of [`FromValue`]. Sequences become lists, maps become hash tables in the order of their keys, and `None` becomes `#f`. For a
/// symbol or a vector, use a [`Value`].
///
/// ```
/// use frond::{IntoValue, Value};
///
/// assert_eq!((1, "a").into_value()?, Value::List(vec![Value::Integer(1), Value::Text("a".into())]));
/// # Ok::<(), frond::TypeError>(())
/// ```
pub trait IntoValue {
    /// Makes the value. Of Frond's own implementations, only [`Serde`] and `u128` can fail.
    fn into_value(self) -> Result<Value, TypeError>;
}

/// The arguments of [`Session::call`](crate::Session::call): a tuple of up to twelve, or a `Vec<Value>`.
///
/// ```
/// # let mut session = frond::Host::new().session()?;
/// assert_eq!(session.call::<i64>("+", ())?, 0);
/// assert_eq!(session.call::<i64>("abs", (-3,))?, 3);
/// assert_eq!(session.call::<f64>("*", (2, 1.5))?, 3.0);
/// # Ok::<(), frond::Error>(())
/// ```
pub trait IntoArguments {
    /// Makes a value of each.
    fn into_arguments(self) -> Result<Vec<Value>, TypeError>;
}

/// Lets any type with serde's traits cross, in either direction.
///
/// A struct is a hash table with symbols for keys. A variant of an enum is a symbol, or if it holds data, a list that
/// starts with the symbol. `None` is `#f`, and so `Some(false)` comes back as `None`.
///
/// ```
/// use frond::{Host, Serde};
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Species {
///     name: String,
///     angle: f64,
/// }
///
/// let mut session = Host::new().session()?;
/// session.exec("(define (wider species) (hash-set! species 'angle (* 2 (hash-ref species 'angle))) species)")?;
/// let oak = Species { name: "oak".into(), angle: 20.0 };
/// let Serde(wide): Serde<Species> = session.call("wider", (Serde(&oak),))?;
/// assert_eq!(wide.angle, 40.0);
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Serde<T>(pub T);

impl<T: DeserializeOwned> FromValue for Serde<T> {
    fn from_value(value: &Value) -> Converted<Self> {
        T::deserialize(Reader(value)).map(Self)
    }
}

impl<T: Serialize> IntoValue for Serde<T> {
    fn into_value(self) -> Converted<Value> {
        self.0.serialize(Writer)
    }
}

macro_rules! into_values {
    ($($type:ty, |$own:pat_param| $value:expr;)*) => {$(
        impl IntoValue for $type {
            fn into_value(self) -> Converted<Value> {
                let $own = self;
                Ok($value)
            }
        }
    )*};
}

into_values! {
    Value, |value| value;
    &Value, |value| value.clone();
    (), |()| Value::Nothing;
    bool, |truth| Value::Bool(truth);
    f64, |number| Value::Number(number);
    f32, |number| Value::Number(number.into());
    String, |text| Value::Text(text);
    &String, |text| Value::Text(text.clone());
    &str, |text| Value::Text(text.to_owned());
    Scene, |scene| Value::Scene(Box::new(scene));
    &Scene, |scene| Value::Scene(Box::new(scene.clone()));
}

macro_rules! from_values {
    ($($type:ty, $expected:literal, { $($pattern:pat => $own:expr),* };)*) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Converted<Self> {
                match value {
                    $($pattern => Ok($own),)*
                    _ => Err(TypeError::new($expected, value)),
                }
            }
        }
    )*};
}

from_values! {
    bool, "#t or #f", { Value::Bool(truth) => *truth };
    f64, "a number", { Value::Number(number) => *number, Value::Integer(integer) => *integer as f64 };
    f32, "a number", { Value::Number(number) => *number as f32, Value::Integer(integer) => *integer as f32 };
    Scene, "a scene", { Value::Scene(scene) => (**scene).clone() };
}

impl FromValue for Value {
    fn from_value(value: &Value) -> Converted<Self> {
        Ok(value.clone())
    }
}

impl FromValue for () {
    const IGNORES_VALUE: bool = true;

    fn from_value(_: &Value) -> Converted<Self> {
        Ok(())
    }
}

impl FromValue for String {
    fn from_value(value: &Value) -> Converted<Self> {
        text_of(value).map(str::to_owned)
    }
}

pub(super) fn text_of(value: &Value) -> Converted<&str> {
    match value {
        Value::Text(text) | Value::Symbol(text) => Ok(text),
        _ => Err(TypeError::new("a string", value)),
    }
}

fn integer_of(value: &Value) -> Option<i128> {
    /// From here on, a float may be the rounding of another whole number.
    const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;
    match *value {
        Value::Integer(integer) => Some(integer),
        Value::Number(number) if number.fract() == 0.0 && number.abs() < LARGEST_EXACT => {
            Some(number as i128)
        }
        _ => None,
    }
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Converted<Self> {
                let integer = integer_of(value).ok_or_else(|| TypeError::new("a whole number", value))?;
                Self::try_from(integer).map_err(|_| {
                    TypeError::new(&format!("a whole number from {} to {}", Self::MIN, Self::MAX), value)
                })
            }
        }

        impl IntoValue for $type {
            fn into_value(self) -> Converted<Value> {
                let too_large = |_| TypeError::new("a whole number under 2^127", &Value::Number(self as f64));
                i128::try_from(self).map(Value::Integer).map_err(too_large)
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl<T: FromValue> FromValue for Option<T> {
    const IS_OPTION: bool = true;

    fn from_value(value: &Value) -> Converted<Self> {
        match value {
            Value::Nothing => Ok(None),
            Value::Bool(false) => Ok(T::from_value(value).ok()),
            _ => T::from_value(value).map(Some),
        }
    }
}

impl<T: IntoValue> IntoValue for Option<T> {
    fn into_value(self) -> Converted<Value> {
        self.map_or(Ok(Value::Bool(false)), T::into_value)
    }
}

pub(super) fn items_of(value: &Value) -> Converted<&[Value]> {
    match value {
        Value::List(items) | Value::Vector(items) => Ok(items),
        _ => Err(TypeError::new("a list", value)),
    }
}

pub(super) fn exact_items_of(value: &Value, length: usize) -> Converted<&[Value]> {
    let items = items_of(value).ok().filter(|items| items.len() == length);
    items.ok_or_else(|| TypeError::new(&format!("a list of length {length}"), value))
}

pub(super) fn entries_of(value: &Value) -> Converted<&[(Value, Value)]> {
    if let Value::Table(entries) = value { Ok(entries) } else { Err(TypeError::new("a hash table", value)) }
}

impl TypeError {
    pub(super) fn in_item(self, index: usize) -> Self {
        self.within(format_args!("item {}", index + 1))
    }

    pub(super) fn in_entry(self, key: &Value) -> Self {
        self.within(format_args!(
            "the entry for {}",
            text_of(key).map_or_else(|_| key.description(), str::to_owned)
        ))
    }
}

fn item<T: FromValue>((index, item): (usize, &Value)) -> Converted<T> {
    T::from_value(item).map_err(|error| error.in_item(index))
}

fn list(items: impl IntoIterator<Item: IntoValue>) -> Converted<Value> {
    items.into_iter().map(IntoValue::into_value).collect::<Converted<_>>().map(Value::List)
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Converted<Self> {
        items_of(value)?.iter().enumerate().map(item).collect()
    }
}

impl<T: FromValue, const N: usize> FromValue for [T; N] {
    fn from_value(value: &Value) -> Converted<Self> {
        exact_items_of(value, N)?;
        Vec::from_value(value)?.try_into().map_err(|_| TypeError::new("a list", value))
    }
}

impl<T: IntoValue> IntoValue for Vec<T> {
    fn into_value(self) -> Converted<Value> {
        list(self)
    }
}

impl<T: IntoValue, const N: usize> IntoValue for [T; N] {
    fn into_value(self) -> Converted<Value> {
        list(self)
    }
}

impl<T: IntoValue + Clone> IntoValue for &[T] {
    fn into_value(self) -> Converted<Value> {
        list(self.iter().cloned())
    }
}

fn map<K: FromValue, V: FromValue, Map: FromIterator<(K, V)>>(table: &Value) -> Converted<Map> {
    let entry = |(key, value): &(Value, Value)| {
        let own_key = K::from_value(key).map_err(|error| error.within("a key"))?;
        Ok((own_key, V::from_value(value).map_err(|error| error.in_entry(key))?))
    };
    entries_of(table)?.iter().map(entry).collect()
}

fn entries(
    map: impl IntoIterator<Item = (impl IntoValue, impl IntoValue)>,
) -> Converted<Vec<(Value, Value)>> {
    map.into_iter().map(|(key, value)| Ok((key.into_value()?, value.into_value()?))).collect()
}

impl<K: FromValue + Eq + Hash, V: FromValue, S: BuildHasher + Default> FromValue for HashMap<K, V, S> {
    fn from_value(value: &Value) -> Converted<Self> {
        map(value)
    }
}

impl<K: FromValue + Ord, V: FromValue> FromValue for BTreeMap<K, V> {
    fn from_value(value: &Value) -> Converted<Self> {
        map(value)
    }
}

impl<K: IntoValue, V: IntoValue, S> IntoValue for HashMap<K, V, S> {
    fn into_value(self) -> Converted<Value> {
        let mut entries = entries(self)?;
        super::sort_entries(&mut entries);
        Ok(Value::Table(entries))
    }
}

impl<K: IntoValue, V: IntoValue> IntoValue for BTreeMap<K, V> {
    fn into_value(self) -> Converted<Value> {
        entries(self).map(Value::Table)
    }
}

impl IntoArguments for () {
    fn into_arguments(self) -> Converted<Vec<Value>> {
        Ok(Vec::new())
    }
}

impl IntoArguments for Vec<Value> {
    fn into_arguments(self) -> Converted<Vec<Value>> {
        Ok(self)
    }
}

macro_rules! tuple {
    ($($type:ident $index:tt)+) => {
        impl<$($type: IntoValue),+> IntoArguments for ($($type,)+) {
            fn into_arguments(self) -> Converted<Vec<Value>> {
                Ok(vec![$(self.$index.into_value()?),+])
            }
        }

        impl<$($type: IntoValue),+> IntoValue for ($($type,)+) {
            fn into_value(self) -> Converted<Value> {
                self.into_arguments().map(Value::List)
            }
        }

        impl<$($type: FromValue),+> FromValue for ($($type,)+) {
            fn from_value(value: &Value) -> Converted<Self> {
                let items = exact_items_of(value, [$($index),+].len())?;
                Ok(($(item::<$type>(($index, &items[$index]))?,)+))
            }
        }
    };
}

/// Calls a macro for each number of items from one to twelve, with a type's name and an index for each item.
macro_rules! for_each_arity {
    ($consumer:ident) => {
        for_each_arity!($consumer [] A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);
    };
    ($consumer:ident [$($done:tt)*]) => {};
    ($consumer:ident [$($done:tt)*] $type:ident $index:tt $($rest:tt)*) => {
        $consumer!($($done)* $type $index);
        for_each_arity!($consumer [$($done)* $type $index] $($rest)*);
    };
}

pub(super) use for_each_arity;

for_each_arity!(tuple);
