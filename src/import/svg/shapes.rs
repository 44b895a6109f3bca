//! usvg's tree as a scene's shapes.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine2, DVec2};
use usvg::{LineCap, LineJoin, Node};

use super::clip::{Clip, Share};
use super::curves::{affine, dashed, flattened, stretches};
use super::losses::{Loss, Losses};
use crate::error::Result;
use crate::geometry::{Cap, ContourList, Contours, Cover, Dashes, Fineness, Join, Nib, Rect};
use crate::limits::{Budget, deeper};
use crate::scene::{Builder, Color, Figure, Layer, Paint, Role};

pub struct Reader<'a> {
    pub builder: Builder,
    pub losses: Losses,
    /// Each layer's label, by its id.
    pub layers: BTreeMap<String, String>,
    /// How far a flattened curve may stray.
    pub tolerance: f64,
    pub points: usize,
    /// The canvas, if there is one, and the colour of a first shape that fills it.
    pub canvas: Option<Rect>,
    pub backdrop: Option<Color>,
    pub budget: &'a Budget,
}

/// What the groups round a shape do to it.
#[derive(Clone)]
pub struct Setting<'a> {
    pub transform: DAffine2,
    pub opacity: f64,
    pub clip: &'a Clip,
    pub layer: Option<Layer>,
    /// How many of them a renderer paints apart.
    pub isolations: usize,
}

impl Reader<'_> {
    pub fn group(&mut self, group: &usvg::Group, outer: &Setting) -> Result<()> {
        let transform = outer.transform * affine(group.transform());
        let narrowed =
            group.clip_path().map(|path| outer.clip.within(path, transform, self.budget)).transpose()?;
        let setting = Setting {
            transform,
            opacity: outer.opacity * f64::from(group.opacity().get()),
            clip: narrowed.as_deref().unwrap_or(outer.clip),
            // As for a plotter, a layer within a layer is part of it.
            layer: outer.layer.clone().or_else(|| self.layers.get(group.id()).cloned().map(Arc::new)),
            isolations: outer.isolations + usize::from(group.should_isolate()),
        };
        self.losses.note_group(group, setting.isolations);
        group.children().iter().try_for_each(|node| match node {
            Node::Group(inner) => deeper(|| self.group(inner, &setting)),
            Node::Path(path) if path.is_visible() => self.path(path, &setting),
            Node::Image(image) if image.is_visible() => {
                self.losses.note(Loss::Image, Some(image.abs_bounding_box()));
                Ok(())
            }
            _ => Ok(()),
        })
    }

    fn path(&mut self, path: &usvg::Path, setting: &Setting) -> Result<()> {
        self.losses.note(
            Loss::CrispEdges,
            path.abs_stroke_bounding_box().filter(|_| !path.rendering_mode().use_shape_antialiasing()),
        );
        let mut order = [Self::fill, Self::stroke];
        if path.paint_order() == usvg::PaintOrder::StrokeAndFill {
            order.reverse();
        }
        order.into_iter().try_for_each(|paint| paint(self, path, setting))?;
        self.budget.allow_segments(self.points as u128).and(self.budget.check())
    }

    fn fill(&mut self, path: &usvg::Path, setting: &Setting) -> Result<()> {
        let Some(fill) = path.fill() else { return Ok(()) };
        let Some(color) = self.color(fill.paint(), fill.opacity(), path, setting) else { return Ok(()) };
        let lines = setting.placed(flattened(path.data(), setting.transform, self.tolerance)?.view());
        let corners = |line: &'_ [_]| line[..line.len() - usize::from(line.first() == line.last())].to_vec();
        let (rings, even_odd): (ContourList, _) =
            (lines.view().iter().map(corners).collect(), fill.rule() == usvg::FillRule::EvenOdd);
        let is_first = self.points == 0 && self.backdrop.is_none() && setting.layer.is_none();
        if is_first && color.is_opaque() && self.fills_canvas(&rings.points, setting.clip) {
            self.backdrop = Some(color);
            return Ok(());
        }
        // Apart, shapes need no bridges in scene JSON.
        let is_cut = setting.clip.share_of(Rect::around(&rings.points)) != Share::All;
        let is_wanted_apart = (is_cut || !rings.breaks.is_empty()) && rings.points.len() <= 1000;
        let paint = Paint { fill: Some(color), even_odd, layer: setting.layer.clone(), ..Paint::default() };
        let pieces = setting.clip.pieces(rings.view(), even_odd, is_wanted_apart);
        pieces.iter().filter(|piece| piece.points.len() > 2).for_each(|piece| self.add(&paint, piece.view()));
        Ok(())
    }

    fn fills_canvas(&self, corners: &[DVec2], clip: &Clip) -> bool {
        let Some(canvas) = self.canvas.map(|canvas| canvas.grown(-self.tolerance)) else { return false };
        let cover = (corners.len() == 4).then(|| Cover::new(Contours::one(corners), false));
        cover.is_some_and(|cover| !cover.has_edge_in(canvas) && cover.holds(canvas.center()))
            && clip.share_of(canvas) == Share::All
    }

    fn stroke(&mut self, path: &usvg::Path, setting: &Setting) -> Result<()> {
        let Some(stroke) = path.stroke() else { return Ok(()) };
        let Some(color) = self.color(stroke.paint(), stroke.opacity(), path, setting) else { return Ok(()) };
        let (nib, own_width, [most, least]) =
            (nib(stroke), f64::from(stroke.width().get()), stretches(setting.transform));
        // The flat end of a wide stroke shows the direction of its last step.
        let is_wide = own_width * most > 40.0 * self.tolerance && nib.cap != Cap::Round;
        let mut own =
            flattened(path.data(), setting.transform, self.tolerance / if is_wide { 16.0 } else { 1.0 })?;
        let lengths: Vec<f64> =
            stroke.dasharray().unwrap_or_default().iter().copied().map(f64::from).collect();
        if let Some(dashes) = Dashes::new(&lengths) {
            own = dashed(own.view(), &dashes, stroke.dashoffset().into(), self.budget)?;
        }
        let (width, reach) = (own_width * (most * least).sqrt(), own_width * most / 2.0 * nib.reach());
        let is_plain = nib == Nib::ROUND && color.is_opaque();
        let role = if is_plain { Role::Plain } else { Role::Separate };
        let paint = Paint {
            stroke: Some(color),
            width: Some(width),
            nib,
            role,
            layer: setting.layer.clone(),
            ..Paint::default()
        };
        let is_even = own_width * (most - least) < self.tolerance.min(width / 10.0);
        let fineness = Fineness::everywhere((self.tolerance / most).max(own_width * 1e-6));
        let body = |own: Contours| setting.placed(nib.outline(own, own_width, fineness).view());
        let is_whole = |own: &&[DVec2]| {
            let own = Contours::one(own);
            is_even
                && (setting.clip.clears(&setting.placed(own).points, reach)
                    || setting.clip.holds(body(own).view()))
        };
        let (whole, cut): (Vec<&[DVec2]>, Vec<&[DVec2]>) = own.view().iter().partition(is_whole);
        let listed = |runs: &[&[DVec2]]| runs.iter().map(|run| run.iter().copied()).collect::<ContourList>();
        let cut: Vec<ContourList> = if color.is_opaque() || cut.is_empty() {
            self.add(&paint, setting.placed(listed(&whole).view()).view());
            cut.chunks(1).map(listed).collect()
        } else {
            // Its one tone needs one area.
            vec![own.clone()]
        };
        let area =
            Paint { fill: Some(color), role: Role::Body, layer: setting.layer.clone(), ..Paint::default() };
        let spine = Paint { width: Some(0.0), nib: Nib::ROUND, role: Role::Spine, ..paint };
        for runs in &cut {
            self.budget.check()?;
            let outline = body(runs.view());
            let pieces = setting.clip.pieces(outline.view(), false, outline.points.len() <= 200);
            pieces.iter().for_each(|piece| self.add(&area, piece.view()));
        }
        let spines: ContourList =
            cut.iter().flat_map(|runs| runs.view().iter()).map(|run| run.iter().copied()).collect();
        self.add(&spine, setting.clip.lines(setting.placed(spines.view()).view()).view());
        Ok(())
    }

    fn add(&mut self, paint: &Paint, contours: Contours) {
        let placed = ContourList::mapped(contours, |point| point.extend(0.0));
        let figure = match paint.fill {
            Some(_) => Figure::Area(placed.view()),
            None => Figure::Line { runs: placed.view(), continues: false },
        };
        self.points += placed.points.len();
        self.builder.add(paint.into(), figure);
    }

    fn color(
        &mut self,
        paint: &usvg::Paint,
        own: usvg::Opacity,
        path: &usvg::Path,
        setting: &Setting,
    ) -> Option<Color> {
        let plain = |color: usvg::Color, opacity: f32| {
            let opacity = setting.opacity * f64::from(own.get() * opacity);
            Color([color.red, color.green, color.blue, (opacity * 255.0).round() as u8])
        };
        let stops = match paint {
            usvg::Paint::Color(color) => return Some(plain(*color, 1.0)),
            usvg::Paint::LinearGradient(gradient) => gradient.stops(),
            usvg::Paint::RadialGradient(gradient) => gradient.stops(),
            usvg::Paint::Pattern(_) => {
                self.losses.note(Loss::Pattern, path.abs_stroke_bounding_box());
                return None;
            }
        };
        self.losses.note(Loss::Gradient, path.abs_stroke_bounding_box());
        // Each stop counts for the stretch of the gradient that is nearer to it than to the others.
        let between = |at: usize| match at {
            0 => 0.0,
            _ => stops
                .get(at)
                .map_or(1.0, |next| f64::from(stops[at - 1].offset().get().midpoint(next.offset().get()))),
        };
        let mix = |mean: Color, (at, stop): (usize, &usvg::Stop)| {
            mean.mix(plain(stop.color(), stop.opacity().get()), 1.0 - between(at) / between(at + 1).max(1e-9))
        };
        Some(stops.iter().enumerate().fold(Color::CLEAR, mix))
    }
}

impl Setting<'_> {
    fn placed(&self, contours: Contours) -> ContourList {
        ContourList::mapped(contours, |point| self.transform.transform_point2(point))
    }
}

fn nib(stroke: &usvg::Stroke) -> Nib {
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
    Nib { cap, join }
}
