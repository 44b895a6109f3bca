//! What a rehearsal has found out about a script's pictures, and the grain that follows for any options.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::export::Format;
use crate::geometry::Rect;
use crate::layout::{Options, Page};
use crate::scene::{Look, Scene};
use crate::turtle::{LodPolicy, LodThresholds, PrepassStats};

/// In pixels, unless `--min-size` is given.
const LEAST_MARK: f64 = 0.25;

/// A drawing that has to be whole gets the detail for no closer a view than this.
const CLOSEST_UNSKIPPED: f64 = 3.0;

/// Which run of a script this is.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    /// There is no other, as at the prompt.
    Only,
    /// The first. It turns out to be a rehearsal if it meets a fractal.
    Rough,
    /// A second rehearsal, with all the detail that can be had without knowing the picture.
    Fine,
    Final,
    /// For another view of the same picture.
    Redraw,
}

/// A scene that is written.
struct OutputScene {
    scene: Scene,
    /// `None` if it is the script's result, which goes to the run's own outputs.
    format: Option<Format>,
    /// The scale at which each drawing appears in it.
    drawings: Vec<(u64, f64)>,
}

pub struct PrepassResult {
    pictures: Vec<OutputScene>,
    facts: PrepassStats,
}

/// For a picture of which nothing is known.
pub(super) fn running_lod(options: &Options) -> LodPolicy {
    LodPolicy::running(options.min_size.unwrap_or(LEAST_MARK) / Page::LONGER_SIDE)
}

impl PrepassResult {
    pub(super) fn new(lod: &LodPolicy, written: impl Iterator<Item = (Scene, Option<Format>)>) -> Self {
        let picture = |(scene, format): (Scene, _)| {
            let scales = scene.root().scales();
            let scale = |(root, serial): &(_, u64)| Some((*serial, *scales.get(&Arc::as_ptr(root))?));
            OutputScene { drawings: lod.taken.iter().filter_map(scale).collect(), scene, format }
        };
        let written = written.filter(|(scene, _)| !scene.is_empty() || scene.canvas.is_some());
        Self { pictures: written.map(picture).collect(), facts: lod.facts.clone() }
    }

    pub fn has_pictures(&self) -> bool {
        !self.pictures.is_empty()
    }

    /// For outputs in these formats.
    pub(super) fn lod(&self, options: &Options, formats: &[Format]) -> Result<LodPolicy> {
        if !self.has_pictures() {
            return Ok(running_lod(options));
        }
        let mut fit = LodThresholds {
            least: FxHashMap::default(),
            least_elsewhere: f64::MAX,
            view: self.view(options),
        };
        let whole = Options { view: None, ..options.clone() };
        for OutputScene { scene, format, drawings } in &self.pictures {
            let formats = format.as_ref().map_or(formats, std::slice::from_ref);
            for format in formats.iter().chain(formats.is_empty().then_some(&Format::Svg)) {
                let least_for = |options: &Options| {
                    format
                        .page(scene, options)
                        .map(|page| options.min_size.unwrap_or(LEAST_MARK) / page.scale)
                };
                let shown = least_for(options)?;
                let unskipped = shown.max(least_for(&whole)? / CLOSEST_UNSKIPPED);
                fit.least_elsewhere = fit.least_elsewhere.min(unskipped);
                for &(serial, scale) in drawings {
                    let least =
                        if fit.view.is_some() && self.facts.may_skip(serial) { shown } else { unskipped };
                    let known = fit.least.entry(serial).or_insert(f64::MAX);
                    *known = known.min(least / scale);
                }
            }
        }
        Ok(running_lod(options).fitted(fit, self.facts.clone()))
    }

    /// The camera and all that the pictures show of what it sees, unless they show everything.
    fn view(&self, options: &Options) -> Option<(glam::DMat3, Rect)> {
        // Under perspective, or in light, what lies outside the frame may still show.
        let stagings: Vec<_> = self
            .pictures
            .iter()
            .map(|picture| options.view_settings.or(picture.scene.view_settings))
            .collect();
        let view_settings = stagings.first().filter(|first| stagings.iter().all(|other| other == *first))?;
        if view_settings.look() == Look::Lit || view_settings.fov.is_some_and(|fov| fov.degrees() > 0.0) {
            return None;
        }
        let frames = self.pictures.iter().map(|picture| Page::fixed_view(&picture.scene, options));
        let corners: Vec<_> =
            frames.collect::<Option<Vec<Rect>>>()?.iter().flat_map(|frame| frame.corners()).collect();
        let view = Rect::bounding(&corners);
        // A line just outside may still show, by its width.
        Some((view_settings.camera().axes(), view.inflate(view.size().max_element() / 50.0)))
    }
}
