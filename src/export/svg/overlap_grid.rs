//! A coarse grid over the page that remembers what is on top, and so how far back in the paint order a mark may move.

use std::ops::Range;

use glam::DVec2;

use crate::geometry::Rect;
use crate::scene::Color;

/// A piece of a layer, a piece of an outermost group within that, and a batch within that. Each is numbered in the order
/// in which they were begun, so places compare in paint order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(u64);

impl Place {
    /// Enough, since the batches are full before there are 2^18 of them.
    const BITS: u32 = 21;

    pub fn new([layer, group, batch]: [u32; 3]) -> Self {
        Self((u64::from(layer) << Self::BITS | u64::from(group)) << Self::BITS | u64::from(batch))
    }

    pub fn numbers(self) -> [u32; 3] {
        [2, 1, 0].map(|level| (self.0 >> (level * Self::BITS)) as u32 % (1 << Self::BITS))
    }

    /// The first place in its pieces.
    #[inline]
    pub fn pieces(self) -> Self {
        Self(self.0 >> Self::BITS << Self::BITS)
    }
}

/// The first place that is above everything in one cell.
#[derive(Clone, Copy, Default)]
struct CellTop {
    above_all: Place,
    /// If the top mark is an opaque stroke, its colour, and the first place above all other marks.
    color: Option<Color>,
    above_others: Place,
}

impl CellTop {
    /// The first place that a mark may take here. `color` is its colour, if it is an opaque stroke.
    #[inline]
    fn floor(&self, color: Option<Color>) -> Place {
        if color.is_some() && color == self.color { self.above_others } else { self.above_all }
    }

    #[inline]
    fn add(&mut self, place: Place, color: Option<Color>) {
        self.above_others = self.floor(color);
        self.above_all = self.above_all.max(Place(place.0 + 1));
        self.color = color;
    }
}

/// A block of the grid: its first column and row, and its last.
#[derive(Clone, Copy)]
pub struct Cells([usize; 4]);

impl Cells {
    /// The indices of its cells, row by row.
    fn rows(self) -> impl Iterator<Item = Range<usize>> {
        let Self([left, top, right, bottom]) = self;
        (top..bottom + 1).map(move |row| row * OverlapGrid::SIDE + left..row * OverlapGrid::SIDE + right + 1)
    }
}

/// Where cells are `None`, a mark counts as covering the page. A colour is that of an opaque stroke.
#[derive(Default)]
pub struct OverlapGrid {
    /// Empty until a mark needs them.
    tops: Vec<CellTop>,
    cell_size: f64,
    /// Marks that count as covering the page; and all marks.
    base: CellTop,
    total: CellTop,
}

impl OverlapGrid {
    const SIDE: usize = 512;
    /// A mark over more cells than this counts as covering the page.
    const WIDE: usize = 4096;

    pub fn new(page: DVec2) -> Self {
        Self { cell_size: page.max_element() / Self::SIDE as f64, ..Self::default() }
    }

    #[inline]
    pub fn cells(&self, Rect { min, max }: Rect) -> Option<Cells> {
        let cell = |at: f64| ((at / self.cell_size) as usize).min(Self::SIDE - 1);
        let block @ [left, top, right, bottom] = [min.x, min.y, max.x, max.y].map(cell);
        ((left..right + 1).len() * (top..bottom + 1).len() <= Self::WIDE).then_some(Cells(block))
    }

    /// The first place that a mark may take.
    #[inline]
    pub fn floor(&self, cells: Option<Cells>, color: Option<Color>) -> Place {
        let Some(cells) = cells else { return self.total.floor(color) };
        let tops = cells.rows().filter_map(|row| self.tops.get(row)).flatten();
        tops.fold(self.base.floor(color), |floor, top| floor.max(top.floor(color)))
    }

    #[inline]
    pub fn add(&mut self, cells: Option<Cells>, place: Place, color: Option<Color>) {
        self.total.add(place, color);
        let Some(cells) = cells else { return self.base.add(place, color) };
        self.tops.resize(Self::SIDE * Self::SIDE, CellTop::default());
        cells.rows().for_each(|row| self.tops[row].iter_mut().for_each(|top| top.add(place, color)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_opaque_stroke_of_the_same_colour_may_pass_another() {
        let mut cell = CellTop::default();
        cell.add(Place(2), None);
        cell.add(Place(5), Some(Color::BLACK));
        assert_eq!(
            [Some(Color::BLACK), Some(Color::WHITE), None].map(|color| cell.floor(color).0),
            [3, 6, 6]
        );
    }
}
