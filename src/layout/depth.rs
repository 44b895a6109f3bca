//! Paints a three-dimensional scene from back to front.

use glam::DVec3;
use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashSet;

use super::project::Projector;
use super::{Mark, Marks, Page};
use crate::error::Result;
use crate::scene::{Figure, Paint};

pub(super) struct DepthSorter<'a> {
    page: &'a Page,
    exact: bool,
    marks: Marks,
    /// Each mark's depth, in thousandths of a pixel so that rounding does not break ties.
    depths: Vec<(i64, u32)>,
    /// The latest fill's depth and corners. Its outline stays above it from every side.
    fill: (f64, FxHashSet<[i64; 3]>),
}

impl<'a> DepthSorter<'a> {
    pub fn new(page: &'a Page, exact: bool) -> Self {
        Self { page, exact, marks: Marks::default(), depths: Vec::new(), fill: Default::default() }
    }

    pub fn figure(&mut self, paint: &Paint, figure: Figure) -> Result<()> {
        let page = self.page;
        let mean = |points: &[DVec3]| page.depth(points.iter().sum::<DVec3>() / points.len() as f64);
        let key = |point: &DVec3| (*point * page.scale * 1e3).round().as_i64vec3().to_array();
        match figure {
            Figure::Line { points, .. } => points.windows(2).try_for_each(|points| {
                let outlines = points.iter().all(|point| self.fill.1.contains(&key(point)));
                let depth = if outlines { mean(points).max(self.fill.0) } else { mean(points) };
                self.add(depth, paint, Figure::Line { points, continues: false })
            }),
            Figure::Area(points) => {
                self.fill = (mean(points), points.iter().map(key).collect());
                self.add(self.fill.0, paint, figure)
            }
            Figure::Circle { center, .. } => self.add(page.depth(center), paint, figure),
            Figure::Part(_) => Ok(()),
        }
    }

    fn add(&mut self, depth: f64, paint: &Paint, figure: Figure) -> Result<()> {
        let order = self.depths.len() as u32;
        let mut projector = Projector::new(self.page, self.exact, |mark| {
            self.depths.push(((depth * 1e3).round() as i64, self.marks.count() as u32));
            self.marks.push(Mark { order, ..mark });
            Ok(())
        });
        projector.figure(&Paint { pixel: false, ..paint.clone() }, figure)
    }

    pub fn finish(mut self, mut visit: impl FnMut(Mark) -> Result<()>) -> Result<()> {
        self.depths.par_sort_unstable();
        self.depths.iter().try_for_each(|&(_, index)| visit(self.marks.get(index as usize)))
    }
}
