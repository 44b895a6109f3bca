//! Hash tables. Keys are compared with `equal?`, and keep the order in which they were first set.

use std::cell::RefCell;

use hashbrown::HashTable;

use super::external::Foreign;
use super::heap::Heap;
use super::object::{Kind, Object};

#[derive(Default)]
pub struct Table(RefCell<Contents>);

#[derive(Default)]
struct Contents {
    /// A removed entry stays as a tombstone, with an unbound key, until the next rebuild.
    entries: Vec<Entry>,
    /// Positions in `entries`.
    index: HashTable<u32>,
    /// Whether a collection has changed the hash of some key.
    stale: bool,
}

struct Entry {
    key: Object,
    value: Object,
    hash: u64,
    hash_moves: bool,
}

impl Contents {
    #[inline]
    fn find(&mut self, heap: &Heap, key: Object, hash: u64) -> Option<usize> {
        if self.stale {
            self.rebuild(heap);
        }
        let holds_key = |&at: &u32| {
            let entry = &self.entries[at as usize];
            entry.key == key || (entry.hash == hash && heap.equal(entry.key, key))
        };
        self.index.find(hash, holds_key).map(|&at| at as usize)
    }

    #[cold]
    fn rebuild(&mut self, heap: &Heap) {
        self.entries.retain(|entry| entry.key != Object::UNBOUND);
        self.entries.shrink_to(2 * self.entries.len());
        for entry in self.entries.iter_mut().filter(|entry| entry.hash_moves) {
            (entry.hash, entry.hash_moves) = heap.hash(entry.key);
        }
        (self.index, self.stale) = (HashTable::with_capacity(self.entries.len()), false);
        (0..self.entries.len()).for_each(|at| self.add_to_index(at));
    }

    #[inline]
    fn add_to_index(&mut self, at: usize) {
        self.index.insert_unique(self.entries[at].hash, at as u32, |&at| self.entries[at as usize].hash);
    }
}

impl Table {
    /// What one more key costs, with its share of the room that is kept free.
    pub const ENTRY_BYTES: usize = 2 * size_of::<Entry>();

    pub fn count(&self) -> usize {
        self.0.borrow().index.len()
    }

    #[inline]
    pub fn get(&self, heap: &Heap, key: Object) -> Option<Object> {
        let contents = &mut *self.0.borrow_mut();
        contents.find(heap, key, heap.hash(key).0).map(|at| contents.entries[at].value)
    }

    /// Returns whether the key is new.
    #[inline]
    pub fn set(&self, heap: &Heap, key: Object, value: Object) -> bool {
        let (contents, (hash, hash_moves)) = (&mut *self.0.borrow_mut(), heap.hash(key));
        if let Some(at) = contents.find(heap, key, hash) {
            contents.entries[at].value = value;
            return false;
        }
        contents.entries.push(Entry { key, value, hash, hash_moves });
        contents.add_to_index(contents.entries.len() - 1);
        true
    }

    pub fn remove(&self, heap: &Heap, key: Object) {
        let (contents, (hash, _)) = (&mut *self.0.borrow_mut(), heap.hash(key));
        let Some(at) = contents.find(heap, key, hash) else { return };
        if let Ok(found) = contents.index.find_entry(hash, |&other| other as usize == at) {
            found.remove();
        }
        contents.entries[at] = Entry { key: Object::UNBOUND, value: Object::VOID, hash, hash_moves: false };
        if contents.entries.len() > 2 * contents.index.len() + 8 {
            contents.rebuild(heap);
        }
    }

    /// Each key with its value, in order.
    pub fn entries(&self) -> Vec<[Object; 2]> {
        let contents = self.0.borrow();
        let present = contents.entries.iter().filter(|entry| entry.key != Object::UNBOUND);
        present.map(|entry| [entry.key, entry.value]).collect()
    }
}

impl Foreign for Table {
    fn noun(&self) -> &'static str {
        "hash-table"
    }

    fn weight(&self) -> usize {
        size_of::<Self>() + self.0.borrow().entries.len() * Self::ENTRY_BYTES
    }

    fn trace(&self, visit: &mut dyn FnMut(&mut Object)) {
        let contents = &mut *self.0.borrow_mut();
        for entry in &mut contents.entries {
            visit(&mut entry.key);
            visit(&mut entry.value);
            contents.stale |= entry.hash_moves;
        }
    }

    fn kind(&self) -> Kind {
        Kind::Table
    }
}
