//! `define-param`: values that the command line and the live page can override.

use serde_json::Value as Json;

use super::{Args, Table};
use crate::error::Error;
use crate::host::fault::Outcome;
use crate::host::print::{self, Manner};
use crate::host::reader::Reader;
use crate::host::value::{self, Value};
use crate::host::world::{Parameter, World};
use crate::host::{number, numeral};
use crate::text::Source;

pub static PARAMETERS: Table = primitives! {
    "(%parameter name default min max)" => |w, a| declare(w, &a);
};

fn declare(world: &mut World, args: &Args) -> Outcome<Value> {
    let (name, default) = (args.symbol(0)?, &args[1]);
    let (min, max) = (args.unless_false(2, Args::real)?, args.unless_false(3, Args::real)?);
    let typed =
        world.setup.overrides.iter().rev().find(|(other, _)| *other == name).map(|(_, typed)| typed.as_str());
    let refused = |needs: &str| match typed {
        Some(typed) => Error::usage(format!("the parameter {name} must be {needs}, but was given {typed}")),
        None => Error::input(format!(
            "the parameter {name} must be {needs}, but its default is {}",
            print::glimpse(default)
        )),
    };
    let chosen = typed.map_or(Ok(default.clone()), |typed| parse(typed, default, world).map_err(refused))?;
    if min.is_some() || max.is_some() {
        let within = |number: f64| min.is_none_or(|min| number >= min) && max.is_none_or(|max| number <= max);
        let ends = [min.map(|min| format!("at least {min}")), max.map(|max| format!("at most {max}"))];
        if !number::real(&chosen).is_some_and(within) {
            return Err(refused(&ends.into_iter().flatten().collect::<Vec<String>>().join(" and ")).into());
        }
    }
    let text = |value: &Value| {
        value::label(value).map_or_else(|| print::printed(value, Manner::Write, world.budget()), Ok)
    };
    let json = |value: &Value| match *value {
        Value::IntV(whole) => Ok(Json::from(whole)),
        Value::BoolV(truth) => Ok(truth.into()),
        _ => super::arguments::finite(value)
            .map_or_else(|| text(value).map(Json::from), |number| Ok(number.into())),
    };
    let whole =
        [1, 2, 3].into_iter().all(|index| matches!(args[index], Value::IntV(_) | Value::BoolV(false)));
    let parameter = Parameter {
        value: json(&chosen)?,
        text: text(&chosen)?,
        default: json(default)?,
        whole,
        min,
        max,
        name,
    };
    world.parameters.retain(|other| other.name != parameter.name);
    world.parameters.push(parameter);
    Ok(chosen)
}

/// Reads an override as the kind of value that the default is. It is never evaluated.
fn parse(typed: &str, default: &Value, world: &World) -> Result<Value, &'static str> {
    match default {
        Value::BoolV(_) => match typed.trim().to_lowercase().as_str() {
            "#t" | "#true" | "true" | "yes" | "1" => Ok(true.into()),
            "#f" | "#false" | "false" | "no" | "0" => Ok(false.into()),
            _ => Err("true or false"),
        },
        Value::SymbolV(_) => Ok(value::symbol(typed.trim_start_matches('\''))),
        _ if number::is_number(default) => numeral::parse(typed.trim(), 10)
            .ok()
            .flatten()
            .filter(|number| super::arguments::finite(number).is_some())
            .ok_or("a number"),
        _ if value::is::<value::Text>(default) => Ok(value::string(
            typed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(typed),
        )),
        _ => {
            let forms =
                Reader::new(&Source::new("", typed.trim_start_matches('\'').to_owned(), ""), 0, false)
                    .read_all()
                    .unwrap_or_default();
            let mut frozen = false;
            let datum = forms
                .first()
                .filter(|_| forms.len() == 1)
                .and_then(|form| form.quoted(&mut frozen, world.budget()).ok());
            datum.filter(|_| !frozen).ok_or("one datum, such as (1 2 3)")
        }
    }
}
