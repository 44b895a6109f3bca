//! A good run's scene, of which a window gets pictures and files in any view.

mod playback;

use std::io::Write;
use std::sync::Mutex;

use crate::animation::{Frames, Motion, Timeline};
use crate::embed::Host;
use crate::error::{Error, Result};
use crate::export::movie::Movie;
use crate::export::{ExportReport, Format, Job, Pixels};
use crate::geometry::Rect;
use crate::host::{Purpose, Run};
use crate::layout::RenderSettings;
use crate::limits::{Budget, Handle, Limits, locked};
use crate::options::{Length, Options, Size};
use crate::scene::{AzimuthElevation, Look, Scene};
use playback::{CachePolicy, Playback};

/// Shows a run in a window that pans, zooms, turns and plays, as `frond watch` does. Fractals are drawn again for each
/// view, so they never run out of detail. It may be shared between threads.
///
/// ```
/// use frond::{Host, Input, Motion, Viewer, Viewport};
///
/// let host = Host::new();
/// let run = host.run(&Input::script("coil.scm", "(define-fractal (coil) (forward 1) (left 40) (turtle-scale 0.9) (coil)) (coil)"));
/// let viewer = Viewer::new(&host, &run, &Motion::new())?;
/// let mut viewport = Viewport::default();
/// (viewport.width, viewport.height) = (Some(200), Some(200));
/// viewport.view = Some([0.0, 1.0, 1.0, 2.0]);
/// assert_eq!(viewer.pixels(&viewport)?.view, [0.0, 1.0, 1.0, 2.0]);
/// # Ok::<(), frond::Error>(())
/// ```
pub struct Viewer {
    run: Run,
    scene: Scene,
    playback: Option<Playback>,
    settings: RenderSettings,
    limits: Limits,
    latest_plot: Mutex<Option<PlotPreview>>,
}

/// What a window asks a [`Viewer`] for. The default fits the whole drawing.
/// See [`Viewer`] for an example.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Viewport {
    /// The window's width in pixels. A file has the size or the paper of the host's options instead.
    pub width: Option<u32>,
    /// Its height. Without one, that follows the drawing.
    pub height: Option<u32>,
    /// The width of hairlines in the window.
    pub hairline: Option<Length>,
    /// The part of the world to show: the least x and y, then the greatest.
    pub view: Option<[f64; 4]>,
    /// The azimuth and the elevation in degrees, if they are not those of the host's options or the script.
    pub camera: Option<[f64; 2]>,
    /// The frame of an animation, counted from 0.
    pub frame: Option<u64>,
    /// Whether to show the drawing as a pen plotter would draw it on paper.
    pub plot: bool,
    /// The part of that paper to show, in the form of [`Pixels::view`].
    pub closeup: Option<[f64; 4]>,
    /// Whether speed matters more than quality in the lit look.
    pub is_draft: bool,
    /// Whether to keep an animation's framing although the camera has moved, as while it is dragged.
    pub is_hasty: bool,
    /// Cancels this one request, in place of the host's handle.
    pub handle: Option<Handle>,
}

impl Viewport {
    /// The view, the camera and the choice of a plot that these options have, for a window to start with.
    pub fn of(options: &Options) -> Self {
        let (view, camera) = (options.view.map(Rect::to_array), options.camera.map(AzimuthElevation::angles));
        Self { view, camera, plot: options.plot, ..Self::default() }
    }

    /// What says which plot is shown.
    fn plot_key(&self) -> PlotKey {
        (self.view, self.camera, self.frame)
    }

    /// Replaces the paper with the window.
    fn on_screen(&self, mut settings: RenderSettings) -> Result<RenderSettings> {
        let size = self.width.map(|width| Size::new(width, self.height)).transpose().map_err(Error::usage)?;
        let shorter_side = size.map_or(0, |size| size.width.min(size.height.unwrap_or(size.width)));
        let options = &mut settings.options;
        options.margin =
            Some(Length(if options.view.is_some() { 0.0 } else { f64::from(shorter_side) / 30.0 }));
        options.size = size;
        options.pen_width =
            self.hairline.map(|width| Length::new(width.0)).transpose().map_err(Error::usage)?;
        (options.page, options.landscape, options.unit, options.dpi) = Default::default();
        Ok(RenderSettings { is_draft: self.is_draft, ..settings })
    }
}

fn rect(sides: Option<[f64; 4]>) -> Result<Option<Rect>> {
    sides.map(Rect::view).transpose().map_err(Error::usage)
}

type PlotKey = (Option<[f64; 4]>, Option<[f64; 2]>, Option<u64>);

/// A plot, kept so that it can be looked at closely.
#[derive(Clone)]
struct PlotPreview {
    key: PlotKey,
    scene: Scene,
    report: ExportReport,
}

impl Viewer {
    /// For a run that has given a scene, with the host's options and limits. Of the motion, only the number of frames and
    /// their rate count.
    pub fn new(host: &Host, run: &Run, motion: &Motion) -> Result<Self> {
        let (scene, settings) = (run.scene.clone()?, host.config()?.settings);
        let timing = Motion { frames: motion.frames, fps: motion.fps, ..Motion::new() };
        let playback = run
            .reads_time
            .then(|| Timeline::new(run, timing, &settings.options))
            .transpose()?
            .map(Playback::new);
        Ok(Self {
            run: run.clone(),
            scene,
            playback,
            settings,
            limits: host.limits.clone(),
            latest_plot: Mutex::default(),
        })
    }

    /// The scene as the run gave it.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Whether there is nothing to see by turning it.
    pub fn is_flat(&self) -> bool {
        self.scene.is_flat() && self.settings.options.view_settings(&self.scene).look() == Look::Flat
    }

    /// The azimuth and the elevation that it is seen from, unless a viewport gives others.
    pub fn camera(&self) -> [f64; 2] {
        self.settings.options.view_settings(&self.scene).camera().angles()
    }

    /// If the script reads `frame-time`: the number of frames, and how many to show a second.
    pub fn timing(&self) -> Option<(u64, f64)> {
        self.playback.as_ref().map(|Playback { animation, .. }| (animation.count, animation.options.rate()))
    }

    /// A picture that fills the window.
    pub fn pixels(&self, viewport: &Viewport) -> Result<Pixels> {
        self.within_limits(viewport, |budget| {
            if !viewport.plot {
                let settings = viewport.on_screen(self.settings_for(viewport)?)?;
                let policy = if viewport.is_hasty { CachePolicy::AllowStale } else { CachePolicy::Validate };
                let (scene, settings) = self.shown(viewport, settings, Format::Png, policy, budget)?;
                return Job::new(&scene, Format::Png, &settings, budget)?.pixels();
            }
            let (PlotPreview { scene, report, .. }, closeup) =
                (self.plot(viewport, budget)?, rect(viewport.closeup)?);
            let settings = viewport
                .on_screen(RenderSettings::default().with_options(|options| options.view = closeup))?;
            Ok(Pixels { report, ..Job::new(&scene, Format::Png, &settings, budget)?.pixels()? })
        })
    }

    /// Writes a file of what the viewport shows.
    pub fn write(&self, viewport: &Viewport, format: Format, mut out: impl Write) -> Result<ExportReport> {
        self.within_limits(viewport, |budget| {
            let (scene, settings) =
                self.shown(viewport, self.settings_for(viewport)?, format, CachePolicy::Bypass, budget)?;
            Job::new(&scene, format, &settings, budget)?.write_buffered(&mut out)
        })
    }

    /// Writes all the frames, in the viewport's view.
    pub fn write_movie(&self, viewport: &Viewport, movie: Movie, mut out: impl Write) -> Result<()> {
        let still = || Error::usage("the script does not read frame-time, so there is no animation");
        let animation = &self.playback.as_ref().ok_or_else(still)?.animation;
        self.within_limits(viewport, |budget| {
            let settings = &animation.shared_settings(&self.settings_for(viewport)?, budget)?;
            Frames { animation, settings, purpose: Purpose::Show }.write_movie(movie, &mut out, budget)
        })
    }

    fn within_limits<T>(&self, viewport: &Viewport, work: impl FnOnce(&Budget) -> Result<T>) -> Result<T> {
        let handle = viewport.handle.clone().or_else(|| self.limits.handle.clone());
        Budget::run(&Limits { handle, ..self.limits.clone() }, work)
    }

    /// The settings that show the scene as the window does.
    fn settings_for(&self, viewport: &Viewport) -> Result<RenderSettings> {
        let mut settings = self.settings.clone();
        if let Some([azimuth, elevation]) = viewport.camera {
            settings.options = settings.options.camera(azimuth, elevation)?;
        }
        (settings.options.view, settings.options.plot) = (rect(viewport.view)?, viewport.plot);
        Ok(settings)
    }

    /// The scene, or the frame of it that is asked for.
    fn shown(
        &self,
        viewport: &Viewport,
        settings: RenderSettings,
        format: Format,
        policy: CachePolicy,
        budget: &Budget,
    ) -> Result<(Scene, RenderSettings)> {
        match self.playback.as_ref().zip(viewport.frame) {
            Some((playback, frame)) => playback.frame(frame, settings, policy, budget),
            None => Ok((self.run.scene_for(&settings, format, budget)?, settings)),
        }
    }

    fn plot(&self, viewport: &Viewport, budget: &Budget) -> Result<PlotPreview> {
        let key = viewport.plot_key();
        if let Some(known) = locked(&self.latest_plot).clone().filter(|known| known.key == key) {
            return Ok(known);
        }
        let (scene, settings) =
            self.shown(viewport, self.settings_for(viewport)?, Format::Svg, CachePolicy::Bypass, budget)?;
        let (scene, report) = Job::new(&scene, Format::Svg, &settings, budget)?.plot_preview();
        Ok(locked(&self.latest_plot).insert(PlotPreview { key, scene, report }).clone())
    }
}
