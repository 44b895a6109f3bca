//! Collects what is worth a warning while a system is drawn.

use std::collections::BTreeSet;

use glam::DVec3;

use super::System;
use crate::error::{Warning, Warnings};
use crate::turtle::Turtle;

#[derive(Default)]
pub(super) struct Lints {
    /// The symbols after a `~` that have no surface.
    pub unsurfaced: BTreeSet<char>,
    /// The widest that `!` has made the pen, and the farthest that the turtle has gone, in the world.
    pub widest: f64,
    pub farthest: f64,
    pub start: DVec3,
    pub steps: u64,
    /// How many random numbers the script had drawn, and whether a command has drawn one at a fractional order.
    pub rng_draws: Option<u64>,
    pub has_random_commands: bool,
}

impl Lints {
    #[inline]
    pub fn note_step(&mut self, turtle: &Turtle) {
        self.farthest = self.farthest.max(turtle.place_in_world().0.distance(self.start));
        self.steps += 1;
    }

    pub fn warnings(&self, system: &System) -> Warnings {
        let mut warnings = Warnings::default();
        if let Some(first) = self.unsurfaced.first() {
            let names: Vec<String> = self.unsurfaced.iter().map(|symbol| format!("~{symbol}")).collect();
            let verb = if names.len() == 1 { "has" } else { "have" };
            let cure = match first.is_ascii_punctuation() {
                true => "~ goes before the name of a surface, as in ~L".to_owned(),
                false => format!("give draw-system #:surfaces (list (cons \"{first}\" (curved-leaf)))"),
            };
            warnings.push(
                Warning::new(system.alphabet.spelled(&format!("{} {verb} no surface", names.join(", "))))
                    .note(system.alphabet.spelled(&cure)),
            );
        }
        // The pen is nearly as wide as the figure is long. The scale on offer makes it a 25th of that length.
        if self.steps > 2 && self.farthest > 0.0 && self.widest > 0.8 * self.farthest {
            let [widest, reach] =
                [self.widest, self.farthest].map(|size| format!("{size:.2e}").parse().unwrap_or(size));
            let scale: f64 = format!("{:.0e}", self.farthest / self.widest / 25.0).parse().unwrap_or(0.01);
            let message = format!(
                "the system's widths swamp its lengths: a step is {widest} wide, and the figure {reach} long"
            );
            warnings.push(Warning::new(message).note(format!("give draw-system #:width-scale {scale}")));
        }
        if self.has_random_commands {
            let warning = Warning::new(
                "the growth will jump at each whole order, since #:commands then take other random numbers",
            );
            warnings.push(
                warning.note("give the module a random parameter instead, as in A(ran(1)), which it keeps"),
            );
        }
        warnings
    }
}

impl System {
    /// A note that names the modules to which the turtle gives no meaning, if there are any.
    pub fn silent_modules(&self, commands: &[char]) -> Option<String> {
        const SHOWN: usize = 12;
        let is_silent = |symbol: &char| {
            let is_module = self.alphabet.spelled(&symbol.to_string()).starts_with(char::is_alphabetic);
            is_module && !commands.contains(symbol) && !"FGfg".contains(self.alphabet.meaning(*symbol))
        };
        let symbols: BTreeSet<char> = self.symbols().filter(is_silent).collect();
        let names: Vec<String> = symbols.iter().take(SHOWN).map(char::to_string).collect();
        let note = format!("these modules draw nothing: {}", self.alphabet.spelled(&names.join(", ")));
        (!names.is_empty()).then_some(note)
    }
}
