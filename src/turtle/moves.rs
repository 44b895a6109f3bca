//! Moves other than a plain step: to points of the world, sideways, and along curves.

use glam::{DVec2, DVec3};
use kurbo::{CubicBez, ParamCurve};

use super::Turtle;
use crate::error::Result;
use crate::scene::Degrees;

impl Turtle {
    /// Goes to a point of the world, and draws if the pen is down.
    pub fn go_to(&mut self, point: DVec3) -> Result<()> {
        let to = self.local_point(point)?;
        if !self.state.down {
            self.leave_node_for(to);
        }
        self.step_to(to, self.state.down)
    }

    /// Goes to a point of the world without drawing. In a fill, that ends a contour.
    pub fn jump(&mut self, point: DVec2) -> Result<()> {
        let to = self.local_point(point.extend(0.0))?;
        self.leave_node_for(to);
        self.jump_to(to)
    }

    pub fn go_home(&mut self) -> Result<()> {
        self.go_to(DVec3::ZERO).map(|()| self.set_bearing(self.settings.home))
    }

    /// Moves in its own coordinates, without drawing.
    pub fn shift(&mut self, step: DVec3) -> Result<()> {
        let to = self.placement_for(step.abs().max_element()).point(step);
        self.step_to(to, false)
    }

    pub fn set_bearing(&mut self, bearing: Degrees) {
        self.turn_in_world(|pose| pose.set_bearing(bearing));
    }

    /// Lies flat and turns toward a point of the world, unless it stands on it.
    pub fn face(&mut self, point: DVec2) {
        self.turn_in_world(|pose| {
            let way = point - pose.position.truncate();
            if way != DVec2::ZERO {
                pose.set_bearing(Degrees(libm::atan2(way.y, way.x).to_degrees()));
            }
        });
    }

    /// Walks an arc, leftward for a positive angle. A negative radius walks it backward.
    pub fn arc(&mut self, radius: f64, angle: Degrees) -> Result<()> {
        let steps = (angle.0.abs() / Degrees::ARC_STEP.0).ceil();
        self.budget.check_segments(steps as u128)?;
        let placement = self.placement_for(radius);
        let side = angle.0.signum();
        for step in 1..=steps as u64 {
            self.budget.check()?;
            let (sin, cos) = Degrees(angle.0.abs() * step as f64 / steps).sin_cos();
            let local = DVec3::new(sin, (1.0 - cos) * side, 0.0) * radius;
            self.step_along(placement.point(local), self.state.down, steps as u64 - step + 1)?;
        }
        self.state.turn(angle);
        Ok(())
    }

    /// Walks a cubic Bézier curve from where it stands, with the other three points in its own coordinates.
    pub fn curve(&mut self, points: [DVec2; 3]) -> Result<()> {
        /// It then strays from the curve by under a two-thousandth of its size.
        const STEPS: u8 = 64;
        let [first, second, end] = points.map(|point| (point.x, point.y));
        let curve = CubicBez::new((0.0, 0.0), first, second, end);
        let reach = points.iter().fold(0.0, |most, point| point.abs().max_element().max(most));
        let (placement, down) = (self.placement_for(reach), self.state.down);
        for step in 1..=STEPS {
            let at = curve.eval(f64::from(step) / f64::from(STEPS));
            self.step_along(placement.point(DVec3::new(at.x, at.y, 0.0)), down, (STEPS - step + 1).into())?;
        }
        let ways = [curve.p2, curve.p1, curve.p0].map(|before| curve.p3 - before);
        if let Some(way) = ways.into_iter().find(|way| way.hypot2() > 0.0) {
            self.state.turn(Degrees(libm::atan2(way.y, way.x).to_degrees()));
        }
        Ok(())
    }
}
