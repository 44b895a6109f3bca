//! Capsules and polygons in page coordinates, with z toward the viewer, and the regions where one hides another.

use std::sync::OnceLock;

use glam::{DAffine2, DVec2, DVec3, Vec3Swizzles};

use crate::error::Result;
use crate::field::Grid;
use crate::geometry::{
    ContourList, Contours, Rect, Region, StrokeStyle, Tolerance, clip_to_half_plane, edges,
};
use crate::limits::Budget;

/// Depths that differ by less than this many pixels are equal.
const LEVEL: f64 = 1e-3;

/// All within a radius of a segment. A dot is one with no length.
#[derive(Clone, Copy)]
pub(super) struct Capsule {
    pub ends: [DVec3; 2],
    pub radius: f64,
    /// Perspective makes it so many times as deep as it is wide.
    pub stretch: f64,
}

pub(super) struct PlanarPolygon {
    pub rings: ContourList,
    even_odd: bool,
    /// Its depth at a point is this times (x, y, 1).
    plane: DVec3,
    region: OnceLock<ContourList>,
}

pub(super) enum Solid {
    Capsule(Capsule),
    PlanarPolygon(Box<PlanarPolygon>),
}

impl Capsule {
    /// The transform from the page to coordinates in which it runs along x from the origin, and its length there.
    fn local_transform(&self) -> (DAffine2, f64) {
        let way = (self.ends[1] - self.ends[0]).xy();
        let ahead = way.normalize_or(DVec2::X);
        (DAffine2::from_cols(ahead, ahead.perp(), self.ends[0].xy()).inverse(), way.length())
    }

    /// For a point of the page: the depth of the capsule's front, which stays level beyond its outline, and how far
    /// inside the outline the point is.
    fn surface(&self) -> impl Fn(DVec2) -> (f64, f64) {
        let (to_local, length) = self.local_transform();
        let ([start, end], radius) = (self.ends.map(|end| end.z / self.stretch), self.radius);
        let rise = end - start;
        let (slope, sine) = (rise / length.max(1e-9), rise / libm::hypot(length, rise).max(1e-9));
        move |point| {
            let [along, across] = to_local.transform_point2(point).to_array();
            let half = (radius * radius - across * across).max(0.0);
            let foot = (along + half.sqrt() * sine).clamp(0.0, length.max(1e-9));
            let outside = DVec2::new(along - along.clamp(0.0, length), across).length();
            let depth = start + slope * foot + (half - (along - foot).powi(2)).max(0.0).sqrt();
            (depth * self.stretch, radius - outside)
        }
    }
}

impl PlanarPolygon {
    /// `None` if it is seen edge on.
    pub fn new(rings: Contours<DVec3>, even_odd: bool, normal: DVec3) -> Option<Self> {
        let middle = rings.points.iter().sum::<DVec3>() / rings.points.len() as f64;
        let plane = DVec3::new(-normal.x, -normal.y, normal.dot(middle)) / normal.z;
        let (rings, region) = (ContourList::mapped(rings, |point| point.xy()), OnceLock::new());
        (normal.z.abs() > 1e-6).then_some(Self { rings, even_odd, plane, region })
    }

    fn depth(&self, point: DVec2) -> f64 {
        self.plane.dot(point.extend(1.0))
    }

    /// The separating axis test: whether one of its edges has all of it on one side, and all of `other` on the other.
    fn is_apart_from(&self, other: &Self) -> bool {
        let (own, others) = (&self.rings.points, &other.rings.points);
        let parts = |[from, to]: [DVec2; 2]| {
            let ahead = (to - from).normalize_or_zero();
            let lie = |points: &[DVec2], side: f64| {
                points.iter().all(|point| ahead.perp_dot(point - from) * side > -LEVEL)
            };
            ahead != DVec2::ZERO && [1.0, -1.0].into_iter().any(|side| lie(own, side) && lie(others, -side))
        };
        own.len() <= 16 && edges(own).any(parts)
    }
}

impl Solid {
    /// Its bounding box on the page, and its least and greatest depth.
    pub fn bounds(&self) -> (Rect, [f64; 2]) {
        match self {
            Self::Capsule(Capsule { ends: [from, to], radius, stretch }) => (
                Rect::bounding(&[from.xy(), to.xy()]).inflate(*radius),
                [from.z.min(to.z), from.z.max(to.z) + radius * stretch],
            ),
            Self::PlanarPolygon(polygon) => {
                let depths = polygon.rings.points.iter().map(|&point| polygon.depth(point));
                let span =
                    depths.fold([f64::MAX, f64::MIN], |[far, near], depth| [far.min(depth), near.max(depth)]);
                (Rect::bounding(&polygon.rings.points), span)
            }
        }
    }

    /// Rings that wind once round what it covers of the window.
    pub fn outline(&self, window: Rect) -> ContourList {
        let tolerance = Tolerance { max_error: 0.03, within: window };
        match self {
            Self::Capsule(Capsule { ends, radius, .. }) => {
                let ends = ends.map(|end| end.xy());
                let ring = StrokeStyle::ROUND.outline(Contours::one(&ends), 2.0 * radius, tolerance);
                window.clip_polygons(ring.view())
            }
            Self::PlanarPolygon(polygon) => {
                let region = || {
                    Region::of(window.clip_polygons(polygon.rings.view()).view(), polygon.even_odd).rings()
                };
                polygon.region.get_or_init(region).clone()
            }
        }
    }

    /// Rings round where it is in front of another, and perhaps round more outside that other. In one plane, it is
    /// in front if it `is_later`.
    pub fn hiding(&self, other: &Self, is_later: bool, window: Rect, budget: &Budget) -> Result<ContourList> {
        let nothing = Ok(ContourList::default());
        match (self, other) {
            (Self::PlanarPolygon(own), Self::PlanarPolygon(other)) => {
                let lead = |point: DVec2| own.depth(point) - other.depth(point);
                let stays = |polygon: &PlanarPolygon, test: fn(f64) -> bool| {
                    polygon.rings.points.iter().all(|&point| test(lead(point)))
                };
                if own.is_apart_from(other) || other.is_apart_from(own) {
                    nothing
                } else if stays(own, |lead| lead.abs() < LEVEL) || stays(other, |lead| lead.abs() < LEVEL) {
                    if is_later { Ok(self.outline(window)) } else { nothing }
                } else if stays(own, |lead| lead < LEVEL) || stays(other, |lead| lead < LEVEL) {
                    nothing
                } else {
                    Ok(self
                        .outline(window)
                        .view()
                        .iter()
                        .map(|ring| clip_to_half_plane(ring, lead))
                        .collect())
                }
            }
            // A line that lies on a plane, or stands on it, shows whole.
            (Self::PlanarPolygon(own), Self::Capsule(Capsule { ends, .. }))
                if ends[0] != ends[1] && ends.iter().all(|end| end.z > own.depth(end.xy()) - 0.05) =>
            {
                nothing
            }
            (Self::PlanarPolygon(polygon), Self::Capsule(capsule))
            | (Self::Capsule(capsule), Self::PlanarPolygon(polygon)) => {
                let surface = capsule.surface();
                let (side, across) = if let Self::Capsule(_) = self { (1.0, other) } else { (-1.0, self) };
                let lead = |point: DVec2| {
                    let (depth, inside) = surface(point);
                    ((depth - polygon.depth(point)) * side, inside)
                };
                self.sampled(capsule, across, lead, window, budget)
            }
            (Self::Capsule(own), Self::Capsule(behind)) => {
                // At a joint, two steps are left to lie on each other.
                let is_step = |capsule: &Capsule| capsule.ends[0] != capsule.ends[1];
                let meet =
                    own.ends.iter().any(|end| behind.ends.iter().any(|other| end.abs_diff_eq(*other, LEVEL)));
                let is_joint = meet && is_step(own) && is_step(behind);
                let tie_break = if is_later { -LEVEL } else { LEVEL };
                let slack = if is_joint { own.radius.min(behind.radius) / 2.0 } else { tie_break };
                let (front, back) = (own.surface(), behind.surface());
                let lead = |point: DVec2| {
                    let (front, back) = (front(point), back(point));
                    (front.0 - back.0 - slack, front.1.min(back.1))
                };
                let (thinner, thicker) =
                    if own.radius < behind.radius { (own, other) } else { (behind, self) };
                self.sampled(thinner, thicker, lead, window, budget)
            }
        }
    }

    /// [`Self::hiding`] by marching squares, on a grid along `capsule` where `across` crosses it. `lead` gives how
    /// far `self` is in front at a point, and how far that point lies inside the capsules.
    fn sampled(
        &self,
        capsule: &Capsule,
        across: &Self,
        lead: impl Fn(DVec2) -> (f64, f64),
        window: Rect,
        budget: &Budget,
    ) -> Result<ContourList> {
        /// The spacing of the samples in pixels, which trades the smoothness of a cut against time.
        const CELL: f64 = 1.5;
        let (inward, length) = capsule.local_transform();
        let inner = |point: DVec2| inward.transform_point2(point);
        let own = Rect::bounding(&[DVec2::ZERO, DVec2::X * length]).inflate(capsule.radius);
        let crossed = match across {
            Self::Capsule(Capsule { ends, radius, .. }) => own
                .inflate(*radius)
                .clip_segment(ends.map(|end| inner(end.xy())))
                .map(|ends| Rect::bounding(&ends).inflate(*radius)),
            Self::PlanarPolygon(polygon) => Some(Rect::bounding(
                &own.clip_polygons(ContourList::mapped(polygon.rings.view(), inner).view()).points,
            )),
        };
        let shared = crossed.and_then(|crossed| {
            own.intersect(crossed)?.intersect(Rect::bounding(&window.corners().map(inner)))
        });
        let Some(shared) = shared else { return Ok(ContourList::default()) };
        let counts = (shared.size() / CELL).ceil().clamp(DVec2::splat(2.0), DVec2::splat(120.0));
        let (cell, outward, columns) = (shared.size() / counts, inward.inverse(), counts.x as usize + 3);
        // A border of samples that are behind closes every contour.
        let mut values = vec![-1e3; columns * (counts.y as usize + 3)];
        let (mut is_ever_in_front, mut is_ever_behind) = (false, false);
        for row in 0..=counts.y as usize {
            for column in 0..columns - 2 {
                let point = shared.min + cell * DVec2::new(column as f64, row as f64);
                let (lead, inside) = lead(outward.transform_point2(point));
                values[(row + 1) * columns + column + 1] = lead;
                let side = if lead > 0.0 { &mut is_ever_in_front } else { &mut is_ever_behind };
                *side |= inside > -cell.min_element() / 2.0;
            }
        }
        if !is_ever_in_front {
            return Ok(ContourList::default());
        }
        if !is_ever_behind {
            return Ok(self.outline(window));
        }
        let grid = Grid { bounds: Rect { min: shared.min - cell, max: shared.max + cell }, columns, values };
        let lines = grid.lines(0.0, budget)?;
        let front: ContourList =
            lines.iter().map(|line| line.iter().map(|&point| outward.transform_point2(point))).collect();
        Ok(Region::combine(self.outline(window).view(), front.view(), true).rings())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A square of side 2 in the plane z = x.
    fn ramp(left: f64) -> PlanarPolygon {
        let corners = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]
            .map(|[x, y]: [f64; 2]| DVec3::new(left + x, y, left + x));
        PlanarPolygon::new(Contours::one(&corners), false, DVec3::new(-1.0, 0.0, 1.0)).unwrap()
    }

    #[test]
    fn the_front_of_a_capsule_is_round() {
        // 3 off the axis, a radius of 5 rises by 4, and the outline is 2 away.
        let capsule = Capsule { ends: [DVec3::ZERO, DVec3::X * 10.0], radius: 5.0, stretch: 1.0 };
        assert_eq!(capsule.surface()(DVec2::new(5.0, 3.0)), (4.0, 2.0));
    }

    #[test]
    fn depth_follows_the_plane_of_a_polygon() {
        assert_eq!(ramp(0.0).depth(DVec2::new(1.5, 7.0)), 1.5);
    }

    #[test]
    fn polygons_that_only_share_an_edge_are_apart() {
        assert!(ramp(0.0).is_apart_from(&ramp(2.0)));
        assert!(!ramp(0.0).is_apart_from(&ramp(1.0)));
    }
}
