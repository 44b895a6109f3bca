//! Shapes in the page's space, with z toward the viewer, and where one is in front of another.

use std::sync::OnceLock;

use glam::{DAffine2, DVec2, DVec3, Vec3Swizzles};

use crate::error::Result;
use crate::field::Grid;
use crate::geometry::{ContourList, Contours, Fineness, Nib, Rect, Region, edges, side_of};
use crate::limits::Budget;

/// Depths that differ by less than this many pixels are equal.
const LEVEL: f64 = 1e-3;

/// All within a radius of a segment. A dot is one with no length.
#[derive(Clone, Copy)]
pub(super) struct Rod {
    pub ends: [DVec3; 2],
    pub radius: f64,
    /// Perspective makes it so many times as deep as it is wide.
    pub stretch: f64,
}

pub(super) struct Plate {
    pub rings: ContourList,
    even_odd: bool,
    /// Its depth at a point is this times (x, y, 1).
    plane: DVec3,
    region: OnceLock<ContourList>,
}

pub(super) enum Solid {
    Rod(Rod),
    Plate(Box<Plate>),
}

impl Rod {
    /// From the page into a frame in which it runs along x from the origin, and its length there.
    fn frame(&self) -> (DAffine2, f64) {
        let way = (self.ends[1] - self.ends[0]).xy();
        let ahead = way.normalize_or(DVec2::X);
        (DAffine2::from_cols(ahead, ahead.perp(), self.ends[0].xy()).inverse(), way.length())
    }

    /// The depth of its front, which goes on level beyond its outline, and how far inside that a point is.
    fn surface(&self) -> impl Fn(DVec2) -> (f64, f64) {
        let ((frame, length), [start, end], radius) =
            (self.frame(), self.ends.map(|end| end.z / self.stretch), self.radius);
        let (slope, sine) =
            ((end - start) / length.max(1e-9), (end - start) / libm::hypot(length, end - start).max(1e-9));
        move |point| {
            let [along, across] = frame.transform_point2(point).to_array();
            let half = (radius * radius - across * across).max(0.0);
            let foot = (along + half.sqrt() * sine).clamp(0.0, length.max(1e-9));
            let outside = DVec2::new(along - along.clamp(0.0, length), across).length();
            (
                (start + slope * foot + (half - (along - foot).powi(2)).max(0.0).sqrt()) * self.stretch,
                radius - outside,
            )
        }
    }
}

impl Plate {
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

    /// Whether one of its edges has all of it on one side, and all of the other plate on the other.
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
    /// Its box on the page, and its least and greatest depth.
    pub fn bounds(&self) -> (Rect, [f64; 2]) {
        match self {
            Self::Rod(Rod { ends: [from, to], radius, stretch }) => (
                Rect::around(&[from.xy(), to.xy()]).grown(*radius),
                [from.z.min(to.z), from.z.max(to.z) + radius * stretch],
            ),
            Self::Plate(plate) => {
                let depths = plate.rings.points.iter().map(|&point| plate.depth(point));
                let span =
                    depths.fold([f64::MAX, f64::MIN], |[far, near], depth| [far.min(depth), near.max(depth)]);
                (Rect::around(&plate.rings.points), span)
            }
        }
    }

    /// Rings that wind once round what it covers of the window.
    pub fn outline(&self, window: Rect) -> ContourList {
        let fineness = Fineness { tolerance: 0.03, within: window };
        match self {
            Self::Rod(Rod { ends, radius, .. }) => {
                let ring =
                    Nib::ROUND.outline(Contours::one(&ends.map(|end| end.xy())), 2.0 * radius, fineness);
                window.cut_areas(ring.view())
            }
            Self::Plate(plate) => {
                let region =
                    || Region::of(window.cut_areas(plate.rings.view()).view(), plate.even_odd).rings();
                plate.region.get_or_init(region).clone()
            }
        }
    }

    /// Rings round where it is in front of another, and perhaps round more outside that other. In one plane, it is
    /// in front if it `is_later`.
    pub fn hiding(&self, other: &Self, is_later: bool, window: Rect, budget: &Budget) -> Result<ContourList> {
        let nothing = Ok(ContourList::default());
        match (self, other) {
            (Self::Plate(own), Self::Plate(other)) => {
                let lead = |point: DVec2| own.depth(point) - other.depth(point);
                let stays = |plate: &Plate, test: fn(f64) -> bool| {
                    plate.rings.points.iter().all(|&point| test(lead(point)))
                };
                if own.is_apart_from(other) || other.is_apart_from(own) {
                    nothing
                } else if stays(own, |lead| lead.abs() < LEVEL) || stays(other, |lead| lead.abs() < LEVEL) {
                    if is_later { Ok(self.outline(window)) } else { nothing }
                } else if stays(own, |lead| lead < LEVEL) || stays(other, |lead| lead < LEVEL) {
                    nothing
                } else {
                    Ok(self.outline(window).view().iter().map(|ring| side_of(ring, lead)).collect())
                }
            }
            // A line that lies on a plane, or stands on it, shows whole.
            (Self::Plate(own), Self::Rod(Rod { ends, .. }))
                if ends[0] != ends[1] && ends.iter().all(|end| end.z > own.depth(end.xy()) - 0.05) =>
            {
                nothing
            }
            (Self::Plate(plate), Self::Rod(rod)) | (Self::Rod(rod), Self::Plate(plate)) => {
                let (surface, (side, across)) =
                    (rod.surface(), if let Self::Rod(_) = self { (1.0, other) } else { (-1.0, self) });
                let lead = |point: DVec2| {
                    let (depth, inside) = surface(point);
                    ((depth - plate.depth(point)) * side, inside)
                };
                self.sampled(rod, across, lead, window, budget)
            }
            (Self::Rod(own), Self::Rod(behind)) => {
                // At a joint, two steps are left to lie on each other.
                let is_step = |rod: &Rod| rod.ends[0] != rod.ends[1];
                let meet =
                    own.ends.iter().any(|end| behind.ends.iter().any(|other| end.abs_diff_eq(*other, LEVEL)));
                let slack = match meet && is_step(own) && is_step(behind) {
                    true => own.radius.min(behind.radius) / 2.0,
                    false => {
                        if is_later {
                            -LEVEL
                        } else {
                            LEVEL
                        }
                    }
                };
                let (front, back) = (own.surface(), behind.surface());
                let lead = |point: DVec2| {
                    let (front, back) = (front(point), back(point));
                    (front.0 - back.0 - slack, front.1.min(back.1))
                };
                let (slimmer, stouter) =
                    if own.radius < behind.radius { (own, other) } else { (behind, self) };
                self.sampled(slimmer, stouter, lead, window, budget)
            }
        }
    }

    /// The same, from samples on a grid along `rod`, where `across` crosses it. `lead` gives how far this one is in
    /// front at a point, and how far that lies inside the rods.
    fn sampled(
        &self,
        rod: &Rod,
        across: &Self,
        lead: impl Fn(DVec2) -> (f64, f64),
        window: Rect,
        budget: &Budget,
    ) -> Result<ContourList> {
        const CELL: f64 = 1.5;
        let (inward, length) = rod.frame();
        let inner = |point: DVec2| inward.transform_point2(point);
        let own = Rect::around(&[DVec2::ZERO, DVec2::X * length]).grown(rod.radius);
        let crossed = match across {
            Self::Rod(Rod { ends, radius, .. }) => own
                .grown(*radius)
                .cut_segment(ends.map(|end| inner(end.xy())))
                .map(|ends| Rect::around(&ends).grown(*radius)),
            Self::Plate(plate) => Some(Rect::around(
                &own.cut_areas(ContourList::mapped(plate.rings.view(), inner).view()).points,
            )),
        };
        let shared = crossed
            .and_then(|crossed| own.overlap(crossed)?.overlap(Rect::around(&window.corners().map(inner))));
        let Some(shared) = shared else { return Ok(ContourList::default()) };
        let counts = (shared.size() / CELL).ceil().clamp(DVec2::splat(2.0), DVec2::splat(120.0));
        let (cell, outward, columns) = (shared.size() / counts, inward.inverse(), counts.x as usize + 3);
        // A border of samples that are behind closes every contour.
        let (mut values, mut sides) = (vec![-1e3; columns * (counts.y as usize + 3)], [false; 2]);
        for (row, column) in
            (0..=counts.y as usize).flat_map(|row| (0..columns - 2).map(move |column| (row, column)))
        {
            let (lead, inside) =
                lead(outward.transform_point2(shared.min + cell * DVec2::new(column as f64, row as f64)));
            values[(row + 1) * columns + column + 1] = lead;
            sides[usize::from(lead > 0.0)] |= inside > -cell.min_element() / 2.0;
        }
        match sides {
            [_, false] => Ok(ContourList::default()),
            [false, true] => Ok(self.outline(window)),
            [true, true] => {
                let grid =
                    Grid { frame: Rect { min: shared.min - cell, max: shared.max + cell }, columns, values };
                let lines = grid.lines(0.0, budget)?;
                let front: ContourList = lines
                    .iter()
                    .map(|line| line.iter().map(|&point| outward.transform_point2(point)))
                    .collect();
                Ok(Region::between(self.outline(window).view(), front.view(), true).rings())
            }
        }
    }
}
