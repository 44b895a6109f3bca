//! Translates control flow. It walks a function's instructions in order, and works out what each gives and
//! where each branch goes.

use std::collections::BTreeMap;

use cranelift_codegen::ir::InstBuilder;

use super::calls::Called;
use super::deopt::{LARGEST_ALLOCATION, Reason};
use super::loops::Loops;
use super::operand::{Fact, KnownType, Operand, State};
use super::phi::Edge;
use super::translator::Translator;
use crate::scheme::data::{Kind, Object, Slot};
use crate::scheme::vm::code::{Address, Op};
use crate::scheme::vm::context::Context;
use crate::scheme::vm::profile::GlobalUse;

/// One call that is being translated: the outermost one, or one that is inlined.
#[derive(Default)]
struct Activation {
    loops: Loops,
    ahead: BTreeMap<Address, Vec<Edge>>,
    returns: Vec<Edge>,
}

impl Translator<'_> {
    pub fn body(&mut self) {
        self.poll();
        self.activation();
    }

    /// Translates from the current instruction to the end of its call. For one that is inlined and
    /// may return, it gives the result.
    pub fn activation(&mut self) -> Option<Operand> {
        let (mut this, addresses) = (Activation::default(), self.addresses());
        for address in addresses.clone() {
            if let Op::Repeat { target, .. } = self.runtime.context.code[address].op {
                this.loops.ends.insert(target, address);
            }
        }
        self.go_to(self.address, &mut this);
        loop {
            // A loop with back edges that wait is opened, innermost first, once the walk has passed its end.
            // Otherwise the walk goes on at the lowest address that an edge leads to.
            let next = this.ahead.keys().next().copied().unwrap_or(Address::MAX);
            let has_ended =
                |start: &Address| this.loops.ends.get(start).map_or(addresses.end, |end| *end) < next;
            let restart = this.loops.behind.keys().rev().copied().find(has_ended);
            let waiting = restart.and_then(|start| this.loops.behind.remove_entry(&start));
            let Some((address, edges)) = waiting.or_else(|| this.ahead.pop_first()) else { break };
            self.address = address;
            self.join(edges);
            if restart.is_some() || this.loops.ends.contains_key(&address) {
                self.open_loop(restart.is_some(), &mut this.loops);
            }
            while self.instruction(&mut this) {
                self.address += 1;
                if this.ahead.contains_key(&self.address) || this.loops.ends.contains_key(&self.address) {
                    self.go_to(self.address, &mut this);
                    break;
                }
            }
        }
        (!this.returns.is_empty()).then(|| {
            self.join(this.returns);
            self.state.pop()
        })
    }

    fn addresses(&self) -> std::ops::Range<Address> {
        self.runtime.context.code.function_at(self.address).addresses.clone()
    }

    /// Returns whether the next instruction follows it.
    fn instruction(&mut self, this: &mut Activation) -> bool {
        (self.guard_failure, self.recovers) = (None, false);
        self.instructions_made += 1;
        let op = self.runtime.context.code[self.address].op;
        let operands = self.state.slots[self.state.slots.len() - op.operands()..].to_vec();
        let called = match op {
            Op::Primitive { slot, call, .. } => {
                let callee = self.global(slot);
                self.call(&callee, &operands, call)
            }
            Op::Call { count, call } => self.call(&operands[count], &operands[..count], call),
            Op::Constant(_) | Op::Local(_) | Op::Pop | Op::Slide(_) => return shuffle(op, &mut self.state),
            Op::Jump(_) | Op::JumpUnless(_) | Op::Repeat { .. } | Op::Return => {
                self.transfer(op, this);
                return false;
            }
            _ => self.value(op, &operands).map_or_else(|| self.deoptimise(Reason::Unseen), Called::Gives),
        };
        match called {
            Called::Gives(result) => {
                self.state.take(operands.len());
                self.state.slots.push(result);
                return true;
            }
            Called::Restarts(slots) => {
                self.state.slots = slots;
                self.back_edge(self.addresses().start, &mut this.loops);
            }
            Called::Never => {}
        }
        false
    }

    /// Deoptimises unconditionally: Steel performs the current instruction.
    pub fn deoptimise(&mut self, reason: Reason) -> Called {
        let exit = self.deopt_block(reason, self.state.slots.clone());
        self.jump(exit, &[]);
        Called::Never
    }

    /// `None` if only Steel can do it.
    fn value(&mut self, op: Op, operands: &[Operand]) -> Option<Operand> {
        Some(match op {
            Op::Global(slot) => self.global(slot),
            Op::Captured(index) => self.captured(index),
            Op::SetGlobal(slot, _) if self.runtime.profile.globals[slot.0 as usize] == GlobalUse::Varying => {
                let object = self.all_boxed(operands)[0];
                self.store_global(slot, object);
                Operand::Constant(Object::VOID)
            }
            Op::NewBox => {
                let content = self.all_boxed(operands);
                self.allocate(Kind::Box, &content)
            }
            Op::Unbox => {
                let object = self.boxed(&operands[0], false);
                Operand::boxed(self.load_word(object, 0))
            }
            Op::SetBox => {
                let objects = self.all_boxed(operands);
                self.store_word(objects[0], 0, None, objects[1]);
                Operand::Constant(Object::VOID)
            }
            Op::Closure { function, captures } if captures + 2 <= LARGEST_ALLOCATION => {
                let items = [&[Operand::Constant(Object::count(function))], operands].concat();
                let closure = self.allocate_block(Kind::Closure, &items);
                Operand::Boxed(self.boxed(&closure, false), KnownType::Made(function, operands.into()))
            }
            _ => return None,
        })
    }

    fn global(&mut self, slot: Slot) -> Operand {
        match self.assume(slot) {
            Some(object) => self.fixed(object).unwrap_or(Operand::Global(slot)),
            None => Operand::boxed(self.load_global(slot)),
        }
    }

    /// An object that the code can hold as it is.
    fn fixed(&mut self, object: Object) -> Option<Operand> {
        match self.runtime.context.heap.as_integer(object) {
            _ if !object.moves() => Some(Operand::Constant(object)),
            wide => wide.map(|wide| Operand::Integer(self.word(wide as u64), false)),
        }
    }

    fn captured(&mut self, index: usize) -> Operand {
        let Context { heap, code, .. } = &self.runtime.context;
        let closure = self.state.slots[code.function_at(self.address).closure_slot()].clone();
        if let Operand::Boxed(_, KnownType::Made(_, captures)) = &closure {
            return captures[index].clone();
        }
        let known = self.known_object(&closure).map(|closure| heap.word(closure, 2 + index));
        known.and_then(|object| self.fixed(object)).unwrap_or_else(|| {
            let closure = self.boxed(&closure, false);
            let known_type = known.map_or(KnownType::Unknown, KnownType::Fixed);
            Operand::Boxed(self.load_word(closure, 2 + index), known_type)
        })
    }

    fn transfer(&mut self, op: Op, this: &mut Activation) {
        match op {
            Op::Jump(target) => self.go_to(target, this),
            Op::JumpUnless(target) => self.branch(target, this),
            Op::Repeat { first, count, target } => {
                let values = self.state.take(count);
                self.state.slots.splice(first.., values);
                self.back_edge(target, &mut this.loops);
            }
            _ if self.callers.is_empty() => {
                let top = self.state.slots[self.state.slots.len() - 1].clone();
                let result = self.all_boxed(&[top]);
                self.builder.ins().return_(&result);
            }
            _ => {
                self.state.slots = self.state.take(1);
                this.returns.push(self.edge());
            }
        }
    }

    fn branch(&mut self, target: Address, this: &mut Activation) {
        let (test, next) = (self.state.pop(), self.address + 1);
        let condition = match test {
            _ if let Some(truth) = test.truth() => {
                return self.go_to(if truth { next } else { target }, this);
            }
            Operand::Truth(condition) => condition,
            _ => {
                let object = self.boxed(&test, false);
                self.is_true(object)
            }
        };
        let blocks = [self.builder.create_block(), self.builder.create_block()];
        self.builder.ins().brif(condition, blocks[0], &[], blocks[1], &[]);
        for (block, address, truth) in [(blocks[0], next, true), (blocks[1], target, false)] {
            let mut state = self.state.clone();
            // On each side the test's value is known, unless it is true and may be any object.
            if !truth || matches!(test, Operand::Truth(_)) {
                let copies = state.slots.iter_mut().filter(|slot| **slot == test);
                copies.for_each(|slot| *slot = Operand::Constant(truth.into()));
            }
            if truth && let Some(&(object, kind)) = self.kind_tests.get(&condition) {
                state.learn(object, Fact::Kind(kind));
            }
            self.add_edge(address, Edge { block, state }, this);
        }
    }

    fn go_to(&mut self, address: Address, this: &mut Activation) {
        let edge = self.edge();
        self.add_edge(address, edge, this);
    }

    /// Jump threading: the edge is first led past what needs no code, so that the answer of an `and` or an
    /// `or` goes straight to the branch that it decides.
    fn add_edge(&mut self, mut address: Address, mut edge: Edge, this: &mut Activation) {
        let (code, mut state, mut reached) = (&self.runtime.context.code, edge.state.clone(), address);
        while !this.loops.ends.contains_key(&reached) {
            reached = match code[reached].op {
                Op::Jump(target) => target,
                Op::JumpUnless(target) if let Some(truth) = state.slots.last().and_then(Operand::truth) => {
                    state.pop();
                    address = if truth { reached + 1 } else { target };
                    edge.state = state.clone();
                    address
                }
                op if shuffle(op, &mut state) => reached + 1,
                _ => break,
            };
        }
        edge.state.forget_dead_slots(code[address].live);
        this.ahead.entry(address).or_default().push(edge);
    }
}

/// Performs an instruction that only moves slots, or else returns false.
fn shuffle(op: Op, state: &mut State) -> bool {
    match op {
        Op::Constant(object) => state.slots.push(Operand::Constant(object)),
        Op::Local(slot) => state.slots.push(state.slots[slot].clone()),
        Op::Pop => drop(state.pop()),
        Op::Slide(count) => drop(state.slots.drain(state.slots.len() - 1 - count..state.slots.len() - 1)),
        _ => return false,
    }
    true
}
