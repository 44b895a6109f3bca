//! Keeps numbers in registers: speculates on their kinds, unboxes them, and emits the guards for that.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};

use super::assembler::WORD;
use super::operand::{Fact, Number, Operand};
use super::translator::Translator;
use crate::scheme::data::arithmetic::EXACT_AS_FLOAT;
use crate::scheme::data::{Kind, Object};
use crate::scheme::vm::profile::Kinds;

/// Which kinds of number an operand may be, as far as is known.
#[derive(Clone, Copy)]
pub struct Speculation {
    pub integer: bool,
    pub wide: bool,
    pub float: bool,
    pub other: bool,
}

impl Translator<'_> {
    fn known_number(&self, object: Value) -> Option<Number> {
        let number = |fact: Fact| if let Fact::Number(number) = fact { Some(number) } else { None };
        self.state.facts_about(object).find_map(number)
    }

    fn speculation(&self, operand: &Operand, position: usize) -> Speculation {
        let only = |integer, float| Speculation { integer, wide: false, float, other: !(integer || float) };
        if let Some(kind) = self.known_kind(operand) {
            return only(kind == Kind::Small, kind == Kind::Float);
        }
        let known = if let Operand::Boxed(object, _) = operand { self.known_number(*object) } else { None };
        let seen = self.observed().operand(position);
        match known {
            Some(number) => only(!matches!(number, Number::Float(_)), !matches!(number, Number::Integer(..))),
            None if !self.has_operand_profile() => Speculation { other: true, ..only(true, true) },
            None => Speculation {
                integer: seen.has(Kinds::SMALL) || seen.has(Kinds::WIDE),
                wide: seen.has(Kinds::WIDE),
                float: seen.has(Kinds::FLOAT),
                other: seen.has(Kinds::OTHER),
            },
        }
    }

    pub fn speculations(&self, operands: &[Operand]) -> Vec<Speculation> {
        operands.iter().enumerate().map(|(position, operand)| self.speculation(operand, position)).collect()
    }

    pub fn may_be_integer(&self, operand: &Operand, position: usize) -> bool {
        self.speculation(operand, position).integer
    }

    pub fn small(&mut self, integer: i64) -> Number {
        Number::Integer(self.word(integer as u64), true)
    }

    /// Unboxes an operand that may be an integer or a float, as the profile suggests.
    pub fn number(&mut self, operand: &Operand, position: usize) -> Number {
        let object = match *operand {
            Operand::Integer(integer, is_small) => return Number::Integer(integer, is_small),
            Operand::Float(float) => return Number::Float(float),
            Operand::Constant(object) if let Some(small) = object.as_small() => return self.small(small),
            Operand::Constant(object) if let Some(float) = object.as_float() => {
                return Number::Float(self.builder.ins().f64const(float));
            }
            _ => self.boxed(operand, false),
        };
        self.known_number(object).unwrap_or_else(|| {
            let number = self.unboxed(object, self.speculation(operand, position));
            self.state.learn(object, Fact::Number(number));
            number
        })
    }

    fn unboxed(&mut self, object: Value, speculation: Speculation) -> Number {
        let is_float = self.compare_with(IntCC::UnsignedLessThan, object, Object::FIRST_TAGGED);
        let is_small = self.compare_with(IntCC::UnsignedGreaterThanOrEqual, object, Object::FIRST_SMALL);
        let integer = self.small_part(object);
        let float = self.builder.ins().bitcast(types::F64, MemFlagsData::new(), object);
        match speculation {
            Speculation { integer: false, .. } => {
                self.guard(is_float);
                Number::Float(float)
            }
            Speculation { float: false, wide: false, .. } => {
                self.guard(is_small);
                Number::Integer(integer, true)
            }
            Speculation { float: false, .. } => {
                let (wide, done) = (self.builder.create_block(), self.builder.create_block());
                let result = self.builder.append_block_param(done, WORD);
                self.builder.ins().brif(is_small, done, &[integer.into()], wide, &[]);
                self.builder.switch_to_block(wide);
                let is_wide = self.has_kind(object, Kind::Wide);
                self.guard(is_wide);
                let integer = self.load_word(object, 1);
                self.jump(done, &[integer]);
                self.builder.switch_to_block(done);
                Number::Integer(result, false)
            }
            _ => {
                let (exact, done) = (self.builder.create_block(), self.builder.create_block());
                let either = self.builder.append_block_param(done, types::F64);
                self.builder.ins().brif(is_float, done, &[float.into()], exact, &[]);
                self.builder.switch_to_block(exact);
                self.guard(is_small);
                let converted = self.builder.ins().fcvt_from_sint(types::F64, integer);
                self.jump(done, &[converted]);
                self.builder.switch_to_block(done);
                Number::Either { is_float, integer, float: either }
            }
        }
    }

    pub fn operand_of(&mut self, number: Number) -> Operand {
        match number {
            Number::Integer(integer, is_small) => Operand::Integer(integer, is_small),
            Number::Float(float) => Operand::Float(float),
            Number::Either { is_float, integer, float } => {
                let (small, float) = (self.tagged_small(integer), self.boxed(&Operand::Float(float), false));
                let object = self.builder.ins().select(is_float, float, small);
                self.state.learn(object, Fact::Number(number));
                Operand::boxed(object)
            }
        }
    }

    pub fn float_of(&mut self, number: Number) -> Value {
        match number {
            Number::Integer(integer, _) => self.builder.ins().fcvt_from_sint(types::F64, integer),
            Number::Float(float) | Number::Either { float, .. } => float,
        }
    }

    /// The same where rounding would change an answer.
    pub fn exact_float_of(&mut self, number: Number) -> Value {
        if let Number::Integer(integer, false) = number {
            let bias = self.word(EXACT_AS_FLOAT);
            let biased = self.builder.ins().iadd(integer, bias);
            let is_exact = self.compare_with(IntCC::UnsignedLessThanOrEqual, biased, 2 * EXACT_AS_FLOAT);
            self.guard(is_exact);
        }
        self.float_of(number)
    }

    /// Whether it is a float, as a value, and its integer if it is not.
    pub fn parts(&mut self, number: Number) -> (Value, Value) {
        match number {
            Number::Either { is_float, integer, .. } => (is_float, integer),
            Number::Integer(integer, _) => (self.builder.ins().iconst(types::I8, 0), integer),
            Number::Float(_) => (self.builder.ins().iconst(types::I8, 1), self.word(0)),
        }
    }

    /// Emits a guard that the condition does not hold.
    pub fn guard_not(&mut self, condition: Value) {
        let holds_not = self.not(condition);
        self.guard(holds_not);
    }

    /// The integer, and whether it is sure to be small. A float fails a guard.
    pub fn integer_of(&mut self, number: Number) -> (Value, bool) {
        if let Number::Integer(integer, is_small) = number {
            return (integer, is_small);
        }
        let (is_float, integer) = self.parts(number);
        self.guard_not(is_float);
        (integer, true)
    }

    pub fn guard_not_exact_zero(&mut self, number: Number) {
        if !matches!(number, Number::Float(_)) {
            let (is_float, integer) = self.parts(number);
            let is_not_zero = self.compare_with(IntCC::NotEqual, integer, 0);
            let is_fine = self.builder.ins().bor(is_float, is_not_zero);
            self.guard(is_fine);
        }
    }
}
