//! Gives an interpreter the large native stack that it needs.

use std::sync::OnceLock;

/// Deeply nested syntax and trees are freed recursively, so an interpreter is made, used and dropped
/// on a stack with room for that. Its pages cost nothing until they are touched.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(not(target_family = "wasm"))]
    super::steel::suppress_steel_home();
    // Under a cap on address space, take what leaves room for the heap.
    let available = |size: &usize| {
        std::thread::Builder::new().stack_size(3 * size).spawn(|| ()).is_ok_and(|probe| probe.join().is_ok())
    };
    static SIZE: OnceLock<usize> = OnceLock::new();
    // 256 MiB, 64 MiB, or else 16 MiB.
    let size = *SIZE.get_or_init(|| [1 << 28, 1 << 26].into_iter().find(available).unwrap_or(1 << 24));
    stacker::grow(size, work)
}
