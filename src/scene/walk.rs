//! Streams a scene's shapes in paint order and world coordinates, expanding reused parts on the way.

use std::sync::Arc;

use glam::DVec3;

use super::part::Item;
use super::{Disc, Frame, Paint, Part, Pen};
use crate::error::Result;
use crate::limits::{Budget, deeper};

/// One placement of a part, in world coordinates.
pub struct Instance<'a> {
    pub part: &'a Arc<Part>,
    pub frame: Frame,
}

/// How much of an [`Instance`] a walk goes into.
pub enum Detail {
    All,
    Nothing,
    OneStroke,
    /// Hand it over unexpanded, as [`Figure::Part`].
    Whole,
}

#[derive(Clone, Copy)]
pub enum Figure<'a> {
    /// A long line comes in pieces; each after the first `continues` from its own first point.
    Line {
        points: &'a [DVec3],
        continues: bool,
    },
    Area(&'a [DVec3]),
    /// A dot, or a circle parallel to the xy plane.
    Circle {
        center: DVec3,
        radius: f64,
    },
    Part(&'a Instance<'a>),
}

impl<'a> Instance<'a> {
    pub fn whole(part: &'a Arc<Part>) -> Self {
        Self { part, frame: Frame { pen: Pen::PLAIN, ..Frame::IDENTITY } }
    }

    pub fn center(&self) -> DVec3 {
        self.frame.point(self.part.summary.center)
    }

    pub fn radius(&self) -> f64 {
        self.part.summary.radius * self.frame.scale
    }

    pub fn mean_step(&self) -> f64 {
        self.part.summary.length * self.frame.scale / self.part.summary.weight as f64
    }

    /// The radius with the widest stroke included.
    pub fn inked_radius(&self) -> f64 {
        self.radius() + self.part.summary.widest(self.frame.pen.width) * self.frame.scale / 2.0
    }

    pub fn walk(
        &self,
        budget: &Budget,
        judge: impl Fn(&Instance) -> Detail,
        visit: impl FnMut(&Paint, Figure) -> Result<()>,
    ) -> Result<()> {
        let mut walk = Walk {
            budget,
            judge,
            visit,
            paint: Paint::default(),
            line: Vec::new(),
            continues: false,
            seen: 0,
        };
        walk.expand(self)?;
        walk.flush()
    }
}

struct Walk<'a, J, V> {
    budget: &'a Budget,
    judge: J,
    visit: V,
    /// The line that is being gathered, and its paint.
    line: Vec<DVec3>,
    paint: Paint,
    continues: bool,
    seen: u64,
}

impl<J: Fn(&Instance) -> Detail, V: FnMut(&Paint, Figure) -> Result<()>> Walk<'_, J, V> {
    const PIECE: usize = 2048;

    fn expand(&mut self, Instance { part, frame }: &Instance) -> Result<()> {
        self.budget.check()?;
        for item in &part.items {
            match item {
                Item::Line(style, range) => {
                    let points = part.slice(range).iter().map(|&point| frame.point(point));
                    self.line(style.paint(&frame.pen, frame.scale), points)?;
                }
                Item::Area(style, range) => {
                    let points: Vec<DVec3> =
                        part.slice(range).iter().map(|&point| frame.point(point)).collect();
                    self.shape(&style.paint(&frame.pen, frame.scale), Figure::Area(&points), points.len())?;
                }
                Item::Circle(style, disc) => {
                    self.circle(style.paint(&frame.pen, frame.scale), disc.placed(frame))?
                }
                Item::Placed(part, inner) => {
                    let instance = Instance { part, frame: frame.then(inner) };
                    match (self.judge)(&instance) {
                        Detail::All => deeper(|| self.expand(&instance))?,
                        Detail::Nothing => {}
                        Detail::OneStroke => self.chord(&instance)?,
                        Detail::Whole => self.shape(&Paint::default(), Figure::Part(&instance), 1)?,
                    }
                }
            }
        }
        Ok(())
    }

    fn chord(&mut self, instance: &Instance) -> Result<()> {
        let frame = &instance.frame;
        let Some((style, ends)) = &instance.part.summary.chord else { return Ok(()) };
        let paint = style.paint(&frame.pen, frame.scale);
        let stroke = Paint {
            stroke: paint.stroke.or(paint.fill),
            width: if style.stroked { paint.width } else { Some(instance.radius()) },
            layer: paint.layer,
            ..Paint::default()
        };
        self.line(stroke, ends.iter().map(|&end| frame.point(end)))
    }

    fn circle(&mut self, paint: Paint, disc: Disc) -> Result<()> {
        if paint.stroke.is_none() || disc.normal.truncate().length() < 1e-9 {
            return self.shape(&paint, Figure::Circle { center: disc.center, radius: disc.radius }, 1);
        }
        let rim = disc.rim();
        self.shape(&paint, Figure::Area(&rim[1..]), 1)
    }

    fn line(&mut self, paint: Paint, mut points: impl Iterator<Item = DVec3>) -> Result<()> {
        let Some(first) = points.next() else { return Ok(()) };
        let second = points.next().unwrap_or(first);
        // The ends of two placed parts meet only to within rounding.
        let slack = 1e-9 * (second - first).abs().max_element() + 1e-14 * first.abs().max_element();
        if !(self.line.last().is_some_and(|last| last.abs_diff_eq(first, slack)) && paint == self.paint) {
            self.flush()?;
            self.paint = paint;
            self.line.push(first);
        }
        for point in std::iter::once(second).chain(points) {
            if let Some(&last) = self.line.get(Self::PIECE) {
                self.flush()?;
                self.line.push(last);
                self.continues = true;
            }
            self.line.push(point);
        }
        Ok(())
    }

    fn shape(&mut self, paint: &Paint, figure: Figure, weight: usize) -> Result<()> {
        self.flush()?;
        self.count(weight)?;
        (self.visit)(paint, figure)
    }

    fn flush(&mut self) -> Result<()> {
        if self.line.is_empty() {
            return Ok(());
        }
        self.count(self.line.len() - 1)?;
        let continues = std::mem::take(&mut self.continues);
        (self.visit)(&self.paint, Figure::Line { points: &self.line, continues })?;
        self.line.clear();
        Ok(())
    }

    fn count(&mut self, weight: usize) -> Result<()> {
        self.seen += weight as u64;
        if self.seen > self.budget.limits().segments {
            let hint = "a larger --min-size draws each small reused part as one stroke";
            return Err(self.budget.too_many_segments().note(hint));
        }
        self.budget.report_written(self.seen);
        self.budget.check()
    }
}
