//! Deoptimisation: the points where native code exits, and how its registers become call frames there.

use std::cell::Cell;

use smallvec::SmallVec;

use crate::scheme::data::{Heap, Object, Slot};
use crate::scheme::vm::code::Address;
use crate::scheme::vm::runtime::Runtime;

/// The buffer where native code spills its registers before it deoptimises.
pub type Scratch = [Cell<u64>; SCRATCH_WORDS];

pub const SCRATCH_WORDS: usize = 256;

/// The most words that native code allocates at once.
pub const LARGEST_ALLOCATION: usize = 64;

/// Code whose guards have failed this often is dropped, to be compiled anew from the profile as it is then.
const MOST_GUARD_FAILURES: u32 = 30;

/// Where a slot's object is found. The numbers are positions in the scratch.
#[derive(Clone, Copy)]
pub enum Location {
    Constant(Object),
    Global(Slot),
    Boxed(usize),
    Integer(usize),
    Truth(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    /// A call that it made is unwinding.
    Unwinding,
    /// The stack is full or the budget has raised an alert.
    Alarm,
    /// It cannot perform the instruction: a guard failed, something is in error, or the heap is full.
    GuardFailure,
    /// The instruction had never run, so there is no code for it.
    Unseen,
}

/// Native code holds their addresses, so each is boxed.
pub type DeoptPoints = Vec<Box<DeoptPoint>>;

pub struct DeoptPoint {
    pub reason: Reason,
    /// The address that the code was compiled for.
    pub entry: Address,
    /// The current call, then those that it is inlined in, each with its instruction.
    pub frames: Vec<(Address, Vec<Location>)>,
}

impl Location {
    fn object(self, scratch: &Scratch, heap: &mut Heap) -> Object {
        match self {
            Self::Constant(object) => object,
            Self::Global(slot) => heap.slot(slot),
            Self::Boxed(at) => Object::from_bits(scratch[at].get()),
            Self::Integer(at) => heap.integer(scratch[at].get() as i64),
            Self::Truth(at) => (scratch[at].get() != 0).into(),
        }
    }
}

impl DeoptPoint {
    pub fn deoptimise(&self, runtime: &mut Runtime, scratch: &Scratch) {
        let needs_steel = matches!(self.reason, Reason::GuardFailure | Reason::Unseen);
        match (needs_steel, runtime.context.heap.has_room(LARGEST_ALLOCATION)) {
            (true, true) => self.count_guard_failure(runtime),
            // Want of room may be the only cause. If it is not, the next failure will show that.
            (true, false) => runtime.context.heap.make_room(LARGEST_ALLOCATION),
            (false, _) => {}
        }
        for (depth, (address, locations)) in self.frames.iter().enumerate() {
            let is_pausing = depth == 0 && self.reason != Reason::Unwinding;
            if !is_pausing && !runtime.needs_frame(*address) {
                continue;
            }
            let objects =
                locations.iter().map(|location| location.object(scratch, &mut runtime.context.heap));
            let slots: SmallVec<[Object; 32]> = objects.collect();
            if is_pausing {
                runtime.pause(*address, &slots, needs_steel);
            } else {
                runtime.save(*address, &slots);
            }
        }
    }

    fn count_guard_failure(&self, Runtime { profile, context, .. }: &mut Runtime) {
        let most =
            profile.threshold.0.map_or(MOST_GUARD_FAILURES, |threshold| threshold.min(MOST_GUARD_FAILURES));
        profile.observed[self.frames[0].0].has_failed_guard |= self.reason == Reason::GuardFailure;
        let entry = &mut profile.observed[self.entry];
        entry.guard_failures = entry.guard_failures.saturating_add(1);
        if entry.guard_failures > most && entry.versions <= super::MOST_SPECULATIONS {
            // It runs on Steel for a little while, where more can be observed.
            entry.heat = profile.threshold.0.map_or(0, |threshold| threshold - most);
            profile.set_entry(self.entry, 0, &context.code);
        }
    }
}
