//! The calls of `define-fractal`: where they end, and their random streams. All is in world coordinates.

use glam::DVec3;

use super::Turtle;
use super::lod::{FractalStats, LodPolicy};
use super::scope::Scope;
use super::size_estimate::{CallSignature, SizeEstimator, Work};
use crate::error::{Error, Result, counted};
use crate::geometry::{Aabb3, Rect};
use crate::random::{Stream, derive_seed};

#[derive(Clone)]
pub(super) struct Call {
    signature: CallSignature,
    /// The fractals that are running, as bits.
    running: u64,
    stream_key: u64,
    stream: Stream,
    /// The calls that it has made, ended ones included, and whether one of them was recursive.
    calls: u64,
    has_recursed: bool,
    start: DVec3,
    scale: f64,
    estimator: SizeEstimator,
    work: Work,
    own_bounds: Aabb3,
    /// With the pen's width, and with its descendants.
    total_bounds: Aabb3,
    has_culled: bool,
    /// The depth of scopes at which its drawing is placed, if that is a reused part.
    placed_at: Option<usize>,
}

/// Fractals 64 apart share one. The later is then taken for a recursion of the earlier, and may end a call sooner.
fn bit(fractal: usize) -> u64 {
    1 << (fractal % 64)
}

impl Call {
    fn add_mark(&mut self, mark: Aabb3, length: f64) {
        self.own_bounds.include(mark);
        self.work.marks = self.work.marks.max(self.own_bounds.size().max_element()).max(length);
    }
}

impl Turtle {
    /// A copy of the turtle, and the call itself.
    const SCOPES_OF_CALL: usize = 2;

    /// Fractals of one name share a number, which is the same in each run.
    pub fn fractal_number(&mut self, name: &str) -> usize {
        let stats = &mut self.lod.facts.stats;
        stats.iter().position(|known| known.name == name).unwrap_or_else(|| {
            stats.push(FractalStats { name: name.to_owned(), ..FractalStats::default() });
            stats.len() - 1
        })
    }

    /// Opens the scopes of a call and returns their depth, unless the recursion ends here.
    pub fn enter_fractal(&mut self, signature: CallSignature, seed: u64) -> Result<Option<usize>> {
        /// Keeps the calls' streams apart from those of L-systems.
        const SALT: u64 = u64::from_le_bytes(*b"fractals");
        self.depend_on_setting();
        self.state_reads += 1;
        let ((start, scale), fractal) = (self.place_in_world(), signature.fractal);
        let (parent_key, running) =
            self.call.as_ref().map_or((seed ^ SALT, 0), |call| (call.stream_key, call.running));
        let stream_key = derive_seed(parent_key, *self.calls_made() as usize);
        *self.calls_made() += 1;
        let estimator = match self.predict_size(&signature, scale) {
            Some(estimator) if estimator.has_stalled() => return Err(self.never_shrinks(fractal, &estimator)),
            Some(estimator) if self.is_too_small(fractal, scale, &estimator) => return Ok(None),
            Some(estimator) if self.is_culled(fractal, start, estimator.size) => {
                self.invalidate_recordings();
                self.call.iter_mut().for_each(|caller| caller.has_culled = true);
                return Ok(None);
            }
            Some(estimator) => estimator,
            None => self.lod.begin_fractal(self.buffer.serial).map(|()| SizeEstimator::new(scale))?,
        };
        self.count_call()?;
        let call = Box::new(Call {
            signature,
            running: running | bit(fractal),
            stream_key,
            stream: Stream::derived(!stream_key),
            calls: 0,
            has_recursed: false,
            start,
            scale,
            estimator,
            work: Work::default(),
            own_bounds: Aabb3::EMPTY,
            total_bounds: Aabb3::EMPTY,
            has_culled: false,
            placed_at: None,
        });
        let (depth, caller) = (self.with_copy(), self.call.replace(call));
        self.open(Scope::Call(caller));
        Ok(Some(depth))
    }

    /// The trend of a call, if it is recursive.
    fn predict_size(&mut self, signature: &CallSignature, scale: f64) -> Option<SizeEstimator> {
        let caller = self.call.as_mut()?;
        let stats = &mut self.lod.facts.stats[caller.signature.fractal];
        stats.callees |= bit(signature.fractal);
        if caller.running & bit(signature.fractal) == 0 {
            return None;
        }
        stats.forks |= std::mem::replace(&mut caller.has_recursed, true);
        let estimator = caller.estimator.after(caller.work, caller.scale, stats.forks);
        let estimator =
            estimator.toward(scale, scale / caller.scale, signature.shrinkage_from(&caller.signature));
        self.lod.drawn.include(caller.own_bounds);
        Some(estimator)
    }

    /// Says that the call's drawing is about to be recorded or replayed, which is no mark of its own.
    pub fn reuse_call(&mut self) {
        let depth = self.depth();
        self.call.iter_mut().for_each(|call| call.placed_at = Some(depth));
    }

    pub fn leave_fractal(&mut self, depth: usize) {
        /// Only a call that has shrunk this much on the way tells how far such calls reach.
        const TELLING: f64 = 8.0;
        self.unwind(depth + Self::SCOPES_OF_CALL);
        let Some(call) = &self.call else { return };
        let min_size = self.lod.least(self.buffer.serial, call.estimator.peak);
        let (fractal, total_bounds, has_culled) =
            (call.signature.fractal, call.total_bounds, call.has_culled);
        let stats = &mut self.lod.facts.stats[fractal];
        stats.marks = stats.marks.max(call.work.marks / call.scale);
        if call.estimator.size > 0.0 {
            stats.reach = stats.reach.max(total_bounds.farthest_from(call.start) / call.estimator.size);
            stats.reaches_seen += f64::from(call.estimator.size > TELLING * min_size && !has_culled);
        }
        let callees = stats.callees | bit(fractal);
        self.lod.drawn.include(call.own_bounds);
        self.unwind(depth + 1);
        self.unwind(depth);
        let Some(caller) = &mut self.call else { return };
        self.lod.facts.stats[caller.signature.fractal].callees |= callees;
        caller.total_bounds.include(total_bounds);
        caller.has_culled |= has_culled;
        // A fractal that does not call back is one of its caller's marks.
        if callees & caller.running == 0 {
            caller.add_mark(total_bounds, 0.0);
        }
    }

    fn is_too_small(&self, fractal: usize, scale: f64, estimator: &SizeEstimator) -> bool {
        /// A drawing may grow from marks that are too small to see, so it must have shrunk as well.
        const SHRUNK: f64 = 0.9;
        let ends =
            |size: f64, peak: f64| size < self.lod.least(self.buffer.serial, peak) && size < SHRUNK * peak;
        match self.lod.facts.stats[fractal].marks {
            _ if scale == 0.0 => true,
            _ if !estimator.is_blind() => ends(estimator.size, estimator.peak),
            0.0 => scale < estimator.first_scale * self.lod.least_share(),
            marks => ends(scale * marks, estimator.first_scale * marks),
        }
    }

    /// Whether all that a call would draw lies outside the clip or the view.
    fn is_culled(&self, fractal: usize, start: DVec3, size: f64) -> bool {
        let view = self.lod.view(self.buffer.serial).zip(self.buffer.repeats.as_deref());
        if size == 0.0 || (view.is_none() && self.buffer.clip.is_none()) {
            return false;
        }
        let reach = size * self.lod.facts.stats[fractal].safe_reach() + self.pen_width();
        let is_out_of_view = view.is_some_and(|((camera, view), repeats)| {
            let mut places = repeats.iter().map(|moved| camera.transpose() * moved.transform_point3(start));
            reach.is_finite()
                && !places.any(|place| Rect::bounding(&[place.truncate()]).inflate(reach).overlaps(view))
        });
        is_out_of_view
            || self.buffer.clip.is_some_and(|(center, radius)| start.distance(center) > radius + reach)
    }

    /// Calls that draw nothing must come to an end too.
    fn count_call(&mut self) -> Result<()> {
        self.fractal_calls += 1;
        if self.fractal_calls <= self.budget.limits().segments {
            return Ok(());
        }
        let limit = counted(self.budget.limits().segments, "call");
        Err(Error::limit(format!("the fractals grew past the limit of {limit} (--max-segments)"))
            .note(LodPolicy::WAY_TO_END))
    }

    fn never_shrinks(&self, fractal: usize, estimator: &SizeEstimator) -> Error {
        let name = &self.lod.facts.stats[fractal].name;
        if estimator.is_blind() {
            let calls = counted(SizeEstimator::BLIND_PATIENCE, "call");
            return Error::limit(format!(
                "{name} never shrinks: it has gone {calls} deep without a mark or a move"
            ))
            .note("draw before it calls itself, or call it at a smaller scale, as in (with-scale 0.7 ...)");
        }
        Error::limit(format!("{name} never shrinks, so its marks never become too small to see"))
            .note("each call must draw smaller by a factor, as with (turtle-scale 0.7) or (* size 0.7)")
            .note("a recursion that ends by counting is written with define")
    }

    /// How many calls the innermost call has made, or the script itself.
    pub(super) fn calls_made(&mut self) -> &mut u64 {
        self.call.as_mut().map_or(&mut self.outermost_calls, |call| &mut call.calls)
    }

    #[inline]
    pub fn call_stream(&mut self) -> Option<&mut Stream> {
        self.call.as_mut().map(|call| &mut call.stream)
    }

    fn pen_width(&self) -> f64 {
        let outer = self.recording_origin().map_or(self.state.pen.width, |origin| origin.pen.width);
        self.state.pen.width.within(outer).fixed().unwrap_or(0.0) * self.place_in_world().1
    }

    /// Tells the innermost call of a mark: these points, each with a disc round it.
    #[inline]
    pub(super) fn note_mark(&mut self, points: &[DVec3], radius: f64) {
        if self.call.is_some() {
            self.measure_mark(points, radius);
        }
    }

    fn measure_mark(&mut self, points: &[DVec3], radius: f64) {
        let (mut own_bounds, mut total_bounds, pen) = (Aabb3::EMPTY, Aabb3::EMPTY, self.pen_width());
        for &point in points {
            let (point, radius) = self.seen_from_world(point, radius);
            own_bounds.include(Aabb3::of_sphere(point, radius));
            total_bounds.include(Aabb3::of_sphere(point, radius + pen / 2.0));
        }
        let (depth, is_step) = (self.depth(), radius == 0.0 && points.len() == 2);
        let Some(call) = &mut self.call else { return };
        call.total_bounds.include(total_bounds);
        if call.placed_at != Some(depth) {
            // A step measures the same in any direction.
            call.add_mark(own_bounds, if is_step { own_bounds.size().length() } else { 0.0 });
            call.work.pen_width = call.work.pen_width.max(if is_step { pen } else { 0.0 });
        }
    }

    #[inline]
    pub(super) fn note_move(&mut self, way: DVec3) {
        if self.call.is_some() {
            let (_, length) = self.seen_from_world(DVec3::ZERO, way.length());
            self.call.iter_mut().for_each(|call| call.work.longest_move = call.work.longest_move.max(length));
        }
    }
}
