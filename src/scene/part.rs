//! A part is the unit of instancing: a list of shapes and of placements of other parts.
//!
//! It is stored once, however often it is placed, and carries a summary so that most questions need no expansion.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::summary::Summary;
use super::{Builder, Disc, Pen, Placement, Reach, Style, Taper, Width, extent};
use crate::geometry::{Aabb3, ContourList, Contours};
use crate::limits::{Charge, grow_stack};

#[derive(Clone)]
pub(super) enum Item {
    Line(Style, Range<u32>),
    /// An empty range holds the place of a fill that is still being walked.
    Area(Style, Range<u32>),
    Circle(Style, Box<Disc>),
    /// The style's width is of no account.
    Taper(Style, Box<Taper>),
    Placed(Arc<Part>, Box<Placement>),
}

impl Item {
    #[inline]
    pub fn pen(&self) -> &Pen {
        match self {
            Self::Line(style, _) | Self::Area(style, _) | Self::Circle(style, _) | Self::Taper(style, _) => {
                &style.pen
            }
            Self::Placed(_, placement) => &placement.pen,
        }
    }

    /// `None` for a placed part.
    pub fn style(&self) -> Option<&Style> {
        match self {
            Self::Line(style, _) | Self::Area(style, _) | Self::Circle(style, _) | Self::Taper(style, _) => {
                Some(style)
            }
            Self::Placed(..) => None,
        }
    }

    pub fn style_mut(&mut self) -> Option<&mut Style> {
        match self {
            Self::Line(style, _) | Self::Area(style, _) | Self::Circle(style, _) | Self::Taper(style, _) => {
                Some(style)
            }
            Self::Placed(..) => None,
        }
    }
}

pub struct Part {
    pub(super) items: Vec<Item>,
    pub(super) points: Vec<DVec3>,
    /// Where in `points` a contour begins that is not the first of its shape.
    breaks: Box<[u32]>,
    /// As in [`Contours`].
    smooth: Box<[bool]>,
    pub summary: Summary,
    charge: Charge,
}

impl Part {
    /// The memory that it takes, without the parts that it places.
    pub fn own_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.items.as_slice()) + size_of_val(self.points.as_slice())
    }

    pub(super) fn new(mut items: Vec<Item>, points: Vec<DVec3>, breaks: Vec<u32>, smooth: Vec<bool>) -> Self {
        items.retain(|item| !matches!(item, Item::Area(_, range) if range.is_empty()));
        // A small part is mostly spare room. That of a large one is never touched.
        let [item_room, point_room] = [(items.len(), items.capacity()), (points.len(), points.capacity())]
            .map(|(used, room)| room.min(used + 8));
        let charge = Charge::of(size_of::<Self>() + bytes_of(item_room, point_room + taper_points(&items)));
        let (breaks, smooth, summary) = (breaks.into(), smooth.into(), Summary::default());
        let mut part = Self { items, points, breaks, smooth, summary, charge };
        part.summary = part.summarize();
        part.tighten_sphere();
        part
    }

    pub fn is_charged(&self) -> bool {
        self.charge.bytes() > 0
    }

    /// Ends the charge for a drawing that the embedder takes over, and for all the parts within it.
    pub fn release_charge(&self) {
        self.charge.release();
        for item in &self.items {
            if let Item::Placed(inner, _) = item
                && inner.is_charged()
            {
                grow_stack(|| inner.release_charge());
            }
        }
    }

    /// A part that holds only this one.
    pub fn placed(self: &Arc<Self>, placement: Placement) -> Arc<Self> {
        let mut builder = Builder::default();
        builder.place(self, placement);
        builder.finish()
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    #[inline]
    pub(super) fn slice(&self, range: &Range<u32>) -> &[DVec3] {
        &self.points[range.start as usize..range.end as usize]
    }

    /// The runs of a line, or the rings of an area.
    #[inline]
    pub(super) fn contours(&self, range: &Range<u32>) -> impl Iterator<Item = Contours<'_, DVec3>> {
        let later = &self.breaks[self.breaks.partition_point(|&at| at <= range.start)..];
        let (mut start, end) = (range.start as usize, range.end as usize);
        let stops = later.iter().map(|&at| at as usize).take_while(move |&at| at < end).chain([end]);
        let all = Contours { points: &self.points, breaks: &[], smooth: &self.smooth };
        stops.map(move |stop| all.slice(std::mem::replace(&mut start, stop)..stop))
    }

    /// A copy of them, with each point moved.
    #[inline]
    pub(super) fn mapped<P>(&self, range: &Range<u32>, place: impl Fn(DVec3) -> P) -> ContourList<P> {
        let mut list = ContourList::default();
        self.contours(range).for_each(|contour| list.append_mapped(contour, &place));
        list
    }

    fn summarize(&self) -> Summary {
        let mut summary = Summary::default();
        let mut has_only_points = true;
        for item in &self.items {
            summary.note_pen(item.pen());
            has_only_points &= matches!(item, Item::Line(..) | Item::Area(..));
            match item {
                Item::Line(style, range) => {
                    let (steps, length) = self.steps_and_length(range);
                    summary.add_line(style, steps, length)
                }
                Item::Area(style, range) => {
                    summary.add_area(style, range.len() as u128, self.steps_and_length(range).1)
                }
                Item::Circle(style, disc) => summary.add_disc(style, disc),
                Item::Taper(style, taper) => {
                    let (steps, length) = steps_and_length(taper.spine.view().iter());
                    summary.add_line(&style.spine(), steps, length);
                    summary.widest_taper = taper.widths.iter().copied().fold(summary.widest_taper, f64::max);
                    let length = steps_and_length(taper.outline.view().iter()).1;
                    summary.add_area(&style.body(), taper.outline.points.len() as u128, length)
                }
                Item::Placed(part, placement) => summary.add_placed(&part.summary, placement),
            }
        }
        if summary.weight == u128::MAX {
            // Its own shapes are too few to count.
            let logs = || self.placements().map(|(inner, _)| inner.summary.log2_weight());
            let most = logs().fold(0.0, f64::max);
            summary.log2_of_vast_weight = most + libm::log2(logs().map(|log| libm::exp2(log - most)).sum());
        }
        let corners = Aabb3::of_spheres(self.points.iter().map(|&point| (point, 0.0)));
        let bounds = if has_only_points { corners } else { corners.union(Aabb3::of_spheres(self.spheres())) };
        summary.bounds = has_only_points.then_some(bounds);
        summary.center = bounds.center();
        let squares = self.points.iter().map(|point| point.distance_squared(summary.center));
        summary.radius = squares.fold(0.0, f64::max).sqrt();
        if !has_only_points {
            let reaches = self.spheres().map(|(at, radius)| at.distance(summary.center) + radius);
            summary.radius = reaches.fold(summary.radius, f64::max);
        }
        let chords = [self.items.first(), self.items.last()].map(|item| self.chord(item?));
        if let [Some((_, [start, _])), Some((style, [_, end]))] = chords {
            summary.chord = Some((style, [start, end]));
        }
        summary.is_one_line = self.is_one_line(summary.radius * 1e-9);
        summary
    }

    /// A sphere round a stretched sphere holds much else, and that excess multiplies from one level to the next. So
    /// once it may have grown large, the part is measured.
    fn tighten_sphere(&mut self) {
        const MOST_EXCESS: f64 = 1000.0;
        /// A heavier part could take too long to measure.
        const MOST_WEIGHT: u128 = 200_000;
        if self.summary.sphere_excess <= MOST_EXCESS || self.summary.weight > MOST_WEIGHT {
            return;
        }
        let sides = |sense: f64| {
            DVec3::AXES.map(|axis| sense * extent::farthest(self, axis * sense, Reach::Bodies, None))
        };
        let bounds = Aabb3 { min: sides(-1.0).into(), max: sides(1.0).into() };
        let radius = bounds.size().length() / 2.0;
        if radius < self.summary.radius {
            (self.summary.center, self.summary.radius) = (bounds.center(), radius);
        }
        self.summary.sphere_excess = 1.0;
    }

    #[inline]
    pub(super) fn steps_and_length(&self, range: &Range<u32>) -> (u128, f64) {
        steps_and_length(self.contours(range).map(|contour| contour.points))
    }

    fn is_one_line(&self, slack: f64) -> bool {
        let mut last: Option<(Style, DVec3)> = None;
        self.items.iter().all(|item| {
            let is_line = match item {
                Item::Line(..) => true,
                // A stretched pen has another shape than its neighbours'.
                Item::Placed(part, placement) => part.summary.is_one_line && !placement.is_stretched,
                _ => false,
            };
            let Some((style, [start, end])) = self.chord(item).filter(|_| is_line) else { return false };
            let runs_on =
                |(before, tip): (Style, DVec3)| before.is_like(&style) && tip.abs_diff_eq(start, slack);
            last.replace((style.clone(), end)).is_none_or(runs_on)
        })
    }

    /// A centre and a radius for each circle, placed part and point of a taper. They hold all that `points` does not.
    fn spheres(&self) -> impl Iterator<Item = (DVec3, f64)> {
        let round = self.items.iter().filter_map(|item| match item {
            Item::Circle(_, disc) => Some((disc.center, disc.radius)),
            Item::Placed(part, placement) => {
                Some((placement.point(part.summary.center), part.summary.radius * placement.scale))
            }
            _ => None,
        });
        let tapers = self
            .items
            .iter()
            .filter_map(|item| if let Item::Taper(_, taper) = item { Some(taper) } else { None });
        let corners = tapers.clone().flat_map(|taper| &taper.outline.points);
        corners.map(|&point| (point, 0.0)).chain(round).chain(tapers.flat_map(|taper| taper.balls()))
    }

    /// An item's style, and its first and last points.
    fn chord(&self, item: &Item) -> Option<(Style, [DVec3; 2])> {
        Some(match item {
            Item::Line(style, range) | Item::Area(style, range) => {
                let points = self.slice(range);
                (style.clone(), [*points.first()?, *points.last()?])
            }
            Item::Circle(style, disc) => (style.clone(), [disc.center; 2]),
            Item::Taper(style, taper) => {
                let width = Width::Fixed(taper.widths.iter().sum::<f64>() / taper.widths.len() as f64);
                let style = Style { pen: Pen { width, ..style.pen.clone() }, ..style.clone() };
                (style, [*taper.spine.points.first()?, *taper.spine.points.last()?])
            }
            Item::Placed(part, placement) => {
                let (style, ends) = part.summary.chord.as_ref()?;
                (style.placed(placement), ends.map(|end| placement.point(end)))
            }
        })
    }
}

/// About how much memory so many items and points take. Some items have a box beside them.
#[inline]
pub(super) fn bytes_of(items: usize, points: usize) -> usize {
    items * (size_of::<Item>() + 64) + points * size_of::<DVec3>()
}

pub(super) fn taper_points(items: &[Item]) -> usize {
    let of_item = |item: &Item| match item {
        Item::Taper(_, taper) => taper.outline.points.len() + taper.spine.points.len(),
        _ => 0,
    };
    items.iter().map(of_item).sum()
}

#[inline]
fn steps_and_length<'a>(contours: impl Iterator<Item = &'a [DVec3]>) -> (u128, f64) {
    let (mut steps, mut length) = (0, 0.0);
    for contour in contours {
        steps += contour.len() as u128 - 1;
        length += contour.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>();
    }
    (steps, length)
}

impl Drop for Part {
    /// Parts can nest a million deep.
    fn drop(&mut self) {
        grow_stack(|| self.items.clear());
    }
}
