//! An SVG that draws itself. Each path is written finished, and SMIL elements hide it until its
//! turn and then unroll it, so a viewer that does not animate shows the whole picture.

use std::f64::consts::TAU;

use super::document::{Svg, decimal};
use crate::error::Result;
use crate::export::path_data::PathData;
use crate::layout::{Layout, Mark, Marks, Shape, edges, length_of};

/// Marks that begin within one such share of the time are drawn together, to bound the element count.
const SLICES: f64 = 2000.0;

pub(super) fn write(layout: &Layout, seconds: f64, svg: &mut Svg) -> Result<()> {
    let mut marks = Marks::default();
    layout.marks(|mark| {
        marks.push(mark);
        Ok(())
    })?;
    let lengths: Vec<f64> = marks.iter().map(outline_length).collect();
    let (starts, total) = timetable(&marks, &lengths);
    let time = |distance: f64| decimal(distance.min(total) / total * seconds);
    let mut first = 0;
    while first < marks.count() {
        layout.budget.check()?;
        let lead = marks.get(first);
        let shareable = lead.ink.fill.is_none() && lead.ink.stroke.is_some_and(|color| color.is_opaque());
        let joins = |&index: &usize| {
            let soon = (0.0..total / SLICES).contains(&(starts[index] + lengths[index] - starts[first]));
            shareable && soon && marks.get(index).ink == lead.ink
        };
        let run = first..first + 1 + (first + 1..marks.count()).take_while(joins).count();
        let longest = run.clone().map(|index| lengths[index]).fold(0.0, f64::max);
        let (begin, end) = (time(starts[first]), time(starts[run.end - 1] + lengths[run.end - 1]));
        // A fill with no stroke of its own appears once the turtle has had time to walk round it.
        let shown = if lead.ink.stroke.is_some() { begin } else { end };
        let mut children = String::new();
        if shown > 0.0 {
            children +=
                &format!(r#"<set attributeName="visibility" to="hidden" begin="0s" dur="{shown}s"/>"#);
        }
        if end > shown {
            let (dash, gap, during) = (decimal(longest), decimal(longest + 1.0), decimal(end - begin));
            children += &format!(
                r#"<animate attributeName="stroke-dasharray" from="0 {gap}" to="{dash} {gap}" begin="{begin}s" dur="{during}s"/>"#
            );
        }
        svg.enter(&lead.ink.layer)?;
        if let Shape::Image(raster) = lead.shape {
            svg.image(raster, &children)?;
        }
        let mut data = PathData::default();
        run.clone().for_each(|index| data.add(marks.get(index).shape));
        data.paths().try_for_each(|data| svg.path(lead.ink, data, &children))?;
        first = run.end;
    }
    Ok(())
}

/// How far the pen has gone when each mark begins, and how far it goes in all.
fn timetable(marks: &Marks, lengths: &[f64]) -> (Vec<f64>, f64) {
    let mut turns: Vec<usize> = (0..marks.count()).collect();
    turns.sort_by_key(|&index| marks.get(index).order);
    let any_strokes = marks.iter().any(|mark| mark.ink.stroke.is_some());
    let (mut starts, mut distance) = (vec![0.0; turns.len()], 0.0);
    for index in turns {
        starts[index] = distance;
        if marks.get(index).ink.stroke.is_some() || !any_strokes {
            distance += lengths[index];
        }
    }
    (starts, distance.max(1e-9))
}

fn outline_length(mark: Mark) -> f64 {
    match mark.shape {
        Shape::Line { points, .. } => length_of(points),
        Shape::Area(ring) => edges(ring).map(|[from, to]| from.distance(to)).sum(),
        Shape::Circle { radius, .. } => TAU * radius,
        Shape::Image(_) | Shape::Speck(_) => 0.0,
    }
}
