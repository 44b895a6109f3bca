//! Turns usvg's tree of groups and paths into a scene's fills and strokes.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine2, DVec2};
use usvg::{LineCap, LineJoin, Node};

use super::clip::ClipRegion;
use super::curves::{affine, dashed, flattened, flattened_in_scene, stretches};
use super::unsupported::{Unsupported, UnsupportedFeatures};
use crate::error::Result;
use crate::geometry::{
    Cap, Clip, Containment, ContourList, Contours, Dashes, Join, PolygonIndex, Rect, StrokeStyle, Tolerance,
};
use crate::limits::{Budget, grow_stack};
use crate::scene::{Builder, Clipper, Color, Layer, ResolvedStyle, Role, Stroke};

pub struct Reader<'a> {
    pub builder: Builder,
    pub unsupported: UnsupportedFeatures,
    /// Each layer's label, by its id.
    pub layers: BTreeMap<String, String>,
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
    /// How many of those groups are isolated, so that a renderer needs a buffer for each.
    pub isolations: usize,
}

impl Reader<'_> {
    pub fn group(&mut self, group: &usvg::Group, outer: &InheritedStyle) -> Result<()> {
        let transform = outer.transform * affine(group.transform());
        let narrowed =
            group.clip_path().map(|path| outer.region.within(path, transform, self.budget)).transpose()?;
        let context = InheritedStyle {
            transform,
            opacity: outer.opacity * f64::from(group.opacity().get()),
            region: narrowed.as_deref().unwrap_or(outer.region),
            // As for a plotter, a layer within a layer is part of it.
            layer: outer.layer.clone().or_else(|| self.layers.get(group.id()).cloned().map(Arc::new)),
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
        let Some(color) = self.color(fill.paint(), fill.opacity(), path, context) else { return Ok(()) };
        let lines = flattened_in_scene(path.data(), context.transform, self.tolerance)?;
        let corners = |line: &'_ [_]| line[..line.len() - usize::from(line.first() == line.last())].to_vec();
        let rings: ContourList = lines.view().iter().map(corners).collect();
        let is_first = self.builder.memory_cost() == 0 && self.backdrop.is_none() && context.layer.is_none();
        if is_first && color.is_opaque() && self.fills_canvas(&rings.points, &context.region.clip) {
            self.backdrop = Some(color);
            return Ok(());
        }
        // Separate pieces need no bridges in scene JSON, but a shape with many points may be slow to separate.
        let is_cut = context.region.clip.containment(Rect::bounding(&rings.points)) != Containment::All;
        let is_wanted_apart = (is_cut || !rings.breaks.is_empty()) && rings.points.len() <= 1000;
        let (even_odd, layer) = (fill.rule() == usvg::FillRule::EvenOdd, context.layer.clone());
        let style = ResolvedStyle { fill: Some(color), even_odd, layer, ..ResolvedStyle::default() };
        self.clipper(context).fill(&(&style).into(), rings.view(), is_wanted_apart);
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
        let Some(color) = self.color(stroke.paint(), stroke.opacity(), path, context) else { return Ok(()) };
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
            role,
            layer: context.layer.clone(),
            ..ResolvedStyle::default()
        };
        // Under an uneven scale the width depends on the direction. One width serves if that would not show.
        let is_even = own_width * (most - least) < self.tolerance.min(width / 10.0);
        let tolerance = Tolerance::everywhere((self.tolerance / most).max(own_width * 1e-6));
        let (runs, reach) = (own.view(), is_even.then(|| own_width * most / 2.0 * stroke_style.max_extent()));
        let stroke = Stroke { runs, width: own_width, stroke_style, is_opaque, tolerance, transform, reach };
        self.clipper(context).stroke(&(&style).into(), &stroke)
    }

    fn clipper<'a>(&'a mut self, context: &InheritedStyle<'a>) -> Clipper<'a> {
        Clipper { builder: &mut self.builder, clip: &context.region.clip, budget: self.budget }
    }

    /// A gradient gives its average colour, and a pattern none.
    fn color(
        &mut self,
        paint: &usvg::Paint,
        own: usvg::Opacity,
        path: &usvg::Path,
        context: &InheritedStyle,
    ) -> Option<Color> {
        let plain = |color: usvg::Color, opacity: f32| {
            let opacity = context.opacity * f64::from(own.get() * opacity);
            Color([color.red, color.green, color.blue, (opacity * 255.0).round() as u8])
        };
        let stops = match paint {
            usvg::Paint::Color(color) => return Some(plain(*color, 1.0)),
            usvg::Paint::LinearGradient(gradient) => gradient.stops(),
            usvg::Paint::RadialGradient(gradient) => gradient.stops(),
            usvg::Paint::Pattern(_) => {
                self.unsupported.note(Unsupported::Pattern, path.abs_stroke_bounding_box());
                return None;
            }
        };
        self.unsupported.note(Unsupported::Gradient, path.abs_stroke_bounding_box());
        // Each stop counts for the stretch of the gradient that is nearer to it than to the others.
        let offset = |at: usize| stops[at].offset().get();
        let between = |at: usize| match at {
            0 => 0.0,
            _ if at == stops.len() => 1.0,
            _ => f64::from(offset(at - 1).midpoint(offset(at))),
        };
        let mix = |mean: Color, (at, stop): (usize, &usvg::Stop)| {
            mean.mix(plain(stop.color(), stop.opacity().get()), 1.0 - between(at) / between(at + 1).max(1e-9))
        };
        Some(stops.iter().enumerate().fold(Color::CLEAR, mix))
    }
}

fn stroke_style(stroke: &usvg::Stroke) -> StrokeStyle {
    let cap = match stroke.linecap() {
        LineCap::Butt => Cap::Butt,
        LineCap::Round => Cap::Round,
        LineCap::Square => Cap::Square,
    };
    let join = match stroke.linejoin() {
        LineJoin::Miter | LineJoin::MiterClip => Join::Miter(stroke.miterlimit().get().ceil() as u8),
        LineJoin::Round => Join::Round,
        LineJoin::Bevel => Join::Bevel,
    };
    StrokeStyle { cap, join }
}
