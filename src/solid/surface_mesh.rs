//! Makes a mesh of a polygon, a leaf or a block.

use std::ops::Range;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::blade_grid::{COARSE, FINE};
use super::mesh::{Mesh, Vertex};
use super::surfaces::Triangle;
use super::{Edge, Kind, SurfaceMode, Surfaces};
use crate::geometry::Rect;

impl Mesh {
    pub(super) fn surface(&mut self, surfaces: &Surfaces, surface: Range<usize>, mode: SurfaceMode) {
        let mut places = FxHashMap::<u32, u32>::default();
        for &Triangle { corners, color_ref, owner, .. } in &surfaces.triangles[surface.clone()] {
            let mut place = |at: u32| {
                *places.entry(at).or_insert_with(|| {
                    let (position, normal) = (surfaces.points[at as usize], surfaces.normals[at as usize]);
                    self.vertices.push(Vertex { position, normal, uv: DVec2::ZERO, color_ref, owner });
                    self.vertices.len() as u32 - 1
                })
            };
            let corners = corners.map(&mut place);
            self.triangles.push(corners);
        }
        let kind = surfaces.triangles[surface.start].kind;
        self.map_texture(kind);
        match (mode, kind) {
            (SurfaceMode::Thin, _) => {}
            (SurfaceMode::Thick(_), Kind::Block) => self.weld(),
            (SurfaceMode::Thick(thickness), _) => {
                let edges = surfaces.edges(surface.clone());
                // Corners are numbered through, three to a triangle.
                let corner = |triangle: usize, point: u32| {
                    let place = surfaces.triangles[triangle].corners.iter().position(|&at| at == point);
                    3 * (triangle - surface.start) + place.unwrap_or(0)
                };
                let sides = |edge: &Edge, triangle: usize| edge.ends.map(|end| corner(triangle, end));
                self.unpinch(edges.iter().flat_map(|edge| {
                    edge.neighbour.map(|other| [sides(edge, edge.triangle), sides(edge, other)])
                }));
                let rim = edges.iter().filter(|edge| edge.neighbour.is_none());
                self.thicken(thickness, rim.map(|edge| sides(edge, edge.triangle)));
            }
        }
    }

    /// Fits a leaf, a polygon or each face of a block into the unit square, with its length along v.
    fn map_texture(&mut self, kind: Kind) {
        let vertices = &mut self.vertices;
        if let Some(grid) = [&*FINE, &*COARSE].into_iter().find(|grid| grid.triangles == self.triangles) {
            let uvs = grid.flattened(|at| vertices[at].position);
            vertices.iter_mut().zip(uvs).for_each(|(vertex, uv)| vertex.uv = uv);
        } else if kind == Kind::Block || is_rectangle(vertices) {
            for face in vertices.chunks_exact_mut(4) {
                project_uvs(face, (face[1].position - face[0].position).normalize_or(DVec3::Y));
            }
        } else {
            let farthest = |from: DVec3| {
                let positions = vertices.iter().map(|vertex| vertex.position);
                positions
                    .max_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from)))
                    .unwrap_or(from)
            };
            let tip = farthest(vertices[0].position);
            let along = (tip - farthest(tip)).normalize_or(DVec3::Y);
            project_uvs(vertices, along);
        }
    }

    /// Joins the vertices that lie in one place.
    fn weld(&mut self) {
        for at in self.triangles.as_flattened_mut() {
            let position = self.vertices[*at as usize].position;
            *at =
                self.vertices.iter().position(|other| other.position == position).map_or(*at, |at| at as u32);
        }
    }

    /// Where triangles meet in a point and no seam leads from one to the other, each side gets a vertex of its own.
    fn unpinch(&mut self, seams: impl Iterator<Item = [[usize; 2]; 2]>) {
        let corners = self.triangles.as_flattened_mut();
        // Union-find: each corner leads to an earlier one of its fan, or to itself.
        let mut leads: Vec<usize> = (0..corners.len()).collect();
        for pair in seams.flat_map(|[own, other]| [0, 1].map(|end| [own[end], other[end]])) {
            let [a, b] = pair.map(|mut at| {
                while leads[at] != at {
                    leads[at] = leads[leads[at]];
                    at = leads[at];
                }
                at
            });
            leads[a.max(b)] = a.min(b);
        }
        let shared = std::mem::take(&mut self.vertices);
        for (at, lead) in leads.into_iter().enumerate() {
            self.vertices.extend((lead == at).then(|| shared[corners[at] as usize]));
            corners[at] = if lead == at { self.vertices.len() as u32 - 1 } else { corners[lead] };
        }
    }

    /// Adds an underside, and a wall along each edge of the rim.
    fn thicken(&mut self, thickness: f64, rim: impl Iterator<Item = [usize; 2]>) {
        let count = self.vertices.len() as u32;
        for at in 0..count as usize {
            let top @ Vertex { position, normal, .. } = self.vertices[at];
            let offset = normal * thickness / 2.0;
            self.vertices[at].position += offset;
            self.vertices.push(Vertex { position: position - offset, normal: -normal, ..top });
        }
        for at in 0..self.triangles.len() {
            let [a, b, c] = self.triangles[at].map(|corner| corner + count);
            self.triangles.push([a, c, b]);
        }
        for ends in rim {
            let [from, to] = ends.map(|corner| self.triangles.as_flattened()[corner]);
            self.triangles.extend([[to, from, from + count], [to, from + count, to + count]]);
        }
    }
}

fn is_rectangle(vertices: &[Vertex]) -> bool {
    let [a, b, c, d] = vertices else { return false };
    let sides = [b.position - a.position, d.position - a.position];
    (c.position - a.position).abs_diff_eq(sides[0] + sides[1], 1e-6 * sides[0].length())
        && sides[0].normalize_or_zero().dot(sides[1].normalize_or_zero()).abs() < 1e-6
}

/// Projects vertices along their mean normal into the unit square, with v in the direction `along`.
fn project_uvs(vertices: &mut [Vertex], along: DVec3) {
    let normal = vertices.iter().map(|vertex| vertex.normal).sum::<DVec3>();
    let across = along.cross(normal).try_normalize().unwrap_or_else(|| along.any_orthogonal_vector());
    let origin = vertices[0].position;
    let flat = |vertex: &Vertex| {
        DVec2::new((vertex.position - origin).dot(across), (vertex.position - origin).dot(along))
    };
    let bounds = Rect::bounding(&Vec::from_iter(vertices.iter().map(flat)));
    for vertex in vertices {
        vertex.uv = (flat(vertex) - bounds.min) / bounds.size().max(DVec2::splat(f64::MIN_POSITIVE));
    }
}
