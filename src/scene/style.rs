//! How shapes are painted. Inside a reused part, whatever the part did not set for itself is left
//! open, and comes from the pen that placed it.

use std::sync::Arc;

use super::Color;

/// A layer's name.
pub type Layer = Arc<String>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    Hairline,
    Fixed(f64),
    /// This multiple of the placing pen's width.
    Inherited(f64),
}

impl Width {
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        match self {
            Self::Hairline => Self::Hairline,
            Self::Fixed(width) => Self::Fixed(width * factor),
            Self::Inherited(multiple) => Self::Inherited(multiple * factor),
        }
    }

    #[inline]
    pub fn within(self, outer: Self) -> Self {
        match self {
            Self::Inherited(multiple) => outer.times(multiple),
            own => own,
        }
    }

    /// The width in world units, or `None` for a hairline.
    #[inline]
    pub fn fixed(self) -> Option<f64> {
        match self {
            Self::Fixed(width) => Some(width),
            _ => None,
        }
    }
}

/// A colour or layer of `None` is inherited.
#[derive(Clone, Debug, PartialEq)]
pub struct Pen {
    pub color: Option<Color>,
    pub width: Width,
    pub layer: Option<Layer>,
}

impl Pen {
    pub const PLAIN: Self = Self { color: Some(Color::BLACK), width: Width::Hairline, layer: None };
    pub const INHERITED: Self = Self { color: None, width: Width::Inherited(1.0), layer: None };

    #[inline]
    pub fn within(&self, outer: &Self) -> Self {
        Self {
            color: self.color.or(outer.color),
            width: self.width.within(outer.width),
            layer: self.layer.as_ref().or(outer.layer.as_ref()).cloned(),
        }
    }

    #[inline]
    pub fn scaled(&self, scale: f64) -> Self {
        Self { width: self.width.times(scale), ..self.clone() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fill {
    None,
    /// The pen's colour.
    Pen,
    Color(Color),
}

/// A shape's look as it is stored.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    pub pen: Pen,
    pub stroked: bool,
    pub fill: Fill,
    pub even_odd: bool,
    pub pixel: bool,
}

impl Style {
    #[inline]
    pub fn stroke(pen: Pen) -> Self {
        Self { pen, stroked: true, fill: Fill::None, even_odd: false, pixel: false }
    }

    pub fn fill(pen: Pen, fill: Fill) -> Self {
        Self { stroked: false, fill, ..Self::stroke(pen) }
    }

    /// This style as it appears when its part is placed by `pen` at `scale`.
    pub(super) fn placed(&self, pen: &Pen, scale: f64) -> Self {
        Self { pen: self.pen.within(pen).scaled(scale), ..*self }
    }

    #[inline]
    pub(super) fn paint(&self, pen: &Pen, scale: f64) -> Paint {
        let Pen { color, width, layer } = self.pen.within(pen);
        Paint {
            stroke: color.filter(|_| self.stroked),
            width: width.fixed().filter(|_| self.stroked).map(|width| tidy(width * scale)),
            fill: match self.fill {
                Fill::None => None,
                Fill::Pen => color,
                Fill::Color(fill) => Some(fill),
            },
            even_odd: self.even_odd,
            pixel: self.pixel,
            layer,
        }
    }
}

/// A shape's look with nothing left open: an entry of `styles` in scene JSON.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paint {
    pub stroke: Option<Color>,
    /// `None` is a hairline.
    pub width: Option<f64>,
    pub fill: Option<Color>,
    pub even_odd: bool,
    /// The shape is one square of a raster image, and must meet its neighbours without a seam.
    pub pixel: bool,
    pub layer: Option<Layer>,
}

impl Paint {
    /// A value that is equal exactly when the paints are, for use in hash tables.
    pub fn key(&self) -> impl Eq + std::hash::Hash + use<> {
        let Self { stroke, width, fill, even_odd, pixel, layer } = self.clone();
        (stroke, width.map(f64::to_bits), fill, even_odd, pixel, layer)
    }
}

impl From<&Paint> for Style {
    fn from(paint: &Paint) -> Self {
        let width = paint.width.map_or(Width::Hairline, Width::Fixed);
        Self {
            pen: Pen { color: paint.stroke, width, layer: paint.layer.clone() },
            stroked: paint.stroke.is_some(),
            fill: paint.fill.map_or(Fill::None, Fill::Color),
            even_odd: paint.even_odd,
            pixel: paint.pixel,
        }
    }
}

/// Rounds a width to 12 digits, so that the order in which scales were multiplied does not
/// split one style into several.
fn tidy(width: f64) -> f64 {
    if !(1e-10..1e10).contains(&width) {
        return width;
    }
    let mut power = 1e2;
    while width * power < 1e11 {
        power *= 10.0;
    }
    (width * power).round() / power
}
