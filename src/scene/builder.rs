//! Collects shapes, in paint order, into a part.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::part::{Item, bytes_of, taper_points};
use super::{Disc, Figure, Fill, Knot, Part, Pen, Placement, Role, Style, Taper};
use crate::geometry::{ContourList, Contours, Join};
use crate::limits::Charge;

#[derive(Clone, Default)]
pub struct Builder {
    items: Vec<Item>,
    points: Vec<DVec3>,
    /// Where in `points` a contour begins that is not the first of its shape.
    breaks: Vec<u32>,
    /// As in [`Contours`].
    smooth: Vec<bool>,
    /// The point from which a step extends the last item. After a dash it lies across the gap.
    tip: Option<DVec3>,
    /// Tapers hold their own points.
    taper_points: usize,
    charge: Charge,
}

/// How many items and points a builder had at some time.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint {
    items: usize,
    points: usize,
}

/// A place in the paint order, for shapes that come later.
#[derive(Clone, Copy)]
pub struct ReservedPlace(usize);

impl Builder {
    /// Points are indexed by `u32`, and a segment has at most two.
    pub const MOST_SEGMENTS: u64 = 2_000_000_000;

    /// Adds a segment, which extends the last line if it starts at its tip in the same style.
    #[inline(always)]
    pub fn step(&mut self, style: Style, from: DVec3, to: DVec3) {
        if let Some(Item::Line(last, range)) = self.items.last_mut()
            && self.tip == Some(from)
            && (*last == style || last.overruns(&style, &Pen::INHERITED))
        {
            if self.points.last() != Some(&from) {
                self.breaks.push(self.points.len() as u32);
                self.points.push(from);
            }
            self.points.push(to);
            range.end = self.points.len() as u32;
        } else {
            reserve_ahead(&mut self.items);
            reserve_ahead(&mut self.points);
            let start = self.points.len() as u32;
            self.points.push(from);
            self.points.push(to);
            self.items.push(Item::Line(style, start..start + 2));
        }
        self.tip = Some(to);
        self.note_growth();
    }

    #[inline(always)]
    fn note_growth(&mut self) {
        self.charge.raise_to(bytes_of(self.items.len(), self.points.len() + self.taper_points));
    }

    #[inline]
    fn push(&mut self, item: Item) {
        self.items.push(item);
        self.note_growth();
    }

    /// Makes the end of the last step a smooth point, if it is here.
    #[inline]
    pub fn smooth_at(&mut self, point: DVec3) {
        if self.tip == Some(point) && self.points.last() == Some(&point) {
            self.smooth.resize(self.points.len() - 1, false);
            self.smooth.push(true);
        }
    }

    /// Leaves a gap in the line that ends at `from`, which stays one line.
    pub fn skip(&mut self, from: DVec3, to: DVec3) {
        self.tip = (self.tip == Some(from)).then_some(to);
    }

    pub fn end_line(&mut self) {
        self.tip = None;
    }

    /// A line that `continues` becomes further runs of the last one, if that has its style.
    pub fn add(&mut self, style: Style, figure: Figure) {
        let item = match figure {
            Figure::Line { runs, .. } if runs.points.is_empty() => return,
            Figure::Line { runs, continues } => {
                let stored = self.store(runs);
                if let Some(Item::Line(last, range)) = self.items.last_mut()
                    && continues
                    && (*last == style && range.end == stored.start)
                {
                    range.end = stored.end;
                    return self.breaks.insert(self.breaks.len() - runs.breaks.len(), stored.start);
                }
                Item::Line(style, stored)
            }
            Figure::Area(rings) => Item::Area(style, self.store(rings)),
            Figure::Circle(disc) => return self.circle(style, disc),
            Figure::Taper(taper) => return self.taper(style, taper.clone()),
            Figure::Part { instance, .. } => return self.place(instance.part, instance.placement.clone()),
        };
        self.push(item);
    }

    /// An area's own stroke has round joins, so one that may have others becomes a closed line.
    pub fn add_polygon(&mut self, style: Style, rings: Contours<DVec3>) {
        if !style.stroked || style.pen.join == Some(Join::Round) {
            return self.add(style, Figure::Area(rings));
        }
        self.add(Style { stroked: false, ..style.clone() }, Figure::Area(rings));
        let runs = rings.closed();
        self.add(Style { fill: Fill::None, ..style }, Figure::Line { runs: runs.view(), continues: false });
    }

    /// Adds contours in the plane z = 0: an area if the style has a fill, or else a line.
    pub fn add_flat(&mut self, style: Style, contours: Contours) {
        if style.fill != Fill::None {
            return self.add_flat_area(style, contours);
        }
        let runs = ContourList::mapped(contours, |point| point.extend(0.0));
        self.add(style, Figure::Line { runs: runs.view(), continues: false });
    }

    pub fn add_flat_area(&mut self, style: Style, rings: Contours) {
        self.add(style, Figure::Area(ContourList::mapped(rings, |point| point.extend(0.0)).view()));
    }

    /// Adds a shape of another part, with another pen.
    pub(super) fn copy(&mut self, part: &Part, item: &Item, pen: Pen) {
        let mut item = item.clone();
        if let Some(style) = item.style_mut() {
            style.pen = pen;
        }
        if let Item::Line(_, range) | Item::Area(_, range) = &mut item {
            *range = self.store(part.mapped(range, |point| point).view());
        }
        self.push(item);
    }

    /// The number of its points and its shapes.
    pub fn memory_cost(&self) -> usize {
        self.points.len() + self.items.len() + self.taper_points
    }

    pub fn taper(&mut self, style: Style, taper: Taper) {
        self.taper_points += taper.outline.points.len() + taper.spine.points.len();
        self.push(Item::Taper(style, Box::new(taper)));
    }

    /// Makes the last shape a taper with this run of its spine, if that is a stroke's body or a taper already.
    /// Returns whether it was.
    pub fn add_spine(&mut self, style: Style, run: &[Knot]) -> bool {
        if let Some(Item::Area(body, range)) = self.items.last()
            && body.role == Role::Body
        {
            let outline = self.take_points(range.start as usize);
            self.items.pop();
            self.taper(style, Taper { outline, ..Taper::default() });
        }
        let Some(Item::Taper(_, taper)) = self.items.last_mut() else { return false };
        taper.push_run(run);
        true
    }

    pub fn circle(&mut self, style: Style, disc: Disc) {
        self.push(Item::Circle(style, Box::new(disc)));
    }

    pub fn place(&mut self, part: &Arc<Part>, placement: Placement) {
        if !part.is_empty() {
            self.push(Item::Placed(part.clone(), Box::new(placement)));
        }
    }

    /// Keeps a place in the paint order for an area whose outline is not known yet.
    pub fn reserve_area(&mut self, style: Style) -> Checkpoint {
        let place = self.checkpoint();
        self.push(Item::Area(style, 0..0));
        place
    }

    pub fn reserve(&mut self, style: &Style) -> ReservedPlace {
        ReservedPlace(self.reserve_area(style.clone()).items)
    }

    pub fn ends_with(&self, reserved: ReservedPlace) -> bool {
        reserved.0 + 1 == self.items.len()
    }

    /// Moves the shapes that were added since `start` into a reserved place, as a part if there are several.
    pub fn fill_reserved(&mut self, reserved: ReservedPlace, start: Checkpoint) {
        if self.items.len() > start.items + 1 {
            let part = self.split_off(start);
            self.place(&part, Placement::IDENTITY);
        }
        if self.items.len() > start.items {
            self.items.swap_remove(reserved.0);
        }
        self.tip = None;
    }

    /// The style of a reserved area.
    pub fn reserved_style(&mut self, place: Checkpoint) -> Option<&mut Style> {
        match self.items.get_mut(place.items) {
            Some(Item::Area(style, _)) => Some(style),
            _ => None,
        }
    }

    pub fn complete_area(&mut self, place: Checkpoint, rings: Contours<DVec3>) {
        let stored = self.store(rings);
        if let Some(Item::Area(_, range)) = self.items.get_mut(place.items) {
            *range = stored;
        }
    }

    #[inline]
    fn store(&mut self, Contours { points, breaks, smooth }: Contours<DVec3>) -> Range<u32> {
        let start = self.points.len() as u32;
        if !smooth.is_empty() {
            self.smooth.resize(self.points.len(), false);
            self.smooth.extend_from_slice(smooth);
        }
        self.points.extend_from_slice(points);
        self.breaks.extend(breaks.iter().map(|at| start + at));
        self.tip = None;
        self.note_growth();
        start..self.points.len() as u32
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        self.tip = None;
        Checkpoint { items: self.items.len(), points: self.points.len() }
    }

    /// Takes everything since `start` out, as a part of its own.
    pub fn split_off(&mut self, start: Checkpoint) -> Arc<Part> {
        let mut items: Vec<Item> = self.items.drain(start.items..).collect();
        for item in &mut items {
            if let Item::Line(_, range) | Item::Area(_, range) = item {
                let rebased = |index: u32| index.saturating_sub(start.points as u32);
                *range = rebased(range.start)..rebased(range.end);
            }
        }
        self.tip = None;
        self.taper_points = self.taper_points.saturating_sub(taper_points(&items));
        let ContourList { points, breaks, smooth } = self.take_points(start.points);
        Arc::new(Part::new(items, points, breaks, smooth))
    }

    fn take_points(&mut self, start: usize) -> ContourList<DVec3> {
        let kept = self.breaks.partition_point(|&at| at as usize <= start);
        ContourList {
            points: self.points.drain(start..).collect(),
            breaks: self.breaks.drain(kept..).map(|at| at - start as u32).collect(),
            smooth: self.smooth.drain(start.min(self.smooth.len())..).collect(),
        }
    }

    /// Moves what was drawn between two checkpoints from `placement`'s coordinates into the builder's. It must not
    /// be stretched.
    pub fn relocate(&mut self, start: Checkpoint, end: Checkpoint, placement: &Placement) {
        for point in &mut self.points[start.points..end.points] {
            *point = placement.point(*point);
        }
        let placed = |style: &Style| style.placed(placement);
        for item in &mut self.items[start.items..end.items] {
            match item {
                Item::Line(style, _) | Item::Area(style, _) => *style = placed(style),
                Item::Circle(style, disc) => (*style, **disc) = (placed(style), disc.placed(placement)),
                Item::Taper(style, taper) => (*style, **taper) = (placed(style), taper.placed(placement)),
                Item::Placed(_, inner) => **inner = placement.then(inner),
            }
        }
    }

    /// Turns everything so far into a part, and goes on from a single placement of it. Taking a
    /// scene and copying a sealed builder then cost nothing. No area may be reserved.
    pub fn seal(&mut self) -> Arc<Part> {
        let part = std::mem::take(self).finish();
        self.place(&part, Placement::IDENTITY);
        part
    }

    pub fn finish(mut self) -> Arc<Part> {
        if let [Item::Placed(part, placement)] = &self.items[..]
            && placement.is_identity()
        {
            return part.clone();
        }
        // A fractal may make a million parts of a shape or two, each in a stretch of its own.
        if self.items.len() < 8 {
            self.items.shrink_to_fit();
        }
        drop(self.charge);
        Arc::new(Part::new(self.items, self.points, self.breaks, self.smooth))
    }
}

/// Doubling a large drawing's storage again and again spends a fifth of the time on copying it and
/// on clearing pages, whereas room that is never touched costs nothing. So from 32,768 items to about two million,
/// a vector that is nearly full grows eightfold.
#[inline]
fn reserve_ahead<T>(items: &mut Vec<T>) {
    if items.capacity() - items.len() < 64 && (1 << 15..1 << 21).contains(&items.len()) {
        items.reserve(7 * items.len());
    }
}
