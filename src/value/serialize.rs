//! Makes a [`Value`] of anything that serde can write.

use serde::ser::{self, Serialize, Serializer};

use super::{IntoValue, TypeError, Value};

type Written<T = Value> = Result<T, TypeError>;

pub struct Writer;

/// A list or a table in the making.
#[derive(Default)]
pub struct Compound {
    /// The variant of an enum that a table belongs to.
    variant: Option<Value>,
    /// For a table, the key that waits for its value.
    items: Vec<Value>,
    entries: Vec<(Value, Value)>,
    /// Unlike a struct, a map may have no order of its own.
    is_map: bool,
}

impl ser::Error for TypeError {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        Self { expectation: format!("a value that serde can write: {message}") }
    }
}

fn symbol(name: &str) -> Value {
    Value::Symbol(name.to_owned())
}

macro_rules! plain {
    ($($method:ident $type:ty)*) => {$(
        fn $method(self, value: $type) -> Written {
            value.into_value()
        }
    )*};
}

impl Serializer for Writer {
    type Ok = Value;
    type Error = TypeError;
    type SerializeSeq = Compound;
    type SerializeTuple = Compound;
    type SerializeTupleStruct = Compound;
    type SerializeTupleVariant = Compound;
    type SerializeMap = Compound;
    type SerializeStruct = Compound;
    type SerializeStructVariant = Compound;

    plain! {
        serialize_bool bool serialize_f32 f32 serialize_f64 f64 serialize_str &str serialize_bytes &[u8]
        serialize_i8 i8 serialize_i16 i16 serialize_i32 i32 serialize_i64 i64 serialize_i128 i128
        serialize_u8 u8 serialize_u16 u16 serialize_u32 u32 serialize_u64 u64 serialize_u128 u128
    }

    fn serialize_char(self, character: char) -> Written {
        Ok(Value::Text(character.into()))
    }

    fn serialize_none(self) -> Written {
        Ok(Value::Bool(false))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Written {
        Ok(Value::Nothing)
    }

    fn serialize_unit_struct(self, _: &str) -> Written {
        Ok(Value::Nothing)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Written {
        Ok(symbol(variant))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Written {
        Ok(Value::List(vec![symbol(variant), value.serialize(self)?]))
    }

    fn serialize_seq(self, _: Option<usize>) -> Written<Compound> {
        Ok(Compound::default())
    }

    fn serialize_tuple(self, _: usize) -> Written<Compound> {
        Ok(Compound::default())
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Written<Compound> {
        Ok(Compound::default())
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Written<Compound> {
        Ok(Compound { items: vec![symbol(variant)], ..Compound::default() })
    }

    fn serialize_map(self, _: Option<usize>) -> Written<Compound> {
        Ok(Compound { is_map: true, ..Compound::default() })
    }

    fn serialize_struct(self, _: &str, _: usize) -> Written<Compound> {
        Ok(Compound::default())
    }

    fn serialize_struct_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Written<Compound> {
        Ok(Compound { variant: Some(symbol(variant)), ..Compound::default() })
    }
}

macro_rules! lists {
    ($($trait:ident $method:ident)*) => {$(
        impl ser::$trait for Compound {
            type Ok = Value;
            type Error = TypeError;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Written<()> {
                item.serialize(Writer).map(|item| self.items.push(item))
            }

            fn end(self) -> Written {
                Ok(Value::List(self.items))
            }
        }
    )*};
}

lists! {
    SerializeSeq serialize_element SerializeTuple serialize_element
    SerializeTupleStruct serialize_field SerializeTupleVariant serialize_field
}

macro_rules! structs {
    ($($trait:ident)*) => {$(
        impl ser::$trait for Compound {
            type Ok = Value;
            type Error = TypeError;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Written<()> {
                value.serialize(Writer).map(|value| self.entries.push((symbol(name), value)))
            }

            fn end(self) -> Written {
                ser::SerializeMap::end(self)
            }
        }
    )*};
}

structs!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for Compound {
    type Ok = Value;
    type Error = TypeError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Written<()> {
        key.serialize(Writer).map(|key| self.items.push(key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written<()> {
        let key = self.items.pop().unwrap_or(Value::Nothing);
        value.serialize(Writer).map(|value| self.entries.push((key, value)))
    }

    fn end(mut self) -> Written {
        if self.is_map {
            super::sort_entries(&mut self.entries);
        }
        // With its feature `arbitrary_precision`, this is how serde_json writes a number.
        if let [(Value::Symbol(key), Value::Text(digits))] = &self.entries[..]
            && key == "$serde_json::private::Number"
            && let Ok(number) =
                digits.parse().map(Value::Integer).or_else(|_| digits.parse().map(Value::Number))
        {
            return Ok(number);
        }
        let table = Value::Table(self.entries);
        Ok(if let Some(variant) = self.variant { Value::List(vec![variant, table]) } else { table })
    }
}
