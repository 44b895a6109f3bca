//! Reads the shapes of version 1, which stream into one part.

mod stored;

use std::fmt;
use std::sync::Arc;

use glam::DVec3;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::file::File;
use super::groups::with_keys;
use super::stored::{Extent, Header, Point, Whole, check_dimensions};
use crate::error::{Result, Warning, Warnings, counted};
use crate::geometry::{ContourList, Contours};
use crate::limits::Budget;
use crate::scene::{Builder, Disc, Figure, GroupPath, Knot, NodeId, Part, ResolvedStyle, Role, Style};
use stored::{Kind, StoredCircle, StoredShape, StoredStyle};

pub fn read(
    file: &File,
    header: &Header,
    groups: Vec<GroupPath>,
    node_count: usize,
    warnings: &mut Warnings,
) -> Result<Arc<Part>> {
    let styles: Vec<StoredStyle> =
        header.styles.map_or(Ok(Vec::new()), |styles| file.parse(styles.get(), ""))?;
    let (budget, text) = (file.budget, header.shapes.get());
    let mut shapes = Shapes {
        styles: styles.into_iter().map(ResolvedStyle::from).collect(),
        groups,
        node_count,
        group: GroupPath::ROOT,
        node: None,
        group_index: None,
        keys: [None, None],
        has_lost_keys: false,
        dimensions: header.dimensions(),
        builder: Builder::default(),
        weight: 0,
        budget,
    };
    let read = (&mut shapes).deserialize(&mut serde_json::Deserializer::from_str(text));
    budget.check()?;
    if shapes.weight > budget.most_segments() {
        return Err(budget.too_many_segments());
    }
    read.map_err(|cause| file.malformed(text, "", &cause))?;
    if shapes.has_lost_keys {
        let message = format!(
            "in {}, a polyline that continues another has an id or data of its own, which is dropped",
            file.name
        );
        warnings
            .push(Warning::new(message).note("the two are one line, with the id and the data of the first"));
    }
    Ok(shapes.builder.finish())
}

/// Fails with a bare message, to which serde adds the line and column.
type Added = std::result::Result<(), String>;

struct Shapes<'a> {
    styles: Vec<ResolvedStyle>,
    groups: Vec<GroupPath>,
    node_count: usize,
    /// Those of the shape which is being added.
    group: GroupPath,
    node: Option<NodeId>,
    group_index: Option<usize>,
    /// The `id` and the `data`, as they were written.
    keys: [Option<String>; 2],
    /// Whether a polyline that continues another has had an id or data of its own.
    has_lost_keys: bool,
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
        let continues = shape.continues.known().unwrap_or(false);
        let (group, keys) =
            (shape.group.known(), [shape.id, shape.data].map(|key| Some(key?.get().to_owned())));
        // The runs of one line are one shape, and must have the very same path.
        if !continues || group != self.group_index {
            let groups = group.and_then(|index| self.groups.get(index)).unwrap_or(&GroupPath::ROOT);
            (self.group, self.group_index) = (with_keys(groups, shape.id, shape.data, false), group);
            self.keys = keys;
        } else {
            self.has_lost_keys |=
                keys.iter().zip(&self.keys).any(|(own, first)| own.is_some() && own != first);
        }
        self.node = shape.node.known().filter(|&node| node < self.node_count).map(NodeId::of);
        let Whole(index) = shape.style;
        let style = self.styles.get(index as usize).cloned().ok_or_else(|| {
            format!("a shape uses style {index}, but the scene has {}", counted(self.styles.len(), "style"))
        })?;
        check_dimensions(shape.points.iter().flatten().chain(&shape.center), self.dimensions)?;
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
                let rings = rings.unwrap_or(ContourList { points, ..ContourList::default() });
                self.count(rings.points.len())
                    .map(|()| self.builder.add_polygon(self.grouped(&style), rings.view()))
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
                let runs = Contours::one(&points);
                self.put(&style, Figure::Line { runs, continues }, runs.steps())
            }
        }
    }

    fn put(&mut self, style: &ResolvedStyle, figure: Figure, weight: usize) -> Added {
        self.count(weight).map(|()| self.builder.add(self.grouped(style), figure))
    }

    fn grouped(&self, style: &ResolvedStyle) -> Style {
        let mut style = Style::from(style).in_groups(self.group.clone());
        style.pen.node = self.node;
        style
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
