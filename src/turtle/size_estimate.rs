//! Predicts how large the marks of a fractal's next call will be, from the marks of its ancestors.
//!
//! A fractal has no base case, so the turtle must decide before a call runs whether it is too small to see. Each
//! call holds a [`SizeEstimator`]. When it recurses, a copy [observes](SizeEstimator::observe) what the call has drawn
//! so far, and [descends](SizeEstimator::descend) to the callee's scale. All sizes are in world units.
//!
//! Take `(define-fractal (tree) (forward 8) (turtle-scale 1/2) (tree))`:
//!
//! | Call's scale | Predicted before it runs | It draws | Peak |
//! | --- | --- | --- | --- |
//! | 1 | nothing | 8 | 8 |
//! | 1/2 | 8 × 1/2 = 4 | 4 | 8 |
//! | 1/4 | 4 × 1/2 = 2 | 2 | 8 |
//!
//! If the level of detail allows no mark under 3, the third call never runs, unless all that is left from there would
//! reach far. Here it would reach 4: the 12 that the chain has come, times 2 / (8 - 2).
//!
//! A fractal that shrinks by an argument, as in `(tree (/ size 2))`, keeps its scale. What an argument means is not
//! known, so each call is predicted to draw as large as its caller did, and the recursion goes one level further.

use glam::DVec3;

/// What is known of a call before its body runs.
#[derive(Clone, Copy)]
pub struct CallSignature {
    /// The number from [`super::Turtle::fractal_number`].
    pub fractal: usize,
    /// The magnitudes of its first arguments, with 0 for one that is not a number.
    pub arguments: [f64; 6],
    /// Whether it has an argument that may hold a size in some other way, such as a list.
    pub is_opaque: bool,
}

impl CallSignature {
    /// The smallest factor by which the arguments may have scaled its marks from its caller's. It is at most 1.
    pub(super) fn shrink_factor(&self, caller: &Self) -> f64 {
        /// A guess, since an opaque argument cannot be compared.
        const OPAQUE_FACTOR: f64 = 0.5;
        let most = if self.is_opaque { OPAQUE_FACTOR } else { 1.0 };
        if self.fractal != caller.fractal {
            return most;
        }
        let ratios = self.arguments.iter().zip(caller.arguments).map(|(now, before)| now / before);
        ratios.filter(|ratio| *ratio > 0.0).fold(most, f64::min)
    }
}

/// The sizes of what one call has done so far, without its recursive calls.
#[derive(Clone, Copy, Default)]
pub(super) struct CallSizes {
    /// The longest side of the bounding box of its marks, or its longest step if that is more.
    pub mark_size: f64,
    /// The widest pen with which it has drawn a step.
    pub pen_width: f64,
    /// The widest pen, or the largest mark that is no line. A hairline makes it infinite, since that never fades.
    pub thickness: f64,
    /// Its longest step that drew nothing.
    pub longest_move: f64,
}

/// What one chain of calls, from the outermost down to this one, says about the size of this one's marks.
#[derive(Clone, Copy, Default)]
pub(super) struct SizeEstimator {
    /// The prediction: the largest mark to expect, or 0 while nothing has been measured.
    pub size: f64,
    /// The prediction, reduced by as much as the arguments may have shrunk the marks. It is the floor under the next
    /// measurement, so it errs low.
    remembered_size: f64,
    /// The largest size that has been measured in the chain.
    pub peak: f64,
    /// The scale of the outermost call.
    pub first_scale: f64,
    /// Where the outermost call began.
    origin: DVec3,
    /// Whether any call in the chain has drawn, and not only moved.
    pub has_drawn: bool,
    /// How many calls in a row have run with marks too small to see, though at their own rate they had not far to go.
    pub doubtful_calls: u8,
    /// The scale and the pen width of the last call that was measured.
    last_scale: f64,
    last_pen_width: f64,
    /// The smallest prediction so far, or the smallest scale until there is a prediction.
    smallest: f64,
    /// The calls since `smallest` last fell.
    stalled_calls: u32,
}

impl SizeEstimator {
    /// The most calls in a row that may fail to shrink.
    const MOST_STALLED: u32 = 20_000;
    /// The same while nothing has been measured. Exact fractions would by then have grown slow.
    pub const MOST_UNMEASURED: u32 = 1000;

    pub fn new(origin: DVec3, first_scale: f64) -> Self {
        Self { origin, first_scale, smallest: f64::MAX, ..Self::default() }
    }

    /// Whether no call in the chain has drawn or moved before it recursed, so that there is no prediction.
    pub fn lacks_size(&self) -> bool {
        self.peak == 0.0
    }

    /// How far a call at `start` and its descendants will reach, as a multiple of its size, if what is left is a small
    /// copy of the chain so far. That is exact for a geometric series.
    pub fn chain_reach(&self, start: DVec3) -> f64 {
        start.distance(self.origin) / (self.peak - self.size)
    }

    /// Whether the recursion shows no sign of shrinking, and so would never end.
    pub fn has_stalled(&self) -> bool {
        self.stalled_calls > if self.lacks_size() { Self::MOST_UNMEASURED } else { Self::MOST_STALLED }
    }

    /// Updates the prediction with what a call at `scale` has done. `forks` is whether the fractal branches.
    ///
    /// A mark that is small by chance must not end a whole branch, so the prediction is a decaying maximum: the new
    /// measurement, or a share of the remembered size if that is more.
    pub fn observe(mut self, work: CallSizes, scale: f64, forks: bool) -> Self {
        self.has_drawn |= work.mark_size > 0.0;
        let measured = self.size_of(work);
        if measured > 0.0 {
            if self.lacks_size() {
                // So far `smallest` has been a scale, which cannot be compared with a size.
                self.smallest = f64::MAX;
            }
            self.size = measured.max(self.remembered_size * self.retention(scale, forks));
            self.remembered_size = self.size;
            self.peak = self.peak.max(measured);
            (self.last_scale, self.last_pen_width) = (scale, work.pen_width);
        }
        self
    }

    /// The one size that stands for a call, or 0 if it gives nothing to go by.
    fn size_of(&self, work: CallSizes) -> f64 {
        /// A pen has narrowed if it is under this share of its last width. Any less of a change may be rounding.
        const NARROWER: f64 = 0.9999;
        match self.has_drawn {
            // A fractal that draws after its recursive calls has only moved so far.
            false => work.longest_move,
            // A short, wide stroke is as large as its pen. But a pen that keeps its width would never get too small.
            true if work.pen_width < self.last_pen_width * NARROWER => work.mark_size.max(work.pen_width),
            true => work.mark_size,
        }
    }

    /// The share of the remembered size that outlasts a measurement at `scale`. More of it protects a branch from a
    /// longer run of small marks, at the cost of levels that are too small to see.
    fn retention(&self, scale: f64, forks: bool) -> f64 {
        /// The scale has not fallen, so the marks shrink in some other way, and the remembered size is unsure.
        const UNSURE: f64 = 0.3;
        /// Every needless level of a fractal that branches doubles the work.
        const FORKING: f64 = 0.6;
        match forks {
            // A stretch leaves rounding noise in the scale.
            _ if scale >= self.last_scale * (1.0 - 1e-12) => UNSURE,
            true => FORKING,
            false => 1.0,
        }
    }

    /// Carries the prediction down to a callee at `scale`, which is `ratio` times its caller's, and whose arguments
    /// have shrunk by `shrink_factor`. It also counts the calls that fail to shrink.
    pub fn descend(mut self, scale: f64, ratio: f64, shrink_factor: f64) -> Self {
        /// Only a size under this share of the smallest counts as shrinking, so one that levels off does not.
        const PROGRESS: f64 = 0.99;
        /// Growth by this factor is a stall at once, long before the coordinates overflow.
        const RUNAWAY_GROWTH: f64 = 1e30;
        self.size *= ratio;
        self.remembered_size = self.remembered_size * ratio * shrink_factor;
        let current = if self.lacks_size() { scale } else { self.size };
        if current < PROGRESS * self.smallest {
            (self.smallest, self.stalled_calls) = (current, 0);
        } else if current > RUNAWAY_GROWTH * self.smallest {
            self.stalled_calls = u32::MAX;
        } else {
            self.stalled_calls += 1;
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drew(marks: f64) -> CallSizes {
        CallSizes { mark_size: marks, ..CallSizes::default() }
    }

    /// The estimator of a call at half the scale of an outermost one that has done `work`.
    fn second_call(work: CallSizes) -> SizeEstimator {
        SizeEstimator::new(DVec3::ZERO, 1.0).observe(work, 1.0, false).descend(0.5, 0.5, 1.0)
    }

    #[test]
    fn halving_the_scale_halves_the_prediction() {
        let second = second_call(drew(8.0));
        let third = second.observe(drew(4.0), 0.5, false).descend(0.25, 0.5, 1.0);
        assert_eq!((second.size, third.size, third.peak), (4.0, 2.0, 8.0));
    }

    #[test]
    fn what_is_left_of_a_geometric_series_follows_from_its_start() {
        // After a step of 8 come 4 + 2 + 1 + … = 2 × 4.
        assert_eq!(second_call(drew(8.0)).chain_reach(DVec3::X * 8.0), 2.0);
    }

    #[test]
    fn a_mark_that_is_small_by_chance_does_not_end_a_branch() {
        // 4 was expected. All of that is kept, or 0.6 of it if the fractal forks.
        let second = second_call(drew(8.0));
        assert_eq!(second.observe(drew(0.01), 0.5, false).size, 4.0);
        assert_eq!(second.observe(drew(0.01), 0.5, true).size, 2.4);
    }

    #[test]
    fn shrinking_by_an_argument_is_believed_only_once_it_is_seen() {
        let second =
            SizeEstimator::new(DVec3::ZERO, 1.0).observe(drew(8.0), 1.0, false).descend(1.0, 1.0, 0.5);
        assert_eq!(second.size, 8.0);
        assert_eq!(second.observe(drew(4.0), 1.0, false).size, 4.0);
        // The floor is 8 × 0.5 for the argument × 0.3 for a scale that has not fallen.
        assert_eq!(second.observe(drew(0.01), 1.0, false).size, 1.2);
    }

    #[test]
    fn moves_count_only_until_something_is_drawn() {
        let moved = CallSizes { longest_move: 6.0, ..CallSizes::default() };
        assert_eq!(second_call(moved).size, 3.0);
        assert_eq!(second_call(drew(1.0)).observe(moved, 0.5, false).size, 0.5);
    }

    #[test]
    fn a_pen_counts_only_if_it_narrows() {
        let stroke = |marks, pen_width| CallSizes { mark_size: marks, pen_width, ..CallSizes::default() };
        let second = second_call(stroke(1.0, 10.0));
        assert_eq!(second.observe(stroke(0.5, 5.0), 0.5, false).size, 5.0);
        assert_eq!(second.observe(stroke(0.5, 10.0), 0.5, false).size, 0.5);
    }

    #[test]
    fn a_recursion_that_neither_draws_nor_shrinks_stalls_after_a_thousand_calls() {
        // The first call sets the smallest scale, and the next 1,000 are tolerated.
        let deep =
            (0..1001).fold(SizeEstimator::new(DVec3::ZERO, 1.0), |call, _| call.descend(1.0, 1.0, 1.0));
        assert!(!deep.has_stalled());
        assert!(deep.descend(1.0, 1.0, 1.0).has_stalled());
    }

    #[test]
    fn runaway_growth_stalls_at_once() {
        assert!(second_call(drew(1.0)).descend(5e30, 1e31, 1.0).has_stalled());
    }

    #[test]
    fn the_argument_that_shrinks_most_gives_the_factor() {
        let call = |fractal, a, b| CallSignature {
            fractal,
            arguments: [a, b, 0.0, 0.0, 0.0, 0.0],
            is_opaque: false,
        };
        let caller = call(0, 8.0, 10.0);
        assert_eq!(call(0, 2.0, 9.0).shrink_factor(&caller), 0.25);
        assert_eq!(call(0, 16.0, 0.0).shrink_factor(&caller), 1.0);
        // The arguments of another fractal mean something else.
        assert_eq!(call(1, 2.0, 9.0).shrink_factor(&caller), 1.0);
    }
}
