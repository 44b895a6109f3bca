//! Paints marks on the rasteriser's canvas.

use glam::{DVec2, Vec4};

use super::{Image, Mark, Shape};
use crate::error::Result;
use crate::geometry::{Cap, Contours, StrokeStyle, Tolerance, closed};
use crate::limits::Budget;
use crate::raster::{Brush, Canvas, GradientPaint, Paint, premultiplied};

impl Mark<'_> {
    /// Marks of one `order` are parts of one figure, and share a brush, so their strokes do not darken each other.
    #[inline]
    pub fn paint(self, canvas: &mut Canvas, budget: &Budget) -> Result<()> {
        let (style, number) = (self.style, 2 * u64::from(self.order));
        if let Some(color) = style.fill {
            // A translucent stroke shows over its own fill, so the two need different brushes.
            let number = number + u64::from(style.stroke.is_some());
            match &style.gradient {
                Some(gradient) => self.fill(canvas, &GradientPaint::new(gradient, number), budget)?,
                None => self.fill(canvas, &Brush::new(color, number), budget)?,
            }
        }
        let stroke = |canvas: &mut Canvas, points: &[DVec2], brush: &Brush| {
            const BETWEEN_CHECKS: usize = 4096;
            (0..points.len() - 1).step_by(BETWEEN_CHECKS).try_for_each(|first| {
                let piece = &points[first..points.len().min(first + BETWEEN_CHECKS + 1)];
                canvas.stroke(piece, style.width, brush);
                budget.check()
            })
        };
        match (self.shape, style.stroke.map(|color| Brush::new(color, number))) {
            (Shape::Line { runs, .. }, Some(brush)) if style.stroke_style == StrokeStyle::ROUND => {
                runs.iter().try_for_each(|run| stroke(canvas, run, &brush))?
            }
            (Shape::Line { runs: Contours { points: &[from, to], breaks: [], .. }, .. }, Some(brush))
                if style.stroke_style.cap == Cap::Butt =>
            {
                canvas.butt_segment([from, to], style.width, &brush)
            }
            (Shape::Line { runs, .. }, Some(brush)) => {
                let outline = style.stroke_style.outline(runs, style.width, Tolerance::everywhere(0.01));
                canvas.fill(outline.view(), false, &brush, budget)?
            }
            (Shape::Area(rings), Some(brush)) => {
                rings.iter().try_for_each(|ring| stroke(canvas, &closed(ring), &brush))?
            }
            (Shape::Circle { center, radius }, Some(brush)) => {
                canvas.annulus(center, [radius - style.width / 2.0, radius + style.width / 2.0], &brush)
            }
            (Shape::Image(image), _) => paint_image(image, canvas, number),
            (Shape::Impostor(impostor), _) => canvas.draw_impostor(impostor, number),
            _ => {}
        }
        budget.check()
    }

    #[inline]
    fn fill(self, canvas: &mut Canvas, paint: &impl Paint, budget: &Budget) -> Result<()> {
        match self.shape {
            Shape::Area(rings) => canvas.fill(rings, self.style.even_odd, paint, budget)?,
            Shape::Circle { center, radius } => canvas.annulus(center, [0.0, radius], paint),
            _ => {}
        }
        Ok(())
    }
}

/// Each pixel takes the mean of the cells whose centres it holds, or else the cell under its own centre.
fn paint_image(image: &Image, canvas: &mut Canvas, number: u64) {
    let (side, [columns, rows]) = (image.rect.size().x / image.columns as f64, canvas.touched(image.rect));
    let cells = |pixel: i32, start: f64, count: usize| {
        let at = |offset: f64| (f64::from(pixel) + offset - start) / side;
        let under = at(0.5).floor();
        let [first, end] = if side < 1.0 { [at(0.0).round(), at(1.0).round()] } else { [under, under + 1.0] };
        (first as usize..(end as usize).min(count), (end - first) as f32)
    };
    for y in rows {
        let (down, height) = cells(y, image.rect.min.y, image.rows());
        for x in columns.clone() {
            let (across, width) = cells(x, image.rect.min.x, image.columns);
            let held =
                down.clone().flat_map(|row| across.clone().map(move |column| row * image.columns + column));
            let sum: Vec4 = held.map(|at| premultiplied(image.cells[at])).sum();
            if sum.w > 0.0 {
                canvas.paint_pixel(x, y, &Brush::mixed(sum / (width * height), number));
            }
        }
    }
}
