//! Keeps a full stack, a panic or a refusal of the system's from ending the process.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crate::error::{Error, Result};
use crate::platform::IN_BROWSER;

pub fn refused_memory() -> Error {
    Error::limit("out of memory: the system will give Frond no more")
        .note("draw less, or raise the cap that ulimit -v or the container sets")
}

/// The error for a panic that only says that a stack or a thread could not be had.
fn refusal_in(panic: &str) -> Option<Error> {
    let signs = ["Cannot allocate memory", "Resource temporarily unavailable", "global thread pool"];
    signs.iter().any(|sign| panic.contains(sign)).then(refused_memory)
}

/// Runs one level of a recursion whose depth the user's input decides.
#[inline]
pub fn grow_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

/// Locks even after a panic on another thread, which has become that thread's error.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// The error for a panic.
pub fn panic_error(panic: &str) -> Error {
    refusal_in(panic).unwrap_or_else(|| {
        Error::input(format!("Frond could not go on: {panic}"))
            .note("this is a fault in Frond, not in your file")
    })
}

/// Turns a panic into an error, without the report that Rust would print.
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOK: Once = Once::new();
    // There a panic aborts, and only the playground's own hook can tell of it.
    if IN_BROWSER {
        return work();
    }
    HOOK.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_CATCHING.get() {
                report(panic)
            }
        }));
    });
    let outer = IS_CATCHING.replace(true);
    let result = catch_unwind_message(work);
    IS_CATCHING.set(outer);
    result.unwrap_or_else(|panic| Err(panic_error(&panic)))
}

/// Turns a panic into its message at no cost, within work that [`catch_panic`] runs already.
#[inline(always)]
pub fn catch_unwind_message<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        message.unwrap_or("a panic").to_owned()
    })
}
