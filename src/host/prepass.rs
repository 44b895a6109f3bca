//! From what a pre-pass has seen of a script's pictures, to the level of detail that its fractals need.

use glam::DMat3;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::export::Format;
use crate::geometry::Rect;
use crate::layout::{Page, RenderSettings};
use crate::options::Options;
use crate::scene::{Look, Scene};
use crate::turtle::{Appearance, LodPolicy, LodThresholds, PrepassStats};

/// A fractal ends at marks of this many pixels, unless `--min-size` is given.
const MIN_MARK_SIZE: f64 = 0.25;

/// A drawing that cannot be culled to the view gets the detail for at most this magnification, since all that lies
/// outside the view gets it too.
const MOST_ZOOM_WITHOUT_CULLING: f64 = 3.0;

/// A scene that is written.
struct OutputScene {
    scene: Scene,
    /// `None` if it is the script's result, which goes to the run's own outputs.
    format: Option<Format>,
    drawings: Vec<Appearance>,
}

pub struct PrepassResult {
    pictures: Vec<OutputScene>,
    stats: PrepassStats,
}

/// The level of detail for a picture of which nothing is known yet.
pub fn unfitted_lod(options: &Options) -> LodPolicy {
    LodPolicy::single_pass(options.min_size.unwrap_or(MIN_MARK_SIZE) / Page::LONGER_SIDE)
}

/// Where fractals end in a run that can have no pre-pass, as a share of their drawing. That is taken to fill the picture.
pub fn single_pass_share(options: &Options) -> f64 {
    let side = options.size.map(|size| f64::from(size.width.max(size.height.unwrap_or(0))));
    options.min_size.unwrap_or(MIN_MARK_SIZE) / side.unwrap_or(Page::LONGER_SIDE)
}

impl PrepassResult {
    /// `lod` is the turtle's at the end of the pre-pass. One that gave no `result` has shown no pictures.
    pub fn new(lod: &LodPolicy, saved: Vec<(Scene, Format)>, result: Option<&Scene>) -> Self {
        let picture = |(scene, format): (Scene, _)| OutputScene {
            drawings: lod.sources.appearances(scene.root()),
            scene,
            format,
        };
        let mut written = Vec::new();
        if let Some(result) = result {
            written.extend(saved.into_iter().map(|(scene, format)| (scene, Some(format))));
            written.push((result.clone(), None));
        }
        written.retain(|(scene, _)| !scene.is_empty() || scene.canvas.is_some());
        Self { pictures: written.into_iter().map(picture).collect(), stats: lod.stats.clone() }
    }

    pub fn has_pictures(&self) -> bool {
        !self.pictures.is_empty()
    }

    /// The level of detail that the finest of the outputs needs. `formats` are those of the script's result.
    pub fn lod(&self, settings: &RenderSettings, formats: &[Format]) -> Result<LodPolicy> {
        let options = &settings.options;
        if !self.has_pictures() {
            return Ok(unfitted_lod(options));
        }
        let view = self.culling_view(options);
        let mut thresholds = LodThresholds { min_sizes: FxHashMap::default(), fallback: f64::MAX, view };
        let without_view = settings.with_options(|options| options.view = None);
        let formats = if formats.is_empty() { &[Format::Svg] } else { formats };
        for OutputScene { scene, format, drawings } in &self.pictures {
            for format in format.as_ref().map_or(formats, std::slice::from_ref) {
                let pixels = options.min_size.unwrap_or(MIN_MARK_SIZE);
                let in_world_units = |settings| format.page(scene, settings).map(|page| pixels / page.scale);
                let culled = in_world_units(settings)?;
                let unculled = culled.max(in_world_units(&without_view)? / MOST_ZOOM_WITHOUT_CULLING);
                thresholds.fallback = thresholds.fallback.min(unculled);
                let page_side = format.page(scene, settings)?.view().size().max_element();
                for &Appearance { drawing_id: serial, scale, stamped_scale, diameter } in drawings {
                    // A clip may show a little of a vast stamp, all of which has to be drawn.
                    let affordable = (MOST_ZOOM_WITHOUT_CULLING * page_side / diameter).max(stamped_scale);
                    let scale = if self.stats.is_detail_costly() { scale.min(affordable) } else { scale };
                    let size = if view.is_some() && self.stats.may_cull(serial) { culled } else { unculled };
                    let known = thresholds.min_sizes.entry(serial).or_insert(f64::MAX);
                    *known = known.min(size / scale);
                }
            }
        }
        Ok(unfitted_lod(options).with_thresholds(thresholds, self.stats.clone()))
    }

    /// The camera, and the part of its view outside which no picture shows anything. `None` if there is no such part.
    fn culling_view(&self, options: &Options) -> Option<(DMat3, Rect)> {
        let shared = options.view_settings(&self.pictures.first()?.scene);
        // Under perspective, or in light, what lies outside the view may still show.
        if shared.look() == Look::Lit || shared.has_perspective() {
            return None;
        }
        let mut all = Rect::bounding(&[]);
        for OutputScene { scene, .. } in &self.pictures {
            if options.view_settings(scene) != shared {
                return None;
            }
            all = all.union(Rect::bounding(&options.fixed_view(scene)?.corners()));
        }
        // A line just outside may still show, by its width.
        let margin = all.size().max_element() / 50.0;
        Some((shared.camera().axes(), all.inflate(margin)))
    }
}
