//! The Delaunay triangulation, and the Voronoi cells that follow from it. The triangulation is by spade, whose
//! exact predicates cope with points that are nearly in a line.

use glam::DVec2;
use rustc_hash::FxHashMap;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::error::{Error, Result};
use crate::geometry::{Rect, clip_to_half_plane};
use crate::limits::Budget;

struct Site {
    position: Point2<f64>,
    index: usize,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// Also gives, for each point, the index of the first one in its place.
fn triangulated(points: &[DVec2]) -> Result<(DelaunayTriangulation<Site>, Vec<usize>)> {
    // spade takes a narrower range of numbers than a scene does. Scaling by a power of two is exact.
    let largest = points.iter().map(|point| point.abs().max_element()).fold(1e-300, f64::max);
    let scale = libm::ldexp(1.0, -libm::ilogb(largest));
    let (mut known, mut sites) = (FxHashMap::default(), Vec::new());
    let first_of = |(index, point): (usize, &DVec2)| {
        // Adding 0 turns -0 into 0, so that equal points have equal bits.
        let position = spade::mitigate_underflow((point * scale + 0.0).to_array().into());
        *known.entry([position.x, position.y].map(f64::to_bits)).or_insert_with(|| {
            sites.push(Site { position, index });
            index
        })
    };
    let firsts = points.iter().enumerate().map(first_of).collect();
    let mesh = DelaunayTriangulation::bulk_load(sites)
        .map_err(|cause| Error::input(format!("cannot join these points: {cause}")))?;
    Ok((mesh, firsts))
}

/// Each triangle as indices of its corners, counter-clockwise. One that only rounding gives an area is left out.
pub fn delaunay(points: &[DVec2]) -> Result<Vec<[usize; 3]>> {
    let has_area = |corners: &[usize; 3]| {
        let [a, b] = [1, 2].map(|corner| points[corners[corner]] - points[corners[0]]);
        a.perp_dot(b) > 1e-12 * a.length_squared().max(b.length_squared())
    };
    let (mesh, _) = triangulated(points)?;
    let triangles = mesh.inner_faces().map(|face| face.vertices().map(|corner| corner.data().index));
    Ok(triangles.filter(has_area).collect())
}

/// For each point, the corners of the part of `bounds` that is nearer to it than to any other. A repeated
/// point has the same cell each time.
pub fn voronoi(points: &[DVec2], bounds: Rect, budget: &Budget) -> Result<Vec<Vec<DVec2>>> {
    let ((mesh, firsts), mut cells) = (triangulated(points)?, vec![Vec::new(); points.len()]);
    for site in mesh.vertices() {
        let own = site.data().index;
        cells[own] = site.out_edges().try_fold(bounds.corners().to_vec(), |cell, edge| {
            budget.check().map(|()| nearer_part(&cell, points[own], points[edge.to().data().index]))
        })?;
    }
    Ok(firsts.into_iter().map(|first| cells[first].clone()).collect())
}

fn nearer_part(cell: &[DVec2], own: DVec2, other: DVec2) -> Vec<DVec2> {
    let (middle, away) = (own.midpoint(other), (other - own).normalize_or_zero());
    clip_to_half_plane(cell, |corner| (middle - corner).dot(away))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Contours;
    use crate::limits::Limits;

    #[test]
    fn a_rhombus_is_split_along_its_short_diagonal() {
        let triangles = delaunay(&[DVec2::Y, DVec2::NEG_Y, DVec2::X * 3.0, DVec2::X * -3.0]).unwrap();
        assert_eq!(triangles.len(), 2);
        assert!(triangles.iter().all(|corners| corners.contains(&0) && corners.contains(&1)));
    }

    #[test]
    fn cells_meet_half_way_and_a_repeated_point_shares_its_cell() {
        // The bisector x = 1.5 splits a 4 × 4 square into 6 and 10.
        let points = [1.0, 2.0, 1.0].map(|x| DVec2::new(x, 2.0));
        let budget = Budget::unwatched(Limits::default());
        let cells = voronoi(&points, Rect::from_size(DVec2::splat(4.0)), &budget).unwrap();
        let areas: Vec<f64> = cells.iter().map(|cell| Contours::one(cell).area()).collect();
        assert_eq!(areas, [6.0, 10.0, 6.0]);
    }
}
