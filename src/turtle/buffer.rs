//! Holds a drawing in progress: its finished shapes, its open fills and its pending path.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::pending_path::{FinishedPath, PendingPath};
use super::stretch::Stretch;
use crate::error::Result;
use crate::geometry::ContourList;
use crate::limits::{Budget, Charge};
use crate::scene::{Builder, Checkpoint, GroupPath, NodeId, Part, Pen, Placement};

/// Where an outline's corners come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Tracing {
    EveryStep,
    /// Only from [`super::Turtle::mark_corner`].
    Marked,
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub point: DVec3,
    /// The id of its contour. A copy of the turtle may jump off and come back, so contours can interleave.
    pub contour: u32,
    pub is_smooth: bool,
}

impl PartialEq for Corner {
    fn eq(&self, other: &Self) -> bool {
        (self.point, self.contour) == (other.point, other.contour)
    }
}

/// The outline of a fill.
#[derive(Clone)]
pub(super) struct Outline {
    /// Its place in the paint order.
    pub place: Checkpoint,
    pub tracing: Tracing,
    pub corners: Vec<Corner>,
    /// How many contours had been begun before it. In it, they are all its first.
    pub contours_before: u32,
    pub jumps: u32,
    /// The index of each corner that a step of the pending path leads to, and the number of that step.
    pub curved: Vec<(usize, usize)>,
    /// Whether it has filled circles or polygons of their own.
    pub has_shapes: bool,
    pub has_stamps: bool,
    /// The node of the skeleton that carries it and its steps, once it has one.
    pub carrier: Option<NodeId>,
    pub charge: Charge,
}

#[derive(Clone, Default)]
pub(super) struct DrawingBuffer {
    pub builder: Builder,
    pub fills: Vec<Outline>,
    /// Fills that a continuation has left, by id. They are painted as they stand, unless another takes them up.
    pub interrupted_fills: BTreeMap<u64, Outline>,
    pub pending_path: PendingPath,
    /// Those that are open in it, since the innermost recording began.
    pub groups: GroupPath,
    /// Fills that have been closed, and wait for the pending path to give them their curves.
    waiting_fills: Vec<Outline>,
    /// Whether it belongs to a symmetry, a clip or a stretch, and so lies on top of another buffer.
    pub is_overlay: bool,
    /// The innermost stretch round it, whose coordinates it has.
    pub stretch: Option<Arc<Stretch>>,
    /// Tells this drawing from the run's others, for its level of detail.
    pub id: u64,
    /// The transforms by which symmetries will repeat it. `None` turns off the culling of fractals against the view.
    pub repeats: Option<Arc<[DAffine3]>>,
    /// The centre and the radius of the clip's bounding sphere, in the world.
    pub clip: Option<(DVec3, f64)>,
}

impl Outline {
    pub fn new(place: Checkpoint, tracing: Tracing, contours_before: u32) -> Self {
        let (corners, jumps, curved, has_shapes, has_stamps, carrier, charge) = Default::default();
        Self {
            place,
            tracing,
            corners,
            contours_before,
            jumps,
            curved,
            has_shapes,
            has_stamps,
            carrier,
            charge,
        }
    }

    /// A corner that a turtle on this contour makes.
    #[inline]
    pub fn corner(&self, point: DVec3, contour: u32, is_smooth: bool) -> Corner {
        Corner { point, contour: if contour > self.contours_before { contour } else { 0 }, is_smooth }
    }

    /// The contours that have three corners or more.
    pub fn rings(mut self) -> ContourList<DVec3> {
        self.corners.sort_by_key(|corner| corner.contour);
        self.corners.dedup();
        let mut rings = ContourList::default();
        for mut corners in self.corners.chunk_by(|a, b| a.contour == b.contour) {
            // A last corner that is the first but for rounding is dropped.
            if let [first, second, .., last] = *corners
                && first.point.distance(last.point) <= 1e-9 * first.point.distance(second.point)
            {
                corners = &corners[..corners.len() - 1];
            }
            if corners.len() >= 3 {
                rings.points.reserve(corners.len());
                rings.push([corners[0].point]);
                corners[1..].iter().for_each(|corner| rings.push_point(corner.point, corner.is_smooth));
            }
        }
        rings
    }

    fn complete(self, builder: &mut Builder) {
        let (place, rings) = (self.place, self.rings());
        if !rings.is_empty() {
            builder.complete_area(place, rings.view());
        }
    }

    /// Takes in an outline that has gone on from it within a stretch.
    pub fn extend(&mut self, inner: Self, outward: &Placement) {
        self.corners.extend(
            inner.corners.iter().map(|&corner| Corner { point: outward.point(corner.point), ..corner }),
        );
        self.has_shapes |= inner.has_shapes;
        self.has_stamps |= inner.has_stamps;
    }

    fn insert_curves(&mut self, pending_path: &FinishedPath) {
        let mut curved = std::mem::take(&mut self.curved).into_iter().peekable();
        let way_to = |(index, &corner): (usize, &Corner)| {
            let step = curved.next_if(|&(at, _)| at == index);
            let mut way = step.map_or_else(Vec::new, |(_, step)| pending_path.path(step));
            let end = Corner { point: way.pop().unwrap_or(corner.point), ..corner };
            way.into_iter().map(move |point| Corner { point, is_smooth: true, ..corner }).chain([end])
        };
        self.corners = self.corners.iter().enumerate().flat_map(way_to).collect();
    }
}

impl DrawingBuffer {
    /// An empty buffer that belongs to the same drawing.
    pub fn overlay(&self) -> Self {
        let (repeats, stretch) = (self.repeats.clone(), self.stretch.clone());
        Self { is_overlay: true, id: self.id, repeats, stretch, clip: self.clip, ..Self::default() }
    }

    /// A placement within the open groups, in which the part has groups of its own.
    #[inline]
    pub fn grouped(&self, part: &Part, mut placement: Placement) -> Placement {
        placement.pen.groups =
            if part.summary.has_groups { self.groups.with_instance() } else { self.groups.clone() };
        placement
    }

    /// Empties it. Fills that are open go on, from nothing.
    pub fn wipe(&mut self, serial: u64) {
        let blank =
            Self { id: serial, is_overlay: self.is_overlay, groups: self.groups.clone(), ..self.overlay() };
        let mut old = std::mem::replace(self, blank);
        for Outline { place, tracing, contours_before, .. } in old.fills {
            let style = old.builder.reserved_style(place).cloned();
            let place = style.map(|style| self.builder.reserve_area(style));
            self.fills.extend(place.map(|place| Outline::new(place, tracing, contours_before)));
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

    /// Draws the pending path, and the fills that wait for it. `pen` is the one that the steps inherit from.
    pub fn flush(&mut self, pen: Pen, budget: &Budget) -> Result<()> {
        let pending_path = std::mem::take(&mut self.pending_path).finish(pen);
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
        copy.flush(Pen::PLAIN, budget)?;
        Ok(copy.finish())
    }

    /// The pending path must have been flushed.
    pub fn finish(mut self) -> Arc<Part> {
        self.interrupted_fills.into_values().for_each(|outline| outline.complete(&mut self.builder));
        self.builder.finish()
    }

    /// Transforms what was drawn from each checkpoint to the next by its placement. What is still open goes by the last.
    pub fn relocate(&mut self, spans: &[(Checkpoint, Placement)]) {
        let ends = spans.iter().skip(1).map(|(start, _)| *start).chain([self.builder.checkpoint()]);
        for ((start, placement), end) in spans.iter().zip(ends) {
            self.builder.relocate(*start, end, placement);
        }
        let Some((_, placement)) = spans.last() else { return };
        let corners = self.fills.iter_mut().chain(&mut self.waiting_fills).flat_map(|fill| &mut fill.corners);
        corners.for_each(|corner| corner.point = placement.point(corner.point));
        self.pending_path.relocate(placement);
        self.groups = self.groups.within(&placement.pen.groups).placed(placement.transform);
    }
}
