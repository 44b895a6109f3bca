//! Ray tracing of models, with instancing. Each model has a bounding volume hierarchy (BVH) from obvhs, in single
//! precision and scaled to the unit sphere. The shapes in its leaves are intersected in double precision.

use glam::{DAffine3, DVec3};
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::Bvh2;
use obvhs::ray::RayHit;
use rayon::prelude::*;

use super::build_bvh;
use super::{ColorRef, Kind, Model, ModelPlacement, Models};
use crate::geometry::Aabb3;
use crate::limits::{grow_stack, least_share};
use crate::scene::Color;

#[derive(Clone, Copy)]
pub struct Ray {
    pub origin: DVec3,
    /// A unit vector.
    pub direction: DVec3,
}

impl Ray {
    #[inline]
    pub fn at(&self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }
}

/// What a ray passes through.
#[derive(Clone, Copy)]
pub struct Obstacle {
    pub color: Color,
    /// A stem's, in the world. A surface has none.
    pub radius: Option<f64>,
    /// Whether it is a surface with no body behind it.
    pub is_thin: bool,
    /// Its model and its place among the triangles, if it is of a polygon or a block.
    pub plane: Option<(usize, u32)>,
}

#[derive(Clone, Copy)]
pub struct Hit {
    pub distance: f64,
    /// The shading normal and the geometric one. Both face the ray.
    pub normal: DVec3,
    pub facing: DVec3,
    pub obstacle: Obstacle,
}

#[derive(Clone, Copy)]
enum Item {
    Stem(u32),
    Triangle(u32),
    Placed(u32),
}

struct Index {
    boxes: Bvh2,
    /// In the order of the hierarchy's leaves.
    items: Vec<Item>,
    instances: Vec<InstanceData>,
}

/// All that a ray needs of a placement, kept together in memory.
struct InstanceData {
    inward: DAffine3,
    scale: f64,
    model: usize,
    order: usize,
    color_ref: ColorRef,
}

pub struct Tracer {
    pub models: Models,
    indices: Vec<Index>,
    /// The scene's bounding sphere.
    pub sphere: (DVec3, f64),
}

/// Padding for the rounding errors of single precision, as a share of a model's radius.
const SLACK: f64 = 2e-6;

impl Index {
    fn of(model: &Model, all: &Models) -> Self {
        let boxed = |balls: &[(DVec3, f64)]| {
            let Aabb3 { min, max } = Aabb3::of_spheres(balls.iter().copied());
            let [min, max] = [min, max].map(|corner| (corner - model.center) / model.radius);
            Aabb::new((min - SLACK).as_vec3a(), (max + SLACK).as_vec3a())
        };
        let stems = model.stems.iter().zip(0..).map(|(stem, at)| {
            (Item::Stem(at), boxed(&[(stem.ends[0], stem.radii[0]), (stem.ends[1], stem.radii[1])]))
        });
        let triangles = (0..model.surfaces.triangles.len()).map(|at| {
            (Item::Triangle(at as u32), boxed(&model.surfaces.corners(at).map(|corner| (corner, 0.0))))
        });
        let placements = model.placements.iter().zip(0..).map(|(placement, at)| {
            (Item::Placed(at), boxed(&placement.extremes(&all.0).collect::<Vec<(DVec3, f64)>>()))
        });
        let (items, boxes): (Vec<Item>, Vec<Aabb>) = stems.chain(triangles).chain(placements).unzip();
        let boxes = build_bvh(&boxes, BvhBuildParams::fast_build());
        let mut instances = Vec::with_capacity(model.placements.len());
        let in_order = |&at: &u32| match items[at as usize] {
            Item::Placed(at) => {
                let ModelPlacement { model, transform, scale, color_ref, order, .. } =
                    model.placements[at as usize];
                instances.push(InstanceData { inward: transform.inverse(), scale, model, order, color_ref });
                Item::Placed(instances.len() as u32 - 1)
            }
            other => other,
        };
        Self { items: boxes.primitive_indices.iter().map(in_order).collect(), instances, boxes }
    }
}

/// A ray within one model.
#[derive(Clone, Copy)]
struct Visit {
    model: usize,
    ray: Ray,
    far: f64,
    /// World units to the model's.
    scale: f64,
    pen: Color,
}

impl Visit {
    #[inline(always)]
    fn through(self, instance: &InstanceData) -> Self {
        let ray = Ray {
            origin: instance.inward.transform_point3(self.ray.origin),
            direction: instance.inward.transform_vector3(self.ray.direction) * instance.scale,
        };
        let (far, scale) = (self.far / instance.scale, self.scale * instance.scale);
        Self { model: instance.model, ray, far, scale, pen: instance.color_ref.within(self.pen) }
    }
}

impl Tracer {
    pub fn new(models: Models) -> Self {
        let indices =
            models.0.par_iter().with_min_len(least_share()).map(|model| Index::of(model, &models)).collect();
        Self { indices, sphere: models.sphere(&models.whole()), models }
    }

    /// The first surface that the ray meets. A stem in which it starts does not count.
    pub fn nearest(&self, ray: Ray) -> Option<Hit> {
        self.nearest_in(self.start(ray, f64::MAX))
    }

    /// Whether the ray meets, or starts within, something that `stops` it.
    pub fn is_blocked(&self, ray: Ray, far: f64, stops: &mut impl FnMut(Obstacle) -> bool) -> bool {
        self.is_blocked_in(self.start(ray, far), stops)
    }

    fn start(&self, ray: Ray, far: f64) -> Visit {
        Visit { model: self.indices.len() - 1, ray, far, scale: 1.0, pen: Color::BLACK }
    }

    /// The ray in the BVH's coordinates, and how far along the true one it starts.
    #[inline]
    fn boxed(&self, Visit { model, ray, far, .. }: Visit) -> Option<(obvhs::ray::Ray, f64)> {
        let Model { center, radius, .. } = self.models.0[model];
        let lead = ((center - ray.origin).dot(ray.direction) - 2.0 * radius).max(0.0);
        let origin = (ray.at(lead) - center) / radius;
        let far = ((far - lead) / radius + SLACK).min(1e6) as f32;
        (origin.length_squared() < 9.0)
            .then(|| (obvhs::ray::Ray::new(origin.as_vec3a(), ray.direction.as_vec3a(), 0.0, far), lead))
    }

    #[inline]
    fn obstacle(&self, visit: Visit, item: Item) -> Obstacle {
        let (model, index) = (&self.models.0[visit.model], &self.indices[visit.model]);
        let (color_ref, radius, is_thin, plane) = match item {
            Item::Stem(at) => {
                let stem = &model.stems[at as usize];
                (stem.color_ref, Some(stem.radii[0] * visit.scale), false, None)
            }
            Item::Triangle(at) => {
                let triangle = &model.surfaces.triangles[at as usize];
                let plane = (triangle.kind != Kind::Smooth).then_some((visit.model, at));
                (triangle.color_ref, None, triangle.kind != Kind::Block, plane)
            }
            Item::Placed(at) => (index.instances[at as usize].color_ref, None, false, None),
        };
        Obstacle { color: color_ref.within(visit.pen), radius, is_thin, plane }
    }

    fn nearest_in(&self, visit: Visit) -> Option<Hit> {
        let (model, index, ray) = (&self.models.0[visit.model], &self.indices[visit.model], visit.ray);
        let (boxed, lead) = self.boxed(visit)?;
        // Of two surfaces in one plane, the later is in front.
        let lift = |order: usize| {
            SLACK / 4.0 * model.radius * order as f64 / (model.surfaces.triangles.len() + 1) as f64
        };
        let (mut far, mut best) = (visit.far, None);
        index.boxes.ray_traverse(boxed, &mut RayHit::none(), |_, leaf| {
            let (item, mut inner) = (index.items[leaf], None);
            let distance = match item {
                Item::Stem(at) => {
                    model.stems[at as usize].crossing(ray.origin, ray.direction).map(|[entry, _]| entry)
                }
                Item::Triangle(at) => crossing(model.surfaces.corners(at as usize), ray)
                    .map(|(distance, _)| distance - lift(at as usize)),
                Item::Placed(at) => {
                    let instance = &index.instances[at as usize];
                    let visit = Visit { far: far + SLACK * model.radius, ..visit }.through(instance);
                    inner = grow_stack(|| self.nearest_in(visit));
                    inner.map(|hit| hit.distance * instance.scale - lift(instance.order))
                }
            };
            if let Some(distance) = distance.filter(|distance| (0.0..far).contains(distance)) {
                (far, best) = (distance, Some((item, inner)));
            }
            ((far - lead) / model.radius + SLACK).min(1e6) as f32
        });
        let (item, inner) = best?;
        let hit =
            |normal, facing| Hit { distance: far, normal, facing, obstacle: self.obstacle(visit, item) };
        Some(match item {
            Item::Stem(at) => {
                let normal = model.stems[at as usize].normal_at(ray.at(far));
                hit(normal, normal)
            }
            Item::Triangle(at) => {
                let corners @ [a, b, c] = model.surfaces.corners(at as usize);
                let (shares, own) = (crossing(corners, ray)?.1, (b - a).cross(c - a).normalize_or_zero());
                let (smooth, color_ref) = model.surfaces.blended(at as usize, shares);
                let side = -own.dot(ray.direction).signum();
                let hit = hit(smooth.normalize_or(own) * side, own * side);
                Hit { obstacle: Obstacle { color: color_ref.within(visit.pen), ..hit.obstacle }, ..hit }
            }
            Item::Placed(at) => {
                let (instance, inner) = (&index.instances[at as usize], inner?);
                let [normal, facing] = [inner.normal, inner.facing]
                    .map(|normal| instance.inward.matrix3.transpose() * normal * instance.scale);
                Hit { distance: far, normal, facing, ..inner }
            }
        })
    }

    fn is_blocked_in(&self, visit: Visit, stops: &mut impl FnMut(Obstacle) -> bool) -> bool {
        let (model, index) = (&self.models.0[visit.model], &self.indices[visit.model]);
        let Visit { ray, far, .. } = visit;
        let Some((boxed, _)) = self.boxed(visit) else { return false };
        !index.boxes.ray_traverse_miss(boxed, |_, leaf| {
            let item = index.items[leaf];
            let mut stops_here = |is_met: bool| is_met && stops(self.obstacle(visit, item));
            let is_stopped = match item {
                Item::Stem(at) => {
                    let span = model.stems[at as usize].crossing(ray.origin, ray.direction);
                    stops_here(span.is_some_and(|[entry, exit]| exit > 0.0 && entry < far))
                }
                Item::Triangle(at) => {
                    let met = crossing(model.surfaces.corners(at as usize), ray);
                    stops_here(met.is_some_and(|(distance, _)| (0.0..far).contains(&distance)))
                }
                Item::Placed(at) => {
                    grow_stack(|| self.is_blocked_in(visit.through(&index.instances[at as usize]), stops))
                }
            };
            if is_stopped { 0.0 } else { f32::INFINITY }
        })
    }
}

/// Möller–Trumbore intersection: the distance along the ray, and the barycentric coordinates of the point.
#[inline]
fn crossing([a, b, c]: [DVec3; 3], ray: Ray) -> Option<(f64, DVec3)> {
    let (first, second, offset) = (b - a, c - a, ray.origin - a);
    let (across, aside) = (ray.direction.cross(second), offset.cross(first));
    let scale = first.dot(across).recip();
    let (u, v) = (offset.dot(across) * scale, ray.direction.dot(aside) * scale);
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0).then(|| (second.dot(aside) * scale, DVec3::new(1.0 - u - v, u, v)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ray_meets_a_triangle_only_within_its_edges() {
        let corners = [DVec3::ZERO, DVec3::X * 4.0, DVec3::Y * 4.0];
        let down = |x, y| Ray { origin: DVec3::new(x, y, 5.0), direction: DVec3::NEG_Z };
        // (1, 2) is a quarter of the second corner and half of the third.
        assert_eq!(crossing(corners, down(1.0, 2.0)), Some((5.0, DVec3::new(0.25, 0.25, 0.5))));
        assert_eq!(crossing(corners, down(3.0, 2.0)), None);
    }
}
