//! Writes SVG 1.1, still or animated.

mod animate;
mod document;

use std::io::Write;

pub use document::{decimal, millimetres};

use super::batch::Batches;
use crate::error::{Result, Warning, Warnings, counted};
use crate::geometry::{ContourList, StrokeStyle, length_of, simplified};
use crate::layout::{Layout, Mark, RenderSettings, Shape};
use document::Svg;

/// librsvg opens no file with more elements.
const MOST_ELEMENTS: usize = 1_000_000;

/// Warns if some viewers will refuse the file.
pub fn write(
    layout: &Layout,
    settings: &RenderSettings,
    out: &mut dyn Write,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut svg = Svg::new(out);
    svg.open(layout, &settings.provenance(&layout.scene))?;
    if let Some(seconds) = settings.options.animate {
        animate::write(layout, seconds, &mut svg)?;
    } else {
        let mut batches = Batches::new(layout.page.size);
        let mut layer = None;
        layout.marks(|mark| {
            // A plot's layers and paths are in the order that the pen must follow.
            let next_pen = settings.options.plot
                && layer.replace(mark.style.layer.clone()).is_some_and(|old| old != mark.style.layer);
            if batches.is_full() || next_pen {
                svg.batches(std::mem::replace(&mut batches, Batches::new(layout.page.size)))?;
            }
            match coarsened(mark) {
                Some((runs, continues)) => {
                    batches.add(Mark { shape: Shape::Line { runs: runs.view(), continues }, ..mark })
                }
                None => batches.add(mark),
            }
            Ok(())
        })?;
        svg.batches(batches)?;
    }
    svg.finish()?;
    if svg.elements > MOST_ELEMENTS {
        let elements = counted(svg.elements, "element");
        let warning = Warning::new(format!("the SVG has {elements}, and some viewers open only a million"));
        warnings.push(warning.note("fewer distinct colours and widths, or a PNG, would avoid this"));
    }
    Ok(())
}

/// Browsers and resvg lose the ink of a thin line whose steps are a small part of a pixel. Such steps are
/// merged into ones of up to four pixels, which stray by no more than half the width or a twentieth of a pixel.
#[inline]
fn coarsened(Mark { style, shape, .. }: Mark) -> Option<(ContourList, bool)> {
    /// In pixels: the mean step below which ink is lost.
    const SHORT: f64 = 0.125;
    let Shape::Line { runs, continues } = shape else { return None };
    let is_long_and_thin =
        runs.steps() >= 32 && style.width <= 2.0 && style.stroke_style == StrokeStyle::ROUND;
    let mean_step = || runs.iter().map(length_of).sum::<f64>() / runs.steps() as f64;
    let step = is_long_and_thin.then(mean_step).filter(|&step| step < SHORT)?;
    let (count, tolerance) = ((4.0 / step).min(1e6) as usize, (style.width / 2.0).min(0.05));
    let merged = |run: &[glam::DVec2]| {
        let pieces =
            (0..run.len() - 1).step_by(count).map(|first| &run[first..run.len().min(first + count + 1)]);
        let rest = pieces.flat_map(|piece| simplified(piece, tolerance).into_iter().skip(1));
        run[..1].iter().copied().chain(rest).collect::<Vec<_>>()
    };
    Some((runs.iter().map(merged).collect(), continues))
}
