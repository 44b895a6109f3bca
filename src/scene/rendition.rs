//! What a walk can be asked for, and the figures that it gives.

use std::cell::RefCell;

use glam::DVec3;

use super::{Color, Disc, GroupTree, Instance, Taper};
use crate::geometry::Contours;

/// The form in which a walk gives the shapes that have several: tapers, and stretched circles and wide lines.
#[derive(Clone, Copy)]
pub struct Rendition<'a> {
    /// In 3D a taper is tubes, a stretched dot is an ellipsoid, and a stretched pen stays round.
    pub is_solid: bool,
    /// In world units: how far an ellipse's polygon may stray from it.
    pub tolerance: f64,
    /// Multiplies the sides of an ellipsoid. It is a power of two, from a half up.
    pub facets: f64,
    /// A stretched pen that is further than this from round, in world units, draws a body and a spine.
    pub pen_tolerance: f64,
    /// Whether a flat taper comes as a [`Figure::Taper`], rather than as its body and its spine.
    pub keeps_tapers: bool,
    /// Whether figures tell which of their points are smooth.
    pub keeps_curves: bool,
    /// If there is one, styles tell their groups in it, and a line is split where its group changes.
    pub groups: Option<&'a RefCell<GroupTree>>,
    /// The same for the nodes of the skeleton.
    pub keeps_nodes: bool,
}

impl Rendition<'_> {
    /// For measuring and combining flat shapes, where a line is a line whatever its pen.
    pub const GEOMETRY: Self = Self {
        is_solid: false,
        tolerance: 0.0,
        facets: 1.0,
        pen_tolerance: f64::INFINITY,
        keeps_tapers: false,
        keeps_curves: true,
        groups: None,
        keeps_nodes: false,
    };

    /// For a picture in which a pixel is this many world units.
    pub fn for_pixel(size: f64, is_solid: bool) -> Self {
        Self {
            is_solid,
            tolerance: size / 100.0,
            pen_tolerance: size / 20.0,
            keeps_curves: false,
            ..Self::GEOMETRY
        }
    }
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
    /// A dot, or a circle that is parallel to the xy plane, has the z axis as its normal.
    Circle(Disc),
    /// Only if the [`Rendition`] asks for it.
    Taper(&'a Taper),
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
