//! Keeps polygons that cross themselves too often away from i_overlay and lyon. Their work grows with the number of
//! crossings, which can be quadratic, and neither can be interrupted.

use glam::DVec2;

use super::edges;
use crate::limits::Budget;

pub type Ring = Vec<[f64; 2]>;

/// About the least that either library takes for an edge or a crossing.
const BYTES_EACH: f64 = 160.0;

/// Whether these rings are within the memory of the thread's budget. If not, it stops that, so that the caller may go on
/// with an empty result.
pub fn are_affordable<'a>(rings: impl Iterator<Item = &'a Ring> + Clone) -> bool {
    const FEW: usize = 300;
    let count: usize = rings.clone().map(Vec::len).sum();
    let Some(budget) = (count > FEW).then(Budget::current).flatten() else { return true };
    let most = budget.spare_memory() as f64 / BYTES_EACH - count as f64;
    if (count as f64).powi(2) / 2.0 > most && (most <= 0.0 || estimate(&all_edges(rings), most) > most) {
        budget.stop_for_memory();
    }
    !budget.is_stopped()
}

/// The same for the curve at a distance outside the rings, before its loops are cut away. Its rounded corners have a point
/// every `step` radians.
pub fn is_offset_affordable(rings: &[Ring], distance: f64, step: f64) -> bool {
    const FEW: usize = 30;
    let count: usize = rings.iter().map(Vec::len).sum();
    let Some(budget) = (count > FEW).then(Budget::current).flatten() else { return true };
    let mut room = (budget.spare_memory() as f64 / BYTES_EACH) as usize;
    let moved = |ring: &Ring| {
        let corner = |at: usize| DVec2::from(ring[at % ring.len()]);
        let outward = |at: usize| (corner(at) - corner(at + 1)).perp().normalize_or_zero() * distance;
        let round = |at: usize| {
            let (before, after) = (outward(at), outward(at + 1));
            let turn = libm::atan2(before.perp_dot(after), before.dot(after));
            let steps = if turn * distance > 0.0 { (turn.abs() / step).ceil() } else { 1.0 };
            let (sin, cos) = libm::sincos(turn / steps);
            let arc = std::iter::successors(Some(before), move |arm| Some(DVec2::new(cos, sin).rotate(*arm)));
            arc.take(steps as usize + 1).map(move |arm| (corner(at + 1) + arm).to_array())
        };
        // One point past the room is enough to be refused.
        let points: Ring = (0..ring.len()).flat_map(round).take(room + 1).collect();
        room = room.saturating_sub(points.len());
        points
    };
    are_affordable(Vec::from_iter(rings.iter().map(moved)).iter())
}

fn all_edges<'a>(rings: impl Iterator<Item = &'a Ring>) -> Vec<[DVec2; 2]> {
    let mut all = Vec::new();
    rings.for_each(|ring| all.extend(edges(&Vec::from_iter(ring.iter().copied().map(DVec2::from)))));
    all
}

/// The number of crossings, from a sample of the pairs of edges that is large enough to compare it with `most`.
fn estimate(edges: &[[DVec2; 2]], most: f64) -> f64 {
    /// The steps of the R2 sequence, which covers a square evenly.
    const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
    const HITS_AT_MOST: f64 = 30.0;
    let count = edges.len() as f64;
    let pairs = count * count / 2.0;
    let samples = (HITS_AT_MOST * pairs / most).clamp(1000.0, 1000.0 + 20.0 * count) as u32;
    let straddles =
        |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0;
    let crosses = |&sample: &u32| {
        let [first, second] = STEPS.map(|step| edges[((f64::from(sample) * step).fract() * count) as usize]);
        straddles(first, second) && straddles(second, first)
    };
    (1..=samples).filter(crosses).count() as f64 / f64::from(samples) * pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_polygon_has_its_known_number_of_crossings() {
        // The star {n/k} has n (k - 1) crossings.
        for step in [1, 100, 500] {
            let corner =
                |at: u32| DVec2::from_angle(std::f64::consts::TAU * f64::from(at * step) / 1001.0).to_array();
            let star: Ring = (0..1001).map(corner).collect();
            let expected = 1001.0 * f64::from(step - 1);
            assert!(
                (estimate(&all_edges([&star].into_iter()), 10_000.0) - expected).abs() <= 0.2 * expected,
                "{step}"
            );
        }
    }
}
