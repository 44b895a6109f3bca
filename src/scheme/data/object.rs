//! Represents any Scheme value in 64 bits, by NaN-boxing.
//!
//! A float is stored as it is. Everything else is encoded as a NaN: a small integer (a fixnum) in the low
//! 48 bits, or a [`Kind`] as a tag and a 32-bit payload. For what lives in the heap the payload is an
//! index, so an object is valid only with its own heap, and only until the next garbage collection.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Object(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    // The payload is all there is.
    Constant,
    Char,
    Primitive,
    RecordType,
    Symbol,
    // In the heap, with no header: two words for a pair, and one for a box.
    Pair,
    Box,
    // Blocks: a length, and that many words.
    Vector,
    /// The type, then the fields.
    Record,
    /// The function's number, then the variables that it has captured.
    Closure,
    /// Several values at once.
    Values,
    /// A call frame that has been saved in the heap.
    CallFrame,
    // A `Raw` header, and plain integers.
    /// An integer of 49 to 64 bits.
    Wide,
    /// A fraction whose two parts have at most 64 bits.
    Ratio,
    // A Rust value in the heap's table of externals.
    Big,
    Text,
    Bytes,
    Table,
    Foreign,
    // Only ever words of the heap, never values.
    /// The number of words after this one that are not objects.
    Raw,
    /// A forwarding pointer: where the collector has moved what was here.
    Moved,
    // Not tagged.
    Small,
    Float,
}

const TAGGED_KINDS: [Kind; 21] = {
    use Kind::*;
    [
        Constant, Char, Primitive, RecordType, Symbol, Pair, Box, Vector, Record, Closure, Values, CallFrame,
        Wide, Ratio, Big, Text, Bytes, Table, Foreign, Raw, Moved,
    ]
};

const _: () = {
    let mut tag = 0;
    while tag < TAGGED_KINDS.len() {
        assert!(TAGGED_KINDS[tag] as usize == tag, "a tag must read back as its kind");
        tag += 1;
    }
};

impl Object {
    /// Every float's bits are below these. Arithmetic makes no NaN above `0xfff8 << 48`.
    pub const FIRST_TAGGED: u64 = 0xfff9 << 48;
    /// Every small integer's bits are at least these.
    pub const FIRST_SMALL: u64 = 0xffff << 48;

    pub const FALSE: Self = Self::tagged(Kind::Constant, 0);
    pub const TRUE: Self = Self::tagged(Kind::Constant, 1);
    pub const NULL: Self = Self::tagged(Kind::Constant, 2);
    pub const VOID: Self = Self::tagged(Kind::Constant, 3);
    pub const END_OF_FILE: Self = Self::tagged(Kind::Constant, 4);
    /// In a variable that has no value yet, or an optional parameter that was left out.
    pub const UNBOUND: Self = Self::tagged(Kind::Constant, 5);
    /// Returned in place of a result by code that is unwinding to the VM's main loop.
    pub const UNWINDING: Self = Self::tagged(Kind::Constant, 6);

    #[inline]
    pub const fn tagged(kind: Kind, payload: u32) -> Self {
        Self(Self::FIRST_TAGGED | (kind as u64) << 32 | payload as u64)
    }

    #[inline]
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    #[inline]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self.0 {
            ..Self::FIRST_TAGGED => Kind::Float,
            Self::FIRST_SMALL.. => Kind::Small,
            bits => TAGGED_KINDS[(bits >> 32) as u8 as usize],
        }
    }

    /// The kind must be a tagged one.
    #[inline]
    pub fn is(self, kind: Kind) -> bool {
        self.0 >> 32 == Self::tagged(kind, 0).0 >> 32
    }

    /// Whether its kind is one of those from `first` to `last`.
    #[inline]
    pub fn is_among(self, first: Kind, last: Kind) -> bool {
        (Self::tagged(first, 0).0..=Self::tagged(last, u32::MAX).0).contains(&self.0)
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub(super) fn moved_to(self, index: usize) -> Self {
        Self(self.0 >> 32 << 32 | index as u64)
    }

    /// Whether a collection changes its bits.
    #[inline]
    pub fn moves(self) -> bool {
        self.is_among(Kind::Pair, Kind::Foreign)
    }

    /// A count or an index as a small integer. It must be below 2⁴⁷.
    #[inline]
    pub const fn count(count: usize) -> Self {
        Self(Self::FIRST_SMALL | count as u64)
    }

    /// `None` if it needs more than 48 bits.
    #[inline]
    pub fn small(integer: i64) -> Option<Self> {
        (integer << 16 >> 16 == integer).then_some(Self(Self::FIRST_SMALL | integer as u64))
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 >= Self::FIRST_SMALL).then_some((self.0 as i64) << 16 >> 16)
    }

    #[inline]
    pub fn as_float(self) -> Option<f64> {
        (self.0 < Self::FIRST_TAGGED).then_some(f64::from_bits(self.0))
    }

    pub fn as_char(self) -> Option<char> {
        char::from_u32(self.0 as u32).filter(|_| self.is(Kind::Char))
    }

    pub fn as_bool(self) -> Option<bool> {
        matches!(self, Self::TRUE | Self::FALSE).then_some(self == Self::TRUE)
    }

    pub fn as_byte(self) -> Option<u8> {
        self.as_small()?.try_into().ok()
    }

    #[inline]
    pub fn is_true(self) -> bool {
        self != Self::FALSE
    }

    #[inline]
    pub fn is_number(self) -> bool {
        self.as_float().is_some() || self.as_small().is_some() || self.is_among(Kind::Wide, Kind::Big)
    }

    #[inline]
    pub fn is_procedure(self) -> bool {
        self.is(Kind::Closure) || self.is(Kind::Primitive)
    }
}

impl From<f64> for Object {
    /// Every NaN becomes the canonical one, so that no float can be taken for a tagged object.
    #[inline]
    fn from(float: f64) -> Self {
        Self(if float.is_nan() { f64::NAN.to_bits() } else { float.to_bits() })
    }
}

impl From<bool> for Object {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::tagged(Kind::Constant, truth.into())
    }
}

impl From<char> for Object {
    fn from(character: char) -> Self {
        Self::tagged(Kind::Char, character.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_integer_has_48_bits() {
        for integer in [0, -1, (1 << 47) - 1, -(1 << 47)] {
            assert_eq!(Object::small(integer).and_then(Object::as_small), Some(integer));
        }
        assert_eq!(Object::small(1 << 47), None);
        assert_eq!(Object::small(-(1 << 47) - 1), None);
    }

    #[test]
    fn a_float_is_stored_as_its_own_bits() {
        for float in [1.5, -0.0, f64::MIN_POSITIVE, f64::NEG_INFINITY] {
            assert_eq!(Object::from(float).bits(), float.to_bits());
            assert_eq!(Object::from(float).kind(), Kind::Float);
        }
    }

    #[test]
    fn a_nan_with_the_bits_of_a_tagged_object_stays_a_float() {
        let nan = f64::from_bits(Object::tagged(Kind::Pair, 7).bits());
        assert!(Object::from(nan).as_float().is_some_and(f64::is_nan));
    }

    #[test]
    fn a_tagged_object_keeps_its_kind_when_it_moves() {
        for kind in TAGGED_KINDS {
            let moved = Object::tagged(kind, u32::MAX).moved_to(3);
            assert_eq!((moved.kind(), moved.index()), (kind, 3));
        }
    }
}
