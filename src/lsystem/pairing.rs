//! Lines up what a module draws with what its successor draws, so that one can turn into the other.

use std::collections::VecDeque;

use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    /// A symbol of the textbook. A step or a turn always has its size as a parameter.
    Turtle(char),
    /// An index into the settings. A surface always has its scale.
    Surface(usize),
    Command(usize),
}

#[derive(Clone)]
pub(super) struct Module {
    pub action: Action,
    pub parameters: SmallVec<[f64; 2]>,
}

/// What is there before the step of growth and after it. One of the two may be missing.
pub(super) struct Pair {
    pub sides: [Option<Module>; 2],
    /// Whether the old step goes on in a later pair, and so does not bend yet.
    pub is_split: bool,
}

impl Pair {
    fn of(old: Option<&Module>, new: Option<&Module>) -> Self {
        Self { sides: [old.cloned(), new.cloned()], is_split: false }
    }
}

impl Module {
    fn is_like(&self, other: &Self) -> bool {
        self.action == other.action && self.parameters.len() == other.parameters.len()
    }
}

/// Splits a word into items, each of which is one module or one whole branch.
fn items(modules: &[Module]) -> Vec<&[Module]> {
    let mut depth = 0;
    let ends = |module: &Module| {
        depth +=
            i32::from(module.action == Action::Turtle('[')) - i32::from(module.action == Action::Turtle(']'));
        depth <= 0
    };
    modules.split_inclusive(ends).collect()
}

fn are_alike(old: &[Module], new: &[Module]) -> bool {
    old.len() == new.len() && old.iter().zip(new).all(|(old, new)| old.is_like(new))
}

/// Pairs the common prefix and suffix. Between those, the old modules shrink away and the new ones grow.
pub(super) fn pair(old: &[Module], new: &[Module], pairs: &mut VecDeque<Pair>) {
    let both = |(old, new): (&Module, &Module)| Pair::of(Some(old), Some(new));
    if are_alike(old, new) {
        return pairs.extend(old.iter().zip(new).map(both));
    }
    let (old_items, new_items) = (items(old), items(new));
    if let [step @ Module { action: Action::Turtle('F' | 'G' | 'f' | 'g'), .. }] = old
        && new_items.iter().any(|item| item[0].is_like(step))
    {
        return split(step, &new_items, pairs);
    }
    let length = |(old, new): (&&[Module], &&[Module])| are_alike(old, new).then_some(old.len());
    let tail: usize = old_items.iter().rev().zip(new_items.iter().rev()).map_while(length).sum();
    let ((old, old_tail), (new, new_tail)) = (old.split_at(old.len() - tail), new.split_at(new.len() - tail));
    let head: usize = items(old).iter().zip(&items(new)).map_while(length).sum();
    pairs.extend(old[..head].iter().zip(new).map(both));
    pairs.extend(old[head..].iter().map(|old| Pair::of(Some(old), None)));
    pairs.extend(new[head..].iter().map(|new| Pair::of(None, Some(new))));
    pairs.extend(old_tail.iter().zip(new_tail).map(both));
}

/// Shares an old step out among the like steps along its successor, so that branches sprout where they will stay.
fn split(step: &Module, items: &[&[Module]], pairs: &mut VecDeque<Pair>) {
    let lengths = items.iter().filter(|item| item[0].is_like(step)).map(|item| item[0].parameters[0].abs());
    let (total, count) = (lengths.clone().sum::<f64>(), lengths.count());
    let mut left = count;
    for item in items {
        if !item[0].is_like(step) {
            pairs.extend(item.iter().map(|new| Pair::of(None, Some(new))));
            continue;
        }
        let share =
            if total.is_normal() { item[0].parameters[0].abs() / total } else { (count as f64).recip() };
        let piece =
            Module { action: step.action, parameters: [step.parameters[0] * share].into_iter().collect() };
        left -= 1;
        pairs.push_back(Pair { sides: [Some(piece), Some(item[0].clone())], is_split: left > 0 });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sizes on each side of each pair.
    fn paired(old: &[(char, f64)], new: &[(char, f64)]) -> Vec<[Option<f64>; 2]> {
        let module = |&(symbol, size): &(char, f64)| Module {
            action: Action::Turtle(symbol),
            parameters: SmallVec::from_slice(&[size]),
        };
        let [old, new] = [old, new].map(|word| word.iter().map(module).collect::<Vec<_>>());
        let mut pairs = VecDeque::new();
        pair(&old, &new, &mut pairs);
        pairs.into_iter().map(|pair| pair.sides.map(|side| side.map(|module| module.parameters[0]))).collect()
    }

    #[test]
    fn a_step_is_shared_in_proportion_among_its_successors() {
        let pairs = paired(&[('F', 8.0)], &[('F', 1.0), ('+', 60.0), ('F', 3.0)]);
        assert_eq!(pairs, [[Some(2.0), Some(1.0)], [None, Some(60.0)], [Some(6.0), Some(3.0)]]);
    }

    #[test]
    fn only_what_lies_between_the_common_ends_is_unpaired() {
        let pairs = paired(&[('+', 1.0), ('-', 2.0), ('F', 3.0)], &[('+', 4.0), ('&', 5.0), ('F', 6.0)]);
        assert_eq!(
            pairs,
            [[Some(1.0), Some(4.0)], [Some(2.0), None], [None, Some(5.0)], [Some(3.0), Some(6.0)]]
        );
    }
}
