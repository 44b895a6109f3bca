//! The context: all the state that a primitive can reach.

use std::any::Any;
use std::io::Write;
use std::path::PathBuf;
use std::rc::Rc;

use super::call_frames::Trace;
use super::code::Code;
use crate::error::{Call, HasReport, Warning};
use crate::limits::Budget;
use crate::scheme::data::{Cause, Fallible, Foreign, Heap, Object, Slot};
use crate::scheme::expander::Program;
use crate::scheme::expander::tree::{Signature, Site};
use crate::scheme::syntax::Syntax;
use crate::source::{Place, Source};

/// The embedding program's state, which its own primitives act on.
pub trait HostState: Any {
    /// What a continuation remembers of it. `None` is the state that the script began in.
    fn save(&mut self) -> Option<Rc<dyn Foreign>>;

    fn restore(&mut self, saved: Option<&dyn Foreign>);

    /// The calls in progress depend on more than their code can name: on `eval`, a handler or a port.
    fn note_unrepeatable(&mut self);

    fn activity(&self) -> Activity;
}

/// What the host can tell the loop detector about a script that may never end.
pub struct Activity {
    /// Rises whenever the script may have read the host's state.
    pub state_reads: u64,
    /// How many of the script's latest marks in a row have had no size.
    pub zero_size_run: u64,
}

/// The first slots of the heap, which hold the dynamic environment.
#[derive(Clone, Copy)]
pub enum Register {
    /// The `dynamic-wind` bodies that are running, and the handlers that are installed, innermost first.
    Winders,
    Handlers,
    /// The function that raises a primitive's failure.
    Raiser,
    InputPort,
    OutputPort,
    ErrorPort,
    /// The value of the latest top-level form.
    Result,
}

impl Register {
    /// The prelude knows them by these positions.
    pub const ALL: [Self; 7] = {
        use Register::*;
        [Winders, Handlers, Raiser, InputPort, OutputPort, ErrorPort, Result]
    };

    pub fn slot(self) -> Slot {
        Slot(self as u32)
    }
}

pub struct Context {
    pub heap: Heap,
    pub budget: Budget,
    pub program: Program,
    pub console: Box<dyn Write>,
    /// Where the error port goes, unless that is the console too.
    pub error_console: Option<Box<dyn Write>>,
    /// Whether what the script prints is dropped.
    pub is_muted: bool,

    pub host: Box<dyn HostState>,
    pub(super) code: Code,
    /// While the main loop itself calls a primitive: its trace, and the frames that wait for its value.
    pub(super) caller: Option<(Trace, Object)>,
}

/// The calls in progress of one function from one place, which make one note of a backtrace.
struct BacktraceStep<'a> {
    function: &'a str,
    caller: &'a Place,
    times: usize,
}

impl Context {
    pub fn new(program: Program, host: Box<dyn HostState>, console: Box<dyn Write>, budget: Budget) -> Self {
        let mut heap = Heap::new();
        for _ in Register::ALL {
            heap.add_slot(Object::NULL);
        }

        let (error_console, is_muted, code, caller) = Default::default();
        Self { heap, budget, program, console, error_console, is_muted, host, code, caller }
    }

    /// Sends on what has been printed.
    pub fn flush(&mut self) -> std::io::Result<()> {
        self.error_console.iter_mut().chain([&mut self.console]).try_for_each(Write::flush)
    }

    /// How the script came to this primitive. Passing the fault on makes the VM call the
    /// primitive again, so it must ask before it has any effect.
    pub fn trace(&self) -> Fallible<Trace> {
        self.caller.map(|(trace, _)| trace).ok_or_else(|| Cause::NeedsCaller.into())
    }

    /// The frames that wait for this primitive's value. The same holds as for [`Context::trace`].
    pub fn continuation(&self) -> Fallible<Object> {
        self.caller.map(|(_, frames)| frames).ok_or_else(|| Cause::NeedsCaller.into())
    }

    pub fn signature(&self, closure: Object) -> Option<&Signature> {
        Code::number_of(&self.heap, closure).map(|number| &self.code.functions[number].signature)
    }

    pub fn globals_used_by(&self, closure: Object) -> Vec<Slot> {
        self.code.globals_used_by(&self.heap, closure)
    }

    /// The user's calls in progress, innermost first.
    pub(super) fn visible_sites(&self, trace: Trace) -> impl Iterator<Item = &Site> {
        let calls =
            trace.addresses(&self.heap, &self.code).filter_map(|address| self.code[address].op.call());
        calls.map(|call| &self.program.sites[call.site as usize]).filter(|site| site.visible)
    }

    /// The innermost of the user's forms that is running.
    pub fn form_at(&self, trace: Trace) -> Option<&Syntax> {
        self.visible_sites(trace).next().map(|site| &site.form).or(self.program.form.as_ref())
    }

    /// The folder of the file whose code has called this primitive.
    pub fn folder(&self) -> Fallible<PathBuf> {
        Ok(self.form_at(self.trace()?).map_or_else(PathBuf::new, |form| form.place.source.folder.clone()))
    }

    /// Reads a text file that the caller of this primitive has named.
    pub fn read_file(&mut self, name: &str) -> Fallible<Rc<Source>> {
        Ok(self.program.read(name, &self.folder()?)?)
    }

    pub fn warn(&mut self, warning: Warning, trace: Trace) {
        // Asked before the warning has a place, so that one message is given once, whichever lines lead to it.
        if self.program.warnings.admits(&warning) {
            self.program.warnings.push(self.located(warning, trace));
        }
    }

    /// Points a diagnostic at the innermost of the user's calls, and adds how the script got there.
    pub fn located<D: HasReport>(&self, mut error: D, trace: Trace) -> D {
        const SHOWN: usize = 5;
        if let Some(form) = self.form_at(trace) {
            error = form.place.locate(error);
        }
        let mut sites = self.visible_sites(trace).peekable();
        let mut steps: Vec<BacktraceStep> = Vec::new();
        while let (Some(site), Some(caller)) = (sites.next(), sites.peek()) {
            let Some(function) = site.within.as_deref() else { continue };
            let caller = &caller.form.place;
            let is_same =
                |step: &BacktraceStep| step.function == function && step.caller.range() == caller.range();
            match steps.iter().position(is_same) {
                Some(same) => steps[same].times += 1,
                None if steps.len() < SHOWN => steps.push(BacktraceStep { function, caller, times: 1 }),
                None => {}
            }
        }
        // Recursive calls from several places in one line of source read alike, so they share a note.
        let mut calls: Vec<Call> = Vec::new();
        for BacktraceStep { function, caller, times } in steps {
            let call = Call {
                function: function.to_owned(),
                file: caller.source.name.clone(),
                line: caller.line(),
                times,
            };
            match calls.last_mut() {
                Some(last) if times > 1 && last.times > 1 && (Call { times, ..last.clone() }) == call => {
                    last.times += times
                }
                _ => calls.push(call),
            }
        }
        calls.into_iter().for_each(|call| error.report_mut().add_call(call));
        error
    }
}
