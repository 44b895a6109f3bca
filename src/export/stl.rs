//! Binary STL, for printers. Every body is closed, and bodies may overlap.

use std::io::Write;

use glam::Vec3;

use super::mesh::{Meshes, Needs, float_bytes};
use crate::error::Result;
use crate::layout::{Layout, RenderSettings};
use crate::random::Stream;

pub fn write(layout: &Layout, settings: &RenderSettings, out: &mut dyn Write) -> Result<()> {
    let meshes = Meshes::new(layout, settings, Needs::PLAIN)?;
    let thickness = Some(meshes.size * Meshes::HAIRLINE);
    out.write_all(format!("{:80}", format!("Frond, seed {}", layout.scene.seed)).as_bytes())?;
    out.write_all(&meshes.counts(thickness)?[1].to_le_bytes())?;
    let (mut bytes, mut rng) = (Vec::new(), Stream::derived(0));
    meshes.all(thickness, |body| {
        // A reader joins corners by their places, so no two edges may lie in the very same one.
        let mut nudge = |reach: f64| {
            Vec3::from([(); 3].map(|()| ((rng.fraction() - 0.5) * meshes.size * meshes.unit * reach) as f32))
        };
        let shared = nudge(1e-5);
        let places: Vec<Vec3> =
            body.vertices.iter().map(|vertex| vertex.position + shared + nudge(1e-6)).collect();
        bytes.clear();
        for corners in body.welded_triangles() {
            let [a, b, c] = corners.map(|corner| places[corner as usize]);
            let normal = (b - a).as_dvec3().cross((c - a).as_dvec3()).normalize_or_zero().as_vec3();
            bytes.extend(float_bytes(&[normal, a, b, c]));
            bytes.extend([0; 2]);
        }
        Ok(out.write_all(&bytes)?)
    })
}
