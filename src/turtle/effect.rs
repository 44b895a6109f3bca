//! Symmetries and clips: scopes that draw into a buffer of their own, and repeat or cut that when they close.

use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::scope::Scope;
use super::{DrawingBuffer, State, Turtle};
use crate::error::{Error, Result};
use crate::geometry::Clip;
use crate::limits::Budget;
use crate::scene::{Builder, Clipper, Degrees, Part, Pen, Placement, Scene};

#[derive(Clone)]
pub enum Effect {
    Symmetry { turns: usize, mirrors: bool },
    Clip(Rc<Clip>),
}

/// The scope of an effect.
#[derive(Clone)]
pub(super) struct Capture {
    effect: Effect,
    /// The turtle as the scope found it.
    pub start: State,
    /// The buffer to go back to, while the scope is open.
    pub outer: Option<DrawingBuffer>,
}

impl Effect {
    /// The transform of each copy of the drawing: each turn about the turtle, followed by its mirror image if any.
    fn transforms(&self, start: &State) -> impl ExactSizeIterator<Item = DAffine3> + use<> {
        let (turns, sides) = match *self {
            Self::Symmetry { turns, mirrors } => (turns, 1 + usize::from(mirrors)),
            Self::Clip(_) => (1, 1),
        };
        let (axes, center) = (start.pose.axes(), start.pose.position);
        let sense = if start.mirrored { -1.0 } else { 1.0 };
        (0..turns * sides).map(move |index| {
            let (sin, cos) = Degrees(sense * 360.0 * (index / sides) as f64 / turns as f64).sin_cos();
            let left = DVec3::new(-sin, cos, 0.0) * if index % sides == 0 { 1.0 } else { -1.0 };
            let turn = axes * DMat3::from_cols(DVec3::new(cos, sin, 0.0), left, DVec3::Z) * axes.transpose();
            let moved = DAffine3::from_mat3_translation(turn, center - turn * center);
            if index == 0 { DAffine3::IDENTITY } else { moved }
        })
    }
}

impl Capture {
    /// The part that the effect makes of a drawing, and its placements. `pen` is the one that the drawing inherits from.
    fn apply(&self, drawn: Arc<Part>, pen: &Pen, budget: &Budget) -> Result<(Arc<Part>, Vec<Placement>)> {
        let Effect::Clip(clip) = &self.effect else {
            let placement = |transform| Placement { transform, ..Placement::IDENTITY };
            return Ok((drawn, self.effect.transforms(&self.start).map(placement).collect()));
        };
        let outward = Placement { pen: Pen::INHERITED, ..self.start.placement() };
        let Some(inward) = outward.inverse() else { return Ok((drawn, Vec::new())) };
        let mut builder = Builder::default();
        builder.place(&drawn, inward.clone());
        if !Scene::new(std::mem::take(&mut builder).finish()).is_flat() {
            let message = "with-clip cuts a flat drawing, and this one leaves the turtle's plane";
            return Err(Error::input(message));
        }
        Clipper { builder: &mut builder, clip, budget }.part(&drawn, inward, pen)?;
        Ok((builder.finish(), vec![outward]))
    }

    /// All that is in the outer buffer, with this drawing on top of it.
    pub fn so_far(&mut self, drawn: Arc<Part>, budget: &Budget) -> Result<Arc<Part>> {
        let Some(outer) = &mut self.outer else { return Ok(drawn) };
        let mut builder = Builder::default();
        builder.place(&outer.so_far(budget)?, Placement::IDENTITY);
        let (part, placements) = self.apply(drawn, &Pen::PLAIN, budget)?;
        placements.into_iter().for_each(|placement| builder.place(&part, placement));
        Ok(builder.finish())
    }
}

impl Turtle {
    pub fn with_effect(&mut self, effect: Effect) -> usize {
        let mut capture = Box::new(Capture { effect, start: self.state.clone(), outer: None });
        self.toggle_capture(&mut capture);
        self.open(Scope::Capture(capture))
    }

    /// Opens a capture that is closed, or closes one that is open.
    pub(super) fn toggle_capture(&mut self, capture: &mut Capture) {
        match capture.outer.take() {
            None => capture.outer = Some(self.push_buffer(capture)),
            Some(outer) => {
                let closed = self.pop_buffer(capture, outer);
                self.defer_error(closed);
            }
        }
    }

    /// A fill that is open goes on as a new one, which the effect then reaches.
    fn push_buffer(&mut self, capture: &Capture) -> DrawingBuffer {
        /// Culling tests every copy of every call of a fractal, so with more copies than this it is turned off.
        const MOST_REPEATS: usize = 256;
        let tracing = self.buffer.fills.last().map(|outline| outline.tracing);
        self.fill_for_shape();
        let (fill, mut overlay) = (self.open_fill().cloned().zip(tracing), self.buffer.overlay());
        let start = self.in_world(&capture.start);
        overlay.repeats = overlay.repeats.and_then(|outer| {
            let transforms = capture.effect.transforms(&start);
            let is_few = transforms.len() * outer.len() <= MOST_REPEATS;
            let repeats = transforms.flat_map(|inner| outer.iter().map(move |outer| *outer * inner));
            is_few.then(|| repeats.collect())
        });
        if let Effect::Clip(clip) = &capture.effect {
            let (placement, bounds) = (start.placement(), clip.polygon.bounds);
            let radius = bounds.size().length() / 2.0 * placement.scale;
            overlay.clip = Some((placement.point(bounds.center().extend(0.0)), radius));
        }
        let outer = std::mem::replace(&mut self.buffer, overlay);
        self.state.last_step = self.buffer.pending_path.adopt(&outer.pending_path, self.state.last_step);
        if let Some((style, tracing)) = fill {
            self.begin_fill(style, tracing);
        }
        outer
    }

    fn pop_buffer(&mut self, capture: &Capture, mut outer: DrawingBuffer) -> Result<()> {
        self.end_fills(0);
        self.state.last_step = outer.pending_path.adopt(&self.buffer.pending_path, self.state.last_step);
        self.flush_path();
        let drawn = std::mem::replace(&mut self.buffer, outer).finish();
        let pen = if let Effect::Clip(_) = capture.effect { self.placing_pen() } else { Pen::PLAIN };
        let is_cut = matches!(capture.effect, Effect::Clip(_)) && !drawn.is_empty();
        let (part, placements) = capture.apply(drawn, &pen, &self.budget)?;
        // `None < Some(false) < Some(true)`, so one clip that shows something settles it.
        self.clips_show = self.clips_show.max(is_cut.then(|| !part.is_empty()));
        placements.into_iter().try_for_each(|placement| self.place(&part, placement))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symmetry_turns_and_mirrors_about_the_turtle() {
        let mut start = State::START;
        start.pose.position = DVec3::X * 10.0;
        let transforms = Effect::Symmetry { turns: 2, mirrors: true }.transforms(&start);
        let copies: Vec<DVec3> =
            transforms.map(|copy| copy.transform_point3(DVec3::new(12.0, 1.0, 0.0))).collect();
        let expected = [(12.0, 1.0), (12.0, -1.0), (8.0, -1.0), (8.0, 1.0)];
        assert_eq!(copies, expected.map(|(x, y)| DVec3::new(x, y, 0.0)));
    }
}
