//! The state of one translation from instructions to Cranelift's intermediate representation.

use std::sync::atomic::AtomicUsize;

use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, Signature, StackSlotData, StackSlotKind};
use cranelift_codegen::ir::{AliasRegion, AliasRegionData, Block, Function, StackSlot, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use rustc_hash::FxHashMap;

use super::deopt::{DeoptPoints, Reason, Scratch};
use super::operand::{Operand, Repr, State};
use crate::scheme::data::{Kind, Object, Slot};
use crate::scheme::vm::code::Address;
use crate::scheme::vm::profile::{GlobalUse, Observed};
use crate::scheme::vm::runtime::Runtime;

/// A function of more instructions than this stays on Steel.
const LARGEST_FUNCTION: usize = 5000;

/// Each attempt learns more about the loops' variables. Far fewer than this are ever needed.
const MOST_ATTEMPTS: usize = 40;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub address: Address,
    /// Whether to speculate from the profile.
    pub speculates: bool,
    pub alarm: &'a AtomicUsize,
    pub scratch: &'a Scratch,
}

/// What earlier attempts have found out about a loop.
#[derive(Default)]
pub struct LoopHint {
    /// For each slot, a representation that is wider than the one that it enters with.
    pub reprs: FxHashMap<usize, Repr>,
    /// Loop peeling: whether the first iteration gets code of its own, since variables become floats in it.
    pub peels: bool,
}

/// By the addresses of the calls that the loop is inlined in, and then its own.
pub type LoopHints = FxHashMap<Vec<Address>, LoopHint>;

/// The parts of memory that cannot overlap.
pub struct Regions {
    pub runtime: AliasRegion,
    pub heap: AliasRegion,
    pub globals: AliasRegion,
}

pub struct PendingDeopt {
    pub block: Block,
    pub reason: Reason,
    /// Innermost first.
    pub frames: Vec<(Address, Vec<Operand>)>,
}

pub fn trusted(region: Option<AliasRegion>) -> MemFlagsData {
    MemFlagsData::trusted().with_alias_region(region)
}

pub struct Translator<'a> {
    pub builder: FunctionBuilder<'a>,
    pub runtime: &'a mut Runtime,
    pub request: Request<'a>,
    pub hints: &'a mut LoopHints,
    pub regions: Regions,
    /// The runtime's address, and the room for the slots of calls.
    pub runtime_pointer: Value,
    pub outgoing: StackSlot,

    /// The current instruction, and the slots before it.
    pub address: Address,
    pub state: State,
    /// The calls that it is inlined in, outermost first, each with the slots beneath its operands.
    pub callers: Vec<(Address, Vec<Operand>)>,
    /// Where a failed guard of this instruction goes, once one has been made.
    pub guard_failure: Option<Block>,
    /// Whether that place finishes the instruction by a call, rather than deoptimising.
    pub recovers: bool,
    /// For each test of an object's kind, what it shows when it holds.
    pub kind_tests: FxHashMap<Value, (Value, Kind)>,

    /// Deoptimisation blocks that are still to be filled, and the points of those that have been.
    pub pending_deopts: Vec<PendingDeopt>,
    pub deopt_points: DeoptPoints,
    pub instructions_made: usize,
    /// Whether a hint has changed, so that this attempt is void.
    pub must_retry: bool,
}

/// Fills `function`, and returns its deoptimisation points. `None` if it cannot be done.
pub fn translate(
    request: Request,
    runtime: &mut Runtime,
    isa: &dyn TargetIsa,
    function: &mut Function,
) -> Option<DeoptPoints> {
    if runtime.context.code.function_at(request.address).addresses.len() > LARGEST_FUNCTION {
        return None;
    }
    let (mut hints, mut context) = (LoopHints::default(), FunctionBuilderContext::new());
    for _ in 0..MOST_ATTEMPTS {
        function.clear();
        function.signature = Signature::new(isa.default_call_conv());
        function.signature.params = vec![AbiParam::new(types::I64); 3];
        function.signature.returns = vec![AbiParam::new(types::I64)];
        let builder = FunctionBuilder::new(function, &mut context);
        let mut translator = Translator::new(builder, request, runtime, &mut hints);
        translator.body();
        let fits = translator.fill_deopts();
        let Translator { mut builder, deopt_points: exit_points, must_retry, .. } = translator;
        builder.seal_all_blocks();
        builder.finalize(isa.frontend_config());
        if !must_retry {
            return fits.then_some(exit_points);
        }
    }
    None
}

impl<'a> Translator<'a> {
    fn new(
        mut builder: FunctionBuilder<'a>,
        request: Request<'a>,
        runtime: &'a mut Runtime,
        hints: &'a mut LoopHints,
    ) -> Self {
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let mut region = |user_id: u32, name: &'static str| {
            builder.func.dfg.alias_regions.insert(AliasRegionData { user_id, description: name.into() })
        };
        let regions =
            Regions { runtime: region(0, "runtime"), heap: region(1, "heap"), globals: region(2, "globals") };
        let (runtime_pointer, slots) = (builder.block_params(entry)[0], builder.block_params(entry)[1]);
        let instruction = &runtime.context.code[request.address];
        let slot = |slot: usize| {
            if !instruction.live.has(slot) {
                return Operand::DEAD;
            }
            Operand::boxed(builder.ins().load(types::I64, trusted(None), slots, 8 * slot as i32))
        };
        let state = State { slots: (0..instruction.height).map(slot).collect(), facts: Vec::new() };
        Self {
            outgoing: builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 16, 3)),
            builder,
            runtime,
            request,
            hints,
            regions,
            runtime_pointer,
            address: request.address,
            state,
            callers: Vec::new(),
            guard_failure: None,
            recovers: false,
            kind_tests: FxHashMap::default(),
            pending_deopts: Vec::new(),
            deopt_points: Vec::new(),
            instructions_made: 0,
            must_retry: false,
        }
    }

    pub fn observed(&self) -> &Observed {
        &self.runtime.profile.observed[self.address]
    }

    /// Whether the current instruction may speculate, and deoptimise if it is wrong.
    pub fn may_speculate(&self) -> bool {
        self.request.speculates && !self.observed().has_failed_guard
    }

    /// The global's value, if the code may treat it as a constant. A change then drops all native code.
    pub fn assume(&mut self, slot: Slot) -> Option<Object> {
        let object = self.runtime.context.heap.slot(slot);
        let usage = &mut self.runtime.profile.globals[slot.0 as usize];
        if *usage == GlobalUse::Varying || object == Object::UNBOUND {
            return None;
        }
        *usage = GlobalUse::Assumed;
        Some(object)
    }
}
