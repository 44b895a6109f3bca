//! Finds productions that could never apply, or would make a word that cannot be drawn.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Formula, Pattern, Phase, Production, System};
use crate::error::{Result, counted};

/// The turtle reads these with or without a parameter, so a system may mix the two.
const TURTLE_SYMBOLS: &str = "FGfg+-&^\\/|!'";

pub(super) fn check(system: &System) -> Result<()> {
    let mut made: FxHashMap<char, FxHashSet<usize>> = FxHashMap::default();
    for template in system.productions.iter().flat_map(|production| &production.successor) {
        made.entry(template.symbol).or_default().insert(template.arguments.len());
    }
    for production in &system.productions[1..] {
        can_apply(production, system, &made)?;
    }
    for production in &system.productions {
        balanced(production, production.successor.iter().map(|template| template.symbol))?;
        for module in production.successor.iter().map(|template| template.pattern()) {
            let is_turtles = TURTLE_SYMBOLS.contains(system.alphabet.meaning(module.symbol));
            let rules = system.by_symbol.iter().filter_map(|rules| rules.get(&module.symbol)).flatten();
            let mut arities =
                rules.filter(|_| !is_turtles).map(|&index| system.productions[index].predecessor.arity);
            if let Some(taken) = arities
                .next()
                .filter(|&first| first != module.arity && arities.all(|arity| arity != module.arity))
            {
                let Pattern { symbol, arity } = module;
                return Err(production.error(&format!(
                    "gives {symbol} {}, but its rule takes {taken}",
                    counted(arity, "parameter")
                )));
            }
        }
    }
    Ok(())
}

fn can_apply(
    production: &Production,
    system: &System,
    made: &FxHashMap<char, FxHashSet<usize>>,
) -> Result<()> {
    let never = |reason: String| Err(production.error(&format!("can never apply: {reason}")));
    production
        .weight
        .as_ref()
        .and_then(Formula::number)
        .map_or(Ok(()), |weight| production.allow_weight(weight))?;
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
    if let Some(pattern) =
        contexts().find(|pattern| system.ignored.contains(&pattern.symbol) && !"[]".contains(pattern.symbol))
    {
        return never(format!("its context has {}, which #:ignore passes over", pattern.symbol));
    }
    for &Pattern { symbol, arity } in contexts().chain([&production.predecessor]) {
        if let Some(other) = made
            .get(&symbol)
            .filter(|arities| !arities.contains(&arity))
            .and_then(|arities| arities.iter().min())
        {
            return never(format!(
                "it takes {symbol} with {}, but {symbol} is made with {other}",
                counted(arity, "parameter")
            ));
        }
    }
    Ok(())
}

pub(super) fn balanced(production: &Production, symbols: impl Iterator<Item = char>) -> Result<()> {
    let mut depth = 0_i64;
    for symbol in symbols {
        depth += i64::from(symbol == '[') - i64::from(symbol == ']');
        if depth < 0 {
            return Err(production.error("has unbalanced brackets: a ] closes no ["));
        }
    }
    if depth > 0 { Err(production.error("has unbalanced brackets: a [ is never closed")) } else { Ok(()) }
}
