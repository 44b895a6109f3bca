//! Sorts marks into as few paths, layers and outermost groups as will paint the same picture.
//!
//! A tapering tree changes its pen at every step, and one element a step is more than viewers open.
//! But a mark may move back to an earlier path of its style if it passes nothing that it overlaps,
//! and opaque strokes of one colour may pass each other freely. A coarse grid remembers what is on
//! top in each place.

use std::sync::Arc;

use glam::DVec2;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::long_shapes;
use crate::export::glyphs::GlyphUse;
use crate::export::path_data::{PathData, rounded_width};
use crate::geometry::{Rect, StrokeStyle};
use crate::layout::{Image, Mark, PageStyle, Shape};
use crate::scene::{Color, GroupId, Layer, PageGradient};

/// What a mark is written as.
pub enum Element {
    /// Part of a path, which others of its style may share.
    Shared,
    /// A path of its own.
    Own,
    Glyph(GlyphUse),
}

pub struct Batch {
    place: Place,
    pub style: PageStyle,
    pub content: Content,
}

pub enum Content {
    Path(PathData),
    /// One line that is too long for one path. Its paths are opaque, in a group that has the line's opacity.
    Pieces(PathData),
    Glyphs(Vec<GlyphUse>),
    Image(Arc<Image>),
}

/// What marks must share to be in one batch: the group, whether they are glyphs, stroke, rounded width, caps and joins,
/// fill, fill rule, and the address of the gradient, which the batch keeps alive.
type BatchStyle =
    (GroupId, bool, Option<Color>, u64, StrokeStyle, Option<Color>, bool, Option<*const PageGradient>);

/// `None` for content that takes no further marks.
fn batch_style(style: &PageStyle, content: &Content) -> Option<BatchStyle> {
    let &PageStyle { group, stroke, stroke_style, fill, even_odd, .. } = style;
    let (width, gradient) = (rounded_width(style.width).to_bits(), style.gradient.as_ref().map(Arc::as_ptr));
    let is_glyphs = matches!(content, Content::Glyphs(_));
    (is_glyphs || matches!(content, Content::Path(_))).then_some((
        group,
        is_glyphs,
        stroke,
        width,
        stroke_style,
        fill,
        even_odd,
        gradient,
    ))
}

/// A piece of a layer, a piece of an outermost group within that, and a batch within that. Each is numbered in the order
/// in which they were begun, so places compare in paint order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Place(u64);

impl Place {
    /// Enough, since the batches are full before there are 2^18 of them.
    const BITS: u32 = 21;

    fn new([layer, group, batch]: [u32; 3]) -> Self {
        Self((u64::from(layer) << Self::BITS | u64::from(group)) << Self::BITS | u64::from(batch))
    }

    fn numbers(self) -> [u32; 3] {
        [2, 1, 0].map(|level| (self.0 >> (level * Self::BITS)) as u32 % (1 << Self::BITS))
    }
}

/// The numbers of some pieces or batches, in order.
type Numbers = SmallVec<[u32; 4]>;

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

#[derive(Default)]
pub struct Batches {
    batches: Vec<Batch>,
    /// The pieces of each layer, those of each outermost group by the layer's piece, and the batches by the group's piece.
    layers: FxHashMap<Option<Layer>, Numbers>,
    groups: FxHashMap<(u32, GroupId), Numbers>,
    styles: FxHashMap<(u32, BatchStyle), Numbers>,
    /// The first batch of each group is here instead, since many groups have no other.
    firsts: Vec<Option<u32>>,
    /// How many pieces of layers and of groups there are.
    counts: [usize; 2],
    cells: Vec<CellTop>,
    cell_size: f64,
    /// Marks that count as covering the whole page; and all marks.
    base: CellTop,
    total: CellTop,
    /// Whether there is one batch, of opaque round strokes, which any more of them can join.
    is_open: bool,
    bytes: usize,
}

impl Batches {
    const SIDE: usize = 512;
    /// Not its true size, since a file must be the same on every platform.
    const BATCH_BYTES: usize = 144;
    /// A mark over more cells than this counts as covering the page.
    const WIDE: usize = 4096;

    pub fn new(page: DVec2) -> Self {
        Self { cell_size: page.max_element() / Self::SIDE as f64, ..Self::default() }
    }

    /// Whether it is time to write these out and start anew.
    pub fn is_full(&self) -> bool {
        self.bytes > 32 << 20
    }

    /// In paint order.
    pub fn finish(mut self) -> Vec<Batch> {
        self.batches.sort_unstable_by_key(|batch| batch.place);
        self.batches
    }

    /// `outermost` is the outermost of the mark's groups.
    #[inline]
    pub fn add(&mut self, mark: Mark, outermost: GroupId, element: Element) {
        let index = match (&self.batches[..], &element) {
            ([only], Element::Shared) if self.is_open && only.style == *mark.style => 0,
            _ => self.place(mark, outermost, &element).numbers()[2] as usize,
        };
        match (&mut self.batches[index].content, element) {
            (Content::Glyphs(glyphs), Element::Glyph(glyph)) => glyphs.push(glyph),
            (Content::Path(data), _) => {
                let before = data.bytes();
                data.add(mark.shape);
                self.bytes += data.bytes() - before;
            }
            _ => {}
        }
    }

    fn place(&mut self, mark: Mark, outermost: GroupId, element: &Element) -> Place {
        let color = mark.style.stroke.filter(|color| color.is_opaque() && mark.style.fill.is_none());
        let Rect { min, max } = mark.bounds().inflate(0.5);
        let cell = |at: f64| ((at / self.cell_size) as usize).min(Self::SIDE - 1);
        let (columns, rows) = (cell(min.x)..cell(max.x) + 1, cell(min.y)..cell(max.y) + 1);
        let first = self.batches.is_empty();
        // While strokes of one colour are all there is, nothing can move back past them, so they need no cells.
        let is_more_of_first = color.is_some()
            && self.total.floor(color) == Place::default()
            && self.cells.is_empty()
            && self.counts == [1, 1]
            && self.batches[0].style.layer == mark.style.layer
            && self.groups.contains_key(&(0, outermost));
        let place = if first || is_more_of_first || columns.len() * rows.len() > Self::WIDE {
            let place = self.find(mark, outermost, element, self.total.floor(color));
            self.base.add(place, color);
            place
        } else {
            self.cells.resize(Self::SIDE * Self::SIDE, CellTop::default());
            let spans = rows.map(|row| row * Self::SIDE + columns.start..row * Self::SIDE + columns.end);
            let tops = spans.clone().flat_map(|span| &self.cells[span]);
            let floor = tops.fold(self.base.floor(color), |floor, top| floor.max(top.floor(color)));
            let place = self.find(mark, outermost, element, floor);
            spans.for_each(|span| self.cells[span].iter_mut().for_each(|top| top.add(place, color)));
            place
        };
        self.total.add(place, color);
        let is_round = color.is_some() && mark.style.stroke_style == StrokeStyle::ROUND;
        self.is_open = first
            && is_round
            && matches!((element, &self.batches[0].content), (Element::Shared, Content::Path(_)));
        place
    }

    /// The first place from `floor` on that suits the mark, made if there is none.
    fn find(
        &mut self,
        Mark { style, shape, .. }: Mark,
        outermost: GroupId,
        element: &Element,
        floor: Place,
    ) -> Place {
        let (floors, [layers, groups]) = (floor.numbers(), &mut self.counts);
        let layer = first_from(self.layers.entry(style.layer.clone()).or_default(), floors[0], *layers);
        let floors = if layer == floors[0] { floors } else { [0; 3] };
        let group = first_from(self.groups.entry((layer, outermost)).or_default(), floors[1], *groups);
        let floor = if group == floors[1] { floors[2] } else { 0 };
        (*layers, *groups) = ((*layers).max(layer as usize + 1), (*groups).max(group as usize + 1));
        let fresh = Place::new([layer, group, self.batches.len() as u32]);
        let (style, content) = match (shape, element) {
            (Shape::Image(image), _) => {
                self.bytes += image.cells.len();
                (style.clone(), Content::Image(image.clone()))
            }
            (Shape::Line { runs, .. }, _) if runs.points.len() > long_shapes::MOST_POINTS => {
                let (style, data) = long_shapes::in_pieces(runs, style);
                self.bytes += data.bytes();
                (style, Content::Pieces(data))
            }
            (_, Element::Own) => (style.clone(), Content::Path(PathData::default())),
            (_, Element::Glyph(_)) => (style.clone(), Content::Glyphs(Vec::new())),
            (_, Element::Shared) => (style.clone(), Content::Path(PathData::default())),
        };
        if matches!(element, Element::Shared | Element::Glyph(_))
            && let Some(batch) = self.shared(&style, &content, group, floor)
        {
            return Place::new([layer, group, batch]);
        }
        self.bytes += Self::BATCH_BYTES;
        self.batches.push(Batch { place: fresh, style, content });
        fresh
    }

    /// The first batch from `floor` on, in a piece of an outermost group, that can take such content in this style.
    /// If there is none, the next new batch is noted as one.
    fn shared(&mut self, style: &PageStyle, content: &Content, piece: u32, floor: u32) -> Option<u32> {
        let key = batch_style(style, content)?;
        // Each glyph is an element, so one may join the very batch that it overlaps.
        let floor = floor.saturating_sub(matches!(content, Content::Glyphs(_)).into());
        let (fresh, group) = (self.batches.len() as u32, style.group.index());
        self.firsts.resize(self.firsts.len().max(group + 1), None);
        let first = *self.firsts[group].get_or_insert(fresh);
        let Batch { place, style, content } = self.batches.get(first as usize)?;
        if first >= floor && place.numbers()[1] == piece && batch_style(style, content) == Some(key) {
            return Some(first);
        }
        Some(first_from(self.styles.entry((piece, key)).or_default(), floor, fresh as usize))
            .filter(|&batch| batch < fresh)
    }
}

/// The first of the sorted `indices` that is at least `floor`, or else `fresh`, which joins them.
fn first_from(indices: &mut Numbers, floor: u32, fresh: usize) -> u32 {
    let at = indices.partition_point(|&index| index < floor);
    if at == indices.len() {
        indices.push(fresh as u32);
    }
    indices[at]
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
