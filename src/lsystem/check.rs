//! Finds the mistakes in productions that are errors. Those that are only warnings are in [`super::idle`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::word::closes;
use super::{Formula, Pattern, Phase, Production, System};
use crate::error::{Result, counted};

/// The turtle reads these with or without a parameter, so a system may mix the two.
const TURTLE_SYMBOLS: &str = "FGfg+-&^\\/|!'";

/// For each symbol, the numbers of parameters with which it is made.
type Arities = FxHashMap<char, FxHashSet<usize>>;

pub(super) fn check(system: &System) -> Result<()> {
    let mut made = Arities::default();
    for template in system.productions.iter().flat_map(|production| &production.successor) {
        made.entry(template.symbol).or_default().insert(template.arguments.len());
    }
    for production in &system.productions[1..] {
        can_apply(production, system, &made)?;
    }
    for production in &system.productions {
        balanced(production, production.symbols())?;
        for Pattern { symbol, arity } in production.successor.iter().map(|template| template.pattern()) {
            let rules = system.by_symbol.iter().filter_map(|rules| rules.get(&symbol)).flatten();
            let mut arities = rules.map(|&index| system.productions[index].predecessor.arity);
            if !TURTLE_SYMBOLS.contains(system.alphabet.meaning(symbol))
                && let Some(taken) = arities.next()
                && taken != arity
                && arities.all(|other| other != arity)
            {
                let given = counted(arity, "parameter");
                return Err(production.error(&format!("gives {symbol} {given}, but its rule takes {taken}")));
            }
        }
    }
    Ok(())
}

fn can_apply(production: &Production, system: &System, made: &Arities) -> Result<()> {
    let never = |reason: String| Err(production.error(&format!("can never apply: {reason}")));
    if let Some(weight) = production.weight.as_ref().and_then(Formula::number) {
        production.allow_weight(weight)?;
    }
    if production.phase != Phase::Growth && production.has_context() {
        return never("a rule of #:interpret or #:decompose has no context".to_owned());
    }
    if "[]%".contains(production.predecessor.symbol) {
        return never(format!("{} cannot be rewritten", production.predecessor.symbol));
    }
    if production.left.iter().any(|pattern| "[]".contains(pattern.symbol)) {
        return never("a left context is a path toward the root, so it has no brackets".to_owned());
    }
    balanced(production, production.right.iter().map(|pattern| pattern.symbol))?;
    let contexts = || production.left.iter().chain(&production.right);
    let is_ignored = |symbol: &char| system.ignored.contains(symbol) && !"[]".contains(*symbol);
    if let Some(symbol) = contexts().map(|pattern| pattern.symbol).find(is_ignored) {
        return never(format!("its context has {symbol}, which #:ignore passes over"));
    }
    for &Pattern { symbol, arity } in contexts().chain([&production.predecessor]) {
        if let Some(arities) = made.get(&symbol)
            && !arities.contains(&arity)
            && let Some(other) = arities.iter().min()
        {
            let taken = counted(arity, "parameter");
            return never(format!("it takes {symbol} with {taken}, but {symbol} is made with {other}"));
        }
    }
    Ok(())
}

pub(super) fn balanced(production: &Production, symbols: impl Iterator<Item = char>) -> Result<()> {
    let mut depth = 0_i64;
    for symbol in symbols {
        if closes(symbol, &mut depth) {
            return Err(production.error("has unbalanced brackets: a ] closes no ["));
        }
    }
    if depth > 0 { Err(production.error("has unbalanced brackets: a [ is never closed")) } else { Ok(()) }
}
