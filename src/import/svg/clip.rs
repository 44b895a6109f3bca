//! Clip paths, and the edge of the view box.

use glam::DAffine2;
use usvg::Node;

use super::curves::{affine, flattened};
use crate::error::Result;
use crate::geometry::{ContourList, Contours, Rect, Region};
use crate::limits::{Budget, deeper};

/// Where shapes show.
#[derive(Clone)]
pub struct Clip {
    bounds: Rect,
    /// `None` if it is all of `bounds`.
    region: Option<Region>,
    tolerance: f64,
}

impl Clip {
    /// `tolerance` is how far a flattened curve may stray.
    pub fn new(bounds: Rect, tolerance: f64) -> Self {
        Self { bounds, region: None, tolerance }
    }

    /// What is left of this within a clip path.
    pub fn within(&self, path: &usvg::ClipPath, transform: DAffine2, budget: &Budget) -> Result<Self> {
        let outer = match path.clip_path() {
            Some(outer) => &deeper(|| self.within(outer, transform, budget))?,
            None => self,
        };
        let mut rings = ContourList::default();
        outer.gather(path.root(), transform * affine(path.transform()), &mut rings, budget)?;
        let region = Region::of(rings.view(), false);
        let bounds = Rect::around(&region.rings().points);
        let is_box = !region.is_empty() && region.area() >= bounds.size().element_product() * (1.0 - 1e-9);
        Ok(Self { bounds, region: (!is_box).then_some(region), ..*self })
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
        let clip = narrowed.as_ref().unwrap_or(self);
        for node in group.children() {
            budget.check()?;
            match node {
                Node::Group(inner) => deeper(|| clip.gather(inner, transform, rings, budget))?,
                Node::Path(path) if path.is_visible() => {
                    let own = flattened(path.data(), transform, self.tolerance)?;
                    let own = ContourList::mapped(own.view(), |point| transform.transform_point2(point));
                    let even_odd = path.fill().is_some_and(|fill| fill.rule() == usvg::FillRule::EvenOdd);
                    let shown = clip.area(own.view(), even_odd).rings();
                    shown.view().iter().for_each(|ring| rings.push(ring.iter().copied()));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn meets(&self, bounds: Rect) -> bool {
        self.bounds.meets(bounds)
    }

    /// Whether a box is sure to show whole.
    pub fn holds(&self, bounds: Rect) -> bool {
        // The file's numbers have single precision.
        self.region.is_none() && self.bounds.grown(self.tolerance / 100.0).holds(bounds)
    }

    /// Whether all of a fill shows.
    pub fn leaves_whole(&self, rings: Contours, even_odd: bool) -> bool {
        let bounds = Rect::around(rings.points);
        let keeps_area =
            || self.area(rings, even_odd).area() >= Region::of(rings, even_odd).area() * (1.0 - 1e-6);
        self.holds(bounds) || (self.bounds.holds(bounds) && keeps_area())
    }

    /// What shows of a fill.
    pub fn area(&self, rings: Contours, even_odd: bool) -> Region {
        if !self.meets(Rect::around(rings.points)) {
            return Region::default();
        }
        let boxed = Region::of(self.bounds.cut_areas(rings).view(), even_odd);
        self.region.as_ref().map(|region| boxed.intersection(region)).unwrap_or(boxed)
    }

    /// What shows of lines that have no width.
    pub fn lines(&self, runs: Contours) -> ContourList {
        let boxed = self.bounds.grown(self.tolerance / 100.0).cut_lines(runs);
        self.region.as_ref().map(|region| region.cut_lines(boxed.view())).unwrap_or(boxed)
    }
}
