//! Saves and restores the turtle's scopes for continuations.
//!
//! A jump to a continuation closes the scopes that it leaves, and opens again those that it enters, each as it was
//! when it was last left. So a generator and its caller keep their own.

use std::sync::{Arc, Mutex};

use super::fill::SuspendedFills;
use super::skeleton::Keeper;
use super::{Scope, Turtle};
use crate::limits::{Charge, locked};

/// A scope that a continuation remembers, with the scopes round it.
pub struct SavedScope {
    outer: Option<Arc<SavedScope>>,
    /// Its index among the open scopes.
    index: usize,
    /// While it is closed: the state that was in force within it.
    suspended: Mutex<Option<SuspendedScope>>,
    _charge: Charge,
}

enum SuspendedScope {
    /// In world coordinates.
    Scope(Box<Scope>),
    Fills(SuspendedFills),
}

impl Drop for SavedScope {
    /// A million scopes must not be dropped by recursion.
    fn drop(&mut self) {
        let mut next = self.outer.take();
        while let Some(mut saved) = next.and_then(Arc::into_inner) {
            next = saved.outer.take();
        }
    }
}

impl Turtle {
    /// The scopes that are open. It costs only those that were opened since the last time.
    pub fn saved_scopes(&mut self) -> Option<Arc<SavedScope>> {
        for index in self.saved.len()..self.scopes.len() {
            let outer = self.saved.last().cloned();
            let _charge = Charge::of(size_of::<SavedScope>() + size_of::<Scope>());
            self.saved.push(Arc::new(SavedScope { outer, index, suspended: Mutex::default(), _charge }));
        }
        self.saved.last().cloned()
    }

    /// Whether these are the open scopes.
    #[cfg(not(target_family = "wasm"))]
    pub fn is_within(&self, scopes: Option<&Arc<SavedScope>>) -> bool {
        self.saved.len() == self.scopes.len() && self.saved.last().map(Arc::as_ptr) == scopes.map(Arc::as_ptr)
    }

    /// Makes these the open scopes. `None` is no scope at all.
    pub fn restore_scopes(&mut self, target: Option<&Arc<SavedScope>>) {
        let is_open = |saved: &Arc<SavedScope>| {
            self.saved.get(saved.index).is_some_and(|open| Arc::ptr_eq(open, saved))
        };
        let outward = std::iter::successors(target, |saved| saved.outer.as_ref());
        let entered: Vec<&Arc<SavedScope>> = outward.take_while(|saved| !is_open(saved)).collect();
        self.close_to(target.map_or(0, |saved| saved.index + 1) - entered.len(), true);
        for saved in entered.into_iter().rev() {
            self.invalidate_recordings();
            let suspended = locked(&saved.suspended).take();
            let scope = match suspended {
                Some(SuspendedScope::Scope(inner)) => {
                    if let Scope::Copy(_) = *inner {
                        self.note_branch(Keeper::Scope(self.scopes.len()));
                    }
                    self.exchange(*inner)
                }
                Some(SuspendedScope::Fills(fills)) => Scope::Fills(self.reopen_fills(fills)),
                None => Scope::Inert,
            };
            self.scopes.push(scope);
            self.saved.push(saved.clone());
        }
    }

    /// Closes a scope that has just been taken off the stack, and that a continuation may enter again.
    #[cold]
    pub(super) fn suspend(&mut self, scope: Scope, is_jump: bool) {
        let Some(saved) = self.saved.pop() else { return };
        *locked(&saved.suspended) = Some(match scope {
            Scope::Fills(outer) => SuspendedScope::Fills(self.suspend_fills(outer, is_jump)),
            scope => {
                let mut inner = self.exchange(scope);
                if let Some(origin) = self.recording_origin() {
                    inner.relocate(origin);
                }
                SuspendedScope::Scope(Box::new(inner))
            }
        });
    }
}
