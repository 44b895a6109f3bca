//! Counts the memory of one run, apart from the rest of the process.
//!
//! A library cannot see the allocator. So whatever a script or a file can make large holds a [`Charge`] of about its
//! size: the heap, code, parts, and the buffers of the exporters.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Budget;
use crate::error::Result;

/// The sum of one run's or one session's charges.
#[derive(Clone, Default)]
pub struct Account(Arc<AtomicUsize>);

impl Account {
    pub fn bytes(&self) -> u64 {
        self.0.load(Relaxed) as u64
    }
}

/// Bytes that count against the account of the thread's budget, until it is dropped. One that takes the account past
/// the limit stops the budget.
#[derive(Default)]
pub struct Charge {
    bytes: AtomicUsize,
    account: Option<Account>,
}

impl Charge {
    pub fn of(bytes: usize) -> Self {
        let mut charge = Self::default();
        charge.set(bytes);
        charge
    }

    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// For something that grows by small steps. It runs a little ahead, so that it is nearly always one comparison.
    #[inline]
    pub fn raise_to(&mut self, bytes: usize) {
        if bytes > *self.bytes.get_mut() {
            self.set(bytes + bytes / 16 + 256);
        }
    }

    #[inline(never)]
    pub fn set(&mut self, bytes: usize) {
        let grows = bytes > self.bytes();
        self.release();
        *self.bytes.get_mut() = bytes;
        let Some(budget) = Budget::current() else { return self.account = None };
        self.account = budget.account().cloned();
        if let Some(Account(sum)) = &self.account
            && (sum.fetch_add(bytes, Relaxed) + bytes) as u64 > budget.most_memory()
            && grows
        {
            budget.stop_for_memory();
        }
    }

    /// Ends it early, for something that the embedder has taken over.
    pub fn release(&self) {
        if let Some(Account(sum)) = &self.account {
            sum.fetch_sub(self.bytes.swap(0, Relaxed), Relaxed);
        } else {
            self.bytes.store(0, Relaxed);
        }
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        Self::of(self.bytes())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.release();
    }
}

/// A charge for all that a loop has made so far.
#[derive(Default)]
pub struct RunningCharge {
    bytes: usize,
    charge: Charge,
}

impl RunningCharge {
    /// Fails if the thread's budget has been stopped, though it looks only now and then.
    #[inline]
    pub fn add(&mut self, bytes: usize) -> Result<()> {
        const STEP: usize = 1 << 16;
        self.bytes += bytes;
        if self.bytes < self.charge.bytes() + STEP {
            return Ok(());
        }
        self.charge.set(self.bytes);
        Budget::check_current()
    }
}

type IsHeld = Arc<dyn Fn() -> bool + Send + Sync>;

/// A charge for shared values, such as the names of layers, each for as long as anything holds it.
#[derive(Clone, Default)]
pub struct SharedCharges {
    /// Each with its bytes.
    values: Vec<(IsHeld, usize)>,
    uncharged: usize,
    charge: Charge,
}

impl SharedCharges {
    pub fn add<T: ?Sized + Send + Sync + 'static>(&mut self, value: &Arc<T>, bytes: usize, budget: &Budget) {
        const OVERHEAD: usize = 160;
        if budget.account().is_none() {
            return;
        }
        let value = Arc::downgrade(value);
        self.values.push((Arc::new(move || value.strong_count() > 0), bytes + OVERHEAD));
        self.uncharged += bytes + OVERHEAD;
        if self.uncharged > self.charge.bytes() / 4 + (1 << 16) {
            self.values.retain(|(is_held, _)| is_held());
            self.charge.set(self.values.iter().map(|(_, bytes)| bytes).sum());
            self.uncharged = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn only_charges_that_are_held_at_once_add_up() {
        let passes = |is_first_kept: bool| {
            let work = |budget: &Budget| {
                let _first = Some(Charge::of(600)).filter(|_| is_first_kept);
                let _second = Charge::of(600);
                budget.check()
            };
            Budget::run(&Limits { memory: 1000, ..Limits::default() }, work).is_err()
        };
        assert_eq!([false, true].map(passes), [false, true]);
    }
}
