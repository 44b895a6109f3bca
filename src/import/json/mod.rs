//! Reads scene JSON. Keys may come in any order, so the text is read in passes: the version, the
//! styles, and then the shapes, which stream into the scene.

mod groups;
mod stored;

use std::borrow::Cow;
use std::fmt;

use glam::DVec3;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::{FORMAT, VERSION};
use crate::error::{Error, Result, counted};
use crate::geometry::{ContourList, Contours, Rect, StrokeStyle};
use crate::limits::{Budget, Limits};
use crate::scene::{
    Builder, Color, Disc, FARTHEST, Figure, GroupPath, Knot, ResolvedStyle, Role, Scene, Style,
};
use stored::{
    Css, Extent, Header, Kind, Label, Point, StoredCanvas, StoredCircle, StoredGradient, StoredShape, Whole,
};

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
        let message = message.split(" at line ").next().unwrap_or_default();
        let message = message.replace("EOF while parsing", "the file ends inside");
        let error = Error::input(format!("{name} is not a valid scene: {message}"));
        error.at_line(name, text, cause.line(), cause.column())
    };
    let bad_key = |key: &str, message: String| {
        let start = text.find(&format!("\"{key}\"")).unwrap_or(0);
        Error::input(message).at(name, text, start..start + key.len() + 2)
    };
    let label: Label = serde_json::from_str(text).map_err(malformed)?;
    if label.format != FORMAT {
        let message = format!("{name} is not a Frond scene: it needs \"format\": \"{FORMAT}\"");
        return Err(bad_key("format", message));
    }
    let version = label.version.as_f64().filter(|version| version.fract() == 0.0 && *version >= 1.0);
    let Some(version) = version else {
        return Err(bad_key("version", format!("{name} needs a \"version\", such as {VERSION}")));
    };
    if version > VERSION as f64 {
        let message =
            format!("{name} is a scene of version {version}, and this Frond reads up to version {VERSION}");
        return Err(bad_key("version", message).note("a newer Frond opens it"));
    }
    let mut header: Header = serde_json::from_str(text).map_err(malformed)?;
    let view_settings = header.take_view_settings();
    let dimensions = header.dimensions.map_or(2, |Whole(dimensions)| dimensions);
    if !(2..=3).contains(&dimensions) {
        let message = format!("{name} has {dimensions} dimensions, and a scene has 2 or 3");
        return Err(bad_key("dimensions", message));
    }
    let canvas = header
        .canvas
        .map(|StoredCanvas { min, max }| Rect { min: min.at.truncate(), max: max.at.truncate() });
    if canvas.is_some_and(|canvas| canvas.size().min_element() < FARTHEST.recip()) {
        return Err(bad_key("canvas", format!("the canvas of {name} needs a max above its min")));
    }
    let styles: Vec<ResolvedStyle> = header.styles.into_iter().map(ResolvedStyle::from).collect();
    let groups = header.groups.known().and_then(groups::paths).unwrap_or_default();
    let mut shapes = Shapes {
        styles,
        groups,
        group: GroupPath::ROOT,
        dimensions,
        builder: Builder::default(),
        weight: 0,
        budget,
    };
    let read = serde_json::Deserializer::from_str(text).deserialize_map(Document(&mut shapes));
    budget.check()?;
    if shapes.weight > budget.limits().segments {
        return Err(budget.too_many_segments());
    }
    read.map_err(malformed)?;
    let mut scene = Scene::new(shapes.builder.finish());
    scene.background = header.background.map_or(Color::CLEAR, |Css(color)| color);
    scene.background_gradient = header.background_gradient.known().and_then(StoredGradient::gradient);
    (scene.canvas, scene.view_settings) = (canvas, view_settings);
    scene.title = header.title.known().map(Into::into);
    scene.seed = header.seed.map_or(0, |Whole(seed)| seed);
    scene.parameters = header.parameters.unwrap_or_default();
    Ok(scene)
}

/// Deals with what pasting from a web page leaves outside strings: a no-break space becomes a space, and a
/// curly quote is an error.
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

/// Fails with a bare message, to which serde adds the line and column.
type Added = std::result::Result<(), String>;

struct Shapes<'a> {
    styles: Vec<ResolvedStyle>,
    groups: Vec<GroupPath>,
    /// That of the shape which is being added.
    group: GroupPath,
    dimensions: u64,
    builder: Builder,
    /// The segments read so far.
    weight: u64,
    budget: &'a Budget,
}

impl Shapes<'_> {
    fn add(&mut self, mut shape: StoredShape) -> Added {
        // A polygon that is the outline of a stroke goes back to being that stroke.
        if matches!(shape.kind, Kind::Polygon)
            && let Some(line) = shape.line.known()
        {
            (shape.kind, shape.style, shape.points) = (Kind::Polyline, line.style, Some(line.points));
            shape.continues = line.continues;
        }
        self.group =
            shape.group.known().and_then(|index| self.groups.get(index)).cloned().unwrap_or_default();
        let Whole(index) = shape.style;
        let style = self.styles.get(index as usize).cloned().ok_or_else(|| {
            format!("a shape uses style {index}, but the scene has {}", counted(self.styles.len(), "style"))
        })?;
        let mut all = shape.points.iter().flatten().chain(&shape.center);
        if let Some(Point { numbers, .. }) = all.find(|point| point.numbers != self.dimensions) {
            return Err(format!("a point has {numbers} numbers, but \"dimensions\" is {}", self.dimensions));
        }
        let points: Option<Vec<DVec3>> =
            shape.points.map(|points| points.iter().map(|point| point.at).collect());
        let circle = shape.circle.known().and_then(StoredCircle::disc).filter(|_| !style.is_dot());
        match (shape.kind, points, shape.center, shape.radius) {
            (Kind::Circle, _, Some(Point { at: center, .. }), Some(Extent(radius))) => {
                self.put(&style, Figure::Circle(Disc::flat(center, radius)), 1)
            }
            (Kind::Circle, ..) => Err("a circle needs a \"center\" and a \"radius\"".to_owned()),
            (_, None, ..) => Err("a polyline or polygon needs \"points\"".to_owned()),
            (Kind::Polygon, ..) if let Some(disc) = circle => self.put(&style, Figure::Circle(disc), 1),
            (Kind::Polygon, Some(points), ..) => {
                let rings = shape.contours.known().and_then(|counts| unbridged(&points, &counts));
                self.polygon(style, rings.unwrap_or(ContourList { points, ..ContourList::default() }))
            }
            (Kind::Polyline, Some(points), ..) => {
                let widths =
                    shape.widths.known().filter(|widths| widths.len() == points.len() && points.len() > 1);
                if let Some(widths) = widths.filter(|_| style.role == Role::Spine) {
                    let run: Vec<Knot> =
                        points.iter().zip(widths).map(|(&at, Extent(width))| (at, width)).collect();
                    if self.builder.add_spine(self.grouped(&style), &run) {
                        return self.count(run.len() - 1);
                    }
                }
                let (runs, continues) = (Contours::one(&points), shape.continues.known().unwrap_or(false));
                self.put(&style, Figure::Line { runs, continues }, runs.steps())
            }
        }
    }

    /// An area's own stroke is round, so any other becomes a closed line.
    fn polygon(&mut self, style: ResolvedStyle, rings: ContourList<DVec3>) -> Added {
        let weight = rings.points.len();
        if style.stroke.is_none() || style.stroke_style.join == StrokeStyle::ROUND.join {
            return self.put(&style, Figure::Area(rings.view()), weight);
        }
        self.put(&ResolvedStyle { stroke: None, ..style.clone() }, Figure::Area(rings.view()), weight)?;
        let runs = rings.view().closed();
        let edge = Figure::Line { runs: runs.view(), continues: false };
        self.put(&ResolvedStyle { fill: None, ..style }, edge, weight)
    }

    fn put(&mut self, style: &ResolvedStyle, figure: Figure, weight: usize) -> Added {
        self.count(weight).map(|()| self.builder.add(self.grouped(style), figure))
    }

    fn grouped(&self, style: &ResolvedStyle) -> Style {
        Style::from(style).in_groups(self.group.clone())
    }

    fn count(&mut self, weight: usize) -> Added {
        self.weight += weight as u64;
        let allowed = self.budget.check_segments(self.weight.into()).and(self.budget.check());
        allowed.map_err(|error| error.to_string())
    }
}

/// The rings of a polygon, if it is made of rings of these sizes and of the bridges between them.
fn unbridged(mut points: &[DVec3], counts: &[u32]) -> Option<ContourList<DVec3>> {
    let ring = |&count: &u32| {
        let (end, ring) = points.split_off(..=count as usize)?.split_last()?;
        (ring.first() == Some(end)).then(|| ring.iter().copied())
    };
    let rings = counts.iter().map(ring).collect::<Option<_>>()?;
    // What is left is the way back, through the start of each ring but the first and the last.
    (points.len() + 2 == counts.len()).then_some(rings)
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
