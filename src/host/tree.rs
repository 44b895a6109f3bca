//! Programs with every macro expanded and every name resolved.

use std::cell::Cell;
use std::rc::Rc;

use super::value::Value;
use crate::limits::deeper;

/// The index of one of the machine's global variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot(pub u32);

/// The index of a call in the world's table of sites.
pub type SiteId = u32;

#[derive(Default)]
pub struct Variable {
    /// How many functions enclose it.
    pub depth: usize,
    pub assigned: Cell<bool>,
    /// Whether its definition is still to come.
    pub pending: Cell<bool>,
    /// Whether a function refers to it while it is pending.
    pub early: Cell<bool>,
    pub uses: Cell<usize>,
}

pub type Var = Rc<Variable>;

impl Variable {
    /// Closures and continuations copy values, so one that changes lives in a box.
    pub fn is_boxed(&self) -> bool {
        self.assigned.get() || self.early.get()
    }
}

pub enum Expr {
    Constant(Value),
    Local(Var),
    Global(Slot),
    SetLocal(Var, Box<Expr>),
    SetGlobal(Slot, Box<Expr>),
    If(Box<[Expr; 3]>),
    Lambda {
        parameters: Vec<Var>,
        has_rest: bool,
        body: Box<Expr>,
    },
    /// Steps, each of which may define a variable, and then the result.
    Block(Vec<Step>, Box<Expr>),
    /// A call to a function written in Rust, which needs no entry in the call trace.
    Native {
        slot: Slot,
        arguments: Vec<Expr>,
        site: SiteId,
    },
    /// A tail call in built-in code is not `traced`, so errors still point at the user's call.
    Call {
        callee: Box<Expr>,
        arguments: Vec<Expr>,
        site: SiteId,
        traced: bool,
    },
    /// A named `let` whose name is only ever called in tail position, so that calls are jumps.
    Loop {
        name: Var,
        variables: Vec<(Var, Expr)>,
        body: Box<Expr>,
    },
}

pub type Step = (Option<Var>, Expr);

impl Expr {
    pub const VOID: Self = Self::Constant(Value::Void);

    pub fn block(steps: Vec<Step>, result: Self) -> Self {
        if steps.is_empty() { result } else { Self::Block(steps, Box::new(result)) }
    }

    pub fn branch(test: Self, then: Self, otherwise: Self) -> Self {
        Self::If(Box::new([test, then, otherwise]))
    }

    /// How many calls to `name` with `arity` arguments are in tail position.
    pub fn tail_calls(&self, name: &Var, arity: usize) -> usize {
        deeper(|| match self {
            Self::If(parts) => parts[1].tail_calls(name, arity) + parts[2].tail_calls(name, arity),
            Self::Block(_, result) | Self::Loop { body: result, .. } => result.tail_calls(name, arity),
            Self::Call { callee, arguments, .. } => usize::from(
                matches!(&**callee, Self::Local(called) if Rc::ptr_eq(called, name))
                    && arguments.len() == arity,
            ),
            _ => 0,
        })
    }
}
