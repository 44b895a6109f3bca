//! Binary glTF 2.0: one mesh with vertex colours.
//!
//! The gltf crate's writer takes the whole buffer. A tree of a million segments is a file of 770 MB,
//! which this streams in 135 MB of memory.

use std::io::Write;

use glam::Vec3;
use serde_json::{Value, json};

use super::mesh::meshes;
use crate::error::{Error, Result};
use crate::layout::Layout;

/// A position and a normal in floats, and a colour in four 16-bit numbers.
const VERTEX_BYTES: usize = 32;

#[derive(Default)]
struct Totals {
    vertices: usize,
    indices: usize,
    extent: Option<(Vec3, Vec3)>,
    translucent: bool,
}

/// The header comes first and needs the totals, so the mesh is made thrice rather than kept.
pub fn write(layout: &Layout, out: &mut dyn Write) -> Result<()> {
    let totals = measure(layout)?;
    let data_bytes = totals.vertices * VERTEX_BYTES + totals.indices * 4;
    let mut header = description(&totals, layout).to_string().into_bytes();
    header.resize(header.len().next_multiple_of(4), b' ');
    let length = 20 + header.len() + if totals.indices > 0 { 8 + data_bytes } else { 0 };
    let word = |number: usize| (number as u32).to_le_bytes();
    out.write_all(&[*b"glTF", word(2), word(length), word(header.len()), *b"JSON"].concat())?;
    out.write_all(&header)?;
    if totals.indices == 0 {
        return Ok(());
    }
    out.write_all(&[word(data_bytes), *b"BIN\0"].concat())?;
    let linear: [u16; 256] =
        std::array::from_fn(|level| (to_linear(level as f64 / 255.0) * 65535.0).round() as u16);
    let mut bytes = Vec::new();
    meshes(layout, |mesh| {
        bytes.clear();
        for vertex in &mesh.vertices {
            let [red, green, blue, alpha] = vertex.color.0.map(usize::from);
            bytes.extend(
                [vertex.position, vertex.normal].iter().flat_map(Vec3::to_array).flat_map(f32::to_le_bytes),
            );
            bytes.extend(
                [linear[red], linear[green], linear[blue], alpha as u16 * 257]
                    .into_iter()
                    .flat_map(u16::to_le_bytes),
            );
        }
        Ok(out.write_all(&bytes)?)
    })?;
    let mut written = 0;
    meshes(layout, |mesh| {
        bytes.clear();
        bytes
            .extend(mesh.triangles.as_flattened().iter().flat_map(|&corner| word(written + corner as usize)));
        written += mesh.vertices.len();
        Ok(out.write_all(&bytes)?)
    })
}

fn measure(layout: &Layout) -> Result<Totals> {
    let mut totals = Totals::default();
    meshes(layout, |mesh| {
        totals.vertices += mesh.vertices.len();
        totals.indices += mesh.triangles.len() * 3;
        for vertex in &mesh.vertices {
            let (min, max) = totals.extent.unwrap_or((vertex.position, vertex.position));
            totals.extent = Some((min.min(vertex.position), max.max(vertex.position)));
            totals.translucent |= !vertex.color.is_opaque();
        }
        if totals.vertices * VERTEX_BYTES + totals.indices * 4 > u32::MAX as usize - (1 << 25) {
            return Err(Error::limit("the mesh is larger than the 4 GiB that a .glb file can hold")
                .note("--min-size makes it smaller"));
        }
        Ok(())
    })?;
    Ok(totals)
}

fn description(totals: &Totals, layout: &Layout) -> Value {
    const FLOAT: u32 = 5126;
    const SHORT: u32 = 5123;
    const WORD: u32 = 5125;
    let extras = layout.scene.provenance();
    let asset = json!({ "version": "2.0", "generator": "Frond", "extras": extras });
    let Some((min, max)) = totals.extent.filter(|_| totals.indices > 0) else {
        return json!({ "asset": asset, "scene": 0, "scenes": [{}] });
    };
    let (count, vertex_bytes, index_bytes) =
        (totals.vertices, totals.vertices * VERTEX_BYTES, totals.indices * 4);
    json!({
        "asset": asset,
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{
            "attributes": { "POSITION": 0, "NORMAL": 1, "COLOR_0": 2 }, "indices": 3, "material": 0,
        }] }],
        "materials": [{
            "doubleSided": true,
            "alphaMode": if totals.translucent { "BLEND" } else { "OPAQUE" },
            "pbrMetallicRoughness": { "metallicFactor": 0, "roughnessFactor": 0.8 },
        }],
        "accessors": [
            { "bufferView": 0, "componentType": FLOAT, "count": count, "type": "VEC3", "min": min.to_array(), "max": max.to_array() },
            { "bufferView": 0, "byteOffset": 12, "componentType": FLOAT, "count": count, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 24, "componentType": SHORT, "normalized": true, "count": count, "type": "VEC4" },
            { "bufferView": 1, "componentType": WORD, "count": totals.indices, "type": "SCALAR" },
        ],
        "bufferViews": [
            { "buffer": 0, "byteLength": vertex_bytes, "byteStride": VERTEX_BYTES, "target": 34962 },
            { "buffer": 0, "byteOffset": vertex_bytes, "byteLength": index_bytes, "target": 34963 },
        ],
        "buffers": [{ "byteLength": vertex_bytes + index_bytes }],
    })
}

/// glTF's vertex colours are linear, and ours are sRGB.
fn to_linear(channel: f64) -> f64 {
    if channel <= 0.04045 { channel / 12.92 } else { libm::pow((channel + 0.055) / 1.055, 2.4) }
}
