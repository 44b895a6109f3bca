//! The runtime support that every tier calls: the instructions that touch the heap, primitives, and
//! unwinding to the main loop.

use super::call_frames::{CallFrame, Trace};
use super::code::{Address, Code, Op};
use super::context::Context;
use super::primitive::{Arity, Primitive};
use super::profile::{JitThreshold, Profile};
use crate::limits::{catch_unwind_message, panic_error};
use crate::scheme::data::{Cause, Fault, Kind, Object, Slot, Transfer};

/// Why code has unwound to the main loop.
pub enum Exit {
    /// With the primitive that gave it, if one did.
    Fault(Fault, Option<Object>),
    /// It goes on at this address, with [`Runtime::slots`], once the main loop has had its turn.
    /// With `on_steel`, native code must not resume it.
    Pause { address: Address, on_steel: bool },
}

pub struct Runtime {
    pub context: Context,
    /// Those that the script has mentioned, by their objects' numbers.
    pub primitives: Vec<&'static Primitive>,
    /// The slots of the call that is to be entered.
    pub slots: Vec<Object>,
    /// How many more calls may nest before the main loop must look at the depth.
    pub calls_left: usize,
    /// How many of the budget's requests for a runaway check the main loop has answered.
    pub runaway_checks: u64,
    pub profile: Profile,
    /// Makes a call that Steel cannot, given the callee, the arguments and the latest call.
    #[cfg_attr(target_family = "wasm", allow(dead_code, reason = "a browser has no Steel"))]
    pub call_out: fn(&mut Self, Object, &[Object], Object) -> Object,
    exit: Option<Exit>,
    /// While code is unwinding: the frames saved so far, innermost first.
    saved: Vec<Object>,
    /// The instruction where unwinding began, its function's latest call, and whether it saved a frame.
    origin: Option<(Address, Object, bool)>,
}

impl Runtime {
    pub fn new(context: Context, threshold: JitThreshold) -> Self {
        let (primitives, slots, saved) = Default::default();
        let profile = Profile { threshold, ..Profile::default() };
        let call_out = |runtime: &mut Self, callee, arguments: &[Object], _| runtime.call(callee, arguments);
        Self {
            context,
            primitives,
            slots,
            calls_left: 0,
            runaway_checks: 0,
            profile,
            call_out,
            exit: None,
            saved,
            origin: None,
        }
    }

    /// Whether the main loop is needed before any more work is done.
    #[inline]
    pub fn must_pause(&self) -> bool {
        let budget = &self.context.budget;
        self.context.heap.is_full() || budget.is_stopped() || budget.runaway_checks() != self.runaway_checks
    }

    /// Performs an instruction that gives a value and cannot fail. The operand of `Captured` is the
    /// running closure.
    #[inline]
    pub fn perform(&mut self, address: Address, operands: &[Object]) -> Object {
        let heap = &mut self.context.heap;
        match self.context.code[address].op {
            Op::Captured(index) => return heap.word(operands[0], 2 + index),
            Op::Global(slot) => return heap.slot(slot),
            Op::NewBox => return heap.new_box(operands[0]),
            Op::Unbox => return heap.word(operands[0], 0),
            Op::Closure { function, .. } => {
                return heap.block(Kind::Closure, &[Object::count(function)], operands);
            }
            Op::SetBox => heap.set_word(operands[0], 0, operands[1]),
            Op::SetGlobal(slot, is_assignment) => self.set_global(slot, operands[0], is_assignment),
            _ => {}
        }
        Object::VOID
    }

    #[inline]
    pub fn set_global(&mut self, slot: Slot, value: Object, is_assignment: bool) {
        self.profile.note_store(slot, is_assignment);
        self.context.heap.set_slot(slot, value);
        self.context.heap.note_change();
    }

    /// The number of the callee's function, if the call at `address` can go straight into it.
    #[inline]
    pub fn link(&mut self, callee: Object, address: Address) -> Option<usize> {
        let Op::Call { count, call } = self.context.code[address].op else { return None };
        let number = Code::number_of(&self.context.heap, callee);
        self.profile.note_callee(address, number);
        let function = &self.context.code.functions[number?];
        let is_hot = self.profile.is_hot(function.addresses.start);
        if is_hot || self.must_pause() || !function.signature.takes_plainly(count) {
            return None;
        }
        self.calls_left = self.calls_left.checked_sub(usize::from(!call.is_tail))?;
        number
    }

    /// Runs a primitive directly. Any other call is left to the main loop.
    #[inline]
    pub fn call(&mut self, callee: Object, arguments: &[Object]) -> Object {
        if !callee.is(Kind::Primitive) {
            return self.unwind_to_call(callee, arguments);
        }
        let primitive = self.primitives[callee.index()];
        let result = if primitive.arity.allows(arguments.len()) {
            catch_unwind_message(|| (primitive.run)(&mut self.context, arguments))
                .unwrap_or_else(|panic| Err(panic_error(&panic).into()))
        } else {
            let Arity { least, most } = primitive.arity;
            Err(Cause::Count { least, most, got: arguments.len() }.into())
        };
        result.unwrap_or_else(|fault| self.fail(fault, callee, arguments))
    }

    #[cold]
    fn fail(&mut self, mut fault: Fault, primitive: Object, arguments: &[Object]) -> Object {
        match &mut *fault.0 {
            Cause::NeedsCaller => return self.unwind_to_call(primitive, arguments),
            Cause::Wrong { got, position: position @ None, .. } => {
                *position = arguments.iter().position(|argument| argument == got);
            }
            _ => {}
        }
        self.exit = Some(Exit::Fault(fault, Some(primitive)));
        Object::UNWINDING
    }

    pub fn unwind_to_call(&mut self, callee: Object, arguments: &[Object]) -> Object {
        self.exit = Some(Exit::Fault(Transfer::Call(callee, arguments.to_vec()).into(), None));
        Object::UNWINDING
    }

    /// Starts to unwind, to go on at `address` later.
    pub fn pause(&mut self, address: Address, slots: &[Object], on_steel: bool) {
        let code = &self.context.code;
        let kept = |(slot, &object)| if code[address].live.has(slot) { object } else { Object::VOID };
        self.slots.clear();
        self.slots.extend(slots.iter().enumerate().map(kept));
        self.origin = Some((address, slots[code.function_at(address).latest_slot()], false));
        self.exit = Some(Exit::Pause { address, on_steel });
    }

    /// Whether [`Runtime::save`] would keep anything of a call that is at `address`.
    #[cfg(feature = "jit")]
    #[inline]
    pub fn needs_frame(&self, address: Address) -> bool {
        self.origin.is_none() || self.context.code[address].op.call().is_some_and(|call| !call.is_tail)
    }

    /// Saves a call whose instruction at `address` got [`Object::UNWINDING`] in place of a value.
    pub fn save(&mut self, address: Address, slots: &[Object]) {
        let Context { heap, code, .. } = &mut self.context;
        let waits = code[address].op.call().is_some_and(|call| !call.is_tail);
        self.origin.get_or_insert((address, slots[code.function_at(address).latest_slot()], waits));
        if waits {
            self.saved.push(CallFrame::save(heap, code, address, slots));
        }
    }

    /// Once all the code has unwound: puts its frames on top of `frames`, and says why it unwound, and
    /// from where, unless it was a primitive that the main loop called.
    pub fn take_exit(&mut self, frames: &mut Object) -> (Option<Exit>, Option<Trace>) {
        let mut callers = *frames;
        for frame in self.saved.drain(..).rev() {
            CallFrame::set_caller(&mut self.context.heap, frame, *frames);
            callers = std::mem::replace(frames, frame);
        }
        let trace = self.origin.take().map(|(address, latest, waits)| Trace {
            at: Object::count(address),
            latest,
            callers: if waits { callers } else { *frames },
        });
        (self.exit.take(), trace)
    }
}
