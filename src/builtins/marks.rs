//! Marks that are given by their sizes or their points, and moves to points of the world.

use glam::{DVec2, DVec3};

use super::arguments::Point;
use crate::error::Result;
use crate::scheme::vm::{Finite, List, primitives};
use crate::turtle::Turtle;

primitives!(
    /// (jump x y)
    /// Moves to a point in world coordinates, without drawing or turning. Inside `with-fill`, it starts a new contour.
    /// Search: teleport, move to, absolute, hole
    /// > (dot 1) (jump 3 4) (dot 2) (position)  => (3.0 4.0)
    fn jump(turtle: &mut Turtle, x: Finite, y: Finite) -> Result<()> {
        turtle.jump(DVec2::new(x.0, y.0))
    }

    /// (%jump-by ahead left)
    fn jump_by(turtle: &mut Turtle, ahead: Finite, left: Finite) -> Result<()> {
        turtle.jump_to(turtle.local_state().placement().point(DVec3::new(ahead.0, left.0, 0.0)))
    }

    /// (face x y)
    /// Turns toward a point in world coordinates, unless it stands on that point.
    /// Search: towards, aim, look at
    /// > (face -2 2) (heading)  => 135.0
    fn face(turtle: &mut Turtle, x: Finite, y: Finite) {
        turtle.face(DVec2::new(x.0, y.0));
    }

    /// (distance-to x y)
    /// The distance from the turtle to a point, in world units.
    /// > (distance-to 3 4)  => 5.0
    fn distance_to(turtle: &mut Turtle, x: Finite, y: Finite) -> f64 {
        turtle.world_state().distance_to(DVec2::new(x.0, y.0))
    }

    /// (rectangle width height)
    /// Draws a rectangle centred on the turtle, with its width along the heading. Inside `with-fill`, it is filled.
    /// Search: square, box, rect
    /// > (rectangle 4 2) (scene-bounds)  => (-2.0 -1.0 2.0 1.0)
    fn rectangle(turtle: &mut Turtle, width: Finite, height: Finite) -> Result<()> {
        turtle.rectangle(DVec2::new(width.0, height.0))
    }

    /// (ellipse along across)
    /// Draws an ellipse around the turtle, with these two radii. Inside `with-fill`, it is filled.
    /// Search: oval
    /// > (ellipse 2 1) (map round (scene-bounds))  => (-2.0 -1.0 2.0 1.0)
    fn ellipse(turtle: &mut Turtle, along: Finite, across: Finite) -> Result<()> {
        turtle.ellipse(DVec2::new(along.0, across.0))
    }

    /// (polyline points)
    /// Draws a line through a list of points, with x along the heading and y to the left. The turtle stays.
    /// Search: path
    /// > (polyline '((0 0) (1 1) (2 0))) (scene-segment-count)  => 2
    fn polyline(turtle: &mut Turtle, points: List<Point>) -> Result<()> {
        turtle.polyline(&Point::all(&points), false)
    }

    /// (polygon points)
    /// Like `polyline`, but closed. Inside `with-fill`, it is filled.
    /// Search: triangle
    /// > (with-fill "gold" (polygon '((0 0) (2 0) (1 2)))) (scene-area (current-scene))  => 2.0
    fn polygon(turtle: &mut Turtle, points: List<Point>) -> Result<()> {
        turtle.polyline(&Point::all(&points), true)
    }

    /// (curve x1 y1 x2 y2 x y)
    /// Walks a cubic Bézier curve, given two control points and an end point. Each has x along the heading and y to the
    /// left. The turtle ends facing along the curve.
    /// Search: spline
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
        turtle.curve([[x1, y1], [x2, y2], [x, y]].map(|[x, y]| DVec2::new(x.0, y.0)))
    }
);
