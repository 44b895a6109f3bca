//! Makes nodes of a scene's objects. A reused part is instanced: one mesh, with a node for each place.

use std::rc::Rc;
use std::sync::Arc;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::StoredMesh;
use crate::error::Result;
use crate::export::mesh::{Meshes, Object};
use crate::solid::MeshInstance;

pub struct Node {
    pub name: Arc<str>,
    /// An earlier node.
    pub parent: Option<usize>,
    pub mesh: Option<usize>,
    pub transform: DAffine3,
}

pub(super) fn meshes_and_nodes(meshes: &Meshes) -> Result<(Vec<StoredMesh>, Vec<Node>)> {
    let objects = meshes.objects()?;
    let merged = to_merge(meshes, &objects)?;
    let plain = |object: &Object| Node {
        name: object.name.clone(),
        parent: object.parent,
        mesh: None,
        transform: DAffine3::IDENTITY,
    };
    let mut nodes: Vec<Node> = objects.iter().map(plain).collect();
    let (mut stored, mut known, to_world) = (Vec::new(), FxHashMap::default(), meshes.to_file.inverse());
    for (at, Object { name, piece, instances, .. }) in objects.into_iter().enumerate() {
        let Some(piece) = piece else { continue };
        // A skin has no hierarchy.
        let name = if meshes.armature.is_some() { piece.full_name(&name).into() } else { name };
        if merged[at] {
            nodes[at].mesh = Some(stored.len());
            stored.push(StoredMesh::new(meshes, name, piece, instances)?);
            continue;
        }
        let model = &meshes.models.0[instances[0].model];
        let inherits_color = model.inherits_color();
        for instance in &instances {
            // A mesh has one pen colour, and is as fine as its first instance needs.
            let mesh = *known
                .entry((Rc::as_ptr(&piece), inherits_color.then_some(instance.pen)))
                .or_insert(stored.len());
            if mesh == stored.len() {
                let own = vec![MeshInstance { transform: DAffine3::IDENTITY, ..*instance }];
                stored.push(StoredMesh::new(meshes, name.clone(), piece.clone(), own)?);
            }
            let transform = match instance.transform {
                own if own == DAffine3::IDENTITY => own,
                own => meshes.to_file * own * to_world,
            };
            let node = Node { name: name.clone(), parent: Some(at), mesh: Some(mesh), transform };
            match instances.len() {
                1 => nodes[at] = Node { parent: nodes[at].parent, ..node },
                _ => nodes.push(node),
            }
        }
    }
    Ok((stored, nodes))
}

/// For each object, whether its instances are to be merged into one mesh. An editor cannot cope with tens of thousands of
/// objects, so past that, parts with many places are merged, if the file stays of a size that it can cope with.
fn to_merge(meshes: &Meshes, objects: &[Object]) -> Result<Vec<bool>> {
    const MOST_NODES: usize = 10_000;
    const MANY_PLACES: usize = 100;
    const MOST_TRIANGLES: usize = 2_500_000;
    let is_crowded = objects.iter().map(|object| object.instances.len()).sum::<usize>() > MOST_NODES;
    let (mut merged, mut triangles) = (Vec::new(), 0_usize);
    for Object { piece, instances, .. } in objects {
        let piece = piece.as_ref().filter(|_| is_crowded && instances.len() >= MANY_PLACES);
        merged.push(piece.is_some());
        for (piece, is_opaque) in piece.into_iter().flat_map(|piece| [(piece, true), (piece, false)]) {
            meshes.of_piece(piece, &instances[..1], is_opaque, |body| {
                triangles =
                    triangles.saturating_add(body.mesh.triangles.len().saturating_mul(instances.len()));
                Ok(())
            })?;
        }
    }
    Ok(merged.into_iter().map(|is_merged| is_merged && triangles <= MOST_TRIANGLES).collect())
}
