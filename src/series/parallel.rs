//! Runs numbered jobs on all cores, and hands over their results in order. Only a few wait at any time.

use std::ops::RangeInclusive;
use std::sync::{Mutex, mpsc};

use crate::error::Result;
use crate::host::on_large_stack;
use crate::limits::{Budget, catch_panic, locked};
use crate::platform::IN_BROWSER;

/// The first error stops the budget, and with it the jobs that are under way.
pub fn map_in_order<T: Send>(
    numbers: RangeInclusive<u64>,
    budget: &Budget,
    work: impl Fn(u64) -> Result<T> + Sync,
    mut gather: impl FnMut(u64, T) -> Result<()>,
) -> Result<()> {
    if IN_BROWSER {
        return numbers.into_iter().try_for_each(|number| gather(number, work(number)?));
    }
    let threads = rayon::current_num_threads();
    let (queue, results) = mpsc::sync_channel(threads);
    let waiting = Mutex::new(Some((numbers, queue)));
    // Hands out the next number, and queues the channel for its result. A full queue makes the workers wait.
    let next = || {
        let mut waiting = locked(&waiting);
        let (mut numbers, queue) = waiting.take()?;
        let (number, (result_sender, result_receiver)) = (numbers.next()?, mpsc::sync_channel(1));
        queue.send((number, result_receiver)).ok()?;
        *waiting = Some((numbers, queue));
        Some((number, result_sender))
    };
    let worker = || {
        while let Some((number, result_sender)) = next() {
            // After an error nobody waits for it.
            let _ = result_sender.send(catch_panic(|| work(number)));
        }
    };
    std::thread::scope(|scope| {
        // Dropped before the workers are waited for, which is what stops them.
        let results = results.into_iter();
        (0..threads).for_each(|_| drop(scope.spawn(|| budget.enter(|| on_large_stack(worker)))));
        results
            .flat_map(|(number, result_receiver)| Some((number, result_receiver.recv().ok()?)))
            .try_for_each(|(number, result)| gather(number, result?))
            .inspect_err(|error| budget.stop(error.clone()))
    })
}
