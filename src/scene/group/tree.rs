//! The groups of one picture, with all reused parts expanded. A walk adds those that it meets.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::path::{Link, LinkKind};
use super::{GroupPath, Label};
use crate::limits::{Charge, grow_stack};
use crate::scene::Text;

/// Ids rise in the order of drawing, so a group's is above its parent's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupId(u32);

impl GroupId {
    pub const ROOT: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How many groups a file may have, and how deep. Deeper ones are merged into those round them. Texts have a count of
/// their own, and any depth.
#[derive(Clone, Copy)]
pub struct GroupLimits {
    pub count: usize,
    pub depth: usize,
}

pub enum Content {
    /// The root, or one placement of a part. No file shows either.
    Unnamed,
    Group(Arc<Label>),
    /// With the transform from its ems into the world.
    Text(Arc<Text>, Box<DAffine3>),
}

struct Node {
    content: Content,
    /// The nearest group round it, and how many groups there are down to it, itself included.
    parent: GroupId,
    depth: u32,
}

pub struct GroupTree {
    nodes: Vec<Node>,
    /// What a link comes to when its path starts at a node. Links are known by their addresses, which the scene keeps.
    known: FxHashMap<(GroupId, usize), GroupId>,
    /// No other tree has it, and it is not 0.
    serial: u64,
    most: usize,
    /// The number of groups at each depth from 1 that is kept, and their sum.
    levels: Vec<usize>,
    count: usize,
    texts: usize,
    pub has_merged_groups: bool,
    pub has_lost_texts: bool,
    /// The group of the first line that has run on into another, and could not be split there.
    pub overrun: Option<GroupId>,
    charge: Charge,
}

impl GroupTree {
    pub fn new(GroupLimits { count, depth }: GroupLimits) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self {
            serial: MADE.fetch_add(1, Relaxed) + 1,
            nodes: vec![Node { content: Content::Unnamed, parent: GroupId::ROOT, depth: 0 }],
            known: FxHashMap::default(),
            most: count,
            levels: vec![0; depth],
            count: 0,
            texts: 0,
            has_merged_groups: false,
            has_lost_texts: false,
            overrun: None,
            charge: Charge::default(),
        }
    }

    /// The depth down to which groups are kept. It falls as the tree grows, so it holds only after a whole walk.
    pub fn kept_depth(&self) -> usize {
        self.levels.len()
    }

    pub fn content(&self, id: GroupId) -> &Content {
        &self.nodes[id.index()].content
    }

    pub fn parent(&self, id: GroupId) -> GroupId {
        self.shown(self.nodes[id.index()].parent)
    }

    /// Whether one is a group, at any depth, within another.
    pub fn is_group_within(&self, mut inner: GroupId, outer: GroupId) -> bool {
        let is_group = matches!(self.content(inner), Content::Group(_));
        while inner > outer {
            inner = self.parent(inner);
        }
        is_group && inner == outer
    }

    /// All its groups and texts, each after its parent.
    pub fn ids(&self) -> impl Iterator<Item = GroupId> {
        (1..self.nodes.len() as u32).map(GroupId).filter(|&id| self.shown(id) == id)
    }

    /// One more than the greatest [`GroupId::index`].
    pub fn id_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node itself if a file shows it, or else the nearest group round it that it shows.
    pub fn shown(&self, mut id: GroupId) -> GroupId {
        loop {
            let node = &self.nodes[id.index()];
            match node.content {
                Content::Text(..) => return id,
                Content::Group(_) if node.depth as usize <= self.levels.len() => return id,
                _ if id == GroupId::ROOT => return id,
                _ => id = node.parent,
            }
        }
    }

    /// Whether nothing more is to be found within a node.
    pub(in crate::scene) fn is_closed(&self, id: GroupId, has_text: bool) -> bool {
        let is_at_limit =
            self.has_merged_groups && self.nodes[id.index()].depth as usize >= self.levels.len();
        is_at_limit && (self.has_lost_texts || !has_text)
    }

    /// The node that a path leads to from `start`. `transform` takes its shape into the world.
    pub(in crate::scene) fn resolve(
        &mut self,
        start: GroupId,
        path: &GroupPath,
        transform: &DAffine3,
    ) -> GroupId {
        /// With what an exporter keeps for it.
        const BYTES_A_NODE: usize = 100;
        let Some(link) = &path.0 else { return start };
        self.charge.raise_to(BYTES_A_NODE * self.nodes.len().max(self.known.len()));
        // A text's link is made anew whenever one of its shapes is moved, so the text itself is the key.
        let key = match &link.kind {
            LinkKind::Text(text, _) => {
                (self.resolve(start, &link.outer, transform), Arc::as_ptr(text).addr())
            }
            _ => (start, Arc::as_ptr(link).addr()),
        };
        let is_plain = start == GroupId::ROOT && !matches!(link.kind, LinkKind::Text(..));
        let noted = if is_plain { link.node.load(Relaxed) } else { u64::MAX };
        if noted >> 32 == self.serial {
            return GroupId(noted as u32);
        }
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let id = grow_stack(|| self.add(start, link, transform));
        let note =
            || link.node.compare_exchange(0, self.serial << 32 | u64::from(id.0), Relaxed, Relaxed).is_ok();
        if !(noted == 0 && note()) && (id != key.0 || path.depth() > 1) {
            self.known.insert(key, id);
        }
        id
    }

    fn add(&mut self, start: GroupId, link: &Link, transform: &DAffine3) -> GroupId {
        let outer = self.resolve(start, &link.outer, transform);
        let Node { content, parent, depth } = &self.nodes[outer.index()];
        let (parent, mut depth) = (if let Content::Unnamed = content { *parent } else { outer }, *depth);
        let content = match &link.kind {
            LinkKind::Inner(inner) => return self.resolve(outer, inner, transform),
            LinkKind::Overrun => {
                self.overrun.get_or_insert(outer);
                return outer;
            }
            LinkKind::Instance => Content::Unnamed,
            LinkKind::Text(..) if self.texts == self.most => {
                self.has_lost_texts = true;
                return outer;
            }
            LinkKind::Text(text, own) => {
                self.texts += 1;
                Content::Text(text.clone(), Box::new(*transform * **own))
            }
            LinkKind::Group(label) => {
                if !self.count_group(depth as usize) {
                    return outer;
                }
                depth += 1;
                Content::Group(label.clone())
            }
        };
        self.nodes.push(Node { content, parent, depth });
        GroupId(self.nodes.len() as u32 - 1)
    }

    /// Counts a group within `outer` others, and returns whether it is kept.
    fn count_group(&mut self, outer: usize) -> bool {
        if let Some(level) = self.levels.get_mut(outer) {
            (*level, self.count) = (*level + 1, self.count + 1);
        }
        while self.count > self.most {
            (self.count, self.has_merged_groups) =
                (self.count - self.levels.pop().unwrap_or(self.count), true);
        }
        self.has_merged_groups |= outer >= self.levels.len();
        outer < self.levels.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn within(outer: &GroupPath) -> GroupPath {
        outer.with_group(Arc::new(Label::new("a".into(), Vec::new())))
    }

    #[test]
    fn each_placement_of_a_part_has_groups_of_its_own() {
        let mut tree = GroupTree::new(GroupLimits { count: 9, depth: 9 });
        let (inner, [one, other]) =
            (within(&GroupPath::ROOT), [(); 2].map(|()| GroupPath::ROOT.with_instance()));
        let paths = [&one, &one, &other].map(|placement| inner.within(placement));
        let [a, b, c] = paths.each_ref().map(|path| tree.resolve(GroupId::ROOT, path, &DAffine3::IDENTITY));
        assert!(a == b && b != c && tree.parent(c) == GroupId::ROOT);
    }

    #[test]
    fn whole_levels_are_merged_until_the_count_fits() {
        // A binary tree has 2, 4, 8 and 16 groups on its levels, and the first three make 14.
        let mut paths = vec![GroupPath::ROOT];
        (0..15).for_each(|at| paths.extend([within(&paths[at]), within(&paths[at])]));
        let mut tree = GroupTree::new(GroupLimits { count: 29, depth: 9 });
        for path in paths.iter().rev() {
            tree.resolve(GroupId::ROOT, path, &DAffine3::IDENTITY);
        }
        assert_eq!((tree.kept_depth(), tree.ids().count(), tree.has_merged_groups), (3, 14, true));
    }
}
