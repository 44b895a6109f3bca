//! Simplifies a polyline by the Douglas–Peucker algorithm.

use glam::DVec2;

/// In points. A longer stretch that is not straight is split at its middle, which bounds the time on spirals.
const LONGEST_SEARCH: usize = 2048;

/// Drops points, but moves the line by no more than `tolerance`.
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

/// From a point to the nearest point of a segment.
pub(super) fn distance(point: DVec2, from: DVec2, to: DVec2) -> f64 {
    let step = to - from;
    let along = if from == to { 0.0 } else { (point - from).dot(step) / step.length_squared() };
    point.distance(from + step * along.clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn a_bump_stays_only_if_it_is_higher_than_the_tolerance() {
        let line = [DVec2::ZERO, dvec2(5.0, 1.0), dvec2(10.0, 0.0)];
        assert_eq!(simplified(&line, 0.9), line);
        assert_eq!(simplified(&line, 1.1), [line[0], line[2]]);
    }

    #[test]
    fn a_line_that_doubles_back_keeps_its_turning_point() {
        let line = [DVec2::ZERO, dvec2(10.0, 0.0), dvec2(5.0, 0.0)];
        assert_eq!(simplified(&line, 1.0), line);
    }

    #[test]
    fn a_long_line_keeps_no_point_where_it_was_halved() {
        let mut line: Vec<DVec2> = (0..=3000_i32).map(|x| dvec2(f64::from(x), 0.0)).collect();
        line.push(dvec2(3000.0, 100.0));
        assert_eq!(simplified(&line, 0.1), [DVec2::ZERO, dvec2(3000.0, 0.0), dvec2(3000.0, 100.0)]);
    }
}
