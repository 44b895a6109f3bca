//! Reads L-systems from Fractint's `.l` files.

use std::ops::Range;
use std::rc::Rc;

use super::check::balanced;
use super::{Dialect, Drawing, Formula, Pattern, Production, Settings, System, Template};
use crate::error::{Error, Result, nearest, shortened};
use crate::geometry::{Aabb3, Rect};
use crate::limits::Budget;
use crate::scene::{Color, Scene};
use crate::source::{Place, Source};
use crate::turtle::Turtle;

/// A rule for one of these is passed over.
const RESERVED: &str = "+-|\\/!@C<>[]=";

/// The entries of one file. A fault in one entry does not keep the others from being drawn.
pub struct FractintFile {
    source: Rc<Source>,
    entries: Vec<Entry>,
}

struct Entry {
    name: Place,
    statements: Vec<Place>,
    closed: bool,
}

impl FractintFile {
    pub fn read(source: Rc<Source>) -> Result<Self> {
        super::refuse_foreign(&source.name, &source.text)?;
        let (mut entries, mut line_start) = (Vec::<Entry>::new(), 0);
        for line in source.text.split_inclusive('\n').take_while(|line| !line.starts_with('\u{1a}')) {
            let mut rest = line_start..line_start + line.find(';').unwrap_or(line.len());
            line_start += line.len();
            while !rest.is_empty() {
                let text = &source.text[rest.clone()];
                let brace = text.find(['{', '}']).unwrap_or(text.len());
                let before = trimmed(&source, rest.start..rest.start + brace);
                rest.start += (brace + 1).min(text.len());
                match entries.last_mut().filter(|entry| !entry.closed) {
                    _ if text[brace..].starts_with('{') => {
                        entries.push(Entry { name: before, statements: Vec::new(), closed: false })
                    }
                    Some(entry) => {
                        entry.statements.extend((!before.text().is_empty()).then_some(before));
                        entry.closed = brace < text.len();
                    }
                    None => {}
                }
            }
        }
        entries.retain(|entry| !["", "comment"].contains(&entry.name.text().to_lowercase().as_str()));
        if entries.is_empty() {
            return Err(Error::input(format!("{} holds no L-system", source.name))
                .note("an entry looks like: Name { Angle 6 ... }"));
        }
        Ok(Self { source, entries })
    }

    pub fn names(&self) -> Vec<&str> {
        self.entries.iter().map(|entry| entry.name.text()).collect()
    }

    pub fn system(&self, name: &str) -> Result<System> {
        let is_named = |entry: &&Entry| entry.name.text().to_lowercase() == name.to_lowercase();
        let Some(entry) = self.entries.iter().find(is_named) else {
            let error = Error::usage(format!("{} has no system named {name}", self.source.name));
            return Err(match nearest(name, self.names()) {
                Some(near) => error.note(format!("did you mean {near}?")),
                None => error.note(format!("it has {}", shortened(&self.names().join(", "), 1000))),
            });
        };
        entry.system()
    }
}

fn trimmed(source: &Rc<Source>, range: Range<usize>) -> Place {
    let text = &source.text[range.clone()];
    let start = range.end - text.trim_start().len();
    source.place(start..start + text.trim().len())
}

impl Entry {
    fn system(&self) -> Result<System> {
        let name = self.name.text();
        if !self.closed {
            return Err(self.name.error(format!("the entry {name} has no closing }}")));
        }
        let (mut productions, mut turns) = (vec![Production::default()], None);
        for place in &self.statements {
            let text: String = place.text().split_whitespace().collect::<String>().to_uppercase();
            let keyword = |word: &str| text.strip_prefix(word).map(|rest| rest.trim_start_matches('='));
            let (index, title, word) = if let Some(number) = keyword("ANGLE") {
                let number = leading_number(number).0.filter(|&turns| turns >= 1.0);
                turns = Some(number.ok_or_else(|| {
                    place.error("Angle needs the number of turns in a circle, such as Angle 6 for 60°")
                })?);
                continue;
            } else if let Some(word) = keyword("AXIOM") {
                (0, format!("the axiom of {name}"), word)
            } else {
                let mut symbols = text.chars();
                let (Some(symbol), Some('=')) = (symbols.next(), symbols.next()) else {
                    if text.contains(char::is_alphanumeric) {
                        let error =
                            place.error(format!("this line of {name} is not an Angle, an Axiom or a rule"));
                        return Err(error.note("a rule rewrites one symbol, as in F=F+F"));
                    }
                    continue;
                };
                if RESERVED.contains(symbol) {
                    continue;
                }
                let earlier =
                    productions.iter().skip(1).position(|production| production.predecessor.symbol == symbol);
                let index = earlier.map_or(productions.len(), |index| index + 1);
                productions.resize_with(productions.len().max(index + 1), Production::default);
                productions[index].predecessor = Pattern { symbol, arity: 0 };
                (index, format!("the rule for {symbol} in {name}"), symbols.as_str())
            };
            let production = &mut productions[index];
            (production.title, production.place) = (title, Some(place.clone()));
            let modules = modules(word).map_err(|flaw| production.error(&flaw))?;
            production.successor.extend(modules);
        }
        if productions[0].place.is_none() {
            return Err(self.name.error(format!("the entry {name} has no Axiom")));
        }
        for production in &productions {
            balanced(production, production.symbols())?;
        }
        let system = System::new(productions, Vec::new(), Dialect::Fractint(turns.unwrap_or(4.0)));
        if turns.is_none() && "+-".chars().any(|symbol| system.uses(symbol)) {
            return Err(self.name.error(format!("the entry {name} turns with + or -, but has no Angle")));
        }
        Ok(system)
    }
}

fn modules(mut text: &str) -> std::result::Result<Vec<Template>, String> {
    let mut modules = Vec::new();
    while let Some(symbol) = text.chars().next() {
        text = &text[symbol.len_utf8()..];
        let mut arguments = Vec::new();
        if "\\/@C<>".contains(symbol) {
            let digits = text.trim_start_matches(['I', 'Q']);
            let (number, rest) = leading_number(digits);
            // With no number after it, the command is a stray character.
            let Some(mut number) = number else { continue };
            let prefix = &text[..text.len() - digits.len()];
            // Q takes the square root, and I the inverse.
            number = if prefix.contains('Q') { number.sqrt() } else { number };
            number = if prefix.contains('I') { number.recip() } else { number };
            if !number.is_finite() {
                let written = &text[..text.len() - rest.len()];
                return Err(format!("has {symbol}{written}, which divides by zero"));
            }
            arguments.push(Formula::constant(number));
            text = rest;
        }
        if !"%$".contains(symbol) {
            modules.push(Template { symbol, arguments });
        }
    }
    Ok(modules)
}

fn leading_number(text: &str) -> (Option<f64>, &str) {
    let after_digits = |text| str::trim_start_matches(text, |c: char| c.is_ascii_digit());
    let rest = after_digits(text);
    let rest = rest.strip_prefix('.').map_or(rest, after_digits);
    (text[..text.len() - rest.len()].parse().ok().filter(|number: &f64| number.is_finite()), rest)
}

impl System {
    /// The system drawn by a fresh turtle, in colours that show on `background`.
    pub fn picture(self: &Rc<Self>, order: u64, background: Color, mut turtle: Turtle) -> Result<Scene> {
        turtle.settings_mut().background = background;
        turtle.local_state_mut().set_color(super::palette::vga(super::palette::VGA_WHITE, background));
        Drawing::begin(self, order, 0, Settings::default(), &mut turtle)?.resume(&mut turtle)?;
        Ok(turtle.scene_to_examine())
    }

    /// The highest order whose steps can still be told apart in a picture of the usual size.
    pub fn good_order(self: &Rc<Self>, budget: &Budget) -> Result<u64> {
        const MOST_SEGMENTS: u128 = 12_000;
        /// The mean step, as a fraction of the figure's size: about 3 pixels in 1000.
        const FINEST_STEP: f64 = 1.0 / 300.0;
        /// A figure with no more segments than this is not too dense, however short its steps are.
        const FEW_SEGMENTS: u128 = 2000;
        let mut best = None;
        for order in 1..=24 {
            let scene = self.picture(order, Color::WHITE, Turtle::new(budget.clone()))?;
            let Some(Rect { min, max }) = scene.aabb().map(Aabb3::rect) else { continue };
            let summary = &scene.root().summary;
            let step = summary.length / summary.weight as f64 / (max - min).max_element();
            let is_too_fine = step < FINEST_STEP && summary.weight > FEW_SEGMENTS;
            if best.is_some() && (summary.weight > MOST_SEGMENTS || is_too_fine) {
                break;
            }
            best = Some(order);
        }
        Ok(best.unwrap_or(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn q_takes_the_root_and_i_the_inverse() {
        let numbers: Vec<_> =
            modules("@Q4@I4@IQ4").unwrap().iter().map(|module| module.arguments[0].number()).collect();
        assert_eq!(numbers, [Some(2.0), Some(0.25), Some(0.5)]);
    }
}
