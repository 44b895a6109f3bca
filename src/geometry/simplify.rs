//! Drops needless points, by Douglas and Peucker's method.

use glam::DVec2;

/// A longer stretch that is not straight is split at its middle, which bounds the time on spirals.
const LONGEST_SEARCH: usize = 2048;

/// The line without those of its points that it can lose and stray no further than `tolerance`.
pub fn simplified(points: &[DVec2], tolerance: f64) -> Vec<DVec2> {
    let mut kept = vec![points[0]];
    let mut stretches = vec![(0, points.len() - 1)];
    while let Some((first, last)) = stretches.pop() {
        let gaps = (first + 1..last).map(|at| (distance(points[at], points[first], points[last]), at));
        match gaps.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(gap, _)| gap > tolerance) {
            Some((_, farthest)) => {
                let split = if last - first > LONGEST_SEARCH { first.midpoint(last) } else { farthest };
                stretches.extend([(split, last), (first, split)]);
            }
            None => kept.push(points[last]),
        }
    }
    straightened(kept)
}

/// Without the points that a split left in the middle of a straight line.
fn straightened(points: Vec<DVec2>) -> Vec<DVec2> {
    let mut kept: Vec<DVec2> = Vec::with_capacity(points.len());
    for point in points {
        if matches!(kept[..], [.., before, middle] if distance(middle, before, point) < 1e-9) {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

fn distance(point: DVec2, from: DVec2, to: DVec2) -> f64 {
    let step = to - from;
    let along =
        if from == to { 0.0 } else { ((point - from).dot(step) / step.length_squared()).clamp(0.0, 1.0) };
    point.distance(from + step * along)
}
