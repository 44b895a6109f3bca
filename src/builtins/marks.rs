//! Marks that are given by their sizes or their points, and moves to points of the world.

use glam::{DVec2, DVec3};
use kurbo::{CubicBez, ParamCurve};

use super::arguments::Point;
use crate::error::Result;
use crate::geometry::{ContourList, Rect};
use crate::scene::{Degrees, Disc};
use crate::scheme::vm::{Finite, List, primitives};
use crate::turtle::Turtle;

primitives!(
    /// (jump x y)
    /// Goes to a point of the world without drawing or turning. Inside `with-fill`, it starts a new contour.
    /// > (jump 3 4) (position)  => (3.0 4.0)
    fn jump(turtle: &mut Turtle, x: Finite, y: Finite) -> Result<()> {
        let to = turtle.local_point(DVec3::new(x.0, y.0, 0.0))?;
        turtle.leave_node_for(to);
        turtle.jump_to(to)
    }

    /// (%jump-by ahead left)
    fn jump_by(turtle: &mut Turtle, ahead: Finite, left: Finite) -> Result<()> {
        turtle.jump_to(turtle.local_state().placement().point(DVec3::new(ahead.0, left.0, 0.0)))
    }

    /// (face x y)
    /// Lies flat and turns toward a point of the world, unless it stands on it.
    /// > (face -2 2) (heading)  => 135.0
    fn face(turtle: &mut Turtle, x: Finite, y: Finite) {
        turtle.turn_in_world(|pose| {
            let way = DVec2::new(x.0, y.0) - pose.position.truncate();
            if way != DVec2::ZERO {
                pose.set_bearing(Degrees(libm::atan2(way.y, way.x).to_degrees()));
            }
        });
    }

    /// (distance-to x y)
    /// How far a point of the world is from the turtle, in the world's units.
    /// > (distance-to 3 4)  => 5.0
    fn distance_to(turtle: &mut Turtle, x: Finite, y: Finite) -> f64 {
        let way = DVec3::new(x.0, y.0, 0.0) - turtle.world_state().pose.position;
        libm::hypot(libm::hypot(way.x, way.y), way.z)
    }

    /// (rectangle width height)
    /// Draws a rectangle round the turtle, with its width along the heading. Inside `with-fill`, it is filled.
    /// > (rectangle 4 2) (scene-bounds)  => (-2.0 -1.0 2.0 1.0)
    fn rectangle(turtle: &mut Turtle, width: Finite, height: Finite) -> Result<()> {
        let half = DVec2::new(width.0, height.0).abs() / 2.0;
        turtle.polygon(&Rect { min: -half, max: half }.corners())
    }

    /// (ellipse along across)
    /// Draws an ellipse round the turtle, with these two radii. Inside `with-fill`, it is filled.
    /// > (ellipse 2 1) (map round (scene-bounds))  => (-2.0 -1.0 2.0 1.0)
    fn ellipse(turtle: &mut Turtle, along: Finite, across: Finite) -> Result<()> {
        let (rim, radii) = (Disc::flat(DVec3::ZERO, 1.0).rim(), DVec2::new(along.0, across.0).abs());
        let corners = rim[..rim.len() - 1].iter().map(|point| point.truncate() * radii);
        turtle.shape(ContourList::smooth(corners.collect()).view().as_ring())
    }

    /// (polyline points)
    /// Draws a line through a list of points, with x along the heading and y to the left. The turtle stays.
    /// > (polyline '((0 0) (1 1) (2 0))) (scene-segment-count)  => 2
    fn polyline(turtle: &mut Turtle, points: List<Point>) -> Result<()> {
        turtle.polyline(&Point::all(&points), false)
    }

    /// (polygon points)
    /// Like `polyline`, but closed. Inside `with-fill`, it is filled.
    /// > (with-fill "gold" (polygon '((0 0) (2 0) (1 2)))) (scene-area (current-scene))  => 2.0
    fn polygon(turtle: &mut Turtle, points: List<Point>) -> Result<()> {
        turtle.polyline(&Point::all(&points), true)
    }

    /// (curve x1 y1 x2 y2 x y)
    /// Walks a Bézier curve that is drawn toward two points and ends at a third, all with x along the heading
    /// and y to the left. The turtle ends facing along it.
    /// > (curve 1 0 2 1 2 2) (list (position) (heading))  => ((2.0 2.0) 90.0)
    fn curve(
        turtle: &mut Turtle,
        x1: Finite,
        y1: Finite,
        x2: Finite,
        y2: Finite,
        x: Finite,
        y: Finite,
    ) -> Result<()> {
        /// It then strays from the curve by under a two-thousandth of its size.
        const STEPS: u8 = 64;
        let curve = CubicBez::new((0.0, 0.0), (x1.0, y1.0), (x2.0, y2.0), (x.0, y.0));
        let reach = [x1, y1, x2, y2, x, y].iter().fold(0.0, |most, at| at.0.abs().max(most));
        let (placement, down) = (turtle.placement_for(reach), turtle.local_state().down);
        for step in 1..=STEPS {
            let at = curve.eval(f64::from(step) / f64::from(STEPS));
            let to = placement.point(DVec3::new(at.x, at.y, 0.0));
            turtle.step_along(to, down, (STEPS - step + 1).into())?;
        }
        let ways = [curve.p2, curve.p1, curve.p0].map(|before| curve.p3 - before);
        if let Some(way) = ways.into_iter().find(|way| way.hypot2() > 0.0) {
            turtle.local_state_mut().turn(Degrees(libm::atan2(way.y, way.x).to_degrees()));
        }
        Ok(())
    }
);
