//! Reads the parts and shapes of version 2. Each part is built once, after those that it places.

mod contours;
mod matrix;
mod stored;

use std::fmt;
use std::sync::Arc;

use glam::DVec3;
use serde_json::value::RawValue;

use super::file::File;
use super::groups::with_keys;
use super::stored::{Header, Whole, check_dimensions, unit_normal};
use crate::error::{Result, counted};
use crate::limits::grow_stack;
use crate::scene::{
    Builder, Disc, FARTHEST, Figure, Fill, GroupPath, NodeId, Part, Pen, Role, Style, Taper, Width,
};
use stored::{Keys, Kind, StoredPart};

pub fn read<'a>(
    file: &'a File<'a>,
    header: &Header<'a>,
    groups: Vec<GroupPath>,
    node_count: usize,
) -> Result<Arc<Part>> {
    let list = |list: Option<&'a RawValue>, name: &str| -> Result<Vec<&'a RawValue>> {
        list.map_or(Ok(Vec::new()), |list| file.parse(list.get(), name))
    };
    let style = |(index, style): (usize, &'a RawValue)| {
        let place = format_args!("styles[{index}]");
        let keys: Keys = file.parse(style.get(), place)?;
        keys.style(&Keys::default()).map_err(|message| file.fault(style.get(), place, &message))?;
        Ok(keys)
    };
    let mut reader = Reader {
        file,
        dimensions: header.dimensions(),
        precision: header.precision.known(),
        styles: list(header.styles, "styles")?.into_iter().enumerate().map(style).collect::<Result<_>>()?,
        groups,
        node_count,
        parts: list(header.parts, "parts")?.into_iter().map(Progress::Unread).collect(),
        cost: 0,
    };
    (0..reader.parts.len()).try_for_each(|index| reader.part(index).map(drop))?;
    Ok(reader.shapes(None, &list(Some(header.shapes), "shapes")?)?.part)
}

enum Progress<'a> {
    Unread(&'a RawValue),
    Begun,
    Built(Built),
}

#[derive(Clone)]
struct Built {
    part: Arc<Part>,
    /// The most by which the matrices within it, one after another, enlarge anything.
    magnification: f64,
}

/// The name of a shape in a message: its part, unless it is in the scene itself, and its index.
#[derive(Clone, Copy)]
struct Place(Option<usize>, usize);

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|part| write!(out, "parts[{part}]."))?;
        write!(out, "shapes[{}]", self.1)
    }
}

struct Reader<'a> {
    file: &'a File<'a>,
    dimensions: u64,
    precision: Option<i32>,
    styles: Vec<Keys<'a>>,
    groups: Vec<GroupPath>,
    node_count: usize,
    parts: Vec<Progress<'a>>,
    /// The points and the shapes that have been stored.
    cost: usize,
}

/// The index, if the scene has so many of a `noun`.
fn checked(index: Whole, count: usize, noun: &str) -> Result<usize, String> {
    Some(index.index())
        .filter(|&index| index < count)
        .ok_or_else(|| format!("there is no {noun} {}: the scene has {}", index.0, counted(count, noun)))
}

impl<'a> Reader<'a> {
    /// `None` while it is being read.
    fn part(&mut self, index: usize) -> Result<Option<Built>> {
        let built = match std::mem::replace(&mut self.parts[index], Progress::Begun) {
            Progress::Begun => return Ok(None),
            Progress::Built(built) => built,
            Progress::Unread(text) => {
                let StoredPart { shapes } = self.file.parse(text.get(), format_args!("parts[{index}]"))?;
                grow_stack(|| self.shapes(Some(index), &shapes))?
            }
        };
        self.parts[index] = Progress::Built(built.clone());
        Ok(Some(built))
    }

    fn shapes(&mut self, part: Option<usize>, shapes: &[&'a RawValue]) -> Result<Built> {
        let (file, mut builder, mut magnification) = (self.file, Builder::default(), 1.0_f64);
        for (index, text) in shapes.iter().enumerate() {
            let fault = |message: String| file.fault(text.get(), Place(part, index), &message);
            let (shape, before): (Keys, usize) =
                (file.parse(text.get(), Place(part, index))?, builder.memory_cost());
            let mut style = self.style(&shape).map_err(fault)?;
            if part.is_none() {
                // A scene keeps its own pens when it is stamped.
                style.pen = style.pen.within(&Pen::PLAIN);
            }
            if shape.kind == Some(Kind::Part) {
                let inner =
                    shape.part.ok_or_else(|| "a placement needs the index of its \"part\"".to_owned());
                let inner =
                    inner.and_then(|inner| checked(inner, self.parts.len(), "part")).map_err(fault)?;
                let cycle =
                    || fault(format!("part {inner} is placed within itself, so the parts form a cycle"));
                let built = self.part(inner)?.ok_or_else(cycle)?;
                magnification =
                    magnification.max(self.place(&shape, &built, style.pen, &mut builder).map_err(fault)?);
            } else {
                self.shape(&shape, style, &mut builder).map_err(fault)?;
            }
            self.cost += builder.memory_cost().saturating_sub(before);
            // A segment is at most one shape and two points.
            file.budget.check().and_then(|()| file.budget.check_segments(self.cost as u128 / 3))?;
        }
        Ok(Built { part: builder.finish(), magnification })
    }

    fn style(&self, shape: &Keys) -> Result<Style, String> {
        let mut style = match shape.style {
            Some(index) => shape.style(&self.styles[checked(index, self.styles.len(), "style")?]),
            None => shape.style(&Keys::default()),
        }?;
        if matches!(style.pen.width, Width::Fixed(width) if width > FARTHEST) {
            return Err(format!("the width is past the limit of {FARTHEST:e}"));
        }
        let group = shape.group.map(|index| checked(index, self.groups.len(), "group")).transpose()?;
        let (groups, is_placement) =
            (group.map_or(&GroupPath::ROOT, |index| &self.groups[index]), shape.kind == Some(Kind::Part));
        style.pen.groups = with_keys(
            if is_placement { groups.outside_text() } else { groups },
            shape.id,
            shape.data,
            is_placement,
        );
        style.pen.node =
            shape.node.map(|index| checked(index, self.node_count, "node")).transpose()?.map(NodeId::of);
        Ok(style)
    }

    /// Returns the magnification within it.
    fn place(&self, shape: &Keys, inner: &Built, mut pen: Pen, builder: &mut Builder) -> Result<f64, String> {
        let matrix = shape.matrix.as_ref().ok_or("a placement needs a \"matrix\"")?;
        let mut placement =
            matrix::placement(matrix, shape.z_scale.map(|scale| scale.0), self.dimensions, self.precision)?;
        let (summary, magnification) = (&inner.part.summary, inner.magnification * placement.scale);
        let reach = summary.radius.max(summary.widest(pen.width)) * placement.scale;
        let widths = summary.widest(Width::Fixed(1.0)) * placement.scale;
        let sizes = [(placement.point(summary.center).abs() + reach).max_element(), magnification, widths];
        if !(placement.transform.is_finite() && sizes.iter().all(|&size| size <= FARTHEST)) {
            return Err(format!("the matrix takes the part past the limit of {FARTHEST:e}"));
        }
        if summary.has_groups {
            pen.groups = pen.groups.with_instance();
        }
        placement.pen = pen;
        builder.place(&inner.part, placement);
        Ok(magnification)
    }

    fn lines(&self, shape: &Keys, style: &Style, builder: &mut Builder) -> Result<(), String> {
        let (Some(lines), Some(colors), Some(widths)) = (&shape.lines, &shape.colors, &shape.widths) else {
            return Err("a list of lines needs \"lines\", \"colors\" and \"widths\"".to_owned());
        };
        if [colors.len(), widths.len()] != [lines.len(); 2] || lines.iter().any(Vec::is_empty) {
            return Err(
                "each of the \"lines\" needs a point, one of the \"colors\" and one of the \"widths\""
                    .to_owned(),
            );
        }
        check_dimensions(lines.iter().flatten(), self.dimensions)?;
        let scale =
            shape.width_scale(shape.style.and_then(|style| self.styles.get(style.index())).unwrap_or(shape));
        for ((line, color), width) in lines.iter().zip(colors).zip(widths) {
            let pen = Pen {
                color: Some(color.0),
                width: Width::Fixed((width.0 * scale).min(FARTHEST)),
                ..style.pen.clone()
            };
            builder.add(
                Style { pen, ..style.clone() },
                Figure::line(&Vec::from_iter(line.iter().map(|point| point.at))),
            );
        }
        Ok(())
    }

    fn shape(&self, shape: &Keys, style: Style, builder: &mut Builder) -> Result<(), String> {
        let kind = shape.kind.ok_or("a shape needs a \"type\"")?;
        let line = || Style { role: style.role, ..Style::stroke(style.pen.clone()) };
        if kind == Kind::Lines {
            return self.lines(shape, &line(), builder);
        }
        if let Kind::Circle | Kind::Dot = kind {
            let (center, radius) = shape
                .center
                .zip(shape.radius)
                .ok_or("a circle or a dot needs a \"center\" and a \"radius\"")?;
            check_dimensions([&center].into_iter().chain(&shape.normal), self.dimensions)?;
            let normal = shape
                .normal
                .filter(|_| self.dimensions == 3)
                .map_or(Some(DVec3::Z), |normal| unit_normal(normal.at));
            let disc = Disc {
                center: center.at,
                radius: radius.0,
                normal: normal.ok_or("the normal has no length")?,
            };
            let is_disc = kind == Kind::Circle && !style.stroked;
            builder.circle(Style { role: if is_disc { Role::Disc } else { style.role }, ..style }, disc);
            return Ok(());
        }
        let stored = shape.contours.as_ref().ok_or("a polyline or a polygon needs \"contours\"")?;
        let list = contours::read(stored, kind == Kind::Polygon, self.dimensions)?;
        match (kind, &shape.spine) {
            (Kind::Polyline, _) => builder.add(line(), Figure::Line { runs: list.view(), continues: false }),
            (_, Some(spine)) if style.fill == Fill::Pen && !style.stroked && !list.is_empty() => {
                let (widths, spine) =
                    (contours::widths(spine)?, contours::read(spine, false, self.dimensions)?);
                builder.taper(line(), Taper { outline: list, spine, widths })
            }
            _ => builder.add_polygon(style, list.view()),
        }
        Ok(())
    }
}
