//! Binary glTF 2.0, with vertex colours, texture coordinates, names and perhaps a skin.
//!
//! The gltf crate's writer takes the whole buffer. A tree of a million segments is a file of hundreds of
//! megabytes, which this streams.

mod description;
mod nodes;
mod skin;

use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;

use glam::Vec3;

use super::mesh::{Meshes, Needs, Piece, PlacedBody, SMALLER, float_bytes};
use crate::error::{Error, Result, Warnings};
use crate::layout::{Layout, RenderSettings};
use crate::scene::Part;
use crate::solid::MeshInstance;
use skin::Skin;

/// A position, a normal and texture coordinates in floats, and a colour in four 16-bit numbers. A skin adds four bones and
/// their weights, in bytes.
const VERTEX_BYTES: usize = 40;
const SKIN_BYTES: usize = 8;

/// A glTF mesh: a piece in one or more places.
struct StoredMesh {
    name: Arc<str>,
    piece: Rc<Piece>,
    instances: Vec<MeshInstance>,
    primitives: Vec<Primitive>,
}

/// Its opaque bodies, or its others.
struct Primitive {
    is_opaque: bool,
    vertices: usize,
    indices: usize,
    extent: [Vec3; 2],
}

/// The header comes first and needs the totals, so each mesh is made thrice rather than kept.
pub fn write(
    layout: &Layout,
    settings: &RenderSettings,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let whole = layout.scene.root().summary.weight;
    let has_bones = settings.options.skeleton && layout.scene.grown_skeleton().is_some();
    // Each vertex of a skin names its own bone, so there no mesh can stand in two places.
    let sharing = |part: &Part, count| !has_bones && is_worth_nodes(part, count, whole);
    let needs = Needs { millimetres: 1000.0, sharing: &sharing, has_names: true, has_bones };
    let meshes = Meshes::new(layout, settings, needs)?;
    meshes.warn_of_groups(warnings);
    let (stored, nodes) = nodes::meshes_and_nodes(&meshes)?;
    let skin =
        meshes.armature.as_ref().filter(|_| !stored.is_empty()).map(|armature| Skin::new(armature, &meshes));
    let (header, data_bytes) = description::describe(&stored, nodes, skin.as_ref(), &layout.scene);
    let mut header = header.to_string().into_bytes();
    header.resize(header.len().next_multiple_of(4), b' ');
    let length = 20 + header.len() as u64 + if stored.is_empty() { 0 } else { 8 + data_bytes };
    if length > u32::MAX.into() {
        return Err(too_large());
    }
    out.write_all(&[*b"glTF", word(2), word(length as usize), word(header.len()), *b"JSON"].concat())?;
    out.write_all(&header)?;
    if stored.is_empty() {
        return Ok(());
    }
    out.write_all(&[word(data_bytes as usize), *b"BIN\0"].concat())?;
    write_data(&meshes, &stored, skin.as_ref(), out)
}

fn word(number: usize) -> [u8; 4] {
    (number as u32).to_le_bytes()
}

/// The vertices of every primitive, then their indices, and then the skin's matrices.
fn write_data(
    meshes: &Meshes,
    stored: &[StoredMesh],
    skin: Option<&Skin>,
    out: &mut dyn Write,
) -> Result<()> {
    let primitives =
        || stored.iter().flat_map(|mesh| mesh.primitives.iter().map(move |own| (mesh, own.is_opaque)));
    let mut bytes = Vec::new();
    for (mesh, is_opaque) in primitives() {
        meshes.of_piece(&mesh.piece, &mesh.instances, is_opaque, |body| {
            bytes.clear();
            put_vertices(body, skin.is_some(), &mut bytes);
            Ok(out.write_all(&bytes)?)
        })?;
    }
    for (mesh, is_opaque) in primitives() {
        let mut written = 0;
        meshes.of_piece(&mesh.piece, &mesh.instances, is_opaque, |body| {
            bytes.clear();
            let corners = body.mesh.triangles.as_flattened();
            bytes.extend(corners.iter().flat_map(|&corner| word(written + corner as usize)));
            written += body.mesh.uv_count();
            Ok(out.write_all(&bytes)?)
        })?;
    }
    Ok(skin.map_or(Ok(()), |skin| out.write_all(&skin.inverse_bind_matrices()))?)
}

fn put_vertices(body: &PlacedBody, has_skin: bool, bytes: &mut Vec<u8>) {
    for (corner, uv) in body.mesh.uvs().enumerate() {
        let vertex = &body.vertices[body.mesh.vertex_at(corner as u32) as usize];
        let color = vertex.color.linear().extend(vertex.color.alpha() / 255.0);
        let channels = (color * 65535.0).round().as_u16vec4().to_array();
        bytes.extend(float_bytes(&[vertex.position, vertex.normal]));
        // In glTF, v runs down.
        bytes.extend(
            [uv.x, 1.0 - uv.y]
                .into_iter()
                .flat_map(|number| (number.clamp(-1e30, 1e30) as f32).to_le_bytes()),
        );
        bytes.extend(channels.into_iter().flat_map(u16::to_le_bytes));
        if has_skin {
            bytes.extend([vertex.bone, 0, 0, 0, u8::MAX, 0, 0, 0]);
        }
    }
}

/// Whether to instance a part that occurs `count` times in a scene of `whole` segments. A short line is better
/// joined to its neighbours, and viewers slow down at tens of thousands of nodes.
fn is_worth_nodes(part: &Part, count: f64, whole: u128) -> bool {
    let weight = part.summary.weight;
    let least = if part.summary.is_one_line { 256 } else { 2 };
    count >= 2.0 && weight >= least && (weight >= whole / 10_000 || (weight >= 32 && part.places_nothing()))
}

fn too_large() -> Error {
    Error::limit("the mesh is larger than the 4 GiB that a .glb file can hold").note(SMALLER)
}

impl StoredMesh {
    fn new(meshes: &Meshes, name: Arc<str>, piece: Rc<Piece>, instances: Vec<MeshInstance>) -> Result<Self> {
        let mut primitives = Vec::new();
        for is_opaque in [true, false] {
            let mut own = Primitive { is_opaque, vertices: 0, indices: 0, extent: [Vec3::MAX, Vec3::MIN] };
            meshes.of_piece(&piece, &instances, is_opaque, |body| {
                own.vertices += body.mesh.uv_count();
                own.indices += body.mesh.triangles.len() * 3;
                for vertex in &body.vertices {
                    own.extent = [own.extent[0].min(vertex.position), own.extent[1].max(vertex.position)];
                }
                if own.vertices > u32::MAX as usize / VERTEX_BYTES { Err(too_large()) } else { Ok(()) }
            })?;
            primitives.extend((own.indices > 0).then_some(own));
        }
        Ok(Self { name, piece, instances, primitives })
    }
}
