//! Corrects the painter's algorithm. Where a shape would be painted over one in front of it, that part is cut out.

use glam::{DVec2, DVec3};
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::Bvh2;
use rayon::prelude::*;

use super::solid::Solid;
use super::{Piece, Stack};
use crate::error::Result;
use crate::geometry::{ContourList, PolygonIndex, Rect, Region};
use crate::layout::Medium;
use crate::limits::{Budget, least_share, sort_by_key};
use crate::solid::build_bvh;

/// What is left of a piece.
#[derive(Default)]
pub(super) struct Remains {
    /// Of its area, unless it is a line too thin to have one.
    pub area: ContourList,
    /// Of its centre line, if it is a line.
    pub runs: ContourList,
}

pub(super) struct Cutter<'a> {
    stack: &'a Stack,
    /// The piece of each solid, and the place of each piece in the paint order.
    owners: Vec<u32>,
    ranks: Vec<(u32, u32)>,
    boxes: Bvh2,
    window: Rect,
    medium: Medium,
    budget: &'a Budget,
}

impl<'a> Cutter<'a> {
    /// `order` has the pieces from back to front. A translucent one is moved up, past all that lies behind it.
    pub fn new(
        stack: &'a Stack,
        order: &mut [u32],
        window: Rect,
        medium: Medium,
        budget: &'a Budget,
    ) -> Result<Self> {
        let numbered = stack.pieces.iter().zip(0..);
        let owners = numbered.flat_map(|(piece, at)| piece.solids.clone().map(move |_| at)).collect();
        let mut ranks = vec![(0, 0); order.len()];
        order.iter().zip(0..).for_each(|(&piece, rank)| ranks[piece as usize] = (rank, 0));
        let boxes: Vec<Aabb> = stack.solids.iter().map(|solid| boxed(solid.bounds(), window)).collect();
        let boxes = build_bvh(&boxes, BvhBuildParams::fastest_build());
        let mut cutter = Self { stack, owners, ranks, boxes, window, medium, budget };
        cutter.ranks = (0..order.len())
            .into_par_iter()
            .with_min_len(least_share())
            .map(|piece| cutter.raised_rank(piece))
            .collect::<Result<_>>()?;
        sort_by_key(order, |&piece| cutter.ranks[piece as usize]);
        Ok(cutter)
    }

    /// A piece's final place in the paint order: the rank of the last opaque piece that it must be painted over,
    /// and a tie-break that puts it after that piece and keeps the order of those raised to the same rank.
    fn raised_rank(&self, at: usize) -> Result<(u32, u32)> {
        let (piece, (own, _)) = (&self.stack.pieces[at], self.ranks[at]);
        if piece.color.is_opaque() {
            return Ok((own, 0));
        }
        let mut rank = own;
        for solid in &self.stack.solids[piece.solids.clone()] {
            let (rect, [_, near]) = solid.bounds();
            for (other, owner) in self.overlapping((rect, [f64::MIN, near])) {
                let is_over = self.ranks[owner].0 > rank && self.stack.pieces[owner].color.is_opaque();
                if is_over && !solid.hiding(other, at > owner, self.window, self.budget)?.is_empty() {
                    rank = self.ranks[owner].0;
                }
            }
        }
        Ok((rank, if rank > own { own + 1 } else { 0 }))
    }

    /// The solids whose bounding boxes overlap `bounds`, each with its piece.
    fn overlapping(&self, bounds: (Rect, [f64; 2])) -> impl Iterator<Item = (&'a Solid, usize)> {
        let mut found = Vec::new();
        self.boxes.aabb_traverse(boxed(bounds, self.window), |boxes, node| {
            let node = &boxes.nodes[node as usize];
            found.extend(&boxes.primitive_indices[node.first_index as usize..][..node.prim_count as usize]);
            true
        });
        found.into_iter().map(|at: u32| (&self.stack.solids[at as usize], self.owners[at as usize] as usize))
    }

    /// Whether it could be seen that one is painted over the other.
    fn matters(&self, front: &Piece, back: &Piece) -> bool {
        /// In pixels. Between two pieces that are both this small, a wrong order is not worth a cut.
        const TINY: f64 = 1.5;
        let is_same_color = match self.medium {
            // A pen's lines hide nothing, and its fills hide whatever their colour.
            Medium::Pen => front.is_line && back.is_line,
            _ if front.is_line && back.is_line => front.unshaded == back.unshaded,
            _ => front.color == back.color && !(front.has_gradient || back.has_gradient),
        };
        front.color.is_opaque() && !is_same_color && front.size.max(back.size) > TINY
    }

    /// `None` if nothing has to be cut.
    pub fn remains(&self, at: usize) -> Result<Option<Remains>> {
        /// In pixels. A line with no greater radius is cut along its centre line only, and stays a stroke.
        const THIN_RADIUS: f64 = 0.75;
        /// In square pixels. A piece that would lose no more is left whole.
        const LEAST_CUT: f64 = 0.05;
        let piece = &self.stack.pieces[at];
        let solids = &self.stack.solids[piece.solids.clone()];
        let hidden =
            solids.iter().map(|solid| self.hidden(solid, at)).collect::<Result<Vec<ContourList>>>()?;
        if hidden.iter().all(ContourList::is_empty) {
            return Ok(None);
        }
        let (mut remains, mut is_cut) = (Remains::default(), false);
        for (solid, hidden) in solids.iter().zip(&hidden) {
            let mut is_thin = false;
            if let Solid::Capsule(capsule) = solid
                && piece.is_line
            {
                let ends = capsule.ends.map(DVec3::truncate);
                let runs = PolygonIndex::new(hidden.view(), false).outside(ends);
                is_thin = capsule.radius <= THIN_RADIUS;
                is_cut |= runs != [ends];
                runs.into_iter().for_each(|run| remains.runs.extend_line(run));
            }
            if !is_thin {
                let outline = solid.outline(self.window);
                let shown = Region::combine(outline.view(), hidden.view(), false);
                is_cut |= outline.view().area().abs() - shown.area() > LEAST_CUT;
                shown.rings().view().iter().for_each(|ring| remains.area.push(ring.iter().copied()));
            }
        }
        Ok(is_cut.then_some(remains))
    }

    /// Rings around the parts of a solid of piece `at` that pieces painted earlier should hide.
    fn hidden(&self, solid: &Solid, at: usize) -> Result<ContourList> {
        let (piece, mut rings) = (&self.stack.pieces[at], ContourList::default());
        let (rect, [far, near]) = solid.bounds();
        // What is painted earlier than an opaque piece reaches at least as far back as its front.
        let near =
            if piece.color.is_opaque() { near.max(piece.nearest) + self.stack.thickest } else { f64::MAX };
        for (other, owner) in self.overlapping((rect, [far, near])) {
            if self.ranks[owner] < self.ranks[at] && self.matters(&self.stack.pieces[owner], piece) {
                self.budget.check()?;
                let hiding = other.hiding(solid, owner > at, self.window, self.budget)?;
                hiding.view().iter().for_each(|ring| rings.push(ring.iter().copied()));
            }
        }
        Ok(rings)
    }
}

fn boxed((rect, [far, near]): (Rect, [f64; 2]), window: Rect) -> Aabb {
    let corner = |point: DVec2, depth: f64, outward: f64| {
        let depth = depth.clamp(-1e12, 1e12);
        point.clamp(window.min, window.max).extend(depth + outward * (0.01 + depth.abs() * 1e-6)).as_vec3a()
    };
    Aabb::new(corner(rect.min, far, -1.0), corner(rect.max, near, 1.0))
}
