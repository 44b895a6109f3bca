//! Pairs and lists.

use super::{Args, Table};
use crate::host::fault::{Fault, Outcome};
use crate::host::value::{self, Value};

pub static LISTS: Table = primitives! {
    "(cons first rest)", "A pair. If the rest is a list, so is the result.", "(cons 1 '(2))  => (1 2)" => |_, mut a| Ok(value::cons(a.take(0), a.take(1)));
    "(car|first pair)", "The first item.", "(car '(1 2))  => 1" => |_, a| a.read(0, PAIR, value::car);
    "(cdr|rest pair)", "All but the first item.", "(cdr '(1 2))  => (2)" => |_, mut a| value::cdr(a.take(0)).map_err(|given| Fault::wrong(PAIR, &given, Some(0)));
    "(set-car!|set-cdr!|list-set! pair value more ...)", "Gives an error: pairs cannot be changed in Frond.", "(guard (e (#t 'refused)) (set-car! (list 1) 2))  => refused"
        => |_, _| Err::<(), _>(Fault::says("cannot work, because pairs are immutable in Frond: build a new list, or keep what changes in a vector or a record"));
    "(pair?|cons? value)", "Whether the value is a pair, as every list but the empty one is.", "(pair? '())  => #f"
        => |_, a| Ok(a[0].list().map_or(a[0].pair().is_some(), |list| !list.is_empty()));
    "(null?|empty?|null-list? value)", "Whether the value is the empty list.", "(null? '())  => #t" => |_, a| Ok(a[0].list().is_some_and(|list| list.is_empty()));
    "(list?|proper-list? value)", "Whether the value is a list.", "(list? '(1 . 2))  => #f" => |_, a| Ok(a[0].list().is_some());
    "(list item ...)", "A list of the items.", "(list 1 (+ 1 1))  => (1 2)" => |_, mut a| Ok(value::list((0..a.len()).map(|index| a.take(index))));
    "(cons*|list* item more ...)", "The items in front of the last argument.", "(cons* 1 2 '(3))  => (1 2 3)"
        => |_, mut a| Ok(value::prepend(a[..a.len() - 1].to_vec(), a.take(a.len() - 1)));
    "(make-list count [item])", "A list of one item many times.", "(make-list 2 'F)  => (F F)" => |w, a| {
        w.budget().afford(a.natural(0)?, 2 * size_of::<Value>())?;
        Ok(vec![a.get(1).cloned().unwrap_or(Value::Void); a.natural(0)?])
    };
    "(length list)", "The number of items.", "(length '(a b c))  => 3" => |_, a| a.read(0, "a list", |list| Some(list.list()?.len()));
    "(append|append! list ...)", "The lists joined into one.", "(append '(1) '(2 3) '())  => (1 2 3)" => |w, mut a| {
        let Some(last) = a.len().checked_sub(1) else { return Ok(value::list([])) };
        w.budget().afford(a[..last].iter().filter_map(Value::list).map(|list| list.len()).sum(), 3 * size_of::<Value>())?;
        let items = (0..last).map(|index| a.list(index)).collect::<Outcome<Vec<_>>>()?;
        Ok(value::prepend(items.into_iter().flatten().collect(), a.take(last)))
    };
    "(reverse|reverse! list)", "The items in the opposite order.", "(reverse '(1 2 3))  => (3 2 1)" => |_, a| Ok(value::list(a.list(0)?.into_iter().rev()));
    "(append-reverse list tail)", "The items in the opposite order, in front of the tail.", "(append-reverse '(2 1) '(3))  => (1 2 3)"
        => |_, mut a| Ok(a.list(0)?.into_iter().fold(a.take(1), |tail, item| value::cons(item, tail)));
    "(list-tail|drop list count)", "The list without its first items.", "(list-tail '(a b c) 2)  => (c)" => |_, a| {
        let too_short = |_| a.wrong(1, &format!("a count of at most {}", value::spine(&a[0]).0.len()));
        (0..a.natural(1)?).try_fold(a[0].clone(), |rest, _| value::cdr(rest)).map_err(too_short)
    };
    "(list-ref list index)", "The item at that index, counted from 0.", "(list-ref '(a b c) 1)  => b" => |_, a| {
        let list = a.read(0, "a list", Value::list)?;
        list.get(a.natural(1)?).cloned().map_or_else(|| a.index(1, list.len()).map(|_| Value::Void), Ok)
    };
    "(list-copy list)", "A new list of the same items.", "(list-copy '(1 2))  => (1 2)" => |_, a| {
        let (items, tail) = value::spine(&a[0]);
        Ok(value::prepend(items, tail.unwrap_or_else(|| value::list([]))))
    };
    "(memq|memv item list)", "The list from the first item that is `eqv?` to this one, or `#f`.", "(memq 'b '(a b c))  => (b c)" => |_, a| {
        let found = a.read(1, "a list", Value::list)?.iter().position(|other| value::eqv(other, &a[0]));
        Ok(found.and_then(|at| (0..at).try_fold(a[1].clone(), |rest, _| value::cdr(rest)).ok()))
    };
    "(assq|assv key pairs)", "The first pair whose `car` is `eqv?` to the key, or `#f`.", "(assq 'b '((a . 1) (b . 2)))  => (b . 2)" => |_, a| {
        for pair in a.read(1, "a list of pairs", Value::list)? {
            if value::eqv(&value::car(pair).ok_or_else(|| a.wrong(1, "a list of pairs"))?, &a[0]) {
                return Ok(Some(pair.clone()));
            }
        }
        Ok(None)
    };
};

const PAIR: &str = "a pair or a list that is not empty";

macro_rules! paths {
    ($($name:literal)*) => {
        primitives! {
            $(concat!("(", $name, " pair)"), "`car` for each a and `cdr` for each d, from right to left.",
                concat!("(", $name, " '((((a . b) c . d) (e . f) g . h) ((i . j) k . l) (m . n) o . p))") => |_, a| follow(&a, $name);)*
        }
    };
}

pub static PATHS: Table = paths!(
    "caar" "cadr" "cdar" "cddr" "caaar" "caadr" "cadar" "caddr" "cdaar" "cdadr" "cddar" "cdddr" "caaaar" "caaadr" "caadar" "caaddr"
    "cadaar" "cadadr" "caddar" "cadddr" "cdaaar" "cdaadr" "cdadar" "cdaddr" "cddaar" "cddadr" "cdddar" "cddddr"
);

fn follow(args: &Args, name: &str) -> Outcome<Value> {
    let step =
        |pair: Value, letter: &u8| if *letter == b'a' { value::car(&pair) } else { value::cdr(pair).ok() };
    args.read(0, "a list that is long and deep enough", |pair| {
        name.as_bytes()[1..name.len() - 1].iter().rev().try_fold(pair.clone(), step)
    })
}
