//! Functions that a Rust program lets scripts call.

use std::rc::Rc;

use crate::error::Error;
use crate::limits::grow_stack;
use crate::scheme::data::{Fallible, Fault, Foreign, Heap, Kind, Object};
use crate::scheme::vm::{List, arguments, primitives};

/// A value that passes between a script and a registered function.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    Nothing,
    /// `#t` or `#f`.
    Bool(bool),
    /// Any number, as the nearest float.
    Number(f64),
    /// A string. A symbol arrives as its name.
    Text(String),
    /// A list. A vector arrives as one.
    List(Vec<Value>),
}

type Body = dyn Fn(&[Value]) -> Result<Value, String>;

#[derive(Clone)]
pub struct Callback {
    pub name: String,
    pub function: Rc<Body>,
}

impl Foreign for Callback {
    fn noun(&self) -> &'static str {
        "procedure"
    }
}

arguments! {
    Rc<Callback>, "a registered function", Heap::shared;
}

primitives!(
    /// (%call-registered callback arguments)
    fn call(heap: &mut Heap, callback: Rc<Callback>, arguments: List) -> Fallible<Object> {
        // The function may have state of its own.
        heap.note_change();
        let convert = |&given: &Object| {
            value_of(heap, given, 0).ok_or_else(|| Fault::wrong("numbers, strings, booleans or lists", given))
        };
        let arguments = arguments.iter().map(convert).collect::<Fallible<Vec<Value>>>()?;
        let result = (callback.function)(&arguments);
        Ok(object_of(heap, &result.map_err(|message| Error::input(format!("{}: {message}", callback.name)))?))
    }
);

fn value_of(heap: &Heap, object: Object, depth: usize) -> Option<Value> {
    const DEEPEST: usize = 100;
    let items = heap.list_items(object).or_else(|| heap.items_of(Kind::Vector, object).map(<[_]>::to_vec));
    match (object.as_bool(), items) {
        _ if object == Object::VOID => Some(Value::Nothing),
        (Some(truth), _) => Some(Value::Bool(truth)),
        (_, Some(items)) if depth < DEEPEST => items
            .into_iter()
            .map(|item| value_of(heap, item, depth + 1))
            .collect::<Option<_>>()
            .map(Value::List),
        _ => heap.as_real(object).map(Value::Number).or_else(|| heap.label(object).map(Value::Text)),
    }
}

fn object_of(heap: &mut Heap, value: &Value) -> Object {
    match value {
        Value::Nothing => Object::VOID,
        Value::Bool(truth) => (*truth).into(),
        Value::Number(number) => (*number).into(),
        Value::Text(text) => heap.string(text),
        Value::List(items) => {
            let items: Vec<Object> = grow_stack(|| items.iter().map(|item| object_of(heap, item)).collect());
            heap.list(&items)
        }
    }
}
