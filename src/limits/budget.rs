//! One piece of work's share of the limits. Every long loop polls it.

use std::cell::RefCell;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::parallel::UNDER_WAY;
use super::{Account, Handle, Limits, Progress, catch_panic, locked, refused_memory, watchdog};
use crate::error::{Error, ErrorKind, Limit, Result, counted};
use crate::platform::{IN_BROWSER, resident};

/// A run is long once it has taken this much time or memory.
const LONG_RUN: (Duration, u64) = (Duration::from_secs(3), 256 << 20);

#[derive(Clone)]
pub struct Budget {
    shared: Arc<Shared>,
    segments: u64,
}

#[derive(Default)]
struct Shared {
    limits: Limits,
    /// `None` unless the watchdog has it.
    started: Option<Instant>,
    /// The bytes that the process held then, if its growth is the measure.
    baseline: u64,
    account: Option<Account>,
    stopped: AtomicBool,
    reason: OnceLock<Error>,
    runaway_checks: AtomicU64,
    on_alert: Mutex<Vec<Box<dyn Fn() + Send>>>,
    drawn: AtomicU64,
    written: AtomicU64,
    lit: AtomicU64,
    frames: Mutex<Option<(&'static str, u64, u64)>>,
}

thread_local! {
    static CURRENT: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

/// Calls its function when it is dropped, also by a panic.
struct Finally<F: FnMut()>(F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0()
    }
}

/// Swaps a budget with the thread's own while the work lasts.
#[inline(always)]
fn lend_to_thread<T>(budget: &mut Option<Budget>, work: impl FnOnce() -> T) -> T {
    let mut swap = || _ = CURRENT.try_with(|current| std::mem::swap(&mut *current.borrow_mut(), budget));
    swap();
    let _restore = Finally(swap);
    work()
}

/// A budget whose time runs until this is dropped. It suits work that comes as many short calls.
pub struct Running {
    pub budget: Budget,
    /// A clone that is lent to the thread, which is quicker than making one for each call.
    lent: Option<Budget>,
    is_watched: bool,
}

impl Running {
    /// Without `seeks_runaways`, the watchdog has it only if one of the limits needs that.
    pub fn start(account: &Account, limits: &Limits, seeks_runaways: bool) -> Result<Self> {
        let mut shared = Shared { limits: limits.clone(), ..Shared::default() };
        let needs_watchdog = limits.time.is_some() || limits.handle.is_some() || limits.measures_process;
        let is_watched = !IN_BROWSER && (seeks_runaways || needs_watchdog);
        shared.started = is_watched.then(Instant::now);
        match limits.measures_process {
            true => shared.baseline = resident(),
            false => shared.account = Some(account.clone()),
        }
        let budget = Budget { segments: limits.segments, shared: Arc::new(shared) };
        let running = Self { lent: Some(budget.clone()), budget, is_watched };
        if is_watched {
            watchdog::watch(&running.budget).map_err(|_| refused_memory())?;
        }
        if limits.handle.as_ref().is_some_and(Handle::is_cancelled) {
            running.budget.interrupt();
        }
        running.budget.check().map(|()| running)
    }

    /// As [`Budget::enter`], and fails if the budget is stopped, before the work or after it.
    #[inline(always)]
    pub fn perform<T>(&mut self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.budget.check()?;
        let done = lend_to_thread(&mut self.lent, work)?;
        self.budget.check().map(|()| done)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.is_watched {
            watchdog::forget(&self.budget);
        }
    }
}

impl Budget {
    /// A budget with no watchdog: only the segment limit and [`Budget::stop`] apply.
    pub fn unwatched(limits: Limits) -> Self {
        Self { segments: limits.segments, shared: Arc::new(Shared { limits, ..Shared::default() }) }
    }

    /// Does one piece of work under the limits. A panic in it becomes an error.
    pub fn run<T>(limits: &Limits, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        Self::run_on(&Account::default(), limits, work)
    }

    /// The same for work that goes on from earlier work, whose memory is in this account.
    pub fn run_on<T>(account: &Account, limits: &Limits, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        if IN_BROWSER {
            return work(&Self::unwatched(limits.clone()));
        }
        let (running, count) =
            (Running::start(account, limits, true)?, usize::from(!limits.measures_process));
        UNDER_WAY.fetch_add(count, Relaxed);
        let _end = Finally(|| {
            UNDER_WAY.fetch_sub(count, Relaxed);
        });
        running.budget.enter(|| catch_panic(|| work(&running.budget)))
    }

    /// Makes it the budget of this thread, for what has no other way to reach one, such as a [`super::Charge`].
    pub fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        lend_to_thread(&mut Some(self.clone()), work)
    }

    /// The budget that this thread has entered.
    pub fn current() -> Option<Self> {
        if IN_BROWSER { None } else { CURRENT.try_with(|current| current.borrow().clone()).ok().flatten() }
    }

    /// Checks that one, if there is one.
    pub fn check_current() -> Result<()> {
        Self::current().map_or(Ok(()), |budget| budget.check())
    }

    /// The same budget, for a side task with a limit of its own on segments.
    pub fn with_segments(&self, segments: u64) -> Self {
        Self { segments, ..self.clone() }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    #[inline]
    pub fn most_segments(&self) -> u64 {
        self.segments
    }

    pub fn most_memory(&self) -> u64 {
        self.shared.limits.memory
    }

    /// For work that follows from this, such as the export of its scene, and has what is left of its time.
    pub fn remaining_limits(&self) -> Limits {
        Limits { spent: self.spent(), ..self.shared.limits.clone() }
    }

    fn spent(&self) -> Duration {
        self.shared.limits.spent + self.shared.started.map_or(Duration::ZERO, |started| started.elapsed())
    }

    pub(super) fn account(&self) -> Option<&Account> {
        self.shared.account.as_ref()
    }

    pub(super) fn handle(&self) -> Option<&Handle> {
        self.shared.limits.handle.as_ref()
    }

    /// The bytes that its account may still take.
    pub fn spare_memory(&self) -> u64 {
        self.most_memory().saturating_sub(self.account().map_or(0, Account::bytes))
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.shared.stopped.load(Relaxed)
    }

    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.is_stopped() { self.reason() } else { Ok(()) }
    }

    #[cold]
    fn reason(&self) -> Result<()> {
        self.shared.reason.get().cloned().map_or(Ok(()), Err)
    }

    pub(super) fn interrupt(&self) {
        self.stop(Error::new(ErrorKind::Interrupted, "interrupted"));
    }

    pub fn stop(&self, reason: Error) {
        if self.shared.reason.set(reason).is_ok() {
            self.shared.stopped.store(true, SeqCst);
            self.alert();
        }
    }

    pub fn stop_for_memory(&self) {
        if !self.is_stopped() {
            self.stop(self.out_of_memory().exceeding(Limit::Memory));
        }
    }

    /// What the watchdog does at each tick.
    pub(super) fn enforce(&self, asks_for_runaway_check: bool) {
        /// A time limit under this says how long its user will wait.
        const SHORT_WAIT: Duration = Duration::from_secs(5);
        let (Shared { limits, baseline, .. }, spent) = (&*self.shared, self.spent());
        let memory = self.account().map_or_else(|| resident().saturating_sub(*baseline), Account::bytes);
        let is_long = spent >= LONG_RUN.0 || memory >= LONG_RUN.1;
        if let Some(time) = limits.time.filter(|&time| spent >= time) {
            let message = format!("stopped after {} s (--timeout)", time.as_secs_f64());
            self.stop(Error::limit(message).exceeding(Limit::Time));
        } else if limits.measures_process && memory > limits.memory {
            self.stop_for_memory();
        } else if is_long && asks_for_runaway_check && limits.time.is_none_or(|time| time >= SHORT_WAIT) {
            self.shared.runaway_checks.fetch_add(1, SeqCst);
            self.alert();
        }
    }

    /// Rises now and then in a run that has grown long. Each rise asks whether it is a runaway.
    #[inline]
    pub fn runaway_checks(&self) -> u64 {
        // With no watchdog and no clock, the asking itself measures the time.
        const ASKINGS_A_SECOND: u64 = 1 << 22;
        if IN_BROWSER {
            let asked = self.shared.runaway_checks.fetch_add(1, Relaxed);
            let is_long = asked >= LONG_RUN.0.as_secs() * ASKINGS_A_SECOND || resident() >= LONG_RUN.1;
            return if is_long { asked / (ASKINGS_A_SECOND / 16) } else { 0 };
        }
        self.shared.runaway_checks.load(Relaxed)
    }

    fn alert(&self) {
        locked(&self.shared.on_alert).iter().for_each(|hook| hook());
    }

    /// Runs `hook` when the work is stopped or due for a runaway check, to reach loops that cannot poll.
    #[cfg(feature = "jit")]
    pub fn on_alert(&self, hook: impl Fn() + Send + 'static) {
        let mut hooks = locked(&self.shared.on_alert);
        if self.shared.stopped.load(SeqCst) {
            hook();
        }
        hooks.push(Box::new(hook));
    }

    /// Refuses, before it is made, an allocation that would pass the memory limit.
    pub fn check_allocation(&self, count: usize, bytes_each: usize) -> Result<()> {
        if count as u128 * bytes_each as u128 > u128::from(self.spare_memory()) {
            return Err(self.out_of_memory());
        }
        self.check()
    }

    /// Refuses a number of segments that is known beforehand to pass the limit.
    pub fn check_segments(&self, count: u128) -> Result<()> {
        if count <= u128::from(self.segments) {
            return Ok(());
        }
        Err(Error::limit(format!(
            "the drawing has {}, past the limit of {} (--max-segments)",
            counted(count, "segment"),
            counted(self.segments, "segment"),
        )))
    }

    pub fn too_many_segments(&self) -> Error {
        let limit = counted(self.segments, "segment");
        Error::limit(format!("the drawing grew past the limit of {limit} (--max-segments)"))
            .exceeding(Limit::Segments)
    }

    pub fn out_of_memory(&self) -> Error {
        let limit = self.most_memory() >> 20;
        Error::limit(format!("this needs more than {limit} MiB of memory (--max-memory)"))
    }

    pub fn report_drawn(&self, segments: u64) {
        self.shared.drawn.store(segments, Relaxed);
    }

    pub fn report_written(&self, segments: u64) {
        self.shared.written.store(segments, Relaxed);
    }

    pub fn report_lit(&self, percent: u64) {
        self.shared.lit.store(percent, Relaxed);
    }

    pub fn report_frames(&self, doing: &'static str, done: u64, all: u64) {
        *locked(&self.shared.frames) = Some((doing, done, all));
    }

    pub(super) fn progress(&self) -> Progress {
        let Shared { drawn, written, lit, frames, .. } = &*self.shared;
        let [drawn, written, percent_lit] = [drawn, written, lit].map(|count| count.load(Relaxed));
        Progress { drawn, written, percent_lit, frames: *locked(frames), stopped_by: self.check().err() }
    }
}
