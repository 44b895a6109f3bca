//! Garbage collection, by Cheney's copying algorithm. It visits each live object once, without recursion,
//! and never looks at a dead one except to drop an external. So sharing, cycles and depth cost nothing extra.

use std::rc::Rc;

use super::external::Foreign;
use super::object::{Kind, Object};
use super::symbols::Symbols;

pub(super) struct External {
    pub value: Rc<dyn Foreign>,
    /// Counts externals in the order in which they were made.
    pub serial: u64,
}

/// One collection in progress.
pub struct Collector<'a> {
    old_words: &'a mut [Object],
    words: Vec<Object>,
    /// Each is still here, or has moved to the given index.
    old_externals: Vec<Result<External, usize>>,
    externals: Vec<External>,
    symbols: &'a mut Symbols,
}

impl<'a> Collector<'a> {
    pub(super) fn new(words: &'a mut [Object], externals: Vec<External>, symbols: &'a mut Symbols) -> Self {
        Self {
            words: Vec::with_capacity(words.len()),
            old_words: words,
            old_externals: externals.into_iter().map(Ok).collect(),
            externals: Vec::new(),
            symbols,
        }
    }

    /// Keeps a root alive, and updates it.
    #[inline]
    pub fn keep(&mut self, object: &mut Object) {
        if object.is_among(Kind::Pair, Kind::Ratio) {
            *object = object.moved_to(self.copy_words(*object));
        } else if object.is_among(Kind::Big, Kind::Foreign) {
            *object = object.moved_to(self.move_external(object.index()));
        } else if object.is(Kind::Symbol) {
            self.symbols.mark(object.index());
        }
    }

    #[inline]
    fn copy_words(&mut self, object: Object) -> usize {
        let (from, to) = (object.index(), self.words.len());
        let first = self.old_words[from];
        if first.is(Kind::Moved) {
            return first.index();
        }
        if object.is(Kind::Pair) {
            self.words.extend([first, self.old_words[from + 1]]);
        } else {
            let size = if object.is(Kind::Box) { 1 } else { 1 + first.index() };
            self.words.extend_from_slice(&self.old_words[from..from + size]);
        }
        self.old_words[from] = Object::tagged(Kind::Moved, to as u32);
        to
    }

    fn move_external(&mut self, index: usize) -> usize {
        let to = match std::mem::replace(&mut self.old_externals[index], Err(0)) {
            Ok(external) => {
                self.externals.push(external);
                self.externals.len() - 1
            }
            Err(to) => to,
        };
        self.old_externals[index] = Err(to);
        to
    }

    /// Keeps all that the roots reach, and returns it.
    pub(super) fn finish(mut self) -> (Vec<Object>, Vec<External>) {
        let (mut next_word, mut next_external) = (0, 0);
        loop {
            while let Some(mut word) = self.words.get(next_word).copied() {
                if word.is(Kind::Raw) {
                    next_word += word.index();
                } else {
                    self.keep(&mut word);
                    self.words[next_word] = word;
                }
                next_word += 1;
            }
            let Some(external) = self.externals.get(next_external) else {
                return (self.words, self.externals);
            };
            external.value.clone().trace(&mut |object| self.keep(object));
            next_external += 1;
        }
    }
}
