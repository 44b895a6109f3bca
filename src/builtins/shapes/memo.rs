//! What one shape remembers, and how it tells that a call would do again what an earlier one did.
//!
//! A call's key is a digest of all that it can read. It is kept only if that key is the same after
//! it has run, which shows that it changed none of that. Digesting is paid for out of an allowance
//! that every call adds to, so it never costs more than a fixed multiple of running the calls.

use rustc_hash::FxHashMap;

use super::fingerprint::{Digest, HashCache, HashResult};
use crate::scheme::data::Object;
use crate::scheme::vm::Context;
use crate::turtle::{InheritedStateKey, Recording};

/// The words that the first call may digest, and that each later one adds.
const FIRST_ALLOWANCE: usize = 1 << 16;
const ALLOWANCE_PER_CALL: usize = 256;

/// Arguments of more words than this are digested once, rather than at every call.
const LARGE_ARGUMENTS: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    /// What the shape's function reaches.
    pub reach: Digest,
    arguments: Digest,
    is_down: bool,
}

#[derive(Clone, Copy)]
pub enum ResultPolicy {
    /// Each replay gives a copy.
    Copied,
    /// The same, while the heap's count of changes is this. The result holds objects from outside the call.
    CopiedUntil(u64),
    /// Each replay gives the very same object.
    Shared,
}

pub struct Recorded {
    pub recording: Recording,
    pub result: Object,
    pub keeping: ResultPolicy,
}

pub struct MemoTable {
    pub function: Object,
    /// By key, and by setting if that matters.
    pub recorded: FxHashMap<(Key, Option<InheritedStateKey>), Recorded>,
    pub survey: HashCache,
    /// The digest of what the function reaches, and the heap's changes and collections at the time.
    last_reach: Option<(Digest, (u64, u64))>,
    allowance: usize,
    /// The allowance to wait for, after one was too small.
    needed: usize,
}

impl MemoTable {
    pub fn new() -> Self {
        let (recorded, survey) = Default::default();
        Self {
            function: Object::VOID,
            recorded,
            survey,
            last_reach: None,
            allowance: FIRST_ALLOWANCE,
            needed: 0,
        }
    }

    pub fn earn(&mut self, words: usize) {
        self.allowance = self.allowance.saturating_add(words);
    }

    /// While it trusts, only the arguments count.
    pub fn set_trust(&mut self, is_pure: bool) {
        if self.survey.ignores_globals != is_pure {
            (self.last_reach, self.survey.ignores_globals) = (None, is_pure);
        }
    }

    /// The key, and the objects that were met in the arguments. `None` while the allowance is too small.
    pub fn key(
        &mut self,
        arguments: Object,
        is_down: bool,
        context: &mut Context,
    ) -> Option<(Key, Vec<Object>)> {
        self.earn(ALLOWANCE_PER_CALL);
        let reach = self.reach(context)?;
        let mut hashed = self.read(arguments, context)?;
        if hashed.words > LARGE_ARGUMENTS {
            // The list of the arguments is new at every call, so it is not worth knowing.
            let spine: Vec<Object> = context.heap.pairs(arguments).map(|(pair, _)| pair).collect();
            hashed
                .objects
                .iter_mut()
                .filter(|object| spine.contains(object))
                .for_each(|pair| *pair = Object::VOID);
            self.survey.learn(&hashed);
            context.heap.watch();
            hashed = self.read(arguments, context)?;
        }
        Some((Key { reach, arguments: hashed.digest, is_down }, hashed.objects))
    }

    fn reach(&mut self, context: &mut Context) -> Option<Digest> {
        let now = (context.heap.changes(), context.heap.collections());
        match self.last_reach.take() {
            Some((fingerprint, then)) if then == now => self.last_reach = Some((fingerprint, then)),
            earlier => {
                // The collection has already cost as much as to survey the same objects again.
                if earlier.is_some_and(|(_, (changes, _))| changes == now.0) {
                    self.earn(self.survey.words);
                }
                self.survey.forget();
                let root = if self.survey.ignores_globals { Object::VOID } else { self.function };
                let hashed = self.read(root, context)?;
                self.survey.learn(&hashed);
                context.heap.watch();
                self.last_reach = Some((hashed.digest, now));
            }
        }
        self.last_reach.map(|(fingerprint, _)| fingerprint)
    }

    fn read(&mut self, root: Object, context: &Context) -> Option<HashResult> {
        if self.allowance < self.needed {
            return None;
        }
        let hashed = self.survey.read(root, self.allowance, context);
        (self.allowance, self.needed) = match &hashed {
            Some(hashed) => (self.allowance - hashed.words, 0),
            None => (0, 2 * self.allowance),
        };
        hashed
    }
}
