//! The JIT's profile (type feedback): what is hot, which kinds of number each call has met, and which
//! globals change. It also holds the dispatch table through which native code calls.
#![cfg_attr(not(feature = "jit"), allow(dead_code, reason = "only the JIT reads most of it"))]

use super::code::{Address, Code};
use crate::scheme::data::{Heap, Kind, Object, Slot};

/// How often code runs before it is compiled, if it ever is.
#[derive(Clone, Copy, Debug)]
pub struct JitThreshold(pub Option<u32>);

impl Default for JitThreshold {
    /// Compiling a function costs about as much as running it this often on Steel.
    fn default() -> Self {
        Self(Some(1000))
    }
}

/// A set of kinds of number.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Kinds(u8);

impl Kinds {
    pub const SMALL: Self = Self(1);
    pub const WIDE: Self = Self(2);
    pub const FLOAT: Self = Self(4);
    pub const OTHER: Self = Self(8);

    #[inline]
    fn of(object: Object) -> Self {
        match object.bits() {
            ..Object::FIRST_TAGGED => Self::FLOAT,
            Object::FIRST_SMALL.. => Self::SMALL,
            _ if object.is(Kind::Wide) => Self::WIDE,
            _ => Self::OTHER,
        }
    }

    pub fn has(self, kind: Self) -> bool {
        self.0 & kind.0 != 0
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Callee {
    /// The call has never been made.
    #[default]
    Unseen,
    /// Monomorphic: always a closure of this function.
    Function(usize),
    Various,
}

/// What is known about one instruction.
#[derive(Clone, Default)]
pub struct Observed {
    /// For a call of a primitive by its name: the first operands, then all the others together.
    operands: [Kinds; 4],
    pub callee: Callee,
    /// Whether a guard of native code has failed here.
    pub has_failed_guard: bool,
    /// How often code has been entered here, and the address of the native code for that, or 0.
    pub heat: u32,
    pub entry: usize,
    /// How often that code's guards have failed, and how many versions of it there have been. The latter is
    /// `u32::MAX` if it cannot be compiled.
    pub guard_failures: u32,
    pub versions: u32,
}

impl Observed {
    pub fn operand(&self, position: usize) -> Kinds {
        self.operands[position.min(3)]
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum GlobalUse {
    /// It has not been assigned, and no native code depends on that.
    #[default]
    Unassigned,
    /// Native code treats its value as a constant.
    Assumed,
    /// It has been assigned, so native code loads it each time.
    Varying,
}

/// A function as native code calls it.
#[repr(C)]
pub struct Callable {
    /// Its number of parameters if all of them are required, or else `usize::MAX`, which no call matches.
    pub arity: usize,
    pub entry: usize,
    pub start: Address,
}

#[derive(Default)]
pub struct Profile {
    pub threshold: JitThreshold,
    /// Whether native code may run just now.
    pub is_allowed: bool,
    pub observed: Vec<Observed>,
    pub globals: Vec<GlobalUse>,
    pub callables: Vec<Callable>,
    /// The stub that is the entry of every function that has no native code.
    pub uncompiled_stub: usize,
    /// Where `callables` and the heap's slots are, while native code runs.
    pub callables_address: usize,
    pub slots_address: usize,
}

impl Profile {
    /// Takes in the code and the globals that are new.
    pub fn extend(&mut self, code: &Code, heap: &Heap) {
        self.observed.resize(code.instructions.len(), Observed::default());
        self.globals.resize(heap.slot_count(), GlobalUse::Unassigned);
        for function in &code.functions[self.callables.len()..] {
            let (signature, start) = (&function.signature, function.addresses.start);
            let arity =
                if signature.takes_plainly(signature.required) { signature.required } else { usize::MAX };
            self.callables.push(Callable { arity, entry: self.uncompiled_stub, start });
        }
    }

    #[inline]
    pub fn note_operands(&mut self, address: Address, operands: &[Object]) {
        if self.is_allowed {
            let observed = &mut self.observed[address];
            observed.callee = Callee::Various;
            for (position, &operand) in operands.iter().enumerate() {
                observed.operands[position.min(3)].0 |= Kinds::of(operand).0;
            }
        }
    }

    /// `function` is the callee's, if that is a closure.
    #[inline]
    pub fn note_callee(&mut self, address: Address, function: Option<usize>) {
        let now = function.map_or(Callee::Various, Callee::Function);
        let seen = &mut self.observed[address].callee;
        *seen = if *seen == Callee::Unseen || *seen == now { now } else { Callee::Various };
    }

    /// A definition may replace a built-in value, and the global still counts as unassigned after it.
    #[inline]
    pub fn note_store(&mut self, Slot(slot): Slot, is_assignment: bool) {
        let was_assumed = self.globals[slot as usize] == GlobalUse::Assumed;
        if was_assumed || is_assignment {
            self.globals[slot as usize] = GlobalUse::Varying;
        }
        if was_assumed {
            self.forget_native_code();
        }
    }

    #[cold]
    fn forget_native_code(&mut self) {
        for observed in self.observed.iter_mut().filter(|observed| observed.entry != 0) {
            // Its speculation has not failed, so it does not count as a version.
            (observed.entry, observed.heat, observed.versions) = (0, 0, observed.versions - 1);
        }
        self.callables.iter_mut().for_each(|callable| callable.entry = self.uncompiled_stub);
        let assumed = self.globals.iter_mut().filter(|global| **global == GlobalUse::Assumed);
        assumed.for_each(|global| *global = GlobalUse::Unassigned);
    }

    /// Counts one more entry here, and says whether native code should take over.
    #[inline]
    pub fn is_hot(&mut self, address: Address) -> bool {
        let (Some(threshold), true) = (self.threshold.0, self.is_allowed) else { return false };
        let observed = &mut self.observed[address];
        observed.heat = observed.heat.saturating_add(1);
        observed.entry != 0 || (observed.heat > threshold && observed.versions != u32::MAX)
    }

    /// With 0, there is no native code for the address.
    pub fn set_entry(&mut self, address: Address, entry: usize, code: &Code) {
        self.observed[address].entry = entry;
        let callable = &mut self.callables[code[address].function];
        if callable.start == address {
            callable.entry = if entry == 0 { self.uncompiled_stub } else { entry };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_one_instruction(threshold: u32) -> Profile {
        Profile {
            threshold: JitThreshold(Some(threshold)),
            is_allowed: true,
            observed: vec![Observed::default()],
            globals: vec![GlobalUse::default()],
            ..Profile::default()
        }
    }

    #[test]
    fn code_is_hot_once_it_has_run_as_often_as_the_threshold() {
        let mut profile = of_one_instruction(2);
        assert_eq!([0; 4].map(|address| profile.is_hot(address)), [false, false, true, true]);
    }

    #[test]
    fn each_operand_gathers_the_kinds_that_it_has_had() {
        let mut profile = of_one_instruction(2);
        profile.note_operands(0, &[Object::count(1), Object::NULL]);
        profile.note_operands(0, &[Object::from(0.5_f64), Object::NULL]);
        let kinds = [Kinds::SMALL, Kinds::WIDE, Kinds::FLOAT, Kinds::OTHER];
        assert_eq!(kinds.map(|kind| profile.observed[0].operand(0).has(kind)), [true, false, true, false]);
        assert_eq!(kinds.map(|kind| profile.observed[0].operand(1).has(kind)), [false, false, false, true]);
    }

    #[test]
    fn a_call_is_monomorphic_until_it_meets_a_second_function() {
        let mut profile = of_one_instruction(2);
        for (function, callee) in
            [(7, Callee::Function(7)), (7, Callee::Function(7)), (8, Callee::Various), (7, Callee::Various)]
        {
            profile.note_callee(0, Some(function));
            assert!(profile.observed[0].callee == callee);
        }
    }

    #[test]
    fn redefining_a_global_that_was_assumed_constant_drops_native_code() {
        let mut profile = of_one_instruction(2);
        profile.observed[0] = Observed { entry: 0x1000, versions: 1, ..Observed::default() };
        profile.note_store(Slot(0), false);
        assert_eq!(profile.observed[0].entry, 0x1000);
        profile.globals[0] = GlobalUse::Assumed;
        profile.note_store(Slot(0), false);
        assert_eq!(profile.observed[0].entry, 0);
        assert!(profile.globals[0] == GlobalUse::Varying);
    }
}
