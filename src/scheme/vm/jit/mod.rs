//! The just-in-time compiler (JIT): compiles hot functions and loops to native code with Cranelift.
//!
//! Native code speculates from the [`Profile`](super::profile::Profile) on which kinds of number it will
//! meet, and has a guard for each speculation. It never reports an error, collects garbage, or captures a
//! continuation. For those, and when a guard fails, it deoptimises: it writes out its slots and unwinds,
//! just as Steel's code does, and Steel resumes at the same instruction. So a script cannot tell the two
//! tiers apart.
//!
//! All of its `unsafe` is in `ffi.rs`.

mod arith_op;
mod arithmetic;
mod assembler;
mod calls;
mod deopt;
mod ffi;
mod flow;
mod intrinsics;
mod loops;
mod numbers;
mod operand;
mod phi;
mod translator;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::Module;

use super::code::Address;
use super::runtime::Runtime;
use crate::limits::{Budget, catch_unwind_message};
use crate::scheme::data::Object;
use deopt::{DeoptPoints, Scratch};
use ffi::CodeMemory;
use translator::Request;

/// The stack that native calls may fill before they are saved to the heap.
const STACK_BYTES: usize = 4 << 20;

/// The least stack that a call can take: a frame has at least 32 bytes, and may hold inlined calls.
const LEAST_BYTES_A_CALL: usize = 32 / (calls::DEEPEST_INLINING + 1);

/// With room for fewer calls than this, native code would do little but unwind.
pub const FEWEST_CALLS: usize = 1 << 14;

/// After this many versions of some code have failed their guards, the next does not speculate.
const MOST_SPECULATIONS: u32 = 8;

pub struct Jit {
    /// Made when it is first needed.
    memory: Option<CodeMemory>,
    /// Native code unwinds when its stack pointer is below this. An alert of the budget raises it.
    alarm: Arc<AtomicUsize>,
    watched: Option<Budget>,
    /// Native code holds the addresses of these, so they stay for as long as it does.
    scratch: Box<Scratch>,
    deopt_points: Vec<DeoptPoints>,
}

impl Jit {
    pub fn new(runtime: &mut Runtime) -> Self {
        runtime.call_out = ffi::call;
        runtime.profile.uncompiled_stub = ffi::not_compiled as *const () as usize;
        let scratch = Box::new(std::array::from_fn(|_| Default::default()));
        Self { memory: None, alarm: Arc::default(), watched: None, scratch, deopt_points: Vec::new() }
    }

    /// Makes ready for native code to run from the main loop, directly or by way of Steel. It does not
    /// count its calls, so it gets a stack too small for more than `most_calls`.
    pub fn prepare(&mut self, runtime: &mut Runtime, most_calls: usize) {
        let budget = &runtime.context.budget;
        if !self.watched.as_ref().is_some_and(|watched| watched.is_same(budget)) {
            let alarm = self.alarm.clone();
            budget.on_alert(move || alarm.store(usize::MAX, Ordering::SeqCst));
            self.watched = Some(budget.clone());
        }
        let room = stacker::remaining_stack().map_or(STACK_BYTES / 64, |left| (left / 2).min(STACK_BYTES));
        let room = room.min(most_calls * LEAST_BYTES_A_CALL);
        // A swap, so that a stop whose alarm it overwrites is seen by the next look at the budget.
        self.alarm.swap(std::ptr::from_ref(&room).addr() - room, Ordering::SeqCst);
        runtime.profile.slots_address = runtime.context.heap.slots_address();
        runtime.profile.callables_address = runtime.profile.callables.as_ptr().expose_provenance();
    }

    /// Runs the call whose slots the runtime has from `address` on, if that is hot and can be compiled.
    pub fn enter(&mut self, address: Address, runtime: &mut Runtime) -> Option<Object> {
        if !runtime.profile.is_hot(address) {
            return None;
        }
        if runtime.profile.observed[address].entry == 0 {
            let compile = || catch_unwind_message(|| self.compile(address, runtime));
            // Cranelift gets a new stack of 8 MiB if less than 1 MiB is left.
            let entry = stacker::maybe_grow(1 << 20, 8 << 20, compile);
            debug_assert!(entry.is_ok(), "{entry:?}");
            let (entry, observed) = (entry.ok().flatten(), &mut runtime.profile.observed[address]);
            (observed.guard_failures, observed.versions) =
                (0, entry.map_or(u32::MAX, |_| observed.versions + 1));
            runtime.profile.set_entry(address, entry?, &runtime.context.code);
        }
        Some(ffi::enter(address, runtime))
    }

    /// The address of the new code.
    fn compile(&mut self, address: Address, runtime: &mut Runtime) -> Option<usize> {
        if self.memory.is_none() {
            self.memory = new_module().map(CodeMemory::new);
        }
        let Some(module) = self.memory.as_mut().and_then(CodeMemory::module) else { return give_up(runtime) };
        let profile = &runtime.profile;
        let guesses =
            profile.threshold.0 != Some(0) && profile.observed[address].versions < MOST_SPECULATIONS;
        let request = Request { address, speculates: guesses, alarm: &self.alarm, scratch: &self.scratch };
        let mut context = module.make_context();
        let exit_points = translator::translate(request, runtime, module.isa(), &mut context.func)?;
        self.deopt_points.push(exit_points);
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let defined = module.define_function(id, &mut context);
        debug_assert!(!matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))), "{defined:?}");
        // The system may refuse to make memory executable.
        if defined.is_err() || module.finalize_definitions().is_err() {
            return give_up(runtime);
        }
        Some(module.get_finalized_function(id).expose_provenance())
    }
}

/// From now on, nothing more is compiled.
fn give_up(runtime: &mut Runtime) -> Option<usize> {
    runtime.profile.threshold.0 = None;
    None
}

/// `None` on a processor that Cranelift does not know, or whose words are not objects.
fn new_module() -> Option<JITModule> {
    let mut flags = settings::builder();
    let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
    for (name, value) in [("opt_level", "speed"), ("enable_verifier", verifies), ("unwind_info", "false")] {
        flags.set(name, value).ok()?;
    }
    let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
    (isa.pointer_bits() == 64)
        .then(|| JITModule::new(JITBuilder::with_isa(isa, cranelift_module::default_libcall_names())))
}
