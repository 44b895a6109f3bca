//! The turtle: it moves, and what it draws collects into a scene.

mod branching;
mod buffer;
mod continuation;
mod effect;
mod fill;
mod fractal;
mod groups;
mod lod;
mod marks;
mod moves;
mod paint;
mod pending_path;
mod pose;
mod quantities;
mod reuse;
mod scene_sources;
mod scope;
mod settings;
mod size_estimate;
mod skeleton;
mod spline;
mod stamps;
mod state;
mod stretch;
mod take_scene;

use std::sync::Arc;

use glam::{DAffine3, DVec3};

pub use buffer::Tracing;
pub use continuation::SavedScope;
pub use effect::{ClipCache, Effect};
pub use lod::{LodPolicy, LodThresholds, PrepassStats};
pub use paint::{Paint, Stops};
pub use pose::Pose;
pub use quantities::{Extent, Fraction, Quantity, Side, Slant, Turns};
pub use reuse::{InheritedStateKey, Recording};
pub use scene_sources::Appearance;
pub use settings::{DrawingSettings, Framing};
pub use size_estimate::CallSignature;
pub use state::State;

use crate::error::{Error, Result};
use crate::limits::{Budget, Charge, SharedCharges};
use crate::scene::{Builder, FARTHEST, Part, Pen, Placement, Scene, Style, Width};
use branching::Branching;
use buffer::DrawingBuffer;
use effect::Capture;
use fractal::Call;
use pending_path::StrokeEffects;
use scope::Scope;
use skeleton::GrowingSkeleton;
use stamps::Stamps;
use stretch::Pushed;

#[derive(Clone)]
pub struct Turtle {
    /// While a part is being recorded, or within a stretch, this is in the coordinates of that.
    state: State,
    settings: DrawingSettings,
    buffer: DrawingBuffer,
    /// How many drawings have been begun, which gives each its id.
    drawings_begun: u64,
    effects: StrokeEffects,
    scopes: Vec<Scope>,
    /// One for each of the outermost scopes that a continuation has saved.
    saved: Vec<Arc<SavedScope>>,
    /// How often a continuation has left an open fill, which gives each such fill its id.
    interruptions: u64,
    /// How many contours of fills have been begun by a jump, which gives each its id.
    contours_begun: u32,
    /// The explicit stack, of `push-turtle`.
    stack: Vec<Pushed>,
    stamps: Stamps,
    skeleton: Option<Box<GrowingSkeleton>>,
    /// The indices in `scopes` of the parts being recorded, outermost first.
    recordings: Vec<usize>,
    /// How many of those, from the outermost, hold only for one [`InheritedStateKey`].
    state_dependent_depth: usize,
    lod: LodPolicy,
    /// The innermost call of a fractal, how many the script itself has made, and how many have run.
    call: Option<Box<Call>>,
    outermost_calls: u64,
    fractal_calls: u64,
    branching: Branching,
    /// The first error that came up where none could be returned.
    deferred_error: Option<Error>,
    /// Whether any clip has let something show, once one has had something to cut.
    clips_show: Option<bool>,
    budget: Budget,
    /// For the scopes and the stack, and how many of those it has room for.
    nesting_charge: (Charge, usize),
    /// For the names, the dashes and the gradients that shapes share.
    shared_charges: SharedCharges,
    /// The segments that have been stored, which count against the limit. A placed part counts as one.
    stored: u64,
    /// How many of the latest steps and circles in a row have had no size.
    zero_size_run: u64,
    /// How often the script has learnt something about the turtle.
    state_reads: u64,
}

impl Turtle {
    pub fn new(budget: Budget) -> Self {
        Self {
            state: State::START,
            settings: DrawingSettings::default(),
            buffer: DrawingBuffer::default(),
            drawings_begun: 0,
            effects: StrokeEffects::default(),
            scopes: Vec::new(),
            saved: Vec::new(),
            interruptions: 0,
            contours_begun: 0,
            stack: Vec::new(),
            stamps: Stamps::default(),
            skeleton: None,
            recordings: Vec::new(),
            state_dependent_depth: 0,
            lod: LodPolicy::single_pass(0.0),
            call: None,
            outermost_calls: 0,
            fractal_calls: 0,
            branching: Branching::NONE,
            deferred_error: None,
            clips_show: None,
            budget,
            nesting_charge: Default::default(),
            shared_charges: SharedCharges::default(),
            stored: 0,
            zero_size_run: 0,
            state_reads: 0,
        }
    }

    /// A turtle in the same place in the world, with a drawing of its own.
    pub fn with_empty_drawing(&mut self) -> Self {
        self.invalidate_recordings();
        let mut turtle = Self { state: self.state.clone(), ..Self::new(self.budget.clone()) };
        turtle.buffer.stretch = self.buffer.stretch.clone();
        turtle
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    pub fn settings(&self) -> &DrawingSettings {
        &self.settings
    }

    /// A recording cannot replay a change of these, so this invalidates the open ones.
    pub fn settings_mut(&mut self) -> &mut DrawingSettings {
        self.invalidate_recordings();
        &mut self.settings
    }

    /// The state within the innermost recording or stretch, or in the world if there is none. It suits whatever is
    /// relative to the turtle itself, such as a turn. For an absolute position or heading, use [`Turtle::world_state`].
    #[inline]
    pub fn local_state(&self) -> &State {
        &self.state
    }

    #[inline]
    pub fn local_state_mut(&mut self) -> &mut State {
        &mut self.state
    }

    pub fn state_reads(&self) -> u64 {
        self.state_reads
    }

    pub fn zero_size_run(&self) -> u64 {
        self.zero_size_run
    }

    /// Whether clips have had something to cut, and none has let any of it show.
    pub fn clips_hide_all(&self) -> bool {
        self.clips_show == Some(false)
    }

    pub fn lod(&self) -> &LodPolicy {
        &self.lod
    }

    /// Forgets what fractals have been seen to do, and ends them at this share of their drawing from now on. The limit on
    /// segments starts afresh too.
    pub fn restart_counting(&mut self, share: f64) {
        self.lod.restart(share);
        self.scopes.shrink_to(Self::FREE_NESTING);
        self.nesting_charge = Default::default();
        (self.stored, self.fractal_calls) = (0, 0);
    }

    /// Makes the next call of a fractal the first again, for its random stream.
    pub fn restart_call_streams(&mut self) {
        self.outermost_calls = 0;
    }

    pub fn lod_mut(&mut self) -> &mut LodPolicy {
        &mut self.lod
    }

    pub fn set_lod(&mut self, lod: LodPolicy) {
        self.buffer.repeats = lod.has_view().then(|| [DAffine3::IDENTITY].into());
        self.lod = lod;
    }

    /// Keeps an error that comes up while a scope closes, which cannot itself fail.
    fn defer_error(&mut self, done: Result<()>) {
        self.deferred_error = self.deferred_error.take().or(done.err());
    }

    pub fn take_deferred_error(&mut self) -> Result<()> {
        self.deferred_error.take().map_or(Ok(()), Err)
    }

    #[inline]
    pub fn forward(&mut self, distance: f64, draw: bool) -> Result<()> {
        self.make_room_for(distance);
        let pose = &self.state.pose;
        self.step_to(pose.position + pose.heading() * (distance * self.state.scale), draw)
    }

    /// Goes to a point given in the coordinates of [`Turtle::local_state`].
    #[inline]
    pub fn step_to(&mut self, to: DVec3, draw: bool) -> Result<()> {
        self.step_along(to, draw, 1)
    }

    /// The same for one step of a curve. A taper spreads its change of width over `steps_left`, this one included.
    #[inline]
    pub fn step_along(&mut self, to: DVec3, draw: bool, steps_left: u64) -> Result<()> {
        let from = self.state.pose.position;
        check_range(to)?;
        let size = (to - from).abs().element_sum();
        self.note_size(size);
        if to.z != from.z {
            self.state.sloping_travel += size;
        }
        let is_traced = self.is_tracing();
        if draw || is_traced {
            self.note_mark(&[from, to], 0.0, draw)
        } else {
            self.note_move(to - from)
        }
        if draw && self.skeleton.is_some() {
            self.add_node(to);
        } else if self.skeleton.is_some() && !is_traced {
            self.land_on_node(to);
        }
        let mut step = None;
        if self.effects != StrokeEffects::default() && (draw || is_traced) {
            let style = draw.then(|| self.stroke()).transpose()?;
            step = self.defer_step([from, to], self.state.last_step, style, steps_left)?;
            self.state.last_step = step.or(self.state.last_step);
        } else if draw {
            self.draw_step(from, to, steps_left > 1)?;
        } else {
            (self.state.dash_offset, self.state.last_step) = (0.0, None);
        }
        self.state.pose.position = to;
        if is_traced { self.trace([from, to], step, steps_left > 1) } else { Ok(()) }
    }

    /// Goes to a point without drawing. In a fill, that ends a contour, and the next step begins another.
    pub fn jump_to(&mut self, to: DVec3) -> Result<()> {
        if !self.is_tracing() {
            return self.step_to(to, false);
        }
        check_range(to)?;
        self.note_move(to - self.state.pose.position);
        self.contours_begun = self.contours_begun.wrapping_add(1);
        self.buffer.fills.last_mut().into_iter().for_each(|fill| fill.jumps = fill.jumps.saturating_add(1));
        let state = &mut self.state;
        (state.pose.position, state.contour) = (to, self.contours_begun);
        (state.dash_offset, state.last_step) = (0.0, None);
        Ok(())
    }

    /// Places a scene with its origin at the turtle, turned and scaled with it.
    pub fn place_scene(&mut self, scene: &Scene) -> Result<()> {
        match scene.grown_skeleton() {
            Some(skeleton) => self.graft(scene.root(), skeleton).and_then(|part| self.place_part(&part)),
            None => self.place_part(scene.root()),
        }
    }

    fn place_part(&mut self, part: &Arc<Part>) -> Result<()> {
        let placement = self.placement_for(part.summary.center.length() + part.summary.radius);
        self.place(part, placement)
    }

    fn place(&mut self, part: &Arc<Part>, placement: Placement) -> Result<()> {
        if part.is_empty() {
            return Ok(());
        }
        let (summary, is_stroked) = (&part.summary, part.summary.has_hairlines(placement.pen.width));
        if self.call.is_some() {
            let center = placement.point(summary.center);
            self.measure_part(center, summary.radius * placement.scale, is_stroked);
        }
        self.place_unmeasured(part, placement)
    }

    /// For a part whose marks a fractal has already seen where they are.
    fn place_unmeasured(&mut self, part: &Arc<Part>, placement: Placement) -> Result<()> {
        if part.is_empty() {
            return Ok(());
        }
        let (center, radius) = (placement.point(part.summary.center), part.summary.radius);
        check_range(center.abs() + radius.max(part.summary.widest(placement.pen.width)) * placement.scale)?;
        self.store(1)?;
        self.stamps.offset.marks = self.stamps.offset.marks.wrapping_sub(1);
        self.buffer.builder.place(part, self.buffer.grouped(part, placement));
        Ok(())
    }

    pub fn rescale(&mut self, factor: f64) -> Result<()> {
        // A part's scale may also shrink out of range, where the world's does not.
        self.make_room_for(factor);
        if factor != 0.0 && (self.state.scale * factor).abs() < 1e-100 && !self.recordings.is_empty() {
            self.invalidate_recordings();
        }
        let scale = self.state.scale * factor;
        check_scale(scale).map(|()| self.state.scale = scale)
    }

    /// Empties the scene, and resets the turtle.
    pub fn clear(&mut self) {
        self.erase();
        self.reset();
    }

    pub fn set_background(&mut self, paint: Paint) {
        let gradient = paint.gradient.map(|gradient| gradient.placed(self.world_transform()));
        let settings = self.settings_mut();
        (settings.background, settings.background_gradient) = (paint.color, gradient);
    }

    pub fn reset(&mut self) {
        let mut state = State::START;
        state.pose.set_bearing(self.settings.home);
        self.set_world_state(state);
    }

    #[inline]
    fn stroke(&self) -> Result<Style> {
        Ok(self.stroke_of_width(self.scaled_width()?))
    }

    #[inline(always)]
    fn stroke_of_width(&self, width: Width) -> Style {
        Style::stroke(Pen { width, ..self.pen() })
    }

    #[inline(always)]
    fn scaled_width(&self) -> Result<Width> {
        match self.state.pen.width.times(self.state.scale.abs()) {
            Width::Fixed(width) | Width::Inherited(width) if width > FARTHEST => {
                Err(Error::input(format!("the pen would be {width:e} wide, which is too large")))
            }
            width => Ok(width),
        }
    }

    #[inline]
    fn note_size(&mut self, size: f64) {
        self.zero_size_run = if size == 0.0 { self.zero_size_run + 1 } else { 0 };
    }

    /// Counts segments against the limit, and reports progress each time that the count passes a multiple of 4,096.
    #[inline]
    fn store(&mut self, segments: u64) -> Result<()> {
        self.stored += segments;
        if self.stored > self.budget.most_segments().min(Builder::MOST_SEGMENTS) {
            return Err(self.budget.too_many_segments());
        }
        if self.stored % 4096 < segments {
            self.budget.report_drawn(self.stored);
        }
        Ok(())
    }
}

#[inline]
fn check_scale(scale: f64) -> Result<()> {
    if scale.abs() > FARTHEST {
        return Err(Error::input(format!("the turtle's scale would grow to {scale:e}, which is too large")));
    }
    Ok(())
}

/// Fails if a coordinate is not finite, or is beyond [`FARTHEST`].
#[inline]
pub fn check_range(point: DVec3) -> Result<()> {
    if point.abs().cmple(DVec3::splat(FARTHEST)).all() {
        return Ok(());
    }
    Err(Error::input(format!(
        "this takes the turtle too far: coordinates must be finite and within {FARTHEST:e}"
    )))
}
