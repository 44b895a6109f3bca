//! Declares primitives: the Scheme functions that are written in Rust.

use super::context::Context;
use crate::scheme::data::{Fallible, Object};
use crate::scheme::expander::Entry;

/// Defines ordinary functions, and a table `PRIMITIVES` of them for scripts to call.
///
/// The comment above each is its [`Entry`], which gives its names. Its parameters' types, each a
/// [`super::Parameter`], say how many arguments it takes and of what kinds. Its result is anything
/// that is [`super::Returned`].
macro_rules! primitives {
    ($(
        $(#[doc = $line:expr])+
        $visibility:vis fn $name:ident($($parameter:ident: $type:ty),* $(,)?) $(-> $result:ty)? $body:block
    )*) => {
        $($visibility fn $name($($parameter: $type),*) $(-> $result)? $body)*

        pub static PRIMITIVES: &[$crate::scheme::vm::Primitive] = &[$($crate::scheme::vm::Primitive {
            entry: $crate::scheme::expander::Entry { comment: concat!($($line, "\n"),+), margin: " " },
            arity: $crate::scheme::vm::Arity::NONE
                $(.and(<$type as $crate::scheme::vm::Parameter>::ARITY))*,
            run: |context, arguments| {
                let _cursor = &mut $crate::scheme::vm::ArgumentCursor { arguments, next: 0 };
                $(let $parameter = <$type as $crate::scheme::vm::Parameter>::read(context, _cursor)?;)*
                let _borrowed = &mut Some(&mut *context);
                let result = self::$name($(<$type as $crate::scheme::vm::Parameter>::lend($parameter, _borrowed)),*);
                $crate::scheme::vm::Returned::object(result, &mut context.heap)
            },
        }),*];
    };
}

pub(crate) use primitives;

pub struct Primitive {
    pub entry: Entry,
    pub arity: Arity,
    /// The number of arguments must suit the arity.
    pub run: fn(&mut Context, &[Object]) -> Fallible<Object>,
}

/// Primitives, with their title in the manual.
pub type Section = (&'static str, &'static [Primitive]);

/// How many arguments something takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arity {
    pub least: usize,
    pub most: usize,
}

impl Arity {
    pub const NONE: Self = Self { least: 0, most: 0 };
    pub const ONE: Self = Self { least: 1, most: 1 };
    pub const ANY: Self = Self { least: 0, most: usize::MAX };

    pub const fn and(self, more: Self) -> Self {
        Self { least: self.least + more.least, most: self.most.saturating_add(more.most) }
    }

    #[inline]
    pub fn allows(self, count: usize) -> bool {
        (self.least..=self.most).contains(&count)
    }
}

/// A call's arguments, as its parameters take them in turn.
pub struct ArgumentCursor<'a> {
    pub arguments: &'a [Object],
    pub next: usize,
}
