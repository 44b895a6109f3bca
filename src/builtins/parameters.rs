//! Values that come from the command line and the live page: those of `define-param`, and the frame's time.

use super::parameter_list::{Described, End, Override, ValueKind, Values};
use super::world::World;
use crate::error::Result;
use crate::limits::Budget;
use crate::scheme::data::print::{self, PrintMode};
use crate::scheme::data::{Heap, Kind, Object};
use crate::scheme::syntax::Reader;
use crate::scheme::vm::{Argument, Context, Finite, OrFalse, Symbol, primitives};
use crate::source::Source;

impl Argument for End {
    fn read(heap: &Heap, object: Object) -> std::result::Result<Self, &'static str> {
        Finite::read(heap, object).map(|end| Self(end.0, heap.as_integer(object).is_some()))
    }
}

primitives!(
    /// (frame-time)
    /// How far through an animation this frame is, from 0 up to but not including 1. It is 0 in a still image.
    /// Search: animate, video, movie, motion, GIF, loop, wind, sway
    /// > (frame-time)  => 0.0
    fn frame_time(world: &mut World) -> f64 {
        world.reads_time = true;
        world.time
    }

    /// (%parameter name default min max)
    fn declare(
        context: &mut Context,
        name: Symbol,
        default: Object,
        min: OrFalse<End>,
        max: OrFalse<End>,
    ) -> Result<Object> {
        let (budget, (world, heap)) = (&context.budget.clone(), World::with_heap(context));
        world.parameters.declare(&mut Objects { heap, budget }, &name.0, default, [min.0, max.0])
    }
);

/// Notes the new value of a global, if that is a parameter.
pub fn note_assignment(name: &str, object: Object, context: &mut Context) -> Result<()> {
    let (budget, (world, heap)) = (&context.budget.clone(), World::with_heap(context));
    if let Some(parameter) = world.parameters.declared.iter_mut().find(|parameter| parameter.name == name) {
        let new = Objects { heap, budget }.describe(&object)?;
        (parameter.value, parameter.text) = (new.json(), new.text);
    }
    Ok(())
}

struct Objects<'a> {
    heap: &'a mut Heap,
    budget: &'a Budget,
}

impl Values for Objects<'_> {
    type Value = Object;

    fn describe(&self, &object: &Object) -> Result<Described> {
        let heap = &*self.heap;
        let number =
            heap.as_integer(object).map(ValueKind::Integer).or(heap.as_real(object).map(ValueKind::Real));
        let kind =
            number.or(object.as_bool().map(ValueKind::Boolean)).unwrap_or_else(|| match object.kind() {
                Kind::Symbol => ValueKind::Symbol,
                Kind::Text => ValueKind::Text,
                _ => ValueKind::Other,
            });
        let written = || print::printed(heap, object, PrintMode::Write, self.budget);
        Ok(Described {
            kind,
            text: heap.label(object).map_or_else(written, Ok)?,
            shown: print::glimpse(heap, object),
        })
    }

    fn make(&mut self, given: Override) -> Option<Object> {
        Some(match given {
            Override::Boolean(truth) => truth.into(),
            Override::Number(number) => self.heap.number(number),
            Override::Symbol(name) => self.heap.symbol(name),
            Override::Text(text) => self.heap.string(text),
            Override::Datum(text) => {
                let forms = Reader::new(&Source::new("", text.to_owned(), ""), 0).read_all().ok()?;
                forms.first().filter(|_| forms.len() == 1)?.quoted(self.heap, self.budget).ok()?
            }
        })
    }
}
