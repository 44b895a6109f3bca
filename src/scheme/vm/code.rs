//! Instructions for a stack machine, from which every tier's code is made.
//!
//! A call's slots are its parameters, the closure that is running, the latest call (see
//! [`Function::latest_slot`]), and then its variables and unfinished operands. Their number before
//! each instruction is fixed, so an address and the slots are all there is to a call in progress.

use std::ops::{Index, IndexMut, Range};

use crate::scheme::data::{Heap, Kind, Object, Slot};
use crate::scheme::expander::tree::{Signature, SiteId};

/// The index of an instruction among all of the program's.
pub type Address = usize;

#[derive(Clone, Copy, Debug)]
pub enum Op {
    Constant(Object),
    Local(usize),
    Captured(usize),
    Global(Slot),
    /// With whether it is a `set!`.
    SetGlobal(Slot, bool),
    NewBox,
    Unbox,
    /// Takes a box and a value.
    SetBox,
    Closure {
        function: usize,
        captures: usize,
    },
    Primitive {
        slot: Slot,
        count: usize,
        call: Call,
    },
    /// Takes the arguments, then the function.
    Call {
        count: usize,
        call: Call,
    },
    Pop,
    /// Drops this many slots from beneath the top one.
    Slide(usize),
    JumpUnless(Address),
    Jump(Address),
    /// Moves the top `count` slots down to `first`, drops those above, and jumps back.
    Repeat {
        first: usize,
        count: usize,
        target: Address,
    },
    Return,
}

#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub site: SiteId,
    /// If so, a `Return` follows, and the caller's frame is not kept.
    pub is_tail: bool,
    /// Whether the callee takes over the caller's latest call, rather than this one.
    pub is_hidden: bool,
}

impl Op {
    /// How many slots it takes as operands.
    pub fn operands(self) -> usize {
        match self {
            Self::Constant(_) | Self::Local(_) | Self::Captured(_) | Self::Global(_) | Self::Jump(_) => 0,
            Self::SetGlobal(..) | Self::NewBox | Self::Unbox | Self::Pop | Self::JumpUnless(_) => 1,
            Self::Slide(_) | Self::Return => 1,
            Self::SetBox => 2,
            Self::Closure { captures: count, .. } => count,
            Self::Primitive { count, .. } | Self::Repeat { count, .. } => count,
            Self::Call { count, .. } => count + 1,
        }
    }

    pub fn call(self) -> Option<Call> {
        match self {
            Self::Primitive { call, .. } | Self::Call { call, .. } => Some(call),
            _ => None,
        }
    }
}

/// The live slots, which may still be read, as a bit set. Those from 64 on always count as live.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Live(pub u64);

impl Live {
    #[inline]
    pub fn has(self, slot: usize) -> bool {
        slot >= 64 || self.0 >> slot & 1 == 1
    }
}

pub struct Instruction {
    pub op: Op,
    pub function: usize,
    /// The number of slots before it, and which of them are live.
    pub height: usize,
    pub live: Live,
}

pub struct Function {
    pub signature: Signature,
    pub addresses: Range<Address>,
    /// The globals that it reads or sets, and the functions that it makes closures of.
    pub globals: Vec<Slot>,
    pub inner: Vec<usize>,
    /// The positions of the captured variables that some `set!` changes.
    pub changing_captures: Vec<usize>,
}

impl Function {
    pub fn closure_slot(&self) -> usize {
        self.signature.parameters()
    }

    /// It holds the address of the call that began this one, or of the tail call that has since
    /// taken its place. Backtraces are made from these.
    pub fn latest_slot(&self) -> usize {
        self.closure_slot() + 1
    }
}

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub functions: Vec<Function>,
}

impl Code {
    pub fn function_at(&self, address: Address) -> &Function {
        &self.functions[self[address].function]
    }

    /// The number of a closure's function.
    #[inline]
    pub fn number_of(heap: &Heap, callee: Object) -> Option<usize> {
        callee.is(Kind::Closure).then(|| heap.word(callee, 1).index())
    }

    /// Every global that a closure's own code may read or set, also in the functions that it makes.
    pub fn globals_used_by(&self, heap: &Heap, closure: Object) -> Vec<Slot> {
        let (mut waiting, mut slots) = (Vec::from_iter(Self::number_of(heap, closure)), Vec::new());
        while let Some(number) = waiting.pop() {
            slots.extend(&self.functions[number].globals);
            waiting.extend(&self.functions[number].inner);
        }
        slots
    }
}

impl Index<Address> for Code {
    type Output = Instruction;

    #[inline]
    fn index(&self, address: Address) -> &Instruction {
        &self.instructions[address]
    }
}

impl IndexMut<Address> for Code {
    fn index_mut(&mut self, address: Address) -> &mut Instruction {
        &mut self.instructions[address]
    }
}
