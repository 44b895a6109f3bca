//! Expands a stroke of constant width to its outline, with caps and joins.
//!
//! kurbo's stroker rounds with curves that stray by a fixed share of the width, which a deep zoom makes
//! larger than the page, and i_overlay's clips a long miter where SVG and PDF bevel it.

use glam::DVec2;

use super::simplify::distance;
use super::{ContourList, Contours, Tolerance, is_closed};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Cap {
    #[default]
    Round,
    Butt,
    Square,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Join {
    #[default]
    Round,
    Miter(MiterLimit),
    Bevel,
}

/// A miter longer than this many widths is a bevel. It is kept in hundredths, and unaligned, so that a pen stays small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MiterLimit([u8; 2]);

impl MiterLimit {
    /// SVG's default.
    pub const USUAL: Self = Self::new(4.0);

    pub const fn new(widths: f64) -> Self {
        Self(((widths.clamp(1.0, 255.0) * 100.0 + 0.5) as u16).to_le_bytes())
    }

    #[inline]
    pub fn widths(self) -> f64 {
        f64::from(u16::from_le_bytes(self.0)) / 100.0
    }
}

impl Cap {
    pub const EXPECTED: &str = "'round, 'butt or 'square";
    pub const ALL: [Self; 3] = [Self::Round, Self::Butt, Self::Square];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|cap| cap.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["round", "butt", "square"][self as usize]
    }
}

impl Join {
    pub const EXPECTED: &str = "'round, 'miter or 'bevel";
    pub const ALL: [Self; 3] = [Self::Round, Self::Miter(MiterLimit::USUAL), Self::Bevel];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|join| join.name() == name.replace("mitre", "miter"))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Round => "round",
            Self::Miter(_) => "miter",
            Self::Bevel => "bevel",
        }
    }
}

/// The shape of a stroke's ends and corners. It is aligned so that it is copied as one word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(4))]
pub struct StrokeStyle {
    pub cap: Cap,
    pub join: Join,
}

impl StrokeStyle {
    pub const ROUND: Self = Self { cap: Cap::Round, join: Join::Round };

    /// How far ink can lie from the line, in half widths.
    #[inline]
    pub fn max_extent(self) -> f64 {
        let end = if self.cap == Cap::Square { std::f64::consts::SQRT_2 } else { 1.0 };
        if let Join::Miter(limit) = self.join { end.max(limit.widths()) } else { end }
    }

    /// Rings that cover the stroke under the nonzero rule. They may cross themselves.
    pub fn outline(self, runs: Contours, width: f64, tolerance: Tolerance) -> ContourList {
        let mut stroker = Stroker { stroke_style: self, radius: width / 2.0, tolerance, ring: Vec::new() };
        let mut rings = ContourList::default();
        for run in runs.iter() {
            let step = |ends: &[DVec2]| {
                Some(Step { from: ends[0], to: ends[1], heading: (ends[1] - ends[0]).try_normalize()? })
            };
            let mut steps: Vec<Step> = run.windows(2).filter_map(step).collect();
            if steps.is_empty() && self.cap != Cap::Butt {
                steps.push(Step { from: run[0], to: run[0], heading: DVec2::X });
            }
            // Out along one side and back along the other. Each side of a closed run is a ring of its own.
            for _ in 0..2 {
                stroker.side(&steps, is_closed(run));
                if is_closed(run) {
                    rings.push(stroker.ring.drain(..));
                }
                steps.reverse();
                steps.iter_mut().for_each(Step::turn_round);
            }
            rings.push(stroker.ring.drain(..));
        }
        rings
    }
}

/// The least width at which a round pen along `runs` covers `corners`. Of very many corners, only some are tried.
pub fn covering_width(runs: Contours, corners: &[DVec2]) -> f64 {
    const MOST_PAIRS: usize = 1_000_000;
    let steps = runs.iter().flat_map(|run| run.windows(2));
    let nearest =
        |&corner: &DVec2| steps.clone().map(|ends| distance(corner, ends[0], ends[1])).reduce(f64::min);
    let stride = 1 + corners.len() * runs.steps() / MOST_PAIRS;
    2.0 * corners.iter().step_by(stride).filter_map(nearest).fold(0.0, f64::max)
}

struct Step {
    from: DVec2,
    to: DVec2,
    heading: DVec2,
}

impl Step {
    fn turn_round(&mut self) {
        *self = Self { from: self.to, to: self.from, heading: -self.heading };
    }
}

struct Stroker {
    stroke_style: StrokeStyle,
    radius: f64,
    tolerance: Tolerance,
    ring: Vec<DVec2>,
}

impl Stroker {
    /// The right-hand edge, and the cap at its end.
    fn side(&mut self, steps: &[Step], is_closed: bool) {
        let after_last = if is_closed { steps.first() } else { None };
        for (index, step) in steps.iter().enumerate() {
            let aside = -step.heading.perp() * self.radius;
            self.ring.extend([step.from + aside, step.to + aside]);
            match steps.get(index + 1).or(after_last) {
                Some(next) => self.corner(step.to, step.heading, next.heading),
                None => self.end(step.to, step.heading),
            }
        }
    }

    fn corner(&mut self, at: DVec2, before: DVec2, after: DVec2) {
        if before.abs_diff_eq(after, 1e-12) {
            return;
        }
        // Going through the corner on its inner side keeps the whole of both steps, however short.
        if before.perp_dot(after) < 0.0 {
            return self.ring.push(at);
        }
        // Both give the bisector. Each loses its precision where the two headings cancel in it.
        let outward = if before.dot(after) < 0.0 { before - after } else { -(before + after).perp() };
        let outward = outward.normalize();
        // The cosine of half the turn. A miter is 1 / half_cosine widths long.
        let half_cosine = outward.dot(-before.perp());
        match self.stroke_style.join {
            Join::Round => self.round(at, [-before.perp(), outward, -after.perp()]),
            Join::Miter(limit) if half_cosine * limit.widths() >= 1.0 => {
                self.ring.push(at + outward * (self.radius / half_cosine))
            }
            _ => {}
        }
    }

    fn end(&mut self, at: DVec2, heading: DVec2) {
        let sides = [-heading.perp(), heading.perp()];
        match self.stroke_style.cap {
            Cap::Round => self.round(at, [sides[0], heading, sides[1]]),
            Cap::Square => self.ring.extend(sides.map(|side| at + (heading + side) * self.radius)),
            Cap::Butt => {}
        }
    }

    fn round(&mut self, at: DVec2, [from, middle, to]: [DVec2; 3]) {
        self.tolerance.arc(at, self.radius, [from, middle], &mut self.ring);
        self.ring.push(at + middle * self.radius);
        self.tolerance.arc(at, self.radius, [middle, to], &mut self.ring);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Region;
    use glam::dvec2;

    const ELBOW: [DVec2; 3] = [DVec2::ZERO, dvec2(4.0, 0.0), dvec2(4.0, 4.0)];

    /// Whether a stroke of width 2 covers this area.
    fn covers(line: &[DVec2], cap: Cap, join: Join, area: f64) -> bool {
        let rings = StrokeStyle { cap, join }.outline(Contours::one(line), 2.0, Tolerance::everywhere(1e-4));
        // Flattening loses at most the tolerance times the length of the arcs, which is 2π at most.
        (Region::of(rings.view(), false).area() - area).abs() < 1e-3
    }

    #[test]
    fn caps_add_nothing_a_square_or_a_disc() {
        assert!(covers(&ELBOW[..2], Cap::Butt, Join::Round, 8.0));
        assert!(covers(&ELBOW[..2], Cap::Square, Join::Round, 8.0 + 4.0));
        assert!(covers(&ELBOW[..2], Cap::Round, Join::Round, 8.0 + std::f64::consts::PI));
    }

    #[test]
    fn joins_fill_a_right_angle_with_a_square_a_triangle_or_a_quadrant() {
        // The two arms cover 8 + 8 - 1.
        assert!(covers(&ELBOW, Cap::Butt, Join::Miter(MiterLimit::USUAL), 15.0 + 1.0));
        assert!(covers(&ELBOW, Cap::Butt, Join::Bevel, 15.0 + 0.5));
        assert!(covers(&ELBOW, Cap::Butt, Join::Round, 15.0 + std::f64::consts::FRAC_PI_4));
    }

    #[test]
    fn a_miter_past_its_limit_is_a_bevel() {
        // At a right angle it is √2 widths long.
        assert!(covers(&ELBOW, Cap::Butt, Join::Miter(MiterLimit::new(1.0)), 15.5));
    }

    #[test]
    fn a_closed_line_has_a_join_at_its_start() {
        let square = [ELBOW[0], ELBOW[1], ELBOW[2], dvec2(0.0, 4.0), ELBOW[0]];
        assert!(covers(&square, Cap::Butt, Join::Miter(MiterLimit::USUAL), 36.0 - 4.0));
    }
}
