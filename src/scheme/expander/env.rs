//! Lexical environments: what the names of the enclosing scopes mean.

use std::cell::RefCell;
use std::rc::Rc;

use super::library::LibraryId;
use super::tree::Var;
use super::{Macro, Special};
use crate::scheme::data::{Name, Slot};
use crate::scheme::syntax::{Alias, Ident, Syntax};

#[derive(Clone)]
pub(super) struct Env {
    scope: Option<Rc<Scope>>,
    /// `None` in the script.
    pub library: Option<LibraryId>,
}

struct Scope {
    bindings: RefCell<Vec<(Ident, Binding)>>,
    outer: Option<Rc<Scope>>,
}

#[derive(Clone)]
pub(super) enum Binding {
    Local(Var),
    /// `primitive` is a hint that the slot holds one.
    Global {
        slot: Slot,
        primitive: bool,
    },
    Macro(Rc<Macro>),
    Special(&'static Special),
}

impl Env {
    pub const SCRIPT: Self = Self { scope: None, library: None };
    pub const CORE: Self = Self::of(LibraryId::CORE);

    pub const fn of(library: LibraryId) -> Self {
        Self { scope: None, library: Some(library) }
    }

    /// Where the macro that brought the alias in was defined.
    pub fn home_of(alias: &Alias) -> Self {
        alias.home.downcast_ref().cloned().unwrap_or(Self::CORE)
    }

    pub fn inner(&self) -> Self {
        Self {
            scope: Some(Rc::new(Scope { bindings: RefCell::default(), outer: self.scope.clone() })),
            library: self.library,
        }
    }

    pub fn bind(&self, ident: &Ident, binding: Binding) {
        if let Some(scope) = &self.scope {
            scope.bindings.borrow_mut().push((ident.clone(), binding));
        }
    }

    /// The binding in the innermost scope alone.
    pub fn own(&self, ident: &Ident) -> Option<Binding> {
        self.scope.as_ref()?.find(ident)
    }

    /// The identifier's bindings, innermost first.
    pub fn bindings<'a>(&'a self, ident: &'a Ident) -> impl Iterator<Item = Binding> + 'a {
        self.scopes().filter_map(|scope| scope.find(ident))
    }

    /// The names that the nearer scopes bind.
    pub fn nearby_names(&self) -> Vec<Name> {
        let mut names = Vec::new();
        for scope in self.scopes().take(20) {
            names.extend(scope.bindings.borrow().iter().map(|(ident, _)| ident.name().clone()));
        }
        names
    }

    /// A local macro holds the scope that holds it, so a finished scope is emptied.
    pub fn close(self) {
        if let Some(scope) = self.scope {
            scope.bindings.take();
        }
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(self.scope.as_deref(), |scope| scope.outer.as_deref())
    }

    /// Whether `form` is the word `name`, such as `else`, rather than a local variable of that name.
    pub fn is_word(&self, form: &Syntax, name: &str) -> bool {
        form.ident().is_some_and(|ident| &**ident.name() == name && self.bindings(ident).next().is_none())
    }
}

impl Scope {
    fn find(&self, ident: &Ident) -> Option<Binding> {
        let bindings = self.bindings.borrow();
        bindings.iter().rev().find(|(other, _)| other == ident).map(|(_, binding)| binding.clone())
    }
}
