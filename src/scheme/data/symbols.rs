//! Interns symbols: each name gets a number, so that comparing two is comparing their numbers.

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub type Name = Rc<str>;

#[derive(Default)]
pub(super) struct Symbols {
    numbers: FxHashMap<Name, u32>,
    entries: Vec<Entry>,
    free: Vec<u32>,
}

#[derive(Default)]
struct Entry {
    name: Name,
    in_use: bool,
    /// Whether code holds it, where the collector does not look.
    permanent: bool,
}

impl Symbols {
    /// The name's number, and whether that is new.
    pub fn intern(&mut self, name: &str) -> (u32, bool) {
        if let Some(&number) = self.numbers.get(name) {
            return (number, false);
        }
        let number = self.free.pop().unwrap_or_else(|| {
            self.entries.push(Entry::default());
            self.entries.len() as u32 - 1
        });
        let name = Name::from(name);
        self.numbers.insert(name.clone(), number);
        self.entries[number as usize] = Entry { name, in_use: false, permanent: false };
        (number, true)
    }

    pub fn name(&self, number: usize) -> &Name {
        &self.entries[number].name
    }

    pub fn make_permanent(&mut self, number: usize) {
        self.entries[number].permanent = true;
    }

    #[inline]
    pub fn mark(&mut self, number: usize) {
        self.entries[number].in_use = true;
    }

    /// Forgets those that have not been marked since the last time, and returns the names that are left.
    pub fn sweep(&mut self) -> impl Iterator<Item = &Name> {
        self.numbers.retain(|_, &mut number| {
            let entry = &mut self.entries[number as usize];
            let kept = std::mem::take(&mut entry.in_use) || entry.permanent;
            if !kept {
                entry.name = Name::default();
                self.free.push(number);
            }
            kept
        });
        self.numbers.keys()
    }
}
