//! The expander's output: expression trees with every macro expanded and every name resolved.

use std::cell::Cell;
use std::rc::Rc;

use crate::limits::grow_stack;
use crate::scheme::data::{Name, Object, Slot};
use crate::scheme::syntax::Syntax;

/// The index of a call in the program's table of sites.
pub type SiteId = u32;

/// A place in the source where a call is made or a variable is read.
pub struct Site {
    pub form: Syntax,
    /// The function that it is in.
    pub within: Option<Name>,
    /// Whether an error may point here.
    pub visible: bool,
    /// The number of the observed function that calls itself here, in tail position.
    pub loops_in: Option<usize>,
}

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

/// What a function takes. Its parameters come in the order of these fields, and one that is left
/// out is unbound.
#[derive(Clone, Default)]
pub struct Signature {
    pub required: usize,
    pub optional: usize,
    /// Each keyword, and whether it may be left out.
    pub keywords: Vec<(Object, bool)>,
    pub has_rest: bool,
}

impl Signature {
    pub fn taking(required: usize) -> Self {
        Self { required, ..Self::default() }
    }

    pub fn parameters(&self) -> usize {
        self.required + self.optional + self.keywords.len() + usize::from(self.has_rest)
    }

    /// The most arguments that it takes by position.
    pub fn most(&self) -> usize {
        if self.has_rest { usize::MAX } else { self.required + self.optional }
    }

    /// Whether this many arguments are its parameters as they stand.
    #[inline]
    pub fn takes_plainly(&self, count: usize) -> bool {
        count == self.required && count == self.parameters()
    }
}

pub enum Expr {
    /// An object that does not move. Any other is a global.
    Constant(Object),
    Local(Var),
    Global(Slot),
    SetLocal(Var, Box<Expr>),
    /// With whether this is a `set!`, rather than a definition.
    SetGlobal(Slot, Box<Expr>, bool),
    If(Box<[Expr; 3]>),
    Lambda {
        parameters: Vec<Var>,
        signature: Signature,
        body: Box<Expr>,
    },
    /// Steps, each of which may define a variable, and then the result.
    Block(Vec<Step>, Box<Expr>),
    /// A call to a global that holds a primitive, unless the script changes it later.
    Primitive {
        slot: Slot,
        arguments: Vec<Expr>,
        site: SiteId,
        traced: bool,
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
    pub const VOID: Self = Self::Constant(Object::VOID);

    pub fn block(steps: Vec<Step>, result: Self) -> Self {
        if steps.is_empty() { result } else { Self::Block(steps, Box::new(result)) }
    }

    pub fn branch(test: Self, then: Self, otherwise: Self) -> Self {
        Self::If(Box::new([test, then, otherwise]))
    }

    /// How many calls to `name` with `arity` arguments are in tail position.
    pub fn tail_calls(&self, name: &Var, arity: usize) -> usize {
        grow_stack(|| match self {
            Self::If(parts) => parts[1].tail_calls(name, arity) + parts[2].tail_calls(name, arity),
            Self::Block(_, result) | Self::Loop { body: result, .. } => result.tail_calls(name, arity),
            Self::Call { callee, arguments, .. } if let Self::Local(called) = &**callee => {
                usize::from(Rc::ptr_eq(called, name) && arguments.len() == arity)
            }
            _ => 0,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_calls_in_tail_position_with_the_right_arity_count_as_tail_calls() {
        let name = Var::default();
        let call = || Expr::Call {
            callee: Box::new(Expr::Local(name.clone())),
            arguments: Vec::new(),
            site: 0,
            traced: true,
        };
        // (if (f) (f) (begin (f) (f)))
        let body = Expr::branch(call(), call(), Expr::block(vec![(None, call())], call()));
        assert_eq!(body.tail_calls(&name, 0), 2);
        assert_eq!(body.tail_calls(&name, 1), 0);
        assert_eq!(body.tail_calls(&Var::default(), 0), 0);
    }
}
