//! Chooses the production that rewrites a module, by its context, its condition and its weight.

use smallvec::SmallVec;

use super::formula::{Formula, is_true};
use super::{Pattern, Phase, Production, System};
use crate::error::Result;
use crate::random::{Stream, fraction_of};

/// A production's claim on a module that it matches.
enum Bid {
    /// Its condition fails, or its weight is 0.
    Declined,
    /// It has no weight, so it applies.
    Outright,
    Weighted(f64),
}

impl Production {
    #[inline]
    fn bid(&self, bound: &[f64], stream: &mut Stream) -> Result<Bid> {
        let holds = |condition: &Formula| is_true(condition.evaluate(bound, stream));
        if !self.condition.as_ref().is_none_or(holds) {
            return Ok(Bid::Declined);
        }
        let Some(weight) = &self.weight else { return Ok(Bid::Outright) };
        let weight = weight.evaluate(bound, stream);
        self.allow_weight(weight)?;
        Ok(if weight == 0.0 { Bid::Declined } else { Bid::Weighted(weight) })
    }

    pub(super) fn allow_weight(&self, weight: f64) -> Result<()> {
        if (0.0..1e300).contains(&weight) {
            return Ok(());
        }
        Err(self.error(&format!("has the weight {weight}, but a weight is a finite number from 0 up")))
    }
}

impl System {
    /// The production for a module, with its parameters left in `bound`. `bind` says whether a
    /// production may apply and its contexts match, and fills `bound`. `seed` settles all random choices.
    #[inline]
    pub(super) fn choose(
        &self,
        phase: Phase,
        module: Pattern,
        seed: u64,
        bound: &mut Vec<f64>,
        bind: impl Fn(&Production, &mut Vec<f64>) -> bool,
    ) -> Result<Option<usize>> {
        // Once a weighted production has bid, only weighted ones with the same precedence may join it.
        let mut rivals = SmallVec::<[(usize, f64); 8]>::new();
        let stream = &mut Stream::derived(seed.rotate_left(32));
        for &index in self.rules(phase, module.symbol) {
            let production = &self.productions[index];
            let is_rival = |&(lead, _): &(usize, f64)| {
                production.weight.is_some()
                    && production.has_context() == self.productions[lead].has_context()
            };
            bound.clear();
            if production.predecessor == module
                && rivals.first().is_none_or(is_rival)
                && bind(production, bound)
            {
                match production.bid(bound, stream)? {
                    Bid::Weighted(weight) => rivals.push((index, weight)),
                    Bid::Outright => return Ok(Some(index)),
                    Bid::Declined => {}
                }
            }
        }
        let mut left = fraction_of(seed) * rivals.iter().map(|(_, weight)| weight).sum::<f64>();
        let chosen = rivals.iter().find(|(_, weight)| {
            left -= weight;
            left < 0.0
        });
        // Rounding may leave a remainder past the last weight.
        let chosen = chosen.or(rivals.last()).map(|&(index, _)| index);
        bound.clear();
        Ok(chosen.filter(|&index| bind(&self.productions[index], bound)))
    }

    /// The production that decomposes or interprets a module with these parameters and this seed, within the
    /// successors of those that are `open`. One with no condition does not apply within itself.
    pub(super) fn nested(
        &self,
        phase: Phase,
        (module, parameters, seed): (Pattern, &[f64], u64),
        open: &[usize],
    ) -> Result<Option<usize>> {
        const DEEPEST: usize = 10_000;
        let bind = |production: &Production, bound: &mut Vec<f64>| {
            bound.extend_from_slice(parameters);
            let is_open = |&index: &usize| {
                let outer = &self.productions[index];
                outer.condition.is_none() && outer.predecessor == production.predecessor
            };
            production.condition.is_some() || !open.iter().any(is_open)
        };
        // Another seed than that of the module's growth.
        let chosen = self.choose(phase, module, seed.reverse_bits(), &mut Vec::new(), bind)?;
        match chosen.map(|index| &self.productions[index]) {
            Some(production) if open.len() == DEEPEST => Err(production
                .error("applies to its own successor without end")
                .note("its condition must come to fail, as in A(n) : n > 0 -> A(n-1)")),
            _ => Ok(chosen),
        }
    }
}
