//! Finds the groups of a picture before it is written, so that it is known how deep they can be kept.

use super::{GroupId, GroupPath, GroupTree};
use crate::error::Result;
use crate::limits::{Budget, grow_stack};
use crate::scene::part::Item;
use crate::scene::{Detail, Instance, Placement};

impl GroupTree {
    /// Adds all that a walk with this level of detail will meet.
    pub fn survey(
        &mut self,
        whole: &Instance,
        select_lod: &impl Fn(&Instance) -> Detail,
        budget: &Budget,
    ) -> Result<()> {
        self.survey_from(GroupId::ROOT, whole, select_lod, budget)
    }

    fn survey_from(
        &mut self,
        start: GroupId,
        Instance { part, placement }: &Instance,
        select_lod: &impl Fn(&Instance) -> Detail,
        budget: &Budget,
    ) -> Result<()> {
        if !part.summary.has_groups || self.is_closed(start, part.summary.has_text) {
            return Ok(());
        }
        for item in &part.items {
            budget.check()?;
            let Item::Placed(part, inner) = item else {
                self.resolve(start, &item.pen().groups, &placement.transform);
                continue;
            };
            let instance = Instance { part, placement: placement.then(inner).without_groups() };
            let detail = select_lod(&instance);
            if !matches!(detail, Detail::Nothing) {
                let start = self.resolve(start, &inner.pen.groups, &placement.transform);
                if let Detail::All = detail {
                    grow_stack(|| self.survey_from(start, &instance, select_lod, budget))?;
                }
            }
        }
        Ok(())
    }
}

impl Placement {
    /// A walk follows groups in its tree, which is cheaper than joining their paths.
    #[inline]
    pub(in crate::scene) fn without_groups(mut self) -> Self {
        self.pen.groups = GroupPath::ROOT;
        self
    }
}
