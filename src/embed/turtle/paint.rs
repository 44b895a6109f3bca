//! Colours and gradients, for a [`Turtle`](super::Turtle).

use std::fmt;
use std::str::FromStr;

use glam::DVec2;

use super::{finite, ranged};
use crate::error::{Error, Result};
use crate::scene::{self, Degrees, GradientKind, Oklch};
use crate::turtle::{self, Fraction, Stops};

/// A colour in sRGB, with an opacity. It parses from CSS, and displays as CSS. Hues are in degrees, and the other numbers
/// are from 0 to 1.
///
/// ```
/// use frond::Color;
///
/// assert_eq!(Color::hsl(120.0, 1.0, 0.25)?, "green".parse()?);
/// assert_eq!(Color::rgb(1.0, 0.0, 0.0)?.with_alpha(0.2)?.to_string(), "#ff000033");
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Color(pub(crate) scene::Color);

impl Color {
    /// From red, green and blue.
    #[track_caller]
    pub fn rgb(red: f64, green: f64, blue: f64) -> Result<Self> {
        made(|| Ok(scene::Color::from_fractions([fraction(red)?, fraction(green)?, fraction(blue)?, 1.0])))
    }

    /// From a hue, a saturation and a lightness, of which 1 is white.
    #[track_caller]
    pub fn hsl(hue: f64, saturation: f64, lightness: f64) -> Result<Self> {
        made(|| {
            scene::Color::from_hsl(Degrees(finite(hue)?), fraction(saturation)?, fraction(lightness)?, 1.0)
                .map_err(Error::usage)
        })
    }

    /// From a hue, a saturation and a brightness, which is also called HSV.
    #[track_caller]
    pub fn hsb(hue: f64, saturation: f64, brightness: f64) -> Result<Self> {
        made(|| {
            Ok(scene::Color::from_hsb(
                Degrees(finite(hue)?),
                fraction(saturation)?,
                fraction(brightness)?,
                1.0,
            ))
        })
    }

    /// From a lightness that looks even across hues, a chroma up to about 0.37, and a hue.
    #[track_caller]
    pub fn oklch(lightness: f64, chroma: f64, hue: f64) -> Result<Self> {
        made(|| {
            let hue = Degrees(finite(hue)?).wrapped();
            Ok(Oklch { lightness: fraction(lightness)?, chroma: fraction(chroma)?, hue, opacity: 1.0 }
                .clamped())
        })
    }

    /// The same colour with this opacity.
    #[track_caller]
    pub fn with_alpha(self, alpha: f64) -> Result<Self> {
        made(|| Ok(self.0.with_opacity(fraction(alpha)?)))
    }

    /// The colour that is a share of the way to another.
    #[track_caller]
    pub fn mix(self, other: impl IntoColor, share: f64) -> Result<Self> {
        made(|| Ok(self.0.mix(other.into_color()?.0, fraction(share)?)))
    }

    /// Red, green, blue and alpha.
    pub fn to_rgba(self) -> [u8; 4] {
        self.0.bytes()
    }
}

fn fraction(number: f64) -> Result<f64> {
    ranged(number).map(|Fraction(number)| number)
}

#[track_caller]
fn made(make: impl FnOnce() -> Result<scene::Color>) -> Result<Color> {
    match make() {
        Ok(color) => Ok(Color(color)),
        Err(error) => Err(error.at_caller()),
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(css: &str) -> Result<Self> {
        css.parse().map(Self).map_err(Error::usage)
    }
}

impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl fmt::Debug for Color {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Color({self})")
    }
}

/// What can be given for a colour: a [`Color`], a CSS string such as `"teal"`, or the bytes of red, green, blue and perhaps
/// alpha. See [`Turtle`](crate::Turtle) for an example.
pub trait IntoColor {
    /// Fails for a string that is no colour.
    fn into_color(self) -> Result<Color>;
}

impl IntoColor for Color {
    fn into_color(self) -> Result<Color> {
        Ok(self)
    }
}

impl IntoColor for &str {
    fn into_color(self) -> Result<Color> {
        self.parse()
    }
}

impl IntoColor for String {
    fn into_color(self) -> Result<Color> {
        self.parse()
    }
}

impl IntoColor for &String {
    fn into_color(self) -> Result<Color> {
        self.parse()
    }
}

impl IntoColor for [u8; 4] {
    fn into_color(self) -> Result<Color> {
        Ok(Color(scene::Color::from_bytes(self)))
    }
}

impl IntoColor for [u8; 3] {
    fn into_color(self) -> Result<Color> {
        Ok(Color(scene::Color::BLACK.with_rgb(self)))
    }
}

/// What a fill or the background is painted with: a colour or a gradient. A gradient starts wherever the turtle is when it
/// takes one. Its stops are positions from 0 to 1, in order, with their colours.
///
/// ```
/// let (mut turtle, sky) = (frond::Turtle::new(), frond::Paint::radial_gradient(2.0, [(0.3, "white"), (1.0, "navy")])?);
/// turtle.with_fill(&sky, |turtle| turtle.circle(2.0))?;
/// assert!(turtle.take_scene()?.shapes()?[0].style.gradient.is_some());
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone)]
pub struct Paint(pub(crate) turtle::Paint);

impl Paint {
    /// Colours that change along the heading.
    #[track_caller]
    pub fn linear_gradient(
        length: f64,
        stops: impl IntoIterator<Item = (f64, impl IntoColor)>,
    ) -> Result<Self> {
        Self::gradient(GradientKind::Linear, length, stops)
    }

    /// Colours that change outward from the turtle.
    #[track_caller]
    pub fn radial_gradient(
        radius: f64,
        stops: impl IntoIterator<Item = (f64, impl IntoColor)>,
    ) -> Result<Self> {
        Self::gradient(GradientKind::Radial(DVec2::ZERO), radius, stops)
    }

    #[track_caller]
    fn gradient(
        kind: GradientKind,
        size: f64,
        stops: impl IntoIterator<Item = (f64, impl IntoColor)>,
    ) -> Result<Self> {
        // That is too many already, should the stops never end.
        let stops = stops.into_iter().take(<scene::Gradient>::MOST_STOPS);
        let stops: Result<_> = stops.map(|(position, color)| Ok((position, color.into_color()?.0))).collect();
        let refused = |expected| Error::usage(format!("a gradient expects {expected}"));
        match (ranged(size), stops.and_then(|stops| Stops::new(stops).map_err(refused))) {
            (Ok(size), Ok(stops)) => Ok(Self(turtle::Paint::gradient(kind, size, &stops))),
            (Err(error), _) | (_, Err(error)) => Err(error.at_caller()),
        }
    }
}

/// What can be given for a [`Paint`]: one of those, or anything that can be given for a colour. See there for an example.
pub trait IntoPaint {
    /// Fails for a string that is no colour.
    fn into_paint(self) -> Result<Paint>;
}

impl<C: IntoColor> IntoPaint for C {
    fn into_paint(self) -> Result<Paint> {
        Ok(Paint(turtle::Paint::plain(self.into_color()?.0)))
    }
}

impl IntoPaint for Paint {
    fn into_paint(self) -> Result<Paint> {
        Ok(self)
    }
}

impl IntoPaint for &Paint {
    fn into_paint(self) -> Result<Paint> {
        Ok(self.clone())
    }
}
