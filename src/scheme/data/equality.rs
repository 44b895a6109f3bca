//! `eqv?`, `equal?`, and a hash that agrees with `equal?`. All are safe on cycles.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::external::{Bytes, Text};
use super::heap::Heap;
use super::number::Number;
use super::object::{Kind, Object};

/// How many parts `equal?` compares by plain recursion before it allows for cycles. A larger number
/// spares more comparisons the set-up of that, and wastes more work on those that need it.
const RECURSIVE_STEPS: usize = 200;

/// The most objects that count toward a hash, so that hashing ends on a cycle.
const HASHED_OBJECTS: usize = 1 << 16;

impl Heap {
    #[inline]
    pub fn eqv(&self, a: Object, b: Object) -> bool {
        a == b || (a.is_number() && b.is_number() && self.same_number(a, b))
    }

    fn same_number(&self, a: Object, b: Object) -> bool {
        match (a.kind(), b.kind()) {
            (Kind::Float, Kind::Float) => [a, b].iter().all(|x| x.as_float().is_some_and(f64::is_nan)),
            (Kind::Wide, Kind::Wide) | (Kind::Ratio, Kind::Ratio) => self.items(a) == self.items(b),
            (Kind::Big, Kind::Big) => self.get::<Number>(a) == self.get::<Number>(b),
            _ => false,
        }
    }

    /// Whether `equal?` looks at its parts.
    #[inline]
    fn is_transparent(&self, object: Object) -> bool {
        object.is(Kind::Pair)
            || object.is(Kind::Vector)
            || self.record(object).is_some_and(|(kind, _)| kind.transparent)
    }

    /// `equal?` for two objects whose parts are not compared.
    #[inline]
    fn same_leaf(&self, a: Object, b: Object) -> bool {
        if a.is(Kind::Text) && b.is(Kind::Text) {
            let chars = |text| self.get::<Text>(text).map(|text| &text.chars);
            return chars(a) == chars(b);
        }
        if a.is(Kind::Bytes) && b.is(Kind::Bytes) {
            return self.get::<Bytes>(a).map(|bytes| &bytes.0) == self.get::<Bytes>(b).map(|bytes| &bytes.0);
        }
        self.eqv(a, b)
    }

    /// Takes time in proportion to the number of objects, however they are shared.
    #[inline]
    pub fn equal(&self, a: Object, b: Object) -> bool {
        let mut steps = RECURSIVE_STEPS;
        self.equal_if_small(a, b, &mut steps).unwrap_or_else(|| self.equal_graphs(a, b))
    }

    /// `None` if it would take more than this many steps.
    fn equal_if_small(&self, mut a: Object, mut b: Object, steps: &mut usize) -> Option<bool> {
        while a != b {
            if !(self.is_transparent(a) && a.kind() == b.kind()) {
                return Some(self.same_leaf(a, b));
            }
            let (left, right) = (self.parts(a), self.parts(b));
            *steps = steps.checked_sub(left.len())?;
            let (Some(last), true) = (left.len().checked_sub(1), left.len() == right.len()) else {
                return Some(left.len() == right.len());
            };
            for (&a, &b) in left[..last].iter().zip(right) {
                if a != b && !self.equal_if_small(a, b, steps)? {
                    return Some(false);
                }
            }
            (a, b) = (left[last], right[last]);
        }
        Some(true)
    }

    /// Adams and Dybvig's method: stretches of plain comparison take turns with stretches that
    /// remember which objects are taken to be equal, which go on while they meet such objects again.
    fn equal_graphs(&self, a: Object, b: Object) -> bool {
        // The lengths of the two kinds of stretch, in steps. Plain ones are quick, but never notice a cycle.
        const PLAIN: isize = 400;
        const REMEMBERING: isize = 40;
        let (mut waiting, mut classes, mut plain) = (vec![(a, b)], Classes::default(), PLAIN);
        while let Some((a, b)) = waiting.pop() {
            if a == b || !(self.is_transparent(a) && a.kind() == b.kind()) {
                if self.same_leaf(a, b) {
                    continue;
                }
                return false;
            }
            let (left, right) = (self.parts(a), self.parts(b));
            if left.len() != right.len() {
                return false;
            }
            plain -= 1;
            if (plain < 0 || left.len() > PLAIN as usize) && !classes.join(a, b) {
                plain = 0;
                continue;
            }
            if plain < -REMEMBERING {
                plain = PLAIN;
            }
            waiting.extend(left.iter().copied().zip(right.iter().copied()).filter(|(a, b)| a != b).rev());
        }
        true
    }

    /// The hash, and whether it depends on an address, and so is valid only until the next collection.
    #[inline]
    pub fn hash(&self, object: Object) -> (u64, bool) {
        let mut hashing = Hashing { hasher: FxHasher::default(), steps: HASHED_OBJECTS, moves: false };
        hashing.add(self, object);
        (hashing.hasher.finish(), hashing.moves)
    }
}

struct Hashing {
    hasher: FxHasher,
    /// How many more objects may count.
    steps: usize,
    moves: bool,
}

impl Hashing {
    fn add(&mut self, heap: &Heap, object: Object) {
        self.steps -= 1;
        if !object.moves() {
            let canonical = object.as_float().map_or(object, Object::from).bits();
            // A float's low bits are often all 0, and the hasher hardly moves high bits down.
            return self.hasher.write_u64(canonical ^ canonical >> 32);
        }
        if heap.is_transparent(object) {
            self.hasher.write_usize(heap.parts(object).len());
            for &part in heap.parts(object) {
                if self.steps == 0 {
                    return;
                }
                self.add(heap, part);
            }
        } else if let Some(text) = heap.get::<Text>(object) {
            text.chars.borrow().hash(&mut self.hasher);
        } else if let Some(bytes) = heap.get::<Bytes>(object) {
            bytes.0.borrow().hash(&mut self.hasher);
        } else if let Some(number) = heap.get::<Number>(object) {
            number.exact().map(|ratio| ratio.into_raw()).hash(&mut self.hasher);
        } else if object.is_number() {
            heap.items(object).hash(&mut self.hasher);
        } else {
            self.moves = true;
            object.hash(&mut self.hasher);
        }
    }
}

/// Sets of objects that are taken to be equal, as a union-find forest.
#[derive(Default)]
struct Classes(FxHashMap<Object, Object>);

impl Classes {
    fn root(&mut self, mut object: Object) -> Object {
        while let Some(&parent) = self.0.get(&object) {
            let Some(&grandparent) = self.0.get(&parent) else { return parent };
            self.0.insert(object, grandparent);
            object = grandparent;
        }
        object
    }

    /// Returns whether they were apart.
    fn join(&mut self, a: Object, b: Object) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        a != b && self.0.insert(a, b).is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The endless list that repeats these numbers.
    fn circular(heap: &mut Heap, numbers: &[usize]) -> Object {
        let items: Vec<Object> = numbers.iter().copied().map(Object::count).collect();
        let list = heap.list(&items);
        let (last, _) = heap.pairs(list).last().unwrap();
        heap.set_word(last, 1, list);
        list
    }

    #[test]
    fn circular_lists_are_equal_if_they_unroll_to_the_same_items() {
        let heap = &mut Heap::new();
        let once = circular(heap, &[1, 2]);
        let (twice, other) = (circular(heap, &[1, 2, 1, 2]), circular(heap, &[1, 2, 1]));
        assert!(heap.equal(once, twice));
        assert!(!heap.equal(once, other));
    }

    #[test]
    fn equal_strings_have_one_hash_which_depends_on_no_address() {
        let heap = &mut Heap::new();
        let (a, b) = (heap.string("fern"), heap.string("fern"));
        assert_eq!(Heap::hash(heap, a), (Heap::hash(heap, b).0, false));
    }
}
