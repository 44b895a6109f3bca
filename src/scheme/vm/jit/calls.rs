//! Emits calls: inlined, direct, through the dispatch table, or of a primitive.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

use super::assembler::WORD;
use super::deopt::Reason;
use super::ffi;
use super::operand::{KnownType, Operand, Repr};
use super::translator::{Translator, trusted};
use crate::scheme::data::{Kind, Object};
use crate::scheme::expander::tree::Signature;
use crate::scheme::vm::code::{Call, Code, Op};
use crate::scheme::vm::profile::{Callable, Callee};
use crate::scheme::vm::runtime::Runtime;

/// The most inlined calls inside one another.
pub const DEEPEST_INLINING: usize = 6;

/// The most instructions of a function that is inlined: any, and one that is handed a known function.
const SMALL_FUNCTION: usize = 60;
const SMALL_HIGHER_ORDER_FUNCTION: usize = 200;

/// Nothing more is inlined in code that has grown to this many instructions.
const MOST_INSTRUCTIONS: usize = 1200;

/// The same within a function that has been inlined, which would otherwise be slower than on its own.
const MOST_INSTRUCTIONS_WITHIN: usize = 2000;

/// The most items of a list, a vector or a record that is allocated inline.
pub const LONGEST_LIST: usize = 16;

pub enum Called {
    Gives(Operand),
    /// It is a tail call of the current function, which starts again with these slots.
    Restarts(Vec<Operand>),
    /// The code has deoptimised, or will never return.
    Never,
}

impl Translator<'_> {
    /// The object that the operand always is, as it is while the translator runs.
    pub fn known_object(&self, operand: &Operand) -> Option<Object> {
        match operand {
            Operand::Constant(object) | Operand::Boxed(_, KnownType::Fixed(object)) => Some(*object),
            Operand::Global(slot) => Some(self.runtime.context.heap.slot(*slot)),
            _ => None,
        }
    }

    fn known_function(&self, callee: &Operand) -> Option<usize> {
        match callee {
            Operand::Boxed(_, KnownType::Made(function, _)) => Some(*function),
            _ => Code::number_of(&self.runtime.context.heap, self.known_object(callee)?),
        }
    }

    pub fn call(&mut self, callee: &Operand, arguments: &[Operand], call: Call) -> Called {
        let seen = self.observed().callee;
        if self.request.speculates && seen == Callee::Unseen {
            return self.deoptimise(Reason::Unseen);
        }
        let latest = match self.runtime.context.code.function_at(self.address).latest_slot() {
            slot if call.is_hidden => self.state.slots[slot].clone(),
            _ => Operand::Constant(Object::count(self.address)),
        };
        if let Some(primitive) = callee.constant().filter(|object| object.is(Kind::Primitive)) {
            return Called::Gives(self.call_primitive(primitive, arguments, &latest));
        }
        let function = match (self.known_function(callee), seen) {
            // What a built-in function has been handed so far says little about what it will be.
            (None, Callee::Function(function)) if self.may_speculate() && self.is_in_script(call) => {
                self.expect_headed(callee, Kind::Closure, Object::count(function));
                Some(function)
            }
            (known, _) => known,
        };
        let parameters = function.and_then(|function| self.parameters(function, arguments));
        let (Some(function), Some(parameters)) = (function, parameters) else {
            return Called::Gives(self.call_unknown(&[arguments, &[callee.clone(), latest]].concat()));
        };
        let slots = [parameters, vec![callee.clone(), latest]].concat();
        if call.is_tail && function == self.runtime.context.code[self.address].function {
            return Called::Restarts(slots);
        }
        if self.is_worth_inlining(function, arguments) {
            return self.inline(function, slots);
        }
        let slots = self.all_boxed(&slots);
        let (slots, function) = (self.outgoing(&slots), self.word(function as u64));
        let callable = self.callable(function);
        let result = self.call_callable(callable, slots);
        Called::Gives(self.unless_unwinding(result))
    }

    fn is_in_script(&self, call: Call) -> bool {
        self.runtime.context.program.sites[call.site as usize].visible
    }

    /// The values of the function's parameters, unless they can only be bound at run time.
    fn parameters(&mut self, function: usize, arguments: &[Operand]) -> Option<Vec<Operand>> {
        let signature = self.runtime.context.code.functions[function].signature.clone();
        let (arguments, named) = self.take_keywords(&signature, arguments)?;
        let places = signature.required + signature.optional;
        let (placed, rest) = arguments.split_at(arguments.len().min(places));
        let fits = (signature.required..=signature.most()).contains(&arguments.len());
        if !fits || rest.len() > LONGEST_LIST {
            return None;
        }
        let mut parameters = placed.to_vec();
        parameters.resize(places, Operand::Constant(Object::UNBOUND));
        parameters.extend(named);
        parameters.extend(signature.has_rest.then(|| self.list(rest)));
        Some(parameters)
    }

    /// The other arguments, and the value of each option, if it is plain which arguments are keywords.
    fn take_keywords(
        &self,
        signature: &Signature,
        arguments: &[Operand],
    ) -> Option<(Vec<Operand>, Vec<Operand>)> {
        const LEFT_OUT: Operand = Operand::Constant(Object::UNBOUND);
        let (mut others, mut named) = (Vec::new(), vec![LEFT_OUT; signature.keywords.len()]);
        let mut arguments = arguments.iter();
        while let Some(argument) = arguments.next() {
            match self.known_object(argument) {
                _ if signature.keywords.is_empty() => others.push(argument.clone()),
                Some(object) if self.runtime.context.heap.keyword(object).is_some() => {
                    let at = signature.keywords.iter().position(|&(keyword, _)| keyword == object)?;
                    named[at] = arguments.next()?.clone();
                }
                None if matches!(argument, Operand::Boxed(..)) => return None,
                _ => others.push(argument.clone()),
            }
        }
        let mut options = signature.keywords.iter().zip(&named);
        options.all(|((_, optional), given)| *optional || *given != LEFT_OUT).then_some((others, named))
    }

    fn is_worth_inlining(&self, function: usize, arguments: &[Operand]) -> bool {
        let code = &self.runtime.context.code;
        let is_function = |argument: &Operand| {
            self.known_function(argument).is_some() || argument.constant().is_some_and(Object::is_procedure)
        };
        let takes_function = arguments.iter().any(is_function);
        let open = self.callers.iter().map(|(address, _)| *address).chain([self.address]);
        let times_open = open.filter(|&address| code[address].function == function).count();
        let largest = if takes_function { SMALL_HIGHER_ORDER_FUNCTION } else { SMALL_FUNCTION };
        let most_made = if self.callers.is_empty() { MOST_INSTRUCTIONS } else { MOST_INSTRUCTIONS_WITHIN };
        // Only a higher-order function is inlined within itself, as in nested calls of `map`, and only once.
        let most_open = usize::from(takes_function);
        code.functions[function].addresses.len() <= largest
            && times_open <= most_open
            && self.callers.len() < DEEPEST_INLINING
            && self.instructions_made < most_made
    }

    fn slots_beneath_operands(&self) -> Vec<Operand> {
        let operands = self.runtime.context.code[self.address].op.operands();
        self.state.slots[..self.state.slots.len() - operands].to_vec()
    }

    fn inline(&mut self, function: usize, slots: Vec<Operand>) -> Called {
        self.callers.push((self.address, self.slots_beneath_operands()));
        let start = self.runtime.context.code.functions[function].addresses.start;
        let address = std::mem::replace(&mut self.address, start);
        let outer_slots = std::mem::replace(&mut self.state.slots, slots);
        let result = self.activation();
        (self.address, self.state.slots) = (address, outer_slots);
        self.callers.pop();
        result.map_or(Called::Never, Called::Gives)
    }

    /// The address of the function's row in the table.
    fn callable(&mut self, function: Value) -> Value {
        let table = self.field(offset_of!(Runtime, profile.callables_address));
        let size = self.word(size_of::<Callable>() as u64);
        let offset = self.builder.ins().imul(function, size);
        self.builder.ins().iadd(table, offset)
    }

    fn callable_field(&mut self, callable: Value, offset: usize) -> Value {
        self.builder.ins().load(WORD, trusted(None), callable, offset as i32)
    }

    fn call_callable(&mut self, callable: Value, slots: Value) -> Value {
        let entry = self.callable_field(callable, offset_of!(Callable, entry));
        let start = self.callable_field(callable, offset_of!(Callable, start));
        self.call_at(entry, &[self.runtime_pointer, slots, start], WORD)
    }

    /// `slots` are the arguments, the callee and the latest call.
    fn call_unknown(&mut self, slots: &[Operand]) -> Operand {
        let (objects, count) = (self.all_boxed(slots), slots.len() - 2);
        let (slots, callee) = (self.outgoing(&objects), objects[count]);
        let (otherwise, done) = (self.builder.create_block(), self.builder.create_block());
        let result = self.builder.append_block_param(done, WORD);
        let is_closure = self.has_kind(callee, Kind::Closure);
        self.unless(is_closure, otherwise);
        let function = self.load_word(callee, 1);
        let function = self.index_of(function);
        let callable = self.callable(function);
        let arity = self.callable_field(callable, offset_of!(Callable, arity));
        let takes_them = self.compare_with(IntCC::Equal, arity, count as u64);
        self.unless(takes_them, otherwise);
        let direct = self.call_callable(callable, slots);
        self.jump(done, &[direct]);
        self.builder.switch_to_block(otherwise);
        let count = self.word(count as u64);
        let sorted =
            self.call_rust(ffi::call_anything as *const (), &[self.runtime_pointer, slots, count], WORD);
        self.jump(done, &[sorted]);
        self.builder.switch_to_block(done);
        self.unless_unwinding(result)
    }

    /// If the callee is unwinding, so does this code.
    fn unless_unwinding(&mut self, result: Value) -> Operand {
        let has_value = self.compare_with(IntCC::NotEqual, result, Object::UNWINDING.bits());
        let exit = self.deopt_block(Reason::Unwinding, self.slots_beneath_operands());
        self.unless(has_value, exit);
        Operand::boxed(result)
    }

    /// Inlines the primitive where it can. Where the guards for that have failed before, or may well, a
    /// failure takes a slow path that calls the primitive, instead of deoptimising.
    fn call_primitive(&mut self, primitive: Object, arguments: &[Operand], latest: &Operand) -> Operand {
        let name = self.runtime.primitives[primitive.index()].entry.name();
        if let ("%apply" | "%apply-values", [function, values]) = (name, arguments) {
            let helper =
                if name == "%apply" { ffi::apply as *const () } else { ffi::apply_values as *const () };
            let operands = [Operand::Constant(primitive), function.clone(), values.clone(), latest.clone()];
            let objects = self.all_boxed(&operands);
            let result = self.call_rust(helper, &[&[self.runtime_pointer], &objects[..]].concat(), WORD);
            return self.unless_unwinding(result);
        }
        let facts = self.state.facts.clone();
        self.recovers = !self.may_speculate() || self.may_fail_guards(name, arguments);
        let Some(fast) = self.intrinsic(name, arguments) else {
            self.recovers = false;
            return self.call_in_rust(primitive, arguments, self.may_speculate());
        };
        let (Some(miss), true) = (self.guard_failure, self.recovers) else { return fast };
        let is_test = matches!(fast, Operand::Truth(_));
        let fast = if is_test { self.in_repr(&fast, Repr::Truth) } else { self.boxed(&fast, true) };
        let done = self.builder.create_block();
        let result = self.builder.append_block_param(done, if is_test { types::I8 } else { WORD });
        self.jump(done, &[fast]);
        self.builder.switch_to_block(miss);
        self.state.facts = facts;
        let slow = self.call_in_rust(primitive, arguments, false);
        let slow = self.boxed(&slow, false);
        let slow = if is_test { self.is_true(slow) } else { slow };
        self.jump(done, &[slow]);
        self.builder.switch_to_block(done);
        if is_test { Operand::Truth(result) } else { Operand::boxed(result) }
    }

    fn call_in_rust(&mut self, primitive: Object, arguments: &[Operand], may_miss: bool) -> Operand {
        let objects: Vec<Value> = arguments.iter().map(|argument| self.boxed(argument, may_miss)).collect();
        let (objects, count) = (self.outgoing(&objects), self.word(arguments.len() as u64));
        let arguments = [self.runtime_pointer, objects, count, self.word(primitive.bits())];
        let result = self.call_rust(ffi::call_primitive as *const (), &arguments, WORD);
        self.unless_unwinding(result)
    }

    /// Whether the profile has the kinds of the operands of the current instruction.
    pub fn has_operand_profile(&self) -> bool {
        self.request.speculates && matches!(self.runtime.context.code[self.address].op, Op::Primitive { .. })
    }
}
