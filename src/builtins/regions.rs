//! Scenes as 2D geometry: boolean operations, offsets, hatching, paths and warps.

use glam::DVec2;

use super::arguments::{Point, Side};
use super::world::World;
use crate::error::{Error, Result};
use crate::geometry::{ContourList, Region, hatch, length_of};
use crate::options::Hatch;
use crate::scene::{Degrees, FARTHEST, FlatShape, Patch, ResolvedStyle, Role, Scene};
use crate::scheme::data::Object;
use crate::scheme::vm::{Finite, List, OrFalse, arguments, primitives};
use crate::turtle::Turtle;

/// What a warp's function gave.
struct Moved(Object);

arguments! {
    Moved, "its function to give a point, such as (list x y)", |heap, point| Point::of(heap, point).map(|_| Moved(point));
}

primitives!(
    /// (scene-union scene ...)
    /// A scene of all that the closed shapes of the scenes cover, with the first fill and the first outline.
    /// > (scene-area (scene-union (with-scene (rectangle 4 1)) (with-scene (rectangle 1 4))))  => 7.0
    fn union(turtle: &mut Turtle, scenes: Vec<Scene>) -> Result<Scene> {
        let (mut all, mut rings) = (Patch::default(), ContourList::default());
        for scene in scenes {
            let Patch { region, fill, outline } = scene.patch(turtle.budget())?;
            region.rings().view().iter().for_each(|ring| rings.push(ring.iter().copied()));
            (all.fill, all.outline) = (all.fill.or(fill), all.outline.or(outline));
        }
        Ok(Patch { region: Region::of(rings.view(), false), ..all }.scene())
    }

    /// (scene-intersection scene other ...)
    /// A scene of what all the scenes cover, painted like the first.
    /// > (scene-area (scene-intersection (with-scene (rectangle 4 1)) (with-scene (rectangle 1 4))))  => 1.0
    fn intersection(turtle: &mut Turtle, scene: Scene, others: Vec<Scene>) -> Result<Scene> {
        combined(turtle, &scene, &others, Region::intersection)
    }

    /// (scene-difference scene other ...)
    /// A scene of what the first covers and the others do not, painted like the first.
    /// > (scene-area (scene-difference (with-scene (rectangle 4 4)) (with-scene (rectangle 2 2))))  => 12.0
    fn difference(turtle: &mut Turtle, scene: Scene, others: Vec<Scene>) -> Result<Scene> {
        combined(turtle, &scene, &others, Region::difference)
    }

    /// (scene-offset scene distance)
    /// What the scene covers, grown by the distance with round corners, or shrunk if that is negative.
    /// An open line covers nothing.
    /// > (scene-area (scene-offset (with-scene (rectangle 4 4)) -1))  => 4.0
    fn offset(turtle: &mut Turtle, scene: Scene, distance: Finite) -> Result<Scene> {
        let (patch, summary) = (scene.patch(turtle.budget())?, &scene.root().summary);
        let distance = distance.0.max(-2.0 * summary.radius);
        let farthest = summary.center.abs().max_element() + summary.radius + distance.abs();
        if !patch.region.is_empty() && farthest * 4.0 > FARTHEST {
            return Err(Error::input("this offset is too large"));
        }
        Ok(Patch { region: patch.region.offset(distance), ..patch }.scene())
    }

    /// (scene-area scene)
    /// The area that a scene's closed shapes cover: fills, dots, circles, and the loops of unbroken lines.
    /// > (scene-area (with-scene (repeat 4 (forward 3) (left 90))))  => 9.0
    fn area(turtle: &mut Turtle, scene: Scene) -> Result<f64> {
        Ok(scene.patch(turtle.budget())?.region.area() + 0.0)
    }

    /// (scene-contains? scene x y)
    /// Whether a scene's closed shapes cover the point. One on the very edge may count or not.
    /// > (scene-contains? (with-scene (circle 2)) 1 1)  => #t
    fn contains(world: &mut World, scene: Scene, x: Finite, y: Finite) -> Result<bool> {
        Ok(world.clip(&scene)?.contains(DVec2::new(x.0, y.0)))
    }

    /// (scene-hatch scene spacing angle)
    /// A scene of parallel lines across what a scene covers, in the pen of its outline or else in the colour of
    /// its fill.
    /// > (scene-segment-count (scene-hatch (with-scene (rectangle 4 4)) 1 0))  => 4
    fn hatched(turtle: &mut Turtle, scene: Scene, spacing: Side, angle: Degrees) -> Result<Scene> {
        let Patch { region, fill, outline } = scene.patch(turtle.budget())?;
        // The angle is turned over, since y is down on a page and up in the world.
        let heading = Hatch { angle: -angle, ..Hatch::DEFAULT }.heading();
        let lines = hatch(&region, heading, spacing.0, 1.0, turtle.budget())?.lines;
        turtle.budget().check_segments(lines.len() as u128)?;
        let from_fill = |fill: ResolvedStyle| ResolvedStyle { stroke: fill.fill, fill: None, ..fill };
        let style = outline.or(fill.map(from_fill)).unwrap_or_default();
        let shape =
            |ends| FlatShape { style: style.clone(), contours: [ends].into_iter().collect(), is_area: false };
        Ok(Scene::of_flat_shapes(lines.into_iter().map(shape)))
    }

    /// (scene-paths scene)
    /// A scene's lines and the edges of its shapes, each as a list of points. A closed one ends at its start.
    /// > (scene-paths (with-scene (forward 2) (left 90) (forward 1)))  => (((0.0 0.0) (2.0 0.0) (2.0 1.0)))
    fn paths(turtle: &mut Turtle, scene: Scene) -> Result<Vec<Vec<DVec2>>> {
        paths_of(&scene, turtle)
    }

    /// (%stops scene spacing)
    /// Points at even distances along each path, each as x, y and a heading.
    fn stops(turtle: &mut Turtle, scene: Scene, spacing: Side) -> Result<Vec<Vec<f64>>> {
        let (paths, mut stops) = (paths_of(&scene, turtle)?, Vec::new());
        let count = paths.iter().map(|path| length_of(path) / spacing.0 + 1.0).sum::<f64>();
        turtle.budget().check_allocation(count as usize, 200)?;
        for path in paths {
            // A stop at the end of a closed path would repeat the first.
            let slack = spacing.0 * if path.first() == path.last() { -1e-6 } else { 1e-6 };
            let (mut walked, mut made) = (0.0, 0.0);
            let steps: Vec<&[DVec2]> = path.windows(2).filter(|ends| ends[0] != ends[1]).collect();
            for (index, ends) in steps.iter().enumerate() {
                let (length, step) = (ends[0].distance(ends[1]), ends[1] - ends[0]);
                let end = walked + length + if index + 1 == steps.len() { slack } else { -slack.abs() };
                while made * spacing.0 < end {
                    let at = ends[0] + step * ((made * spacing.0 - walked) / length).clamp(0.0, 1.0);
                    stops.push(vec![at.x, at.y, libm::atan2(step.y, step.x).to_degrees()]);
                    made += 1.0;
                }
                walked += length;
            }
            turtle.budget().check()?;
        }
        Ok(stops)
    }

    /// (%warp-points scene step)
    /// All its points, with more between them.
    fn warp_points(turtle: &mut Turtle, scene: Scene, step: OrFalse<Side>) -> Result<Vec<DVec2>> {
        Ok(divided(&scene, step, turtle)?.into_iter().flat_map(|shape| shape.contours.points).collect())
    }

    /// (%moved point)
    fn moved(point: Moved) -> Object {
        point.0
    }

    /// (%warped scene step points)
    fn warped(turtle: &mut Turtle, scene: Scene, step: OrFalse<Side>, points: List<Point>) -> Result<Scene> {
        let mut shapes = divided(&scene, step, turtle)?;
        let places = shapes.iter_mut().flat_map(|shape| &mut shape.contours.points);
        places.zip(points.iter()).for_each(|(place, point)| *place = point.0);
        Ok(Scene::of_flat_shapes(shapes))
    }
);

fn combined(
    turtle: &Turtle,
    scene: &Scene,
    others: &[Scene],
    combine: fn(&Region, &Region) -> Region,
) -> Result<Scene> {
    let mut patch = scene.patch(turtle.budget())?;
    for other in others {
        patch.region = combine(&patch.region, &other.patch(turtle.budget())?.region);
    }
    Ok(patch.scene())
}

/// Leaves out the bodies of strokes, and any fill that the turtle drew a line round, since a line stands for each.
fn paths_of(scene: &Scene, turtle: &Turtle) -> Result<Vec<Vec<DVec2>>> {
    let shapes = scene.flat_shapes(turtle.budget())?;
    let is_traced = |at: usize, fill: &FlatShape| {
        let follows = |line: &FlatShape| {
            !line.is_area && line.contours.points.first_chunk::<2>() == fill.contours.points.first_chunk()
        };
        // A mark of its own may come before the first step.
        fill.is_area && fill.style.stroke.is_none() && shapes[at + 1..].iter().take(2).any(follows)
    };
    let is_kept =
        |&(at, shape): &(usize, &FlatShape)| shape.style.role != Role::Body && !is_traced(at, shape);
    Ok(shapes.iter().enumerate().filter(is_kept).flat_map(|(_, shape)| shape.paths()).collect())
}

/// A scene's shapes, subdivided to have no step longer than `step`, which by default is a 200th of the scene's size.
fn divided(scene: &Scene, step: OrFalse<Side>, turtle: &Turtle) -> Result<Vec<FlatShape>> {
    let (mut shapes, budget) = (scene.flat_shapes(turtle.budget())?, turtle.budget());
    let size = scene.aabb().map_or(0.0, |bounds| bounds.rect().size().max_element());
    let step = step.0.map_or(size / 200.0, |step| step.0).max(f64::MIN_POSITIVE);
    let count = shapes.iter().flat_map(FlatShape::paths).map(|path| length_of(&path) / step).sum::<f64>();
    budget.check_segments(count as u128).and_then(|()| budget.check_allocation(count as usize, 200))?;
    for shape in &mut shapes {
        let finer = |path: Vec<DVec2>| {
            let between = path.windows(2).flat_map(|ends| {
                let parts = (ends[0].distance(ends[1]) / step - 1e-9).ceil().max(1.0);
                (0..parts as usize).map(move |part| ends[0].lerp(ends[1], part as f64 / parts))
            });
            between.chain(if shape.is_area { None } else { path.last().copied() }).collect::<Vec<DVec2>>()
        };
        shape.contours = shape.paths().map(finer).collect();
        shape.style.role = if shape.style.role == Role::Pixel { Role::Plain } else { shape.style.role };
    }
    Ok(shapes)
}
