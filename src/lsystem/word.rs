//! Stores a word: a sequence of modules, each a symbol with its parameters.

use super::{Dialect, Pattern};

#[derive(Default)]
pub struct Word {
    /// Each symbol, and where its parameters end.
    modules: Vec<(char, u32)>,
    pub parameters: Vec<f64>,
    /// For a stochastic system, the random word from which each module's choice is made.
    pub seeds: Vec<u64>,
}

impl Word {
    /// What a module may cost while two generations and a context index are held.
    pub const BYTES_A_MODULE: usize = 40;

    pub fn length(&self) -> usize {
        self.modules.len()
    }

    /// Ends a module whose parameters have just been added.
    #[inline]
    pub fn push(&mut self, symbol: char) {
        self.modules.push((symbol, self.parameters.len() as u32));
    }

    #[inline]
    pub fn symbol(&self, index: usize) -> char {
        self.modules[index].0
    }

    #[inline]
    pub fn parameters_of(&self, index: usize) -> &[f64] {
        let start = index.checked_sub(1).map_or(0, |before| self.modules[before].1);
        &self.parameters[start as usize..self.modules[index].1 as usize]
    }

    /// Overwrites a module's first parameters. Numbers beyond its arity are ignored.
    pub fn set_parameters(&mut self, index: usize, numbers: &[f64]) {
        let end = self.modules[index].1 as usize;
        let start = end - self.parameters_of(index).len();
        self.parameters[start..end].iter_mut().zip(numbers).for_each(|(own, number)| *own = *number);
    }

    #[inline]
    pub(super) fn pattern(&self, index: usize) -> Pattern {
        Pattern { symbol: self.symbol(index), arity: self.parameters_of(index).len() }
    }

    /// The index of the `]` that ends the branch `depth` levels out from `index`, or else the word's length.
    pub fn end_of_branch(&self, index: usize, mut depth: i64) -> usize {
        (index..self.length()).find(|&at| closes(self.symbol(at), &mut depth)).unwrap_or(self.length())
    }

    pub(super) fn spelled(&self, dialect: Dialect) -> String {
        let mut text = String::with_capacity(self.length());
        for index in 0..self.length() {
            text.push(self.symbol(index));
            let numbers: Vec<String> =
                self.parameters_of(index).iter().map(|number| (number + 0.0).to_string()).collect();
            match dialect {
                Dialect::Textbook if !numbers.is_empty() => text.extend(["(", &numbers.join(","), ")"]),
                _ => text.extend(numbers),
            }
        }
        text
    }
}

/// Follows the brackets in a stretch that is being passed over, and says when its own branch ends.
pub fn closes(symbol: char, depth: &mut i64) -> bool {
    *depth += i64::from(symbol == '[') - i64::from(symbol == ']');
    *depth < 0
}
