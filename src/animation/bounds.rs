//! Finds the one view that fits all the frames. Their scenes are made for this and dropped again.

use super::frames::Animation;
use crate::error::Result;
use crate::export::Format;
use crate::geometry::Rect;
use crate::host::map_in_order;
use crate::layout::{AnimationBounds, Length, Options, Page, Size};
use crate::limits::Budget;
use crate::scene::{Look, Scene, ViewSettings};

/// Whether what is seen depends on a lens or a ground, and so on all the frames.
fn has_setting(view_settings: ViewSettings) -> bool {
    view_settings.fov.is_some_and(|fov| fov.degrees() > 0.0)
        || (view_settings.look() == Look::Lit && view_settings.has_ground)
}

impl Animation {
    /// The options that all frames start from. A zoom has its first view in them.
    pub fn frame_options(&self, options: &Options, budget: &Budget) -> Result<Options> {
        let options =
            Options { animation_bounds: self.animation_bounds(options, budget)?, ..options.clone() };
        let view = Page::fixed_view(&self.first, &options);
        if self.animation_options.zoom_to.is_none() || view.is_some() {
            return Ok(Options {
                view: self.animation_options.zoom_to.and(view).or(options.view),
                ..options
            });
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
    pub fn animation_bounds(&self, options: &Options, budget: &Budget) -> Result<Option<AnimationBounds>> {
        let (view_settings, is_fitted) = (
            options.view_settings.or(self.first.view_settings),
            Page::fixed_view(&self.first, options).is_none(),
        );
        if !(self.varies || self.animation_options.turntable) || !(is_fitted || has_setting(view_settings)) {
            return Ok(None);
        }
        // Unless the camera moves or there is a setting, one look at each frame is enough.
        let is_plain = |scene: &Scene, options: &Options| {
            let own = options.view_settings.or(scene.view_settings);
            own.camera() == view_settings.camera() && !has_setting(own) && !self.animation_options.turntable
        };
        let measure = |scene: &Scene, options: &Options| {
            AnimationBounds::of(scene).map(|space| {
                (space, is_plain(scene, options).then(|| Page::ink_bounds(scene, options)).flatten())
            })
        };
        let mut all: Option<(AnimationBounds, Option<Rect>)> = None;
        self.survey(if self.varies { self.count } else { 1 }, options, budget, measure, |(space, ink)| {
            all = Some(all.map_or((space, ink), |(all, inks)| {
                (all.union(space), inks.zip(ink).map(|(inks, ink)| inks.union(ink)))
            }));
        })?;
        let (mut animation_bounds, ink) = match all {
            Some(all) if is_fitted => all,
            _ => return Ok(all.map(|(space, _)| space)),
        };
        if let Some(ink) = ink {
            return Ok(Some(animation_bounds.showing(ink, view_settings.camera().axes())));
        }
        let measure = |scene: &Scene, options: &Options| {
            Some((Page::ink_bounds(scene, options)?, options.view_settings.or(scene.view_settings).camera()))
        };
        let options = Options { animation_bounds: Some(animation_bounds), ..options.clone() };
        self.survey(self.count, &options, budget, measure, |(ink, camera)| {
            animation_bounds = animation_bounds.showing(ink, camera.axes())
        })?;
        Ok(Some(animation_bounds))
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
            scene
                .map(|scene| measure(&scene, &options))
                .map_err(|error| self.with_frame_context(frame, error))
        };
        map_in_order(0..=count - 1, budget, look, |frame, found| {
            found.into_iter().for_each(&mut take);
            budget.report_frames("framing", frame + 1, count);
            Ok(())
        })
    }
}
