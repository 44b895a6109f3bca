//! Deep-copies the results of memoised calls, so that each hit gives a value of its own, as if the body had made it.

use rustc_hash::FxHashMap;

use crate::scheme::data::{Bytes, Heap, Kind, Object, Text};

/// A result of more words than this is not copied.
const MOST_WORDS: usize = 1000;

/// What stands in a stored result for the object at this position among the call's arguments.
pub fn placeholder(position: usize) -> Object {
    Object::tagged(Kind::Constant, u32::MAX - position as u32)
}

/// Copies what `root` reaches, but for the objects that have `substitutes` or were there before the
/// call. `None` if it is too much, or a table or a continuation is in it.
pub fn copy(
    root: Object,
    mut substitutes: FxHashMap<Object, Object>,
    mut was_there: impl FnMut(Object) -> bool,
    heap: &mut Heap,
) -> Option<Object> {
    let holder = heap.new_box(root);
    let (mut unfinished, mut words) = (vec![holder], 0);
    while let Some(copy) = unfinished.pop() {
        for index in 0..heap.parts(copy).len() {
            let part = heap.parts(copy)[index];
            let replacement = match substitutes.get(&part) {
                Some(&substitute) => substitute,
                None if !part.moves() || was_there(part) => continue,
                None => {
                    words += heap.parts(part).len();
                    let duplicate = duplicate(part, heap).filter(|_| words <= MOST_WORDS)?;
                    substitutes.insert(part, duplicate);
                    unfinished.push(duplicate);
                    duplicate
                }
            };
            let has_length = copy.is_among(Kind::Vector, Kind::Values);
            heap.set_word(copy, index + usize::from(has_length), replacement);
        }
    }
    Some(heap.word(holder, 0))
}

/// What cannot change is its own duplicate.
fn duplicate(object: Object, heap: &mut Heap) -> Option<Object> {
    if let Some(Text { chars, .. }) = heap.get(object) {
        let text = Text::new(chars.borrow().iter().copied());
        return Some(heap.wrap(text));
    }
    if let Some(Bytes(bytes)) = heap.get(object) {
        let bytes = Bytes::new(bytes.borrow().clone());
        return Some(heap.wrap(bytes));
    }
    match object.kind() {
        Kind::Table | Kind::CallFrame => None,
        _ if object.is_among(Kind::Pair, Kind::Values) => Some(heap.duplicate(object)),
        _ => Some(object),
    }
}
