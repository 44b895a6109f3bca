//! Equality, booleans and symbols.

use crate::scheme::data::{Heap, Kind, Object};
use crate::scheme::vm::{Symbol, primitives};

primitives!(
    /// (eq?|eqv? a b)
    /// Whether the two are the same object, or equal numbers, characters or symbols.
    /// > (eq? 'a 'a)  => #t
    fn is_eqv(heap: &Heap, a: Object, b: Object) -> bool {
        heap.eqv(a, b)
    }

    /// (equal? a b)
    /// Whether the two have the same contents.
    /// > (equal? '(1 "a") (list 1 "a"))  => #t
    fn is_equal(heap: &Heap, a: Object, b: Object) -> bool {
        heap.equal(a, b)
    }

    /// (%same? a b)
    /// How `case` compares: as `eqv?` does, but strings by their characters.
    fn is_same(heap: &Heap, a: Object, b: Object) -> bool {
        if a.is(Kind::Text) { heap.equal(a, b) } else { heap.eqv(a, b) }
    }

    /// (not value)
    /// `#t` for `#f`, and `#f` for anything else.
    /// > (not 0)  => #f
    fn not(value: Object) -> bool {
        !value.is_true()
    }

    /// (boolean? value)
    /// Whether the value is `#t` or `#f`.
    /// > (boolean? '())  => #f
    fn is_boolean(value: Object) -> bool {
        value.as_bool().is_some()
    }

    /// (boolean=? a b more ...)
    /// Whether the booleans are all the same.
    /// > (boolean=? #f #f)  => #t
    fn same_booleans(a: bool, b: bool, more: Vec<bool>) -> bool {
        a == b && more.iter().all(|&other| other == a)
    }

    /// (symbol? value)
    /// Whether the value is a symbol.
    /// > (symbol? 'leaf)  => #t
    fn is_symbol(value: Object) -> bool {
        value.is(Kind::Symbol)
    }

    /// (symbol=? a b more ...)
    /// Whether the symbols are all the same.
    /// > (symbol=? 'F 'G)  => #f
    fn same_symbols(a: Symbol, b: Symbol, more: Vec<Symbol>) -> bool {
        a.0 == b.0 && more.iter().all(|other| other.0 == a.0)
    }

    /// (symbol->string symbol)
    /// The symbol's name.
    /// > (symbol->string 'leaf)  => "leaf"
    fn symbol_to_string(heap: &mut Heap, symbol: Symbol) -> Object {
        heap.string(&symbol.0)
    }

    /// (string->symbol string)
    /// The symbol with this name.
    /// > (string->symbol "leaf")  => leaf
    fn string_to_symbol(heap: &mut Heap, name: String) -> Object {
        heap.symbol(&name)
    }
);
