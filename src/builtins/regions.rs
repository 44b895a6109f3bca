//! Scenes as 2D geometry: boolean operations, offsets, hatching, paths and warps.

use glam::DVec2;

use super::arguments::Point;
use super::world::World;
use crate::error::{Error, Result, Warning};
use crate::geometry::{ContourList, Region, hatch, length_of, nearest_affine};
use crate::options::Hatch;
use crate::scene::{Degrees, FARTHEST, FlatShape, Patch, ResolvedStyle, Role, Scene};
use crate::scheme::data::{Fallible, Object};
use crate::scheme::vm::{Context, Finite, List, OrFalse, arguments, primitives};
use crate::turtle::{Side, Turtle};

/// What a warp's function gave.
struct Moved(Object);

arguments! {
    Moved, "its function to give a point, such as (list x y)", |heap, point| Point::of(heap, point).map(|_| Moved(point));
}

primitives!(
    /// (scene-union scene ...)
    /// A scene of everything that the scenes' closed shapes cover. It is painted with the first fill and the first
    /// outline among them. Open lines are kept where they lie outside it.
    /// Search: boolean operation, merge, combine, CSG
    /// > (define cross (scene-union (with-scene (rectangle 4 1)) (with-scene (rectangle 1 4))))
    ///   (draw-scene cross) (scene-area cross)  => 7.0
    fn union(turtle: &mut Turtle, scenes: Vec<Scene>) -> Result<Scene> {
        let (mut all, mut rings) = (Patch::default(), ContourList::default());
        for scene in &scenes {
            let Patch { region, fill, outline, open_lines, curves, .. } = scene.patch(turtle.budget())?;
            all.curves.append(curves.view());
            region.rings().view().iter().for_each(|ring| rings.push(ring.iter().copied()));
            (all.fill, all.outline) = (all.fill.or(fill), all.outline.or(outline));
            all.open_lines.extend(open_lines);
        }
        let region = Region::of(rings.view(), false);
        turtle.budget().check()?;
        all.cut_lines(&region, false, turtle.budget())?;
        Ok(derived(turtle, Patch { region, ..all }.scene(), &scenes))
    }

    /// (scene-intersection scene other ...)
    /// A scene of what all the scenes cover, painted like the first. Open lines are kept where the other scenes cover
    /// them.
    /// Search: boolean operation, overlap, CSG
    /// > (define lens (scene-intersection (with-scene (circle 2)) (with-scene (rectangle 6 2))))
    ///   (draw-scene lens) (map round (scene-bounds lens))  => (-2.0 -1.0 2.0 1.0)
    fn intersection(context: &mut Context, scene: Scene, others: Vec<Scene>) -> Fallible<Scene> {
        combined(context, [vec![scene], others].concat(), true)
    }

    /// (scene-difference scene other ...)
    /// A scene of what the first covers and the others do not, painted like the first. Its open lines are cut too.
    /// Search: boolean operation, subtract, cut, hole, CSG
    /// > (define ring (scene-difference (with-scene (filled (rectangle 4 4))) (with-scene (rectangle 2 2))))
    ///   (draw-scene ring) (scene-area ring)  => 12.0
    fn difference(context: &mut Context, scene: Scene, others: Vec<Scene>) -> Fallible<Scene> {
        combined(context, [vec![scene], others].concat(), false)
    }

    /// (scene-offset scene distance)
    /// The scene's region, grown by the distance with round corners, or shrunk if the distance is negative. Open lines
    /// are ignored.
    /// Search: inset, outset, buffer, inflate, dilate, erode, kerf
    /// > (define box (with-scene (rectangle 4 4))) (draw-scene box) (draw-scene (scene-offset box 1))
    ///   (scene-area (scene-offset box -1))  => 4.0
    fn offset(context: &mut Context, scene: Scene, distance: Finite) -> Fallible<Scene> {
        let (patch, summary) =
            (closed_patch(context, &scene, "there is nothing to offset")?, &scene.root().summary);
        let distance = distance.0.max(-2.0 * summary.radius);
        let farthest = summary.center.abs().max_element() + summary.radius + distance.abs();
        if !patch.region.is_empty() && farthest * 4.0 > FARTHEST {
            return Err(Error::input("this offset is too large").into());
        }
        let grown = Patch { region: patch.region.offset(distance), open_lines: Vec::new(), ..patch }.scene();
        context.budget.check()?;
        Ok(derived(&mut World::of(context).turtle, grown, &[scene]))
    }

    /// (scene-area scene)
    /// The area that a scene's closed shapes cover: fills, dots, circles, and the loops of unbroken lines.
    /// > (scene-area (with-scene (repeat 4 (forward 3) (left 90))))  => 9.0
    fn area(turtle: &mut Turtle, scene: Scene) -> Result<f64> {
        Ok(scene.patch(turtle.budget())?.region.area() + 0.0)
    }

    /// (scene-contains? scene x y)
    /// Whether a scene's closed shapes cover the point. One on the very edge may count or not.
    /// Search: inside, hit test, point in polygon
    /// > (scene-contains? (with-scene (circle 2)) 1 1)  => #t
    fn contains(world: &mut World, scene: Scene, x: Finite, y: Finite) -> Result<bool> {
        Ok(world.clip(&scene)?.contains(DVec2::new(x.0, y.0)))
    }

    /// (scene-hatch scene spacing angle)
    /// A scene of parallel lines across the scene's region. They have the pen of its outline, or else the colour of its
    /// fill.
    /// Search: shade, stripes, fill, crosshatch
    /// > (draw-scene (scene-hatch (with-scene (rectangle 4 4)) 1 0)) (scene-segment-count)  => 4
    fn hatched(context: &mut Context, scene: Scene, spacing: Side, angle: Degrees) -> Fallible<Scene> {
        let Patch { region, fill, outline, .. } = closed_patch(context, &scene, "there is nothing to hatch")?;
        let turtle = &mut World::of(context).turtle;
        // The angle is turned over, since y is down on a page and up in the world.
        let heading = Hatch { angle: -angle, ..Hatch::DEFAULT }.heading();
        let lines = hatch(&region, heading, spacing.0, 1.0, turtle.budget())?.lines;
        turtle.budget().check_segments(lines.len() as u128)?;
        let from_fill = |fill: ResolvedStyle| ResolvedStyle { stroke: fill.fill, ..fill.without_fill() };
        let style = outline.or(fill.map(from_fill)).unwrap_or_default();
        let shape =
            |ends| FlatShape { style: style.clone(), contours: [ends].into_iter().collect(), is_area: false };
        Ok(derived(turtle, Scene::of_flat_shapes(lines.into_iter().map(shape)), &[scene]))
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
        let mut points = points.iter().map(|point| point.0);
        for FlatShape { style, contours, .. } in &mut shapes {
            let moved: Vec<DVec2> = points.by_ref().take(contours.points.len()).collect();
            if let Some(gradient) = &mut style.gradient {
                *gradient = gradient.placed(nearest_affine(&contours.points, &moved));
            }
            contours.points.iter_mut().zip(moved).for_each(|(place, point)| *place = point);
        }
        let warped = Scene::of_flat_shapes(shapes);
        let growth = warped.root().summary.radius / scene.root().summary.radius;
        turtle.note_derived(&warped, &[scene], if growth.is_normal() { growth } else { 1.0 });
        Ok(warped)
    }
);

/// Notes that a scene was made from others, at their size.
fn derived(turtle: &mut Turtle, scene: Scene, sources: &[Scene]) -> Scene {
    turtle.note_derived(&scene, sources, 1.0);
    scene
}

/// The intersection of the scenes if `keeps_inside`, or else the first without the others.
fn combined(context: &mut Context, mut scenes: Vec<Scene>, keeps_inside: bool) -> Fallible<Scene> {
    let budget = context.budget.clone();
    let mut patches: Vec<Patch> = scenes.iter().map(|scene| scene.patch(&budget)).collect::<Result<_>>()?;
    // Lines can only be cut, so in an intersection they go first wherever they were given.
    let is_lines = |patch: &Patch| patch.region.is_empty() && !patch.open_lines.is_empty();
    if let Some(at) = patches.iter().position(is_lines).filter(|_| keeps_inside) {
        patches.swap(0, at);
        scenes.swap(0, at);
    }
    let mut patch = patches.remove(0);
    if patch.has_mixed_paint {
        let cure = "to keep each shape as it is, draw the scene within with-clip";
        let message = "the closed shapes of the first scene are painted in several ways, and the result only in the first";
        context.warn(Warning::new(message).note(cure), context.trace()?);
    }
    for (other, scene) in patches.iter().zip(&scenes[1..]) {
        warn_if_open(
            context,
            scene,
            other,
            if keeps_inside { "nothing is left" } else { "it cuts nothing" },
        )?;
        patch.curves.append(other.curves.view());
        patch.cut_lines(&other.region, keeps_inside, &budget)?;
        if keeps_inside {
            let mut lines = Patch { open_lines: other.open_lines.clone(), ..Patch::default() };
            lines.cut_lines(&patch.region, true, &budget)?;
            patch.open_lines.extend(lines.open_lines);
        }
        patch.region = if keeps_inside { Region::intersection } else { Region::difference }(
            &patch.region,
            &other.region,
        );
        budget.check()?;
    }
    Ok(derived(&mut World::of(context).turtle, patch.scene(), &scenes))
}

/// What a scene covers, with a warning if that is nothing.
fn closed_patch(context: &mut Context, scene: &Scene, consequence: &str) -> Fallible<Patch> {
    let patch = scene.patch(&context.budget)?;
    warn_if_open(context, scene, &patch, consequence).map(|()| patch)
}

/// An empty result of another operation gets no warning, and nor does `(with-scene)`, since loops start from those.
fn warn_if_open(context: &mut Context, scene: &Scene, patch: &Patch, consequence: &str) -> Fallible<()> {
    if !patch.region.is_empty() || (scene.is_empty() && !scene.is_from_body) {
        return Ok(());
    }
    let (flaw, cure) = match scene.is_empty() {
        true if !World::of(context).turtle.local_state().down => (
            "is empty, because the pen is up",
            "put the pen down, or draw its shapes within filled, as in (filled (circle 5))",
        ),
        true => ("is empty", "a circle or a polygon needs the pen down, or a with-fill"),
        false => ("has no closed shape", "an open line covers nothing: close it, or draw it within filled"),
    };
    context.warn(Warning::new(format!("a scene here {flaw}, so {consequence}")).note(cure), context.trace()?);
    Ok(())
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
