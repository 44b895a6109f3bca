//! Reads the contours of version 2, with their curves.

use glam::DVec3;
use serde::Deserialize;

use crate::geometry::{ContourList, ends_meet, on_cubic};
use crate::import::json::stored::{Extent, Point, Whole, check_dimensions};

#[derive(Deserialize)]
#[serde(expecting = "a contour: an object with \"points\"")]
pub struct StoredContour {
    points: Vec<Point>,
    #[serde(default)]
    closed: bool,
    #[serde(default)]
    curves: Vec<StoredCurve>,
    #[serde(default)]
    widths: Vec<Extent>,
}

#[derive(Deserialize)]
#[serde(expecting = "a curve: an object with \"from\", \"to\" and \"controls\"")]
struct StoredCurve {
    from: Whole,
    to: Whole,
    controls: [Point; 2],
    #[serde(default)]
    smooth: bool,
}

/// The steps for a curve that has no points of its own. They stray from it by under a two-thousandth of its size.
const STEPS_IN_CURVE: u8 = 64;

/// The rings of a polygon, or else the runs of a line.
pub fn read(
    contours: &[StoredContour],
    are_rings: bool,
    dimensions: u64,
) -> Result<ContourList<DVec3>, String> {
    let mut list = ContourList::default();
    for contour in contours {
        let controls = contour.curves.iter().flat_map(|curve| &curve.controls);
        check_dimensions(contour.points.iter().chain(controls), dimensions)?;
        let mut line = contour.line(are_rings)?;
        if are_rings && line.points.len() > 1 {
            // A ring does not repeat its first point, which is smooth if the end was.
            line.smooth.resize(line.points.len(), false);
            line.points.pop();
            line.smooth[0] = line.smooth.pop() == Some(true);
            line.smooth
                .truncate(line.smooth.iter().rposition(|&is_smooth| is_smooth).map_or(0, |last| last + 1));
        }
        list.append(line.view());
    }
    Ok(list)
}

/// The width at each point of a taper's spine.
pub fn widths(spine: &[StoredContour]) -> Result<Vec<f64>, String> {
    let is_plain = |run: &StoredContour| !run.closed && run.curves.is_empty();
    match spine
        .iter()
        .all(|run| run.points.len() > 1 && run.widths.len() == run.points.len() && is_plain(run))
    {
        true if !spine.is_empty() => {
            Ok(spine.iter().flat_map(|run| &run.widths).map(|width| width.0).collect())
        }
        _ => {
            Err("each contour of a spine has only \"points\", at least two, and as many \"widths\""
                .to_owned())
        }
    }
}

impl StoredContour {
    /// As a line, which ends at its start if it is closed.
    fn line(&self, is_ring: bool) -> Result<ContourList<DVec3>, String> {
        let mut points: Vec<DVec3> = self.points.iter().map(|point| point.at).collect();
        let Some(&first) = points.first() else {
            return Err("a contour has no points".to_owned());
        };
        let curves_back = self.curves.last().is_some_and(|curve| curve.to.index() == points.len());
        if is_ring || (self.closed && (!ends_meet(&points) || curves_back)) {
            points.push(first);
        }
        let (mut line, mut reached) = (ContourList::default(), 0);
        line.points.push(first);
        for (index, StoredCurve { from, to, controls, smooth }) in self.curves.iter().enumerate() {
            let (from, to) = (from.index(), to.index());
            if !(reached <= from && from < to && to < points.len()) {
                let last = points.len() - 1;
                return Err(format!(
                    "curves[{index}] goes from {from} to {to}, and has to run forward between {reached} and {last}"
                ));
            }
            line.points.extend(&points[reached + 1..=from]);
            if to == from + 1 {
                let corners = [points[from], controls[0].at, controls[1].at, points[to]];
                for step in 1..STEPS_IN_CURVE {
                    line.push_point(on_cubic(corners, f64::from(step) / f64::from(STEPS_IN_CURVE)), true);
                }
            }
            points[from + 1..to].iter().for_each(|&point| line.push_point(point, true));
            line.push_point(points[to], *smooth);
            reached = to;
        }
        line.points.extend(&points[reached + 1..]);
        Ok(line)
    }
}
