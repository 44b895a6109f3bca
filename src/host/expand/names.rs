//! What each name means: local scopes, then the script's own globals, then the libraries.
//!
//! The script has a cell of its own for every global that it mentions, which starts with the
//! built-in value if there is one. So it may redefine anything at any time, and the prelude, which
//! uses other cells, goes on working.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::special::{SPECIALS, Special};
use super::{Expander, Macro};
use crate::error::{Error, Result, nearest};
use crate::host::library::{Definition, Library};
use crate::host::reader::Reader;
use crate::host::syntax::{Ident, Name, Syntax};
use crate::host::tree::{Expr, Slot, Var};
use crate::host::{hint, primitives};
use crate::text::Source;

#[derive(Clone)]
pub struct Env {
    scope: Option<Rc<Scope>>,
    /// `None` in the script.
    pub(super) library: Option<Library>,
}

struct Scope {
    bindings: RefCell<Vec<(Ident, Binding)>>,
    outer: Option<Rc<Scope>>,
}

#[derive(Clone)]
pub(super) enum Binding {
    Local(Var),
    /// `native` is a hint that the slot holds a primitive.
    Global {
        slot: Slot,
        native: bool,
    },
    Macro(Rc<Macro>),
    Special(&'static Special),
}

impl Env {
    pub const SCRIPT: Self = Self { scope: None, library: None };
    pub const CORE: Self = Self::of(Library::Core);

    pub(super) const fn of(library: Library) -> Self {
        Self { scope: None, library: Some(library) }
    }

    pub(super) fn inner(&self) -> Self {
        Self {
            scope: Some(Rc::new(Scope { bindings: RefCell::default(), outer: self.scope.clone() })),
            library: self.library,
        }
    }

    pub(super) fn bind(&self, ident: &Ident, binding: Binding) {
        self.scope
            .iter()
            .for_each(|scope| scope.bindings.borrow_mut().push((ident.clone(), binding.clone())));
    }

    /// The binding in the innermost scope alone.
    pub(super) fn own(&self, ident: &Ident) -> Option<Binding> {
        self.scope.as_ref()?.find(ident)
    }

    /// The variables of the innermost scope, oldest first.
    pub(super) fn variables(&self) -> Vec<Var> {
        let variable = |(_, binding): &(Ident, Binding)| {
            if let Binding::Local(variable) = binding { Some(variable.clone()) } else { None }
        };
        self.scope
            .as_ref()
            .map_or_else(Vec::new, |scope| scope.bindings.borrow().iter().filter_map(variable).collect())
    }

    /// A local macro holds the scope that holds it, so a finished scope is emptied.
    pub(super) fn close(self) {
        self.scope.iter().for_each(|scope| drop(scope.bindings.take()));
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(self.scope.as_deref(), |scope| scope.outer.as_deref())
    }

    /// Whether `form` is the word `name`, such as `else`, rather than a local variable of that name.
    pub(super) fn is_word(&self, form: &Syntax, name: &str) -> bool {
        form.ident().is_some_and(|ident| {
            &**ident.name() == name && self.scopes().all(|scope| scope.find(ident).is_none())
        })
    }
}

impl Scope {
    fn find(&self, ident: &Ident) -> Option<Binding> {
        self.bindings
            .borrow()
            .iter()
            .rev()
            .find(|(other, _)| other == ident)
            .map(|(_, binding)| binding.clone())
    }
}

#[derive(Clone, Copy)]
struct Cell {
    slot: Slot,
    native: bool,
    /// Whether the script has given it a meaning.
    own: bool,
}

#[derive(Default)]
pub(super) struct Globals {
    cells: FxHashMap<Name, Cell>,
    macros: FxHashMap<Name, Rc<Macro>>,
    /// Names that the script defines further down; for a macro, with its definition.
    pub promised: FxHashMap<Name, Option<Syntax>>,
    built_in: FxHashMap<(Library, &'static str), Binding>,
    sources: FxHashMap<Library, Rc<Source>>,
    /// Built-in definitions to compile, and values to compute, before anything else runs.
    waiting: Vec<(Library, &'static Definition, Slot, Syntax)>,
    pub hoisted: Vec<(Slot, Expr)>,
    /// Slots that are sure to have a value by the time that code runs.
    ready: FxHashSet<Slot>,
    /// Uses of globals that had no value when they were compiled.
    free: Vec<(Slot, Syntax, Syntax)>,
    pub required: FxHashSet<std::path::PathBuf>,
}

impl Expander {
    pub(super) fn resolve(&mut self, ident: &Ident, env: &Env) -> Result<Binding> {
        // Above its definition, and outside any function, a name still means what it meant before.
        let visible = |binding: &Binding| !matches!(binding, Binding::Local(variable) if variable.pending.get() && variable.depth == self.context.depth);
        if let Some(binding) = env.scopes().filter_map(|scope| scope.find(ident)).find(visible) {
            return Ok(binding);
        }
        match (ident, env.library) {
            (Ident::Alias(alias), _) => crate::limits::deeper(|| self.resolve(&alias.of, &alias.env)),
            (Ident::Plain(name), None) => self.script_binding(name),
            (Ident::Plain(name), Some(library)) => {
                // A library reaches a core name that it has replaced as `core:name`.
                let (library, name) =
                    name.strip_prefix("core:").map_or((library, &**name), |name| (Library::Core, name));
                let library = if library.definition(name).is_some() { library } else { Library::Core };
                self.built_in(library, name)?
                    .ok_or_else(|| Error::input(format!("the prelude uses {name}, which it does not define")))
            }
        }
    }

    fn script_binding(&mut self, name: &Name) -> Result<Binding> {
        if let Some(transformer) = self.globals.macros.get(name) {
            return Ok(Binding::Macro(transformer.clone()));
        }
        let cell = self.globals.cells.get(name).copied();
        let promise = self
            .globals
            .promised
            .get(name)
            .filter(|_| self.context.depth > 0 && !cell.is_some_and(|cell| cell.own))
            .cloned();
        if let Some(Some(definition)) = &promise {
            self.globals.promised.remove(name);
            self.apart(|this| this.top_level(definition))?;
            return self.script_binding(name);
        }
        if promise.is_none()
            && !cell.is_some_and(|cell| cell.own || cell.native)
            && let Some(keyword @ (Binding::Macro(_) | Binding::Special(_))) = self.public(name)?
        {
            return Ok(keyword);
        }
        let Cell { slot, native, .. } = self.cell(name)?;
        Ok(Binding::Global { slot, native: native && promise.is_none() })
    }

    fn cell(&mut self, name: &Name) -> Result<Cell> {
        if let Some(&cell) = self.globals.cells.get(name) {
            return Ok(cell);
        }
        let slot = self.machine.allocate(self.machine.get(self.machine.unbound));
        self.fill_cell(name, slot)
    }

    fn fill_cell(&mut self, name: &Name, slot: Slot) -> Result<Cell> {
        let mut cell = Cell { slot, native: false, own: false };
        if let Some(Binding::Global { slot: original, native }) = self.public(name)? {
            self.hoist(slot, Expr::Global(original));
            cell.native = native;
        }
        self.globals.cells.insert(name.clone(), cell);
        Ok(cell)
    }

    pub(super) fn hoist(&mut self, slot: Slot, value: Expr) {
        self.globals.hoisted.push((slot, value));
        self.globals.ready.insert(slot);
    }

    /// The slot for a global that the script defines or sets.
    pub(super) fn claim(&mut self, name: &Name) -> Result<Slot> {
        let cell = self.cell(name)?;
        self.globals.cells.insert(name.clone(), Cell { native: false, own: true, ..cell });
        Ok(cell.slot)
    }

    pub(super) fn define_global(&mut self, name: &Name) -> Result<Slot> {
        self.globals.macros.remove(name);
        self.globals.promised.remove(name);
        let is_new = self.globals.cells.get(name).is_none_or(|cell| !cell.own);
        self.world.borrow_mut().edition += u64::from(!is_new);
        self.world.borrow_mut().names.global.insert(name.clone());
        self.claim(name)
    }

    pub(super) fn define_macro(&mut self, name: &Name, transformer: Macro) {
        self.globals.promised.remove(name);
        self.globals.macros.insert(name.clone(), Rc::new(transformer));
        self.world.borrow_mut().names.global.insert(name.clone());
    }

    /// Gives the names of a newly loaded library their new meanings.
    pub(super) fn refresh(&mut self, library: Library) -> Result<()> {
        let stale = self.globals.cells.iter().filter(|(name, cell)| !cell.own && library.exports(name));
        let stale: Vec<(Name, Slot)> = stale.map(|(name, cell)| (name.clone(), cell.slot)).collect();
        stale.iter().try_for_each(|(name, slot)| self.fill_cell(name, *slot).map(drop))
    }

    /// What a name means to a script that has not defined it.
    fn public(&mut self, name: &str) -> Result<Option<Binding>> {
        let library =
            self.world.borrow().names.libraries.iter().rev().copied().find(|library| library.exports(name));
        let in_core = || {
            Library::Core.exports(name)
                || (Library::Core.definition(name).is_none() && !name.starts_with('%'))
        };
        match library.or_else(|| in_core().then_some(Library::Core)) {
            Some(library) => self.built_in(library, name),
            None => Ok(None),
        }
    }

    pub(super) fn built_in(&mut self, library: Library, name: &str) -> Result<Option<Binding>> {
        let definition = library.definition(name);
        let primitive = primitives::named(name).filter(|_| definition.is_none());
        let operator = ["%apply", "%call/cc", "%catch"].into_iter().find(|operator| *operator == name);
        let Some(key) = definition
            .map(|definition| definition.name)
            .or(primitive.map(|primitive| primitive.entry.name()))
            .or(operator)
        else {
            return Ok(SPECIALS
                .iter()
                .find(|special| special.entry.names().any(|other| other == name))
                .map(Binding::Special));
        };
        if let Some(binding) = self.globals.built_in.get(&(library, key)) {
            return Ok(Some(binding.clone()));
        }
        let binding = match definition {
            Some(definition) => self.load(library, definition)?,
            None => {
                let Some(function) =
                    primitive.map(|primitive| primitive.value()).or_else(|| self.machine.operator(name))
                else {
                    return Ok(None);
                };
                Binding::Global { slot: self.machine.allocate(function), native: true }
            }
        };
        self.globals.built_in.insert((library, key), binding.clone());
        Ok(Some(binding))
    }

    fn load(&mut self, library: Library, definition: &'static Definition) -> Result<Binding> {
        let source = || {
            Rc::new(Source {
                name: library.path().to_owned(),
                text: library.text().to_owned(),
                folder: Default::default(),
                built_in: true,
            })
        };
        let source = self.globals.sources.entry(library).or_insert_with(source).clone();
        let form = Reader::new(&source, definition.range.start, false).read()?;
        let form =
            form.ok_or_else(|| Error::input(format!("the prelude's {} is missing", definition.name)))?;
        if let Some([keyword, _, rules]) = form.list()
            && keyword.name() == Some("define-syntax")
        {
            return Ok(Binding::Macro(Rc::new(Macro::Rules(super::Rules::parse(
                rules,
                &Env::of(library),
                definition.entry,
            )?))));
        }
        let slot = self.machine.allocate(crate::host::value::Value::Void);
        self.globals.waiting.push((library, definition, slot, form));
        Ok(Binding::Global { slot, native: false })
    }

    /// Compiles the built-in definitions that have been mentioned, and those that they mention.
    /// Functions come first, then the other values in the order in which they are written.
    pub(super) fn preparations(&mut self) -> Result<Vec<(Slot, Expr)>> {
        let mut compiled = Vec::new();
        while let Some((library, definition, slot, form)) = self.globals.waiting.pop() {
            let value =
                self.apart(|this| this.defined_value(&super::body::definition(&form)?, &Env::of(library)))?;
            compiled.push((
                (!matches!(value, Expr::Lambda { .. }), library as usize, definition.range.start),
                slot,
                value,
            ));
        }
        compiled.sort_by_key(|(order, ..)| *order);
        Ok(compiled
            .into_iter()
            .map(|(_, slot, value)| (slot, value))
            .chain(self.globals.hoisted.drain(..))
            .collect())
    }

    pub(super) fn is_ready(&mut self, slot: Slot) -> bool {
        self.globals.ready.contains(&slot) || (self.machine.is_bound(slot) && self.globals.ready.insert(slot))
    }

    pub(super) fn note_free(&mut self, slot: Slot, name: &Syntax, form: &Syntax, env: &Env) {
        let names = &mut self.world.borrow_mut().names;
        let Some(word) = name.ident().map(Ident::name).filter(|word| !names.global.contains(*word)) else {
            return;
        };
        let locals: Vec<Name> = env
            .scopes()
            .take(20)
            .flat_map(|scope| {
                scope.bindings.borrow().iter().map(|(ident, _)| ident.name().clone()).collect::<Vec<_>>()
            })
            .collect();
        if let Some(near) = nearest(word, locals.iter().map(|local| &**local)) {
            names.near_local.insert(word.clone(), near.into());
        }
        self.globals.free.push((slot, name.clone(), form.clone()));
    }

    /// A warning for each name that code which never ran would have missed.
    pub fn unbound_warnings(&mut self) -> Vec<Error> {
        const MOST: usize = 20;
        let (mut warned, world) = (FxHashSet::default(), self.world.borrow());
        let free = self
            .globals
            .free
            .drain(..)
            .filter(|(slot, ..)| warned.insert(*slot) && !self.machine.is_bound(*slot));
        free.take(MOST)
            .map(|(_, name, form)| {
                name.place.blame(hint::unbound(name.name().unwrap_or_default(), Some(&form), &world.names))
            })
            .collect()
    }
}
