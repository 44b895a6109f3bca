//! A bounding volume hierarchy in up to four dimensions, for overlap and nearest-neighbour queries.
//!
//! rstar divides all four dimensions alike. But short segments are told apart by their place and long ones
//! by their direction, so here each node divides the dimension that is widest against the searches to come.
//! With rstar in its place, a plot of a million segments took over half as long again.

use glam::Vec4;

use crate::limits::least_share;

#[derive(Clone, Copy)]
pub struct Aabb4 {
    pub min: Vec4,
    pub max: Vec4,
}

impl Aabb4 {
    const NOTHING: Self = Self { min: Vec4::INFINITY, max: Vec4::NEG_INFINITY };

    #[inline]
    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    fn distance_squared(self, point: Vec4) -> f32 {
        (self.min - point).max(point - self.max).max(Vec4::ZERO).length_squared()
    }

    #[inline]
    fn overlaps(self, other: Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }
}

pub struct Entry {
    pub own: Aabb4,
    /// How large a search from this entry is.
    pub search: Vec4,
    pub value: u32,
}

/// Node n has the children 2n and 2n + 1, which share its entries equally.
pub struct Index {
    pub entries: Vec<Entry>,
    nodes: Vec<Aabb4>,
}

/// The most entries in a leaf, where testing each one is cheaper than descending further.
const LEAF: usize = 8;

impl Index {
    pub fn new(mut entries: Vec<Entry>) -> Self {
        divide(&mut entries);
        let mut nodes = vec![Aabb4::NOTHING; 2 * entries.len().div_ceil(LEAF).next_power_of_two()];
        enclose(&entries, 1, &mut nodes);
        Self { entries, nodes }
    }

    /// Visits each value whose box meets `search`, until one gives true.
    pub fn any(&self, search: Aabb4, visit: &mut impl FnMut(u32) -> bool) -> bool {
        self.any_under(&self.entries, 1, search, visit)
    }

    /// The value of the nearest entry that has not been removed.
    pub fn nearest(&self, point: Vec4) -> Option<u32> {
        let mut best = (f32::INFINITY, None);
        self.nearest_under(&self.entries, 1, point, &mut best);
        best.1
    }

    /// Empties the entry at this place in `entries`.
    pub fn remove(&mut self, mut place: usize) {
        self.entries[place].own = Aabb4::NOTHING;
        let (mut entries, mut node) = (&self.entries[..], 1);
        while entries.len() > LEAF {
            let (first, second) = entries.split_at(entries.len() / 2);
            (entries, node, place) = match place.checked_sub(first.len()) {
                None => (first, 2 * node, place),
                Some(later) => (second, 2 * node + 1, later),
            };
        }
        enclose(entries, node, &mut self.nodes);
        while node > 1 {
            node /= 2;
            self.nodes[node] = self.nodes[2 * node].union(self.nodes[2 * node + 1]);
        }
    }

    fn nearest_under(&self, entries: &[Entry], node: usize, point: Vec4, best: &mut (f32, Option<u32>)) {
        if entries.len() <= LEAF {
            for entry in entries {
                let distance = entry.own.distance_squared(point);
                if distance < best.0 {
                    *best = (distance, Some(entry.value));
                }
            }
            return;
        }
        let halves = <[&[Entry]; 2]>::from(entries.split_at(entries.len() / 2));
        let distances = [0, 1].map(|half| self.nodes[2 * node + half].distance_squared(point));
        for half in if distances[0] <= distances[1] { [0, 1] } else { [1, 0] } {
            if distances[half] < best.0 {
                self.nearest_under(halves[half], 2 * node + half, point, best);
            }
        }
    }

    fn any_under(
        &self,
        entries: &[Entry],
        node: usize,
        search: Aabb4,
        visit: &mut impl FnMut(u32) -> bool,
    ) -> bool {
        if entries.len() <= LEAF {
            return entries.iter().any(|entry| entry.own.overlaps(search) && visit(entry.value));
        }
        let (first, second) = entries.split_at(entries.len() / 2);
        (self.nodes[2 * node].overlaps(search) && self.any_under(first, 2 * node, search, visit))
            || (self.nodes[2 * node + 1].overlaps(search)
                && self.any_under(second, 2 * node + 1, search, visit))
    }
}

/// Sorts the entries into the order of the tree, by a median split at each node.
fn divide(entries: &mut [Entry]) {
    /// The dimension to divide is chosen from about this many entries.
    const SAMPLE: usize = 32;
    /// With fewer entries, a half is not worth the cost of handing it to another thread.
    const WORTH_A_THREAD: usize = 5000;
    if entries.len() <= LEAF {
        return;
    }
    let middle = |entry: &Entry| entry.own.min + entry.own.max;
    let (mut least, mut most, mut search) = (Vec4::MAX, Vec4::MIN, Vec4::ZERO);
    for entry in entries.iter().step_by(entries.len().div_ceil(SAMPLE)) {
        (least, most) = (least.min(middle(entry)), most.max(middle(entry)));
        search += entry.search;
    }
    let (axis, half) = (((most - least) / search).max_position(), entries.len() / 2);
    entries.select_nth_unstable_by(half, |a, b| middle(a)[axis].total_cmp(&middle(b)[axis]));
    let (first, second) = entries.split_at_mut(half);
    if half > WORTH_A_THREAD.max(least_share()) {
        rayon::join(|| divide(first), || divide(second));
    } else {
        [first, second].into_iter().for_each(divide);
    }
}

/// Sets the bounding boxes of a node and of all below it, and returns the node's.
fn enclose(entries: &[Entry], node: usize, nodes: &mut [Aabb4]) -> Aabb4 {
    let (first, second) = entries.split_at(entries.len() / 2);
    nodes[node] = if entries.len() <= LEAF {
        entries.iter().map(|entry| entry.own).fold(Aabb4::NOTHING, Aabb4::union)
    } else {
        enclose(first, 2 * node, nodes).union(enclose(second, 2 * node + 1, nodes))
    };
    nodes[node]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The points 0, 1, ... 99 along x.
    fn row() -> Index {
        let entry = |value: u32| {
            let point = Vec4::X * value as f32;
            Entry { own: Aabb4 { min: point, max: point }, search: Vec4::ONE, value }
        };
        Index::new((0..100).map(entry).collect())
    }

    #[test]
    fn removing_the_nearest_entry_uncovers_the_next() {
        let mut index = row();
        assert_eq!(index.nearest(Vec4::X * 49.4), Some(49));
        let place = index.entries.iter().position(|entry| entry.value == 49).unwrap();
        index.remove(place);
        assert_eq!(index.nearest(Vec4::X * 49.4), Some(50));
    }

    #[test]
    fn a_search_visits_each_entry_in_its_box() {
        let mut found = Vec::new();
        row().any(Aabb4 { min: Vec4::X * 48.5, max: Vec4::X * 51.0 }, &mut |value| {
            found.push(value);
            false
        });
        found.sort_unstable();
        assert_eq!(found, [49, 50, 51]);
    }
}
