//! An SVG that draws itself. Each path is written finished, and SMIL elements hide it until its
//! turn and then unroll it, so a viewer that does not animate shows the whole picture.

use std::f64::consts::TAU;

use glam::DVec2;

use super::document::{Svg, decimal};
use crate::error::Result;
use crate::export::faint_coats::FaintCoats;
use crate::export::path_data::PathData;
use crate::geometry::{ContourList, Rect, covering_width, edges, length_of};
use crate::layout::{Layout, Mark, Marks, Medium, PageStyle, Shape};
use crate::scene::{Color, Role};

/// Marks that begin within one such share of the time are drawn together, to bound the element count.
const SLICES: f64 = 2000.0;

pub(super) fn write(layout: &Layout, seconds: f64, svg: &mut Svg, coats: &mut FaintCoats) -> Result<()> {
    let mut marks = Marks::default();
    layout.for_medium(Medium::Animation).marks(|mark| {
        coats.add(mark);
        match mark.shape {
            // A viewer would unroll all the runs of a path at once.
            Shape::Line { runs, .. } => runs
                .each()
                .for_each(|runs| marks.push(Mark { shape: Shape::Line { runs, continues: false }, ..mark })),
            _ => marks.push(mark),
        }
        Ok(())
    })?;
    svg.limit_pieces(marks.iter().map(|mark| mark.style.group));
    let lengths: Vec<f64> = marks.iter().map(outline_length).collect();
    let (starts, total) = timetable(&marks, &lengths);
    let time = |distance: f64| decimal(distance.min(total) / total * seconds);
    let (mut first, mut veiled) = (0, None);
    while first < marks.count() {
        layout.budget.check()?;
        let lead = marks.get(first);
        if matches!(lead.style.role, Role::Body | Role::Spine) {
            let past = |role: Role, from: usize| {
                let is_alike = |style: &PageStyle| (style.role, style.group) == (role, lead.style.group);
                from + (from..marks.count()).take_while(|&at| is_alike(marks.get(at).style)).count()
            };
            let bodies = first..past(Role::Body, first);
            let spines = bodies.end..past(Role::Spine, bodies.end);
            let timed = |at: usize| (marks.get(at), [time(starts[at]), time(starts[at] + lengths[at])]);
            let [bodies, spines]: [Vec<Timed>; 2] = [bodies, spines].map(|range| range.map(timed).collect());
            grow_bodies(&bodies, &spines, seconds, svg)?;
            first += bodies.len() + spines.len();
            continue;
        }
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
        let mut children = hidden_until(shown);
        if lead.style.stroke.is_some() {
            children += &unrolling(longest, [begin, end]);
        }
        svg.enter(lead.style)?;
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

/// A mark, and the seconds at which it begins and ends.
type Timed<'a> = (Mark<'a>, [f64; 2]);

/// Writes the bodies of a stroke. While they grow they have a mask, in which their spines unroll.
fn grow_bodies(bodies: &[Timed], spines: &[Timed], seconds: f64, svg: &mut Svg) -> Result<()> {
    /// A stroke that takes under this share of the time just appears.
    const BRIEF: f64 = 0.005;
    let Some(&(first, [begin, _])) = bodies.first() else { return Ok(()) };
    let end = spines.last().map_or(begin, |(_, [_, end])| *end);
    let mut children = hidden_until(begin);
    svg.enter(first.style)?;
    if end - begin > seconds * BRIEF {
        let points = |(mark, _): &Timed| match mark.shape {
            Shape::Line { runs: contours, .. } | Shape::Area(contours) => contours.points.to_vec(),
            _ => Vec::new(),
        };
        let corners: Vec<DVec2> = bodies.iter().flat_map(points).collect();
        let width = covering_width(spines.iter().map(points).collect::<ContourList>().view(), &corners) + 2.0;
        let pen = PageStyle { stroke: Some(Color::WHITE), width, ..PageStyle::default() };
        let id = svg.open_mask(Rect::bounding(&corners).inflate(1.0))?;
        for &(spine, times) in spines {
            write_path(
                spine.shape,
                &pen,
                &(hidden_until(times[0]) + &unrolling(outline_length(spine), times)),
                svg,
            )?;
        }
        svg.close_mask()?;
        children += &format!(r#"<set attributeName="mask" to="url(#{id})" begin="0s" dur="{end}s"/>"#);
    }
    bodies.iter().try_for_each(|(body, _)| write_path(body.shape, body.style, &children, svg))
}

fn write_path(shape: Shape, style: &PageStyle, children: &str, svg: &mut Svg) -> Result<()> {
    let mut data = PathData::default();
    data.add(shape);
    data.paths().try_for_each(|data| svg.path(style, data, children))
}

fn hidden_until(seconds: f64) -> String {
    match seconds > 0.0 {
        true => format!(r#"<set attributeName="visibility" to="hidden" begin="0s" dur="{seconds}s"/>"#),
        false => String::new(),
    }
}

/// Draws a line of this length between two times.
fn unrolling(length: f64, [begin, end]: [f64; 2]) -> String {
    let (dash, gap, during) = (decimal(length), decimal(length + 1.0), decimal(end - begin));
    match end > begin {
        true => format!(
            r#"<animate attributeName="stroke-dasharray" from="0 {gap}" to="{dash} {gap}" begin="{begin}s" dur="{during}s"/>"#
        ),
        false => String::new(),
    }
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
        // Its spine takes the time.
        _ if mark.style.role == Role::Body => 0.0,
        Shape::Area(rings) => rings.iter().flat_map(edges).map(|[from, to]| from.distance(to)).sum(),
        Shape::Circle { radius, .. } => TAU * radius,
        Shape::Image(image) => image.rect.size().element_sum(),
        Shape::Impostor(_) => 0.0,
    }
}
