//! The module's random numbers and choices, from the turtle's seeded stream.

use steel::SteelVal;

use super::arguments::{Arguments, Failure, arguments, number, numbers};
use super::function::functions;
use crate::builtins::random_number;
use crate::error::Error;
use crate::random::Stream;
use crate::scheme::data::number::Number;

struct Weights(Vec<f64>);

arguments! {
    Number, "a finite real number", |value| f64::read(value).ok().and(number(value));
    Weights, "each choice to start with a weight from 0 up", |weights| {
        numbers(weights).filter(|weights| weights.iter().all(|weight| *weight >= 0.0)).map(Weights)
    };
}

functions! {
    |turtle, given|
    "random [limit] [end]" => random(&mut turtle.stream, given)?,
    "random-between low high" => turtle.random_between(given.take()?, given.take()?),
    "random-normal [mean] [deviation]" => {
        turtle.random_normal(given.optional()?.unwrap_or(0.0), given.optional()?.unwrap_or(1.0))
    },
    "random-choice items [more] ..." => {
        let items = if given.rest.len() == 1 { given.take()? } else { given.rest.to_vec() };
        let chosen = items.get(turtle.stream.below(items.len() as u64) as usize);
        chosen.ok_or_else(|| Error::usage("there is nothing to choose from"))?.clone()
    },
    "shuffle list" => {
        let mut items: Vec<SteelVal> = given.take()?;
        turtle.stream.shuffle(&mut items);
        items
    },
    "%one-of weights bodies" => {
        let (Weights(weights), bodies): (_, Vec<SteelVal>) = (given.take()?, given.take()?);
        let chosen = turtle.stream.weighted(&weights).and_then(|index| bodies.get(index));
        chosen.ok_or_else(|| Error::usage("no choice has a weight above 0"))?.clone()
    },
}

fn random(stream: &mut Stream, given: &mut Arguments) -> Result<Number, Failure> {
    let Some(last) = given.rest.last() else { return Ok(Number::Float(stream.fraction())) };
    let (low, expected) = match given.rest {
        [_] => (Number::Whole(0.into()), "a limit above 0"),
        _ => (given.take()?, "an end above the start"),
    };
    let high: Number = given.take()?;
    if low.float() >= high.float() {
        return Err(Failure::Argument(expected, last.clone()));
    }
    Ok(random_number(stream, low, high))
}
