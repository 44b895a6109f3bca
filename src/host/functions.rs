//! Functions that a Rust program lets scripts call.
//!
//! A script with fractals is run more than once, and a function with state must still be called once for each call
//! that the user sees. Up to the first fractal all passes are alike, so the later ones take their results from a
//! [`CallLog`]. After that they differ, so a pre-pass is abandoned rather than make the call.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use super::marshal::{object_of, values_of};
use crate::builtins::{RunMode, World};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{call_embedder, catch_unwind_message};
use crate::scheme::data::{Fallible, Foreign, Heap, Object};
use crate::scheme::vm::{Context, List, arguments, primitives, takes};
use crate::value::{CallError, Value};

pub type Outcome = Result<Value, CallError>;

/// May be called any number of times, on any thread.
pub type PureBody = Arc<dyn Fn(&[Value]) -> Outcome + Send + Sync>;

pub type StatefulBody = Rc<dyn Fn(&[Value]) -> Outcome>;

#[derive(Clone)]
pub struct Function {
    pub name: String,
    /// `None` if it has state. Its body then stays on the embedder's thread.
    pub pure: Option<PureBody>,
}

/// The calls of functions with state that a script has made before its first fractal, and one pass's place in them.
#[derive(Default)]
pub struct CallLog {
    pub outcomes: RefCell<Vec<Outcome>>,
    next: Cell<usize>,
    bytes: Cell<usize>,
    /// The function that a pre-pass would have had to call.
    pub abandoned_for: RefCell<Option<String>>,
}

impl CallLog {
    /// A script that makes more calls than this holds goes without a pre-pass.
    const MOST_BYTES: usize = 4 << 20;

    pub fn of(outcomes: Vec<Outcome>) -> Self {
        Self { outcomes: RefCell::new(outcomes), ..Self::default() }
    }

    pub fn rewind(&self) {
        self.next.set(0);
    }

    fn replayed(&self) -> Option<Outcome> {
        self.outcomes.borrow().get(self.next.get()).cloned().inspect(|_| self.next.update(|next| next + 1))
    }

    /// Returns whether there was room.
    fn add(&self, outcome: &Outcome) -> bool {
        self.bytes.update(|bytes| bytes + outcome.as_ref().map_or(size_of::<Outcome>(), bytes_of));
        let has_room = self.bytes.get() <= Self::MOST_BYTES;
        if has_room {
            self.outcomes.borrow_mut().push(outcome.clone());
            self.next.update(|next| next + 1);
        }
        has_room
    }
}

fn bytes_of(value: &Value) -> usize {
    size_of::<Value>()
        + match value {
            Value::Text(text) | Value::Symbol(text) => text.len(),
            Value::List(items) | Value::Vector(items) => items.iter().map(bytes_of).sum(),
            Value::Table(entries) => entries.iter().map(|(key, value)| bytes_of(key) + bytes_of(value)).sum(),
            Value::Scene(scene) => scene.root().own_bytes(),
            _ => 0,
        }
}

/// A function as one interpreter has it.
pub struct Callback {
    pub function: Function,
    pub stateful: Option<StatefulBody>,
    pub log: Rc<CallLog>,
    /// Where fractals end, as a share of their drawing, should there be no pre-pass.
    pub detail: f64,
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
    fn call(context: &mut Context, callback: Rc<Callback>, arguments: List) -> Fallible<Object> {
        // Neither the detector of endless loops nor a shape may take it that the call would do the same again.
        context.heap.note_change();
        context.host.note_unrepeatable();
        let values = values_of(&context.heap, &arguments, &context.budget)?;
        let name = &callback.function.name;
        Err(match callback.outcome(&values, World::of(context))? {
            Ok(value) => return Ok(object_of(&mut context.heap, &value)?),
            Err(CallError::Count { least, most }) => {
                Error::input(format!("{name} takes {}, but got {}", takes(least, most), values.len())).into()
            }
            Err(CallError::Argument(error)) => {
                Error::input(format!("{name} expects {}", error.expectation())).into()
            }
            Err(CallError::Failed(message)) => Error::input(format!("{name}: {message}")).into(),
            Err(CallError::Panicked(message)) => Error::input(format!("{name} panicked: {message}"))
                .note(format!("the fault is in the program that registered {name}"))
                .into(),
        })
    }
);

impl Callback {
    fn outcome(&self, arguments: &[Value], world: &mut World) -> Result<Outcome> {
        let call = |body: &dyn Fn(&[Value]) -> Outcome| {
            catch_unwind_message(|| call_embedder(|| body(arguments)))
                .unwrap_or_else(|panic| Err(CallError::Panicked(panic)))
        };
        let Function { name, pure } = &self.function;
        if let Some(outcome) = pure.as_ref().map(|body| call(&**body)).or_else(|| self.log.replayed()) {
            return Ok(outcome);
        }
        let Some(body) = &self.stateful else {
            let error = Error::usage(format!(
                "{name} cannot be called in a script that is run for many frames or seeds"
            ));
            return Err(error.note("if it has no state of its own, register it with register_pure"));
        };
        if world.is_dry_run() {
            self.log.abandoned_for.replace(Some(name.clone()));
            return Err(Error::new(ErrorKind::Interrupted, "the pre-pass was abandoned"));
        }
        let outcome = call(&**body);
        if world.mode == RunMode::Prepass && !self.log.add(&outcome) {
            world.mode = RunMode::Normal;
            world.turtle.lod_mut().restart(self.detail);
        }
        Ok(outcome)
    }
}
