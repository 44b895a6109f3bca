//! What a batch tells as it goes.

use std::path::Path;

use crate::error::{Diagnostic, Result, Warning, Warnings};
use crate::host::{Run, Saved};
use crate::limits::call_embedder;

/// Something that a [`Batch`](crate::Batch) has to tell.
/// See [`Batch`](crate::Batch) for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A warning.
    Warning(Diagnostic),
    /// A still has been written, by the batch or by the script. Its warnings follow as events of their own.
    Saved(&'a Saved),
    /// A movie has been written.
    #[non_exhaustive]
    SavedMovie {
        /// Where it is.
        path: &'a Path,
        /// Its size.
        bytes: u64,
        /// The number of its frames.
        frames: u64,
        /// How many of them it shows a second.
        fps: f64,
        /// The size of each in words, such as "800 × 600 px".
        size: &'a str,
    },
    /// Each frame has been written to a file of its own.
    #[non_exhaustive]
    SavedFrames {
        /// The first of those files.
        first: &'a Path,
        /// The last.
        last: &'a Path,
        /// How many there are.
        count: u64,
        /// Their size together.
        bytes: u64,
    },
}

pub type Stream = dyn Fn(&[u8]) -> std::io::Result<()> + Send + Sync;

#[derive(Clone, Copy)]
pub struct Reporter<'a> {
    pub listener: &'a (dyn Fn(Event) + Sync),
    /// Takes the output that is named `-`.
    pub stream: &'a Stream,
}

impl Reporter<'_> {
    pub fn tell(self, event: Event) {
        call_embedder(|| (self.listener)(event));
    }

    pub fn warn(self, warning: &Warning) {
        self.tell(Event::Warning(warning.diagnostic()));
    }

    pub fn warn_of_all(self, warnings: &Warnings) {
        warnings.iter().for_each(|warning| self.warn(warning));
    }

    /// Reports a run's warnings, and the files that its script has saved.
    pub fn announce(self, run: &Run) {
        self.warn_of_all(&run.warnings);
        run.saved.iter().for_each(|saved| self.saved(saved));
    }

    pub fn saved(self, saved: &Saved) {
        self.tell(Event::Saved(saved));
        self.warn_of_all(&saved.report.warnings);
    }

    pub fn print(self, bytes: &[u8]) -> Result<()> {
        if bytes.is_empty() { Ok(()) } else { Ok((self.stream)(bytes)?) }
    }
}
