//! Turns usvg's tree of groups and paths into a scene's fills and strokes.

use std::sync::Arc;

use glam::{DAffine2, DAffine3, DVec2, DVec3, Vec2};
use rustc_hash::FxHashMap;
use usvg::{LineCap, LineJoin, Node};

use super::clip::ClipRegion;
use super::curves::{affine, dashed, flattened, flattened_in_scene, stretches};
use super::gradient::Ramp;
use super::groups::Named;
use super::unsupported::{Unsupported, UnsupportedFeatures};
use crate::error::Result;
use crate::geometry::{
    Cap, Clip, Containment, ContourList, Contours, Dashes, Join, MiterLimit, PolygonIndex, Rect, StrokeStyle,
    Tolerance,
};
use crate::limits::{Budget, grow_stack};
use crate::scene::{
    Builder, Clipper, Color, Gradient, GroupPath, Label, Layer, ResolvedStyle, Role, Stroke, Style, Text,
};

pub struct Reader<'a> {
    pub builder: Builder,
    pub unsupported: UnsupportedFeatures,
    /// By the ids of groups.
    pub names: FxHashMap<String, Named>,
    /// How far a flattened curve may stray.
    pub tolerance: f64,
    /// The canvas, if there is one, and the colour of a first shape that fills it.
    pub canvas: Option<Rect>,
    pub backdrop: Option<Color>,
    pub budget: &'a Budget,
}

/// What the groups round a shape do to it.
#[derive(Clone)]
pub struct InheritedStyle<'a> {
    pub transform: DAffine2,
    pub opacity: f64,
    pub region: &'a ClipRegion,
    pub layer: Option<Layer>,
    pub groups: GroupPath,
    /// How many of those groups are isolated, so that a renderer needs a buffer for each.
    pub isolations: usize,
}

impl InheritedStyle<'_> {
    fn grouped(&self, style: &ResolvedStyle) -> Style {
        Style::from(style).in_groups(self.groups.clone())
    }
}

/// A text whose lines fill the box round a group's shapes.
fn with_text(outer: &GroupPath, words: &str, group: &usvg::Group, transform: DAffine2) -> GroupPath {
    /// In ems, of one line.
    const HEIGHT: f64 = 0.75;
    let Some(bounds) = group.bounding_box() else { return outer.clone() };
    let [left, top, width, height] =
        [bounds.left(), bounds.top(), bounds.width(), bounds.height()].map(f64::from);
    let em = height / (HEIGHT + Text::LEADING * words.lines().skip(1).count() as f64);
    let [x, y] = [DVec2::X, DVec2::NEG_Y].map(|axis| transform.transform_vector2(axis * em).extend(0.0));
    let origin = transform.transform_point2(DVec2::new(left, top + HEIGHT * em)).extend(0.0);
    let text =
        Text::evenly_spaced(words.to_owned(), Some(width / em).filter(|it| it.is_finite()).unwrap_or(0.0));
    outer.with_text(Arc::new(text), DAffine3::from_cols(x, y, DVec3::Z, origin))
}

impl Reader<'_> {
    pub fn group(&mut self, group: &usvg::Group, outer: &InheritedStyle) -> Result<()> {
        let transform = outer.transform * affine(group.transform());
        let narrowed =
            group.clip_path().map(|path| outer.region.within(path, transform, self.budget)).transpose()?;
        let (mut layer, mut groups) = (outer.layer.clone(), outer.groups.clone());
        match self.names.get(group.id()) {
            Some(Named::Layer(name)) if layer.is_none() => layer = Some(name.clone()),
            _ if groups.text().is_some() => {}
            // As for a plotter, a layer within a layer is part of it.
            Some(Named::Layer(name)) => {
                groups = groups.with_group(Arc::new(Label::new(name.as_str().into(), Vec::new())))
            }
            Some(Named::Group(label)) => groups = groups.with_group(label.clone()),
            Some(Named::Text(words)) => groups = with_text(&groups, words, group, transform),
            None => {}
        }
        let context = InheritedStyle {
            transform,
            opacity: outer.opacity * f64::from(group.opacity().get()),
            region: narrowed.as_deref().unwrap_or(outer.region),
            layer,
            groups,
            isolations: outer.isolations + usize::from(group.should_isolate()),
        };
        self.unsupported.note_group(group, context.isolations);
        group.children().iter().try_for_each(|node| match node {
            Node::Group(inner) => grow_stack(|| self.group(inner, &context)),
            Node::Path(path) if path.is_visible() => self.path(path, &context),
            Node::Image(image) if image.is_visible() => {
                self.unsupported.note(Unsupported::Image, Some(image.abs_bounding_box()));
                Ok(())
            }
            _ => Ok(()),
        })
    }

    fn path(&mut self, path: &usvg::Path, context: &InheritedStyle) -> Result<()> {
        if !path.rendering_mode().use_shape_antialiasing() {
            self.unsupported.note(Unsupported::CrispEdges, path.abs_stroke_bounding_box());
        }
        let mut order = [Self::fill, Self::stroke];
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            order.reverse();
        }
        order.into_iter().try_for_each(|paint| paint(self, path, context))?;
        self.budget.check_segments(self.builder.memory_cost() as u128).and(self.budget.check())
    }

    fn fill(&mut self, path: &usvg::Path, context: &InheritedStyle) -> Result<()> {
        let Some(fill) = path.fill() else { return Ok(()) };
        let Some((color, gradient)) = self.paint(fill.paint(), fill.opacity(), path, context) else {
            return Ok(());
        };
        let lines = flattened_in_scene(path.data(), context.transform, self.tolerance)?;
        let mut rings = ContourList::default();
        rings.extend(lines.view().each().map(Contours::as_ring));
        let is_first = self.builder.memory_cost() == 0 && self.backdrop.is_none() && context.layer.is_none();
        if is_first
            && color.is_opaque()
            && gradient.is_none()
            && self.fills_canvas(&rings.points, &context.region.clip)
        {
            self.backdrop = Some(color);
            return Ok(());
        }
        // Separate pieces need no bridges in scene JSON, but a shape with many points may be slow to separate.
        let is_cut = context.region.clip.containment(Rect::bounding(&rings.points)) != Containment::All;
        let is_wanted_apart = (is_cut || !rings.breaks.is_empty()) && rings.points.len() <= 1000;
        let (even_odd, layer) = (fill.rule() == usvg::FillRule::EvenOdd, context.layer.clone());
        let style =
            ResolvedStyle { fill: Some(color), gradient, even_odd, layer, ..ResolvedStyle::default() };
        self.clipper(context).fill(&context.grouped(&style), rings.view(), is_wanted_apart);
        Ok(())
    }

    fn fills_canvas(&self, corners: &[DVec2], clip: &Clip) -> bool {
        let Some(canvas) = self.canvas.map(|canvas| canvas.inflate(-self.tolerance)) else { return false };
        let cover = (corners.len() == 4).then(|| PolygonIndex::new(Contours::one(corners), false));
        cover.is_some_and(|cover| !cover.has_edge_in(canvas) && cover.contains(canvas.center()))
            && clip.containment(canvas) == Containment::All
    }

    fn stroke(&mut self, path: &usvg::Path, context: &InheritedStyle) -> Result<()> {
        let Some(stroke) = path.stroke() else { return Ok(()) };
        let Some((color, gradient)) = self.paint(stroke.paint(), stroke.opacity(), path, context) else {
            return Ok(());
        };
        let (stroke_style, own_width) = (stroke_style(stroke), f64::from(stroke.width().get()));
        let (transform, is_opaque) = (context.transform, color.is_opaque());
        let [most, least] = stretches(transform);
        // The flat end of a wide stroke shows the direction of its last step, so it is flattened finer.
        let is_wide = own_width * most > 40.0 * self.tolerance && stroke_style.cap != Cap::Round;
        let mut own = flattened(path.data(), transform, self.tolerance / if is_wide { 16.0 } else { 1.0 })?;
        let lengths: Vec<f64> =
            stroke.dasharray().unwrap_or_default().iter().copied().map(f64::from).collect();
        if let Some(dashes) = Dashes::new(&lengths) {
            own = dashed(own.view(), &dashes, stroke.dashoffset().into(), self.budget)?;
        }
        let width = own_width * (most * least).sqrt();
        let role = if stroke_style == StrokeStyle::ROUND && is_opaque { Role::Plain } else { Role::Separate };
        let style = ResolvedStyle {
            stroke: Some(color),
            width: Some(width),
            stroke_style,
            gradient,
            role,
            layer: context.layer.clone(),
            ..ResolvedStyle::default()
        };
        // Under an uneven scale the width depends on the direction. One width serves if that would not show.
        // A gradient needs the stroke's area too.
        let is_even =
            own_width * (most - least) < self.tolerance.min(width / 10.0) && style.gradient.is_none();
        let tolerance = Tolerance::everywhere((self.tolerance / most).max(own_width * 1e-6));
        let (runs, reach) = (own.view(), is_even.then(|| own_width * most / 2.0 * stroke_style.max_extent()));
        let stroke = Stroke { runs, width: own_width, stroke_style, is_opaque, tolerance, transform, reach };
        self.clipper(context).stroke(&context.grouped(&style), &stroke)
    }

    fn clipper<'a>(&'a mut self, context: &InheritedStyle<'a>) -> Clipper<'a> {
        Clipper { builder: &mut self.builder, clip: &context.region.clip, budget: self.budget }
    }

    /// A colour, or a gradient with its average. A pattern gives neither.
    fn paint(
        &mut self,
        paint: &usvg::Paint,
        own: usvg::Opacity,
        path: &usvg::Path,
        context: &InheritedStyle,
    ) -> Option<(Color, Option<Arc<Gradient>>)> {
        let opacity = context.opacity * f64::from(own.get());
        if let &usvg::Paint::Color(usvg::Color { red, green, blue }) = paint {
            return Some((Color::BLACK.with_rgb([red, green, blue]).with_opacity(opacity), None));
        }
        let Some(ramp) = Ramp::of(paint, opacity) else {
            self.unsupported.note(Unsupported::Pattern, path.abs_stroke_bounding_box());
            return None;
        };
        let bounds = path.stroke_bounding_box()?;
        let corners = [[bounds.left(), bounds.top()], [bounds.right(), bounds.bottom()]];
        let gradient =
            ramp.gradient(Rect::bounding(&corners.map(|at| Vec2::from(at).into())), context.transform);
        if gradient.is_none() {
            self.unsupported.note(Unsupported::Gradient, path.abs_stroke_bounding_box());
        }
        Some((ramp.average(), gradient.map(Arc::new)))
    }
}

fn stroke_style(stroke: &usvg::Stroke) -> StrokeStyle {
    let cap = match stroke.linecap() {
        LineCap::Butt => Cap::Butt,
        LineCap::Round => Cap::Round,
        LineCap::Square => Cap::Square,
    };
    let join = match stroke.linejoin() {
        LineJoin::Miter | LineJoin::MiterClip => {
            Join::Miter(MiterLimit::new(stroke.miterlimit().get().into()))
        }
        LineJoin::Round => Join::Round,
        LineJoin::Bevel => Join::Bevel,
    };
    StrokeStyle { cap, join }
}
