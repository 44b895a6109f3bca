//! Reads scene JSON. Keys may come in any order, so the text is read in passes: the version, the
//! styles, and then the shapes, which stream into the scene.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use glam::DVec3;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::{FORMAT, VERSION};
use crate::error::{Error, Result, counted};
use crate::limits::{Budget, Limits};
use crate::scene::{Bounds, Builder, Color, FARTHEST, Figure, Paint, Scene, Style};

impl Scene {
    /// Reads scene JSON, whether Frond or another program wrote it.
    pub fn from_json(text: &str) -> Result<Self> {
        read_json(text.trim_start_matches('\u{feff}'), "<json>", &Budget::unwatched(Limits::default()))
    }
}

pub fn read_json(text: &str, name: &str, budget: &Budget) -> Result<Scene> {
    let text = &*unpasted(text, name)?;
    let malformed = |cause: serde_json::Error| {
        let message = cause.to_string();
        let message = message
            .split(" at line ")
            .next()
            .unwrap_or_default()
            .replace("EOF while parsing", "the file ends inside");
        Error::input(format!("{name} is not a valid scene: {message}")).at_line(
            name,
            text,
            cause.line(),
            cause.column(),
        )
    };
    let at_key = |error: Error, key: &str| {
        let start = text.find(&format!("\"{key}\"")).unwrap_or(0);
        error.at(name, text, start..start + key.len() + 2)
    };
    let label: Label = serde_json::from_str(text).map_err(malformed)?;
    if label.format != FORMAT {
        let message = format!("{name} is not a Frond scene: it needs \"format\": \"{FORMAT}\"");
        return Err(at_key(Error::input(message), "format"));
    }
    match label.version.as_f64().filter(|version| version.fract() == 0.0 && *version >= 1.0) {
        Some(version) if version <= VERSION as f64 => {}
        Some(version) => {
            let message = format!(
                "{name} is a scene of version {version}, and this Frond reads up to version {VERSION}"
            );
            return Err(at_key(Error::input(message), "version").note("a newer Frond opens it"));
        }
        None => {
            return Err(at_key(
                Error::input(format!("{name} needs a \"version\", such as {VERSION}")),
                "version",
            ));
        }
    }
    let header: Header = serde_json::from_str(text).map_err(malformed)?;
    let dimensions = header.dimensions.map_or(2, |Whole(dimensions)| dimensions);
    if !(2..=3).contains(&dimensions) {
        return Err(at_key(
            Error::input(format!("{name} has {dimensions} dimensions, and a scene has 2 or 3")),
            "dimensions",
        ));
    }
    let canvas = header.canvas.map(|Frame { min, max }| Bounds::flat(min.at.truncate(), max.at.truncate()));
    if canvas.is_some_and(|canvas| (canvas.corners().1 - canvas.corners().0).min_element() < FARTHEST.recip())
    {
        return Err(at_key(
            Error::input(format!("the canvas of {name} needs a max above its min")),
            "canvas",
        ));
    }
    let styles: Vec<Style> =
        header.styles.into_iter().map(|style| Style::from(&Paint::from(style))).collect();
    let mut shapes = Shapes { styles, dimensions, builder: Builder::default(), weight: 0, budget };
    let read = serde_json::Deserializer::from_str(text).deserialize_map(Document(&mut shapes));
    budget.check()?;
    if shapes.weight > budget.limits().segments {
        return Err(budget.too_many_segments());
    }
    read.map_err(malformed)?;
    let mut scene = Scene::new(shapes.builder.finish());
    scene.background = header.background.map_or(Color::CLEAR, |Css(color)| color);
    scene.canvas = canvas;
    scene.seed = header.seed.map_or(0, |Whole(seed)| seed);
    scene.parameters = header.parameters.unwrap_or_default();
    Ok(scene)
}

/// Deals with what a web page leaves between the strings: no-break spaces and curly quotes.
fn unpasted<'a>(text: &'a str, name: &str) -> Result<Cow<'a, str>> {
    if text.is_ascii() {
        return Ok(text.into());
    }
    let (mut in_string, mut escaped) = (false, false);
    let plain = text.char_indices().map(|(at, c)| {
        in_string ^= c == '"' && !escaped;
        escaped = in_string && c == '\\' && !escaped;
        match c {
            '“' | '”' if !in_string => {
                let message = format!("this is a curly quote, {c}, where JSON needs a straight one, \"");
                Err(Error::input(message).at(name, text, at..at + 1))
            }
            _ if c.is_whitespace() && !c.is_ascii() && !in_string => Ok(' '),
            _ => Ok(c),
        }
    });
    plain.collect()
}

#[derive(Deserialize)]
#[serde(expecting = "a scene: an object with \"format\" and \"version\"")]
struct Label {
    #[serde(default)]
    format: Value,
    #[serde(default)]
    version: Value,
}

#[derive(Deserialize)]
struct Header {
    dimensions: Option<Whole>,
    seed: Option<Whole>,
    parameters: Option<Map<String, Value>>,
    #[serde(default = "white")]
    background: Option<Css>,
    canvas: Option<Frame>,
    #[serde(default)]
    styles: Vec<StoredStyle>,
    #[serde(rename = "shapes")]
    _shapes: IgnoredAny,
}

fn white() -> Option<Css> {
    Some(Css(Color::WHITE))
}

#[derive(Deserialize)]
#[serde(expecting = "a frame: an object with \"min\" and \"max\"")]
struct Frame {
    min: Point,
    max: Point,
}

#[derive(Deserialize)]
#[serde(expecting = "a style: an object with \"stroke\" or \"fill\"")]
struct StoredStyle {
    stroke: Option<Css>,
    width: Option<Extent>,
    fill: Option<Css>,
    fill_rule: Option<FillRule>,
    layer: Option<String>,
    #[serde(default)]
    pixel: bool,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum FillRule {
    NonZero,
    EvenOdd,
}

impl From<StoredStyle> for Paint {
    fn from(style: StoredStyle) -> Self {
        Self {
            stroke: style.stroke.map(|Css(color)| color),
            width: style.width.map(|Extent(width)| width),
            fill: style.fill.map(|Css(color)| color),
            even_odd: style.fill_rule == Some(FillRule::EvenOdd),
            pixel: style.pixel,
            layer: style.layer.map(Arc::new),
        }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a shape: an object with \"type\" and \"style\"")]
struct StoredShape {
    #[serde(rename = "type")]
    kind: Kind,
    style: Whole,
    points: Option<Vec<Point>>,
    center: Option<Point>,
    radius: Option<Extent>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Polyline,
    Polygon,
    Circle,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Css(Color);

impl TryFrom<String> for Css {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        text.parse().map(Self)
    }
}

/// A width or a radius.
#[derive(Deserialize)]
#[serde(try_from = "f64")]
struct Extent(f64);

impl TryFrom<f64> for Extent {
    type Error = String;

    fn try_from(number: f64) -> std::result::Result<Self, String> {
        (0.0..=FARTHEST)
            .contains(&number)
            .then_some(Self(number))
            .ok_or_else(|| format!("{number:?} cannot be a width or a radius"))
    }
}

/// A whole number, which some writers spell 2.0.
#[derive(Deserialize)]
#[serde(try_from = "serde_json::Number")]
struct Whole(u64);

impl TryFrom<serde_json::Number> for Whole {
    type Error = String;

    fn try_from(number: serde_json::Number) -> std::result::Result<Self, String> {
        let spelled = number.as_f64().filter(|&float| float == float as u64 as f64).map(|float| float as u64);
        number
            .as_u64()
            .or(spelled)
            .map(Self)
            .ok_or_else(|| format!("expected a whole number from 0 up, but found {number}"))
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<f64>")]
struct Point {
    at: DVec3,
    numbers: u64,
}

impl TryFrom<Vec<f64>> for Point {
    type Error = String;

    fn try_from(numbers: Vec<f64>) -> std::result::Result<Self, String> {
        let at = match numbers[..] {
            [x, y] => DVec3::new(x, y, 0.0),
            [x, y, z] => DVec3::new(x, y, z),
            _ => return Err(format!("a point has {}, and needs 2 or 3", counted(numbers.len(), "number"))),
        };
        if at.abs().max_element() > FARTHEST {
            return Err(format!("a coordinate is past the limit of {FARTHEST:e}"));
        }
        Ok(Self { at, numbers: numbers.len() as u64 })
    }
}

struct Shapes<'a> {
    styles: Vec<Style>,
    dimensions: u64,
    builder: Builder,
    weight: u64,
    budget: &'a Budget,
}

impl Shapes<'_> {
    fn add(&mut self, shape: StoredShape) -> std::result::Result<(), String> {
        let Whole(index) = shape.style;
        let style = self.styles.get(index as usize).cloned();
        let style = style.ok_or_else(|| {
            format!("a shape uses style {index}, but the scene has {}", counted(self.styles.len(), "style"))
        })?;
        if let Some(odd) =
            shape.points.iter().flatten().chain(&shape.center).find(|point| point.numbers != self.dimensions)
        {
            return Err(format!(
                "a point has {} numbers, but \"dimensions\" is {}",
                odd.numbers, self.dimensions
            ));
        }
        let points: Option<Vec<DVec3>> =
            shape.points.map(|points| points.iter().map(|point| point.at).collect());
        let (figure, weight) = match (shape.kind, &points, shape.center, shape.radius) {
            (Kind::Circle, _, Some(center), Some(Extent(radius))) => {
                (Figure::Circle { center: center.at, radius }, 1)
            }
            (Kind::Circle, ..) => return Err("a circle needs a \"center\" and a \"radius\"".to_owned()),
            (_, None, ..) => return Err("a polyline or polygon needs \"points\"".to_owned()),
            (Kind::Polygon, Some(points), ..) => (Figure::Area(points), points.len()),
            (Kind::Polyline, Some(points), ..) => {
                (Figure::Line { points, continues: false }, points.len().saturating_sub(1))
            }
        };
        self.weight += weight as u64;
        self.budget
            .allow_segments(self.weight.into())
            .and(self.budget.check())
            .map_err(|error| error.to_string())?;
        self.builder.add(style, figure);
        Ok(())
    }
}

/// Finds the shapes in the whole document.
struct Document<'a, 'b>(&'a mut Shapes<'b>);

impl<'de> Visitor<'de> for Document<'_, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> std::result::Result<(), M::Error> {
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "shapes" => map.next_value_seed(&mut *self.0)?,
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Shapes<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for &mut Shapes<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list of shapes")
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut shapes: S) -> std::result::Result<(), S::Error> {
        while shapes.next_element_seed(OneShape(self))?.is_some() {}
        Ok(())
    }
}

/// Adds a shape from within its own braces, so that a fault is reported on its line.
struct OneShape<'a, 'b>(&'a mut Shapes<'b>);

impl<'de> DeserializeSeed<'de> for OneShape<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for OneShape<'_, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a shape: an object with \"type\" and \"style\"")
    }

    fn visit_map<M: MapAccess<'de>>(self, map: M) -> std::result::Result<(), M::Error> {
        let shape = StoredShape::deserialize(de::value::MapAccessDeserializer::new(map))?;
        self.0.add(shape).map_err(de::Error::custom)
    }
}
