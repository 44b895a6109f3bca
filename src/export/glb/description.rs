//! The JSON at the start of a GLB.

use glam::{DAffine3, DMat4};
use serde_json::{Value, json};

use super::nodes::Node;
use super::skin::Skin;
use super::{Primitive, SKIN_BYTES, StoredMesh, VERTEX_BYTES};
use crate::scene::Scene;

const BYTE: u32 = 5121;
const SHORT: u32 = 5123;
const WORD: u32 = 5125;
const FLOAT: u32 = 5126;

/// A vertex's attributes in order, each with its offset, its type and that of its numbers. Only a skin has the last two.
const ATTRIBUTES: [(&str, u64, &str, u32); 6] = [
    ("POSITION", 0, "VEC3", FLOAT),
    ("NORMAL", 12, "VEC3", FLOAT),
    ("TEXCOORD_0", 24, "VEC2", FLOAT),
    ("COLOR_0", 32, "VEC4", SHORT),
    ("JOINTS_0", 40, "VEC4", BYTE),
    ("WEIGHTS_0", 44, "VEC4", BYTE),
];

/// Returns it, and the size of the data that it describes.
pub(super) fn describe(
    stored: &[StoredMesh],
    nodes: Vec<Node>,
    skin: Option<&Skin>,
    scene: &Scene,
) -> (Value, u64) {
    let asset = json!({ "version": "2.0", "generator": "Frond", "extras": scene.provenance() });
    if stored.is_empty() {
        return (json!({ "asset": asset, "scene": 0, "scenes": [{}] }), 0);
    }
    let mut data = Data { has_skin: skin.is_some(), ..Data::default() };
    let meshes: Vec<Value> = stored.iter().map(|mesh| data.mesh(mesh)).collect();
    let (stride, Data { mut accessors, materials, vertex_bytes, index_bytes, .. }) = (data.stride(), data);
    let material = |(name, is_opaque): &(String, bool)| {
        json!({
            "name": name,
            "doubleSided": true,
            "alphaMode": if *is_opaque { "OPAQUE" } else { "BLEND" },
            "pbrMetallicRoughness": { "metallicFactor": 0, "roughnessFactor": 0.8 },
        })
    };
    let mut views = vec![
        json!({ "buffer": 0, "byteLength": vertex_bytes, "byteStride": stride, "target": 34962 }),
        json!({ "buffer": 0, "byteOffset": vertex_bytes, "byteLength": index_bytes, "target": 34963 }),
    ];
    let (mut bytes, mut skins) = (vertex_bytes + index_bytes, None);
    if let Some(count) = skin.map(|skin| skin.armature.bones.len()) {
        // The joints are the first nodes.
        skins = Some(
            json!([{ "name": "armature", "joints": Vec::from_iter(0..count), "inverseBindMatrices": accessors.len() }]),
        );
        accessors.push(json!({ "bufferView": 2, "componentType": FLOAT, "count": count, "type": "MAT4" }));
        views.push(json!({ "buffer": 0, "byteOffset": bytes, "byteLength": 64 * count }));
        bytes += 64 * count as u64;
    }
    let (nodes, roots) = hierarchy(nodes, skin);
    let mut description = json!({ "asset": asset, "scene": 0, "scenes": [{ "nodes": roots }], "buffers": [{ "byteLength": bytes }] });
    let materials = materials.iter().map(material).collect();
    for (key, list) in [
        ("nodes", nodes),
        ("meshes", meshes),
        ("materials", materials),
        ("accessors", accessors),
        ("bufferViews", views),
    ] {
        description[key] = list.into();
    }
    skins.into_iter().for_each(|skins| description["skins"] = skins);
    (description, bytes)
}

/// The nodes with their children, and those that have no parent.
fn hierarchy(nodes: Vec<Node>, skin: Option<&Skin>) -> (Vec<Value>, Vec<usize>) {
    let mut all: Vec<(Value, Option<usize>)> = skin.into_iter().flat_map(Skin::joints).collect();
    for Node { name, parent, mesh, transform } in nodes {
        let mut node = json!({ "name": name });
        mesh.into_iter().for_each(|mesh| node["mesh"] = mesh.into());
        if transform != DAffine3::IDENTITY {
            node["matrix"] = json!(DMat4::from(transform).as_mat4().to_cols_array());
        }
        match (skin, mesh) {
            (None, _) => all.push((node, parent)),
            // A skinned mesh follows only its bones, so it has no parent.
            (_, Some(_)) => {
                node["skin"] = 0.into();
                all.push((node, None));
            }
            (_, None) => {}
        }
    }
    let (mut children, mut roots) = (vec![Vec::new(); all.len()], Vec::new());
    for (index, (_, parent)) in all.iter().enumerate() {
        parent.map_or(&mut roots, |parent| &mut children[parent]).push(index);
    }
    let with_children = |((mut node, _), children): ((Value, Option<usize>), Vec<usize>)| {
        if !children.is_empty() {
            node["children"] = children.into();
        }
        node
    };
    (all.into_iter().zip(children).map(with_children).collect(), roots)
}

/// What the meshes so far have used.
#[derive(Default)]
struct Data {
    has_skin: bool,
    accessors: Vec<Value>,
    /// The name of each, and whether it is opaque.
    materials: Vec<(String, bool)>,
    vertex_bytes: u64,
    index_bytes: u64,
}

impl Data {
    fn stride(&self) -> usize {
        VERTEX_BYTES + if self.has_skin { SKIN_BYTES } else { 0 }
    }

    fn mesh(&mut self, StoredMesh { name, piece, primitives, .. }: &StoredMesh) -> Value {
        let primitives =
            primitives.iter().map(|own| self.primitive(own, (piece.material(own.is_opaque), own.is_opaque)));
        json!({ "name": name, "primitives": Vec::from_iter(primitives) })
    }

    fn primitive(
        &mut self,
        &Primitive { vertices, indices, extent: [min, max], .. }: &Primitive,
        material: (String, bool),
    ) -> Value {
        let (mut attributes, stride) = (json!({}), self.stride() as u64);
        for (name, offset, kind, component) in ATTRIBUTES.into_iter().filter(|attribute| attribute.1 < stride)
        {
            let mut accessor = json!({ "bufferView": 0, "byteOffset": self.vertex_bytes + offset, "componentType": component, "count": vertices, "type": kind });
            match name {
                "POSITION" => {
                    (accessor["min"], accessor["max"]) = (json!(min.to_array()), json!(max.to_array()))
                }
                "COLOR_0" | "WEIGHTS_0" => accessor["normalized"] = true.into(),
                _ => {}
            }
            attributes[name] = self.accessors.len().into();
            self.accessors.push(accessor);
        }
        self.accessors.push(json!({ "bufferView": 1, "byteOffset": self.index_bytes, "componentType": WORD, "count": indices, "type": "SCALAR" }));
        self.vertex_bytes += vertices as u64 * stride;
        self.index_bytes += indices as u64 * 4;
        let known = self.materials.iter().rposition(|other| *other == material);
        self.materials.extend(known.is_none().then_some(material));
        json!({ "attributes": attributes, "indices": self.accessors.len() - 1, "material": known.unwrap_or(self.materials.len() - 1) })
    }
}
