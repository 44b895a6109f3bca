//! Resolves a name beyond the local scopes: first the script's own globals, then the libraries.
//!
//! The script has a cell of its own for every global that it mentions, which starts with the
//! built-in value if there is one. So it may redefine anything at any time, and the prelude, which
//! uses other cells, goes on working.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dynamic_scope::DynamicBindings;
use super::env::{Binding, Env};
use super::library::{Definition, Library, LibraryId};
use super::tree::Expr;
use super::{Expander, Macro, Rules, SPECIALS, body, hint};
use crate::error::{Error, Result, Warning, nearest};
use crate::limits::grow_stack;
use crate::scheme::data::{Name, Object, Slot};
use crate::scheme::syntax::{Ident, Reader, Syntax};
use crate::source::Source;

#[derive(Clone, Copy)]
struct GlobalCell {
    slot: Slot,
    primitive: bool,
    /// Whether the script has given it a meaning.
    own: bool,
}

/// All that the expander remembers from one top-level form to the next.
#[derive(Default)]
pub struct Globals {
    cells: FxHashMap<Name, GlobalCell>,
    macros: FxHashMap<Name, Rc<Macro>>,
    /// Names that the script defines further down; for a macro, with its definition.
    pub(super) promised: FxHashMap<Name, Option<Syntax>>,
    defined: FxHashMap<(LibraryId, &'static str), Binding>,
    primitives: FxHashMap<Object, Slot>,
    sources: FxHashMap<LibraryId, Rc<Source>>,
    /// What the next program has to do before anything else.
    waiting: Setup,
    /// What the latest one was given to do, and a slot that is false until it has. A limit may have stopped it sooner.
    begun: Option<(Setup, Slot)>,
    /// Slots that are sure to have a value by the time that code runs.
    ready: FxHashSet<Slot>,
    /// Uses of globals that had no value when they were compiled.
    free: Vec<(Slot, Syntax, Syntax)>,
    pub(super) required: FxHashSet<PathBuf>,
    /// The files whose definitions have been predeclared ahead of their loading.
    pub(super) predeclared_files: FxHashSet<PathBuf>,
    pub(super) dynamic: DynamicBindings,
}

#[derive(Default)]
struct Setup {
    /// Built-in definitions to compile.
    definitions: Vec<(LibraryId, &'static Definition, Slot, Syntax)>,
    /// Slots that get the value of another.
    copies: Vec<(Slot, Slot)>,
}

impl Expander<'_> {
    pub(super) fn library(&mut self, id: LibraryId) -> &'static Library {
        self.runner.program().dialect.library(id)
    }

    pub(super) fn local_binding(&self, ident: &Ident, env: &Env) -> Option<Binding> {
        // Above its definition, and outside any function, a name still means what it meant before.
        let is_in_force = |binding: &Binding| match binding {
            Binding::Local(variable) => !(variable.pending.get() && variable.depth == self.position.depth),
            _ => true,
        };
        env.bindings(ident).find(is_in_force)
    }

    pub(super) fn resolve(&mut self, ident: &Ident, env: &Env) -> Result<Binding> {
        if let Some(binding) = self.local_binding(ident, env) {
            return Ok(binding);
        }
        match (ident, env.library) {
            (Ident::Alias(alias), _) => grow_stack(|| self.resolve(&alias.of, &Env::home_of(alias))),
            (Ident::Plain(name), None) => self.script_binding(name),
            (Ident::Plain(name), Some(library)) => {
                // A library reaches a core name that it has replaced as `core:name`.
                let (library, name) =
                    name.strip_prefix("core:").map_or((library, &**name), |name| (LibraryId::CORE, name));
                let dialect = self.runner.program().dialect;
                let base = dialect.library(library).base.and_then(|base| dialect.named(base.path));
                let defines_it = |&id: &LibraryId| dialect.library(id).definition(name).is_some();
                let owner = [library].into_iter().chain(base).find(defines_it);
                self.built_in(owner.unwrap_or(LibraryId::CORE), name)?
                    .ok_or_else(|| Error::input(format!("the prelude uses {name}, which it does not define")))
            }
        }
    }

    fn script_binding(&mut self, name: &Name) -> Result<Binding> {
        if let Some(transformer) = self.globals.macros.get(name) {
            return Ok(Binding::Macro(transformer.clone()));
        }
        let cell = self.globals.cells.get(name).copied();
        // Inside a function, a name means what the script defines further down, rather than a built-in.
        let heeds_promises = self.position.depth > 0 && !cell.is_some_and(|cell| cell.own);
        let promise = if heeds_promises { self.globals.promised.get(name).cloned() } else { None };
        if let Some(Some(definition)) = &promise {
            self.globals.promised.remove(name);
            self.apart(|this| this.top_level(definition))?;
            return self.script_binding(name);
        }
        if promise.is_none()
            && !cell.is_some_and(|cell| cell.own || cell.primitive)
            && let Some(keyword @ (Binding::Macro(_) | Binding::Special(_))) = self.public(name)?
        {
            return Ok(keyword);
        }
        let GlobalCell { slot, primitive, .. } = self.cell(name)?;
        Ok(Binding::Global { slot, primitive: primitive && promise.is_none() })
    }

    fn cell(&mut self, name: &Name) -> Result<GlobalCell> {
        if let Some(&cell) = self.globals.cells.get(name) {
            return Ok(cell);
        }
        let slot = self.runner.heap().add_slot(Object::UNBOUND);
        self.fill_cell(name, slot)
    }

    fn fill_cell(&mut self, name: &Name, slot: Slot) -> Result<GlobalCell> {
        let mut cell = GlobalCell { slot, primitive: false, own: false };
        if let Some(Binding::Global { slot: original, primitive }) = self.public(name)? {
            self.globals.waiting.copies.push((slot, original));
            self.globals.ready.insert(slot);
            cell.primitive = primitive;
        }
        self.globals.cells.insert(name.clone(), cell);
        Ok(cell)
    }

    /// The slot for a global that the script defines or sets.
    pub(super) fn claim(&mut self, name: &Name) -> Result<Slot> {
        let cell = self.cell(name)?;
        self.globals.cells.insert(name.clone(), GlobalCell { primitive: false, own: true, ..cell });
        Ok(cell.slot)
    }

    pub(super) fn define_global(&mut self, name: &Name) -> Result<Slot> {
        self.globals.macros.remove(name);
        self.globals.promised.remove(name);
        self.runner.program().global_names.insert(name.clone());
        self.claim(name)
    }

    pub(super) fn define_macro(&mut self, name: &Name, transformer: Macro) {
        self.globals.promised.remove(name);
        self.globals.macros.insert(name.clone(), Rc::new(transformer));
        self.runner.program().global_names.insert(name.clone());
    }

    /// Gives the names of a newly loaded library their new meanings.
    pub(super) fn refresh(&mut self, library: LibraryId) -> Result<()> {
        let library = self.library(library);
        let stale = self.globals.cells.iter().filter(|(name, cell)| !cell.own && library.exports(name));
        let stale: Vec<(Name, Slot)> = stale.map(|(name, cell)| (name.clone(), cell.slot)).collect();
        stale.iter().try_for_each(|(name, slot)| self.fill_cell(name, *slot).map(drop))
    }

    /// What a name means to a script that has not defined it.
    fn public(&mut self, name: &str) -> Result<Option<Binding>> {
        let program = self.runner.program();
        let (dialect, core) = (program.dialect, program.dialect.library(LibraryId::CORE));
        let library = program.libraries.iter().rev().copied().find(|&id| dialect.library(id).exports(name));
        let in_core = || core.exports(name) || (core.definition(name).is_none() && !name.starts_with('%'));
        match library.or_else(|| in_core().then_some(LibraryId::CORE)) {
            Some(library) => self.built_in(library, name),
            None => Ok(None),
        }
    }

    pub(super) fn built_in(&mut self, library: LibraryId, name: &str) -> Result<Option<Binding>> {
        if let Some(definition) = self.library(library).definition(name) {
            let key = (library, definition.name);
            if !self.globals.defined.contains_key(&key) {
                let binding = self.load(library, definition)?;
                self.globals.defined.insert(key, binding);
            }
            return Ok(self.globals.defined.get(&key).cloned());
        }
        if let Some(primitive) = self.runner.primitive(name) {
            let slot = self.globals.primitives.entry(primitive);
            let slot = *slot.or_insert_with(|| self.runner.heap().add_slot(primitive));
            return Ok(Some(Binding::Global { slot, primitive: true }));
        }
        let special = SPECIALS.iter().find(|special| special.entry.names().any(|other| other == name));
        Ok(special.map(Binding::Special))
    }

    fn load(&mut self, id: LibraryId, definition: &'static Definition) -> Result<Binding> {
        let library = self.library(id);
        let source = self.globals.sources.entry(id);
        let source = source.or_insert_with(|| Source::built_in(library.path, library.text())).clone();
        let form = Reader::new(&source, definition.range.start).read()?;
        let form =
            form.ok_or_else(|| Error::input(format!("the prelude's {} is missing", definition.name)))?;
        if let Some([keyword, _, rules]) = form.list()
            && keyword.name() == Some("define-syntax")
        {
            let rules = Rules::parse(rules, &Env::of(id), definition.entry)?;
            return Ok(Binding::Macro(Rc::new(Macro::Rules(rules))));
        }
        let slot = self.runner.heap().add_slot(Object::VOID);
        self.globals.waiting.definitions.push((id, definition, slot, form));
        Ok(Binding::Global { slot, primitive: false })
    }

    /// Whether no global waits for its value. What the latest program left undone waits again.
    pub(super) fn is_settled(&mut self) -> bool {
        let Globals { waiting, begun, .. } = &mut *self.globals;
        if let Some((setup, is_done)) = begun {
            let Setup { definitions, copies } = std::mem::take(setup);
            if !self.runner.heap().slot(*is_done).is_true() {
                waiting.definitions.extend(definitions);
                waiting.copies.splice(..0, copies);
            }
        }
        waiting.definitions.is_empty() && waiting.copies.is_empty()
    }

    /// Puts before `expr` the built-in definitions that have been mentioned, and those that they
    /// mention. Functions come first, then the other values in the order in which they are written.
    pub(super) fn prepared(&mut self, expr: Expr) -> Result<Expr> {
        if self.is_settled() {
            return Ok(expr);
        }
        let mut compiled = Vec::new();
        while let Some((library, definition, slot, form)) =
            self.globals.waiting.definitions.get(compiled.len()).cloned()
        {
            let value =
                self.apart(|this| this.defined_value(&body::definition(&form)?, &Env::of(library)))?;
            let order = (!matches!(value, Expr::Lambda { .. }), library, definition.range.start);
            compiled.push((order, slot, value));
        }
        compiled.sort_by_key(|(order, ..)| *order);
        let (setup, heap) = (std::mem::take(&mut self.globals.waiting), self.runner.heap());
        let is_done =
            self.globals.begun.take().map_or_else(|| heap.add_slot(Object::FALSE), |(_, slot)| slot);
        heap.set_slot(is_done, Object::FALSE);
        let values = compiled.into_iter().map(|(_, slot, value)| (slot, value));
        let copies = setup.copies.iter().map(|&(slot, original)| (slot, Expr::Global(original)));
        let steps = values.chain(copies).chain([(is_done, Expr::VOID)]);
        let steps =
            steps.map(|(slot, value)| (None, Expr::SetGlobal(slot, Box::new(value), false))).collect();
        self.globals.begun = Some((setup, is_done));
        Ok(Expr::block(steps, expr))
    }

    pub(super) fn is_ready(&mut self, slot: Slot) -> bool {
        self.globals.ready.contains(&slot) || self.runner.heap().slot(slot) != Object::UNBOUND
    }

    pub(super) fn note_free(&mut self, slot: Slot, name: &Syntax, form: &Syntax, env: &Env) {
        let program = self.runner.program();
        let Some(word) = name.ident().map(Ident::name).filter(|word| !program.global_names.contains(*word))
        else {
            return;
        };
        if let Some(near) = nearest(word, env.nearby_names().iter().map(|local| &**local)) {
            program.near_locals.insert(word.clone(), near.into());
        }
        self.globals.free.push((slot, name.clone(), form.clone()));
    }

    /// Warns of each name that code which never ran would have missed.
    pub fn warn_of_unbound_names(&mut self) {
        const MOST: usize = 20;
        let mut warned = FxHashSet::default();
        for (slot, name, form) in std::mem::take(&mut self.globals.free) {
            if warned.len() < MOST && self.runner.heap().slot(slot) == Object::UNBOUND && warned.insert(slot)
            {
                let (word, program) = (name.name().unwrap_or_default(), self.runner.program());
                let fault = name.place.locate(hint::advised(hint::unbound(word, program), &form, program));
                program.warnings.push(Warning::instead_of(fault));
            }
        }
    }
}
