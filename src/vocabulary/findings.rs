//! What a rehearsal has found out about a script's pictures, and the grain that follows for any options.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::layout::{Length, Options, Page};
use crate::scene::Scene;
use crate::turtle::{Facts, Fit, Grain};

/// In pixels, unless `--min-size` is given.
const LEAST_MARK: f64 = 0.25;

pub struct Findings {
    /// Each picture that is written, and the scale at which each drawing appears in it.
    pictures: Vec<(Scene, Vec<(u64, f64)>)>,
    facts: Facts,
}

/// For a picture of which nothing is known.
pub(super) fn running_grain(options: &Options) -> Grain {
    Grain::running(options.min_size.unwrap_or(LEAST_MARK) / Page::LONGER_SIDE)
}

impl Findings {
    pub(super) fn new(grain: &Grain, pictures: impl Iterator<Item = Scene>) -> Self {
        let with_scales = |picture: Scene| {
            let scales = picture.root().scales();
            let scale =
                |(root, serial): &(_, u64)| Some((*serial, *scales.get(&std::sync::Arc::as_ptr(root))?));
            let drawings = grain.taken.iter().filter_map(scale).collect();
            (picture, drawings)
        };
        let pictures = pictures.filter(|picture| !picture.is_empty() || picture.canvas.is_some());
        Self { pictures: pictures.map(with_scales).collect(), facts: grain.facts.clone() }
    }

    pub(super) fn grain(&self, options: &Options) -> Result<Grain> {
        if self.pictures.is_empty() {
            return Ok(running_grain(options).rehearsing());
        }
        // A line just outside may still show, by its width.
        let view =
            options.view.map(|view| (options.camera.axes(), view.grown(view.size().max_element() / 50.0)));
        let mut fit = Fit { least: FxHashMap::default(), least_elsewhere: f64::MAX, view };
        for (picture, drawings) in &self.pictures {
            let page = Page::fit(picture, &options.clone().on_paper(picture, false))?;
            let fineness =
                options.dpi.filter(|_| page.density.is_some()).map_or(1.0, |dpi| dpi / Length::INCH);
            let least = options.min_size.unwrap_or(LEAST_MARK) / page.scale / fineness;
            fit.least_elsewhere = fit.least_elsewhere.min(least);
            for &(serial, scale) in drawings {
                let known = fit.least.entry(serial).or_insert(f64::MAX);
                *known = known.min(least / scale);
            }
        }
        Ok(running_grain(options).fitted(fit, self.facts.clone()))
    }
}
