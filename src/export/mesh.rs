//! What the mesh formats share: a scene's bodies as triangles, in the world.

use glam::{DVec3, Vec3};

use crate::error::{Error, Result};
use crate::geometry::Aabb3;
use crate::layout::Layout;
use crate::scene::{Color, Part};
use crate::solid::{Hairline, MeshInstance, Models, Sharing, SurfaceMode};

pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub color: Color,
}

/// The triangles of one body, counter-clockwise as seen from outside.
#[derive(Default)]
pub struct Body {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
}

/// Vectors as little-endian floats, which is how every binary format stores them.
#[inline]
pub fn float_bytes(vectors: &[Vec3]) -> impl Iterator<Item = u8> {
    vectors.iter().flat_map(Vec3::to_array).flat_map(f32::to_le_bytes)
}

pub struct Meshes<'a> {
    pub models: Models,
    /// The diagonal of the scene's bounding box.
    pub size: f64,
    layout: &'a Layout<'a>,
}

impl<'a> Meshes<'a> {
    /// A hairline's width, as a share of the scene's size.
    pub const HAIRLINE: f64 = 0.002;

    /// Parts are shared only to save memory, since tubes are not joined from one to the next.
    pub fn new(layout: &'a Layout) -> Result<Self> {
        Self::sharing(layout, &|part: &Part, count| part.summary.weight > 1000 && count > 100.0)
    }

    pub fn sharing(layout: &'a Layout, sharing: Sharing) -> Result<Self> {
        let Aabb3 { min, max } = layout.scene.aabb().unwrap_or_default();
        if min.abs().max(max.abs()).max_element() > 1e30 {
            return Err(Error::input(
                "the drawing is too large for a mesh, whose numbers have single precision",
            ));
        }
        let size = Some(min.distance(max)).filter(|&size| size > 0.0).unwrap_or(1.0);
        Ok(Self { models: layout.models(Hairline(size * Self::HAIRLINE), sharing)?, size, layout })
    }

    /// Visits every body. Polygons and leaves get the `thickness`, if one is given.
    pub fn all(&self, thickness: Option<f64>, mut visit: impl FnMut(&Body) -> Result<()>) -> Result<()> {
        self.models.visit_instances(|instance| self.of(instance, thickness, &mut visit).map(|()| true))
    }

    /// Visits the bodies of one model, as fine as they must be at the instance's scale.
    pub fn of(
        &self,
        instance: &MeshInstance,
        thickness: Option<f64>,
        mut visit: impl FnMut(&Body) -> Result<()>,
    ) -> Result<()> {
        let (transform, scale, mut body) = (&instance.transform, instance.scale, Body::default());
        let is_mirrored = transform.matrix3.determinant() < 0.0;
        let mode = thickness.map_or(SurfaceMode::Thin, |thickness| SurfaceMode::Thick(thickness / scale));
        self.models.0[instance.model].bodies(self.size / 200.0 / scale, mode, |mesh| {
            self.layout.budget.check()?;
            body.vertices.clear();
            body.vertices.extend(mesh.vertices.iter().map(|vertex| Vertex {
                position: transform.transform_point3(vertex.position).as_vec3(),
                normal: transform.transform_vector3(vertex.normal).normalize_or(DVec3::Z).as_vec3(),
                color: vertex.color_ref.within(instance.pen),
            }));
            body.triangles.clear();
            body.triangles.extend(
                mesh.triangles.iter().map(|&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] }),
            );
            visit(&body)
        })
    }

    /// The vertices and the triangles of all the bodies, for a format that counts them in 32 bits.
    pub fn counts(&self, thickness: Option<f64>) -> Result<[u32; 2]> {
        let mut counts = [0, 0];
        self.all(thickness, |body| {
            counts = [counts[0] + body.vertices.len(), counts[1] + body.triangles.len()];
            if counts[0].max(counts[1]) <= i32::MAX as usize {
                return Ok(());
            }
            Err(Error::limit("the mesh has more triangles than its format can count")
                .note("--min-size makes it smaller"))
        })?;
        Ok(counts.map(|count| count as u32))
    }
}
