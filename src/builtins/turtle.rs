//! Steering the turtle.

use glam::{DVec2, DVec3};

use super::arguments::point;
use super::world::World;
use crate::error::Result;
use crate::geometry::{Cap, Dashes, Join};
use crate::scene::{Color, Degrees, Fill, Style, Width};
use crate::scheme::data::{Fallible, Fault, Object};
use crate::scheme::vm::{Argument, Context, Finite, List, arguments, primitives};
use crate::turtle::{Extent, Framing, Paint, Quantity, Side, Tracing, Turtle};

/// Whether a step draws, whatever the pen is doing.
struct Draws(bool);

/// A dash pattern, or none for a solid line.
struct Pattern(Option<Dashes>);

arguments! {
    Cap, Cap::EXPECTED, |heap, name| {
        Cap::named(&heap.label(name)?)
    };
    Join, Join::EXPECTED, |heap, name| {
        Join::named(&heap.label(name)?)
    };
    Pattern, "a list of up to 100 lengths from 0 up, such as '(3 1), or #f", |heap, lengths| {
        if lengths.as_bool() == Some(false) {
            return Some(Pattern(None));
        }
        let length = |item| Some(Extent::new(heap.as_finite(item)?)?.0);
        let lengths = List::of(heap, lengths, length).filter(|lengths| lengths.len() <= Dashes::MOST_LENGTHS)?;
        Some(Pattern(Dashes::new(&lengths)))
    };
    Draws, "#t or #f after the distance", |_, draws| draws.as_bool().map(Draws);
}

primitives!(
    /// (forward|fd distance [draw?])
    /// Moves forward by the distance times the scale. It draws if the pen is down, unless `draw?` says otherwise.
    /// Search: line, step, walk
    /// > (forward 10) (position)  => (10.0 0.0)
    fn forward(turtle: &mut Turtle, distance: Finite, draws: Option<Draws>) -> Result<()> {
        turtle.forward(distance.0, draws.map_or(turtle.local_state().down, |draws| draws.0))
    }

    /// (backward|back|bk distance [draw?])
    /// Moves backward, without turning.
    /// > (backward 10) (position)  => (-10.0 0.0)
    fn backward(turtle: &mut Turtle, distance: Finite, draws: Option<Draws>) -> Result<()> {
        forward(turtle, Finite(-distance.0), draws)
    }

    /// (move|mv distance)
    /// Moves forward without drawing.
    /// Search: skip, gap, translate
    /// > (forward 2) (move 2) (forward 2) (scene-segment-count)  => 2
    fn move_ahead(turtle: &mut Turtle, distance: Finite) -> Result<()> {
        turtle.forward(distance.0, false)
    }

    /// (sidestep distance)
    /// Moves to the left without drawing or turning, or to the right for a negative distance.
    /// Search: strafe, sideways
    /// > (forward 3) (sidestep 2) (forward 3) (position)  => (6.0 2.0)
    fn sidestep(turtle: &mut Turtle, distance: Finite) -> Result<()> {
        shift(turtle, Finite(0.0), distance, Finite(0.0))
    }

    /// (left|lt|rotate-left degrees)
    /// Turns counter-clockwise.
    /// Search: rotate, angle, yaw, turn
    /// > (forward 2) (left 90) (forward 1) (heading)  => 90.0
    fn left(turtle: &mut Turtle, angle: Degrees) {
        turtle.local_state_mut().turn(angle);
    }

    /// (right|rt|rotate-right degrees)
    /// Turns clockwise.
    /// Search: rotate, angle, yaw, turn
    /// > (forward 2) (right 90) (forward 1) (heading)  => 270.0
    fn right(turtle: &mut Turtle, angle: Degrees) {
        turtle.local_state_mut().turn(-angle);
    }

    /// (pitch-up degrees)
    /// Tilts the turtle's nose up, out of the plane. From the start, that is toward +z.
    /// Search: 3D
    /// > (camera 30 20) (forward 1) (pitch-up 90) (forward 1) (position)  => (1.0 0.0 1.0)
    fn pitch_up(turtle: &mut Turtle, angle: Degrees) {
        turtle.local_state_mut().pose.pitch(angle);
    }

    /// (pitch-down degrees)
    /// Tilts the turtle's nose down.
    /// > (camera 30 20) (forward 1) (pitch-down 90) (forward 1) (position)  => (1.0 0.0 -1.0)
    fn pitch_down(turtle: &mut Turtle, angle: Degrees) {
        turtle.local_state_mut().pose.pitch(-angle);
    }

    /// (roll-left degrees)
    /// Spins the turtle around its heading, lowering its left side.
    /// Search: 3D, twist
    /// > (camera 30 20) (rectangle 4 2) (roll-left 60) (with-fill "gold" (rectangle 4 2))
    fn roll_left(turtle: &mut Turtle, angle: Degrees) {
        turtle.local_state_mut().roll(-angle);
    }

    /// (roll-right degrees)
    /// Spins the turtle around its heading, lifting its left side.
    /// > (camera 30 20) (rectangle 4 2) (roll-right 60) (with-fill "gold" (rectangle 4 2))
    fn roll_right(turtle: &mut Turtle, angle: Degrees) {
        turtle.local_state_mut().roll(angle);
    }

    /// (turtle-scale factor)
    /// Multiplies the scale, which applies to distances, radii and pen widths.
    /// Search: shrink, resize, size
    /// > (circle 4) (turtle-scale 1/2) (circle 4) (current-scale)  => 0.5
    fn turtle_scale(turtle: &mut Turtle, factor: Finite) -> Result<()> {
        turtle.rescale(factor.0)
    }

    /// (goto x [y] [z])
    /// Moves to a point in world coordinates without turning, and draws if the pen is down. It also takes a list from
    /// `position`.
    /// Search: setpos, setxy, line to, absolute
    /// > (goto 3 4) (position)  => (3.0 4.0)
    fn goto(context: &mut Context, first: Object, y: Option<Finite>, z: Option<Finite>) -> Fallible<()> {
        let (world, heap) = World::with_heap(context);
        let target = match y {
            Some(y) => Finite::read(heap, first).map(|x| DVec3::new(x.0, y.0, z.map_or(0.0, |z| z.0))),
            None => point(heap, first).ok_or("x and y, or a list of them"),
        };
        Ok(world.turtle.go_to(target.map_err(|expected| Fault::wrong(expected, first))?)?)
    }

    /// (set-heading degrees)
    /// Faces this way in the xy plane: 0 is east and 90 is north.
    /// Search: direction, angle
    /// > (set-heading 45) (forward 1) (heading)  => 45.0
    fn set_heading(turtle: &mut Turtle, bearing: Degrees) {
        turtle.set_bearing(bearing);
    }

    /// (home)
    /// Moves to the origin, drawing if the pen is down, and faces as at the start.
    /// > (left 30) (move 5) (home) (position)  => (0.0 0.0)
    fn home(turtle: &mut Turtle) -> Result<()> {
        turtle.go_home()
    }

    /// (position)
    /// The turtle's x and y as a list, with z too if it has left the plane.
    /// Search: location, coordinates, xcor, ycor
    /// > (forward 3) (left 90) (forward 2) (position)  => (3.0 2.0)
    fn position(turtle: &mut Turtle) -> Vec<f64> {
        turtle.world_state().coordinates()
    }

    /// (heading)
    /// The direction of travel, in degrees counter-clockwise from east, from 0 up to 360.
    /// > (left 400) (heading)  => 40.0
    fn heading(turtle: &mut Turtle) -> f64 {
        turtle.world_state().pose.bearing().0
    }

    /// (current-scale)
    /// The turtle's scale. Within a stretch, it is the scale that would give the same areas.
    /// > (with-scale 3 (current-scale))  => 3.0
    fn current_scale(turtle: &mut Turtle) -> f64 {
        turtle.world_state().scale
    }

    /// (pen-up)
    /// Stops drawing.
    /// Search: lift, penup
    /// > (forward 1) (pen-up) (forward 1) (scene-segment-count)  => 1
    fn pen_up(turtle: &mut Turtle) {
        turtle.local_state_mut().down = false;
    }

    /// (pen-down)
    /// Draws again.
    /// Search: pendown
    /// > (pen-up) (pen-down) (forward 1) (scene-segment-count)  => 1
    fn pen_down(turtle: &mut Turtle) {
        turtle.local_state_mut().down = true;
    }

    /// (pen-color color)
    /// Sets the colour of lines and dots.
    /// Search: stroke
    /// > (pen-color "teal") (pen-width 0.2) (forward 1)
    fn pen_color(turtle: &mut Turtle, color: Color) {
        turtle.local_state_mut().set_color(color);
    }

    /// (pen-width width)
    /// Sets the width of lines, in the turtle's units. `#f` restores the hairline, which is one pixel wide at any size.
    /// Search: thickness, thick, stroke, weight, pensize
    /// > (forward 1) (pen-width 0.3) (forward 1)
    fn pen_width(turtle: &mut Turtle, width: Width) {
        turtle.local_state_mut().pen.width = width;
    }

    /// (pen-cap style)
    /// Sets how lines end: `'round`, the default; `'butt`, cut off at the end; or `'square`, half a width past it.
    /// > (pen-width 0.5) (pen-cap 'butt) (forward 1)
    fn pen_cap(turtle: &mut Turtle, cap: Cap) {
        turtle.local_state_mut().pen.cap = Some(cap);
    }

    /// (pen-join style)
    /// Sets the corners of lines: `'round`, the default; `'miter`, pointed; or `'bevel`, cut off. A mitred corner
    /// sharper than 29 degrees is bevelled.
    /// > (pen-width 0.2) (pen-join 'miter) (repeat 4 (forward 1) (left 90))
    fn pen_join(turtle: &mut Turtle, join: Join) {
        turtle.local_state_mut().pen.join = Some(join);
    }

    /// (pen-dash lengths)
    /// Dashes lines, with these lengths of ink and gap in turn. The pattern continues around corners, and restarts
    /// after a move that does not draw. `#f` makes lines solid again.
    /// Search: dotted
    /// > (pen-dash '(3 1)) (forward 8) (scene-segment-count)  => 2
    fn pen_dash(turtle: &mut Turtle, pattern: Pattern) {
        turtle.set_dashes(pattern.0);
    }

    /// (arc radius degrees)
    /// Walks along a circle: to the left for a positive angle, and to the right for a negative one.
    /// Search: curve, bend
    /// > (arc 10 90) (position)  => (10.0 10.0)
    fn arc(turtle: &mut Turtle, radius: Finite, angle: Degrees) -> Result<()> {
        turtle.arc(radius.0, angle)
    }

    /// (circle radius)
    /// Draws a circle around the turtle. Inside `with-fill`, it is filled.
    /// Search: ring, disc
    /// > (circle 2) (scene-bounds)  => (-2.0 -2.0 2.0 2.0)
    fn circle(turtle: &mut Turtle, radius: Finite) -> Result<()> {
        turtle.circle(radius.0)
    }

    /// (dot diameter)
    /// Draws a solid dot in the pen's colour, even if the pen is up. In 3D it is a ball.
    /// Search: point, sphere, disc
    /// > (dot 2) (scene-bounds)  => (-1.0 -1.0 1.0 1.0)
    fn dot(turtle: &mut Turtle, diameter: Finite) -> Result<()> {
        turtle.dot(diameter.0)
    }

    /// (push-turtle)
    /// Saves the turtle's position, heading, scale and pen on a stack.
    /// Search: state, save
    /// > (push-turtle) (forward 1) (pop-turtle) (position)  => (0.0 0.0)
    fn push_turtle(turtle: &mut Turtle) {
        turtle.push();
    }

    /// (pop-turtle)
    /// Restores the turtle that was saved last.
    /// Search: state
    /// > (left 9) (push-turtle) (left 1) (pop-turtle) (heading)  => 9.0
    fn pop_turtle(turtle: &mut Turtle) -> Fallible<()> {
        let nothing_saved = || Fault::says("has nothing to bring back: there is no push-turtle before it");
        turtle.pop().then_some(()).ok_or_else(nothing_saved)
    }

    /// (reset-turtle)
    /// Puts the turtle and its pen back as they started, without drawing.
    /// > (forward 1) (reset-turtle) (position)  => (0.0 0.0)
    fn reset_turtle(turtle: &mut Turtle) {
        turtle.reset();
    }

    /// (clear)
    /// Empties the scene and resets the turtle.
    /// Search: erase
    /// > (forward 1) (clear) (scene-segment-count)  => 0
    fn clear(turtle: &mut Turtle) {
        turtle.clear();
    }

    /// (background color)
    /// Sets the picture's background, to a colour or a gradient. `"none"` is transparent.
    /// > (background "wheat") (circle 1)
    fn background(turtle: &mut Turtle, paint: Paint) {
        turtle.set_background(paint);
    }

    /// (canvas width height)
    /// Fixes the picture's frame, centred on the origin, instead of fitting it to the drawing.
    /// Search: size, frame, viewport, window
    /// > (canvas 40 20) (circle 12)
    fn canvas(turtle: &mut Turtle, width: Side, height: Side) {
        turtle.settings_mut().framing = Framing::Fixed(DVec2::new(width.0, height.0));
    }

    /// (turtle-color color)
    /// Sets the colour of the arrow that shows the turtle.
    /// > (turtle-color "crimson")
    fn turtle_color(turtle: &mut Turtle, color: Color) {
        turtle.settings_mut().arrow_color = color;
    }

    /// (%least-canvas width height)
    fn least_canvas(turtle: &mut Turtle, width: Side, height: Side) {
        turtle.settings_mut().framing = Framing::AtLeast(DVec2::new(width.0, height.0));
    }

    /// (%canvas-size)
    /// The width and the height that were asked for, or `#f`.
    fn canvas_size(turtle: &mut Turtle) -> Option<DVec2> {
        turtle.invalidate_recordings();
        match turtle.settings().framing {
            Framing::Fitted => None,
            Framing::Fixed(size) | Framing::AtLeast(size) => Some(size),
        }
    }

    /// (%home-heading degrees)
    fn home_heading(turtle: &mut Turtle, bearing: Degrees) {
        turtle.settings_mut().home = bearing;
    }

    /// (%erase)
    fn erase(turtle: &mut Turtle) {
        turtle.erase();
    }

    /// (%pixel x y size color)
    fn pixel(turtle: &mut Turtle, x: Finite, y: Finite, size: Finite, color: Color) -> Result<()> {
        turtle.pixel(DVec2::new(x.0, y.0), size.0, color)
    }

    /// (%begin-fill)
    fn begin_fill(turtle: &mut Turtle) {
        if turtle.open_fill().is_some_and(|style| style.even_odd) {
            turtle.cancel_fill();
        }
        let style = Style { even_odd: true, ..Style::fill(turtle.local_state().pen.clone(), Fill::Pen) };
        turtle.begin_fill(style, Tracing::EveryStep);
    }

    /// (%end-fill on-top?)
    fn end_fill(turtle: &mut Turtle, is_on_top: bool) {
        let color = turtle.world_state().pen.color;
        if let Some(style) = turtle.open_fill().filter(|style| style.even_odd) {
            style.pen.color = color;
            if is_on_top {
                turtle.raise_fill();
            }
            turtle.end_fill();
        }
    }

    /// (%shift ahead left up)
    fn shift(turtle: &mut Turtle, ahead: Finite, left: Finite, up: Finite) -> Result<()> {
        turtle.shift(DVec3::new(ahead.0, left.0, up.0))
    }

    /// (%matrix placed?)
    /// The columns are right, ahead, up and the position.
    fn matrix(context: &mut Context, is_placed: bool) -> Object {
        let pose = World::of(context).turtle.world_state().pose;
        let origin = if is_placed { pose.position } else { DVec3::ZERO };
        let axes = [-pose.axes().y_axis, pose.heading(), pose.up()].map(|axis| axis.extend(0.0));
        let numbers = axes.into_iter().chain([origin.extend(1.0)]).flat_map(|column| column.to_array());
        context.heap.vector(&numbers.map(|number| Object::from(number + 0.0)).collect::<Vec<Object>>())
    }
);
