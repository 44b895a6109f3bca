//! Opens and closes the turtle's dynamic scopes.
//!
//! Opening one returns a depth, and unwinding to a depth undoes every scope opened since,
//! so one mechanism serves a normal return, a caught error and an escape.

use std::mem::{replace, swap};

use glam::DAffine3;

use super::skeleton::{GrowingSkeleton, Keeper};
use super::stamps::Tally;
use super::{Call, Capture, DrawingBuffer, Paint, State, StrokeEffects, Tracing, Turtle};
use crate::error::Result;
use crate::scene::{
    Checkpoint, Color, Fill, GroupPath, Layer, NodeId, Oklch, Pen, Scene, Style, Width, ZIndex,
};

/// What to put back when a scope closes.
#[derive(Clone)]
pub(super) enum Scope {
    Copy(State),
    /// Everything but the pose.
    AllButPose(State),
    /// With the tally when it was opened, as the width has too.
    Color(Option<Color>, Option<Oklch>, Tally),
    Down(bool),
    Opacity(f32),
    ZIndex(Option<ZIndex>),
    Width(Width, Tally),
    Layer(Option<Layer>),
    Groups(GroupPath),
    /// For a scope that a continuation has left: the path to its group.
    LeftGroup(GroupPath),
    Mirror(bool),
    /// The number of fills that were open.
    Fills(usize),
    StrokeEffects(StrokeEffects),
    Scene(Box<OtherDrawing>),
    Capture(Box<Capture>),
    /// The fractal's call that was running.
    Call(Option<Box<Call>>),
    Part(Box<OpenRecording>),
    /// Nothing to put back, as for a part that turned out not to be reusable.
    Inert,
}

/// The drawing round a `with-scene`, or the one within it while a continuation has left that.
#[derive(Clone)]
pub(super) struct OtherDrawing {
    buffer: DrawingBuffer,
    skeleton: Option<Box<GrowingSkeleton>>,
    /// The turtle's node in that skeleton.
    node: Option<NodeId>,
}

/// A part that is being recorded.
#[derive(Clone)]
pub(super) struct OpenRecording {
    /// The turtle as it was before, in the coordinates of the enclosing part.
    pub outer: State,
    /// The same outside all recordings: in the world, or in the innermost stretch.
    pub origin: State,
    /// The groups that were open.
    pub groups: GroupPath,
    /// From the part's coordinates into the world's.
    pub transform: DAffine3,
    /// Where the builder, the explicit stack and the count of fractal calls stood.
    pub start: Checkpoint,
    pub stack_depth: usize,
    pub calls_made: u64,
    /// The size of the skeleton.
    pub node_count: usize,
    pub tally: Tally,
}

impl Scope {
    /// From the coordinates of a part that began at `origin` into those round it.
    pub(super) fn relocate(&mut self, origin: &State) {
        match self {
            Self::Copy(state) | Self::AllButPose(state) => *state = origin.then(state),
            Self::Color(color @ None, exact, _) => (*color, *exact) = (origin.pen.color, origin.exact_color),
            Self::Opacity(opacity) => *opacity *= origin.pen.opacity,
            Self::ZIndex(order) => *order = order.or(origin.pen.z_index),
            Self::Capture(capture) => capture.start = origin.then(&capture.start),
            Self::Width(width, _) => *width = width.within(origin.pen.width),
            Self::Layer(layer) => *layer = layer.take().or(origin.pen.layer.clone()),
            Self::Mirror(mirrored) => *mirrored ^= origin.mirrored,
            Self::Color(..) | Self::Fills(_) | Self::StrokeEffects(_) | Self::Scene(_) => {}
            Self::Groups(_)
            | Self::LeftGroup(_)
            | Self::Down(_)
            | Self::Call(_)
            | Self::Part(_)
            | Self::Inert => {}
        }
    }
}

impl Turtle {
    /// So many scopes take too little memory to be charged for.
    pub(super) const FREE_NESTING: usize = 64;

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    #[inline]
    pub(super) fn open(&mut self, scope: Scope) -> usize {
        self.note_nesting();
        self.scopes.push(scope);
        self.scopes.len() - 1
    }

    #[inline]
    pub(super) fn note_nesting(&mut self) {
        if self.scopes.len() + self.stack.len() > self.nesting_charge.1 + Self::FREE_NESTING {
            self.charge_for_nesting();
        }
    }

    #[cold]
    fn charge_for_nesting(&mut self) {
        let boxed = |scope: &Scope| match scope {
            Scope::Scene(other) => size_of_val(&**other),
            Scope::Capture(capture) => size_of_val(&**capture) + size_of::<State>(),
            Scope::Part(recording) => size_of_val(&**recording),
            _ => 0,
        };
        // Half as much again, for the calls in progress and for growing.
        let own = (size_of_val(&self.scopes[..]) + size_of_val(&self.stack[..])) * 3 / 2;
        self.nesting_charge.0.set(own + self.scopes.iter().map(boxed).sum::<usize>());
        self.nesting_charge.1 = (self.scopes.len() + self.stack.len()) * 9 / 8;
    }

    #[inline]
    pub fn with_copy(&mut self) -> usize {
        if self.skeleton.is_some() {
            self.note_branch(Keeper::Scope(self.scopes.len()));
        }
        self.note_nesting();
        // With the room made first, the copy is written straight into it.
        self.scopes.extend(std::iter::once_with(|| const { Scope::Copy(State::START) }));
        if let Some(Scope::Copy(copy)) = self.scopes.last_mut() {
            copy.copy_from(&self.state);
        }
        self.scopes.len() - 1
    }

    #[inline]
    pub fn with_scale(&mut self, factor: f64) -> Result<usize> {
        let depth = self.with_copy();
        self.rescale(factor).map(|()| depth)
    }

    /// A scope that brings back the pen, the scale and the mirror, and leaves the turtle where it is.
    pub fn with_own_pen(&mut self) -> usize {
        self.open(Scope::AllButPose(self.state.clone()))
    }

    pub fn with_color(&mut self, color: Color) -> usize {
        let old = Scope::Color(self.state.pen.color, self.state.exact_color, self.tally());
        self.state.set_color(color);
        self.open(old)
    }

    pub fn with_opacity(&mut self, factor: f32) -> usize {
        let old = self.state.pen.opacity;
        self.state.pen.opacity *= factor;
        self.open(Scope::Opacity(old))
    }

    pub fn with_z_index(&mut self, order: ZIndex) -> usize {
        let old = self.state.pen.z_index.replace(order);
        self.open(Scope::ZIndex(old))
    }

    pub fn with_stroke_effects(&mut self, change: impl FnOnce(&mut StrokeEffects)) -> usize {
        let old = self.effects;
        change(&mut self.effects);
        self.open(Scope::StrokeEffects(old))
    }

    pub fn with_width(&mut self, width: Width) -> usize {
        let old = replace(&mut self.state.pen.width, width);
        self.open(Scope::Width(old, self.tally()))
    }

    pub fn with_layer(&mut self, layer: Layer) -> usize {
        self.shared_charges.add(&layer, layer.len(), &self.budget);
        let old = self.state.pen.layer.replace(layer);
        self.open(Scope::Layer(old))
    }

    pub fn with_mirror(&mut self) -> usize {
        self.state.mirrored ^= true;
        self.open(Scope::Mirror(!self.state.mirrored))
    }

    /// A gradient is laid out in the turtle's own coordinates.
    pub fn with_fill(&mut self, Paint { color, gradient }: Paint) -> usize {
        let depth = self.with_own_fills();
        if let Some(gradient) = &gradient {
            self.shared_charges.add(&gradient.stops, size_of_val(&*gradient.stops), &self.budget);
        }
        let gradient = gradient.map(|gradient| gradient.placed(self.state.placement().transform));
        let style = Style { gradient, ..Style::fill(self.pen(), Fill::Color(color)) };
        self.begin_fill(style, Tracing::EveryStep);
        depth
    }

    /// A fill in the pen's colour, with the pen up.
    pub fn with_pen_fill(&mut self) -> usize {
        let was_down = replace(&mut self.state.down, false);
        let depth = self.open(Scope::Down(was_down));
        self.with_own_fills();
        self.begin_fill(Style::fill(self.pen(), Fill::Pen), Tracing::EveryStep);
        depth
    }

    /// A scope that closes the fills begun within it.
    pub fn with_own_fills(&mut self) -> usize {
        self.open(Scope::Fills(self.fill_depth()))
    }

    pub fn with_scene(&mut self) -> usize {
        self.invalidate_recordings();
        let mut buffer = DrawingBuffer::default();
        (buffer.id, buffer.stretch) = (self.new_drawing_id(), self.buffer.stretch.clone());
        let inner = OtherDrawing { buffer, skeleton: self.grows_skeleton().then(Box::default), node: None };
        let outer = self.exchange(Scope::Scene(Box::new(inner)));
        self.open(outer)
    }

    /// Ends the scope that [`Turtle::with_scene`] opened, and returns what it collected.
    pub fn end_scene(&mut self, depth: usize) -> Scene {
        self.unwind(depth + 1);
        let scene = self.scene_to_examine();
        self.unwind(depth);
        scene
    }

    #[inline]
    pub fn unwind(&mut self, depth: usize) {
        // Nearly always it is one plain copy or one group, which then need not be moved twice.
        let is_plain = self.saved.len() <= depth && self.recordings.last().is_none_or(|&at| at < depth);
        match self.scopes.get_mut(depth..).filter(|_| is_plain) {
            Some([Scope::Copy(state)]) => self.state.take_from(state),
            Some([Scope::Groups(outer)]) => swap(&mut self.buffer.groups, outer),
            _ => return self.close_to(depth, false),
        }
        self.scopes.truncate(depth);
    }

    /// `is_jump` is whether a continuation is leaving the scopes.
    pub(super) fn close_to(&mut self, depth: usize, is_jump: bool) {
        if self.recordings.last().is_some_and(|&recording| recording >= depth) {
            self.invalidate_recordings();
        }
        // A fill that may be taken up again must stay where it is in the world's drawing.
        let is_fill = |scope: &Scope| matches!(scope, Scope::Fills(_));
        if is_jump && self.scopes.iter().take(self.saved.len()).skip(depth).any(is_fill) {
            self.invalidate_recordings();
        }
        while self.scopes.len() > depth
            && let Some(scope) = self.scopes.pop()
        {
            match scope {
                _ if self.saved.len() > self.scopes.len() => self.suspend(scope, is_jump),
                Scope::Fills(outer) => self.end_fills(outer),
                _ => drop(self.exchange(scope)),
            }
        }
    }

    /// Puts back what a scope holds, and returns a scope that holds what was there instead.
    pub(super) fn exchange(&mut self, scope: Scope) -> Scope {
        let state = &mut self.state;
        match scope {
            Scope::Copy(other) => Scope::Copy(replace(state, other)),
            Scope::AllButPose(other) => {
                let State { pose, contour, sloping_travel, .. } = *state;
                let pen = Pen { node: state.pen.node, ..other.pen };
                Scope::AllButPose(replace(state, State { pose, pen, contour, sloping_travel, ..other }))
            }
            Scope::Color(color, exact, tally) => Scope::Color(
                replace(&mut state.pen.color, color),
                replace(&mut state.exact_color, exact),
                tally,
            ),
            Scope::Down(down) => Scope::Down(replace(&mut state.down, down)),
            Scope::Opacity(opacity) => Scope::Opacity(replace(&mut state.pen.opacity, opacity)),
            Scope::ZIndex(order) => Scope::ZIndex(replace(&mut state.pen.z_index, order)),
            Scope::Width(width, tally) => Scope::Width(replace(&mut state.pen.width, width), tally),
            Scope::Layer(layer) => Scope::Layer(replace(&mut state.pen.layer, layer)),
            Scope::Groups(outer) => Scope::LeftGroup(replace(&mut self.buffer.groups, outer)),
            Scope::LeftGroup(inner) => {
                let inner = inner.reopened(&self.buffer.groups);
                Scope::Groups(replace(&mut self.buffer.groups, inner))
            }
            Scope::Mirror(mirrored) => Scope::Mirror(replace(&mut state.mirrored, mirrored)),
            Scope::Scene(mut other) => {
                swap(&mut self.buffer, &mut other.buffer);
                swap(&mut self.skeleton, &mut other.skeleton);
                swap(&mut state.pen.node, &mut other.node);
                Scope::Scene(other)
            }
            Scope::StrokeEffects(effects) => {
                if effects == StrokeEffects::default() {
                    self.flush_path();
                }
                Scope::StrokeEffects(replace(&mut self.effects, effects))
            }
            Scope::Capture(mut capture) => {
                self.toggle_capture(&mut capture);
                Scope::Capture(capture)
            }
            Scope::Call(call) => Scope::Call(replace(&mut self.call, call)),
            Scope::Fills(_) | Scope::Part(_) | Scope::Inert => Scope::Inert,
        }
    }
}
