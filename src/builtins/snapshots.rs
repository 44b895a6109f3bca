//! The turtle as a value. A snapshot shares its lines with the one that it was made from, so each
//! step takes constant time for each turtle.

use std::rc::Rc;

use glam::{DVec2, DVec3};

use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::Charge;
use crate::scene::{Builder, Color, Degrees, Pen, Scene, Style, Width};
use crate::scheme::data::{Foreign, Heap, Object};
use crate::scheme::vm::{Context, Finite, OrFalse, arguments, primitives, returned};
use crate::turtle::{Extent, Pose, Side, Turtle, check_range};

#[derive(Clone)]
pub struct Snapshot {
    size: DVec2,
    turtles: Rc<[Pose]>,
    pen: Pen,
    latest: Option<Rc<Line>>,
}

struct Line {
    ends: [DVec2; 2],
    pen: Pen,
    earlier: Option<Rc<Line>>,
    _charge: Charge,
}

impl Drop for Line {
    /// A million lines must not be dropped by recursion.
    fn drop(&mut self) {
        let mut next = self.earlier.take();
        while let Some(mut line) = next.and_then(Rc::into_inner) {
            next = line.earlier.take();
        }
    }
}

impl Snapshot {
    /// With the centre of its canvas at the origin.
    pub fn scene(&self) -> Scene {
        let lines: Vec<&Line> =
            std::iter::successors(self.latest.as_deref(), |line| line.earlier.as_deref()).collect();
        let mut builder = Builder::default();
        for Line { ends: [from, to], pen, .. } in lines.into_iter().rev() {
            builder.step(Style::stroke(pen.clone()), from.extend(0.0), to.extend(0.0));
        }
        let mut scene = Scene::new(builder.finish());
        scene.canvas = Some(Rect { min: -self.size / 2.0, max: self.size / 2.0 });
        scene
    }

    fn steered(mut self, steer: impl Fn(&mut Pose)) -> Self {
        Rc::make_mut(&mut self.turtles).iter_mut().for_each(steer);
        self
    }
}

impl Foreign for Snapshot {
    fn noun(&self) -> &'static str {
        "snapshot"
    }

    fn weight(&self) -> usize {
        size_of::<Self>() + self.turtles.len() * (size_of::<Pose>() + size_of::<Line>())
    }
}

arguments! {
    Snapshot, "a snapshot, such as (turtles 400 300)", |heap, snapshot| heap.get(snapshot).cloned();
}

returned! {
    Snapshot, Heap::wrap;
}

primitives!(
    /// (%turtles width height x y degrees)
    fn turtles(
        width: Side,
        height: Side,
        x: OrFalse<Finite>,
        y: OrFalse<Finite>,
        angle: Degrees,
    ) -> Result<Snapshot> {
        let (size, mut pose) = (DVec2::new(width.0, height.0), Pose::START);
        pose.position.x = x.0.map_or(0.0, |x| x.0 - size.x / 2.0);
        pose.position.y = y.0.map_or(0.0, |y| size.y / 2.0 - y.0);
        pose.turn(angle);
        check_range(pose.position)?;
        Ok(Snapshot { size, turtles: [pose].into(), pen: Pen::PLAIN, latest: None })
    }

    /// (%turtles? value)
    fn is_snapshot(heap: &Heap, value: Object) -> bool {
        heap.get::<Snapshot>(value).is_some()
    }

    /// (%turtles-size snapshot)
    fn size(heap: &mut Heap, snapshot: Snapshot) -> Vec<Object> {
        let side = |side: f64| {
            if side.fract() == 0.0 && side < 1e15 { heap.integer(side as i64) } else { side.into() }
        };
        snapshot.size.to_array().map(side).to_vec()
    }

    /// (%turtles-walk distance snapshot draw?)
    fn walk(distance: Finite, before: Snapshot, draws: bool) -> Result<Snapshot> {
        let mut after = before.clone().steered(|pose| pose.position += pose.heading() * distance.0);
        for (from, to) in before.turtles.iter().zip(after.turtles.iter()) {
            check_range(to.position)?;
            if draws {
                let ends = [from.position.truncate(), to.position.truncate()];
                let _charge = Charge::of(size_of::<Line>());
                let line = Line { ends, pen: after.pen.clone(), earlier: after.latest.take(), _charge };
                after.latest = Some(Rc::new(line));
            }
        }
        Ok(after)
    }

    /// (%turtles-shift right down snapshot)
    fn shift(right: Finite, down: Finite, snapshot: Snapshot) -> Snapshot {
        snapshot.steered(|pose| pose.position += DVec3::new(right.0, -down.0, 0.0))
    }

    /// (%turtles-trace before after)
    /// Has the turtle draw a line from each turtle of one snapshot to the same turtle of the other.
    fn trace(turtle: &mut Turtle, before: Snapshot, after: Snapshot) -> Result<()> {
        let paths = before.turtles.iter().zip(after.turtles.iter());
        let paths = paths.map(|(from, to)| [from.position.truncate(), to.position.truncate()]);
        paths.filter(|[from, to]| from != to).try_for_each(|ends| turtle.line(&ends))
    }

    /// (%turtles-turn degrees snapshot)
    fn turn(angle: Degrees, snapshot: Snapshot) -> Snapshot {
        snapshot.steered(|pose| pose.turn(angle))
    }

    /// (%turtles-merge first second)
    fn merge(context: &Context, first: Snapshot, second: Snapshot) -> Result<Snapshot> {
        context.budget.check_allocation(first.turtles.len() + second.turtles.len(), 2 * size_of::<Pose>())?;
        let turtles = first.turtles.iter().chain(second.turtles.iter()).copied().collect();
        Ok(Snapshot { turtles, ..first })
    }

    /// (%turtles-clean snapshot)
    fn clean(snapshot: Snapshot) -> Snapshot {
        Snapshot { turtles: [].into(), ..snapshot }
    }

    /// (%turtles-color snapshot color)
    fn with_color(snapshot: Snapshot, color: Color) -> Snapshot {
        Snapshot { pen: Pen { color: Some(color), ..snapshot.pen }, ..snapshot }
    }

    /// (%turtles-width snapshot width)
    fn with_width(snapshot: Snapshot, width: Extent) -> Snapshot {
        Snapshot { pen: Pen { width: Width::Fixed(width.0), ..snapshot.pen }, ..snapshot }
    }
);
