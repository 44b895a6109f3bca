//! Source code as data, with the place of every piece.

use std::rc::Rc;

use steel::SteelVal;

use super::expand::Env;
use super::value::{self, Value};
use crate::error::{Error, Result};
use crate::limits::{Budget, deeper};
use crate::text::Place;

pub type Name = Rc<str>;

#[derive(Clone)]
pub struct Syntax {
    pub datum: Datum,
    pub place: Place,
}

#[derive(Clone)]
pub enum Datum {
    Ident(Ident),
    Atom(Value),
    List(Rc<[Syntax]>),
    /// At least one item, and a tail that is not a list.
    Dotted(Rc<[Syntax]>, Rc<Syntax>),
    Vector(Rc<[Syntax]>),
}

#[derive(Clone)]
pub enum Ident {
    Plain(Name),
    /// A name that one use of a macro brought in. It equals no other, which is what makes macros
    /// hygienic; unless the expansion binds it, it means what it meant where the macro was defined.
    Alias(Rc<Alias>),
}

pub struct Alias {
    pub of: Ident,
    pub env: Env,
    /// For a built-in macro, the name that the user wrote. Errors speak of that, not of its insides.
    pub blame: Option<Name>,
}

impl Ident {
    pub fn name(&self) -> &Name {
        let mut ident = self;
        loop {
            match ident {
                Self::Plain(name) => return name,
                Self::Alias(alias) => ident = &alias.of,
            }
        }
    }

    /// What an error calls it.
    pub fn shown(&self) -> &Name {
        match self {
            Self::Alias(alias) => alias.blame.as_ref().unwrap_or(self.name()),
            Self::Plain(name) => name,
        }
    }
}

impl PartialEq for Ident {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Plain(a), Self::Plain(b)) => a == b,
            (Self::Alias(a), Self::Alias(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Syntax {
    /// New syntax at this one's place.
    pub fn with(&self, datum: Datum) -> Self {
        Self { datum, place: self.place.clone() }
    }

    pub fn with_list(&self, items: impl IntoIterator<Item = Self>) -> Self {
        self.with(Datum::List(items.into_iter().collect()))
    }

    pub fn ident(&self) -> Option<&Ident> {
        if let Datum::Ident(ident) = &self.datum { Some(ident) } else { None }
    }

    pub fn name(&self) -> Option<&str> {
        self.ident().map(|ident| &**ident.name())
    }

    pub fn list(&self) -> Option<&[Self]> {
        if let Datum::List(items) = &self.datum { Some(items) } else { None }
    }

    /// The items and the tail of a list, dotted or not. Anything else is all tail.
    pub fn spine(&self) -> (&[Self], Option<&Self>) {
        match &self.datum {
            Datum::List(items) => (items, None),
            Datum::Dotted(items, tail) => (items, Some(tail)),
            _ => (&[], Some(self)),
        }
    }

    pub fn head(&self) -> Option<&Ident> {
        self.spine().0.first()?.ident()
    }

    pub fn atom(&self) -> Option<&Value> {
        if let Datum::Atom(value) = &self.datum { Some(value) } else { None }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.place.error(message)
    }

    /// The quoted value. Only the running machine can make a mutable vector, so each vector is left
    /// frozen for the prelude's `%thaw`, and `frozen` is set.
    pub fn quoted(&self, frozen: &mut bool, budget: &Budget) -> Result<Value> {
        budget.check()?;
        let mut all = |items: &[Self]| {
            deeper(|| items.iter().map(|item| item.quoted(frozen, budget)).collect::<Result<Vec<Value>>>())
        };
        Ok(match &self.datum {
            Datum::Ident(ident) => value::symbol(ident.name()),
            Datum::Atom(value) => value.clone(),
            Datum::List(items) => value::list(all(items)?),
            Datum::Dotted(items, tail) => value::prepend(all(items)?, tail.quoted(frozen, budget)?),
            Datum::Vector(items) => {
                let vector = value::bundle(all(items)?);
                *frozen = true;
                vector
            }
        })
    }

    /// A value as code, all of it at this syntax's place.
    pub fn unquoted(&self, value: &Value, depth: usize, budget: &Budget) -> Result<Self> {
        budget.check()?;
        if depth > super::reader::DEEPEST {
            return Err(self.place.blame(super::reader::too_deep()));
        }
        let inner = |value: &Value| deeper(|| self.unquoted(value, depth + 1, budget));
        let all = |items: &[Value]| items.iter().map(inner).collect::<Result<Vec<Self>>>();
        Ok(self.with(match value {
            SteelVal::SymbolV(name) if value::keyword(value).is_none() => {
                Datum::Ident(Ident::Plain(name.as_str().into()))
            }
            SteelVal::ListV(_) | SteelVal::Pair(_) => {
                let (items, tail) = value::spine(value);
                Datum::joined(all(&items)?, tail.as_ref().map(inner).transpose()?)
            }
            _ => match value::with_vector(value, <[Value]>::to_vec) {
                Some(items) => Datum::Vector(all(&items)?.into()),
                None => Datum::Atom(value.clone()),
            },
        }))
    }
}

impl Datum {
    /// A list with a tail, in its simplest form.
    pub fn joined(mut items: Vec<Syntax>, tail: Option<Syntax>) -> Self {
        let Some(tail) = tail else { return Self::List(items.into()) };
        let (more, rest) = tail.spine();
        items.extend_from_slice(more);
        match rest {
            None => Self::List(items.into()),
            Some(rest) if items.is_empty() => rest.datum.clone(),
            Some(rest) => Self::Dotted(items.into(), Rc::new(rest.clone())),
        }
    }
}
