//! Poisson disk sampling: evenly spread random points, by throwing darts at the empty squares of a grid.

use glam::{DVec2, I64Vec2};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Result;
use crate::geometry::{PolygonIndex, Rect};
use crate::limits::Budget;
use crate::random::Stream;

/// The darts thrown at each square. After so many, hardly a gap is left that has room for a point.
const ROUNDS: usize = 24;
const BYTES_IN_SQUARE: usize = 80;
/// The cells of a 3 × 3 block, numbered row by row, with those most likely to hold a near point first.
const NEAREST_FIRST: [i64; 9] = [4, 1, 3, 5, 7, 0, 2, 6, 8];

/// No two points are nearer than `spacing`.
pub fn poisson_disk(
    polygon: &PolygonIndex,
    spacing: f64,
    stream: &mut Stream,
    budget: &Budget,
) -> Result<Vec<DVec2>> {
    // A square whose diagonal is the spacing has room for one point.
    let side = spacing / std::f64::consts::SQRT_2;
    let (mut waiting, mut points) = (squares(polygon, side, budget)?, Vec::new());
    let mut accepted: FxHashMap<I64Vec2, SmallVec<[DVec2; 2]>> = FxHashMap::default();
    for _ in 0..ROUNDS {
        stream.shuffle(&mut waiting);
        waiting.retain(|square| {
            let offset = (square.as_dvec2() + DVec2::new(stream.fraction(), stream.fraction())) * side;
            let (dart, place) = (polygon.bounds.min + offset, (offset / spacing).as_i64vec2());
            let around = NEAREST_FIRST.into_iter().map(|at| place + I64Vec2::new(at % 3 - 1, at / 3 - 1));
            let mut near = around.filter_map(|place| accepted.get(&place)).flatten();
            let hits = !budget.is_stopped()
                && near.all(|other| other.distance_squared(dart) >= spacing * spacing)
                && polygon.contains(dart);
            if hits {
                accepted.entry(place).or_default().push(dart);
                points.push(dart);
            }
            !hits
        });
        budget.check()?;
    }
    Ok(points)
}

/// The squares that reach into the polygon, counted from the corner of its bounding box. A block of them is
/// halved only while an edge crosses it, so empty space costs little.
fn squares(polygon: &PolygonIndex, side: f64, budget: &Budget) -> Result<Vec<I64Vec2>> {
    let counts = (polygon.bounds.size() / side).ceil().clamp(DVec2::ZERO, DVec2::splat(1e18)).as_i64vec2();
    let (mut blocks, mut squares) = (vec![[I64Vec2::ZERO, counts]], Vec::new());
    while let Some([first, end]) = blocks.pop() {
        let [min, max] = [first, end].map(|corner| polygon.bounds.min + corner.as_dvec2() * side);
        let size = end - first;
        let has_edge = polygon.has_edge_in(Rect { min, max });
        if has_edge && size.max_element() > 1 {
            let (axis, mut middles) = (size.max_position(), [end, first]);
            middles.iter_mut().for_each(|middle| middle[axis] = first[axis] + size[axis] / 2);
            blocks.extend([[first, middles[0]], [middles[1], end]]);
        } else if has_edge || polygon.contains(min.midpoint(max)) {
            let count = squares.len().saturating_add(size.as_dvec2().element_product() as usize);
            budget.check_allocation(count, BYTES_IN_SQUARE)?;
            squares.extend((first.y..end.y).flat_map(|y| (first.x..end.x).map(move |x| I64Vec2::new(x, y))));
        }
    }
    Ok(squares)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Contours;
    use crate::limits::Limits;

    #[test]
    fn points_fill_the_polygon_and_keep_their_spacing() {
        let triangle =
            PolygonIndex::new(Contours::one(&[DVec2::ZERO, DVec2::X * 10.0, DVec2::Y * 10.0]), false);
        let points =
            poisson_disk(&triangle, 1.0, &mut Stream::new(1), &Budget::unwatched(Limits::default())).unwrap();
        // Once no gap is left, discs of radius 1 cover the area of 50, which takes more than 50 / π of them.
        assert!(points.len() > 15);
        for (at, point) in points.iter().enumerate() {
            assert!(point.min_element() >= 0.0 && point.x + point.y <= 10.0);
            assert!(points[..at].iter().all(|other| other.distance(*point) >= 1.0));
        }
    }
}
