//! An SVG that draws itself. Each path is written finished, and SMIL elements hide it until its
//! turn and then unroll it, so a viewer that does not animate shows the whole picture.

use std::f64::consts::TAU;

use super::document::{Svg, decimal};
use crate::error::Result;
use crate::export::path_data::PathData;
use crate::geometry::{Contours, edges, length_of};
use crate::layout::{Layout, Mark, Marks, Shape};

/// Marks that begin within one such share of the time are drawn together, to bound the element count.
const SLICES: f64 = 2000.0;

pub(super) fn write(layout: &Layout, seconds: f64, svg: &mut Svg) -> Result<()> {
    let mut marks = Marks::default();
    layout.marks(|mark| {
        match mark.shape {
            // A viewer would unroll all the runs of a path at once.
            Shape::Line { runs, .. } => runs.iter().for_each(|run| {
                marks.push(Mark { shape: Shape::Line { runs: Contours::one(run), continues: false }, ..mark })
            }),
            _ => marks.push(mark),
        }
        Ok(())
    })?;
    let lengths: Vec<f64> = marks.iter().map(outline_length).collect();
    let (starts, total) = timetable(&marks, &lengths);
    let time = |distance: f64| decimal(distance.min(total) / total * seconds);
    let (mut first, mut veiled) = (0, None);
    while first < marks.count() {
        layout.budget.check()?;
        let lead = marks.get(first);
        let shareable = lead.style.fill.is_none() && lead.style.stroke.is_some_and(|color| color.is_opaque());
        let joins = |&index: &usize| {
            let soon = (0.0..total / SLICES).contains(&(starts[index] + lengths[index] - starts[first]));
            shareable && soon && marks.get(index).style == lead.style
        };
        let run = first..first + 1 + (first + 1..marks.count()).take_while(joins).count();
        let longest = run.clone().map(|index| lengths[index]).fold(0.0, f64::max);
        let (begin, end) = (time(starts[first]), time(starts[run.end - 1] + lengths[run.end - 1]));
        // A fill with no stroke of its own appears once the turtle has had time to walk round it.
        let shown = if lead.style.stroke.is_some() { begin } else { end };
        let mut children = String::new();
        if shown > 0.0 {
            children +=
                &format!(r#"<set attributeName="visibility" to="hidden" begin="0s" dur="{shown}s"/>"#);
        }
        if end > shown && lead.style.stroke.is_some() {
            let (dash, gap, during) = (decimal(longest), decimal(longest + 1.0), decimal(end - begin));
            children += &format!(
                r#"<animate attributeName="stroke-dasharray" from="0 {gap}" to="{dash} {gap}" begin="{begin}s" dur="{during}s"/>"#
            );
        }
        svg.enter(&lead.style.layer)?;
        if let Shape::Image(image) = lead.shape {
            svg.image(image, &children)?;
        }
        let mut data = PathData::default();
        run.clone().for_each(|index| data.add(marks.get(index).shape));
        let goes_on = !shareable
            && marks.after(first).is_some_and(|next| (next.order, next.style) == (lead.order, lead.style));
        if goes_on && veiled.is_none() {
            veiled = Some(svg.open_opacity_group(lead.style)?);
        }
        data.paths().try_for_each(|data| svg.path(veiled.as_ref().unwrap_or(lead.style), data, &children))?;
        if veiled.take_if(|_| !goes_on).is_some() {
            svg.close_opacity_group()?;
        }
        first = run.end;
    }
    Ok(())
}

/// How far the pen has gone when each mark begins, and how far it goes in all.
fn timetable(marks: &Marks, lengths: &[f64]) -> (Vec<f64>, f64) {
    let mut turns: Vec<usize> = (0..marks.count()).collect();
    turns.sort_by_key(|&index| marks.get(index).order);
    let (mut starts, mut distance) = (vec![0.0; turns.len()], 0.0);
    for (turn, &index) in turns.iter().enumerate() {
        starts[index] = distance;
        // A fill shares its time with the line round it.
        if !turns.get(turn + 1).is_some_and(|&next| marks.get(next).outlines(marks.get(index))) {
            distance += lengths[index];
        }
    }
    (starts, distance.max(1e-9))
}

fn outline_length(mark: Mark) -> f64 {
    match mark.shape {
        Shape::Line { runs, .. } => runs.iter().map(length_of).sum(),
        Shape::Area(rings) => rings.iter().flat_map(edges).map(|[from, to]| from.distance(to)).sum(),
        Shape::Circle { radius, .. } => TAU * radius,
        Shape::Image(image) => image.rect.size().element_sum(),
        Shape::Impostor(_) => 0.0,
    }
}
