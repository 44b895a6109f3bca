//! Steel's virtual machine, with none of Steel's library in it. Every workaround for running on it
//! is here.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use rustc_hash::FxHashMap;
use steel::compiler::constants::ConstantMap;
use steel::compiler::program::RawProgramWithSymbols;
use steel::core::instructions::{Instruction, u24};
use steel::core::labels;
use steel::core::opcode::OpCode;
use steel::parser::parser::SyntaxObject;
use steel::parser::span::Span;
use steel::parser::tokens::TokenType;
use steel::rerrs::ErrorKind;
use steel::steel_vm::engine::Engine;
use steel::{SteelErr, SteelVal};

use super::trace;
use super::tree::{SiteId, Slot};
use super::value::{self, Unbound, Value};
use crate::limits::Budget;

pub struct Op {
    pub code: OpCode,
    pub payload: usize,
    pub site: Option<SiteId>,
}

/// The functions that compiled code calls to keep the call trace.
#[derive(Clone, Copy)]
pub struct Hooks {
    pub enter: Slot,
    pub leave: Slot,
    pub replace: Slot,
    pub check: Slot,
}

pub struct Machine {
    engine: Engine,
    pub hooks: Hooks,
    pub unbound: Slot,
    numbers: FxHashMap<(bool, u64), Slot>,
    /// Steel's control operators, fetched on first use because that takes milliseconds.
    operators: Option<Engine>,
}

/// Instructions hold slots and addresses in 24 bits.
const LARGEST_PAYLOAD: usize = (1 << 24) - 1;

impl Machine {
    pub fn new() -> Self {
        let none = Slot(0);
        let hooks = Hooks { enter: none, leave: none, replace: none, check: none };
        let mut machine = Self {
            engine: Engine::new_raw_no_kernel(),
            hooks,
            unbound: none,
            numbers: FxHashMap::default(),
            operators: None,
        };
        let [enter, leave, replace, check] = [trace::enter, trace::leave, trace::replace, trace::check]
            .map(|hook| machine.allocate(SteelVal::MutFunc(hook)));
        machine.hooks = Hooks { enter, leave, replace, check };
        machine.unbound = machine.allocate(value::wrap(Unbound));
        machine
    }

    /// Makes a stop of the budget stop running code too.
    pub fn obey(&self, budget: &Budget) {
        let controller = self.engine.get_thread_state_controller();
        controller.resume();
        budget.on_stop(move || controller.interrupt());
    }

    pub fn allocate(&mut self, value: Value) -> Slot {
        let slot = Slot(self.engine.symbol_map().len() as u32);
        self.engine.register_value(&slot.0.to_string(), value);
        slot
    }

    /// Constants are globals too, since Steel's own table of them does not outlive a program.
    pub fn constant(&mut self, value: &Value) -> Slot {
        let key = match *value {
            SteelVal::IntV(whole) => (true, whole as u64),
            SteelVal::NumV(float) => (false, float.to_bits()),
            _ => return self.allocate(value.clone()),
        };
        let slot = self.numbers.get(&key).copied().unwrap_or_else(|| self.allocate(value.clone()));
        *self.numbers.entry(key).or_insert(slot)
    }

    pub fn get(&self, slot: Slot) -> Value {
        self.engine.extract_value(&slot.0.to_string()).unwrap_or(SteelVal::Void)
    }

    pub fn is_bound(&self, slot: Slot) -> bool {
        !value::is::<Unbound>(&self.get(slot))
    }

    /// The three functions of Steel's own that the prelude builds its control flow on.
    pub fn operator(&mut self, name: &str) -> Option<Value> {
        let name = match name {
            "%apply" => return steel::primitives::lists::list_module().try_get("apply".to_owned()),
            "%call/cc" => "call/cc",
            "%catch" => "call-with-exception-handler",
            _ => return None,
        };
        let library = self.operators.get_or_insert_with(|| {
            let mut library = Engine::new_raw_no_kernel();
            steel::steel_vm::primitives::register_builtin_modules(&mut library, true);
            library
        });
        library.builtin_modules().get("steel/meta")?.try_get(name.to_owned())
    }

    pub fn run(&mut self, code: Vec<Op>) -> Result<Value, SteelErr> {
        if code.iter().any(|op| op.payload > LARGEST_PAYLOAD) {
            return Err(SteelErr::new(ErrorKind::Generic, "the program is too large".to_owned()));
        }
        let program = RawProgramWithSymbols::new(
            vec![code.into_iter().map(instruction).collect()],
            ConstantMap::new(),
            String::new(),
        );
        match contained(|| self.engine.run_raw_program(program)) {
            Ok(results) => Ok(results?.pop().unwrap_or(SteelVal::Void)),
            Err(panic) => Err(SteelErr::new(ErrorKind::Generic, panic)),
        }
    }
}

/// The site travels as the instruction's span, which Steel attaches to any error there.
fn instruction(Op { code, payload, site }: Op) -> Instruction {
    let carrier = |site: SiteId| {
        labels::Expr::Atom(SyntaxObject::new(TokenType::Dot, Span::new(site + 1, site + 1, None)))
    };
    Instruction { op_code: code, payload_size: u24::from_usize(payload), contents: site.map(carrier) }
}

pub fn site_of(error: &SteelErr) -> Option<SiteId> {
    error.span()?.start.checked_sub(1)
}

/// The error that a primitive gives Steel. The real one waits in the world.
pub fn signal() -> SteelErr {
    SteelErr::new(ErrorKind::Generic, String::new())
}

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
}

/// Turns a panic into its message, without the report that Rust would print.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !CONTAINING.get() {
                report(panic)
            }
        }));
    });
    let outer = CONTAINING.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    CONTAINING.set(outer);
    result.map_err(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        message.unwrap_or("a panic").to_owned()
    })
}

/// Every engine makes folders in Steel's home, and complains on standard error if it cannot. Steel
/// reads the variable that names its home once, so for that one reading it names a place where
/// nothing can be made.
#[allow(unsafe_code, reason = "Steel has no other way to be told")]
fn leave_home_alone() {
    const NAME: &str = "STEEL_HOME";
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let before = std::env::var_os(NAME);
        // SAFETY: Rust's own access to the environment is locked, so only C code that reads it on
        // another thread at this moment could be harmed. The binary gets here before it starts any
        // thread, and `Host` tells embedders.
        unsafe {
            std::env::set_var(NAME, if cfg!(windows) { "NUL" } else { "/dev/null" });
            steel::compiler::modules::steel_home();
            match before {
                Some(before) => std::env::set_var(NAME, before),
                None => std::env::remove_var(NAME),
            }
        }
    });
}

/// Steel frees a chain of closures or pairs recursively, so a session lives on a stack with room
/// for millions of frames. Its pages cost nothing until they are touched.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    leave_home_alone();
    // Under a cap on address space, take what leaves room for the heap.
    let available = |size: &usize| {
        std::thread::Builder::new().stack_size(3 * size).spawn(|| ()).is_ok_and(|probe| probe.join().is_ok())
    };
    static SIZE: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    stacker::grow(
        *SIZE.get_or_init(|| [1 << 30, 1 << 28, 1 << 26].into_iter().find(available).unwrap_or(1 << 24)),
        work,
    )
}
