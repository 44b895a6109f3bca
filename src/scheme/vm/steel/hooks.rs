//! The functions that Steel's bytecode calls, and how objects travel on Steel's stack.

use scoped_tls_hkt::scoped_thread_local;
use smallvec::SmallVec;
use steel::{SteelErr, SteelVal};

use crate::scheme::data::Object;
use crate::scheme::vm::code::{Address, Op};
use crate::scheme::vm::runtime::Runtime;

// Steel calls hooks through plain function pointers, so they find what they work on here.
scoped_thread_local!(static mut RUNTIME: Runtime);
scoped_thread_local!(static FUNCTIONS: Vec<SteelVal>);

pub fn within<T>(runtime: &mut Runtime, functions: &Vec<SteelVal>, work: impl FnOnce() -> T) -> T {
    RUNTIME.set(runtime, || FUNCTIONS.set(functions, work))
}

/// Steel must be able to test for `#f` and for the mark of unwinding. Any other object travels as the bits
/// of a float, which Steel only copies.
#[inline]
pub fn carried(object: Object) -> SteelVal {
    match object {
        Object::FALSE => SteelVal::BoolV(false),
        Object::UNWINDING => SteelVal::ListV(Default::default()),
        _ => SteelVal::NumV(f64::from_bits(object.bits())),
    }
}

#[inline]
pub fn object(carried: &SteelVal) -> Object {
    match carried {
        SteelVal::NumV(bits) => Object::from_bits(bits.to_bits()),
        SteelVal::BoolV(_) => Object::FALSE,
        _ => Object::UNWINDING,
    }
}

#[derive(Clone, Copy)]
pub enum Hook {
    Perform,
    Primitive,
    Link,
    Save,
    Poll,
    Pause,
    HasMore,
    Fetch,
}

type Answer = Result<SteelVal, SteelErr>;

pub const HOOKS: [fn(&mut [SteelVal]) -> Answer; 8] =
    [perform, primitive, link, save, poll, pause, has_more, fetch];

/// For a hook whose last argument is an address.
#[inline(always)]
fn at_address(
    arguments: &[SteelVal],
    work: impl FnOnce(&mut Runtime, Address, &[Object]) -> Object,
) -> Answer {
    with_objects(arguments, |runtime, objects| {
        let (operands, last) = objects.split_at(objects.len() - 1);
        work(runtime, last[0].index(), operands)
    })
}

#[inline(always)]
fn with_objects(arguments: &[SteelVal], work: impl FnOnce(&mut Runtime, &[Object]) -> Object) -> Answer {
    let mut objects = SmallVec::<[Object; 16]>::new();
    arguments.iter().for_each(|argument| objects.push(object(argument)));
    Ok(carried(RUNTIME.with(|runtime| work(runtime, &objects))))
}

fn perform(arguments: &mut [SteelVal]) -> Answer {
    at_address(arguments, Runtime::perform)
}

fn primitive(arguments: &mut [SteelVal]) -> Answer {
    at_address(arguments, |runtime, address, operands| {
        let Op::Primitive { slot, .. } = runtime.context.code[address].op else { return Object::VOID };
        runtime.profile.note_operands(address, operands);
        runtime.call(runtime.context.heap.slot(slot), operands)
    })
}

/// Takes a callee and the address of its call, and gives what Steel is to call.
fn link(arguments: &mut [SteelVal]) -> Answer {
    let (callee, address) = (object(&arguments[0]), object(&arguments[1]).index());
    let number = RUNTIME.with(|runtime| runtime.link(callee, address));
    Ok(number.map_or(SteelVal::MutFunc(call_out), |number| FUNCTIONS.with(|all| all[number].clone())))
}

/// Takes the arguments, the callee and the latest call, as a function of the script's does.
fn call_out(arguments: &mut [SteelVal]) -> Answer {
    with_objects(arguments, |runtime, objects| {
        let (arguments, hidden) = objects.split_at(objects.len() - 2);
        (runtime.call_out)(runtime, hidden[0], arguments, hidden[1])
    })
}

fn save(arguments: &mut [SteelVal]) -> Answer {
    at_address(arguments, |runtime, address, slots| {
        runtime.save(address, &slots[..slots.len() - 1]);
        Object::UNWINDING
    })
}

/// Whether a loop must pause before it goes round again.
fn poll(arguments: &mut [SteelVal]) -> Answer {
    at_address(arguments, |runtime, start, _| (runtime.must_pause() || runtime.profile.is_hot(start)).into())
}

fn pause(arguments: &mut [SteelVal]) -> Answer {
    at_address(arguments, |runtime, address, slots| {
        runtime.pause(address, slots, false);
        Object::UNWINDING
    })
}

fn has_more(_: &mut [SteelVal]) -> Answer {
    Ok(SteelVal::BoolV(RUNTIME.with(|runtime| !runtime.slots.is_empty())))
}

fn fetch(_: &mut [SteelVal]) -> Answer {
    Ok(carried(RUNTIME.with(|runtime| runtime.slots.pop()).unwrap_or(Object::VOID)))
}
