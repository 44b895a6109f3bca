//! Tessellates a model into triangles: a run of stems becomes one tube, and a dot a ball.

use std::ops::Range;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{ColorRef, Edge, Kind, Model, Stem, Surfaces};
use crate::error::Result;
use crate::scene::Degrees;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: DVec3,
    pub normal: DVec3,
    pub color_ref: ColorRef,
}

/// The triangles of one body, counter-clockwise as seen from outside.
#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
}

/// What becomes of polygons and leaves.
#[derive(Clone, Copy)]
pub enum SurfaceMode {
    Thin,
    /// Closed, and this thick. The triangles of every body then share their corners, whatever their colours and normals.
    Thick(f64),
}

/// A cross-section of a tube.
#[derive(Clone, Copy)]
struct Ring {
    center: DVec3,
    radius: f64,
    /// The directions in which the tube arrives and leaves. The ring lies in the plane between them.
    headings: [DVec3; 2],
    /// The normal's component along the tube.
    lean: f64,
    color_ref: ColorRef,
}

impl Model {
    /// Visits its own bodies. Tubes with a radius above `thick` get more sides.
    pub fn bodies(
        &self,
        thick: f64,
        mode: SurfaceMode,
        mut visit: impl FnMut(&Mesh) -> Result<()>,
    ) -> Result<()> {
        /// The cosine of the sharpest turn within a tube, about 102°. A sharper mitre would be a spike, so there
        /// the tube ends and another begins.
        const SHARPEST: f64 = -0.2;
        let mut mesh = Mesh::default();
        for first in self.stems.iter().filter(|stem| !stem.is_continuation) {
            let run: Vec<&Stem> =
                std::iter::successors(Some(first), |stem| self.stems.get(stem.next? as usize)).collect();
            for stems in run.chunk_by(|a, b| a.heading().dot(b.heading()) > SHARPEST) {
                let is_thick =
                    stems.iter().any(|stem| stem.radii[0] > thick || stem.heading() == DVec3::ZERO);
                let mut rings = rings(stems, is_thick);
                if let SurfaceMode::Thick(_) = mode {
                    rings.dedup_by_key(|ring| (ring.center, ring.radius));
                }
                mesh.tube(&rings, if is_thick { 12 } else { 6 });
                visit(&mesh)?;
            }
        }
        self.surfaces.each().try_for_each(|surface| {
            mesh.surface(&self.surfaces, surface, mode);
            visit(&mesh)
        })
    }
}

/// The cross-sections of a tube. The first and the last are the poles of its round ends.
fn rings(stems: &[&Stem], is_thick: bool) -> Vec<Ring> {
    let ring = |stem: &Stem, end: usize| Ring {
        center: stem.ends[end],
        radius: stem.radii[end],
        headings: [Some(stem.heading()).filter(|heading| *heading != DVec3::ZERO).unwrap_or(DVec3::Y); 2],
        lean: stem.lean(),
        color_ref: stem.color_ref,
    };
    let (first, last) = (ring(stems[0], 0), ring(stems[stems.len() - 1], 1));
    let is_ball = first.center == last.center && stems.len() == 1;
    let latitudes: &[f64] = match (is_ball, is_thick) {
        (true, _) => &[22.5, 45.0, 67.5, 90.0],
        (_, true) => &[45.0, 90.0],
        _ => &[90.0],
    };
    let cap = |end: Ring, sense: f64| {
        latitudes.iter().map(move |&latitude| {
            let (sin, cos) = Degrees(sense * latitude).sin_cos();
            let center = end.center + end.headings[0] * end.radius * sin;
            Ring { center, radius: end.radius * cos, lean: sin, ..end }
        })
    };
    let mut rings: Vec<Ring> = cap(first, -1.0).rev().chain([first]).collect();
    for pair in stems.windows(2) {
        let (before, after) = (ring(pair[0], 1), ring(pair[1], 0));
        let headings = [before.headings[0], after.headings[0]];
        let joint = Ring { headings, lean: before.lean.midpoint(after.lean), ..before };
        rings.push(joint);
        // A jump in radius or colour takes a second ring in the same place.
        let is_even = (after.radius / before.radius - 1.0).abs() < 1e-3;
        if !is_even || before.color_ref != after.color_ref {
            let radius = if is_even { before.radius } else { after.radius };
            rings.push(Ring { radius, color_ref: after.color_ref, ..joint });
        }
    }
    rings.extend((!is_ball).then_some(last));
    rings.extend(cap(last, 1.0));
    rings
}

impl Mesh {
    fn clear(&mut self) {
        self.vertices.clear();
        self.triangles.clear();
    }

    fn tube(&mut self, rings: &[Ring], sides: u32) {
        let [first, middle @ .., last] = rings else { return };
        self.clear();
        for (pole, sense) in [(first, -1.0), (last, 1.0)] {
            let normal = pole.headings[0] * sense;
            self.vertices.push(Vertex { position: pole.center, normal, color_ref: pole.color_ref });
        }
        // Parallel transport: `across` is carried from ring to ring without twisting.
        let (mut axis, mut across) = (first.headings[0], first.headings[0].any_orthonormal_vector());
        for ring in middle {
            let [arriving, leaving] = ring.headings;
            across -= (axis + arriving) * (across.dot(arriving) / (1.0 + axis.dot(arriving)));
            (axis, across) = (arriving, across.normalize());
            let between = (arriving + leaving).normalize();
            for side in 0..sides {
                let (sin, cos) = Degrees(360.0 * f64::from(side) / f64::from(sides)).sin_cos();
                let outward = across * cos + axis.cross(across) * sin;
                let mitred = outward - axis * (outward.dot(between) / axis.dot(between));
                let normal = mitred.normalize() * (1.0 - ring.lean * ring.lean).sqrt() + between * ring.lean;
                let position = ring.center + mitred * ring.radius;
                self.vertices.push(Vertex { position, normal, color_ref: ring.color_ref });
            }
        }
        let at = |ring: usize, side: u32| 2 + ring as u32 * sides + side % sides;
        // Two rings in one place only change the colour.
        let has_band = |&ring: &usize| {
            (middle[ring].center, middle[ring].radius) != (middle[ring + 1].center, middle[ring + 1].radius)
        };
        for side in 0..sides {
            let end = middle.len() - 1;
            self.triangles.extend([[0, at(0, side + 1), at(0, side)], [1, at(end, side), at(end, side + 1)]]);
            for ring in (0..end).filter(has_band) {
                let [a, b, c, d] =
                    [at(ring, side), at(ring, side + 1), at(ring + 1, side + 1), at(ring + 1, side)];
                self.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
    }

    fn surface(&mut self, surfaces: &Surfaces, surface: Range<usize>, mode: SurfaceMode) {
        let mut places = FxHashMap::<u32, u32>::default();
        self.clear();
        for triangle in &surfaces.triangles[surface.clone()] {
            let mut place = |at: u32| {
                *places.entry(at).or_insert_with(|| {
                    let (position, normal) = (surfaces.points[at as usize], surfaces.normals[at as usize]);
                    self.vertices.push(Vertex { position, normal, color_ref: triangle.color_ref });
                    self.vertices.len() as u32 - 1
                })
            };
            let corners = triangle.corners.map(&mut place);
            self.triangles.push(corners);
        }
        match (mode, surfaces.triangles[surface.start].kind) {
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
            let Vertex { position, normal, color_ref } = self.vertices[at];
            let offset = normal * thickness / 2.0;
            self.vertices[at].position += offset;
            self.vertices.push(Vertex { position: position - offset, normal: -normal, color_ref });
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Color;

    #[test]
    fn a_tube_is_a_closed_surface() {
        let black = ColorRef { color: Color::BLACK, is_inherited: false };
        let stem = Stem::new([DVec3::ZERO, DVec3::X * 10.0], 1.0, black, 0);
        let mut mesh = Mesh::default();
        mesh.tube(&rings(&[&stem], false), 6);
        // Two hexagons and two poles. By Euler's formula, a closed surface has 2 V - 4 triangles.
        assert_eq!((mesh.vertices.len(), mesh.triangles.len()), (14, 24));
        // Each edge is walked once in each direction.
        let mut edges = Vec::from_iter(mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]));
        edges.sort_unstable();
        edges.dedup();
        assert!(edges.len() == 3 * 24 && edges.iter().all(|&(from, to)| edges.contains(&(to, from))));
    }
}
