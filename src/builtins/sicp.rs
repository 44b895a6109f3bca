//! What SICP's painters draw with: marks in the unit square of a picture.

use glam::DVec2;

use super::arguments::Point;
use crate::error::Result;
use crate::geometry::Rect;
use crate::scene::Color;
use crate::scheme::vm::{List, OrFalse, arguments, primitives};
use crate::turtle::Turtle;

/// Where the unit square lies, in the turtle's own coordinates.
struct UnitSquare {
    corner: DVec2,
    size: DVec2,
}

arguments! {
    UnitSquare, "a picture's corner and size", |heap, list| {
        let [x, y, width, height] = List::of(heap, list, |number| heap.as_finite(number))?.0[..] else { return None };
        Some(UnitSquare { corner: DVec2::new(x, y), size: DVec2::new(width, height) })
    };
}

impl UnitSquare {
    fn placed(&self, points: &[DVec2]) -> Vec<DVec2> {
        points.iter().map(|&point| self.corner + point * self.size).collect()
    }
}

primitives!(
    /// (%picture-sheet picture)
    /// An invisible area, so that the picture is framed whole however little of it is painted.
    fn sheet(turtle: &mut Turtle, picture: UnitSquare) -> Result<()> {
        turtle.area(
            &picture.placed(&Rect::from_size(DVec2::ONE).corners()),
            Color::from_bytes([255, 255, 255, 0]),
        )
    }

    /// (%picture-mark picture points color)
    /// A line, or with a colour an area, cut off at the picture's edge.
    fn mark(
        turtle: &mut Turtle,
        picture: UnitSquare,
        points: List<Point>,
        fill: OrFalse<Color>,
    ) -> Result<()> {
        let points = Point::all(&points);
        // Rounding must not lose a line that runs along the edge.
        let square = Rect::from_size(DVec2::ONE);
        let is_inside = square.inflate(1e-9).contains_rect(Rect::bounding(&points));
        match fill.0 {
            Some(color) => turtle.area(&picture.placed(&square.clip_polygon(&points)), color),
            None if is_inside => turtle.line(&picture.placed(&points)),
            None => {
                square.clip_polyline(&points).iter().try_for_each(|run| turtle.line(&picture.placed(run)))
            }
        }
    }
);
