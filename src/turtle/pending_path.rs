//! Steps that wait to be smoothed or tapered, since each depends on the steps before and after it.
//!
//! Each step knows the one that led to it, so that a branch grows out of its own stem. Lines keep their
//! places in the paint order, and get their shapes when the trail is settled.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::spline::{Tangent, curve};
use crate::error::Result;
use crate::geometry::{Cap, ContourList, Dashes, StrokeStyle, tapered};
use crate::limits::Budget;
use crate::scene::{Builder, Figure, Pen, Placement, ReservedRange, Style, Width};

/// What is done to steps.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct StrokeEffects {
    pub smooths: bool,
    pub tapers: bool,
}

/// How a step is inked. The pattern comes with the turtle's scale.
#[derive(Clone, PartialEq)]
pub(super) struct Inking {
    pub style: Style,
    pub dashes: Option<(Arc<Dashes>, f64)>,
}

#[derive(Clone)]
pub(super) struct Step {
    ends: [DVec3; 2],
    effects: StrokeEffects,
    /// `None` if it only leads a fill's outline.
    width: Option<Width>,
    before: Option<usize>,
    /// The step with which its line began.
    first: usize,
    /// The share of a change of width that is made along it. A curve spreads that over its steps.
    share: f64,
}

/// Steps in a row that are inked alike, but for the width of a taper.
#[derive(Clone)]
struct Stretch {
    steps: Range<usize>,
    inking: Inking,
    reserved: ReservedRange,
}

#[derive(Clone, Default)]
pub(super) struct PendingPath {
    steps: Vec<Step>,
    stretches: Vec<Stretch>,
}

/// A point of a line, and the line's width there.
type Knot = (DVec3, f64);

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

    /// Copies a step of another trail, for a taper to start from. Returns its number here.
    pub fn adopt(&mut self, other: &Self, step: Option<usize>) -> Option<usize> {
        let (step, number) = (other.steps.get(step?).filter(|step| step.effects.tapers)?, self.steps.len());
        let anchor = Step::new([step.ends[1]; 2], None, StrokeEffects::default(), 1);
        self.steps.push(Step { width: step.width, first: number, ..anchor });
        Some(number)
    }

    /// Returns the step's number, unless it goes nowhere and adds nothing.
    pub fn add(&mut self, mut step: Step, inking: Option<Inking>, builder: &mut Builder) -> Option<usize> {
        let number = self.steps.len();
        step.width = inking.as_ref().map(|inking| inking.style.pen.width);
        let leads_here =
            |other: &Step| other.ends[1] == step.ends[0] && other.width.is_some() == step.width.is_some();
        step.before = step.before.filter(|&at| self.steps.get(at).is_some_and(leads_here));
        if step.before.is_some() && step.delta() == DVec3::ZERO {
            return None;
        }
        let earlier = step.before.map(|at| &self.steps[at]).filter(|earlier| earlier.delta() != DVec3::ZERO);
        step.first = earlier.map_or(number, |earlier| earlier.first);
        self.steps.push(step);
        inking.into_iter().for_each(|inking| self.assign_stretch(number, inking, builder));
        Some(number)
    }

    fn assign_stretch(&mut self, number: usize, mut inking: Inking, builder: &mut Builder) {
        let Step { effects, width, before, .. } = self.steps[number];
        if effects.tapers && width != Some(Width::Hairline) {
            inking.style.pen.width = Width::Fixed(0.0);
        }
        match self.stretches.last_mut() {
            Some(last)
                if (before, last.steps.end) == (number.checked_sub(1), number)
                    && (last.inking == inking && self.steps[last.steps.start].effects == effects)
                    && builder.ends_with(last.reserved) =>
            {
                last.steps.end += 1
            }
            _ => {
                let reserved = builder.reserve(&inking.style, 1 + usize::from(effects.tapers));
                self.stretches.push(Stretch { steps: number..number + 1, inking, reserved });
            }
        }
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
        for Stretch { inking, .. } in &mut self.stretches {
            inking.style = inking.style.placed(&placement.pen, placement.scale);
            inking.dashes.iter_mut().for_each(|(_, scale)| *scale *= placement.scale);
        }
    }

    /// `pen` is the one that the steps inherit from, and `is_level` whether their plane z = 0 is the world's.
    pub fn settled(mut self, pen: Pen, is_level: bool) -> FinishedPath {
        /// How strongly a stem keeps to the straightest of the branches that follow it.
        const PREFERENCE: f64 = 12.0;
        self.close_lines();
        let (mut successors, mut widths) =
            (vec![Successors::default(); self.steps.len()], Vec::<Option<f64>>::new());
        for step in &self.steps {
            let own = step.width.and_then(|width| width.within(pen.width).fixed());
            let start = step
                .before
                .filter(|_| step.effects.tapers && step.share < 1.0)
                .and_then(|at| *widths.get(at)?);
            widths.push(own.map(|own| start.map_or(own, |start| start + (own - start) * step.share)));
            let Some(before) = step.before else { continue };
            successors[before].is_continued = true;
            if step.effects.smooths && self.steps[before].effects.smooths {
                let heading = step.delta().normalize_or_zero();
                let weight =
                    libm::exp(PREFERENCE * heading.dot(self.steps[before].delta().normalize_or_zero()));
                let Successors { headings, lengths, weights, .. } = &mut successors[before];
                *headings += heading * weight;
                (*lengths, *weights) = (*lengths + step.delta().length() * weight, *weights + weight);
            }
        }
        let is_flat = |end: &DVec3| end.z.abs() <= 1e-11 * end.abs().max_element();
        let is_flat = is_level && self.steps.iter().all(|step| step.ends.iter().all(is_flat));
        FinishedPath { pending_path: self, successors, widths, pen, is_flat }
    }
}

/// The steps that follow one. The sums are of those that are smooth.
#[derive(Clone, Default)]
struct Successors {
    is_continued: bool,
    headings: DVec3,
    lengths: f64,
    weights: f64,
}

/// A trail that gets no more steps.
pub(super) struct FinishedPath {
    pending_path: PendingPath,
    successors: Vec<Successors>,
    /// At the end of each step.
    widths: Vec<Option<f64>>,
    pen: Pen,
    is_flat: bool,
}

impl FinishedPath {
    /// The way that a step takes, without its first point.
    pub fn path(&self, number: usize) -> Vec<DVec3> {
        let steps = &self.pending_path.steps;
        // Halfway between the step's heading and the mean of those that follow.
        let heading = |at: usize| {
            let clearly = |sum: DVec3| (sum.length() > 1e-6).then(|| sum.normalize());
            let Successors { headings, weights, .. } = self.successors[at];
            clearly(steps[at].delta().try_normalize()? + clearly(headings / weights)?)
        };
        let Step { ends, before, effects, .. } = steps[number];
        let start = before
            .filter(|_| effects.smooths)
            .and_then(|at| Some(Tangent { heading: heading(at)?, neighbour: steps[at].delta().length() }));
        let Successors { lengths, weights, .. } = self.successors[number];
        curve(ends, [start, heading(number).map(|heading| Tangent { heading, neighbour: lengths / weights })])
    }

    /// Puts the lines in their places.
    pub fn draw(&self, builder: &mut Builder, budget: &Budget) -> Result<()> {
        // How far along its line each step ends.
        let mut walked = vec![0.0; self.pending_path.steps.len()];
        for stretch in &self.pending_path.stretches {
            budget.check().and_then(|()| budget.check_segments(builder.memory_cost() as u128 / 2))?;
            let start =
                self.pending_path.steps[stretch.steps.start].before.map_or(0.0, |before| walked[before]);
            let line = self.knots(stretch.steps.clone(), start, &mut walked);
            let runs = match &stretch.inking.dashes {
                Some((dashes, scale)) => dashed(&line, dashes, start, *scale, budget)?,
                None => vec![line],
            };
            let since = builder.checkpoint();
            self.draw_stretch(stretch, &runs, builder);
            builder.move_into(stretch.reserved, since);
        }
        Ok(())
    }

    fn knots(&self, numbers: Range<usize>, mut distance: f64, walked: &mut [f64]) -> Vec<Knot> {
        let mut line: Vec<Knot> = Vec::new();
        for number in numbers {
            let (step, end) = (&self.pending_path.steps[number], self.widths[number].unwrap_or(0.0));
            let start =
                step.before.filter(|_| step.effects.tapers).and_then(|at| self.widths[at]).unwrap_or(end);
            line.extend(line.is_empty().then_some((step.ends[0], start)));
            let (path, mut last) = (self.path(number), step.ends[0]);
            for (index, &point) in path.iter().enumerate() {
                distance += std::mem::replace(&mut last, point).distance(point);
                let share = (index + 1) as f64 / path.len() as f64;
                line.push((point, end + (start - end) * (1.0 - share)));
            }
            walked[number] = distance;
        }
        line
    }

    fn draw_stretch(
        &self,
        Stretch { steps, inking, .. }: &Stretch,
        runs: &[Vec<Knot>],
        builder: &mut Builder,
    ) {
        let (first, last) = (&self.pending_path.steps[steps.start], steps.end - 1);
        let with_width =
            |width: Width| Style { pen: Pen { width, ..inking.style.pen.clone() }, ..inking.style.clone() };
        let spines: ContourList<DVec3> = runs.iter().map(|run| run.iter().map(|knot| knot.0)).collect();
        let spines = Figure::Line { runs: spines.view(), continues: false };
        let stroke_style = inking.style.pen.within(&self.pen).stroke_style();
        let Some(width) = self.widths[last].filter(|_| first.effects.tapers) else {
            return builder.add(with_width(first.width.unwrap_or(Width::Hairline)), spines);
        };
        let is_even = runs.iter().flatten().all(|knot| knot.1 == width);
        let is_point = steps.len() == 1 && first.delta() == DVec3::ZERO;
        if is_even && (stroke_style == StrokeStyle::ROUND || is_point || !self.is_flat) {
            return builder.add(with_width(Width::Fixed(width)), spines);
        }
        if !self.is_flat {
            for (ends, width) in runs.iter().flat_map(|run| run.windows(2)).flat_map(tube_sections) {
                builder.step(with_width(Width::Fixed(width)), ends[0], ends[1]);
            }
            return;
        }
        // Within a line, round ends make the corners.
        let caps = match inking.dashes {
            Some(_) => [stroke_style.cap; 2],
            None => [
                if first.before.is_some() { Cap::Round } else { stroke_style.cap },
                if self.successors[last].is_continued { Cap::Round } else { stroke_style.cap },
            ],
        };
        let outline = |run: &Vec<Knot>| {
            let discs: Vec<(DVec2, f64)> = run.iter().map(|knot| (knot.0.truncate(), knot.1 / 2.0)).collect();
            tapered(&discs, caps)
        };
        builder.add_flat(inking.style.body(), runs.iter().map(outline).collect::<ContourList>().view());
        builder.add(inking.style.spine(), spines);
    }
}

fn lerp_knots(ends: &[Knot], share: f64) -> Knot {
    if share == 1.0 {
        return ends[1];
    }
    (ends[0].0.lerp(ends[1].0, share), ends[0].1 + (ends[1].1 - ends[0].1) * share)
}

/// In depth a stroke is a tube, which narrows by a twentieth at most from one stage to the next.
fn tube_sections(ends: &[Knot]) -> impl Iterator<Item = ([DVec3; 2], f64)> {
    let count = (20.0 * (ends[0].1 - ends[1].1).abs() / ends[0].1.max(ends[1].1)).ceil().max(1.0);
    let at = move |stage: f64| lerp_knots(ends, stage / count);
    (0..count as u8).map(f64::from).map(move |stage| ([at(stage).0, at(stage + 1.0).0], at(stage + 0.5).1))
}

/// `walked` is how far the line had come before, in the units of its points.
fn dashed(
    line: &[Knot],
    dashes: &Dashes,
    walked: f64,
    scale: f64,
    budget: &Budget,
) -> Result<Vec<Vec<Knot>>> {
    let (mut runs, mut walked, mut count): (Vec<Vec<Knot>>, f64, u128) = (Vec::new(), walked / scale, 0);
    for ends in line.windows(2) {
        let length = ends[0].0.distance(ends[1].0) / scale;
        if !length.is_normal() {
            continue;
        }
        count = count.saturating_add(dashes.count(length));
        budget.check_segments(count).and_then(|()| budget.check_allocation(count as usize, 128))?;
        for dash in dashes.along(walked, length) {
            let [from, to] = dash.map(|share| lerp_knots(ends, share));
            match runs.last_mut() {
                Some(run) if run.last() == Some(&from) => run.push(to),
                _ => runs.push(vec![from, to]),
            }
        }
        walked += length;
    }
    Ok(runs)
}
