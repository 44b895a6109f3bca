//! Translates loops. A variable keeps the representation that it enters with, unless a back edge needs a
//! wider one. The translator then notes that as a hint, and starts again.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{Block, InstBuilder, TrapCode};
use rustc_hash::FxHashMap;

use super::operand::{KnownType, Operand, Repr};
use super::phi::Edge;
use super::translator::Translator;
use crate::scheme::data::Object;
use crate::scheme::vm::code::{Address, Op};

/// A loop of more instructions than this is not peeled: it is not worth a second copy.
const LONGEST_PEELED: usize = 150;

struct OpenLoop {
    header: Block,
    entered_with: Vec<Operand>,
    reprs: Vec<Repr>,
    may_peel: bool,
}

/// The loops of one call.
#[derive(Default)]
pub struct Loops {
    /// Where each starts, and where it last repeats.
    pub ends: BTreeMap<Address, Address>,
    open: FxHashMap<Address, OpenLoop>,
    /// Back edges to a loop that is not open. They wait until the walk has passed its end.
    pub behind: BTreeMap<Address, Vec<Edge>>,
}

/// Whether a loop variable that starts as this is first tried as loop-invariant. That keeps what is known
/// of a function or a global, so that calls can be inlined, and costs a dead slot no register.
fn is_likely_invariant(operand: &Operand) -> bool {
    match operand {
        Operand::Constant(object) => object.is_procedure() || *object == Object::VOID,
        Operand::Boxed(_, known) => matches!(known, KnownType::Made(..) | KnownType::Fixed(_)),
        _ => matches!(operand, Operand::Global(_)),
    }
}

impl Translator<'_> {
    fn loop_key(&self, start: Address) -> Vec<Address> {
        self.callers.iter().map(|(address, _)| *address).chain([start]).collect()
    }

    /// Emits a loop's header, unless its first iteration is to be peeled. `has_gone_round` says that the
    /// peeled iteration has been emitted already.
    pub fn open_loop(&mut self, has_gone_round: bool, loops: &mut Loops) {
        let (start, key) = (self.address, self.loop_key(self.address));
        let hint = self.hints.entry(key).or_default();
        if hint.peels && !has_gone_round {
            loops.open.remove(&start);
            return;
        }
        let end = loops.ends.get(&start).copied();
        let first_variable = match end.map(|end| self.runtime.context.code[end].op) {
            Some(Op::Repeat { first, .. }) => first,
            _ => 0,
        };
        let repr = |(slot, operand): (usize, &Operand)| match hint.reprs.get(&slot) {
            Some(&repr) if repr != operand.repr() => Repr::Boxed,
            None if slot < first_variable || is_likely_invariant(operand) => Repr::Same,
            _ => operand.repr(),
        };
        let reprs: Vec<Repr> = self.state.slots.iter().enumerate().map(repr).collect();
        let is_innermost = |end: Address| loops.ends.range(start + 1..=end).next().is_none();
        let may_peel = !has_gone_round
            && end.is_some_and(|end| end - start <= LONGEST_PEELED && end > start && is_innermost(end));
        let (header, entered_with) = (self.builder.create_block(), self.state.slots.clone());
        let mut state = std::mem::take(&mut self.state);
        self.take_parameters(header, &reprs, &mut state);
        self.jump_in_reprs(header, &entered_with, &reprs);
        self.builder.switch_to_block(header);
        self.state = state;
        self.poll();
        loops.open.insert(start, OpenLoop { header, entered_with, reprs, may_peel });
    }

    /// Emits a back edge. If the slots do not fit the header's representations, it changes the loop's hint
    /// and asks for another attempt.
    pub fn back_edge(&mut self, start: Address, loops: &mut Loops) {
        self.state.forget_dead_slots(self.runtime.context.code[start].live);
        let Some(OpenLoop { header, entered_with, reprs, may_peel }) = loops.open.get(&start) else {
            return loops.behind.entry(start).or_default().push(self.edge());
        };
        let (slots, key) = (std::mem::take(&mut self.state.slots), self.loop_key(start));
        let hint = self.hints.entry(key).or_default();
        // A variable such as a sum often starts as an exact 0, and is a float from the second iteration on.
        let mut floats = slots.iter().zip(reprs).filter(|(next, _)| next.repr() == Repr::Float);
        hint.peels |= *may_peel && floats.any(|(_, repr)| matches!(repr, Repr::Integer | Repr::Boxed));
        let mut fits = !(hint.peels && *may_peel);
        // A loop that is to be peeled will be entered with other values, so its slots are not widened yet.
        if fits {
            for (slot, next) in slots.iter().enumerate() {
                let needed = reprs[slot].widened(&entered_with[slot], next);
                if needed != reprs[slot] {
                    let wider = hint.reprs.entry(slot).or_insert(needed);
                    (*wider, fits) = (if *wider == needed { needed } else { Repr::Boxed }, false);
                }
            }
        }
        if fits {
            return self.jump_in_reprs(*header, &slots, reprs);
        }
        self.must_retry = true;
        self.builder.ins().trap(TrapCode::unwrap_user(1));
    }
}
