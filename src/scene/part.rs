//! A part is the unit of instancing: a list of shapes and of placements of other parts.
//!
//! It is stored once, however often it is placed, and carries a summary so that most questions need no expansion.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::summary::Summary;
use super::{Disc, Pen, Placement, Style};
use crate::geometry::Aabb3;
use crate::limits::grow_stack;

#[derive(Clone)]
pub(super) enum Item {
    Line(Style, Range<u32>),
    /// An empty range holds the place of a fill that is still being walked.
    Area(Style, Range<u32>),
    Circle(Style, Box<Disc>),
    Placed(Arc<Part>, Box<Placement>),
}

impl Item {
    #[inline]
    pub fn pen(&self) -> &Pen {
        match self {
            Self::Line(style, _) | Self::Area(style, _) | Self::Circle(style, _) => &style.pen,
            Self::Placed(_, placement) => &placement.pen,
        }
    }
}

pub struct Part {
    pub(super) items: Vec<Item>,
    pub(super) points: Vec<DVec3>,
    /// Where in `points` a contour begins that is not the first of its shape.
    breaks: Vec<u32>,
    pub summary: Summary,
}

impl Part {
    /// The memory that it takes, without the parts that it places.
    pub fn own_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.items.as_slice()) + size_of_val(self.points.as_slice())
    }

    pub(super) fn new(mut items: Vec<Item>, points: Vec<DVec3>, breaks: Vec<u32>) -> Self {
        items.retain(|item| !matches!(item, Item::Area(_, range) if range.is_empty()));
        let mut part = Self { items, points, breaks, summary: Summary::default() };
        part.summary = part.summarize();
        part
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
    pub(super) fn contours(&self, range: &Range<u32>) -> impl Iterator<Item = &[DVec3]> {
        let later = &self.breaks[self.breaks.partition_point(|&at| at <= range.start)..];
        let (mut start, end) = (range.start, range.end);
        let stops = later.iter().copied().take_while(move |&at| at < end).chain([end]);
        stops.map(move |stop| self.slice(&(std::mem::replace(&mut start, stop)..stop)))
    }

    fn summarize(&self) -> Summary {
        let mut summary = Summary::default();
        let mut has_only_points = true;
        for item in &self.items {
            summary.has_z_index |= item.pen().z_index.is_some();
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
                Item::Placed(part, placement) => summary.add_placed(&part.summary, placement),
            }
        }
        let bounds = Aabb3::of_spheres(self.spheres());
        summary.bounds = has_only_points.then_some(bounds);
        summary.center = bounds.center();
        let reaches = self.spheres().map(|(at, radius)| at.distance(summary.center) + radius);
        summary.radius = reaches.fold(0.0, f64::max);
        let chords = [self.items.first(), self.items.last()].map(|item| self.chord(item?));
        if let [Some((_, [start, _])), Some((style, [_, end]))] = chords {
            summary.chord = Some((style, [start, end]));
        }
        summary.is_one_line = self.is_one_line(summary.radius * 1e-9);
        summary
    }

    #[inline]
    fn steps_and_length(&self, range: &Range<u32>) -> (u128, f64) {
        let (mut steps, mut length) = (0, 0.0);
        for contour in self.contours(range) {
            steps += contour.len() as u128 - 1;
            length += contour.windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>();
        }
        (steps, length)
    }

    fn is_one_line(&self, slack: f64) -> bool {
        let mut last: Option<(Style, DVec3)> = None;
        self.items.iter().all(|item| {
            let is_line = match item {
                Item::Line(..) => true,
                Item::Placed(part, _) => part.summary.is_one_line,
                _ => false,
            };
            let Some((style, [start, end])) = self.chord(item).filter(|_| is_line) else { return false };
            let runs_on =
                |(before, tip): (Style, DVec3)| before.is_like(&style) && tip.abs_diff_eq(start, slack);
            last.replace((style.clone(), end)).is_none_or(runs_on)
        })
    }

    /// A centre and a radius for each point, circle and placed part. Together they hold everything.
    fn spheres(&self) -> impl Iterator<Item = (DVec3, f64)> {
        let round = self.items.iter().filter_map(|item| match item {
            Item::Circle(_, disc) => Some((disc.center, disc.radius)),
            Item::Placed(part, placement) => {
                Some((placement.point(part.summary.center), part.summary.radius * placement.scale))
            }
            _ => None,
        });
        self.points.iter().map(|&point| (point, 0.0)).chain(round)
    }

    /// An item's style, and its first and last points.
    fn chord(&self, item: &Item) -> Option<(Style, [DVec3; 2])> {
        Some(match item {
            Item::Line(style, range) | Item::Area(style, range) => {
                let points = self.slice(range);
                (style.clone(), [*points.first()?, *points.last()?])
            }
            Item::Circle(style, disc) => (style.clone(), [disc.center; 2]),
            Item::Placed(part, placement) => {
                let (style, ends) = part.summary.chord.as_ref()?;
                (style.placed(&placement.pen, placement.scale), ends.map(|end| placement.point(end)))
            }
        })
    }
}

impl Drop for Part {
    /// Parts can nest a million deep.
    fn drop(&mut self) {
        grow_stack(|| self.items.clear());
    }
}
