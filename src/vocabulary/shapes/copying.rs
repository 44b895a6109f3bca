//! A call that is replayed gives a value of its own, as if its body had made it.

use rustc_hash::FxHashMap;

use super::survey::Survey;
use crate::scheme::data::{Heap, Kind, Object};

/// A result of more words than this is not copied.
const MOST_WORDS: usize = 1000;

/// What stands in a kept result for the object at this position among the call's arguments.
pub fn placeholder(position: usize) -> Object {
    Object::tagged(Kind::Constant, u32::MAX - position as u32)
}

/// Copies the pairs, vectors, records and closures that `root` reaches, but for those that the
/// survey knows or that have `substitutes`. `None` if there are too many, or a table is among them.
pub fn copy(
    root: Object,
    mut substitutes: FxHashMap<Object, Object>,
    survey: &Survey,
    heap: &mut Heap,
) -> Option<Object> {
    let holder = heap.new_box(root);
    let (mut unfinished, mut words) = (vec![holder], 0);
    while let Some(copy) = unfinished.pop() {
        for index in 0..heap.parts(copy).len() {
            let part = heap.parts(copy)[index];
            let replacement = match substitutes.get(&part) {
                Some(&substitute) => substitute,
                None if survey.knows(part) => continue,
                None if part.is(Kind::Table) => return None,
                None if !part.is_among(Kind::Pair, Kind::Values) => continue,
                None => {
                    words += heap.parts(part).len();
                    let duplicate = (words <= MOST_WORDS).then(|| heap.duplicate(part))?;
                    substitutes.insert(part, duplicate);
                    unfinished.push(duplicate);
                    duplicate
                }
            };
            heap.set_word(copy, index + usize::from(copy.is_among(Kind::Vector, Kind::Values)), replacement);
        }
    }
    Some(heap.word(holder, 0))
}
