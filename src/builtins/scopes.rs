//! Opening and closing the turtle's scopes. Each opening returns a depth, which `%close` takes.

use std::sync::Arc;

use super::arguments::Fraction;
use super::world::World;
use crate::error::{Result, Warning};
use crate::scene::{Color, Scene, Width, ZIndex};
use crate::scheme::data::{Fallible, Object};
use crate::scheme::vm::{Context, Finite, arguments, primitives};
use crate::turtle::{Effect, Turtle};

struct LayerName(String);

struct Turns(usize);

arguments! {
    Turns, "a whole number from 1 up", |heap, turns| {
        heap.as_finite(turns).filter(|turns| *turns >= 1.0 && turns.fract() == 0.0).map(|turns| Turns(turns as usize))
    };
    LayerName, "a name: a string, a symbol or a whole number", |heap, name| {
        heap.label(name).or_else(|| Some(heap.as_integer(name)?.to_string())).map(LayerName)
    };
}

primitives!(
    /// (%copy)
    fn copy(turtle: &mut Turtle) -> usize {
        turtle.with_copy()
    }

    /// (%scale factor)
    fn scale(turtle: &mut Turtle, factor: Finite) -> Result<usize> {
        let depth = turtle.with_copy();
        turtle.rescale(factor.0).map(|()| depth)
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
    fn fill(turtle: &mut Turtle, color: Color) -> usize {
        turtle.with_fill(color)
    }

    /// (%opacity factor)
    fn opacity(turtle: &mut Turtle, factor: Fraction) -> usize {
        turtle.with_opacity(factor.0 as f32)
    }

    /// (%order z)
    fn order(turtle: &mut Turtle, z: Finite) -> usize {
        turtle.with_z_index(ZIndex::of(z.0))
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
        const BYTES_IN_TURN: usize = 1000;
        turtle.budget().check_allocation(count.0, BYTES_IN_TURN)?;
        let depth = turtle.with_copy();
        turtle.with_effect(Effect::Symmetry { turns: count.0, mirrors });
        Ok(depth)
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

    /// (%close-fill depth value)
    /// Once a fill has worked, an empty one is taken for a small case of the same code.
    fn close_fill(context: &mut Context, depth: usize, value: Object) -> Fallible<Object> {
        let world = World::of(context);
        if !world.has_filled && !world.turtle.fill_encloses_something() {
            let warning = Warning::new("this with-fill encloses nothing, so it fills nothing");
            let cure = "the steps round the outline go inside its brackets: (with-fill \"gold\" (repeat 3 (forward 1) (left 120)))";
            context.warn(warning.note(cure), context.trace()?);
        }
        let world = World::of(context);
        world.has_filled = true;
        Ok(close(&mut world.turtle, depth, value))
    }

    /// (%close-scene depth value)
    fn close_scene(turtle: &mut Turtle, depth: usize, _value: Object) -> Scene {
        turtle.end_scene(depth)
    }
);
