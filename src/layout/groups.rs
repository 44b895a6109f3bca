//! Gives a layout's marks their groups, for the formats that hold them.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use super::Layout;
use crate::error::{Result, Warning, Warnings, counted};
use crate::scene::{Content, GroupLimits, GroupTree, Instance};

impl Layout<'_> {
    /// The same, with styles that tell their groups and texts.
    pub fn with_groups(&self, limits: GroupLimits) -> Result<Self> {
        let mut tree = GroupTree::new(limits);
        tree.survey(&Instance::whole(self.scene.root()), &|instance| self.select_lod(instance), self.budget)?;
        Ok(self.with_group_tree(tree))
    }

    /// The same, with a tree that grows as its groups are met.
    pub fn with_group_tree(&self, tree: GroupTree) -> Self {
        Self {
            groups: self.scene.root().summary.has_groups.then(|| Rc::new(RefCell::new(tree))),
            ..self.clone()
        }
    }

    /// `None` if the scene has no groups and no text, or they have not been asked for. Do not hold it during a walk.
    pub fn groups(&self) -> Option<Ref<'_, GroupTree>> {
        self.groups.as_ref().map(|tree| tree.borrow())
    }

    /// Says what a file has lost of them, once it has been written. `kept_depth` is the most that it could hold, if that
    /// was less than the tree has.
    pub fn warn_of_groups(&self, limits: GroupLimits, kept_depth: Option<usize>, warnings: &mut Warnings) {
        let Some(tree) = self.groups() else { return };
        if tree.has_lost_texts {
            let most = counted(limits.count, "text");
            warnings.push(Warning::new(format!(
                "there are over {most}, so some are only shapes, without their words"
            )));
        }
        if limits.depth == 0 {
            return;
        }
        self.warn_of_merged_groups(limits, kept_depth, warnings);
        if let Some(first) = tree.overrun {
            let message = match tree.content(tree.shown(first)) {
                Content::Group(label) if label.shape_keys.is_some() => {
                    format!(
                        "the line {:?} runs on into another, whose id only --scene-version 2 keeps",
                        label.name
                    )
                }
                Content::Group(label) => {
                    format!(
                        "a line runs on from the group {:?} into another, and stays whole in the first",
                        label.name
                    )
                }
                _ => "a line runs on into a group, and stays whole outside it".to_owned(),
            };
            warnings.push(
                Warning::new(message).note(
                    "only an opaque line with round caps and joins can be split without a visible joint",
                ),
            );
        }
    }

    /// The part of that which concerns their number and their depth.
    pub fn warn_of_merged_groups(
        &self,
        limits: GroupLimits,
        kept_depth: Option<usize>,
        warnings: &mut Warnings,
    ) {
        let Some(tree) = self.groups() else { return };
        if tree.has_merged_groups || kept_depth.is_some() {
            let depth = kept_depth.unwrap_or(tree.kept_depth());
            let message = match depth {
                0 => "there are too many groups, so none is kept".to_owned(),
                _ => format!("groups more than {depth} deep are merged into those around them"),
            };
            warnings.push(Warning::new(message).note(match kept_depth {
                Some(_) => "depth or paint order cuts them into more pieces than viewers open".to_owned(),
                None if limits.count == usize::MAX => {
                    format!("this format holds groups up to {} deep", limits.depth)
                }
                None => format!(
                    "this format holds {}, up to {} deep",
                    counted(limits.count, "group"),
                    limits.depth
                ),
            }));
        }
    }
}
