//! Reads an SVG's paths and plain colours as a scene: upright, in its own units, with its bottom
//! left corner at the origin. No file or address that it refers to is ever opened.

use std::collections::BTreeSet;

use glam::{DAffine2, DVec2, DVec3};
use kurbo::{BezPath, PathEl, Point};
use usvg::tiny_skia_path::PathSegment;
use usvg::{Node, roxmltree};

use crate::error::{Error, Result};
use crate::limits::{Budget, deeper};
use crate::scene::{Builder, Color, Figure, Paint, Scene};

/// What cannot be carried over, by the element that brings it in.
const LOST: [(&str, &str); 5] = [
    ("image", "images"),
    ("text", "text"),
    ("flowRoot", "text"),
    ("foreignObject", "embedded HTML"),
    ("filter", "filters"),
];

const DEEPEST: usize = 500;

/// Returns the scene, and a warning for each kind of thing that was left out or simplified.
pub fn read_svg(text: &str, name: &str, budget: &Budget) -> Result<(Scene, Vec<String>)> {
    let malformed =
        |cause: &dyn std::fmt::Display| Error::input(format!("{name} is not a valid SVG: {cause}"));
    if nesting(text) > DEEPEST {
        return Err(malformed(&format!("its elements are nested over {DEEPEST} deep")));
    }
    let parsing = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text.trim_start(), parsing).map_err(|cause| {
        let blank_lines = text[..text.len() - text.trim_start().len()].matches('\n').count();
        malformed(&cause).at_line(
            name,
            text,
            cause.pos().row as usize + blank_lines,
            cause.pos().col as usize,
        )
    })?;
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let tree =
        usvg::Tree::from_xmltree(&document, &usvg::Options::default(), &usvg::Resolvers { image_href });
    let tree = tree.map_err(|cause| malformed(&cause))?;
    let size = DVec2::new(tree.size().width().into(), tree.size().height().into());
    // usvg works in pixels. The view box, if there is one, gives the file's own units.
    let units = view_size(document.root_element()).map_or(1.0, |view| (view / size).max_element());
    let upright = DAffine2::from_scale(DVec2::new(units, -units))
        * DAffine2::from_translation(DVec2::new(0.0, -size.y));
    let mut reader = Reader {
        builder: Builder::default(),
        lost: BTreeSet::new(),
        tolerance: size.max_element() * units / 4000.0,
        points: 0,
        budget,
    };
    reader.group(tree.root(), upright, 1.0)?;
    for node in document.descendants() {
        let named = LOST.iter().find(|(element, _)| node.tag_name().name() == *element);
        reader.lost.extend(named.map(|(_, what)| format!("its {what} cannot be carried over")));
        let mut links = node
            .attributes()
            .filter(|attribute| attribute.name() == "href" && node.tag_name().name() == "use");
        if links.any(|link| !link.value().trim_start().starts_with('#')) {
            reader.lost.insert("its links to other files are not followed".to_owned());
        }
    }
    Ok((
        Scene::new(reader.builder.finish()),
        reader.lost.into_iter().map(|what| format!("{name}: {what}")).collect(),
    ))
}

/// How deep the tags nest, roughly. The XML parser recurses, so this is asked first.
fn nesting(text: &str) -> usize {
    let depths = text.split('<').skip(1).scan(0_usize, |depth, tag| {
        match tag.as_bytes().first() {
            Some(b'/') => *depth = depth.saturating_sub(1),
            Some(b'!' | b'?') => {}
            _ => {
                *depth += usize::from(!tag.rsplit_once('>').is_some_and(|(inside, _)| inside.ends_with('/')))
            }
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

fn view_size(root: roxmltree::Node) -> Option<DVec2> {
    let words = root
        .attribute("viewBox")?
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|word| !word.is_empty());
    let numbers: Vec<f64> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let [_, _, width, height] = numbers[..] else { return None };
    Some(DVec2::new(width, height))
        .filter(|size| size.min_element() > 0.0 && size.max_element() < f32::MAX.into())
}

struct Reader<'a> {
    builder: Builder,
    lost: BTreeSet<String>,
    /// How far a flattened curve may stray.
    tolerance: f64,
    points: usize,
    budget: &'a Budget,
}

impl Reader<'_> {
    fn group(&mut self, group: &usvg::Group, outer: DAffine2, opacity: f64) -> Result<()> {
        let own = group.transform();
        let transform = outer
            * DAffine2::from_cols_array(&[own.sx, own.ky, own.kx, own.sy, own.tx, own.ty].map(f64::from));
        let opacity = opacity * f64::from(group.opacity().get());
        if group.clip_path().is_some() || group.mask().is_some() {
            self.lost
                .insert("its clip paths and masks cannot be carried over, so shapes are whole".to_owned());
        }
        if !group.filters().is_empty() {
            self.lost.insert("its filters cannot be carried over".to_owned());
        }
        group.children().iter().try_for_each(|node| match node {
            Node::Group(inner) => deeper(|| self.group(inner, transform, opacity)),
            Node::Path(path) if path.is_visible() => self.path(path, transform, opacity),
            _ => Ok(()),
        })
    }

    fn path(&mut self, path: &usvg::Path, transform: DAffine2, opacity: f64) -> Result<()> {
        let fill = path.fill().map(|fill| Paint {
            fill: self.color(fill.paint(), opacity * f64::from(fill.opacity().get())),
            even_odd: fill.rule() == usvg::FillRule::EvenOdd,
            ..Paint::default()
        });
        let stroke = path.stroke().map(|stroke| Paint {
            stroke: self.color(stroke.paint(), opacity * f64::from(stroke.opacity().get())),
            width: Some(f64::from(stroke.width().get()) * transform.matrix2.determinant().abs().sqrt()),
            ..Paint::default()
        });
        if path.stroke().is_some_and(|stroke| stroke.dasharray().is_some()) {
            self.lost.insert("its dashes cannot be carried over, so lines are solid".to_owned());
        }
        let lines = self.flattened(path, transform)?;
        let mut paints = [fill, stroke];
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            paints.reverse();
        }
        for paint in paints.iter().flatten() {
            if paint.fill.is_some() {
                self.builder.add(paint.into(), Figure::Area(&keyholed(&lines)));
            } else if paint.stroke.is_some() {
                lines.iter().for_each(|points| {
                    self.builder.add(paint.into(), Figure::Line { points, continues: false })
                });
            }
        }
        Ok(())
    }

    fn color(&mut self, paint: &usvg::Paint, opacity: f64) -> Option<Color> {
        let plain = |color: usvg::Color, opacity: f64| {
            Color([color.red, color.green, color.blue, (opacity * 255.0).round() as u8])
        };
        let stops = match paint {
            usvg::Paint::Color(color) => return Some(plain(*color, opacity)),
            usvg::Paint::LinearGradient(gradient) => gradient.stops(),
            usvg::Paint::RadialGradient(gradient) => gradient.stops(),
            usvg::Paint::Pattern(_) => {
                self.lost.insert("its patterns cannot be carried over".to_owned());
                return None;
            }
        };
        self.lost
            .insert("its gradients cannot be carried over, so each becomes its average colour".to_owned());
        let colors = stops.iter().map(|stop| plain(stop.color(), opacity * f64::from(stop.opacity().get())));
        colors
            .enumerate()
            .map(|(index, color)| (color, 1.0 / (index + 1) as f64))
            .reduce(|(mean, _), (color, share)| (mean.mix(color, share), share))
            .map(|(mean, _)| mean)
    }

    fn flattened(&mut self, path: &usvg::Path, transform: DAffine2) -> Result<Vec<Vec<DVec3>>> {
        let place = |point: usvg::tiny_skia_path::Point| {
            let DVec2 { x, y } = transform.transform_point2(DVec2::new(point.x.into(), point.y.into()));
            Point::new(x, y)
        };
        let segments = path.data().segments().map(|segment| match segment {
            PathSegment::MoveTo(to) => PathEl::MoveTo(place(to)),
            PathSegment::LineTo(to) => PathEl::LineTo(place(to)),
            PathSegment::QuadTo(by, to) => PathEl::QuadTo(place(by), place(to)),
            PathSegment::CubicTo(first, second, to) => {
                PathEl::CurveTo(place(first), place(second), place(to))
            }
            PathSegment::Close => PathEl::ClosePath,
        });
        let curve: BezPath = segments.collect();
        let hull = curve.control_box();
        if !curve.is_finite()
            || hull.abs().area().is_nan()
            || hull.x0.abs().max(hull.y0.abs()) + hull.size().max_side() > 1e100
        {
            return Err(Error::input("the SVG has a shape whose coordinates are too large"));
        }
        let extent = hull.size().max_side();
        let mut lines: Vec<Vec<DVec3>> = Vec::new();
        kurbo::flatten(curve, self.tolerance.min(extent / 500.0).max(extent / 1e6).max(1e-100), |element| {
            match (element, lines.last_mut()) {
                (PathEl::MoveTo(to), _) => lines.push(vec![DVec3::new(to.x, to.y, 0.0)]),
                (PathEl::LineTo(to), Some(line)) => line.push(DVec3::new(to.x, to.y, 0.0)),
                (PathEl::ClosePath, Some(line)) if line.len() == 1 || line.first() != line.last() => {
                    line.push(line[0])
                }
                _ => {}
            }
        });
        lines.retain(|line| line.len() > 1);
        self.points += lines.iter().map(Vec::len).sum::<usize>();
        self.budget.allow_segments(self.points as u128).and(self.budget.check())?;
        Ok(lines)
    }
}

/// Several rings as one polygon. The bridge to each ring is walked there and back, so it encloses
/// nothing under either fill rule, and holes stay holes.
fn keyholed(rings: &[Vec<DVec3>]) -> Vec<DVec3> {
    let mut outline: Vec<DVec3> =
        rings.iter().flat_map(|ring| ring.iter().chain(ring.first())).copied().collect();
    outline.extend(rings.iter().rev().map(|ring| ring[0]));
    outline.dedup();
    outline.pop();
    outline
}
