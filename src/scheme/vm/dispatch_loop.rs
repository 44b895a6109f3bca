//! A plain interpreter for the instructions. In a browser it takes Steel's place, since there no JIT can
//! take the hot code off Steel, on which each primitive costs a call out and back.

use super::code::{Address, Code, Op};
use super::runtime::Runtime;
use crate::error::Result;
use crate::scheme::data::Object;

pub struct DispatchLoop {
    /// The slots of all the calls in progress.
    stack: Vec<Object>,
    /// For each call that waits: its instruction, and where its slots start.
    callers: Vec<(Address, usize)>,
}

impl DispatchLoop {
    pub fn new() -> Self {
        Self { stack: Vec::new(), callers: Vec::new() }
    }

    pub fn load(&mut self, _: &Code) -> Result<()> {
        Ok(())
    }

    /// Runs the call whose slots the runtime has, from `address` on.
    pub fn enter(&mut self, mut address: Address, runtime: &mut Runtime) -> Result<Object> {
        let (Self { stack, callers }, mut base) = (self, 0);
        stack.clear();
        stack.append(&mut runtime.slots);
        loop {
            let (code, top) = (&runtime.context.code, stack.len());
            let mut next = address + 1;
            match code[address].op {
                Op::Constant(object) => stack.push(object),
                Op::Local(slot) => stack.push(stack[base + slot]),
                Op::Global(slot) => stack.push(runtime.context.heap.slot(slot)),
                Op::Captured(_) => {
                    let closure = stack[base + code.function_at(address).closure_slot()];
                    stack.push(runtime.perform(address, &[closure]));
                }
                op @ (Op::SetGlobal(..) | Op::NewBox | Op::Unbox | Op::SetBox | Op::Closure { .. }) => {
                    let value = runtime.perform(address, &stack[top - op.operands()..]);
                    replace(stack, top - op.operands(), value);
                }
                Op::Primitive { slot, count, .. } => {
                    let value = runtime.call(runtime.context.heap.slot(slot), &stack[top - count..]);
                    replace(stack, top - count, value);
                    if value == Object::UNWINDING {
                        break runtime.save(address, &stack[base..top - count]);
                    }
                }
                Op::Call { count, call } => {
                    let (callee, first) = (stack[top - 1], top - 1 - count);
                    let latest = match call.is_hidden {
                        true => stack[base + code.function_at(address).latest_slot()],
                        false => Object::count(address),
                    };
                    if let Some(number) = runtime.link(callee, address) {
                        next = runtime.context.code.functions[number].addresses.start;
                        stack.push(latest);
                        if call.is_tail {
                            move_down(stack, first, base);
                        } else {
                            callers.push((address, std::mem::replace(&mut base, first)));
                        }
                    } else {
                        let value = runtime.call(callee, &stack[first..top - 1]);
                        replace(stack, first, value);
                        if value == Object::UNWINDING {
                            break runtime.save(address, &stack[base..first]);
                        }
                    }
                }
                Op::Pop => stack.truncate(top - 1),
                Op::Slide(count) => move_down(stack, top - 1, top - 1 - count),
                Op::JumpUnless(target) => {
                    next = if stack.pop() == Some(Object::FALSE) { target } else { next }
                }
                Op::Jump(target) => next = target,
                Op::Repeat { first, count, target } => {
                    move_down(stack, top - count, base + first);
                    if runtime.must_pause() {
                        break runtime.pause(target, &stack[base..], false);
                    }
                    next = target;
                }
                Op::Return => {
                    let value = stack[top - 1];
                    let Some((call, outer)) = callers.pop() else { return Ok(value) };
                    replace(stack, base, value);
                    (next, base) = (call + 1, outer);
                }
            }
            address = next;
        }
        while let Some((call, outer)) = callers.pop() {
            runtime.save(call, &stack[outer..base]);
            base = outer;
        }
        Ok(Object::UNWINDING)
    }
}

/// Puts a value in place of the slots from `first` on.
#[inline]
fn replace(stack: &mut Vec<Object>, first: usize, value: Object) {
    stack.truncate(first);
    stack.push(value);
}

/// Moves the slots from `from` on down to `to`. They are few, and a call of `memmove` is slow in WebAssembly.
#[inline]
fn move_down(stack: &mut Vec<Object>, from: usize, to: usize) {
    let count = stack.len() - from;
    for at in 0..count {
        stack[to + at] = stack[from + at];
    }
    stack.truncate(to + count);
}
