//! Scheme's values: their NaN-boxed representation, the garbage-collected heap, numbers and printing.

pub mod arithmetic;
mod equality;
mod external;
mod fault;
mod gc;
mod heap;
mod lists;
pub mod number;
pub mod numeral;
mod object;
pub mod print;
pub mod spelling;
mod symbols;
mod table;

pub use external::{Bytes, Foreign, Text};
pub use fault::{Cause, Fallible, Fault, Transfer};
pub use gc::Collector;
pub use heap::{Heap, RecordType, Slot};
pub use object::{Kind, Object};
pub use symbols::Name;
pub use table::Table;
