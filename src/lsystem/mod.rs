//! String L-systems: words, productions, rewriting, and interpretation by the turtle.

mod alphabet;
mod check;
mod choice;
mod context;
mod derive;
mod detect_cpfg;
mod draw;
mod formula;
mod fractint;
mod idle;
mod length_estimate;
mod lints;
mod notation;
mod pairing;
mod palette;
mod queries;
mod rewrite;
mod word;

use rustc_hash::FxHashMap;

pub use draw::{Drawing, Settings};
pub use fractint::FractintFile;
pub use notation::{Notation, Phrase, Quantity, Rule};
pub use queries::QueryPass;
pub use rewrite::Growth;

use crate::error::{Error, Result};
use crate::random::Stream;
use crate::scene::Degrees;
use crate::source::Place;
use alphabet::Alphabet;
use detect_cpfg::refuse_foreign;
use formula::Formula;
use length_estimate::Fuel;

pub struct System {
    /// The first has no predecessor: its successor is the axiom.
    productions: Vec<Production>,
    /// For each phase, the productions for each symbol, in the order in which they are tried.
    by_symbol: [FxHashMap<char, Vec<usize>>; 3],
    ignored: Vec<char>,
    dialect: Dialect,
    alphabet: Alphabet,
    notation: Option<Notation>,
}

/// When a production applies.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Phase {
    #[default]
    Growth,
    /// At once, to what a step has made.
    Decomposition,
    /// Only to what is drawn.
    Interpretation,
}

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Textbook,
    /// With the number of turns in a circle.
    Fractint(f64),
}

#[derive(Default)]
struct Production {
    phase: Phase,
    left: Vec<Pattern>,
    predecessor: Pattern,
    right: Vec<Pattern>,
    condition: Option<Formula>,
    successor: Vec<Template>,
    weight: Option<Formula>,
    /// What errors call it, and where they point.
    title: String,
    place: Option<Place>,
}

/// What a production matches: a symbol with this many parameters.
/// A production numbers its parameters from left to right.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Pattern {
    symbol: char,
    arity: usize,
}

/// A module of a successor, whose parameters are still to be evaluated.
struct Template {
    symbol: char,
    arguments: Vec<Formula>,
}

impl Production {
    fn has_context(&self) -> bool {
        !(self.left.is_empty() && self.right.is_empty())
    }

    fn is_off(&self) -> bool {
        self.weight.as_ref().and_then(Formula::number) == Some(0.0)
    }

    /// Whether it may apply to a module in one step, though it did not in the step before.
    fn has_random_choice(&self) -> bool {
        self.condition.iter().chain(&self.weight).any(Formula::is_random)
    }

    fn error(&self, message: &str) -> Error {
        let error = Error::input(format!("{} {message}", self.title));
        self.place.iter().fold(error, |error, place| place.locate(error))
    }

    /// The symbols of its successor.
    fn symbols(&self) -> impl Iterator<Item = char> {
        self.successor.iter().map(|template| template.symbol)
    }

    fn makes(&self, symbol: char) -> bool {
        self.symbols().any(|other| other == symbol)
    }

    /// Evaluates one module of the successor onto the end of `out`.
    #[inline]
    fn arguments(&self, template: &Template, bound: &[f64], seed: u64, out: &mut Vec<f64>) -> Result<()> {
        let stream = &mut Stream::derived(!seed);
        for formula in &template.arguments {
            let value = formula.evaluate(bound, stream);
            if !value.is_finite() {
                let flaw = format!("gives {} a parameter that is not a finite number", template.symbol);
                let hint = "look for a division by zero, or the root or logarithm of a negative number";
                return Err(self.error(&flaw).note(hint));
            }
            out.push(value);
        }
        Ok(())
    }
}

impl System {
    fn new(productions: Vec<Production>, ignored: Vec<char>, dialect: Dialect) -> Self {
        let mut by_symbol: [FxHashMap<char, Vec<usize>>; 3] = Default::default();
        // Context-sensitive productions take precedence over context-free ones.
        for with_context in [true, false] {
            for (index, production) in productions.iter().enumerate().skip(1) {
                if production.has_context() == with_context {
                    let rules = &mut by_symbol[production.phase as usize];
                    rules.entry(production.predecessor.symbol).or_default().push(index);
                }
            }
        }
        Self { productions, by_symbol, ignored, dialect, alphabet: Alphabet::default(), notation: None }
    }

    pub fn is_stochastic(&self) -> bool {
        self.productions.iter().any(|production| {
            let mut arguments = production.successor.iter().flat_map(|template| &template.arguments);
            production.weight.is_some() || production.has_random_choice() || arguments.any(Formula::is_random)
        })
    }

    fn has_random_choice(&self) -> bool {
        self.productions
            .iter()
            .any(|production| production.phase == Phase::Growth && production.has_random_choice())
    }

    pub fn has_queries(&self) -> bool {
        self.symbols().any(|symbol| self.alphabet.query(symbol).is_some())
    }

    #[inline]
    fn has(&self, phase: Phase) -> bool {
        !self.by_symbol[phase as usize].is_empty()
    }

    #[inline]
    fn rules(&self, phase: Phase, symbol: char) -> &[usize] {
        self.by_symbol[phase as usize].get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// Whether its word has to be built, rather than derived depth first.
    fn needs_word(&self) -> bool {
        self.has_context() || self.has(Phase::Decomposition) || self.has_random_choice()
    }

    /// The symbol that is spelled so.
    pub fn symbol(&self, name: &str) -> Option<char> {
        self.alphabet.symbol(name)
    }

    fn spelled(&self, error: Error) -> Error {
        error.reworded(|message| self.alphabet.spelled(message))
    }

    pub fn can_draw(&self) -> bool {
        let symbols = if self.dialect == Dialect::Textbook { "FG{~" } else { "FD" };
        self.symbols().any(|symbol| symbols.contains(self.alphabet.meaning(symbol)))
    }

    fn has_context(&self) -> bool {
        self.productions.iter().any(Production::has_context)
    }

    fn symbols(&self) -> impl Iterator<Item = char> {
        self.productions.iter().flat_map(|production| production.symbols())
    }

    fn uses(&self, symbol: char) -> bool {
        self.productions.iter().any(|production| production.makes(symbol))
    }

    fn default_turn(&self) -> Degrees {
        Degrees(match self.dialect {
            Dialect::Textbook => 90.0,
            Dialect::Fractint(turns) => 360.0 / turns,
        })
    }
}

impl Template {
    fn pattern(&self) -> Pattern {
        Pattern { symbol: self.symbol, arity: self.arguments.len() }
    }
}
