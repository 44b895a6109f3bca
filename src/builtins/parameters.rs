//! Values that come from the command line and the live page: those of `define-param`, and the frame's time.

use serde_json::Value as Json;

use super::world::{Parameter, World};
use crate::error::{Error, Result};
use crate::scheme::data::print::{self, PrintMode};
use crate::scheme::data::{Heap, Kind, Object, numeral};
use crate::scheme::syntax::Reader;
use crate::scheme::vm::{Argument, Context, Finite, OrFalse, Symbol, primitives};
use crate::source::Source;

/// An end of a parameter's range, and whether it is an exact whole number.
struct End(f64, bool);

impl Argument for End {
    fn read(heap: &Heap, object: Object) -> std::result::Result<Self, &'static str> {
        Finite::read(heap, object).map(|end| Self(end.0, heap.as_integer(object).is_some()))
    }
}

primitives!(
    /// (frame-time)
    /// How far through a film this frame is, from 0 up to but not including 1, so that a loop closes. It is 0 in a still.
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
        let (name, ends) = (name.0.to_string(), [min.0, max.0]);
        let whole = context.heap.as_integer(default).is_some() && ends.iter().flatten().all(|end| end.1);
        let [min, max] = ends.map(|end| end.map(|end| end.0));
        let mut overrides = World::of(context).overrides.iter().rev();
        let typed = overrides.find(|(other, _)| *other == name).map(|(_, typed)| typed.clone());
        let shown = print::glimpse(&context.heap, default);
        let refused = |needs: &str| match &typed {
            Some(typed) => {
                Error::usage(format!("the parameter {name} must be {needs}, but was given {typed}"))
            }
            None => Error::input(format!("the parameter {name} must be {needs}, but its default is {shown}")),
        };
        let within = |number: f64| min.is_none_or(|min| number >= min) && max.is_none_or(|max| number <= max);
        let read =
            typed.as_ref().map_or(Ok(default), |typed| parse(typed, default, context).map_err(refused));
        // One that is refused is noted too, so that a page has a control to mend it with.
        let chosen = *read.as_ref().unwrap_or(&default);
        let (value, text, default) =
            (json(chosen, context)?, text(chosen, context)?, json(default, context)?);
        let parameters = &mut World::of(context).parameters;
        parameters.retain(|other| other.name != name);
        parameters.push(Parameter { name: name.clone(), value, text, default, whole, min, max });
        if (min.is_some() || max.is_some()) && !context.heap.as_real(read.clone()?).is_some_and(within) {
            let ends = [min.map(|min| format!("at least {min}")), max.map(|max| format!("at most {max}"))];
            return Err(refused(&ends.into_iter().flatten().collect::<Vec<String>>().join(" and ")));
        }
        read
    }
);

/// Notes the new value of a global, if that is a parameter.
pub fn note_assignment(name: &str, object: Object, context: &mut Context) -> Result<()> {
    if let Some(at) = World::of(context).parameters.iter().position(|parameter| parameter.name == name) {
        let written = (json(object, context)?, text(object, context)?);
        let parameter = &mut World::of(context).parameters[at];
        (parameter.value, parameter.text) = written;
    }
    Ok(())
}

fn text(object: Object, Context { heap, budget, .. }: &Context) -> Result<String> {
    heap.label(object).map_or_else(|| print::printed(heap, object, PrintMode::Write, budget), Ok)
}

fn json(object: Object, context: &Context) -> Result<Json> {
    let plain = context.heap.as_integer(object).map(Json::from).or(object.as_bool().map(Json::from));
    let plain = plain.or(context.heap.as_finite(object).map(Json::from));
    plain.map_or_else(|| text(object, context).map(Json::from), Ok)
}

/// Reads an override as the kind of value that the default is. It is never evaluated.
fn parse(typed: &str, default: Object, context: &mut Context) -> std::result::Result<Object, &'static str> {
    let Context { heap, budget, .. } = context;
    match default.kind() {
        _ if default.as_bool().is_some() => match typed.trim().to_lowercase().as_str() {
            "#t" | "#true" | "true" | "yes" | "1" => Ok(Object::TRUE),
            "#f" | "#false" | "false" | "no" | "0" => Ok(Object::FALSE),
            _ => Err("true or false"),
        },
        _ if default.is_number() => {
            let number = numeral::parse(typed.trim(), 10).ok().flatten();
            let finite = number.filter(|number| number.float().is_finite());
            finite.map(|number| heap.number(number)).ok_or("a number")
        }
        Kind::Symbol => Ok(heap.symbol(typed.trim_start_matches('\''))),
        Kind::Text => {
            Ok(heap.string(typed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(typed)))
        }
        _ => {
            let source = Source::new("", typed.trim_start_matches('\'').to_owned(), "");
            let forms = Reader::new(&source, 0).read_all().unwrap_or_default();
            let only = forms.first().filter(|_| forms.len() == 1);
            only.and_then(|form| form.quoted(heap, budget).ok()).ok_or("one datum, such as (1 2 3)")
        }
    }
}
