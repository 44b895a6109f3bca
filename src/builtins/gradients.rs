//! Gradients. A gradient is a plain list, so it can be printed and compared, and shapes that take one are reused.

use glam::DVec2;

use super::arguments::color;
use crate::scene::{Color, GradientKind, Stop};
use crate::scheme::data::{Heap, Object};
use crate::scheme::vm::{Argument, primitives};
use crate::turtle::{Paint, Side, Stops};

const KINDS: [(&str, GradientKind); 2] =
    [("linear-gradient", GradientKind::Linear), ("radial-gradient", GradientKind::Radial(DVec2::ZERO))];

impl Argument for Stops {
    fn read(heap: &Heap, list: Object) -> Result<Self, &'static str> {
        const USUAL: &str = "a list of stops, such as '(\"gold\" \"red\") or '((0 \"gold\") (0.3 \"red\"))";
        let items = heap.list_items(list).filter(|items| !items.is_empty()).ok_or(USUAL)?;
        let has_positions = heap.pair(items[0]).is_some();
        let stop = |(index, &item): (usize, &Object)| {
            let (position, name) = match heap.list_items(item).as_deref() {
                Some(&[position, name]) if has_positions => (heap.as_finite(position).ok_or(USUAL)?, name),
                None if !has_positions => (Self::even_position(index, items.len()), item),
                _ => return Err("stops that are all colours, or all lists of a position and a colour"),
            };
            let color =
                color(heap, name).ok_or("a colour in each stop, such as \"teal\" or (rgb 1 0.5 0)")?;
            Ok((position, color))
        };
        Self::new(items.iter().enumerate().map(stop).collect::<Result<_, _>>()?)
    }
}

impl Argument for Paint {
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str> {
        let Some((kind, [size, stops])) = parts(heap, object) else {
            return Color::read(heap, object).map(Self::plain);
        };
        Ok(Self::gradient(kind, Side::read(heap, size)?, &Stops::read(heap, stops)?))
    }
}

/// A gradient's kind, and its size and stops.
#[inline]
fn parts(heap: &Heap, object: Object) -> Option<(GradientKind, [Object; 2])> {
    let (tag, rest) = heap.pair(object)?;
    let (_, kind) =
        KINDS.into_iter().find(|(name, _)| heap.symbol_name(tag).is_some_and(|tag| &**tag == *name))?;
    Some((kind, heap.list_items(rest)?.try_into().ok()?))
}

pub fn is_gradient(heap: &Heap, object: Object) -> bool {
    parts(heap, object).is_some()
}

fn listed(heap: &mut Heap, name: &str, size: Side, stops: Stops) -> Object {
    let stop = |(position, color): Stop| {
        let color = heap.string(&color.to_string());
        heap.list(&[position.into(), color])
    };
    let stops: Vec<Object> = stops.0.into_iter().map(stop).collect();
    let items = [heap.symbol(name), size.0.into(), heap.list(&stops)];
    heap.list(&items)
}

primitives!(
    /// (linear-gradient length stops)
    /// Colours that change along the heading, for `with-fill` or `background`. The gradient starts at the turtle's
    /// position when it is used. Stops are colours, or lists of a position from 0 to 1 and a colour.
    /// > (with-fill (linear-gradient 4 '("gold" "crimson")) (repeat 4 (forward 4) (left 90)))
    fn linear_gradient(heap: &mut Heap, length: Side, stops: Stops) -> Object {
        listed(heap, KINDS[0].0, length, stops)
    }

    /// (radial-gradient radius stops)
    /// Like `linear-gradient`, with colours that change outward from the turtle.
    /// > (with-fill (radial-gradient 2 '((0.3 "white") (1 "navy"))) (circle 2))
    fn radial_gradient(heap: &mut Heap, radius: Side, stops: Stops) -> Object {
        listed(heap, KINDS[1].0, radius, stops)
    }
);
