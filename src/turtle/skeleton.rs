//! Grows the skeleton as the turtle draws, if one is wanted.
//!
//! Its nodes are in the world's coordinates, whatever the turtle's are. The node that the turtle last stood at is in its
//! pen, so whatever brings the turtle back brings that back too. A part that adds nodes cannot be replayed, and a
//! stamp or a symmetry copies the shapes that its nodes carry.

use std::sync::Arc;

use glam::DVec3;

use super::Turtle;
use super::scope::Scope;
use crate::error::Result;
use crate::scene::{Node, NodeId, Part, Placement, Skeleton};

/// Where a state is kept that the turtle will come back to: the index of a scope, or of an entry on the explicit stack.
#[derive(Clone, Copy)]
pub(super) enum Keeper {
    Scope(usize),
    Stack(usize),
}

/// A place that the turtle will come back to.
#[derive(Clone, Copy)]
struct Branch {
    keeper: Keeper,
    point: DVec3,
    node: Option<NodeId>,
    /// That of the steps within it.
    depth: u32,
}

#[derive(Clone, Default)]
pub(super) struct GrowingSkeleton {
    pub skeleton: Arc<Skeleton>,
    /// Outermost first. Those that have closed are dropped only when the list is next needed.
    branches: Vec<Branch>,
    /// The greatest coordinate so far, which bounds the rounding in all of them.
    extent: f64,
    /// The node that the turtle last walked back to, and the one that it came from and may walk to again.
    walked_back: Option<[NodeId; 2]>,
}

impl GrowingSkeleton {
    fn is_near(&self, a: DVec3, b: DVec3) -> bool {
        a.abs_diff_eq(b, 1e-12 * self.extent.max(a.abs().max_element()))
    }

    /// The node from which the turtle walked back to this one, or else this one.
    fn tip_beyond(&self, node: NodeId) -> NodeId {
        self.walked_back.filter(|&[landed, _]| landed == node).map_or(node, |[_, tip]| tip)
    }

    /// The node at a point, if that is `last` or one on the way to it. So a turtle can walk or jump back to a fork.
    fn node_at(&self, point: DVec3, last: Option<NodeId>) -> Option<NodeId> {
        /// Bounds the time of a drawing with long lines and many moves.
        const MOST_STEPS_BACK: usize = 500;
        let found = |id: NodeId| Some((id, self.skeleton.get(id)?));
        let way_back = std::iter::successors(last.and_then(found), |(_, node)| found(node.carrier?));
        way_back.take(MOST_STEPS_BACK).find(|(_, node)| self.is_near(node.point, point)).map(|(id, _)| id)
    }

    fn begins_at(&self, branch: &Branch, (point, node): (DVec3, Option<NodeId>)) -> bool {
        branch.node == node && self.is_near(branch.point, point)
    }

    /// The index of the first of the innermost branches that all begin at this place.
    fn branches_from(&self, place: (DVec3, Option<NodeId>)) -> usize {
        self.branches.iter().rposition(|branch| !self.begins_at(branch, place)).map_or(0, |last| last + 1)
    }

    fn branches_at(&self, place: (DVec3, Option<NodeId>)) -> bool {
        self.branches.last().is_some_and(|branch| self.begins_at(branch, place))
    }

    fn depth(&self) -> u32 {
        self.branches.last().map_or(0, |branch| branch.depth)
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.extent = self.extent.max(node.point.abs().max_element());
        Arc::make_mut(&mut self.skeleton).nodes.push(node);
        NodeId::of(self.skeleton.nodes.len() - 1)
    }
}

impl Turtle {
    /// Gives the scenes that it draws from now on a skeleton.
    pub fn grow_skeleton(&mut self) {
        self.skeleton = Some(Box::default());
    }

    pub fn grows_skeleton(&self) -> bool {
        self.skeleton.is_some()
    }

    #[inline]
    pub(super) fn node_count(&self) -> usize {
        self.skeleton.as_ref().map_or(0, |growing| growing.skeleton.nodes.len())
    }

    /// Does some work on the skeleton, if there is one. It is taken out meanwhile, so that the turtle is free.
    fn with_skeleton<T>(&mut self, work: impl FnOnce(&mut Self, &mut GrowingSkeleton) -> T) -> Option<T> {
        let mut growing = self.skeleton.take()?;
        let is_closed = |branch: &mut Branch| match branch.keeper {
            Keeper::Scope(at) => !matches!(self.scopes.get(at), Some(Scope::Copy(_))),
            Keeper::Stack(at) => at >= self.stack.len(),
        };
        while growing.branches.pop_if(is_closed).is_some() {}
        let result = work(self, &mut growing);
        self.skeleton = Some(growing);
        Some(result)
    }

    /// Its position in the world, and the node that it last stood at.
    fn place_on_skeleton(&self) -> (DVec3, Option<NodeId>) {
        let inherited = || self.recording_origin()?.pen.node;
        (self.place_in_world().0, self.state.pen.node.or_else(inherited))
    }

    /// Notes that the state is about to be kept there.
    #[cold]
    pub(super) fn note_branch(&mut self, keeper: Keeper) {
        self.with_skeleton(|turtle, growing| {
            let here @ (point, node) = turtle.place_on_skeleton();
            let depth = growing.depth().saturating_add(u32::from(!growing.branches_at(here)));
            growing.branches.push(Branch { keeper, point, node, depth });
        });
    }

    /// The node at which it stands. If there is none, that is a new root, which the kept states there get too.
    fn node_here(&mut self, growing: &mut GrowingSkeleton, radius: f64) -> NodeId {
        let here @ (point, last) = self.place_on_skeleton();
        if let Some(node) = growing.node_at(point, last) {
            return node;
        }
        let (first, carrier) =
            (growing.branches_from(here), last.filter(|&id| growing.skeleton.get(id).is_some()));
        let depth = growing.branches[..first].last().map_or(0, |branch| branch.depth);
        let root = growing.push(Node { point, parent: None, carrier, radius, depth });
        for branch in &mut growing.branches[first..] {
            branch.node = Some(root);
            match branch.keeper {
                Keeper::Scope(at) if let Some(Scope::Copy(state)) = self.scopes.get_mut(at) => {
                    state.pen.node = Some(root)
                }
                Keeper::Stack(at) if let Some(pushed) = self.stack.get_mut(at) => {
                    pushed.state.pen.node = Some(root)
                }
                _ => {}
            }
        }
        self.state.pen.node = Some(root);
        root
    }

    /// Adds the node at the end of a step that is about to be drawn.
    #[cold]
    pub(super) fn add_node(&mut self, to: DVec3) {
        self.with_skeleton(|turtle, growing| {
            let (outward, state) = (Placement::affine(turtle.local_to_world()), &turtle.state);
            let width = turtle.outside_recordings(state).pen.width.fixed().unwrap_or(0.0) * state.scale.abs();
            let radius = width / 2.0 * outward.tube_scale(to - state.pose.position);
            let parent = Some(turtle.node_here(growing, radius));
            let node =
                Node { point: outward.point(to), parent, carrier: parent, radius, depth: growing.depth() };
            turtle.carry_fill(parent);
            turtle.state.pen.node = Some(growing.push(node));
        });
    }

    /// Takes the node on which a move with the pen up is about to end, if there is one.
    #[cold]
    pub(super) fn land_on_node(&mut self, to: DVec3) {
        self.with_skeleton(|turtle, growing| {
            let Some(tip) = turtle.state.pen.node.map(|node| growing.tip_beyond(node)) else { return };
            if let Some(landed) = growing.node_at(turtle.local_to_world().transform_point3(to), Some(tip)) {
                (turtle.state.pen.node, growing.walked_back) = (Some(landed), Some([landed, tip]));
            }
        });
    }

    /// The node from which the first step within a fill starts carries that fill and all its outline, which would otherwise come apart.
    fn carry_fill(&mut self, node: Option<NodeId>) {
        if let Some(fill) = self.buffer.fills.first_mut().filter(|fill| fill.carrier.is_none()) {
            fill.carrier = node;
            self.buffer
                .builder
                .reserved_style(fill.place)
                .into_iter()
                .for_each(|style| style.pen.node = node);
        }
    }

    /// The node that carries a new shape.
    #[inline]
    pub(super) fn carrier(&self) -> Option<NodeId> {
        self.buffer.fills.first().and_then(|fill| fill.carrier).or(self.state.pen.node)
    }

    /// Says that it is about to go to a point that was given in the world, without drawing. What it draws there does not
    /// move with the node that it leaves, but with the one that it lands on, or else to which a scope will bring it back.
    pub fn leave_node_for(&mut self, to: DVec3) {
        if to != self.state.pose.position {
            let found = self.with_skeleton(|turtle, growing| {
                let tip = turtle.state.pen.node.map(|node| growing.tip_beyond(node));
                let landed = growing.node_at(turtle.local_to_world().transform_point3(to), tip);
                landed.or(growing.branches.last().and_then(|branch| branch.node))
            });
            self.state.pen.node = found.flatten();
        }
    }

    /// Adds the skeleton of a scene that is about to be stamped. A root that lands on the turtle becomes the turtle's node.
    /// Returns the part to place.
    pub(super) fn graft(&mut self, root: &Arc<Part>, own: &Skeleton) -> Result<Arc<Part>> {
        self.budget.check_segments((self.node_count() + own.nodes.len()) as u128 / 2)?;
        let outward = Placement::affine(self.local_to_world() * self.state.placement().transform);
        let mut ids: Vec<NodeId> = Vec::new();
        self.with_skeleton(|turtle, growing| {
            let here = turtle.place_on_skeleton();
            // For each node: whether it is the turtle's, and whether its first scope opens where an outer one did.
            let (branches_here, mut lineage) = (growing.branches_at(here), Vec::<(bool, bool)>::new());
            for node in &own.nodes {
                let placed = own.placed(node, &outward);
                let is_turtles = node.parent.is_none() && growing.is_near(placed.point, here.0);
                let shares_scope = node.parent.is_some_and(|parent| match lineage[parent.index()] {
                    (true, _) => branches_here && node.depth > own.nodes[parent.index()].depth,
                    (false, shares_scope) => shares_scope,
                });
                lineage.push((is_turtles, shares_scope));
                ids.push(if is_turtles {
                    turtle.node_here(growing, placed.radius)
                } else {
                    let depth = growing.depth().saturating_add(node.depth) - u32::from(shares_scope);
                    let [parent, carrier] =
                        [node.parent, node.carrier].map(|own| own.map(|own| ids[own.index()]));
                    let carrier = carrier.or(here.1.filter(|&id| growing.skeleton.get(id).is_some()));
                    growing.push(Node { parent, carrier, depth, ..placed })
                });
            }
        });
        self.renumbered(root, &|id| ids.get(id.index()).copied())
    }

    /// Adds a symmetry's copy of the nodes in `drawn`, which `part` names. A root at the centre is shared. Returns the
    /// part to place.
    pub(super) fn repeat_nodes(
        &mut self,
        part: &Arc<Part>,
        drawn: std::ops::Range<usize>,
        copy: &Placement,
    ) -> Result<Arc<Part>> {
        let outward = Placement::affine(self.local_to_world());
        let Some(inward) = outward.inverse() else { return Ok(part.clone()) };
        let in_world = Placement::affine(outward.transform * copy.transform * inward.transform);
        self.budget.check_segments((self.node_count() + drawn.len()) as u128 / 2)?;
        let mut ids: Vec<NodeId> = Vec::new();
        let renumber = |ids: &[NodeId], id: NodeId| {
            id.index().checked_sub(drawn.start).map_or(Some(id), |at| ids.get(at).copied())
        };
        self.with_skeleton(|_, growing| {
            for index in drawn.clone() {
                let node = growing.skeleton.nodes[index];
                let placed = growing.skeleton.placed(&node, &in_world);
                ids.push(match node.parent {
                    None if growing.is_near(placed.point, node.point) => NodeId::of(index),
                    _ => {
                        let [parent, carrier] = [node.parent, node.carrier].map(|own| renumber(&ids, own?));
                        growing.push(Node { parent, carrier, ..placed })
                    }
                });
            }
        });
        self.renumbered(part, &|id| renumber(&ids, id))
    }

    fn renumbered(
        &mut self,
        part: &Arc<Part>,
        renumber: &dyn Fn(NodeId) -> Option<NodeId>,
    ) -> Result<Arc<Part>> {
        let (copy, cost) = part.renumbered(renumber);
        self.lod.sources.note_derived(&copy, part, 1.0);
        // A segment is one shape and two points.
        self.budget.check().and_then(|()| self.store(cost as u64 / 3)).map(|()| copy)
    }

    /// Drops the nodes, when the drawing is erased.
    pub(super) fn erase_skeleton(&mut self) {
        let Some(growing) = &mut self.skeleton else { return };
        (growing.skeleton, growing.walked_back) = (Arc::default(), None);
        growing.branches.iter_mut().for_each(|branch| branch.node = None);
        self.state.pen.node = None;
        for scope in self.scopes.iter_mut().rev().take_while(|scope| !matches!(scope, Scope::Scene(_))) {
            match scope {
                Scope::Copy(state) => state.pen.node = None,
                Scope::Capture(capture) => capture.first_node = 0,
                _ => {}
            }
        }
    }
}
