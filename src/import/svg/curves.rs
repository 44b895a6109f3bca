//! usvg's paths as polylines.

use glam::{DAffine2, DVec2};
use kurbo::{BezPath, PathEl, Point};
use usvg::tiny_skia_path::{self, PathSegment};

use crate::error::{Error, Result};
use crate::geometry::{self, ContourList, Contours, Dashes, is_closed, length_of};
use crate::limits::Budget;

pub fn affine(own: usvg::Transform) -> DAffine2 {
    DAffine2::from_cols_array(&[own.sx, own.ky, own.kx, own.sy, own.tx, own.ty].map(f64::from))
}

/// The most and the least that a transform stretches any direction.
pub fn stretches(transform: DAffine2) -> [f64; 2] {
    let (x, y) = (transform.matrix2.x_axis, transform.matrix2.y_axis);
    let [turning, mirroring] = [x - y.perp(), x + y.perp()].map(|part| part.length() / 2.0);
    [turning + mirroring, (turning - mirroring).abs()]
}

/// The subpaths, in the path's own coordinates. A closed one ends at its start. `tolerance` applies after
/// the `transform`.
pub fn flattened(path: &tiny_skia_path::Path, transform: DAffine2, tolerance: f64) -> Result<ContourList> {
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
    Ok(geometry::flattened(curve, (tolerance / stretch).min(extent / 500.0).max(extent / 1e6).max(1e-100)))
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
    Ok(all)
}
