//! What the translator knows about each slot, at each point of the code that it makes.

use std::rc::Rc;

use cranelift_codegen::ir::Value;

use crate::scheme::data::{Kind, Object, Slot};
use crate::scheme::vm::code::Live;

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// An object that does not move.
    Constant(Object),
    /// An object that moves, in a global that is assumed to be constant. It is fetched when it is needed.
    Global(Slot),
    /// An exact integer, and whether it is sure to be small.
    Integer(Value, bool),
    Float(Value),
    /// 1 or 0.
    Truth(Value),
    Boxed(Value, KnownType),
}

/// What is known about a boxed object from where it came.
#[derive(Clone, Debug, PartialEq)]
pub enum KnownType {
    Unknown,
    Kind(Kind),
    /// A closure of this function that the code itself has made, with what it captured.
    Made(usize, Rc<[Operand]>),
    /// Always this object, whose bits are valid only while the translator runs.
    Fixed(Object),
}

/// A number in registers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(Value, bool),
    Float(Value),
    /// A small integer or a float. `float` has its value either way.
    Either {
        is_float: Value,
        integer: Value,
        float: Value,
    },
}

/// What a guard or a test has shown about a boxed object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fact {
    Kind(Kind),
    Number(Number),
    /// A record of this type, or a closure of the function with this number.
    Headed(Object),
}

/// How an operand is represented in a phi node, where paths of control meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Repr {
    /// It is the same on every path, so it needs no phi node.
    Same,
    Integer,
    Float,
    Truth,
    Boxed,
}

impl Fact {
    pub fn kind(self) -> Option<Kind> {
        if let Self::Kind(kind) = self { Some(kind) } else { None }
    }
}

impl Operand {
    pub const DEAD: Self = Self::Constant(Object::VOID);

    pub fn boxed(value: Value) -> Self {
        Self::Boxed(value, KnownType::Unknown)
    }

    pub fn constant(&self) -> Option<Object> {
        if let Self::Constant(object) = self { Some(*object) } else { None }
    }

    /// The narrowest representation that it has as a variable.
    pub fn repr(&self) -> Repr {
        match self {
            Self::Integer(..) => Repr::Integer,
            Self::Float(_) => Repr::Float,
            Self::Truth(_) => Repr::Truth,
            Self::Constant(object) if object.as_small().is_some() => Repr::Integer,
            Self::Constant(object) if object.as_float().is_some() => Repr::Float,
            Self::Constant(object) if object.as_bool().is_some() => Repr::Truth,
            _ => Repr::Boxed,
        }
    }

    /// Whether it counts as true, if that is known.
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Constant(object) => Some(object.is_true()),
            Self::Truth(_) | Self::Boxed(_, KnownType::Unknown) => None,
            _ => Some(true),
        }
    }
}

impl Repr {
    /// The narrowest representation that carries `next` as well as `first`, which has this one.
    pub fn widened(self, first: &Operand, next: &Operand) -> Self {
        match self {
            Self::Same if first == next => Self::Same,
            Self::Same if first.repr() == next.repr() => next.repr(),
            _ if self == next.repr() => self,
            _ => Self::Boxed,
        }
    }
}

#[derive(Clone, Default)]
pub struct State {
    pub slots: Vec<Operand>,
    pub facts: Vec<(Value, Fact)>,
}

impl State {
    /// Older facts are dropped beyond this, to keep the translator quick.
    const MOST_FACTS: usize = 48;

    pub fn learn(&mut self, value: Value, fact: Fact) {
        if self.facts.len() == Self::MOST_FACTS {
            self.facts.remove(0);
        }
        self.facts.push((value, fact));
    }

    /// The latest come first.
    pub fn facts_about(&self, value: Value) -> impl Iterator<Item = Fact> + '_ {
        self.facts.iter().rev().filter(move |(other, _)| *other == value).map(|(_, fact)| *fact)
    }

    pub fn forget_dead_slots(&mut self, live: Live) {
        let dead = self.slots.iter_mut().enumerate().filter(|(slot, _)| !live.has(*slot));
        dead.for_each(|(_, operand)| *operand = Operand::DEAD);
    }

    pub fn take(&mut self, count: usize) -> Vec<Operand> {
        self.slots.split_off(self.slots.len() - count)
    }

    pub fn pop(&mut self) -> Operand {
        self.slots.pop().unwrap_or(Operand::DEAD)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_phi_node_is_boxed_only_if_its_operands_differ_in_kind() {
        let [one, two, half] =
            [Object::count(1), Object::count(2), Object::from(0.5_f64)].map(Operand::Constant);
        assert_eq!(Repr::Same.widened(&one, &one), Repr::Same);
        assert_eq!(Repr::Same.widened(&one, &two), Repr::Integer);
        assert_eq!(Repr::Integer.widened(&one, &two), Repr::Integer);
        // An exact 1 must not become 1.0.
        assert_eq!(Repr::Integer.widened(&one, &half), Repr::Boxed);
    }
}
