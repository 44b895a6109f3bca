//! Steel's virtual machine, with none of Steel's library in it. Every workaround for running on it
//! is in this folder.
//!
//! Steel holds the slots of the calls in progress, and does their branching, looping, calling and
//! returning. Its own compiler is never run: its macros are not hygienic at top level, it rejects
//! redefinition, it takes 50 ms to load its prelude, and it can reach files and processes. Nor are
//! its values used: its lists copy on `cons`, its collector walks shared data once for each path to
//! it, its arithmetic overflows and rounds, and its errors and continuations cost the whole stack.

mod emit;
mod home;
mod hooks;

use rustc_hash::FxHashMap;
use steel::compiler::constants::ConstantMap;
use steel::compiler::program::RawProgramWithSymbols;
use steel::core::instructions::{Instruction, u24};
use steel::steel_vm::engine::Engine;
use steel::{SteelErr, SteelVal};

use super::code::{Address, Code};
use super::runtime::Runtime;
use crate::error::{Error, Result};
use crate::limits::panic_error;
use crate::scheme::data::Object;
use emit::{Bytecode, Globals};
use hooks::HOOKS;

pub struct Steel {
    globals: EngineGlobals,
    /// One for each function of the code.
    functions: Vec<SteelVal>,
    /// By a function's number of parameters, what calls it so that it resumes a frame.
    resumers: FxHashMap<usize, SteelVal>,
}

/// Hooks and constants are globals, since Steel's own table of constants does not outlive a program.
struct EngineGlobals {
    engine: Engine,
    hooks: [usize; HOOKS.len()],
    constants: FxHashMap<Object, usize>,
}

/// Instructions hold slots and addresses in 24 bits.
const LARGEST_PAYLOAD: usize = (1 << 24) - 1;

impl Steel {
    pub fn new() -> Self {
        home::keep_home_unmade();
        let mut engine = Engine::new_raw_no_kernel();
        let hooks = HOOKS.map(|hook| add_global(&mut engine, SteelVal::MutFunc(hook)));
        let globals = EngineGlobals { engine, hooks, constants: FxHashMap::default() };
        Self { globals, functions: Vec::new(), resumers: FxHashMap::default() }
    }

    /// Takes in the functions that are new.
    pub fn load(&mut self, code: &Code) -> Result<()> {
        let new = &code.functions[self.functions.len()..];
        let programs = new.iter().map(|function| emit::function(function, code, &mut self.globals)).collect();
        let made = self.run(programs);
        self.functions.extend(made.iter().flatten().cloned());
        // Functions that were refused are never called, but keep their numbers.
        self.functions.resize(code.functions.len(), SteelVal::Void);
        made.map(drop)
    }

    /// Runs the call whose slots the runtime has, from `address` on.
    pub fn enter(&mut self, address: Address, runtime: &mut Runtime) -> Result<Object> {
        let code = &runtime.context.code;
        let (number, function) = (code[address].function, code.function_at(address));
        let parameters = function.signature.parameters();
        if !self.resumers.contains_key(&parameters) {
            let made = self.run(vec![emit::resumer(parameters)])?;
            self.resumers.extend(made.into_iter().map(|resumer| (parameters, resumer)));
        }
        emit::add_route(function.addresses.clone(), address, &mut runtime.slots);
        runtime.slots.reverse();
        let resumer = self.resumers[&parameters].clone();
        let arguments = &mut [self.functions[number].clone()];
        let engine = &mut self.globals.engine;
        let call = || engine.call_function_with_args_from_mut_slice(resumer, arguments);
        Ok(hooks::object(&hooks::within(runtime, &self.functions, call).map_err(failed)?))
    }

    /// The value of each program.
    fn run(&mut self, programs: Vec<Bytecode>) -> Result<Vec<SteelVal>> {
        if programs.iter().flatten().any(|&(_, payload)| payload > LARGEST_PAYLOAD) {
            return Err(Error::limit("the program is too large"));
        }
        let instruction = |(op_code, payload)| Instruction {
            op_code,
            payload_size: u24::from_usize(payload),
            contents: None,
        };
        let programs = programs.into_iter().map(|program| program.into_iter().map(instruction).collect());
        let program = RawProgramWithSymbols::new(programs.collect(), ConstantMap::new(), String::new());
        self.globals.engine.run_raw_program(program).map_err(failed)
    }
}

fn failed(failure: SteelErr) -> Error {
    panic_error(&failure.to_string())
}

fn add_global(engine: &mut Engine, value: SteelVal) -> usize {
    let index = engine.symbol_map().len();
    engine.register_value(itoa::Buffer::new().format(index), value);
    index
}

impl Globals for EngineGlobals {
    fn hook(&self, hook: hooks::Hook) -> usize {
        self.hooks[hook as usize]
    }

    fn constant(&mut self, object: Object) -> usize {
        *self.constants.entry(object).or_insert_with(|| add_global(&mut self.engine, hooks::carried(object)))
    }
}
