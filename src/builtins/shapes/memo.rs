//! The memo table of one shape, and the keys by which it tells that a call would do what an earlier one did.
//!
//! Scheme functions need not be pure, so a key is a fingerprint of all that the call can read. A call is stored only
//! if its key is the same after it has run, which shows that it changed none of that.
//!
//! Hashing is paid for out of an *allowance* of heap words, a token bucket that every call adds to. So it never costs
//! more than a fixed multiple of running the calls. A call that cannot afford a key simply runs.

use rustc_hash::FxHashMap;

use super::fingerprint::{Fingerprint, HashCache, HashResult};
use crate::builtins::World;
use crate::limits::Charge;
use crate::scheme::data::Object;
use crate::scheme::vm::Context;
use crate::turtle::{InheritedStateKey, Recording};

/// The words that the first call may hash, and that each later one adds.
const FIRST_ALLOWANCE: usize = 1 << 16;
const ALLOWANCE_PER_CALL: usize = 256;

/// Arguments of more words than this are hashed once, rather than at every call.
const LARGE_ARGUMENTS: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    /// Of all that the shape's function can reach, through captured variables and globals.
    pub reach: Fingerprint,
    arguments: Fingerprint,
    is_down: bool,
}

/// How a hit gives the call's result.
#[derive(Clone, Copy)]
pub enum ResultPolicy {
    /// Each replay gives a copy.
    Copied,
    /// The same, while the heap's count of changes is this. The result holds objects from outside the call.
    CopiedUntil(u64),
    /// Each replay gives the very same object.
    Shared,
}

pub struct MemoEntry {
    pub recording: Recording,
    pub result: Object,
    pub policy: ResultPolicy,
}

/// The fingerprint of what the function reaches. It holds while the heap's two counts stay the same.
#[derive(Clone, Copy)]
struct CachedReach {
    fingerprint: Fingerprint,
    changes: u64,
    collections: u64,
}

pub struct MemoTable {
    pub function: Object,
    /// By key, and by the turtle's inherited state if the drawing depends on that.
    pub entries: FxHashMap<(Key, Option<InheritedStateKey>), MemoEntry>,
    /// What the entries have taken since the table was last emptied, and the embedder's call and the seed of its last use.
    pub bytes: usize,
    call_by_host: u64,
    seed: u64,
    /// For the entries without their parts.
    charge: Charge,
    pub hashes: HashCache,
    last_reach: Option<CachedReach>,
    allowance: usize,
    /// The allowance to wait for after one was too small. It doubles each time, as in exponential backoff.
    needed: usize,
}

impl MemoTable {
    pub fn new() -> Self {
        let function = Object::VOID;
        let (entries, bytes, call_by_host, seed, charge, hashes, last_reach, needed) = Default::default();
        Self {
            function,
            entries,
            bytes,
            call_by_host,
            seed,
            charge,
            hashes,
            last_reach,
            allowance: FIRST_ALLOWANCE,
            needed,
        }
    }

    pub fn insert(&mut self, key: Key, entry: MemoEntry) {
        self.bytes += entry.recording.own_bytes() + size_of::<(Key, InheritedStateKey, MemoEntry)>();
        self.entries.insert((key, entry.recording.inherited), entry);
        self.charge.raise_to(self.entries.capacity() * size_of::<(Key, InheritedStateKey, MemoEntry)>());
    }

    /// A session may call a shape with new arguments for ever. So from one of its calls to the next, a table that has
    /// grown large is emptied. So is one from another seed, on which `noise` depends.
    pub fn evict_if_due(&mut self, world: &World) {
        const MOST_BYTES: usize = 4 << 20;
        let is_new_call =
            std::mem::replace(&mut self.call_by_host, world.calls_by_host) != world.calls_by_host;
        let is_new_seed = std::mem::replace(&mut self.seed, world.seed) != world.seed;
        let is_large = || self.bytes > MOST_BYTES.min((world.turtle.budget().spare_memory() / 16) as usize);
        if is_new_seed || (is_new_call && is_large()) {
            (self.entries, self.bytes, self.charge) = Default::default();
        }
    }

    pub fn add_allowance(&mut self, words: usize) {
        self.allowance = self.allowance.saturating_add(words);
    }

    /// While the function is assumed to be pure, only its arguments count.
    pub fn set_assumed_pure(&mut self, is_pure: bool) {
        if self.hashes.ignores_globals != is_pure {
            (self.last_reach, self.hashes.ignores_globals) = (None, is_pure);
        }
    }

    /// The key, and the objects that were met in the arguments. `None` while the allowance is too small.
    pub fn key(
        &mut self,
        arguments: Object,
        is_down: bool,
        context: &mut Context,
    ) -> Option<(Key, Vec<Object>)> {
        self.add_allowance(ALLOWANCE_PER_CALL);
        let reach = self.reach(context)?;
        let mut hashed = self.read(arguments, context)?;
        if hashed.words > LARGE_ARGUMENTS {
            // The list of the arguments is new at every call, so it is not worth caching.
            let spine: Vec<Object> = context.heap.pairs(arguments).map(|(pair, _)| pair).collect();
            let in_spine = hashed.objects.iter_mut().filter(|object| spine.contains(object));
            in_spine.for_each(|pair| *pair = Object::VOID);
            self.hashes.insert(&hashed);
            context.heap.watch();
            hashed = self.read(arguments, context)?;
        }
        Some((Key { reach, arguments: hashed.fingerprint, is_down }, hashed.objects))
    }

    fn reach(&mut self, context: &mut Context) -> Option<Fingerprint> {
        let (changes, collections) = (context.heap.changes(), context.heap.collections());
        match self.last_reach {
            Some(last) if last.changes != changes => {}
            Some(last) if last.collections == collections => return Some(last.fingerprint),
            // Objects have only moved, and that garbage collection has cost as much as hashing them again will.
            Some(_) => self.add_allowance(self.hashes.words),
            None => {}
        }
        self.last_reach = None;
        self.hashes.clear();
        let root = if self.hashes.ignores_globals { Object::VOID } else { self.function };
        let hashed = self.read(root, context)?;
        self.hashes.insert(&hashed);
        context.heap.watch();
        self.last_reach = Some(CachedReach { fingerprint: hashed.fingerprint, changes, collections });
        Some(hashed.fingerprint)
    }

    /// Hashes what `root` reaches, and pays for it. A try that runs out spends the whole allowance.
    fn read(&mut self, root: Object, context: &Context) -> Option<HashResult> {
        if self.allowance < self.needed {
            return None;
        }
        let hashed = self.hashes.hash_from(root, self.allowance, context);
        (self.allowance, self.needed) = match &hashed {
            Some(hashed) => (self.allowance - hashed.words, 0),
            None => (0, 2 * self.allowance),
        };
        hashed
    }
}
