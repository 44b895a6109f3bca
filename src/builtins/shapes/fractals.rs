//! The primitives of `define-fractal`: a shape that needs no base case. The turtle decides where its calls end.

use std::cell::Cell;
use std::rc::Rc;

use super::ShapeFunction;
use crate::builtins::World;
use crate::error::Result;
use crate::scheme::data::Object;
use crate::scheme::vm::{Context, Symbol, primitives};
use crate::turtle::{CallSignature, Turtle};

/// What a fractal has that other shapes do not.
pub(super) struct Fractal {
    number: usize,
    /// How many calls have run since the last hit in its memo table.
    pub misses: Cell<u64>,
}

primitives!(
    /// (%new-fractal name)
    fn new_fractal(context: &mut Context, name: Symbol) -> Object {
        let (world, heap) = World::with_heap(context);
        let fractal = Fractal { number: world.turtle.fractal_number(&name.0), misses: Cell::new(0) };
        heap.wrap(ShapeFunction::new(name.0, Some(fractal)))
    }

    /// (%enter-fractal fractal arguments)
    /// A depth for `%leave-fractal`, or `#f` if the recursion ends here.
    fn enter(context: &mut Context, shape: Rc<ShapeFunction>, arguments: Object) -> Result<Option<usize>> {
        let (world, heap) = World::with_heap(context);
        let fractal = shape.fractal.as_ref().map_or(0, |own| own.number);
        let mut signature = CallSignature { fractal, arguments: Default::default(), is_opaque: false };
        for (index, (_, argument)) in heap.pairs(arguments).enumerate() {
            if let Some((number, size)) = heap.as_finite(argument).zip(signature.arguments.get_mut(index)) {
                *size = number.abs();
            } else if argument.is_number() || (argument.moves() && heap.text(argument).is_none()) {
                signature.is_opaque = true;
            }
        }
        let depth = world.turtle.enter_fractal(signature, world.seed);
        context.is_muted = world.is_dry_run();
        depth
    }

    /// (%may-recur? fractal)
    /// Whether to look for the call among the recorded ones. That costs more than a small call does, so a
    /// fractal that never repeats itself, as a random one does not, soon tries only now and then.
    fn may_recur(turtle: &mut Turtle, shape: Rc<ShapeFunction>) -> bool {
        // After this many misses in a row, only one call in `RETRY_PERIOD` is looked up. That is prime, so it does not
        // keep step with the fractal's branches.
        const MOST_MISSES: u64 = 10_000;
        const RETRY_PERIOD: u64 = 61;
        let count_miss = |own: &Fractal| own.misses.replace(own.misses.get() + 1);
        let misses = shape.fractal.as_ref().map_or(0, count_miss);
        let tries = turtle.can_reuse() && (misses < MOST_MISSES || misses.is_multiple_of(RETRY_PERIOD));
        if tries {
            turtle.reuse_call();
        }
        tries
    }

    /// (%leave-fractal depth)
    fn leave(turtle: &mut Turtle, depth: usize) {
        turtle.leave_fractal(depth);
    }
);
