//! Gives an interpreter the large native stack that it needs.

use std::cell::Cell;
use std::sync::OnceLock;

/// What running code needs, which grows the stack itself where its depth is up to the script.
const ENOUGH: usize = 1 << 20;

thread_local! {
    static HAS_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Deeply nested syntax and trees are freed recursively, so code is expanded, garbage is collected and an interpreter is
/// dropped on a stack with room for that. Its pages cost nothing until they are touched.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            HAS_LARGE_STACK.set(self.0);
        }
    }
    if HAS_LARGE_STACK.get() && has_room() {
        return work();
    }
    // Under a cap on address space, take what leaves room for the heap.
    let available = |size: &usize| {
        std::thread::Builder::new().stack_size(3 * size).spawn(|| ()).is_ok_and(|probe| probe.join().is_ok())
    };
    static SIZE: OnceLock<usize> = OnceLock::new();
    // 256 MiB, 64 MiB, or else 16 MiB.
    let size = *SIZE.get_or_init(|| [1 << 28, 1 << 26].into_iter().find(available).unwrap_or(1 << 24));
    let _restore = Restore(HAS_LARGE_STACK.replace(true));
    stacker::grow(size, work)
}

/// For a call of code that is compiled already. Making a large stack would take longer than many a call does.
pub fn on_enough_stack<T>(work: impl FnOnce() -> T) -> T {
    if has_room() { work() } else { on_large_stack(work) }
}

fn has_room() -> bool {
    stacker::remaining_stack().is_some_and(|left| left >= ENOUGH)
}
