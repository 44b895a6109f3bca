//! Sorts a picture's marks into the lines of each pen, and the occluders that hide lines.

use std::collections::BTreeSet;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::Path;
use super::occlusion::Occluder;
use super::pen::is_note;
use crate::error::Result;
use crate::geometry::{ContourList, Contours, PolygonIndex, Region, Tolerance, closed, hatch};
use crate::layout::{Layout, Mark, Medium, PageStyle, Shape};
use crate::options::{Hatch, Length, Options};
use crate::scene::{Color, Layer, Role};

/// All that one pen has to draw. Each path comes with the number of occluders that were painted before it.
pub(super) struct PenPaths {
    pub layer: Option<Layer>,
    pub color: Color,
    pub paths: Vec<(Path, usize)>,
    pub links: Vec<(Path, usize)>,
    /// The least spacing of its hatching.
    pub spacing: f64,
}

pub(super) struct Gathered {
    pub pens: Vec<PenPaths>,
    pub occluders: Vec<Occluder>,
    /// A layer whose strokes all erase, if there is one.
    pub erasing: Option<Layer>,
}

pub(super) fn gather(layout: &Layout, options: &Options) -> Result<Gathered> {
    let marks = layout.for_medium(Medium::Pen).all_marks()?;
    let gathered = |eraser: Option<Color>| {
        let (pens, numbers, occluders, erasing) = Default::default();
        let mut gatherer =
            Gatherer { layout, options, eraser, pens, numbers, occluders, erasing, hatches: 0 };
        marks.iter().enumerate().try_for_each(|(index, mark)| gatherer.mark(mark, marks.after(index)))?;
        let Gatherer { pens, numbers, occluders, erasing, .. } = gatherer;
        let erasing = erasing.into_iter().find(|layer| !numbers.contains_key(&(Some(layer.clone()), None)));
        Ok(Gathered { pens, occluders, erasing })
    };
    match gathered(Some(layout.page.background).filter(|color| color.is_opaque()))? {
        // With nothing to erase, white on white is meant for a white pen.
        nothing if nothing.pens.is_empty() => gathered(None),
        something => Ok(something),
    }
}

/// What runs along the edge of a fill.
#[derive(PartialEq)]
enum Border {
    /// A stroke, which the hatching keeps away from.
    Stroked,
    /// The rim of a dot, which is drawn although the dot has no stroke.
    OfDot,
    Bare,
}

struct Gatherer<'a> {
    layout: &'a Layout<'a>,
    options: &'a Options,
    /// The colour of strokes that hide.
    eraser: Option<Color>,
    pens: Vec<PenPaths>,
    numbers: FxHashMap<(Option<Layer>, Option<Color>), usize>,
    occluders: Vec<Occluder>,
    erasing: BTreeSet<Layer>,
    hatches: u128,
}

impl Gatherer<'_> {
    fn mark(&mut self, mark @ Mark { shape, .. }: Mark, next: Option<Mark>) -> Result<()> {
        let style = mark.style;
        self.layout.budget.check()?;
        let rings: ContourList = match shape {
            Shape::Line { runs, continues } => return self.stroke(style, runs, continues),
            Shape::Area(rings) => rings.closed(),
            Shape::Circle { center, radius } => {
                [closed(&self.tolerance().circle(center, radius))].into_iter().collect()
            }
            Shape::Image(_) | Shape::Impostor(_) => return Ok(()),
        };
        match style.fill {
            Some(color) if style.role == Role::Body => {
                return self.body(style, color, rings.view()).map(drop);
            }
            Some(color) => {
                let is_stroked = style.stroke.is_some() || next.is_some_and(|next| next.outlines(mark));
                let border = match shape {
                    _ if is_stroked => Border::Stroked,
                    Shape::Circle { .. } => Border::OfDot,
                    _ if style.role == Role::Disc => Border::OfDot,
                    _ => Border::Bare,
                };
                self.fill(style, color, rings.view(), border)?
            }
            None => {}
        }
        self.stroke(style, rings.view(), false)
    }

    fn fill(&mut self, style: &PageStyle, color: Color, rings: Contours, border: Border) -> Result<()> {
        let (page, rings) = (&self.layout.page, self.layout.page.window.clip_polygons(rings));
        self.hide_beneath(style, color, rings.view());
        // A fill in the paper's colour only hides.
        if color == if page.background.is_visible() { page.background } else { Color::WHITE } {
            return Ok(());
        }
        let (region, usual) = (Region::of(rings.view(), style.even_odd), self.options.hatching());
        // The links between the lines must not run along a stroke, so they keep a pen's width from it.
        if border == Border::Stroked && self.hatch(style, color, &region.offset(-page.hairline), usual)? {
            return Ok(());
        }
        // A fill that no line crosses is outlined so that it is not lost, unless it is merely too faint.
        let falls_between = !self.hatch(style, color, &region, usual)?
            && (color.is_opaque()
                || hatch(&region, usual.heading(), usual.spacing.0, 1.0, self.layout.budget)?
                    .lines
                    .is_empty());
        if (falls_between || border == Border::OfDot) && style.stroke.is_none() {
            let rings = if region.is_empty() { rings } else { region.rings() };
            rings.view().iter().for_each(|ring| self.draw(style, color, closed(ring), false));
        }
        Ok(())
    }

    fn stroke(&mut self, style: &PageStyle, runs: Contours, continues: bool) -> Result<()> {
        let Some(color) = style.stroke else { return Ok(()) };
        // The 1% keeps a stroke of the pen's own width thin, whatever the rounding.
        let is_wide = style.width > self.layout.page.hairline * 1.01;
        // A thin line on a layer of its own is meant for a pen, whatever its colour.
        let erases =
            Some(color) == self.eraser && (is_wide || style.layer.is_none() || style.role == Role::Spine);
        self.erasing.extend(style.layer.clone().filter(|_| erases));
        if erases || (is_wide && self.options.fill_strokes) {
            let outline = style.stroke_style.outline(runs, style.width, self.tolerance());
            if self.body(&PageStyle { even_odd: false, ..style.clone() }, color, outline.view())? || erases {
                return Ok(());
            }
        }
        let window = self.layout.page.reach_of_pen();
        for (index, run) in runs.iter().flat_map(|run| window.clip_polyline(run)).enumerate() {
            self.draw(style, color, run, continues && index == 0);
        }
        Ok(())
    }

    /// Fills or erases the area of a wide stroke. Returns whether the pen had room to draw in it.
    fn body(&mut self, style: &PageStyle, color: Color, rings: Contours) -> Result<bool> {
        let (page, erases) = (&self.layout.page, Some(color) == self.eraser);
        if !erases && !self.options.fill_strokes {
            return Ok(false);
        }
        let rings = page.window.inflate(if erases { 1.0 } else { page.hairline / 2.0 }).clip_polygons(rings);
        self.hide_beneath(style, color, rings.view());
        if erases {
            return Ok(false);
        }
        // The pen's edge, not its middle, follows the stroke's.
        let inner = Region::of(rings.view(), false).offset(-page.hairline / 2.0);
        let inner = Region::of(page.window.clip_polygons(inner.rings().view()).view(), false);
        let solid = Hatch { spacing: Length(page.hairline), ..self.options.hatching() };
        let is_hatched = self.hatch(style, color, &inner, solid)?;
        if color.is_opaque() {
            inner.rings().view().iter().for_each(|ring| self.draw(style, color, closed(ring), false));
        }
        Ok(is_hatched || (color.is_opaque() && !inner.is_empty()))
    }

    fn hide_beneath(&mut self, style: &PageStyle, color: Color, rings: Contours) {
        let is_in_notes = || style.layer.as_ref().is_some_and(|name| is_note(name));
        if color.is_opaque() && !rings.points.is_empty() && !is_in_notes() {
            self.occluders.push(Occluder(PolygonIndex::new(rings, style.even_odd)));
        }
    }

    /// Returns whether any line crosses the region.
    fn hatch(&mut self, style: &PageStyle, color: Color, region: &Region, lines: Hatch) -> Result<bool> {
        let hatching = hatch(region, lines.heading(), lines.spacing.0, color.opacity(), self.layout.budget)?;
        self.hatches += hatching.lines.len() as u128;
        self.layout.budget.check_segments(self.hatches)?;
        let beneath = self.occluders.len();
        hatching.lines.iter().for_each(|ends| self.draw(style, color, ends.to_vec(), false));
        if !hatching.lines.is_empty() {
            let pen_paths = self.pen_paths(style, color);
            pen_paths.links.extend(hatching.links.into_iter().map(|link| (Path::new(link), beneath)));
            pen_paths.spacing = pen_paths.spacing.min(lines.spacing.0);
        }
        Ok(!hatching.lines.is_empty())
    }

    fn draw(&mut self, style: &PageStyle, color: Color, mut points: Vec<DVec2>, continues: bool) {
        let (beneath, paths) = (self.occluders.len(), &mut self.pen_paths(style, color).paths);
        points.dedup();
        points.resize(points.len().max(2), points[0]);
        match paths.last_mut() {
            Some((path, _)) if continues && path.ends()[1] == points[0] => {
                path.points.extend_from_slice(&points[1..])
            }
            _ => paths.push((Path::new(points), beneath)),
        }
    }

    /// A layer is one pen, and so is each colour outside the layers.
    fn pen_paths(&mut self, PageStyle { layer, .. }: &PageStyle, color: Color) -> &mut PenPaths {
        let (color, count) = (color.opaque(), self.pens.len());
        let number = *self.numbers.entry((layer.clone(), layer.is_none().then_some(color))).or_insert(count);
        if number == count {
            let (layer, spacing) = (layer.clone(), f64::INFINITY);
            self.pens.push(PenPaths { layer, color, paths: Vec::new(), links: Vec::new(), spacing });
        }
        &mut self.pens[number]
    }

    /// Flattening takes a twentieth of the plot's tolerance, which leaves nearly all of it to the passes.
    fn tolerance(&self) -> Tolerance {
        let within = self.layout.page.window.inflate(self.layout.page.size.max_element());
        Tolerance { max_error: (self.options.tolerance_in_pixels() / 20.0).max(1e-3), within }
    }
}
