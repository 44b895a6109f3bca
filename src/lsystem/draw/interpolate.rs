//! Draws a fractional order by interpolation. Each module of the earlier word is read beside its successor, and
//! the turtle does a blend of the two. What only one word has is scaled by that word's share.

use std::collections::VecDeque;

use super::{Drawing, Settings};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::lsystem::derive::{Derivation, Event};
use crate::lsystem::pairing::{Action, Module, Pair, pair};
use crate::lsystem::word::Word;
use crate::lsystem::{Dialect, Growth};
use crate::scene::{Color, Degrees, Width};
use crate::turtle::{State, Turtle};

pub(super) struct Interpolation {
    /// Of the earlier word and of the later.
    readings: [Reading; 2],
    /// Where in the later word each module's successor ends.
    ends: std::iter::Enumerate<std::vec::IntoIter<u32>>,
    pairs: VecDeque<Pair>,
    blend: Blend,
    /// The blend outside each open branch.
    outer: Vec<Blend>,
    /// The weight of the command that is running, and the turtle before it.
    command: Option<(f64, State)>,
}

struct Reading {
    derivation: Derivation,
    awaits_surface: bool,
}

#[derive(Clone, Copy)]
struct Blend {
    /// The later word's share, from 0 to 1. Within a branch that only one word has, it is 0 or 1.
    share: f64,
    pens: [PenCommands; 2],
}

/// What `!` and `'` have done, in one of the words.
#[derive(Clone, Copy, PartialEq)]
struct PenCommands {
    width: Width,
    color: Option<Color>,
    index: usize,
}

impl Interpolation {
    /// `None` at a whole order.
    pub fn of(growth: &mut Growth, turtle: &mut Turtle) -> Option<Box<Self>> {
        let (earlier, ends) = growth.earlier.take()?;
        let reading = |word: Word| Reading {
            derivation: Derivation::of_word(growth.system.clone(), word),
            awaits_surface: false,
        };
        let pen = &turtle.world_state().pen;
        let pens = [PenCommands { width: pen.width, color: pen.color, index: 0 }; 2];
        Some(Box::new(Self {
            readings: [earlier, std::mem::take(&mut growth.word)].map(reading),
            ends: ends.into_iter().enumerate(),
            pairs: VecDeque::new(),
            blend: Blend { share: growth.fraction, pens },
            outer: Vec::new(),
            command: None,
        }))
    }

    pub fn bytes(&self) -> usize {
        self.readings.iter().map(|reading| reading.derivation.bytes()).sum()
    }
}

impl Drawing {
    /// As [`Drawing::resume`], with the command's parameters left in the derivation.
    pub(super) fn resume_interpolated(
        &mut self,
        interpolation: &mut Interpolation,
        turtle: &mut Turtle,
    ) -> Result<Option<usize>> {
        if let Some((weight, before)) = interpolation.command.take() {
            lerp_state(turtle.local_state_mut(), &before, weight)?;
        }
        loop {
            while let Some(pair) = interpolation.pairs.pop_front() {
                if let Some(command) = self.perform(pair, interpolation, turtle)? {
                    return Ok(Some(command));
                }
            }
            let Some((index, end)) = interpolation.ends.next() else {
                turtle.unwind(self.scope);
                return Ok(None);
            };
            let old = self.modules(&mut interpolation.readings[0], index + 1, turtle.budget())?;
            let new = self.modules(&mut interpolation.readings[1], end as usize, turtle.budget())?;
            pair(&old, &new, &mut interpolation.pairs);
        }
    }

    /// What the turtle would do for a word's next modules, up to an index.
    fn modules(&mut self, reading: &mut Reading, until: usize, budget: &Budget) -> Result<Vec<Module>> {
        let (mut modules, derivation) = (Vec::new(), &mut reading.derivation);
        derivation.until = until;
        while let Event::Module(symbol) = derivation.next()? {
            self.fuel.spend(1, budget)?;
            let Settings { commands, surfaces, .. } = &self.settings;
            let given = derivation.parameters.first().copied();
            let follows_tilde = std::mem::take(&mut reading.awaits_surface);
            let sized =
                |action: Action, size: Option<f64>| Module { action, parameters: size.into_iter().collect() };
            if let Some(surface) = surfaces.iter().position(|(other, _)| follows_tilde && *other == symbol) {
                modules.push(sized(Action::Surface(surface), given.or(Some(1.0))));
            } else if derivation.interprets(symbol, budget)? {
                continue;
            } else if let Some(command) = commands.iter().position(|&other| other == symbol) {
                let parameters = derivation.parameters[..].into();
                modules.push(Module { action: Action::Command(command), parameters });
            } else {
                self.lints.unsurfaced.extend(follows_tilde.then_some(symbol));
                match self.in_textbook(derivation.system.alphabet.meaning(symbol), given)? {
                    Some(('~', _)) => reading.awaits_surface = true,
                    Some(('%', _)) => derivation.cut(),
                    other => modules.extend(other.map(|(symbol, size)| sized(Action::Turtle(symbol), size))),
                }
            }
        }
        Ok(modules)
    }

    /// The textbook's symbol that does the same, with the size of a step or a turn. `None` if it does nothing.
    fn in_textbook(&self, symbol: char, given: Option<f64>) -> Result<Option<(char, Option<f64>)>> {
        Ok(Some(match (symbol, self.dialect) {
            ('G', Dialect::Fractint(_)) => ('f', Some(self.step)),
            ('|', Dialect::Fractint(turns)) => ('-', Some((turns / 2.0).floor() * 360.0 / turns)),
            ('D' | 'M' | '\\' | '/' | '!' | '@' | 'C' | '<' | '>', Dialect::Fractint(_)) => {
                let error =
                    Error::input(format!("a fractional order cannot do a part of Fractint's {symbol}"));
                return Err(error.note("it can blend F, G, +, - and |; give this system a whole order"));
            }
            ('F' | '+' | '-' | '[' | ']', _) | (_, Dialect::Textbook) => match symbol {
                'F' | 'G' | 'f' | 'g' => (symbol, given.or(Some(self.step))),
                '+' | '-' | '^' | '&' | '/' | '\\' => (symbol, given.or(Some(self.turn.0))),
                '|' => ('+', Some(180.0)),
                '!' | '\'' => (symbol, given),
                '[' | ']' | '{' | '.' | '}' | '$' | '~' | '%' => (symbol, None),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        }))
    }

    fn perform(
        &mut self,
        Pair { sides, is_split }: Pair,
        interpolation: &mut Interpolation,
        turtle: &mut Turtle,
    ) -> Result<Option<usize>> {
        let Some(module) = sides.iter().flatten().next() else { return Ok(None) };
        let share = interpolation.blend.share;
        let parameter = |side: usize, at: usize| {
            sides[side].as_ref().and_then(|module| module.parameters.get(at).copied()).unwrap_or(0.0)
        };
        let blended = |at: usize| parameter(0, at) * (1.0 - share) + parameter(1, at) * share;
        // A module that only one word has takes that word's share as its weight.
        let only = sides.iter().position(Option::is_none).map(|missing| 1 - missing);
        let weight = only.map_or(1.0, |side| [1.0 - share, share][side]);
        match module.action {
            Action::Surface(surface) => self.place_surface(surface, blended(0), turtle)?,
            Action::Command(command) => {
                let own = |at: usize| if only.is_some() { module.parameters[at] } else { blended(at) };
                self.derivation.parameters = (0..module.parameters.len()).map(own).collect();
                if weight < 1.0 {
                    interpolation.command = Some((weight, turtle.local_state().clone()));
                    turtle.rescale(weight)?;
                }
                return Ok(Some(command));
            }
            Action::Turtle('[') => {
                interpolation.outer.push(interpolation.blend);
                self.interpret('[', turtle)?;
                if let Some(side) = only {
                    turtle.rescale(weight)?;
                    interpolation.blend.share = side as f64;
                    // While the two pens are the same the turtle's own holds, which a command may have changed.
                    if interpolation.blend.pens[0] != interpolation.blend.pens[1] {
                        interpolation.blend.apply(turtle);
                    }
                }
            }
            Action::Turtle(']') => {
                interpolation.blend = interpolation.outer.pop().unwrap_or(interpolation.blend);
                self.interpret(']', turtle)?;
            }
            Action::Turtle(symbol @ ('!' | '\'')) => {
                self.restyle(symbol, &sides, &mut interpolation.blend, turtle)?;
            }
            Action::Turtle(symbol @ ('F' | 'G' | 'f' | 'g')) => {
                let (length, width) = (blended(0), turtle.local_state().pen.width);
                // A hairline has no width to blend, so it stays beneath.
                if symbol.is_uppercase() && only.is_none() && interpolation.blend.is_half_hairline() {
                    let scope = turtle.with_copy();
                    turtle.local_state_mut().pen.width = Width::Hairline;
                    turtle.forward(length, turtle.local_state().down)?;
                    turtle.unwind(scope);
                }
                // A step with no length would still be a dot.
                if let Width::Fixed(full) = width {
                    turtle.local_state_mut().pen.width =
                        Width::Fixed(full.min(length.abs().max(full * weight)));
                }
                self.tropism_weight = if is_split { share } else { weight };
                self.textbook(symbol, Some(length), turtle)?;
                turtle.local_state_mut().pen.width = width;
            }
            Action::Turtle('$') => {
                let before = turtle.local_state().pose;
                self.textbook('$', None, turtle)?;
                let (pose, up) = (&mut turtle.local_state_mut().pose, before.up());
                let (sin, cos) = (up.cross(pose.up()).dot(pose.heading()), up.dot(pose.up()));
                let (sin, cos) = Degrees(libm::atan2(sin, cos).to_degrees() * weight).sin_cos();
                pose.orient(pose.heading(), up * cos + pose.heading().cross(up) * sin);
            }
            Action::Turtle(symbol) => self.textbook(symbol, Some(blended(0)), turtle)?,
        }
        Ok(None)
    }

    /// Each word changes a pen of its own.
    fn restyle(
        &mut self,
        symbol: char,
        sides: &[Option<Module>; 2],
        blend: &mut Blend,
        turtle: &mut Turtle,
    ) -> Result<()> {
        let held = |turtle: &Turtle, index: usize| PenCommands {
            width: turtle.local_state().pen.width,
            color: turtle.local_state().pen.color,
            index,
        };
        if blend.pens[0] == blend.pens[1] {
            blend.pens = [held(turtle, blend.pens[0].index); 2];
        }
        for (pen, module) in blend.pens.iter_mut().zip(sides) {
            let Some(module) = module else { continue };
            let own = &mut turtle.local_state_mut().pen;
            (own.width, own.color, self.extras.color) = (pen.width, pen.color, pen.index);
            self.textbook(symbol, module.parameters.first().copied(), turtle)?;
            *pen = held(turtle, self.extras.color);
        }
        blend.apply(turtle);
        Ok(())
    }
}

/// Leaves only a share of what a command, which ran at that scale, has done to the turtle's scale and pen.
fn lerp_state(state: &mut State, before: &State, share: f64) -> Result<()> {
    if !state.pose.axes().abs_diff_eq(before.pose.axes(), 1e-6) || state.mirrored != before.mirrored {
        let error = Error::input("a fractional order cannot do a part of a command that turns the turtle");
        return Err(error.note("turn with the system's own symbols, or put the command's work in with-copy"));
    }
    state.scale += before.scale * (1.0 - share);
    state.pen.width = blended_width([before.pen.width, state.pen.width], share);
    if let Some((old, new)) = before.pen.color.zip(state.pen.color).filter(|(old, new)| old != new) {
        state.set_color(old.mix(new, share));
    }
    Ok(())
}

/// A hairline counts as no width.
fn blended_width([old, new]: [Width; 2], share: f64) -> Width {
    match share {
        _ if old == new => old,
        0.0 => old,
        1.0 => new,
        _ => Width::Fixed(old.fixed().unwrap_or(0.0) * (1.0 - share) + new.fixed().unwrap_or(0.0) * share),
    }
}

impl Blend {
    fn apply(&self, turtle: &mut Turtle) {
        let [old, new] = self.pens;
        turtle.local_state_mut().pen.width = blended_width([old.width, new.width], self.share);
        if let Some(color) = new.color {
            turtle.local_state_mut().set_color(old.color.map_or(color, |old| old.mix(color, self.share)));
        }
    }

    fn is_half_hairline(&self) -> bool {
        (self.pens[0].width == Width::Hairline) != (self.pens[1].width == Width::Hairline)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hairline_blends_as_no_width_but_survives_at_its_own_end() {
        let at = |share: f64| blended_width([Width::Hairline, Width::Fixed(8.0)], share);
        assert_eq!([0.0, 0.25, 1.0].map(at), [Width::Hairline, Width::Fixed(2.0), Width::Fixed(8.0)]);
    }
}
