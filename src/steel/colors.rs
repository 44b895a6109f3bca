//! The module's colours, which are CSS strings as in Frond's scripts, and its gradients.

use steel::SteelVal;
use steel::rvals::Custom;

use super::arguments::{Arguments, Failure, arguments, custom, items, label, list_of, returned, wrapped};
use super::function::functions;
use crate::embed::{Color, IntoPaint, Paint, Turtle};
use crate::turtle::Stops;

/// A gradient as Steel holds it.
#[derive(Clone)]
struct Gradient(Paint);

impl Custom for Gradient {
    fn fmt(&self) -> Option<Result<String, std::fmt::Error>> {
        Some(Ok("#<gradient>".to_owned()))
    }
}

struct GivenStops(Vec<(f64, Color)>);

arguments! {
    Color, "a plain colour, such as \"teal\", \"#ff8800\" or (rgb 1 0.5 0)", |color| label(color)?.parse().ok();
    Paint, "a gradient, or a colour such as \"teal\", \"#ff8800\" or (rgb 1 0.5 0)", |paint| {
        custom(paint).map(|Gradient(paint)| paint).or_else(|| Color::read(paint).ok()?.into_paint().ok())
    };
    GivenStops, "a list of stops, such as '(\"gold\" \"red\") or '((0 \"gold\") (0.3 \"red\"))", |stops| {
        let spread = |colors: Vec<Color>| {
            (0..colors.len()).map(|index| (Stops::even_position(index, colors.len()), colors[index])).collect()
        };
        let placed = |stop: &SteelVal| match &items(stop)?[..] {
            [position, color] => f64::read(position).ok().zip(Color::read(color).ok()),
            _ => None,
        };
        list_of(stops, |color| Color::read(color).ok()).map(spread).or_else(|| list_of(stops, placed)).map(GivenStops)
    };
}

returned! {
    Color, |color| SteelVal::StringV(color.to_string().into());
    Paint, |gradient| wrapped(Gradient(gradient));
}

functions! {
    |turtle, given|
    "rgb red green blue [alpha]" => with_alpha(Color::rgb(given.take()?, given.take()?, given.take()?)?, given)?,
    "hsl hue saturation lightness [alpha]" => with_alpha(Color::hsl(given.take()?, given.take()?, given.take()?)?, given)?,
    "hsb hue saturation brightness [alpha]" => with_alpha(Color::hsb(given.take()?, given.take()?, given.take()?)?, given)?,
    "oklch lightness chroma hue [alpha]" => with_alpha(Color::oklch(given.take()?, given.take()?, given.take()?)?, given)?,
    "mix-colors from to [fraction]" => given.take::<Color>()?.mix(given.take::<Color>()?, given.optional()?.unwrap_or(0.5))?,
    "current-color" => turtle.current_color(),
    "shift-color [#:hue degrees] [#:lightness step] [#:chroma step] [#:opacity step]" => shift(turtle, given)?,
    "linear-gradient length stops" => Paint::linear_gradient(given.take()?, given.take::<GivenStops>()?.0)?,
    "radial-gradient radius stops" => Paint::radial_gradient(given.take()?, given.take::<GivenStops>()?.0)?,
}

fn with_alpha(color: Color, given: &mut Arguments) -> Result<Color, Failure> {
    Ok(color.with_alpha(given.optional()?.unwrap_or(1.0))?)
}

fn shift(turtle: &mut Turtle, given: &mut Arguments) -> Result<(), Failure> {
    let keywords = given.keywords("#:hue, #:lightness, #:chroma or #:opacity")?;
    let step = |keyword| keywords.get(keyword).map(Option::unwrap_or_default);
    Ok(turtle.shift_color(step("#:hue")?, step("#:lightness")?, step("#:chroma")?, step("#:opacity")?)?)
}
