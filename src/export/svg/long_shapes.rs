//! Rewrites lines and fills that have too many points for viewers.

use glam::DVec2;

use crate::export::path_data::PathData;
use crate::geometry::{Cap, ContourList, Contours, StrokeStyle, is_closed, length_of, simplified};
use crate::layout::{Mark, PageStyle, Shape};

/// A point takes up to 20 bytes, so with more than this an attribute may be too long.
pub const MOST_POINTS: usize = 450_000;

/// A mark's contours with fewer points, if viewers need that.
#[inline]
pub fn coarsened(Mark { style, shape, .. }: Mark) -> Option<ContourList> {
    match shape {
        Shape::Line { runs, .. } if style.fill.is_none() => with_longer_steps(runs, style),
        Shape::Area(rings) if rings.points.len() > MOST_POINTS => shortened(rings),
        _ => None,
    }
}

/// Browsers and resvg lose the ink of a thin line whose steps are a small part of a pixel. Such steps are
/// merged into ones of up to four pixels, which stray by no more than half the width or a twentieth of a pixel.
#[inline]
fn with_longer_steps(runs: Contours, style: &PageStyle) -> Option<ContourList> {
    /// In pixels: the mean step below which ink is lost.
    const SHORT: f64 = 0.125;
    let is_long_and_thin =
        runs.steps() >= 32 && style.width <= 2.0 && style.stroke_style == StrokeStyle::ROUND;
    let length = is_long_and_thin.then(|| runs.iter().map(length_of).sum::<f64>())?;
    // A curve is written as a few steps, however many points it has.
    let nodes = runs.steps().saturating_sub(runs.smooth.iter().filter(|&&is_smooth| is_smooth).count());
    let step = Some(length / runs.steps() as f64).filter(|_| length < SHORT * nodes as f64)?;
    let (count, tolerance) = ((4.0 / step).min(1e6) as usize, (style.width / 2.0).min(0.05));
    let merged = |run: &[DVec2]| {
        let pieces =
            (0..run.len() - 1).step_by(count).map(|first| &run[first..run.len().min(first + count + 1)]);
        let rest = pieces.flat_map(|piece| simplified(piece, tolerance).into_iter().skip(1));
        run[..1].iter().copied().chain(rest).collect::<Vec<_>>()
    };
    Some(runs.iter().map(merged).collect())
}

/// A fill cannot be split without seams. So one that is too long loses the corners that move it by under a tenth of a pixel.
#[cold]
fn shortened(rings: Contours) -> Option<ContourList> {
    let mut data = PathData::default();
    data.add(Shape::Area(rings));
    (data.bytes() >= super::limits::LONGEST)
        .then(|| rings.iter().map(|ring| simplified(ring, 0.09)).collect())
}

/// A line as several paths, and their style. They give its picture if they are opaque.
pub fn in_pieces(runs: Contours, style: &PageStyle) -> (PageStyle, PathData) {
    const STEPS: usize = 4096;
    let (mut data, is_square) = (PathData::default(), style.stroke_style.cap == Cap::Square);
    for run in runs.iter() {
        let mut points = run.to_vec();
        points.dedup();
        match points[..] {
            [_, second, ..] if is_closed(run) => points.push(second),
            // Square caps would jut out between the pieces. A butt cap looks the same on a line that is a little longer.
            [first, second, ..] if is_square => {
                let beyond =
                    |end: DVec2, inner: DVec2| end + (end - inner).normalize_or_zero() * style.width / 2.0;
                let last = points.len() - 1;
                points[last] = beyond(points[last], points[last - 1]);
                points[0] = beyond(first, second);
            }
            _ => {}
        }
        // Pieces share a step, so that the corner between them is a true one.
        for first in (0..points.len().saturating_sub(2).max(1)).step_by(STEPS) {
            let runs = Contours::one(&points[first..points.len().min(first + STEPS + 2)]);
            data.add(Shape::Line { runs, continues: false });
        }
    }
    let cap = if is_square { Cap::Butt } else { style.stroke_style.cap };
    (PageStyle { stroke_style: StrokeStyle { cap, ..style.stroke_style }, ..style.clone() }, data)
}
