//! Writes SVG 1.1, still or animated.

mod animate;
mod batch;
mod document;
mod gradient;
mod groups;
mod limits;
mod long_shapes;
mod overlap_grid;
mod text;
mod xml;

use std::io::Write;

pub use document::{decimal, millimetres};

use super::faint_coats::FaintCoats;
use super::glyphs::GlyphFinder;
use super::outlines::outlined_marks;
use crate::error::{Result, Warnings};
use crate::geometry::is_closed;
use crate::layout::{Layout, Mark, RenderSettings, Shape};
use batch::{Batches, Element};
use document::Svg;

/// Warns if some viewers will refuse the file.
pub fn write(
    layout: &Layout,
    settings: &RenderSettings,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let layout = &layout.with_curves().with_groups(limits::GROUPS)?;
    let (mut svg, mut coats) = (Svg::new(layout, out), FaintCoats::new(layout.page.size));
    svg.open(&settings.provenance(&layout.scene))?;
    match settings.options.animate {
        Some(seconds) => animate::write(layout, seconds, &mut svg, &mut coats)?,
        None => still(layout, settings.options.plot, &mut svg, &mut coats)?,
    }
    svg.finish()?;
    coats.warn("SVG", warnings);
    layout.warn_of_groups(limits::GROUPS, svg.deepest, warnings);
    svg.usage.warn(warnings);
    Ok(())
}

fn still(layout: &Layout, is_plot: bool, svg: &mut Svg, coats: &mut FaintCoats) -> Result<()> {
    /// With more closed shapes than this, a drawing is not edited one shape at a time, and its size matters more.
    const MOST_SHAPES: usize = 20_000;
    let is_few = !is_plot && layout.is_flat() && layout.scene.counts().shapes() <= MOST_SHAPES as u128;
    let (mut shapes_left, mut glyphs_left) = (if is_few { MOST_SHAPES } else { 0 }, limits::MOST_GLYPH_USES);
    let (mut batches, mut finder, mut layer) = (Batches::new(layout), GlyphFinder::default(), None);
    outlined_marks(layout, coats, |mark| {
        // A plot's layers and paths are in the order that the pen must follow.
        let next_pen =
            is_plot && layer.replace(mark.style.layer.clone()).is_some_and(|old| old != mark.style.layer);
        if batches.is_full() || next_pen {
            svg.batches(std::mem::replace(&mut batches, Batches::new(layout)))?;
        }
        let element = match finder.find(mark, layout).filter(|_| glyphs_left > 0) {
            Some(glyph) => {
                glyphs_left -= 1;
                Element::Glyph(glyph)
            }
            None if shapes_left > 0 && is_closed_shape(mark) => {
                shapes_left -= 1;
                Element::Own
            }
            None => Element::Shared,
        };
        let coarse = long_shapes::coarsened(mark);
        let shape = match (&coarse, mark.shape) {
            (Some(runs), Shape::Line { continues, .. }) => Shape::Line { runs: runs.view(), continues },
            (Some(rings), _) => Shape::Area(rings.view()),
            (None, shape) => shape,
        };
        batches.add(Mark { shape, ..mark }, svg.groups.outermost(mark.style.group), element);
        Ok(())
    })?;
    svg.batches(batches)
}

#[inline]
fn is_closed_shape(Mark { style, shape, .. }: Mark) -> bool {
    match shape {
        Shape::Line { runs, continues } => style.fill.is_some() || (!continues && runs.iter().all(is_closed)),
        _ => true,
    }
}
