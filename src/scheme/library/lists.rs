//! Primitives on pairs and lists.

use crate::scheme::data::{Fallible, Fault, Heap, Kind, Object};
use crate::scheme::vm::{Context, Index, Pair, primitives};

const PAIR_BYTES: usize = 2 * size_of::<Object>();

primitives!(
    /// (cons first rest)
    /// A pair. If the rest is a list, so is the result.
    /// > (cons 1 '(2))  => (1 2)
    fn cons(heap: &mut Heap, first: Object, rest: Object) -> Object {
        heap.cons(first, rest)
    }

    /// (car|first pair)
    /// The first item.
    /// > (car '(1 2))  => 1
    fn car(pair: Pair) -> Object {
        pair.car
    }

    /// (cdr|rest pair)
    /// All but the first item.
    /// > (cdr '(1 2))  => (2)
    fn cdr(pair: Pair) -> Object {
        pair.cdr
    }

    /// (set-car! pair item)
    /// Changes the first item, for everything that shares the pair.
    /// > (define p (list 1 2)) (set-car! p 'a) p  => (a 2)
    fn set_car(heap: &mut Heap, pair: Pair, item: Object) {
        heap.set_word(pair.object, 0, item);
    }

    /// (set-cdr! pair rest)
    /// Changes what follows the first item.
    /// > (define p (list 1 2)) (set-cdr! (cdr p) p) p  => #0=(1 2 . #0#)
    fn set_cdr(heap: &mut Heap, pair: Pair, rest: Object) {
        heap.set_word(pair.object, 1, rest);
    }

    /// (pair?|cons? value)
    /// Whether the value is a pair, as every list but the empty one is.
    /// > (pair? '())  => #f
    fn is_pair(value: Object) -> bool {
        value.is(Kind::Pair)
    }

    /// (null?|empty?|null-list? value)
    /// Whether the value is the empty list.
    /// > (null? '())  => #t
    fn is_null(value: Object) -> bool {
        value == Object::NULL
    }

    /// (list?|proper-list? value)
    /// Whether the value is a list that comes to an end.
    /// > (list? '(1 . 2))  => #f
    fn is_list(heap: &Heap, value: Object) -> bool {
        heap.length(value).is_some()
    }

    /// (list item ...)
    /// A list of the items.
    /// > (list 1 (+ 1 1))  => (1 2)
    fn list(heap: &mut Heap, items: &[Object]) -> Object {
        heap.list(items)
    }

    /// (cons*|list* item more ...)
    /// The items in front of the last argument.
    /// > (cons* 1 2 '(3))  => (1 2 3)
    fn cons_all(heap: &mut Heap, first: Object, more: &[Object]) -> Object {
        let Some((&tail, between)) = more.split_last() else { return first };
        let rest = heap.prepend(between, tail);
        heap.cons(first, rest)
    }

    /// (make-list count [item])
    /// A list of one item many times.
    /// > (make-list 2 'F)  => (F F)
    fn make_list(context: &mut Context, count: usize, item: Option<Object>) -> Fallible<Object> {
        let count = affordable_length(context, count)?;
        Ok((0..count).fold(Object::NULL, |rest, _| context.heap.cons(item.unwrap_or(Object::VOID), rest)))
    }

    /// (length list)
    /// The number of items.
    /// > (length '(a b c))  => 3
    fn length(heap: &Heap, list: Object) -> Fallible<usize> {
        heap.length(list).ok_or_else(|| Fault::wrong("a list", list))
    }

    /// (append|append! list ...)
    /// The lists joined into one, which shares the last of them.
    /// > (append '(1) '(2 3) '())  => (1 2 3)
    fn append(context: &mut Context, lists: &[Object]) -> Fallible<Object> {
        let Some((&last, others)) = lists.split_last() else { return Ok(Object::NULL) };
        let mut count = 0;
        for &list in others {
            count += length(&context.heap, list)?;
            affordable_length(context, count)?;
        }
        Ok(others.iter().rev().fold(last, |tail, &list| context.heap.copy_onto(list, tail)))
    }

    /// (reverse|reverse! list)
    /// The items in the opposite order.
    /// > (reverse '(1 2 3))  => (3 2 1)
    fn reverse(heap: &mut Heap, list: Object) -> Fallible<Object> {
        append_reverse(heap, list, Object::NULL)
    }

    /// (append-reverse list tail)
    /// The items in the opposite order, in front of the tail.
    /// > (append-reverse '(2 1) '(3))  => (1 2 3)
    fn append_reverse(heap: &mut Heap, list: Object, tail: Object) -> Fallible<Object> {
        length(heap, list)?;
        let (mut rest, mut reversed) = (list, tail);
        while let Some((item, after)) = heap.pair(rest) {
            (rest, reversed) = (after, heap.cons(item, reversed));
        }
        Ok(reversed)
    }

    /// (list-tail|drop list count)
    /// The list without its first items.
    /// > (list-tail '(a b c) 2)  => (c)
    fn list_tail(context: &Context, list: Object, count: Index) -> Fallible<Object> {
        let too_short = |length| Fault::wrong(format!("a count of at most {length}"), count.object);
        after(context, list, count.position)?.map_err(too_short)
    }

    /// (list-ref list index)
    /// The item at that index, counted from 0.
    /// > (list-ref '(a b c) 1)  => b
    fn list_ref(context: &Context, list: Object, index: Index) -> Fallible<Object> {
        Ok(context.heap.word(pair_at(context, list, index)?, 0))
    }

    /// (list-set! list index item)
    /// Changes the item at that index.
    /// > (define l (list 1 2)) (list-set! l 1 'b) l  => (1 b)
    fn list_set(context: &mut Context, list: Object, index: Index, item: Object) -> Fallible<()> {
        let pair = pair_at(context, list, index)?;
        context.heap.set_word(pair, 0, item);
        Ok(())
    }

    /// (list-copy list)
    /// A new list of the same items.
    /// > (list-copy '(1 2))  => (1 2)
    fn list_copy(heap: &mut Heap, list: Object) -> Fallible<Object> {
        let end = last_pair(heap, list).map(|pair| heap.word(pair, 1));
        Ok(if list.is(Kind::Pair) { heap.copy_onto(list, end?) } else { list })
    }

    /// (last-pair list)
    /// The list's last pair.
    /// > (last-pair '(a b))  => (b)
    fn last_pair(heap: &Heap, list: Object) -> Fallible<Object> {
        let mut pairs = heap.pairs(list);
        match pairs.by_ref().last() {
            None => Err(Fault::wrong("a pair or a list that is not empty", list)),
            Some(_) if pairs.rest.is(Kind::Pair) => Err(Fault::wrong("a list that comes to an end", list)),
            Some((pair, _)) => Ok(pair),
        }
    }

    /// (memq|memv item list)
    /// The list from the first item that is `eqv?` to this one, or `#f`.
    /// > (memq 'b '(a b c))  => (b c)
    fn memv(heap: &Heap, item: Object, list: Object) -> Fallible<Option<Object>> {
        find_tail(heap, list, |other| heap.eqv(item, other))
    }

    /// (assq|assv key pairs)
    /// The first pair whose `car` is `eqv?` to the key, or `#f`.
    /// > (assq 'b '((a . 1) (b . 2)))  => (b . 2)
    fn assv(heap: &Heap, key: Object, pairs: Object) -> Fallible<Option<Object>> {
        find_entry(heap, pairs, |other| heap.eqv(key, other))
    }

    /// (%member item list)
    fn member(heap: &Heap, item: Object, list: Object) -> Fallible<Option<Object>> {
        find_tail(heap, list, |other| heap.equal(item, other))
    }

    /// (%assoc key pairs)
    fn assoc(heap: &Heap, key: Object, pairs: Object) -> Fallible<Option<Object>> {
        find_entry(heap, pairs, |other| heap.equal(key, other))
    }

    /// (%affordable-length count)
    /// The count, if a list that long fits in memory.
    fn affordable_length(context: &Context, count: usize) -> Fallible<usize> {
        context.budget.check_allocation(count, PAIR_BYTES)?;
        Ok(count)
    }
);

/// What follows that many pairs, or else the number that there are. A circular list has any number.
fn after(context: &Context, list: Object, count: usize) -> Fallible<Result<Object, usize>> {
    let mut rest = list;
    for passed in 0..count {
        let Some((_, next)) = context.heap.pair(rest) else { return Ok(Err(passed)) };
        context.budget.check()?;
        rest = next;
    }
    Ok(Ok(rest))
}

fn pair_at(context: &Context, list: Object, index: Index) -> Fallible<Object> {
    match after(context, list, index.position)? {
        Ok(pair) if pair.is(Kind::Pair) => Ok(pair),
        _ => Err(index.beyond(length(&context.heap, list)?)),
    }
}

#[inline]
fn find_tail(heap: &Heap, list: Object, is_wanted: impl Fn(Object) -> bool) -> Fallible<Option<Object>> {
    let mut pairs = heap.pairs(list);
    match pairs.find(|&(_, item)| is_wanted(item)) {
        None if pairs.rest != Object::NULL => Err(Fault::wrong("a list", list)),
        found => Ok(found.map(|(pair, _)| pair)),
    }
}

#[inline]
fn find_entry(heap: &Heap, list: Object, is_key: impl Fn(Object) -> bool) -> Fallible<Option<Object>> {
    let mut pairs = heap.pairs(list);
    match pairs.find(|&(_, entry)| heap.pair(entry).is_none_or(|(key, _)| is_key(key))) {
        Some((_, entry)) if entry.is(Kind::Pair) => Ok(Some(entry)),
        None if pairs.rest == Object::NULL => Ok(None),
        _ => Err(Fault::wrong("a list of pairs", list)),
    }
}
