//! Proves by static analysis of the instructions that a call can never return.

use rustc_hash::{FxHashMap, FxHashSet};

use super::MOST_FRAMES;
use crate::error::Error;
use crate::scheme::data::{Kind, Object, Slot};
use crate::scheme::vm::call_frames::CallFrame;
use crate::scheme::vm::code::{Address, Code, Op};
use crate::scheme::vm::context::Context;
use crate::scheme::vm::runtime::Runtime;

/// The primitives by which code can be left without returning, or other code brought in.
const WAYS_OUT: [&str; 4] = ["exit", "%give-up", "%with-frames", "%ask"];

/// The search gives up once it has met this many functions.
const MOST_FUNCTIONS: usize = 500;

/// The error if one of the calls that wait, or the one at `address`, can never return.
pub fn endless<'a>(runtime: &'a Runtime, address: Option<Address>, frames: Object) -> Option<Error> {
    if runtime.primitives.iter().any(|primitive| WAYS_OUT.contains(&primitive.entry.name())) {
        return None;
    }
    let (context, code) = (&runtime.context, &runtime.context.code);
    // A waiting call is tried from where it will resume, and from the start of its function.
    let places = |CallFrame { address, slots, .. }: CallFrame<'a>| {
        [(address + 1, slots), (code.function_at(address).addresses.start, slots)]
    };
    let waiting = CallFrame::chain(&context.heap, frames).take(MOST_FRAMES).flat_map(places);
    let calls = address.map(|address| (address, &runtime.slots[..])).into_iter().chain(waiting);
    let closure_in = |address: Address, slots: &[Object]| slots[code.function_at(address).closure_slot()];
    let mut calls = calls.map(|(address, slots)| (address, closure_in(address, slots)));
    let mut search = Search::new(context);
    let (mut address, mut closure) =
        calls.find(|&(address, closure)| search.never_returns(address, closure))?;
    // The calls that do not return lead round in a circle, or else to a loop.
    let mut passed = FxHashSet::default();
    while let Err(Some((call, callee))) = search.walk(address, closure) {
        let site = &context.program.sites[context.code[call].op.call()?.site as usize];
        if !passed.insert(call) {
            let name = site.form.head().map_or("this function", |head| head.shown());
            let error =
                Error::limit(format!("{name} seems to lack a base case: it always calls itself again"));
            let cure = "put the call inside a test that comes to fail, as in (when (> size 1) ...)";
            return Some(site.form.place.locate(error).note(cure));
        }
        (address, closure) = (search.start_of(callee)?, callee);
    }
    let mut sites = code.function_at(address).addresses.clone().filter_map(|at| code[at].op.call());
    let within = sites.find_map(|call| context.program.sites[call.site as usize].within.as_ref());
    let subject = within.map_or("this loop".to_owned(), |name| format!("the loop in {name}"));
    let error = Error::limit(format!("{subject} seems to lack a base case: it always repeats"));
    Some(error.note("it needs a test that comes to fail"))
}

/// Works out which functions can return. Any call whose callee is not certain is taken to.
struct Search<'a> {
    context: &'a Context,
    assigned: FxHashSet<Slot>,
    /// The addresses that a jump leads to.
    joins: FxHashSet<Address>,
    /// The closures that have been met, and whether each is known to be able to return.
    returns: FxHashMap<Object, bool>,
}

impl<'a> Search<'a> {
    fn new(context: &'a Context) -> Self {
        let (mut assigned, mut joins) = (FxHashSet::default(), FxHashSet::default());
        for instruction in &context.code.instructions {
            match instruction.op {
                Op::SetGlobal(slot, true) => assigned.extend([slot]),
                Op::Jump(target) => joins.extend([target]),
                _ => {}
            }
        }
        Self { context, assigned, joins, returns: FxHashMap::default() }
    }

    fn never_returns(&mut self, address: Address, closure: Object) -> bool {
        loop {
            let before = self.returns.clone();
            if self.walk(address, closure).is_ok() || before.len() > MOST_FUNCTIONS {
                return false;
            }
            for (&callee, _) in before.iter().filter(|(_, returns)| !**returns) {
                let returns = self.start_of(callee).is_none_or(|start| self.walk(start, callee).is_ok());
                self.returns.insert(callee, returns);
            }
            if self.returns == before {
                return true;
            }
        }
    }

    fn start_of(&self, closure: Object) -> Option<Address> {
        Code::number_of(&self.context.heap, closure)
            .map(|number| self.context.code.functions[number].addresses.start)
    }

    /// Looks for a way to a return. Failing that, it gives a call that was in the way, and its callee.
    fn walk(&mut self, start: Address, closure: Object) -> Result<(), Option<(Address, Object)>> {
        let (mut open, mut seen, mut obstacle) = (vec![start], FxHashSet::default(), None);
        while let Some(address) = open.pop() {
            match self.context.code[address].op {
                _ if !seen.insert(address) => {}
                Op::Return => return Ok(()),
                Op::Jump(target) | Op::Repeat { target, .. } => open.push(target),
                Op::JumpUnless(target) => match self.operand(address) {
                    Some(Op::Constant(Object::FALSE)) => open.push(target),
                    Some(Op::Constant(_)) => open.push(address + 1),
                    _ => open.extend([target, address + 1]),
                },
                Op::Call { .. }
                    if let Some(callee) = self.callee(address, closure)
                        && !*self.returns.entry(callee).or_default() =>
                {
                    obstacle = obstacle.or(Some((address, callee)));
                }
                _ => open.push(address + 1),
            }
        }
        Err(obstacle)
    }

    /// The instruction that gives this one its last operand, if only one can.
    fn operand(&self, address: Address) -> Option<Op> {
        (!self.joins.contains(&address)).then(|| self.context.code[address - 1].op)
    }

    /// A global that nothing sets, or an inner function that calls itself.
    fn callee(&self, call: Address, closure: Object) -> Option<Object> {
        let heap = &self.context.heap;
        match (self.operand(call)?, self.operand(call - 1)) {
            (Op::Global(slot), _) if !self.assigned.contains(&slot) => Some(heap.slot(slot)),
            (Op::Unbox, Some(Op::Captured(index)))
                if closure.is(Kind::Closure)
                    && !self.context.code.function_at(call).changing_captures.contains(&index) =>
            {
                Some(heap.word(heap.word(closure, 2 + index), 0)).filter(|&callee| callee == closure)
            }
            _ => None,
        }
    }
}
