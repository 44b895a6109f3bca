//! Collects shapes, in paint order, into a part.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::part::Item;
use super::{Disc, Figure, Fill, Part, Pen, Placement, Style};
use crate::geometry::{ContourList, Contours};

#[derive(Clone, Default)]
pub struct Builder {
    items: Vec<Item>,
    points: Vec<DVec3>,
    /// Where in `points` a contour begins that is not the first of its shape.
    breaks: Vec<u32>,
    /// The point from which a step extends the last item. After a dash it lies across the gap.
    tip: Option<DVec3>,
}

/// How many items and points a builder had at some time.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint {
    items: usize,
    points: usize,
}

/// Places in the paint order, for shapes that come later.
#[derive(Clone, Copy)]
pub struct ReservedRange {
    start: usize,
    end: usize,
}

impl Builder {
    /// Points are indexed by `u32`, and a segment has at most two.
    pub const MOST_SEGMENTS: u64 = 2_000_000_000;

    /// Adds a segment, which extends the last line if it starts at its tip in the same style.
    #[inline]
    pub fn step(&mut self, style: Style, from: DVec3, to: DVec3) {
        if let Some(Item::Line(last, range)) = self.items.last_mut()
            && self.tip == Some(from)
            && *last == style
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
            let range = self.store(Contours::one(&[from, to]));
            self.items.push(Item::Line(style, range));
        }
        self.tip = Some(to);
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
            Figure::Circle { center, radius } => return self.circle(style, Disc::flat(center, radius)),
            Figure::Part { instance, .. } => return self.place(instance.part, instance.placement.clone()),
        };
        self.items.push(item);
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
        if let Item::Line(style, _) | Item::Area(style, _) | Item::Circle(style, _) = &mut item {
            style.pen = pen;
        }
        if let Item::Line(_, range) | Item::Area(_, range) = &mut item {
            let contours: ContourList<DVec3> = part.contours(range).map(|run| run.iter().copied()).collect();
            *range = self.store(contours.view());
        }
        self.items.push(item);
    }

    /// The number of its points and its shapes.
    pub fn memory_cost(&self) -> usize {
        self.points.len() + self.items.len()
    }

    pub fn circle(&mut self, style: Style, disc: Disc) {
        self.items.push(Item::Circle(style, Box::new(disc)));
    }

    pub fn place(&mut self, part: &Arc<Part>, placement: Placement) {
        if !part.is_empty() {
            self.items.push(Item::Placed(part.clone(), Box::new(placement)));
        }
    }

    /// Keeps a place in the paint order for an area whose outline is not known yet.
    pub fn reserve_area(&mut self, style: Style) -> Checkpoint {
        let place = self.checkpoint();
        self.items.push(Item::Area(style, 0..0));
        place
    }

    pub fn reserve(&mut self, style: &Style, shapes: usize) -> ReservedRange {
        let start = self.items.len();
        for _ in 0..shapes {
            self.reserve_area(style.clone());
        }
        ReservedRange { start, end: self.items.len() }
    }

    pub fn ends_with(&self, reserved: ReservedRange) -> bool {
        reserved.end == self.items.len()
    }

    /// Moves the shapes that were added since `start` into a reserved range, as a part if they are too many for it.
    pub fn fill_reserved(&mut self, reserved: ReservedRange, start: Checkpoint) {
        if self.items.len() - start.items > reserved.end - reserved.start {
            let part = self.split_off(start);
            self.place(&part, Placement::IDENTITY);
        }
        let added = start.items..self.items.len();
        added.zip(reserved.start..).for_each(|(from, to)| self.items.swap(from, to));
        self.items.truncate(start.items);
        self.tip = None;
    }

    /// The style of a reserved area.
    pub fn reserved_style(&mut self, place: Checkpoint) -> Option<&mut Style> {
        match self.items.get_mut(place.items) {
            Some(Item::Area(style, _)) => Some(style),
            _ => None,
        }
    }

    pub fn complete_area(&mut self, place: Checkpoint, outline: &[DVec3]) {
        let stored = self.store(Contours::one(outline));
        if let Some(Item::Area(_, range)) = self.items.get_mut(place.items) {
            *range = stored;
        }
    }

    #[inline]
    fn store(&mut self, Contours { points, breaks }: Contours<DVec3>) -> Range<u32> {
        let start = self.points.len() as u32;
        self.points.extend_from_slice(points);
        self.breaks.extend(breaks.iter().map(|at| start + at));
        self.tip = None;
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
        let kept = self.breaks.partition_point(|&at| at as usize <= start.points);
        let breaks = self.breaks.drain(kept..).map(|at| at - start.points as u32).collect();
        Arc::new(Part::new(items, self.points.drain(start.points..).collect(), breaks))
    }

    /// Moves what was drawn between two checkpoints from `placement`'s coordinates into the builder's.
    pub fn relocate(&mut self, start: Checkpoint, end: Checkpoint, placement: &Placement) {
        for point in &mut self.points[start.points..end.points] {
            *point = placement.point(*point);
        }
        let placed = |style: &Style| style.placed(&placement.pen, placement.scale);
        for item in &mut self.items[start.items..end.items] {
            match item {
                Item::Line(style, _) | Item::Area(style, _) => *style = placed(style),
                Item::Circle(style, disc) => (*style, **disc) = (placed(style), disc.placed(placement)),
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

    pub fn finish(self) -> Arc<Part> {
        if let [Item::Placed(part, placement)] = &self.items[..]
            && placement.transform == Placement::IDENTITY.transform
            && placement.pen == Placement::IDENTITY.pen
        {
            return part.clone();
        }
        Arc::new(Part::new(self.items, self.points, self.breaks))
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
