//! Opening and closing the turtle's scopes. Each opening returns a depth, which `%close` takes.

use std::sync::Arc;

use super::arguments::LayerName;
use super::world::World;
use crate::error::{Result, Warning};
use crate::scene::{Color, Scene, Width, ZIndex};
use crate::scheme::data::{Fallible, Object};
use crate::scheme::vm::{Context, Finite, primitives};
use crate::turtle::{Effect, Fraction, Paint, Slant, Turns, Turtle};

primitives!(
    /// (%copy)
    fn copy(turtle: &mut Turtle) -> usize {
        turtle.with_copy()
    }

    /// (%scale factor)
    fn scale(turtle: &mut Turtle, factor: Finite) -> Result<usize> {
        turtle.with_scale(factor.0)
    }

    /// (%stretch along across)
    fn stretch(turtle: &mut Turtle, along: Finite, across: Finite) -> Result<usize> {
        turtle.with_axes_scaled(along.0, across.0)
    }

    /// (%skew degrees)
    fn skew(turtle: &mut Turtle, slant: Slant) -> Result<usize> {
        turtle.with_skew(slant)
    }

    /// (%color color)
    fn color(turtle: &mut Turtle, color: Color) -> usize {
        turtle.with_color(color)
    }

    /// (%width width)
    fn width(turtle: &mut Turtle, width: Width) -> usize {
        turtle.with_width(width)
    }

    /// (%layer name)
    fn layer(turtle: &mut Turtle, name: LayerName) -> usize {
        turtle.with_layer(Arc::new(name.0))
    }

    /// (%mirror)
    fn mirror(turtle: &mut Turtle) -> usize {
        turtle.with_mirror()
    }

    /// (%fill color)
    fn fill(turtle: &mut Turtle, paint: Paint) -> usize {
        turtle.with_fill(paint)
    }

    /// (%filled)
    fn filled(turtle: &mut Turtle) -> usize {
        turtle.with_pen_fill()
    }

    /// (%opacity factor)
    fn opacity(turtle: &mut Turtle, factor: Fraction) -> usize {
        turtle.with_opacity(factor.0 as f32)
    }

    /// (%order z)
    fn order(turtle: &mut Turtle, z: Finite) -> usize {
        turtle.with_z_index(ZIndex::of(z.0))
    }

    /// (current-order)
    /// The z of the innermost `with-order`, or 0 outside any.
    /// > (with-order 2 (with-order (- (current-order) 0.5) (current-order)))  => 1.5
    fn current_order(turtle: &mut Turtle) -> f64 {
        turtle.z_index().map_or(0.0, ZIndex::number)
    }

    /// (%smooth)
    fn smooth(turtle: &mut Turtle) -> usize {
        turtle.with_stroke_effects(|effects| effects.smooths = true)
    }

    /// (%taper)
    fn taper(turtle: &mut Turtle) -> usize {
        turtle.with_stroke_effects(|effects| effects.tapers = true)
    }

    /// (%symmetry count mirrors?)
    fn symmetry(turtle: &mut Turtle, count: Turns, mirrors: bool) -> Result<usize> {
        turtle.with_symmetry(count, mirrors)
    }

    /// (%clip scene)
    fn clip(context: &mut Context, scene: Scene) -> Fallible<usize> {
        let clip = World::of(context).clip(&scene)?;
        if World::of(context).blank_clip.is_none() {
            let warning = Warning::new("this with-clip hides all of its body").note(match clip.is_empty() {
                true => {
                    "its scene has no closed shape: a circle or a polygon needs the pen down, or a with-fill"
                }
                false => {
                    "its scene lies where draw-scene would put it, so make that with the turtle at the origin"
                }
            });
            World::of(context).blank_clip = Some(context.located(warning, context.trace()?));
        }
        Ok(World::of(context).turtle.with_effect(Effect::Clip(clip)))
    }

    /// (%scene)
    fn scene(turtle: &mut Turtle) -> usize {
        turtle.with_scene()
    }

    /// (%close depth value)
    fn close(turtle: &mut Turtle, depth: usize, value: Object) -> Object {
        turtle.unwind(depth);
        value
    }

    /// (%close-effect depth value)
    /// Such a scope does its work now.
    fn close_effect(turtle: &mut Turtle, depth: usize, value: Object) -> Result<Object> {
        turtle.unwind(depth);
        turtle.take_deferred_error().map(|()| value)
    }

    /// (%close-pen depth value keyword)
    /// For a scope that sets what `scene-restyle` takes after that keyword.
    fn close_pen(context: &mut Context, depth: usize, value: Object, keyword: Object) -> Fallible<Object> {
        if World::of(context).turtle.is_lost_on_stamps(depth) {
            let what = context.heap.label(keyword).unwrap_or_default();
            context.warn(lost_on_stamps(&what), context.trace()?);
        }
        Ok(close(&mut World::of(context).turtle, depth, value))
    }

    /// (%close-fill depth value)
    /// Once a fill has worked, an empty one is taken for a small case of the same code, unless it jumps round its outline.
    fn close_fill(context: &mut Context, depth: usize, value: Object) -> Fallible<Object> {
        let world = World::of(context);
        let has_stamps = world.turtle.fill_has_stamps();
        let jumps = world.turtle.jumps_in_fill();
        if (has_stamps || jumps > 1 || !world.has_filled) && !world.turtle.fill_encloses_something() {
            let cure = match jumps > 0 {
                true => "each jump starts a new contour: walk the outline with goto",
                false => {
                    "the steps around the outline go inside its parentheses: (with-fill \"gold\" (repeat 3 (forward 1) (left 120)))"
                }
            };
            let empty = Warning::new("this fill encloses nothing, so it paints nothing").note(cure);
            context.warn(if has_stamps { lost_on_stamps("fill") } else { empty }, context.trace()?);
        }
        let world = World::of(context);
        world.has_filled = true;
        Ok(close(&mut world.turtle, depth, value))
    }

    /// (%empty-scene depth)
    fn empty_scene(turtle: &mut Turtle, depth: usize) -> Scene {
        turtle.end_scene(depth)
    }

    /// (%close-scene depth value)
    fn close_scene(turtle: &mut Turtle, depth: usize, _value: Object) -> Scene {
        let mut scene = turtle.end_scene(depth);
        scene.is_from_body = true;
        scene
    }
);

/// `what` is a keyword of `scene-restyle`.
fn lost_on_stamps(what: &str) -> Warning {
    let example = if what == "width" { "0.5" } else { "\"gold\"" };
    Warning::new(format!(
        "this {} has no effect, since a scene keeps its own when it is stamped",
        what.replace("color", "colour")
    ))
    .note(format!("change the scene itself: (draw-scene (scene-restyle scene #:{what} {example}))"))
}
