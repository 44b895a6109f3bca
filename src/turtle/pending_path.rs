//! Holds the steps that wait to be smoothed or tapered, since each depends on the steps before and after it.
//!
//! Each step knows the one that led to it, so that a branch grows out of its own stem. Lines keep their
//! places in the paint order, and get their shapes when the path is finished.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::spline::{Tangent, curve};
use crate::error::Result;
use crate::geometry::{Cap, ContourList, Contours, Dashes, StrokeStyle, tapered};
use crate::limits::{Budget, Charge};
use crate::scene::{
    Builder, Figure, Knot, Pen, Placement, ReservedPlace, Style, Taper, Width, lerp_knots, tubes,
};

/// Whether `with-smooth` and `with-taper` are in force.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct StrokeEffects {
    pub smooths: bool,
    pub tapers: bool,
}

/// How a step is drawn. The dash pattern comes with the turtle's scale.
#[derive(Clone, PartialEq)]
pub(super) struct StepStyle {
    pub style: Style,
    pub dashes: Option<(Arc<Dashes>, f64)>,
}

#[derive(Clone)]
pub(super) struct Step {
    ends: [DVec3; 2],
    effects: StrokeEffects,
    /// `None` if it only leads a fill's outline.
    width: Option<Width>,
    /// The step that led to this one.
    before: Option<usize>,
    /// The step with which its line began.
    first: usize,
    /// The share of a change of width that is made along it. A curve spreads that over its steps.
    share: f64,
}

/// Steps in a row that are drawn alike, but for the width of a taper, and their place in the paint order.
#[derive(Clone)]
struct Span {
    steps: Range<usize>,
    step_style: StepStyle,
    reserved: ReservedPlace,
    /// Whether only a change of group or of node parts it from the span before.
    is_regrouped: bool,
}

#[derive(Clone, Default)]
pub(super) struct PendingPath {
    steps: Vec<Step>,
    spans: Vec<Span>,
    charge: Charge,
}

impl Step {
    pub fn new(ends: [DVec3; 2], before: Option<usize>, effects: StrokeEffects, steps_left: u64) -> Self {
        Self { ends, effects, width: None, before, first: 0, share: (steps_left as f64).recip() }
    }

    fn delta(&self) -> DVec3 {
        self.ends[1] - self.ends[0]
    }
}

impl PendingPath {
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// Copies a step of another path, for a taper to start from. Returns its number here.
    pub fn adopt(&mut self, other: &Self, step: Option<usize>) -> Option<usize> {
        let (step, number) = (other.steps.get(step?).filter(|step| step.effects.tapers)?, self.steps.len());
        let anchor = Step::new([step.ends[1]; 2], None, StrokeEffects::default(), 1);
        self.steps.push(Step { width: step.width, first: number, ..anchor });
        Some(number)
    }

    /// The same for a path in coordinates that begin at the end of that step, and whose unit is `scale`.
    pub fn adopt_at_origin(&mut self, other: &Self, step: Option<usize>, scale: f64) -> Option<usize> {
        let number = self.adopt(other, step.filter(|_| scale.is_normal()))?;
        let anchor = &mut self.steps[number];
        (anchor.ends, anchor.width) =
            ([DVec3::ZERO; 2], anchor.width.map(|width| width.times(scale.recip())));
        Some(number)
    }

    /// Returns the step's number, unless it goes nowhere and adds nothing. `outer` is the pen that it inherits from.
    pub fn add(
        &mut self,
        mut step: Step,
        step_style: Option<StepStyle>,
        outer: &Pen,
        builder: &mut Builder,
    ) -> Option<usize> {
        let number = self.steps.len();
        step.width = step_style.as_ref().map(|step_style| step_style.style.pen.width);
        let leads_here =
            |other: &Step| other.ends[1] == step.ends[0] && other.width.is_some() == step.width.is_some();
        step.before = step.before.filter(|&at| self.steps.get(at).is_some_and(leads_here));
        if step.before.is_some() && step.delta() == DVec3::ZERO {
            return None;
        }
        let earlier = step.before.map(|at| &self.steps[at]).filter(|earlier| earlier.delta() != DVec3::ZERO);
        step.first = earlier.map_or(number, |earlier| earlier.first);
        self.steps.push(step);
        self.charge.raise_to(size_of_val(&self.steps[..]) + size_of_val(&self.spans[..]));
        if let Some(step_style) = step_style {
            self.assign_span(number, step_style, outer, builder);
        }
        Some(number)
    }

    /// Adds a step to the last span if it continues that, or else begins another.
    fn assign_span(&mut self, number: usize, mut step_style: StepStyle, outer: &Pen, builder: &mut Builder) {
        let Step { effects, width, before, .. } = self.steps[number];
        if effects.tapers && width != Some(Width::Hairline) {
            // The steps hold the widths, and a change of width must not end the span.
            step_style.style.pen.width = Width::Fixed(0.0);
        }
        let mut is_regrouped = false;
        if let Some(last) = self.spans.last_mut()
            && (before, last.steps.end) == (number.checked_sub(1), number)
            && (last.step_style.dashes == step_style.dashes
                && self.steps[last.steps.start].effects == effects)
            && builder.ends_with(last.reserved)
        {
            let (style, next) = (&mut last.step_style.style, &step_style.style);
            if style == next || style.overruns(next, outer) {
                last.steps.end += 1;
                return;
            }
            is_regrouped = style.paints_like(next);
        }
        let reserved = builder.reserve(&step_style.style);
        self.spans.push(Span { steps: number..number + 1, step_style, reserved, is_regrouped });
    }

    /// A line that ends where it began leads on into its first step.
    fn close_lines(&mut self) {
        let mut is_last = vec![true; self.steps.len()];
        self.steps.iter().filter_map(|step| step.before).for_each(|before| is_last[before] = false);
        for number in (0..self.steps.len()).filter(|&number| is_last[number]) {
            let Step { ends: [from, to], first, before, .. } = self.steps[number];
            let has_three_steps = first != number && before != Some(first);
            if has_three_steps && self.steps[first].ends[0].abs_diff_eq(to, 1e-6 * from.distance(to)) {
                self.steps[first].before = Some(number);
            }
        }
    }

    /// From the coordinates of a part into those round it.
    pub fn relocate(&mut self, placement: &Placement) {
        for step in &mut self.steps {
            step.ends = step.ends.map(|end| placement.point(end));
            step.width = step.width.map(|width| width.within(placement.pen.width).times(placement.scale));
        }
        for Span { step_style, .. } in &mut self.spans {
            step_style.style = step_style.style.placed(placement);
            step_style.dashes.iter_mut().for_each(|(_, scale)| *scale *= placement.scale);
        }
    }

    /// `pen` is the one that the steps inherit from.
    pub fn finish(mut self, pen: Pen) -> FinishedPath {
        self.close_lines();
        let mut successors = vec![Successors::default(); self.steps.len()];
        let mut widths: Vec<Option<f64>> = Vec::new();
        for step in &self.steps {
            let mut width = step.width.and_then(|width| width.within(pen.width).fixed());
            // Within a curve, a taper goes only part of the way to the pen's width.
            if step.effects.tapers
                && step.share < 1.0
                && let Some(start) = step.before.and_then(|at| *widths.get(at)?)
            {
                width = width.map(|end| start + (end - start) * step.share);
            }
            widths.push(width);
            if let Some(before) = step.before {
                successors[before].add(&self.steps[before], step);
            }
        }
        let is_flat = |end: &DVec3| end.z.abs() <= 1e-11 * end.abs().max_element();
        let is_flat = self.steps.iter().all(|step| step.ends.iter().all(is_flat));
        FinishedPath { steps: self.steps, spans: self.spans, successors, widths, pen, is_flat }
    }
}

/// The steps that follow one. The weighted sums are of those that are smooth.
#[derive(Clone, Default)]
struct Successors {
    is_continued: bool,
    headings: DVec3,
    lengths: f64,
    weights: f64,
}

impl Successors {
    fn add(&mut self, stem: &Step, branch: &Step) {
        /// How strongly a stem keeps to the straightest of its branches. One at 30° has a fifth of the weight of one
        /// that goes straight on: exp(12 × (cos 30° − 1)) = 0.2.
        const PREFERENCE: f64 = 12.0;
        self.is_continued = true;
        if branch.effects.smooths && stem.effects.smooths {
            let heading = branch.delta().normalize_or_zero();
            let weight = libm::exp(PREFERENCE * heading.dot(stem.delta().normalize_or_zero()));
            self.headings += heading * weight;
            self.lengths += branch.delta().length() * weight;
            self.weights += weight;
        }
    }
}

/// A path that gets no more steps, so that the curve and the width of each are known.
pub(super) struct FinishedPath {
    steps: Vec<Step>,
    spans: Vec<Span>,
    successors: Vec<Successors>,
    /// At the end of each step.
    widths: Vec<Option<f64>>,
    pen: Pen,
    is_flat: bool,
}

impl FinishedPath {
    /// The curve that a step takes, without its first point.
    pub fn path(&self, number: usize) -> Vec<DVec3> {
        let Step { ends, before, effects, .. } = self.steps[number];
        let start = match before {
            Some(before) if effects.smooths => self.tangent(before, self.steps[before].delta().length()),
            _ => None,
        };
        let Successors { lengths, weights, .. } = self.successors[number];
        curve(ends, [start, self.tangent(number, lengths / weights)])
    }

    /// At the end of a step: halfway between its heading and the mean heading of the smooth steps that follow.
    fn tangent(&self, number: usize, neighbour: f64) -> Option<Tangent> {
        // Headings that cancel out give no direction.
        let direction = |sum: DVec3| (sum.length() > 1e-6).then(|| sum.normalize());
        let Successors { headings, weights, .. } = self.successors[number];
        let sum = self.steps[number].delta().try_normalize()? + direction(headings / weights)?;
        Some(Tangent { heading: direction(sum)?, neighbour })
    }

    /// Puts the lines in their places.
    pub fn draw(&self, builder: &mut Builder, budget: &Budget) -> Result<()> {
        // How far along its line each step ends.
        let mut walked = vec![0.0; self.steps.len()];
        for spans in self.spans.chunk_by(|_, next| next.is_regrouped) {
            // A taper is an area where a plain stroke is a line, and groups and nodes must not turn one into the other.
            let steps = spans[0].steps.start..spans[spans.len() - 1].steps.end;
            let is_split_taper = spans.len() > 1 && self.changes_width(steps);
            for span in spans {
                budget.check().and_then(|()| budget.check_segments(builder.memory_cost() as u128 / 2))?;
                let start = self.steps[span.steps.start].before.map_or(0.0, |before| walked[before]);
                let line = self.knots(span.steps.clone(), start, &mut walked);
                let runs = match &span.step_style.dashes {
                    Some((dashes, scale)) => dashed(line.view(), dashes, start, *scale, budget)?,
                    None => line,
                };
                let since = builder.checkpoint();
                self.draw_span(span, runs.view(), is_split_taper, builder);
                builder.fill_reserved(span.reserved, since);
            }
        }
        Ok(())
    }

    /// Whether any of these steps ends at another width than the step before it.
    fn changes_width(&self, mut numbers: Range<usize>) -> bool {
        numbers.any(|number| {
            let start = self.steps[number].before.and_then(|before| self.widths[before]);
            start.is_some() && start != self.widths[number]
        })
    }

    /// The line of a span that begins `distance` along. It fills in `walked` for each step.
    fn knots(&self, numbers: Range<usize>, mut distance: f64, walked: &mut [f64]) -> ContourList<Knot> {
        let mut line = ContourList::default();
        for number in numbers {
            let (step, end) = (&self.steps[number], self.widths[number].unwrap_or(0.0));
            let tapers_from = if step.effects.tapers { step.before } else { None };
            let start = tapers_from.and_then(|at| self.widths[at]).unwrap_or(end);
            if line.is_empty() {
                line.points.push((step.ends[0], start));
            }
            let (path, mut last) = (self.path(number), step.ends[0]);
            for (index, &point) in path.iter().enumerate() {
                distance += std::mem::replace(&mut last, point).distance(point);
                let share = (index + 1) as f64 / path.len() as f64;
                line.push_point(
                    (point, end + (start - end) * (1.0 - share)),
                    share < 1.0 || step.share < 1.0,
                );
            }
            walked[number] = distance;
        }
        line
    }

    /// Draws a plain stroke where that will do. A taper that leaves the plane z = 0 becomes tubes at once.
    fn draw_span(
        &self,
        Span { steps, step_style, .. }: &Span,
        runs: Contours<Knot>,
        is_split_taper: bool,
        builder: &mut Builder,
    ) {
        let (first, last) = (&self.steps[steps.start], steps.end - 1);
        let with_width = |width: Width| Style {
            pen: Pen { width, ..step_style.style.pen.clone() },
            ..step_style.style.clone()
        };
        let spines = ContourList::mapped(runs, |knot| knot.0);
        let spines = Figure::Line { runs: spines.view(), continues: false };
        let stroke_style = step_style.style.pen.within(&self.pen).stroke_style();
        let Some(width) = self.widths[last].filter(|_| first.effects.tapers) else {
            return builder.add(with_width(first.width.unwrap_or(Width::Hairline)), spines);
        };
        let is_even = !is_split_taper && runs.points.iter().all(|knot| knot.1 == width);
        let is_point = steps.len() == 1 && first.delta() == DVec3::ZERO;
        if is_even && (stroke_style == StrokeStyle::ROUND || is_point || !self.is_flat) {
            return builder.add(with_width(Width::Fixed(width)), spines);
        }
        if !self.is_flat {
            for (ends, width) in runs.iter().flat_map(tubes) {
                builder.step(with_width(Width::Fixed(width)), ends[0], ends[1]);
            }
            return;
        }
        // Within a line, round ends make the corners.
        let (cap, is_solid) = (stroke_style.cap, step_style.dashes.is_none());
        let joints = [first.before.is_some(), self.successors[last].is_continued];
        let caps = joints.map(|is_joint| if is_joint && is_solid { Cap::Round } else { cap });
        let mut taper = Taper::default();
        for run in runs.each() {
            let discs = ContourList::mapped(run, |knot| (knot.0.truncate(), knot.1 / 2.0));
            taper.outline.append_mapped(tapered(discs.view(), caps).view(), |corner| corner.extend(0.0));
            taper.push_run(run.points);
        }
        if !taper.outline.is_empty() {
            builder.taper(step_style.style.clone(), taper);
        }
    }
}

/// Cuts a line into dashes. `walked` is how far it had come before, in the units of its points.
fn dashed(
    line: Contours<Knot>,
    dashes: &Dashes,
    walked: f64,
    scale: f64,
    budget: &Budget,
) -> Result<ContourList<Knot>> {
    let (mut runs, mut walked, mut count) = (ContourList::default(), walked / scale, 0_u128);
    for (ends, end) in line.points.windows(2).zip(1..) {
        let length = ends[0].0.distance(ends[1].0) / scale;
        if !length.is_normal() {
            continue;
        }
        count = count.saturating_add(dashes.count(length));
        budget.check_segments(count).and_then(|()| budget.check_allocation(count as usize, 128))?;
        for dash in dashes.along(walked, length) {
            let [from, to] = dash.map(|share| lerp_knots(ends, share));
            if runs.points.last() != Some(&from) {
                runs.push([from]);
            }
            runs.push_point(to, dash[1] == 1.0 && line.is_smooth(end));
        }
        walked += length;
    }
    Ok(runs)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn smooth_step(from: DVec3, to: DVec3) -> Step {
        Step::new([from, to], None, StrokeEffects { smooths: true, tapers: false }, 1)
    }

    #[test]
    fn a_stem_follows_its_straightest_branch() {
        let (stem, mut successors) = (smooth_step(-DVec3::X, DVec3::ZERO), Successors::default());
        successors.add(&stem, &smooth_step(DVec3::ZERO, DVec3::X));
        successors.add(&stem, &smooth_step(DVec3::ZERO, DVec3::Y));
        // The weights are exp(12 cos 0°) and exp(12 cos 90°).
        assert!((successors.headings.y / successors.headings.x - libm::exp(-12.0)).abs() < 1e-18);
    }
}
