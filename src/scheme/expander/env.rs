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
    /// Whether what it defines belongs to the enclosing scope.
    is_branch: bool,
    /// Once its body has begun: the variables that its branches have added.
    branch_variables: RefCell<Option<Vec<Var>>>,
}

/// A local variable that may have no value, and then stands for what its name means outside.
pub(super) struct MaybeBound {
    pub variable: Var,
    pub outer: Binding,
    /// Whether it is a `mu`'s copy of its caller's variable.
    pub is_borrowed: bool,
}

#[derive(Clone)]
pub(super) enum Binding {
    Local(Var),
    MaybeBound(Rc<MaybeBound>),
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
        self.nested(false)
    }

    pub fn nested(&self, is_branch: bool) -> Self {
        let (bindings, branch_variables) = Default::default();
        let scope = Scope { bindings, outer: self.scope.clone(), is_branch, branch_variables };
        Self { scope: Some(Rc::new(scope)), library: self.library }
    }

    pub fn is_branch(&self) -> bool {
        self.scope.as_ref().is_some_and(|scope| scope.is_branch)
    }

    pub fn is_top_level(&self) -> bool {
        self.scope.is_none()
    }

    /// The environment frame: the nearest scope that is not a branch.
    pub fn frame(&self) -> Self {
        let mut scopes = std::iter::successors(self.scope.clone(), |scope| scope.outer.clone());
        Self { scope: scopes.find(|scope| !scope.is_branch), library: self.library }
    }

    pub fn begin_body(&self) {
        if let Some(scope) = &self.scope {
            scope.branch_variables.replace(Some(Vec::new()));
        }
    }

    /// Whether it is the top level, or a frame whose body has begun.
    pub fn takes_definitions(&self) -> bool {
        self.scope.as_ref().is_none_or(|scope| scope.branch_variables.borrow().is_some())
    }

    pub fn add_branch_variable(&self, variable: Var) {
        if let Some(scope) = &self.scope {
            scope.branch_variables.borrow_mut().get_or_insert_default().push(variable);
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

    /// The names that the nearer scopes bind, for "did you mean".
    pub fn nearby_names(&self) -> Vec<Name> {
        let mut names = Vec::new();
        for scope in self.scopes().take(20) {
            names.extend(scope.bindings.borrow().iter().map(|(ident, _)| ident.name().clone()));
        }
        names
    }

    /// Returns the variables that its branches have added. A local macro and its scope hold each other, so a
    /// finished scope is emptied, to break the cycle.
    pub fn close(self) -> Vec<Var> {
        let Some(scope) = self.scope else { return Vec::new() };
        scope.bindings.take();
        scope.branch_variables.take().unwrap_or_default()
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(self.scope.as_deref(), |scope| scope.outer.as_deref())
    }

    /// Whether `form` is the word `name`, such as `else`, rather than a local variable of that name.
    pub fn is_word(&self, form: &Syntax, name: &str) -> bool {
        let is_maybe_bound = |binding| matches!(binding, Binding::MaybeBound(_));
        form.ident().is_some_and(|ident| &**ident.name() == name && self.bindings(ident).all(is_maybe_bound))
    }
}

impl Scope {
    fn find(&self, ident: &Ident) -> Option<Binding> {
        let bindings = self.bindings.borrow();
        bindings.iter().rev().find(|(other, _)| other == ident).map(|(_, binding)| binding.clone())
    }
}
