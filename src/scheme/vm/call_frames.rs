//! Calls in progress, saved in the heap. A continuation is a chain of frames, which never change.

use super::code::{Address, Code};
use crate::scheme::data::{Heap, Kind, Object};

/// A call that waits for the value of another.
pub struct CallFrame<'a> {
    /// The instruction that made the other call.
    pub address: Address,
    /// The frame that waits for this one, or `()`.
    pub caller: Object,
    pub slots: &'a [Object],
}

/// The words before a frame's slots: its address, its caller, and the length of the chain.
const HEADER: usize = 3;

impl<'a> CallFrame<'a> {
    pub fn of(heap: &'a Heap, frames: Object) -> Option<Self> {
        let (header, slots) = heap.items_of(Kind::CallFrame, frames)?.split_at(HEADER);
        Some(Self { address: header[0].index(), caller: header[1], slots })
    }

    /// The frames from this one outward.
    pub fn chain(heap: &'a Heap, frames: Object) -> impl Iterator<Item = Self> {
        std::iter::successors(Self::of(heap, frames), |frame| Self::of(heap, frame.caller))
    }

    /// A frame whose caller is still to be set.
    pub fn save(heap: &mut Heap, code: &Code, address: Address, slots: &[Object]) -> Object {
        let live = code[address + 1].live;
        let (frame, words) = heap.new_block(Kind::CallFrame, HEADER + slots.len());
        words[..HEADER].copy_from_slice(&[Object::count(address), Object::NULL, Object::count(1)]);
        for (slot, (word, &object)) in words[HEADER..].iter_mut().zip(slots).enumerate() {
            *word = if live.has(slot) { object } else { Object::VOID };
        }
        frame
    }

    pub fn set_caller(heap: &mut Heap, frame: Object, caller: Object) {
        let depth = Object::count(Self::depth(heap, caller) + 1);
        heap.items_mut(frame)[1..HEADER].copy_from_slice(&[caller, depth]);
    }

    /// The length of the chain.
    pub fn depth(heap: &Heap, frames: Object) -> usize {
        heap.items_of(Kind::CallFrame, frames).map_or(0, |words| words[2].index())
    }
}

/// A backtrace: where the script is, and how it got there. Taking one costs nothing; reading it walks
/// the frames.
#[derive(Clone, Copy)]
pub struct Trace {
    /// The address of the current instruction, and the latest call of its function. Either may be void.
    pub at: Object,
    pub latest: Object,
    pub callers: Object,
}

impl Trace {
    pub const NOWHERE: Self = Self { at: Object::VOID, latest: Object::VOID, callers: Object::NULL };

    pub fn address(&self) -> Option<Address> {
        self.at.as_small().map(|address| address as Address)
    }

    /// The addresses of the calls in progress, innermost first.
    pub fn addresses<'a>(self, heap: &'a Heap, code: &'a Code) -> impl Iterator<Item = Address> + 'a {
        let outer = CallFrame::chain(heap, self.callers).scan(self.latest, |inner_latest, frame| {
            let latest = frame.slots[code.function_at(frame.address).latest_slot()];
            let call = Object::count(frame.address);
            let is_named_already = std::mem::replace(inner_latest, latest) == call;
            Some([if is_named_already { Object::VOID } else { call }, latest])
        });
        let all = [self.at, self.latest].into_iter().chain(outer.flatten());
        all.filter_map(Object::as_small).map(|address| address as Address)
    }

    pub fn objects(&mut self) -> [&mut Object; 3] {
        [&mut self.at, &mut self.latest, &mut self.callers]
    }
}
