//! Translates instructions to Steel's bytecode. Steel's stack frame is the call's slots.

use std::ops::Range;

use steel::compiler::code_gen::fresh_function_id;
use steel::core::opcode::OpCode;

use super::hooks::Hook;
use crate::scheme::data::Object;
use crate::scheme::vm::code::{Address, Call, Code, Function, Instruction, Op};

pub type Bytecode = Vec<(OpCode, usize)>;

/// The numbers of Steel's globals.
pub trait Globals {
    fn hook(&self, hook: Hook) -> usize;

    fn constant(&mut self, object: Object) -> usize;
}

/// A program that gives the function as a closure of Steel's.
///
/// Called with `#f` as the latest call, it resumes a frame instead: it drops its arguments, fetches
/// the slots and a route from the runtime, and follows that route to the right instruction.
pub fn function(function: &Function, code: &Code, globals: &mut dyn Globals) -> Bytecode {
    let mut emitter = Emitter { function, globals, bytecode: Vec::new(), jumps: Vec::new() };
    emitter.op(OpCode::READLOCAL, function.latest_slot());
    let to_resumption = emitter.forward(OpCode::IF);
    let mut places = Vec::with_capacity(function.addresses.len());
    for address in function.addresses.clone() {
        places.push(emitter.bytecode.len());
        emitter.instruction(address, &code[address]);
    }
    emitter.land(to_resumption);
    emitter.fetch_slots();
    emitter.follow_route(function.addresses.clone());
    for (jump, target) in emitter.jumps {
        emitter.bytecode[jump].1 = places[target - function.addresses.start];
    }
    closure(emitter.bytecode, function.latest_slot() + 1)
}

/// A program that gives a closure, which makes a function of this many parameters resume a frame.
pub fn resumer(parameters: usize) -> Bytecode {
    let mut body = vec![(OpCode::FALSE, 0); parameters + 2];
    body.extend([(OpCode::READLOCAL, 0), (OpCode::TAILCALL, parameters + 2), (OpCode::POPPURE, 0)]);
    closure(body, 1)
}

fn closure(body: Bytecode, arity: usize) -> Bytecode {
    let id = fresh_function_id() % (1 << 24);
    let header = [(OpCode::PUREFUNC, 3 + body.len()), (OpCode::PASS, 0), (OpCode::PASS, id)];
    header.into_iter().chain(body).chain([(OpCode::ECLOSURE, arity), (OpCode::POPPURE, 0)]).collect()
}

fn halves(addresses: &Range<Address>) -> [Range<Address>; 2] {
    let middle = addresses.start.midpoint(addresses.end);
    [addresses.start..middle, middle..addresses.end]
}

/// Steel has no computed jump. A route is the choices of a binary search, with the first on top.
pub fn add_route(mut addresses: Range<Address>, target: Address, slots: &mut Vec<Object>) {
    let start = slots.len();
    while addresses.len() > 1 {
        let [lower, upper] = halves(&addresses);
        slots.push(lower.contains(&target).into());
        addresses = if lower.contains(&target) { lower } else { upper };
    }
    slots[start..].reverse();
}

struct Emitter<'a> {
    function: &'a Function,
    globals: &'a mut dyn Globals,
    bytecode: Bytecode,
    /// The positions of the jumps to instructions, with their targets.
    jumps: Vec<(usize, Address)>,
}

impl Emitter<'_> {
    fn op(&mut self, code: OpCode, payload: usize) {
        self.bytecode.push((code, payload));
    }

    fn jump(&mut self, code: OpCode, target: Address) {
        self.jumps.push((self.bytecode.len(), target));
        self.op(code, 0);
    }

    /// A jump to where [`Emitter::land`] will be called.
    fn forward(&mut self, code: OpCode) -> usize {
        self.op(code, 0);
        self.bytecode.len() - 1
    }

    fn land(&mut self, jump: usize) {
        self.bytecode[jump].1 = self.bytecode.len();
    }

    fn constant(&mut self, object: Object) {
        let global = self.globals.constant(object);
        self.op(OpCode::PUSH, global);
    }

    fn hook(&mut self, hook: Hook, arguments: usize) {
        self.op(OpCode::CALLGLOBAL, self.globals.hook(hook));
        self.op(OpCode::PASS, arguments);
    }

    /// Calls a hook with the top slots and an address.
    fn hook_at(&mut self, hook: Hook, slots: usize, address: Address) {
        self.constant(Object::count(address));
        self.hook(hook, slots + 1);
    }

    fn drop_slots(&mut self, count: usize) {
        if count > 1 {
            self.op(OpCode::POPN, count - 1);
        }
        if count > 0 {
            self.op(OpCode::POPSINGLE, 0);
        }
    }

    fn instruction(&mut self, address: Address, &Instruction { op, height, .. }: &Instruction) {
        match op {
            Op::Constant(object) => self.constant(object),
            Op::Local(slot) => self.op(OpCode::READLOCAL, slot),
            Op::Captured(_) => {
                self.op(OpCode::READLOCAL, self.function.closure_slot());
                self.hook_at(Hook::Perform, 1, address);
            }
            Op::Global(_) | Op::SetGlobal(..) | Op::NewBox | Op::Unbox | Op::SetBox | Op::Closure { .. } => {
                self.hook_at(Hook::Perform, op.operands(), address);
            }
            Op::Primitive { count, .. } => {
                self.hook_at(Hook::Primitive, count, address);
                self.save_if_leaving(address, height - count);
            }
            Op::Call { count, call } => {
                self.call(address, height, count, call);
                self.save_if_leaving(address, height - count - 1);
            }
            Op::Pop => self.drop_slots(1),
            Op::Slide(count) => self.op(OpCode::POPN, count),
            Op::JumpUnless(target) => self.jump(OpCode::IF, target),
            Op::Jump(target) => self.jump(OpCode::JMP, target),
            Op::Repeat { first, count, target } => self.repeat(first..first + count, height, target),
            Op::Return => self.op(OpCode::POPPURE, 0),
        }
    }

    fn call(&mut self, address: Address, height: usize, count: usize, call: Call) {
        if call.is_hidden {
            self.op(OpCode::READLOCAL, self.function.latest_slot());
        } else {
            self.constant(Object::count(address));
        }
        self.op(OpCode::READLOCAL, height - 1);
        self.hook_at(Hook::Link, 1, address);
        // A tail call of a hook comes back here, like any other call.
        self.op(if call.is_tail { OpCode::TAILCALL } else { OpCode::FUNC }, count + 2);
    }

    /// `result` is the slot that holds the value of the call at `address`.
    fn save_if_leaving(&mut self, address: Address, result: usize) {
        self.op(OpCode::READLOCAL, result);
        self.op(OpCode::NULLIF, 0);
        self.op(OpCode::PASS, 0);
        self.jump(OpCode::IF, address + 1);
        self.hook_at(Hook::Save, result + 1, address);
        self.op(OpCode::POPPURE, 0);
    }

    fn repeat(&mut self, variables: Range<usize>, height: usize, target: Address) {
        // The new values lie wholly above the old ones.
        for slot in variables.clone().rev() {
            self.op(OpCode::SETLOCAL, slot);
            self.op(OpCode::POPSINGLE, 0);
        }
        self.drop_slots(height - variables.len() - variables.end);
        self.hook_at(Hook::Poll, 0, target);
        self.jump(OpCode::IF, target);
        self.hook_at(Hook::Pause, variables.end, target);
        self.op(OpCode::POPPURE, 0);
    }

    fn fetch_slots(&mut self) {
        self.drop_slots(self.function.latest_slot() + 1);
        let start = self.bytecode.len();
        self.hook(Hook::HasMore, 0);
        let to_end = self.forward(OpCode::IF);
        self.hook(Hook::Fetch, 0);
        self.op(OpCode::JMP, start);
        self.land(to_end);
    }

    fn follow_route(&mut self, addresses: Range<Address>) {
        if addresses.len() == 1 {
            return self.jump(OpCode::JMP, addresses.start);
        }
        let [lower, upper] = halves(&addresses);
        let to_upper = self.forward(OpCode::IF);
        self.follow_route(lower);
        self.land(to_upper);
        self.follow_route(upper);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_lists_the_choices_of_a_binary_search_with_the_first_on_top() {
        // 13 is in the lower half of 10..18, the upper half of 10..14, and the upper half of 12..14.
        let mut slots = vec![Object::NULL];
        add_route(10..18, 13, &mut slots);
        assert_eq!(slots, [Object::NULL, Object::FALSE, Object::FALSE, Object::TRUE]);
    }
}
