//! Version 2 of scene JSON, which holds a scene as Frond does: each reused part once, with pens that inherit.

use std::io::Write;

use glam::{DMat4, DVec3};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::contours::{self, ContourKind};
use super::groups::Memberships;
use super::header;
use super::lines::Lines;
use super::numbers::{Buffer, Numbers};
use crate::error::{Result, Warnings};
use crate::geometry::{Cap, Join};
use crate::layout::Layout;
use crate::options::{Options, SceneVersion};
use crate::scene::{
    Color, Entry, Figure, Fill, GroupLimits, GroupTree, Layer, PartGraph, Pen, Placement, Role, Stored,
    Style, Width,
};

/// The groups of a part are listed once, so there are no more than the scene holds.
const GROUPS: GroupLimits = GroupLimits { count: usize::MAX, depth: 1000 };

pub fn write(layout: &Layout, options: &Options, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    let layout = &layout.with_group_tree(GroupTree::new(GROUPS));
    let graph = PartGraph::new(&layout.scene, layout.rendition().groups);
    let numbers = Numbers::new(if layout.scene.is_flat() && graph.is_level { 2 } else { 3 }, options);
    header::write(layout, options, SceneVersion::Two, numbers, out)?;
    header::write_bounds(layout, numbers, out)?;
    let (styles, has_joints) = write_styles(&graph, layout, out)?;
    let memberships = Memberships::write(layout, SceneVersion::Two, numbers, out)?;
    let mut writer =
        Writer { graph: &graph, layout, styles, has_joints, memberships, numbers, text: Buffer::default() };
    writer.text.put("  \"parts\": [");
    for part in 0..graph.root() {
        writer.text.put(if part == 0 { "\n    {\"shapes\": [" } else { ",\n    {\"shapes\": [" });
        writer.shapes(part, "\n      ", out)?;
        writer.text.put("\n    ]}");
    }
    writer.text.put("\n  ],\n  \"shapes\": [");
    writer.shapes(graph.root(), "\n    ", out)?;
    writer.text.put("\n  ]\n}\n");
    layout.warn_of_groups(GROUPS, None, warnings);
    Ok(writer.text.flush(out)?)
}

/// The keys that many shapes share. What is `None` is inherited.
#[derive(Default, PartialEq, Eq, Hash)]
struct SharedStyle {
    cap: Option<Cap>,
    join: Option<Join>,
    layer: Option<Layer>,
    even_odd: bool,
    role: Role,
}

impl SharedStyle {
    fn of(stored: &Stored) -> Self {
        let of_pen = |Pen { cap, join, layer, .. }: &Pen| Self {
            cap: *cap,
            join: *join,
            layer: layer.clone(),
            ..Self::default()
        };
        let (style, figure) = match stored {
            Stored::Placed(_, placement) => return of_pen(&placement.pen),
            Stored::Shape(style, figure) => (style, figure),
        };
        // The type of a circle tells whether it is a disc.
        let role = if style.role == Role::Disc { Role::Plain } else { style.role };
        let own = Self { even_odd: style.even_odd, role, ..of_pen(&style.pen) };
        match figure {
            Figure::Line { .. } | Figure::Taper(_) => own,
            _ => Self { cap: Some(Cap::Round), join: Some(Join::Round), ..own },
        }
    }

    fn json(&self) -> Value {
        let limit = if let Some(Join::Miter(limit)) = self.join { Some(limit.widths()) } else { None };
        let keys = [
            ("cap", json!(self.cap.map(Cap::name))),
            ("join", json!(self.join.map(Join::name))),
            ("miter_limit", json!(limit)),
            ("layer", json!(self.layer)),
            ("fill_rule", json!(self.even_odd.then_some("evenodd"))),
            ("role", json!((self.role != Role::Plain).then(|| self.role.name()))),
        ];
        let given = keys.into_iter().filter(|(_, value)| !value.is_null());
        given.map(|(key, value)| (key.to_owned(), value)).collect::<Map<String, Value>>().into()
    }
}

/// Returns the index of each, and whether a line continues into or out of a part. On the way, the layout's tree meets every group.
fn write_styles(
    graph: &PartGraph,
    layout: &Layout,
    out: &mut dyn Write,
) -> Result<(FxHashMap<SharedStyle, usize>, bool)> {
    let (mut styles, mut has_joints, mut follows_part) = (FxHashMap::default(), false, false);
    write!(out, "  \"styles\": [")?;
    for part in 0..=graph.root() {
        graph.entries(part, &mut |entry| {
            let is_part = matches!(entry.stored, Stored::Placed(..));
            has_joints |= entry.continues & (std::mem::replace(&mut follows_part, is_part) | is_part);
            let style = SharedStyle::of(&entry.stored);
            if style != SharedStyle::default() && !styles.contains_key(&style) {
                write!(out, "{}\n    {}", if styles.is_empty() { "" } else { "," }, style.json())?;
                styles.insert(style, styles.len());
            }
            layout.budget.check()
        })?;
    }
    writeln!(out, "\n  ],")?;
    Ok((styles, has_joints))
}

fn type_of(stored: &Stored) -> &'static str {
    match stored {
        Stored::Placed(..) => "part",
        Stored::Shape(_, Figure::Line { .. }) => "polyline",
        Stored::Shape(style, Figure::Circle(_)) if style.is_dot() => "dot",
        Stored::Shape(_, Figure::Circle(_)) => "circle",
        Stored::Shape(..) => "polygon",
    }
}

struct Writer<'a> {
    graph: &'a PartGraph<'a>,
    layout: &'a Layout<'a>,
    styles: FxHashMap<SharedStyle, usize>,
    /// Whether a line continues into or out of a part. Its pieces have to meet exactly, so such lines are not rounded.
    has_joints: bool,
    memberships: Memberships,
    /// For the world's coordinates.
    numbers: Numbers,
    text: Buffer,
}

impl Writer<'_> {
    fn shapes(&mut self, part: usize, indent: &str, out: &mut dyn Write) -> Result<()> {
        let (graph, numbers) = (self.graph, self.numbers.magnified(self.graph.scale(part)));
        let (mut comma, mut keys, mut lines) = ("", Buffer::default(), Lines::default());
        let mut begin = |kind: &str, text: &mut Buffer| {
            [std::mem::replace(&mut comma, ","), indent, "{\"type\":\"", kind, "\""]
                .into_iter()
                .for_each(|piece| text.put(piece))
        };
        graph.entries(part, &mut |entry| {
            self.common_keys(&entry, &mut keys);
            let is_exact = self.has_joints && entry.has_whole_lines;
            let plain = Lines::plain(&entry).filter(|_| !is_exact);
            if plain.is_none() || keys != lines.keys || lines.is_full() {
                lines.flush(numbers, &mut self.text, &mut begin);
            }
            if let Some(line) = plain {
                std::mem::swap(&mut lines.keys, &mut keys);
                lines.push(line);
            } else {
                begin(type_of(&entry.stored), &mut self.text);
                self.text.append(&keys);
                let numbers = if is_exact { numbers.unrounded() } else { numbers };
                match entry.stored {
                    Stored::Shape(style, figure) => self.shape(style, figure, numbers),
                    Stored::Placed(inner, placement) => self.placement(inner, placement, numbers),
                }
                self.text.put("}");
            }
            self.text.flush(out)?;
            self.layout.budget.check()
        })?;
        lines.flush(numbers, &mut self.text, begin);
        Ok(())
    }

    /// Replaces the text with the keys that any shape may have.
    fn common_keys(&self, Entry { stored, group, node, continues, .. }: &Entry, text: &mut Buffer) {
        text.clear();
        if let Some(&style) = self.styles.get(&SharedStyle::of(stored)) {
            text.index(",\"style\":", style);
        }
        self.memberships.put(*group, *node, text);
        let (Stored::Shape(Style { pen, .. }, _) | Stored::Placed(_, Placement { pen, .. })) = stored;
        if pen.opacity != 1.0 {
            text.put(&format!(",\"opacity\":{}", pen.opacity));
        }
        text.put(if *continues { ",\"continues\":true" } else { "" });
    }

    fn color(&mut self, key: &str, color: Option<Color>) {
        let Some(color) = color else { return };
        [",\"", key, "\":\"", &color.hex(), "\""].into_iter().for_each(|piece| self.text.put(piece));
        if let Some(opacity) = color.fine_opacity() {
            self.text.number(&format!(",\"{key}_opacity\":"), opacity);
        }
    }

    fn width(&mut self, width: Width, numbers: Numbers) {
        match width {
            Width::Hairline => self.text.put(",\"width\":null"),
            Width::Fixed(width) => self.text.number(",\"width\":", numbers.extent(width)),
            Width::Inherited(1.0) => {}
            Width::Inherited(scale) => {
                self.text.number(",\"width_scale\":", numbers.relative(scale).round(scale))
            }
        }
    }

    fn shape(&mut self, style: &Style, figure: Figure, numbers: Numbers) {
        self.color("color", style.pen.color.filter(|_| style.stroked || style.fill == Fill::Pen));
        match figure {
            Figure::Line { runs, .. } => {
                // A line that another program has left without a stroke paints nothing.
                self.width(if style.stroked { style.pen.width } else { Width::Fixed(0.0) }, numbers);
                contours::put(",\"contours\":", runs, ContourKind::Line, numbers, &mut self.text)
            }
            Figure::Area(rings) => {
                self.paint(style, numbers);
                contours::put(",\"contours\":", rings, ContourKind::Ring, numbers, &mut self.text)
            }
            Figure::Circle(disc) => {
                self.paint(style, numbers);
                self.text.points(",\"center\":", &[disc.center], numbers);
                self.text.number(",\"radius\":", numbers.extent(disc.radius));
                if numbers.dimensions == 3 && !style.is_dot() {
                    self.text.points(
                        ",\"normal\":",
                        &[disc.normal],
                        numbers.magnified(disc.radius).relative(1.0),
                    );
                }
            }
            Figure::Taper(taper) => {
                contours::put(
                    ",\"contours\":",
                    taper.outline.view(),
                    ContourKind::Ring,
                    numbers,
                    &mut self.text,
                );
                contours::put(
                    ",\"spine\":",
                    taper.spine.view(),
                    ContourKind::Spine(&taper.widths),
                    numbers,
                    &mut self.text,
                )
            }
            Figure::Part { .. } => {}
        }
    }

    /// Puts the fill and the outline of a closed shape.
    fn paint(&mut self, style: &Style, numbers: Numbers) {
        match style.fill {
            Fill::None => self.text.put(",\"fill\":null"),
            Fill::Color(color) => self.color("fill", Some(color)),
            Fill::Pen => {}
        }
        if let Some(gradient) = style.gradient.as_ref().filter(|_| style.fill != Fill::None) {
            self.text
                .put(&format!(",\"gradient\":{}", header::gradient(gradient, SceneVersion::Two, numbers)));
        }
        if style.stroked {
            self.text.put(",\"outline\":true");
            self.width(style.pen.width, numbers);
        }
    }

    fn placement(&mut self, part: usize, placement: &Placement, numbers: Numbers) {
        self.text.index(",\"part\":", part);
        self.color("color", placement.pen.color);
        self.width(placement.pen.width, numbers.magnified(self.graph.scale(part)));
        let (mut transform, linear) =
            (placement.transform, numbers.magnified(self.graph.reach(part)).relative(placement.scale));
        let round =
            |vector: &mut DVec3, numbers: Numbers| *vector = vector.map(|number| numbers.round(number));
        (0..3).for_each(|axis| round(transform.matrix3.col_mut(axis), linear));
        round(&mut transform.translation, numbers);
        if numbers.dimensions == 3 {
            self.text.numbers(",\"matrix\":[", DMat4::from(transform).to_cols_array());
            return self.text.put("]");
        }
        let [x, y, z, origin] = transform.to_cols_array_2d();
        self.text.numbers(",\"matrix\":[", [x, y, origin].into_iter().flat_map(|[x, y, _]| [x, y]));
        self.text.put("]");
        if placement.is_stretched {
            self.text.number(",\"z_scale\":", z[2].abs());
        }
    }
}
