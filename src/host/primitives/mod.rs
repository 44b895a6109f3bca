//! The functions that are written in Rust. One table row binds a primitive's names, arity, doc,
//! example and code. A row with no doc is private to the prelude.

/// Rows are `usage, doc, example => body;`. The usage gives the arity: `[x]` is optional, and `...`
/// repeats what stands before it. `=> @vector body` makes a new vector of the body's items.
macro_rules! primitives {
    (@function $this:ident vector $body:expr) => {
        || steel::SteelVal::BuiltIn(|machine, arguments| {
            Some($this.call(&mut arguments.to_vec(), $body).map(|items| machine.make_mutable_vector(items)))
        })
    };
    (@function $this:ident $body:expr) => {
        || steel::SteelVal::MutFunc(|arguments| $this.call(arguments, $body).map($crate::host::primitives::Returned::value))
    };
    ($($usage:expr $(, $doc:expr, $example:expr)? => $(@$kind:ident)? $body:expr;)*) => {
        &[$({
            static THIS: $crate::host::primitives::Primitive = $crate::host::primitives::Primitive::new(
                $crate::host::catalog::Entry { usage: $usage, doc: concat!($($doc)?), example: concat!($($example)?) },
                primitives!(@function THIS $($kind)? $body),
            );
            &THIS
        }),*]
    };
}

mod arguments;
mod arithmetic;
mod characters;
mod colors;
mod control;
mod lists;
mod parameters;
mod ports;
mod random;
mod scenes;
mod shapes;
mod snapshots;
mod strings;
mod systems;
mod transcendental;
mod turtle;
mod vectors;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use steel::SteelErr;

pub use control::FEATURES;
pub use ports::Port;
pub use scenes::scene_of;
pub use snapshots::Snapshot;

use super::catalog::Entry;
use super::fault::{Fault, Outcome};
use super::number::Number;
use super::value::{self, Value};
use super::world::{self, World};
use arguments::Args;

pub type Table = &'static [&'static Primitive];

/// Each table with its section of the manual.
pub static TABLES: &[(&str, Table)] = &[
    ("Turtle", turtle::TURTLE),
    ("Scopes", turtle::SCOPES),
    ("Scopes", shapes::SHAPES),
    ("Colours", colors::COLORS),
    ("Scenes", scenes::SCENES),
    ("Scenes", snapshots::SNAPSHOTS),
    ("Scenes", parameters::PARAMETERS),
    ("Randomness", random::RANDOM),
    ("L-systems", systems::SYSTEMS),
    ("Control", control::CONTROL),
    ("Symbols and equality", control::SYMBOLS),
    ("Numbers", arithmetic::ARITHMETIC),
    ("Numbers", transcendental::TRANSCENDENTAL),
    ("Lists", lists::LISTS),
    ("Lists", lists::PATHS),
    ("Characters and strings", characters::CHARACTERS),
    ("Characters and strings", characters::COMPARISONS),
    ("Characters and strings", strings::STRINGS),
    ("Vectors", vectors::VECTORS),
    ("Input and output", ports::PORTS),
];

pub fn named(name: &str) -> Option<&'static Primitive> {
    static INDEX: OnceLock<FxHashMap<&str, &Primitive>> = OnceLock::new();
    let all = || {
        TABLES
            .iter()
            .flat_map(|(_, table)| *table)
            .flat_map(|&primitive| primitive.entry.names().map(move |name| (name, primitive)))
    };
    INDEX.get_or_init(|| all().collect()).get(name).copied()
}

pub struct Primitive {
    pub entry: Entry,
    least: usize,
    most: usize,
    function: fn() -> Value,
}

impl Primitive {
    const fn new(entry: Entry, function: fn() -> Value) -> Self {
        let (usage, mut at, mut least, mut most) = (entry.usage.as_bytes(), 0, 0, 0);
        while at < usage.len() {
            match (usage[at], if at + 1 < usage.len() { usage[at + 1] } else { 0 }) {
                (b' ', b'.') => (least, most) = (least - 1, usize::MAX),
                (b' ', b'[') => most += 1,
                (b' ', _) => (least, most) = (least + 1, most + 1),
                _ => {}
            }
            at += 1;
        }
        Self { entry, least, most, function }
    }

    pub fn value(&self) -> Value {
        (self.function)()
    }

    #[inline(always)]
    fn call<T>(
        &'static self,
        arguments: &mut [Value],
        body: impl FnOnce(&mut World, Args) -> Outcome<T>,
    ) -> Result<T, SteelErr> {
        world::with_current(|world| {
            let count = arguments.len();
            let outcome = if (self.least..=self.most).contains(&count) {
                body(world, Args(arguments))
            } else {
                Err(Fault::count(self.least, self.most, count))
            };
            outcome.map_err(|fault| world.fail(fault, Some(self)))
        })
    }
}

/// What a primitive's body may return.
trait Returned {
    fn value(self) -> Value;
}

macro_rules! returned {
    ($($kind:ty => $convert:expr,)*) => {
        $(impl Returned for $kind {
            #[inline]
            fn value(self) -> Value {
                $convert(self)
            }
        })*
    };
}

returned! {
    Value => std::convert::identity,
    () => |()| Value::Void,
    bool => Value::BoolV,
    char => Value::CharV,
    f64 => Value::NumV,
    usize => |count| Value::IntV(count as isize),
    Number => Value::from,
    String => |text: String| value::string(&text),
}

impl<T: Returned> Returned for Vec<T> {
    fn value(self) -> Value {
        value::list(self.into_iter().map(T::value))
    }
}

/// Nothing is `#f`.
impl<T: Returned> Returned for Option<T> {
    fn value(self) -> Value {
        self.map_or(Value::BoolV(false), T::value)
    }
}
