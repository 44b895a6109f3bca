//! Cancelling work from another thread, and seeing how far it has come.

use std::sync::{Arc, Mutex};

use super::{Budget, locked, watchdog};
use crate::error::Error;

/// Cancels the work of a [`Host`](crate::Host) from any thread: its runs, its sessions' calls, and the exports of
/// their scenes. Clones are the same handle.
///
/// ```
/// use frond::{ErrorKind, Handle, Host};
///
/// let handle = Handle::new();
/// let host = Host::new().handle(&handle);
/// let button = handle.clone();
/// std::thread::spawn(move || button.cancel());
/// assert_eq!(host.run_str("(let loop () (loop))").unwrap_err().kind(), ErrorKind::Interrupted);
///
/// handle.reset();
/// assert!(host.run_str("(forward 1)").is_ok());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Handle {
    /// It is locked for the whole of a cancel, which must not reach work that starts after a reset.
    is_cancelled: Arc<Mutex<bool>>,
}

/// How far some work has come, for a progress bar.
///
/// ```
/// # let handle = frond::Handle::new();
/// if let Some(progress) = handle.progress() {
///     println!("{} segments so far", progress.drawn);
/// }
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Roughly how many segments the script has drawn.
    pub drawn: u64,
    /// How many have gone to the current output.
    pub written: u64,
    /// How much of a lit picture is done.
    pub percent_lit: u64,
    /// In an animation: a word for what is being done to the frames, how many are done, and how many there are.
    pub frames: Option<(&'static str, u64, u64)>,
    /// The error with which the work is about to end, once it has been told to stop.
    pub stopped_by: Option<Error>,
}

impl Handle {
    /// A handle that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the work that is under way with [`ErrorKind::Interrupted`](crate::ErrorKind), and refuses any more until
    /// [`reset`](Self::reset). So it cannot come too early.
    pub fn cancel(&self) {
        let mut is_cancelled = locked(&self.is_cancelled);
        *is_cancelled = true;
        self.budgets().for_each(|budget| budget.interrupt());
    }

    /// Allows new work again.
    pub fn reset(&self) {
        *locked(&self.is_cancelled) = false;
    }

    /// Whether it has been cancelled, and not reset.
    pub fn is_cancelled(&self) -> bool {
        *locked(&self.is_cancelled)
    }

    /// How far the work has come. `None` while there is none.
    pub fn progress(&self) -> Option<Progress> {
        self.budgets().next().map(|budget| budget.progress())
    }

    fn budgets(&self) -> impl Iterator<Item = Budget> {
        let is_this = |other: &Self| Arc::ptr_eq(&self.is_cancelled, &other.is_cancelled);
        watchdog::budgets().into_iter().filter(move |budget| budget.handle().is_some_and(is_this))
    }
}
