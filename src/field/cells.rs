//! Delaunay's triangles, by delaunator, and Voronoi's cells from them.

use glam::DVec2;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::geometry::{Rect, edges};
use crate::limits::Budget;

/// delaunator's test for a repeated point is absolute, so it gets the points at one size.
fn triangulated(points: &[DVec2]) -> delaunator::Triangulation {
    let scale =
        libm::ldexp(1.0, -libm::ilogb(Rect::around(points).size().max_element().clamp(1e-300, 1e300)));
    let scaled = |point: &DVec2| delaunator::Point { x: point.x * scale, y: point.y * scale };
    delaunator::triangulate(&points.iter().map(scaled).collect::<Vec<_>>())
}

/// Each triangle as indices of its corners, counter-clockwise.
pub fn delaunay(points: &[DVec2]) -> Vec<[usize; 3]> {
    triangulated(points).triangles.as_chunks().0.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

/// For each point, the corners of the part of `frame` that is nearer to it than to any other. A repeated
/// point has the same cell each time.
pub fn voronoi(points: &[DVec2], frame: Rect, budget: &Budget) -> Result<Vec<Vec<DVec2>>> {
    let (mut known, mut sites) = (FxHashMap::default(), Vec::new());
    let site = |&point: &DVec2| {
        *known.entry((point + 0.0).to_array().map(f64::to_bits)).or_insert_with(|| {
            sites.push(point);
            sites.len() - 1
        })
    };
    let site_of: Vec<usize> = points.iter().map(site).collect();
    let delaunator::Triangulation { triangles, halfedges, hull } = triangulated(&sites);
    let sides = (0..triangles.len()).filter(|&half| half < halfedges[half]);
    let sides = sides.map(|half| [triangles[half], triangles[delaunator::next_halfedge(half)]]);
    // Points in a line have no triangles, and their hull lists them in order.
    let along = hull.windows(2).map(|pair| [pair[0], pair[1]]).filter(|_| triangles.is_empty());
    let mut cells: Vec<Option<Vec<DVec2>>> = vec![None; sites.len()];
    for [a, b] in sides.chain(along) {
        budget.check()?;
        for (own, other) in [(a, b), (b, a)] {
            let cell = cells[own].get_or_insert_with(|| frame.corners().to_vec());
            *cell = nearer_part(cell, sites[own], sites[other]);
        }
    }
    // A point that only rounding tells from another has no neighbours, and gets an empty cell.
    let alone = if sites.len() == 1 { frame.corners().to_vec() } else { Vec::new() };
    Ok(site_of.into_iter().map(|site| cells[site].as_ref().unwrap_or(&alone).clone()).collect())
}

fn nearer_part(cell: &[DVec2], own: DVec2, other: DVec2) -> Vec<DVec2> {
    let (middle, away) = (own.midpoint(other), (other - own).normalize_or_zero());
    let mut kept = Vec::with_capacity(cell.len() + 1);
    for [from, to] in edges(cell) {
        let [start, end] = [from, to].map(|corner| (corner - middle).dot(away));
        kept.extend((start <= 0.0).then_some(from));
        kept.extend(
            (start.min(end) < 0.0 && start.max(end) > 0.0).then(|| from.lerp(to, start / (start - end))),
        );
    }
    kept
}
