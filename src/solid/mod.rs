//! A scene as bodies in space: stems, balls and surfaces, with each reused part stored once. Meshes are made
//! from these, and rays are traced through them.

mod armature;
mod blade_grid;
mod body;
mod build;
mod bvh;
mod mesh;
mod stems;
mod surface_mesh;
mod surfaces;
mod trace;
mod tube;

use std::sync::Arc;

use glam::{BVec3, DAffine3, DVec3};

pub use armature::Armature;
pub use body::{Body, SurfaceMode, Tessellation};
pub use build::{Hairline, MinSize, ModelSettings, Sharing};
pub use bvh::build_bvh;
pub use mesh::Mesh;
pub use stems::Stem;
pub use surfaces::{Edge, Kind, Surfaces, triangulated};
pub use trace::{Hit, Obstacle, Ray, Tracer};

use crate::error::Result;
use crate::geometry::Aabb3;
use crate::limits::{Charge, grow_stack};
use crate::scene::{Color, GroupId, Layer, NodeId, Skeleton};

/// A colour, or a reference to the colour of the pen that places the model. Then only its alpha counts, and
/// fades the pen's.
#[derive(Clone, Copy, PartialEq)]
pub struct ColorRef {
    color: Color,
    is_inherited: bool,
}

impl ColorRef {
    #[inline]
    pub fn within(self, pen: Color) -> Color {
        if self.is_inherited { pen.faded(self.color.alpha() / 255.0) } else { self.color }
    }
}

/// What a stem or a triangle belongs to. Only the model of the whole scene has groups and nodes.
#[derive(Clone, Default, PartialEq)]
pub struct Owner {
    pub layer: Option<Layer>,
    pub group: GroupId,
    pub node: Option<NodeId>,
    /// That of the node, once [`Models::rig`] has chosen the bones.
    pub bone: u8,
}

/// One part, in its own coordinates.
#[derive(Default)]
pub struct Model {
    /// A ball is a stem with no length.
    pub stems: Vec<Stem>,
    pub surfaces: Surfaces,
    placements: Vec<ModelPlacement>,
    pub owners: Vec<Owner>,
    /// That of the group with which its part begins.
    pub name: Option<Arc<str>>,
    /// The bounding sphere.
    center: DVec3,
    radius: f64,
    /// A few balls whose hull holds it all.
    hull: Vec<(DVec3, f64)>,
    charge: Charge,
}

impl Model {
    pub fn inherits_color(&self) -> bool {
        self.stems.iter().any(|stem| stem.color_ref.is_inherited)
            || self.surfaces.triangles.iter().any(|triangle| triangle.color_ref.is_inherited)
    }

    /// The index of an owner, which is listed anew unless it is the latest.
    fn owned_by(&mut self, owner: Owner) -> u32 {
        if self.owners.last() != Some(&owner) {
            self.owners.push(owner);
        }
        self.owners.len() as u32 - 1
    }

    /// Balls that together have the model's bounding box.
    fn extremes<'a>(&'a self, earlier: &'a [Self]) -> impl Iterator<Item = (DVec3, f64)> {
        let stems = self.stems.iter().flat_map(|stem| stem.ends.into_iter().zip(stem.radii));
        let placed = self.placements.iter().flat_map(|placement| placement.extremes(earlier));
        stems.chain(self.surfaces.points.iter().map(|&point| (point, 0.0))).chain(placed)
    }
}

/// A few balls stay as they are, so that a rotated leaf's bounding box is tight. Many give the corners of their box.
fn hull_of(balls: impl Iterator<Item = (DVec3, f64)>, Aabb3 { min, max }: Aabb3) -> Vec<(DVec3, f64)> {
    const MOST: usize = 100;
    let few: Vec<(DVec3, f64)> = balls.take(MOST + 1).collect();
    let corner = |bits: u8| DVec3::select(BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), max, min);
    if (1..=MOST).contains(&few.len()) { few } else { (0..8).map(|bits| (corner(bits), 0.0)).collect() }
}

struct ModelPlacement {
    model: usize,
    transform: DAffine3,
    scale: f64,
    color_ref: ColorRef,
    group: GroupId,
    /// How many triangles were drawn before it.
    order: usize,
}

impl ModelPlacement {
    fn extremes<'a>(&'a self, models: &'a [Model]) -> impl Iterator<Item = (DVec3, f64)> {
        let placed =
            |&(center, radius): &(DVec3, f64)| (self.transform.transform_point3(center), radius * self.scale);
        models[self.model].hull.iter().map(placed)
    }
}

/// The last is the whole scene. Each places only earlier ones.
pub struct Models(pub Vec<Model>);

/// One instance of a model, in the world.
#[derive(Clone, Copy)]
pub struct MeshInstance {
    pub model: usize,
    pub transform: DAffine3,
    pub scale: f64,
    pub pen: Color,
    /// The group of the scene that it is in.
    pub group: GroupId,
}

impl Models {
    fn whole(&self) -> MeshInstance {
        MeshInstance {
            model: self.0.len() - 1,
            transform: DAffine3::IDENTITY,
            scale: 1.0,
            pen: Color::BLACK,
            group: GroupId::ROOT,
        }
    }

    /// Chooses bones for the model of the whole scene.
    pub fn rig(&mut self, skeleton: &Skeleton) -> Armature {
        let whole = self.whole().model;
        let owners = &mut self.0[whole].owners;
        let armature = Armature::new(skeleton, owners.iter().flat_map(|owner| owner.node));
        owners.iter_mut().for_each(|owner| owner.bone = armature.bone_of(owner.node));
        armature
    }

    /// The bounding sphere of an instance.
    pub fn sphere(&self, instance: &MeshInstance) -> (DVec3, f64) {
        let model = &self.0[instance.model];
        (instance.transform.transform_point3(model.center), model.radius * instance.scale)
    }

    /// Visits the instances, depth first. `visit` says whether to descend into those that one places.
    pub fn visit_instances(&self, mut visit: impl FnMut(&MeshInstance) -> Result<bool>) -> Result<()> {
        self.visit_from(&self.whole(), &mut visit)
    }

    fn visit_from(
        &self,
        outer: &MeshInstance,
        visit: &mut impl FnMut(&MeshInstance) -> Result<bool>,
    ) -> Result<()> {
        if !visit(outer)? {
            return Ok(());
        }
        for placed in &self.0[outer.model].placements {
            let (transform, scale) = (outer.transform * placed.transform, outer.scale * placed.scale);
            let pen = placed.color_ref.within(outer.pen);
            let inner = MeshInstance {
                model: placed.model,
                transform,
                scale,
                pen,
                group: outer.group.max(placed.group),
            };
            grow_stack(|| self.visit_from(&inner, visit))?;
        }
        Ok(())
    }
}
