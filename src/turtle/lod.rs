//! The level of detail of fractals: the size under which a mark is too small to draw.
//!
//! The user gives that size in pixels (`--min-size`), but the turtle needs it in world units, and the picture's scale
//! is known only when the script has finished. So a script with fractals runs at least twice:
//!
//! 1. A *pre-pass* draws them roughly, to find the picture's bounds, and gathers [`PrepassStats`].
//! 2. The final run has [`LodThresholds`], which were worked out from that picture. If it is 200 units across 1,000
//!    pixels, a quarter of a pixel is 0.05 units, and calls with smaller marks do not run.
//!
//! Marks that are each too small may still add up to a long line. So a call is left out only if all that it leads to
//! would also stay within [`MOST_REACH`] times that size.
//!
//! Without thresholds, as in the pre-pass and at the prompt, the minimum size is a share of what has been drawn.
//!
//! A *drawing* is what one `with-scene` collects, or the script's own between two erasures. Each has an id, which is
//! the same in every run, and its own threshold, since it may appear in the picture at any scale.

use std::sync::Arc;

use glam::{DMat3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scene_sources::SceneSources;
use super::size_estimate::SizeEstimator;
use crate::error::{Error, Result};
use crate::geometry::{Aabb3, Rect};
use crate::scene::Part;

/// How far the calls that are left out may reach, as a multiple of the minimum size. By default that is a pixel. So a
/// fractal whose calls shrink to three quarters or less ends by its marks alone.
const MOST_REACH: f64 = 4.0;

/// The mean of a measure of calls, as a multiple of their predicted sizes. Larger calls count for more.
#[derive(Clone, Copy, Default)]
pub(super) struct Proportion {
    measures: f64,
    sizes: f64,
}

impl Proportion {
    pub fn add(&mut self, measure: f64, size: f64) {
        (self.measures, self.sizes) = (self.measures + measure, self.sizes + size);
    }

    fn mean(self) -> Option<f64> {
        (self.sizes > 0.0).then(|| self.measures / self.sizes)
    }
}

/// What becomes of a recursive call.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Runs,
    /// Its marks are too small, and it runs only because such calls have been seen to reach far.
    Doubtful,
    TooSmall,
}

/// A recursive call that is about to begin.
#[derive(Clone, Copy)]
pub(super) struct NextCall<'a> {
    pub fractal: usize,
    pub start: DVec3,
    pub scale: f64,
    pub estimator: &'a SizeEstimator,
    /// How far it is from its caller's start, and its predicted size over its caller's.
    pub hop: f64,
    pub ratio: f64,
}

/// What the calls of one fractal have been seen to do.
#[derive(Clone, Default)]
pub struct FractalStats {
    pub(super) name: String,
    /// The largest marks of one call, at a scale of 1.
    pub(super) unit_size: f64,
    /// The farthest from its start that a call and its descendants have drawn, as a multiple of its predicted size.
    pub(super) reach: f64,
    /// How many calls have recursed deeply enough to be good evidence for `reach`.
    pub(super) samples: f64,
    /// What is usual for a call: how far it and its descendants reach, the thickness of its own marks, and their size
    /// where its ancestors have only moved. A final run keeps those of the pre-pass, so that no call depends on another.
    pub(super) usual_reach: Proportion,
    pub(super) usual_thickness: Proportion,
    pub(super) usual_first_marks: Proportion,
    /// Whether a call's drawing has been replayed.
    pub(super) is_reused: bool,
    /// Whether one call has recursed twice.
    pub(super) forks: bool,
    /// The fractals that it leads to, directly or not, as a bit set.
    pub(super) callees: u64,
}

impl FractalStats {
    /// The reach to assume in culling: twice what has been seen, and more while there are few samples. A wider margin
    /// misses fewer branches that leap far, and runs more calls that do not show.
    pub(super) fn safe_reach(&self) -> f64 {
        if self.reach > 0.0 { self.reach * (2.0 + 8.0 / self.samples) } else { f64::INFINITY }
    }
}

/// The minimum sizes that a pre-pass has led to, in world units.
#[derive(Clone)]
pub struct LodThresholds {
    /// For each drawing that was found in a picture, by its id.
    pub min_sizes: FxHashMap<u64, f64>,
    /// For any other drawing.
    pub fallback: f64,
    /// The camera's axes and the rectangle that is shown, if calls outside that may be culled.
    pub view: Option<(DMat3, Rect)>,
}

/// Why a scene is taken from the turtle.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SceneUse {
    /// The script may measure it or place it elsewhere, so nothing may be culled from it for being out of view.
    Examined,
    /// It is only written out.
    Output,
}

/// Where one run's fractals end, and what the run has learnt about them.
#[derive(Clone)]
pub struct LodPolicy {
    /// Without thresholds, the minimum size as a share of the longest side of `bounds`.
    share_of_drawing: f64,
    /// And as a share of the largest mark in a chain of calls. The larger of the two sizes holds.
    share_of_peak: f64,
    is_prepass: bool,
    thresholds: Option<LodThresholds>,
    /// The bounding box of all that fractals have drawn.
    pub(super) bounds: Aabb3,
    pub stats: PrepassStats,
    /// It is empty except in a pre-pass.
    pub sources: SceneSources,
}

/// What one run can tell the next.
#[derive(Clone, Default)]
pub struct PrepassStats {
    /// By the fractal's number.
    pub(super) fractals: Vec<FractalStats>,
    /// The ids of the drawings that have fractals.
    drawings: FxHashSet<u64>,
    /// Those of them that were taken as [`SceneUse::Examined`].
    examined: FxHashSet<u64>,
}

impl PrepassStats {
    pub fn has_fractals(&self) -> bool {
        !self.drawings.is_empty()
    }

    /// Whether more detail multiplies the work, since a fractal branches and is not reused.
    pub fn is_detail_costly(&self) -> bool {
        self.fractals.iter().any(|stats| stats.forks && !stats.is_reused)
    }

    /// Whether calls outside the view may be left out of this drawing.
    pub fn may_cull(&self, drawing_id: u64) -> bool {
        !self.examined.contains(&drawing_id)
    }
}

impl LodPolicy {
    pub const HOW_TO_END: &str =
        "a fractal ends sooner with a larger --min-size, fewer branches, or ones that shrink faster";

    /// For a run that knows nothing of its picture. Marks end at this share of the size of what has been drawn.
    pub fn single_pass(share: f64) -> Self {
        Self {
            share_of_drawing: share,
            share_of_peak: share,
            is_prepass: false,
            thresholds: None,
            bounds: Aabb3::EMPTY,
            stats: PrepassStats::default(),
            sources: SceneSources::default(),
        }
    }

    /// For a pre-pass, which keeps the scenes that are taken. A rough one ends its fractals early.
    pub fn for_prepass(self, is_rough: bool) -> Self {
        /// A fractal that ends at this share of its largest mark misses about the same share of its bounds.
        const ROUGH: f64 = 1.0 / 32.0;
        let share_of_peak = if is_rough { ROUGH } else { self.share_of_drawing };
        Self { is_prepass: true, share_of_peak, ..self }
    }

    /// Goes on as a [`LodPolicy::single_pass`] that has drawn nothing yet, in which the fractals keep their numbers.
    pub fn restart(&mut self, share: f64) {
        let mut fractals = std::mem::take(&mut self.stats.fractals);
        for stats in &mut fractals {
            *stats = FractalStats { name: std::mem::take(&mut stats.name), ..FractalStats::default() };
        }
        *self = Self::single_pass(share);
        self.stats.fractals = fractals;
    }

    /// For a run after a pre-pass.
    pub fn with_thresholds(self, thresholds: LodThresholds, stats: PrepassStats) -> Self {
        Self { thresholds: Some(thresholds), stats, ..self }
    }

    /// Notes the outermost call of a recursion.
    pub(super) fn begin_fractal(&mut self, drawing_id: u64) -> Result<()> {
        if self.share_of_drawing == 0.0 {
            let error = Error::usage("a fractal never ends with --min-size 0");
            return Err(error.note("give a small size, such as 0.1"));
        }
        self.stats.drawings.insert(drawing_id);
        Ok(())
    }

    /// The smallest mark worth drawing, for a chain of calls whose largest has been `peak`.
    #[inline]
    pub(super) fn min_size(&self, drawing_id: u64, peak: f64) -> f64 {
        match &self.thresholds {
            Some(known) => known.min_sizes.get(&drawing_id).copied().unwrap_or(known.fallback),
            None => (self.bounds.size().max_element() * self.share_of_drawing).max(peak * self.share_of_peak),
        }
    }

    /// The base case of every fractal: whether a recursive call in the drawing `id` is too small to run.
    #[inline]
    pub(super) fn judge(&self, id: u64, call: &NextCall) -> Verdict {
        /// A drawing may grow from marks that are too small to see, so they must also be under this share of the peak.
        const SHRUNK: f64 = 0.9;
        /// One chain costs little, so it may shrink to this share of its first scale before it draws anything.
        const FAINTEST: f64 = 1e-12;
        let (NextCall { scale, estimator, .. }, stats) = (*call, &self.stats.fractals[call.fractal]);
        let ends = |size: f64, peak: f64| size < self.min_size(id, peak) && size < SHRUNK * peak;
        let is_small = match stats.unit_size {
            _ if scale == 0.0 => return Verdict::TooSmall,
            // The prediction comes from moves, and the marks that end such a chain may be larger.
            _ if !estimator.lacks_size() && !estimator.has_drawn => {
                let gain = stats.usual_first_marks.mean().unwrap_or(1.0).max(1.0);
                ends(estimator.size * gain, estimator.peak * gain)
            }
            _ if !estimator.lacks_size() => ends(estimator.size, estimator.peak),
            // Nothing at all has been measured, so only the scale can tell.
            0.0 => scale < estimator.first_scale * if stats.forks { self.share_of_peak } else { FAINTEST },
            // This chain has not drawn yet, but calls that have returned show how large its marks will be.
            unit_size => ends(scale * unit_size, estimator.first_scale * unit_size),
        };
        match is_small {
            false => Verdict::Runs,
            true if estimator.lacks_size() => Verdict::TooSmall,
            true => self.judge_remainder(id, call),
        }
    }

    /// For a call whose own marks are too small: whether all that it leads to is too.
    fn judge_remainder(&self, id: u64, call: &NextCall) -> Verdict {
        /// A branch may have just shrunk much, and go on slowly. But after this many quick steps it is of another kind
        /// than the calls that have been seen to reach far.
        const MOST_DOUBTFUL: u8 = 3;
        let (stats, size) = (&self.stats.fractals[call.fractal], call.estimator.size);
        let mut most = MOST_REACH * self.min_size(id, call.estimator.peak);
        if self.thresholds.is_none() {
            most = most.max(self.bounds.size().max_element() * self.share_of_peak);
        }
        // A branch's own chain says little of it, and reuse must not depend on that.
        let (usual, own) = (stats.usual_reach.mean(), call.estimator.chain_reach(call.start));
        let reach = size * usual.map_or(own, |usual| if stats.forks { usual } else { usual.max(own) });
        // Each level of a fractal that branches multiplies the work, so there ink counts only as much as it shows.
        let thickness = stats.usual_thickness.mean().filter(|_| stats.forks);
        let strength = thickness.map_or(1.0, |thickness| (thickness * size / most).min(1.0));
        let is_quick = call.hop * call.ratio < most * (1.0 - call.ratio);
        match reach * strength >= most {
            true if !is_quick => Verdict::Runs,
            true if call.estimator.doubtful_calls < MOST_DOUBTFUL => Verdict::Doubtful,
            _ => Verdict::TooSmall,
        }
    }

    /// Whether what calls do is still being learnt.
    pub(super) fn is_learning(&self) -> bool {
        self.thresholds.is_none()
    }

    pub(super) fn has_view(&self) -> bool {
        self.thresholds.as_ref().is_some_and(|thresholds| thresholds.view.is_some())
    }

    /// The view outside which this drawing's calls may be culled.
    #[inline]
    pub(super) fn view(&self, drawing_id: u64) -> Option<(DMat3, Rect)> {
        let view = self.thresholds.as_ref()?.view?;
        self.stats.may_cull(drawing_id).then_some(view)
    }

    pub(super) fn note_scene(&mut self, root: &Arc<Part>, drawing_id: u64, purpose: SceneUse) {
        self.sources.note_scene(root, drawing_id);
        if self.is_prepass && self.stats.drawings.contains(&drawing_id) {
            self.sources.note_fractals(root, drawing_id);
            if purpose == SceneUse::Examined {
                self.stats.examined.insert(drawing_id);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Builder;
    use crate::turtle::size_estimate::CallSizes;

    /// For a call of the first fractal that has not moved from the origin.
    fn is_too_small(lod: &LodPolicy, id: u64, scale: f64, estimator: &SizeEstimator) -> bool {
        let call = NextCall { fractal: 0, start: DVec3::ZERO, scale, estimator, hop: 0.0, ratio: scale };
        lod.judge(id, &call) == Verdict::TooSmall
    }

    /// One fractal, with a minimum size of 0.5 in drawing 7 and of 3 elsewhere.
    fn final_run() -> LodPolicy {
        let thresholds =
            LodThresholds { min_sizes: FxHashMap::from_iter([(7, 0.5)]), fallback: 3.0, view: None };
        let stats = PrepassStats { fractals: vec![FractalStats::default()], ..PrepassStats::default() };
        LodPolicy::single_pass(1.0 / 4000.0).with_thresholds(thresholds, stats)
    }

    /// A call at `scale`, whose caller drew `marks` at a scale of 1.
    fn callee(marks: f64, scale: f64) -> SizeEstimator {
        SizeEstimator::new(DVec3::ZERO, 1.0)
            .observe(CallSizes { mark_size: marks, ..CallSizes::default() }, 1.0, false)
            .descend(scale, scale, 1.0)
    }

    #[test]
    fn without_thresholds_the_minimum_follows_the_drawing() {
        let mut lod = LodPolicy::single_pass(1.0 / 1024.0);
        lod.bounds = Aabb3::of_sphere(DVec3::ZERO, 256.0);
        // 512 across, over 1,024. A rough pre-pass stops sooner, at a 32nd of the peak.
        assert_eq!(lod.min_size(0, 64.0), 0.5);
        assert_eq!(lod.for_prepass(true).min_size(0, 64.0), 2.0);
    }

    #[test]
    fn each_drawing_has_its_own_threshold() {
        // The call is predicted to draw 8 × 1/4 = 2.
        let ends_in = |id| is_too_small(&final_run(), id, 0.25, &callee(8.0, 0.25));
        assert_eq!((ends_in(7), ends_in(8)), (false, true));
    }

    #[test]
    fn small_marks_go_on_while_the_rest_reaches_four_times_the_minimum() {
        // Steps of 0.9ⁿ have come 10 - 10 × size, and have 10 × size to go.
        let verdict = |size: f64| {
            let (start, estimator) = (DVec3::X * 10.0 * (1.0 - size), &callee(1.0, size));
            final_run().judge(
                7,
                &NextCall { fractal: 0, start, scale: size, estimator, hop: size / 0.9, ratio: 0.9 },
            )
        };
        assert_eq!([0.21, 0.19].map(verdict), [Verdict::Runs, Verdict::TooSmall]);
    }

    #[test]
    fn small_marks_go_on_while_they_grow() {
        assert!(!is_too_small(&final_run(), 7, 2.0, &callee(0.01, 2.0)));
    }

    #[test]
    fn a_chain_that_has_not_drawn_goes_by_earlier_calls() {
        let mut lod = final_run();
        lod.stats.fractals[0].forks = true;
        let ends =
            |lod: &LodPolicy, scale| is_too_small(lod, 7, scale, &SizeEstimator::new(DVec3::ZERO, 1.0));
        assert_eq!((ends(&lod, 1.0 / 3999.0), ends(&lod, 1.0 / 4001.0)), (false, true));
        // Marks of 10 at a scale of 1 pass under 0.5 at a scale of 0.05.
        lod.stats.fractals[0].unit_size = 10.0;
        assert_eq!((ends(&lod, 0.06), ends(&lod, 0.04)), (false, true));
    }

    #[test]
    fn the_margin_on_the_reach_narrows_with_evidence() {
        let safe = |reaches_seen| {
            FractalStats { reach: 3.0, samples: reaches_seen, ..FractalStats::default() }.safe_reach()
        };
        assert_eq!([0.0, 1.0, 8.0].map(safe), [f64::INFINITY, 30.0, 9.0]);
    }

    #[test]
    fn a_drawing_that_the_script_examines_is_never_culled() {
        let (mut lod, root) = (LodPolicy::single_pass(0.1).for_prepass(true), Builder::default().finish());
        lod.begin_fractal(7).unwrap();
        lod.note_scene(&root, 7, SceneUse::Output);
        assert!(lod.stats.may_cull(7));
        lod.note_scene(&root, 7, SceneUse::Examined);
        assert!(!lod.stats.may_cull(7));
    }
}
