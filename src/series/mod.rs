//! The one loop over many runs of an input: seeds, and frames to measure, to write or to play back.

mod parallel;

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::host::Run;
use crate::layout::RenderSettings;
use crate::limits::Budget;

/// Numbered pictures of one input.
pub trait Series: Sync {
    /// The run that gives one picture, and the settings that it is exported with.
    fn item(&self, number: u64, budget: &Budget) -> (Run, RenderSettings);

    /// Adds to an error in which picture it came up.
    fn with_context(&self, number: u64, error: Error) -> Error;

    /// Runs and exports the pictures on all cores, and gathers the results in order on this thread.
    fn for_each<T: Send>(
        &self,
        numbers: RangeInclusive<u64>,
        budget: &Budget,
        export: impl Fn(u64, Run, &RenderSettings) -> Result<T> + Sync,
        gather: impl FnMut(u64, T) -> Result<()>,
    ) -> Result<()> {
        let work = |number| {
            let (run, settings) = self.item(number, budget);
            export(number, run, &settings).map_err(|error| self.with_context(number, error))
        };
        parallel::map_in_order(numbers, budget, work, gather)
    }
}
