//! Which production rewrites a module.

use smallvec::SmallVec;

use super::{Pattern, Phase, Production, System, formula};
use crate::error::Result;
use crate::random::{Stream, fraction_of};

impl Production {
    /// Its weight, if it has one, for a module whose parameters are bound. `None` if it does not apply.
    #[inline]
    fn bid(&self, bound: &[f64], stream: &mut Stream) -> Result<Option<Option<f64>>> {
        if self
            .condition
            .as_ref()
            .is_some_and(|condition| !formula::is_true(condition.evaluate(bound, stream)))
        {
            return Ok(None);
        }
        let weight = self.weight.as_ref().map(|weight| weight.evaluate(bound, stream));
        weight.map_or(Ok(()), |weight| self.allow_weight(weight))?;
        Ok((weight != Some(0.0)).then_some(weight))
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
    /// production may apply and its contexts match, and fills `bound`. `seed` settles all chances.
    #[inline]
    pub(super) fn choose(
        &self,
        phase: Phase,
        module: Pattern,
        seed: u64,
        bound: &mut Vec<f64>,
        bind: impl Fn(&Production, &mut Vec<f64>) -> bool,
    ) -> Result<Option<usize>> {
        let (mut rivals, stream) =
            (SmallVec::<[(usize, f64); 8]>::new(), &mut Stream::derived(seed.rotate_left(32)));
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
                    Some(Some(weight)) => rivals.push((index, weight)),
                    Some(None) => return Ok(Some(index)),
                    None => {}
                }
            }
        }
        let mut left = fraction_of(seed) * rivals.iter().map(|(_, weight)| weight).sum::<f64>();
        let chosen = rivals.iter().find(|(_, weight)| {
            left -= weight;
            left < 0.0
        });
        bound.clear();
        Ok(chosen
            .or(rivals.last())
            .map(|&(index, _)| index)
            .filter(|&index| bind(&self.productions[index], bound)))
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
