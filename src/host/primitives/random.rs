//! Drawing from the seeded stream.

use num_bigint::BigInt;
use num_traits::Signed;

use super::Table;
use crate::host::fault::{Fault, Outcome};
use crate::host::number::Number;
use crate::host::value::{self, Value};
use crate::random::Stream;

pub static RANDOM: Table = primitives! {
    "(random [limit] [end])", "A float from 0 up to 1, or a number from 0 up to the limit, whole if the limit is. Two whole numbers give one from the first up to the second.",
        "(< (random 6) 6)  => #t" => |w, a| match a.len() {
        0 => Ok(Value::NumV(w.random().fraction())),
        1 if a.real(0)? <= 0.0 => Err(a.wrong(0, "a limit above 0")),
        1 => between(w.random(), Number::Whole(0.into()), a.number(0)?),
        _ if a.real(0)? >= a.real(1)? => Err(a.wrong(1, "an end above the start")),
        _ => between(w.random(), a.number(0)?, a.number(1)?),
    };
    "(random-between low high)", "A float from low up to high.", "(<= -5 (random-between -5 5) 5)  => #t" => |w, a| {
        let (low, high) = (a.real(0)?, a.real(1)?);
        Ok(low + (high - low) * w.random().fraction())
    };
    "(random-normal [mean] [deviation])", "A float from the normal distribution, by default with mean 0 and standard deviation 1.", "(left (random-normal 0 10))" => |w, a| {
        let (mean, deviation) = (a.maybe(0, super::Args::real)?, a.maybe(1, super::Args::real)?);
        Ok(mean.unwrap_or(0.0) + deviation.unwrap_or(1.0) * w.random().normal())
    };
    "(random-choice items more ...)", "One item of a list or vector, or one of several arguments.", "(pen-color (random-choice '(\"red\" \"gold\")))" => |w, a| {
        let items = match &a[..] {
            [only] => value::with_vector(only, <[Value]>::to_vec).map_or_else(|| a.list(0), Ok)?,
            several => several.to_vec(),
        };
        items.get(w.random().below(items.len() as u64) as usize).cloned().ok_or_else(|| Fault::says("has nothing to choose from"))
    };
};

fn between(stream: &mut Stream, low: Number, high: Number) -> Outcome<Value> {
    let (Number::Whole(low), Number::Whole(high)) = (&low, &high) else {
        let drawn = Number::Float(low.float() + (high.float() - low.float()) * stream.fraction());
        return Ok(drawn
            .exact()
            .filter(|_| low.is_exact() && high.is_exact())
            .map_or(drawn, Number::ratio)
            .into());
    };
    let span = (high - low).abs();
    let offset = match u64::try_from(&span) {
        Ok(span) => stream.below(span).into(),
        Err(_) => {
            (0..span.bits() / 64 + 2).fold(BigInt::ZERO, |drawn, _| (drawn << 64) + stream.word()) % span
        }
    };
    Ok(Number::Whole(low + offset).into())
}
