//! Finds the one view that fits all the frames. Their scenes are made for this and dropped again.

use super::frames::Reel;
use crate::error::Result;
use crate::export::Format;
use crate::geometry::Rect;
use crate::host::in_order;
use crate::layout::{Length, Options, Page, Size, Steady};
use crate::limits::Budget;
use crate::scene::{Look, Scene, Staging};

/// Whether what is seen depends on a lens or a ground, and so on all the frames.
fn has_setting(staging: Staging) -> bool {
    staging.fov.is_some_and(|fov| fov.degrees() > 0.0) || (staging.look() == Look::Lit && staging.has_ground)
}

impl Reel {
    /// The options that all frames start from. A zoom has its first view in them.
    pub fn framing(&self, options: &Options, budget: &Budget) -> Result<Options> {
        let options = Options { steady: self.steady(options, budget)?, ..options.clone() };
        let view = Page::frame(&self.first, &options);
        if self.motion.zoom_to.is_none() || view.is_some() {
            return Ok(Options { view: self.motion.zoom_to.and(view).or(options.view), ..options });
        }
        let page = Format::Svg.page(&self.first, &options)?;
        let half = page.size / 2.0 / page.scale;
        let size = page
            .density
            .is_none()
            .then_some(Size { width: page.size.x as u32, height: Some(page.size.y as u32) });
        Ok(Options {
            view: Some(Rect { min: page.focus - half, max: page.focus + half }),
            margin: Some(Length(0.0)),
            size,
            ..options
        })
    }

    /// `None` if each frame finds the same by itself.
    pub fn steady(&self, options: &Options, budget: &Budget) -> Result<Option<Steady>> {
        let (staging, is_fitted) =
            (options.staging.or(self.first.staging), Page::frame(&self.first, options).is_none());
        if !(self.varies || self.motion.turntable) || !(is_fitted || has_setting(staging)) {
            return Ok(None);
        }
        // Unless the camera moves or there is a setting, one look at each frame is enough.
        let is_plain = |scene: &Scene, options: &Options| {
            let own = options.staging.or(scene.staging);
            own.camera() == staging.camera() && !has_setting(own) && !self.motion.turntable
        };
        let measure = |scene: &Scene, options: &Options| {
            Steady::of(scene)
                .map(|space| (space, is_plain(scene, options).then(|| Page::ink(scene, options)).flatten()))
        };
        let mut all: Option<(Steady, Option<Rect>)> = None;
        self.survey(if self.varies { self.count } else { 1 }, options, budget, measure, |(space, ink)| {
            all = Some(all.map_or((space, ink), |(all, inks)| {
                (all.with(space), inks.zip(ink).map(|(inks, ink)| inks.with(ink)))
            }));
        })?;
        let (mut steady, ink) = match all {
            Some(all) if is_fitted => all,
            _ => return Ok(all.map(|(space, _)| space)),
        };
        if let Some(ink) = ink {
            return Ok(Some(steady.showing(ink, staging.camera().axes())));
        }
        let measure = |scene: &Scene, options: &Options| {
            Some((Page::ink(scene, options)?, options.staging.or(scene.staging).camera()))
        };
        let options = Options { steady: Some(steady), ..options.clone() };
        self.survey(self.count, &options, budget, measure, |(ink, camera)| {
            steady = steady.showing(ink, camera.axes())
        })?;
        Ok(Some(steady))
    }

    fn survey<T: Send>(
        &self,
        count: u64,
        options: &Options,
        budget: &Budget,
        measure: impl Fn(&Scene, &Options) -> Option<T> + Sync,
        mut take: impl FnMut(T),
    ) -> Result<()> {
        let look = |frame: u64| {
            budget.check()?;
            let options = self.turned(frame, options);
            let scene = if self.varies && frame > 0 {
                self.run(frame, &options, None, budget).scene
            } else {
                Ok(self.first.clone())
            };
            scene.map(|scene| measure(&scene, &options)).map_err(|error| self.blame(frame, error))
        };
        in_order(0..=count - 1, budget, look, |frame, found| {
            found.into_iter().for_each(&mut take);
            budget.report_frames("framing", frame + 1, count);
            Ok(())
        })
    }
}
