//! Compiles the expander's trees to instructions, and finds which slots are live at each.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::{Address, Call, Code, Function, Instruction, Live, Op};
use crate::limits::grow_stack;
use crate::scheme::data::Object;
use crate::scheme::expander::tree::{Expr, Signature, SiteId, Step, Var, Variable};

/// Adds a function of no arguments that evaluates `expr`, and returns its number.
pub fn program(expr: &Expr, code: &mut Code) -> usize {
    Lowering::function(code, &[], &Signature::default(), expr).0
}

struct Loop {
    name: Var,
    variables: Vec<Var>,
    first_slot: usize,
    start: usize,
}

struct Lowering<'a> {
    code: &'a mut Code,
    /// Each with the height before it. Jumps count from the first, until the function is finished.
    ops: Vec<(Op, usize)>,
    slots: FxHashMap<*const Variable, usize>,
    captures: Vec<Var>,
    loops: Vec<Loop>,
    height: usize,
}

impl<'a> Lowering<'a> {
    /// Returns the function's number, and the variables that it captures.
    fn function(
        code: &'a mut Code,
        parameters: &[Var],
        signature: &Signature,
        body: &Expr,
    ) -> (usize, Vec<Var>) {
        let slots = parameters.iter().enumerate().map(|(slot, variable)| (Rc::as_ptr(variable), slot));
        let mut this = Self {
            code,
            ops: Vec::new(),
            slots: slots.collect(),
            captures: Vec::new(),
            loops: Vec::new(),
            height: parameters.len() + 2,
        };
        for variable in parameters.iter().filter(|variable| variable.is_boxed()) {
            this.read(variable);
            this.op(Op::NewBox);
            this.slots.insert(Rc::as_ptr(variable), this.height - 1);
        }
        this.expr(body, true);
        this.finish(signature.clone())
    }

    fn op(&mut self, op: Op) {
        self.ops.push((op, self.height));
        self.height = match op {
            Op::Slide(count) => self.height - count,
            Op::Pop | Op::JumpUnless(_) | Op::Jump(_) | Op::Repeat { .. } | Op::Return => {
                self.height - op.operands()
            }
            _ => self.height - op.operands() + 1,
        };
    }

    /// Makes the jump at this position lead to the next instruction.
    fn land(&mut self, jump: usize) {
        let here = self.ops.len();
        if let (Op::Jump(target) | Op::JumpUnless(target), _) = &mut self.ops[jump] {
            *target = here;
        }
    }

    /// Leaves the value in a new slot, or returns it if `tail`.
    fn expr(&mut self, expr: &Expr, tail: bool) {
        let height = self.height;
        let returns_by_itself = grow_stack(|| match expr {
            Expr::If(parts) => {
                self.branch(parts, tail);
                true
            }
            Expr::Block(steps, result) => {
                self.steps(steps);
                self.scoped(height, result, tail);
                true
            }
            Expr::Loop { name, variables, body } => {
                self.open_loop(name, variables);
                self.scoped(height, body, tail);
                self.loops.pop();
                true
            }
            Expr::Call { callee, arguments, .. } if let Some(index) = self.loop_named(callee) => {
                self.repeat(index, arguments);
                true
            }
            _ => {
                self.value(expr, tail);
                false
            }
        });
        if tail && !returns_by_itself {
            self.op(Op::Return);
        }
        self.height = height + 1;
    }

    fn value(&mut self, expr: &Expr, is_tail: bool) {
        let call = |site: SiteId, traced: bool| Call { site, is_tail, is_hidden: is_tail && !traced };
        match expr {
            Expr::Constant(object) => self.op(Op::Constant(*object)),
            Expr::Local(variable) => {
                self.read(variable);
                if variable.is_boxed() {
                    self.op(Op::Unbox);
                }
            }
            Expr::Global(slot) => self.op(Op::Global(*slot)),
            Expr::SetLocal(variable, value) => self.store(variable, value),
            Expr::SetGlobal(slot, value, is_assignment) => {
                self.expr(value, false);
                self.op(Op::SetGlobal(*slot, *is_assignment));
            }
            Expr::Lambda { parameters, signature, body } => {
                let (function, captures) = Lowering::function(self.code, parameters, signature, body);
                captures.iter().for_each(|variable| self.read(variable));
                self.op(Op::Closure { function, captures: captures.len() });
            }
            Expr::Primitive { slot, arguments, site, traced } => {
                arguments.iter().for_each(|argument| self.expr(argument, false));
                self.op(Op::Primitive { slot: *slot, count: arguments.len(), call: call(*site, *traced) });
            }
            Expr::Call { callee, arguments, site, traced } => {
                arguments.iter().chain([&**callee]).for_each(|operand| self.expr(operand, false));
                self.op(Op::Call { count: arguments.len(), call: call(*site, *traced) });
            }
            Expr::If(_) | Expr::Block(..) | Expr::Loop { .. } => self.expr(expr, false),
        }
    }

    /// Evaluates `result`, and drops the variables above `height` from beneath it.
    fn scoped(&mut self, height: usize, result: &Expr, tail: bool) {
        self.expr(result, tail);
        if !tail && self.height > height + 1 {
            self.op(Op::Slide(self.height - height - 1));
        }
    }

    /// The variable's value, or its box if it has one.
    fn read(&mut self, variable: &Var) {
        if let Some(&slot) = self.slots.get(&Rc::as_ptr(variable)) {
            return self.op(Op::Local(slot));
        }
        let known = self.captures.iter().position(|other| Rc::ptr_eq(other, variable));
        self.op(Op::Captured(known.unwrap_or(self.captures.len())));
        self.captures.extend(known.is_none().then(|| variable.clone()));
    }

    fn store(&mut self, variable: &Var, value: &Expr) {
        self.read(variable);
        self.expr(value, false);
        self.op(Op::SetBox);
    }

    fn value_for(&mut self, variable: &Var, value: &Expr) {
        self.expr(value, false);
        if variable.is_boxed() {
            self.op(Op::NewBox);
        }
    }

    fn define(&mut self, variable: &Var, value: &Expr) {
        self.value_for(variable, value);
        self.slots.insert(Rc::as_ptr(variable), self.height - 1);
    }

    fn steps(&mut self, steps: &[Step]) {
        let defined = steps.iter().filter_map(|step| step.0.as_ref());
        for variable in defined.filter(|variable| variable.early.get()) {
            self.define(variable, &Expr::Constant(Object::UNBOUND));
        }
        for (variable, value) in steps {
            match variable {
                Some(variable) if variable.early.get() => self.store(variable, value),
                Some(variable) => {
                    self.define(variable, value);
                    continue;
                }
                None => self.expr(value, false),
            }
            self.op(Op::Pop);
        }
    }

    fn branch(&mut self, [test, then, otherwise]: &[Expr; 3], tail: bool) {
        self.expr(test, false);
        let to_otherwise = self.ops.len();
        self.op(Op::JumpUnless(0));
        self.expr(then, tail);
        let to_end = self.ops.len();
        if !tail {
            self.op(Op::Jump(0));
        }
        self.land(to_otherwise);
        self.height -= 1;
        self.expr(otherwise, tail);
        if !tail {
            self.land(to_end);
        }
    }

    fn open_loop(&mut self, name: &Var, variables: &[(Var, Expr)]) {
        let first_slot = self.height;
        variables.iter().for_each(|(variable, value)| self.define(variable, value));
        let variables = variables.iter().map(|(variable, _)| variable.clone()).collect();
        self.loops.push(Loop { name: name.clone(), variables, first_slot, start: self.ops.len() });
    }

    fn loop_named(&self, callee: &Expr) -> Option<usize> {
        let Expr::Local(name) = callee else { return None };
        self.loops.iter().position(|open| Rc::ptr_eq(&open.name, name))
    }

    /// Goes round a loop again, with new values for its variables.
    fn repeat(&mut self, index: usize, arguments: &[Expr]) {
        let Loop { variables, first_slot, start, .. } = &self.loops[index];
        let repeat = Op::Repeat { first: *first_slot, count: variables.len(), target: *start };
        for (variable, argument) in variables.clone().iter().zip(arguments) {
            self.value_for(variable, argument);
        }
        self.op(repeat);
    }

    fn finish(self, signature: Signature) -> (usize, Vec<Var>) {
        let (number, start) = (self.code.functions.len(), self.code.instructions.len());
        let addresses = start..start + self.ops.len();
        let changing_captures =
            (0..self.captures.len()).filter(|&at| self.captures[at].assigned.get()).collect();
        let mut function =
            Function { signature, addresses, globals: Vec::new(), inner: Vec::new(), changing_captures };
        for (mut op, height) in self.ops {
            match &mut op {
                Op::Jump(target) | Op::JumpUnless(target) | Op::Repeat { target, .. } => *target += start,
                Op::Global(slot) | Op::SetGlobal(slot, _) | Op::Primitive { slot, .. } => {
                    function.globals.push(*slot)
                }
                Op::Closure { function: inner, .. } => function.inner.push(*inner),
                _ => {}
            }
            self.code.instructions.push(Instruction { op, function: number, height, live: Live::default() });
        }
        find_live_slots(self.code, &function);
        self.code.functions.push(function);
        (number, self.captures)
    }
}

/// Liveness analysis, backward to a fixed point. A saved frame keeps only its live slots, so it keeps no
/// garbage alive.
fn find_live_slots(code: &mut Code, function: &Function) {
    // Sets of slots, as bits.
    let below = |slot: usize| 1_u64.checked_shl(slot as u32).unwrap_or(0).wrapping_sub(1);
    let only = |slot: usize| below(slot + 1) ^ below(slot);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for address in function.addresses.clone().rev() {
            let Instruction { op, height, .. } = code[address];
            let at = |address: Address| code[address].live.0;
            let kept = below(height - op.operands());
            let later = match op {
                Op::Return => 0,
                Op::Jump(target) => at(target),
                Op::JumpUnless(target) => at(target) | at(address + 1),
                Op::Repeat { first, target, .. } => at(target) & below(first),
                Op::Slide(count) => at(address + 1) & below(height - 1 - count),
                _ => at(address + 1),
            };
            let read = match op {
                Op::Local(slot) => only(slot),
                Op::Captured(_) => only(function.closure_slot()),
                Op::Pop => 0,
                _ => below(height) & !kept,
            };
            let live = Live(later & kept | read | only(function.latest_slot()));
            changed |= std::mem::replace(&mut code[address].live, live) != live;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_is_live_until_its_last_use() {
        // (let ((x #t)) (if x #f #t)). Slots 0 and 1 are the closure and the latest call, and x is slot 2.
        let (x, constant) = (Var::default(), |truth: bool| Expr::Constant(Object::from(truth)));
        let body = Expr::branch(Expr::Local(x.clone()), constant(false), constant(true));
        let mut code = Code::default();
        program(&Expr::block(vec![(Some(x), constant(true))], body), &mut code);
        let live: Vec<u64> = code.instructions.iter().map(|instruction| instruction.live.0).collect();
        // Constant, Local(2), JumpUnless, then Constant and Return twice. The latest call is always live.
        assert_eq!(live, [0b0010, 0b0110, 0b1010, 0b0010, 0b1010, 0b0010, 0b1010]);
    }
}
