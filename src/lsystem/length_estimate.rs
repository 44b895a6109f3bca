//! Estimates a lower bound on a word's length, to refuse one that is too long before time is spent on it.

use super::{Phase, Production, System, Template};
use crate::error::{Error, Result, counted};
use crate::limits::Budget;

impl System {
    /// The least length to which a production's successor can grow in `steps`, or a number past `most`.
    pub(super) fn least_length(&self, production: usize, steps: u64, most: f64) -> f64 {
        if self.uses('%') || self.has(Phase::Decomposition) {
            return 0.0;
        }
        let mut lengths: Vec<f64> =
            self.productions.iter().map(|production| production.successor.len() as f64).collect();
        // A word that is too long on the way is refused too.
        for _ in 0..steps.min(1000) {
            if lengths[production] > most {
                break;
            }
            let grown = |production: &Production| {
                production.successor.iter().map(|module| self.least_of(module, &lengths)).sum()
            };
            lengths = self.productions.iter().map(grown).collect();
        }
        lengths[production]
    }

    /// The least of the lengths of the productions that may rewrite a module, or 1 if it may stay.
    fn least_of(&self, module: &Template, lengths: &[f64]) -> f64 {
        let (mut least, mut is_certain) = (f64::INFINITY, false);
        for &index in self.rules(Phase::Growth, module.symbol) {
            let production = &self.productions[index];
            if production.predecessor != module.pattern() || production.is_off() {
                continue;
            }
            least = least.min(lengths[index]);
            let may_be_off = production.weight.as_ref().is_some_and(|weight| weight.number().is_none());
            let always_applies = production.condition.is_none() && !production.has_context() && !may_be_off;
            if always_applies && production.weight.is_none() && !is_certain {
                return least;
            }
            is_certain |= always_applies;
        }
        if is_certain { least } else { least.min(1.0) }
    }
}

/// How many more modules may be read. It stops a word that grows, or goes round in circles,
/// without drawing.
#[derive(Clone, Copy)]
pub(super) struct Fuel {
    left: u64,
    pub spent: u64,
}

impl Fuel {
    /// The turns, brackets and silent modules that are allowed for each segment of the limit.
    const MODULES_A_SEGMENT: u64 = 20;

    /// A system that is still changing after this many modules is taken to go on as it has.
    pub const TRIAL: u64 = 1 << 24;

    pub fn new(budget: &Budget) -> Self {
        Self { left: budget.most_segments().saturating_mul(Self::MODULES_A_SEGMENT).max(1 << 20), spent: 0 }
    }

    #[inline]
    pub fn spend(&mut self, modules: u64, budget: &Budget) -> Result<()> {
        self.allow(modules, budget)?;
        (self.left, self.spent) = (self.left - modules, self.spent + modules);
        budget.check()
    }

    #[inline]
    pub fn allow(&self, modules: u64, budget: &Budget) -> Result<()> {
        if modules <= self.left {
            return Ok(());
        }
        let limit = counted(budget.most_segments(), "segment");
        let message =
            format!("the system needs more rewriting than fits the limit of {limit} (--max-segments)");
        Err(Error::limit(message).note("try a lower order"))
    }

    /// Refuses to read all that a production's successor is sure to grow to, if that is too much.
    pub fn allow_all_of(&self, system: &System, rule: usize, steps: u64, budget: &Budget) -> Result<()> {
        self.allow(system.least_length(rule, steps, self.left as f64) as u64, budget)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsystem::{Notation, Phrase, Rule};

    /// For the axiom A, after 5 steps.
    fn least_length(rules: &[(&str, &str)]) -> f64 {
        let phrase = |text: &str| Phrase { text: text.to_owned(), place: None };
        let rule = |&(head, successor): &(&str, &str)| {
            (Phase::Growth, Rule { head: phrase(head), successor: phrase(successor), weight: None })
        };
        let notation =
            Notation { axiom: phrase("A"), rules: rules.iter().map(rule).collect(), ..Notation::default() };
        System::parse(notation).unwrap().least_length(0, 5, 1e9)
    }

    #[test]
    fn the_bound_is_exact_for_a_deterministic_system() {
        // Lindenmayer's algae grow by the Fibonacci numbers: 1, 2, 3, 5, 8, 13.
        assert_eq!(least_length(&[("A", "AB"), ("B", "A")]), 13.0);
    }

    #[test]
    fn a_rule_that_may_not_apply_promises_no_growth() {
        assert_eq!(least_length(&[("A : ran(1) < 0.5", "AA")]), 1.0);
    }
}
