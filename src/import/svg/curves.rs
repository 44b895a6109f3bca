//! Flattens usvg's paths to polylines, and dashes them.

use glam::{DAffine2, DVec2};
use kurbo::{BezPath, PathEl, Point};
use usvg::tiny_skia_path::{self, Path, PathSegment};

use crate::error::{Error, Result};
use crate::geometry::{self, ContourList, Contours, Dashes, Ellipse, is_closed, length_of};
use crate::limits::Budget;

pub fn affine(own: usvg::Transform) -> DAffine2 {
    DAffine2::from_cols_array(&[own.sx, own.ky, own.kx, own.sy, own.tx, own.ty].map(f64::from))
}

/// The most and the least that a transform stretches any direction: its singular values.
pub fn stretches(transform: DAffine2) -> [f64; 2] {
    Ellipse { from_circle: transform.matrix2 }.radii()
}

/// The subpaths, in the path's own coordinates. A closed one ends at its start. `tolerance` applies after
/// the `transform`.
pub fn flattened(path: &Path, transform: DAffine2, tolerance: f64) -> Result<ContourList> {
    let place = |point: tiny_skia_path::Point| Point::new(point.x.into(), point.y.into());
    let segments = path.segments().map(|segment| match segment {
        PathSegment::MoveTo(to) => PathEl::MoveTo(place(to)),
        PathSegment::LineTo(to) => PathEl::LineTo(place(to)),
        PathSegment::QuadTo(by, to) => PathEl::QuadTo(place(by), place(to)),
        PathSegment::CubicTo(first, second, to) => PathEl::CurveTo(place(first), place(second), place(to)),
        PathSegment::Close => PathEl::ClosePath,
    });
    let (curve, [stretch, _]): (BezPath, _) = (segments.collect(), stretches(transform));
    let hull = curve.control_box();
    let extent = hull.size().max_side();
    let reach = (hull.x0.abs().max(hull.y0.abs()) + extent) * stretch + transform.translation.length();
    if !(curve.is_finite() && transform.is_finite() && reach < 1e100) {
        return Err(Error::input("a shape's coordinates are too large"));
    }
    // A small shape stays smooth when it is enlarged, and a vast one gets a bounded number of points.
    let own_tolerance = (tolerance / stretch).min(extent / 500.0).max(extent / 1e6).max(1e-100);
    Ok(geometry::flattened(curve, own_tolerance))
}

/// As [`flattened`], with the `transform` applied.
pub fn flattened_in_scene(path: &Path, transform: DAffine2, tolerance: f64) -> Result<ContourList> {
    let own = flattened(path, transform, tolerance)?;
    Ok(ContourList::mapped(own.view(), |point| transform.transform_point2(point)))
}

/// The pattern begins anew in each subpath, `offset` of the way into it.
pub fn dashed(lines: Contours, dashes: &Dashes, offset: f64, budget: &Budget) -> Result<ContourList> {
    let count = dashes.count(lines.iter().map(length_of).sum());
    budget.check_segments(count).and_then(|()| budget.check_allocation(count as usize, 128))?;
    let mut all = ContourList::default();
    for line in lines.iter() {
        let (mut runs, mut walked): (Vec<Vec<DVec2>>, f64) = (Vec::new(), offset);
        for ends in line.windows(2).filter(|ends| ends[0] != ends[1]) {
            budget.check()?;
            let length = ends[0].distance(ends[1]);
            for dash in dashes.along(walked, length) {
                let [from, to] = dash.map(|at| ends[0].lerp(ends[1], at));
                match runs.last_mut() {
                    Some(run) if dash[0] == 0.0 && run.last() == Some(&from) => run.push(to),
                    _ => runs.push(vec![from, to]),
                }
            }
            walked += length;
        }
        // A dash across the start of a closed line turns the corner there. Two dots do not.
        if let [first, .., last] = &mut runs[..]
            && is_closed(line)
            && length_of(first).min(length_of(last)) > 1e-6 * length_of(line)
            && (first[0], last[last.len() - 1]) == (line[0], line[0])
        {
            last.extend(&std::mem::take(first)[1..]);
        }
        runs.into_iter().for_each(|run| all.push(run));
    }
    Ok(all.with_curves_of(lines))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;

    #[test]
    fn a_rotation_does_not_change_the_stretches() {
        let [most, least] =
            stretches(DAffine2::from_scale(DVec2::new(2.0, -3.0)) * DAffine2::from_angle(1.0));
        assert!((most - 3.0).abs() < 1e-12 && (least - 2.0).abs() < 1e-12);
    }

    #[test]
    fn a_dash_turns_the_corner_at_the_start_of_a_closed_line() {
        // From 1 into a pattern of 2 and 2, a dash is centred on each corner of a square of side 4.
        let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [0.0, 0.0]].map(DVec2::from);
        let (dashes, budget) = (Dashes::new(&[2.0]).unwrap(), Budget::unwatched(Limits::default()));
        let runs = dashed(Contours::one(&square), &dashes, 1.0, &budget).unwrap();
        assert_eq!(runs.view().iter().map(|run| run[1]).collect::<Vec<_>>(), square[1..].to_vec());
    }
}
