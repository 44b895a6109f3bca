//! Keeps the pen down from one line of hatching to the next, along the edge of their fill.

use rustc_hash::FxHashMap;

use super::Path;
use super::join::quantise;
use crate::error::Result;
use crate::limits::Budget;

/// The link that leaves an end of a path.
#[derive(Clone, Copy)]
struct NextLink {
    link: usize,
    is_forward: bool,
    /// The end that it leads to.
    next: usize,
}

/// Takes each link in turn that leads from a free end of one stroke to a free end of another.
pub(super) fn link(paths: Vec<Path>, links: Vec<Path>, budget: &Budget) -> Result<Vec<Path>> {
    if links.is_empty() {
        return Ok(paths);
    }
    // End `2n` is the start of path n and `2n + 1` its end.
    let mut free: FxHashMap<[i64; 2], usize> =
        paths.iter().flat_map(Path::ends).map(quantise).zip(0..).collect();
    // For an end of a chain of paths, the chain's other end.
    let mut far: Vec<usize> = (0..2 * paths.len()).map(|end| end ^ 1).collect();
    let mut next_links: Vec<Option<NextLink>> = vec![None; far.len()];
    for (index, link) in links.iter().enumerate() {
        budget.check()?;
        let spots = link.ends().map(quantise);
        let [Some(from), Some(to)] = spots.map(|spot| free.get(&spot).copied()) else { continue };
        // A link between the two ends of one chain would close a loop, which has no end to start from.
        if from != to && far[from] != to {
            for spot in spots {
                free.remove(&spot);
            }
            next_links[from] = Some(NextLink { link: index, is_forward: true, next: to });
            next_links[to] = Some(NextLink { link: index, is_forward: false, next: from });
            let (first, last) = (far[from], far[to]);
            (far[first], far[last]) = (last, first);
        }
    }
    let chain = |mut entry: usize| {
        let mut chain = Path::new(Vec::new());
        loop {
            chain.append(&paths[entry / 2], entry.is_multiple_of(2));
            let Some(NextLink { link, is_forward, next }) = next_links[entry ^ 1] else { return chain };
            chain.append(&links[link], is_forward);
            entry = next;
        }
    };
    Ok((0..far.len()).filter(|&end| next_links[end].is_none() && end < far[end]).map(chain).collect())
}

impl Path {
    fn append(&mut self, other: &Self, is_forward: bool) {
        self.points.pop();
        let start = self.points.len();
        self.points.extend_from_slice(&other.points);
        if !is_forward {
            self.points[start..].reverse();
        }
        self.strayed = self.strayed.max(other.strayed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use glam::DVec2;

    #[test]
    fn two_lines_are_linked_at_one_end_and_never_into_a_loop() {
        let [a, b, c, d] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
        let (lines, links) = ([[a, b], [d, c]].map(Path::new), [[b, c], [a, d]].map(Path::new));
        let paths = link(lines.into(), links.into(), &Budget::unwatched(Limits::default())).unwrap();
        assert_eq!(paths.len(), 1);
        assert_eq!(paths[0].points.to_vec(), [a, b, c, d]);
    }
}
