//! Sorts marks into as few paths, layers and outermost groups as will paint the same picture.
//!
//! A tapering tree changes its pen at every step, and one element a step is more than viewers open.
//! But a mark may move back to an earlier path of its style if it passes nothing that it overlaps,
//! and opaque strokes of one colour may pass each other freely.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::long_shapes;
use super::overlap_grid::{OverlapGrid, Place};
use crate::export::glyphs::GlyphUse;
use crate::export::path_data::{PathData, rounded_width};
use crate::geometry::{Rect, StrokeStyle};
use crate::layout::{Image, Layout, Mark, PageStyle, Shape};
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

/// The numbers of some pieces or batches, in order.
type Numbers = SmallVec<[u32; 4]>;

/// The latest marks, as far back as they share a layer and an outermost group. Nothing cuts through those, so they stay
/// in one piece of each.
struct Run {
    outermost: GroupId,
    layer: Option<Layer>,
    pieces: Place,
    /// The batches from this one on hold only its marks.
    first_batch: usize,
    bounds: Rect,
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
    grid: OverlapGrid,
    run: Option<Run>,
    /// In 3D, depth cuts most groups anyway, and raising their runs would only make more pieces.
    has_runs: bool,
    /// Whether there is one batch, of opaque round strokes, which any more of them can join.
    is_open: bool,
    bytes: usize,
}

impl Batches {
    /// Not its true size, since a file must be the same on every platform.
    const BATCH_BYTES: usize = 144;

    pub fn new(layout: &Layout) -> Self {
        Self { grid: OverlapGrid::new(layout.page.size), has_runs: layout.is_flat(), ..Self::default() }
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
        let (bounds, layer, first) = (mark.bounds().inflate(0.5), &mark.style.layer, self.batches.is_empty());
        // While strokes of one colour are all there is, nothing can move back past them, so they need no cells.
        let is_more_of_first = color.is_some()
            && self.grid.floor(None, color) == Place::default()
            && self.counts == [1, 1]
            && self.batches[0].style.layer == *layer
            && self.groups.contains_key(&(0, outermost));
        let cells = if first || is_more_of_first { None } else { self.grid.cells(bounds) };
        let mut floor = self.grid.floor(cells, color);
        let run = self.run.take().filter(|run| run.outermost == outermost && run.layer == *layer);
        match &run {
            Some(run) if floor.pieces() > run.pieces => floor = self.raise(run),
            Some(run) => floor = floor.max(run.pieces),
            None => {}
        }
        let (first_batch, place) = (self.batches.len(), self.find(mark, outermost, element, floor));
        self.grid.add(cells, place, color);
        self.run = match run {
            Some(run) => Some(Run { pieces: place.pieces(), bounds: run.bounds.union(bounds), ..run }),
            None if outermost == GroupId::ROOT || !self.has_runs => None,
            None => {
                Some(Run { outermost, layer: layer.clone(), pieces: place.pieces(), first_batch, bounds })
            }
        };
        let is_round = color.is_some() && mark.style.stroke_style == StrokeStyle::ROUND;
        self.is_open = first
            && is_round
            && matches!((element, &self.batches[0].content), (Element::Shared, Content::Path(_)));
        place
    }

    /// Moves a run's batches above all others, which they may since they were drawn last. Returns the place after them.
    fn raise(&mut self, run: &Run) -> Place {
        let [layer, group, _] = self.pieces(&run.layer, run.outermost, self.grid.floor(None, None));
        for (index, batch) in self.batches.iter_mut().enumerate().skip(run.first_batch) {
            let key = batch_style(&batch.style, &batch.content).map(|key| (batch.place.numbers()[1], key));
            if let Some(numbers) = key.and_then(|key| self.styles.get_mut(&key)) {
                numbers.truncate(numbers.partition_point(|&number| (number as usize) < run.first_batch));
            }
            batch.place = Place::new([layer, group, index as u32]);
        }
        let top = self.batches.len() as u32;
        self.grid.add(self.grid.cells(run.bounds), Place::new([layer, group, top - 1]), None);
        Place::new([layer, group, top])
    }

    /// The first pieces of a layer and of an outermost group from `floor` on, made if there are none, and the first
    /// batch there that is not under `floor`.
    fn pieces(&mut self, layer: &Option<Layer>, outermost: GroupId, floor: Place) -> [u32; 3] {
        let (floors, [layers, groups]) = (floor.numbers(), &mut self.counts);
        let layer = first_from(self.layers.entry(layer.clone()).or_default(), floors[0], *layers);
        let floors = if layer == floors[0] { floors } else { [0; 3] };
        let group = first_from(self.groups.entry((layer, outermost)).or_default(), floors[1], *groups);
        (*layers, *groups) = ((*layers).max(layer as usize + 1), (*groups).max(group as usize + 1));
        [layer, group, if group == floors[1] { floors[2] } else { 0 }]
    }

    /// The first place from `floor` on that suits the mark, made if there is none.
    fn find(
        &mut self,
        Mark { style, shape, .. }: Mark,
        outermost: GroupId,
        element: &Element,
        floor: Place,
    ) -> Place {
        let [layer, group, floor] = self.pieces(&style.layer, outermost, floor);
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
            (_, Element::Glyph(_)) => (style.clone(), Content::Glyphs(Vec::new())),
            (_, Element::Own | Element::Shared) => (style.clone(), Content::Path(PathData::default())),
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
