//! A speck is painted once and stamped wherever it recurs. This is what makes the cost of a fractal
//! follow its pixels.

use std::sync::Arc;

use glam::{DVec2, IVec2};
use resvg::tiny_skia::Pixmap;
use rustc_hash::FxHashMap;

use super::brush::{Brush, blank};
use crate::error::Result;
use crate::export::batch::rounded_width;
use crate::layout::{Layout, Page, Rect};
use crate::scene::{Color, Instance, Part};

pub struct Sprite(pub Pixmap);

/// A part, its pen, and its turn and its place within a pixel, both rounded.
type Likeness = (*const Part, Option<Color>, u64, [i32; 6], IVec2);

impl Sprite {
    const MOST: usize = 20_000;

    /// The sprite for an instance, and where its top left corner goes.
    pub fn place(
        known: &mut FxHashMap<Likeness, Arc<Self>>,
        layout: &Layout,
        instance: &Instance,
    ) -> Result<(Arc<Self>, IVec2)> {
        let (page, frame) = (&layout.page, &instance.frame);
        // Positions are rounded to half a pixel, or to a quarter where single steps can still be seen.
        let grain = if instance.mean_step() * page.scale < 0.25 { 2.0 } else { 4.0 };
        let exact = page.point(instance.center());
        let center = (exact * grain).round() / grain;
        let within = center - center.floor();
        let axes = frame.transform.matrix3 * instance.part.summary.radius * 4.0;
        let [x, y, z] =
            [axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| page.direction(axis).round().as_ivec2());
        let width =
            frame.pen.width.fixed().map_or(0.0, |width| rounded_width(width * frame.scale * page.scale));
        let turn = [x.x, x.y, y.x, y.y, z.x, z.y];
        let likeness =
            (Arc::as_ptr(instance.part), frame.pen.color, width.to_bits(), turn, (within * 4.0).as_ivec2());
        if known.len() > Self::MOST {
            known.clear();
        }
        let sprite = match known.get(&likeness) {
            Some(sprite) => sprite.clone(),
            None => {
                let half = (instance.inked_radius() * page.scale + page.hairline).ceil() + 1.0;
                let sprite =
                    Arc::new(Self::paint(layout, instance, exact - within - half, 2.0 * half + 1.0)?);
                known.entry(likeness).or_insert(sprite).clone()
            }
        };
        let corner = center.floor().as_ivec2() - sprite.0.width() as i32 / 2;
        Ok((sprite, corner))
    }

    fn paint(layout: &Layout, instance: &Instance, origin: DVec2, side: f64) -> Result<Self> {
        let mut pixmap = blank(DVec2::splat(side))?;
        let page = Page { window: Rect { min: origin, max: origin + side }, ..layout.page };
        let mut brush = Brush::new(pixmap.as_mut(), origin);
        Layout { page, ..layout.clone() }.marks_of(instance, |mark| {
            brush.mark(mark);
            Ok(())
        })?;
        brush.flush();
        Ok(Self(pixmap))
    }
}
