//! A skeleton: the tree of the turtle's drawn steps. Each shape's pen names the node that carries it.

use std::num::NonZeroU32;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::part::Item;
use super::{Builder, Part, Pen, Placement, Scene};
use crate::limits::grow_stack;

/// It may be out of date, as in a fill that was open when the drawing was erased. So look it up with [`Skeleton::get`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(NonZeroU32);

impl NodeId {
    pub fn of(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A root, or the end of a step.
#[derive(Clone, Copy)]
pub struct Node {
    pub point: DVec3,
    /// An earlier node.
    pub parent: Option<NodeId>,
    /// What it moves with: its parent, or for a root the node that the turtle had then, if any.
    pub carrier: Option<NodeId>,
    /// Half the width of the step that ends here. A root has that of its first step, and a hairline has 0.
    pub radius: f64,
    /// How many scopes that bring the turtle back were open. Those that open at one place count once.
    pub depth: u32,
}

#[derive(Clone, Default)]
pub struct Skeleton {
    pub nodes: Vec<Node>,
}

impl Skeleton {
    pub fn get(&self, id: NodeId) -> Option<&Node> {
        self.nodes.get(id.index())
    }

    /// The step that ends at a node. A root has none.
    pub fn step(&self, node: &Node) -> DVec3 {
        node.parent.map_or(DVec3::ZERO, |parent| node.point - self.nodes[parent.index()].point)
    }

    /// A line that cannot be split names only the node of its first step, and those of the later steps follow that. This
    /// gives the next one, if a segment with these ends, in the world, goes on from the node.
    pub fn next_step(&self, node: NodeId, [from, to]: [DVec3; 2]) -> Option<NodeId> {
        let next = NodeId::of(node.index() + 1);
        let has_passed = self.get(node)?.point.distance(from) <= 1e-6 * from.distance(to);
        (has_passed && self.get(next)?.parent == Some(node)).then_some(next)
    }

    /// One of its nodes, moved.
    pub fn placed(&self, node: &Node, placement: &Placement) -> Node {
        Node {
            point: placement.point(node.point),
            radius: node.radius * placement.tube_scale(self.step(node)),
            ..*node
        }
    }
}

impl Scene {
    /// Its skeleton, unless that is empty.
    pub(crate) fn grown_skeleton(&self) -> Option<&Skeleton> {
        self.skeleton.as_deref().filter(|skeleton| !skeleton.nodes.is_empty())
    }

    pub(crate) fn without_skeleton(&self) -> Self {
        Self { skeleton: None, ..self.with_root(self.root.renumbered(&|_| None).0) }
    }

    /// Only its shapes and its skeleton, moved.
    pub(crate) fn placed(&self, placement: Placement) -> Self {
        let moved = |own: &Arc<Skeleton>| {
            Arc::new(Skeleton { nodes: own.nodes.iter().map(|node| own.placed(node, &placement)).collect() })
        };
        Self { skeleton: self.skeleton.as_ref().map(moved), ..Self::new(self.root.placed(placement)) }
    }
}

type Renumbering<'a> = &'a dyn Fn(NodeId) -> Option<NodeId>;

impl Part {
    /// The same drawing, carried by other nodes, and the number of points and shapes that had to be copied. Parts that
    /// name no node stay shared.
    pub fn renumbered(self: &Arc<Self>, renumber: Renumbering) -> (Arc<Self>, usize) {
        let mut renumberer = Renumberer { renumber, known: FxHashMap::default(), cost: 0 };
        (renumberer.part(self), renumberer.cost)
    }
}

struct Renumberer<'a> {
    renumber: Renumbering<'a>,
    known: FxHashMap<*const Part, Arc<Part>>,
    cost: usize,
}

impl Renumberer<'_> {
    fn part(&mut self, part: &Arc<Part>) -> Arc<Part> {
        if !part.summary.has_nodes {
            return part.clone();
        }
        if let Some(known) = self.known.get(&Arc::as_ptr(part)) {
            return known.clone();
        }
        let mut builder = Builder::default();
        for item in &part.items {
            let pen = Pen { node: item.pen().node.and_then(self.renumber), ..item.pen().clone() };
            if let Item::Placed(inner, placement) = item {
                builder.place(&grow_stack(|| self.part(inner)), Placement { pen, ..**placement });
            } else {
                builder.copy(part, item, pen);
            }
        }
        self.cost += builder.memory_cost();
        self.known.entry(Arc::as_ptr(part)).or_insert(builder.finish()).clone()
    }
}
