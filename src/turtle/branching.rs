//! Tells early that a fractal branches faster than it shrinks, and so would pass the limit after a long wait.
//!
//! If each call makes b calls at r times its size, a chain that shrinks s-fold lies in a tree of s^D calls, where
//! D = log b / log (1/r) is the similarity dimension. Above 2 there is more detail than a picture has room for. Taking
//! the geometric mean for r understates D, and so do calls that are reused or culled, which make none. Within a stretch
//! a reused call counts as an end, so that D is not understated: there reuse spares the script, but hardly the painting.

/// What the recursive calls within one outermost call have done.
#[derive(Clone, Copy)]
pub(super) struct Branching {
    /// The calls that have been made, and those of them that did not run.
    made: u64,
    ended: u64,
    /// The product of each call's size over its caller's is this times e to the power of that, to stay in range.
    shrinkage: f64,
    log_shrinkage: f64,
    /// The most segments that a reused call within a stretch has stood for.
    pub heaviest: u128,
}

/// How a fractal grows from one level to the next.
pub(super) struct Growth {
    pub branches: f64,
    pub ratio: f64,
}

impl Branching {
    pub const NONE: Self = Self { made: 0, ended: 0, shrinkage: 1.0, log_shrinkage: 0.0, heaviest: 0 };

    /// Notes a call whose size is `ratio` times its caller's.
    #[inline]
    pub fn note_call(&mut self, ratio: f64) {
        self.made += 1;
        self.shrinkage *= if ratio.is_normal() { ratio.clamp(1e-100, 1e100) } else { 1.0 };
        if !(1e-100..1e100).contains(&self.shrinkage) {
            self.log_shrinkage += libm::log(std::mem::replace(&mut self.shrinkage, 1.0));
        }
    }

    /// Notes that the last call did not run. Now and then it returns the growth so far.
    #[inline]
    pub fn note_end(&mut self, is_stretched: bool) -> Option<Growth> {
        // So many give good means, in well under a second. A call within a stretch takes longer.
        let evidence = if is_stretched { 1 << 12 } else { 1 << 17 };
        self.ended += 1;
        self.ended.is_multiple_of(evidence).then(|| Growth {
            branches: self.made as f64 / (self.made - self.ended).max(1) as f64,
            ratio: libm::exp((self.log_shrinkage + libm::log(self.shrinkage)) / self.made as f64),
        })
    }
}

impl Growth {
    /// The fewest calls to expect while chains shrink `range`-fold, or 0 unless it branches faster than it shrinks.
    /// If calls out of sight are culled, only those that pile up in one place count.
    pub fn least_calls(&self, range: f64, is_culled: bool) -> f64 {
        let dimension = libm::log(self.branches) / -libm::log(self.ratio);
        match dimension > 2.0 {
            true => libm::pow(range, if is_culled { dimension - 2.0 } else { dimension }),
            false => 0.0,
        }
    }

    /// The ratio at which so many branches just fill the plane.
    pub fn sustainable_ratio(&self) -> f64 {
        self.branches.sqrt().recip()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binary_tree_has_two_branches() {
        let mut branching = Branching::NONE;
        // Half of a binary tree's calls are its leaves.
        let growth = std::iter::repeat_with(|| {
            [0.9, 0.9].into_iter().for_each(|ratio| branching.note_call(ratio));
            branching.note_end(false)
        });
        let Growth { branches, ratio } = growth.flatten().next().unwrap();
        assert!(branches == 2.0 && (ratio - 0.9).abs() < 1e-12);
    }

    #[test]
    fn eight_halves_fill_a_cube() {
        let calls =
            |branches, is_culled| Growth { branches, ratio: 0.5 }.least_calls(10.0, is_culled).round();
        assert_eq!([calls(8.0, false), calls(8.0, true), calls(3.0, false)], [1000.0, 10.0, 0.0]);
    }
}
