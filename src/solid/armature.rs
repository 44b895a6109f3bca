//! Chooses a few bones for a skeleton of many steps.
//!
//! A bone begins at the start of a step, and carries all that grows from there, as far as the next bones. Each gets about
//! as much wood, in which a step counts for more the more it bears. So the bones go to the trunk and the boughs.

use glam::DVec3;

use crate::scene::{NodeId, Skeleton};

pub struct Bone {
    /// An earlier bone. Only the first has none.
    pub parent: Option<usize>,
    /// The point about which it turns.
    pub head: DVec3,
    /// A unit vector.
    pub direction: DVec3,
}

pub struct Armature {
    /// The first stands at the origin, and carries whatever no other does.
    pub bones: Vec<Bone>,
    of_node: Vec<u8>,
}

impl Armature {
    /// Any engine can skin with so many.
    pub const MOST_BONES: usize = 64;

    /// Only the nodes that are `in_use` get bones.
    pub(super) fn new(skeleton: &Skeleton, in_use: impl Iterator<Item = NodeId>) -> Self {
        let (nodes, weights) = (&skeleton.nodes, weights(skeleton, in_use));
        // With this share there cannot be too many. It is lowered for as long as that still holds.
        let even_share = weights.iter().sum::<f64>() / (Self::MOST_BONES - 1) as f64 * 1.001;
        let shares = (0..40).map(|trial| even_share * libm::pow(0.85, trial.into())).chain([0.0]);
        let trials = shares.map(|share| first_steps(skeleton, &weights, share));
        let firsts = trials.take_while(|firsts| firsts.len() < Self::MOST_BONES).last().unwrap_or_default();
        let root = Bone { parent: None, head: DVec3::ZERO, direction: DVec3::Y };
        let mut armature = Self { bones: vec![root], of_node: Vec::with_capacity(nodes.len()) };
        let mut firsts = firsts.into_iter().rev().peekable();
        for (index, node) in nodes.iter().enumerate() {
            let mut bone = armature.bone_of(node.carrier);
            if firsts.next_if_eq(&index).is_some() {
                let step = skeleton.step(node);
                let (head, direction) = (node.point - step, step.normalize_or(DVec3::Y));
                armature.bones.push(Bone { parent: Some(bone.into()), head, direction });
                bone = armature.bones.len() as u8 - 1;
            }
            armature.of_node.push(bone);
        }
        armature
    }

    pub(super) fn bone_of(&self, node: Option<NodeId>) -> u8 {
        node.and_then(|node| self.of_node.get(node.index())).copied().unwrap_or(0)
    }
}

/// Of each step: its length, times the thickness that would bear the length of all that grows from it.
fn weights(skeleton: &Skeleton, in_use: impl Iterator<Item = NodeId>) -> Vec<f64> {
    let mut lengths = vec![0.0; skeleton.nodes.len()];
    for (id, node) in in_use.filter_map(|id| Some((id, skeleton.get(id)?))) {
        lengths[id.index()] = skeleton.step(node).length();
    }
    let mut borne = lengths.clone();
    for (index, node) in skeleton.nodes.iter().enumerate().rev() {
        node.carrier.into_iter().for_each(|carrier| borne[carrier.index()] += borne[index]);
    }
    lengths.into_iter().zip(borne).map(|(length, borne)| length * borne.sqrt()).collect()
}

/// The steps at which bones begin, from the last to the first, if each bone gets at least this much weight.
fn first_steps(skeleton: &Skeleton, weights: &[f64], share: f64) -> Vec<usize> {
    let (mut gathered, mut firsts) = (weights.to_vec(), Vec::new());
    for (index, node) in skeleton.nodes.iter().enumerate().rev() {
        match node.carrier {
            Some(_) if weights[index] > 0.0 && gathered[index] >= share => firsts.push(index),
            Some(carrier) => gathered[carrier.index()] += gathered[index],
            None => {}
        }
    }
    firsts
}
