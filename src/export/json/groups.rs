//! Lists the groups and texts, and gives each shape the keys that say what it belongs to.

use std::io::Write;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use serde_json::json;

use super::numbers::{Buffer, Numbers};
use crate::error::Result;
use crate::layout::Layout;
use crate::options::SceneVersion;
use crate::scene::{Content, Datum, GroupId, GroupTree, Label, NodeId};

#[derive(Default)]
pub struct Memberships {
    /// By [`GroupId::index`]: the place in the list, and the label if that stands for the keys of a shape.
    groups: Vec<(Option<usize>, Option<Arc<Label>>)>,
    node_count: usize,
}

impl Memberships {
    /// Writes the list, if there are groups. All of them must have been met.
    pub fn write(
        layout: &Layout,
        version: SceneVersion,
        numbers: Numbers,
        out: &mut dyn Write,
    ) -> Result<Self> {
        let node_count = layout.scene.skeleton.as_ref().map_or(0, |skeleton| skeleton.nodes.len());
        let Some(tree) = layout.groups() else { return Ok(Self { node_count, ..Self::default() }) };
        let (mut groups, mut listed) = (vec![(None, None); tree.id_count()], 0);
        for id in tree.ids() {
            let parent = groups[tree.parent(id).index()].0;
            // Version 1 has no placements, so one with an id becomes a group.
            if let Content::Group(label) = tree.content(id)
                && label
                    .shape_keys
                    .as_ref()
                    .is_some_and(|keys| !keys.is_placement || version != SceneVersion::One)
            {
                groups[id.index()] = (parent, Some(label.clone()));
                continue;
            }
            write!(out, "{}\n    {{", if listed == 0 { "  \"groups\": [" } else { "," })?;
            write_content(&tree, id, numbers, out)?;
            write!(out, ",\"parent\":{}}}", json!(parent))?;
            (groups[id.index()].0, listed) = (Some(listed), listed + 1);
        }
        write!(out, "{}", if listed > 0 { "\n  ],\n" } else { "" })?;
        Ok(Self { groups, node_count })
    }

    /// Puts a shape's `group`, `id`, `data` and `node`, each after a comma.
    #[inline]
    pub fn put(&self, group: GroupId, node: Option<NodeId>, text: &mut Buffer) {
        if let Some((place, label)) = self.groups.get(group.index()) {
            place.iter().for_each(|&place| text.index(",\"group\":", place));
            label.iter().flat_map(|label| &label.shape_keys).for_each(|keys| text.put(&keys.json));
        }
        if let Some(node) = node.filter(|node| node.index() < self.node_count) {
            text.index(",\"node\":", node.index());
        }
    }
}

fn write_content(
    tree: &GroupTree,
    id: GroupId,
    numbers: Numbers,
    out: &mut dyn Write,
) -> std::io::Result<()> {
    match tree.content(id) {
        Content::Group(label) => {
            write!(out, "\"name\":{}", json!(label.name))?;
            for (at, (key, value)) in label.data.iter().enumerate() {
                write!(out, "{}{}:", if at == 0 { ",\"data\":{" } else { "," }, json!(key))?;
                if let Datum::Text(text) = value {
                    write!(out, "{}", json!(text))
                } else {
                    write!(out, "{value}")
                }?;
            }
            write!(out, "{}", if label.data.is_empty() { "" } else { "}" })
        }
        Content::Text(text, transform) => {
            let ([left, right], height) = (text.span(), text.lines.first().map_or(0.0, |line| line.origin.y));
            let [origin, x, y] =
                numbers.plane(**transform * DAffine3::from_translation(DVec3::new(left, height, 0.0)));
            let (words, width) = (json!(text.string), numbers.relative(1.0).round(right - left));
            write!(out, "\"text\":{words},\"origin\":{origin},\"axes\":[{x},{y}],\"width\":{width}")
        }
        Content::Unnamed => Ok(()),
    }
}
