//! When work may use the thread pool that the whole process shares. While other work is under way, each piece stays on its
//! own thread: in the pool, a small picture would wait for a vast one, and run out of time.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::slice::ParallelSliceMut;

/// How many pieces of work are under way, apart from those that have the process to themselves.
pub(super) static UNDER_WAY: AtomicUsize = AtomicUsize::new(0);

/// The `with_min_len` of a parallel iterator.
pub fn least_share() -> usize {
    if UNDER_WAY.load(Relaxed) > 1 { usize::MAX } else { 1 }
}

/// An unstable sort, in the pool if that may be used.
pub fn sort_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Sync) {
    if least_share() == 1 { items.par_sort_unstable_by_key(key) } else { items.sort_unstable_by_key(key) }
}
