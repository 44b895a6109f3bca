//! Hands out a word's modules one at a time. A context-free system is derived depth first, so only
//! one path from the axiom is ever held.

use std::rc::Rc;

use super::word::{Word, closes};
use super::{Pattern, Phase, Production, System};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::random::derive_seed;

pub(super) enum Event {
    /// A module of the final word.
    Module(char),
    /// A module that a production would rewrite, with this many steps to go. It is passed over
    /// unless [`Derivation::descend`] is called.
    Rewritable {
        production: usize,
        steps: u64,
    },
    /// The successor last descended into has ended.
    Ascended,
    End,
}

pub(super) struct Derivation {
    pub system: Rc<System>,
    /// The whole word, if it has been built, and how much of it has been handed out.
    pub grown: Option<(Word, usize)>,
    /// The index in the grown word at which to pause with [`Event::End`].
    pub until: usize,
    /// The interpretations that are being applied, which are the last levels of the path.
    interpreting: Vec<usize>,
    path: Vec<Level>,
    /// The parameters that each level has bound.
    bound: Vec<f64>,
    /// The latest module's parameters and seed.
    pub parameters: Vec<f64>,
    seed: u64,
    scratch: Vec<f64>,
    /// While a cut (`%`) skips the rest of a branch, the depth of brackets within it.
    cutting: Option<i64>,
}

/// A production that is being applied.
struct Level {
    production: usize,
    /// The index of its successor's next module.
    next: usize,
    steps: u64,
    /// Where its parameters start in [`Derivation::bound`].
    bound: usize,
    seed: u64,
}

impl Derivation {
    pub fn bytes(&self) -> usize {
        self.grown.as_ref().map_or(0, |(word, _)| word.length() * Word::BYTES_A_MODULE)
    }

    pub fn new(system: Rc<System>, order: u64, seed: u64) -> Self {
        Self {
            system,
            grown: None,
            until: usize::MAX,
            interpreting: Vec::new(),
            path: vec![Level { production: 0, next: 0, steps: order, bound: 0, seed }],
            bound: Vec::new(),
            parameters: Vec::new(),
            seed,
            scratch: Vec::new(),
            cutting: None,
        }
    }

    pub fn of_word(system: Rc<System>, word: Word) -> Self {
        Self { grown: Some((word, 0)), path: Vec::new(), ..Self::new(system, 0, 0) }
    }

    /// Goes into the interpretation of the latest module, if it has one.
    #[inline]
    pub fn interprets(&mut self, symbol: char, budget: &Budget) -> Result<bool> {
        if !self.system.has(Phase::Interpretation) {
            return Ok(false);
        }
        let module = (Pattern { symbol, arity: self.parameters.len() }, &self.parameters[..], self.seed);
        let production = self.system.nested(Phase::Interpretation, module, &self.interpreting)?;
        self.interpreting.extend(production);
        production.map_or(Ok(false), |production| self.descend(production, 1, budget).map(|()| true))
    }

    /// Where in the grown word the latest module is, unless an interpretation has made it.
    pub fn index(&self) -> Option<usize> {
        self.grown.as_ref().filter(|_| self.interpreting.is_empty()).map(|(_, at)| at - 1)
    }

    #[inline]
    pub fn next(&mut self) -> Result<Event> {
        loop {
            self.parameters.clear();
            let Some(level) = self.path.last_mut() else { return Ok(self.next_grown()) };
            let production = &self.system.productions[level.production];
            let Some(template) = production.successor.get(level.next) else {
                self.bound.truncate(level.bound);
                self.path.pop();
                if self.interpreting.pop().is_some() {
                    continue;
                }
                return Ok(if self.path.is_empty() { Event::End } else { Event::Ascended });
            };
            self.seed = derive_seed(level.seed, level.next);
            level.next += 1;
            if self.cutting.as_mut().is_some_and(|depth| !closes(template.symbol, depth)) {
                continue;
            }
            self.cutting = None;
            let made =
                production.arguments(template, &self.bound[level.bound..], self.seed, &mut self.parameters);
            made.map_err(|error| self.system.spelled(error))?;
            if level.steps == 0 {
                return Ok(Event::Module(template.symbol));
            }
            if template.symbol == '%' {
                self.cutting = Some(0);
                continue;
            }
            let bind = |_: &Production, bound: &mut Vec<f64>| {
                bound.extend_from_slice(&self.parameters);
                true
            };
            let (module, steps) = (template.pattern(), level.steps);
            return match self.system.choose(Phase::Growth, module, self.seed, &mut self.scratch, bind)? {
                Some(production) => Ok(Event::Rewritable { production, steps }),
                None => Ok(Event::Module(template.symbol)),
            };
        }
    }

    fn next_grown(&mut self) -> Event {
        let Some((word, at)) = &mut self.grown else { return Event::End };
        if let Some(depth) = self.cutting.take() {
            *at = word.end_of_branch(*at, depth);
        }
        if *at >= word.length().min(self.until) {
            return Event::End;
        }
        self.parameters.extend_from_slice(word.parameters_of(*at));
        self.seed = word.seeds.get(*at).copied().unwrap_or(0);
        *at += 1;
        Event::Module(word.symbol(*at - 1))
    }

    #[inline]
    pub fn descend(&mut self, production: usize, steps: u64, budget: &Budget) -> Result<()> {
        /// A derivation that gets this many levels deep is taken to go all the way down.
        const DEEP: usize = 1 << 18;
        if self.path.len() == DEEP && budget.check_allocation(steps as usize, size_of::<Level>()).is_err() {
            budget.check()?;
            let message =
                format!("an order of {} needs more memory than the limit (--max-memory)", self.path[0].steps);
            return Err(Error::limit(message).note("try a lower order: most figures are complete by 10"));
        }
        let (bound, seed) = (self.bound.len(), self.seed);
        self.path.push(Level { production, next: 0, steps: steps - 1, bound, seed });
        self.bound.extend_from_slice(&self.parameters);
        Ok(())
    }

    /// The productions that are being applied, outermost first, each with its steps to go.
    pub fn levels(&self) -> impl Iterator<Item = (usize, u64)> {
        self.path.iter().map(|level| (level.production, level.steps))
    }

    /// Passes over the rest of the current branch.
    pub fn cut(&mut self) {
        self.cutting = Some(0);
    }
}
