//! Joins the expander and the VM, for one run of a script or a whole session at the prompt (the REPL).

use std::rc::Rc;

use super::data::Object;
use super::expander::{Expander, Globals};
use super::library::{self, reset_ports};
use super::vm::{Context, JitThreshold, Register, Section, Vm};
use crate::error::Result;
use crate::limits::catch_panic;
use crate::source::Source;

/// Make it, use it and drop it within [`super::vm::on_large_stack`].
pub struct Interpreter {
    machine: Vm,
    globals: Globals,
}

impl Interpreter {
    /// `sections` are the primitives that the embedding program adds to the standard ones.
    pub fn new(
        mut context: Context,
        sections: impl IntoIterator<Item = Section>,
        threshold: JitThreshold,
    ) -> Self {
        reset_ports(&mut context.heap);
        let machine = Vm::new(context, library::SECTIONS.iter().copied().chain(sections), threshold);
        Self { machine, globals: Globals::default() }
    }

    pub fn context(&self) -> &Context {
        self.machine.context()
    }

    pub fn context_mut(&mut self) -> &mut Context {
        self.machine.context_mut()
    }

    pub fn has_exited(&self) -> bool {
        self.machine.has_exited()
    }

    fn expander(&mut self) -> Expander<'_> {
        Expander::new(&mut self.machine, &mut self.globals)
    }

    pub fn use_library(&mut self, name: &str) -> Result<()> {
        self.expander().use_named(name)
    }

    /// Defines a global as a function that hands `handle` and a list of its arguments to a primitive.
    pub fn define_forwarder(&mut self, name: &str, primitive: &str, handle: Object) -> Result<()> {
        self.expander().define_forwarder(name, primitive, handle)
    }

    /// Returns the last form's value, which is valid until code runs again. Afterwards each library's
    /// `%finish` is called, and is told whether this source `is_last`.
    pub fn run(&mut self, source: &Rc<Source>, is_last: bool) -> Result<Object> {
        let run = catch_panic(|| {
            let value = self.expander().run_source(source)?;
            self.context_mut().heap.set_slot(Register::Result.slot(), value);
            for library in self.context().program.libraries.clone() {
                self.expander().call_library(library, "%finish", &[is_last.into()])?;
            }
            Ok(self.context().heap.slot(Register::Result.slot()))
        });
        let flushed = self.context_mut().console.flush();
        let value = match run {
            _ if self.has_exited() => Object::VOID,
            result => result?,
        };
        flushed?;
        Ok(value)
    }

    /// Leaves the `dynamic-wind` bodies that an error has left open, and puts the ports back.
    pub fn recover(&mut self) {
        // The first error is the one to report.
        let _ = self.expander().call_library(super::expander::LibraryId::CORE, "%recover", &[]);
        reset_ports(&mut self.context_mut().heap);
    }

    /// Warns of each name that code which never ran would have missed.
    pub fn warn_of_unbound_names(&mut self) {
        self.expander().warn_of_unbound_names()
    }
}
