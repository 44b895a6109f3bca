//! Rewrites a whole word, a generation at a time.
//!
//! Each module of a stochastic system inherits its seed from its parent rather than drawing from
//! a stream, so that growing by generations and drawing depth first make the same choices.

use std::rc::Rc;

use super::context::ContextIndex;
use super::word::Word;
use super::{Fuel, Phase, Production, System};
use crate::error::Result;
use crate::limits::{Budget, grow_stack};
use crate::random::derive_seed;

/// A word on its way to an order.
pub struct Growth {
    pub(super) system: Rc<System>,
    pub(super) word: Word,
    order: u64,
    generation: u64,
    fuel: Fuel,
    /// How much of the last step is to be drawn, if not all of it.
    pub(super) fraction: f64,
    /// At a fractional order, the word before the last step, and where in `word` each module's successor ends.
    pub(super) earlier: Option<(Word, Vec<u32>)>,
}

impl Growth {
    pub fn new(system: Rc<System>, order: u64, seed: u64, budget: &Budget) -> Result<Self> {
        let mut growth = Self {
            system,
            word: Word::default(),
            order,
            generation: 0,
            fuel: Fuel::new(budget),
            fraction: 0.0,
            earlier: None,
        };
        growth.check_length(growth.system.least_length(0, order, 1e10) as usize, budget)?;
        let mut word = Word::default();
        let seed = growth.system.is_stochastic().then_some(seed);
        growth.append(0, &[], seed, &mut Vec::new(), &mut word, budget)?;
        Ok(Self { word, ..growth })
    }

    /// Goes a fraction of a step beyond its order.
    pub fn with_fraction(self, fraction: f64) -> Self {
        Self { order: self.order + u64::from(fraction > 0.0), fraction, ..self }
    }

    /// Takes all the steps that are left, without answering any query.
    pub(super) fn finish(mut self, budget: &Budget) -> Result<Word> {
        while self.step(budget)? {}
        Ok(self.word)
    }

    /// In the system's own notation.
    pub fn spelled(&self) -> String {
        self.system.alphabet.spelled(&self.word.spelled(self.system.dialect))
    }

    pub fn bytes(&self) -> usize {
        self.word.length() * Word::BYTES_A_MODULE
    }

    /// Returns whether there was a step left to take.
    pub(super) fn step(&mut self, budget: &Budget) -> Result<bool> {
        /// In modules: the cost of a generation, however short the word.
        const OVERHEAD: u64 = 100;
        if self.generation == self.order {
            return Ok(false);
        }
        self.generation += 1;
        self.fuel.spend(self.word.length() as u64 + OVERHEAD, budget)?;
        if self.fuel.spent > Fuel::TRIAL {
            self.fuel.allow((self.order - self.generation).saturating_mul(OVERHEAD), budget)?;
        }
        let (system, word) = (self.system.clone(), std::mem::take(&mut self.word));
        let contexts = system.has_context().then(|| ContextIndex::of(&word, &system.ignored));
        let contexts = contexts.unwrap_or_default();
        let (mut next, mut index, mut bound) = (Word::default(), 0, Vec::new());
        let is_fickle = system.has_random_choice();
        let mut may_change = is_fickle || system.has_queries();
        let mut ends = (self.fraction > 0.0).then(Vec::new);
        self.earlier = None;
        while index < word.length() {
            ends.iter_mut().for_each(|ends| ends.resize(index, next.length() as u32));
            self.check_length(next.length() + next.parameters.len(), budget)?;
            if word.symbol(index) == '%' {
                (index, may_change) = (word.end_of_branch(index, 0), true);
                continue;
            }
            let (module, seed) = (word.pattern(index), word.seeds.get(index).copied());
            let bind = |production: &Production, bound: &mut Vec<f64>| {
                contexts.bind(&word, index, production, bound).is_some()
            };
            if let Some(chosen) = system.choose(Phase::Growth, module, seed.unwrap_or(0), &mut bound, bind)? {
                self.append(chosen, &bound, seed, &mut Vec::new(), &mut next, budget)?;
                may_change = true;
            } else {
                next.parameters.extend_from_slice(word.parameters_of(index));
                next.push(word.symbol(index));
                next.seeds.extend(seed.map(|seed| if is_fickle { derive_seed(seed, 0) } else { seed }));
            }
            index += 1;
        }
        ends.iter_mut().for_each(|ends| ends.resize(index, next.length() as u32));
        (self.word, self.earlier) = (next, ends.map(|ends| (word, ends)));
        // The word is a fixed point, so the remaining steps can be skipped.
        if !may_change {
            self.generation = self.order;
        }
        Ok(true)
    }

    fn check_length(&self, modules: usize, budget: &Budget) -> Result<()> {
        // A word indexes its modules with 32 bits, so more than that never fits.
        let counted = if modules < u32::MAX as usize { modules } else { usize::MAX };
        budget.check_allocation(counted, Word::BYTES_A_MODULE).map_err(|error| match budget.check() {
            Ok(()) => {
                error.reworded(|message| format!("the word of order {} is too long: {message}", self.order))
            }
            Err(_) => error,
        })
    }

    /// Adds a production's successor, decomposed. `open` has the decompositions that it lies within.
    fn append(
        &mut self,
        production: usize,
        bound: &[f64],
        seed: Option<u64>,
        open: &mut Vec<usize>,
        word: &mut Word,
        budget: &Budget,
    ) -> Result<()> {
        let system = self.system.clone();
        let (production, decomposes) = (&system.productions[production], system.has(Phase::Decomposition));
        for (index, template) in production.successor.iter().enumerate() {
            let (seed, start) = (seed.map(|seed| derive_seed(seed, index)), word.parameters.len());
            let made = production.arguments(template, bound, seed.unwrap_or(0), &mut word.parameters);
            made.map_err(|error| system.spelled(error))?;
            let module = (template.pattern(), &word.parameters[start..], seed.unwrap_or(0));
            if decomposes && let Some(inner) = system.nested(Phase::Decomposition, module, open)? {
                self.fuel.spend(1, budget).and_then(|()| self.check_length(word.length(), budget))?;
                let bound = word.parameters.split_off(start);
                open.push(inner);
                grow_stack(|| self.append(inner, &bound, seed, open, word, budget))?;
                open.pop();
            } else {
                word.push(template.symbol);
                word.seeds.extend(seed);
            }
        }
        Ok(())
    }
}
