//! A part is a list of shapes and of placements of other parts. It is stored once, however often
//! it is placed, and carries a summary so that most questions need no expansion.

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::summary::Summary;
use super::{Degrees, Pen, Style};
use crate::limits::grow_stack;

/// Where, how large and with which pen a part is placed.
#[derive(Clone, Debug)]
pub struct Placement {
    /// A rotation or reflection, a uniform scaling and a translation.
    pub transform: DAffine3,
    /// The transform's scale factor, never negative.
    pub scale: f64,
    pub pen: Pen,
}

impl Placement {
    pub const IDENTITY: Self = Self { transform: DAffine3::IDENTITY, scale: 1.0, pen: Pen::INHERITED };

    /// The frame of something placed at `inner` within this frame.
    #[inline]
    pub fn then(&self, inner: &Self) -> Self {
        Self {
            transform: self.transform * inner.transform,
            scale: self.scale * inner.scale,
            pen: inner.pen.within(&self.pen),
        }
    }

    #[inline]
    pub fn point(&self, point: DVec3) -> DVec3 {
        self.transform.transform_point3(point)
    }

    /// With a pen that inherits all. `None` if the frame has no size.
    pub fn inverse(&self) -> Option<Self> {
        let axes = self.transform.matrix3.transpose() / self.scale / self.scale;
        let transform = DAffine3::from_mat3_translation(axes, -(axes * self.transform.translation));
        transform.is_finite().then(|| Self { transform, scale: self.scale.recip(), pen: Pen::INHERITED })
    }
}

/// A circle. With a fill and no stroke it is a dot, which looks round from every side.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub center: DVec3,
    pub radius: f64,
    pub normal: DVec3,
}

impl Disc {
    pub fn flat(center: DVec3, radius: f64) -> Self {
        Self { center, radius, normal: DVec3::Z }
    }

    pub(super) fn placed(&self, placement: &Placement) -> Self {
        let normal = placement.transform.transform_vector3(self.normal).normalize_or(DVec3::Z);
        Self { center: placement.point(self.center), radius: self.radius * placement.scale, normal }
    }

    /// The rim as a closed polyline.
    pub fn rim(&self) -> Vec<DVec3> {
        // Any axis that is rarely a normal will do; it only has to vary smoothly with the normal.
        let across = DVec3::new(1.0, 0.0, 0.012_345).reject_from_normalized(self.normal);
        let across = across.try_normalize().unwrap_or_else(|| self.normal.any_orthonormal_vector());
        let (x, y) = (across * self.radius, self.normal.cross(across) * self.radius);
        let steps = (360.0 / Degrees::ARC_STEP.0) as u16;
        let turns = (0..=steps).map(|step| Degrees(f64::from(step) * Degrees::ARC_STEP.0).sin_cos());
        turns.map(|(sin, cos)| self.center + x * cos + y * sin).collect()
    }
}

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
}

impl Drop for Part {
    /// Parts can nest a million deep.
    fn drop(&mut self) {
        grow_stack(|| self.items.clear());
    }
}
