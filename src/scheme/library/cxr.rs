//! The compositions of `car` and `cdr`, such as `cadr`.

use crate::scheme::data::{Fallible, Fault, Heap, Object};
use crate::scheme::vm::primitives;

macro_rules! compositions {
    ($($name:ident)*) => {
        primitives!($(
            #[doc = concat!(" (", stringify!($name), " pair)")]
            /// `car` for each a and `cdr` for each d, from right to left.
            #[doc = concat!(
                " > (", stringify!($name),
                " '((((a . b) c . d) (e . f) g . h) ((i . j) k . l) (m . n) o . p))"
            )]
            fn $name(heap: &Heap, pair: Object) -> Fallible<Object> {
                follow(heap, pair, stringify!($name))
            }
        )*);
    };
}

compositions!(
    caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr
    caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
    cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr
);

#[inline(always)]
fn follow(heap: &Heap, start: Object, name: &str) -> Fallible<Object> {
    let step = |pair, letter: &u8| heap.pair(pair).map(|(car, cdr)| if *letter == b'a' { car } else { cdr });
    let mut letters = name.as_bytes()[1..name.len() - 1].iter().rev();
    letters.try_fold(start, step).ok_or_else(|| Fault::wrong("a list that is long and deep enough", start))
}
