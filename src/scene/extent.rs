//! How far a part reaches in a direction, exactly and without expanding it.
//!
//! A branch-and-bound search: a placed part is opened only if its sphere could beat the best point
//! so far, and each answer is remembered by part and direction, because in a regular figure a
//! vast number of placements tie.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::part::Item;
use super::{Disc, Part, Placement, Style, Width};
use crate::geometry::Aabb3;
use crate::limits::{Budget, grow_stack};

/// What counts as part of a shape.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// The geometry, with dots shrunk to their centres.
    Centres,
    Shapes,
    /// The geometry and the width of its strokes.
    Ink,
    /// The same with tapers as round bodies, as they are in 3D.
    Bodies,
}

impl Reach {
    fn has_widths(self) -> bool {
        matches!(self, Self::Ink | Self::Bodies)
    }
}

/// If the budget is stopped, the answer may fall short.
pub(super) fn farthest(part: &Part, direction: DVec3, reach: Reach, budget: Option<&Budget>) -> f64 {
    let mut search = Search { reach, known: FxHashMap::default(), opened: 0, budget };
    search.part(part, direction, Width::Hairline, f64::NEG_INFINITY)
}

/// A part, a quantised direction in its coordinates, and the bits of the width that it inherits.
type MemoKey = (*const Part, [i64; 3], u64);

struct Search<'a> {
    reach: Reach,
    /// Each answer, and whether it is exact rather than an upper bound.
    known: FxHashMap<MemoKey, (f64, bool)>,
    opened: i32,
    budget: Option<&'a Budget>,
}

impl Search<'_> {
    /// The most answers kept. A figure with more distinct directions has few ties to exploit.
    const MOST_ANSWERS: usize = 1 << 21;

    /// The share of a part's radius by which a placement must promise to win. It is 0 until a great
    /// many parts have been opened, and then grows, so that the search ends even on a figure with
    /// countless near ties and no exact ones.
    fn slack(&self) -> f64 {
        const PATIENCE: i32 = 1_000_000;
        /// Past that, the share starts at a billionth, and doubles after each this many parts.
        const PARTS_PER_DOUBLING: i32 = 20_000;
        let doublings = ((self.opened - PATIENCE) / PARTS_PER_DOUBLING).min(40);
        if self.opened < PATIENCE { 0.0 } else { libm::ldexp(1e-9, doublings) }
    }

    /// Once the budget is stopped, the search loses all its patience.
    fn count_opening(&mut self) {
        /// With the room for the table to double.
        const BYTES_AN_ANSWER: usize = 150;
        self.opened = self.opened.saturating_add(1);
        if let Some(budget) = self.budget.filter(|_| self.opened % 1024 == 0)
            && budget.check_allocation(self.known.len(), BYTES_AN_ANSWER).is_err()
        {
            budget.stop_for_memory();
            self.opened = i32::MAX;
        }
    }

    /// The exact answer if that is above `floor`; otherwise `floor` itself.
    fn part(&mut self, part: &Part, direction: DVec3, pen: Width, floor: f64) -> f64 {
        let is_axis = direction.cmpeq(DVec3::ZERO).bitmask().count_ones() == 2;
        let has_margins = self.reach.has_widths() && part.summary.widest(pen) > 0.0;
        if let Some(Aabb3 { min, max }) = part.summary.bounds.filter(|_| is_axis && !has_margins) {
            return floor.max(min.dot(direction)).max(max.dot(direction));
        }
        let margin = |style: &Style| match (self.reach, style.stroked) {
            (Reach::Ink | Reach::Bodies, true) => style.pen.width.within(pen).fixed().unwrap_or(0.0) / 2.0,
            _ => 0.0,
        };
        let mut best = floor;
        let mut placed = Vec::new();
        for item in &part.items {
            match item {
                Item::Line(style, range) | Item::Area(style, range) => {
                    let along = part.slice(range).iter().map(|point| point.dot(direction));
                    best = best.max(along.fold(f64::NEG_INFINITY, f64::max) + margin(style));
                }
                Item::Circle(style, disc) => {
                    best = best.max(self.disc(disc, style, direction) + margin(style))
                }
                Item::Taper(_, taper) => {
                    let corners = taper.outline.points.iter().chain(&taper.spine.points).map(|&at| (at, 0.0));
                    let balls = taper.balls().filter(|_| self.reach == Reach::Bodies);
                    let along = corners.chain(balls).map(|(center, radius)| center.dot(direction) + radius);
                    best = along.fold(best, f64::max);
                }
                Item::Placed(inner, placement) => {
                    placed.push((self.upper_bound(inner, placement, direction, pen), inner, placement))
                }
            }
        }
        placed.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (upper_bound, inner, placement) in placed {
            if upper_bound > best + self.slack() * part.summary.radius {
                self.count_opening();
                best = best.max(self.open(inner, placement, direction, pen, best));
            }
        }
        best
    }

    /// A circle lies in its plane, and a dot is a ball.
    fn disc(&self, disc: &Disc, style: &Style, direction: DVec3) -> f64 {
        let share = match (!style.is_dot(), self.reach) {
            (true, _) => direction.cross(disc.normal).length(),
            (false, Reach::Centres) => 0.0,
            (false, _) => 1.0,
        };
        disc.center.dot(direction) + disc.radius * share
    }

    /// The reach of a placed part's bounding sphere.
    fn upper_bound(&self, part: &Part, placement: &Placement, direction: DVec3, pen: Width) -> f64 {
        let (summary, pen) = (&part.summary, placement.pen.width.within(pen));
        let ink = if self.reach.has_widths() { summary.widest(pen) } else { 0.0 };
        placement.point(summary.center).dot(direction) + (summary.radius + ink / 2.0) * placement.scale
    }

    /// The same as [`Search::part`] for a placed part, with memoisation.
    fn open(&mut self, part: &Part, placement: &Placement, direction: DVec3, pen: Width, floor: f64) -> f64 {
        let mut offset = placement.transform.translation.dot(direction);
        let direction = placement.transform.matrix3.transpose() * direction / placement.scale;
        // A stretch scales this direction by only a share of the most that it scales any.
        let share = if placement.is_stretched { direction.length() } else { 1.0 };
        let (direction, scale) = (direction / share, placement.scale * share);
        let pen = if self.reach.has_widths() { placement.pen.width.within(pen) } else { Width::Hairline };
        if self.reach == Reach::Bodies && placement.is_stretched {
            // A tube stays round, so it may be as thick in this direction as in the one that is stretched most.
            let widest = part.summary.widest(pen).max(part.summary.widest_taper);
            offset += widest / 2.0 * (placement.scale - placement.scale * share);
        }
        if !scale.is_normal() {
            return offset;
        }
        let inner_floor = (floor - offset) / scale;
        let rounded = direction.to_array().map(|component| (component * 1e13).round() as i64);
        let key = (std::ptr::from_ref(part), rounded, pen.fixed().unwrap_or(0.0).to_bits());
        let (answer, exact) = match self.known.get(&key) {
            Some(&(answer, exact)) if exact || answer <= inner_floor => (answer, exact),
            // A second search is made without a floor, so that nothing is searched thrice.
            Some(_) => (grow_stack(|| self.part(part, direction, pen, f64::NEG_INFINITY)), true),
            None => {
                let answer = grow_stack(|| self.part(part, direction, pen, inner_floor));
                (answer, answer > inner_floor)
            }
        };
        if self.known.len() >= Self::MOST_ANSWERS {
            self.known.clear();
        }
        self.known.insert(key, (answer, exact));
        if exact { offset + answer * scale } else { floor }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Builder, Pen};
    use glam::DAffine3;

    #[test]
    fn a_figure_of_a_trillion_instances_is_measured_without_expanding_it() {
        let (mut builder, mut length) = (Builder::default(), 1.0_f64);
        builder.step(Style::stroke(Pen { width: Width::Fixed(0.5), ..Pen::PLAIN }), DVec3::ZERO, DVec3::X);
        for _ in 0..40 {
            let half = std::mem::take(&mut builder).finish();
            let transform = DAffine3::from_translation(DVec3::X * length);
            builder.place(&half, Placement::IDENTITY);
            builder.place(&half, Placement { transform, ..Placement::IDENTITY });
            length *= 2.0;
        }
        let whole = builder.finish();
        assert_eq!(farthest(&whole, DVec3::X, Reach::Shapes, None), length);
        assert_eq!(farthest(&whole, DVec3::X, Reach::Ink, None), length + 0.25);
    }
}
