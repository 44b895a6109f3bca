//! Intersects nested clip paths, and the view box, into the region in which shapes show.

use std::cell::RefCell;
use std::rc::Rc;

use glam::DAffine2;
use usvg::Node;

use super::curves::{affine, flattened_in_scene};
use crate::error::Result;
use crate::geometry::{Clip, ContourList, Region};
use crate::limits::{Budget, grow_stack};

/// Where shapes show.
pub struct ClipRegion {
    pub clip: Clip,
    /// The clip path last used within it. Some programs give each element the same one.
    latest: RefCell<Option<(*const usvg::ClipPath, DAffine2, Rc<Self>)>>,
}

impl ClipRegion {
    pub fn new(clip: Clip) -> Self {
        Self { clip, latest: RefCell::default() }
    }

    /// What is left of this within a clip path.
    pub fn within(&self, path: &usvg::ClipPath, transform: DAffine2, budget: &Budget) -> Result<Rc<Self>> {
        if let Some((known, placed, region)) = &*self.latest.borrow()
            && (*known, *placed) == (std::ptr::from_ref(path), transform)
        {
            return Ok(region.clone());
        }
        let outer =
            path.clip_path().map(|outer| grow_stack(|| self.within(outer, transform, budget))).transpose()?;
        let mut rings = ContourList::default();
        let own_transform = transform * affine(path.transform());
        outer.as_deref().unwrap_or(self).gather(path.root(), own_transform, &mut rings, budget)?;
        let region = Rc::new(Self::new(Clip::of(&Region::of(rings.view(), false), self.clip.tolerance)));
        self.latest.replace(Some((path, transform, region.clone())));
        Ok(region)
    }

    /// Adds the rings of what shows of each shape in a clip path's group.
    fn gather(
        &self,
        group: &usvg::Group,
        outer: DAffine2,
        rings: &mut ContourList,
        budget: &Budget,
    ) -> Result<()> {
        let transform = outer * affine(group.transform());
        let narrowed = group.clip_path().map(|path| self.within(path, transform, budget)).transpose()?;
        let region = narrowed.as_deref().unwrap_or(self);
        for node in group.children() {
            budget.check()?;
            match node {
                Node::Group(inner) => grow_stack(|| region.gather(inner, transform, rings, budget))?,
                Node::Path(path) if path.is_visible() => {
                    let own = flattened_in_scene(path.data(), transform, self.clip.tolerance)?;
                    let even_odd = path.fill().is_some_and(|fill| fill.rule() == usvg::FillRule::EvenOdd);
                    let shown = region.clip.region(own.view(), even_odd).rings();
                    shown.view().iter().for_each(|ring| rings.push(ring.iter().copied()));
                }
                _ => {}
            }
        }
        Ok(())
    }
}
