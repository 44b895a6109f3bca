//! Evenly spread random points, by throwing darts at the empty squares of a grid.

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

/// No two points are nearer than `spacing`.
pub fn scatter(
    cover: &PolygonIndex,
    spacing: f64,
    stream: &mut Stream,
    budget: &Budget,
) -> Result<Vec<DVec2>> {
    // A square has room for one point.
    let side = spacing / std::f64::consts::SQRT_2;
    let (mut waiting, mut points) = (squares(cover, side, budget)?, Vec::new());
    let mut filed: FxHashMap<I64Vec2, SmallVec<[DVec2; 2]>> = FxHashMap::default();
    for _ in 0..ROUNDS {
        stream.shuffle(&mut waiting);
        waiting.retain(|square| {
            let offset = (square.as_dvec2() + DVec2::new(stream.fraction(), stream.fraction())) * side;
            let (dart, place) = (cover.bounds.min + offset, (offset / spacing).as_i64vec2());
            let around = [4, 1, 3, 5, 7, 0, 2, 6, 8]
                .into_iter()
                .map(|at| place + I64Vec2::new(at % 3 - 1, at / 3 - 1));
            let mut near = around.filter_map(|place| filed.get(&place)).flatten();
            let hits = !budget.is_stopped()
                && near.all(|other| other.distance_squared(dart) >= spacing * spacing)
                && cover.holds(dart);
            if hits {
                filed.entry(place).or_default().push(dart);
                points.push(dart);
            }
            !hits
        });
        budget.check()?;
    }
    Ok(points)
}

/// The squares that reach into the cover, counted from its corner.
fn squares(cover: &PolygonIndex, side: f64, budget: &Budget) -> Result<Vec<I64Vec2>> {
    let counts = (cover.bounds.size() / side).ceil().clamp(DVec2::ZERO, DVec2::splat(1e18)).as_i64vec2();
    let (mut blocks, mut squares) = (vec![[I64Vec2::ZERO, counts]], Vec::new());
    while let Some([first, end]) = blocks.pop() {
        let ([min, max], size) =
            ([first, end].map(|corner| cover.bounds.min + corner.as_dvec2() * side), end - first);
        let has_edge = cover.has_edge_in(Rect { min, max });
        if has_edge && size.max_element() > 1 {
            let (axis, mut middles) = (size.max_position(), [end, first]);
            middles.iter_mut().for_each(|middle| middle[axis] = first[axis] + size[axis] / 2);
            blocks.extend([[first, middles[0]], [middles[1], end]]);
        } else if has_edge || cover.holds(min.midpoint(max)) {
            budget.check_allocation(
                squares.len().saturating_add(size.as_dvec2().element_product() as usize),
                BYTES_IN_SQUARE,
            )?;
            squares.extend((first.y..end.y).flat_map(|y| (first.x..end.x).map(move |x| I64Vec2::new(x, y))));
        }
    }
    Ok(squares)
}
