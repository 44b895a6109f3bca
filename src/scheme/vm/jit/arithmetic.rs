//! Emits inline arithmetic, for floats and for integers of up to 64 bits. A result that would be of
//! another kind fails a guard, and is left to the primitive.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value, types};

use super::arith_op::ArithOp;
use super::assembler::WORD;
use super::operand::{Number, Operand};
use super::translator::Translator;
use crate::scheme::data::number::{Operation, Rounding};

impl Translator<'_> {
    /// Whether it is arithmetic whose guards are likely to fail.
    pub fn may_fail_guards(&self, name: &str, operands: &[Operand]) -> bool {
        ArithOp::of(name, operands.len()).is_some()
            && self.speculations(operands).iter().any(|guess| guess.other)
    }

    pub fn arithmetic(&mut self, name: &str, operands: &[Operand]) -> Option<Operand> {
        let op = ArithOp::of(name, operands.len()).filter(|op| op.suits(&self.speculations(operands)))?;
        let numbers: Vec<Number> =
            operands.iter().enumerate().map(|(at, operand)| self.number(operand, at)).collect();
        let (first, others) = (numbers[0], numbers[1..].iter().copied());
        let result = match op {
            ArithOp::Fold(Operation::Subtract) if numbers.len() == 1 => self.negated(first),
            ArithOp::Fold(Operation::Divide) if numbers.len() == 1 => {
                let one = self.small(1);
                self.combined(Operation::Divide, one, first)
            }
            ArithOp::Fold(operation) => others.fold(first, |a, b| self.combined(operation, a, b)),
            ArithOp::Step(operation) => {
                let one = self.small(1);
                self.combined(operation, first, one)
            }
            ArithOp::Square => self.combined(Operation::Multiply, first, first),
            ArithOp::Compare(exact, float) => {
                let tests: Vec<Value> =
                    numbers.windows(2).map(|pair| self.ordered(exact, float, pair[0], pair[1])).collect();
                return tests.into_iter().reduce(|a, b| self.builder.ins().band(a, b)).map(Operand::Truth);
            }
            ArithOp::Sign(exact, float) => {
                let zero = self.small(0);
                return Some(Operand::Truth(self.ordered(exact, float, first, zero)));
            }
            ArithOp::Parity(condition) => {
                let (integer, one) = (self.integer_of(first).0, self.word(1));
                let bit = self.builder.ins().band(integer, one);
                return Some(Operand::Truth(self.compare_with(condition, bit, 0)));
            }
            ArithOp::Extreme(exact, float) => {
                others.fold(first, |best, next| self.extreme(exact, float, best, next))
            }
            ArithOp::Divide { floor, rest } => self.divided(first, numbers[1], floor, rest),
            ArithOp::Round(rounding) => self.each_way(
                first,
                |_, integer, is_small| (integer, is_small),
                |this, float| match rounding {
                    Rounding::Floor => this.builder.ins().floor(float),
                    Rounding::Ceiling => this.builder.ins().ceil(float),
                    Rounding::Truncate => this.builder.ins().trunc(float),
                    Rounding::Nearest => this.builder.ins().nearest(float),
                },
            ),
            ArithOp::IsNumber => return Some(Operand::Constant(true.into())),
            ArithOp::IsWhole => {
                let (float, zero) = (self.float_of(first), self.builder.ins().f64const(0.0));
                let whole = self.builder.ins().floor(float);
                // This is not a number for an infinity.
                let fraction = self.builder.ins().fsub(float, whole);
                return Some(Operand::Truth(self.builder.ins().fcmp(FloatCC::Equal, fraction, zero)));
            }
            ArithOp::Abs => {
                self.each_way(first, Self::magnitude, |this, float| this.builder.ins().fabs(float))
            }
            ArithOp::Sqrt => self.square_root(first),
            ArithOp::Exact => self.exact(first),
            ArithOp::ExactIfWhole => self.exact_if_whole(first),
            ArithOp::Inexact => Number::Float(self.float_of(first)),
            ArithOp::Through(function) => {
                self.guard_not_exact_zero(first);
                let float = self.float_of(first);
                Number::Float(self.call_rust(function as *const (), &[float], types::F64))
            }
        };
        Some(self.operand_of(result))
    }

    /// Takes one way for exact operands, and another if any is a float.
    fn either_way(
        &mut self,
        operands: [Number; 2],
        exact: impl FnOnce(&mut Self, [Value; 2]) -> (Value, bool),
        inexact: impl FnOnce(&mut Self) -> Value,
    ) -> Number {
        if operands.iter().any(|number| matches!(number, Number::Float(_))) {
            return Number::Float(inexact(self));
        }
        if let [Number::Integer(a, _), Number::Integer(b, _)] = operands {
            let (integer, is_small) = exact(self, [a, b]);
            return Number::Integer(integer, is_small);
        }
        let [(a_is_float, a), (b_is_float, b)] = operands.map(|number| self.parts(number));
        let is_float = self.builder.ins().bor(a_is_float, b_is_float);
        let (exactly, done) = (self.builder.create_block(), self.builder.create_block());
        let [integer, float] = [WORD, types::F64].map(|kind| self.builder.append_block_param(done, kind));
        self.unless(is_float, exactly);
        let results = [self.word(0), inexact(self)];
        self.jump(done, &results);
        self.builder.switch_to_block(exactly);
        let (result, _) = exact(self, [a, b]);
        let fits = self.is_small_enough(result);
        self.guard(fits);
        let converted = self.builder.ins().fcvt_from_sint(types::F64, result);
        self.jump(done, &[result, converted]);
        self.builder.switch_to_block(done);
        Number::Either { is_float, integer, float }
    }

    /// Takes one way for an exact operand, and another for a float.
    fn each_way(
        &mut self,
        number: Number,
        exact: impl FnOnce(&mut Self, Value, bool) -> (Value, bool),
        inexact: impl FnOnce(&mut Self, Value) -> Value,
    ) -> Number {
        let (is_small, float) = (is_small(number), self.float_of(number));
        let exact = |this: &mut Self, [integer, _]: [Value; 2]| exact(this, integer, is_small);
        self.either_way([number; 2], exact, |this| inexact(this, float))
    }

    fn on_integers(&mut self, operation: Operation, a: Value, b: Value, are_small: bool) -> Value {
        let (result, overflows) = match operation {
            Operation::Add if are_small => return self.builder.ins().iadd(a, b),
            Operation::Subtract if are_small => return self.builder.ins().isub(a, b),
            Operation::Add => self.builder.ins().sadd_overflow(a, b),
            Operation::Subtract => self.builder.ins().ssub_overflow(a, b),
            _ => self.builder.ins().smul_overflow(a, b),
        };
        self.guard_not(overflows);
        result
    }

    fn combined(&mut self, operation: Operation, a: Number, b: Number) -> Number {
        let (x, y) = (self.float_of(a), self.float_of(b));
        let inexact = |this: &mut Self| match operation {
            Operation::Add => this.builder.ins().fadd(x, y),
            Operation::Subtract => this.builder.ins().fsub(x, y),
            Operation::Multiply => this.builder.ins().fmul(x, y),
            Operation::Divide => this.builder.ins().fdiv(x, y),
        };
        if operation != Operation::Divide {
            let are_small = is_small(a) && is_small(b);
            let exact =
                |this: &mut Self, [a, b]: [Value; 2]| (this.on_integers(operation, a, b, are_small), false);
            return self.either_way([a, b], exact, inexact);
        }
        self.guard_not_exact_zero(b);
        if !matches!((a, b), (Number::Float(_), _) | (_, Number::Float(_))) {
            let [(a_is_float, _), (b_is_float, _)] = [a, b].map(|number| self.parts(number));
            let is_float = self.builder.ins().bor(a_is_float, b_is_float);
            self.guard(is_float);
        }
        Number::Float(inexact(self))
    }

    fn negated(&mut self, number: Number) -> Number {
        let exact = |this: &mut Self, integer, is_small| {
            let zero = this.word(0);
            (this.on_integers(Operation::Subtract, zero, integer, is_small), false)
        };
        self.each_way(number, exact, |this, float| this.builder.ins().fneg(float))
    }

    fn magnitude(&mut self, integer: Value, _: bool) -> (Value, bool) {
        let has_one = self.compare_with(IntCC::NotEqual, integer, i64::MIN as u64);
        self.guard(has_one);
        (self.builder.ins().iabs(integer), false)
    }

    fn ordered(&mut self, exact: IntCC, inexact: FloatCC, a: Number, b: Number) -> Value {
        if let (Number::Integer(a, _), Number::Integer(b, _)) = (a, b) {
            return self.builder.ins().icmp(exact, a, b);
        }
        let (a, b) = (self.exact_float_of(a), self.exact_float_of(b));
        self.builder.ins().fcmp(inexact, a, b)
    }

    /// `next` replaces `best` if it is in this order to it.
    fn extreme(&mut self, exact: IntCC, inexact: FloatCC, best: Number, next: Number) -> Number {
        let on_integers = |this: &mut Self, [a, b]: [Value; 2]| {
            let replaces = this.builder.ins().icmp(exact, b, a);
            (this.builder.ins().select(replaces, b, a), is_small(best) && is_small(next))
        };
        self.either_way([best, next], on_integers, |this| {
            let (a, b) = (this.exact_float_of(best), this.exact_float_of(next));
            let has_order = this.builder.ins().fcmp(FloatCC::Ordered, a, b);
            this.guard(has_order);
            let replaces = this.builder.ins().fcmp(inexact, b, a);
            this.builder.ins().select(replaces, b, a)
        })
    }

    /// Integer division. It guards for a divisor above 0, with which nothing can overflow.
    fn divided(&mut self, a: Number, b: Number, floor: bool, wants_rest: bool) -> Number {
        let ((a, a_is_small), (b, b_is_small)) = (self.integer_of(a), self.integer_of(b));
        let is_positive = self.compare_with(IntCC::SignedGreaterThan, b, 0);
        self.guard(is_positive);
        let quotient = self.builder.ins().sdiv(a, b);
        let product = self.builder.ins().imul(quotient, b);
        let (rest, sign_place) = (self.builder.ins().isub(a, product), self.word(63));
        // All ones where rounding down goes one further than rounding toward 0.
        let further = if floor { self.builder.ins().sshr(rest, sign_place) } else { self.word(0) };
        if !wants_rest {
            return Number::Integer(self.builder.ins().iadd(quotient, further), a_is_small);
        }
        let wrapped = self.builder.ins().band(further, b);
        Number::Integer(self.builder.ins().iadd(rest, wrapped), b_is_small)
    }

    fn square_root(&mut self, number: Number) -> Number {
        if !matches!(number, Number::Float(_)) {
            let (is_float, _) = self.parts(number);
            self.guard(is_float);
        }
        let (float, zero) = (self.float_of(number), self.builder.ins().f64const(0.0));
        let has_root = self.builder.ins().fcmp(FloatCC::GreaterThanOrEqual, float, zero);
        self.guard(has_root);
        Number::Float(self.builder.ins().sqrt(float))
    }

    /// The float's whole part, which must be small, and that as a float again.
    fn whole_part(&mut self, float: Value) -> (Value, Value) {
        let integer = self.builder.ins().fcvt_to_sint_sat(WORD, float);
        let fits = self.is_small_enough(integer);
        self.guard(fits);
        (integer, self.builder.ins().fcvt_from_sint(types::F64, integer))
    }

    fn exact_if_whole(&mut self, number: Number) -> Number {
        let (Number::Float(float) | Number::Either { float, .. }) = number else { return number };
        let (integer, whole) = self.whole_part(float);
        let is_float = self.builder.ins().fcmp(FloatCC::NotEqual, whole, float);
        // The sum turns -0.0 into the 0.0 that stands for an exact 0.
        let zero = self.builder.ins().f64const(0.0);
        Number::Either { is_float, integer, float: self.builder.ins().fadd(float, zero) }
    }

    fn exact(&mut self, number: Number) -> Number {
        let (Number::Float(float) | Number::Either { float, .. }) = number else { return number };
        let (integer, whole) = self.whole_part(float);
        let is_whole = self.builder.ins().fcmp(FloatCC::Equal, whole, float);
        self.guard(is_whole);
        Number::Integer(integer, true)
    }
}

fn is_small(number: Number) -> bool {
    !matches!(number, Number::Integer(_, false))
}
