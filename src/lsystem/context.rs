//! Matches the left and right contexts of context-sensitive productions, across branches.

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
        let (mut before, mut partner) = (Vec::with_capacity(length), vec![0; length]);
        let (mut last, mut open) = (Self::NONE, Vec::new());
        for index in 0..length {
            before.push(last);
            match word.symbol(index) {
                '[' => open.push(index),
                ']' => {
                    let start = open.pop().unwrap_or(0);
                    (partner[start], last) = (index as u32, before[start]);
                }
                _ if counts(index) => last = index as u32,
                _ => {}
            }
        }
        let mut onward = vec![Self::NONE; length + 1];
        for index in (0..length).rev() {
            onward[index] = if counts(index) { index as u32 } else { onward[index + 1] };
        }
        Self { before, onward, partner }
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the module at an index has these contexts, with `+` ignored.
    fn has_context(text: &str, left: &str, index: usize, right: &str) -> bool {
        let mut word = Word::default();
        text.chars().for_each(|symbol| word.push(symbol));
        let patterns = |text: &str| -> Vec<Pattern> {
            text.chars().map(|symbol| Pattern { symbol, arity: 0 }).collect()
        };
        let production = Production { left: patterns(left), right: patterns(right), ..Production::default() };
        ContextIndex::of(&word, &['+']).bind(&word, index, &production, &mut Vec::new()).is_some()
    }

    #[test]
    fn a_left_context_is_the_path_to_the_root() {
        assert!(has_context("AB[C][+D]", "AB", 7, ""));
        assert!(!has_context("AB[C][+D]", "C", 7, ""));
    }

    #[test]
    fn a_right_context_passes_over_branches_that_it_does_not_name() {
        assert!(has_context("A[BC]D", "", 0, "D"));
        assert!(has_context("A[BC]D", "", 0, "[B]D"));
        assert!(!has_context("A[BC]D", "", 0, "B"));
    }
}
