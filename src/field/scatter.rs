//! Evenly spread random points, by throwing darts at the empty squares of a grid.

use glam::{DVec2, USizeVec2};

use crate::error::Result;
use crate::geometry::Cover;
use crate::limits::Budget;
use crate::random::Stream;

/// The darts thrown at each square. After so many, hardly a gap is left that has room for a point.
const ROUNDS: usize = 24;

/// No two points are nearer than `spacing`.
pub fn scatter(cover: &Cover, spacing: f64, stream: &mut Stream, budget: &Budget) -> Result<Vec<DVec2>> {
    // A square has room for one point, and two empty ones lie round the grid.
    let side = spacing / std::f64::consts::SQRT_2;
    let inner = (cover.bounds.size().max(DVec2::ZERO) / side).ceil();
    budget.afford((inner + 4.0).element_product() as usize, 48)?;
    let USizeVec2 { x: columns, y: rows } = inner.as_usizevec2() + 4;
    let mut taken: Vec<Option<DVec2>> = vec![None; columns * rows];
    let mut waiting: Vec<usize> =
        (2..rows - 2).flat_map(|y| (2..columns - 2).map(move |x| y * columns + x)).collect();
    let mut points = Vec::new();
    for _ in 0..ROUNDS {
        stream.shuffle(&mut waiting);
        for &square in &waiting {
            budget.check()?;
            let corner = DVec2::new((square % columns - 2) as f64, (square / columns - 2) as f64);
            let dart = cover.bounds.min + (corner + DVec2::new(stream.fraction(), stream.fraction())) * side;
            let mut near =
                (0..5).flat_map(|row| &taken[square + row * columns - 2 * columns - 2..][..5]).flatten();
            if near.all(|other| other.distance_squared(dart) >= spacing * spacing) && cover.holds(dart) {
                taken[square] = Some(dart);
                points.push(dart);
            }
        }
        waiting.retain(|&square| taken[square].is_none());
    }
    Ok(points)
}
