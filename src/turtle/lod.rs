//! How fine a fractal's marks get.
//!
//! That is measured in the finished picture, whose size is known only when the script has run. So a script
//! with fractals has a rehearsal, in which they are rough, and then runs again with a [`LodThresholds`].

use std::sync::Arc;

use glam::DMat3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::geometry::{Aabb3, Rect};
use crate::scene::Part;

/// What the calls of one fractal have been seen to do.
#[derive(Clone, Default)]
pub struct FractalStats {
    pub(super) name: String,
    /// The largest marks of one call, at a scale of 1.
    pub(super) marks: f64,
    /// The farthest that a call has drawn, with all its descendants, as a multiple of its size.
    pub(super) reach: f64,
    pub(super) reaches_seen: f64,
    /// Whether one call has recursed twice.
    pub(super) forks: bool,
    /// The fractals that it leads to, as bits.
    pub(super) callees: u64,
}

impl FractalStats {
    /// Twice the reach that has been seen, and more while few calls have shown it.
    pub(super) fn safe_reach(&self) -> f64 {
        if self.reach > 0.0 { self.reach * (2.0 + 8.0 / self.reaches_seen) } else { f64::INFINITY }
    }
}

/// The sizes that a rehearsal has led to, in world units.
#[derive(Clone)]
pub struct LodThresholds {
    /// The least mark of each drawing that is found in a picture, by its serial number, and of any other.
    pub least: FxHashMap<u64, f64>,
    pub least_elsewhere: f64,
    /// The camera, and all that is shown of what it sees.
    pub view: Option<(DMat3, Rect)>,
}

#[derive(Clone)]
pub struct LodPolicy {
    /// Without a fit, the least mark as a share of all that fractals have drawn.
    share_of_drawing: f64,
    /// And as a share of a fractal's own largest mark.
    share_of_peak: f64,
    is_prepass: bool,
    thresholds: Option<LodThresholds>,
    pub(super) drawn: Aabb3,
    pub facts: PrepassStats,
    /// In a rehearsal: each scene that was taken of a drawing with fractals, and the drawing's serial number.
    pub taken: Vec<(Arc<Part>, u64)>,
}

/// What one run can tell the next.
#[derive(Clone, Default)]
pub struct PrepassStats {
    pub(super) stats: Vec<FractalStats>,
    /// The serial numbers of the drawings that have fractals.
    pub(super) drawings: FxHashSet<u64>,
    /// Those that the script has looked at, which must be whole whatever the view.
    examined: FxHashSet<u64>,
}

impl PrepassStats {
    pub fn has_fractals(&self) -> bool {
        !self.drawings.is_empty()
    }

    pub fn may_skip(&self, drawing_id: u64) -> bool {
        !self.examined.contains(&drawing_id)
    }
}

impl LodPolicy {
    pub const WAY_TO_END: &str =
        "a fractal ends sooner with a larger --min-size, fewer branches, or ones that shrink faster";

    /// For a run that cannot be repeated.
    pub fn running(share_of_drawing: f64) -> Self {
        let (facts, taken) = Default::default();
        Self {
            share_of_drawing,
            share_of_peak: share_of_drawing,
            is_prepass: false,
            thresholds: None,
            drawn: Aabb3::EMPTY,
            facts,
            taken,
        }
    }

    pub fn rehearsing(self, is_rough: bool) -> Self {
        /// A fractal that ends at this share of its largest mark misses as much of its reach.
        const ROUGH: f64 = 1.0 / 32.0;
        Self { is_prepass: true, share_of_peak: if is_rough { ROUGH } else { self.share_of_drawing }, ..self }
    }

    pub fn fitted(self, thresholds: LodThresholds, facts: PrepassStats) -> Self {
        Self { thresholds: Some(thresholds), facts, ..self }
    }

    pub(super) fn begin_fractal(&mut self, drawing_id: u64) -> Result<()> {
        if self.share_of_drawing == 0.0 {
            return Err(
                Error::usage("a fractal never ends with --min-size 0").note("give a small size, such as 0.1")
            );
        }
        self.facts.drawings.insert(drawing_id);
        Ok(())
    }

    /// The least mark in a drawing, for a fractal whose largest has been `peak`.
    #[inline]
    pub(super) fn least(&self, drawing_id: u64, peak: f64) -> f64 {
        match &self.thresholds {
            Some(thresholds) => {
                thresholds.least.get(&drawing_id).copied().unwrap_or(thresholds.least_elsewhere)
            }
            None => (self.drawn.size().max_element() * self.share_of_drawing).max(peak * self.least_share()),
        }
    }

    /// How far a fractal shrinks when nothing is known of the picture.
    pub(super) fn least_share(&self) -> f64 {
        self.share_of_peak
    }

    pub(super) fn has_view(&self) -> bool {
        self.thresholds.as_ref().is_some_and(|thresholds| thresholds.view.is_some())
    }

    #[inline]
    pub(super) fn view(&self, drawing_id: u64) -> Option<(DMat3, Rect)> {
        self.thresholds.as_ref()?.view.filter(|_| self.facts.may_skip(drawing_id))
    }

    pub(super) fn note_scene(&mut self, root: &Arc<Part>, drawing_id: u64, is_examined: bool) {
        if self.is_prepass && self.facts.drawings.contains(&drawing_id) {
            self.taken.push((root.clone(), drawing_id));
            self.facts.examined.extend(is_examined.then_some(drawing_id));
        }
    }
}
