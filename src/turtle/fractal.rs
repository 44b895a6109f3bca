//! The calls of `define-fractal`: where they end, and their random streams. All is in world coordinates.
//!
//! A call's *size* is what its marks are expected to measure, going by those of its last few ancestors. Looking
//! at several keeps one mark that is small by chance from ending a whole branch.

use glam::DVec3;

use super::Turtle;
use super::grain::Extent;
use super::scope::Scope;
use crate::error::{Error, Result, counted};
use crate::geometry::Rect;
use crate::random::{Stream, descendant};

#[derive(Clone)]
pub(super) struct Call {
    fractal: usize,
    /// A bit for each fractal that is running.
    running: u64,
    key: u64,
    stream: Stream,
    /// The calls that it has made, ended ones included.
    calls: u64,
    start: DVec3,
    scale: f64,
    /// 0 if nothing tells.
    size: f64,
    trend: Trend,
    /// The size of its own marks, and of its longest move.
    marks: f64,
    moved: f64,
    own: Extent,
    /// With the pen's width, and with its descendants.
    all: Extent,
    has_culls: bool,
    /// The depth of scopes at which its drawing is placed, if that is a reused part.
    placed_at: Option<usize>,
}

/// How a recursion has gone so far.
#[derive(Clone, Copy)]
struct Trend {
    /// The marks of the last three ancestors that made any, as they would measure now, and the last one's scale.
    recent: [f64; 3],
    marked_at: f64,
    has_drawn: bool,
    largest: f64,
    first_scale: f64,
    /// The least size so far, or the least scale until there is a size, and the calls since.
    least: f64,
    stalled: u32,
}

impl Trend {
    /// The most calls in a row that may fail to shrink, with a size and without one.
    const PATIENCE: [u32; 2] = [20_000, 1000];

    fn new(first_scale: f64) -> Self {
        Self {
            recent: [0.0; 3],
            marked_at: 0.0,
            has_drawn: false,
            largest: 0.0,
            first_scale,
            least: f64::MAX,
            stalled: 0,
        }
    }
}

impl Call {
    /// The size and the trend of a call that this one makes at `scale`.
    fn foresee(&self, scale: f64) -> (f64, Trend) {
        let (mut trend, ratio) = (self.trend, scale / self.scale);
        trend.has_drawn |= self.marks > 0.0;
        // A fractal that draws after its calls has only its moves to go by.
        let own = if trend.has_drawn { self.marks } else { self.moved };
        if own > 0.0 {
            // One that shrinks by its arguments has an unknown ratio, so its past fades quickly.
            let fading = if self.scale < trend.marked_at { 1.0 } else { 0.5 };
            trend.recent = [own, trend.recent[0] * fading, trend.recent[1] * fading];
            trend.marked_at = self.scale;
            if trend.largest == 0.0 {
                trend.least = f64::MAX;
            }
        }
        trend.recent = trend.recent.map(|mark| mark * ratio);
        let size = trend.recent.into_iter().fold(0.0, f64::max);
        trend.largest = trend.largest.max(own);
        let measure = if trend.largest > 0.0 { size } else { scale };
        (trend.least, trend.stalled) = match measure {
            _ if measure < 0.99 * trend.least => (measure, 0),
            _ if measure > 1e30 * trend.least => (trend.least, u32::MAX),
            _ => (trend.least, trend.stalled + 1),
        };
        (size, trend)
    }
}

impl Turtle {
    /// Opens the scopes of a call and returns their depth, unless the recursion ends here.
    pub fn enter_fractal(&mut self, fractal: usize, seed: u64) -> Result<Option<usize>> {
        /// Keeps the calls' streams apart from those of L-systems.
        const SALT: u64 = u64::from_le_bytes(*b"fractals");
        self.depend_on_setting();
        self.readings += 1;
        let (start, scale) = self.place_in_world();
        let parent_key = self.call.as_ref().map_or(seed ^ SALT, |call| call.key);
        let key = descendant(parent_key, *self.calls_made() as usize);
        *self.calls_made() += 1;
        let (bit, running) = (1 << (fractal % 64), self.call.as_ref().map_or(0, |call| call.running));
        let (size, trend) = match &self.call {
            Some(caller) if running & bit != 0 => {
                self.grain.drawn.add(caller.own);
                let (size, trend) = caller.foresee(scale);
                if self.is_too_small(fractal, size, scale, &trend)? || self.is_unseen(fractal, start, size) {
                    return Ok(None);
                }
                (size, trend)
            }
            _ if self.grain.is_endless() => {
                let error = Error::usage("a fractal never ends with --min-size 0");
                return Err(error.note("give a small size, such as 0.1"));
            }
            _ => {
                self.grain.facts.drawings.insert(self.sheet.serial);
                (0.0, Trend::new(scale))
            }
        };
        self.count_call()?;
        let call = Box::new(Call {
            fractal,
            running: running | bit,
            key,
            stream: Stream::derived(!key),
            calls: 0,
            start,
            scale,
            size,
            trend,
            marks: 0.0,
            moved: 0.0,
            own: Extent::NOTHING,
            all: Extent::NOTHING,
            has_culls: false,
            placed_at: None,
        });
        let (depth, caller) = (self.with_copy(), self.call.replace(call));
        self.open(Scope::Call(caller));
        Ok(Some(depth))
    }

    /// Says that the call's drawing is about to be recorded or replayed, which is no mark of its own.
    pub fn reuse_call(&mut self) {
        let depth = self.depth();
        self.call.iter_mut().for_each(|call| call.placed_at = Some(depth));
    }

    pub fn leave_fractal(&mut self, depth: usize) {
        self.unwind(depth + 2);
        let Some(call) = &self.call else { return };
        let least = self.grain.least(self.sheet.serial, call.trend.largest);
        let (habits, all, has_culls) = (&mut self.grain.facts.habits[call.fractal], call.all, call.has_culls);
        habits.marks = habits.marks.max(call.marks / call.scale);
        // Only a call that has shrunk a good way tells how far such calls reach.
        if call.size > 8.0 * least && !has_culls {
            habits.reach = habits.reach.max(all.reach_from(call.start) / call.size);
            habits.reaches_seen += 1.0;
        }
        self.grain.drawn.add(call.own);
        self.unwind(depth + 1);
        self.unwind(depth);
        if let Some(caller) = &mut self.call {
            caller.all.add(all);
            caller.has_culls |= has_culls;
        }
    }

    fn is_too_small(&self, fractal: usize, size: f64, scale: f64, trend: &Trend) -> Result<bool> {
        let (habits, is_blind) = (&self.grain.facts.habits[fractal], trend.largest == 0.0);
        let least = |largest| self.grain.least(self.sheet.serial, largest);
        let patience = Trend::PATIENCE[usize::from(is_blind)];
        if trend.stalled > patience {
            return Err(never_shrinks(&habits.name, is_blind, patience));
        }
        let (size, largest, least) = match habits.marks {
            _ if !is_blind => (size, trend.largest, least(trend.largest)),
            0.0 => (scale, trend.first_scale, trend.first_scale * self.grain.least_share()),
            marks => (scale * marks, trend.first_scale * marks, least(trend.first_scale * marks)),
        };
        // A drawing may grow from marks that are too small to see.
        Ok(scale == 0.0 || (size < least && size < 0.9 * largest))
    }

    /// Whether all that a call would draw lies outside the view, by twice the reach that has been seen.
    fn is_unseen(&mut self, fractal: usize, start: DVec3, size: f64) -> bool {
        let (Some((camera, view)), Some(repeats)) = (self.grain.view(), &self.sheet.repeats) else {
            return false;
        };
        let habits = &self.grain.facts.habits[fractal];
        if size == 0.0 || habits.reach == 0.0 || !self.grain.may_cull(self.sheet.serial) {
            return false;
        }
        let reach = size * habits.reach * (2.0 + 8.0 / habits.reaches_seen) + self.pen_reach();
        let mut places = repeats.iter().map(|moved| camera.transpose() * moved.transform_point3(start));
        if places.any(|place| Rect::around(&[place.truncate()]).grown(reach).meets(view)) {
            return false;
        }
        self.absolute();
        self.call.iter_mut().for_each(|caller| caller.has_culls = true);
        true
    }

    /// Calls that draw nothing must come to an end too.
    fn count_call(&mut self) -> Result<()> {
        self.fractal_calls += 1;
        if self.fractal_calls <= self.budget.limits().segments {
            return Ok(());
        }
        let limit = counted(self.budget.limits().segments, "call");
        Err(Error::limit(format!("the fractals grew past the limit of {limit} (--max-segments)")))
    }

    /// How many calls the innermost call has made, or the script itself.
    pub(super) fn calls_made(&mut self) -> &mut u64 {
        self.call.as_mut().map_or(&mut self.outermost_calls, |call| &mut call.calls)
    }

    #[inline]
    pub fn call_stream(&mut self) -> Option<&mut Stream> {
        self.call.as_mut().map(|call| &mut call.stream)
    }

    fn pen_reach(&self) -> f64 {
        let outer = self.recording_origin().map_or(self.state.pen.width, |origin| origin.pen.width);
        let width = self.state.pen.width.within(outer).fixed().unwrap_or(0.0);
        self.seen_from_world(DVec3::ZERO, width * self.state.scale.abs()).1
    }

    /// Tells the innermost call of a mark: these points, each with a disc round it.
    #[inline]
    pub(super) fn note_mark(&mut self, points: &[DVec3], radius: f64) {
        if self.call.is_some() {
            self.measure(points, radius);
        }
    }

    fn measure(&mut self, points: &[DVec3], radius: f64) {
        let (mut own, mut all, pen) = (Extent::NOTHING, Extent::NOTHING, self.pen_reach());
        for &point in points {
            let (point, radius) = self.seen_from_world(point, radius);
            own.add(Extent::round(point, radius));
            all.add(Extent::round(point, radius + pen));
        }
        let depth = self.depth();
        let Some(call) = &mut self.call else { return };
        call.all.add(all);
        if call.placed_at != Some(depth) {
            call.own.add(own);
            // A step measures the same in any direction.
            let length = if radius == 0.0 && points.len() == 2 { own.sides().length() } else { 0.0 };
            call.marks = call.marks.max(call.own.sides().max_element()).max(length);
        }
    }

    #[inline]
    pub(super) fn note_move(&mut self, way: DVec3) {
        if self.call.is_some() {
            let (_, length) = self.seen_from_world(DVec3::ZERO, way.length());
            self.call.iter_mut().for_each(|call| call.moved = call.moved.max(length));
        }
    }
}

fn never_shrinks(name: &str, is_blind: bool, patience: u32) -> Error {
    let calls = counted(patience, "call");
    if is_blind {
        return Error::limit(format!(
            "{name} never shrinks: it has gone {calls} deep without a mark or a move"
        ))
        .note("draw before it calls itself, or call it at a smaller scale, as in (with-scale 0.7 ...)");
    }
    Error::limit(format!("{name} never shrinks, so its marks never become too small to see"))
        .note("each call must draw smaller than its caller, by (turtle-scale 0.7) or by a smaller argument")
}
