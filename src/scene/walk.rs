//! Streams a scene's shapes in paint order and world coordinates, expanding instances of reused parts on the way.

use std::sync::Arc;

use glam::DVec3;

use super::part::Item;
use super::{Color, Disc, Part, Pen, Placement, ResolvedStyle, Role};
use crate::error::{Error, Result};
use crate::geometry::{ContourList, Contours, StrokeStyle};
use crate::limits::{Budget, grow_stack};

/// One placement of a part, in world coordinates.
pub struct Instance<'a> {
    pub part: &'a Arc<Part>,
    pub placement: Placement,
}

/// The level of detail at which a walk shows an [`Instance`].
pub enum Detail {
    All,
    Nothing,
    /// Its chord, as it is or with the ink of the whole part.
    OneStroke(Option<LodProxy>),
    /// Hand it over unexpanded, as [`Figure::Part`].
    Whole,
}

/// The mark that has as much ink as a part, in world units.
pub enum LodProxy {
    /// The part's chord, this wide.
    Stroke(Color, f64),
    Dot(Color, Disc),
}

#[derive(Clone, Copy)]
pub enum Figure<'a> {
    /// All the runs of a line have one tone, also where they cross. One that `continues` is more of the
    /// line before it: a long opaque line comes in pieces, which share their end points.
    Line {
        runs: Contours<'a, DVec3>,
        continues: bool,
    },
    Area(Contours<'a, DVec3>),
    /// A dot, or a circle parallel to the xy plane.
    Circle {
        center: DVec3,
        radius: f64,
    },
    Part {
        instance: &'a Instance<'a>,
        continues: bool,
    },
}

impl<'a> Figure<'a> {
    pub fn line(points: &'a [DVec3]) -> Self {
        Self::Line { runs: Contours::one(points), continues: false }
    }

    pub fn area(ring: &'a [DVec3]) -> Self {
        Self::Area(Contours::one(ring))
    }
}

impl<'a> Instance<'a> {
    pub fn whole(part: &'a Arc<Part>) -> Self {
        Self { part, placement: Placement { pen: Pen::PLAIN, ..Placement::IDENTITY } }
    }

    pub fn center(&self) -> DVec3 {
        self.placement.point(self.part.summary.center)
    }

    pub fn radius(&self) -> f64 {
        self.part.summary.radius * self.placement.scale
    }

    /// The radius with the widest stroke included.
    pub fn inked_radius(&self) -> f64 {
        let (summary, pen) = (&self.part.summary, &self.placement.pen);
        self.radius() + summary.widest(pen.width) * summary.ink_reach(pen) * self.placement.scale / 2.0
    }

    /// The style and the ends of the one stroke that can stand for the part.
    pub fn chord(&self) -> Option<(ResolvedStyle, [DVec3; 2])> {
        let ((style, ends), placement) = (self.part.summary.chord.as_ref()?, &self.placement);
        Some((style.resolve(&placement.pen, placement.scale), ends.map(|end| placement.point(end))))
    }

    /// `visit` can end the walk early, with a value of its own type `E`.
    pub fn walk<E: From<Error>>(
        &self,
        budget: &Budget,
        select_lod: impl Fn(&Instance) -> Detail,
        visit: impl FnMut(&ResolvedStyle, Figure) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut walk = Walk {
            budget,
            select_lod,
            visit,
            style: ResolvedStyle::default(),
            line: ContourList::default(),
            tip: None,
            continues: false,
            seen: 0,
        };
        walk.expand(self)?;
        walk.flush()
    }
}

struct Walk<'a, J, V> {
    budget: &'a Budget,
    select_lod: J,
    visit: V,
    /// The line that is being gathered, and its style.
    line: ContourList<DVec3>,
    style: ResolvedStyle,
    /// Where the line has got to, perhaps by way of parts that were not expanded.
    tip: Option<DVec3>,
    continues: bool,
    seen: u64,
}

impl<J: Fn(&Instance) -> Detail, V: FnMut(&ResolvedStyle, Figure) -> Result<(), E>, E: From<Error>>
    Walk<'_, J, V>
{
    const PIECE: usize = 2048;

    fn expand(&mut self, Instance { part, placement }: &Instance) -> Result<(), E> {
        self.budget.check()?;
        for item in &part.items {
            match item {
                Item::Line(style, range) => {
                    for (index, run) in part.contours(range).enumerate() {
                        let points = run.iter().map(|&point| placement.point(point));
                        self.run(style.resolve(&placement.pen, placement.scale), points, index > 0)?;
                    }
                }
                Item::Area(style, range) => {
                    let rings: ContourList<DVec3> = part
                        .contours(range)
                        .map(|ring| ring.iter().map(|&point| placement.point(point)))
                        .collect();
                    let style = ResolvedStyle {
                        stroke_style: StrokeStyle::ROUND,
                        ..style.resolve(&placement.pen, placement.scale)
                    };
                    self.shape(&style, Figure::Area(rings.view()), range.len())?;
                }
                Item::Circle(style, disc) => {
                    let style = ResolvedStyle {
                        stroke_style: StrokeStyle::ROUND,
                        ..style.resolve(&placement.pen, placement.scale)
                    };
                    self.circle(style, disc.placed(placement))?
                }
                Item::Placed(part, inner) => {
                    let instance = Instance { part, placement: placement.then(inner) };
                    match (self.select_lod)(&instance) {
                        Detail::All => grow_stack(|| self.expand(&instance))?,
                        Detail::Nothing => self.pass_over(&instance)?,
                        Detail::OneStroke(proxy) => self.proxy(&instance, proxy)?,
                        Detail::Whole => self.whole(&instance)?,
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether a line in this style from this point is more of the current one.
    #[inline]
    fn runs_on(&self, style: &ResolvedStyle, start: DVec3, size: f64) -> bool {
        // The ends of two placed parts meet only to within rounding.
        let slack = 1e-9 * size + 1e-14 * start.abs().max_element();
        self.tip.is_some_and(|tip| tip.abs_diff_eq(start, slack))
            && *style == self.style
            && style.role != Role::Separate
    }

    /// A line that leaves the view and comes back is still one line: a translucent one keeps its one tone,
    /// and a closed one its last corner, for which it must stay unbroken.
    fn pass_over(&mut self, instance: &Instance) -> Result<(), E> {
        if instance.part.summary.is_one_line
            && !self.can_split()
            && let Some((style, [start, end])) = instance.chord()
            && self.runs_on(&style, start, instance.radius())
        {
            if style.stroke_style != StrokeStyle::ROUND {
                return self.run(style, self.tip.into_iter().chain([end]), false);
            }
            self.tip = Some(end);
        }
        Ok(())
    }

    /// The joint between two pieces of a line shows unless the ink is opaque and the cap and the join round.
    #[inline]
    fn can_split(&self) -> bool {
        self.style.stroke.is_some_and(Color::is_opaque) && self.style.stroke_style == StrokeStyle::ROUND
    }

    fn whole(&mut self, instance: &Instance) -> Result<(), E> {
        let chord = instance.chord().filter(|_| instance.part.summary.is_one_line);
        let continues =
            chord.as_ref().is_some_and(|(style, [start, _])| self.runs_on(style, *start, instance.radius()));
        self.shape(&ResolvedStyle::default(), Figure::Part { instance, continues }, 1)?;
        if let Some((style, [_, end])) = chord {
            (self.style, self.tip, self.continues) = (style, Some(end), true);
        }
        Ok(())
    }

    fn proxy(&mut self, instance: &Instance, proxy: Option<LodProxy>) -> Result<(), E> {
        let Some((last, ends)) = instance.chord() else { return Ok(()) };
        let plain = ResolvedStyle { layer: last.layer, ..ResolvedStyle::default() };
        let (stroke, width) = match proxy {
            Some(LodProxy::Dot(color, disc)) => {
                return self.circle(ResolvedStyle { fill: Some(color), ..plain }, disc);
            }
            Some(LodProxy::Stroke(color, width)) => (Some(color), Some(width)),
            None if last.stroke.is_some() => (last.stroke, last.width),
            None => (last.fill, Some(instance.radius())),
        };
        self.run(ResolvedStyle { stroke, width, ..plain }, ends.into_iter(), false)
    }

    fn circle(&mut self, style: ResolvedStyle, disc: Disc) -> Result<(), E> {
        if style.stroke.is_none() || disc.normal.truncate().length() < 1e-9 {
            return self.shape(&style, Figure::Circle { center: disc.center, radius: disc.radius }, 1);
        }
        let rim = disc.rim();
        self.shape(&style, Figure::area(&rim[1..]), 1)
    }

    /// `after_gap` says that the run belongs to the current line, wherever it starts.
    #[inline]
    fn run(
        &mut self,
        style: ResolvedStyle,
        mut points: impl Iterator<Item = DVec3>,
        after_gap: bool,
    ) -> Result<(), E> {
        let Some(first) = points.next() else { return Ok(()) };
        let second = points.next().unwrap_or(first);
        if !after_gap && !self.runs_on(&style, first, (second - first).abs().max_element()) {
            self.end_line()?;
            self.style = style;
        }
        if after_gap || self.line.is_empty() || self.line.points.last() != self.tip.as_ref() {
            self.line.push([first]);
        }
        let can_split = self.can_split();
        for point in std::iter::once(second).chain(points) {
            if let [.., last] = self.line.points[..]
                && can_split
                && self.line.points.len() > Self::PIECE
                && self.line.breaks.last() != Some(&(self.line.points.len() as u32 - 1))
            {
                self.flush()?;
                self.line.push([last]);
            }
            self.line.points.push(point);
        }
        if !can_split && self.line.view().steps() as u64 > self.budget.limits().segments {
            return self.flush();
        }
        self.tip = self.line.points.last().copied();
        Ok(())
    }

    fn shape(&mut self, style: &ResolvedStyle, figure: Figure, weight: usize) -> Result<(), E> {
        self.end_line()?;
        self.count(weight)?;
        (self.visit)(style, figure)
    }

    #[inline]
    fn end_line(&mut self) -> Result<(), E> {
        self.flush()?;
        (self.tip, self.continues) = (None, false);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), E> {
        if self.line.is_empty() {
            return Ok(());
        }
        self.count(self.line.view().steps())?;
        let continues = std::mem::replace(&mut self.continues, true);
        (self.visit)(&self.style, Figure::Line { runs: self.line.view(), continues })?;
        self.line.clear();
        Ok(())
    }

    fn count(&mut self, weight: usize) -> Result<(), E> {
        self.seen += weight as u64;
        if self.seen > self.budget.limits().segments {
            let hint = "a larger --min-size draws each small reused part as one stroke";
            return Err(self.budget.too_many_segments().note(hint).into());
        }
        self.budget.report_written(self.seen);
        Ok(self.budget.check()?)
    }
}
