//! The module's moves, pen, marks and scenes.

use super::arguments::{Arguments, Failure, arguments, custom, label, list_of, numbers};
use super::function::functions;
use crate::embed::{Color, Paint, TextStyle, Turtle};
use crate::geometry;
use crate::scene::Scene;
use crate::scheme::data::number::Number;
use crate::shapes::{Cap, Join};
use crate::text::{Align, VerticalAlign};

struct Place([f64; 3]);

struct Points(Vec<[f64; 2]>);

struct Lengths(Vec<f64>);

arguments! {
    Place, "x and y, or a list of them", |place| match numbers(place)?[..] {
        [x, y] => Some(Place([x, y, 0.0])),
        [x, y, z] => Some(Place([x, y, z])),
        _ => None,
    };
    Points, "a list of points with a finite x and y, such as '((0 0) (3 4))", |points| {
        list_of(points, |point| numbers(point)?.first_chunk().copied()).map(Points)
    };
    Lengths, "a list of lengths, such as '(3 1), or #f", |lengths| numbers(lengths).map(Lengths);
    Cap, geometry::Cap::EXPECTED, |name| geometry::Cap::named(label(name)?).map(Cap::of);
    Join, geometry::Join::EXPECTED, |name| geometry::Join::named(label(name)?).map(Join::of);
    Align, Align::EXPECTED, |name| Align::named(label(name)?);
    VerticalAlign, VerticalAlign::EXPECTED, |name| VerticalAlign::named(label(name)?);
}

functions! {
    |turtle, given|
    "forward|fd distance [draw?]" => step(turtle, 1.0, given)?,
    "backward|back|bk distance [draw?]" => step(turtle, -1.0, given)?,
    "move|mv distance" => turtle.move_forward(given.take()?)?,
    "sidestep distance" => turtle.sidestep(given.take()?)?,
    "arc radius degrees" => turtle.arc(given.take()?, given.take()?)?,
    "curve x1 y1 x2 y2 x y" => turtle.curve(point(given)?, point(given)?, point(given)?)?,
    "left|lt|rotate-left degrees" => turtle.left(given.take()?)?,
    "right|rt|rotate-right degrees" => turtle.right(given.take()?)?,
    "pitch-up degrees" => turtle.pitch_up(given.take()?)?,
    "pitch-down degrees" => turtle.pitch_down(given.take()?)?,
    "roll-left degrees" => turtle.roll_left(given.take()?)?,
    "roll-right degrees" => turtle.roll_right(given.take()?)?,
    "turtle-scale factor" => turtle.scale(given.take()?)?,
    "push-turtle" => turtle.push()?,
    "pop-turtle" => turtle.pop()?,
    "reset-turtle" => turtle.reset(),

    "goto x [y] [z]" => goto(turtle, given)?,
    "jump x y" => turtle.jump(given.take()?, given.take()?)?,
    "set-heading degrees" => turtle.set_heading(given.take()?)?,
    "face x y" => turtle.face(given.take()?, given.take()?)?,
    "home" => turtle.home()?,
    "position" => turtle.inner.world_state().coordinates(),
    "heading" => turtle.heading(),
    "current-scale" => turtle.current_scale(),
    "distance-to x y" => turtle.distance_to(given.take()?, given.take()?),

    "pen-up" => turtle.pen_up(),
    "pen-down" => turtle.pen_down(),
    "pen-color color" => turtle.pen_color(given.take::<Color>()?)?,
    "pen-width width" => turtle.pen_width(given.take::<Option<f64>>()?)?,
    "pen-cap style" => turtle.pen_cap(given.take()?),
    "pen-join style" => turtle.pen_join(given.take()?)?,
    "pen-dash lengths" => turtle.pen_dash(&given.take::<Option<Lengths>>()?.map_or(Vec::new(), |lengths| lengths.0))?,

    "dot diameter" => turtle.dot(given.take()?)?,
    "circle radius" => turtle.circle(given.take()?)?,
    "ellipse along across" => turtle.ellipse(given.take()?, given.take()?)?,
    "rectangle width height" => turtle.rectangle(given.take()?, given.take()?)?,
    "block length width height" => turtle.block(given.take()?, given.take()?, given.take()?)?,
    "polyline points" => turtle.polyline(&given.take::<Points>()?.0)?,
    "polygon points" => turtle.polygon(&given.take::<Points>()?.0)?,
    "text string [#:size size] [#:align side] [#:valign level] [#:upright #t]" => text(turtle, given)?,

    "background color" => turtle.background(given.take::<Paint>()?)?,
    "canvas width height" => turtle.canvas(given.take()?, given.take()?)?,
    "title string" => turtle.title(&given.take::<String>()?),
    "clear" => turtle.clear(),
    "draw-scene scene" => turtle.draw_scene(&given.take()?)?,
    "current-scene" => turtle.current_scene()?,
    "scene? value" => custom::<Scene>(&given.take()?).is_some(),
    "scene-bounds [scene]" => {
        let scene = examined(turtle, given)?;
        turtle.command(|_| Ok(scene.corners()))?
    },
    "scene-segment-count [scene]" => Number::Whole(examined(turtle, given)?.root().exact_segment_count().into()),
}

#[inline]
fn step(turtle: &mut Turtle, sign: f64, given: &mut Arguments) -> Result<(), Failure> {
    let (distance, draws): (f64, _) = (given.take()?, given.optional()?);
    Ok(turtle.step(sign * distance, draws.unwrap_or(turtle.inner.local_state().down))?)
}

fn point(given: &mut Arguments) -> Result<[f64; 2], Failure> {
    Ok([given.take()?, given.take()?])
}

fn goto(turtle: &mut Turtle, given: &mut Arguments) -> Result<(), Failure> {
    let [x, y, z] = match given.rest {
        [_] => given.take::<Place>()?.0,
        _ => [given.take()?, given.take()?, given.optional()?.unwrap_or(0.0)],
    };
    Ok(turtle.goto_3d(x, y, z)?)
}

fn text(turtle: &mut Turtle, given: &mut Arguments) -> Result<(), Failure> {
    let (words, keywords): (String, _) =
        (given.take()?, given.keywords("#:size, #:align, #:valign or #:upright")?);
    let mut style = TextStyle::default();
    style = keywords.get("#:size")?.map_or(style, |size| style.size(size));
    style = keywords.get("#:align")?.map_or(style, |side| style.align(side));
    style = keywords.get("#:valign")?.map_or(style, |level| style.valign(level));
    style = keywords.get("#:upright")?.map_or(style, |is_upright| style.upright(is_upright));
    Ok(turtle.text(&words, style)?)
}

/// The scene that was given, or else what has been drawn.
fn examined(turtle: &mut Turtle, given: &mut Arguments) -> Result<Scene, Failure> {
    given.optional()?.map_or_else(|| Ok(turtle.current_scene()?), Ok)
}
