//! Scene JSON, with one style and one shape to a line. Whatever version 1 has no word for is written as
//! plain shapes that look the same, with optional keys from which Frond gets the original back.

use std::io::Write;

use glam::DVec3;
use rustc_hash::FxHashMap;
use serde_json::json;

use crate::error::Result;
use crate::geometry::{Aabb3, Cap, ContourList, Contours, Join, Rect, StrokeStyle, Tolerance, closed};
use crate::import::{FORMAT, VERSION};
use crate::layout::Layout;
use crate::options::Options;
use crate::scene::{AzimuthElevation, Figure, Fov, Look, ResolvedStyle, Role, ViewSettings};

pub fn write(layout: &Layout, options: &Options, out: &mut dyn Write) -> Result<()> {
    let scene = &layout.scene;
    let dimensions = if scene.is_flat() { 2 } else { 3 };
    let corners =
        |Aabb3 { min, max }| json!({ "min": min.as_ref()[..dimensions], "max": max.as_ref()[..dimensions] });
    let canvas = options
        .fixed_view(scene)
        .map(|Rect { min, max }| Aabb3 { min: min.extend(0.0), max: max.extend(0.0) });
    writeln!(out, "{{\n  \"format\": \"{FORMAT}\", \"version\": {VERSION}, \"dimensions\": {dimensions},")?;
    writeln!(out, "  \"seed\": {}, \"parameters\": {},", scene.seed, json!(scene.parameters))?;
    let canvas = json!(canvas.map(corners));
    writeln!(out, "  \"background\": \"{}\", \"canvas\": {canvas},", layout.page.background)?;
    let ViewSettings { look, camera, fov, sun, has_ground } = scene.view_settings;
    let view_settings = [
        ("look", json!(look.map(Look::name))),
        ("camera", json!(camera.map(AzimuthElevation::angles))),
        ("fov", json!(fov.map(Fov::degrees))),
        ("sun", json!(sun.map(AzimuthElevation::angles))),
        ("ground", json!(has_ground.then_some(true))),
    ];
    for (key, value) in view_settings.iter().filter(|(_, value)| !value.is_null()) {
        writeln!(out, "  \"{key}\": {value},")?;
    }
    write!(out, "  \"bounds\": {},\n  \"styles\": [", json!(scene.aabb().map(corners)))?;
    // A line whose ends or corners are not round is written as the area that it covers.
    let area_of = |style: &ResolvedStyle| {
        let is_sharp = style.stroke_style != StrokeStyle::ROUND;
        let width = style.width.filter(|&width| width > 0.0 && is_sharp && dimensions == 2)?;
        let layer = style.layer.clone();
        Some((ResolvedStyle { fill: style.stroke, layer, ..ResolvedStyle::default() }, width))
    };
    let mut styles = FxHashMap::default();
    layout.figures(|style, _| {
        for style in area_of(style).iter().map(|(area, _)| area).chain([style]) {
            let count = styles.len();
            if *styles.entry(style.key()).or_insert(count) == count {
                write!(out, "{}\n    {}", if count == 0 { "" } else { "," }, style_json(style))?;
            }
        }
        Ok(())
    })?;
    write!(out, "\n  ],\n  \"shapes\": [")?;
    let mut shapes = Shapes { text: Vec::new(), closing: "", dimensions };
    let index = |style: &ResolvedStyle| styles.get(&style.key()).copied().unwrap_or(0);
    layout.figures(|style, figure| {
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
            Figure::Circle { center, radius } => {
                shapes.open("circle", index(style), "}");
                shapes.points(",\"center\":", &[center]);
                shapes.put(",\"radius\":");
                shapes.number(radius);
            }
            Figure::Part { .. } => {}
        }
        out.write_all(&shapes.text)?;
        shapes.text.clear();
        Ok(())
    })?;
    Ok(writeln!(out, "{}\n  ]\n}}", shapes.closing)?)
}

fn style_json(style: &ResolvedStyle) -> serde_json::Value {
    let mut entry = json!({
        "stroke": style.stroke.map(|color| color.to_string()),
        "width": style.width,
        "fill": style.fill.map(|color| color.to_string()),
        "fill_rule": if style.even_odd { "evenodd" } else { "nonzero" },
        "layer": style.layer.as_deref(),
    });
    match style.role {
        Role::Plain => {}
        Role::Pixel => entry["pixel"] = true.into(),
        role => entry["role"] = role.name().into(),
    }
    if style.stroke_style.cap != Cap::Round {
        entry["cap"] = style.stroke_style.cap.name().into();
    }
    if style.stroke_style.join != Join::Round {
        entry["join"] = style.stroke_style.join.name().into();
    }
    if let Join::Miter(limit) = style.stroke_style.join {
        entry["miter_limit"] = limit.into();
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
        self.put(zmij::Buffer::new().format_finite(number + 0.0).trim_end_matches(".0"));
    }
}
