//! Primitives on vectors.

use std::rc::Rc;

use super::strings::piece;
use crate::scheme::data::{Fallible, Fault, Heap, Kind, Object, Text};
use crate::scheme::vm::{Context, Index, List, Span, Vector, primitives};

primitives!(
    /// (vector? value)
    /// Whether the value is a vector.
    /// > (vector? #(1 2))  => #t
    fn is_vector(value: Object) -> bool {
        value.is(Kind::Vector)
    }

    /// (vector item ...)
    /// A vector of the items.
    /// > (vector 1 'a)  => #(1 a)
    fn vector(heap: &mut Heap, items: &[Object]) -> Object {
        heap.vector(items)
    }

    /// (make-vector count [item])
    /// A vector of one item many times: 0, if not given.
    /// > (make-vector 2 'x)  => #(x x)
    fn make_vector(context: &mut Context, count: usize, item: Option<Object>) -> Fallible<Object> {
        context.budget.check_allocation(count, size_of::<Object>())?;
        let (vector, items) = context.heap.new_block(Kind::Vector, count);
        items.fill(item.unwrap_or(Object::count(0)));
        Ok(vector)
    }

    /// (vector-length vector)
    /// The number of items.
    /// > (vector-length #(a b))  => 2
    fn length(heap: &Heap, vector: Vector) -> usize {
        heap.items(vector.0).len()
    }

    /// (vector-ref vector index)
    /// The item at that index, counted from 0.
    /// > (vector-ref #(a b) 1)  => b
    fn vector_ref(heap: &Heap, vector: Vector, index: Index) -> Fallible<Object> {
        let items = heap.items(vector.0);
        Ok(items[index.below(items.len())?])
    }

    /// (vector-set! vector index item)
    /// Changes one item.
    /// > (define v (vector 1 2)) (vector-set! v 0 'a) v  => #(a 2)
    fn vector_set(heap: &mut Heap, vector: Vector, index: Index, item: Object) -> Fallible<()> {
        let items = heap.items_mut(vector.0);
        index.below(items.len()).map(|at| items[at] = item)
    }

    /// (vector->list vector [start] [end])
    /// The items, as a list.
    /// > (vector->list #(1 2 3) 1)  => (2 3)
    fn vector_to_list(heap: &Heap, vector: Vector, span: Span) -> Fallible<Vec<Object>> {
        Ok(span.of(heap.items(vector.0))?.to_vec())
    }

    /// (list->vector list)
    /// A vector of a list's items.
    /// > (list->vector '(1 2))  => #(1 2)
    fn list_to_vector(heap: &mut Heap, items: List) -> Object {
        heap.vector(&items)
    }

    /// (vector-copy vector [start] [end])
    /// A new vector of the items from start up to end.
    /// > (vector-copy #(1 2 3) 0 2)  => #(1 2)
    fn copy(heap: &mut Heap, vector: Vector, span: Span) -> Fallible<Object> {
        vector_to_list(heap, vector, span).map(|items| heap.vector(&items))
    }

    /// (vector-append vector ...)
    /// The vectors joined into one.
    /// > (vector-append #(1) #(2))  => #(1 2)
    fn append(context: &mut Context, vectors: Vec<Vector>) -> Fallible<Object> {
        let pieces: Vec<&[Object]> = vectors.iter().map(|vector| context.heap.items(vector.0)).collect();
        let count = pieces.iter().map(|items| items.len()).sum();
        context.budget.check_allocation(count, 2 * size_of::<Object>())?;
        let items = pieces.concat();
        Ok(context.heap.vector(&items))
    }

    /// (vector-fill! vector item [start] [end])
    /// Sets every item from start up to end.
    /// > (define v (vector 1 2)) (vector-fill! v 0) v  => #(0 0)
    fn fill(heap: &mut Heap, vector: Vector, item: Object, span: Span) -> Fallible<()> {
        let items = heap.items_mut(vector.0);
        span.within(items.len()).map(|range| items[range].fill(item))
    }

    /// (vector-copy! target at source [start] [end])
    /// Copies items into the target, from that index on.
    /// > (define v (vector 1 2 3)) (vector-copy! v 1 #(a b)) v  => #(1 a b)
    fn copy_into(heap: &mut Heap, target: Vector, at: Index, source: Vector, span: Span) -> Fallible<()> {
        let (copied, items) = (vector_to_list(heap, source, span)?, heap.items_mut(target.0));
        at.room_for(copied.len(), items.len()).map(|room| items[room].copy_from_slice(&copied))
    }

    /// (string->vector string [start] [end])
    /// The characters, as a vector.
    /// > (string->vector "ab")  => #(#\a #\b)
    fn string_to_vector(heap: &mut Heap, text: Rc<Text>, span: Span) -> Fallible<Object> {
        Ok(heap.vector(&piece(&text, span)?.into_iter().map(Object::from).collect::<Vec<Object>>()))
    }

    /// (vector->string vector [start] [end])
    /// A string of the characters in a vector.
    /// > (vector->string #(#\a #\b))  => "ab"
    fn vector_to_string(heap: &Heap, vector: Vector, span: Span) -> Fallible<Text> {
        let chars: Option<Vec<char>> =
            span.of(heap.items(vector.0))?.iter().map(|item| item.as_char()).collect();
        chars.map(Text::new).ok_or_else(|| Fault::wrong("a vector of characters", vector.0))
    }
);
