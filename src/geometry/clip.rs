//! A region that shapes are cut down to.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DVec2, I64Vec2};
use rustc_hash::FxHashMap;

use super::point_in_polygon::winding;
use super::{ContourList, Contours, PolygonIndex, Rect, Region, edges};

pub struct Clip {
    rings: Rc<ContourList>,
    pub cover: PolygonIndex,
    /// Whether it is all of its bounds.
    is_box: bool,
    /// How far its edge may be from where it was meant to be.
    pub tolerance: f64,
    /// Its rings, cut down to squares: see [`Clip::rings_in`].
    squares: RefCell<FxHashMap<(i32, I64Vec2), Rc<ContourList>>>,
}

/// How much of something shows.
#[derive(PartialEq)]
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
        let whole = clip.cover.bounds.size().element_product();
        Self { is_box: !region.is_empty() && region.area() >= whole * (1.0 - 1e-9), ..clip }
    }

    fn of_rings(rings: ContourList, tolerance: f64) -> Self {
        let cover = PolygonIndex::new(rings.view(), false);
        Self { rings: Rc::new(rings), cover, is_box: false, tolerance, squares: RefCell::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.rings.is_empty()
    }

    /// A ray across a region of many pieces would meet many edges, so only the point's own square is asked.
    pub fn contains(&self, point: DVec2) -> bool {
        const MANY_RINGS: usize = 64;
        let (bounds, rings) = (self.cover.bounds, self.rings.breaks.len());
        if rings < MANY_RINGS || !bounds.contains_rect(Rect::bounding(&[point])) {
            return self.cover.holds(point);
        }
        let reach = bounds.size().max_element() / (rings as f64).sqrt() / 8.0;
        winding(self.rings_near(Rect::bounding(&[point]).inflate(reach)).view().iter().flat_map(edges), point)
            != 0
    }

    pub fn share_of(&self, bounds: Rect) -> Containment {
        if !self.cover.bounds.overlaps(bounds) {
            Containment::Nothing
        } else if self.is_box {
            if self.lenient_bounds().contains_rect(bounds) { Containment::All } else { Containment::Some }
        } else if self.cover.has_edge_in(bounds) {
            Containment::Some
        } else if self.contains(bounds.center()) {
            Containment::All
        } else {
            Containment::Nothing
        }
    }

    /// Whether all that lies within `reach` of a line is sure to show.
    pub fn clears(&self, line: &[DVec2], reach: f64) -> bool {
        line.windows(2).all(|ends| self.share_of(Rect::bounding(ends).inflate(reach)) == Containment::All)
    }

    /// Whether all of a stroke's outline shows. It may cross itself, so its area is not worked out.
    pub fn holds(&self, rings: Contours) -> bool {
        let (cover, bounds) = (&self.cover, Rect::bounding(rings.points));
        if self.is_box {
            return self.share_of(bounds) == Containment::All;
        }
        let is_inside = |ring: &[DVec2]| {
            self.contains(ring[0]) && edges(ring).all(|edge| cover.crossings(edge).is_empty())
        };
        let covers_a_hole = || {
            let outline = PolygonIndex::new(rings, false);
            self.rings_near(bounds).view().iter().any(|ring| outline.holds(ring[0]))
        };
        rings.iter().all(is_inside) && !covers_a_hole()
    }

    /// What shows of a fill, in pieces. Sorting out rings that cross takes time for each crossing, so where
    /// a box can cut them as they are, `is_wanted_apart` says whether it is worth that.
    pub fn pieces(&self, rings: Contours, even_odd: bool, is_wanted_apart: bool) -> Vec<ContourList> {
        match self.share_of(Rect::bounding(rings.points)) {
            Containment::Nothing => Vec::new(),
            Containment::All if !is_wanted_apart => vec![ContourList::mapped(rings, |point| point)],
            Containment::Some if !is_wanted_apart && self.is_box => {
                vec![self.cover.bounds.clip_polygons(rings)]
            }
            _ => self.region(rings, even_odd).pieces().collect(),
        }
    }

    pub fn region(&self, rings: Contours, even_odd: bool) -> Region {
        let boxed = self.cover.bounds.clip_polygons(rings);
        let (region, near) =
            (Region::of(boxed.view(), even_odd), Rect::bounding(&boxed.points).inflate(self.tolerance));
        if self.is_box || region.is_empty() || self.share_of(near) == Containment::All {
            return region;
        }
        region.intersection(&Region::of(near.clip_polygons(self.rings_near(near).view()).view(), false))
    }

    /// What shows of lines that have no width.
    pub fn lines(&self, runs: Contours) -> ContourList {
        let boxed = self.lenient_bounds().clip_polylines(runs);
        if self.is_box {
            return boxed;
        }
        boxed
            .view()
            .iter()
            .flat_map(|run| self.cover.cut_line(run, 2.0 * self.tolerance, |point| self.contains(point)))
            .collect()
    }

    /// A curved edge is flattened inward.
    fn lenient_bounds(&self) -> Rect {
        self.cover.bounds.inflate(self.tolerance * if self.is_box { 0.01 } else { 2.0 })
    }

    /// Rings that cover the same as its own within `near`, so that a small shape meets few edges.
    fn rings_near(&self, near: Rect) -> Rc<ContourList> {
        const DEEPEST: i32 = 16;
        let bounds = self.cover.bounds;
        let share = near.size().max_element() / bounds.size().max_element();
        let level = libm::ilogb(share.max(1e-9)).saturating_add(2).saturating_neg().min(DEEPEST);
        let side = libm::ldexp(bounds.size().max_element(), -level.max(0));
        self.rings_in(level, ((near.min - bounds.min) / side - 0.25).floor().as_i64vec2())
    }

    /// Each level halves the grid, and a square spans two of its steps each way, so that they overlap.
    fn rings_in(&self, level: i32, corner: I64Vec2) -> Rc<ContourList> {
        if level <= 0 {
            return self.rings.clone();
        }
        if let Some(known) = self.squares.borrow().get(&(level, corner)) {
            return known.clone();
        }
        let (outer, bounds) = (self.rings_in(level - 1, corner >> 1), self.cover.bounds);
        let side = libm::ldexp(bounds.size().max_element(), -level);
        let min = bounds.min + corner.as_dvec2() * side;
        let rings = Rc::new(Rect { min, max: min + 2.0 * side }.clip_polygons(outer.view()));
        self.squares.borrow_mut().insert((level, corner), rings.clone());
        rings
    }
}
