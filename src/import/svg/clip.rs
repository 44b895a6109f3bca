//! Clip paths, and the edge of the view box.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{DAffine2, DVec2};
use usvg::Node;

use super::curves::{affine, flattened};
use crate::error::Result;
use crate::geometry::{ContourList, Contours, Cover, Rect, Region, edges};
use crate::limits::{Budget, deeper};

/// Where shapes show.
pub struct Clip {
    bounds: Rect,
    /// Its rings, unless it is all of `bounds`.
    shape: Option<(ContourList, Cover)>,
    tolerance: f64,
    /// The clip path last used within it. Some programs give each element the same one.
    latest: RefCell<Option<(*const usvg::ClipPath, DAffine2, Rc<Self>)>>,
}

/// How much of something shows.
#[derive(PartialEq)]
pub enum Share {
    All,
    Some,
    Nothing,
}

impl Clip {
    /// `tolerance` is how far a flattened curve may stray.
    pub fn new(bounds: Rect, tolerance: f64) -> Self {
        Self { bounds, shape: None, tolerance, latest: RefCell::default() }
    }

    /// What is left of this within a clip path.
    pub fn within(&self, path: &usvg::ClipPath, transform: DAffine2, budget: &Budget) -> Result<Rc<Self>> {
        if let Some((known, placed, clip)) = &*self.latest.borrow()
            && (*known, *placed) == (std::ptr::from_ref(path), transform)
        {
            return Ok(clip.clone());
        }
        let outer =
            path.clip_path().map(|outer| deeper(|| self.within(outer, transform, budget))).transpose()?;
        let mut rings = ContourList::default();
        outer.as_deref().unwrap_or(self).gather(
            path.root(),
            transform * affine(path.transform()),
            &mut rings,
            budget,
        )?;
        let region = Region::of(rings.view(), false);
        let (rings, cover) = (region.rings(), Cover::new(region.rings().view(), false));
        let is_box =
            !region.is_empty() && region.area() >= cover.bounds.size().element_product() * (1.0 - 1e-9);
        let boxed = Self::new(cover.bounds, self.tolerance);
        let clip = Rc::new(Self { shape: (!is_box).then_some((rings, cover)), ..boxed });
        self.latest.replace(Some((path, transform, clip.clone())));
        Ok(clip)
    }

    fn gather(
        &self,
        group: &usvg::Group,
        outer: DAffine2,
        rings: &mut ContourList,
        budget: &Budget,
    ) -> Result<()> {
        let transform = outer * affine(group.transform());
        let narrowed = group.clip_path().map(|path| self.within(path, transform, budget)).transpose()?;
        let clip = narrowed.as_deref().unwrap_or(self);
        for node in group.children() {
            budget.check()?;
            match node {
                Node::Group(inner) => deeper(|| clip.gather(inner, transform, rings, budget))?,
                Node::Path(path) if path.is_visible() => {
                    let own = flattened(path.data(), transform, self.tolerance)?;
                    let own = ContourList::mapped(own.view(), |point| transform.transform_point2(point));
                    let even_odd = path.fill().is_some_and(|fill| fill.rule() == usvg::FillRule::EvenOdd);
                    let shown = clip.region(own.view(), even_odd).rings();
                    shown.view().iter().for_each(|ring| rings.push(ring.iter().copied()));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn share_of(&self, bounds: Rect) -> Share {
        match &self.shape {
            _ if !self.bounds.meets(bounds) => Share::Nothing,
            None if self.lenient_bounds().holds(bounds) => Share::All,
            Some((_, cover)) if !cover.has_edge_in(bounds) => {
                if cover.holds(bounds.center()) {
                    Share::All
                } else {
                    Share::Nothing
                }
            }
            _ => Share::Some,
        }
    }

    /// Whether all that lies within `reach` of a line is sure to show.
    pub fn clears(&self, line: &[DVec2], reach: f64) -> bool {
        line.windows(2).all(|ends| self.share_of(Rect::around(ends).grown(reach)) == Share::All)
    }

    /// Whether all of a stroke's outline shows. It may cross itself, so its area is not worked out.
    pub fn holds(&self, rings: Contours) -> bool {
        let Some((own, cover)) = &self.shape else {
            return self.share_of(Rect::around(rings.points)) == Share::All;
        };
        let is_inside =
            |ring: &[DVec2]| cover.holds(ring[0]) && edges(ring).all(|edge| cover.crossings(edge).is_empty());
        let covers_a_hole = || {
            let outline = Cover::new(rings, false);
            own.view().iter().any(|ring| outline.holds(ring[0]))
        };
        rings.iter().all(is_inside) && !covers_a_hole()
    }

    /// What shows of a fill, in pieces. Sorting out rings that cross takes time for each crossing, so where
    /// a box can cut them as they are, `is_wanted_apart` says whether it is worth that.
    pub fn pieces(&self, rings: Contours, even_odd: bool, is_wanted_apart: bool) -> Vec<ContourList> {
        match self.share_of(Rect::around(rings.points)) {
            Share::Nothing => Vec::new(),
            Share::All if !is_wanted_apart => vec![ContourList::mapped(rings, |point| point)],
            Share::Some if !is_wanted_apart && self.shape.is_none() => vec![self.bounds.cut_areas(rings)],
            _ => self.region(rings, even_odd).pieces().collect(),
        }
    }

    fn region(&self, rings: Contours, even_odd: bool) -> Region {
        let boxed = self.bounds.cut_areas(rings);
        let (region, near) =
            (Region::of(boxed.view(), even_odd), Rect::around(&boxed.points).grown(self.tolerance));
        match &self.shape {
            Some((own, _)) if !region.is_empty() && self.share_of(near) != Share::All => {
                region.intersection(&Region::of(near.cut_areas(own.view()).view(), false))
            }
            _ => region,
        }
    }

    /// What shows of lines that have no width.
    pub fn lines(&self, runs: Contours) -> ContourList {
        let boxed = self.lenient_bounds().cut_lines(runs);
        let Some((_, cover)) = &self.shape else { return boxed };
        boxed.view().iter().flat_map(|run| cover.cut_line(run, 2.0 * self.tolerance)).collect()
    }

    /// The file's numbers have single precision, and a curved edge is flattened inward.
    fn lenient_bounds(&self) -> Rect {
        self.bounds.grown(self.tolerance * if self.shape.is_some() { 2.0 } else { 0.01 })
    }
}
