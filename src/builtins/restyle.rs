//! Scenes in other colours, or at another size.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::arguments::LayerName;
use super::world::World;
use crate::error::{Error, Result, Warning};
use crate::scene::{Color, FARTHEST, Placement, Restyling, Scene, Width};
use crate::scheme::data::Fallible;
use crate::scheme::vm::{Context, OrFalse, primitives};
use crate::turtle::{Paint, Side};

primitives!(
    /// (%restyle scene color fill width? width layer)
    fn restyle(
        context: &mut Context,
        scene: Scene,
        color: OrFalse<Color>,
        fill: OrFalse<Paint>,
        has_width: bool,
        width: Width,
        layer: OrFalse<LayerName>,
    ) -> Fallible<Scene> {
        let restyling = Restyling {
            color: color.0,
            fill: fill.0.map(|paint| (paint.color, paint.gradient)),
            width: has_width.then_some(width),
            layer: layer.0.map(|name| Arc::new(name.0)),
        };
        let (restyled, applied) = scene.restyled(&restyling, &context.budget)?;
        let idle = [
            (
                restyling.color.is_some() && !applied.color,
                "color",
                "lines or dots",
                "#:fill changes its fills",
            ),
            (
                restyling.fill.is_some() && !applied.fill,
                "fill",
                "closed shapes",
                "#:color changes its lines and dots; a loop of lines counts as closed only in a flat scene",
            ),
            (has_width && !applied.width, "width", "lines", "scene-offset grows its fills"),
        ];
        for (_, keyword, lacking, cure) in idle.into_iter().filter(|idle| idle.0 && !scene.is_empty()) {
            let warning =
                Warning::new(format!("#:{keyword} has no effect, since the scene has no {lacking}"));
            context.warn(warning.note(cure), context.trace()?);
        }
        World::of(context).turtle.note_derived(&restyled, &[scene], 1.0);
        Ok(restyled)
    }

    /// (scene-fit scene width height)
    /// A copy of the scene, scaled evenly to fit a box that is centred on the origin. Pen widths scale too, and may
    /// reach outside the box.
    /// Search: resize, center
    /// > (scene-bounds (scene-fit (with-scene (move 9) (rectangle 2 1)) 10 10))  => (-5.0 -2.5 5.0 2.5)
    fn fit(context: &Context, scene: Scene, width: Side, height: Side) -> Result<Scene> {
        let Some(bounds) = scene.aabb() else { return Ok(scene) };
        context.budget.check()?;
        let scale = (DVec2::new(width.0, height.0) / bounds.rect().size()).min_element();
        // A single point has no size to fit, and is only centred.
        let scale = if scale.is_finite() { scale } else { 1.0 };
        let transform =
            DAffine3::from_scale(DVec3::splat(scale)) * DAffine3::from_translation(-bounds.center());
        let summary = &scene.root().summary;
        if (summary.radius + summary.widest(Width::Hairline)) * scale > 4.0 * FARTHEST {
            return Err(Error::input("the scene would be too large at this size"));
        }

        Ok(scene.placed(Placement { transform, scale, ..Placement::IDENTITY }))
    }
);
