//! Grows string L-systems, and draws them with the turtle.

use std::cell::RefCell;
use std::rc::Rc;

use glam::DVec3;

use super::arguments::{color, point};
use super::lsystem_define::{Grammar, association};
use super::scenes::scene_of;
use super::world::World;
use crate::error::{Error, Result, Warning};
use crate::lsystem::{Drawing, Growth, QueryPass, Settings, System};
use crate::scene::{Color, Degrees};
use crate::scheme::data::{Fallible, Fault, Foreign, Heap, Object};
use crate::scheme::vm::{Context, Finite, List, OrFalse, Returned, arguments, primitives, returned};
use crate::turtle::Turtle;

impl Foreign for RefCell<Drawing> {
    fn noun(&self) -> &'static str {
        "drawing"
    }

    fn weight(&self) -> usize {
        self.borrow().bytes()
    }
}

impl Foreign for RefCell<QueryPass> {
    fn noun(&self) -> &'static str {
        "growth"
    }

    fn weight(&self) -> usize {
        self.borrow().growth.bytes()
    }
}

impl Foreign for Settings {
    fn noun(&self) -> &'static str {
        "settings"
    }
}

/// So many whole steps, and a fraction of one.
struct Order(u64, f64);

struct Tropism(DVec3);

struct Answer(Vec<f64>);

arguments! {
    Rc<RefCell<Drawing>>, "a drawing", Heap::shared;
    Rc<RefCell<QueryPass>>, "a growth", Heap::shared;
    Rc<Settings>, "settings", Heap::shared;
    Order, "an order that is a number from 0 up", |heap, order| {
        let whole = heap.as_natural(order).map(|whole| Order(whole as u64, 0.0));
        // Less than a billionth of a step is rounding.
        let number = heap.as_finite(order).filter(|number| (0.0..1e15).contains(number));
        whole.or(number.map(|number| Order(number as u64, Some(number.fract()).filter(|part| *part > 1e-9).unwrap_or(0.0))))
    };
    Tropism, "#:tropism as a list of two or three numbers", |heap, vector| point(heap, vector).map(Tropism);
    List<Color>, "#:colors as a list of colours", |heap, list| List::of(heap, list, |item| color(heap, item));
    Answer, "its #:environment to give a number, #t or #f, or a list of those", |heap, answer| {
        let number = |item: Object| item.as_bool().map(|truth| f64::from(u8::from(truth))).or(heap.as_finite(item));
        number(answer).map(|only| vec![only]).or_else(|| Some(List::of(heap, answer, number)?.0)).map(Answer)
    };
}

returned! {
    Settings, Heap::wrap;
    Drawing, |heap, drawing| heap.wrap(RefCell::new(drawing));
    QueryPass, |heap, query_pass| heap.wrap(RefCell::new(query_pass));
}

primitives!(
    /// (%drawing-settings turn step colors tropism elasticity outline)
    fn settings(
        turn: OrFalse<Degrees>,
        step: OrFalse<Finite>,
        colors: List<Color>,
        tropism: OrFalse<Tropism>,
        elasticity: Finite,
        outline: OrFalse<Color>,
    ) -> Settings {
        let tropism = tropism.0.map(|direction| (direction.0, elasticity.0));
        let step = step.0.map(|step| step.0);
        Settings { turn: turn.0, step, colors: colors.0, tropism, outline: outline.0, ..Settings::default() }
    }

    /// (%drawing-meanings settings system commands surfaces)
    fn meanings(
        heap: &Heap,
        settings: Rc<Settings>,
        grammar: Rc<Grammar>,
        commands: Object,
        surfaces: Object,
    ) -> Fallible<Settings> {
        let entry = |pair| {
            let (key, value) = association(heap, pair)?;
            Some((key.as_char().or_else(|| grammar.system.symbol(&heap.label(key)?))?, value))
        };
        let wrong = |option: &str, value: &str, given| {
            let expected = format!("{option} as a list of pairs, each of one symbol's string and {value}");
            Fault::wrong(expected, given)
        };
        let command = |pair| entry(pair).filter(|(_, value)| value.is_procedure()).map(|(symbol, _)| symbol);
        let surface = |pair| entry(pair).and_then(|(symbol, scene)| Some((symbol, scene_of(heap, scene)?)));
        let (symbols, scenes) = (List::of(heap, commands, command), List::of(heap, surfaces, surface));
        let commands = symbols.ok_or_else(|| wrong("#:commands", "a function", commands))?.0;
        let surfaces = scenes.ok_or_else(|| wrong("#:surfaces", "a scene", surfaces))?.0;
        Ok(Settings { commands, surfaces, width_scale: grammar.width_scale, ..Settings::clone(&settings) })
    }

    /// (%place-turtle x y angle)
    /// Puts it there without drawing, as far as those are given.
    fn place(
        turtle: &mut Turtle,
        x: OrFalse<Finite>,
        y: OrFalse<Finite>,
        heading: OrFalse<Degrees>,
    ) -> Result<()> {
        if x.0.is_none() && y.0.is_none() && heading.0.is_none() {
            return Ok(());
        }
        if let Some(heading) = heading.0 {
            turtle.turn_in_world(|pose| pose.set_bearing(heading));
        }
        if x.0.is_none() && y.0.is_none() {
            return turtle.forward(0.0, false);
        }
        let here = turtle.world_state().pose.position;
        let to = turtle.local_point(DVec3::new(
            x.0.map_or(here.x, |x| x.0),
            y.0.map_or(here.y, |y| y.0),
            here.z,
        ))?;
        turtle.leave_node_for(to);
        turtle.jump_to(to)
    }

    /// (%has-queries? system)
    fn has_queries(grammar: Rc<Grammar>) -> bool {
        grammar.system.has_queries()
    }

    /// (%begin-growth system order settings)
    fn begin_growth(
        world: &mut World,
        grammar: Rc<Grammar>,
        order: Order,
        settings: OrFalse<Rc<Settings>>,
    ) -> Result<QueryPass> {
        if order.1 > 0.0 && settings.0.is_none() {
            let error = Error::input("a word has a whole order");
            return Err(error.note("only draw-system takes a fractional one"));
        }
        let seed = seed_for(&grammar.system, world);
        let (system, turtle) = (&grammar.system, &mut world.turtle);
        let growth = Growth::new(system.clone(), order.0, seed, turtle.budget())?.with_fraction(order.1);
        let start = if system.has_queries() {
            turtle.with_empty_drawing()
        } else {
            Turtle::new(turtle.budget().clone())
        };
        Ok(QueryPass::new(growth, &settings.0.unwrap_or_default(), start))
    }

    /// (%question growth)
    /// The parameters of the next `?E`, or `#f` once the word is grown.
    fn question(context: &mut Context, query_pass: Rc<RefCell<QueryPass>>) -> Result<Option<Vec<f64>>> {
        let parameters =
            query_pass.borrow_mut().question(&context.budget)?.map(|(_, numbers)| numbers.to_vec());
        if parameters.is_some() {
            context.heap.note_change();
        }
        Ok(parameters)
    }

    /// (%visit growth)
    /// Opens a copy of the turtle at the module that asks.
    fn visit(turtle: &mut Turtle, query_pass: Rc<RefCell<QueryPass>>) -> Result<usize> {
        let depth = turtle.with_copy();
        if let Some((state, _)) = query_pass.borrow_mut().question(turtle.budget())? {
            turtle.invalidate_recordings();
            *turtle.local_state_mut() = state.clone();
        }
        Ok(depth)
    }

    /// (%answer growth answer)
    fn answer(query_pass: Rc<RefCell<QueryPass>>, answer: Answer) {
        query_pass.borrow_mut().answer(&answer.0);
    }

    /// (%spelled growth)
    fn spelled(query_pass: Rc<RefCell<QueryPass>>) -> String {
        query_pass.borrow().growth.spelled()
    }

    /// (%begin-drawing system order settings growth)
    fn begin_drawing(
        context: &mut Context,
        grammar: Rc<Grammar>,
        order: Order,
        settings: Rc<Settings>,
        grown: OrFalse<Rc<RefCell<QueryPass>>>,
    ) -> Fallible<Drawing> {
        let (system, settings) = (&grammar.system, Settings::clone(&settings));
        let silent = system.silent_modules(&settings.commands);
        if let Some(warning) = system.foreign_symbols(&settings.commands) {
            context.warn(warning, context.trace()?);
        }
        if !system.can_draw() && settings.commands.is_empty() {
            let warning = Warning::new("this system draws nothing, since it uses no drawing symbol");
            let cure = "F and G draw a step, f and g only move, and #:interpret or #:commands gives others a meaning";
            context.warn(warning.maybe_note(silent.clone()).note(cure), context.trace()?);
        }
        let world = World::of(context);
        world.why_empty =
            Some(silent.unwrap_or_else(|| "the L-system's word has no step that draws".to_owned()));
        Ok(match grown.0 {
            Some(grown) => Drawing::of_growth(&mut grown.borrow_mut().growth, settings, &mut world.turtle),
            None => Drawing::begin(system, order.0, seed_for(system, world), settings, &mut world.turtle)?,
        })
    }

    /// (%resume-drawing drawing)
    /// The next command's index and parameters, or `#f` at the end.
    fn resume_drawing(context: &mut Context, drawing: Rc<RefCell<Drawing>>) -> Fallible<Option<Object>> {
        let ((world, heap), mut drawing) = (World::with_heap(context), drawing.borrow_mut());
        drawing.note_rng_draws(world.rng_draws);
        let Some((command, parameters)) = drawing.resume(&mut world.turtle)? else { return Ok(None) };
        heap.note_change();
        let parameters = parameters.to_vec().object(heap)?;
        Ok(Some(heap.cons(Object::count(command), parameters)))
    }

    /// (%review-drawing drawing)
    fn review(context: &mut Context, drawing: Rc<RefCell<Drawing>>) -> Fallible<()> {
        for warning in drawing.borrow().warnings().iter() {
            context.warn(warning.clone(), context.trace()?);
        }
        Ok(())
    }
);

/// Only a stochastic system takes a number from the stream.
fn seed_for(system: &System, world: &mut World) -> u64 {
    if system.is_stochastic() { world.random().word() } else { 0 }
}
