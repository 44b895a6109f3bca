//! Merges paths of control. Slots that differ between them become phi nodes (Cranelift's block parameters).

use cranelift_codegen::ir::{Block, InstBuilder, Value, types};

use super::assembler::WORD;
use super::operand::{Operand, Repr, State};
use super::translator::Translator;

/// A control-flow edge into an instruction. Its block is filled when all the edges there are known.
pub struct Edge {
    pub block: Block,
    pub state: State,
}

impl Translator<'_> {
    /// Ends the current block with a jump to one that is still empty.
    pub fn edge(&mut self) -> Edge {
        let block = self.builder.create_block();
        self.jump(block, &[]);
        Edge { block, state: std::mem::take(&mut self.state) }
    }

    /// Makes the edges meet in one block, and goes on there.
    pub fn join(&mut self, mut edges: Vec<Edge>) {
        if edges.len() == 1 {
            let Edge { block, state } = edges.remove(0);
            self.builder.switch_to_block(block);
            self.state = state;
            return;
        }
        let mut state = edges[0].state.clone();
        state.facts.retain(|fact| edges.iter().all(|edge| edge.state.facts.contains(fact)));
        let repr = |(slot, first): (usize, &Operand)| {
            edges.iter().fold(Repr::Same, |repr, edge| repr.widened(first, &edge.state.slots[slot]))
        };
        let reprs: Vec<Repr> = state.slots.iter().enumerate().map(repr).collect();
        let meeting = self.builder.create_block();
        self.take_parameters(meeting, &reprs, &mut state);
        for Edge { block, state } in edges {
            self.builder.switch_to_block(block);
            self.jump_in_reprs(meeting, &state.slots, &reprs);
        }
        self.builder.switch_to_block(meeting);
        self.state = state;
    }

    pub fn take_parameters(&mut self, block: Block, reprs: &[Repr], state: &mut State) {
        for (slot, repr) in state.slots.iter_mut().zip(reprs) {
            let mut parameter = |kind| self.builder.append_block_param(block, kind);
            *slot = match repr {
                Repr::Same => continue,
                Repr::Integer => Operand::Integer(parameter(WORD), false),
                Repr::Float => Operand::Float(parameter(types::F64)),
                Repr::Truth => Operand::Truth(parameter(types::I8)),
                Repr::Boxed => Operand::boxed(parameter(WORD)),
            };
        }
    }

    pub fn jump_in_reprs(&mut self, block: Block, slots: &[Operand], reprs: &[Repr]) {
        let carried = slots.iter().zip(reprs).filter(|(_, repr)| **repr != Repr::Same);
        let values: Vec<Value> = carried.map(|(operand, &repr)| self.in_repr(operand, repr)).collect();
        self.jump(block, &values);
    }

    /// The operand must have this representation, unless that is the boxed one.
    pub fn in_repr(&mut self, operand: &Operand, repr: Repr) -> Value {
        match (repr, operand) {
            (Repr::Boxed, _) => self.boxed(operand, false),
            (_, Operand::Integer(value, _) | Operand::Float(value) | Operand::Truth(value)) => *value,
            (_, Operand::Constant(object)) => match (object.as_small(), object.as_float()) {
                (Some(small), _) => self.word(small as u64),
                (_, Some(float)) => self.builder.ins().f64const(float),
                _ => self.builder.ins().iconst(types::I8, i64::from(object.is_true())),
            },
            _ => self.boxed(operand, false),
        }
    }
}
