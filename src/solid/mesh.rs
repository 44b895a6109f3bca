//! The triangles of one body.

use glam::{DVec2, DVec3};

use super::ColorRef;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: DVec3,
    pub normal: DVec3,
    /// Its texture coordinates, with v up.
    pub uv: DVec2,
    pub color_ref: ColorRef,
    /// An index into the model's owners.
    pub owner: u32,
}

#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    /// Where a texture wraps round, a vertex has a second pair of coordinates. These are numbered after the vertices.
    pub(super) seam: Vec<(u32, DVec2)>,
    /// Counter-clockwise as seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub(super) fn clear(&mut self) {
        self.vertices.clear();
        self.seam.clear();
        self.triangles.clear();
    }

    /// The vertex that a corner has, also on a seam.
    #[inline]
    pub fn vertex_at(&self, corner: u32) -> u32 {
        corner.checked_sub(self.vertices.len() as u32).map_or(corner, |twin| self.seam[twin as usize].0)
    }

    pub fn uv_count(&self) -> usize {
        self.vertices.len() + self.seam.len()
    }

    /// The texture coordinates of the vertices, and then those of the seam.
    pub fn uvs(&self) -> impl Iterator<Item = DVec2> {
        self.vertices.iter().map(|vertex| vertex.uv).chain(self.seam.iter().map(|twin| twin.1))
    }
}
