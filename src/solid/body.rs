//! Divides a model into bodies, and tessellates them: a run of stems becomes one tube, and a dot a ball.

use std::ops::Range;

use super::tube::is_sharp_turn;
use super::{Mesh, Model, Stem};
use crate::options::MeshDetail;
use crate::scene::Color;

#[derive(Clone)]
pub enum Body {
    /// So many stems, of which each continues the one before.
    Tube { first: u32, count: u32 },
    /// These triangles.
    Surface(Range<usize>),
}

/// What becomes of polygons and leaves.
#[derive(Clone, Copy)]
pub enum SurfaceMode {
    Thin,
    /// Closed, and this thick. The triangles of every body then share their corners, whatever their colours and normals.
    Thick(f64),
}

#[derive(Clone, Copy)]
pub struct Tessellation {
    /// Tubes with a radius above this get more sides.
    pub thick: f64,
    pub mode: SurfaceMode,
    pub detail: MeshDetail,
}

impl Model {
    /// Its own bodies. A tube also ends between two stems that `are_apart`.
    pub fn bodies(&self, are_apart: impl Fn(&Stem, &Stem) -> bool) -> Vec<Body> {
        let mut bodies = Vec::new();
        for start in (0..self.stems.len() as u32).filter(|&at| !self.stems[at as usize].is_continuation) {
            let run: Vec<u32> =
                std::iter::successors(Some(start), |&at| self.stems[at as usize].next).collect();
            let goes_on = |&a: &u32, &b: &u32| {
                let [a, b] = [a, b].map(|at| &self.stems[at as usize]);
                !(is_sharp_turn(a, b) || are_apart(a, b))
            };
            bodies.extend(
                run.chunk_by(goes_on).map(|tube| Body::Tube { first: tube[0], count: tube.len() as u32 }),
            );
        }
        bodies.extend(self.surfaces.each().map(Body::Surface));
        bodies
    }

    fn stems_of(&self, first: u32, count: u32) -> impl Iterator<Item = &Stem> {
        let stem = |at: u32| &self.stems[at as usize];
        std::iter::successors(Some(stem(first)), move |before| before.next.map(stem)).take(count as usize)
    }

    /// The index of the owner of its first stem or triangle. These rise in the order of drawing.
    pub fn owner_of(&self, body: &Body) -> usize {
        match body {
            Body::Tube { first, .. } => self.stems[*first as usize].owner as usize,
            Body::Surface(triangles) => self.surfaces.triangles[triangles.start].owner as usize,
        }
    }

    /// Whether all of it is, when this pen places the model.
    pub fn is_opaque(&self, body: &Body, pen: Color) -> bool {
        match body {
            Body::Tube { first, count } => {
                self.stems_of(*first, *count).all(|stem| stem.color_ref.within(pen).is_opaque())
            }
            Body::Surface(own) => {
                self.surfaces.triangles[own.clone()].iter().all(|one| one.color_ref.within(pen).is_opaque())
            }
        }
    }

    /// Replaces the mesh with that of a body.
    pub fn tessellate(&self, body: &Body, tessellation: Tessellation, mesh: &mut Mesh) {
        mesh.clear();
        match body {
            Body::Tube { first, count } => {
                mesh.tube(&Vec::from_iter(self.stems_of(*first, *count).copied()), &self.owners, tessellation)
            }
            Body::Surface(triangles) => mesh.surface(&self.surfaces, triangles.clone(), tessellation.mode),
        }
    }
}
