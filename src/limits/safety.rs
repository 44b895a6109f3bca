//! Keeps a full stack, a panic or a refusal of the system's from ending the process.

use std::any::Any;
use std::cell::Cell;
use std::io::{Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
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
    let result = catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(outer);
    result.unwrap_or_else(|panic| match panic.downcast::<EmbeddersPanic>() {
        Ok(theirs) => resume_unwind(if outer { theirs } else { theirs.0 }),
        Err(panic) => Err(panic_error(message_of(&*panic))),
    })
}

struct EmbeddersPanic(Box<dyn Any + Send>);

/// Calls the embedder's own code. A panic in that is reported as Rust reports any, and passes through [`catch_panic`].
pub fn call_embedder<T>(work: impl FnOnce() -> T) -> T {
    if IN_BROWSER || !IS_CATCHING.replace(false) {
        return work();
    }
    let result = catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(true);
    result.unwrap_or_else(|panic| resume_unwind(Box::new(EmbeddersPanic(panic))))
}

/// The embedder's own reader or writer, used through [`call_embedder`].
pub struct EmbeddersStream<T>(pub T);

impl<T: Read> Read for EmbeddersStream<T> {
    fn read(&mut self, bytes: &mut [u8]) -> std::io::Result<usize> {
        call_embedder(|| self.0.read(bytes))
    }
}

impl<T: Write> Write for EmbeddersStream<T> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        call_embedder(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        call_embedder(|| self.0.flush())
    }
}

fn message_of(panic: &(dyn Any + Send)) -> &str {
    if let Some(EmbeddersPanic(inner)) = panic.downcast_ref() {
        return message_of(&**inner);
    }
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic")
}

/// Turns a panic into its message at no cost, within work that [`catch_panic`] runs already.
#[inline(always)]
pub fn catch_unwind_message<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| message_of(&*panic).to_owned())
}
