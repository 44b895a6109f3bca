//! Writes shapes as the paths of a content stream.

use glam::DVec2;
use kurbo::{PathEl, Shape as _};
use pdf_writer::Content;

use crate::export::path_data::{CURVE_TOLERANCE, hundredths};
use crate::geometry::{Contours, PathStep, is_closed};
use crate::layout::{PageStyle, Shape};

/// Content is in whole hundredths of a pixel, which are short and quick to write.
pub const UNITS_PER_PIXEL: f64 = 100.0;

#[inline]
pub fn units(point: DVec2) -> [f32; 2] {
    hundredths(point).as_vec2().to_array()
}

/// The operator that paints a path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Painting {
    Stroke,
    Fill { even_odd: bool, is_stroked: bool },
}

impl Painting {
    pub fn of(style: &PageStyle) -> Self {
        let (even_odd, is_stroked) = (style.even_odd, style.stroke.is_some());
        if style.fill.is_some() { Self::Fill { even_odd, is_stroked } } else { Self::Stroke }
    }

    pub fn write(self, content: &mut Content) {
        match self {
            Self::Stroke => content.stroke(),
            Self::Fill { even_odd: false, is_stroked: false } => content.fill_nonzero(),
            Self::Fill { even_odd: true, is_stroked: false } => content.fill_even_odd(),
            Self::Fill { even_odd: false, is_stroked: true } => content.fill_nonzero_and_stroke(),
            Self::Fill { even_odd: true, is_stroked: true } => content.fill_even_odd_and_stroke(),
        };
    }
}

/// Adds a shape to the current path, and returns the number of its points.
pub fn trace(shape: Shape, content: &mut Content) -> usize {
    match shape {
        Shape::Line { runs: contours, .. } => contours.each().for_each(|run| line(run, content)),
        Shape::Area(rings) if rings.smooth.contains(&true) => {
            rings.closed().view().each().for_each(|ring| line(ring, content))
        }
        Shape::Area(rings) => rings.each().for_each(|ring| {
            steps(ring, content);
            content.close_path();
        }),
        Shape::Circle { center, radius } => circle(center, radius, content),
        Shape::Image(_) | Shape::Impostor(_) => return 0,
    }
    if let Shape::Line { runs: contours, .. } | Shape::Area(contours) = shape {
        contours.points.len()
    } else {
        1
    }
}

fn line(run: Contours, content: &mut Content) {
    if !is_closed(run.points) {
        return steps(run, content);
    }
    // Closing the path makes the last step, unless that ends a curve.
    steps(if run.is_smooth(run.points.len() - 2) { run } else { run.as_ring() }, content);
    content.close_path();
}

fn steps(run: Contours, content: &mut Content) {
    let [x, y] = units(run.points[0]);
    content.move_to(x, y);
    run.fit_curves(CURVE_TOLERANCE, |step| step_to(step, content));
}

#[inline]
fn step_to(step: PathStep, content: &mut Content) {
    match step {
        PathStep::Line(end) => {
            let [x, y] = units(end);
            content.line_to(x, y)
        }
        PathStep::Cubic(points) => {
            let [[x1, y1], [x2, y2], [x3, y3]] = points.map(units);
            content.cubic_to(x1, y1, x2, y2, x3, y3)
        }
    };
}

fn circle(center: DVec2, radius: f64, content: &mut Content) {
    let point = |at: kurbo::Point| DVec2::new(at.x, at.y);
    for element in kurbo::Circle::new((center.x, center.y), radius).path_elements(0.02) {
        match element {
            PathEl::MoveTo(start) => steps(Contours::one(&[point(start)]), content),
            PathEl::CurveTo(a, b, c) => step_to(PathStep::Cubic([a, b, c].map(point)), content),
            _ => drop(content.close_path()),
        }
    }
}
