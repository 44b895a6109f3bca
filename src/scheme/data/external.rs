//! Rust values that scripts hold: strings, bytevectors, and whatever the embedding program adds.

use std::any::Any;
use std::cell::RefCell;

use super::object::{Kind, Object};
use crate::source::Place;

/// A Rust value as a Scheme object. It is dropped at the first collection that does not reach it.
pub trait Foreign: Any {
    /// What messages call it, such as `scene`.
    fn noun(&self) -> &'static str;

    /// Roughly how many bytes it keeps alive, so that collections come often enough.
    fn weight(&self) -> usize {
        size_of_val(self)
    }

    /// Whether those bytes count against the limit on memory without the heap's help.
    fn has_own_charge(&self) -> bool {
        false
    }

    /// Shows every object that it holds to `visit`, which may change the object's bits.
    fn trace(&self, _visit: &mut dyn FnMut(&mut Object)) {}

    /// For one that changes as it is used, such as a port, a number that changes with it.
    fn progress(&self) -> u64 {
        0
    }

    /// Only the types of this folder have kinds of their own.
    fn kind(&self) -> Kind {
        Kind::Foreign
    }
}

pub struct Text {
    pub chars: RefCell<Vec<char>>,
    /// Where a literal was written, so that a fault in what it says can point at it.
    pub place: Option<Place>,
}

impl Text {
    pub fn new(chars: impl IntoIterator<Item = char>) -> Self {
        Self { chars: RefCell::new(chars.into_iter().collect()), place: None }
    }

    pub fn string(&self) -> String {
        self.chars.borrow().iter().collect()
    }
}

impl Foreign for Text {
    fn noun(&self) -> &'static str {
        "string"
    }

    fn weight(&self) -> usize {
        size_of::<Self>() + self.chars.borrow().capacity() * size_of::<char>()
    }

    fn kind(&self) -> Kind {
        Kind::Text
    }
}

pub struct Bytes(pub RefCell<Vec<u8>>);

impl Bytes {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self(RefCell::new(bytes))
    }
}

impl Foreign for Bytes {
    fn noun(&self) -> &'static str {
        "bytevector"
    }

    fn weight(&self) -> usize {
        size_of::<Self>() + self.0.borrow().len()
    }

    fn kind(&self) -> Kind {
        Kind::Bytes
    }
}
