//! The painter's algorithm: draws a 3D scene from back to front, and cuts out what that order would get wrong.

mod occlusion;
mod solid;

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3};
use rayon::prelude::*;

use super::page::upright;
use super::project::Projector;
use super::{Layout, Light, Mark, Medium, Page};
use crate::error::Result;
use crate::geometry::{ContourList, Contours, Rect, StrokeStyle};
use crate::limits::{Charge, least_share, sort_by_key};
use crate::scene::{Color, Disc, Figure, ResolvedStyle, Role};
use crate::solid::{Obstacle, Tracer, triangulated};
use occlusion::{Cutter, Remains};
use solid::{Capsule, PlanarPolygon, Solid};

/// What is painted at one time: a step, a dot, a fill, or a whole translucent line.
struct Piece {
    solids: Range<usize>,
    style: usize,
    color: Color,
    unshaded: Color,
    is_line: bool,
    has_gradient: bool,
    /// A fill's rings, on the page.
    rings: Option<Box<ContourList>>,
    /// The depth by which it is sorted, and that of its nearest point. Greater is nearer.
    depth: f64,
    nearest: f64,
    size: f64,
}

/// The pieces in the order in which they were drawn.
#[derive(Default)]
struct Stack {
    pieces: Vec<Piece>,
    solids: Vec<Solid>,
    styles: Vec<ResolvedStyle>,
    /// The most by which a piece's solids differ in their least depth.
    thickest: f64,
}

struct Stacker<'a> {
    stack: Stack,
    page: &'a Page,
    shading: Option<(Light, &'a Tracer)>,
}

impl Layout<'_> {
    /// A flat scene comes here for perspective or light, and keeps its own order.
    pub(super) fn marks_in_depth(&self, mut visit: impl FnMut(Mark) -> Result<()>) -> Result<()> {
        const BATCH: usize = 1 << 12;
        let tracer = self.page.light.map(|_| self.tracer()).transpose()?;
        let shading = self.page.light.zip(tracer.as_ref());
        let mut stacker = Stacker { stack: Stack::default(), page: &self.page, shading };
        let (flat, mut charge) = (self.page.flattened(), Charge::default());
        self.shadows(&flat, &mut visit)?;
        self.figures(|style, figure| {
            stacker.add(style, figure);
            // As much again for the index of the occlusion.
            let Stack { pieces, solids, styles, .. } = &stacker.stack;
            charge.raise_to(
                2 * (size_of_val(&pieces[..]) + size_of_val(&solids[..])) + size_of_val(&styles[..]),
            );
            Ok(())
        })?;
        let stack = stacker.stack;
        let mut order: Vec<u32> = (0..stack.pieces.len() as u32).collect();
        // If all is one opaque colour, no mistake in the order can show.
        let is_like_first = |piece: &Piece| {
            piece.color.is_opaque() && piece.color == stack.pieces[0].color && !piece.has_gradient
        };
        let is_one_color = self.medium != Medium::Pen && stack.pieces.iter().all(is_like_first);
        let mut cutter = None;
        // Sorting would only cut its groups to pieces.
        if !(self.scene.is_flat() || (is_one_color && self.groups.is_some())) {
            // In thousandths of a pixel, so that rounding does not break ties.
            let key = |&at: &u32| ((stack.pieces[at as usize].depth * 1e3).round() as i64, at);
            sort_by_key(&mut order, key);
            if !(is_one_color || self.is_draft) {
                let window = self.page.window.inflate(4.0);
                cutter = Some(Cutter::new(&stack, &mut order, window, self.medium, self.budget)?);
            }
        }
        for batch in order.chunks(BATCH) {
            let remains = |&at: &u32| cutter.as_ref().map_or(Ok(None), |cutter| cutter.remains(at as usize));
            let remains: Vec<Option<Remains>> =
                batch.par_iter().with_min_len(least_share()).map(remains).collect::<Result<_>>()?;
            for (&at, remains) in batch.iter().zip(remains) {
                self.budget.check()?;
                let mut projector = Projector::new(&flat, self, |mark| visit(Mark { order: at + 1, ..mark }));
                let piece = &stack.pieces[at as usize];
                stack.paint(piece, remains, self.medium, |style, figure| projector.figure(style, figure))?;
            }
        }
        Ok(())
    }

    /// Draws the shadows on the ground of the lit look, all in one shade.
    fn shadows(&self, flat: &Page, visit: &mut impl FnMut(Mark) -> Result<()>) -> Result<()> {
        let page = &self.page;
        let Some(light) = page.light else { return Ok(()) };
        let Some(cast) = light.shadow() else { return Ok(()) };
        let paper = page.background.over(Color::WHITE);
        let shade = Some(Color::from_linear(paper.linear() * light.on_ground([0.3, 1.0])));
        let place = |point: DVec3| upright(page.point(cast.transform_point3(point)));
        let mut projector = Projector::new(flat, self, |mark| visit(Mark { order: 0, ..mark }));
        if page.camera.z_axis.y <= 0.0 || self.medium == Medium::Pen {
            return Ok(());
        }
        let filled = ResolvedStyle { fill: shade, ..ResolvedStyle::default() };
        self.figures(|style, figure| match figure {
            Figure::Line { runs, .. } => {
                let width = style.width.map(|width| width * page.scale * page.camera.z_axis.y.sqrt());
                let stroked = ResolvedStyle { stroke: shade, width, ..ResolvedStyle::default() };
                let runs = ContourList::mapped(runs, place);
                projector.figure(&stroked, Figure::Line { runs: runs.view(), continues: false })
            }
            Figure::Area(rings) if style.fill.is_some() => {
                projector.figure(&filled, Figure::Area(ContourList::mapped(rings, place).view()))
            }
            Figure::Circle(disc) if style.fill.is_some() => {
                let (normal, stride) = if style.is_dot() { (light.sun, 10) } else { (disc.normal, 1) };
                let rim = Disc { normal, ..disc }.rim().into_iter().step_by(stride).map(place);
                projector.figure(&filled, Figure::area(&rim.collect::<Vec<DVec3>>()))
            }
            _ => Ok(()),
        })
    }
}

impl Stacker<'_> {
    fn add(&mut self, style: &ResolvedStyle, figure: Figure) {
        match figure {
            Figure::Line { runs, .. } => self.line(style, runs),
            Figure::Area(rings) => self.area(style, rings),
            Figure::Circle(disc) if !style.is_dot() => {
                self.area(style, ContourList::smooth(disc.ring()).view())
            }
            Figure::Circle(Disc { center, radius, .. }) => {
                let capsule = self.capsule([center; 2], Some(2.0 * radius));
                let eye = self.page.toward_eye(center).0;
                let color = self.shade(style.fill, Some(radius), &[center + eye * radius; Light::RAYS], eye);
                self.push(style, [Solid::Capsule(capsule)], [color, style.fill], None, capsule.ends[0].z);
            }
            Figure::Taper(_) | Figure::Part { .. } => {}
        }
    }

    fn capsule(&self, ends: [DVec3; 2], width: Option<f64>) -> Capsule {
        let (page, middle) = (self.page, ends[0].midpoint(ends[1]));
        let (scale, half) = (page.scale_at(middle), width.unwrap_or(0.0) / 2.0);
        let stretch = page.scale_at(middle + page.camera.z_axis * half) / page.scale;
        let radius = width.map_or(page.hairline, |width| width * scale).min(1e100) / 2.0;
        Capsule { ends: ends.map(|end| page.project(end)), radius, stretch }
    }

    fn shade(
        &self,
        color: Option<Color>,
        radius: Option<f64>,
        points: &[DVec3],
        normal: DVec3,
    ) -> Option<Color> {
        let (Some((light, tracer)), Some(color)) = (self.shading, color) else { return color };
        let obstacle = Obstacle { color, radius, is_thin: false, plane: None };
        Some(light.shade(tracer, obstacle, points, normal, self.page.toward_eye(points[0]).0))
    }

    /// In depth a line is a round tube. A translucent one stays whole, so as not to darken where it overlaps itself.
    fn line(&mut self, style: &ResolvedStyle, runs: Contours<DVec3>) {
        let style = &style.without_fill();
        let steps = runs.iter().flat_map(|run| run.windows(2));
        let steps: Vec<[DVec3; 2]> =
            steps.flat_map(|ends| self.split_step([ends[0], ends[1]], style)).collect();
        let is_opaque = style.stroke.is_some_and(Color::is_opaque);
        for steps in steps.chunks(if is_opaque { 1 } else { usize::MAX }) {
            let ([from, to], radius) = (steps[steps.len() / 2], style.width.unwrap_or(0.0) / 2.0);
            let eye = self.page.toward_eye(from).0;
            let normal = eye.reject_from_normalized((to - from).normalize_or_zero()).normalize_or(eye);
            let lift = radius.max(self.page.hairline / self.page.scale) * 1.01;
            let on_surface = from.midpoint(to) + normal * lift;
            let color = self.shade(style.stroke, Some(lift), &[on_surface; Light::RAYS], normal);
            let capsules: Vec<Capsule> = steps.iter().map(|&ends| self.capsule(ends, style.width)).collect();
            let depth =
                capsules.iter().map(|capsule| capsule.ends[0].z.midpoint(capsule.ends[1].z)).sum::<f64>()
                    / capsules.len() as f64;
            self.push(style, capsules.into_iter().map(Solid::Capsule), [color, style.stroke], None, depth);
        }
    }

    /// Splits a step that perspective narrows into pieces whose widths differ by half a pixel.
    fn split_step(
        &self,
        [from, to]: [DVec3; 2],
        style: &ResolvedStyle,
    ) -> impl Iterator<Item = [DVec3; 2]> + use<> {
        let narrowing =
            (self.page.scale_at(from) - self.page.scale_at(to)).abs() * style.width.unwrap_or(0.0);
        let count = (2.0 * narrowing).ceil().clamp(1.0, 200.0) as u8;
        let at = move |stage: u8| {
            if stage == count { to } else { from.lerp(to, f64::from(stage) / f64::from(count)) }
        };
        (0..count).map(move |stage| [at(stage), at(stage + 1)])
    }

    /// A fill is sorted by its farthest corner, so that what lies on it comes later.
    fn area(&mut self, style: &ResolvedStyle, world: Contours<DVec3>) {
        let rings = ContourList::mapped(world, |point| self.page.project(point));
        let outline = ContourList::mapped(rings.view(), DVec3::truncate);
        let seen = Rect::bounding(&outline.points);
        if style.fill.is_some() && self.page.window.overlaps(seen) {
            let middle = world.points.iter().sum::<DVec3>() / world.points.len() as f64;
            let (eye, normal) = (self.page.toward_eye(middle).0, normal_of(world.points));
            // A facet of a few pixels gets no more rays than that.
            let rays = (seen.size().element_product() as usize / 2).clamp(1, Light::RAYS);
            let spread: [DVec3; Light::RAYS] = std::array::from_fn(|turn| {
                middle.lerp(world.points[turn % rays * world.points.len() / rays], [0.4, 0.75][turn % 2])
            });
            let shade = |color| self.shade(color, None, &spread[..rays], normal * normal.dot(eye).signum());
            let (color, seen) = (shade(style.fill), |at: DVec3| self.page.point(at));
            let gradient =
                style.gradient.as_ref().and_then(|gradient| gradient.projected(seen)).map(|gradient| {
                    let shaded = gradient.recolored(|stop| shade(Some(stop)).unwrap_or(stop));
                    Arc::new(shaded.in_plane(DAffine2::from_scale(DVec2::new(1.0, -1.0))))
                });
            let depth = rings.points.iter().map(|point| point.z).fold(f64::MAX, f64::min);
            let polygons = polygons(rings.view(), style.even_odd);
            let solids = polygons.into_iter().map(|polygon| Solid::PlanarPolygon(polygon.into()));
            let fill = ResolvedStyle { stroke: None, width: None, gradient, ..style.clone() };
            self.push(&fill, solids, [color, style.fill], Some(outline), depth);
        }
        if style.stroke.is_some() {
            self.line(style, world.closed().view());
        }
    }

    /// Adds a piece. `colors` are the shaded colour and the unshaded one.
    fn push(
        &mut self,
        style: &ResolvedStyle,
        solids: impl IntoIterator<Item = Solid>,
        colors: [Option<Color>; 2],
        rings: Option<ContourList>,
        depth: f64,
    ) {
        let [Some(color), Some(unshaded)] = colors.map(|color| color.filter(|color| color.is_visible()))
        else {
            return;
        };
        let (start, stack) = (self.stack.solids.len(), &mut self.stack);
        let (mut all, mut nearest, mut last_begins) = (Rect::bounding(&[]), f64::MIN, depth);
        for solid in solids {
            let (rect, [far, near]) = solid.bounds();
            all = Rect::bounding(&[rect.min, rect.max]).union(all);
            (nearest, last_begins) = (nearest.max(near), last_begins.max(far));
            stack.solids.push(solid);
        }
        if rings.is_none() && !self.page.window.inflate(2.0).overlaps(all) {
            return stack.solids.truncate(start);
        }
        if color.is_opaque() {
            stack.thickest = stack.thickest.max(last_begins - depth);
        }
        if stack.styles.last() != Some(style) {
            stack.styles.push(style.clone());
        }
        stack.pieces.push(Piece {
            solids: start..stack.solids.len(),
            style: stack.styles.len() - 1,
            color,
            unshaded,
            is_line: style.stroke.is_some(),
            has_gradient: style.gradient.is_some(),
            rings: rings.map(Box::new),
            depth,
            nearest,
            size: all.size().max_element(),
        });
    }
}

fn normal_of(ring: &[DVec3]) -> DVec3 {
    let turns = ring.windows(2).map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0]));
    turns.fold(DVec3::ZERO, |sum, turn| sum + turn * sum.dot(turn).signum()).normalize_or_zero()
}

/// An area as one polygon, or as triangles if it is not planar.
fn polygons(rings: Contours<DVec3>, even_odd: bool) -> Vec<PlanarPolygon> {
    /// How many pixels a corner may lie off the plane.
    const PLANAR: f64 = 0.05;
    let normal = normal_of(rings.points);
    if rings.points.iter().all(|point| (point - rings.points[0]).dot(normal).abs() < PLANAR) {
        return PlanarPolygon::new(rings, even_odd, normal).into_iter().collect();
    }
    let (points, triangles, _) = triangulated(rings, even_odd).unwrap_or_default();
    let corners = triangles.into_iter().map(|corners| corners.map(|at| points[at as usize]));
    corners
        .filter_map(|corners| PlanarPolygon::new(Contours::one(&corners), false, normal_of(&corners)))
        .collect()
}

impl Stack {
    /// Draws a piece on a flattened page.
    fn paint(
        &self,
        piece: &Piece,
        remains: Option<Remains>,
        medium: Medium,
        mut draw: impl FnMut(&ResolvedStyle, Figure) -> Result<()>,
    ) -> Result<()> {
        let (own, solids, color) =
            (&self.styles[piece.style], &self.solids[piece.solids.clone()], Some(piece.color));
        let placed = |contours: &ContourList| ContourList::mapped(contours.view(), upright);
        let capsules = solids
            .iter()
            .filter_map(|solid| if let Solid::Capsule(capsule) = solid { Some(capsule) } else { None });
        let radius = capsules.clone().map(|capsule| capsule.radius).sum::<f64>() / solids.len().max(1) as f64;
        let role = if own.role == Role::Pixel { Role::Plain } else { own.role };
        let plain = ResolvedStyle { role, stroke_style: StrokeStyle::ROUND, ..own.clone() };
        if !piece.is_line {
            // Viewers would show seams between the facets of a leaf.
            let seals = own.role == Role::Facet
                && piece.color.is_opaque()
                && !piece.has_gradient
                && medium != Medium::Pen;
            let (stroke, width) = if seals { (color, Some(0.5)) } else { (None, None) };
            let fill = ResolvedStyle { fill: color, stroke, width, ..plain };
            return match (remains, &piece.rings, solids) {
                (Some(Remains { area, .. }), ..) if area.is_empty() => Ok(()),
                (Some(Remains { area, .. }), ..) => {
                    draw(&ResolvedStyle { even_odd: false, ..fill }, Figure::Area(placed(&area).view()))
                }
                (_, Some(rings), _) => draw(&fill, Figure::Area(placed(rings).view())),
                (_, _, [Solid::Capsule(capsule)]) => {
                    draw(&fill, Figure::Circle(Disc::flat(upright(capsule.ends[0].truncate()), radius)))
                }
                _ => Ok(()),
            };
        }
        let mut line = ResolvedStyle { stroke: color, width: own.width.map(|_| 2.0 * radius), ..plain };
        let Remains { area, runs } = remains.unwrap_or_else(|| {
            let mut whole = Remains::default();
            capsules.for_each(|capsule| whole.runs.extend_line(capsule.ends.map(DVec3::truncate)));
            whole
        });
        if !area.is_empty() {
            let body = ResolvedStyle { fill: color, role: Role::Body, ..own.unpainted() };
            draw(&body, Figure::Area(placed(&area).view()))?;
            (line.width, line.role) = (Some(0.0), Role::Spine);
        }
        if runs.is_empty() {
            return Ok(());
        }
        draw(&line, Figure::Line { runs: placed(&runs).view(), continues: false })
    }
}
