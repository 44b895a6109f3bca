//! Symmetries, clips and stretches: scopes that draw into a buffer of their own, and repeat, cut or distort that when
//! they close.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::scope::Scope;
use super::stretch::outward;
use super::{DrawingBuffer, Pose, Slant, State, Turns, Turtle};
use crate::error::{Error, Result};
use crate::geometry::Clip;
use crate::limits::Budget;
use crate::scene::{Builder, Clipper, Degrees, GroupPath, Part, Pen, Placement, Scene, Style};

#[derive(Clone)]
pub enum Effect {
    Symmetry {
        turns: usize,
        mirrors: bool,
    },
    Clip(Arc<Clip>),
    /// A linear map in the turtle's own coordinates.
    Stretch(DMat3),
}

/// The scenes that were last asked what they cover. The latest is last.
#[derive(Default)]
pub struct ClipCache(Vec<(Arc<Part>, Arc<Clip>)>);

impl ClipCache {
    pub fn clip(&mut self, scene: &Scene, budget: &Budget) -> Result<Arc<Clip>> {
        const MOST: usize = 256;
        if let Some((_, clip)) = self.0.iter().rfind(|(part, _)| Arc::ptr_eq(part, scene.root())) {
            return Ok(clip.clone());
        }
        // The region's points are rounded to about a billionth of its size.
        let tolerance = scene.root().summary.radius * 1e-8;
        let clip = Arc::new(Clip::of(&scene.patch(budget)?.region, tolerance));
        self.0.drain(..self.0.len().saturating_sub(MOST));
        self.0.push((scene.root().clone(), clip.clone()));
        Ok(clip)
    }
}

/// The scope of an effect.
#[derive(Clone)]
pub(super) struct Capture {
    pub effect: Effect,
    /// The turtle as the scope found it.
    pub start: State,
    /// The buffer to go back to, while the scope is open.
    pub outer: Option<DrawingBuffer>,
    /// The index of the first node of the skeleton that was drawn within it.
    pub first_node: usize,
}

impl Effect {
    /// The transform of each copy of the drawing: each turn about the turtle, followed by its mirror image if any.
    fn transforms(&self, start: &State) -> impl ExactSizeIterator<Item = DAffine3> + use<> {
        let (turns, sides) = match *self {
            Self::Symmetry { turns, mirrors } => (turns, 1 + usize::from(mirrors)),
            Self::Clip(_) | Self::Stretch(_) => (1, 1),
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
        budget.check()?;
        if let Effect::Stretch(linear) = self.effect {
            return Ok((drawn, vec![Placement::affine(outward(&self.start, linear))]));
        }
        let Effect::Clip(clip) = &self.effect else {
            let placement = |transform| Placement { transform, ..Placement::IDENTITY };
            return Ok((drawn, self.effect.transforms(&self.start).map(placement).collect()));
        };
        let outward = Placement { pen: Pen::INHERITED, ..self.start.placement() };
        let Some(inward) = outward.inverse() else { return Ok((drawn, Vec::new())) };
        if !Scene::new(drawn.placed(inward.clone())).is_flat() {
            let message = "with-clip cuts a flat drawing, and this one leaves the turtle's plane";
            return Err(Error::input(message));
        }
        let mut builder = Builder::default();
        Clipper { builder: &mut builder, clip, budget }.part(&drawn, inward, pen)?;
        Ok((builder.finish(), vec![outward]))
    }

    /// All that is in the outer buffer, with this drawing on top of it.
    pub fn so_far(&mut self, drawn: Arc<Part>, budget: &Budget) -> Result<Arc<Part>> {
        let (part, placements) = self.apply(drawn.clone(), &Pen::PLAIN, budget)?;
        let Some(outer) = &mut self.outer else { return Ok(drawn) };
        let mut builder = Builder::default();
        builder.place(&outer.so_far(budget)?, Placement::IDENTITY);
        placements.into_iter().for_each(|placement| builder.place(&part, outer.grouped(&part, placement)));
        Ok(builder.finish())
    }
}

impl Turtle {
    pub fn with_symmetry(&mut self, Turns(turns): Turns, mirrors: bool) -> Result<usize> {
        const BYTES_IN_TURN: usize = 1000;
        self.budget.check_allocation(turns, BYTES_IN_TURN)?;
        let depth = self.with_copy();
        self.with_effect(Effect::Symmetry { turns, mirrors });
        Ok(depth)
    }

    pub fn with_axes_scaled(&mut self, along: f64, across: f64) -> Result<usize> {
        self.with_stretch(DMat3::from_diagonal(DVec3::new(along, across, across.abs())))
    }

    pub fn with_skew(&mut self, slant: Slant) -> Result<usize> {
        self.with_stretch(DMat3::from_cols(DVec3::X, DVec3::new(slant.0, 1.0, 0.0), DVec3::Z))
    }

    pub fn with_effect(&mut self, effect: Effect) -> usize {
        let mut capture = Box::new(Capture { effect, start: self.state.clone(), outer: None, first_node: 0 });
        self.toggle_capture(&mut capture);
        self.open(Scope::Capture(capture))
    }

    /// Opens a capture that is closed, or closes one that is open.
    pub(super) fn toggle_capture(&mut self, capture: &mut Capture) {
        match capture.outer.take() {
            None => {
                (capture.outer, capture.first_node) = (Some(self.push_buffer(capture)), self.node_count())
            }
            Some(outer) => {
                let closed = self.pop_buffer(capture, outer);
                self.defer_error(closed);
            }
        }
    }

    /// A fill that is open goes on as a new one, which the effect then reaches.
    fn push_buffer(&mut self, capture: &Capture) -> DrawingBuffer {
        let tracing = self.buffer.fills.last().map(|outline| outline.tracing);
        let (mut fill, overlay) = (self.open_fill().cloned().zip(tracing), self.overlay(capture));
        let mut outer = std::mem::replace(&mut self.buffer, overlay);
        let (path, last_step) = (&mut self.buffer.pending_path, self.state.last_step);
        if let Effect::Stretch(linear) = capture.effect {
            let outward = Placement::affine(outward(&capture.start, linear));
            let last_step = path.adopt_at_origin(&outer.pending_path, last_step, outward.mean_scale());
            let (pose, scale) = (Pose::START, capture.start.scale.signum());
            self.state = State { pose, scale, mirrored: false, last_step, ..self.state.clone() };
            // A gradient stays where its fill has put it.
            if let Some((Style { gradient: gradient @ Some(_), .. }, _)) = &mut fill {
                *gradient =
                    gradient.take().zip(outward.inverse()).map(|(old, inward)| old.placed(inward.transform));
            }
        } else {
            self.state.last_step = path.adopt(&outer.pending_path, last_step);
            outer.fills.last_mut().into_iter().for_each(|outline| outline.has_shapes = true);
        }
        if let Some((mut style, tracing)) = fill {
            style.pen.groups = GroupPath::ROOT;
            let last_step = self.state.last_step;
            self.begin_fill(style, tracing);
            if let Some((inner, whole)) = self.buffer.fills.last_mut().zip(outer.fills.last()) {
                (inner.contours_before, inner.carrier) = (whole.contours_before, outer.fills[0].carrier);
            }
            self.state.last_step = last_step.filter(|_| matches!(capture.effect, Effect::Stretch(_)));
        }
        outer
    }

    /// An empty buffer for an effect, with what fractals need to tell which of their calls can show.
    fn overlay(&self, capture: &Capture) -> DrawingBuffer {
        /// Culling tests every copy of every call of a fractal, so with more copies than this it is turned off.
        const MOST_REPEATS: usize = 256;
        let mut overlay = self.buffer.overlay();
        match &capture.effect {
            Effect::Stretch(linear) => overlay.stretch = Some(self.new_stretch(&capture.start, *linear)),
            Effect::Clip(clip) => {
                let (placement, bounds) = (capture.start.placement(), clip.polygon.bounds);
                let radius = bounds.size().length() / 2.0 * placement.scale;
                overlay.clip =
                    Some(self.seen_from_world(placement.point(bounds.center().extend(0.0)), radius));
            }
            Effect::Symmetry { .. } => {
                // Within a stretch the copies differ in size, and culling takes them to be alike.
                let outer = overlay.repeats.filter(|_| overlay.stretch.is_none());
                overlay.repeats = outer.and_then(|outer| {
                    let transforms = capture.effect.transforms(&self.outside_recordings(&capture.start));
                    let is_few = transforms.len() * outer.len() <= MOST_REPEATS;
                    let repeats = transforms.flat_map(|inner| outer.iter().map(move |outer| *outer * inner));
                    is_few.then(|| repeats.collect())
                });
                // What lies outside a clip may have a copy within it.
                overlay.clip = None;
            }
        }
        overlay
    }

    fn pop_buffer(&mut self, capture: &Capture, mut outer: DrawingBuffer) -> Result<()> {
        if let Effect::Stretch(linear) = capture.effect {
            return self.end_stretch(&capture.start, linear, outer);
        }
        self.end_fills(0);
        self.state.last_step = outer.pending_path.adopt(&self.buffer.pending_path, self.state.last_step);
        self.flush_path();
        let drawn = std::mem::replace(&mut self.buffer, outer).finish();
        let pen = if let Effect::Clip(_) = capture.effect { self.placing_pen() } else { Pen::PLAIN };
        let is_cut = matches!(capture.effect, Effect::Clip(_)) && !drawn.is_empty();
        if is_cut {
            let (_, scale) = self.seen_from_world(DVec3::ZERO, 1.0);
            self.lod.sources.note_clipped(self.buffer.id, &drawn, scale);
        }
        let (part, placements) = capture.apply(drawn, &pen, &self.budget)?;
        // `None < Some(false) < Some(true)`, so one clip that shows something settles it.
        self.clips_show = self.clips_show.max(is_cut.then(|| !part.is_empty()));
        let nodes = capture.first_node..self.node_count();
        placements.into_iter().enumerate().try_for_each(|(copy, placement)| {
            match copy > 0 && !nodes.is_empty() {
                true => self
                    .repeat_nodes(&part, nodes.clone(), &placement)
                    .and_then(|part| self.place(&part, placement)),
                false => self.place(&part, placement),
            }
        })
    }

    /// The steps within a stretch are part of the outline of a fill round it, as those within `with-scale` are.
    fn end_stretch(&mut self, start: &State, linear: DMat3, mut outer: DrawingBuffer) -> Result<()> {
        let outward = Placement::affine(outward(start, linear));
        self.end_fills(outer.fills.len().min(1));
        self.flush_path();
        if let Some((whole, inner)) = outer.fills.last_mut().zip(self.buffer.fills.pop()) {
            whole.extend(inner, &outward);
        }
        let drawn = std::mem::replace(&mut self.buffer, outer).finish();
        self.state = start.clone();
        self.place_unmeasured(&drawn, outward)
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
