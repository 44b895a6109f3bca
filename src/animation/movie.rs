//! An animation as one movie.

use std::io::Write;

use super::frames::Frames;
use crate::error::Result;
use crate::export::movie::{Movie, Recorder};
use crate::export::{Format, Job, RgbaImage};
use crate::host::Run;
use crate::limits::{Budget, EmbeddersStream};
use crate::series::Series;

impl Frames<'_> {
    pub fn write_movie(&self, movie: Movie, out: &mut dyn Write, budget: &Budget) -> Result<()> {
        let (numbers, fps) = (self.animation.chosen_frames()?, self.animation.options.rate());
        let (first, count) = (*numbers.start(), numbers.end() - numbers.start() + 1);
        movie.check(fps)?;
        let mut recorder =
            Recorder::new(|first: &RgbaImage| Ok(vec![movie.encoder(first, count, fps, budget)?]));
        let paint =
            |_, run: Run, settings: &_| Job::new(run.scene()?, Format::Png, settings, budget)?.raster();
        self.for_each(numbers, budget, paint, |frame, (image, _)| {
            budget.report_frames("drawing", frame - first + 1, count);
            recorder.add(&image)
        })?;
        Ok(std::io::copy(&mut recorder.finish()?.remove(0), &mut EmbeddersStream(out)).map(drop)?)
    }
}
