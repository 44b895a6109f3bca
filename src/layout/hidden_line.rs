//! Hidden-line removal for the ink look: draws the outlines of stems, balls and surfaces where nothing hides them.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use rayon::prelude::*;

use super::page::upright;
use super::{Layout, Page};
use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::{Budget, least_share};
use crate::scene::{Builder, Color, Figure, Layer, ResolvedStyle, Scene};
use crate::solid::{Edge, Kind, MeshInstance, Model, Obstacle, Ray, Stem, Tracer};

/// In pixels: the distance between visibility tests along a line, and the precision to which bisection then finds
/// the end of a hidden stretch.
const STRIDE: f64 = 1.0;
const FINEST: f64 = 0.03;
/// How many pixels off its surface an edge's ray starts, so that the surface does not hide its own edge.
const LIFT: f64 = 0.3;

/// A line that is drawn where it shows. Each point comes with one just off the surface, where its ray starts.
struct Outline {
    points: Vec<[DVec3; 2]>,
    layer: Option<Layer>,
    /// Its model, and the first triangle that was drawn after it, if one that lies in its plane would cover it.
    before: Option<(usize, u32)>,
}

struct HiddenLineRenderer<'a> {
    tracer: &'a Tracer,
    page: &'a Page,
    budget: &'a Budget,
}

impl<'a> Layout<'a> {
    /// A flat drawing of its outlines, on the same page.
    pub fn hidden_line_marks(&self) -> Result<Self> {
        const BATCH: usize = 1 << 14;
        let (tracer, page, budget) = (self.tracer()?, &self.page, self.budget);
        let renderer = HiddenLineRenderer { tracer: &tracer, page, budget };
        let (mut builder, mut waiting) = (Builder::default(), Vec::new());
        let is_dark = page.background.over(Color::WHITE).luma() < 0.4;
        let stroke = Some(if is_dark { Color::WHITE } else { Color::BLACK });
        let mut draw = |outlines: &mut Vec<Outline>| {
            let shown: Vec<_> = outlines
                .par_iter()
                .with_min_len(least_share())
                .map(|outline| renderer.shown(outline))
                .collect::<Result<_>>()?;
            for (Outline { layer, .. }, runs) in outlines.drain(..).zip(shown) {
                let style = ResolvedStyle { stroke, layer, ..ResolvedStyle::default() };
                runs.iter().for_each(|run| builder.add((&style).into(), Figure::line(run)));
            }
            budget.report_written(builder.memory_cost() as u64);
            budget.check_segments(builder.memory_cost() as u128 / 2)
        };
        let edges_of = |model: &Model| -> Vec<Edge> {
            model.surfaces.each().flat_map(|surface| model.surfaces.edges(surface)).collect()
        };
        let edges: Vec<Vec<Edge>> = tracer.models.0.iter().map(edges_of).collect();
        tracer.models.visit_instances(|instance| {
            let (center, radius) = tracer.models.sphere(instance);
            let bounds =
                Rect::bounding(&[page.point(center)]).inflate(radius * page.most_scale(center, radius));
            if !bounds.overlaps(page.window) {
                return Ok(false);
            }
            let (model, edges) = (&tracer.models.0[instance.model], &edges[instance.model]);
            let of_stems = model.stems.iter().flat_map(|stem| renderer.of_stem(model, stem, instance));
            let of_edges = edges.iter().filter_map(|edge| renderer.of_edge(model, edge, instance));
            for outline in of_stems.chain(of_edges) {
                budget.check()?;
                waiting.push(outline);
                if waiting.len() == BATCH {
                    draw(&mut waiting)?;
                }
            }
            budget.check().map(|()| true)
        })?;
        draw(&mut waiting).and_then(|()| budget.check())?;
        let mut scene = Scene::new(builder.finish());
        (scene.seed, scene.parameters) = (self.scene.seed, self.scene.parameters.clone());
        Ok(self.overlaid(scene))
    }
}

impl HiddenLineRenderer<'_> {
    /// Such a stem is one line, and hides nothing.
    fn is_thin(&self, radius: f64) -> bool {
        radius * self.page.scale < self.page.hairline
    }

    fn of_stem(&self, model: &Model, own: &Stem, instance: &MeshInstance) -> Vec<Outline> {
        let mut stem = *own;
        stem.ends = own.ends.map(|end| instance.transform.transform_point3(end));
        stem.radii = own.radii.map(|radius| radius * instance.scale);
        let (layer, pixel) = (model.owners[own.owner as usize].layer.clone(), self.page.scale.recip());
        if self.is_thin(stem.radii[0]) {
            let point = |end: DVec3| [end, end + self.page.toward_eye(end).0 * (stem.radii[0] + pixel)];
            let has_later_triangles = model.surfaces.triangles.len() > own.order as usize;
            let before = has_later_triangles.then_some((instance.model, own.order));
            return vec![Outline { points: stem.ends.map(point).to_vec(), layer, before }];
        }
        let mut points = Vec::new();
        for (end, sense) in [(0, -1.0), (1, 1.0)] {
            let (center, radius) = (stem.ends[end], stem.radii[end]);
            let (eye, distance) = self.page.toward_eye(center);
            let seen = stem.heading().reject_from_normalized(eye);
            let ahead = seen.try_normalize().unwrap_or(eye.any_orthonormal_vector()) * sense;
            // The outline goes round this end as far as the sides, which may be all the way or not at all.
            let half = libm::acos((sense * stem.lean() / seen.length().max(1e-12)).clamp(-1.0, 1.0));
            let steps = (half / PI * (radius / pixel).sqrt().clamp(2.0, 60.0) * 8.0).ceil().max(1.0);
            // Under perspective, the silhouette of a ball lies toward the eye by the angle with this sine.
            let sin = radius / distance;
            // The straight way from one such point to the next must stay outside too.
            let outside = radius * 1.001 / libm::cos(half / steps).max(0.9) + 0.02 * pixel;
            points.extend((0..=steps as u16).map(|step| {
                let (aside, along) = libm::sincos((f64::from(step) / steps * 2.0 - 1.0) * half % TAU);
                let normal =
                    (ahead * along + eye.cross(ahead) * aside) * (1.0 - sin * sin).sqrt() + eye * sin;
                [radius, outside].map(|reach| center + normal * reach)
            }));
        }
        points.push(points[0]);
        let lines = [points].into_iter().chain(self.creases(&stem));
        lines.map(|points| Outline { points, layer: layer.clone(), before: None }).collect()
    }

    /// Where a stem goes into a polygon or a block, or stands on one.
    fn creases(&self, stem: &Stem) -> Vec<Vec<[DVec3; 2]>> {
        const SIDES: u8 = 48;
        let (eye, pixel) = (self.page.toward_eye(stem.ends[0]).0, self.page.scale.recip());
        let [near, far] = if stem.heading().dot(eye) > 0.0 { [1, 0] } else { [0, 1] };
        let (direction, length) = (stem.ends[far] - stem.ends[near]).normalize_and_length();
        let axis = Ray { origin: stem.ends[near] - direction * pixel, direction };
        if length == 0.0
            || !self.tracer.is_blocked(axis, length + 2.0 * pixel, &mut |met| met.plane.is_some())
        {
            return Vec::new();
        }
        let (x, y) = direction.any_orthonormal_pair();
        let crossing = |side: u8| {
            let (sin, cos) = libm::sincos(TAU * f64::from(side) / f64::from(SIDES));
            let [from, to] = [near, far]
                .map(|end| stem.ends[end] + (x * cos + y * sin) * (stem.radii[end] * 1.004 + 0.05 * pixel));
            let ray = Ray { origin: from - direction * pixel, direction: (to - from).normalize() };
            let hit = self.tracer.nearest(ray).filter(|hit| hit.obstacle.plane.is_some())?;
            let point = ray.at(hit.distance);
            (hit.distance < length + stem.radii[far] + 2.0 * pixel)
                .then(|| [point, point + eye * LIFT * pixel])
        };
        let points: Vec<Option<[DVec3; 2]>> = (0..=SIDES).map(crossing).collect();
        points.split(Option::is_none).map(|run| run.iter().flatten().copied().collect()).collect()
    }

    /// The outline of an edge that is a boundary or a silhouette.
    fn of_edge(&self, model: &Model, edge: &Edge, instance: &MeshInstance) -> Option<Outline> {
        let placed = |point: DVec3| instance.transform.transform_point3(point);
        let ends = edge.ends.map(|end| placed(model.surfaces.points[end as usize]));
        let faces_eye = |triangle: usize| {
            let [a, b, c] = model.surfaces.corners(triangle).map(placed);
            (b - a).cross(c - a).dot(self.page.toward_eye(a).0) * instance.transform.matrix3.determinant()
                > 0.0
        };
        let triangle = &model.surfaces.triangles[edge.triangle];
        let is_drawn = match edge.neighbour {
            Some(other) => triangle.kind == Kind::Smooth && faces_eye(edge.triangle) != faces_eye(other),
            None => triangle.kind != Kind::Block || faces_eye(edge.triangle),
        };
        let point = |end: DVec3| [end, end + self.page.toward_eye(end).0 * LIFT / self.page.scale];
        is_drawn.then(|| Outline {
            points: ends.map(point).to_vec(),
            layer: model.owners[triangle.owner as usize].layer.clone(),
            before: (triangle.kind == Kind::Polygon)
                .then(|| (instance.model, model.surfaces.end_of(edge.triangle))),
        })
    }

    /// Whether the eye can be seen from a point.
    fn shows(&self, origin: DVec3) -> bool {
        let (direction, far) = self.page.toward_eye(origin);
        !self.tracer.is_blocked(Ray { origin, direction }, far, &mut |obstacle| {
            !obstacle.radius.is_some_and(|radius| self.is_thin(radius))
        })
    }

    /// Whether a coplanar triangle of `model`, from number `first` on, is drawn over the point.
    fn is_covered(&self, point: DVec3, (model, first): (usize, u32)) -> bool {
        let (direction, reach) = (self.page.toward_eye(point).0, 0.01 / self.page.scale);
        let is_later =
            &mut |met: Obstacle| met.plane.is_some_and(|(other, at)| other == model && at >= first);
        self.tracer.is_blocked(Ray { origin: point - direction * reach, direction }, 2.0 * reach, is_later)
    }

    /// The runs that show, in the page's coordinates but for the sign of y.
    fn shown(&self, outline: &Outline) -> Result<Vec<Vec<DVec3>>> {
        let (mut runs, mut was_shown): (Vec<Vec<DVec3>>, Option<bool>) = (Vec::new(), None);
        for pair in outline.points.windows(2) {
            self.budget.check()?;
            let ends = [pair[0][0], pair[1][0]].map(|end| self.page.point(end));
            let Some(cut) = self.page.window.inflate(2.0).clip_segment(ends) else {
                was_shown = None;
                continue;
            };
            let length = ends[0].distance(ends[1]).max(1e-9);
            let [first, last] = cut.map(|point| point.distance(ends[0]) / length);
            // Perspective correction: a share of the way on the page is not that share in the world.
            let [near, far] = [pair[0][0], pair[1][0]].map(|end| self.page.scale_at(end));
            let shows = |share: f64| {
                let share = share * far / (share * far + (1.0 - share) * near);
                let [point, lifted] = [0, 1].map(|which| pair[0][which].lerp(pair[1][which], share));
                !self.budget.is_stopped()
                    && self.shows(lifted)
                    && !outline.before.is_some_and(|before| self.is_covered(point, before))
            };
            let mut mark = |share: f64, starts: bool| {
                let point = upright(ends[0].lerp(ends[1], share));
                if starts {
                    runs.push(vec![point]);
                } else if let Some(run) = runs.last_mut() {
                    run.push(point);
                }
            };
            // A segment whose start is not clipped goes on as the last one ended.
            let known = if first == 0.0 { was_shown } else { None };
            let mut is_shown = known.unwrap_or_else(|| shows(first));
            if is_shown && known.is_none() {
                mark(first, true);
            }
            let count = ((last - first) * length / STRIDE).ceil().max(1.0);
            for step in 0..count as u32 {
                let [mut from, mut to] =
                    [step, step + 1].map(|step| first + (last - first) * f64::from(step) / count);
                if shows(to) != is_shown {
                    while (to - from) * length > FINEST {
                        let middle = from.midpoint(to);
                        (from, to) = if shows(middle) == is_shown { (middle, to) } else { (from, middle) };
                    }
                    is_shown = !is_shown;
                    mark(from.midpoint(to), is_shown);
                }
            }
            if is_shown {
                mark(last, false);
            }
            was_shown = (cut[1] == ends[1]).then_some(is_shown);
        }
        let is_whole = runs.len() == 1 && runs[0].len() == outline.points.len();
        runs.retain(|run| is_whole || run.iter().any(|point| point.distance(run[0]) > 3.0 * FINEST));
        Ok(runs)
    }
}
