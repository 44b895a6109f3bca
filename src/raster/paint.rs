//! What a fill is painted with: one brush, or a gradient, which has a brush for each pixel.

use std::ops::Range;

use glam::{DAffine2, IVec2};

use super::{Brush, Canvas};
use crate::scene::PageGradient;

pub trait Paint {
    /// Paints the same samples in each of a row of pixels.
    fn paint_span(&self, canvas: &mut Canvas, columns: Range<i32>, y: i32, mask: u64);

    fn brush_at(&self, x: i32, y: i32) -> Brush;
}

impl Paint for Brush {
    #[inline]
    fn paint_span(&self, canvas: &mut Canvas, columns: Range<i32>, y: i32, mask: u64) {
        canvas.paint_span(columns, y, mask, self);
    }

    #[inline]
    fn brush_at(&self, _: i32, _: i32) -> Brush {
        *self
    }
}

pub struct GradientPaint<'a> {
    gradient: &'a PageGradient,
    from_page: DAffine2,
    /// That of its brushes, as in [`Brush::new`].
    number: u64,
}

impl<'a> GradientPaint<'a> {
    pub fn new(gradient: &'a PageGradient, number: u64) -> Self {
        Self { gradient, from_page: gradient.transform.inverse(), number }
    }
}

impl Paint for GradientPaint<'_> {
    fn paint_span(&self, canvas: &mut Canvas, columns: Range<i32>, y: i32, mask: u64) {
        if mask != 0 {
            columns.for_each(|x| canvas.cell(x, y).paint(mask, &self.brush_at(x, y)));
        }
    }

    /// It has the colour of the pixel's centre.
    #[inline]
    fn brush_at(&self, x: i32, y: i32) -> Brush {
        let center = self.from_page.transform_point2(IVec2::new(x, y).as_dvec2() + 0.5);
        let color = self.gradient.fractions_at(center).as_vec4();
        Brush::mixed(color.with_w(1.0) * color.w, self.number)
    }
}
