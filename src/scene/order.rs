//! Settles `with-order` into plain paint order. A reused part is split into one part for each order in it.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::part::Item;
use super::{Builder, Order, Part, Pen, Placement};
use crate::error::Result;
use crate::limits::{Budget, grow_stack};

/// The same drawing with its shapes sorted, and no orders left in it.
pub fn sorted_by_z(root: Arc<Part>, budget: &Budget) -> Result<Arc<Part>> {
    if !root.summary.has_orders {
        return Ok(root);
    }
    let mut sorter = Sorter { split: FxHashMap::default(), budget };
    Ok(assembled(&root, &sorter.pieces(&root, Order::of(0.0))?))
}

/// An item of a part, and the share of the part that it places, if it places one.
type Piece<'a> = (Order, &'a Item, Option<Arc<Part>>);
type Shares = Rc<[(Order, Arc<Part>)]>;

struct Sorter<'a> {
    /// By the part, and the order that it inherits.
    split: FxHashMap<(*const Part, Order), Shares>,
    budget: &'a Budget,
}

impl Sorter<'_> {
    fn pieces<'a>(&mut self, part: &'a Part, outer: Order) -> Result<Vec<Piece<'a>>> {
        let mut pieces = Vec::new();
        for item in &part.items {
            self.budget.check()?;
            let order = item.pen().order.unwrap_or(outer);
            match item {
                Item::Placed(inner, _) if inner.summary.has_orders => {
                    let shares = grow_stack(|| self.shares(inner, order))?;
                    pieces.extend(shares.iter().map(|(order, share)| (*order, item, Some(share.clone()))));
                }
                _ => pieces.push((order, item, None)),
            }
        }
        pieces.sort_by_key(|(order, ..)| *order);
        Ok(pieces)
    }

    fn shares(&mut self, part: &Arc<Part>, outer: Order) -> Result<Shares> {
        let key = (Arc::as_ptr(part), outer);
        if let Some(shares) = self.split.get(&key) {
            return Ok(shares.clone());
        }
        let pieces = self.pieces(part, outer)?;
        let shares = pieces.chunk_by(|a, b| a.0 == b.0).map(|alike| (alike[0].0, assembled(part, alike)));
        Ok(self.split.entry(key).or_insert(shares.collect()).clone())
    }
}

fn assembled(part: &Part, pieces: &[Piece]) -> Arc<Part> {
    let mut builder = Builder::default();
    for (_, item, share) in pieces {
        let pen = Pen { order: None, ..item.pen().clone() };
        match item {
            Item::Placed(whole, placement) => {
                builder.place(share.as_ref().unwrap_or(whole), Placement { pen, ..**placement })
            }
            _ => builder.copy(part, item, pen),
        }
    }
    builder.finish()
}
