//! Binary glTF 2.0, with vertex colours. A reused part is instanced: one mesh, with a node for each place.
//!
//! The gltf crate's writer takes the whole buffer. A tree of a million segments is a file of hundreds of
//! megabytes, which this streams.

use std::io::Write;

use glam::{DAffine3, DMat4, Vec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::mesh::{Meshes, float_bytes};
use crate::error::{Error, Result};
use crate::layout::Layout;
use crate::scene::Part;
use crate::solid::MeshInstance;

/// A position and a normal in floats, and a colour in four 16-bit numbers.
const VERTEX_BYTES: usize = 32;

/// A glTF mesh: one model in one pen colour, as fine as its first instance needs.
struct StoredMesh {
    instance: MeshInstance,
    vertices: usize,
    indices: usize,
    extent: [Vec3; 2],
    is_translucent: bool,
}

/// The header comes first and needs the totals, so each mesh is made thrice rather than kept.
pub fn write(layout: &Layout, out: &mut dyn Write) -> Result<()> {
    let whole = layout.scene.root().summary.weight;
    let meshes = Meshes::sharing(layout, &|part, count| is_worth_nodes(part, count, whole))?;
    let (stored, nodes) = meshes_and_nodes(&meshes)?;
    let data_bytes: usize = stored.iter().map(|mesh| mesh.vertices * VERTEX_BYTES + mesh.indices * 4).sum();
    let mut header = description(&stored, nodes, layout).to_string().into_bytes();
    header.resize(header.len().next_multiple_of(4), b' ');
    let length = 20 + header.len() + if stored.is_empty() { 0 } else { 8 + data_bytes };
    if length > u32::MAX as usize {
        return Err(too_large());
    }
    let word = |number: usize| (number as u32).to_le_bytes();
    out.write_all(&[*b"glTF", word(2), word(length), word(header.len()), *b"JSON"].concat())?;
    out.write_all(&header)?;
    if stored.is_empty() {
        return Ok(());
    }
    out.write_all(&[word(data_bytes), *b"BIN\0"].concat())?;
    let mut bytes = Vec::new();
    for mesh in &stored {
        meshes.of(&mesh.instance, None, |body| {
            bytes.clear();
            for vertex in &body.vertices {
                let color = vertex.color.linear().extend(vertex.color.alpha() / 255.0);
                let channels = (color * 65535.0).round().as_u16vec4().to_array();
                bytes.extend(float_bytes(&[vertex.position, vertex.normal]));
                bytes.extend(channels.into_iter().flat_map(u16::to_le_bytes));
            }
            Ok(out.write_all(&bytes)?)
        })?;
    }
    stored.iter().try_for_each(|mesh| {
        let mut written = 0;
        meshes.of(&mesh.instance, None, |body| {
            bytes.clear();
            let corners = body.triangles.as_flattened();
            bytes.extend(corners.iter().flat_map(|&corner| word(written + corner as usize)));
            written += body.vertices.len();
            Ok(out.write_all(&bytes)?)
        })
    })
}

/// Whether to instance a part that occurs `count` times in a scene of `whole` segments. A short line is better
/// joined to its neighbours, and viewers slow down at tens of thousands of nodes.
fn is_worth_nodes(part: &Part, count: f64, whole: u128) -> bool {
    let weight = part.summary.weight;
    let least = if part.summary.is_one_line { 256 } else { 2 };
    count >= 2.0 && weight >= least && (weight >= whole / 10_000 || (weight >= 32 && part.places_nothing()))
}

fn too_large() -> Error {
    Error::limit("the mesh is larger than the 4 GiB that a .glb file can hold")
        .note("--min-size makes it smaller")
}

impl StoredMesh {
    /// `None` if the model has no bodies of its own.
    fn new(meshes: &Meshes, first: &MeshInstance) -> Result<Option<Self>> {
        let instance = MeshInstance { transform: DAffine3::IDENTITY, ..*first };
        let mut mesh =
            Self { instance, vertices: 0, indices: 0, extent: [Vec3::MAX, Vec3::MIN], is_translucent: false };
        meshes.of(&instance, None, |body| {
            mesh.vertices += body.vertices.len();
            mesh.indices += body.triangles.len() * 3;
            for vertex in &body.vertices {
                mesh.extent = [mesh.extent[0].min(vertex.position), mesh.extent[1].max(vertex.position)];
                mesh.is_translucent |= !vertex.color.is_opaque();
            }
            if mesh.vertices * VERTEX_BYTES > u32::MAX as usize { Err(too_large()) } else { Ok(()) }
        })?;
        Ok((mesh.indices > 0).then_some(mesh))
    }
}

fn meshes_and_nodes(meshes: &Meshes) -> Result<(Vec<StoredMesh>, Vec<Value>)> {
    let (mut stored, mut nodes, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
    meshes.models.visit_instances(|instance| {
        let key = (instance.model, meshes.models.0[instance.model].inherits_color().then_some(instance.pen));
        let mesh = match known.get(&key) {
            Some(&mesh) => mesh,
            None => {
                let (fresh, number) = (StoredMesh::new(meshes, instance)?, stored.len());
                let mesh = fresh.is_some().then_some(number);
                stored.extend(fresh);
                *known.entry(key).or_insert(mesh)
            }
        };
        nodes.extend(mesh.map(|mesh| match instance.transform {
            own if own == DAffine3::IDENTITY => json!({ "mesh": mesh }),
            transform => json!({ "mesh": mesh, "matrix": DMat4::from(transform).as_mat4().to_cols_array() }),
        }));
        Ok(true)
    })?;
    Ok((stored, nodes))
}

fn description(stored: &[StoredMesh], nodes: Vec<Value>, layout: &Layout) -> Value {
    const FLOAT: u32 = 5126;
    const SHORT: u32 = 5123;
    const WORD: u32 = 5125;
    let asset = json!({ "version": "2.0", "generator": "Frond", "extras": layout.scene.provenance() });
    if stored.is_empty() {
        return json!({ "asset": asset, "scene": 0, "scenes": [{}] });
    }
    let (mut meshes, mut accessors, mut vertex_bytes, mut index_bytes) = (Vec::new(), Vec::new(), 0, 0);
    for &StoredMesh { vertices: count, indices, extent: [min, max], .. } in stored {
        let first = accessors.len();
        meshes.push(json!({ "primitives": [{
            "attributes": { "POSITION": first, "NORMAL": first + 1, "COLOR_0": first + 2 }, "indices": first + 3, "material": 0,
        }] }));
        accessors.extend([
            json!({ "bufferView": 0, "byteOffset": vertex_bytes, "componentType": FLOAT, "count": count, "type": "VEC3", "min": min.to_array(), "max": max.to_array() }),
            json!({ "bufferView": 0, "byteOffset": vertex_bytes + 12, "componentType": FLOAT, "count": count, "type": "VEC3" }),
            json!({ "bufferView": 0, "byteOffset": vertex_bytes + 24, "componentType": SHORT, "normalized": true, "count": count, "type": "VEC4" }),
            json!({ "bufferView": 1, "byteOffset": index_bytes, "componentType": WORD, "count": indices, "type": "SCALAR" }),
        ]);
        (vertex_bytes, index_bytes) = (vertex_bytes + count * VERTEX_BYTES, index_bytes + indices * 4);
    }
    json!({
        "asset": asset,
        "scene": 0,
        "scenes": [{ "nodes": Vec::from_iter(0..nodes.len()) }],
        "nodes": nodes,
        "meshes": meshes,
        "materials": [{
            "doubleSided": true,
            "alphaMode": if stored.iter().any(|mesh| mesh.is_translucent) { "BLEND" } else { "OPAQUE" },
            "pbrMetallicRoughness": { "metallicFactor": 0, "roughnessFactor": 0.8 },
        }],
        "accessors": accessors,
        "bufferViews": [
            { "buffer": 0, "byteLength": vertex_bytes, "byteStride": VERTEX_BYTES, "target": 34962 },
            { "buffer": 0, "byteOffset": vertex_bytes, "byteLength": index_bytes, "target": 34963 },
        ],
        "buffers": [{ "byteLength": vertex_bytes + index_bytes }],
    })
}
