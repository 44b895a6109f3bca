//! Finds the one view that fits all the frames. Their scenes are made for this and dropped again.

use super::frames::{Frames, Timeline};
use crate::error::Result;
use crate::export::Format;
use crate::geometry::Rect;
use crate::host::{Purpose, Run};
use crate::layout::{AnimationBounds, Page, RenderSettings};
use crate::limits::Budget;
use crate::options::{Length, Size};
use crate::scene::{Look, Scene, ViewSettings};
use crate::series::Series;

/// Whether it has an eye or a ground, which are placed by the bounds of all the frames.
fn depends_on_bounds(view: ViewSettings) -> bool {
    view.has_perspective() || (view.look() == Look::Lit && view.has_ground)
}

/// What the first measuring finds out about one frame, or about several together.
#[derive(Clone, Copy)]
struct Measurement {
    bounds: AnimationBounds,
    /// The bounding box of the ink as the camera sees it. `None` if that has to wait until `bounds` are complete.
    ink: Option<Rect>,
}

impl Measurement {
    fn union(self, other: Self) -> Self {
        let ink = self.ink.zip(other.ink).map(|(own, other)| own.union(other));
        Self { bounds: self.bounds.union(other.bounds), ink }
    }
}

impl Timeline {
    /// The settings that all frames start from. A zoom has its first view in them.
    pub fn shared_settings(&self, asked: &RenderSettings, budget: &Budget) -> Result<RenderSettings> {
        let settings = RenderSettings { animation_bounds: self.bounds(asked, budget)?, ..asked.clone() };
        if self.options.zoom_to.is_none() {
            return Ok(settings);
        }
        if let Some(view) = settings.options.fixed_view(&self.first_scene) {
            return Ok(settings.with_options(|picture| picture.view = Some(view)));
        }
        // The zoom starts from all that the fitted page shows, its margin included.
        let page = Format::Svg.page(&self.first_scene, &settings)?;
        let size = Size { width: page.size.x as u32, height: Some(page.size.y as u32) };
        Ok(settings.with_options(|picture| {
            (picture.view, picture.margin) = (Some(page.view()), Some(Length(0.0)));
            picture.size = page.density.is_none().then_some(size);
        }))
    }

    /// The bounds of all the frames. `None` if each frame finds the same by itself.
    pub fn bounds(&self, settings: &RenderSettings, budget: &Budget) -> Result<Option<AnimationBounds>> {
        let first_view = settings.options.view_settings(&self.first_scene);
        let is_fitted = settings.options.fixed_view(&self.first_scene).is_none();
        if !(self.varies || self.options.turntable) || !(is_fitted || depends_on_bounds(first_view)) {
            return Ok(None);
        }
        let measure = |scene: &Scene, settings: &RenderSettings| {
            let (bounds, view) = (AnimationBounds::of(scene)?, settings.options.view_settings(scene));
            let is_view_known =
                view.camera() == first_view.camera() && !depends_on_bounds(view) && !self.options.turntable;
            Some(Measurement {
                bounds,
                ink: if is_view_known { Page::ink_bounds(scene, settings) } else { None },
            })
        };
        let distinct_scenes = if self.varies { self.count } else { 1 };
        let measurements = self.measure(distinct_scenes, settings, budget, measure)?;
        let Some(Measurement { bounds, ink }) = measurements.into_iter().reduce(Measurement::union) else {
            return Ok(None);
        };
        if !is_fitted {
            return Ok(Some(bounds));
        }
        if let Some(ink) = ink {
            return Ok(Some(bounds.showing(ink, first_view.camera().axes())));
        }
        // Now that the eye and the ground have their places, each frame is measured through its own camera.
        let settings = RenderSettings { animation_bounds: Some(bounds), ..settings.clone() };
        let seen = self.measure(self.count, &settings, budget, |scene, settings| {
            Some((Page::ink_bounds(scene, settings)?, settings.options.view_settings(scene).camera()))
        })?;
        Ok(Some(seen.into_iter().fold(bounds, |all, (ink, camera)| all.showing(ink, camera.axes()))))
    }

    /// Measures the first `count` frames. `measure` gives `None` for an empty one.
    fn measure<T: Send>(
        &self,
        count: u64,
        settings: &RenderSettings,
        budget: &Budget,
        measure: impl Fn(&Scene, &RenderSettings) -> Option<T> + Sync,
    ) -> Result<Vec<T>> {
        let (frames, mut all) = (Frames { animation: self, settings, purpose: Purpose::Measure }, Vec::new());
        let of_frame = |_, run: Run, settings: &RenderSettings| Ok(measure(run.scene()?, settings));
        frames.for_each(0..=count - 1, budget, of_frame, |frame, measurement| {
            all.extend(measurement);
            budget.report_frames("framing", frame + 1, count);
            budget.check()
        })?;
        Ok(all)
    }
}
