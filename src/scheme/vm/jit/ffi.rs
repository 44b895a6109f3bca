//! The foreign function interface, through which Rust calls native code and native code calls Rust.
//!
//! The code that the translator makes keeps these rules, on which the `unsafe` here rests:
//!
//! 1. It reads only the slots that its address has, and follows an object into the heap only after
//!    checking its kind and any index. It fetches the heap's address anew after every call, and
//!    itself allocates only below the heap's end. No collection runs while it does.
//! 2. It hands its runtime on to these functions, and does not touch it until they return.
//! 3. With a pointer to objects, it hands over their true number, and leaves them alone meanwhile.
//! 4. Every other address in it is of something that [`super::Jit`] owns, along with the code.
//!
//! A primitive's panic is caught where the primitive is called, so none unwinds through native code.
#![allow(unsafe_code, reason = "calling code that was made at run time")]

use std::sync::atomic::{AtomicUsize, Ordering};

use cranelift_jit::JITModule;
use smallvec::SmallVec;

use super::deopt::{DeoptPoint, Scratch};
use crate::scheme::data::{Kind, Object};
use crate::scheme::vm::binding::bind;
use crate::scheme::vm::code::{Address, Code};
use crate::scheme::vm::runtime::Runtime;

type Objects = SmallVec<[Object; 12]>;

/// Takes the runtime, the slots, and the address that they are for.
type Entry = unsafe extern "C" fn(&mut Runtime, *const Object, Address) -> Object;

/// Owns the pages that hold native code.
pub struct CodeMemory(Option<JITModule>);

impl CodeMemory {
    pub fn new(module: JITModule) -> Self {
        Self(Some(module))
    }

    pub fn module(&mut self) -> Option<&mut JITModule> {
        self.0.as_mut()
    }
}

impl Drop for CodeMemory {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: it is dropped with the VM, whose runtime holds the only addresses of the
            // code. Nothing can be running then, since running borrows the VM.
            unsafe { module.free_memory() }
        }
    }
}

fn run(address: Address, slots: &[Object], runtime: &mut Runtime) -> Object {
    let entry = runtime.profile.observed[address].entry;
    assert!(entry != 0 && slots.len() == runtime.context.code[address].height);
    // SAFETY: an entry that is not 0 is finished code of this type for this address, and lives as
    // long as the VM. It has been given as many slots as it reads.
    unsafe {
        let entry = std::mem::transmute::<*const (), Entry>(std::ptr::with_exposed_provenance(entry));
        entry(runtime, slots.as_ptr(), address)
    }
}

/// Runs the native code for an address, with the runtime's slots.
pub fn enter(address: Address, runtime: &mut Runtime) -> Object {
    run(address, &Objects::from_slice(&runtime.slots), runtime)
}

/// Calls a primitive, or a closure that has native code. Any other call is left to the main loop.
#[inline]
pub fn call(runtime: &mut Runtime, callee: Object, arguments: &[Object], latest: Object) -> Object {
    if runtime.context.heap.is_full() {
        return runtime.unwind_to_call(callee, arguments);
    }
    let Some(number) = Code::number_of(&runtime.context.heap, callee) else {
        return runtime.call(callee, arguments);
    };
    let (function, mut slots) = (&runtime.context.code.functions[number], Objects::new());
    let start = function.addresses.start;
    let is_compiled = runtime.profile.is_allowed && runtime.profile.observed[start].entry != 0;
    if !is_compiled || bind(&function.signature, arguments, &mut runtime.context.heap, &mut slots).is_err() {
        return runtime.unwind_to_call(callee, arguments);
    }
    slots.extend_from_slice(&[callee, latest]);
    run(start, &slots, runtime)
}

/// `slots` are the arguments, the callee and the latest call.
pub unsafe extern "C" fn call_anything(runtime: &mut Runtime, slots: *const Object, count: usize) -> Object {
    // SAFETY: rule 3.
    let (arguments, hidden) = unsafe { std::slice::from_raw_parts(slots, count + 2) }.split_at(count);
    call(runtime, hidden[0], arguments, hidden[1])
}

pub unsafe extern "C" fn call_primitive(
    runtime: &mut Runtime,
    arguments: *const Object,
    count: usize,
    primitive: Object,
) -> Object {
    // SAFETY: rule 3.
    let arguments = unsafe { std::slice::from_raw_parts(arguments, count) };
    if runtime.context.heap.is_full() {
        return runtime.unwind_to_call(primitive, arguments);
    }
    runtime.call(primitive, arguments)
}

/// The entry of a function that has no native code.
pub unsafe extern "C" fn not_compiled(runtime: &mut Runtime, slots: *const Object, start: Address) -> Object {
    // SAFETY: rule 3. A call hands over all the slots that a function starts with.
    let slots = unsafe { std::slice::from_raw_parts(slots, runtime.context.code[start].height) };
    runtime.pause(start, slots, false);
    Object::UNWINDING
}

/// `%apply`, which `primitive` is, without unwinding to the main loop.
pub extern "C" fn apply(
    runtime: &mut Runtime,
    primitive: Object,
    callee: Object,
    list: Object,
    latest: Object,
) -> Object {
    let mut pairs = runtime.context.heap.pairs(list);
    let arguments: Objects = pairs.by_ref().map(|(_, item)| item).collect();
    if pairs.rest != Object::NULL {
        return runtime.call(primitive, &[callee, list]);
    }
    call(runtime, callee, &arguments, latest)
}

/// The same for `%apply-values`.
pub extern "C" fn apply_values(
    runtime: &mut Runtime,
    _: Object,
    callee: Object,
    result: Object,
    latest: Object,
) -> Object {
    let arguments =
        Objects::from_slice(runtime.context.heap.items_of(Kind::Values, result).unwrap_or(&[result]));
    call(runtime, callee, &arguments, latest)
}

pub extern "C" fn deoptimise(runtime: &mut Runtime, point: &DeoptPoint, scratch: &Scratch) -> Object {
    point.deoptimise(runtime, scratch);
    Object::UNWINDING
}

/// It cannot fail, so a full heap raises the alarm instead, and is collected at the next poll.
pub extern "C" fn box_integer(runtime: &mut Runtime, integer: i64, alarm: &AtomicUsize) -> Object {
    if runtime.context.heap.is_full() {
        alarm.store(usize::MAX, Ordering::SeqCst);
    }
    runtime.context.heap.integer(integer)
}

pub extern "C" fn sin(radians: f64) -> f64 {
    libm::sin(radians)
}

pub extern "C" fn cos(radians: f64) -> f64 {
    libm::cos(radians)
}
