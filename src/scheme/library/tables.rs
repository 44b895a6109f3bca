//! Primitives on hash tables.

use std::rc::Rc;

use crate::scheme::data::{Fallible, Fault, Heap, Object, Table, Transfer, print};
use crate::scheme::vm::primitives;

primitives!(
    /// (make-hash|make-hash-table)
    /// A new, empty table whose keys are compared with `equal?`.
    /// Search: dictionary, map
    /// > (hash-count (make-hash))  => 0
    fn make() -> Table {
        Table::default()
    }

    /// (hash-count table)
    /// The number of keys.
    /// > (define t (make-hash)) (hash-set! t 'a 1) (hash-set! t 'a 2) (hash-count t)  => 1
    fn count(table: Rc<Table>) -> usize {
        table.count()
    }

    /// (hash-ref table key [default])
    /// The key's value. If it has none, the default is returned, or called if it is a function.
    /// > (hash-ref (make-hash) 'a 0)  => 0
    fn get(heap: &Heap, table: Rc<Table>, key: Object, default: Option<Object>) -> Fallible<Object> {
        match (table.get(heap, key), default) {
            (None, Some(function)) if function.is_procedure() => {
                Err(Transfer::Call(function, Vec::new()).into())
            }
            (Some(value), _) | (None, Some(value)) => Ok(value),
            (None, None) => Err(Fault::says(format!("found no key {}", print::glimpse(heap, key)))),
        }
    }

    /// (hash-table-ref/default table key [default])
    /// The key's value, or else the default as it is.
    /// > (hash-table-ref/default (make-hash) 'a car)  => #<procedure>
    fn get_or(heap: &Heap, table: Rc<Table>, key: Object, default: Option<Object>) -> Fallible<Object> {
        table.get(heap, key).or(default).map_or_else(|| get(heap, table, key, None), Ok)
    }

    /// (hash-has-key? table key)
    /// Whether the key has a value.
    /// > (hash-has-key? (make-hash) 'a)  => #f
    fn has_key(heap: &Heap, table: Rc<Table>, key: Object) -> bool {
        table.get(heap, key).is_some()
    }

    /// (hash-set!|hash-table-set! table key value)
    /// Gives the key a value.
    /// > (define t (make-hash)) (hash-set! t '(1 2) 'x) (hash-ref t (list 1 2))  => x
    fn set(heap: &mut Heap, table: Rc<Table>, key: Object, value: Object) {
        heap.note_change();
        if table.set(heap, key, value) {
            heap.charge(Table::ENTRY_BYTES);
        }
    }

    /// (hash-remove! table key)
    /// Takes the key out.
    /// > (define t (make-hash)) (hash-set! t 'a 1) (hash-remove! t 'a) (hash-count t)  => 0
    fn remove(heap: &mut Heap, table: Rc<Table>, key: Object) {
        heap.note_change();
        table.remove(heap, key);
    }

    /// (hash->list table)
    /// The keys and values as pairs, in the order in which the keys were added.
    /// > (define t (make-hash)) (hash-set! t 'b 1) (hash-set! t 'a 2) (hash->list t)  => ((b . 1) (a . 2))
    fn to_list(heap: &mut Heap, table: Rc<Table>) -> Vec<Object> {
        table.entries().into_iter().map(|[key, value]| heap.cons(key, value)).collect()
    }
);
