//! Walking and building lists. Every walk here ends, also on a list that runs in a circle.

use super::heap::Heap;
use super::object::Object;

/// The pairs of a list, each with its `car`.
pub struct Pairs<'a> {
    heap: &'a Heap,
    /// Once the walk has ended: `()` for a proper list, a pair for a circle, or else the dotted tail.
    pub rest: Object,
    /// For Brent's cycle detection: a pair that was passed, which moves up whenever the count doubles.
    landmark: Object,
    count: usize,
}

impl Iterator for Pairs<'_> {
    type Item = (Object, Object);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let pair = self.rest;
        // Meeting the landmark again means that the list is circular.
        let (car, cdr) = self.heap.pair(pair).filter(|_| pair != self.landmark)?;
        self.count += 1;
        if self.count & (self.count - 1) == 0 {
            self.landmark = pair;
        }
        self.rest = cdr;
        Some((pair, car))
    }
}

impl Heap {
    #[inline]
    pub fn pairs(&self, list: Object) -> Pairs<'_> {
        Pairs { heap: self, rest: list, landmark: Object::NULL, count: 0 }
    }

    /// `None` unless it is a proper list.
    #[inline]
    pub fn length(&self, list: Object) -> Option<usize> {
        let mut pairs = self.pairs(list);
        let length = pairs.by_ref().count();
        (pairs.rest == Object::NULL).then_some(length)
    }

    /// The items, and what follows them: see [`Pairs::rest`].
    pub fn spine(&self, list: Object) -> (Vec<Object>, Object) {
        let mut pairs = self.pairs(list);
        (pairs.by_ref().map(|(_, item)| item).collect(), pairs.rest)
    }

    /// `None` unless it is a proper list.
    pub fn list_items(&self, list: Object) -> Option<Vec<Object>> {
        let (items, rest) = self.spine(list);
        (rest == Object::NULL).then_some(items)
    }

    #[inline]
    pub fn prepend(&mut self, items: &[Object], tail: Object) -> Object {
        items.iter().rev().fold(tail, |tail, &item| self.cons(item, tail))
    }

    #[inline]
    pub fn list(&mut self, items: &[Object]) -> Object {
        self.prepend(items, Object::NULL)
    }

    /// Copies the pairs of a list that is not circular, and ends the copy with `tail`.
    pub fn copy_onto(&mut self, list: Object, tail: Object) -> Object {
        let Some((item, mut rest)) = self.pair(list) else { return tail };
        let first = self.cons(item, tail);
        let mut last = first;
        while let Some((item, after)) = self.pair(rest) {
            let next = self.cons(item, tail);
            self.set_word(last, 1, next);
            (last, rest) = (next, after);
        }
        first
    }
}
