//! Reads productions in the notation of *The Algorithmic Beauty of Plants*.

use super::formula::{Formula, Names, eat, name, unexpected};
use super::{Dialect, Pattern, Production, System, Template, check};
use crate::error::{Result, shortened};
use crate::text::Place;

/// A piece of a system as its author wrote it.
pub struct Phrase {
    pub text: String,
    pub place: Option<Place>,
}

pub struct Rule {
    pub head: Phrase,
    pub successor: Phrase,
    pub weight: Option<f64>,
}

type Parsed<T> = std::result::Result<T, String>;

impl System {
    pub fn parse(axiom: &Phrase, rules: &[Rule], ignored: &str, constants: &[(String, f64)]) -> Result<Self> {
        let title = format!("the axiom \"{}\"", shortened(&axiom.text, 40));
        let mut start = Production { title, place: axiom.place.clone(), ..Production::default() };
        start.successor = word(&plain(&axiom.text), Names { parameters: &[], constants })
            .map_err(|flaw| start.error(&flaw))?;
        let mut productions = vec![start];
        for Rule { head, successor, weight } in rules {
            let title = format!(
                "the rule \"{}\" -> \"{}\"",
                shortened(&head.text, 40),
                shortened(&successor.text, 40)
            );
            let mut production =
                Production { title, place: head.place.clone(), weight: *weight, ..Production::default() };
            let parameters = read_head(&plain(&head.text), constants, &mut production)
                .map_err(|flaw| production.error(&flaw))?;
            let templates = word(&plain(&successor.text), Names { parameters: &parameters, constants });
            production.successor = templates.map_err(|flaw| {
                production.place = successor.place.clone().or(production.place.take());
                production.error(&flaw)
            })?;
            productions.push(production);
        }
        let system = Self::new(productions, plain(ignored).chars().collect(), Dialect::Textbook);
        check::check(&system).map(|()| system)
    }
}

/// Replaces the typeset signs that come with text copied from a book.
fn plain(text: &str) -> String {
    text.replace(['−', '–'], "-").replace(['∧', 'ˆ'], "^").replace('∗', "*").replace(['’', '′'], "'")
}

/// Reads `left < predecessor > right : condition`, and returns the parameters' names.
fn read_head(text: &str, constants: &[(String, f64)], production: &mut Production) -> Parsed<Vec<String>> {
    let (modules, condition) = text.split_once(':').unwrap_or((text, "*"));
    let (left, rest) = modules.split_once('<').filter(|_| modules.trim() != "<").unwrap_or(("*", modules));
    let (middle, right) = rest.split_once('>').filter(|_| rest.trim() != ">").unwrap_or((rest, "*"));
    let mut parameters = Vec::new();
    production.left = context(left, "before <", &mut parameters)?;
    production.predecessor = match patterns(middle, &mut parameters)?[..] {
        [only] => only,
        [] => return Err("has no symbol to rewrite".to_owned()),
        ref several => {
            let count = several.len();
            return Err(format!(
                "rewrites {count} symbols, but a predecessor is one letter or sign; context goes before < or after >"
            ));
        }
    };
    production.right = context(right, "after >", &mut parameters)?;
    if condition.trim() != "*" {
        let mut rest = condition;
        production.condition = Some(Formula::parse(&mut rest, Names { parameters: &parameters, constants })?);
        if !rest.is_empty() {
            return Err(unexpected(rest, "an operator or the end of its condition"));
        }
    }
    Ok(parameters)
}

fn context(text: &str, side: &str, parameters: &mut Vec<String>) -> Parsed<Vec<Pattern>> {
    match text.trim() {
        "*" => Ok(Vec::new()),
        "" => Err(format!("has no context {side}")),
        _ if text.contains(['<', '>']) => {
            Err("has a < or > out of place: the form is left < symbol > right".to_owned())
        }
        text => patterns(text, parameters),
    }
}

fn patterns(text: &str, parameters: &mut Vec<String>) -> Parsed<Vec<Pattern>> {
    let parameter = |text: &mut &str| {
        let name = name(text).ok_or_else(|| unexpected(text, "a parameter's name"))?;
        if parameters.iter().any(|other| other == name) {
            return Err(format!("names the parameter {name} twice"));
        }
        parameters.push(name.to_owned());
        Ok(())
    };
    Ok(modules(text, parameter)?
        .into_iter()
        .map(|(symbol, names)| Pattern { symbol, arity: names.len() })
        .collect())
}

fn word(text: &str, names: Names) -> Parsed<Vec<Template>> {
    let modules = modules(text, |text| Formula::parse(text, names))?;
    Ok(modules.into_iter().map(|(symbol, arguments)| Template { symbol, arguments }).collect())
}

/// Symbols, each with a list in parentheses if one follows it.
fn modules<T>(mut text: &str, mut item: impl FnMut(&mut &str) -> Parsed<T>) -> Parsed<Vec<(char, Vec<T>)>> {
    let mut modules = Vec::new();
    while let Some(symbol) = text.trim_start().chars().next() {
        if symbol == '(' || symbol == ')' {
            return Err(format!(
                "has a {symbol} that belongs to no symbol: parameters follow their symbol, as in F(2)"
            ));
        }
        text = &text.trim_start()[symbol.len_utf8()..];
        let mut items = Vec::new();
        if eat(&mut text, "(") && !eat(&mut text, ")") {
            items.push(item(&mut text)?);
            while !eat(&mut text, ")") {
                if !eat(&mut text, ",") {
                    return Err(unexpected(text, "\",\" or \")\""));
                }
                items.push(item(&mut text)?);
            }
        }
        modules.push((symbol, items));
    }
    Ok(modules)
}
