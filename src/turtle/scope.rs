//! Dynamic scopes. Opening one returns a depth, and unwinding to a depth undoes every scope opened
//! since, so one mechanism serves a normal return, a caught error and an escape.

use super::reuse::Recorder;
use super::{Sheet, State, Tracing, Turtle};
use crate::scene::{Color, Fill, Layer, Scene, Style, Width};

/// What to put back.
#[derive(Clone)]
pub(super) enum Scope {
    Copy(State),
    /// Everything but the pose.
    Habits(State),
    Color(Option<Color>),
    Width(Width),
    Layer(Option<Layer>),
    Mirror(bool),
    /// The number of fills that were open.
    Fills(usize),
    Scene(Box<Sheet>),
    Part(Recorder),
    /// A part that turned out not to be reusable.
    Spent,
}

impl Turtle {
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    #[inline]
    pub(super) fn open(&mut self, scope: Scope) -> usize {
        self.scopes.push(scope);
        self.scopes.len() - 1
    }

    #[inline]
    pub fn with_copy(&mut self) -> usize {
        self.open(Scope::Copy(self.state.clone()))
    }

    /// A scope that brings back the pen, the scale and the mirror, and leaves the turtle where it is.
    pub fn with_own_habits(&mut self) -> usize {
        self.open(Scope::Habits(self.state.clone()))
    }

    pub fn with_color(&mut self, color: Color) -> usize {
        let old = self.state.pen.color.replace(color);
        self.open(Scope::Color(old))
    }

    pub fn with_width(&mut self, width: Width) -> usize {
        let old = std::mem::replace(&mut self.state.pen.width, width);
        self.open(Scope::Width(old))
    }

    pub fn with_layer(&mut self, layer: Layer) -> usize {
        let old = self.state.pen.layer.replace(layer);
        self.open(Scope::Layer(old))
    }

    pub fn with_mirror(&mut self) -> usize {
        self.state.mirrored ^= true;
        self.open(Scope::Mirror(!self.state.mirrored))
    }

    pub fn with_fill(&mut self, color: Color) -> usize {
        let depth = self.with_own_fills();
        self.begin_fill(Style::fill(self.state.pen.clone(), Fill::Color(color)), Tracing::EveryStep);
        depth
    }

    /// A scope that closes the fills begun within it.
    pub fn with_own_fills(&mut self) -> usize {
        self.open(Scope::Fills(self.fill_depth()))
    }

    pub fn with_scene(&mut self) -> usize {
        self.absolute();
        let outer = std::mem::take(&mut self.sheet);
        self.open(Scope::Scene(Box::new(outer)))
    }

    /// Ends the scope that [`Turtle::with_scene`] opened, and returns what it collected.
    pub fn end_scene(&mut self, depth: usize) -> Scene {
        self.unwind(depth + 1);
        let scene = self.scene();
        self.unwind(depth);
        scene
    }

    #[inline]
    pub fn unwind(&mut self, depth: usize) {
        if self.recordings.last().is_some_and(|&recording| recording >= depth) {
            self.absolute();
        }
        while self.scopes.len() > depth {
            match self.scopes.pop() {
                Some(Scope::Copy(state)) => self.state = state,
                Some(Scope::Habits(state)) => self.state = State { pose: self.state.pose, ..state },
                Some(Scope::Color(color)) => self.state.pen.color = color,
                Some(Scope::Width(width)) => self.state.pen.width = width,
                Some(Scope::Layer(layer)) => self.state.pen.layer = layer,
                Some(Scope::Mirror(mirrored)) => self.state.mirrored = mirrored,
                Some(Scope::Fills(open)) => (open..self.fill_depth()).for_each(|_| self.end_fill()),
                Some(Scope::Scene(outer)) => self.sheet = *outer,
                Some(Scope::Part(_) | Scope::Spent) | None => {}
            }
        }
    }
}
