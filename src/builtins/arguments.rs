//! The types of argument that several of the built-in primitives take.

use glam::{DVec2, DVec3};

use crate::geometry::Rect;
use crate::scene::{Color, Degrees, FARTHEST, Width};
use crate::scheme::data::{Heap, Kind, Object};
use crate::scheme::vm::{Argument, Finite, List, OrFalse, arguments, returned};
use crate::turtle::{Extent, Fraction, Quantity, Side, Slant, Turns};

pub struct LayerName(pub String);

/// The x and y with which a list or a vector starts, and that list or vector.
#[derive(Clone, Copy)]
pub struct Point(pub DVec2, pub Object);

impl Point {
    pub fn of(heap: &Heap, object: Object) -> Option<Self> {
        let listed = || heap.pair(object).and_then(|(x, rest)| Some([x, heap.pair(rest)?.0]));
        let [x, y] = listed().or_else(|| heap.items_of(Kind::Vector, object)?.first_chunk().copied())?;
        let place = DVec2::new(heap.as_finite(x)?, heap.as_finite(y)?);
        (place.abs().max_element() <= FARTHEST).then_some(Self(place, object))
    }

    pub fn all(points: &[Self]) -> Vec<DVec2> {
        points.iter().map(|point| point.0).collect()
    }
}

returned! {
    DVec2, |heap, point| heap.list(&(point + 0.0).to_array().map(Object::from));
}

arguments! {
    Fraction, Fraction::EXPECTED, quantity;
    Side, Side::EXPECTED, quantity;
    Slant, Slant::EXPECTED, quantity;
    Turns, Turns::EXPECTED, quantity;
    LayerName, "a name: a string, a symbol or a whole number", |heap, name| {
        heap.label(name).or_else(|| Some(heap.as_integer(name)?.to_string())).map(LayerName)
    };
    Point, "a point, such as '(3 4)", Point::of;
    Rect, "a frame: a list of the least x and y, then the greatest", |heap, list| {
        Rect::view(List::of(heap, list, |side| heap.as_finite(side))?.0.try_into().ok()?).ok()
    };
}

impl Argument for List<Point> {
    fn read(heap: &Heap, list: Object) -> Result<Self, &'static str> {
        const USUAL: &str = "a list of points, such as '((0 0) (3 4))";
        // The message shows only the start of a long list, which may well be in order.
        let fault =
            |at: usize| if at == 0 { USUAL } else { "every point in its list to have a finite x and y" };
        let points = heap.list_items(list).ok_or(USUAL)?.into_iter().enumerate();
        points.map(|(at, item)| Point::of(heap, item).ok_or(fault(at))).collect::<Result<_, _>>().map(List)
    }
}

impl Argument for Color {
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str> {
        color(heap, object).ok_or_else(|| {
            let text = heap.label(object).unwrap_or_default();
            let would_do = |mended: &str| mended.parse::<Self>().is_ok();
            if super::gradients::is_gradient(heap, object) {
                "a plain colour, since gradients are for with-fill and background"
            } else if would_do(&text.replace([' ', '-', '_'], "")) {
                "a colour's name as one word, such as \"lightblue\""
            } else if would_do(text.trim_end_matches('\'')) {
                "a colour in double quotes, such as \"red\""
            } else {
                "a colour, such as \"teal\", \"#ff8800\" or (rgb 1 0.5 0)"
            }
        })
    }
}

impl Argument for Degrees {
    #[inline(always)]
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str> {
        Finite::read(heap, object).map(|angle| Self(angle.0))
    }
}

impl Argument for Extent {
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str> {
        let Finite(size) = Finite::read(heap, object)?;
        Self::new(size).ok_or(Self::EXPECTED)
    }
}

/// `#f` is the hairline.
impl Argument for Width {
    fn read(heap: &Heap, object: Object) -> Result<Self, &'static str> {
        Ok(OrFalse::read(heap, object)?.0.map_or(Self::Hairline, |Extent(width)| Self::Fixed(width)))
    }
}

#[inline]
fn quantity<Q: Quantity>(heap: &Heap, object: Object) -> Option<Q> {
    Q::new(heap.as_finite(object)?)
}

pub fn color(heap: &Heap, object: Object) -> Option<Color> {
    heap.label(object)?.parse().ok()
}

/// A list or vector of two or three numbers.
pub fn point(heap: &Heap, object: Object) -> Option<DVec3> {
    let items = heap.items_of(Kind::Vector, object).map_or_else(|| heap.spine(object).0, <[Object]>::to_vec);
    match items.into_iter().map(|item| heap.as_finite(item)).collect::<Option<Vec<f64>>>()?[..] {
        [x, y] => Some(DVec3::new(x, y, 0.0)),
        [x, y, z] => Some(DVec3::new(x, y, z)),
        _ => None,
    }
}
