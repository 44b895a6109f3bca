//! Flags for the ways in which a course's dialect departs from standard Scheme.

/// What holds for a script that uses a certain library.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct DialectFlags {
    /// Names are read without regard to case.
    pub folds_case: bool,
    /// A `define` in a branch binds in the environment frame of the enclosing function or `let`.
    pub defines_in_frames: bool,
    /// Berkeley's notation: `()` needs no quote, `nil`, `true` and `false` are literals, `(variadic rest)`
    /// is a parameter, and a `)` with nothing to close is passed over.
    pub is_berkeley: bool,
}

impl DialectFlags {
    pub const STANDARD: Self = Self { folds_case: false, defines_in_frames: false, is_berkeley: false };

    pub fn union(self, other: Self) -> Self {
        Self {
            folds_case: self.folds_case || other.folds_case,
            defines_in_frames: self.defines_in_frames || other.defines_in_frames,
            is_berkeley: self.is_berkeley || other.is_berkeley,
        }
    }
}
