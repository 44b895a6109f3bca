//! Version 1 of scene JSON, in which every reused part is written out. Whatever it has no word for is written as plain
//! shapes that look the same, with optional keys from which Frond gets the original back.

use std::io::Write;

use glam::DVec3;
use rustc_hash::FxHashMap;
use serde_json::json;

use super::groups::Memberships;
use super::header;
use super::numbers::{Buffer, Numbers};
use crate::error::{Result, Warnings};
use crate::geometry::{Cap, ContourList, Contours, Join, StrokeStyle, Tolerance, closed};
use crate::layout::Layout;
use crate::options::{Options, SceneVersion};
use crate::scene::{Color, Disc, Figure, GroupId, GroupLimits, NodeId, Rendition, ResolvedStyle, Role};

/// These bound the memory of an export, and the depth to which a reader has to recurse.
const GROUPS: GroupLimits = GroupLimits { count: 1_000_000, depth: 1000 };

pub fn write(layout: &Layout, options: &Options, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    let (layout, scene) = (&layout.with_groups(GROUPS)?, &layout.scene);
    let dimensions = if scene.is_flat() { 2 } else { 3 };
    let numbers = Numbers::new(dimensions, options);
    header::write(layout, options, SceneVersion::One, numbers, out)?;
    let memberships = Memberships::write(layout, SceneVersion::One, numbers, out)?;
    header::write_bounds(layout, numbers, out)?;
    write!(out, "  \"styles\": [")?;
    let key = |style: &ResolvedStyle| match options.precision {
        Some(_) => {
            ResolvedStyle { width: style.width.map(|width| numbers.extent(width)), ..style.clone() }.key()
        }
        None => style.key(),
    };
    // A line whose ends or corners are not round is written as the area that it covers.
    let area_of = |style: &ResolvedStyle| {
        let is_sharp = style.stroke_style != StrokeStyle::ROUND;
        let width = style.width.filter(|&width| width > 0.0 && is_sharp && dimensions == 2)?;
        let layer = style.layer.clone();
        Some((ResolvedStyle { fill: style.stroke, layer, ..ResolvedStyle::default() }, width))
    };
    // Most shapes have the style of the one before, and comparing is quicker than hashing.
    let (mut styles, mut last) = (FxHashMap::default(), None);
    let rendition = Rendition {
        is_solid: dimensions == 3,
        keeps_tapers: true,
        keeps_nodes: scene.skeleton.is_some(),
        ..layout.rendition()
    };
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
            if *styles.entry(key(style)).or_insert(count) == count {
                write!(out, "{}\n    {}", if count == 0 { "" } else { "," }, style_json(style, numbers))?;
            }
        }
        Ok(())
    })?;
    write!(out, "\n  ],\n  \"shapes\": [")?;
    let mut shapes =
        Shapes { text: Buffer::default(), closing: "", numbers, memberships, owners: Default::default() };
    let index = |style: &ResolvedStyle| styles.get(&key(style)).copied().unwrap_or(0);
    layout.figures_as(rendition, |style, figure| {
        shapes.owners = (style.group, style.node);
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
                shapes.text.points(
                    "],\"circle\":{\"normal\":",
                    &[disc.normal],
                    numbers.magnified(disc.radius).relative(1.0),
                );
                shapes.circle(disc, "}}");
            }
            Figure::Circle(disc) => {
                shapes.open("circle", index(style), "");
                shapes.circle(disc, "}");
            }
            Figure::Taper(taper) => {
                shapes.polygon(index(&style.body()), taper.outline.view());
                for (at, run) in taper.runs().enumerate() {
                    let (points, widths): (Vec<DVec3>, Vec<f64>) =
                        run.into_iter().map(|(point, width)| (point, numbers.extent(width))).unzip();
                    shapes.open("polyline", index(style), "]}");
                    shapes.put(if at > 0 { ",\"continues\":true" } else { "" });
                    shapes.points(&format!(",\"widths\":{},\"points\":[", json!(widths)), &points);
                }
            }
            Figure::Part { .. } => {}
        }
        Ok(shapes.text.flush(out)?)
    })?;
    layout.warn_of_groups(GROUPS, None, warnings);
    Ok(writeln!(out, "{}\n  ]\n}}", shapes.closing)?)
}

fn style_json(style: &ResolvedStyle, numbers: Numbers) -> serde_json::Value {
    // A canvas ignores a width of 0, and strokes with the width before. So such a line is made clear as well.
    let unseen = style.stroke.filter(|_| style.width == Some(0.0));
    let mut entry = json!({
        "stroke": unseen.map(|color| color.with_alpha(0.0)).or(style.stroke).map(Color::hex),
        "width": style.width.map(|width| numbers.extent(width)),
        "fill": style.fill.map(Color::hex),
        "fill_rule": if style.even_odd { "evenodd" } else { "nonzero" },
        "layer": style.layer.as_deref(),
    });
    for (key, color) in [("stroke_opacity", style.stroke), ("fill_opacity", style.fill)] {
        if let Some(opacity) = color.and_then(Color::fine_opacity) {
            entry[key] = opacity.into();
        }
    }
    if let Some(color) = unseen {
        entry["stroke_opacity"] = color.fine_opacity().unwrap_or(color.opacity()).into();
    }
    if let Some(gradient) = style.gradient.as_ref().filter(|_| style.fill.is_some()) {
        entry["gradient"] = header::gradient(gradient, SceneVersion::One, numbers);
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
    text: Buffer,
    /// A shape is closed only when the next begins, since a line may come in pieces.
    closing: &'static str,
    numbers: Numbers,
    memberships: Memberships,
    /// The group and the node of the shapes which are being written.
    owners: (GroupId, Option<NodeId>),
}

impl Shapes {
    #[inline]
    fn put(&mut self, text: &str) {
        self.text.put(text);
    }

    fn open(&mut self, kind: &str, style: usize, closing: &'static str) {
        let earlier = std::mem::replace(&mut self.closing, closing);
        let comma = if earlier.is_empty() { "" } else { "," };
        [earlier, comma, "\n    {\"type\":\"", kind, "\",\"style\":"]
            .into_iter()
            .for_each(|piece| self.put(piece));
        self.put(itoa::Buffer::new().format(style));
        self.memberships.put(self.owners.0, self.owners.1, &mut self.text);
    }

    fn circle(&mut self, disc: Disc, closing: &'static str) {
        self.points(",\"center\":", &[disc.center]);
        self.text.number(",\"radius\":", self.numbers.extent(disc.radius));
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
        self.text.points(before, points, self.numbers);
    }
}
