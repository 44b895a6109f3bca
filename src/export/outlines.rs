//! Joins a fill and the line round it into one mark, so that an editor shows one shape.

use glam::DVec2;

use super::faint_coats::FaintCoats;
use crate::error::Result;
use crate::geometry::{ContourList, Contours, StrokeStyle};
use crate::layout::{Layout, Mark, PageStyle, Shape};
use crate::scene::Color;

/// Visits the marks of a layout, and adds them to `coats`. A line may then have a fill, if it leaves one side open.
pub fn outlined_marks(
    layout: &Layout,
    coats: &mut FaintCoats,
    mut visit: impl FnMut(Mark) -> Result<()>,
) -> Result<()> {
    let (mut joiner, has_lines) = (Joiner::default(), layout.scene.segment_count() > 0);
    layout.marks(|mark| {
        coats.add(mark);
        if has_lines { joiner.add(mark, layout, &mut visit) } else { visit(mark) }
    })?;
    joiner.flush(&mut visit)
}

/// Holds a fill back until it is known what follows.
#[derive(Default)]
struct Joiner {
    /// Its style and its order.
    fill: Option<(PageStyle, u32)>,
    rings: ContourList,
    /// The style of a line that has followed its one ring so far, and the number of steps.
    line: Option<(PageStyle, usize)>,
}

impl Joiner {
    /// A larger shape could be too long for one element.
    const MOST_POINTS: usize = 200_000;

    fn add(&mut self, mark: Mark, layout: &Layout, visit: &mut impl FnMut(Mark) -> Result<()>) -> Result<()> {
        let group = mark.style.group;
        if let (Some((fill, _)), Shape::Line { runs, continues }) = (&self.fill, mark.shape)
            && fill.layer == mark.style.layer
            && continues == self.line.is_some()
            && (fill.group == group
                || layout.groups().is_some_and(|tree| tree.is_group_within(group, fill.group)))
        {
            let (corners, walked) = (&self.rings.points, self.line.as_ref().map_or(0, |line| line.1));
            if !self.rings.breaks.is_empty() || !runs.breaks.is_empty() {
                let lines = self.rings.view().closed();
                if walked == 0 && lines.breaks == runs.breaks && is_same(&lines.points, runs.points) {
                    self.line = Some((mark.style.clone(), corners.len()));
                    return self.flush(visit);
                }
            } else {
                // The steps that it takes round the ring. Any others lead on from there, as a stalk does from a leaf.
                let steps = runs.steps().min(corners.len() - walked);
                let ring = corners[walked..].iter().chain(&corners[..1]);
                let follows = ring.zip(&runs.points[..=steps]).all(|(a, b)| is_same(&[*a], &[*b]));
                let can_split = mark.style.stroke.is_some_and(Color::is_opaque)
                    && mark.style.stroke_style == StrokeStyle::ROUND;
                if follows && (steps == runs.steps() || can_split) {
                    self.line = Some((mark.style.clone(), walked + steps));
                    if walked + steps == corners.len() {
                        self.flush(visit)?;
                    }
                    let rest = Shape::Line { runs: runs.slice(steps..runs.points.len()), continues: false };
                    return if steps < runs.steps() { visit(Mark { shape: rest, ..mark }) } else { Ok(()) };
                }
            }
        }
        self.flush(visit)?;
        match mark.shape {
            Shape::Area(rings) if mark.style.stroke.is_none() && rings.points.len() <= Self::MOST_POINTS => {
                self.rings.clear();
                self.rings.append(rings);
                self.fill = Some((mark.style.clone(), mark.order));
                Ok(())
            }
            _ => visit(mark),
        }
    }

    fn flush(&mut self, visit: &mut impl FnMut(Mark) -> Result<()>) -> Result<()> {
        let Some((fill, order)) = self.fill.take() else { return Ok(()) };
        let rings: Contours = self.rings.view();
        let mut emit = |style: &PageStyle, shape: Shape| visit(Mark { style, shape, order });
        let Some((line, steps)) = self.line.take() else { return emit(&fill, Shape::Area(rings)) };
        // A fill goes into an inner group only if all of its outline is there.
        let PageStyle { stroke, width, stroke_style, group, .. } = line;
        let both = PageStyle { stroke, width, stroke_style, group, ..fill.clone() };
        match rings.points.len() - steps {
            0 => emit(&both, Shape::Area(rings)),
            1 if group == fill.group => emit(&both, Shape::Line { runs: rings, continues: false }),
            _ => {
                emit(&fill, Shape::Area(rings))?;
                emit(&line, Shape::Line { runs: rings.slice(0..steps + 1), continues: false })
            }
        }
    }
}

fn is_same(a: &[DVec2], b: &[DVec2]) -> bool {
    /// In pixels, and well under what a file can hold.
    const NEAR: f64 = 2e-3;
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.abs_diff_eq(*b, NEAR))
}
