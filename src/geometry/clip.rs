//! Clips fills and lines to a region of any shape.

use std::sync::{Arc, Mutex};

use glam::{DVec2, I64Vec2};
use rustc_hash::FxHashMap;

use super::point_in_polygon::winding;
use super::{ContourList, Contours, Curves, PolygonIndex, Rect, Region, edges};
use crate::limits::locked;

pub struct Clip {
    rings: Arc<ContourList>,
    pub polygon: PolygonIndex,
    /// Whether it fills its bounding box, so that clipping needs no boolean operation.
    is_box: bool,
    /// How far its edge may be from where it was meant to be.
    pub tolerance: f64,
    /// A quadtree of its rings, clipped to squares as they are needed: see [`Clip::rings_in`].
    squares: Mutex<FxHashMap<(i32, I64Vec2), Arc<ContourList>>>,
}

/// How much of a bounding box lies inside a clip.
#[derive(Debug, PartialEq)]
pub enum Containment {
    All,
    Some,
    Nothing,
}

impl Clip {
    pub fn of_box(bounds: Rect, tolerance: f64) -> Self {
        Self { is_box: true, ..Self::of_rings([bounds.corners()].into_iter().collect(), tolerance) }
    }

    pub fn of(region: &Region, tolerance: f64) -> Self {
        let clip = Self::of_rings(region.rings(), tolerance);
        let whole = clip.polygon.bounds.size().element_product();
        Self { is_box: !region.is_empty() && region.area() >= whole * (1.0 - 1e-9), ..clip }
    }

    fn of_rings(rings: ContourList, tolerance: f64) -> Self {
        let polygon = PolygonIndex::new(rings.view(), false);
        Self { rings: Arc::new(rings), polygon, is_box: false, tolerance, squares: Mutex::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.rings.is_empty()
    }

    /// A ray across a region of many pieces would meet many edges, so only the point's own square is asked.
    pub fn contains(&self, point: DVec2) -> bool {
        /// With fewer rings, one ray costs less than clipping them to squares.
        const MANY_RINGS: usize = 64;
        let (bounds, rings) = (self.polygon.bounds, self.rings.breaks.len());
        if rings < MANY_RINGS || !bounds.contains_rect(Rect::bounding(&[point])) {
            return self.polygon.contains(point);
        }
        // An eighth of the distance between rings, if they are spread evenly.
        let radius = bounds.size().max_element() / (rings as f64).sqrt() / 8.0;
        let near = self.rings_near(Rect::bounding(&[point]).inflate(radius));
        winding(near.view().iter().flat_map(edges), point) != 0
    }

    pub fn containment(&self, bounds: Rect) -> Containment {
        if !self.polygon.bounds.overlaps(bounds) {
            Containment::Nothing
        } else if self.is_box {
            if self.lenient_bounds().contains_rect(bounds) { Containment::All } else { Containment::Some }
        } else if self.polygon.has_edge_in(bounds) {
            Containment::Some
        } else if self.contains(bounds.center()) {
            Containment::All
        } else {
            Containment::Nothing
        }
    }

    /// Whether all that lies within `reach` of a line is sure to show.
    pub fn contains_stroke(&self, line: &[DVec2], reach: f64) -> bool {
        line.windows(2).all(|ends| self.containment(Rect::bounding(ends).inflate(reach)) == Containment::All)
    }

    /// Whether all of a stroke's outline shows. It may cross itself, so its area is not worked out.
    pub fn contains_outline(&self, rings: Contours) -> bool {
        let (polygon, bounds) = (&self.polygon, Rect::bounding(rings.points));
        if self.is_box {
            return self.containment(bounds) == Containment::All;
        }
        let is_inside = |ring: &[DVec2]| {
            self.contains(ring[0]) && edges(ring).all(|edge| polygon.crossings(edge).is_empty())
        };
        let covers_a_hole = || {
            let outline = PolygonIndex::new(rings, false);
            self.rings_near(bounds).view().iter().any(|ring| outline.contains(ring[0]))
        };
        rings.iter().all(is_inside) && !covers_a_hole()
    }

    /// What shows of a fill, in connected pieces. Separating rings that cross takes time for each crossing, so
    /// a fill that is wholly inside, or that a box clips, stays in one piece unless `is_wanted_apart`.
    pub fn pieces(&self, rings: Contours, even_odd: bool, is_wanted_apart: bool) -> Vec<ContourList> {
        match self.containment(Rect::bounding(rings.points)) {
            Containment::Nothing => Vec::new(),
            Containment::All if !is_wanted_apart => vec![ContourList::mapped(rings, |point| point)],
            Containment::Some if !is_wanted_apart && self.is_box => {
                vec![self.polygon.bounds.clip_polygons(rings)]
            }
            _ => {
                let curves = Curves::of(rings);
                self.region(rings, even_odd).pieces().map(|piece| curves.restored(piece)).collect()
            }
        }
    }

    pub fn region(&self, rings: Contours, even_odd: bool) -> Region {
        let boxed = self.polygon.bounds.clip_polygons(rings.without_curves());
        let region = Region::of(boxed.view(), even_odd);
        let near = Rect::bounding(&boxed.points).inflate(self.tolerance);
        if self.is_box || region.is_empty() || self.containment(near) == Containment::All {
            return region;
        }
        region.intersection(&Region::of(near.clip_polygons(self.rings_near(near).view()).view(), false))
    }

    /// What shows of lines that have no width.
    pub fn lines(&self, runs: Contours) -> ContourList {
        if self.is_box {
            return self.lenient_bounds().clip_polylines(runs);
        }
        let boxed = self.lenient_bounds().clip_polylines(runs.without_curves());
        let clipped =
            |run: &[DVec2]| self.polygon.clip_polyline(run, 2.0 * self.tolerance, |at| self.contains(at));
        boxed.view().iter().flat_map(clipped).collect::<ContourList>().with_curves_of(runs)
    }

    /// The parts of such lines that lie outside it, or along its edge.
    pub fn lines_outside(&self, runs: Contours) -> ContourList {
        let clipped =
            |run: &[DVec2]| self.polygon.clip_polyline(run, 2.0 * self.tolerance, |at| !self.contains(at));
        runs.iter().flat_map(clipped).collect::<ContourList>().with_curves_of(runs)
    }

    /// The bounding box with a margin: for rounding, or for a curved edge, which is flattened inward.
    fn lenient_bounds(&self) -> Rect {
        self.polygon.bounds.inflate(self.tolerance * if self.is_box { 0.01 } else { 2.0 })
    }

    /// Rings that cover the same as its own within `near`, so that a small shape meets few edges.
    fn rings_near(&self, near: Rect) -> Arc<ContourList> {
        const DEEPEST: i32 = 16;
        let bounds = self.polygon.bounds;
        let share = near.size().max_element() / bounds.size().max_element();
        // The grid's step is 2 to 4 times the size of `near`. A square that starts 0.25 to 1.25 steps before
        // `near`, and spans two steps, then contains it with room to spare.
        let level = libm::ilogb(share.max(1e-9)).saturating_add(2).saturating_neg().min(DEEPEST);
        let side = libm::ldexp(bounds.size().max_element(), -level.max(0));
        self.rings_in(level, ((near.min - bounds.min) / side - 0.25).floor().as_i64vec2())
    }

    /// Each level halves the grid, and a square spans two of its steps each way, so that they overlap.
    fn rings_in(&self, level: i32, corner: I64Vec2) -> Arc<ContourList> {
        if level <= 0 {
            return self.rings.clone();
        }
        if let Some(known) = locked(&self.squares).get(&(level, corner)) {
            return known.clone();
        }
        let (outer, bounds) = (self.rings_in(level - 1, corner >> 1), self.polygon.bounds);
        let side = libm::ldexp(bounds.size().max_element(), -level);
        let min = bounds.min + corner.as_dvec2() * side;
        let rings = Arc::new(Rect { min, max: min + 2.0 * side }.clip_polygons(outer.view()));
        locked(&self.squares).insert((level, corner), rings.clone());
        rings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    fn square(x: f64, y: f64, side: f64) -> Rect {
        Rect { min: dvec2(x, y), max: dvec2(x, y) + side }
    }

    fn clip_of(squares: impl IntoIterator<Item = Rect>) -> Clip {
        let rings: ContourList = squares.into_iter().map(Rect::corners).collect();
        Clip::of(&Region::of(rings.view(), true), 1e-6)
    }

    /// A square of side 8 with a hole of side 2 in its middle.
    fn holed() -> Clip {
        clip_of([square(0.0, 0.0, 8.0), square(3.0, 3.0, 2.0)])
    }

    #[test]
    fn a_box_is_inside_across_the_edge_or_in_the_hole() {
        assert_eq!(holed().containment(square(1.0, 1.0, 1.0)), Containment::All);
        assert_eq!(holed().containment(square(2.5, 2.5, 1.0)), Containment::Some);
        assert_eq!(holed().containment(square(3.5, 3.5, 1.0)), Containment::Nothing);
    }

    #[test]
    fn a_fill_that_surrounds_the_hole_loses_it() {
        let corners = square(2.0, 2.0, 4.0).corners();
        assert!(!holed().contains_outline(Contours::one(&corners)));
        assert!((holed().region(Contours::one(&corners), false).area() - (16.0 - 4.0)).abs() < 1e-6);
    }

    #[test]
    fn a_line_across_the_hole_is_cut_in_two() {
        let runs = holed().lines(Contours::one(&[dvec2(1.0, 4.0), dvec2(7.0, 4.0)]));
        let ends: Vec<f64> = runs.points.iter().map(|point| point.x.round()).collect();
        assert_eq!(ends, [1.0, 3.0, 5.0, 7.0]);
        assert_eq!(runs.breaks, [2]);
    }

    #[test]
    fn the_quadtree_tells_many_islands_from_the_gaps_between_them() {
        let corners = || (0..100).map(|at: i32| dvec2(f64::from(at % 10), f64::from(at / 10)) * 2.0);
        let clip = clip_of(corners().map(|corner| square(corner.x, corner.y, 1.0)));
        assert!(corners().all(|corner| clip.contains(corner + 0.5) && !clip.contains(corner + 1.5)));
    }
}
