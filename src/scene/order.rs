//! Sorts shapes by the z-index of `with-order`, into plain paint order. An instanced part is split into one subpart for
//! each z-index in it, so that it stays shared.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::part::Item;
use super::{Builder, Part, Pen, Placement, ZIndex};
use crate::error::Result;
use crate::limits::{Budget, grow_stack};

/// The same drawing with its shapes sorted, and no z-index left in it.
pub fn sorted_by_z(root: Arc<Part>, budget: &Budget) -> Result<Arc<Part>> {
    if !root.summary.has_z_index {
        return Ok(root);
    }
    let mut sorter = Sorter { known: FxHashMap::default(), budget };
    Ok(assembled(&root, &sorter.pieces(&root, ZIndex::of(0.0))?))
}

/// A z-index, an item, and the subpart that has that z-index if the item places a part that was split.
type Piece<'a> = (ZIndex, &'a Item, Option<Arc<Part>>);
type Subparts = Rc<[(ZIndex, Arc<Part>)]>;

struct Sorter<'a> {
    /// By the part, and the z-index that it inherits.
    known: FxHashMap<(*const Part, ZIndex), Subparts>,
    budget: &'a Budget,
}

impl Sorter<'_> {
    fn pieces<'a>(&mut self, part: &'a Part, outer: ZIndex) -> Result<Vec<Piece<'a>>> {
        let mut pieces = Vec::new();
        for item in &part.items {
            self.budget.check()?;
            let order = item.pen().z_index.unwrap_or(outer);
            match item {
                Item::Placed(inner, _) if inner.summary.has_z_index => {
                    let subparts = grow_stack(|| self.subparts(inner, order))?;
                    pieces.extend(subparts.iter().map(|(z, subpart)| (*z, item, Some(subpart.clone()))));
                }
                _ => pieces.push((order, item, None)),
            }
        }
        pieces.sort_by_key(|(order, ..)| *order);
        Ok(pieces)
    }

    fn subparts(&mut self, part: &Arc<Part>, outer: ZIndex) -> Result<Subparts> {
        let key = (Arc::as_ptr(part), outer);
        if let Some(subparts) = self.known.get(&key) {
            return Ok(subparts.clone());
        }
        let pieces = self.pieces(part, outer)?;
        let subparts = pieces.chunk_by(|a, b| a.0 == b.0).map(|alike| (alike[0].0, assembled(part, alike)));
        Ok(self.known.entry(key).or_insert(subparts.collect()).clone())
    }
}

fn assembled(part: &Part, pieces: &[Piece]) -> Arc<Part> {
    let mut builder = Builder::default();
    for (_, item, subpart) in pieces {
        let pen = Pen { z_index: None, ..item.pen().clone() };
        if let Item::Placed(whole, placement) = item {
            builder.place(subpart.as_ref().unwrap_or(whole), Placement { pen, ..**placement });
        } else {
            builder.copy(part, item, pen);
        }
    }
    builder.finish()
}
