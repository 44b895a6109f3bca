//! The contours of version 2: each has its points, and the Béziers that run through them.

use glam::DVec3;

use super::numbers::{Buffer, Numbers};
use crate::geometry::{ContourList, Contours, PathStep, Rect, ends_meet};

pub enum ContourKind<'a> {
    Line,
    Ring,
    /// A taper's centre line, with a width for each point.
    Spine(&'a [f64]),
}

/// Whether a line is written as `closed`.
pub fn is_closed(line: &[DVec3]) -> bool {
    line.len() > 2 && ends_meet(line)
}

/// Puts a list of them.
pub fn put(
    before: &str,
    contours: Contours<DVec3>,
    mut kind: ContourKind,
    numbers: Numbers,
    text: &mut Buffer,
) {
    text.put(before);
    for (index, contour) in contours.each().enumerate() {
        text.points(if index == 0 { "[{\"points\":[" } else { ",{\"points\":[" }, contour.points, numbers);
        text.put("]");
        match &mut kind {
            ContourKind::Line => {
                text.put(if is_closed(contour.points) { ",\"closed\":true" } else { "" });
                put_curves(contour, contour.points.len(), numbers, text)
            }
            ContourKind::Ring if contour.smooth.is_empty() => {}
            ContourKind::Ring => put_curves(contour.closed().view(), contour.points.len(), numbers, text),
            ContourKind::Spine(widths) => {
                let own = widths.split_off(..contour.points.len()).unwrap_or_default();
                text.numbers(",\"widths\":[", own.iter().map(|&width| numbers.extent(width)));
                text.put("]");
            }
        }
        text.put("}");
    }
    text.put(if contours.points.is_empty() { "[]" } else { "]" });
}

/// `count` is the number of points that were written, which for a ring lacks the last of `line`.
fn put_curves(line: Contours<DVec3>, count: usize, numbers: Numbers, text: &mut Buffer) {
    /// How far a curve may lie from its points, as a share of the contour's size. A circle then takes four.
    const TOLERANCE: f64 = 2e-4;
    if !line.smooth.contains(&true) {
        return;
    }
    let (flat, z) = (ContourList::mapped(line, DVec3::truncate), line.points[0].z);
    let tolerance = TOLERANCE * Rect::bounding(&flat.points).size().length();
    // Béziers are fitted in a plane.
    if line.points.iter().any(|point| (point.z - z).abs() > 1e-3 * tolerance) {
        return;
    }
    let (mut from, mut has_curves) = (0, false);
    flat.view().fit_curves(tolerance, |step| {
        let (PathStep::Line(end) | PathStep::Cubic([_, _, end])) = step;
        let to = from + 1 + flat.points[from + 1..].iter().position(|&point| point == end).unwrap_or(0);
        // Between neighbours a reader would have to follow the curve, where Frond draws a straight step.
        if let PathStep::Cubic([first, second, _]) = step
            && to > from + 1
        {
            text.index(if has_curves { ",{\"from\":" } else { ",\"curves\":[{\"from\":" }, from);
            text.index(",\"to\":", to);
            text.points(",\"controls\":[", &[first.extend(z), second.extend(z)], numbers);
            text.put(if line.is_smooth(to % count) { "],\"smooth\":true}" } else { "]}" });
            has_curves = true;
        }
        from = to;
    });
    text.put(if has_curves { "]" } else { "" });
}
