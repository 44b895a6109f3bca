//! Scene JSON, with one style and one shape to a line. Whatever version 1 has no word for is written as
//! plain shapes that look the same, with optional keys from which Frond gets the original back.

use std::io::Write;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use serde_json::json;

use crate::error::{Result, Warnings};
use crate::geometry::{Aabb3, Cap, ContourList, Contours, Join, Rect, StrokeStyle, Tolerance, closed};
use crate::import::{FORMAT, VERSION};
use crate::layout::Layout;
use crate::options::Options;
use crate::scene::{
    AzimuthElevation, Color, Content, Datum, Disc, Figure, Fov, Gradient, GradientKind, GroupLimits,
    GroupTree, Look, Rendition, ResolvedStyle, Role, Stop, ViewSettings,
};

/// These bound the memory of an export, and the depth to which a reader has to recurse.
const GROUPS: GroupLimits = GroupLimits { count: 1_000_000, depth: 1000 };

pub fn write(layout: &Layout, options: &Options, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    let (layout, scene) = (&layout.with_groups(GROUPS)?, &layout.scene);
    let dimensions = if scene.is_flat() { 2 } else { 3 };
    let corners =
        |Aabb3 { min, max }| json!({ "min": min.as_ref()[..dimensions], "max": max.as_ref()[..dimensions] });
    let canvas = options
        .fixed_view(scene)
        .map(|Rect { min, max }| Aabb3 { min: min.extend(0.0), max: max.extend(0.0) });
    writeln!(out, "{{\n  \"format\": \"{FORMAT}\", \"version\": {VERSION}, \"dimensions\": {dimensions},")?;
    writeln!(out, "  \"seed\": {}, \"parameters\": {},", scene.seed, json!(scene.parameters))?;
    let canvas = json!(canvas.map(corners));
    writeln!(out, "  \"background\": \"{}\", \"canvas\": {canvas},", layout.page.background.hex())?;
    if let Some(gradient) = scene.background_gradient.as_ref().filter(|_| options.background.is_none()) {
        writeln!(out, "  \"background_gradient\": {},", gradient_json(gradient, 2))?;
    }
    let ViewSettings { look, camera, fov, sun, has_ground } = scene.view_settings;
    let optional = [
        ("title", json!(scene.title)),
        ("look", json!(look.map(Look::name))),
        ("camera", json!(camera.map(AzimuthElevation::angles))),
        ("fov", json!(fov.map(Fov::degrees))),
        ("sun", json!(sun.map(AzimuthElevation::angles))),
        ("ground", json!(has_ground.then_some(true))),
    ];
    for (key, value) in optional.iter().filter(|(_, value)| !value.is_null()) {
        writeln!(out, "  \"{key}\": {value},")?;
    }
    let groups =
        layout.groups().map(|tree| write_groups(&tree, dimensions, out)).transpose()?.unwrap_or_default();
    write!(out, "  \"bounds\": {},\n  \"styles\": [", json!(scene.aabb().map(corners)))?;
    // A line whose ends or corners are not round is written as the area that it covers.
    let area_of = |style: &ResolvedStyle| {
        let is_sharp = style.stroke_style != StrokeStyle::ROUND;
        let width = style.width.filter(|&width| width > 0.0 && is_sharp && dimensions == 2)?;
        let layer = style.layer.clone();
        Some((ResolvedStyle { fill: style.stroke, layer, ..ResolvedStyle::default() }, width))
    };
    // Most shapes have the style of the one before, and comparing is quicker than hashing.
    let (mut styles, mut last) = (FxHashMap::default(), None);
    let rendition = Rendition { is_solid: dimensions == 3, keeps_tapers: true, ..layout.rendition() };
    layout.figures_as(rendition, |style, figure| {
        let area = if let Figure::Taper(_) = figure {
            Some(style.body())
        } else {
            area_of(style).map(|(area, _)| area)
        };
        for style in area.iter().chain([style]) {
            if last.as_ref() == Some(style) {
                continue;
            }
            last = Some(style.clone());
            let count = styles.len();
            if *styles.entry(style.key()).or_insert(count) == count {
                write!(out, "{}\n    {}", if count == 0 { "" } else { "," }, style_json(style, dimensions))?;
            }
        }
        Ok(())
    })?;
    write!(out, "\n  ],\n  \"shapes\": [")?;
    let mut shapes = Shapes { text: Vec::new(), closing: "", dimensions, group: None };
    let index = |style: &ResolvedStyle| styles.get(&style.key()).copied().unwrap_or(0);
    layout.figures_as(rendition, |style, figure| {
        shapes.group = groups.get(style.group.index()).copied().flatten();
        match figure {
            Figure::Line { runs, continues } => {
                for (at, run) in runs.iter().enumerate() {
                    if continues && at == 0 {
                        shapes.points(",", &run[1..]);
                        continue;
                    }
                    match area_of(style) {
                        Some((area, width)) => {
                            shapes.polygon(index(&area), outline(run, style.stroke_style, width).view());
                            shapes.put(&format!("],\"line\":{{\"style\":{}", index(style)));
                            shapes.closing = "]}}";
                        }
                        None => shapes.open("polyline", index(style), "]}"),
                    }
                    shapes.put(if at > 0 { ",\"continues\":true" } else { "" });
                    shapes.points(",\"points\":[", run);
                }
            }
            Figure::Area(rings) => shapes.polygon(index(style), rings),
            // To a reader, a circle faces it, and is a ball if it has no stroke.
            Figure::Circle(disc) if !disc.is_level() || (style.role == Role::Disc && dimensions == 3) => {
                shapes.polygon(index(style), Contours::one(&disc.ring()));
                shapes.points("],\"circle\":{\"normal\":", &[disc.normal]);
                shapes.circle(disc, "}}");
            }
            Figure::Circle(disc) => {
                shapes.open("circle", index(style), "");
                shapes.circle(disc, "}");
            }
            Figure::Taper(taper) => {
                shapes.polygon(index(&style.body()), taper.outline.view());
                for (at, run) in taper.runs().enumerate() {
                    let (points, widths): (Vec<DVec3>, Vec<f64>) = run.into_iter().unzip();
                    shapes.open("polyline", index(style), "]}");
                    shapes.put(if at > 0 { ",\"continues\":true" } else { "" });
                    shapes.points(&format!(",\"widths\":{},\"points\":[", json!(widths)), &points);
                }
            }
            Figure::Part { .. } => {}
        }
        out.write_all(&shapes.text)?;
        shapes.text.clear();
        Ok(())
    })?;
    layout.warn_of_groups(GROUPS, None, warnings);
    Ok(writeln!(out, "{}\n  ]\n}}", shapes.closing)?)
}

/// Returns the place in the list of each group, by its [`GroupId::index`](crate::scene::GroupId::index).
fn write_groups(tree: &GroupTree, dimensions: usize, out: &mut dyn Write) -> Result<Vec<Option<usize>>> {
    let mut places = vec![None; tree.id_count()];
    write!(out, "  \"groups\": [")?;
    for (place, id) in tree.ids().enumerate() {
        places[id.index()] = Some(place);
        write!(out, "{}\n    {{", if place == 0 { "" } else { "," })?;
        match tree.content(id) {
            Content::Group(label) => {
                write!(out, "\"name\":{}", json!(label.name))?;
                for (at, (key, value)) in label.data.iter().enumerate() {
                    write!(out, "{}{}:", if at == 0 { ",\"data\":{" } else { "," }, json!(key))?;
                    if let Datum::Text(text) = value {
                        write!(out, "{}", json!(text))
                    } else {
                        write!(out, "{value}")
                    }?;
                }
                write!(out, "{}", if label.data.is_empty() { "" } else { "}" })?;
            }
            Content::Text(text, transform) => {
                let ([left, right], height) =
                    (text.span(), text.lines.first().map_or(0.0, |line| line.origin.y));
                let [origin, x, y] = plane(
                    **transform * DAffine3::from_translation(DVec3::new(left, height, 0.0)),
                    dimensions,
                );
                write!(
                    out,
                    "\"text\":{},\"origin\":{origin},\"axes\":[{x},{y}],\"width\":{}",
                    json!(text.string),
                    right - left
                )?;
            }
            Content::Unnamed => {}
        }
        write!(out, ",\"parent\":{}}}", json!(places[tree.parent(id).index()]))?;
    }
    writeln!(out, "\n  ],")?;
    Ok(places)
}

/// The origin of a transform, and its axes for x and y.
fn plane(DAffine3 { matrix3, translation }: DAffine3, dimensions: usize) -> [serde_json::Value; 3] {
    [translation, matrix3.x_axis, matrix3.y_axis].map(|vector| json!((vector + 0.0).to_array()[..dimensions]))
}

fn gradient_json(gradient: &Gradient, dimensions: usize) -> serde_json::Value {
    let [origin, x, y] = plane(gradient.transform, dimensions);
    let stop = |&(position, color): &Stop| {
        let opacity = color.fine_opacity().unwrap_or(color.opacity());
        json!({ "position": position, "color": color.opaque().hex(), "opacity": opacity })
    };
    let stops: Vec<serde_json::Value> = gradient.stops.iter().map(stop).collect();
    let mut entry = json!({ "type": "linear", "origin": origin, "axes": [x, y], "stops": stops });
    if let GradientKind::Radial(focus) = gradient.kind {
        (entry["type"], entry["focus"]) = ("radial".into(), json!((focus + 0.0).to_array()));
    }
    entry
}

fn style_json(style: &ResolvedStyle, dimensions: usize) -> serde_json::Value {
    let mut entry = json!({
        "stroke": style.stroke.map(Color::hex),
        "width": style.width,
        "fill": style.fill.map(Color::hex),
        "fill_rule": if style.even_odd { "evenodd" } else { "nonzero" },
        "layer": style.layer.as_deref(),
    });
    for (key, color) in [("stroke_opacity", style.stroke), ("fill_opacity", style.fill)] {
        if let Some(opacity) = color.and_then(Color::fine_opacity) {
            entry[key] = opacity.into();
        }
    }
    if let Some(gradient) = style.gradient.as_ref().filter(|_| style.fill.is_some()) {
        entry["gradient"] = gradient_json(gradient, dimensions);
    }
    match style.role {
        Role::Plain => {}
        role @ (Role::Pixel | Role::Disc) => entry[role.name()] = true.into(),
        role => entry["role"] = role.name().into(),
    }
    if style.stroke_style.cap != Cap::Round {
        entry["cap"] = style.stroke_style.cap.name().into();
    }
    if style.stroke_style.join != Join::Round {
        entry["join"] = style.stroke_style.join.name().into();
    }
    if let Join::Miter(limit) = style.stroke_style.join {
        entry["miter_limit"] = limit.widths().into();
    }
    entry
}

fn outline(run: &[DVec3], stroke_style: StrokeStyle, width: f64) -> ContourList<DVec3> {
    let flat = ContourList::mapped(Contours::one(run), DVec3::truncate).with_ends_met(width * 1e-6);
    let rings = stroke_style.outline(flat.view(), width, Tolerance::everywhere(width * 1e-3));
    // A point with flat ends covers nothing, but a polygon needs corners.
    ContourList::mapped(if rings.is_empty() { flat.view() } else { rings.view() }, |point| point.extend(0.0))
}

struct Shapes {
    text: Vec<u8>,
    /// A shape is closed only when the next begins, since a line may come in pieces.
    closing: &'static str,
    dimensions: usize,
    /// That of the shapes which are being written.
    group: Option<usize>,
}

impl Shapes {
    #[inline]
    fn put(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    fn open(&mut self, kind: &str, style: usize, closing: &'static str) {
        let earlier = std::mem::replace(&mut self.closing, closing);
        let comma = if earlier.is_empty() { "" } else { "," };
        [earlier, comma, "\n    {\"type\":\"", kind, "\",\"style\":"]
            .into_iter()
            .for_each(|piece| self.put(piece));
        self.put(itoa::Buffer::new().format(style));
        if let Some(group) = self.group {
            self.put(",\"group\":");
            self.put(itoa::Buffer::new().format(group));
        }
    }

    fn circle(&mut self, disc: Disc, closing: &'static str) {
        self.points(",\"center\":", &[disc.center]);
        self.put(",\"radius\":");
        self.number(disc.radius);
        self.closing = closing;
    }

    /// Several rings become one. The bridge to each is walked there and back, so it encloses nothing under
    /// either fill rule, and holes stay holes.
    fn polygon(&mut self, style: usize, rings: Contours<DVec3>) {
        self.open("polygon", style, "]}");
        if rings.breaks.is_empty() {
            return self.points(",\"points\":[", rings.points);
        }
        let (counts, starts): (Vec<usize>, Vec<DVec3>) =
            rings.iter().map(|ring| (ring.len(), ring[0])).unzip();
        let way_back = starts[1..starts.len() - 1].iter().rev().copied();
        let bridged: Vec<DVec3> = rings.iter().flat_map(closed).chain(way_back).collect();
        self.points(&format!(",\"contours\":{},\"points\":[", json!(counts)), &bridged);
    }

    fn points(&mut self, before: &str, points: &[DVec3]) {
        self.put(before);
        for (index, point) in points.iter().enumerate() {
            self.put(if index == 0 { "" } else { "," });
            for axis in 0..self.dimensions {
                self.text.push(if axis == 0 { b'[' } else { b',' });
                self.number(point[axis]);
            }
            self.text.push(b']');
        }
    }

    /// The shortest digits that read back as the same number.
    fn number(&mut self, number: f64) {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(number + 0.0);
        self.put(digits.strip_suffix(".0").unwrap_or(digits));
    }
}
