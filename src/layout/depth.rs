//! Paints a three-dimensional scene from back to front.

use glam::DVec3;
use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashSet;

use super::project::Projector;
use super::{Mark, Marks, Medium, Page};
use crate::error::Result;
use crate::geometry::Nib;
use crate::scene::{Figure, Paint, Role};

pub(super) struct DepthSorter<'a> {
    page: &'a Page,
    medium: Medium,
    marks: Marks,
    /// Each mark's depth, in thousandths of a pixel so that rounding does not break ties.
    depths: Vec<(i64, u32)>,
    /// The latest fill's depth and corners. Its outline stays above it from every side.
    fill: (f64, FxHashSet<[i64; 3]>),
}

impl<'a> DepthSorter<'a> {
    pub fn new(page: &'a Page, medium: Medium) -> Self {
        Self { page, medium, marks: Marks::default(), depths: Vec::new(), fill: Default::default() }
    }

    pub fn figure(&mut self, paint: &Paint, figure: Figure) -> Result<()> {
        let page = self.page;
        let mean = |points: &[DVec3]| page.depth(points.iter().sum::<DVec3>() / points.len() as f64);
        let key = |point: &DVec3| (*point * page.scale * 1e3).round().as_i64vec3().to_array();
        match figure {
            Figure::Line { runs, .. } => runs.iter().flat_map(|run| run.windows(2)).try_for_each(|points| {
                let outlines = points.iter().all(|point| self.fill.1.contains(&key(point)));
                let depth = if outlines { mean(points).max(self.fill.0) } else { mean(points) };
                self.add(depth, paint, Figure::line(points))
            }),
            Figure::Area(rings) => {
                self.fill = (mean(rings.points), rings.points.iter().map(key).collect());
                self.add(self.fill.0, paint, figure)
            }
            Figure::Circle { center, .. } => self.add(page.depth(center), paint, figure),
            Figure::Part { .. } => Ok(()),
        }
    }

    fn add(&mut self, depth: f64, paint: &Paint, figure: Figure) -> Result<()> {
        let mut projector = Projector::new(self.page, self.medium, |mark| {
            let order = self.marks.count() as u32;
            self.depths.push(((depth * 1e3).round() as i64, order));
            self.marks.push(Mark { order, ..mark });
            Ok(())
        });
        // In depth a line is a round tube.
        let role = if paint.role == Role::Pixel { Role::Plain } else { paint.role };
        projector.figure(&Paint { role, nib: Nib::ROUND, ..paint.clone() }, figure)
    }

    pub fn finish(mut self, mut visit: impl FnMut(Mark) -> Result<()>) -> Result<()> {
        self.depths.par_sort_unstable();
        self.depths.iter().try_for_each(|&(_, index)| visit(self.marks.get(index as usize)))
    }
}
