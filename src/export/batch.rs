//! Sorts marks into as few paths and layer groups as will paint the same picture.
//!
//! A tapering tree changes its pen at every step, and one element a step is more than viewers open.
//! But a mark may move back to an earlier path of its style if it passes nothing that it overlaps,
//! and opaque strokes of one colour may pass each other freely. A coarse grid remembers what is on
//! top in each place.

use std::sync::Arc;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::path_data::PathData;
use crate::geometry::{Cap, Contours, Rect, StrokeStyle};
use crate::layout::{Image, Mark, PageStyle, Shape};
use crate::scene::{Color, Layer};

#[derive(Default)]
pub struct Group {
    pub layer: Option<Layer>,
    pub batches: Vec<Batch>,
    /// The batches of each style, in order.
    by_style: FxHashMap<BatchStyle, Vec<u32>>,
}

pub enum Batch {
    Path(PageStyle, PathData),
    /// One line that is too long for one path. Its paths are opaque, in a group that has the line's opacity.
    OpacityGroup(PageStyle, PathData),
    Image(Arc<Image>),
}

/// What styles must share to be written alike: stroke, rounded width, caps and joins, fill, and fill rule.
type BatchStyle = (Option<Color>, u64, StrokeStyle, Option<Color>, bool);

/// A group and a batch in it: places compare in paint order.
type BatchIndex = (u32, u32);

/// The first place that is above everything in one cell.
#[derive(Clone, Copy, Default)]
struct CellTop {
    above_all: BatchIndex,
    /// If the top mark is an opaque stroke, its colour, and the first place above all other marks.
    color: Option<Color>,
    above_others: BatchIndex,
}

impl CellTop {
    /// The first place that a mark may take here. `color` is its colour, if it is an opaque stroke.
    #[inline]
    fn floor(&self, color: Option<Color>) -> BatchIndex {
        if color.is_some() && color == self.color { self.above_others } else { self.above_all }
    }

    #[inline]
    fn add(&mut self, (group, batch): BatchIndex, color: Option<Color>) {
        self.above_others = self.floor(color);
        self.above_all = self.above_all.max((group, batch + 1));
        self.color = color;
    }
}

#[derive(Default)]
pub struct Batches {
    pub groups: Vec<Group>,
    by_layer: FxHashMap<Option<Layer>, Vec<u32>>,
    cells: Vec<CellTop>,
    cell_size: f64,
    /// Marks that count as covering the whole page; and all marks.
    base: CellTop,
    total: CellTop,
    /// The place of the last mark, while all marks so far have shared it.
    only: Option<(PageStyle, BatchIndex)>,
    bytes: usize,
}

impl Batches {
    const SIDE: usize = 512;
    /// Not its true size, since a file must be the same on every platform.
    const BATCH_BYTES: usize = 144;
    /// A mark over more cells than this counts as covering the page.
    const WIDE: usize = 4096;
    /// libxml2 reads no attribute of over 10 MB, and a point takes up to 20 bytes.
    const LONGEST_LINE: usize = 450_000;

    pub fn new(page: DVec2) -> Self {
        Self { cell_size: page.max_element() / Self::SIDE as f64, ..Self::default() }
    }

    /// Whether it is time to write these out and start anew.
    pub fn is_full(&self) -> bool {
        self.bytes > 32 << 20
    }

    #[inline]
    pub fn add(&mut self, mark: Mark) {
        let (group, batch) = match &self.only {
            Some((style, place)) if style == mark.style && style.stroke_style == StrokeStyle::ROUND => *place,
            _ => self.place(mark),
        };
        if let Batch::Path(_, data) = &mut self.groups[group as usize].batches[batch as usize] {
            let before = data.bytes();
            data.add(mark.shape);
            self.bytes += data.bytes() - before;
        }
    }

    fn place(&mut self, mark: Mark) -> BatchIndex {
        let color = mark.style.stroke.filter(|color| color.is_opaque() && mark.style.fill.is_none());
        let Rect { min, max } = mark.bounds().inflate(0.5);
        let cell = |at: f64| ((at / self.cell_size) as usize).min(Self::SIDE - 1);
        let (columns, rows) = (cell(min.x)..cell(max.x) + 1, cell(min.y)..cell(max.y) + 1);
        let first = self.groups.is_empty();
        let place = if first || columns.len() * rows.len() > Self::WIDE {
            let place = self.find(mark, self.total.floor(color));
            self.base.add(place, color);
            place
        } else {
            self.cells.resize(Self::SIDE * Self::SIDE, CellTop::default());
            let spans = rows.map(|row| row * Self::SIDE + columns.start..row * Self::SIDE + columns.end);
            let tops = spans.clone().flat_map(|span| &self.cells[span]);
            let floor = tops.fold(self.base.floor(color), |floor, top| floor.max(top.floor(color)));
            let place = self.find(mark, floor);
            spans.for_each(|span| self.cells[span].iter_mut().for_each(|top| top.add(place, color)));
            place
        };
        self.total.add(place, color);
        self.only = (first && color.is_some()).then(|| (mark.style.clone(), place));
        place
    }

    /// The first place from `floor` on that has the mark's layer and style, made if there is none.
    fn find(&mut self, mark: Mark, floor: BatchIndex) -> BatchIndex {
        let style = mark.style;
        let groups = self.by_layer.entry(style.layer.clone()).or_default();
        let group = first_from(groups, floor.0, self.groups.len());
        if group as usize == self.groups.len() {
            self.groups.push(Group { layer: style.layer.clone(), ..Group::default() });
        }
        let Group { batches, by_style, .. } = &mut self.groups[group as usize];
        if let Shape::Image(image) = mark.shape {
            self.bytes += image.cells.len();
            batches.push(Batch::Image(image.clone()));
            return (group, batches.len() as u32 - 1);
        }
        if let Shape::Line { runs, .. } = mark.shape
            && runs.points.len() > Self::LONGEST_LINE
            && style.stroke_style.cap != Cap::Square
        {
            let mut data = PathData::default();
            // Pieces share a step, so that the corner between them is a true one. Square caps would jut out there.
            for run in runs.iter() {
                for first in (0..run.len().saturating_sub(2).max(1)).step_by(4096) {
                    let piece = Contours::one(&run[first..run.len().min(first + 4098)]);
                    data.add(Shape::Line { runs: piece, continues: false });
                }
            }
            self.bytes += data.bytes();
            batches.push(Batch::OpacityGroup(style.clone(), data));
            return (group, batches.len() as u32 - 1);
        }
        let width = rounded_width(style.width).to_bits();
        let key = (style.stroke, width, style.stroke_style, style.fill, style.even_odd);
        let alike = by_style.entry(key).or_default();
        let batch = first_from(alike, if group == floor.0 { floor.1 } else { 0 }, batches.len());
        if batch as usize == batches.len() {
            self.bytes += Self::BATCH_BYTES;
            batches.push(Batch::Path(style.clone(), PathData::default()));
        }
        (group, batch)
    }
}

/// The first of the sorted `indices` that is at least `floor`, or else `fresh`, which joins them.
fn first_from(indices: &mut Vec<u32>, floor: u32, fresh: usize) -> u32 {
    let at = indices.partition_point(|&index| index < floor);
    if at == indices.len() {
        indices.push(fresh as u32);
    }
    indices[at]
}

/// A stroke's width as it is written: to a hundredth of a pixel, and finer for the thinnest.
pub fn rounded_width(width: f64) -> f64 {
    let steps = if width < 0.2 { 1e4 } else { 100.0 };
    (width * steps).round().max(1.0) / steps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_opaque_stroke_of_the_same_colour_may_pass_another() {
        let mut cell = CellTop::default();
        cell.add((0, 2), None);
        cell.add((0, 5), Some(Color::BLACK));
        assert_eq!(cell.floor(Some(Color::BLACK)), (0, 3));
        assert_eq!(cell.floor(Some(Color::WHITE)), (0, 6));
        assert_eq!(cell.floor(None), (0, 6));
    }

    #[test]
    fn thin_widths_keep_more_digits_and_never_round_to_nothing() {
        assert_eq!([1.234, 0.12341, 0.0].map(rounded_width), [1.23, 0.1234, 0.0001]);
    }
}
