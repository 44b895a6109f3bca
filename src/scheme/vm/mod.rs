//! The virtual machine (VM). It lowers the expander's trees to instructions, and runs them in two tiers:
//! Steel interprets them, and the JIT compiles the hot ones to native code.
//!
//! For whatever running code cannot do where it stands (garbage collection, an error, `call/cc`, `eval`),
//! it unwinds to the main loop. On the way out each call in progress saves itself as a frame in the
//! heap, and from there it is later resumed. A frame is saved once however often that happens, so
//! unwinding costs only the calls made since the last time.

mod arguments;
mod binding;
mod call_frames;
mod code;
mod context;
#[cfg(target_family = "wasm")]
mod dispatch_loop;
mod failure;
#[cfg(feature = "jit")]
mod jit;
mod lower;
mod main_loop;
mod primitive;
mod profile;
mod runaway;
mod runtime;
mod stack;
#[cfg(not(target_family = "wasm"))]
mod steel;

pub use arguments::{
    Argument, Finite, Index, List, Numbers, Numeric, OrFalse, Pair, Parameter, Returned, Span, Symbol, Vector,
};
pub(crate) use arguments::{arguments, borrowed_params, returned};
pub use context::{Activity, Context, HostState, Register};
pub use failure::{Failure, takes};
pub use main_loop::Vm;
pub(crate) use primitive::primitives;
pub use primitive::{ArgumentCursor, Arity, Primitive, Section};
pub use profile::JitThreshold;
pub use stack::{on_enough_stack, on_large_stack};
