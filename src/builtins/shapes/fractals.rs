//! `define-fractal`: a shape whose calls end by themselves. The turtle decides where.

use std::cell::Cell;
use std::rc::Rc;

use super::Shape;
use crate::builtins::World;
use crate::error::Result;
use crate::scheme::data::Object;
use crate::scheme::vm::{Context, Symbol, primitives};
use crate::turtle::{CallSignature, Turtle};

/// What a fractal has that other shapes do not.
pub(super) struct Fractal {
    number: usize,
    /// How many calls have run since one was replayed.
    pub novel_calls: Cell<u64>,
}

primitives!(
    /// (%new-fractal name)
    fn new_fractal(context: &mut Context, name: Symbol) -> Object {
        let (world, heap) = World::with_heap(context);
        let fractal = Fractal { number: world.turtle.fractal_number(&name.0), novel_calls: Cell::new(0) };
        heap.wrap(Shape::new(name.0, Some(fractal)))
    }

    /// (%enter-fractal fractal arguments)
    /// A depth for `%leave-fractal`, or `#f` if the recursion ends here.
    fn enter(context: &mut Context, shape: Rc<Shape>, arguments: Object) -> Result<Option<usize>> {
        let (world, heap) = World::with_heap(context);
        let fractal = shape.fractal.as_ref().map_or(0, |own| own.number);
        let mut signature = CallSignature { fractal, arguments: Default::default(), is_opaque: false };
        for (index, (_, argument)) in heap.pairs(arguments).enumerate() {
            match heap.as_finite(argument).zip(signature.arguments.get_mut(index)) {
                Some((number, size)) => *size = number.abs(),
                None => {
                    signature.is_opaque |=
                        argument.is_number() || argument.moves() && heap.text(argument).is_none()
                }
            }
        }
        let depth = world.turtle.enter_fractal(signature, world.seed);
        context.is_muted = world.is_dry_run();
        depth
    }

    /// (%may-recur? fractal)
    /// Whether to look for the call among the recorded ones. That costs more than a small call does, so a
    /// fractal that never repeats itself, as a random one does not, soon tries only now and then.
    fn may_recur(turtle: &mut Turtle, shape: Rc<Shape>) -> bool {
        const PATIENCE: u64 = 10_000;
        const SELDOM: u64 = 61;
        let novel =
            shape.fractal.as_ref().map_or(0, |own| own.novel_calls.replace(own.novel_calls.get() + 1));
        let tries = turtle.can_reuse() && (novel < PATIENCE || novel.is_multiple_of(SELDOM));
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
