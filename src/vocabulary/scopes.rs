//! Opening and closing the turtle's scopes. Each opening returns a depth, which `%close` takes.

use std::sync::Arc;

use crate::error::Result;
use crate::scene::{Color, Scene, Width};
use crate::scheme::data::Object;
use crate::scheme::machine::{Finite, arguments, primitives};
use crate::turtle::Turtle;

struct LayerName(String);

arguments! {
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

    /// (%scene)
    fn scene(turtle: &mut Turtle) -> usize {
        turtle.with_scene()
    }

    /// (%close depth value)
    fn close(turtle: &mut Turtle, depth: usize, value: Object) -> Object {
        turtle.unwind(depth);
        value
    }

    /// (%close-scene depth value)
    fn close_scene(turtle: &mut Turtle, depth: usize, _value: Object) -> Scene {
        turtle.end_scene(depth)
    }
);
