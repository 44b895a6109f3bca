//! The groups round a shape, as a list that is linked from the innermost outward.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use glam::DAffine3;

use super::Label;
use crate::limits::grow_stack;
use crate::scene::Text;

/// Two paths are equal only if they are the same object: groups with one name are still different groups.
#[derive(Clone, Default)]
pub struct GroupPath(pub(super) Option<Arc<Link>>);

pub(super) struct Link {
    pub outer: GroupPath,
    pub kind: LinkKind,
    /// The number of links in the path.
    depth: u32,
    /// The serial number of the first tree to meet it outside any reused part, and its node there. That spares the tree a
    /// hash table for the usual case.
    pub node: AtomicU64,
}

pub(super) enum LinkKind {
    Group(Arc<Label>),
    /// One `text`, and the transform from its ems to its shapes. Only the keys of a shape can lie within it.
    Text(Arc<Text>, Box<DAffine3>),
    /// One placement of a part, which sets its groups apart from those of other placements.
    Instance,
    /// A path from within a part, which goes on from the one that placed the part.
    Inner(GroupPath),
    /// The shape is a line that runs on into another group, and cannot be split there.
    Overrun,
}

impl GroupPath {
    pub const ROOT: Self = Self(None);

    #[inline]
    pub fn is_root(&self) -> bool {
        self.0.is_none()
    }

    pub fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    fn with(&self, kind: LinkKind) -> Self {
        Self(Some(Arc::new(Link {
            outer: self.clone(),
            kind,
            depth: self.depth().saturating_add(1),
            node: AtomicU64::new(0),
        })))
    }

    pub fn with_group(&self, label: Arc<Label>) -> Self {
        self.with(LinkKind::Group(label))
    }

    pub fn with_text(&self, text: Arc<Text>, transform: DAffine3) -> Self {
        self.with(LinkKind::Text(text, Box::new(transform)))
    }

    pub(in crate::scene) fn outermost_name(&self) -> Option<Arc<str>> {
        let outward = std::iter::successors(self.0.as_ref(), |link| link.outer.0.as_ref());
        let name = |link: &Arc<Link>| {
            if let LinkKind::Group(label) = &link.kind { Some(label.name.clone()) } else { None }
        };
        outward.filter_map(name).last()
    }

    /// Without its text, if that is the innermost link.
    pub fn outside_text(&self) -> &Self {
        self.0.as_ref().filter(|_| self.text().is_some()).map_or(self, |link| &link.outer)
    }

    pub fn with_instance(&self) -> Self {
        self.with(LinkKind::Instance)
    }

    pub(in crate::scene) fn with_overrun(&self) -> Self {
        match self.0.as_ref().map(|link| &link.kind) {
            Some(LinkKind::Overrun | LinkKind::Text(..)) => self.clone(),
            _ => self.with(LinkKind::Overrun),
        }
    }

    /// The text that the shape belongs to, and its transform.
    #[inline]
    pub fn text(&self) -> Option<(&Arc<Text>, DAffine3)> {
        match &**self.0.as_ref()? {
            Link { kind: LinkKind::Text(text, transform), .. } => Some((text, **transform)),
            Link { kind: LinkKind::Group(label), outer, .. } if label.shape_keys.is_some() => outer.text(),
            _ => None,
        }
    }

    /// This path from within a part, after the one that places the part.
    #[inline]
    pub fn within(&self, outer: &Self) -> Self {
        match (&self.0, &outer.0) {
            (None, None) => Self::ROOT,
            (None, _) => outer.clone(),
            (_, None) => self.clone(),
            (Some(link), _) => match &link.kind {
                LinkKind::Text(text, transform) => {
                    link.outer.within(outer).with_text(text.clone(), **transform)
                }
                LinkKind::Group(label) if self.text().is_some() => {
                    link.outer.within(outer).with_group(label.clone())
                }
                _ => outer.with(LinkKind::Inner(self.clone())),
            },
        }
    }

    /// The same for a shape that has been moved.
    pub fn placed(self, by: DAffine3) -> Self {
        match self.0.as_ref().zip(self.text()) {
            Some((link, _)) if let LinkKind::Group(label) = &link.kind => {
                link.outer.clone().placed(by).with_group(label.clone())
            }
            Some((link, (text, transform))) => link.outer.with_text(text.clone(), by * transform),
            None => self,
        }
    }

    /// Its innermost group, opened again within `outer`. It is still the same group if it was there before.
    pub fn reopened(&self, outer: &Self) -> Self {
        match self.0.as_deref() {
            Some(link @ Link { kind: LinkKind::Group(label), .. }) if link.outer != *outer => {
                outer.with_group(label.clone())
            }
            _ => self.clone(),
        }
    }
}

impl PartialEq for GroupPath {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl std::fmt::Debug for GroupPath {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("GroupPath").field("depth", &self.depth()).finish()
    }
}

impl Drop for Link {
    /// Groups can nest a million deep.
    fn drop(&mut self) {
        let is_last = |path: &GroupPath| path.0.as_ref().is_some_and(|link| Arc::strong_count(link) == 1);
        if is_last(&self.outer) || matches!(self.kind, LinkKind::Inner(_)) {
            grow_stack(|| (self.outer, self.kind) = (GroupPath::ROOT, LinkKind::Instance));
        }
    }
}
