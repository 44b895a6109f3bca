//! The turtle: it moves, and what it draws collects into a scene.

mod fill;
mod jump;
mod marks;
mod pose;
mod reuse;
mod scope;
mod state;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DVec2, DVec3};

pub use fill::Tracing;
pub use jump::Nesting;
pub use pose::Pose;
pub use reuse::Recording;
pub use state::State;

use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::{Arrow, Bounds, Builder, Color, Degrees, FARTHEST, Part, Scene, Style, Width};
use fill::Outline;
use scope::Scope;

/// What frames the picture.
#[derive(Clone, Copy)]
pub enum Canvas {
    Fitted,
    /// This width and height, centred on the origin.
    Fixed(DVec2),
    /// The same, or as much larger as the drawing needs.
    AtLeast(DVec2),
}

/// A scene in the making.
#[derive(Clone, Default)]
struct Sheet {
    builder: Builder,
    fills: Vec<Outline>,
    /// Fills that a jump has left. They are painted as they stand, unless another jump takes them up.
    interrupted_fills: BTreeMap<u64, Outline>,
}

#[derive(Clone)]
pub struct Turtle {
    /// While a part is being recorded this is in the part's coordinates: see [`Turtle::absolute`].
    pub state: State,
    /// The heading that `home` and `reset` return to.
    pub home: Degrees,
    pub background: Color,
    pub canvas: Canvas,
    pub color: Color,
    sheet: Sheet,
    scopes: Vec<Scope>,
    /// The outermost of the scopes, as far as continuations have remembered them.
    remembered: Vec<Rc<Nesting>>,
    /// How often a fill has been interrupted.
    interruptions: u64,
    stack: Vec<State>,
    /// The indices in `scopes` of the parts being recorded, outermost first.
    recordings: Vec<usize>,
    budget: Budget,
    stored: u64,
    /// How many of the latest steps and circles in a row have had no size.
    pub idle_marks: u64,
    /// How often [`Turtle::absolute`] has been called, as all that reads the turtle does.
    pub readings: u64,
}

impl Turtle {
    pub fn new(budget: Budget) -> Self {
        Self {
            state: State::START,
            home: Degrees(0.0),
            background: Color::WHITE,
            canvas: Canvas::Fitted,
            color: Color([46, 139, 87, 255]),
            sheet: Sheet::default(),
            scopes: Vec::new(),
            remembered: Vec::new(),
            interruptions: 0,
            stack: Vec::new(),
            recordings: Vec::new(),
            budget,
            stored: 0,
            idle_marks: 0,
            readings: 0,
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    #[inline]
    pub fn forward(&mut self, distance: f64, draw: bool) -> Result<()> {
        let pose = &self.state.pose;
        self.step_to(pose.position + pose.heading() * (distance * self.state.scale), draw)
    }

    /// Goes to a point given in the same coordinates as `state`.
    #[inline]
    pub fn step_to(&mut self, to: DVec3, draw: bool) -> Result<()> {
        let from = self.state.pose.position;
        within_reach(to)?;
        self.note_size((to - from).abs().element_sum());
        if draw {
            self.ink(from, to)?;
        } else {
            self.state.dashed = 0.0;
        }
        self.state.pose.position = to;
        self.trace(from, to)
    }

    /// Walks a curve, leftward for a positive angle. A negative radius walks it backward.
    pub fn arc(&mut self, radius: f64, angle: Degrees) -> Result<()> {
        let steps = (angle.0.abs() / Degrees::ARC_STEP.0).ceil();
        self.budget.allow_segments(steps as u128)?;
        let frame = self.state.frame();
        let side = angle.0.signum();
        for step in 1..=steps as u64 {
            self.budget.check()?;
            let (sin, cos) = Degrees(angle.0.abs() * step as f64 / steps).sin_cos();
            let local = DVec3::new(sin, (1.0 - cos) * side, 0.0) * radius;
            self.step_to(frame.point(local), self.state.down)?;
        }
        self.state.turn(angle);
        Ok(())
    }

    /// Places a part with its origin at the turtle, turned and scaled with it.
    pub fn stamp(&mut self, part: &Arc<Part>) -> Result<()> {
        let frame = self.state.frame();
        let size = part.summary.radius.max(part.summary.widest(frame.pen.width)) * frame.scale;
        within_reach(frame.point(part.summary.center).abs() + size)?;
        self.store(1)?;
        self.sheet.builder.place(part, frame);
        Ok(())
    }

    pub fn rescale(&mut self, factor: f64) -> Result<()> {
        let scale = self.state.scale * factor;
        if scale.abs() > FARTHEST {
            return Err(Error::input(format!(
                "the turtle's scale would grow to {scale:e}, which is too large"
            )));
        }
        self.state.scale = scale;
        Ok(())
    }

    pub fn push(&mut self) {
        self.stack.push(self.state.clone());
    }

    /// Returns whether there was a state to pop.
    pub fn pop(&mut self) -> bool {
        if self.stack.len() <= self.recorded_stack_depth() {
            self.absolute();
        }
        self.stack.pop().map(|state| self.state = state).is_some()
    }

    pub fn reset(&mut self) {
        let home = self.home;
        let state = self.absolute();
        *state = State::START;
        state.pose.set_bearing(home);
    }

    /// Empties the scene. Fills that are open go on, from nothing.
    pub fn erase(&mut self) {
        self.absolute();
        let mut old = std::mem::take(&mut self.sheet);
        for outline in old.fills {
            if let Some(style) = old.builder.reserved_style(outline.place) {
                self.begin_fill(style.clone(), outline.tracing);
            }
        }
        if !self.scopes.iter().any(|scope| matches!(scope, Scope::Scene(_))) {
            self.stored = 0;
        }
    }

    /// What has been drawn so far. A fill that is still open is not in it.
    pub fn scene(&mut self) -> Scene {
        self.absolute();
        let Sheet { builder, fills, interrupted_fills } = &mut self.sheet;
        let root = if fills.is_empty() && interrupted_fills.is_empty() {
            builder.seal()
        } else {
            let mut copy = builder.clone();
            interrupted_fills.values().for_each(|outline| outline.complete(&mut copy));
            copy.finish()
        };
        self.framed(root)
    }

    /// A copy that shares the drawing so far.
    pub fn sealed(&mut self) -> Self {
        self.scene();
        self.clone()
    }

    /// Whether the two have the same drawing, and stand and draw alike.
    pub fn looks_like(&mut self, other: &mut Self) -> bool {
        let (mine, theirs) = (self.scene(), other.scene());
        let same_shapes =
            Arc::ptr_eq(mine.root(), theirs.root()) || mine.root().summary.weight == 0 && theirs.is_empty();
        let same_open_drawing =
            self.has_open_drawing() && (self.stored, self.fill_depth()) == (other.stored, other.fill_depth());
        (same_shapes || same_open_drawing)
            && self.state == other.state
            && (mine.background, mine.canvas) == (theirs.background, theirs.canvas)
    }

    fn has_open_drawing(&self) -> bool {
        !(self.sheet.fills.is_empty() && self.sheet.interrupted_fills.is_empty())
    }

    /// A scene of this drawing, with the canvas, the background and the arrow.
    fn framed(&self, root: Arc<Part>) -> Scene {
        let mut scene = Scene::new(root);
        let half = match self.canvas {
            Canvas::Fitted => None,
            Canvas::Fixed(size) => Some(size / 2.0),
            Canvas::AtLeast(size) => {
                let (min, max) = scene.bounds().map_or((DVec2::ZERO, DVec2::ZERO), |bounds| bounds.corners());
                let needed = min.abs().max(max.abs());
                Some(DVec2::select(needed.cmpgt(size / 2.0 + 1e-6), needed.ceil() + 1.0, size / 2.0))
            }
        };
        scene.canvas = half.map(|half| Bounds::flat(-half, half));
        scene.background = self.background;
        let pose = &self.state.pose;
        scene.arrow = Some(Arrow { position: pose.position, heading: pose.heading(), color: self.color });
        scene
    }

    #[inline]
    fn stroke(&self) -> Result<Style> {
        let pen = self.state.pen.scaled(self.state.scale.abs());
        if let Width::Fixed(width) | Width::Inherited(width) = pen.width
            && width > FARTHEST
        {
            return Err(Error::input(format!("the pen would be {width:e} wide, which is too large")));
        }
        Ok(Style::stroke(pen))
    }

    #[inline]
    fn note_size(&mut self, size: f64) {
        self.idle_marks = if size == 0.0 { self.idle_marks + 1 } else { 0 };
    }

    #[inline]
    fn store(&mut self, segments: u64) -> Result<()> {
        self.stored += segments;
        if self.stored > self.budget.limits().segments.min(Builder::MOST_SEGMENTS) {
            return Err(self.budget.too_many_segments());
        }
        if self.stored % 4096 < segments {
            self.budget.report_drawn(self.stored);
        }
        Ok(())
    }
}

#[inline]
pub fn within_reach(point: DVec3) -> Result<()> {
    if point.abs().cmple(DVec3::splat(FARTHEST)).all() {
        return Ok(());
    }
    Err(Error::input(format!(
        "this takes the turtle too far: coordinates must be finite and within {FARTHEST:e}"
    )))
}
