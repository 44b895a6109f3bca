//! The garbage-collected heap: one array of words with bump allocation, and a table of Rust values (the
//! externals) beside it.
//!
//! Allocation never collects. It only makes [`Heap::is_full`] true, and the VM collects at its next
//! safepoint, where it knows all the roots. So a primitive may hold objects in ordinary Rust variables.

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::external::{Foreign, Text};
use super::gc::{Collector, External};
use super::object::{Kind, Object};
use super::symbols::{Name, Symbols};
use crate::limits::{Budget, Charge};

/// A root of the heap: a global variable, a constant, or a register of the VM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

#[derive(PartialEq, Eq, Hash)]
pub struct RecordType {
    pub name: String,
    pub fields: Vec<Name>,
    /// Whether `equal?` compares the fields, as it does for the student language's structures.
    pub transparent: bool,
}

#[derive(Default)]
pub struct Heap {
    /// Those from `top` on are free.
    words: Vec<Object>,
    top: usize,
    /// The `top` at which a collection is due. Externals bring it down by their weight.
    limit: usize,
    /// The lesser of `limit` and the number of words, and where the words are, for native code.
    end: usize,
    address: usize,
    externals: Vec<External>,
    externals_made: u64,
    roots: Vec<Object>,
    symbols: Symbols,
    record_types: Vec<Rc<RecordType>>,
    record_layouts: FxHashSet<Rc<RecordType>>,
    /// The write barrier: the lowest index that has been written to since [`Heap::changes`] last looked. If
    /// that is below `watched`, `changes` goes up by one, and nothing is watched until [`Heap::watch`].
    oldest_change: usize,
    watched: usize,
    changes: u64,
    collections: u64,
    /// For what was live at the last collection.
    live: Charge,
}

/// The words allocated between two collections, at least: 2 MiB, which stay in the processor's cache.
const LEAST_ROOM: usize = 1 << 18;

/// Up to this many words, a heap gets room for several times its live data rather than once.
const GENEROUS_ROOM: usize = 1 << 22;

/// The words that may be allocated before the next collection, when this many have survived the last.
/// A collection's cost follows the live data, so the room grows with it.
fn room_after(live: usize) -> usize {
    live.max((4 * live).clamp(LEAST_ROOM, GENEROUS_ROOM))
}

/// The words that an external or a symbol costs beyond its own weight.
const OVERHEAD: usize = 8;

/// The offsets of the fields that native code uses to allocate, read and write.
#[cfg(feature = "jit")]
impl Heap {
    pub const TOP: usize = std::mem::offset_of!(Self, top);
    pub const END: usize = std::mem::offset_of!(Self, end);
    pub const ADDRESS: usize = std::mem::offset_of!(Self, address);
    pub const OLDEST_CHANGE: usize = std::mem::offset_of!(Self, oldest_change);

    /// Whether native code can allocate this many words.
    pub fn has_room(&self, words: usize) -> bool {
        self.top + words <= self.end
    }

    /// Makes room for native code to allocate this many words, or else makes a collection due.
    pub fn make_room(&mut self, words: usize) {
        if self.top + words > self.limit {
            self.limit = self.top;
            self.update_window();
        } else {
            self.grow(self.top + words);
        }
    }

    /// The address of the first slot. It is valid until a slot is added.
    pub fn slots_address(&mut self) -> usize {
        self.roots.as_mut_ptr().expose_provenance()
    }
}

impl Heap {
    pub fn new() -> Self {
        Self { limit: LEAST_ROOM, ..Self::default() }
    }

    /// Takes `size` words, and returns the index of the first.
    #[inline]
    fn allocate(&mut self, size: usize) -> usize {
        let start = self.top;
        if start + size > self.words.len() {
            self.grow(start + size);
        }
        self.top += size;
        start
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        let length = needed + (needed / 8).max(1 << 12);
        assert!(u32::try_from(length).is_ok(), "the script's data have outgrown 32 GiB");
        if length > self.words.capacity() {
            self.words.reserve_exact(length.max(self.limit) + length / 4 - self.words.len());
        }
        self.words.resize(length, Object::VOID);
        self.update_window();
    }

    fn update_window(&mut self) {
        self.end = self.limit.min(self.words.len());
        self.address = self.words.as_mut_ptr().expose_provenance();
    }

    /// Counts memory that an external has taken toward the next collection.
    pub fn charge(&mut self, bytes: usize) {
        self.limit = self.limit.saturating_sub(bytes.div_ceil(size_of::<Object>()));
        self.end = self.end.min(self.limit);
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.top >= self.limit
    }

    /// Collects garbage. The roots are the slots, and the objects that `roots` hands to the collector.
    pub fn collect(&mut self, roots: impl FnOnce(&mut Collector)) {
        self.changes();
        let externals = std::mem::take(&mut self.externals);
        let mut collector = Collector::new(&mut self.words[..self.top], externals, &mut self.symbols);
        self.roots.iter_mut().for_each(|root| collector.keep(root));
        roots(&mut collector);
        let survivors;
        (survivors, self.externals) = collector.finish();
        self.top = survivors.len();
        let weight = |external: &External| OVERHEAD + external.value.weight() / size_of::<Object>();
        let live = self.top
            + self.roots.len()
            + self.record_types.len()
            + self.externals.iter().map(weight).sum::<usize>()
            + self.symbols.sweep().map(|name| OVERHEAD + name.len() / size_of::<Object>()).sum::<usize>();
        let charged_apart = self.externals.iter().filter(|external| external.value.has_own_charge());
        let beyond_itself =
            |external: &External| external.value.weight().saturating_sub(size_of_val(&*external.value));
        let charged_apart = charged_apart.map(beyond_itself).sum::<usize>() / size_of::<Object>();
        // A collection needs room for a copy of the words.
        self.live.set((live + self.top - charged_apart) * size_of::<Object>());
        // Near the limit on memory, collections come sooner.
        let spare = Budget::current()
            .map_or(u64::MAX, |budget| budget.spare_memory() / 2 / size_of::<Object>() as u64);
        let affordable = usize::try_from(spare).unwrap_or(usize::MAX).max(live / 16).max(LEAST_ROOM);
        self.limit = self.top + room_after(live).min(affordable);
        // The old array is reused, unless it is very large or far larger than the heap now needs.
        if self.words.len() <= 2 * self.limit.min(2 * GENEROUS_ROOM) {
            // The old words are still in the cache, and need not be cleared.
            self.words[..self.top].copy_from_slice(&survivors);
        } else {
            self.words = survivors;
            self.words.shrink_to(self.limit + self.limit / 4);
        }
        self.update_window();
        (self.watched, self.collections) = (self.top.max(1), self.collections + 1);
    }

    /// How many collections there have been. Objects' bits are valid only while this stays the same.
    pub fn collections(&self) -> u64 {
        self.collections
    }

    /// From now on, [`Heap::changes`] notices a change to anything that exists now.
    pub fn watch(&mut self) {
        self.changes();
        self.watched = self.top.max(1);
    }

    /// A number that stays the same while nothing that is watched has changed.
    pub fn changes(&mut self) -> u64 {
        if std::mem::replace(&mut self.oldest_change, usize::MAX) < self.watched {
            (self.changes, self.watched) = (self.changes + 1, 0);
        }
        self.changes
    }

    /// The write barrier for an external or a global. Call it after changing one.
    pub fn note_change(&mut self) {
        self.oldest_change = 0;
    }

    pub fn slot_count(&self) -> usize {
        self.roots.len()
    }

    pub fn add_slot(&mut self, object: Object) -> Slot {
        self.roots.push(object);
        Slot(self.roots.len() as u32 - 1)
    }

    #[inline]
    pub fn slot(&self, Slot(slot): Slot) -> Object {
        self.roots[slot as usize]
    }

    #[inline]
    pub fn set_slot(&mut self, Slot(slot): Slot, object: Object) {
        self.roots[slot as usize] = object;
    }

    #[inline]
    pub fn cons(&mut self, car: Object, cdr: Object) -> Object {
        let at = self.allocate(2);
        self.words[at..at + 2].copy_from_slice(&[car, cdr]);
        Object::tagged(Kind::Pair, at as u32)
    }

    /// The `car` and the `cdr`, if it is a pair.
    #[inline]
    pub fn pair(&self, object: Object) -> Option<(Object, Object)> {
        object.is(Kind::Pair).then(|| (self.word(object, 0), self.word(object, 1)))
    }

    pub fn new_box(&mut self, content: Object) -> Object {
        let at = self.allocate(1);
        self.words[at] = content;
        Object::tagged(Kind::Box, at as u32)
    }

    /// One word of an object that has that many.
    #[inline]
    pub fn word(&self, object: Object, offset: usize) -> Object {
        self.words[object.index() + offset]
    }

    #[inline]
    pub fn set_word(&mut self, object: Object, offset: usize, word: Object) {
        self.oldest_change = self.oldest_change.min(object.index());
        self.words[object.index() + offset] = word;
    }

    /// A vector, a record or the like, with its items still to be written.
    #[inline]
    pub fn new_block(&mut self, kind: Kind, length: usize) -> (Object, &mut [Object]) {
        let at = self.allocate(1 + length);
        self.words[at] = Object::count(length);
        (Object::tagged(kind, at as u32), &mut self.words[at + 1..at + 1 + length])
    }

    #[inline]
    pub fn block(&mut self, kind: Kind, head: &[Object], rest: &[Object]) -> Object {
        let (block, items) = self.new_block(kind, head.len() + rest.len());
        items[..head.len()].copy_from_slice(head);
        items[head.len()..].copy_from_slice(rest);
        block
    }

    pub fn vector(&mut self, items: &[Object]) -> Object {
        self.block(Kind::Vector, &[], items)
    }

    /// What follows a block's length.
    #[inline]
    pub fn items(&self, block: Object) -> &[Object] {
        let at = block.index();
        &self.words[at + 1..at + 1 + self.words[at].index()]
    }

    #[inline]
    pub fn items_mut(&mut self, block: Object) -> &mut [Object] {
        let (at, length) = (block.index(), self.word(block, 0).index());
        self.oldest_change = self.oldest_change.min(at);
        &mut self.words[at + 1..at + 1 + length]
    }

    #[inline]
    pub fn items_of(&self, kind: Kind, object: Object) -> Option<&[Object]> {
        object.is(kind).then(|| self.items(object))
    }

    /// The objects that a pair, a box or a block holds. Anything else holds none.
    #[inline]
    pub fn parts(&self, object: Object) -> &[Object] {
        match object.kind() {
            Kind::Pair => &self.words[object.index()..object.index() + 2],
            Kind::Box => &self.words[object.index()..=object.index()],
            _ if object.is_among(Kind::Vector, Kind::CallFrame) => self.items(object),
            _ => &[],
        }
    }

    /// A new pair, box or block with the same parts.
    pub fn duplicate(&mut self, object: Object) -> Object {
        let size = self.parts(object).len() + usize::from(object.is_among(Kind::Vector, Kind::CallFrame));
        let at = self.allocate(size);
        self.words.copy_within(object.index()..object.index() + size, at);
        object.moved_to(at)
    }

    #[inline]
    pub(super) fn raw<const N: usize>(&mut self, kind: Kind, integers: [i64; N]) -> Object {
        let at = self.allocate(1 + N);
        self.words[at] = Object::tagged(Kind::Raw, N as u32);
        self.words[at + 1..=at + N].copy_from_slice(&integers.map(|raw| Object::from_bits(raw as u64)));
        Object::tagged(kind, at as u32)
    }

    /// Each call makes a type of its own, at the cost of one word.
    pub fn new_record_type(&mut self, layout: RecordType) -> Object {
        let layout = self.record_layouts.get(&layout).cloned().unwrap_or_else(|| Rc::new(layout));
        self.record_layouts.insert(layout.clone());
        self.record_types.push(layout);
        Object::tagged(Kind::RecordType, self.record_types.len() as u32 - 1)
    }

    pub fn record_type(&self, object: Object) -> Option<&RecordType> {
        object.is(Kind::RecordType).then(|| &*self.record_types[object.index()])
    }

    /// The type and the fields, if it is a record.
    pub fn record(&self, object: Object) -> Option<(&RecordType, &[Object])> {
        let (kind, fields) = self.items_of(Kind::Record, object)?.split_first()?;
        Some((self.record_type(*kind)?, fields))
    }

    pub fn symbol(&mut self, name: &str) -> Object {
        let (number, is_new) = self.symbols.intern(name);
        if is_new {
            self.charge(name.len() + OVERHEAD * size_of::<Object>());
        }
        Object::tagged(Kind::Symbol, number)
    }

    /// Pins a symbol for good, so that any object that does not move can be held outside the heap.
    pub fn make_permanent(&mut self, object: Object) -> Object {
        if object.is(Kind::Symbol) {
            self.symbols.make_permanent(object.index());
        }
        object
    }

    pub fn symbol_name(&self, object: Object) -> Option<&Name> {
        object.is(Kind::Symbol).then(|| self.symbols.name(object.index()))
    }

    /// A keyword is a symbol that starts with `#:` and stands for itself.
    pub fn keyword(&self, object: Object) -> Option<&Name> {
        self.symbol_name(object).filter(|name| name.starts_with("#:"))
    }

    pub fn wrap(&mut self, value: impl Foreign) -> Object {
        self.share(Rc::new(value))
    }

    /// Adds an external. One that holds objects must be added only once, or it would be traced twice.
    pub fn share(&mut self, value: Rc<dyn Foreign>) -> Object {
        self.charge(value.weight() + OVERHEAD * size_of::<Object>());
        self.externals_made += 1;
        let object = Object::tagged(value.kind(), self.externals.len() as u32);
        self.externals.push(External { value, serial: self.externals_made });
        object
    }

    #[inline]
    pub fn external(&self, object: Object) -> Option<&Rc<dyn Foreign>> {
        object.is_among(Kind::Big, Kind::Foreign).then(|| &self.externals[object.index()].value)
    }

    /// What tells an external from every other that this heap has held.
    pub fn serial(&self, external: Object) -> u64 {
        self.externals[external.index()].serial
    }

    #[inline]
    pub fn get<T: Foreign>(&self, object: Object) -> Option<&T> {
        (&**self.external(object)? as &dyn Any).downcast_ref()
    }

    #[inline]
    pub fn shared<T: Foreign>(&self, object: Object) -> Option<Rc<T>> {
        (self.external(object)?.clone() as Rc<dyn Any>).downcast().ok()
    }

    pub fn string(&mut self, text: &str) -> Object {
        self.wrap(Text::new(text.chars()))
    }

    pub fn text(&self, object: Object) -> Option<String> {
        self.get(object).map(Text::string)
    }

    /// A string's text or a symbol's name.
    pub fn label(&self, object: Object) -> Option<String> {
        self.text(object).or_else(|| self.symbol_name(object).map(|name| name.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_room_is_four_times_the_live_data_until_that_is_large() {
        assert_eq!(room_after(100), LEAST_ROOM);
        assert_eq!(room_after(LEAST_ROOM), 4 * LEAST_ROOM);
        assert_eq!(room_after(GENEROUS_ROOM / 2), GENEROUS_ROOM);
        assert_eq!(room_after(2 * GENEROUS_ROOM), 2 * GENEROUS_ROOM);
    }

    #[test]
    fn a_collection_drops_garbage_and_copies_a_shared_pair_once() {
        let mut heap = Heap::new();
        heap.vector(&[Object::VOID; 10]);
        let shared = heap.cons(Object::TRUE, Object::NULL);
        let mut root = heap.cons(shared, shared);
        heap.collect(|collector| collector.keep(&mut root));
        // Two pairs, of two words each.
        assert_eq!(heap.top, 4);
        let (car, cdr) = heap.pair(root).unwrap();
        assert_eq!(car, cdr);
        assert_eq!(heap.pair(car), Some((Object::TRUE, Object::NULL)));
    }

    #[test]
    fn only_a_write_to_an_object_from_before_the_watch_counts_as_a_change() {
        let mut heap = Heap::new();
        let old = heap.new_box(Object::FALSE);
        heap.watch();
        let (before, new) = (heap.changes(), heap.new_box(Object::FALSE));
        heap.set_word(new, 0, Object::TRUE);
        assert_eq!(heap.changes(), before);
        heap.set_word(old, 0, Object::TRUE);
        assert_eq!(heap.changes(), before + 1);
    }
}
