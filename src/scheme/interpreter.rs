//! Joins the expander and the VM, for one run of a script or a whole session.

use std::rc::Rc;

use super::data::{Heap, Name, Object, print};
use super::expander::{Expander, Globals, Halt, LibraryId, Runner};
use super::library::{self, reset_ports};
use super::vm::{Context, JitThreshold, Register, Section, Vm, on_large_stack};
use crate::error::{Error, Result};
use crate::limits::catch_panic;
use crate::source::Source;

/// Run sources and drop it within [`on_large_stack`].
pub struct Interpreter {
    machine: Vm,
    globals: Globals,
    has_exited: bool,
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
        Self { machine, globals: Globals::default(), has_exited: false }
    }

    pub fn context(&self) -> &Context {
        self.machine.context()
    }

    pub fn context_mut(&mut self) -> &mut Context {
        self.machine.context_mut()
    }

    /// Whether the latest code has called `exit`.
    pub fn has_exited(&self) -> bool {
        self.has_exited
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
        self.run_to_the_end(|this| {
            let value = this.expander().run_source(source)?;
            this.context_mut().heap.set_slot(Register::Result.slot(), value);
            for library in this.context().program.libraries.clone() {
                this.expander().call_library(library, "%finish", &[is_last.into()])?;
            }
            let heap = &mut this.context_mut().heap;
            let value = heap.slot(Register::Result.slot());
            heap.set_slot(Register::Result.slot(), Object::VOID);
            Ok(value)
        })
    }

    /// The value of a global, which is valid until code runs again.
    pub fn get(&mut self, name: &str) -> Result<Object> {
        self.expander().value_of(&name.into())
    }

    /// Returns the value.
    pub fn set(&mut self, name: &str, value: impl FnOnce(&mut Heap) -> Result<Object>) -> Result<Object> {
        self.collect_if_due();
        self.expander().assign(&name.into(), value)
    }

    /// Calls the function in a global. Nothing is compiled, and nothing is kept, so it can be done without end.
    pub fn call(
        &mut self,
        name: &str,
        arguments: impl FnOnce(&mut Heap) -> Result<Vec<Object>>,
    ) -> Result<Object> {
        self.collect_if_due();
        let name = Name::from(name);
        let function = self.expander().value_of(&name)?;
        if !function.is_procedure() {
            let what = print::describe(&self.context().heap, function);
            return Err(Error::usage(format!("{name} is {what}, and not a function")));
        }
        let arguments = arguments(&mut self.context_mut().heap)?;
        self.context_mut().program.called_by_host = Some(name);
        let value = self.run_to_the_end(|this| match this.machine.apply(function, arguments)? {
            Halt::Finished(value) => Ok(value),
            question => on_large_stack(|| this.expander().finish(question)),
        });
        self.context_mut().program.called_by_host = None;
        value
    }

    /// Runs code, and sends on what it has printed. After `exit` there is no value.
    fn run_to_the_end(&mut self, run: impl FnOnce(&mut Self) -> Result<Object>) -> Result<Object> {
        let value = catch_panic(|| run(self));
        let flushed = self.context_mut().flush();
        self.has_exited = self.machine.take_has_exited();
        let value = if self.has_exited { Object::VOID } else { value? };
        Ok(flushed.map(|()| value)?)
    }

    fn collect_if_due(&mut self) {
        if self.context().heap.is_full() {
            self.collect();
        }
    }

    pub fn collect(&mut self) {
        self.machine.collect_at_rest();
    }

    /// Leaves the `dynamic-wind` bodies that an error has left open, and puts the ports back.
    pub fn recover(&mut self) {
        if self.context().heap.slot(Register::Winders.slot()) != Object::NULL {
            // The first error is the one to report.
            let _ = on_large_stack(|| self.expander().call_library(LibraryId::CORE, "%recover", &[]));
            self.machine.take_has_exited();
        }
        let heap = &mut self.context_mut().heap;
        heap.set_slot(Register::Winders.slot(), Object::NULL);
        reset_ports(heap);
    }

    /// Warns of each name that code which never ran would have missed.
    pub fn warn_of_unbound_names(&mut self) {
        self.expander().warn_of_unbound_names()
    }
}
