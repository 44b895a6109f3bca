//! Binary PLY, with normals and vertex colours.

use std::io::Write;

use super::mesh::{Meshes, Needs, float_bytes};
use crate::error::Result;
use crate::layout::{Layout, RenderSettings};

pub fn write(layout: &Layout, settings: &RenderSettings, out: &mut dyn Write) -> Result<()> {
    let meshes = Meshes::new(layout, settings, Needs::PLAIN)?;
    let [vertices, faces] = meshes.counts(None)?;
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment Frond, seed {}", layout.scene.seed)?;
    writeln!(out, "element vertex {vertices}")?;
    ["x", "y", "z", "nx", "ny", "nz"].iter().try_for_each(|name| writeln!(out, "property float {name}"))?;
    ["red", "green", "blue", "alpha"].iter().try_for_each(|name| writeln!(out, "property uchar {name}"))?;
    writeln!(out, "element face {faces}\nproperty list uchar int vertex_indices\nend_header")?;
    let (mut bytes, mut written) = (Vec::new(), 0);
    meshes.all(None, |body| {
        bytes.clear();
        for vertex in &body.vertices {
            bytes.extend(float_bytes(&[vertex.position, vertex.normal]));
            bytes.extend(vertex.color.bytes());
        }
        Ok(out.write_all(&bytes)?)
    })?;
    meshes.all(None, |body| {
        bytes.clear();
        for corners in body.welded_triangles() {
            bytes.push(3);
            bytes.extend(corners.iter().flat_map(|corner| (written + corner).to_le_bytes()));
        }
        written += body.vertices.len() as u32;
        Ok(out.write_all(&bytes)?)
    })
}
