//! `define-shape`: a memoised function, whose drawing is recorded once and then instanced.
//!
//! `%begin-part` works out a call's key (see [`memo`]), and replays what the memo table has under it. On a miss it
//! returns a [`PendingCall`], and the body runs. `%end-part` then stores the drawing and the result, unless the call
//! was *impure*: it changed something that its key covers, or gave a value that cannot be copied.
//!
//! After too many impure calls the shape warns, and is assumed to be pure until its outermost call ends: only its
//! arguments then count.

mod deep_copy;
mod fingerprint;
pub mod fractals;
mod memo;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::world::World;
use crate::error::{Warning, counted};
use crate::scheme::data::{Fallible, Foreign, Heap, Name, Object};
use crate::scheme::vm::{Context, Symbol, arguments, primitives};
use deep_copy::{copy, placeholder};
use fractals::Fractal;
use memo::{Key, MemoEntry, MemoTable, ResultPolicy};

/// The most impure calls within one outermost call. More would let a deep recursion run for longer before it is
/// memoised anyway, and fewer would change the drawing of more scripts.
const MOST_IMPURE: usize = 100_000;

struct ShapeFunction {
    name: Name,
    memo: RefCell<MemoTable>,
    /// The depth of scopes at its outermost call, or `usize::MAX` while none is running.
    outermost: Cell<usize>,
    /// Since that call began.
    impure_calls: Cell<usize>,
    fractal: Option<Fractal>,
}

impl ShapeFunction {
    fn new(name: Name, fractal: Option<Fractal>) -> Self {
        let (outermost, impure_calls) = (Cell::new(usize::MAX), Cell::new(0));
        Self { name, memo: RefCell::new(MemoTable::new()), outermost, impure_calls, fractal }
    }
}

/// A call whose body is running.
struct PendingCall {
    /// `None` if it could not be worked out.
    key: Option<Key>,
    is_down: bool,
    /// The depth of its scope, and the heap's count of changes when it began.
    depth: usize,
    changes: u64,
}

impl Foreign for ShapeFunction {
    fn noun(&self) -> &'static str {
        "shape"
    }

    fn weight(&self) -> usize {
        self.memo.borrow().bytes
    }

    fn has_own_charge(&self) -> bool {
        true
    }

    fn trace(&self, visit: &mut dyn FnMut(&mut Object)) {
        let MemoTable { function, entries: recorded, .. } = &mut *self.memo.borrow_mut();
        recorded.values_mut().map(|recorded| &mut recorded.result).chain([function]).for_each(visit);
    }
}

impl Foreign for PendingCall {
    fn noun(&self) -> &'static str {
        "ticket"
    }
}

arguments! {
    Rc<ShapeFunction>, "a shape", Heap::shared;
    Rc<PendingCall>, "a ticket", Heap::shared;
}

primitives!(
    /// (%new-shape name)
    fn new_shape(heap: &mut Heap, name: Symbol) -> Object {
        heap.wrap(ShapeFunction::new(name.0, None))
    }

    /// (%shape-function shape function)
    /// Tells the shape its function, and returns that.
    fn shape_function(shape: Rc<ShapeFunction>, function: Object) -> Object {
        shape.memo.borrow_mut().function = function;
        function
    }

    /// (%begin-part shape arguments)
    /// Replays the call and returns a list of its result, or else returns a ticket.
    fn begin_part(context: &mut Context, shape: Rc<ShapeFunction>, arguments: Object) -> Fallible<Object> {
        let turtle = &World::of(context).turtle;
        let (depth, is_down, can_reuse) = (turtle.depth(), turtle.local_state().down, turtle.can_reuse());
        if depth <= shape.outermost.get() {
            shape.outermost.set(depth);
            shape.impure_calls.set(0);
            shape.memo.borrow_mut().set_assumed_pure(false);
        }
        shape.memo.borrow_mut().evict_if_due(World::of(context));
        if shape.impure_calls.get() >= MOST_IMPURE && can_reuse && shape.fractal.is_none() {
            assume_pure(&shape, context)?;
        }
        let memo = &mut *shape.memo.borrow_mut();
        let key = can_reuse.then(|| memo.key(arguments, is_down, context)).flatten();
        if let Some((key, objects)) = &key
            && let Some(result) = replay(memo, key, objects, context)?
        {
            shape.fractal.iter().for_each(|fractal| fractal.misses.set(0));
            return Ok(context.heap.list(&[result]));
        }
        let (depth, changes) = (World::of(context).turtle.begin_part(), context.heap.changes());
        Ok(context.heap.wrap(PendingCall { key: key.map(|(key, _)| key), is_down, depth, changes }))
    }

    /// (%end-part shape ticket arguments result)
    fn end_part(
        context: &mut Context,
        shape: Rc<ShapeFunction>,
        call: Rc<PendingCall>,
        arguments: Object,
        result: Object,
    ) -> Fallible<Object> {
        if call.depth == shape.outermost.get() {
            shape.outermost.set(usize::MAX);
        }
        let Some(recording) = World::of(context).turtle.end_part(call.depth)? else { return Ok(result) };
        let memo = &mut *shape.memo.borrow_mut();
        let after = call.key.and_then(|_| memo.key(arguments, call.is_down, context));
        let Some((key, objects)) = after.filter(|(key, _)| Some(*key) == call.key) else {
            let has_changed_something = context.heap.changes() != call.changes || call.key.is_none();
            shape.impure_calls.set(shape.impure_calls.get() + usize::from(has_changed_something));
            return Ok(result);
        };
        let Some((cached, policy)) = cacheable(result, &key, &objects, memo, &mut context.heap) else {
            shape.impure_calls.set(shape.impure_calls.get() + 1);
            return Ok(result);
        };
        // What was drawn after a stop may lack something, and a session would keep it.
        context.budget.check()?;
        context.heap.charge(recording.own_bytes());
        memo.insert(key, MemoEntry { recording, result: cached, policy });
        Ok(result)
    }
);

/// The result as the memo table is to hold it, if it can. `objects` are those of the call's arguments.
fn cacheable(
    result: Object,
    key: &Key,
    objects: &[Object],
    memo: &MemoTable,
    heap: &mut Heap,
) -> Option<(Object, ResultPolicy)> {
    let placeholders = objects.iter().enumerate().map(|(position, &object)| (object, placeholder(position)));
    let mut sources = Vec::new();
    let was_there = |object| memo.hashes.source_of(object).inspect(|&source| sources.push(source)).is_some();
    let copied = copy(result, placeholders.collect(), was_there, heap);
    match copied {
        Some(copied) if sources.is_empty() => Some((copied, ResultPolicy::Copied)),
        // It may share what the function reaches, but nothing inside a large argument: another argument may have the
        // same fingerprint.
        Some(copied) if sources.iter().all(|&source| source == key.reach) => {
            Some((copied, ResultPolicy::CopiedUntil(heap.changes())))
        }
        _ => memo.hashes.ignores_globals.then_some((result, ResultPolicy::Shared)),
    }
}

/// On a hit, replays the drawing and returns the call's result. `objects` are those of its arguments.
fn replay(
    memo: &mut MemoTable,
    key: &Key,
    objects: &[Object],
    context: &mut Context,
) -> Fallible<Option<Object>> {
    let (world, heap) = World::with_heap(context);
    let state_dependent = || memo.entries.get(&(*key, Some(world.turtle.inherited_key())));
    let entry = memo.entries.get(&(*key, None)).or_else(state_dependent);
    let Some(MemoEntry { recording, result, policy }) = entry else { return Ok(None) };
    let result = match *policy {
        ResultPolicy::Shared => Some(*result),
        ResultPolicy::CopiedUntil(changes) if changes != heap.changes() => None,
        _ => {
            let substitutes = objects.iter().enumerate().map(|(at, &object)| (placeholder(at), object));
            copy(*result, substitutes.collect(), |object| memo.hashes.source_of(object).is_some(), heap)
        }
    };
    if result.is_some() {
        world.turtle.replay(recording)?;
        // The drawing that a hit has saved pays for more hashing, up to a limit.
        memo.add_allowance(recording.weight().min(1 << 16) as usize);
    }
    Ok(result)
}

/// A shape that counts its calls, say, would otherwise never come to the end of a deep recursion.
fn assume_pure(shape: &ShapeFunction, context: &mut Context) -> Fallible<()> {
    let warning = Warning::new(format!(
        "{} changes variables or gives values that cannot be copied, so after {} it is reused by its arguments alone",
        shape.name,
        counted(MOST_IMPURE, "call")
    ));
    let cure = "if its drawing depends on them, write define, not define-shape";
    context.warn(warning.note(cure), context.trace()?);
    shape.memo.borrow_mut().set_assumed_pure(true);
    shape.impure_calls.set(0);
    Ok(())
}
