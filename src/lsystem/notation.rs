//! Reads productions in the notation of *The Algorithmic Beauty of Plants*.

use super::formula::{Formula, Names, eat, name, unexpected};
use super::{Alphabet, Dialect, Pattern, Phase, Production, System, Template, check};
use crate::error::{Error, Result, shortened};
use crate::random::Stream;
use crate::source::Place;

/// A piece of a system as its author wrote it.
#[derive(Clone, Default)]
pub struct Phrase {
    pub text: String,
    pub place: Option<Place>,
}

#[derive(Clone)]
pub enum Quantity {
    Number(f64),
    Formula(Phrase),
}

#[derive(Clone)]
pub struct Rule {
    pub head: Phrase,
    pub successor: Phrase,
    pub weight: Option<Quantity>,
}

/// A whole system as its author wrote it.
#[derive(Clone, Default)]
pub struct Notation {
    pub axiom: Phrase,
    pub rules: Vec<(Phase, Rule)>,
    pub ignored: String,
    pub constants: Vec<(String, Quantity)>,
    pub words: Vec<String>,
}

type Parsed<T> = std::result::Result<T, String>;

struct Reader {
    alphabet: Alphabet,
    constants: Vec<(String, f64)>,
    /// Whether a successor that is only an epsilon is empty, which it is unless there is a rule for that.
    has_empty_word: bool,
}

impl System {
    pub fn parse(notation: Notation) -> Result<Self> {
        let reader = Reader::new(&notation)?;
        let title = format!("the axiom \"{}\"", shortened(&notation.axiom.text, 40));
        let mut start = Production { title, place: notation.axiom.place.clone(), ..Production::default() };
        start.successor = reader.word(&notation.axiom.text, &[]).map_err(|flaw| start.error(&flaw))?;
        let rules = notation.rules.iter().map(|(phase, rule)| reader.production(*phase, rule));
        let productions = [Ok(start)].into_iter().chain(rules).collect::<Result<_>>()?;
        let text = plain(&notation.ignored);
        let mut rest = text.as_str();
        let ignored = std::iter::from_fn(|| reader.alphabet.take(&mut rest)).collect();
        let system = Self::new(productions, ignored, Dialect::Textbook);
        let system = Self { alphabet: reader.alphabet, notation: Some(notation), ..system };
        check::check(&system).map_err(|error| system.spelled(error)).map(|()| system)
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        const BYTES_A_LETTER: usize = 64;
        let letters = |Notation { axiom, rules, ignored, .. }: &Notation| {
            let rules = rules.iter().map(|(_, rule)| rule.head.text.len() + rule.successor.text.len());
            axiom.text.len() + ignored.len() + rules.sum::<usize>()
        };
        size_of::<Self>()
            + size_of_val(&self.productions[..])
            + BYTES_A_LETTER * self.notation.as_ref().map_or(0, letters)
    }

    /// The same system with further rules.
    pub fn with_rules(&self, rules: Vec<(Phase, Rule)>) -> Result<Self> {
        let refused = || Error::input("a Fractint system takes no #:interpret or #:decompose");
        let mut notation = self.notation.clone().ok_or_else(refused)?;
        notation.rules.splice(0..0, rules);
        Self::parse(notation)
    }
}

/// Replaces the typeset signs that come with text copied from a book.
fn plain(text: &str) -> String {
    text.replace(['−', '–'], "-").replace(['∧', 'ˆ'], "^").replace('∗', "*").replace(['’', '′'], "'")
}

/// The four parts of `left < predecessor > right : condition`, with `*` for one that is missing. A lone `<`
/// or `>` is the predecessor itself.
fn parts(head: &str) -> [&str; 4] {
    let (modules, condition) = head.split_once(':').unwrap_or((head, "*"));
    let (left, rest) = modules.split_once('<').filter(|_| modules.trim() != "<").unwrap_or(("*", modules));
    let (middle, right) = rest.split_once('>').filter(|_| rest.trim() != ">").unwrap_or((rest, "*"));
    [left, middle, right, condition]
}

/// A head's predecessor, without its parameters.
fn predecessor(head: &str) -> &str {
    parts(head)[1].split('(').next().unwrap_or_default().trim()
}

fn is_epsilon(text: &str) -> bool {
    matches!(text.trim(), "ε" | "ϵ")
}

impl Reader {
    fn new(Notation { axiom, rules, constants, words, .. }: &Notation) -> Result<Self> {
        let phrases = rules.iter().flat_map(|(_, rule)| [&rule.head, &rule.successor]).chain([axiom]);
        let texts: Vec<&str> = phrases.map(|phrase| phrase.text.as_str()).collect();
        let predecessors: Vec<&str> = rules.iter().map(|(_, rule)| predecessor(&rule.head.text)).collect();
        let mut reader = Self {
            alphabet: Alphabet::new(words, &predecessors, &texts),
            constants: Vec::new(),
            has_empty_word: !predecessors.iter().any(|name| is_epsilon(name)),
        };
        for (name, quantity) in constants {
            let value = reader.constant(quantity).map_err(|flaw| {
                let error = Error::input(format!("the constant {name} {flaw}"));
                match quantity {
                    Quantity::Formula(Phrase { place: Some(place), .. }) => place.locate(error),
                    _ => error,
                }
            })?;
            reader.constants.push((name.clone(), value));
        }
        Ok(reader)
    }

    fn constant(&self, quantity: &Quantity) -> Parsed<f64> {
        let formula = self.quantity(quantity, &[])?;
        match formula.evaluate(&[], &mut Stream::derived(0)) {
            _ if formula.is_random() => Err("is random: give it a number from (random) instead".to_owned()),
            value if value.is_finite() => Ok(value),
            _ => Err("is not a finite number".to_owned()),
        }
    }

    fn quantity(&self, quantity: &Quantity, parameters: &[String]) -> Parsed<Formula> {
        match quantity {
            Quantity::Number(number) => Ok(Formula::constant(*number)),
            Quantity::Formula(phrase) => self.formula(&plain(&phrase.text), parameters, "formula"),
        }
    }

    fn formula(&self, mut text: &str, parameters: &[String], kind: &str) -> Parsed<Formula> {
        let formula = Formula::parse(&mut text, Names { parameters, constants: &self.constants })?;
        if text.is_empty() {
            Ok(formula)
        } else {
            Err(unexpected(text, &format!("an operator or the end of its {kind}")))
        }
    }

    fn production(&self, phase: Phase, Rule { head, successor, weight }: &Rule) -> Result<Production> {
        let title =
            format!("the rule \"{}\" -> \"{}\"", shortened(&head.text, 40), shortened(&successor.text, 40));
        let mut production = Production { title, phase, place: head.place.clone(), ..Production::default() };
        let parameters = self.head(&plain(&head.text), &mut production).map_err(|flaw| {
            let name = predecessor(&head.text);
            let is_word = flaw.starts_with("rewrites") && name.chars().all(char::is_alphanumeric);
            let cure = format!("a name of several letters is declared after the rules: #:words '({name:?})");
            production.error(&flaw).maybe_note(is_word.then_some(cure))
        })?;
        let weight = weight.as_ref().map(|weight| self.quantity(weight, &parameters)).transpose();
        production.weight = weight.map_err(|flaw| production.error(&format!("has a weight that {flaw}")))?;
        production.successor = self.word(&successor.text, &parameters).map_err(|flaw| {
            production.place = successor.place.clone().or(production.place.take());
            production.error(&flaw)
        })?;
        Ok(production)
    }

    /// Returns the parameters' names.
    fn head(&self, text: &str, production: &mut Production) -> Parsed<Vec<String>> {
        let ([left, middle, right, condition], mut parameters) = (parts(text), Vec::new());
        production.left = self.context(left, "before <", &mut parameters)?;
        production.predecessor = match self.patterns(middle, &mut parameters)?[..] {
            [only] => only,
            [] => return Err("has no symbol to rewrite".to_owned()),
            ref several => {
                let count = several.len();
                return Err(format!(
                    "rewrites {count} symbols, but a predecessor is one letter or sign; context goes before < or after >"
                ));
            }
        };
        production.right = self.context(right, "after >", &mut parameters)?;
        if condition.trim() != "*" {
            production.condition = Some(self.formula(condition, &parameters, "condition")?);
        }
        Ok(parameters)
    }

    fn context(&self, text: &str, side: &str, parameters: &mut Vec<String>) -> Parsed<Vec<Pattern>> {
        match text.trim() {
            "*" => Ok(Vec::new()),
            "" => Err(format!("has no context {side}")),
            _ if text.contains(['<', '>']) => {
                Err("has a < or > out of place: the form is left < symbol > right".to_owned())
            }
            text => self.patterns(text, parameters),
        }
    }

    fn patterns(&self, text: &str, parameters: &mut Vec<String>) -> Parsed<Vec<Pattern>> {
        let parameter = |_, text: &mut &str| {
            let name = name(text).ok_or_else(|| unexpected(text, "a parameter's name"))?;
            if parameters.iter().any(|other| other == name) {
                return Err(format!("names the parameter {name} twice"));
            }
            parameters.push(name.to_owned());
            Ok(())
        };
        let modules = self.modules(text, parameter)?;
        Ok(modules.into_iter().map(|(symbol, names)| Pattern { symbol, arity: names.len() }).collect())
    }

    fn word(&self, text: &str, parameters: &[String]) -> Parsed<Vec<Template>> {
        if self.has_empty_word && is_epsilon(text) {
            return Ok(Vec::new());
        }
        let argument = |symbol, text: &mut &str| {
            Formula::parse(text, Names { parameters, constants: &self.constants }).or_else(|flaw| {
                // A query is written with names for what it will be told.
                let is_blank = self.alphabet.query(symbol).is_some() && name(text).is_some();
                if is_blank { Ok(Formula::constant(0.0)) } else { Err(flaw) }
            })
        };
        let modules = self.modules(&plain(text), argument)?;
        Ok(modules.into_iter().map(|(symbol, arguments)| Template { symbol, arguments }).collect())
    }

    /// Symbols, each with a list in parentheses if one follows it.
    fn modules<T>(
        &self,
        mut text: &str,
        mut item: impl FnMut(char, &mut &str) -> Parsed<T>,
    ) -> Parsed<Vec<(char, Vec<T>)>> {
        let mut modules = Vec::new();
        while let Some(symbol) = self.alphabet.take(&mut text) {
            if symbol == '(' || symbol == ')' {
                return Err(format!(
                    "has a {symbol} that belongs to no symbol: parameters follow their symbol, as in F(2)"
                ));
            }
            let mut items = Vec::new();
            if eat(&mut text, "(") && !eat(&mut text, ")") {
                items.push(item(symbol, &mut text)?);
                while !eat(&mut text, ")") {
                    if !eat(&mut text, ",") {
                        return Err(unexpected(text, "\",\" or \")\""));
                    }
                    items.push(item(symbol, &mut text)?);
                }
            }
            modules.push((symbol, items));
        }
        Ok(modules)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_head_splits_at_its_signs_but_not_within_its_condition() {
        assert_eq!(parts("A<B>C:x>1"), ["A", "B", "C", "x>1"]);
        assert_eq!(parts("B:x<1"), ["*", "B", "*", "x<1"]);
        assert_eq!(parts("<"), ["*", "<", "*", "*"]);
    }
}
