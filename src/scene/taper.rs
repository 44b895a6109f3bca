//! A taper: a line whose width varies. It is an area in a flat picture, and a row of tubes in 3D.

use glam::DVec3;

use super::Placement;
use crate::geometry::ContourList;

/// A point of a line, and the line's width there.
pub type Knot = (DVec3, f64);

#[derive(Clone, Default)]
pub struct Taper {
    /// The rings of the area that it covers in its plane.
    pub outline: ContourList<DVec3>,
    /// The runs of its centre line.
    pub spine: ContourList<DVec3>,
    /// For each point of the spine.
    pub widths: Vec<f64>,
}

impl Taper {
    pub fn push_run(&mut self, run: &[Knot]) {
        self.spine.push(run.iter().map(|knot| knot.0));
        self.widths.extend(run.iter().map(|knot| knot.1));
    }

    pub fn runs(&self) -> impl Iterator<Item = Vec<Knot>> {
        let mut widths = self.widths.iter().copied();
        self.spine.view().iter().map(move |run| run.iter().copied().zip(&mut widths).collect())
    }

    /// A centre and a radius for each point of the spine. Their hull holds the tubes.
    pub(super) fn balls(&self) -> impl Iterator<Item = (DVec3, f64)> {
        self.spine.points.iter().zip(&self.widths).map(|(&center, width)| (center, width / 2.0))
    }

    /// Under a stretch the outline is exact, and the widths are a mean.
    pub(super) fn placed(&self, placement: &Placement) -> Self {
        let [outline, spine] =
            [&self.outline, &self.spine].map(|own| ContourList::mapped(own.view(), |at| placement.point(at)));
        Self {
            outline,
            spine,
            widths: self.widths.iter().map(|width| width * placement.mean_scale()).collect(),
        }
    }
}

pub fn lerp_knots(ends: &[Knot], share: f64) -> Knot {
    if share == 1.0 {
        return ends[1];
    }
    (ends[0].0.lerp(ends[1].0, share), ends[0].1 + (ends[1].1 - ends[0].1) * share)
}

/// The ends and the width of each tube of a run. From one to the next, the width changes by at most a twentieth of
/// the widest of its step.
pub fn tubes(run: &[Knot]) -> impl Iterator<Item = ([DVec3; 2], f64)> {
    run.windows(2).flat_map(|ends| {
        let count = (20.0 * (ends[0].1 - ends[1].1).abs() / ends[0].1.max(ends[1].1)).ceil().max(1.0);
        let at = move |stage: f64| lerp_knots(ends, stage / count);
        (0..count as u8)
            .map(f64::from)
            .map(move |stage| ([at(stage).0, at(stage + 1.0).0], at(stage + 0.5).1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_taper_to_half_the_width_is_ten_tubes() {
        let ends = [(DVec3::ZERO, 2.0), (DVec3::X * 10.0, 1.0)];
        let tubes: Vec<([DVec3; 2], f64)> = tubes(&ends).collect();
        assert_eq!(tubes.len(), 10);
        // Each has the width of its middle.
        assert!(tubes[0].0[1].abs_diff_eq(DVec3::X, 1e-12) && (tubes[0].1 - 1.95).abs() < 1e-12);
    }
}
