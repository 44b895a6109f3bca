//! Reads a [`Value`] as anything that serde can read.

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::convert::{entries_of, exact_items_of, items_of, text_of};
use super::{FromValue, TypeError, Value};

type Read<T> = Result<T, TypeError>;

#[derive(Clone, Copy)]
pub struct Reader<'a>(pub &'a Value);

impl de::Error for TypeError {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        Self { expectation: format!("another value: {message}") }
    }

    fn invalid_type(got: de::Unexpected, expected: &dyn de::Expected) -> Self {
        Self { expectation: format!("{expected}, but got {got}") }
    }

    fn missing_field(name: &'static str) -> Self {
        Self { expectation: format!("an entry for {name}, but got none") }
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::new(&format!("one of {}", known.join(", ")), &Value::Symbol(name.to_owned()))
    }
}

macro_rules! plain {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
            visitor.$visit(FromValue::from_value(self.0)?)
        }
    )*};
}

impl<'a> Deserializer<'a> for Reader<'a> {
    type Error = TypeError;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        match self.0 {
            Value::Nothing => visitor.visit_unit(),
            Value::Bool(truth) => visitor.visit_bool(*truth),
            Value::Number(number) => visitor.visit_f64(*number),
            &Value::Integer(integer) => match (u64::try_from(integer), i64::try_from(integer)) {
                (Ok(natural), _) => visitor.visit_u64(natural),
                (_, Ok(negative)) => visitor.visit_i64(negative),
                _ => visitor.visit_i128(integer),
            },
            Value::Text(text) | Value::Symbol(text) => visitor.visit_borrowed_str(text),
            Value::List(_) | Value::Vector(_) => self.deserialize_seq(visitor),
            Value::Table(_) => self.deserialize_map(visitor),
            Value::Scene(_) | Value::Other(_) => Err(TypeError::new("plain data", self.0)),
        }
    }

    plain! {
        deserialize_bool visit_bool deserialize_f32 visit_f32 deserialize_f64 visit_f64 deserialize_string visit_string
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32 deserialize_i64 visit_i64
        deserialize_u8 visit_u8 deserialize_u16 visit_u16 deserialize_u32 visit_u32 deserialize_u64 visit_u64
        deserialize_i128 visit_i128 deserialize_u128 visit_u128 deserialize_bytes visit_byte_buf
        deserialize_byte_buf visit_byte_buf
    }

    serde::forward_to_deserialize_any!(<V: Visitor<'a>> char str unit unit_struct identifier);

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        if let Value::Nothing | Value::Bool(false) = self.0 {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_seq(Items(items_of(self.0)?.iter().enumerate()))
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, length: usize, visitor: V) -> Read<V::Value> {
        visitor.visit_seq(Items(exact_items_of(self.0, length)?.iter().enumerate()))
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(self, _: &str, length: usize, visitor: V) -> Read<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_map(Entries(entries_of(self.0)?))
    }

    fn deserialize_struct<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Read<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, known: &[&str], visitor: V) -> Read<V::Value> {
        let (name, data) = items_of(self.0).ok().and_then(<[_]>::split_first).unwrap_or((self.0, &[]));
        text_of(name).map_err(|_| TypeError::new(&format!("one of {}", known.join(", ")), self.0))?;
        visitor.visit_enum(Variant { whole: self.0, name, data })
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }
}

struct Items<'a>(std::iter::Enumerate<std::slice::Iter<'a, Value>>);

impl<'a> de::SeqAccess<'a> for Items<'a> {
    type Error = TypeError;

    fn next_element_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Read<Option<T::Value>> {
        let read = |(index, item)| seed.deserialize(Reader(item)).map_err(|error| error.in_item(index));
        self.0.next().map(read).transpose()
    }
}

/// Those that are still to be read.
struct Entries<'a>(&'a [(Value, Value)]);

impl<'a> de::MapAccess<'a> for Entries<'a> {
    type Error = TypeError;

    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Read<Option<K::Value>> {
        self.0.first().map(|(key, _)| seed.deserialize(Reader(key))).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Read<V::Value> {
        let (key, value) =
            self.0.split_off_first().ok_or_else(|| de::Error::custom("the table has ended"))?;
        seed.deserialize(Reader(value)).map_err(|error| error.in_entry(key))
    }
}

struct Variant<'a> {
    whole: &'a Value,
    name: &'a Value,
    data: &'a [Value],
}

impl<'a> Variant<'a> {
    fn data(&self, length: usize) -> Read<&'a [Value]> {
        if self.data.len() == length { Ok(self.data) } else { exact_items_of(self.whole, length + 1) }
    }
}

impl<'a> de::EnumAccess<'a> for Variant<'a> {
    type Error = TypeError;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'a>>(self, seed: V) -> Read<(V::Value, Self)> {
        Ok((seed.deserialize(Reader(self.name))?, self))
    }
}

impl<'a> de::VariantAccess<'a> for Variant<'a> {
    type Error = TypeError;

    fn unit_variant(self) -> Read<()> {
        self.data(0).map(drop)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Read<T::Value> {
        seed.deserialize(Reader(&self.data(1)?[0]))
    }

    fn tuple_variant<V: Visitor<'a>>(self, length: usize, visitor: V) -> Read<V::Value> {
        visitor.visit_seq(Items(self.data(length)?.iter().enumerate()))
    }

    fn struct_variant<V: Visitor<'a>>(self, _: &[&str], visitor: V) -> Read<V::Value> {
        Reader(&self.data(1)?[0]).deserialize_map(visitor)
    }
}
