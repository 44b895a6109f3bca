//! The VM's main loop, a trampoline. It enters code, and when that code unwinds, it collects garbage,
//! reports the error or transfers control.

use rustc_hash::FxHashMap;

use super::binding::bind;
use super::call_frames::{CallFrame, Trace};
use super::code::{Address, Code, Op};
use super::context::{Context, Register};
#[cfg(target_family = "wasm")]
use super::dispatch_loop::DispatchLoop as FirstTier;
use super::failure::{DEEPEST, Failure};
#[cfg(feature = "jit")]
use super::jit::{self, Jit};
use super::lower;
use super::primitive::{Primitive, Section};
use super::profile::JitThreshold;
use super::runaway::{self, LoopDetector};
use super::runtime::{Exit, Runtime};
use super::stack::on_large_stack;
#[cfg(not(target_family = "wasm"))]
use super::steel::Steel as FirstTier;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits::{Budget, Charge, catch_panic, panic_error};
use crate::scheme::data::{Cause, Collector, Heap, Kind, Object, Slot, Transfer};
use crate::scheme::expander::tree::Expr;
use crate::scheme::expander::{Entry, Halt, Program, Runner};

/// How many calls Steel may hold on its own stack.
const MOST_NESTED: usize = 1 << 16;

pub struct Vm {
    runtime: Runtime,
    first_tier: FirstTier,
    #[cfg(feature = "jit")]
    jit: Jit,
    /// Each primitive by its names.
    primitives: FxHashMap<&'static str, &'static Primitive>,
    /// The code that is running, on top of any that waits for the expander.
    tasks: Vec<Task>,
    loop_detector: LoopDetector,
    has_exited: bool,
    /// For the code.
    charge: Charge,
}

struct Task {
    /// The calls that wait for a value.
    frames: Object,
    /// Where the code last unwound to the main loop.
    trace: Trace,
    /// The handlers of the task beneath, which do not apply to this one.
    outer_handlers: Object,
}

enum Step {
    /// Goes on at this address, with the runtime's slots.
    Enter(Address),
    EnterOnSteel(Address),
    Return(Object),
    Call(Object, Vec<Object>),
    /// With the primitive that gave it, if one did.
    Fail(Cause, Option<Object>),
    Halt(Halt),
}

impl Vm {
    pub fn new(
        context: Context,
        sections: impl IntoIterator<Item = Section>,
        threshold: JitThreshold,
    ) -> Self {
        #[cfg_attr(not(feature = "jit"), expect(unused_mut, reason = "the JIT installs itself"))]
        let mut runtime = Runtime::new(context, threshold);
        let all = sections.into_iter().flat_map(|(_, primitives)| primitives);
        let primitives = all.flat_map(|primitive| primitive.entry.names().map(move |name| (name, primitive)));
        Self {
            #[cfg(feature = "jit")]
            jit: Jit::new(&mut runtime),
            runtime,
            first_tier: FirstTier::new(),
            primitives: primitives.collect(),
            tasks: Vec::new(),
            loop_detector: LoopDetector::default(),
            has_exited: false,
            charge: Charge::default(),
        }
    }

    pub fn context(&self) -> &Context {
        &self.runtime.context
    }

    pub fn context_mut(&mut self) -> &mut Context {
        &mut self.runtime.context
    }

    /// Whether the script has called `exit` since the last asking. That reaches the expander as an error.
    pub fn take_has_exited(&mut self) -> bool {
        std::mem::take(&mut self.has_exited)
    }

    fn task(&mut self) -> &mut Task {
        self.tasks.last_mut().expect("code runs within a task")
    }

    /// The call of a function whose body is `expr`.
    fn compile(&mut self, expr: &Expr) -> Result<Step> {
        /// With its site, its profile, and its form on Steel.
        const BYTES_AN_INSTRUCTION: usize = 500;
        // What is left keeps the functions that are compiled already in working order.
        let budget = &self.runtime.context.budget;
        if self.charge.bytes() as u64 > budget.most_memory() / 4 * 3 {
            return Err(budget.out_of_memory().note("all the code that has been evaluated is kept"));
        }
        let function = Object::count(lower::program(expr, &mut self.runtime.context.code));
        let Runtime { context, profile, .. } = &mut self.runtime;
        self.charge.raise_to(context.code.instructions.len() * BYTES_AN_INSTRUCTION);
        profile.extend(&context.code, &context.heap);
        self.first_tier.load(&context.code)?;
        Ok(Step::Call(self.heap().block(Kind::Closure, &[function], &[]), Vec::new()))
    }

    fn begin_task(&mut self) {
        self.loop_detector = LoopDetector::default();
        let outer_handlers = self.heap().slot(Register::Handlers.slot());
        self.heap().set_slot(Register::Handlers.slot(), Object::NULL);
        self.tasks.push(Task { frames: Object::NULL, trace: Trace::NOWHERE, outer_handlers });
    }

    /// Takes a step for the frames of the latest task, and goes on. The task ends unless it asks something.
    fn go_on(&mut self, step: Result<Step>) -> Result<Halt> {
        let halt = step.and_then(|step| catch_panic(|| self.main_loop(step)));
        if !matches!(halt, Ok(Halt::Asks(..)))
            && let Some(task) = self.tasks.pop()
        {
            self.heap().set_slot(Register::Handlers.slot(), task.outer_handlers);
        }
        halt
    }

    fn main_loop(&mut self, mut step: Step) -> Result<Halt> {
        loop {
            step = match step {
                Step::Enter(address) => self.enter(address, false)?,
                Step::EnterOnSteel(address) => self.enter(address, true)?,
                Step::Return(value) => self.deliver(value),
                Step::Call(callee, arguments) => self.call(callee, &arguments),
                Step::Fail(Cause::Transfer(transfer), _) => self.transfer(transfer)?,
                Step::Fail(cause, primitive) => self.fail(cause, primitive)?,
                Step::Halt(halt) => return Ok(halt),
            };
        }
    }

    fn enter(&mut self, address: Address, on_steel: bool) -> Result<Step> {
        if self.heap().is_full() {
            self.collect();
        }
        let calls_left = DEEPEST.saturating_sub(self.depth());
        self.runtime.calls_left = calls_left.min(MOST_NESTED);
        self.prepare_jit(calls_left);
        if let Err(stop) = self.budget().check() {
            return Ok(Step::Fail(Cause::Plain(stop), None));
        }
        let checks = self.budget().runaway_checks();
        if std::mem::replace(&mut self.runtime.runaway_checks, checks) < checks {
            let &mut Task { frames, trace, .. } = self.task();
            if let Some(error) = self.loop_detector.check(&mut self.runtime, address, frames, trace) {
                return Err(error);
            }
        }
        let result = match if on_steel { None } else { self.enter_jit(address) } {
            Some(result) => result,
            None => self.first_tier.enter(address, &mut self.runtime)?,
        };
        Ok(self.after(result))
    }

    /// Native code does not count its calls, so the last ones before the limit are all Steel's.
    #[cfg(feature = "jit")]
    fn prepare_jit(&mut self, calls_left: usize) {
        let (profile, spare) = (&mut self.runtime.profile, calls_left.saturating_sub(MOST_NESTED));
        profile.is_allowed = profile.threshold.0.is_some() && spare >= jit::FEWEST_CALLS;
        self.jit.prepare(&mut self.runtime, spare);
    }

    #[cfg(feature = "jit")]
    fn enter_jit(&mut self, address: Address) -> Option<Object> {
        self.jit.enter(address, &mut self.runtime)
    }

    #[cfg(not(feature = "jit"))]
    fn prepare_jit(&mut self, _: usize) {}

    #[cfg(not(feature = "jit"))]
    fn enter_jit(&mut self, _: Address) -> Option<Object> {
        None
    }

    fn depth(&mut self) -> usize {
        let frames = self.task().frames;
        CallFrame::depth(self.heap(), frames)
    }

    /// Collects garbage while no code is running.
    pub fn collect_at_rest(&mut self) {
        self.runtime.slots.clear();
        self.collect();
    }

    fn collect(&mut self) {
        let Runtime { context, slots, .. } = &mut self.runtime;
        let roots = |collector: &mut Collector| {
            slots.iter_mut().for_each(|object| collector.keep(object));
            for task in &mut self.tasks {
                let own = [&mut task.frames, &mut task.outer_handlers];
                own.into_iter().chain(task.trace.objects()).for_each(|object| collector.keep(object));
            }
        };
        on_large_stack(|| context.heap.collect(roots));
    }

    /// What follows from the result of some code.
    fn after(&mut self, result: Object) -> Step {
        if result != Object::UNWINDING {
            return Step::Return(result);
        }
        let mut frames = self.task().frames;
        let (exit, trace) = self.runtime.take_exit(&mut frames);
        let task = self.task();
        (task.frames, task.trace) = (frames, trace.unwrap_or(task.trace));
        match exit.expect("code that unwinds says why") {
            Exit::Pause { address, on_steel: false } => Step::Enter(address),
            Exit::Pause { address, on_steel: true } => Step::EnterOnSteel(address),
            Exit::Fault(fault, primitive) => Step::Fail(*fault.0, primitive),
        }
    }

    fn deliver(&mut self, value: Object) -> Step {
        let frames = self.task().frames;
        let Runtime { context, slots, .. } = &mut self.runtime;
        let Some(CallFrame { address, caller, slots: saved }) = CallFrame::of(&context.heap, frames) else {
            return Step::Halt(Halt::Finished(value));
        };
        slots.clear();
        slots.extend(saved.iter().chain([&value]));
        let latest = saved[context.code.function_at(address).latest_slot()];
        let task = self.task();
        (task.frames, task.trace) = (caller, Trace { at: Object::count(address), latest, callers: caller });
        Step::Enter(address + 1)
    }

    /// Makes the call that the instruction of the task's trace has asked for.
    fn call(&mut self, callee: Object, arguments: &[Object]) -> Step {
        let (depth, &mut Task { frames, trace, .. }) = (self.depth(), self.task());
        if callee.is(Kind::Primitive) {
            self.runtime.context.caller = Some((trace, frames));
            let result = self.runtime.call(callee, arguments);
            self.runtime.context.caller = None;
            return self.after(result);
        }
        let Runtime { context: Context { heap, code, .. }, slots, .. } = &mut self.runtime;
        let function = match Code::number_of(heap, callee) {
            _ if depth > DEEPEST => return Step::Fail(Cause::TooDeep, None),
            Some(number) => &code.functions[number],
            None if callee == Object::UNBOUND => return Step::Fail(Cause::Unbound, None),
            None => return Step::Fail(Cause::NotAFunction(callee), None),
        };
        slots.clear();
        if let Err(fault) = bind(&function.signature, arguments, heap, slots) {
            return Step::Fail(*fault.0, None);
        }
        let call = trace.address().map(|address| code[address].op).and_then(Op::call);
        slots.extend([callee, if call.is_some_and(|call| call.is_hidden) { trace.latest } else { trace.at }]);
        Step::Enter(function.addresses.start)
    }

    fn transfer(&mut self, transfer: Transfer) -> Result<Step> {
        Ok(match transfer {
            Transfer::Call(callee, arguments) => Step::Call(callee, arguments),
            Transfer::Resume { frames, value } => {
                self.task().frames = frames;
                Step::Return(value)
            }
            Transfer::Ask(request) => {
                let trace = self.task().trace;
                Step::Halt(Halt::Asks(request, self.context().form_at(trace).map(|form| form.place.clone())))
            }
            Transfer::GiveUp(failure) => {
                let failure = self.context().heap.get::<Failure>(failure);
                return Err(failure.map_or_else(|| panic_error("no failure"), |it| it.report(self.context())));
            }
            Transfer::Exit => {
                self.has_exited = true;
                return Err(Error::new(ErrorKind::Interrupted, "the script has exited"));
            }
        })
    }

    /// Hands the failure to the script's handler, if it has one and may use it.
    fn fail(&mut self, cause: Cause, primitive: Option<Object>) -> Result<Step> {
        let &mut Task { frames, trace, .. } = self.task();
        // The message must not depend on whether a runaway check or the limit on depth comes first.
        if matches!(cause, Cause::TooDeep)
            && let Some(error) = runaway::endless(&self.runtime, None, frames)
        {
            return Err(error);
        }
        let Runtime { context, primitives, .. } = &mut self.runtime;
        let culprit = primitive.map(|object| (object, primitives[object.index()]));
        let cause = context.budget.check().map_or_else(Cause::Plain, |()| cause);
        let failure = Failure::of(cause, culprit, trace, context);
        if failure.error.kind() != ErrorKind::Input
            || context.heap.slot(Register::Handlers.slot()) == Object::NULL
        {
            return Err(failure.report(context));
        }
        Ok(Step::Call(context.heap.slot(Register::Raiser.slot()), vec![context.heap.wrap(failure)]))
    }
}

impl Runner for Vm {
    fn heap(&mut self) -> &mut Heap {
        &mut self.runtime.context.heap
    }

    fn program(&mut self) -> &mut Program {
        &mut self.runtime.context.program
    }

    fn budget(&self) -> &Budget {
        &self.runtime.context.budget
    }

    fn entry(&self, name: &str) -> Option<Entry> {
        let program = &self.context().program;
        let primitive = self.primitives.get(name).filter(|_| !program.global_names.contains(name));
        program.entry(name).or(primitive.map(|primitive| primitive.entry))
    }

    fn warn(&mut self, warning: Warning) {
        self.runtime.context.warn(warning, Trace::NOWHERE);
    }

    fn primitive(&mut self, name: &str) -> Option<Object> {
        let (primitive, mentioned) = (*self.primitives.get(name)?, &mut self.runtime.primitives);
        let known = mentioned.iter().position(|other| std::ptr::eq(*other, primitive));
        let number = known.unwrap_or_else(|| {
            mentioned.push(primitive);
            mentioned.len() - 1
        });
        Some(Object::tagged(Kind::Primitive, number as u32))
    }

    fn run(&mut self, expr: &Expr) -> Result<Halt> {
        self.begin_task();
        let step = self.compile(expr);
        self.go_on(step)
    }

    fn apply(&mut self, function: Object, arguments: Vec<Object>) -> Result<Halt> {
        self.begin_task();
        let Runtime { context, profile, .. } = &mut self.runtime;
        profile.extend(&context.code, &context.heap);
        self.go_on(Ok(Step::Call(function, arguments)))
    }

    fn assign(&mut self, slot: Slot, value: Object) {
        let Runtime { context, profile, .. } = &mut self.runtime;
        profile.extend(&context.code, &context.heap);
        self.runtime.set_global(slot, value, true);
    }

    fn answer(&mut self, expr: Result<Expr>) -> Result<Halt> {
        let step = expr.and_then(|expr| self.compile(&expr));
        self.go_on(step)
    }
}
