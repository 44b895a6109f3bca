//! String L-systems, as scripts reach them.

use std::cell::RefCell;
use std::rc::Rc;

use super::arguments::{color, finite};
use super::{Args, Returned, Table, turtle};
use crate::error::{Error, ErrorKind};
use crate::host::fault::{Fault, Outcome};
use crate::host::value::{self, Text, Value};
use crate::host::world::World;
use crate::lsystem::{Catalogue, Drawing, Phrase, Rule, Settings, System};

pub static SYSTEMS: Table = primitives! {
    "(l-system? value)", "Whether the value is a string L-system.", "(l-system? (make-l-system \"F\" '()))  => #t" => |_, a| Ok(value::is::<System>(&a[0]));
    "(grow-system system [order])", "The word after that many steps, or after one, as a string. The system itself does not change.",
        "(define-l-system algae \"A\" (\"A\" -> \"AB\") (\"B\" -> \"A\")) (grow-system algae 4)  => \"ABAABABA\"" => |w, a| {
        let (system, order) = (system(&a)?, a.maybe(1, order)?.unwrap_or(1));
        let luck = luck(w, &system);
        Ok(system.grown(order, luck, w.budget())?)
    };
    "(%make-system axiom rules ignored constants)" => |_, a| {
        let rules = a.list(1)?.iter().map(rule).collect::<Outcome<Vec<Rule>>>()?;
        let constants = a.list_of(3, "#:constants as a list of names and numbers, such as '((r . 0.7))", |pair| {
            Some((value::label(&value::car(pair)?)?, finite(&second(pair)?)?))
        })?;
        Ok(value::wrap(System::parse(&a.read(0, "a string as the axiom", phrase)?, &rules, &a.string(2)?, &constants)?))
    };
    "(%load-fractint path name)" => |w, a| {
        let (source, name) = (w.files.read(&a.string(0)?, &w.folder())?, a.read(1, "a system's name", value::label)?);
        Ok(value::wrap(Catalogue::read(source)?.system(&name).map_err(|error| error.of_kind(ErrorKind::Input))?))
    };
    "(%begin-drawing system order turn step x y angle commands colors tropism elasticity)" => |w, a| {
        let (system, order) = (system(&a)?, order(&a, 1)?);
        let tropism = a.unless_false(9, |a, index| turtle::vector(a, index, "#:tropism as a list of two or three numbers"))?;
        let settings = Settings {
            turn: a.unless_false(2, Args::angle)?,
            step: a.unless_false(3, Args::real)?,
            commands: a.list_of(7, "#:commands as a list of pairs, each of one symbol's string and a function", command)?,
            colors: a.list_of(8, "#:colors as a list of colours", color)?,
            tropism: tropism.zip(Some(a.real(10)?)),
        };
        turtle::place(w, a.unless_false(4, Args::real)?, a.unless_false(5, Args::real)?, a.unless_false(6, Args::angle)?)?;
        let luck = luck(w, &system);
        Ok(value::wrap(RefCell::new(Drawing::begin(&system, order, luck, settings, &mut w.turtle)?)))
    };
    // The next command's index and parameters, or #f at the end.
    "(%resume-drawing drawing)" => |w, a| {
        let drawing = a.opaque::<RefCell<Drawing>>(0, "a drawing")?;
        let mut drawing = drawing.borrow_mut();
        Ok(drawing.resume(&mut w.turtle)?.map(|(command, parameters)| value::cons(command.value(), parameters.to_vec().value())))
    };
};

fn system(args: &Args) -> Outcome<Rc<System>> {
    args.opaque(0, "an L-system")
}

fn order(args: &Args, index: usize) -> Outcome<u64> {
    Ok(args.read(index, "an order that is a whole number from 0 up", super::arguments::natural)? as u64)
}

/// Only a stochastic system takes a number from the stream.
fn luck(world: &mut World, system: &System) -> u64 {
    if system.is_stochastic() { world.random().word() } else { 0 }
}

fn phrase(given: &Value) -> Option<Phrase> {
    value::inner::<Text>(given).map(|text| Phrase { text: text.string(), place: text.place.clone() })
}

/// The value in an association, whether written `(key . value)` or `(key value)`.
fn second(pair: &Value) -> Option<Value> {
    match value::spine(pair) {
        (items, Some(tail)) if items.len() == 1 => Some(tail),
        (mut items, None) if items.len() == 2 => items.pop(),
        _ => None,
    }
}

fn command(pair: &Value) -> Option<char> {
    let key = value::car(pair)?;
    second(pair).filter(value::is_procedure)?;
    key.char_or_else(|| ()).ok().or_else(|| value::label(&key)?.parse().ok())
}

/// `(head . successor)`, or a list of the two with perhaps an arrow between and a weight after.
fn rule(given: &Value) -> Outcome<Rule> {
    let (mut items, tail) = value::spine(given);
    items.extend(tail);
    items.retain(|item| !item.as_symbol().is_some_and(|name| matches!(name.as_str(), "->" | "→")));
    let malformed = || {
        Fault::wrong(
            "each rule to be two strings and perhaps a weight, such as (\"F\" . \"FF\")",
            given,
            None,
        )
    };
    let ([head, successor] | [head, successor, _]) = &items[..] else { return Err(malformed()) };
    let (head, successor) = phrase(head).zip(phrase(successor)).ok_or_else(malformed)?;
    let weight = items.get(2).map(|weight| {
        crate::host::number::real(weight).ok_or_else(|| {
            let error = Error::input(format!(
                "the rule \"{}\" -> \"{}\" has a weight that is not a number",
                head.text, successor.text
            ));
            head.place.iter().fold(error, |error, place| place.blame(error))
        })
    });
    Ok(Rule { weight: weight.transpose()?, head, successor })
}
