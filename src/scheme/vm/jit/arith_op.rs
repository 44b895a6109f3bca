//! The table of the primitives that the JIT compiles to inline arithmetic.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};

use super::ffi;
use super::numbers::Speculation;
use crate::scheme::data::number::{Operation, Rounding};

#[derive(Clone, Copy)]
pub enum ArithOp {
    Fold(Operation),
    /// An operation whose second operand is 1.
    Step(Operation),
    Square,
    Compare(IntCC, FloatCC),
    Sign(IntCC, FloatCC),
    Extreme(IntCC, FloatCC),
    Parity(IntCC),
    Divide {
        floor: bool,
        rest: bool,
    },
    Round(Rounding),
    IsNumber,
    IsWhole,
    Abs,
    Sqrt,
    Exact,
    /// Exact if it is whole.
    ExactIfWhole,
    Inexact,
    /// A call of a Rust function on floats.
    Through(extern "C" fn(f64) -> f64),
}

impl ArithOp {
    /// The operation of the primitive with this name, if it takes this many arguments.
    pub fn of(name: &str, count: usize) -> Option<Self> {
        let (less, more) =
            ((IntCC::SignedLessThan, FloatCC::LessThan), (IntCC::SignedGreaterThan, FloatCC::GreaterThan));
        Some(match (name, count) {
            ("+", 1..) => Self::Fold(Operation::Add),
            ("-", 1..) => Self::Fold(Operation::Subtract),
            ("*", 1..) => Self::Fold(Operation::Multiply),
            ("/", 1..) => Self::Fold(Operation::Divide),
            ("add1", 1) => Self::Step(Operation::Add),
            ("sub1", 1) => Self::Step(Operation::Subtract),
            ("square", 1) => Self::Square,
            ("=", 2..) => Self::Compare(IntCC::Equal, FloatCC::Equal),
            ("<", 2..) => Self::Compare(less.0, less.1),
            (">", 2..) => Self::Compare(more.0, more.1),
            ("<=", 2..) => Self::Compare(IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
            (">=", 2..) => Self::Compare(IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
            ("zero?", 1) => Self::Sign(IntCC::Equal, FloatCC::Equal),
            ("negative?", 1) => Self::Sign(less.0, less.1),
            ("positive?", 1) => Self::Sign(more.0, more.1),
            ("min", 2..) => Self::Extreme(less.0, less.1),
            ("max", 2..) => Self::Extreme(more.0, more.1),
            ("even?", 1) => Self::Parity(IntCC::Equal),
            ("odd?", 1) => Self::Parity(IntCC::NotEqual),
            ("quotient", 2) => Self::Divide { floor: false, rest: false },
            ("remainder", 2) => Self::Divide { floor: false, rest: true },
            ("floor-quotient", 2) => Self::Divide { floor: true, rest: false },
            ("modulo", 2) => Self::Divide { floor: true, rest: true },
            ("floor", 1) => Self::Round(Rounding::Floor),
            ("ceiling", 1) => Self::Round(Rounding::Ceiling),
            ("truncate", 1) => Self::Round(Rounding::Truncate),
            ("round", 1) => Self::Round(Rounding::Nearest),
            ("number?", 1) => Self::IsNumber,
            ("integer?", 1) => Self::IsWhole,
            ("abs", 1) => Self::Abs,
            ("sqrt", 1) => Self::Sqrt,
            ("%exact-if-whole", 1) => Self::ExactIfWhole,
            ("exact", 1) => Self::Exact,
            ("inexact", 1) => Self::Inexact,
            ("sin", 1) => Self::Through(ffi::sin),
            ("cos", 1) => Self::Through(ffi::cos),
            _ => return None,
        })
    }

    /// Whether it can be done inline for operands of these kinds.
    pub fn suits(self, operands: &[Speculation]) -> bool {
        operands.iter().all(|operand| operand.integer || operand.float)
            && match self {
                Self::Fold(Operation::Divide) => operands.iter().take(2).any(|operand| operand.float),
                Self::Parity(_) | Self::Divide { .. } => operands.iter().all(|operand| operand.integer),
                Self::Sqrt => operands[0].float,
                _ => true,
            }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const INTEGER: Speculation = Speculation { integer: true, wide: false, float: false, other: false };
    const FLOAT: Speculation = Speculation { integer: false, float: true, ..INTEGER };

    fn is_inlined(name: &str, operands: &[Speculation]) -> bool {
        ArithOp::of(name, operands.len()).is_some_and(|op| op.suits(operands))
    }

    #[test]
    fn what_may_give_a_fraction_or_an_exact_root_is_left_to_the_primitive() {
        assert!(!is_inlined("/", &[INTEGER, INTEGER]));
        assert!(!is_inlined("/", &[INTEGER, INTEGER, FLOAT]));
        assert!(is_inlined("/", &[INTEGER, FLOAT]));
        assert!(!is_inlined("sqrt", &[INTEGER]));
        assert!(is_inlined("sqrt", &[FLOAT]));
    }

    #[test]
    fn a_remainder_is_inlined_only_for_integers() {
        assert!(is_inlined("modulo", &[INTEGER, INTEGER]));
        assert!(!is_inlined("modulo", &[FLOAT, INTEGER]));
    }
}
