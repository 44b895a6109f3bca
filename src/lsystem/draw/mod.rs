//! Interprets a word with the turtle. Where a system allows it, this uses memoisation and instancing: each
//! symbol at each depth is drawn once, as a part, and placed wherever it recurs.

mod interpolate;

use std::rc::Rc;

use glam::{DQuat, DVec3};
use rustc_hash::FxHashMap;

use super::alphabet::Query;
use super::derive::{Derivation, Event};
use super::lints::Lints;
use super::word::Word;
use super::{Dialect, Fuel, Growth, System, palette};
use crate::error::{Error, Result, Warnings};
use crate::scene::{Color, Degrees, Fill, Scene, Style, Width};
use crate::turtle::{Recording, Tracing, Turtle};
use interpolate::Interpolation;

#[derive(Clone, Default)]
pub struct Settings {
    pub turn: Option<Degrees>,
    pub step: Option<f64>,
    pub colors: Vec<Color>,
    /// A direction in the world, and how far each step yields to it.
    pub tropism: Option<(DVec3, f64)>,
    /// The symbols whose meaning the caller supplies.
    pub commands: Vec<char>,
    /// What `~` draws for each symbol.
    pub surfaces: Vec<(char, Scene)>,
    pub width_scale: Option<f64>,
    /// The colour of a line round each polygon.
    pub outline: Option<Color>,
}

/// What a branch saves besides the turtle's own state.
#[derive(Clone, Copy)]
struct Extras {
    color: usize,
    /// Fractint's second heading, measured from the first in the turtle's own sense of left.
    aside: Degrees,
    /// Whether the latest module was a `~`.
    awaits_surface: bool,
}

/// All that decides how a module draws: its production, the steps to go, the bits of its parameters, the
/// colour's index, the bits of the second heading, and whether the pen is down and a `~` came before.
type ModuleKey = (usize, u64, Vec<u64>, usize, u64, [bool; 2]);

/// A drawing in progress. It pauses at each of the caller's commands.
pub struct Drawing {
    derivation: Derivation,
    dialect: Dialect,
    turn: Degrees,
    step: f64,
    settings: Settings,
    extras: Extras,
    /// Each open branch's scope and saved extras.
    branches: Vec<(usize, Extras)>,
    scope: usize,
    outer_fills: usize,
    second_heading: bool,
    reuses: bool,
    parts: FxHashMap<ModuleKey, (Recording, Extras)>,
    /// For each level of the derivation, the part that is being recorded.
    recording: Vec<Option<(usize, ModuleKey)>>,
    /// For each production, how many of its modules in a row have missed in `parts`.
    misses: Vec<u64>,
    fuel: Fuel,
    lints: Lints,
    /// At a fractional order, it stands in for the derivation.
    interpolation: Option<Box<Interpolation>>,
    /// How much of the tropism the next step yields to.
    tropism_weight: f64,
}

impl Drawing {
    /// With this many distinct parts, the parameters evidently do not repeat.
    const MOST_PARTS: usize = 20_000;

    /// After this many misses in a row, a production is taken to be derived in full wherever it applies.
    const MOST_MISSES: u64 = 500_000;

    /// What a bare `!` does to the width. Two such branches add up to their parent's cross-section.
    const NARROWING: f64 = std::f64::consts::FRAC_1_SQRT_2;

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        let parts = self.parts.values().map(|(recording, _)| recording.own_bytes());
        size_of::<Self>()
            + self.derivation.bytes()
            + self.interpolation.as_ref().map_or(0, |interpolation| interpolation.bytes())
            + parts.sum::<usize>()
    }

    pub fn begin(
        system: &Rc<System>,
        order: u64,
        seed: u64,
        settings: Settings,
        turtle: &mut Turtle,
    ) -> Result<Self> {
        let varies = system.is_stochastic() || system.uses('%') || system.uses('$');
        let reuses = !varies && settings.tropism.is_none() && settings.commands.is_empty();
        if system.needs_word() {
            let word = Growth::new(system.clone(), order, seed, turtle.budget())?.finish(turtle.budget())?;
            return Ok(Self::of_word(system, word, settings, turtle));
        }
        if !reuses {
            Fuel::new(turtle.budget()).allow_all_of(system, 0, order, turtle.budget())?;
        }
        Ok(Self { reuses, ..Self::of(Derivation::new(system.clone(), order, seed), settings, turtle) })
    }

    pub fn of_growth(growth: &mut Growth, settings: Settings, turtle: &mut Turtle) -> Self {
        let mut drawing = Self::of_word(&growth.system, Word::default(), settings, turtle);
        drawing.interpolation = Interpolation::of(growth, turtle);
        drawing.derivation.grown = Some((std::mem::take(&mut growth.word), 0));
        drawing
    }

    pub(super) fn of_word(system: &Rc<System>, word: Word, settings: Settings, turtle: &mut Turtle) -> Self {
        Self::of(Derivation::of_word(system.clone(), word), settings, turtle)
    }

    pub(super) fn into_word(self) -> Word {
        self.derivation.grown.unwrap_or_default().0
    }

    /// Is told, whenever it resumes, how many random numbers the script has drawn.
    pub fn note_rng_draws(&mut self, count: u64) {
        let before = self.lints.rng_draws.replace(count);
        self.lints.has_random_commands |=
            self.interpolation.is_some() && before.is_some_and(|before| before != count);
    }

    pub fn warnings(&self) -> Warnings {
        self.lints.warnings(&self.derivation.system)
    }

    fn of(derivation: Derivation, settings: Settings, turtle: &mut Turtle) -> Self {
        let system = derivation.system.clone();
        let scope = turtle.with_own_pen();
        turtle.with_own_fills();
        settings.colors.first().into_iter().for_each(|&color| turtle.local_state_mut().set_color(color));
        let fractint = system.dialect != Dialect::Textbook;
        Self {
            derivation,
            dialect: system.dialect,
            turn: settings.turn.unwrap_or(system.default_turn()),
            step: settings.step.unwrap_or(1.0),
            extras: Extras {
                color: if fractint && settings.colors.is_empty() { palette::VGA_WHITE } else { 0 },
                aside: Degrees(0.0),
                awaits_surface: false,
            },
            settings,
            branches: Vec::new(),
            scope,
            outer_fills: turtle.fill_depth(),
            second_heading: fractint && (system.uses('D') || system.uses('M')),
            reuses: false,
            parts: FxHashMap::default(),
            recording: Vec::new(),
            misses: vec![0; system.productions.len()],
            fuel: Fuel::new(turtle.budget()),
            lints: Lints { start: turtle.place_in_world().0, ..Lints::default() },
            interpolation: None,
            tropism_weight: 1.0,
        }
    }

    /// Draws up to the next of the caller's commands, and returns its index and the module's
    /// parameters; or draws to the end.
    pub fn resume(&mut self, turtle: &mut Turtle) -> Result<Option<(usize, &[f64])>> {
        if let Some(mut interpolation) = self.interpolation.take() {
            let command = self.resume_interpolated(&mut interpolation, turtle);
            self.interpolation = Some(interpolation);
            return Ok(command?.map(|command| (command, &self.derivation.parameters[..])));
        }
        loop {
            self.fuel.spend(1, turtle.budget())?;
            match self.derivation.next()? {
                Event::Module(symbol) => {
                    if let Some(command) = self.read(symbol, turtle)? {
                        return Ok(Some((command, &self.derivation.parameters)));
                    }
                }
                Event::Rewritable { production, steps } if self.reuses => {
                    self.reuse(production, steps, turtle)?
                }
                Event::Rewritable { production, steps } => {
                    self.derivation.descend(production, steps, turtle.budget())?
                }
                Event::Ascended => {
                    if let Some(Some((scope, key))) = self.recording.pop()
                        && let Some(recording) = turtle.end_part(scope)?
                    {
                        self.parts.insert(key, (recording, self.extras));
                    }
                }
                Event::End => {
                    turtle.unwind(self.scope);
                    return Ok(None);
                }
            }
        }
    }

    /// Walks a grown word up to its next query.
    pub(super) fn next_query(&mut self, turtle: &mut Turtle) -> Result<Option<(usize, Query)>> {
        while let Event::Module(symbol) = self.derivation.next()? {
            self.fuel.spend(1, turtle.budget())?;
            let query = self.derivation.index().zip(self.derivation.system.alphabet.query(symbol));
            if query.is_some() {
                return Ok(query);
            }
            self.read(symbol, turtle)?;
        }
        Ok(None)
    }

    /// Returns the index of the caller's command, if the module is one.
    #[inline]
    fn read(&mut self, symbol: char, turtle: &mut Turtle) -> Result<Option<usize>> {
        let command = self.settings.commands.iter().position(|&other| other == symbol);
        let follows_tilde = std::mem::take(&mut self.extras.awaits_surface);
        if follows_tilde
            && let Some(surface) = self.settings.surfaces.iter().position(|(other, _)| *other == symbol)
        {
            self.place_surface(surface, self.derivation.parameters.first().copied().unwrap_or(1.0), turtle)?;
        } else if !self.derivation.interprets(symbol, turtle.budget())? {
            if command.is_some() {
                return Ok(command);
            }
            self.lints.unsurfaced.extend(follows_tilde.then_some(symbol));
            self.interpret(self.derivation.system.alphabet.meaning(symbol), turtle)?;
        }
        Ok(None)
    }

    fn place_surface(&self, surface: usize, scale: f64, turtle: &mut Turtle) -> Result<()> {
        let scope = turtle.with_copy();
        turtle.rescale(scale)?;
        turtle.place_scene(&self.settings.surfaces[surface].1)?;
        turtle.unwind(scope);
        Ok(())
    }

    fn reuse(&mut self, production: usize, steps: u64, turtle: &mut Turtle) -> Result<()> {
        let mut recording = None;
        // A } in the part could otherwise not find the { that it closes.
        if turtle.can_reuse() {
            let parameters = self.derivation.parameters.iter().map(|number| number.to_bits()).collect();
            let Extras { color, aside, awaits_surface } = self.extras;
            let flags = [turtle.local_state().down, awaits_surface];
            let key = (production, steps, parameters, color, aside.0.to_bits(), flags);
            if let Some((part, extras)) = self.parts.get(&key) {
                (self.extras, self.misses[production]) = (*extras, 0);
                return turtle.replay(part).map(|()| self.lints.note_step(turtle));
            }
            recording = (self.parts.len() + self.recording.len() < Self::MOST_PARTS)
                .then(|| (turtle.begin_part(), key));
        }
        self.recording.push(recording);
        self.derivation.descend(production, steps, turtle.budget())?;
        self.misses[production] += 1;
        if self.misses[production] == Self::MOST_MISSES
            && let Some((_, steps)) = self.derivation.levels().find(|&(other, _)| other == production)
        {
            self.fuel.allow_all_of(&self.derivation.system, production, steps, turtle.budget())?;
        }
        Ok(())
    }

    #[inline]
    fn interpret(&mut self, symbol: char, turtle: &mut Turtle) -> Result<()> {
        let parameter = self.derivation.parameters.first().copied();
        match (symbol, self.dialect) {
            ('[', _) => self.branches.push((turtle.with_copy(), self.extras)),
            (']', _) => {
                if let Some((scope, extras)) = self.branches.pop() {
                    turtle.unwind(scope);
                    self.extras = extras;
                }
            }
            (_, Dialect::Textbook) => self.textbook(symbol, parameter, turtle)?,
            (_, Dialect::Fractint(turns)) => {
                self.fractint(symbol, parameter.unwrap_or(0.0), turns, turtle)?
            }
        }
        Ok(())
    }

    #[inline]
    fn textbook(&mut self, symbol: char, parameter: Option<f64>, turtle: &mut Turtle) -> Result<()> {
        let angle = parameter.map_or(self.turn, Degrees);
        let in_polygon = turtle.fill_depth() > self.outer_fills;
        match symbol {
            'F' | 'G' | 'f' | 'g' => {
                // F and f walk a polygon's edges. G and g walk a framework, and leave corners to the dot.
                let edge = in_polygon && matches!(symbol, 'F' | 'f');
                if edge && turtle.awaits_first_corner() {
                    turtle.mark_corner()?;
                }
                self.advance(parameter.unwrap_or(self.step), symbol.is_uppercase(), turtle)?;
                if edge {
                    turtle.mark_corner()?;
                }
            }
            '+' => turtle.local_state_mut().turn(angle),
            '-' => turtle.local_state_mut().turn(-angle),
            '^' => turtle.local_state_mut().pose.pitch(angle),
            '&' => turtle.local_state_mut().pose.pitch(-angle),
            '/' => turtle.local_state_mut().roll(angle),
            '\\' => turtle.local_state_mut().roll(-angle),
            '|' => turtle.local_state_mut().turn(Degrees(180.0)),
            '{' => {
                turtle.begin_fill(Style::fill(turtle.local_state().pen.clone(), Fill::Pen), Tracing::Marked)
            }
            '.' if in_polygon => turtle.mark_corner()?,
            '}' if in_polygon => turtle.end_outlined_fill(self.settings.outline)?,
            '~' => self.extras.awaits_surface = true,
            '}' => return Err(Error::input("the system's word has a } that closes no {")),
            '!' => {
                let width = &mut turtle.local_state_mut().pen.width;
                let given =
                    parameter.map(|given| (given * self.settings.width_scale.unwrap_or(1.0)).max(0.0));
                *width = given.map_or(width.times(Self::NARROWING), Width::Fixed);
                self.lints.widest = self.lints.widest.max(given.unwrap_or(0.0) * turtle.place_in_world().1);
            }
            '\'' => self.pick_color(parameter.unwrap_or(self.extras.color as f64 + 1.0), turtle),
            '$' => turtle.turn_in_world(|pose| {
                // Rolls until the turtle's left is horizontal. Heading straight up or down, it already is.
                let left = DVec3::Y.cross(pose.heading());
                if left.length() > 1e-9 {
                    pose.orient(pose.heading(), pose.heading().cross(left));
                }
            }),
            '%' => self.derivation.cut(),
            _ => {}
        }
        Ok(())
    }

    fn fractint(&mut self, symbol: char, number: f64, turns: f64, turtle: &mut Turtle) -> Result<()> {
        let aside = self.extras.aside;
        let mut turn = |first: f64, second: f64| {
            turtle.local_state_mut().turn(Degrees(first));
            self.extras.aside =
                Degrees(if self.second_heading { aside.0 + second - first } else { 0.0 }).wrapped();
        };
        match symbol {
            '+' => turn(self.turn.0, 0.0),
            '-' => turn(-self.turn.0, 0.0),
            '|' => turn(-(turns / 2.0).floor() * 360.0 / turns, 0.0),
            '\\' => turn(0.0, number),
            '/' => turn(0.0, -number),
            'F' | 'G' => self.advance(self.step, symbol == 'F', turtle)?,
            'D' | 'M' => {
                let mut facing = turtle.local_state().clone();
                facing.turn(aside);
                let to = facing.pose.position + facing.pose.heading() * self.step * facing.scale;
                turtle.step_to(to, symbol == 'D' && facing.down)?;
            }
            '!' => {
                turtle.local_state_mut().mirrored ^= true;
                self.extras.aside = (-aside).wrapped();
            }
            '@' => turtle.rescale(number)?,
            'C' => self.pick_color(number, turtle),
            '<' => self.pick_color(self.extras.color as f64 + number, turtle),
            '>' => self.pick_color(self.extras.color as f64 - number, turtle),
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn advance(&mut self, distance: f64, draws: bool, turtle: &mut Turtle) -> Result<()> {
        turtle.forward(distance, draws && turtle.local_state().down)?;
        if self.lints.widest > 0.0 {
            self.lints.note_step(turtle);
        }
        if let Some((pull, elasticity)) = self.settings.tropism {
            turtle.turn_in_world(|pose| {
                let torque = pose.heading().cross(pull) * (elasticity * self.tropism_weight);
                if let Some(axis) = torque.try_normalize() {
                    let (sin, cos) = libm::sincos(torque.length() / 2.0);
                    let bend = DQuat::from_vec4((axis * sin).extend(cos));
                    pose.orient(bend * pose.heading(), bend * pose.up());
                }
            });
        }
        Ok(())
    }

    fn pick_color(&mut self, index: f64, turtle: &mut Turtle) {
        let palette =
            if self.settings.colors.is_empty() { &palette::GARDEN } else { &self.settings.colors[..] };
        let vga = self.settings.colors.is_empty() && self.dialect != Dialect::Textbook;
        let count = if vga { 256 } else { palette.len() };
        self.extras.color = index.floor().rem_euclid(count as f64) as usize % count;
        let color = if vga {
            palette::vga(self.extras.color, turtle.settings().background)
        } else {
            palette[self.extras.color]
        };
        turtle.local_state_mut().set_color(color);
    }
}
