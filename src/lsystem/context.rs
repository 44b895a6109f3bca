//! Matching a module's context.

use super::word::Word;
use super::{Pattern, Production};

/// Tables that make each step of context matching take constant time.
#[derive(Default)]
pub(super) struct ContextIndex {
    /// The module before each one on the path to the root.
    before: Vec<u32>,
    /// The first module from each position on that is not ignored.
    onward: Vec<u32>,
    /// For each `[`, its `]`.
    partner: Vec<u32>,
}

impl ContextIndex {
    const NONE: u32 = u32::MAX;

    pub fn of(word: &Word, ignored: &[char]) -> Self {
        let length = word.length();
        let counts =
            |index: usize| matches!(word.symbol(index), '[' | ']') || !ignored.contains(&word.symbol(index));
        let mut tables = Self {
            before: Vec::with_capacity(length),
            onward: vec![Self::NONE; length + 1],
            partner: vec![0; length],
        };
        let (mut last, mut open) = (Self::NONE, Vec::new());
        for index in 0..length {
            tables.before.push(last);
            match word.symbol(index) {
                '[' => open.push(index),
                ']' => {
                    let start = open.pop().unwrap_or(0);
                    (tables.partner[start], last) = (index as u32, tables.before[start]);
                }
                _ if counts(index) => last = index as u32,
                _ => {}
            }
        }
        for index in (0..length).rev() {
            tables.onward[index] = if counts(index) { index as u32 } else { tables.onward[index + 1] };
        }
        tables
    }

    /// Matches both contexts, and collects the parameters from left to right.
    pub fn bind(
        &self,
        word: &Word,
        index: usize,
        production: &Production,
        bound: &mut Vec<f64>,
    ) -> Option<()> {
        let found = |at: u32| (at != Self::NONE).then_some(at as usize);
        let matched =
            |at: usize, pattern: &Pattern| (word.pattern(at) == *pattern).then(|| word.parameters_of(at));
        let mut at = index;
        for pattern in production.left.iter().rev() {
            at = found(self.before[at])?;
            bound.splice(0..0, matched(at, pattern)?.iter().copied());
        }
        bound.extend_from_slice(word.parameters_of(index));
        let (mut at, mut open) = (index, Vec::new());
        for pattern in &production.right {
            if pattern.symbol == ']' {
                at = self.partner[open.pop()?] as usize;
                continue;
            }
            at = found(self.onward[at + 1])?;
            while pattern.symbol != '[' && word.symbol(at) == '[' {
                at = found(self.onward[self.partner[at] as usize + 1])?;
            }
            bound.extend_from_slice(matched(at, pattern)?);
            open.extend((pattern.symbol == '[').then_some(at));
        }
        Some(())
    }
}
