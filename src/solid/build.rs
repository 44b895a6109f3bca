//! Builds the models of a scene from its parts, with instancing for the parts that recur often.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::{ColorRef, Model, ModelPlacement, Models, Owner, Stem, hull_of, stems};
use crate::error::{Error, Result};
use crate::geometry::{Aabb3, ContourList, Contours, Rect, closed, length_of, simplified};
use crate::limits::{Budget, grow_stack};
use crate::options::MeshDetail;
use crate::scene::{
    Color, Detail, Disc, Figure, GroupTree, Instance, Layer, NodeId, Part, Pen, Placement, Rendition,
    ResolvedStyle, Role, Skeleton, Width,
};

/// Whether a part that occurs so often within a model is worth a model of its own.
pub type Sharing<'a> = &'a dyn Fn(&Part, f64) -> bool;

type SelectLod<'a> = &'a dyn Fn(&Instance) -> Detail;

/// A hairline's width, in the world.
#[derive(Clone, Copy)]
pub struct Hairline(pub f64);

/// The level-of-detail threshold: a part less than this many hairlines across becomes one stroke.
#[derive(Clone, Copy)]
pub struct MinSize(pub f64);

#[derive(Clone, Copy)]
pub struct ModelSettings<'a> {
    pub hairline: Hairline,
    pub least: MinSize,
    pub sharing: Sharing<'a>,
    pub detail: MeshDetail,
    /// With these, the model of the whole scene tells its groups and its nodes.
    pub groups: Option<&'a RefCell<GroupTree>>,
    pub skeleton: Option<&'a Skeleton>,
}

impl<'a> ModelSettings<'a> {
    pub fn new(hairline: Hairline, sharing: Sharing<'a>) -> Self {
        Self {
            hairline,
            least: MinSize(0.0),
            sharing,
            detail: MeshDetail::Medium,
            groups: None,
            skeleton: None,
        }
    }
}

/// Placements share a model if they agree in part, quantised sizes (pen width and hairline), opacity and layer.
type ModelKey = (*const Part, [u64; 2], u32, Option<Layer>);

struct ModelBuilder<'a> {
    models: Vec<Model>,
    known: FxHashMap<ModelKey, usize>,
    settings: ModelSettings<'a>,
    /// A colour that the scene does not have, which stands for the placing pen's.
    blank: Color,
    /// That which the latest figure has named, if it was a line.
    latest_node: Cell<Option<NodeId>>,
    budget: &'a Budget,
}

impl Models {
    /// `select_lod` gives the level of detail of the parts that are not instanced.
    pub fn of(
        root: &Arc<Part>,
        settings: ModelSettings,
        select_lod: impl Fn(&Instance) -> Detail,
        budget: &Budget,
    ) -> Result<Self> {
        let (models, known, latest_node) = Default::default();
        let mut builder =
            ModelBuilder { models, known, settings, latest_node, blank: root.unused_color(), budget };
        builder.make(&Instance::whole(root), settings.hairline.0, Some(&select_lod))?;
        Ok(Self(builder.models))
    }
}

/// Whether a part is many lines that lie well within the thickness of one. A ray would have to meet them all.
fn is_blob(instance: &Instance, hairline: f64) -> bool {
    let (summary, width) = (&instance.part.summary, instance.placement.pen.width);
    // Detail within a hairline is finer than a pixel, so a few lines are enough.
    let (many, thickest) = match summary.has_hairlines(width) {
        true => (2, hairline),
        false => (64, summary.widest(width) * instance.placement.scale),
    };
    summary.weight > many && instance.radius() < thickest / 4.0
}

impl ModelBuilder<'_> {
    /// `hairline` is in the part's units. Only the whole scene has a `select_lod`.
    fn make(&mut self, whole: &Instance, hairline: f64, select_lod: Option<SelectLod>) -> Result<usize> {
        /// With its share of a tracer's index, or of a mesh.
        const BYTES_AN_ITEM: usize = 250;
        let (shared, budget) = (whole.part.worth_instancing(self.settings.sharing), self.budget);
        let (mut model, least) = (Model::default(), self.settings.least.0 * hairline);
        let ModelSettings { detail, groups, skeleton, .. } = self.settings;
        (model.name, model.surfaces.is_coarse) = (whole.part.first_group_name(), detail == MeshDetail::Low);
        let rendition = Rendition {
            facets: detail.fineness(),
            groups: select_lod.and(groups),
            keeps_nodes: select_lod.and(skeleton).is_some(),
            ..Rendition::for_pixel(hairline, true)
        };
        let select_lod = select_lod.unwrap_or(&|_| Detail::All);
        let detail = |inner: &Instance| match shared.contains(&Arc::as_ptr(inner.part)) {
            _ if inner.part.summary.weight > 1 && 2.0 * inner.radius() < least => Detail::OneStroke(None),
            _ if is_blob(inner, hairline) => Detail::OneStroke(None),
            // A model's stems and balls are round, so a stretched part is written out.
            true if inner.placement.is_stretched => select_lod(inner),
            true if inner.placement.inverse().is_some() => Detail::Whole,
            true => Detail::Nothing,
            false => select_lod(inner),
        };
        whole.walk(rendition, budget, detail, |style, figure| {
            match figure {
                Figure::Part { instance, .. } => {
                    let Placement { transform, scale, ref pen, .. } = instance.placement;
                    let color_ref = self.color_ref(pen.color.unwrap_or(Color::BLACK));
                    let (inner, order) = (self.shared(instance, hairline)?, model.surfaces.triangles.len());
                    let placed = ModelPlacement {
                        model: inner,
                        transform,
                        scale,
                        color_ref,
                        group: style.group,
                        order,
                    };
                    model.placements.push(placed);
                }
                _ => self.add(&mut model, style, figure, hairline),
            }
            let Model { stems, surfaces, placements, charge, .. } = &mut model;
            charge.raise_to(BYTES_AN_ITEM * (stems.len() + surfaces.triangles.len() + placements.len()));
            Ok::<_, Error>(())
        })?;
        let bounds = Aabb3::of_spheres(model.extremes(&self.models));
        let bounds = if bounds.min.cmple(bounds.max).all() { bounds } else { Aabb3::default() };
        model.hull = hull_of(model.extremes(&self.models), bounds);
        (model.center, model.radius) = (bounds.center(), (bounds.size().length() / 2.0).max(1e-150));
        stems::join(&mut model.stems, model.radius + model.center.length() * 1e-3, budget)?;
        model.surfaces.finish();
        self.models.push(model);
        Ok(self.models.len() - 1)
    }

    fn shared(&mut self, Instance { part, placement }: &Instance, hairline: f64) -> Result<usize> {
        let (summary, hairline) = (&part.summary, hairline / placement.scale);
        let inherits_width = summary.widest(Width::Fixed(f64::INFINITY)) == f64::INFINITY;
        let width = if inherits_width { placement.pen.width.fixed() } else { None };
        let needs_scale = summary.has_hairlines(placement.pen.width)
            || (self.settings.least.0 > 0.0 && !part.places_nothing());
        let sizes = [width, needs_scale.then_some(hairline)];
        // Keeping the exponent and five bits of the mantissa quantises a size to about 3%.
        let buckets = sizes.map(|size| size.map_or(u64::MAX, |size| size.to_bits() >> 47));
        let key = (Arc::as_ptr(part), buckets, placement.pen.opacity.to_bits(), placement.pen.layer.clone());
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let pen = Pen { color: Some(self.blank), ..placement.pen.clone() };
        let placement = Placement { pen, ..Placement::IDENTITY };
        let model = grow_stack(|| self.make(&Instance { part, placement }, hairline, None))?;
        Ok(*self.known.entry(key).or_insert(model))
    }

    fn color_ref(&self, color: Color) -> ColorRef {
        ColorRef { color, is_inherited: color.opaque() == self.blank }
    }

    fn add(&self, model: &mut Model, style: &ResolvedStyle, figure: Figure, hairline: f64) {
        let goes_on = self.goes_on(model, style, figure);
        let node = model.owners.last().filter(|_| goes_on).map_or(style.node, |last| last.node);
        let owner = Owner { layer: style.layer.clone(), group: style.group, node, bone: 0 };
        let (own, radius) = (model.owned_by(owner), style.width.unwrap_or(hairline) / 2.0);
        let [stroke, fill] = [style.stroke, style.fill]
            .map(|color| color.filter(|color| color.is_visible()).map(|color| self.color_ref(color)));
        let line = |model: &mut Model, points: &[DVec3], mut owner: u32| {
            let Some(color_ref) = stroke.filter(|_| radius > 0.0) else { return owner };
            let order = model.surfaces.triangles.len() as u32;
            let steps = points.windows(2).filter(|ends| ends[0] != ends[1] || points.len() == 2);
            for (index, ends) in steps.enumerate() {
                if (index > 0 || goes_on)
                    && let Some(next) = self.next_step(&model.owners[owner as usize], ends)
                {
                    owner = model.owned_by(next);
                }
                model.stems.push(Stem { order, ..Stem::new([ends[0], ends[1]], radius, color_ref, owner) });
            }
            owner
        };
        let mut area = |rings: Contours<DVec3>| {
            let fewer = (self.settings.detail == MeshDetail::Low).then(|| coarse(rings, hairline));
            let rings = fewer.as_ref().map_or(rings, ContourList::view);
            if let Some(color_ref) = fill {
                model.surfaces.add(rings, style, color_ref, own);
            }
            if stroke.is_some() {
                rings.iter().for_each(|ring| _ = line(model, &closed(ring), own));
            }
        };
        match figure {
            Figure::Area(rings) => area(rings),
            Figure::Circle(disc) if !style.is_dot() => area(Contours::one(&disc.ring())),
            Figure::Circle(Disc { center, radius, .. }) if radius > 0.0 => {
                model.stems.extend(fill.map(|color_ref| Stem::new([center; 2], radius, color_ref, own)))
            }
            Figure::Line { runs, .. } => _ = runs.iter().fold(own, |owner, run| line(model, run, owner)),
            Figure::Circle(_) | Figure::Taper(_) | Figure::Part { .. } => {}
        }
    }

    /// Whether a figure is more of the line before it, with the same node. A taper comes as many short lines, which may all
    /// name its first node.
    fn goes_on(&self, model: &Model, style: &ResolvedStyle, figure: Figure) -> bool {
        let start = if let Figure::Line { runs, .. } = figure { runs.points.first() } else { None };
        let node = start.and(style.node);
        self.latest_node.replace(node) == node
            && node.is_some()
            && style.role == Role::Plain
            && model.stems.last().map(|stem| &stem.ends[1]) == start
    }

    /// The owner of a stem with these ends, if that is a later step than the owner's.
    fn next_step(&self, owner: &Owner, ends: &[DVec3]) -> Option<Owner> {
        let next = self.settings.skeleton?.next_step(owner.node?, [ends[0], ends[1]])?;
        Some(Owner { node: Some(next), ..owner.clone() })
    }
}

/// Drops the corners that move a ring by less than two hairlines, and by little of its size and its thickness. A ring that is
/// bent out of its plane stays as it is.
fn coarse(rings: Contours<DVec3>, hairline: f64) -> ContourList<DVec3> {
    let fewer = |ring: &[DVec3]| {
        let normal: DVec3 = ring.windows(2).map(|ends| (ends[0] - ring[0]).cross(ends[1] - ring[0])).sum();
        let (x, y) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
        // The plane's unit is the hairline, so that the scene's own does not matter.
        let flat = |point: &DVec3| DVec2::new((point - ring[0]).dot(x), (point - ring[0]).dot(y)) / hairline;
        let line: Vec<DVec2> = closed(ring).iter().map(flat).collect();
        let thickness = normal.length() / hairline / hairline / length_of(&line);
        let tolerance = (Rect::bounding(&line).size().length() / 50.0).min(thickness / 4.0).min(2.0);
        if ring.len() <= 4
            || ring.iter().any(|point| (point - ring[0]).dot(x.cross(y)).abs() > tolerance * hairline)
        {
            return ring.to_vec();
        }
        let kept = simplified(&line, tolerance);
        let mut later = ring.iter();
        let kept: Vec<DVec3> =
            kept.iter().filter_map(|&point| later.find(|own| flat(own) == point)).copied().collect();
        if kept.len() < 3 { ring.to_vec() } else { kept }
    };
    rings.iter().map(fewer).collect()
}
