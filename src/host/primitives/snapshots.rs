//! The turtle as a value. A snapshot shares its lines with the one that it was made from, so each
//! step takes constant time for each turtle.

use std::rc::Rc;

use glam::DVec2;

use super::{Args, Table, turtle};
use crate::host::fault::Outcome;
use crate::host::value::{self, Value};
use crate::scene::{Bounds, Builder, Degrees, Pen, Scene, Style, Width};
use crate::turtle::{Pose, within_reach};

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
    /// With the centre of its frame at the origin.
    pub fn scene(&self) -> Scene {
        let lines: Vec<&Line> =
            std::iter::successors(self.latest.as_deref(), |line| line.earlier.as_deref()).collect();
        let mut builder = Builder::default();
        for Line { ends: [from, to], pen, .. } in lines.into_iter().rev() {
            builder.step(Style::stroke(pen.clone()), from.extend(0.0), to.extend(0.0));
        }
        let mut scene = Scene::new(builder.finish());
        scene.canvas = Some(Bounds::flat(-self.size / 2.0, self.size / 2.0));
        scene
    }

    fn changed(args: &Args, index: usize, change: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<Value> {
        let mut snapshot = Self::clone(&*given(args, index)?);
        change(&mut snapshot).map(|()| value::wrap(snapshot))
    }

    fn steer(&mut self, steer: impl Fn(&mut Pose)) {
        Rc::make_mut(&mut self.turtles).iter_mut().for_each(steer);
    }
}

fn given(args: &Args, index: usize) -> Outcome<Rc<Snapshot>> {
    args.opaque(index, "a snapshot, such as (turtles 400 300)")
}

pub static SNAPSHOTS: Table = primitives! {
    "(%turtles width height x y degrees)" => |_, a| {
        let (size, mut pose) = (turtle::frame(&a)?, Pose::START);
        let [x, y] = [a.unless_false(2, Args::real)?, a.unless_false(3, Args::real)?];
        pose.position = DVec2::new(x.map_or(0.0, |x| x - size.x / 2.0), y.map_or(0.0, |y| size.y / 2.0 - y)).extend(0.0);
        pose.turn(a.angle(4)?);
        within_reach(pose.position)?;
        Ok(value::wrap(Snapshot { size, turtles: [pose].into(), pen: Pen::PLAIN, latest: None }))
    };
    "(%turtles? value)" => |_, a| Ok(value::is::<Snapshot>(&a[0]));
    "(%turtles-size snapshot)" => |_, a| {
        let side = |side: f64| if side.fract() == 0.0 && side < 1e15 { Value::IntV(side as isize) } else { Value::NumV(side) };
        Ok(given(&a, 0)?.size.to_array().map(side).to_vec())
    };
    "(%turtles-walk distance snapshot draw?)" => |_, a| Snapshot::changed(&a, 1, |snapshot| {
        let (distance, before) = (a.real(0)?, snapshot.turtles.clone());
        snapshot.steer(|pose| pose.position += pose.heading() * distance);
        for (from, to) in before.iter().zip(snapshot.turtles.iter()) {
            within_reach(to.position)?;
            if a[2].is_truthy() {
                let ends = [from.position.truncate(), to.position.truncate()];
                snapshot.latest = Some(Rc::new(Line { ends, pen: snapshot.pen.clone(), earlier: snapshot.latest.take() }));
            }
        }
        Ok(())
    });
    "(%turtles-turn degrees snapshot)" => |_, a| Snapshot::changed(&a, 1, |snapshot| a.real(0).map(|angle| snapshot.steer(|pose| pose.turn(Degrees(angle)))));
    "(%turtles-merge first more ...)" => |w, a| Snapshot::changed(&a, 0, |snapshot| {
        let all = a.all(given)?;
        w.budget().afford(all.iter().map(|other| other.turtles.len()).sum(), 2 * size_of::<Pose>())?;
        snapshot.turtles = all.iter().flat_map(|other| other.turtles.iter().copied()).collect();
        Ok(())
    });
    "(%turtles-clean snapshot)" => |_, a| Snapshot::changed(&a, 0, |snapshot| {
        snapshot.turtles = [].into();
        Ok(())
    });
    "(%turtles-color snapshot color)" => |_, a| Snapshot::changed(&a, 0, |snapshot| a.color(1).map(|color| snapshot.pen.color = Some(color)));
    "(%turtles-width snapshot width)" => |_, a| Snapshot::changed(&a, 0, |snapshot| a.extent(1).map(|width| snapshot.pen.width = Width::Fixed(width)));
};
