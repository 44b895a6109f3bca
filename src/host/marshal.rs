//! Copies values out of a script's heap, and into it.

use std::time::Duration;

use num_traits::ToPrimitive;

use crate::builtins::scene_of;
use crate::error::{Error, Result};
use crate::limits::{Budget, Limits, grow_stack};
use crate::scheme::data::number::Number;
use crate::scheme::data::{Bytes, Heap, Kind, Object, Table, print};
use crate::value::Value;

/// A value is dropped and read by recursion, and a cycle has no end.
const DEEPEST: usize = 100;

pub fn value_of(heap: &Heap, object: Object, budget: &Budget) -> Result<Value> {
    Copier { heap, budget, bytes: 0 }.value(object, 0)
}

/// They count against the memory together.
pub fn values_of(heap: &Heap, objects: &[Object], budget: &Budget) -> Result<Vec<Value>> {
    let mut copier = Copier { heap, budget, bytes: 0 };
    objects.iter().map(|&object| copier.value(object, 0)).collect()
}

struct Copier<'a> {
    heap: &'a Heap,
    budget: &'a Budget,
    /// Of the copy so far. What is shared is copied each time, so that may be far more than the original has.
    bytes: usize,
}

impl Copier<'_> {
    fn value(&mut self, object: Object, depth: usize) -> Result<Value> {
        if depth > DEEPEST {
            let message =
                format!("a value that is nested over {DEEPEST} deep, or in a cycle, cannot leave the script");
            return Err(Error::input(message));
        }
        let heap = self.heap;
        self.take(size_of::<Value>())?;
        let mut items = |items: &[Object]| -> Result<Vec<Value>> {
            items.iter().map(|&item| self.value(item, depth + 1)).collect()
        };
        Ok(if let Some(truth) = object.as_bool() {
            Value::Bool(truth)
        } else if object == Object::VOID {
            Value::Nothing
        } else if object.is_number() {
            number(heap, object)
        } else if let Some(list) = heap.list_items(object) {
            Value::List(items(&list)?)
        } else if let Some(several) = heap.items_of(Kind::Values, object) {
            Value::List(items(several)?)
        } else if let Some(vector) = heap.items_of(Kind::Vector, object) {
            Value::Vector(items(vector)?)
        } else if let Some((layout, fields)) = heap.record(object) {
            let names = layout.fields.iter().map(|name| Value::Symbol(name.to_string()));
            Value::Table(names.zip(items(fields)?).collect())
        } else if let Some(table) = heap.get::<Table>(object) {
            let mut all = items(table.entries().as_flattened())?.into_iter();
            Value::Table(std::iter::from_fn(|| all.next().zip(all.next())).collect())
        } else if let Some(Bytes(bytes)) = heap.get(object) {
            self.take(bytes.borrow().len() * size_of::<Value>())?;
            Value::Vector(bytes.borrow().iter().map(|&byte| Value::Integer(byte.into())).collect())
        } else if let Some(text) = heap.label(object).or(object.as_char().map(String::from)) {
            self.take(text.len())?;
            if object.is(Kind::Symbol) { Value::Symbol(text) } else { Value::Text(text) }
        } else if let Some(scene) = scene_of(heap, object) {
            self.take(size_of_val(&scene) + size_of::<Limits>())?;
            Value::Scene(Box::new(
                scene.limited(Limits { spent: Duration::ZERO, ..self.budget.remaining_limits() }),
            ))
        } else {
            let description = print::describe(heap, object);
            self.take(description.len())?;
            Value::Other(description)
        })
    }

    fn take(&mut self, bytes: usize) -> Result<()> {
        self.bytes += bytes;
        self.budget.check_allocation(self.bytes, 1)
    }
}

fn number(heap: &Heap, object: Object) -> Value {
    let large = || if let Number::Whole(whole) = heap.as_number(object)? { whole.to_i128() } else { None };
    let integer = heap.as_integer(object).map(i128::from).or_else(large);
    integer.map_or_else(|| Value::Number(heap.as_real(object).unwrap_or(f64::NAN)), Value::Integer)
}

pub fn object_of(heap: &mut Heap, value: &Value) -> Result<Object> {
    Ok(match value {
        Value::Nothing => Object::VOID,
        Value::Bool(truth) => (*truth).into(),
        Value::Number(number) => (*number).into(),
        &Value::Integer(integer) => match i64::try_from(integer) {
            Ok(integer) => heap.integer(integer),
            Err(_) => heap.number(Number::Whole(integer.into())),
        },
        Value::Text(text) => heap.string(text),
        Value::Symbol(name) => heap.symbol(name),
        Value::List(items) => objects_of(heap, items).map(|items| heap.list(&items))?,
        Value::Vector(items) => objects_of(heap, items).map(|items| heap.vector(&items))?,
        Value::Table(entries) => {
            let table = Table::default();
            for (key, value) in entries {
                let (key, value) = (object_of(heap, key)?, grow_stack(|| object_of(heap, value))?);
                table.set(heap, key, value);
            }
            heap.wrap(table)
        }
        Value::Scene(scene) => heap.wrap((**scene).clone()),
        Value::Other(description) => {
            return Err(Error::input(format!("{description} cannot be handed back to a script")));
        }
    })
}

pub fn objects_of(heap: &mut Heap, values: &[Value]) -> Result<Vec<Object>> {
    grow_stack(|| values.iter().map(|value| object_of(heap, value)).collect())
}
