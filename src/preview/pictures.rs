//! A good run's scene, from which a page gets pictures and files in any view.

use std::io::Read;
use std::sync::Mutex;

use glam::DVec2;
use serde_json::{Value as Json, json};

use super::playback::{BoundsPolicy, Playback};
use super::query::Query;
use crate::animation::{Animation, AnimationFrame};
use crate::error::Result;
use crate::export::movie::Movie;
use crate::export::{Format, Job};
use crate::host::Redraw;
use crate::layout::{Length, Options, Page, Size};
use crate::limits::{Budget, locked};
use crate::scene::{Look, Scene, ViewSettings};

/// The fields of a request that say what is shown.
const FRAMING: [&str; 3] = ["view", "camera", "frame"];

pub struct Preview {
    scene: Scene,
    redraw: Option<Redraw>,
    playback: Option<Playback>,
    options: Options,
    plotted: Mutex<Option<Plotted>>,
}

/// The latest plot, kept so that it can be looked at closely.
#[derive(Clone)]
struct Plotted {
    framing: [Option<String>; 3],
    sheet: Scene,
    summary: Option<String>,
}

impl Preview {
    pub fn new(scene: Scene, redraw: Option<Redraw>, animation: Option<Animation>, options: Options) -> Self {
        Self { scene, redraw, playback: animation.map(Playback::of), options, plotted: Mutex::default() }
    }

    /// The `Picture` of `page/types.d.ts`.
    pub fn describe(&self, run: u64) -> Json {
        let (scene, view_settings) = (&self.scene, self.options.view_settings.or(self.scene.view_settings));
        let film = |Playback { animation, .. }: &Playback| json!({ "frames": animation.count, "fps": animation.animation_options.timing.fps() });
        json!({
            "run": run,
            "flat": scene.is_flat() && view_settings.look() == Look::Flat,
            "camera": view_settings.camera().angles(),
            "segments": scene.counts().to_string(),
            "film": self.playback.as_ref().map(film),
        })
    }

    /// The options that show the scene as the page does.
    fn framing(&self, query: &Query) -> Result<Options> {
        let camera = query.parsed("camera")?.or(self.options.view_settings.camera);
        let view_settings = ViewSettings { camera, ..self.options.view_settings };
        let (view, plot) = (query.parsed("view")?, query.has("plot"));
        Ok(Options { view, view_settings, plot, ..self.options.clone() })
    }

    /// The scene, or the frame of it that is asked for. Its fractals are drawn again if they were drawn for another view.
    fn shown(
        &self,
        query: &Query,
        options: Options,
        format: Format,
        budget: &Budget,
    ) -> Result<(Scene, Options)> {
        if let Some((playback, frame)) = self.playback.as_ref().zip(query.parsed("frame")?) {
            let fit = match (query.has("format") || options.plot, query.has("hasty")) {
                (true, _) => BoundsPolicy::Exact,
                (_, true) => BoundsPolicy::Hasty,
                _ => BoundsPolicy::Kept,
            };
            let AnimationFrame { scene, options, .. } = playback.shot(frame, &options, fit, budget)?;
            return Ok((scene, options));
        }
        let is_as_drawn = options.view.or(self.options.view).is_none()
            && options.paper.is_none()
            && options.view_settings == self.options.view_settings
            && !(format.is_plot(&options) || self.options.plot || format == Format::Dxf);
        let redraw = self.redraw.as_ref().filter(|_| !is_as_drawn);
        Ok((redraw.map_or(Ok(self.scene.clone()), |redraw| redraw(&options, format, budget))?, options))
    }

    fn plotted(&self, query: &Query, budget: &Budget) -> Result<Plotted> {
        let framing = FRAMING.map(|name| query.field(name).map(str::to_owned));
        if let Some(known) = locked(&self.plotted).clone().filter(|known| known.framing == framing) {
            return Ok(known);
        }
        let (scene, options) = self.shown(query, self.framing(query)?, Format::Svg, budget)?;
        let (sheet, report) = Job::new(&scene, Format::Svg, &options, budget)?.sheet();
        let summary = report
            .size
            .zip(report.plot)
            .map(|(size, plot)| format!("{size}, {plot}. Each arrow goes from the drawing to the plot."));
        Ok(locked(&self.plotted).insert(Plotted { framing, sheet, summary }).clone())
    }

    /// A PNG that fills the page's viewport, and its `Facts` of `page/types.d.ts`.
    pub fn picture(&self, query: &Query, budget: &Budget) -> Result<(Vec<u8>, Json)> {
        let size: Option<Size> = query.parsed("size")?;
        let shorter = size.map_or(0, |size| size.width.min(size.height.unwrap_or(size.width)));
        let screen = |options: Options| -> Result<Options> {
            Ok(Options {
                size,
                margin: Some(Length(if options.view.is_some() { 0.0 } else { f64::from(shorter) / 30.0 })),
                pen_width: query.parsed("hairline")?,
                paper: None,
                landscape: false,
                unit: None,
                dpi: None,
                is_draft: query.has("draft"),
                ..options
            })
        };
        let ((scene, options), summary) = if query.has("plot") {
            let Plotted { sheet, summary, .. } = self.plotted(query, budget)?;
            ((sheet, screen(Options { view: query.parsed("closeup")?, ..Options::default() })?), summary)
        } else {
            (self.shown(query, screen(self.framing(query)?)?, Format::Png, budget)?, None)
        };
        let page = Page::fit(&scene, &options)?;
        let (raster, _) = Job::new(&scene, Format::Png, &options, budget)?.raster()?;
        let corners = |(min, max): (DVec2, DVec2)| [min.x, min.y, max.x, max.y];
        let half = page.size / 2.0 / page.scale;
        let facts = json!({
            "view": corners((page.focus - half, page.focus + half)),
            "canvas": scene.canvas.map(|canvas| corners(canvas.corners())),
            "background": page.background.to_string(),
            "blank": raster.pixels.iter().all(|&pixel| pixel == page.background.0),
            "plot": summary,
        });
        Ok((raster.png()?, facts))
    }

    pub fn download(&self, query: &Query, budget: &Budget) -> Result<Vec<u8>> {
        let (name, options, mut bytes) =
            (query.field("format").unwrap_or("svg"), self.framing(query)?, Vec::new());
        if let Some((movie, playback)) = Movie::named(name).zip(self.playback.as_ref()) {
            playback.movie(movie, &options, budget)?.read_to_end(&mut bytes)?;
        } else {
            let format = Format::named(name)?;
            let (scene, options) = self.shown(query, options, format, budget)?;
            Job::new(&scene, format, &options, budget)?.write(&mut bytes)?;
        }
        Ok(bytes)
    }
}
