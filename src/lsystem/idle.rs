//! Finds rules, weights and symbols that do nothing. They are warnings, since a system that has them still draws.

use rustc_hash::FxHashSet;

use super::{Dialect, Formula, Phase, Production, System};
use crate::error::{Warning, counted};

/// What cpfg and L-Py draw with, and what to write instead.
const FOREIGN_SYMBOLS: [(char, &str); 5] = [
    ('_', "!(w) sets the width"),
    ('#', "!(w) sets the width"),
    (';', "'(i) picks a colour of #:colors"),
    (',', "'(i) picks a colour of #:colors"),
    ('@', "for @O and the like, give a letter a function such as dot in #:commands"),
];

impl Production {
    fn constant_weight(&self) -> Option<f64> {
        self.weight.as_ref().and_then(Formula::number)
    }

    /// Whether the two are tried together, for the same modules.
    fn competes_with(&self, other: &Self) -> bool {
        (self.phase, self.predecessor, self.has_context())
            == (other.phase, other.predecessor, other.has_context())
    }

    /// Whether it matches wherever the other does.
    fn covers(&self, other: &Self) -> bool {
        let is_same_head =
            (&self.left, &self.right, &self.condition) == (&other.left, &other.right, &other.condition);
        // Within its own successor, a rule of another phase makes way for those that have a condition.
        let is_wider = self.condition.is_none()
            && (self.phase == Phase::Growth || other.condition.is_none())
            && (other.left.ends_with(&self.left) && other.right.starts_with(&self.right));
        self.competes_with(other) && (is_wider || (is_same_head && !self.has_random_choice()))
    }
}

impl System {
    /// A warning for each rule that can never apply, and each weight that has no effect.
    pub fn idle_rules(&self) -> Vec<Warning> {
        /// Each rule is compared with the others for its symbol, so of a generated system only so many are looked at.
        const MOST: usize = 1000;
        let made = self.reachable_symbols();
        let warning = |index: usize| {
            let (flaw, cure) =
                self.unreached(index, &made).or(self.shadowed(index)).or(self.lone_weight(index))?;
            let error = self.spelled(self.productions[index].error(&flaw));
            Some(Warning::instead_of(error).note(self.alphabet.spelled(&cure)))
        };
        (1..self.productions.len().min(MOST)).filter_map(warning).collect()
    }

    /// The symbols that the axiom can lead to, each with a number of parameters.
    fn reachable_symbols(&self) -> FxHashSet<(char, usize)> {
        let (mut made, mut waiting) = (FxHashSet::default(), vec![0]);
        while let Some(index) = waiting.pop() {
            let patterns = self.productions[index].successor.iter().map(|template| template.pattern());
            for pattern in patterns.filter(|pattern| made.insert((pattern.symbol, pattern.arity))) {
                let rules = self.by_symbol.iter().filter_map(|rules| rules.get(&pattern.symbol)).flatten();
                waiting.extend(rules.filter(|&&rule| self.productions[rule].predecessor == pattern));
            }
        }
        made
    }

    /// The flaw and its cure, as the next two give as well.
    fn unreached(&self, index: usize, made: &FxHashSet<(char, usize)>) -> Option<(String, String)> {
        let rule = &self.productions[index];
        let needed = [&rule.predecessor].into_iter().chain(&rule.left).chain(&rule.right);
        let (symbol, arity) =
            needed.map(|it| (it.symbol, it.arity)).find(|pattern| !made.contains(pattern))?;
        if let Some(given) = made.iter().filter(|made| made.0 == symbol).map(|made| made.1).min() {
            let flaw =
                format!("never applies, since nothing makes {symbol} with {}", counted(arity, "parameter"));
            return Some((flaw, format!("give {symbol} {} in the rule too", counted(given, "parameter"))));
        }
        let other =
            if symbol.is_lowercase() { symbol.to_ascii_uppercase() } else { symbol.to_ascii_lowercase() };
        let cure = match made.contains(&(other, arity)) && self.rules(rule.phase, other).is_empty() {
            true => format!("did you mean {other}?"),
            false => format!("put {symbol} in the axiom or in the successor of a rule that applies"),
        };
        Some((format!("never applies, since nothing makes {symbol}"), cure))
    }

    fn rules_like(&self, index: usize) -> impl Iterator<Item = (usize, &Production)> {
        let rule = &self.productions[index];
        let all =
            self.rules(rule.phase, rule.predecessor.symbol).iter().map(|&at| (at, &self.productions[at]));
        all.filter(move |(at, other)| *at != index && other.competes_with(rule))
    }

    fn shadowed(&self, index: usize) -> Option<(String, String)> {
        let (rule, mut has_bids) = (&self.productions[index], false);
        for (_, earlier) in self.rules_like(index).take_while(|(at, _)| *at < index) {
            // Once a weighted rule has bid, those without a weight are passed over.
            let wins = match earlier.weight {
                None => !(has_bids && rule.weight.is_some()),
                Some(_) => {
                    rule.weight.is_none() && earlier.constant_weight().is_some_and(|weight| weight > 0.0)
                }
            };
            if wins && earlier.covers(rule) {
                let cure = match rule.covers(earlier) {
                    true => {
                        "to choose between them at random, give each a weight, as in (\"A\" -> \"B\" 0.5)"
                    }
                    false => "the first rule that matches wins, so put the narrower one first",
                };
                return Some((
                    format!("never applies, since {} comes first", earlier.title),
                    cure.to_owned(),
                ));
            }
            has_bids |= earlier.weight.is_some();
        }
        None
    }

    fn lone_weight(&self, index: usize) -> Option<(String, String)> {
        let rule = &self.productions[index];
        let weight = rule.constant_weight().filter(|&weight| weight != 0.0 && weight != 1.0)?;
        self.rules_like(index).all(|(_, other)| other.weight.is_none()).then(|| {
            let rest = if weight < 1.0 { ((1.0 - weight) * 1e9).round() / 1e9 } else { 1.0 };
            let flaw = "always applies, since a weight only chooses among rules that have one".to_owned();
            let symbol = rule.predecessor.symbol;
            (
                flaw,
                format!(
                    "give it a rival: a rule that leaves {symbol} as it is, with a weight such as {rest}"
                ),
            )
        })
    }

    /// A warning if it has symbols that only other programs draw with, and gives them no meaning of its own.
    pub fn foreign_symbols(&self, commands: &[char]) -> Option<Warning> {
        let is_matched = |symbol: char| {
            let patterns =
                |rule: &Production| rule.left.iter().chain(&rule.right).any(|it| it.symbol == symbol);
            self.by_symbol.iter().any(|rules| rules.contains_key(&symbol))
                || self.productions.iter().any(patterns)
        };
        let is_idle = |&(symbol, _): &(char, &str)| {
            self.uses(symbol) && !commands.contains(&symbol) && !is_matched(symbol)
        };
        let (symbols, mut cures): (Vec<String>, Vec<&str>) = FOREIGN_SYMBOLS
            .into_iter()
            .filter(is_idle)
            .map(|(symbol, cure)| (symbol.to_string(), cure))
            .unzip();
        cures.dedup();
        let message =
            format!("these symbols are L-Py's or cpfg's, and mean nothing here: {}", symbols.join(" "));
        (self.dialect == Dialect::Textbook && !symbols.is_empty())
            .then(|| cures.into_iter().fold(Warning::new(message), Warning::note))
    }
}
