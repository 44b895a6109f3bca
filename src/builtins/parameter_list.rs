//! The parameters that a script declares, and how an override is read. It does not depend on whose Scheme the script is in.

use serde_json::Value as Json;

use crate::error::{Error, Result};
use crate::scene::Scene;
use crate::scheme::data::number::Number;
use crate::scheme::data::numeral;

/// A `define-param`, as the script has declared it.
#[derive(Clone)]
pub struct Parameter {
    pub name: String,
    pub value: Json,
    /// The value as `-D` takes it.
    pub text: String,
    pub default: Json,
    pub whole: bool,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// An end of a parameter's range, and whether it is an exact whole number.
pub struct End(pub f64, pub bool);

/// What is known of a parameter's value.
pub struct Described {
    pub kind: ValueKind,
    /// As `-D` takes it.
    pub text: String,
    /// As an error shows it.
    pub shown: String,
}

#[derive(Clone, Copy)]
pub enum ValueKind {
    Boolean(bool),
    Integer(i64),
    /// Any other number.
    Real(f64),
    Symbol,
    Text,
    Other,
}

/// An override, read as the kind of value that the default is.
pub enum Override<'a> {
    Boolean(bool),
    Number(Number),
    Symbol(&'a str),
    Text(&'a str),
    /// Still to be read, and never to be evaluated.
    Datum(&'a str),
}

/// The values of one Scheme.
pub trait Values {
    type Value: Clone;

    fn describe(&self, value: &Self::Value) -> Result<Described>;

    /// `None` for a datum that cannot be read.
    fn make(&mut self, given: Override) -> Option<Self::Value>;
}

#[derive(Default)]
pub struct ParameterList {
    /// As they were typed. Of several for one name, the last counts.
    pub overrides: Vec<(String, String)>,
    pub declared: Vec<Parameter>,
}

impl ParameterList {
    /// Gives the parameter's value.
    pub fn declare<V: Values>(
        &mut self,
        values: &mut V,
        name: &str,
        default: V::Value,
        ends: [Option<End>; 2],
    ) -> Result<V::Value> {
        let usual = values.describe(&default)?;
        let whole = matches!(usual.kind, ValueKind::Integer(_)) && ends.iter().flatten().all(|end| end.1);
        let [min, max] = ends.map(|end| end.map(|end| end.0));
        let typed = self.overrides.iter().rfind(|(other, _)| other == name).map(|(_, typed)| typed);
        let refused = |needs: &str| match typed {
            Some(typed) => {
                Error::usage(format!("the parameter {name} must be {needs}, but was given {typed}"))
            }
            None => Error::input(format!(
                "the parameter {name} must be {needs}, but its default is {}",
                usual.shown
            )),
        };
        let read = typed.map_or(Ok(default.clone()), |typed| {
            values.make(Override::read(typed, usual.kind)?).ok_or("one datum, such as (1 2 3)")
        });
        // One that is refused is noted too, so that a page has a control to mend it with.
        let chosen = values.describe(read.as_ref().unwrap_or(&default))?;
        let (value, text, default) = (chosen.json(), chosen.text.clone(), usual.json());
        self.declared.retain(|other| other.name != name);
        self.declared.push(Parameter { name: name.to_owned(), value, text, default, whole, min, max });
        let read = read.map_err(refused)?;
        let within = |number: f64| min.is_none_or(|min| number >= min) && max.is_none_or(|max| number <= max);
        if (min.is_some() || max.is_some()) && !chosen.real().is_some_and(within) {
            let ends = [min.map(|min| format!("at least {min}")), max.map(|max| format!("at most {max}"))];
            return Err(refused(&ends.into_iter().flatten().collect::<Vec<String>>().join(" and ")));
        }
        Ok(read)
    }

    /// Notes their values in a scene that is to be written.
    pub fn note_in(&self, scene: &mut Scene) {
        let declared = self.declared.iter();
        scene.parameters =
            declared.map(|parameter| (parameter.name.clone(), parameter.value.clone())).collect();
    }
}

impl Described {
    fn real(&self) -> Option<f64> {
        match self.kind {
            ValueKind::Integer(integer) => Some(integer as f64),
            ValueKind::Real(real) => Some(real),
            _ => None,
        }
    }

    pub fn json(&self) -> Json {
        match self.kind {
            ValueKind::Boolean(truth) => truth.into(),
            ValueKind::Integer(integer) => integer.into(),
            ValueKind::Real(real) if real.is_finite() => real.into(),
            _ => self.text.as_str().into(),
        }
    }
}

impl<'a> Override<'a> {
    fn read(typed: &'a str, like: ValueKind) -> Result<Self, &'static str> {
        match like {
            ValueKind::Boolean(_) => match typed.trim().to_lowercase().as_str() {
                "#t" | "#true" | "true" | "yes" | "1" => Ok(Self::Boolean(true)),
                "#f" | "#false" | "false" | "no" | "0" => Ok(Self::Boolean(false)),
                _ => Err("true or false"),
            },
            ValueKind::Integer(_) | ValueKind::Real(_) => {
                let number = numeral::parse(typed.trim(), 10).ok().flatten();
                number.filter(|number| number.float().is_finite()).map(Self::Number).ok_or("a number")
            }
            ValueKind::Symbol => Ok(Self::Symbol(typed.trim_start_matches('\''))),
            ValueKind::Text => Ok(Self::Text(
                typed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(typed),
            )),
            ValueKind::Other => Ok(Self::Datum(typed.trim_start_matches('\''))),
        }
    }
}
