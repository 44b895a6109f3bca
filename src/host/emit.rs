//! Compiles expanded programs to Steel's bytecode.
//!
//! Steel's own compiler is never run. Its macros are not hygienic at top level, it rejects
//! redefinition, it takes 50 ms to load its prelude, and it can reach files and processes. With
//! only the bytecode in common, a script can call nothing that Frond did not hand it.

use std::rc::Rc;

use steel::compiler::code_gen::fresh_function_id;
use steel::core::opcode::OpCode;

use super::machine::{Machine, Op};
use super::tree::{Expr, SiteId, Slot, Step, Var, Variable};
use super::value::Value;
use crate::limits::deeper;

/// Code that evaluates `expr` inside a function, which Steel's handlers and tail calls need.
pub fn program(expr: Expr, machine: &mut Machine) -> Vec<Op> {
    let mut function = Function::new(machine, &[]);
    function.lambda(&[], false, &expr);
    function.op(OpCode::FUNC, 0);
    function.op(OpCode::POPPURE, 0);
    function.finish()
}

enum Item {
    Op(Op),
    /// A jump, conditional or not, to the item with this index.
    Jump(OpCode, usize),
    /// The body of a closure.
    Nested(Vec<Op>),
}

struct Loop {
    name: Var,
    variables: Vec<Var>,
    first_slot: usize,
    start: usize,
}

struct Function<'a> {
    machine: &'a mut Machine,
    items: Vec<Item>,
    slots: rustc_hash::FxHashMap<*const Variable, usize>,
    captures: Vec<Var>,
    loops: Vec<Loop>,
    /// The number of values in the frame at the start of the expression being compiled.
    height: usize,
}

impl<'a> Function<'a> {
    fn new(machine: &'a mut Machine, parameters: &[Var]) -> Self {
        let slots =
            parameters.iter().enumerate().map(|(slot, variable)| (Rc::as_ptr(variable), slot)).collect();
        Self {
            machine,
            items: Vec::new(),
            slots,
            captures: Vec::new(),
            loops: Vec::new(),
            height: parameters.len(),
        }
    }

    fn op(&mut self, code: OpCode, payload: usize) {
        self.items.push(Item::Op(Op { code, payload, site: None }));
    }

    /// An instruction that takes up two places, the second of which errors point at.
    fn wide(&mut self, code: OpCode, first: usize, second: usize, site: Option<SiteId>) {
        // Steel's `apply` looks at the second to see whether it is in tail position.
        let kind = if code == OpCode::CALLGLOBALTAIL { OpCode::TAILCALL } else { OpCode::PASS };
        self.items.extend(
            [Op { code, payload: first, site }, Op { code: kind, payload: second, site }].map(Item::Op),
        );
    }

    fn jump(&mut self, code: OpCode) -> usize {
        self.items.push(Item::Jump(code, 0));
        self.items.len() - 1
    }

    fn land(&mut self, jump: usize) {
        let here = self.items.len();
        if let Item::Jump(_, target) = &mut self.items[jump] {
            *target = here;
        }
    }

    /// Leaves the value on the stack, or returns it if `tail`.
    fn expr(&mut self, expr: &Expr, tail: bool) {
        let height = self.height;
        match expr {
            Expr::Constant(value) => self.constant(value),
            Expr::Local(variable) => {
                self.read(variable, [OpCode::READLOCAL, OpCode::READCAPTURED]);
                if variable.is_boxed() {
                    self.wide(OpCode::UNBOX, 1, 1, None);
                }
            }
            Expr::Global(Slot(slot)) => self.op(OpCode::PUSH, *slot as usize),
            Expr::SetLocal(variable, value) => {
                self.store(variable, value);
                self.op(OpCode::VOID, 0);
            }
            Expr::SetGlobal(Slot(slot), value) => {
                self.push(value);
                self.op(OpCode::SET, *slot as usize);
                self.op(OpCode::POPSINGLE, 0);
                self.op(OpCode::VOID, 0);
            }
            Expr::If(parts) => return deeper(|| self.branch(parts, tail)),
            Expr::Lambda { parameters, has_rest, body } => {
                deeper(|| self.lambda(parameters, *has_rest, body))
            }
            Expr::Block(steps, result) => {
                self.steps(steps);
                return self.scoped(height, result, tail);
            }
            Expr::Native { slot, arguments, site } => {
                arguments.iter().for_each(|argument| self.push(argument));
                let code = if tail { OpCode::CALLGLOBALTAIL } else { OpCode::CALLGLOBAL };
                self.wide(code, slot.0 as usize, arguments.len(), Some(*site));
            }
            Expr::Call { callee, arguments, site, traced } => {
                self.call(callee, arguments, *site, *traced, tail)
            }
            Expr::Loop { name, variables, body } => {
                variables.iter().for_each(|(variable, value)| self.define(variable, value));
                let variables = variables.iter().map(|(variable, _)| variable.clone()).collect();
                self.loops.push(Loop {
                    name: name.clone(),
                    variables,
                    first_slot: height,
                    start: self.items.len(),
                });
                self.scoped(height, body, tail);
                self.loops.pop();
                return;
            }
        }
        self.height = height;
        if tail {
            self.op(OpCode::POPPURE, 0);
        }
    }

    fn push(&mut self, expr: &Expr) {
        deeper(|| self.expr(expr, false));
        self.height += 1;
    }

    /// Evaluates `result`, and drops the variables above `height` from beneath it.
    fn scoped(&mut self, height: usize, result: &Expr, tail: bool) {
        deeper(|| self.expr(result, tail));
        if !tail && self.height > height {
            self.op(OpCode::POPN, self.height - height);
        }
        self.height = height;
    }

    fn constant(&mut self, value: &Value) {
        match value {
            Value::Void => self.op(OpCode::VOID, 0),
            Value::BoolV(truth) => self.op(if *truth { OpCode::TRUE } else { OpCode::FALSE }, 0),
            Value::IntV(small @ 0..=2) => {
                self.op([OpCode::LOADINT0, OpCode::LOADINT1, OpCode::LOADINT2][*small as usize], 0)
            }
            _ => {
                let Slot(slot) = self.machine.constant(value);
                self.op(OpCode::PUSH, slot as usize);
            }
        }
    }

    /// Reaches a variable with the first code if it is in this frame, and else with the second.
    fn read(&mut self, variable: &Var, [local, captured]: [OpCode; 2]) {
        if let Some(&slot) = self.slots.get(&Rc::as_ptr(variable)) {
            return self.op(local, slot);
        }
        let index =
            self.captures.iter().position(|other| Rc::ptr_eq(other, variable)).unwrap_or(self.captures.len());
        if index == self.captures.len() {
            self.captures.push(variable.clone());
        }
        self.op(captured, index);
    }

    fn store(&mut self, variable: &Var, value: &Expr) {
        self.read(variable, [OpCode::READLOCAL, OpCode::READCAPTURED]);
        self.height += 1;
        self.push(value);
        self.wide(OpCode::SETBOX, 2, 2, None);
        self.op(OpCode::POPSINGLE, 0);
        self.height -= 2;
    }

    fn push_for(&mut self, variable: &Var, value: &Expr) {
        self.push(value);
        if variable.is_boxed() {
            self.wide(OpCode::NEWBOX, 1, 1, None);
        }
    }

    fn define(&mut self, variable: &Var, value: &Expr) {
        self.push_for(variable, value);
        self.slots.insert(Rc::as_ptr(variable), self.height - 1);
    }

    fn steps(&mut self, steps: &[Step]) {
        for variable in
            steps.iter().filter_map(|step| step.0.as_ref()).filter(|variable| variable.early.get())
        {
            self.define(variable, &Expr::Global(self.machine.unbound));
        }
        for (variable, value) in steps {
            match variable {
                Some(variable) if variable.early.get() => self.store(variable, value),
                Some(variable) => self.define(variable, value),
                None => {
                    deeper(|| self.expr(value, false));
                    self.op(OpCode::POPSINGLE, 0);
                }
            }
        }
    }

    fn branch(&mut self, [test, then, otherwise]: &[Expr; 3], tail: bool) {
        self.expr(test, false);
        let to_otherwise = self.jump(OpCode::IF);
        self.expr(then, tail);
        let to_end = (!tail).then(|| self.jump(OpCode::JMP));
        self.land(to_otherwise);
        self.expr(otherwise, tail);
        to_end.into_iter().for_each(|jump| self.land(jump));
    }

    fn call(&mut self, callee: &Expr, arguments: &[Expr], site: SiteId, traced: bool, tail: bool) {
        if let Expr::Local(name) = callee
            && let Some(index) = self.loops.iter().position(|open| Rc::ptr_eq(&open.name, name))
        {
            return self.repeat(index, arguments);
        }
        arguments.iter().chain([callee]).for_each(|argument| self.push(argument));
        self.constant(&Value::IntV(site as isize));
        let hooks = self.machine.hooks;
        let hook = if !tail {
            hooks.enter
        } else if traced {
            hooks.replace
        } else {
            hooks.check
        };
        self.wide(OpCode::CALLGLOBAL, hook.0 as usize, 2, Some(site));
        self.items.push(Item::Op(Op {
            code: if tail { OpCode::TAILCALL } else { OpCode::FUNC },
            payload: arguments.len(),
            site: Some(site),
        }));
        if !tail {
            self.wide(OpCode::CALLGLOBAL, hooks.leave.0 as usize, 1, Some(site));
        }
    }

    /// Goes round a loop again, with new values for its variables.
    fn repeat(&mut self, index: usize, arguments: &[Expr]) {
        let (Loop { variables, first_slot, start, .. }, height) = (&self.loops[index], self.height);
        let (variables, slots, start) =
            (variables.clone(), *first_slot..first_slot + variables.len(), *start);
        variables.iter().zip(arguments).for_each(|(variable, argument)| self.push_for(variable, argument));
        for slot in slots.clone().rev() {
            self.op(OpCode::SETLOCAL, slot);
            self.op(OpCode::POPSINGLE, 0);
        }
        (slots.end..height).for_each(|_| self.op(OpCode::POPSINGLE, 0));
        self.items.push(Item::Jump(OpCode::JMP, start));
    }

    fn lambda(&mut self, parameters: &[Var], has_rest: bool, body: &Expr) {
        let mut inner = Function::new(self.machine, parameters);
        for slot in (0..parameters.len()).filter(|&slot| parameters[slot].is_boxed()) {
            inner.op(OpCode::READLOCAL, slot);
            inner.wide(OpCode::NEWBOX, 1, 1, None);
            inner.op(OpCode::SETLOCAL, slot);
            inner.op(OpCode::POPSINGLE, 0);
        }
        inner.expr(body, true);
        let captures = std::mem::take(&mut inner.captures);
        let code = inner.finish();
        let (opening, header) = if captures.is_empty() {
            (OpCode::PUREFUNC, 3)
        } else {
            (OpCode::NEWSCLOSURE, 4 + captures.len())
        };
        self.op(opening, header + code.len());
        self.op(OpCode::PASS, has_rest.into());
        self.op(OpCode::PASS, fresh_function_id() % (1 << 24));
        if !captures.is_empty() {
            self.op(OpCode::NDEFS, captures.len());
        }
        captures
            .iter()
            .for_each(|variable| self.read(variable, [OpCode::COPYCAPTURESTACK, OpCode::COPYCAPTURECLOSURE]));
        self.items.push(Item::Nested(code));
        self.op(OpCode::ECLOSURE, parameters.len());
    }

    fn finish(mut self) -> Vec<Op> {
        move_last_reads(&mut self.items);
        let sizes = self.items.iter().map(|item| if let Item::Nested(code) = item { code.len() } else { 1 });
        let addresses: Vec<usize> =
            sizes.chain([0]).scan(0, |next, size| Some(std::mem::replace(next, *next + size))).collect();
        let mut code = Vec::with_capacity(addresses[self.items.len()]);
        for item in self.items {
            match item {
                Item::Op(op) => code.push(op),
                Item::Jump(jump, target) => {
                    code.push(Op { code: jump, payload: addresses[target], site: None })
                }
                Item::Nested(body) => code.extend(body),
            }
        }
        code
    }
}

/// Makes each variable's last read take its value out of the frame. Steel's lists grow in place
/// only while nothing else holds them, which makes `cons` several times faster.
fn move_last_reads(items: &mut [Item]) {
    let bit = |slot: usize| 1_u128.checked_shl(slot as u32).unwrap_or(0);
    // The slots that may still be read, from each item on.
    let mut live = vec![0_u128; items.len() + 1];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, item) in items.iter().enumerate().rev() {
            let after = live[index + 1];
            let before = match *item {
                Item::Op(Op { code: OpCode::READLOCAL | OpCode::COPYCAPTURESTACK, payload, .. }) => {
                    after | bit(payload)
                }
                Item::Op(Op { code: OpCode::SETLOCAL, payload, .. }) => after & !bit(payload),
                Item::Op(Op { code: OpCode::POPPURE, .. }) => 0,
                Item::Jump(OpCode::JMP, target) => live[target],
                Item::Jump(_, target) => after | live[target],
                _ => after,
            };
            changed |= std::mem::replace(&mut live[index], before) != before;
        }
    }
    for (item, after) in items.iter_mut().zip(&live[1..]) {
        if let Item::Op(Op { code: code @ OpCode::READLOCAL, payload, .. }) = item
            && bit(*payload) & !after != 0
        {
            *code = OpCode::MOVEREADLOCAL;
        }
    }
}
