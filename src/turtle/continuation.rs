//! Scopes under continuations. A jump closes the scopes that it leaves, and opens again those that
//! it enters, each as it was when it was last left. So a generator and its caller keep their own.

use std::cell::RefCell;
use std::rc::Rc;

use super::fill::ParkedFills;
use super::{Scope, Turtle};

/// A scope that a continuation remembers, with the scopes round it.
pub struct Nesting {
    outer: Option<Rc<Nesting>>,
    /// Its index among the open scopes.
    index: usize,
    /// While it is closed: what it had within it.
    parked: RefCell<Option<Parked>>,
}

enum Parked {
    /// In world coordinates.
    Scope(Box<Scope>),
    Fills(ParkedFills),
}

impl Drop for Nesting {
    /// A million scopes must not be dropped by recursion.
    fn drop(&mut self) {
        let mut next = self.outer.take();
        while let Some(mut nesting) = next.and_then(Rc::into_inner) {
            next = nesting.outer.take();
        }
    }
}

impl Turtle {
    /// The scopes that are open. It costs only those that were opened since the last time.
    pub fn nesting(&mut self) -> Option<Rc<Nesting>> {
        for index in self.remembered.len()..self.scopes.len() {
            let outer = self.remembered.last().cloned();
            self.remembered.push(Rc::new(Nesting { outer, index, parked: RefCell::default() }));
        }
        self.remembered.last().cloned()
    }

    /// Makes these the open scopes. `None` is no scope at all.
    pub fn jump_to(&mut self, target: Option<&Rc<Nesting>>) {
        let is_open = |nesting: &Rc<Nesting>| {
            self.remembered.get(nesting.index).is_some_and(|open| Rc::ptr_eq(open, nesting))
        };
        let outward = std::iter::successors(target, |nesting| nesting.outer.as_ref());
        let entered: Vec<&Rc<Nesting>> = outward.take_while(|nesting| !is_open(nesting)).collect();
        self.close_to(target.map_or(0, |nesting| nesting.index + 1) - entered.len(), true);
        for nesting in entered.into_iter().rev() {
            self.absolute();
            let scope = match nesting.parked.take() {
                Some(Parked::Scope(inner)) => self.exchange(*inner),
                Some(Parked::Fills(fills)) => Scope::Fills(self.reopen_fills(fills)),
                None => Scope::Spent,
            };
            self.scopes.push(scope);
            self.remembered.push(nesting.clone());
        }
    }

    /// Closes a scope that has just been taken off the stack, and that a continuation may enter again.
    #[cold]
    pub(super) fn park(&mut self, scope: Scope, is_jump: bool) {
        let Some(nesting) = self.remembered.pop() else { return };
        *nesting.parked.borrow_mut() = Some(match scope {
            Scope::Fills(outer) => Parked::Fills(self.park_fills(outer, is_jump)),
            scope => {
                let mut inner = self.exchange(scope);
                if let Some(origin) = self.recording_origin() {
                    inner.relocate(origin);
                }
                Parked::Scope(Box::new(inner))
            }
        });
    }
}
