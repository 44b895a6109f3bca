//! The syntax tree: source code as data, with the location of every piece.

use std::any::Any;
use std::rc::Rc;

use crate::error::Error;
use crate::scheme::data::number::Number;
use crate::scheme::data::{Bytes, Foreign, Name, Object, Slot, Text};
use crate::source::Place;

#[derive(Clone)]
pub struct Syntax {
    pub datum: Datum,
    pub place: Place,
}

impl Syntax {
    /// About what one piece takes, with its name or its room in a list that is being made.
    pub const BYTES: usize = 2 * size_of::<Self>();
}

/// The items of a list, and its tail if it is dotted.
pub type Spine<'a> = (&'a [Syntax], Option<&'a Syntax>);

#[derive(Clone)]
pub enum Datum {
    Ident(Ident),
    Atom(Atom),
    List(Rc<[Syntax]>),
    /// At least one item, and a tail that is not a list.
    Dotted(Rc<[Syntax]>, Rc<Syntax>),
    Vector(Rc<[Syntax]>),
}

/// A literal, which evaluates to itself. It holds nothing that a collection could move.
#[derive(Clone)]
pub enum Atom {
    /// A boolean, a character or the like.
    Plain(Object),
    Number(Rc<Number>),
    Keyword(Name),
    Text(Rc<Text>),
    Bytes(Rc<Bytes>),
    /// Whatever else a script has put into code, such as a function.
    Held(Slot),
    /// `#1=datum` and `#1#`.
    Labelled(u32, Rc<Syntax>),
    Reference(u32),
}

impl Atom {
    /// Whether this literal, in a macro's pattern, matches the other.
    pub fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Plain(a), Self::Plain(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Keyword(a), Self::Keyword(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a.chars == b.chars,
            (Self::Bytes(a), Self::Bytes(b)) => a.0 == b.0,
            _ => false,
        }
    }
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
    /// The expander's environment where the macro was defined.
    pub home: Rc<dyn Any>,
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
    pub fn spine(&self) -> Spine<'_> {
        match &self.datum {
            Datum::List(items) => (items, None),
            Datum::Dotted(items, tail) => (items, Some(tail)),
            _ => (&[], Some(self)),
        }
    }

    pub fn head(&self) -> Option<&Ident> {
        self.spine().0.first()?.ident()
    }

    /// The name that a list starts with, such as `define`.
    pub fn head_name(&self) -> Option<&str> {
        self.spine().0.first()?.name()
    }

    pub fn atom(&self) -> Option<&Atom> {
        if let Datum::Atom(atom) = &self.datum { Some(atom) } else { None }
    }

    /// What it says, if it is a string.
    pub fn text(&self) -> Option<String> {
        if let Atom::Text(text) = self.atom()? { Some(text.string()) } else { None }
    }

    pub fn keyword(&self) -> Option<&str> {
        if let Atom::Keyword(name) = self.atom()? { Some(name) } else { None }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.place.error(message)
    }
}

/// `load` hands a file's forms to the script, one at a time.
impl Foreign for Syntax {
    fn noun(&self) -> &'static str {
        "form"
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
