//! Steering the turtle, and opening and closing its scopes.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::arguments::finite;
use super::{Args, Table};
use crate::host::fault::{Fault, Outcome};
use crate::host::value::{self, Value};
use crate::host::world::World;
use crate::scene::{Degrees, FARTHEST, Fill, Style, Width};
use crate::turtle::{Canvas, Tracing};

pub static TURTLE: Table = primitives! {
    "(forward|fd distance [draw?])", "Goes ahead by the distance times the scale. It draws if the pen is down, or as `draw?` says.",
        "(forward 10) (position)  => (10.0 0.0)" => |w, a| walk(w, &a, 1.0);
    "(backward|back|bk distance [draw?])", "Goes back, without turning.", "(backward 10) (position)  => (-10.0 0.0)" => |w, a| walk(w, &a, -1.0);
    "(move|mv distance)", "Goes ahead without drawing.", "(move 5) (scene-segment-count)  => 0" => |w, a| Ok(w.turtle.forward(a.real(0)?, false)?);
    "(left|lt|rotate-left degrees)", "Turns counter-clockwise.", "(left 90) (heading)  => 90.0" => |w, a| a.angle(0).map(|angle| w.turtle.state.turn(angle));
    "(right|rt|rotate-right degrees)", "Turns clockwise.", "(right 90) (heading)  => 270.0" => |w, a| a.angle(0).map(|angle| w.turtle.state.turn(-angle));
    "(pitch-up degrees)", "Lifts the nose. From the start, that is toward +z.", "(pitch-up 90) (forward 1) (position)  => (0.0 0.0 1.0)"
        => |w, a| a.angle(0).map(|angle| w.turtle.state.pose.pitch(angle));
    "(pitch-down degrees)", "Lowers the nose.", "(pitch-down 90) (forward 1) (position)  => (0.0 0.0 -1.0)"
        => |w, a| a.angle(0).map(|angle| w.turtle.state.pose.pitch(-angle));
    "(roll-left degrees)", "Rolls about the heading, lowering the left side.", "(roll-left 90) (left 90) (forward 1) (position)  => (0.0 0.0 -1.0)"
        => |w, a| a.angle(0).map(|angle| w.turtle.state.roll(-angle));
    "(roll-right degrees)", "Rolls about the heading, lifting the left side.", "(roll-right 90) (left 90) (forward 1) (position)  => (0.0 0.0 1.0)"
        => |w, a| a.angle(0).map(|angle| w.turtle.state.roll(angle));
    "(turtle-scale factor)", "Multiplies the scale, which applies to distances, radii and pen widths.",
        "(turtle-scale 1/2) (forward 10) (position)  => (5.0 0.0)" => |w, a| Ok(w.turtle.rescale(a.real(0)?)?);
    "(goto x [y] [z])", "Goes to a point of the world without turning, and draws if the pen is down. A list from `position` works too.",
        "(goto 3 4) (position)  => (3.0 4.0)" => |w, a| go_to(w, point(&a)?);
    "(set-heading degrees)", "Lies flat and faces this way: 0 is east and 90 is north.", "(set-heading 45) (heading)  => 45.0"
        => |w, a| a.angle(0).map(|angle| w.turtle.absolute().pose.set_bearing(angle));
    "(home)", "Goes to the origin, drawing if the pen is down, and faces as at the start.", "(left 30) (move 5) (home) (position)  => (0.0 0.0)" => |w, _| {
        let home = w.turtle.home;
        go_to(w, DVec3::ZERO).map(|()| w.turtle.state.pose.set_bearing(home))
    };
    "(position)", "Where the turtle is, as a list of x and y, and z if it has left the plane.", "(position)  => (0.0 0.0)" => |w, _| {
        let at = w.turtle.absolute().pose.position + 0.0;
        Ok(at.to_array()[..if at.z.abs() > 1e-12 * at.abs().max_element() { 3 } else { 2 }].to_vec())
    };
    "(heading)", "The direction of travel, in degrees counter-clockwise from east, from 0 up to 360.", "(left 400) (heading)  => 40.0"
        => |w, _| Ok(w.turtle.absolute().pose.bearing().0);
    "(current-scale)", "The turtle's scale.", "(with-scale 3 (current-scale))  => 3.0" => |w, _| Ok(w.turtle.absolute().scale);
    "(pen-up)", "Stops drawing.", "(pen-up) (forward 1) (scene-segment-count)  => 0" => |w, _| {
        w.turtle.state.down = false;
        Ok(())
    };
    "(pen-down)", "Draws again.", "(pen-up) (pen-down) (forward 1) (scene-segment-count)  => 1" => |w, _| {
        w.turtle.state.down = true;
        Ok(())
    };
    "(pen-color color)", "Sets the colour of lines and dots.", "(pen-color \"teal\") (forward 1)" => |w, a| a.color(0).map(|color| w.turtle.state.pen.color = Some(color));
    "(pen-width width)", "Sets the width of lines, in the turtle's units. `#f` brings back the hairline, which is one pixel wide at any size.",
        "(pen-width 0.1) (forward 1)" => |w, a| width(&a).map(|width| w.turtle.state.pen.width = width);
    "(arc radius degrees)", "Walks along a circle: leftward for a positive angle, rightward for a negative one.",
        "(arc 10 90) (position)  => (10.0 10.0)" => |w, a| Ok(w.turtle.arc(a.real(0)?, a.angle(1)?)?);
    "(circle radius)", "Draws a circle round the turtle. Inside `with-fill`, it is filled.", "(circle 2) (scene-bounds)  => (-2.0 -2.0 2.0 2.0)"
        => |w, a| Ok(w.turtle.circle(a.real(0)?)?);
    "(dot diameter)", "Puts a round spot of the pen's colour under the turtle, even if the pen is up.", "(dot 2) (scene-bounds)  => (-1.0 -1.0 1.0 1.0)"
        => |w, a| Ok(w.turtle.dot(a.real(0)?)?);
    "(push-turtle)", "Saves the turtle's position, heading, scale and pen on a stack.", "(push-turtle) (forward 1) (pop-turtle) (position)  => (0.0 0.0)" => |w, _| {
        w.turtle.push();
        Ok(())
    };
    "(pop-turtle)", "Brings back the turtle that was saved last.", "(left 9) (push-turtle) (left 1) (pop-turtle) (heading)  => 9.0"
        => |w, _| if w.turtle.pop() { Ok(()) } else { Err(Fault::says("has nothing to bring back: there is no push-turtle before it")) };
    "(reset-turtle)", "Puts the turtle and its pen back as they started, without drawing.", "(forward 1) (reset-turtle) (position)  => (0.0 0.0)" => |w, _| {
        w.turtle.reset();
        Ok(())
    };
    "(clear)", "Empties the scene and resets the turtle.", "(forward 1) (clear) (scene-segment-count)  => 0" => |w, _| {
        w.turtle.erase();
        w.turtle.reset();
        Ok(())
    };
    "(background color)", "Sets the picture's background. `\"none\"` is transparent.", "(background \"ivory\")" => |w, a| a.color(0).map(|color| w.turtle.background = color);
    "(canvas width height)", "Fixes the picture's frame, centred on the origin, instead of fitting it to the drawing.", "(canvas 400 300)"
        => |w, a| frame(&a).map(|size| w.turtle.canvas = Canvas::Fixed(size));
    "(turtle-color color)", "Sets the colour of the arrow that shows the turtle.", "(turtle-color \"crimson\")" => |w, a| a.color(0).map(|color| w.turtle.color = color);

    "(%least-canvas width height)" => |w, a| frame(&a).map(|size| w.turtle.canvas = Canvas::AtLeast(size));
    "(%home-heading degrees)" => |w, a| a.angle(0).map(|angle| w.turtle.home = angle);
    "(%erase)" => |w, _| {
        w.turtle.erase();
        Ok(())
    };
    "(%pixel x y size color)" => |w, a| Ok(w.turtle.pixel(DVec2::new(a.real(0)?, a.real(1)?), a.real(2)?, a.color(3)?)?);
    "(%begin-fill)" => |w, _| {
        if w.turtle.open_fill().is_some_and(|style| style.even_odd) {
            w.turtle.cancel_fill();
        }
        w.turtle.begin_fill(Style { even_odd: true, ..Style::fill(w.turtle.state.pen.clone(), Fill::Pen) }, Tracing::EveryStep);
        Ok(())
    };
    "(%end-fill)" => |w, _| {
        let color = w.turtle.absolute().pen.color;
        if let Some(style) = w.turtle.open_fill().filter(|style| style.even_odd) {
            style.pen.color = color;
            w.turtle.end_fill();
        }
        Ok(())
    };
    "(%shift ahead left up)" => |w, a| Ok(w.turtle.step_to(w.turtle.state.frame().point(DVec3::new(a.real(0)?, a.real(1)?, a.real(2)?)), false)?);
    // The columns are right, ahead, up and the position.
    "(%matrix placed?)" => @vector |w, a| {
        let pose = w.turtle.absolute().pose;
        let origin = if a[0].is_truthy() { pose.position } else { DVec3::ZERO };
        let columns = [(-pose.axes().y_axis).extend(0.0), pose.heading().extend(0.0), pose.up().extend(0.0), origin.extend(1.0)];
        Ok(columns.iter().flat_map(|column| column.to_array()).map(|number| Value::NumV(number + 0.0)).collect())
    };
};

/// Each opens a scope and returns its depth, which `%close` takes with the body's value.
pub static SCOPES: Table = primitives! {
    "(%copy)" => |w, _| Ok(w.turtle.with_copy());
    "(%scale factor)" => |w, a| {
        let (factor, depth) = (a.real(0)?, w.turtle.with_copy());
        Ok(w.turtle.rescale(factor).map(|()| depth)?)
    };
    "(%color color)" => |w, a| Ok(w.turtle.with_color(a.color(0)?));
    "(%width width)" => |w, a| Ok(w.turtle.with_width(width(&a)?));
    "(%layer name)" => |w, a| {
        let name = a.read(0, "a name: a string, a symbol or a whole number", |name| value::label(name).or_else(|| Some(name.as_isize()?.to_string())))?;
        Ok(w.turtle.with_layer(Arc::new(name)))
    };
    "(%mirror)" => |w, _| Ok(w.turtle.with_mirror());
    "(%fill color)" => |w, a| Ok(w.turtle.with_fill(a.color(0)?));
    "(%scene)" => |w, _| Ok(w.turtle.with_scene());
    "(%close depth value)" => |w, mut a| {
        w.turtle.unwind(a.natural(0)?);
        Ok(a.take(1))
    };
    "(%close-scene depth value)" => |w, a| Ok(value::wrap(w.turtle.end_scene(a.natural(0)?)));
    // A count that is a hair under a whole number is that number.
    "(%times count)" => |_, a| Ok((a.real(0)? * (1.0 + 1e-12)).min(1e18) as usize);
};

#[inline]
fn walk(world: &mut World, args: &Args, direction: f64) -> Outcome<()> {
    let draws =
        args.maybe(1, |args, index| args.read(index, "#t or #f after the distance", Value::as_bool))?;
    Ok(world.turtle.forward(args.real(0)? * direction, draws.unwrap_or(world.turtle.state.down))?)
}

fn go_to(world: &mut World, point: DVec3) -> Outcome<()> {
    let down = world.turtle.absolute().down;
    Ok(world.turtle.step_to(point, down)?)
}

fn point(args: &Args) -> Outcome<DVec3> {
    if args.len() == 1 {
        vector(args, 0, "x and y, or a list of them")
    } else {
        Ok(DVec3::new(args.real(0)?, args.real(1)?, args.maybe(2, Args::real)?.unwrap_or(0.0)))
    }
}

/// A list or vector of two or three numbers.
pub fn vector(args: &Args, index: usize, expected: &str) -> Outcome<DVec3> {
    args.read(index, expected, |given| {
        let items = value::with_vector(given, <[Value]>::to_vec).unwrap_or_else(|| value::spine(given).0);
        match items.iter().map(finite).collect::<Option<Vec<f64>>>()?[..] {
            [x, y] => Some(DVec3::new(x, y, 0.0)),
            [x, y, z] => Some(DVec3::new(x, y, z)),
            _ => None,
        }
    })
}

pub fn frame(args: &Args) -> Outcome<DVec2> {
    let side = |index| {
        args.read(index, "a size above 0", |side| {
            finite(side).filter(|side| (FARTHEST.recip()..FARTHEST).contains(side))
        })
    };
    Ok(DVec2::new(side(0)?, side(1)?))
}

fn width(args: &Args) -> Outcome<Width> {
    Ok(args.unless_false(0, Args::extent)?.map_or(Width::Hairline, Width::Fixed))
}

/// Puts the turtle somewhere without drawing.
pub fn place(world: &mut World, x: Option<f64>, y: Option<f64>, heading: Option<Degrees>) -> Outcome<()> {
    if x.is_none() && y.is_none() && heading.is_none() {
        return Ok(());
    }
    let pose = &mut world.turtle.absolute().pose;
    heading.into_iter().for_each(|heading| pose.set_bearing(heading));
    let to = DVec3::new(x.unwrap_or(pose.position.x), y.unwrap_or(pose.position.y), pose.position.z);
    Ok(world.turtle.step_to(to, false)?)
}
