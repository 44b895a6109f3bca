//! Fingerprints everything that a call can read: its arguments, and whatever its function reaches through captured
//! variables and globals.
//!
//! A fingerprint is a 128-bit hash of a breadth-first traversal. An object counts by the position at which it was first
//! met, so the hash depends on contents and sharing, cycles included, and never on addresses.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};
use siphasher::sip128::{Hasher128, SipHasher13};

use crate::scheme::data::{Bytes, Kind, Object, Table, Text};
use crate::scheme::vm::Context;

pub type Fingerprint = u128;

/// Objects that need not be hashed again, for as long as nothing in the heap changes or moves.
#[derive(Default)]
pub struct HashCache {
    /// Each with the fingerprint of the traversal that met it, and its position in that.
    known: FxHashMap<Object, (Fingerprint, usize)>,
    /// The heap words that it took to hash them.
    pub words: usize,
    /// Whether a function counts by its code and its own variables alone.
    pub ignores_globals: bool,
}

pub struct HashResult {
    pub fingerprint: Fingerprint,
    /// In the order in which they were met. The contents of those in the cache were not visited.
    pub objects: Vec<Object>,
    pub words: usize,
}

impl HashCache {
    /// The fingerprint of the traversal that met the object, if one has.
    pub fn source_of(&self, object: Object) -> Option<Fingerprint> {
        self.known.get(&object).map(|(fingerprint, _)| *fingerprint)
    }

    pub fn clear(&mut self) {
        (self.known, self.words) = Default::default();
    }

    pub fn insert(&mut self, hashed: &HashResult) {
        self.words += hashed.words;
        for (position, &object) in hashed.objects.iter().enumerate() {
            self.known.entry(object).or_insert((hashed.fingerprint, position));
        }
    }

    /// Fingerprints all that `root` reaches. `None` if that would take more than `most_words`.
    pub fn hash_from(&self, root: Object, most_words: usize, context: &Context) -> Option<HashResult> {
        let mut traversal = Traversal {
            cache: self,
            context,
            hasher: SipHasher13::new(),
            objects: Vec::new(),
            positions: FxHashMap::default(),
            functions: FxHashSet::default(),
            words_left: most_words,
        };
        traversal.hash_reference(root);
        let mut next = 0;
        while let Some(&object) = traversal.objects.get(next) {
            if !self.known.contains_key(&object) {
                traversal.hash_contents(object)?;
            }
            next += 1;
        }
        let (digest, words) = (traversal.hasher.finish128().as_u128(), most_words - traversal.words_left);
        Some(HashResult { fingerprint: digest, objects: traversal.objects, words })
    }
}

struct Traversal<'a> {
    cache: &'a HashCache,
    context: &'a Context,
    hasher: SipHasher13,
    objects: Vec<Object>,
    positions: FxHashMap<Object, usize>,
    /// Those whose globals have been counted.
    functions: FxHashSet<Object>,
    words_left: usize,
}

impl Traversal<'_> {
    /// Hashes an atom by its value, and anything else by its position, queueing it if it is new.
    fn hash_reference(&mut self, object: Object) {
        let (heap, hasher) = (&self.context.heap, &mut self.hasher);
        hasher.write_u8(object.kind() as u8);
        match object.kind() {
            Kind::Symbol => heap.symbol_name(object).hash(hasher),
            Kind::Wide | Kind::Ratio | Kind::Big => {
                heap.to_number(object).exact().map(|it| it.into_raw()).hash(hasher)
            }
            // A continuation's calls are not the shape's own: to go on with them ends its recording.
            Kind::CallFrame => {}
            _ if !object.moves() => object.as_float().map_or(object, Object::from).hash(hasher),
            _ => {
                let position = *self.positions.entry(object).or_insert(self.objects.len());
                if position == self.objects.len() {
                    self.objects.push(object);
                }
                (position, self.cache.known.get(&object)).hash(hasher);
            }
        }
    }

    /// `None` once the words have run out. The length is hashed too, to mark where an object ends.
    fn spend(&mut self, words: usize) -> Option<()> {
        self.words_left = self.words_left.checked_sub(words + 1)?;
        self.hasher.write_usize(words);
        Some(())
    }

    fn hash_references(&mut self, objects: &[Object]) -> Option<()> {
        self.spend(objects.len()).map(|()| objects.iter().for_each(|&object| self.hash_reference(object)))
    }

    fn hash_contents(&mut self, object: Object) -> Option<()> {
        let heap = &self.context.heap;
        if let Some(Text { chars, .. }) = heap.get(object) {
            self.spend(chars.borrow().len() / 2).map(|()| chars.borrow().hash(&mut self.hasher))
        } else if let Some(Bytes(bytes)) = heap.get(object) {
            self.spend(bytes.borrow().len() / 8).map(|()| bytes.borrow().hash(&mut self.hasher))
        } else if let Some(table) = heap.get::<Table>(object) {
            self.spend(table.count())?;
            self.hash_references(table.entries().as_flattened())
        } else if let Some(external) = heap.external(object) {
            self.spend(0).map(|()| (heap.serial(object), external.progress()).hash(&mut self.hasher))
        } else {
            self.hash_references(heap.parts(object))?;
            let is_new_function = object.is(Kind::Closure) && self.functions.insert(heap.parts(object)[0]);
            if is_new_function && !self.cache.ignores_globals {
                let globals = self.context.globals_used_by(object).into_iter().map(|slot| heap.slot(slot));
                self.hash_references(&globals.collect::<Vec<Object>>())?;
            }
            Some(())
        }
    }
}
