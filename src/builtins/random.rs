//! Random numbers and choices, from the seeded stream.

use num_bigint::BigInt;
use num_traits::Signed;
use smallvec::SmallVec;

use super::world::World;
use crate::random::Stream;
use crate::scheme::data::number::Number;
use crate::scheme::data::{Fallible, Fault, Heap, Kind, Object};
use crate::scheme::vm::{Argument, Context, Finite, List, primitives};

/// A finite number, and the object that it was read from.
struct Bound(f64, Object);

impl Argument for Bound {
    #[inline]
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str> {
        Finite::read(heap, object).map(|number| Self(number.0, object))
    }
}

primitives!(
    /// (random [limit] [end])
    /// With no arguments, a float from 0 up to 1. With one, a number from 0 up to that limit. With two, a number from
    /// the first up to the second. It is whole if the arguments are, and the upper end is never reached.
    /// Search: seed, dice
    /// > (< (random 6) 6)  => #t
    fn random(context: &mut Context, first: Option<Bound>, second: Option<Bound>) -> Fallible<Object> {
        let (world, heap) = World::with_heap(context);
        let (low, high) = match (first, second) {
            (None, _) => return Ok(world.random().fraction().into()),
            (Some(limit), None) if limit.0 <= 0.0 => return Err(Fault::wrong("a limit above 0", limit.1)),
            (Some(limit), None) => (Bound(0.0, Object::count(0)), limit),
            (Some(start), Some(end)) if start.0 >= end.0 => {
                return Err(Fault::wrong("an end above the start", end.1));
            }
            (Some(start), Some(end)) => (start, end),
        };
        if let (Some(low), Some(high)) = (low.1.as_small(), high.1.as_small()) {
            return Ok(heap.integer(low + world.random().below((high - low) as u64) as i64));
        }
        if low.1.as_float().is_some() || high.1.as_float().is_some() {
            return Ok(random_between(world, Finite(low.0), Finite(high.0)).into());
        }
        let drawn = random_number(world.random(), heap.to_number(low.1), heap.to_number(high.1));
        Ok(heap.number(drawn))
    }

    /// (random-between low high)
    /// A float from low up to high.
    /// > (<= -5 (random-between -5 5) 5)  => #t
    fn random_between(world: &mut World, low: Finite, high: Finite) -> f64 {
        world.random().between(low.0, high.0)
    }

    /// (random-normal [mean] [deviation])
    /// A float from the normal distribution, by default with mean 0 and standard deviation 1.
    /// Search: Gaussian, jitter
    /// > (left (random-normal 0 10))
    fn random_normal(world: &mut World, mean: Option<Finite>, deviation: Option<Finite>) -> f64 {
        mean.map_or(0.0, |mean| mean.0) + deviation.map_or(1.0, |spread| spread.0) * world.random().normal()
    }

    /// (random-choice items more ...)
    /// A random item of a list or vector, or a random one of several arguments.
    /// Search: pick
    /// > (pen-color (random-choice '("red" "gold")))
    fn random_choice(context: &mut Context, first: Object, more: &[Object]) -> Fallible<Object> {
        let (world, heap) = World::with_heap(context);
        let mut pick = |count: usize| world.random().below(count as u64) as usize;
        let chosen = match (more, heap.items_of(Kind::Vector, first)) {
            ([], Some(items)) => items.get(pick(items.len())).copied(),
            ([], None) => {
                let count = heap.length(first).ok_or_else(|| Fault::wrong("a list", first))?;
                heap.pairs(first).nth(pick(count)).map(|(_, item)| item)
            }
            _ => [first].iter().chain(more).nth(pick(1 + more.len())).copied(),
        };
        chosen.ok_or_else(|| Fault::says("has nothing to choose from"))
    }

    /// (%weighted weight ...)
    /// The position of one of the weights.
    fn weighted(context: &mut Context, weights: &[Object]) -> Fallible<usize> {
        let (world, heap) = World::with_heap(context);
        let read = |&weight: &Object| {
            let read = heap.as_finite(weight).filter(|&weight| weight >= 0.0);
            read.ok_or_else(|| Fault::wrong("each choice to start with a weight from 0 up", weight))
        };
        let weights: SmallVec<[f64; 8]> = weights.iter().map(read).collect::<Fallible<_>>()?;
        world.random().weighted(&weights).ok_or_else(|| Fault::says("needs a choice whose weight is above 0"))
    }

    /// (shuffle list)
    /// A new list of the same items, in a random order.
    /// > (sort (shuffle '(1 2 3)) <)  => (1 2 3)
    fn shuffle(world: &mut World, list: List) -> Vec<Object> {
        let mut items = list.0;
        world.random().shuffle(&mut items);
        items
    }
);

/// From `low` up to `high`. It is whole if both are, and a float if either is.
pub fn random_number(stream: &mut Stream, low: Number, high: Number) -> Number {
    let (Number::Whole(low), Number::Whole(high)) = (&low, &high) else {
        let drawn = Number::Float(stream.between(low.float(), high.float()));
        return drawn.exact().filter(|_| low.is_exact() && high.is_exact()).map_or(drawn, Number::ratio);
    };
    let span = (high - low).abs();
    let offset = match u64::try_from(&span) {
        Ok(span) => stream.below(span).into(),
        // At least 64 bits more than the span has, so that the remainder has no bias to speak of.
        Err(_) => {
            (0..span.bits() / 64 + 2).fold(BigInt::ZERO, |drawn, _| (drawn << 64) + stream.word()) % span
        }
    };
    Number::Whole(low + offset)
}
