//! Runs the calls of `define-fractal`: decides which of them to leave out, and measures those that run.
//!
//! [`Turtle::enter_fractal`] predicts the size of a recursive call's marks ([`super::size_estimate`]). The call does
//! not run if they are under the level of detail ([`super::lod`]), or if it is *culled*, because all that it could
//! draw lies outside the view or the clip. While it runs, its marks are measured, for the predictions of its callees.
//! [`Turtle::leave_fractal`] then adds to the fractal's statistics, on which culling rests.
//!
//! Each call has a random stream that follows from its place in the tree of calls, so leaving one call out changes no
//! other. All positions and sizes are in world coordinates, even while a part is being recorded.

use glam::DVec3;

use super::Turtle;
use super::branching::{Branching, Growth};
use super::lod::{FractalStats, LodPolicy, NextCall, Verdict};
use super::scope::Scope;
use super::size_estimate::{CallSignature, CallSizes, SizeEstimator};
use crate::error::{Error, Result, counted};
use crate::geometry::{Aabb3, Rect};
use crate::random::{Stream, derive_seed};
use crate::scene::Width;

/// A call of a fractal that is running.
#[derive(Clone)]
pub(super) struct Call {
    signature: CallSignature,
    /// The fractals of this call and its ancestors, as a bit set. A call of one of those is recursive.
    running: u64,
    /// Seeds its own random stream, and the keys of its callees.
    stream_key: u64,
    stream: Stream,
    /// The calls that it has made, with those that were left out, and whether one of them was recursive.
    calls: u64,
    has_recursed: bool,
    /// The turtle's position and scale when it began.
    start: DVec3,
    scale: f64,
    estimator: SizeEstimator,
    work: CallSizes,
    /// The bounding box of its own marks.
    own_bounds: Aabb3,
    /// The same with the pen's width, and with its descendants.
    total_bounds: Aabb3,
    /// Whether a descendant was culled, so that `total_bounds` may be too small.
    has_culled: bool,
    /// If its drawing is memoised, the depth of scopes at which that part is placed.
    placed_at: Option<usize>,
}

/// A fractal's member in a bit set. Fractals 64 apart share one. The later is then taken for a recursion of the
/// earlier, and may end a call sooner.
fn bit(fractal: usize) -> u64 {
    1 << (fractal % 64)
}

impl Call {
    fn add_mark(&mut self, mark: Aabb3, length: f64) {
        self.own_bounds.include(mark);
        self.work.mark_size = self.work.mark_size.max(self.own_bounds.size().max_element()).max(length);
    }
}

impl Turtle {
    /// A call opens two scopes: a copy of the turtle, and the call itself.
    const SCOPES_OF_CALL: usize = 2;

    /// Fractals of one name share a number, which is the same in each run.
    pub fn fractal_number(&mut self, name: &str) -> usize {
        let stats = &mut self.lod.stats.fractals;
        stats.iter().position(|known| known.name == name).unwrap_or_else(|| {
            stats.push(FractalStats { name: name.to_owned(), ..FractalStats::default() });
            stats.len() - 1
        })
    }

    /// Opens the scopes of a call and returns their depth, unless the recursion ends here.
    pub fn enter_fractal(&mut self, signature: CallSignature, seed: u64) -> Result<Option<usize>> {
        /// Keeps the calls' streams apart from those of L-systems.
        const SALT: u64 = u64::from_le_bytes(*b"fractals");
        self.depend_on_inherited();
        self.state_reads += 1;
        let (start, scale) = self.place_in_world();
        let (fractal, id) = (signature.fractal, self.buffer.id);
        let (parent_key, running) =
            self.call.as_ref().map_or((seed ^ SALT, 0), |call| (call.stream_key, call.running));
        // A call that is left out is counted too, so that its siblings' streams do not depend on the level of detail.
        let stream_key = derive_seed(parent_key, *self.calls_made() as usize);
        *self.calls_made() += 1;
        let mut predicted = self.predict_size(&signature, scale);
        if let Some(estimator) = &mut predicted
            && self.ends_here(fractal, (start, scale), estimator)?
        {
            return Ok(None);
        }
        if self.call.is_none() {
            self.branching = Branching::NONE;
        }
        let estimator = match predicted {
            Some(estimator) if self.is_culled(fractal, start, estimator.size) => {
                // A drawing with a gap in it cannot be replayed elsewhere.
                self.invalidate_recordings();
                if let Some(caller) = &mut self.call {
                    caller.has_culled = true;
                }
                return Ok(None);
            }
            Some(estimator) => estimator,
            None => self.lod.begin_fractal(id).map(|()| SizeEstimator::new(start, scale))?,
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
            work: CallSizes::default(),
            own_bounds: Aabb3::EMPTY,
            total_bounds: Aabb3::EMPTY,
            has_culled: false,
            placed_at: None,
        });
        let (depth, caller) = (self.with_copy(), self.call.replace(call));
        self.open(Scope::Call(caller));
        Ok(Some(depth))
    }

    /// Whether a recursive call at this position and scale is too small to run. It fails if the recursion would never
    /// end, or only far past the limit.
    fn ends_here(
        &mut self,
        fractal: usize,
        (start, scale): (DVec3, f64),
        estimator: &mut SizeEstimator,
    ) -> Result<bool> {
        if estimator.has_stalled() {
            return Err(self.never_shrinks(fractal, estimator));
        }
        let Some(caller) = &self.call else { return Ok(false) };
        let before = caller.estimator.size;
        let ratio = if before > 0.0 { estimator.size / before } else { scale / caller.scale };
        let call = NextCall { fractal, start, scale, estimator, hop: start.distance(caller.start), ratio };
        let verdict = self.lod.judge(self.buffer.id, &call);
        self.branching.note_call(ratio);
        estimator.doubtful_calls =
            if verdict == Verdict::Doubtful { estimator.doubtful_calls + 1 } else { 0 };
        if verdict == Verdict::TooSmall
            && let Some(growth) = self.branching.note_end(self.buffer.stretch.is_some())
        {
            self.check_growth(fractal, &growth, estimator)?;
        }
        Ok(verdict == Verdict::TooSmall)
    }

    fn check_growth(&self, fractal: usize, growth: &Growth, estimator: &SizeEstimator) -> Result<()> {
        /// The estimate is rough, so it has to pass the limit by this factor.
        const MARGIN: f64 = 2.0;
        /// A call within a stretch draws a part of its own, of some 600 bytes, and the estimate misses most such calls.
        const BYTES_IN_STRETCH: u64 = 2500;
        let is_culled = self.lod.view(self.buffer.id).is_some() || self.buffer.clip.is_some();
        let range = match estimator.lacks_size() {
            true => estimator.first_scale / self.place_in_world().1,
            false => estimator.peak / self.lod.min_size(self.buffer.id, estimator.peak),
        };
        let (segments, memory) = (self.budget.most_segments(), self.budget.most_memory());
        let stats = &self.lod.stats.fractals[fractal];
        let calls = growth.least_calls(range, is_culled);
        let passes = |limit: u64| range.is_finite() && calls >= MARGIN * limit as f64;
        let has_own_parts = self.buffer.stretch.is_some() && !stats.is_reused;
        let is_too_dense = calls > 0.0;
        let has_passed = is_too_dense && self.branching.heaviest > segments.into();
        // The final run makes many times the calls of the pre-pass.
        let is_rough_and_long = self.lod.is_learning() && self.fractal_calls > memory / BYTES_IN_STRETCH / 4;
        let lacks_memory = passes(memory / BYTES_IN_STRETCH) || (is_too_dense && is_rough_and_long);
        let limit = match has_passed || passes(segments) {
            true => format!("{} (--max-segments)", counted(segments, "call")),
            false if has_own_parts && lacks_memory => {
                format!("{} MiB of memory (--max-memory)", memory >> 20)
            }
            false => return Ok(()),
        };
        let name = &stats.name;
        let (Growth { branches, ratio }, sustainable) = (growth, growth.sustainable_ratio());
        Err(Error::limit(format!(
            "{name} branches faster than it shrinks, so it would pass the limit of {limit}"
        ))
        .note(format!("on average a call makes {branches:.2} calls, each {ratio:.2} times its size"))
        .note(format!("so many branches need a factor under {sustainable:.2}"))
        .note(LodPolicy::HOW_TO_END))
    }

    /// The estimator for a call that is about to begin, or `None` if it is not recursive, and so always runs.
    fn predict_size(&mut self, signature: &CallSignature, scale: f64) -> Option<SizeEstimator> {
        let caller = self.call.as_mut()?;
        let stats = &mut self.lod.stats.fractals[caller.signature.fractal];
        stats.callees |= bit(signature.fractal);
        if caller.running & bit(signature.fractal) == 0 {
            return None;
        }
        stats.forks |= std::mem::replace(&mut caller.has_recursed, true);
        self.lod.bounds.include(caller.own_bounds);
        let observed = caller.estimator.observe(caller.work, caller.scale, stats.forks);
        Some(observed.descend(scale, scale / caller.scale, signature.shrink_factor(&caller.signature)))
    }

    /// Says that the call's drawing is about to be recorded or replayed. The part that is then placed holds its
    /// descendants too, so it must not be measured as one of the call's own marks.
    pub fn reuse_call(&mut self) {
        if let Some(call) = &mut self.call {
            call.placed_at = Some(self.scopes.len());
        }
    }

    /// Notes that a recording is being replayed, which may be that of the innermost call.
    pub(super) fn note_reuse(&mut self, weight: u128) -> Result<()> {
        let Some(call) = self.call.as_ref().filter(|call| call.placed_at == Some(self.scopes.len())) else {
            return Ok(());
        };
        self.lod.stats.fractals[call.signature.fractal].is_reused = true;
        if self.buffer.stretch.is_none() {
            return Ok(());
        }
        self.branching.heaviest = self.branching.heaviest.max(weight);
        match self.branching.note_end(true) {
            Some(growth) => self.check_growth(call.signature.fractal, &growth, &call.estimator),
            None => Ok(()),
        }
    }

    /// Closes the scopes of a call, and hands its measurements on to the fractal's statistics and to its caller.
    pub fn leave_fractal(&mut self, depth: usize) {
        /// Only a call this many times the minimum size recurses deeply enough to show how far such calls reach.
        const DEEP_ENOUGH: f64 = 8.0;
        /// The same for how far they usually reach, as a share of the largest in the chain.
        const LARGE: f64 = 0.25;
        self.unwind(depth + Self::SCOPES_OF_CALL);
        let Some(call) = &self.call else { return };
        let min_size = self.lod.min_size(self.buffer.id, call.estimator.peak);
        let Call { signature: CallSignature { fractal, .. }, total_bounds, has_culled, .. } = **call;
        let (is_learning, CallSizes { mark_size, thickness, .. }) = (self.lod.is_learning(), call.work);
        let (stats, predicted) = (&mut self.lod.stats.fractals[fractal], call.estimator.size);
        stats.unit_size = stats.unit_size.max(call.work.mark_size / call.scale);
        if predicted > 0.0 {
            let reach = total_bounds.farthest_from(call.start);
            if is_learning && predicted > LARGE * call.estimator.peak && !has_culled {
                stats.usual_reach.add(reach, predicted);
            }
            if is_learning && mark_size > 0.0 {
                stats.usual_thickness.add(thickness, predicted);
                if !call.estimator.has_drawn {
                    stats.usual_first_marks.add(mark_size, predicted);
                }
            }
            stats.reach = stats.reach.max(reach / predicted);
            stats.samples += f64::from(predicted > DEEP_ENOUGH * min_size && !has_culled);
        }
        let callees = stats.callees | bit(fractal);
        self.lod.bounds.include(call.own_bounds);
        // In two steps, so that the copy takes the fast path of `unwind`.
        self.unwind(depth + 1);
        self.unwind(depth);
        let Some(caller) = &mut self.call else { return };
        self.lod.stats.fractals[caller.signature.fractal].callees |= callees;
        caller.total_bounds.include(total_bounds);
        caller.has_culled |= has_culled;
        // A fractal that never leads back to a running one, as a leaf does not, is one of its caller's marks.
        if callees & caller.running == 0 {
            caller.add_mark(total_bounds, 0.0);
            caller.work.thickness = caller.work.thickness.max(thickness);
        }
    }

    /// Whether all that a call would draw lies outside the clip or the view.
    fn is_culled(&self, fractal: usize, start: DVec3, size: f64) -> bool {
        let view = self.lod.view(self.buffer.id).zip(self.buffer.repeats.as_deref());
        if size == 0.0 || (view.is_none() && self.buffer.clip.is_none()) {
            return false;
        }
        let reach = size * self.lod.stats.fractals[fractal].safe_reach() + self.pen_width();
        if let Some(((camera, view), repeats)) = view
            && reach.is_finite()
        {
            // Under a symmetry, one copy in view is enough.
            let mut copies = repeats.iter().map(|repeat| camera.transpose() * repeat.transform_point3(start));
            if !copies.any(|copy| Rect::bounding(&[copy.truncate()]).inflate(reach).overlaps(view)) {
                return true;
            }
        }
        self.buffer.clip.is_some_and(|(center, radius)| start.distance(center) > radius + reach)
    }

    /// Calls count against the limit on segments, since those that draw nothing must come to an end too.
    fn count_call(&mut self) -> Result<()> {
        self.fractal_calls += 1;
        if self.fractal_calls <= self.budget.most_segments() {
            return Ok(());
        }
        let limit = counted(self.budget.most_segments(), "call");
        Err(Error::limit(format!("the fractals grew past the limit of {limit} (--max-segments)"))
            .note(LodPolicy::HOW_TO_END))
    }

    fn never_shrinks(&self, fractal: usize, estimator: &SizeEstimator) -> Error {
        let name = &self.lod.stats.fractals[fractal].name;
        if estimator.lacks_size() {
            let calls = counted(SizeEstimator::MOST_UNMEASURED, "call");
            let message = format!("{name} never shrinks: it has gone {calls} deep without a mark or a move");
            let cure =
                "draw before it calls itself, or call it at a smaller scale, as in (with-scale 0.7 ...)";
            return Error::limit(message).note(cure);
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

    /// In world units, with 0 for a hairline.
    fn pen_width(&self) -> f64 {
        let outer = self.recording_origin().map_or(self.state.pen.width, |origin| origin.pen.width);
        self.state.pen.width.within(outer).fixed().unwrap_or(0.0) * self.place_in_world().1
    }

    /// Measures a mark for the innermost call, if there is one. The mark is a sphere of `radius` at each point.
    #[inline]
    pub(super) fn note_mark(&mut self, points: &[DVec3], radius: f64, is_stroked: bool) {
        if self.call.is_some() {
            self.measure_mark(points, radius, is_stroked && self.pen_width() == 0.0);
        }
    }

    pub(super) fn measure_part(&mut self, center: DVec3, radius: f64, has_hairlines: bool) {
        // A recorded part does not know whether the pen that it inherits is a hairline.
        let inherits_hairline =
            matches!(self.state.pen.width, Width::Inherited(_)) && self.pen_width() == 0.0;
        self.measure_mark(&[center], radius, has_hairlines || inherits_hairline);
    }

    fn measure_mark(&mut self, points: &[DVec3], radius: f64, has_hairlines: bool) {
        let (mut bounds, mut inked_bounds, pen) = (Aabb3::EMPTY, Aabb3::EMPTY, self.pen_width());
        for &point in points {
            let (point, radius) = self.seen_from_world(point, radius);
            bounds.include(Aabb3::of_sphere(point, radius));
            inked_bounds.include(Aabb3::of_sphere(point, radius + pen / 2.0));
        }
        let (depth, is_step) = (self.depth(), radius == 0.0 && points.len() == 2);
        let Some(call) = &mut self.call else { return };
        call.total_bounds.include(inked_bounds);
        if call.placed_at != Some(depth) {
            // A step counts by its length, so that it measures the same in any direction.
            call.add_mark(bounds, if is_step { bounds.size().length() } else { 0.0 });
            let thickness = if is_step && pen > 0.0 { pen } else { bounds.size().max_element() };
            call.work.thickness =
                call.work.thickness.max(if has_hairlines { f64::INFINITY } else { thickness });
            call.work.pen_width = call.work.pen_width.max(if is_step { pen } else { 0.0 });
        }
    }

    /// The same for a step that draws nothing.
    #[inline]
    pub(super) fn note_move(&mut self, delta: DVec3) {
        if self.call.is_some() {
            let length = match self.buffer.stretch {
                None => self.seen_from_world(DVec3::ZERO, delta.length()).1,
                Some(_) => {
                    self.seen_from_world(delta, 0.0).0.distance(self.seen_from_world(DVec3::ZERO, 0.0).0)
                }
            };
            let Some(call) = &mut self.call else { return };
            call.work.longest_move = call.work.longest_move.max(length);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::{Budget, Limits};
    use crate::turtle::{LodThresholds, PrepassStats};
    use glam::{DMat3, DVec2};

    /// A turtle with a minimum size of 3, and one fractal.
    fn final_run(view: Option<Rect>) -> Turtle {
        let view = view.map(|view| (DMat3::IDENTITY, view));
        let thresholds = LodThresholds { min_sizes: Default::default(), fallback: 3.0, view };
        let mut turtle = Turtle::new(Budget::unwatched(Limits::default()));
        turtle.set_lod(LodPolicy::single_pass(0.001).with_thresholds(thresholds, PrepassStats::default()));
        turtle.fractal_number("tree");
        turtle
    }

    /// Runs `(define-fractal (tree) (forward 8) (turtle-scale factor) (tree))`, and counts the calls that run.
    fn tree(turtle: &mut Turtle, factor: f64) -> Result<usize> {
        let signature = CallSignature { fractal: 0, arguments: [0.0; 6], is_opaque: false };
        let mut depths = Vec::new();
        while let Some(depth) = turtle.enter_fractal(signature, 0)? {
            depths.push(depth);
            turtle.forward(8.0, true)?;
            turtle.rescale(factor)?;
        }
        depths.iter().rev().for_each(|&depth| turtle.leave_fractal(depth));
        Ok(depths.len())
    }

    #[test]
    fn the_recursion_ends_before_the_first_mark_under_the_minimum() {
        // 8 and 4 are drawn, and 2 is not. Then 8, 6, 4.5 and 3.375 are, and 2.53 is not.
        assert_eq!(tree(&mut final_run(None), 0.5).unwrap(), 2);
        assert_eq!(tree(&mut final_run(None), 0.75).unwrap(), 4);
    }

    #[test]
    fn the_reach_is_a_multiple_of_the_predicted_size() {
        // The second call was predicted to draw 6, and with its descendants goes 6 + 4.5 + 3.375 from its start.
        let mut turtle = final_run(None);
        tree(&mut turtle, 0.75).unwrap();
        assert_eq!(turtle.lod.stats.fractals[0].reach, 13.875 / 6.0);
    }

    #[test]
    fn a_fractal_that_grows_is_an_error() {
        assert!(tree(&mut final_run(None), 2.0).unwrap_err().to_string().contains("never shrinks"));
    }

    #[test]
    fn a_call_is_culled_beyond_its_safe_reach_from_the_view() {
        let mut turtle = final_run(Some(Rect::bounding(&[DVec2::NEG_ONE, DVec2::ONE])));
        turtle.lod.stats.fractals[0] = FractalStats { reach: 1.0, samples: 8.0, ..FractalStats::default() };
        // The safe reach is 1 × (2 + 8/8) = 3 sizes, so a call of size 2 may show from up to x = 1 + 6.
        assert_eq!([6.9, 7.1].map(|x| turtle.is_culled(0, DVec3::X * x, 2.0)), [false, true]);
    }
}
