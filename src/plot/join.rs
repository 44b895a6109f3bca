//! Joins segments that share ends into as few strokes as their graph allows, by Hierholzer's
//! method, going straight on where there is a choice.

use glam::DVec2;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Path;
use crate::error::Result;
use crate::limits::Budget;

/// Quantises a point to 1e-5 px, so that points that differ only by rounding nearly always have the same
/// key. The odd offset keeps round coordinates away from the boundaries between keys.
pub fn quantise(point: DVec2) -> [i64; 2] {
    (point * 1e5 + 0.382).floor().as_i64vec2().to_array()
}

/// End `2n` is the start of segment n and `2n + 1` its end. A step is named by the end that it leaves.
struct Graph<'a> {
    segments: &'a [Path],
    node_of: Vec<usize>,
    /// Each node's ends that no trail has used.
    free: Vec<SmallVec<[usize; 3]>>,
}

pub(super) fn join(segments: &[Path], budget: &Budget) -> Result<Vec<Path>> {
    let mut graph = Graph::new(segments);
    // A trail that starts at a node of odd degree ends at another, and each such node needs one end.
    let mut trails = Vec::new();
    for node in 0..graph.free.len() {
        if graph.free[node].len() % 2 == 1 {
            trails.push(graph.walk(node, None));
        }
    }
    // What is left forms loops, which join a trail that they touch, or else stand alone.
    let mut paths = Vec::new();
    for trail in trails {
        budget.check()?;
        paths.push(graph.with_loops(trail));
    }
    for node in 0..graph.free.len() {
        if !graph.free[node].is_empty() {
            let trail = graph.walk(node, None);
            paths.push(graph.with_loops(trail));
        }
    }
    Ok(paths)
}

impl<'a> Graph<'a> {
    /// At a node of high degree only this many steps are compared, which bounds the time for each.
    const CHOICES: usize = 8;

    fn new(segments: &'a [Path]) -> Self {
        let (mut nodes, mut free) = (FxHashMap::default(), Vec::<SmallVec<_>>::new());
        nodes.reserve(segments.len() + 1);
        let ends = segments.iter().flat_map(Path::ends).enumerate();
        let node_of = ends.map(|(end, point)| {
            let node = *nodes.entry(quantise(point)).or_insert(free.len());
            free.resize_with(free.len().max(node + 1), SmallVec::new);
            free[node].push(end);
            node
        });
        Self { segments, node_of: node_of.collect(), free }
    }

    fn point(&self, end: usize) -> DVec2 {
        self.segments[end / 2].points[end % 2]
    }

    fn heading(&self, step: usize) -> DVec2 {
        (self.point(step ^ 1) - self.point(step)).normalize_or_zero()
    }

    /// Walks from a node until there is no way on.
    fn walk(&mut self, mut node: usize, mut last: Option<usize>) -> Vec<usize> {
        let mut trail = Vec::new();
        loop {
            let straightness =
                |step: usize| last.map_or(0.0, |last| self.heading(last).dot(self.heading(step)));
            let choices = self.free[node].iter().rev().take(Self::CHOICES).copied();
            let Some(step) = choices.max_by(|&a, &b| straightness(a).total_cmp(&straightness(b))) else {
                return trail;
            };
            for end in [step, step ^ 1] {
                let free = &mut self.free[self.node_of[end]];
                if let Some(at) = free.iter().rposition(|&other| other == end) {
                    free.swap_remove(at);
                }
            }
            trail.push(step);
            (node, last) = (self.node_of[step ^ 1], Some(step));
        }
    }

    /// A trail as a path, with each unused loop that it touches spliced in.
    fn with_loops(&mut self, mut ahead: Vec<usize>) -> Path {
        let mut path = Path::new(ahead.first().map(|&step| self.point(step)));
        ahead.reverse();
        while let Some(step) = ahead.pop() {
            path.points.push(self.point(step ^ 1));
            path.strayed = path.strayed.max(self.segments[step / 2].strayed);
            ahead.extend(self.walk(self.node_of[step ^ 1], Some(step)).into_iter().rev());
        }
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    fn joined(segments: &[[[f64; 2]; 2]]) -> Vec<Path> {
        let paths: Vec<Path> = segments.iter().map(|ends| Path::new(ends.map(DVec2::from))).collect();
        join(&paths, &Budget::unwatched(Limits::default())).unwrap()
    }

    #[test]
    fn rounding_does_not_separate_points() {
        assert_eq!(quantise(DVec2::splat(0.1 + 0.2)), quantise(DVec2::splat(0.3)));
        assert_eq!(quantise(DVec2::splat(-1e-12)), quantise(DVec2::splat(1e-12)));
    }

    #[test]
    fn a_cross_becomes_two_straight_strokes() {
        // Four nodes of odd degree need two trails.
        let paths = joined(&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].map(|tip| [[0.0, 0.0], tip]));
        assert_eq!(paths.len(), 2);
        assert!(paths.iter().map(Path::ends).all(|[from, to]| from == -to));
    }

    #[test]
    fn a_loop_is_spliced_into_the_line_that_it_touches() {
        let [left, middle, right, a, b] = [[-1.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [-1.0, 1.0]];
        let paths = joined(&[[left, middle], [middle, right], [middle, a], [a, b], [b, middle]]);
        assert_eq!(paths.iter().map(|path| path.points.len()).collect::<Vec<_>>(), [6]);
    }
}
