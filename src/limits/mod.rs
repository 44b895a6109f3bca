//! Limits on segments, memory and time, and the means by which work is stopped.

mod budget;
mod handle;
mod memory;
mod parallel;
mod safety;
mod watchdog;

use std::time::Duration;

pub use budget::{Budget, Running};
pub use handle::{Handle, Progress};
pub use memory::{Account, Charge, RunningCharge, SharedCharges};
pub use parallel::{least_share, sort_by_key};
pub use safety::{
    EmbeddersStream, call_embedder, catch_panic, catch_unwind_message, grow_stack, locked, panic_error,
    refused_memory,
};

#[derive(Clone, Debug)]
pub struct Limits {
    pub segments: u64,
    pub memory: u64,
    /// Whether `memory` is the bytes by which the process may grow, rather than those of the work's [`Account`].
    pub measures_process: bool,
    pub time: Option<Duration>,
    /// How much of the time had gone before the work began, as in the run that made a scene.
    pub spent: Duration,
    pub handle: Option<Handle>,
}

impl Default for Limits {
    fn default() -> Self {
        let (measures_process, time, spent, handle) = Default::default();
        Self { segments: 100_000_000, memory: 4 << 30, measures_process, time, spent, handle }
    }
}
