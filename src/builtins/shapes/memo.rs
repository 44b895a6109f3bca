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
const INCOME: usize = 256;

/// Arguments of more words than this are digested once, rather than at every call.
const LARGE: usize = 128;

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
    surveyed: Option<(Digest, (u64, u64))>,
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
            surveyed: None,
            allowance: FIRST_ALLOWANCE,
            needed: 0,
        }
    }

    pub fn earn(&mut self, words: usize) {
        self.allowance = self.allowance.saturating_add(words);
    }

    /// While it trusts, only the arguments count.
    pub fn set_trust(&mut self, trusts: bool) {
        if self.survey.ignores_globals != trusts {
            (self.surveyed, self.survey.ignores_globals) = (None, trusts);
        }
    }

    /// The key, and the objects that were met in the arguments. `None` while the allowance is too small.
    pub fn key(
        &mut self,
        arguments: Object,
        is_down: bool,
        context: &mut Context,
    ) -> Option<(Key, Vec<Object>)> {
        self.earn(INCOME);
        let reach = self.reach(context)?;
        let mut reading = self.read(arguments, context)?;
        if reading.words > LARGE {
            // The list of the arguments is new at every call, so it is not worth knowing.
            let spine: Vec<Object> = context.heap.pairs(arguments).map(|(pair, _)| pair).collect();
            reading
                .objects
                .iter_mut()
                .filter(|object| spine.contains(object))
                .for_each(|pair| *pair = Object::VOID);
            self.survey.learn(&reading);
            context.heap.watch();
            reading = self.read(arguments, context)?;
        }
        Some((Key { reach, arguments: reading.digest, is_down }, reading.objects))
    }

    fn reach(&mut self, context: &mut Context) -> Option<Digest> {
        let now = (context.heap.changes(), context.heap.collections());
        match self.surveyed.take() {
            Some((digest, then)) if then == now => self.surveyed = Some((digest, then)),
            earlier => {
                // The collection has already cost as much as to survey the same objects again.
                if earlier.is_some_and(|(_, (changes, _))| changes == now.0) {
                    self.earn(self.survey.words);
                }
                self.survey.forget();
                let root = if self.survey.ignores_globals { Object::VOID } else { self.function };
                let reading = self.read(root, context)?;
                self.survey.learn(&reading);
                context.heap.watch();
                self.surveyed = Some((reading.digest, now));
            }
        }
        self.surveyed.map(|(digest, _)| digest)
    }

    fn read(&mut self, root: Object, context: &Context) -> Option<HashResult> {
        if self.allowance < self.needed {
            return None;
        }
        let reading = self.survey.read(root, self.allowance, context);
        (self.allowance, self.needed) = match &reading {
            Some(reading) => (self.allowance - reading.words, 0),
            None => (0, 2 * self.allowance),
        };
        reading
    }
}
