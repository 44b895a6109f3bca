//! `define-param`, for Steel's values.

use steel::SteelVal;
use steel::parser::parser::Parser;
use steel::parser::tryfrom_visitor::TryFromExprKindForSteelVal;

use super::arguments::{Name, Returned, arguments, label, number};
use super::function::functions;
use super::print::{shown, written};
use crate::builtins::parameter_list::{Described, End, Override, ValueKind, Values};
use crate::error::Result;

arguments! {
    End, "a finite number", |end| Some(End(f64::read(end).ok()?, matches!(end, SteelVal::IntV(_))));
}

functions! {
    |turtle, given|
    "%define-param name default [#:min least] [#:max greatest]" => {
        let (Name(name), default, keywords) = (given.take()?, given.take()?, given.keywords("#:min or #:max")?);
        let ends = [keywords.get("#:min")?.flatten(), keywords.get("#:max")?.flatten()];
        turtle.parameters.declare(&mut SteelValues, &name, default, ends)?
    },
}

/// The characters of a list or the like that a scene's parameters hold.
const LONGEST: usize = 1000;

struct SteelValues;

impl Values for SteelValues {
    type Value = SteelVal;

    fn describe(&self, value: &SteelVal) -> Result<Described> {
        let kind = match *value {
            SteelVal::BoolV(truth) => ValueKind::Boolean(truth),
            SteelVal::IntV(integer) => ValueKind::Integer(integer as i64),
            SteelVal::SymbolV(_) => ValueKind::Symbol,
            SteelVal::StringV(_) => ValueKind::Text,
            _ => number(value).map_or(ValueKind::Other, |number| ValueKind::Real(number.float())),
        };
        Ok(Described {
            kind,
            text: label(value).map_or_else(|| written(value, LONGEST), str::to_owned),
            shown: shown(value),
        })
    }

    fn make(&mut self, given: Override) -> Option<SteelVal> {
        Some(match given {
            Override::Boolean(truth) => truth.into_steel(),
            Override::Number(number) => number.into_steel(),
            Override::Symbol(name) => SteelVal::SymbolV(name.into()),
            Override::Text(text) => SteelVal::StringV(text.into()),
            Override::Datum(text) => {
                let [datum] = Parser::parse_without_lowering(text).ok()?.try_into().ok()?;
                TryFromExprKindForSteelVal::try_from_expr_kind_quoted(datum).ok()?
            }
        })
    }
}
