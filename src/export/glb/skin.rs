//! The bones of a GLB, as its joints.

use glam::{DAffine3, DMat4, DQuat, DVec3};
use serde_json::{Value, json};

use crate::export::mesh::Meshes;
use crate::solid::Armature;

pub struct Skin<'a> {
    pub armature: &'a Armature,
    /// Of each bone at rest, in the file's coordinates. It lies along its y axis, as editors expect.
    poses: Vec<(DQuat, DVec3)>,
}

impl<'a> Skin<'a> {
    pub fn new(armature: &'a Armature, meshes: &Meshes) -> Self {
        let to_file = meshes.to_file;
        let poses = armature.bones.iter().map(|bone| {
            let direction = (to_file.transform_vector3(bone.direction) / meshes.unit).normalize();
            (DQuat::from_rotation_arc(DVec3::Y, direction), to_file.transform_point3(bone.head))
        });
        Self { poses: poses.collect(), armature }
    }

    /// A node for each bone, without its children, and the index of its parent.
    pub fn joints(&self) -> impl Iterator<Item = (Value, Option<usize>)> {
        self.armature.bones.iter().zip(&self.poses).enumerate().map(|(index, (bone, &(turn, head)))| {
            let (outer, origin) = bone.parent.map_or((DQuat::IDENTITY, DVec3::ZERO), |parent| self.poses[parent]);
            let joint = json!({
                "name": if index == 0 { "root".to_owned() } else { format!("bone {index}") },
                "rotation": (outer.inverse() * turn).normalize().to_array().map(|number| number.clamp(-1.0, 1.0)),
                "translation": (outer.inverse() * (head - origin)).to_array(),
            });
            (joint, bone.parent)
        })
    }

    pub fn inverse_bind_matrices(&self) -> Vec<u8> {
        let inverse = |&(turn, head): &(DQuat, DVec3)| {
            DMat4::from(DAffine3::from_rotation_translation(turn, head).inverse())
        };
        self.poses
            .iter()
            .flat_map(|pose| inverse(pose).as_mat4().to_cols_array())
            .flat_map(f32::to_le_bytes)
            .collect()
    }
}
