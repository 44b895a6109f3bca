//! A good run's scene, from which a page gets pictures and files in any view.

use std::io::Read;
use std::sync::Mutex;

use serde_json::{Value as Json, json};

use super::playback::{CachePolicy, Playback};
use super::query::Query;
use crate::animation::{Animation, AnimationOptions, FrameTiming};
use crate::error::Result;
use crate::export::movie::Movie;
use crate::export::{Format, Job};
use crate::geometry::Rect;
use crate::host::RunOutput;
use crate::layout::{Page, RenderSettings};
use crate::limits::{Budget, locked};
use crate::options::{Length, Size};
use crate::scene::{Look, Scene};

/// The fields of a request that say what is shown.
const VIEW_FIELDS: [&str; 3] = ["view", "camera", "frame"];

pub struct Preview {
    run: RunOutput,
    scene: Scene,
    playback: Option<Playback>,
    settings: RenderSettings,
    latest_plot: Mutex<Option<PlotPreview>>,
}

/// A plot, kept so that it can be looked at closely.
#[derive(Clone)]
struct PlotPreview {
    view_fields: [Option<String>; 3],
    scene: Scene,
    summary: Option<String>,
}

impl Preview {
    pub fn new(run: &RunOutput, settings: RenderSettings, timing: FrameTiming) -> Result<Self> {
        let scene = run.scene.clone()?;
        let animation =
            || Animation::new(run, AnimationOptions { timing, ..Default::default() }, &settings.options);
        let playback = run.reads_time.then(animation).transpose()?.map(Playback::new);
        Ok(Self { run: run.clone(), scene, playback, settings, latest_plot: Mutex::default() })
    }

    /// The `Picture` of `page/types.d.ts`.
    pub fn describe(&self, run: u64) -> Json {
        let (scene, view) = (&self.scene, self.settings.options.view_settings(&self.scene));
        let animation = self.playback.as_ref().map(|playback| &playback.animation);
        json!({
            "run": run,
            "flat": scene.is_flat() && view.look() == Look::Flat,
            "camera": view.camera().angles(),
            "segments": scene.counts().to_string(),
            "film": animation.map(|own| json!({ "frames": own.count, "fps": own.options.timing.fps() })),
        })
    }

    /// The settings that show the scene as the page does.
    fn settings_for(&self, query: &Query) -> Result<RenderSettings> {
        let (camera, view) = (query.parsed("camera")?, query.parsed("view")?);
        Ok(self.settings.with_options(|options| {
            (options.camera, options.view, options.plot) =
                (camera.or(options.camera), view, query.has("plot"));
        }))
    }

    /// The scene, or the frame of it that is asked for.
    fn shown(
        &self,
        query: &Query,
        settings: RenderSettings,
        format: Format,
        budget: &Budget,
    ) -> Result<(Scene, RenderSettings)> {
        let Some((playback, frame)) = self.playback.as_ref().zip(query.parsed("frame")?) else {
            return Ok((self.run.scene_for(&settings, format, budget)?, settings));
        };
        let policy = match (query.has("format") || settings.options.plot, query.has("hasty")) {
            (true, _) => CachePolicy::Bypass,
            (_, true) => CachePolicy::AllowStale,
            _ => CachePolicy::Validate,
        };
        playback.frame(frame, settings, policy, budget)
    }

    fn plot(&self, query: &Query, budget: &Budget) -> Result<PlotPreview> {
        let view_fields = VIEW_FIELDS.map(|name| query.field(name).map(str::to_owned));
        if let Some(known) =
            locked(&self.latest_plot).clone().filter(|known| known.view_fields == view_fields)
        {
            return Ok(known);
        }
        let (scene, settings) = self.shown(query, self.settings_for(query)?, Format::Svg, budget)?;
        let (scene, report) = Job::new(&scene, Format::Svg, &settings, budget)?.plot_preview();
        let summary = report
            .size
            .zip(report.plot)
            .map(|(size, plot)| format!("{size}, {plot}. Each arrow goes from the drawing to the plot."));
        Ok(locked(&self.latest_plot).insert(PlotPreview { view_fields, scene, summary }).clone())
    }

    /// A PNG that fills the page's viewport, and its `Facts` of `page/types.d.ts`.
    pub fn picture(&self, query: &Query, budget: &Budget) -> Result<(Vec<u8>, Json)> {
        let size = query.parsed("size")?;
        let ((scene, settings), summary) = if query.has("plot") {
            let PlotPreview { scene, summary, .. } = self.plot(query, budget)?;
            let mut closeup = RenderSettings::default();
            closeup.options.view = query.parsed("closeup")?;
            ((scene, on_screen(closeup, size, query)?), summary)
        } else {
            let settings = on_screen(self.settings_for(query)?, size, query)?;
            (self.shown(query, settings, Format::Png, budget)?, None)
        };
        let page = Page::fit(&scene, &settings)?;
        let (image, _) = Job::new(&scene, Format::Png, &settings, budget)?.raster()?;
        let corners = |Rect { min, max }| [min.x, min.y, max.x, max.y];
        let facts = json!({
            "view": corners(page.view()),
            "canvas": scene.canvas.map(corners),
            "background": page.background.hex(),
            "blank": image.pixels.iter().all(|&pixel| pixel == page.background.bytes()),
            "plot": summary,
        });
        Ok((image.png()?, facts))
    }

    pub fn download(&self, query: &Query, budget: &Budget) -> Result<Vec<u8>> {
        let (name, settings) = (query.field("format").unwrap_or("svg"), self.settings_for(query)?);
        if let Some((movie, playback)) = Movie::named(name).zip(self.playback.as_ref()) {
            let mut bytes = Vec::new();
            playback.movie(movie, &settings, budget)?.read_to_end(&mut bytes)?;
            return Ok(bytes);
        }
        let format = Format::named(name)?;
        let (scene, settings) = self.shown(query, settings, format, budget)?;
        Job::new(&scene, format, &settings, budget)?.bytes()
    }
}

/// Replaces the paper with a viewport of this size.
fn on_screen(mut settings: RenderSettings, size: Option<Size>, query: &Query) -> Result<RenderSettings> {
    let shorter_side = size.map_or(0, |size| size.width.min(size.height.unwrap_or(size.width)));
    let options = &mut settings.options;
    options.margin = Some(Length(if options.view.is_some() { 0.0 } else { f64::from(shorter_side) / 30.0 }));
    (options.size, options.pen_width) = (size, query.parsed("hairline")?);
    (options.page, options.landscape, options.unit, options.dpi) = Default::default();
    Ok(RenderSettings { is_draft: query.has("draft"), ..settings })
}
