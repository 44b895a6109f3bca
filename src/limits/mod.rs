//! Limits on segments, memory and time, and the watchdog that enforces them.

mod safety;

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};

#[cfg(feature = "cli")]
pub use safety::REFUSED_MEMORY;
pub use safety::{catch_panic, catch_unwind_message, grow_stack, locked, panic_error, refused_memory};

use crate::error::{Error, ErrorKind, Limit, Result, counted};
use crate::platform::{IN_BROWSER, resident};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub segments: u64,
    /// Bytes by which the process may grow during the work.
    pub memory: u64,
    pub time: Option<Duration>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { segments: 100_000_000, memory: 4 << 30, time: None }
    }
}

/// A run is long once it has taken this much time or memory.
const LONG_RUN: (Duration, u64) = (Duration::from_secs(3), 256 << 20);

/// One piece of work's share of the limits. Every long loop polls it.
#[derive(Clone)]
pub struct Budget(Arc<Shared>);

#[derive(Default)]
struct Shared {
    limits: Limits,
    stopped: AtomicBool,
    reason: OnceLock<Error>,
    runaway_checks: AtomicU64,
    on_alert: Mutex<Vec<Box<dyn Fn() + Send>>>,
    drawn: AtomicU64,
    written: AtomicU64,
    lit: AtomicU64,
    frames: Mutex<Option<(&'static str, u64, u64)>>,
}

impl Budget {
    /// A budget with no watchdog: only the segment limit and [`Budget::interrupt`] apply.
    pub fn unwatched(limits: Limits) -> Self {
        Self(Arc::new(Shared { limits, ..Shared::default() }))
    }

    /// Starts the clock, and a watchdog thread that ends with the last clone of the budget.
    pub fn start(limits: Limits) -> Self {
        let budget = Self::unwatched(limits);
        if IN_BROWSER {
            return budget;
        }
        let (shared, started, baseline) = (Arc::downgrade(&budget.0), Instant::now(), resident());
        if std::thread::Builder::new().spawn(move || watchdog(&shared, started, baseline)).is_err() {
            budget.stop(refused_memory());
        }
        budget
    }

    #[cfg(feature = "jit")]
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub fn limits(&self) -> Limits {
        self.0.limits
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.0.stopped.load(Relaxed)
    }

    #[inline]
    pub fn check(&self) -> Result<()> {
        if !self.is_stopped() {
            return Ok(());
        }
        self.0.reason.get().cloned().map_or(Ok(()), Err)
    }

    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub fn interrupt(&self) {
        self.stop(Error::new(ErrorKind::Interrupted, "interrupted"));
    }

    pub fn stop(&self, reason: Error) {
        if self.0.reason.set(reason).is_ok() {
            self.0.stopped.store(true, SeqCst);
            self.alert();
        }
    }

    /// Rises now and then in a run that has grown long. Each rise asks whether it is a runaway.
    #[inline]
    pub fn runaway_checks(&self) -> u64 {
        // With no watchdog and no clock, the asking itself measures the time.
        const ASKINGS_A_SECOND: u64 = 1 << 22;
        if IN_BROWSER {
            let asked = self.0.runaway_checks.fetch_add(1, Relaxed);
            let is_long = asked >= LONG_RUN.0.as_secs() * ASKINGS_A_SECOND || resident() >= LONG_RUN.1;
            return if is_long { asked / (ASKINGS_A_SECOND / 16) } else { 0 };
        }
        self.0.runaway_checks.load(Relaxed)
    }

    fn alert(&self) {
        locked(&self.0.on_alert).iter().for_each(|hook| hook());
    }

    /// Runs `hook` when the work is stopped or due for a runaway check, to reach loops that cannot poll.
    #[cfg(any(feature = "cli", feature = "jit"))]
    pub fn on_alert(&self, hook: impl Fn() + Send + 'static) {
        let mut hooks = locked(&self.0.on_alert);
        if self.0.stopped.load(SeqCst) {
            hook();
        }
        hooks.push(Box::new(hook));
    }

    /// Refuses, before it is made, an allocation that alone would pass the memory limit.
    pub fn check_allocation(&self, count: usize, bytes_each: usize) -> Result<()> {
        if count as u128 * bytes_each as u128 > u128::from(self.0.limits.memory) {
            return Err(self.out_of_memory());
        }
        self.check()
    }

    /// Refuses a number of segments that is known beforehand to pass the limit.
    pub fn check_segments(&self, count: u128) -> Result<()> {
        if count <= u128::from(self.0.limits.segments) {
            return Ok(());
        }
        Err(Error::limit(format!(
            "the drawing has {}, past the limit of {} (--max-segments)",
            counted(count, "segment"),
            counted(self.0.limits.segments, "segment"),
        )))
    }

    pub fn too_many_segments(&self) -> Error {
        let limit = counted(self.0.limits.segments, "segment");
        Error::limit(format!("the drawing grew past the limit of {limit} (--max-segments)"))
            .exceeding(Limit::Segments)
    }

    fn out_of_memory(&self) -> Error {
        let limit = self.0.limits.memory >> 20;
        Error::limit(format!("this needs more than {limit} MiB of memory (--max-memory)"))
    }

    pub fn report_drawn(&self, segments: u64) {
        self.0.drawn.store(segments, Relaxed);
    }

    pub fn report_written(&self, segments: u64) {
        self.0.written.store(segments, Relaxed);
    }

    pub fn report_lit(&self, percent: u64) {
        self.0.lit.store(percent, Relaxed);
    }

    pub fn report_frames(&self, doing: &'static str, done: u64, all: u64) {
        *locked(&self.0.frames) = Some((doing, done, all));
    }

    #[cfg(feature = "cli")]
    pub fn frames(&self) -> Option<(&'static str, u64, u64)> {
        *locked(&self.0.frames)
    }

    /// Segments drawn, segments written to the current output, and the percentage of a lit picture that is done.
    #[cfg(feature = "cli")]
    pub fn progress(&self) -> [u64; 3] {
        [&self.0.drawn, &self.0.written, &self.0.lit].map(|count| count.load(Relaxed))
    }
}

fn watchdog(shared: &Weak<Shared>, started: Instant, baseline: u64) {
    /// A time limit under this says how long its user will wait.
    const SHORT_WAIT: Duration = Duration::from_secs(5);
    for tick in 0_u64.. {
        std::thread::sleep(Duration::from_millis(10));
        let Some(budget) = shared.upgrade().map(Budget) else { return };
        let limits = budget.limits();
        if let Some(time) = limits.time.filter(|&time| started.elapsed() >= time) {
            let seconds = time.as_secs_f64();
            return budget
                .stop(Error::limit(format!("stopped after {seconds} s (--timeout)")).exceeding(Limit::Time));
        }
        let grown = resident().saturating_sub(baseline);
        if grown > limits.memory {
            return budget.stop(budget.out_of_memory().exceeding(Limit::Memory));
        }
        let is_long = started.elapsed() >= LONG_RUN.0 || grown >= LONG_RUN.1;
        if is_long && tick % 10 == 0 && limits.time.is_none_or(|time| time >= SHORT_WAIT) {
            budget.0.runaway_checks.fetch_add(1, SeqCst);
            budget.alert();
        }
    }
}
