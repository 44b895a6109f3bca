//! Detects infinite loops and endless recursion, long before a limit would stop them.
//!
//! The main loop checks only when the budget's watchdog asks it to, so a short run pays nothing.

mod termination;

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use siphasher::sip::SipHasher13;

pub use termination::endless;

use super::call_frames::{CallFrame, Trace};
use super::code::Address;
use super::context::Context;
use super::runtime::Runtime;
use crate::error::Error;
use crate::scheme::data::{Kind, Name, Object};

/// How many of the calls in progress are looked at.
const MOST_FRAMES: usize = 50;

const SHRINKING: &str =
    "a size that shrinks by a factor never reaches 0: stop at a small one, as in (when (> size 1) ...)";

/// What earlier checks have seen.
#[derive(Default)]
pub struct LoopDetector {
    /// The counts of heap changes, of collections and of reads of the host's state. While they stay the
    /// same, so does all that the script can read outside its calls.
    counters: [u64; 3],
    /// How often each hash of the calls in progress has come up since those counts last changed.
    states: FxHashMap<u64, u8>,
    zero_size_run: u64,
}

impl LoopDetector {
    /// The error for a script that is about to go on at `address`, if it is a runaway.
    pub fn check(
        &mut self,
        runtime: &mut Runtime,
        address: Address,
        frames: Object,
        trace: Trace,
    ) -> Option<Error> {
        let error = endless(runtime, Some(address), frames)
            .or_else(|| self.repeats_state(runtime, address, frames).then(|| cycle_error(runtime, trace)))
            .or_else(|| self.shrinks_for_ever(runtime, frames, trace))?;
        let Some(form) = runtime.context.form_at(trace) else { return Some(error) };
        Some(form.place.locate(error))
    }

    /// A script that comes back to the very same state will do so for ever.
    fn repeats_state(&mut self, runtime: &mut Runtime, address: Address, frames: Object) -> bool {
        /// How often a state must be seen. Two checks could fall on one visit to it.
        const ENOUGH: u8 = 3;
        let Runtime { context, slots, .. } = runtime;
        let counters =
            [context.heap.changes(), context.heap.collections(), context.host.activity().state_reads];
        context.heap.watch();
        if std::mem::replace(&mut self.counters, counters) != counters {
            self.states.clear();
        }
        let (mut digest, mut outer) = (SipHasher13::new(), frames);
        (address, &slots).hash(&mut digest);
        for frame in CallFrame::chain(&context.heap, frames).take(MOST_FRAMES) {
            (frame.address, frame.slots).hash(&mut digest);
            outer = frame.caller;
        }
        outer.hash(&mut digest);
        let times = self.states.entry(digest.finish()).or_default();
        *times += 1;
        *times >= ENOUGH
    }

    /// An exact fraction can be halved for ever, long after the marks have ceased to have a size.
    fn shrinks_for_ever(&mut self, runtime: &Runtime, frames: Object, trace: Trace) -> Option<Error> {
        let Runtime { context, slots, .. } = runtime;
        let idle_marks = context.host.activity().zero_size_run;
        let stays_idle =
            draws_only_nothing(std::mem::replace(&mut self.zero_size_run, idle_marks), idle_marks);
        let waiting = CallFrame::chain(&context.heap, frames).take(MOST_FRAMES).flat_map(|frame| frame.slots);
        let has_vanished = |slot: &Object| slot.is(Kind::Big) && context.heap.as_real(*slot) == Some(0.0);
        if !(stays_idle && slots.iter().chain(waiting).any(has_vanished)) {
            return None;
        }
        let name = recursive_function(context, trace)?;
        let message = format!("{name} seems never to reach a base case: its steps have shrunk to nothing");
        Some(Error::limit(message).note(SHRINKING))
    }
}

/// Whether the run of zero-size marks was long at the previous check, and has grown since.
fn draws_only_nothing(previous_run: u64, run: u64) -> bool {
    /// In marks. A sound script may well make a few of no size.
    const LONG_RUN: u64 = 1000;
    previous_run >= LONG_RUN && run > previous_run
}

fn cycle_error(Runtime { context, slots, .. }: &Runtime, trace: Trace) -> Error {
    let subject = recursive_function(context, trace).map_or("this loop", |name| name);
    let message = format!("{subject} never reaches a base case: it repeats with the same values");
    // A float that is multiplied by a factor near 1 sticks at a subnormal value, short of 0.
    let has_underflowed = slots.iter().any(|slot| slot.as_float().is_some_and(f64::is_subnormal));
    let unchanged = "each round must change what the test looks at, by a new argument or by set!";
    Error::limit(message).note(if has_underflowed { SHRINKING } else { unchanged })
}

/// The innermost of the functions in progress that calls itself.
pub fn recursive_function(context: &Context, trace: Trace) -> Option<&Name> {
    let is_own_call = |name: &Name| {
        let mut sites = context.program.sites.iter().filter(|site| site.within.as_ref() == Some(name));
        sites.any(|site| site.form.head().is_some_and(|head| head.name() == name))
    };
    let running = context.visible_sites(trace).take(MOST_FRAMES);
    running.filter_map(|site| site.within.as_ref()).find(|name| is_own_call(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zero_size_marks_are_suspect_only_while_a_long_run_of_them_keeps_growing() {
        assert!(draws_only_nothing(1000, 1001));
        assert!(!draws_only_nothing(999, 5000));
        // The script has stopped drawing, or has since drawn something with a size.
        assert!(!draws_only_nothing(5000, 5000));
        assert!(!draws_only_nothing(5000, 3));
    }
}
