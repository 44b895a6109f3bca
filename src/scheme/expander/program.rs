//! What the expander and the VM share, and all that the expander asks of the VM.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::Entry;
use super::library::{Dialect, LibraryId};
use super::tree::{Expr, Site};
use crate::error::{Result, Warning, Warnings};
use crate::limits::Budget;
use crate::scheme::data::{Heap, Name, Object, Slot};
use crate::scheme::syntax::{Files, Syntax};
use crate::source::{Place, Source};

/// What is known about the script that is running.
pub struct Program {
    pub dialect: &'static Dialect,
    pub files: Rc<dyn Files>,
    pub warnings: Warnings,
    /// Those that the script has required, in order.
    pub libraries: Vec<LibraryId>,
    pub sites: Vec<Site>,
    /// The top-level form that is running.
    pub form: Option<Syntax>,
    /// The function that the embedding program is calling, which no form names.
    pub called_by_host: Option<Name>,
    /// Names that are defined, or are to be defined, at top level.
    pub global_names: FxHashSet<Name>,
    /// For each free name, the local variable whose name is most like it.
    pub near_locals: FxHashMap<Name, Name>,
    /// Names that a function refers to before their local definitions.
    pub early_names: FxHashSet<Name>,
    /// Whether the host is told of each call of the script's own functions, and those functions by their numbers.
    pub observes_calls: bool,
    pub observed: Vec<ObservedFunction>,
}

pub struct ObservedFunction {
    pub name: Name,
    pub parameters: Vec<Name>,
}

impl Program {
    pub fn new(dialect: &'static Dialect, files: Rc<dyn Files>) -> Self {
        Self {
            dialect,
            files,
            warnings: Warnings::default(),
            libraries: Vec::new(),
            sites: Vec::new(),
            form: None,
            called_by_host: None,
            global_names: FxHashSet::default(),
            near_locals: FxHashMap::default(),
            early_names: FxHashSet::default(),
            observes_calls: false,
            observed: Vec::new(),
        }
    }

    /// Reads a text file, which is looked for in the folder `beside`.
    pub fn read(&mut self, name: &str, beside: &Path) -> Result<Rc<Source>> {
        self.files.read(name, beside, &mut self.warnings)
    }

    /// The manual's entry for a name that a loaded library defines in Scheme, and the script does not.
    pub fn entry(&self, name: &str) -> Option<Entry> {
        let mut libraries = self.libraries.iter().rev().chain([&LibraryId::CORE]);
        let entry = libraries.find_map(|&library| self.dialect.library(library).definition(name)?.entry);
        entry.filter(|_| !self.global_names.contains(name))
    }
}

/// Where running code has come to rest. The object holds until code runs again.
pub enum Halt {
    Finished(Object),
    /// It needs the expander, for `eval` or `load`, at this place in the script.
    Asks(Object, Option<Place>),
}

pub trait Runner {
    fn heap(&mut self) -> &mut Heap;

    fn program(&mut self) -> &mut Program;

    fn budget(&self) -> &Budget;

    /// The manual's entry for a built-in function that the script has not replaced.
    fn entry(&self, name: &str) -> Option<Entry>;

    fn warn(&mut self, warning: Warning);

    fn primitive(&mut self, name: &str) -> Option<Object>;

    /// Runs code apart from any that is waiting for an answer.
    fn run(&mut self, expr: &Expr) -> Result<Halt>;

    /// The same for a call, which needs no code of its own.
    fn apply(&mut self, function: Object, arguments: Vec<Object>) -> Result<Halt>;

    /// Sets a global, as `set!` does.
    fn assign(&mut self, slot: Slot, value: Object);

    /// Goes on with the code that asked last, with the expression in the place of its question, or
    /// drops that code if there is no answer.
    fn answer(&mut self, expr: Result<Expr>) -> Result<Halt>;
}
