//! Scheme values, as Steel holds them.
//!
//! - A string, a scene or a port is a Rust value behind one opaque type.
//! - A record is a vector whose first slot holds its type, since only Steel's own containers keep
//!   what is in them alive through a collection.
//! - Several values at once are an immutable vector, which scripts have no other way to make.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use steel::SteelVal;
use steel::gc::{Gc, ShareableMut};
use steel::rvals::{Custom, as_underlying_type};

use super::number::Number;
use crate::error::Result;
use crate::limits::Budget;
use crate::text::Place;

pub type Value = SteelVal;

struct Opaque(Rc<dyn Any>);

impl Custom for Opaque {}

pub fn wrap<T: Any>(inner: T) -> Value {
    share(Rc::new(inner))
}

pub fn share(inner: Rc<dyn Any>) -> Value {
    SteelVal::Custom(Gc::new_mut(Box::new(Opaque(inner))))
}

fn opaque(value: &Value) -> Option<Rc<dyn Any>> {
    let SteelVal::Custom(custom) = value else { return None };
    as_underlying_type::<Opaque>(custom.read().as_ref()).map(|opaque| opaque.0.clone())
}

#[inline]
pub fn inner<T: Any>(value: &Value) -> Option<Rc<T>> {
    opaque(value)?.downcast().ok()
}

pub fn is<T: Any>(value: &Value) -> bool {
    inner::<T>(value).is_some()
}

/// The value of a variable that has not been defined yet.
pub struct Unbound;

pub struct EndOfFile;

pub struct Text {
    pub chars: RefCell<Vec<char>>,
    /// Where a literal was written, so that a fault in an L-system's rule can point at it.
    pub place: Option<Place>,
}

impl Text {
    pub fn string(&self) -> String {
        self.chars.borrow().iter().collect()
    }
}

pub struct Bytes(pub RefCell<Vec<u8>>);

pub struct RecordType {
    pub name: String,
    pub fields: Vec<String>,
    /// Whether `equal?` compares the fields, as it does for the student language's structures.
    pub transparent: bool,
}

pub fn string(text: &str) -> Value {
    characters(text.chars().collect())
}

pub fn characters(chars: Vec<char>) -> Value {
    wrap(Text { chars: RefCell::new(chars), place: None })
}

pub fn literal(text: &str, place: Place) -> Value {
    wrap(Text { chars: RefCell::new(text.chars().collect()), place: Some(place) })
}

pub fn text(value: &Value) -> Option<String> {
    inner::<Text>(value).map(|text| text.string())
}

/// A string's text or a symbol's name.
pub fn label(value: &Value) -> Option<String> {
    text(value).or_else(|| value.as_symbol().map(|name| name.to_string()))
}

pub fn bytevector(bytes: Vec<u8>) -> Value {
    wrap(Bytes(RefCell::new(bytes)))
}

pub fn byte(value: &Value) -> Option<u8> {
    u8::try_from(value.as_isize()?).ok()
}

pub fn symbol(name: &str) -> Value {
    SteelVal::SymbolV(name.into())
}

/// A keyword is a symbol that starts with `#:` and stands for itself.
pub fn keyword(value: &Value) -> Option<&str> {
    value.as_symbol().map(|name| name.as_str()).filter(|name| name.starts_with("#:"))
}

pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
    SteelVal::ListV(items.into_iter().collect())
}

#[inline]
pub fn cons(head: Value, tail: Value) -> Value {
    match tail {
        SteelVal::ListV(mut list) => {
            list.cons_mut(head);
            SteelVal::ListV(list)
        }
        mut tail => steel::primitives::lists::cons(&mut { head }, &mut tail).unwrap_or(SteelVal::Void),
    }
}

pub fn prepend(items: Vec<Value>, tail: Value) -> Value {
    items.into_iter().rev().fold(tail, |tail, head| cons(head, tail))
}

#[inline]
pub fn car(value: &Value) -> Option<Value> {
    match value {
        SteelVal::ListV(list) => list.first().cloned(),
        SteelVal::Pair(pair) => Some(pair.car()),
        _ => None,
    }
}

/// Gives the value back if it is not a pair.
#[inline]
pub fn cdr(value: Value) -> std::result::Result<Value, Value> {
    match value {
        SteelVal::ListV(mut list) if !list.is_empty() => {
            list.rest_mut();
            Ok(SteelVal::ListV(list))
        }
        SteelVal::Pair(pair) => Ok(pair.cdr()),
        other => Err(other),
    }
}

/// The items of a list, and its tail if it is dotted.
pub fn spine(value: &Value) -> (Vec<Value>, Option<Value>) {
    let (mut items, mut rest) = (Vec::new(), value);
    while let SteelVal::Pair(pair) = rest {
        items.push(pair.car());
        rest = pair.cdr_ref();
    }
    items.extend(rest.list().into_iter().flatten().cloned());
    (items, rest.list().is_none().then(|| rest.clone()))
}

pub fn bundle(items: Vec<Value>) -> Value {
    SteelVal::VectorV(items.into_iter().collect())
}

/// Looks into a vector that is not a record.
#[inline]
pub fn with_vector<T>(value: &Value, look: impl FnOnce(&[Value]) -> T) -> Option<T> {
    let SteelVal::MutableVector(vector) = value else { return None };
    vector.borrow(|items| (!items.first().is_some_and(is::<RecordType>)).then(|| look(items)))
}

/// Looks at a record's type and fields.
#[inline]
pub fn with_record<T>(value: &Value, look: impl FnOnce(&Rc<RecordType>, &[Value]) -> T) -> Option<T> {
    let SteelVal::MutableVector(vector) = value else { return None };
    vector.borrow(|slots| Some(look(&inner(slots.first()?)?, &slots[1..])))
}

#[inline]
pub fn is_procedure(value: &Value) -> bool {
    matches!(value, SteelVal::Closure(_) | SteelVal::MutFunc(_) | SteelVal::BuiltIn(_))
}

/// What tells a value that has an identity from all others.
pub fn address(value: &Value) -> Option<usize> {
    match value {
        SteelVal::Closure(closure) => Some(std::ptr::from_ref(&**closure).addr()),
        SteelVal::MutFunc(function) => Some(*function as usize),
        SteelVal::BuiltIn(function) => Some(*function as usize),
        SteelVal::Pair(pair) => Some(std::ptr::from_ref(&**pair).addr()),
        SteelVal::MutableVector(vector) => Some(vector.as_ptr_usize()),
        _ => opaque(value).map(|inner| Rc::as_ptr(&inner).addr()),
    }
}

#[inline]
pub fn eqv(a: &Value, b: &Value) -> bool {
    use SteelVal::{BigNum, BigRational, BoolV, CharV, IntV, ListV, NumV, SymbolV, Void};
    match (a, b) {
        (SymbolV(a), SymbolV(b)) => a.as_str() == b.as_str(),
        (IntV(a), IntV(b)) => a == b,
        (NumV(a), NumV(b)) => a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan()),
        (BoolV(a), BoolV(b)) => a == b,
        (CharV(a), CharV(b)) => a == b,
        (Void, Void) => true,
        (ListV(a), ListV(b)) if a.is_empty() || b.is_empty() => a.is_empty() && b.is_empty(),
        (ListV(a), ListV(b)) => a.identity_tuple() == b.identity_tuple(),
        (BigNum(_) | BigRational(_), BigNum(_) | BigRational(_)) => Number::of(a) == Number::of(b),
        _ => address(a).is_some_and(|a| Some(a) == address(b)) || (is::<EndOfFile>(a) && is::<EndOfFile>(b)),
    }
}

pub fn equal(a: &Value, b: &Value, budget: &Budget) -> Result<bool> {
    let (mut waiting, mut met) = (Vec::new(), FxHashSet::default());
    let mut next = Some((a.clone(), b.clone()));
    while let Some((a, b)) = next.take().or_else(|| waiting.pop()) {
        budget.check()?;
        let same = match (&a, &b) {
            _ if eqv(&a, &b) => true,
            (SteelVal::ListV(a), SteelVal::ListV(b)) => {
                waiting
                    .extend(a.iter().zip(b).filter(|(a, b)| !eqv(a, b)).map(|(a, b)| (a.clone(), b.clone())));
                a.len() == b.len()
            }
            (SteelVal::Pair(a), SteelVal::Pair(b)) => {
                waiting.extend([(a.cdr(), b.cdr()), (a.car(), b.car())]);
                true
            }
            (SteelVal::MutableVector(x), SteelVal::MutableVector(y)) => {
                let (x, y) = (x.get(), y.get());
                let same = x.len() == y.len() && with_record(&a, |kind, _| kind.transparent) != Some(false);
                // A vector can hold itself.
                if same && met.insert((address(&a), address(&b))) {
                    waiting.extend(x.into_iter().zip(y));
                }
                same
            }
            _ => {
                inner::<Text>(&a).zip(inner::<Text>(&b)).is_some_and(|(a, b)| a.chars == b.chars)
                    || inner::<Bytes>(&a).zip(inner::<Bytes>(&b)).is_some_and(|(a, b)| a.0 == b.0)
            }
        };
        if !same {
            return Ok(false);
        }
    }
    Ok(true)
}
