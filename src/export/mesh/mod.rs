//! What the mesh formats share: a scene's bodies as triangles, in the file's units and axes.

mod objects;

use glam::{DAffine3, DMat3, DVec3, Vec3};

pub use objects::{Object, Piece};

use crate::error::{Error, Result, Warnings};
use crate::geometry::Aabb3;
use crate::layout::{Layout, RenderSettings};
use crate::options::{MeshDetail, UpAxis};
use crate::scene::{Color, GroupLimits, Part};
use crate::solid::{
    Armature, Body, Hairline, Mesh, MeshInstance, ModelSettings, Models, Sharing, SurfaceMode, Tessellation,
};

pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub color: Color,
    pub bone: u8,
}

/// One body, in the file's coordinates.
#[derive(Default)]
pub struct PlacedBody {
    pub vertices: Vec<Vertex>,
    /// The same in its model's coordinates, for its triangles and texture coordinates.
    pub mesh: Mesh,
}

impl PlacedBody {
    /// Its triangles for a format without textures.
    pub fn welded_triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.mesh.triangles.iter().map(|corners| corners.map(|at| self.mesh.vertex_at(at)))
    }
}

/// Vectors as little-endian floats, which is how every binary format stores them.
#[inline]
pub fn float_bytes(vectors: &[Vec3]) -> impl Iterator<Item = u8> {
    vectors.iter().flat_map(Vec3::to_array).flat_map(f32::to_le_bytes)
}

/// What a format needs of its meshes.
#[derive(Clone, Copy)]
pub struct Needs<'a> {
    /// The length of 1 in the file, for `--unit`.
    pub millimetres: f64,
    pub sharing: Sharing<'a>,
    /// Whether it has objects with names, and whether it has bones.
    pub has_names: bool,
    pub has_bones: bool,
}

impl Needs<'_> {
    /// Parts are shared only to save memory, since tubes are not joined from one to the next.
    pub const PLAIN: Self = Self {
        millimetres: 1.0,
        sharing: &|part: &Part, count| part.summary.weight > 1000 && count > 100.0,
        has_names: false,
        has_bones: false,
    };
}

pub struct Meshes<'a> {
    pub models: Models,
    pub armature: Option<Armature>,
    /// The diagonal of the scene's bounding box.
    pub size: f64,
    /// From the world into the file: the unit, and with it the turn for `--up`.
    pub unit: f64,
    pub to_file: DAffine3,
    detail: MeshDetail,
    layout: Layout<'a>,
}

impl<'a> Meshes<'a> {
    /// A hairline's width, as a share of the scene's size.
    pub const HAIRLINE: f64 = 0.002;
    /// Each becomes an object, and an editor lists them all.
    const GROUPS: GroupLimits = GroupLimits { count: 2000, depth: 50 };

    pub fn new(layout: &Layout<'a>, settings: &RenderSettings, needs: Needs) -> Result<Self> {
        /// A part is written out for the sake of its groups, unless that makes more segments than this.
        const MOST_FOR_NAMES: f64 = 200_000.0;
        let unit = settings.mesh_unit.map_or(1.0, |unit| unit.millimetres() / needs.millimetres);
        let Aabb3 { min, max } = layout.scene.aabb().unwrap_or_default();
        let size = Some(min.distance(max)).filter(|&size| size > 0.0).unwrap_or(1.0);
        let is_too_small = settings.mesh_unit.is_some() && size * unit < 1e-30;
        if is_too_small || min.abs().max(max.abs()).max_element() * unit > 1e30 {
            let fault = if is_too_small { "small" } else { "large" };
            return Err(Error::input(format!(
                "the drawing is too {fault} for a mesh, whose numbers have single precision"
            )));
        }
        let layout = if needs.has_names { layout.with_groups(Self::GROUPS)? } else { layout.clone() };
        let keeps_groups = layout.groups().is_some_and(|tree| !tree.has_merged_groups);
        let sharing = |part: &Part, count: f64| {
            let summary = &part.summary;
            let is_named = keeps_groups && summary.has_groups && !summary.has_text;
            (needs.sharing)(part, count) && !(is_named && count * summary.weight as f64 <= MOST_FOR_NAMES)
        };
        let detail = settings.options.mesh_detail.unwrap_or_default();
        let skeleton = layout.scene.skeleton.as_deref().filter(|_| needs.has_bones);
        let mut models = layout.models(ModelSettings {
            detail,
            skeleton,
            ..ModelSettings::new(Hairline(size * Self::HAIRLINE), &sharing)
        })?;
        let armature = skeleton.map(|skeleton| models.rig(skeleton));
        let axes = match settings.options.up.unwrap_or_default() {
            UpAxis::Y => DMat3::IDENTITY,
            UpAxis::Z => DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y),
        };
        Ok(Self { models, armature, size, unit, to_file: DAffine3::from_mat3(axes * unit), detail, layout })
    }

    pub fn warn_of_groups(&self, warnings: &mut Warnings) {
        self.layout.warn_of_merged_groups(Self::GROUPS, None, warnings);
    }

    /// Visits every body. Polygons and leaves get the `thickness`, if one is given.
    pub fn all(
        &self,
        thickness: Option<f64>,
        mut visit: impl FnMut(&PlacedBody) -> Result<()>,
    ) -> Result<()> {
        let bodies: Vec<Vec<Body>> = self.models.0.iter().map(|model| model.bodies(|_, _| false)).collect();
        self.models.visit_instances(|instance| {
            self.of(instance, &bodies[instance.model], thickness, &mut visit).map(|()| true)
        })
    }

    /// Visits some bodies of one model, as fine as they must be at the instance's scale.
    pub fn of<'b>(
        &self,
        instance: &MeshInstance,
        bodies: impl IntoIterator<Item = &'b Body>,
        thickness: Option<f64>,
        mut visit: impl FnMut(&PlacedBody) -> Result<()>,
    ) -> Result<()> {
        let (model, transform, scale) =
            (&self.models.0[instance.model], self.to_file * instance.transform, instance.scale);
        let is_mirrored = instance.transform.matrix3.determinant() < 0.0;
        let mode = thickness.map_or(SurfaceMode::Thin, |thickness| SurfaceMode::Thick(thickness / scale));
        let (tessellation, mut placed) = (
            Tessellation { thick: self.size / 200.0 / scale, mode, detail: self.detail },
            PlacedBody::default(),
        );
        bodies.into_iter().try_for_each(|body| {
            self.layout.budget.check()?;
            model.tessellate(body, tessellation, &mut placed.mesh);
            placed.vertices.clear();
            placed.vertices.extend(placed.mesh.vertices.iter().map(|vertex| Vertex {
                position: transform.transform_point3(vertex.position).as_vec3(),
                normal: transform.transform_vector3(vertex.normal).normalize_or(DVec3::Z).as_vec3(),
                color: vertex.color_ref.within(instance.pen),
                bone: model.owners[vertex.owner as usize].bone,
            }));
            if is_mirrored {
                placed.mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
            }
            visit(&placed)
        })
    }

    /// The vertices and the triangles of all the bodies, for a format that counts them in 32 bits.
    pub fn counts(&self, thickness: Option<f64>) -> Result<[u32; 2]> {
        let mut counts = [0, 0];
        self.all(thickness, |body| {
            counts = [counts[0] + body.vertices.len(), counts[1] + body.mesh.triangles.len()];
            if counts[0].max(counts[1]) <= i32::MAX as usize {
                return Ok(());
            }
            Err(Error::limit("the mesh has more triangles than its format can count").note(SMALLER))
        })?;
        Ok(counts.map(|count| count as u32))
    }
}

/// The hint for a mesh that is too large.
pub const SMALLER: &str = "--mesh-detail low or --min-size makes it smaller";
