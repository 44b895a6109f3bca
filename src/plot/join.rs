//! Joins segments that share ends into as few strokes as their graph allows, by Hierholzer's
//! method, going straight on where there is a choice.

use glam::DVec2;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Path;
use crate::error::Result;
use crate::limits::Budget;

/// Points that differ only by rounding nearly always have the same spot. The odd offset keeps
/// round coordinates away from the boundaries.
pub fn spot(point: DVec2) -> [i64; 2] {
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
    /// At a busy node only this many ways on are compared.
    const CHOICES: usize = 8;

    fn new(segments: &'a [Path]) -> Self {
        let (mut nodes, mut free) = (FxHashMap::default(), Vec::<SmallVec<_>>::new());
        nodes.reserve(segments.len() + 1);
        let ends = segments.iter().flat_map(Path::ends).enumerate();
        let node_of = ends.map(|(end, point)| {
            let node = *nodes.entry(spot(point)).or_insert(free.len());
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
