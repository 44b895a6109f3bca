//! Holds a drawing in progress: its finished shapes, its open fills and its pending path.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::pending_path::{FinishedPath, PendingPath};
use crate::error::Result;
use crate::limits::Budget;
use crate::scene::{Builder, Checkpoint, Part, Pen, Placement};

/// Where an outline's corners come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Tracing {
    EveryStep,
    /// Only from [`super::Turtle::mark_corner`].
    Marked,
}

/// The outline of a fill.
#[derive(Clone)]
pub(super) struct Outline {
    /// Its place in the paint order.
    pub place: Checkpoint,
    pub tracing: Tracing,
    pub corners: Vec<DVec3>,
    /// The index of each corner that a step of the pending path leads to, and the number of that step.
    pub curved: Vec<(usize, usize)>,
    /// Whether it has filled circles or polygons of their own.
    pub has_shapes: bool,
}

#[derive(Clone, Default)]
pub(super) struct DrawingBuffer {
    pub builder: Builder,
    pub fills: Vec<Outline>,
    /// Fills that a continuation has left, by id. They are painted as they stand, unless another takes them up.
    pub interrupted_fills: BTreeMap<u64, Outline>,
    pub pending_path: PendingPath,
    /// Fills that have been closed, and wait for the pending path to give them their curves.
    waiting_fills: Vec<Outline>,
    /// Whether it belongs to a symmetry or a clip, and so lies on top of another buffer.
    pub is_overlay: bool,
    /// Tells this drawing from the run's others, for its level of detail.
    pub id: u64,
    /// The transforms by which symmetries will repeat it. `None` turns off the culling of fractals against the view.
    pub repeats: Option<Rc<[DAffine3]>>,
    /// The centre and the radius of the clip's bounding sphere, in the world.
    pub clip: Option<(DVec3, f64)>,
}

impl Outline {
    pub fn new(place: Checkpoint, tracing: Tracing) -> Self {
        Self { place, tracing, corners: Vec::new(), curved: Vec::new(), has_shapes: false }
    }

    fn complete(&self, builder: &mut Builder) {
        let mut corners = &self.corners[..];
        // A last corner that is the first but for rounding is dropped.
        if let [first, second, .., last] = *corners
            && first.distance(last) <= 1e-9 * first.distance(second)
        {
            corners = &corners[..corners.len() - 1];
        }
        if corners.len() >= 3 {
            builder.complete_area(self.place, corners);
        }
    }

    fn insert_curves(&mut self, pending_path: &FinishedPath) {
        let mut curved = std::mem::take(&mut self.curved).into_iter().peekable();
        let way_to = |(index, &corner): (usize, &DVec3)| match curved.next_if(|&(at, _)| at == index) {
            Some((_, step)) => pending_path.path(step),
            None => vec![corner],
        };
        self.corners = self.corners.iter().enumerate().flat_map(way_to).collect();
    }
}

impl DrawingBuffer {
    /// An empty buffer that belongs to the same drawing.
    pub fn overlay(&self) -> Self {
        Self { is_overlay: true, id: self.id, repeats: self.repeats.clone(), ..Self::default() }
    }

    /// Empties it. Fills that are open go on, from nothing.
    pub fn wipe(&mut self, serial: u64) {
        let Self { is_overlay, clip, .. } = *self;
        let blank = Self { id: serial, is_overlay, clip, repeats: self.repeats.take(), ..Self::default() };
        let mut old = std::mem::replace(self, blank);
        for Outline { place, tracing, .. } in old.fills {
            let style = old.builder.reserved_style(place).cloned();
            self.fills.extend(style.map(|style| Outline::new(self.builder.reserve_area(style), tracing)));
        }
    }

    /// Whether something in it still needs its place in the builder.
    pub fn is_open(&self) -> bool {
        !(self.fills.is_empty() && self.interrupted_fills.is_empty() && self.pending_path.is_empty())
    }

    pub fn close_fill(&mut self, outline: Outline) {
        if outline.curved.is_empty() {
            outline.complete(&mut self.builder);
        } else {
            self.waiting_fills.push(outline);
        }
    }

    /// Draws the pending path, and the fills that wait for it. The arguments are those of [`PendingPath::finish`].
    pub fn flush(&mut self, pen: Pen, is_level: bool, budget: &Budget) -> Result<()> {
        let pending_path = std::mem::take(&mut self.pending_path).finish(pen, is_level);
        let outlines = self.fills.iter_mut().chain(self.interrupted_fills.values_mut());
        let outlines = outlines.chain(&mut self.waiting_fills).filter(|outline| !outline.curved.is_empty());
        outlines.for_each(|outline| outline.insert_curves(&pending_path));
        self.waiting_fills.drain(..).for_each(|outline| outline.complete(&mut self.builder));
        pending_path.draw(&mut self.builder, budget)
    }

    /// What has been drawn so far, in the world. A fill that is still open is not in it.
    pub fn so_far(&mut self, budget: &Budget) -> Result<Arc<Part>> {
        if !self.is_open() {
            return Ok(self.builder.seal());
        }
        let mut copy = self.clone();
        copy.flush(Pen::PLAIN, true, budget)?;
        Ok(copy.finish())
    }

    /// The pending path must have been flushed.
    pub fn finish(mut self) -> Arc<Part> {
        self.interrupted_fills.values().for_each(|outline| outline.complete(&mut self.builder));
        self.builder.finish()
    }

    /// Transforms what was drawn from each checkpoint to the next by its placement. What is still open goes by the last.
    pub fn relocate(&mut self, stretches: &[(Checkpoint, Placement)]) {
        let ends = stretches.iter().skip(1).map(|(start, _)| *start).chain([self.builder.checkpoint()]);
        for ((start, placement), end) in stretches.iter().zip(ends) {
            self.builder.relocate(*start, end, placement);
        }
        let Some((_, placement)) = stretches.last() else { return };
        let corners = self.fills.iter_mut().chain(&mut self.waiting_fills).flat_map(|fill| &mut fill.corners);
        corners.for_each(|corner| *corner = placement.point(*corner));
        self.pending_path.relocate(placement);
    }
}
