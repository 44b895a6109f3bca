//! Bitwise operations on exact integers, in two's complement.

use std::ops::{BitAnd, BitOr, BitXor};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::scheme::data::number::{Number, Operation};
use crate::scheme::data::{Fallible, Fault, Heap, Object};
use crate::scheme::vm::primitives;

primitives!(
    /// (bitwise-and integer ...)
    /// The bits that are set in all of them.
    /// > (bitwise-and 12 10)  => 8
    fn and(heap: &mut Heap, integers: &[Object]) -> Fallible<Object> {
        combined(heap, integers, -1, i64::bitand, BigInt::bitand)
    }

    /// (bitwise-ior|bitwise-or integer ...)
    /// The bits that are set in any of them.
    /// > (bitwise-ior 12 10)  => 14
    fn or(heap: &mut Heap, integers: &[Object]) -> Fallible<Object> {
        combined(heap, integers, 0, i64::bitor, BigInt::bitor)
    }

    /// (bitwise-xor integer ...)
    /// The bits that are set in an odd number of them.
    /// > (bitwise-xor 12 10)  => 6
    fn xor(heap: &mut Heap, integers: &[Object]) -> Fallible<Object> {
        combined(heap, integers, 0, i64::bitxor, BigInt::bitxor)
    }

    /// (bitwise-not integer)
    /// The integer with every bit flipped.
    /// > (bitwise-not 12)  => -13
    fn not(heap: &mut Heap, integer: Object) -> Fallible<Object> {
        combined(heap, &[integer], -1, i64::bitxor, BigInt::bitxor)
    }

    /// (arithmetic-shift integer places)
    /// Shifts the bits to the left, or for a negative number of places, to the right.
    /// > (list (arithmetic-shift 3 4) (arithmetic-shift -7 -1))  => (48 -4)
    fn shift(heap: &mut Heap, integer: Object, places: Object) -> Fallible<Object> {
        match (heap.as_integer(integer), heap.as_integer(places)) {
            (Some(small), Some(places @ ..=0)) => {
                return Ok(heap.integer(small >> places.unsigned_abs().min(63)));
            }
            (Some(small), Some(places @ ..64)) if (small << places) >> places == small => {
                return Ok(heap.integer(small << places));
            }
            _ => {}
        }
        let (integer, places) = (whole(heap, integer)?, whole(heap, places)?);
        let shifted = if places.is_negative() || integer.is_zero() {
            Number::Whole(integer >> places.magnitude().to_u32().unwrap_or(u32::MAX))
        } else {
            let factor = Number::Whole(2.into()).power(Number::Whole(places))?;
            Number::Whole(integer).combine(Operation::Multiply, factor)?
        };
        Ok(heap.number(shifted))
    }

    /// (bit-count integer)
    /// How many bits are set, or in a negative integer, how many are not.
    /// > (bit-count 13)  => 3
    fn bit_count(heap: &Heap, integer: Object) -> Fallible<usize> {
        let integer = whole(heap, integer)?;
        Ok(if integer.is_negative() { !integer } else { integer }.magnitude().count_ones() as usize)
    }
);

/// A whole float counts too, as it does for an index.
fn whole(heap: &Heap, object: Object) -> Fallible<BigInt> {
    let whole = heap.as_number(object).and_then(|number| number.whole());
    whole.ok_or_else(|| Fault::wrong("a whole number", object))
}

#[inline]
fn combined(
    heap: &mut Heap,
    integers: &[Object],
    unit: i64,
    on_small: fn(i64, i64) -> i64,
    on_large: fn(BigInt, BigInt) -> BigInt,
) -> Fallible<Object> {
    let small_step = |bits: i64, &next: &Object| Some(on_small(bits, heap.as_integer(next)?));
    if let Some(bits) = integers.iter().try_fold(unit, small_step) {
        return Ok(heap.integer(bits));
    }
    let large_step = |bits: BigInt, &next: &Object| whole(heap, next).map(|next| on_large(bits, next));
    let bits = integers.iter().try_fold(BigInt::from(unit), large_step)?;
    Ok(heap.number(Number::Whole(bits)))
}
