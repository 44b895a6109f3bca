//! Stems: the steps of a line as round cones, each of which tapers toward the one that continues it.

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;

use super::ColorRef;
use crate::error::Result;
use crate::limits::Budget;

/// A round cone: the convex hull of two balls.
#[derive(Clone, Copy)]
pub struct Stem {
    pub ends: [DVec3; 2],
    pub radii: [f64; 2],
    pub color_ref: ColorRef,
    /// An index into the model's owners.
    pub owner: u32,
    /// How many triangles were drawn before it.
    pub order: u32,
    /// The later stem with which it makes one tube, and whether an earlier one does so with it.
    pub(super) next: Option<u32>,
    pub(super) is_continuation: bool,
}

impl Stem {
    pub(super) fn new(ends: [DVec3; 2], radius: f64, color_ref: ColorRef, owner: u32) -> Self {
        Self { ends, radii: [radius; 2], color_ref, owner, order: 0, next: None, is_continuation: false }
    }

    #[inline]
    pub(super) fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }

    /// A unit vector, or zero for a ball.
    #[inline]
    pub fn heading(&self) -> DVec3 {
        (self.ends[1] - self.ends[0]).normalize_or_zero()
    }

    /// The sine of the angle by which its side leans toward its axis.
    #[inline]
    pub fn lean(&self) -> f64 {
        ((self.radii[0] - self.radii[1]) / self.length().max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0)
    }

    /// Where a ray with a unit direction enters it, and where it leaves.
    #[inline]
    pub(super) fn crossing(&self, origin: DVec3, direction: DVec3) -> Option<[f64; 2]> {
        let (way, [first, last]) = (self.ends[1] - self.ends[0], self.radii);
        // From a point near by, a thin stem is not lost in rounding.
        let shift = (self.ends[0] - origin).dot(direction);
        let (origin, across) = (origin + direction * shift - self.ends[0], direction.cross(way));
        if origin.dot(across).powi(2) > first * first * across.length_squared() {
            return None;
        }
        let mut span = [f64::MAX, f64::MIN];
        let mut meet = |distance: f64| span = [span[0].min(distance), span[1].max(distance)];
        for (offset, radius) in [(origin, first), (origin - way, last)] {
            let middle = -offset.dot(direction);
            let square = radius * radius - (offset + direction * middle).length_squared();
            if square > 0.0 {
                [-1.0, 1.0].into_iter().for_each(|side| meet(middle + side * square.sqrt()));
            }
        }
        let length = way.length();
        if length > first - last {
            let (axis, sin) = (way / length, (first - last) / length);
            let (cos2, height, climb) = (1.0 - sin * sin, origin.dot(axis), direction.dot(axis));
            let a = cos2 - climb * climb;
            let b = climb * (first * sin - height);
            let c = cos2 * (origin.length_squared() - height * height) - (first - height * sin).powi(2);
            let root = (b * b - a * c).sqrt();
            for distance in [(-b - root) / a, (-b + root) / a] {
                if (first * sin..=length + last * sin).contains(&(height + distance * climb)) {
                    meet(distance);
                }
            }
        }
        (span[0] <= span[1]).then(|| span.map(|distance| distance + shift))
    }

    pub(super) fn normal_at(&self, point: DVec3) -> DVec3 {
        let (axis, offset, sin) = (self.heading(), point - self.ends[0], self.lean().min(0.999));
        let height = offset.dot(axis);
        let foot = height - (offset - axis * height).length() * sin / (1.0 - sin * sin).sqrt();
        (offset - axis * foot.clamp(0.0, self.length())).normalize_or(DVec3::Z)
    }
}

/// Joins stems into tubes, and tapers them. Of the later stems that start at its end, each is continued by the
/// widest, then the straightest, then the first. Points are quantised to a billionth of `size`.
pub(super) fn join(stems: &mut [Stem], size: f64, budget: &Budget) -> Result<()> {
    /// The least share of its radius to which a stem tapers, so that a post that carries a wire is no cone.
    const NARROWEST: f64 = 0.55;
    /// Only so many are compared at one point, so that a star of many rays does not take quadratic time.
    const MOST_BRANCHES: usize = 16;
    // The odd offset keeps round coordinates away from the boundaries.
    let quantized = |point: DVec3| (point / size * 1e9 + 0.382).floor().as_i64vec3();
    let (mut first_at, mut also_there) = (FxHashMap::<I64Vec3, u32>::default(), vec![None; stems.len()]);
    for index in (0..stems.len()).rev() {
        budget.check()?;
        let (stem, heading) = (stems[index], stems[index].heading());
        if heading == DVec3::ZERO {
            continue;
        }
        let first = first_at.get(&quantized(stem.ends[1])).copied();
        let branches = std::iter::successors(first, |&at| also_there[at as usize]);
        let merit = |&at: &u32| {
            let branch = &stems[at as usize];
            branch.radii[0] * (1.0 + 0.01 * branch.heading().dot(heading))
        };
        if let Some(next) = branches.take(MOST_BRANCHES).min_by(|a, b| merit(b).total_cmp(&merit(a))) {
            let (branch, own) = (&mut stems[next as usize], stem.radii[0]);
            let (radius, is_taken) = (branch.radii[0], std::mem::replace(&mut branch.is_continuation, true));
            // A shoot that has only just appeared must not change the stem that it grows from.
            let least = (NARROWEST * own).max(own - branch.length());
            stems[index].radii[1] = radius.clamp(least, own);
            stems[index].next = (!is_taken).then_some(next);
        }
        also_there[index] = first_at.insert(quantized(stem.ends[0]), index as u32);
    }
    spread_tapers(stems);
    Ok(())
}

/// Stems of one width in a straight line narrow together, so that it makes no difference how a line is cut into steps.
/// A bend lets less of the narrowing through.
fn spread_tapers(stems: &mut [Stem]) {
    // Each stem that is continued by one of its own width, and that twin.
    let with_twin = |(index, stem): (usize, &Stem)| {
        let next = stem.next? as usize;
        ((stems[next].radii[0] / stem.radii[0] - 1.0).abs() < 1e-6).then_some((index, next))
    };
    let twins: Vec<(usize, usize)> = stems.iter().enumerate().filter_map(with_twin).collect();
    // How long the run of twins before each stem is.
    let mut before = vec![0.0; stems.len()];
    for &(index, twin) in &twins {
        before[twin] = before[index] + stems[index].length();
    }
    for &(index, twin) in twins.iter().rev() {
        let (later, own) = (stems[twin], stems[index].radii[0]);
        let straightness = later.heading().dot(stems[index].heading()).max(0.0).powi(4);
        let narrowing = (own - later.radii[1]).max(0.0);
        let radius = own - narrowing * before[twin] / (before[twin] + later.length()) * straightness;
        (stems[index].radii[1], stems[twin].radii[0]) = (radius, radius.max(later.radii[1]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::limits::Limits;
    use crate::scene::Color;

    fn along_x(from: f64, to: f64, radius: f64) -> Stem {
        let black = ColorRef { color: Color::BLACK, is_inherited: false };
        Stem::new([DVec3::X * from, DVec3::X * to], radius, black, 0)
    }

    fn joined<const N: usize>(mut stems: [Stem; N]) -> [Stem; N] {
        assert!(join(&mut stems, 20.0, &Budget::unwatched(Limits::default())).is_ok());
        stems
    }

    #[test]
    fn a_ray_crosses_a_cylinder_along_a_chord() {
        // 3 off the axis of a cylinder of radius 5, half the chord is 4.
        let stem = along_x(0.0, 20.0, 5.0);
        assert_eq!(stem.crossing(DVec3::new(10.0, 3.0, 10.0), DVec3::NEG_Z), Some([6.0, 14.0]));
        assert_eq!(stem.crossing(DVec3::new(10.0, 6.0, 10.0), DVec3::NEG_Z), None);
    }

    #[test]
    fn a_stem_tapers_to_its_widest_branch() {
        let [trunk, ..] =
            joined([along_x(0.0, 10.0, 1.0), along_x(10.0, 20.0, 0.6), along_x(10.0, 20.0, 0.8)]);
        assert_eq!((trunk.next, trunk.radii), (Some(2), [1.0, 0.8]));
    }

    #[test]
    fn a_post_that_carries_a_wire_keeps_over_half_its_radius() {
        let [post, _] = joined([along_x(0.0, 10.0, 1.0), along_x(10.0, 20.0, 0.01)]);
        assert_eq!(post.radii, [1.0, 0.55]);
    }

    #[test]
    fn a_straight_line_tapers_evenly_however_it_is_cut() {
        // Half way from 1 to 0.75.
        let [first, second, _] =
            joined([along_x(0.0, 5.0, 1.0), along_x(5.0, 10.0, 1.0), along_x(10.0, 20.0, 0.75)]);
        assert_eq!([first.radii, second.radii], [[1.0, 0.875], [0.875, 0.75]]);
    }
}
