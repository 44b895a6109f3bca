//! How the marks of a recursion have shrunk so far, and so how large those of its next call will be.

/// What a call is known by when it begins.
#[derive(Clone, Copy)]
pub struct CallSignature {
    pub fractal: usize,
    /// The sizes of its first arguments, with 0 for one that is no number.
    pub arguments: [f64; 6],
    /// Whether it has an argument that may hold a size in some other way, such as a list.
    pub is_opaque: bool,
}

impl CallSignature {
    /// The most by which the arguments may have made its marks smaller than its caller's.
    pub(super) fn shrinkage_from(&self, caller: &Self) -> f64 {
        const OF_OPAQUE: f64 = 0.5;
        let pairs = self.arguments.iter().zip(caller.arguments).filter(|_| self.fractal == caller.fractal);
        let ratios = pairs.map(|(now, before)| now / before).filter(|ratio| *ratio > 0.0);
        ratios.fold(if self.is_opaque { OF_OPAQUE } else { 1.0 }, f64::min)
    }
}

/// What a call has done by the time it makes another.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub marks: f64,
    pub pen_width: f64,
    pub longest_move: f64,
}

#[derive(Clone, Copy)]
pub(super) struct SizeEstimator {
    /// The largest mark to expect, or 0 while there have been none.
    pub size: f64,
    /// The same as it is remembered, should the arguments have shrunk the marks.
    remembered_size: f64,
    /// The largest that there has been.
    pub peak: f64,
    pub first_scale: f64,
    has_drawn: bool,
    /// The scale and the pen of the last call that made a mark.
    marked_at: (f64, f64),
    /// The least size so far, or the least scale until there is a size, and the calls since.
    smallest: f64,
    stalled_calls: u32,
}

impl SizeEstimator {
    /// The most calls in a row that may fail to shrink.
    const MOST_STALLED: u32 = 20_000;
    /// The same while there is no size. Exact fractions would by then have grown slow.
    pub const BLIND_PATIENCE: u32 = 1000;

    pub fn new(first_scale: f64) -> Self {
        Self {
            size: 0.0,
            remembered_size: 0.0,
            peak: 0.0,
            first_scale,
            has_drawn: false,
            marked_at: (0.0, 0.0),
            smallest: f64::MAX,
            stalled_calls: 0,
        }
    }

    pub fn is_blind(&self) -> bool {
        self.peak == 0.0
    }

    pub fn has_stalled(&self) -> bool {
        self.stalled_calls > if self.is_blind() { Self::BLIND_PATIENCE } else { Self::MOST_STALLED }
    }

    /// Takes in what a call at `scale` has drawn. A mark that is small by chance must not end a branch, so earlier
    /// ones are remembered, as they would measure now. Where that is unsure they fade, and so they do if the fractal
    /// `forks`, since every needless level then doubles the work.
    pub fn after(mut self, work: Work, scale: f64, forks: bool) -> Self {
        const UNSURE: f64 = 0.3;
        const FORKING: f64 = 0.6;
        let (last_scale, last_width) = self.marked_at;
        self.has_drawn |= work.marks > 0.0;
        // One that draws after its calls has only its moves to go by. A pen that keeps its width never gets too small.
        let measured = match self.has_drawn {
            false => work.longest_move,
            true if work.pen_width < last_width * 0.9999 => work.marks.max(work.pen_width),
            true => work.marks,
        };
        if measured > 0.0 {
            let fading = if scale >= last_scale {
                UNSURE
            } else if forks {
                FORKING
            } else {
                1.0
            };
            self.smallest = if self.is_blind() { f64::MAX } else { self.smallest };
            (self.size, self.peak) = (measured.max(self.remembered_size * fading), self.peak.max(measured));
            self.remembered_size = self.size;
            self.marked_at = (scale, work.pen_width);
        }
        self
    }

    /// Goes on to a call at `scale`, which is `ratio` times its caller's, and whose arguments have shrunk by `shrinkage`.
    pub fn toward(mut self, scale: f64, ratio: f64, shrinkage: f64) -> Self {
        const PROGRESS: f64 = 0.99;
        const RUNAWAY_GROWTH: f64 = 1e30;
        (self.size, self.remembered_size) = (self.size * ratio, self.remembered_size * ratio * shrinkage);
        let measure = if self.is_blind() { scale } else { self.size };
        (self.smallest, self.stalled_calls) = match measure {
            _ if measure < PROGRESS * self.smallest => (measure, 0),
            _ if measure > RUNAWAY_GROWTH * self.smallest => (self.smallest, u32::MAX),
            _ => (self.smallest, self.stalled_calls + 1),
        };
        self
    }
}
