//! Emits the small pieces of native code: guards, boxing, memory access, calls into Rust, and
//! deoptimisation exits.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{AbiParam, Block, BlockArg, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::ir::{Type, Value, types};

use super::deopt::{DeoptPoint, Location, Reason, SCRATCH_WORDS};
use super::ffi;
use super::operand::{Fact, KnownType, Operand, State};
use super::translator::{PendingDeopt, Translator, trusted};
use crate::scheme::data::{Heap, Kind, Object, Slot};
use crate::scheme::vm::runtime::Runtime;

pub const WORD: Type = types::I64;

const HEAP: usize = offset_of!(Runtime, context.heap);

impl Translator<'_> {
    pub fn word(&mut self, bits: u64) -> Value {
        self.builder.ins().iconst(WORD, bits as i64)
    }

    pub fn compare_with(&mut self, condition: IntCC, value: Value, bits: u64) -> Value {
        let other = self.word(bits);
        self.builder.ins().icmp(condition, value, other)
    }

    /// 1 for 0, and 0 for 1.
    pub fn not(&mut self, truth: Value) -> Value {
        let none = self.builder.ins().iconst(types::I8, 0);
        self.builder.ins().icmp(IntCC::Equal, truth, none)
    }

    /// Whether a boxed object is anything but `#f`.
    pub fn is_true(&mut self, object: Value) -> Value {
        self.compare_with(IntCC::NotEqual, object, Object::FALSE.bits())
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    pub fn jump(&mut self, block: Block, values: &[Value]) {
        self.builder.ins().jump(block, &values.iter().copied().map(BlockArg::from).collect::<Vec<_>>());
    }

    /// Goes on if the condition holds, and else to the block.
    pub fn unless(&mut self, condition: Value, otherwise: Block) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, next, &[], otherwise, &[]);
        self.builder.switch_to_block(next);
    }

    /// Emits a guard: the current instruction goes on natively only if this holds. It must have had no
    /// effect yet.
    pub fn guard(&mut self, condition: Value) {
        let miss = self.guard_failure.unwrap_or_else(|| {
            if self.recovers {
                self.cold_block()
            } else {
                self.deopt_block(Reason::GuardFailure, self.state.slots.clone())
            }
        });
        self.guard_failure = Some(miss);
        self.unless(condition, miss);
    }

    /// A block that deoptimises at the current instruction, with these slots.
    pub fn deopt_block(&mut self, reason: Reason, slots: Vec<Operand>) -> Block {
        let block = self.cold_block();
        let frames = [(self.address, slots)].into_iter().chain(self.callers.iter().rev().cloned()).collect();
        self.pending_deopts.push(PendingDeopt { block, reason, frames });
        block
    }

    fn alarm(&mut self) -> Value {
        self.word(std::ptr::from_ref(self.request.alarm).expose_provenance() as u64)
    }

    /// Emits a safepoint, which unwinds if the stack is full or the budget has raised an alert.
    pub fn poll(&mut self) {
        let alarm = self.alarm();
        let alarm = self.builder.ins().atomic_load(WORD, trusted(None), alarm);
        let stack = self.builder.ins().get_stack_pointer(WORD);
        let is_quiet = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, stack, alarm);
        let exit = self.deopt_block(Reason::Alarm, self.state.slots.clone());
        self.unless(is_quiet, exit);
    }

    /// Emits the code of each pending exit. Returns whether the registers of each fit in the scratch buffer.
    pub fn fill_deopts(&mut self) -> bool {
        let (deopt, mut fits) = (self.cold_block(), true);
        let point = self.builder.append_block_param(deopt, WORD);
        let scratch = std::ptr::from_ref(self.request.scratch).expose_provenance() as u64;
        for PendingDeopt { block, reason, frames } in std::mem::take(&mut self.pending_deopts) {
            self.builder.switch_to_block(block);
            let (base, mut stored) = (self.word(scratch), Vec::new());
            let frames = frames.into_iter().enumerate().map(|(depth, (address, slots))| {
                // A call that waits for a value resumes after its instruction. Any other repeats it.
                let resumes = address + usize::from(depth > 0 || reason == Reason::Unwinding);
                let mut state = State { slots, facts: Vec::new() };
                state.forget_dead_slots(self.runtime.context.code[resumes].live);
                let locations = state.slots.iter().map(|operand| self.location(operand, base, &mut stored));
                (address, locations.collect())
            });
            let frames = frames.collect();
            let exit_point = Box::new(DeoptPoint { reason, entry: self.request.address, frames });
            let address = self.word(std::ptr::from_ref(&*exit_point).expose_provenance() as u64);
            self.deopt_points.push(exit_point);
            self.jump(deopt, &[address]);
            fits &= stored.len() <= SCRATCH_WORDS;
        }
        self.builder.switch_to_block(deopt);
        let scratch = self.word(scratch);
        let result =
            self.call_rust(ffi::deoptimise as *const (), &[self.runtime_pointer, point, scratch], WORD);
        self.builder.ins().return_(&[result]);
        fits
    }

    /// Stores the operand in the scratch, if it is in a register that has not been stored yet.
    fn location(&mut self, operand: &Operand, scratch: Value, stored: &mut Vec<Value>) -> Location {
        let (value, location): (Value, fn(usize) -> Location) = match *operand {
            Operand::Constant(object) => return Location::Constant(object),
            Operand::Global(slot) => return Location::Global(slot),
            Operand::Integer(value, _) => (value, Location::Integer),
            Operand::Truth(value) => (value, Location::Truth),
            Operand::Float(value) | Operand::Boxed(value, _) => (value, Location::Boxed),
        };
        location(stored.iter().position(|&other| other == value).unwrap_or_else(|| {
            let is_truth = matches!(operand, Operand::Truth(_));
            let word = if is_truth { self.builder.ins().uextend(WORD, value) } else { value };
            self.builder.ins().store(trusted(None), word, scratch, 8 * stored.len() as i32);
            stored.push(value);
            stored.len() - 1
        }))
    }

    pub fn call_rust(&mut self, function: *const (), arguments: &[Value], result: Type) -> Value {
        let function = self.word(function.expose_provenance() as u64);
        self.call_at(function, arguments, result)
    }

    pub fn call_at(&mut self, function: Value, arguments: &[Value], result: Type) -> Value {
        let mut signature = Signature::new(self.builder.func.signature.call_conv);
        let parameter = |&value: &Value| AbiParam::new(self.builder.func.dfg.value_type(value));
        signature.params.extend(arguments.iter().map(parameter));
        signature.returns.push(AbiParam::new(result));
        let signature = self.builder.import_signature(signature);
        let call = self.builder.ins().call_indirect(signature, function, arguments);
        self.builder.inst_results(call)[0]
    }

    /// Puts objects in a row on the stack, and returns their address.
    pub fn outgoing(&mut self, objects: &[Value]) -> Value {
        let room = &mut self.builder.func.sized_stack_slots[self.outgoing].size;
        *room = (*room).max(8 * objects.len() as u32);
        let address = self.builder.ins().stack_addr(WORD, self.outgoing, 0);
        for (position, &object) in objects.iter().enumerate() {
            self.builder.ins().store(trusted(None), object, address, 8 * position as i32);
        }
        address
    }

    /// The operand as an object. With `may_miss`, an integer that is not small fails a guard.
    pub fn boxed(&mut self, operand: &Operand, may_miss: bool) -> Value {
        match *operand {
            Operand::Constant(object) => self.word(object.bits()),
            Operand::Global(slot) => self.load_global(slot),
            Operand::Boxed(value, _) => value,
            Operand::Float(value) => self.builder.ins().bitcast(WORD, MemFlagsData::new(), value),
            Operand::Truth(value) => {
                let (bit, tag) = (self.builder.ins().uextend(WORD, value), self.word(Object::FALSE.bits()));
                self.builder.ins().bor(bit, tag)
            }
            Operand::Integer(value, true) => self.tagged_small(value),
            Operand::Integer(value, false) if may_miss => {
                let fits = self.is_small_enough(value);
                self.guard(fits);
                self.tagged_small(value)
            }
            Operand::Integer(value, false) => self.any_integer(value),
        }
    }

    /// The operands as objects, for an instruction that has had no effect yet.
    pub fn all_boxed(&mut self, operands: &[Operand]) -> Vec<Value> {
        let may_miss = self.recovers || self.may_speculate();
        operands.iter().map(|operand| self.boxed(operand, may_miss)).collect()
    }

    pub fn tagged_small(&mut self, integer: Value) -> Value {
        let tag = self.word(Object::FIRST_SMALL);
        self.builder.ins().bor(integer, tag)
    }

    /// The low 48 bits, with their sign.
    pub fn small_part(&mut self, word: Value) -> Value {
        let sixteen = self.word(16);
        let raised = self.builder.ins().ishl(word, sixteen);
        self.builder.ins().sshr(raised, sixteen)
    }

    pub fn is_small_enough(&mut self, integer: Value) -> Value {
        let small = self.small_part(integer);
        self.builder.ins().icmp(IntCC::Equal, small, integer)
    }

    fn any_integer(&mut self, integer: Value) -> Value {
        let (wide, done) = (self.cold_block(), self.builder.create_block());
        let (fits, small) = (self.is_small_enough(integer), self.tagged_small(integer));
        self.builder.append_block_param(done, WORD);
        self.builder.ins().brif(fits, done, &[small.into()], wide, &[]);
        self.builder.switch_to_block(wide);
        let arguments = [self.runtime_pointer, integer, self.alarm()];
        let object = self.call_rust(ffi::box_integer as *const (), &arguments, WORD);
        self.jump(done, &[object]);
        self.builder.switch_to_block(done);
        self.builder.block_params(done)[0]
    }

    pub fn has_kind(&mut self, object: Value, kind: Kind) -> Value {
        let half = self.word(32);
        let tag = self.builder.ins().ushr(object, half);
        let tag = self.builder.ins().ireduce(types::I32, tag);
        let wanted = self.builder.ins().iconst(types::I32, (Object::tagged(kind, 0).bits() >> 32) as i64);
        self.builder.ins().icmp(IntCC::Equal, tag, wanted)
    }

    /// The operand's kind, where that is known. Every exact integer counts as small here.
    pub fn known_kind(&self, operand: &Operand) -> Option<Kind> {
        match operand {
            Operand::Constant(object) | Operand::Boxed(_, KnownType::Fixed(object)) => Some(object.kind()),
            Operand::Global(slot) => Some(self.runtime.context.heap.slot(*slot).kind()),
            Operand::Integer(..) => Some(Kind::Small),
            Operand::Float(_) => Some(Kind::Float),
            Operand::Truth(_) => Some(Kind::Constant),
            Operand::Boxed(_, KnownType::Kind(kind)) => Some(*kind),
            Operand::Boxed(_, KnownType::Made(..)) => Some(Kind::Closure),
            Operand::Boxed(value, KnownType::Unknown) => self.state.facts_about(*value).find_map(Fact::kind),
        }
    }

    /// The operand as an object, with a guard that it has this kind, which must be a tagged one.
    pub fn expect(&mut self, operand: &Operand, kind: Kind) -> Value {
        let object = self.boxed(operand, true);
        if self.known_kind(operand) != Some(kind) {
            let is_right = self.has_kind(object, kind);
            self.guard(is_right);
            self.state.learn(object, Fact::Kind(kind));
        }
        object
    }

    /// The same for a record or a closure, whose first item must be `head`.
    pub fn expect_headed(&mut self, operand: &Operand, kind: Kind, head: Object) -> Value {
        let object = self.expect(operand, kind);
        if !self.state.facts_about(object).any(|fact| fact == Fact::Headed(head)) {
            let found = self.load_word(object, 1);
            let is_right = self.compare_with(IntCC::Equal, found, head.bits());
            self.guard(is_right);
            self.state.learn(object, Fact::Headed(head));
        }
        object
    }

    pub fn field(&mut self, offset: usize) -> Value {
        let flags = trusted(Some(self.regions.runtime));
        self.builder.ins().load(WORD, flags, self.runtime_pointer, offset as i32)
    }

    fn set_field(&mut self, offset: usize, value: Value) {
        let flags = trusted(Some(self.regions.runtime));
        self.builder.ins().store(flags, value, self.runtime_pointer, offset as i32);
    }

    pub fn load_global(&mut self, Slot(slot): Slot) -> Value {
        let slots = self.field(offset_of!(Runtime, profile.slots_address));
        self.builder.ins().load(WORD, trusted(Some(self.regions.globals)), slots, 8 * slot as i32)
    }

    pub fn store_global(&mut self, Slot(slot): Slot, object: Value) {
        let (slots, oldest) = (self.field(offset_of!(Runtime, profile.slots_address)), self.word(0));
        self.builder.ins().store(trusted(Some(self.regions.globals)), object, slots, 8 * slot as i32);
        self.set_field(HEAP + Heap::OLDEST_CHANGE, oldest);
    }

    /// The low half of an object: its index in the heap, or a count.
    pub fn index_of(&mut self, object: Value) -> Value {
        let low = self.builder.ins().ireduce(types::I32, object);
        self.builder.ins().uextend(WORD, low)
    }

    fn word_address(&mut self, index: Value) -> Value {
        let (words, three) = (self.field(HEAP + Heap::ADDRESS), self.word(3));
        let bytes = self.builder.ins().ishl(index, three);
        self.builder.ins().iadd(words, bytes)
    }

    pub fn load_at(&mut self, index: Value, offset: usize) -> Value {
        let address = self.word_address(index);
        self.builder.ins().load(WORD, trusted(Some(self.regions.heap)), address, 8 * offset as i32)
    }

    pub fn load_word(&mut self, object: Value, offset: usize) -> Value {
        let index = self.index_of(object);
        self.load_at(index, offset)
    }

    /// Changes a word of `object`: the one at `offset`, or `further` words on from there.
    pub fn store_word(&mut self, object: Value, offset: usize, further: Option<Value>, word: Value) {
        let (index, oldest) = (self.index_of(object), self.field(HEAP + Heap::OLDEST_CHANGE));
        let oldest = self.builder.ins().umin(oldest, index);
        self.set_field(HEAP + Heap::OLDEST_CHANGE, oldest);
        let index = further.map_or(index, |further| self.builder.ins().iadd(index, further));
        let address = self.word_address(index);
        self.builder.ins().store(trusted(Some(self.regions.heap)), word, address, 8 * offset as i32);
    }

    /// A new object of these words. If the heap is full, Steel makes it instead.
    pub fn allocate(&mut self, kind: Kind, words: &[Value]) -> Operand {
        let (start, end) = (self.field(HEAP + Heap::TOP), self.field(HEAP + Heap::END));
        let size = self.word(words.len() as u64);
        let top = self.builder.ins().iadd(start, size);
        let has_room = self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, top, end);
        self.guard(has_room);
        self.set_field(HEAP + Heap::TOP, top);
        let address = self.word_address(start);
        for (offset, &word) in words.iter().enumerate() {
            self.builder.ins().store(trusted(Some(self.regions.heap)), word, address, 8 * offset as i32);
        }
        let tag = self.word(Object::tagged(kind, 0).bits());
        Operand::Boxed(self.builder.ins().bor(start, tag), KnownType::Kind(kind))
    }

    /// A vector, a record or a closure.
    pub fn allocate_block(&mut self, kind: Kind, items: &[Operand]) -> Operand {
        let mut words = self.all_boxed(items);
        words.insert(0, self.word(Object::count(items.len()).bits()));
        self.allocate(kind, &words)
    }

    pub fn list(&mut self, items: &[Operand]) -> Operand {
        let items = self.all_boxed(items);
        items.into_iter().rev().fold(Operand::Constant(Object::NULL), |tail, item| {
            let tail = self.boxed(&tail, false);
            self.allocate(Kind::Pair, &[item, tail])
        })
    }
}
